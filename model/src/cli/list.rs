//! `pcepcheck list`: the names that the other commands take, and what they stand for.

use clap::{Args, ValueEnum};
use pcep_checker::load::builtin;
use pcep_checker::property::{PROPERTIES, WITNESSES};
use pcep_checker::scenario::Scenario;
use pcep_io::text::fill;
use pcep_io::{Error, output};
use pcep_proto::spec::reading::{Ambiguity, Choice};
use pcep_review::evidence::{self, Coverage};
use pcep_review::machine::PROCEDURES;
use serde_json::{Value, json};

use super::{Globals, Status};

#[derive(Args)]
pub struct List {
    what: Subject,
    /// Print an array of JSON objects
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Subject {
    /// The built-in scenarios
    Scenarios,
    /// What must hold in every state that a search reaches
    Properties,
    /// What a scenario can ask a search to reach
    Witnesses,
    /// The findings: doubtful places in the documents, with the choices for --reading
    Ambiguities,
    /// The procedures whose state machines `machine` prints
    Machines,
    /// The documents' requirements, with what shows that each is met
    Rules,
    /// The numbers that IANA has not assigned, for --codepoint
    Codepoints,
}

/// One entry, in both forms.
struct Item {
    name: String,
    paragraphs: Vec<String>,
    json: Value,
}

impl Item {
    fn named(name: &str, about: &str) -> Self {
        Self {
            name: name.to_owned(),
            paragraphs: vec![about.to_owned()],
            json: json!({"name": name, "about": about}),
        }
    }
}

impl List {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let items: Vec<Item> = match self.what {
            Subject::Scenarios => builtin::all()?.iter().map(scenario).collect(),
            Subject::Properties => properties(),
            Subject::Witnesses => (WITNESSES.iter())
                .map(|witness| Item::named(witness.name, witness.about))
                .collect(),
            Subject::Ambiguities => Ambiguity::all().map(ambiguity).collect(),
            Subject::Machines => (PROCEDURES.iter())
                .map(|procedure| Item::named(procedure.name, procedure.about))
                .collect(),
            Subject::Rules => evidence::coverage(&evidence::survey()?)
                .iter()
                .map(rule)
                .collect(),
            Subject::Codepoints => codepoints(globals)?,
        };
        if self.json {
            output::print_json(&Vec::from_iter(items.iter().map(|item| &item.json)))?;
        } else {
            output::print(&table(&items))?;
        }
        Ok(Status::Success)
    }
}

fn table(items: &[Item]) -> String {
    let width = items.iter().map(|item| item.name.len()).max().unwrap_or(0);
    let mut text = String::new();
    for item in items {
        let mut name = item.name.as_str();
        for paragraph in &item.paragraphs {
            text += &fill(paragraph, &format!("{name:width$}  "));
            name = "";
        }
    }
    text
}

fn scenario(scenario: &Scenario) -> Item {
    let mut item = Item::named(&scenario.name, &scenario.about);
    item.json["bounds"] = json!(scenario.bounds);
    item
}

fn properties() -> Vec<Item> {
    let items = PROPERTIES.iter().map(|property| {
        let mut item = Item::named(property.name, property.about);
        let assumes = property.assumes.map(|it| it.text);
        item.json["assumes"] = json!(assumes);
        let assumes = assumes.map(|it| format!("Assumes: {it}"));
        item.paragraphs.extend(assumes);
        item
    });
    items.collect()
}

fn ambiguity(ambiguity: Ambiguity) -> Item {
    let (document, section) = (ambiguity.document(), ambiguity.section());
    let choices = ambiguity.choices();
    let question = format!("{document} §{section}. {}", ambiguity.question());
    let told = choices.iter().map(|choice| {
        format!(
            "= {} ({}): {}",
            choice.name(),
            choice.label(),
            choice.about()
        )
    });
    Item {
        name: ambiguity.id().to_owned(),
        paragraphs: [question].into_iter().chain(told).collect(),
        json: json!({
            "id": ambiguity.id(),
            "document": document.to_string(),
            "section": section,
            "question": ambiguity.question(),
            "choices": Vec::from_iter(choices.iter().map(|choice| choice.name())),
            "literal": choices.iter().find(|it| it.is_literal()).map(|it| it.name()),
            "recommended": ambiguity.choice("recommended").map(Choice::name),
        }),
    }
}

fn rule(coverage: &Coverage) -> Item {
    let (rule, status) = (coverage.rule, coverage.status.word());
    let evidence = match coverage.evidence.join(", ") {
        none if none.is_empty() => status.to_owned(),
        some => format!("{status}: {some}"),
    };
    Item {
        name: rule.id().to_owned(),
        paragraphs: vec![format!("[{}] {}", rule.level(), rule.text()), evidence],
        json: json!({
            "id": rule.id(),
            "document": rule.document().to_string(),
            "section": rule.section(),
            "level": rule.level().to_string(),
            "text": rule.text(),
            "status": status,
            "evidence": coverage.evidence,
        }),
    }
}

fn codepoints(globals: &Globals) -> Result<Vec<Item>, Error> {
    let items = globals.codec()?.code_points.iter().map(|point| Item {
        name: point.name.to_owned(),
        paragraphs: vec![format!("{:<5}  {}", point.value, point.about)],
        json: json!({"name": point.name, "value": point.value, "about": point.about}),
    });
    Ok(items.collect())
}
