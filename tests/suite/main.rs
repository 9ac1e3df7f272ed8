//! The tests that cross crates, in one binary so that it links once.

mod audit;
mod check;
mod decode;
mod evidence;
mod explain;
mod frr;
mod gate;
mod library;
mod live;
mod probe;
mod report;
mod scenario_files;
mod traces;
mod tshark;

/// An empty directory in which to run the program.
fn desk() -> pcep_tests::program::Desk {
    pcep_tests::program::Desk::new(env!("CARGO_BIN_EXE_pcepcheck-under-test"))
}
