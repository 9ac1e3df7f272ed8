//! `pcepcheck`, built where the tests can find it.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pcep_model::run_cli()
}
