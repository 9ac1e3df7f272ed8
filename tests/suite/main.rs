//! The tests that cross crates, in one binary so that it links once.

mod audit;
mod check;
mod decode;
mod evidence;
mod example;
mod explain;
mod frr;
mod gate;
mod library;
mod live;
mod machine;
mod probe;
mod programs;
mod released;
mod report;
mod review;
mod scenario_files;
mod second_pce;
mod swarm;
mod traces;
mod tshark;
mod tutorial;
mod verdicts;

/// An empty directory in which to run the program.
fn workdir() -> pcep_tests::program::WorkDir {
    pcep_tests::program::WorkDir::new(env!("CARGO_BIN_EXE_pcepcheck-under-test"))
}
