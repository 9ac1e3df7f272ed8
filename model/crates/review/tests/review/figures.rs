//! The sequence figures of the drafts, as the speakers play them.

use pcep_checker::load::Overrides;
use pcep_checker::scenario::Scenario;
use pcep_checker::trace::{Replay, Script, Trace};
use pcep_io::Source;
use serde_json::json;

/// Makes every node of a [`network`] a part of central control.
pub const PCECC: &str = "
    nodes.pce.settings = { capabilities = ['stateful', 'update', 'initiate', 'sr', 'path-segment', 'pcecc'], first-pcecc-label = 2000 }
    nodes.ingress.settings = { capabilities = ['stateful', 'update', 'initiate', 'sr', 'path-segment', 'pcecc'], first-pcecc-label = 2000 }
    nodes.egress.settings = { capabilities = ['stateful', 'update', 'initiate', 'sr', 'path-segment', 'pcecc'], first-pcecc-label = 2000 }
";

/// An ingress, a PCE and an egress, with the LSP `blue` as `start` describes it, and some more lines of TOML.
pub fn network(start: &str, (operations, faults): (u8, u8), more: &str) -> Scenario {
    let text = format!(
        "name = 'figure'
         bounds = {{ lsps = 1, segments = 2, operations = {operations}, faults = {faults} }}
         lsps = [{{ name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', {start} }}]
         paths.direct = {{ sr = [16002] }}
         nodes.ingress.role = 'pcc'
         nodes.ingress.address = '192.0.2.1'
         nodes.pce.role = 'pce'
         nodes.pce.address = '192.0.2.100'
         nodes.egress.role = 'pcc'
         nodes.egress.address = '192.0.2.2'
         {more}"
    );
    Scenario::parse("figure.toml", &text).unwrap()
}

/// Takes these actions, and lets the nodes come to rest in agreement.
pub fn play(scenario: &Scenario, actions: &[&str]) -> Trace {
    let steps = Vec::from_iter(actions.iter().map(|it| json!({"action": it})));
    let file =
        json!({"format": 1, "property": "segment-agreement", "scenario": scenario, "steps": steps});
    let mut script = Script::read(&Source::new("figure.json", &file.to_string())).unwrap();
    // In a file, `literal` has the meaning of the first release.
    script.scenario = scenario.clone();
    let trace = Replay::new(&script).trace;
    let taken = trace.steps.iter().map(|step| step.action.as_str());
    assert!(
        taken.take(actions.len()).eq(actions.iter().copied()) && !trace.violates,
        "{}",
        trace.text()
    );
    trace
}

/// The arrows of the literal speakers, each as sender, message and receiver.
fn literal_arrows(start: &str, more: &str, actions: &[&str]) -> Vec<String> {
    let mut scenarios = [network(start, (3, 0), more)];
    let literal = Overrides {
        literal: true,
        ..Overrides::default()
    };
    literal.apply(&mut scenarios).unwrap();
    let steps = play(&scenarios[0], actions).steps;
    let arrows = steps.iter().flat_map(|step| {
        step.sent.iter().map(|sent| {
            let kind = sent.text.split(' ').next().unwrap();
            let tlv = if sent.text.contains("segment=") {
                "+segment"
            } else {
                ""
            };
            format!("{} {kind}{tlv} {}", step.node, sent.to)
        })
    });
    arrows.collect()
}

const REQUEST: &str = "ingress PCRpt+segment pce";
const UPDATE: [&str; 2] = ["pce PCUpd+segment ingress", "ingress PCRpt+segment pce"];
const CREATE: [&str; 2] = [
    "pce PCInitiate+segment ingress",
    "ingress PCRpt+segment pce",
];
const AT_EGRESS: [&str; 2] = ["pce PCInitiate+segment egress", "egress PCRpt+segment pce"];

#[test]
fn literal_speakers_complete_figure_3_of_seg() {
    let arrows = literal_arrows(
        "start = 'delegated'",
        "nodes.ingress.operations = ['segment']",
        &["ingress: segment ingress/blue"],
    );
    assert_eq!(arrows, [&[REQUEST][..], &AT_EGRESS, &UPDATE].concat());
}

#[test]
fn literal_speakers_complete_figure_4_of_seg_for_an_old_lsp_and_a_new_one() {
    let more = "nodes.pce.operations = ['segment', 'create-with-segment']";
    let old = literal_arrows("start = 'delegated'", more, &["pce: segment ingress/blue"]);
    assert_eq!(old, [AT_EGRESS, UPDATE].concat());
    let new = literal_arrows(
        "start = 'absent'",
        more,
        &["pce: create-with-segment ingress/blue"],
    );
    assert_eq!(new, [AT_EGRESS, CREATE].concat());
}

#[test]
fn literal_speakers_complete_figure_5_of_seg() {
    let more = format!("nodes.pce.operations = ['create-with-segment']{PCECC}");
    let arrows = literal_arrows(
        "start = 'absent'",
        &more,
        &["pce: create-with-segment ingress/blue"],
    );
    assert_eq!(arrows, [CREATE, AT_EGRESS].concat());
}

#[test]
fn literal_speakers_complete_figure_6_of_seg() {
    let more = format!("nodes.ingress.operations = ['segment']{PCECC}");
    let arrows = literal_arrows(
        "start = 'delegated'",
        &more,
        &["ingress: segment ingress/blue"],
    );
    assert_eq!(arrows, [&[REQUEST][..], &UPDATE, &AT_EGRESS].concat());
}

/// The other drafts draw no exchange. This is Figure 1 of RFC 8281, which INIT became.
#[test]
fn literal_speakers_create_update_and_delete_an_lsp() {
    let more = "nodes.pce.operations = ['create', 'update', 'delete']\npaths.detour = { sr = [16003, 16002] }";
    let orders = [
        "pce: create ingress/blue",
        "pce: update ingress/blue detour",
        "pce: delete ingress/blue",
    ];
    let actions = orders.map(|order| {
        [
            order,
            "ingress: receive from pce",
            "pce: receive from ingress",
        ]
    });
    let expected = ["PCInitiate", "PCUpd", "PCInitiate"].map(|kind| {
        [
            format!("pce {kind} ingress"),
            "ingress PCRpt pce".to_owned(),
        ]
    });
    assert_eq!(
        literal_arrows("start = 'absent'", more, &actions.concat()),
        expected.concat()
    );
}

/// SEG §5.1.1 has this exchange in words only.
#[test]
fn literal_speakers_withdraw_by_an_update_and_leave_the_entry() {
    let (start, more) = (
        "start = 'delegated', segment = true",
        "nodes.ingress.operations = ['withdraw']",
    );
    let arrows = literal_arrows(start, more, &["ingress: withdraw ingress/blue"]);
    assert_eq!(
        arrows,
        ["ingress PCRpt pce", "pce PCUpd egress", "egress PCRpt pce"]
    );
}
