//! The `pcepcheck` program.

/// A search copies speakers by the million, and one thread frees what another made.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pcep_model::run_cli()
}
