//! docs/replacement.md: its steps are tied to rules, and its figures and matrix are made here.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use pcep_checker::run::Run;
use pcep_checker::scenario::Scenario;
use pcep_proto::spec::reading::Ambiguity;
use pcep_proto::spec::rule::{Document, Rule};
use pcep_review::ambiguity::Outcome;
use pcep_search::Options;

use crate::figures::{PCECC, network, play};
use crate::findings::page::table;

const COMMAND: &str = "UPDATE_FINDINGS=1 cargo test --test review replacement::";
static PAGE: LazyLock<String> =
    LazyLock::new(|| std::fs::read_to_string("../../../docs/replacement.md").unwrap());

const WITHOUT: &str = "start = 'delegated'";
const WITH: &str = "start = 'delegated', segment = true";
const REFUSALS: &str =
    "\nnodes.ingress.faults = ['refuse-segment']\nnodes.egress.faults = ['refuse-segment']";

/// The rows of the matrix, each with its search of the recommended speakers.
static CASES: LazyLock<Vec<(&str, Run)>> = LazyLock::new(|| {
    let asking =
        "nodes.ingress.operations = ['segment', 'report']\nnodes.pce.operations = ['segment']";
    let refusable = |start, more: &str| network(start, (2, 2), &(more.to_owned() + REFUSALS));
    let cases = [
        ("A first value", network(WITHOUT, (3, 0), asking)),
        (
            "The same, and either router may refuse",
            refusable(WITHOUT, asking),
        ),
        (
            "The PCE changes the value",
            refusable(WITH, "nodes.pce.operations = ['segment-value']"),
        ),
        (
            "The ingress changes the value",
            refusable(WITH, "nodes.ingress.operations = ['segment-value']"),
        ),
        (
            "Withdrawal and removal",
            network(
                WITH,
                (3, 0),
                "nodes.ingress.operations = ['withdraw', 'delete']\nnodes.pce.operations = ['withdraw']",
            ),
        ),
        (
            "A reroute draws a PCErr",
            network(
                WITH,
                (1, 0),
                "nodes.pce.operations = ['update']\npaths.detour = { sr-index = [3] }",
            ),
        ),
        (
            "A central controller",
            refusable(WITHOUT, &format!("{asking}{PCECC}")),
        ),
        (
            "The egress restarts or loses its session",
            network(
                WITH,
                (0, 2),
                "nodes.egress.faults = ['session', 'restart', 'refuse-segment']",
            ),
        ),
        (
            "The same, with a backup PCE",
            network(
                WITH,
                (0, 1),
                "nodes.egress.faults = ['session', 'restart']\nnodes.backup = { role = 'pce', address = '192.0.2.101', settings.standby = true }",
            ),
        ),
    ];
    Vec::from(cases.map(|(title, scenario)| (title, search(&scenario))))
});

fn search(scenario: &Scenario) -> Run {
    Run::new(scenario, &Options::default())
}

/// The rule IDs in each numbered step of the page.
fn steps() -> Vec<Vec<Rule>> {
    let is_step = |text: &&str| {
        text.split_once(". ")
            .is_some_and(|it| it.0.parse::<u8>().is_ok())
    };
    let steps = PAGE.split("\n\n").filter(is_step).map(|step| {
        let ids = step
            .trim_end()
            .rsplit_once('(')
            .unwrap()
            .1
            .trim_end_matches(')');
        Vec::from_iter(ids.split(',').map(|id| Rule::by_id(id.trim()).expect(id)))
    });
    steps.collect()
}

#[test]
fn the_recommended_speakers_hold_in_every_case() {
    for (title, run) in CASES.iter() {
        let outcome = Outcome {
            runs: vec![run.clone()],
        };
        assert!(outcome.holds(), "{title}: {outcome}");
    }
}

#[test]
fn a_search_applies_the_rules_of_every_step_and_every_new_rule_is_in_a_step() {
    let named = BTreeSet::from_iter(steps().concat());
    for rule in &named {
        assert!(
            CASES.iter().any(|(_, run)| run.rules.contains(rule)),
            "no search applies {rule}"
        );
    }
    for rule in Rule::all().filter(|it| it.document() == Document::Replacement) {
        assert!(named.contains(&rule), "no step names {rule}");
    }
}

/// Where SEG's steps end or are unclear, the choices of a peer that adds no step of its own.
const NOTHING_ADDED: [(&str, &str); 5] = [
    ("egress-refusal-unreported", "silent"),
    ("ingress-modify-refused", "new"),
    ("other-ingress-errors", "delete-on-pcerr"),
    ("rollback-refused", "stop"),
    ("rollback-without-previous", "empty-update"),
];

/// The verdict when this node makes those choices, and every literal choice of SEG.
fn against_draft(scenario: &Scenario, node: &str) -> String {
    let mut scenario = scenario.clone();
    for ambiguity in Ambiguity::all().filter(|it| it.document() == Document::Seg) {
        if let Some(choice) = ambiguity.choice("literal") {
            scenario.choose(Some(node), ambiguity.id(), choice.name());
        }
    }
    for (id, choice) in NOTHING_ADDED {
        assert!(PAGE.contains(&format!("`{id}={choice}`")));
        scenario.choose(Some(node), id, choice);
    }
    let outcome = Outcome {
        runs: vec![search(&scenario)],
    };
    assert_ne!(outcome.word(), "unknown", "{outcome}");
    outcome.to_string()
}

fn matrix() -> String {
    let rows = CASES.iter().map(|(title, run)| {
        let verdicts = ["ingress", "pce", "egress"].map(|it| against_draft(&run.scenario, it));
        [title.to_string()].into_iter().chain(verdicts).collect()
    });
    table(&["Case", "-09 ingress", "-09 PCE", "-09 egress"], rows)
}

fn figure(start: &str, more: &str, action: &str) -> String {
    let mut text = "```mermaid\nsequenceDiagram\n".to_owned();
    for step in play(&network(start, (1, 0), more), &[action]).steps {
        for sent in step.sent {
            // Mermaid reads `#` as the start of an entity.
            text += &format!(
                "    {}->>{}: {}\n",
                step.node,
                sent.to,
                sent.text.replace('#', "#35;")
            );
        }
    }
    text + "```"
}

/// The block after each comment `<!-- NAME ...` is made here, and the rest of the page is written by hand.
#[test]
fn the_figures_and_the_matrix_are_up_to_date() {
    let mut blocks = Vec::from_iter(PAGE.trim_end().split("\n\n").map(String::from));
    for (name, made) in [
        (
            "allocation",
            figure(
                WITHOUT,
                "nodes.ingress.operations = ['segment']",
                "ingress: segment ingress/blue",
            ),
        ),
        (
            "change",
            figure(
                WITH,
                "nodes.ingress.operations = ['segment-value']",
                "ingress: segment ingress/blue 1001",
            ),
        ),
        ("matrix", matrix()),
    ] {
        let comment = blocks
            .iter()
            .position(|it| it.starts_with(&format!("<!-- {name}")));
        blocks[comment.expect(name) + 1] = made;
    }
    crate::assert_current("replacement.md", &(blocks.join("\n\n") + "\n"), COMMAND);
}
