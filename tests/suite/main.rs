//! Every integration test, in one binary so that it links once.

mod audit;
mod capture;
mod check;
mod findings;
mod frr;
mod gate;
mod live;
mod network;
mod probe;
mod scenario_files;
mod scenarios;
mod search;
mod speakers;
mod traces;
mod wire;

/// An empty directory in which to run the program.
fn desk() -> pcep_tests::program::Desk {
    pcep_tests::program::Desk::new(env!("CARGO_BIN_EXE_pcepcheck-under-test"))
}
mod engines;
mod histories;
mod properties;
mod report;
