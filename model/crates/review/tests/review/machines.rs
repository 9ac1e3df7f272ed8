//! The state machines, and docs/machines.md, which is made from them.

use pcep_checker::load::Overrides;
use pcep_checker::run::{Run, Standing};
use pcep_review::ambiguity::searched;
use pcep_review::machine::{Arrow, Change, Machine, PROCEDURES, Procedure};
use pcep_search::Options;

const COMMAND: &str = "UPDATE_MACHINES=1 cargo test --test review machines::";

const INTRODUCTION: &str = "\
The drafts draw no state machines, so these are derived from searches of the real speakers. Each follows one LSP at one
node, with the recommended readings. [`pcepcheck machine NAME`](commands.md#machine) prints one, and shows what another
reading does to it.

The number on an arrow leads to rows of the table below it. A row stands for all the steps that look alike once IDs, names
and values are left out. *TLV* is the PATH-SEGMENT TLV, and the letters are the flags D (delegate), P (PCE allocation),
R (remove) and S (synchronise). `operator:` comes before one of the [operations](scenarios.md#nodes). The section is that of
the most specific rules behind the step, or behind the message or timer that caused it.

- Every row is a step that a speaker took. A step that needs more than the machine's
  [scenarios](../model/crates/review/machines) allow has no row.
- A step is left out if it neither changes the state nor has an output. So are Open, Keepalive and the session's own timers.
- The PCE's operator gives an order only while the PCE is synchronised and awaits no answer. An earlier order would
  wait until then.
- A state does not show all that a speaker remembers. Where one input has two rows, the operator's standing order, the
  value or the state of the session decides.";

fn machine(name: &str, readings: &[&str]) -> Machine {
    let overrides = Overrides {
        readings: readings.iter().map(|it| it.parse().unwrap()).collect(),
        ..Overrides::default()
    };
    let procedure = Procedure::by_name(name).unwrap();
    Machine::new(procedure, &overrides, &Options::default).unwrap()
}

fn machines() -> impl Iterator<Item = Machine> {
    PROCEDURES.iter().map(|it| machine(it.name, &[]))
}

/// The arrows with this change, each as one line.
fn arrows(machine: &Machine, change: Option<Change>) -> Vec<String> {
    let alike = machine.transitions.iter().filter(|it| it.change == change);
    let line = alike.map(|it| format!("{} > {} > {}", it.arrow.from, it.label(), it.arrow.to));
    line.collect()
}

#[test]
fn the_page_of_machines_is_up_to_date() {
    let rows = (PROCEDURES.iter()).map(|it| format!("| [{0}](#{0}) | {1} |\n", it.name, it.about));
    let mut page = format!(
        "<!-- Made from searches by `{COMMAND}`. -->\n\n# State machines\n\n{INTRODUCTION}\n\n\
        | Machine | Shows |\n| --- | --- |\n{}",
        String::from_iter(rows)
    );
    for machine in machines() {
        let Procedure { name, about, .. } = machine.procedure;
        // Mermaid lets long labels overlap, so the words go into a table.
        let diagram = machine.mermaid_with(|number, _| number.to_string());
        page += &format!("\n## {name}\n\n{about}\n\n```mermaid\n{diagram}```\n\n");
        page +=
            "| | From | Input | Outputs | To | Section |\n| --- | --- | --- | --- | --- | --- |\n";
        for (number, edge) in (1..).zip(machine.edges()) {
            for transition in edge {
                let Arrow {
                    from, input, to, ..
                } = &transition.arrow;
                let (outputs, sections) =
                    (transition.arrow.outputs.join(", "), transition.sections());
                page +=
                    &format!("| {number} | {from} | {input} | {outputs} | {to} | {sections} |\n");
            }
        }
        page += "\n";
        page.extend((machine.scenarios.iter()).map(|it| format!("- {}\n", searched(it))));
    }
    crate::assert_current("machines.md", &page, COMMAND);
}

#[test]
fn each_machine_is_complete_and_small_and_cites_a_rule_on_every_arrow() {
    for machine in machines() {
        let name = machine.procedure.name;
        assert!(machine.is_complete(), "{name}");
        assert!((3..=12).contains(&machine.states.len()), "{name}");
        for transition in &machine.transitions {
            assert!(!transition.rules.is_empty(), "{name}: {transition:?}");
        }
        for scenario in &machine.scenarios {
            let standing = Run::new(scenario, &Options::default()).standing();
            assert_eq!(standing, Standing::Holds, "{}", scenario.name);
        }
    }
}

#[test]
fn the_pce_takes_the_steps_of_the_drafts_figure() {
    let arrows = arrows(&machine("segment-pce", &[]), None);
    for step in [
        "No segment > PCRpt(P, TLV) from ingress / PCInitiate(TLV) to egress [SEG §5.1.1] > Awaiting egress",
        "Awaiting egress > PCRpt(TLV) from egress / PCUpd(TLV) to ingress [SEG §5.1.1, §5.1.2] > Awaiting ingress",
        "Awaiting ingress > PCRpt(TLV) from ingress [SEG §5.1.1] > In use",
    ] {
        assert!(arrows.iter().any(|it| it == step), "{step}: {arrows:#?}");
    }
}

#[test]
fn a_literal_rollback_ends_without_releasing_the_value() {
    let literal = machine("segment-pce", &["rollback-without-previous=keep"]);
    let leak = "Awaiting ingress > PCErr(invalid SID) from ingress, by rollback-without-previous [SEG §5.1.1] > No segment";
    let added = arrows(&literal, Some(Change::Added));
    assert!(added.iter().any(|it| it == leak), "{added:#?}");
}

#[test]
fn a_report_that_is_mistaken_for_a_withdrawal_has_an_arrow_of_its_own() {
    let literal = machine("segment-pce", &["crossing-report=withdrawal"]);
    let mistake = "Awaiting ingress > PCRpt(no TLV) from ingress, by crossing-report [SEG §5.1.1] > Withdrawal due";
    let added = arrows(&literal, Some(Change::Added));
    assert!(added.iter().any(|it| it == mistake), "{added:#?}");
}

#[test]
fn a_change_in_place_removes_the_second_binding_from_the_egress() {
    let literal = machine("segment-egress", &["modify-frees-early=literal"]);
    let removed = arrows(&literal, Some(Change::Removed));
    assert!(removed.iter().any(|it| it.ends_with("> Two values bound")));
    let states = literal.json()["states"].to_string();
    assert!(states.contains("Not bound") && !states.contains("Two values"));
}
