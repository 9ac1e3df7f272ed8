//! The `pcepcheck` program.

fn main() -> std::process::ExitCode {
    pcep_model::run_cli()
}
