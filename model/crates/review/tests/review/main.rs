//! The built-in scenarios, the register, the replacement for SEG §5, the state machines and the gate.

mod figures;
mod findings;
mod gate;
mod machines;
mod replacement;
mod scenarios;
mod source;
mod unbounded;

/// Compares a page of the docs with what it should be. Under the variable that `command` sets, writes it first.
fn assert_current(name: &str, page: &str, command: &str) {
    let file = format!("{}/../../../docs/{name}", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os(command.split_once('=').unwrap().0).is_some() {
        std::fs::write(&file, page).unwrap();
    }
    let stored = std::fs::read_to_string(file).unwrap();
    let stale = format!("docs/{name} is stale: run `{command}`");
    for (stored, made) in stored.lines().zip(page.lines()) {
        assert_eq!(stored, made, "{stale}");
    }
    assert_eq!(stored.lines().count(), page.lines().count(), "{stale}");
}

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
