//! A static site of the verdicts, the register, the state machines and the rules. It has no scripts and fetches nothing.
//!
//! Every text passes through the templates, which escape it.

mod diagram;
mod ring;

use askama::Template;
use indexmap::{IndexMap, IndexSet};
use pcep_checker::property::{PROPERTIES, Property};
use pcep_checker::run::{Run, Standing};
use pcep_checker::trace::Trace;
use pcep_io::Error;
use pcep_io::text::grouped;

use self::diagram::Diagram;
use self::ring::Ring;
use crate::ambiguity::{self, Class, Finding};
use crate::evidence::{Coverage, Status};
use crate::machine::Machine;

const STATUSES: [Status; 4] = [
    Status::Checked,
    Status::Tested,
    Status::NotApplicable,
    Status::Untested,
];

/// Each page with its file name. `index.html` is last, so that it never links to a page not yet written.
pub fn pages(
    runs: &[Run],
    findings: &[Finding],
    machines: &[Machine],
    rules: &[Coverage],
) -> Result<Vec<(String, String)>, Error> {
    let mut pages = Vec::new();
    for finding in findings {
        pages.push((page_of(finding), FindingPage::new(finding).render()));
    }
    let mut register: Vec<_> = findings.iter().collect();
    register.sort_by_key(|finding| finding.class());
    pages.push((
        "register.html".to_owned(),
        RegisterPage { findings: register }.render(),
    ));
    let rings = machines.iter().map(Ring::new).collect();
    pages.push(("machines.html".to_owned(), MachinesPage { rings }.render()));
    pages.push(("rules.html".to_owned(), RulesPage::new(rules).render()));
    pages.push((
        "index.html".to_owned(),
        IndexPage {
            runs,
            findings,
            rules,
        }
        .render(),
    ));
    pages
        .into_iter()
        .map(|(name, html)| Ok((name, html.map_err(Error::new)?)))
        .collect()
}

fn page_of(finding: &Finding) -> String {
    format!("finding-{}.html", finding.entry.id)
}

fn diagrams<'a>(prefix: &str, traces: impl Iterator<Item = &'a Trace>) -> Vec<Diagram> {
    traces
        .enumerate()
        .map(|(index, trace)| Diagram::new(format!("{prefix}{index}"), trace))
        .collect()
}

/// The style sheet's class for a class of finding.
fn tone(class: Class) -> &'static str {
    match class {
        Class::Defect => "violated",
        Class::InteropHazard | Class::Undecided => "unknown",
        Class::Pitfall | Class::Editorial | Class::NotSearched => "plain",
    }
}

fn count(rules: &[&Coverage], status: Status) -> usize {
    rules.iter().filter(|rule| rule.status == status).count()
}

#[derive(Template)]
#[template(path = "index.html")]
struct IndexPage<'a> {
    runs: &'a [Run],
    findings: &'a [Finding],
    rules: &'a [Coverage],
}

impl IndexPage<'_> {
    fn standing(&self, run: &Run) -> (&'static str, &'static str) {
        match run.standing() {
            Standing::Holds if run.properties.is_empty() => ("plain", "witnesses only"),
            Standing::Holds => ("holds", "holds"),
            Standing::Incomplete => ("unknown", "unknown"),
            Standing::Fails => ("violated", "fails"),
        }
    }

    /// Each property with its verdict in each run, where it was asked for.
    fn matrix(&self) -> Vec<(&'static Property, Vec<Option<&'static str>>)> {
        let row = |property: &Property| {
            self.runs
                .iter()
                .map(|run| Some(run.verdict(property.name)?.word()))
                .collect()
        };
        PROPERTIES
            .iter()
            .map(|property| (property, row(property)))
            .collect()
    }

    fn assumptions(&self) -> Vec<(&str, String)> {
        let mut all: IndexMap<&str, IndexSet<&str>> = IndexMap::new();
        for property in self.runs.iter().flat_map(|run| &run.properties) {
            for assumption in &property.assumes {
                all.entry(assumption).or_default().insert(property.name);
            }
        }
        all.into_iter()
            .map(|(assumption, names)| (assumption, Vec::from_iter(names).join(", ")))
            .collect()
    }

    fn counterexamples(&self) -> Vec<Diagram> {
        let runs = self.runs.iter();
        diagrams(
            "t",
            runs.flat_map(|run| run.traces().chain(&run.explanation)),
        )
    }

    fn holding(&self) -> usize {
        self.runs
            .iter()
            .filter(|run| run.standing() == Standing::Holds && !run.properties.is_empty())
            .count()
    }

    fn in_class(&self, class: Class) -> usize {
        self.findings
            .iter()
            .filter(|finding| finding.class() == class)
            .count()
    }

    fn rules_that_are(&self, status: Status) -> usize {
        count(&Vec::from_iter(self.rules), status)
    }
}

#[derive(Template)]
#[template(path = "register.html")]
struct RegisterPage<'a> {
    findings: Vec<&'a Finding>,
}

#[derive(Template)]
#[template(path = "finding.html")]
struct FindingPage<'a> {
    finding: &'a Finding,
    /// The one that decides the class comes first.
    counterexamples: Vec<Diagram>,
    searched: Vec<String>,
}

impl<'a> FindingPage<'a> {
    fn new(finding: &'a Finding) -> Self {
        let first = finding.counterexample();
        let others = finding
            .outcomes()
            .flat_map(|outcome| outcome.traces())
            .filter(|trace| Some(*trace) != first);
        let searched = finding.scenarios.iter().map(ambiguity::searched).collect();
        Self {
            finding,
            counterexamples: diagrams("t", first.into_iter().chain(others)),
            searched,
        }
    }
}

#[derive(Template)]
#[template(path = "machines.html")]
struct MachinesPage<'a> {
    rings: Vec<Ring<'a>>,
}

#[derive(Template)]
#[template(path = "rules.html")]
struct RulesPage<'a> {
    documents: Vec<Document<'a>>,
}

struct Document<'a> {
    name: String,
    ietf_name: &'static str,
    rules: Vec<&'a Coverage>,
    sections: IndexMap<&'static str, Vec<&'a Coverage>>,
}

impl<'a> RulesPage<'a> {
    fn new(rules: &'a [Coverage]) -> Self {
        let documents = rules
            .chunk_by(|one, next| one.rule.document() == next.rule.document())
            .map(|rules| {
                let mut sections: IndexMap<_, Vec<_>> = IndexMap::new();
                rules
                    .iter()
                    .for_each(|rule| sections.entry(rule.rule.section()).or_default().push(rule));
                let document = rules[0].rule.document();
                Document {
                    name: document.to_string(),
                    ietf_name: document.ietf_name(),
                    rules: Vec::from_iter(rules),
                    sections,
                }
            });
        Self {
            documents: documents.collect(),
        }
    }
}

/// Such as `3 checked, 1 tested`.
fn tally(rules: &[&Coverage]) -> String {
    let counts = STATUSES
        .iter()
        .map(|status| (count(rules, *status), status.word()))
        .filter(|(count, _)| *count > 0);
    Vec::from_iter(counts.map(|(count, word)| format!("{count} {word}"))).join(", ")
}

fn number(states: &u64) -> String {
    grouped(*states)
}
