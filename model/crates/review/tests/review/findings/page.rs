//! docs/findings.md, which is made from the register.

use indexmap::IndexSet;
use pcep_review::ambiguity::{Class, Finding, searched};

use super::FINDINGS;

const COMMAND: &str = "UPDATE_FINDINGS=1 cargo test --test review findings::page";

const INTRODUCTION: &str = "\
Each finding is a place where a document is silent, unclear, in conflict or easy to misread. `pcepcheck explain ID` searches it again, and
prints it for a mail with the shortest counterexample as a sequence chart. `pcepcheck check --reading ID=CHOICE` tries a
choice in any scenario.

A finding is about the revision in its heading. The Path Segment draft has later revisions, which may have mended some.

A choice is *literal* if the text prescribes it, *plausible* if the text allows it, and a *mistake* if the text rules it
out. Where the text is silent or says two things, no choice is literal. The *recommended* choice is the speakers' default,
and the proposal is its wording. These labels, and each contradiction, are model-labelled judgements. The class follows
from them and from the searches, in which one ambiguity varies and the others stay as recommended unless the finding says so.
A choice *holds* if it violates no [property](verdicts.md) within the bounds of the finding's own scenarios, which are in
[its file](../model/crates/review/findings). A finding without a search rests on reading alone, and so does its proposal.

An *entry* is the PCE-initiated LSP in which an egress keeps a Path Segment, and *the TLV* is PATH-SEGMENT unless another is
named. The proposals for section 5 of the Path Segment draft are parts of [one replacement](replacement.md).";

#[test]
fn the_page_of_findings_is_up_to_date() {
    crate::assert_current("findings.md", &page(), COMMAND);
}

fn page() -> String {
    let mut blocks = vec![
        format!("<!-- Made from model/crates/review/findings by `{COMMAND}`. -->"),
        "# Findings".to_owned(),
        INTRODUCTION.to_owned(),
        classes(),
    ];
    let mut headings = Vec::from_iter(FINDINGS.iter().map(heading).collect::<IndexSet<_>>());
    headings.sort_by_key(|it| *it == OF_REPLACEMENT);
    for title in headings {
        let findings = FINDINGS.iter().filter(|it| heading(it) == title);
        let mut findings = Vec::from_iter(findings);
        findings.sort_by_key(|finding| finding.class());
        blocks.push(format!("## {title}"));
        let rows = findings.iter().copied().map(overview);
        blocks.push(table(&["Finding", "Section", "Class", "Violates"], rows));
        blocks.extend(findings.into_iter().flat_map(section));
    }
    blocks.join("\n\n") + "\n"
}

const OF_REPLACEMENT: &str = "Points of the replacement, which are no faults of the draft";

fn heading(finding: &Finding) -> &'static str {
    match finding.entry.of_replacement {
        true => OF_REPLACEMENT,
        false => finding.entry.revision(),
    }
}

pub(crate) fn table(head: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let head = [head.join(" | "), vec!["---"; head.len()].join(" | ")];
    let lines = head.into_iter().chain(rows.map(|row| row.join(" | ")));
    Vec::from_iter(lines.map(|line| format!("| {line} |"))).join("\n")
}

fn classes() -> String {
    let rows = Class::DECIDED.iter().map(|&class| {
        let count = FINDINGS.iter().filter(|it| it.class() == class).count();
        vec![class.to_string(), count.to_string(), class.about().into()]
    });
    table(&["Class", "Findings", "Meaning"], rows)
}

fn overview(finding: &Finding) -> Vec<String> {
    let (id, trace) = (&finding.entry.id, finding.counterexample());
    vec![
        format!("[{id}](#{id})"),
        finding.entry.ambiguity().section().to_owned(),
        finding.class().to_string(),
        trace.map_or("", |it| &it.property).to_owned(),
    ]
}

fn section(finding: &Finding) -> Vec<String> {
    let (entry, ambiguity) = (finding.entry, finding.entry.ambiguity());
    let (class, place) = (finding.class(), ambiguity.section());
    let mut blocks = vec![
        format!("### {}", entry.id),
        format!("*Section {place}: {class}.* {}", ambiguity.question()),
    ];
    let contradiction = entry.contradiction.iter();
    blocks.extend(contradiction.map(|it| format!("**The contradiction:** {it}")));
    blocks.push(entry.analysis.to_owned());
    if !finding.trials.is_empty() {
        let rows = finding.trials.iter().map(|trial| {
            let name = format!("`{}` ({})", trial.choice.name(), trial.choice.label());
            vec![name, trial.choice.about().into(), trial.outcome.to_string()]
        });
        blocks.push(table(&["Choice", "Behaviour", "Verdict"], rows));
        blocks.extend(mixes(finding));
    }
    blocks.extend(finding.scenarios.iter().map(searched));
    blocks.extend(entry.pins.values().cloned());
    let ending = finding.counterexample().map(|trace| &trace.conclusion);
    blocks.extend(ending.map(|words| format!("**The counterexample ends:** {words}")));
    let second = entry.second_pce.iter();
    blocks.extend(
        second.map(|it| format!("**With [a second PCE](own-speakers.md#the-second-pce):** {it}")),
    );
    blocks.extend(
        entry
            .published
            .iter()
            .map(|it| format!("**In the RFCs:** {it}")),
    );
    let title = match finding.trials.is_empty() {
        true => "Proposal, not searched",
        false => "Proposal",
    };
    blocks.push(format!("**{title}:** {}", entry.proposal));
    blocks.extend(
        entry
            .unsearched
            .iter()
            .map(|it| format!("**Not searched:** {it}")),
    );
    blocks
}

fn mixes(finding: &Finding) -> Option<String> {
    let rows = finding
        .matrix
        .iter()
        .filter(|mix| mix.is_mixed())
        .map(|mix| {
            let choices = mix.choices.iter().map(|(_, it)| format!("`{}`", it.name()));
            choices.chain([mix.outcome.to_string()]).collect()
        });
    let head = finding.entry.deciders.iter().map(String::as_str);
    let head = Vec::from_iter(head.chain(["Verdict of the mix"]));
    (finding.entry.deciders.len() > 1).then(|| table(&head, rows))
}
