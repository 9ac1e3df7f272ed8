//! Searches a scenario with a second PCE in place of the built-in one, and with a property of its own.
//!
//! `cargo run --example second-pce -- [SCENARIO | FILE.toml] [ID=CHOICE]...`

mod pce;

use std::process::ExitCode;

use pcep_model::proto::wire::Pdu;
use pcep_model::{Check, Judgement, ScenarioError, Step};

use self::pce::SecondPce;

const ONE_AT_A_TIME: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/examples/second-pce/one-at-a-time.toml"
);

/// SEG §5.1.1: the P flag of a request to the egress is clear.
fn egress_allocates(step: &Step, judgement: &mut Judgement) {
    for (to, pdu) in step.sent {
        let (object, ends) = match pdu {
            Pdu::Initiate(all) => (&all[0].lsp, all[0].end_points),
            Pdu::Update(all) => {
                let mut known = step.after.lsps.iter();
                let lsp = known.find(|it| (it.pcc, it.plsp_id) == (*to, all[0].lsp.plsp_id));
                (&all[0].lsp, lsp.and_then(|it| it.ends))
            }
            _ => continue,
        };
        if ends.is_some_and(|ends| ends.destination() == to.0) {
            let sentence = || format!("{} has set P in a request to an egress", step.node);
            judgement.require(!object.pce_allocation, sentence);
        }
    }
}

fn check(scenario: &str) -> Result<Check, ScenarioError> {
    let check = Check::load(scenario)?.pce("pce", SecondPce::new);
    Ok(check.each_step("egress-allocates", egress_allocates))
}

fn main() -> Result<ExitCode, ScenarioError> {
    let mut arguments = std::env::args().skip(1);
    let mut check = check(arguments.next().as_deref().unwrap_or(ONE_AT_A_TIME))?;
    for reading in arguments {
        let (id, choice) = reading.split_once('=').unwrap_or((&reading, "literal"));
        check = check.reading(id, choice);
    }
    let report = check.run()?;
    print!("{report}");
    Ok(ExitCode::from(u8::from(!report.holds())))
}

/// It changes a value as the draft says, and so shows the finding `modify-frees-early`.
#[test]
fn one_exchange_at_a_time_it_violates_only_segment_bound() -> Result<(), ScenarioError> {
    let report = check(ONE_AT_A_TIME)?.run()?;
    assert!(report.violated().eq(["segment-bound"]), "{report}");
    assert!(report.is_complete() && report.unreached().next().is_none());
    Ok(())
}
