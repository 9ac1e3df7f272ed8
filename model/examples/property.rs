//! A property of one's own, as in the tutorial: `cargo run --release --example property -- lab.toml`.

use pcep_model::{Check, ScenarioError};

/// Adds the property that the node `egress` never binds two labels at once.
pub fn with_property(check: Check) -> Check {
    check.each_step("one-label", |step, judgement| {
        if step.node == "egress" {
            let labels = step.after.bindings().count();
            judgement.require(labels <= 1, || format!("egress binds {labels} labels"));
        }
    })
}

fn main() -> Result<(), ScenarioError> {
    let scenario = std::env::args_os().nth(1).unwrap_or("lab.toml".into());
    println!("{}", with_property(Check::load(scenario)?).run()?);
    Ok(())
}
