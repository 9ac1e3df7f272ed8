//! `pcepcheck`, built where the tests can find it.

fn main() -> std::process::ExitCode {
    pcep_model::run_cli()
}
