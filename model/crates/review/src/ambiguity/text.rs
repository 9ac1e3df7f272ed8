//! A finding as plain text, to be pasted into a mail to the document's authors.

use pcep_checker::load::Reading;
use pcep_checker::scenario::Scenario;
use pcep_checker::trace::Trace;
use pcep_io::settings::{self, DialectName};
use pcep_proto::spec::reading::Choice;
use pcep_proto::spec::rule::Document;

use super::chart::chart;
use super::label::key;
use super::mail::{definition, listed, paragraph, section};
use super::terms::terms;
use super::{Finding, Trial, setting};
use crate::source::{Evidence, Fate, Field, Passage, Place, Record};

impl Finding {
    /// What a note rests on.
    pub const BY_READING: &str =
        "This rests on reading alone: no search has compared the readings.";

    /// The question and the proposal, then the evidence, then the terms, in ASCII within 72 columns.
    ///
    /// `evidence` adds the sentences at issue from the user's copy.
    pub fn text(&self, evidence: Option<&Evidence>) -> String {
        let (entry, ambiguity) = (self.entry, self.entry.ambiguity());
        let mut before = vec![
            self.head(),
            section("Question", ambiguity.question()),
            paragraph(&entry.analysis, 2),
        ];
        before.extend(
            entry
                .contradiction
                .iter()
                .map(|it| section("The contradiction", it)),
        );
        before.extend(entry.published.iter().map(|it| section("In the RFCs", it)));
        let mut after = self.searches();
        after.extend(
            entry
                .unsearched
                .iter()
                .map(|it| format!("\n{}", section("What was not searched", it))),
        );
        // The terms are those of our own words, so that the user's copy has no say in them.
        let own = format!("{} {} {after}", before.join(" "), entry.proposal);
        let terms = terms(&own, ambiguity);
        let mut blocks = [before, vec![self.proposal(evidence), after]].concat();
        blocks.extend((!terms.is_empty()).then(|| format!("Terms\n\n{terms}")));
        let version = env!("CARGO_PKG_VERSION");
        blocks.push(paragraph(
            &format!("From pcepcheck {version}: pcepcheck explain {}", entry.id),
            0,
        ));
        blocks.join("\n")
    }

    fn head(&self) -> String {
        let (entry, ambiguity, class) = (self.entry, self.entry.ambiguity(), self.class());
        let sections = Vec::from_iter(ambiguity.section().split(", "));
        let noun = if sections.len() > 1 {
            "sections"
        } else {
            "section"
        };
        let place = format!("{}, {noun} {}", entry.revision(), listed(sections, "and"));
        let document = ambiguity.document();
        let mut notes = vec![format!("The class \"{class}\" means: {}", class.about())];
        if entry.of_replacement {
            notes.push("This point arises only with the changes that other findings propose, and is no fault of the draft.".into());
        }
        notes.extend(
            Record::of(document)
                .and_then(|it| it.later)
                .map(String::from),
        );
        notes.extend(
            document
                .published_as()
                .map(|rfc| format!("The draft has since become {rfc}.")),
        );
        let title = paragraph(&format!("{}: {class}", entry.id), 0) + &paragraph(&place, 0);
        format!("{title}\n{}", paragraph(&notes.join(" "), 2))
    }

    fn proposal(&self, evidence: Option<&Evidence>) -> String {
        let Some(evidence) = evidence else {
            return section("Proposal", &self.entry.proposal);
        };
        let revision = self.entry.revision();
        let mut lead = format!(
            "OLD is quoted from {}. NEW adds to it, and takes its place where the two differ.",
            evidence.copy
        );
        if evidence.fate() != Fate::Unchanged {
            lead += &format!(
                " The finding is about {revision}, whose text differs, so it may no longer stand."
            );
            let record = Record::of(self.entry.ambiguity().document());
            lead.extend(record.and_then(|it| it.caveat).map(|it| format!(" {it}")));
        }
        if !evidence.added.is_empty() {
            lead += &format!(
                " The same sections have text that {revision} lacks, from line {}.",
                evidence.added[0]
            );
        }
        let mut blocks = vec![section("Proposal", &lead)];
        blocks.extend(evidence.passages.iter().map(old));
        blocks.push(format!("  NEW:\n\n{}", paragraph(&self.entry.proposal, 5)));
        blocks.join("\n")
    }

    fn searches(&self) -> String {
        if !self.is_searched() {
            return section(
                "What was searched",
                &format!("Nothing. {}", Self::BY_READING),
            );
        }
        let mut blocks = Vec::new();
        if !self.trials.is_empty() {
            blocks.push("Choices\n".to_owned());
            blocks.extend(self.trials.iter().map(trial));
        }
        blocks.extend(self.matrix_text());
        blocks.push("What was searched\n".to_owned());
        for (number, scenario) in (1..).zip(&self.scenarios) {
            blocks.push(self.scope(number, scenario));
        }
        blocks.push(self.other_readings());
        if !self.is_complete() {
            blocks.push(paragraph(
                "A limit or an interrupt ended a search before it had tried every order.",
                2,
            ));
        }
        let verdict = self.unvaried.iter();
        let verdict = verdict.map(|it| format!("Verdict with the built-in PCE: {it}."));
        blocks.extend(verdict.map(|it| paragraph(&it, 2)));
        blocks.extend(self.counterexample().map(|it| self.story(it)));
        let second = self.entry.second_pce.iter();
        blocks.extend(second.map(|it| section("With a second PCE", &it.to_string())));
        blocks.join("\n")
    }

    /// With one node that decides, there is no mix.
    fn matrix_text(&self) -> Option<String> {
        let deciders = Vec::from_iter(self.entry.deciders.iter().map(String::as_str));
        if deciders.len() < 2 {
            return None;
        }
        let choices = self.trials.iter().map(|trial| trial.choice.name());
        let names = choices.chain(deciders.iter().copied());
        let width = names.map(str::len).max().unwrap_or(0) + 2;
        let row = |cells: Vec<&str>, verdict: &str| {
            let lead = String::from_iter(cells.iter().map(|cell| format!("{cell:width$}")));
            let verdict = paragraph(verdict, lead.len() + 2);
            format!("  {lead}{}", verdict.trim_start())
        };
        let lead = "The verdicts above are for nodes that make the same choice. Here each node makes its own.";
        let mut text = format!(
            "{}\n{}",
            section("Mixed choices", lead),
            row(deciders, "verdict")
        );
        for mix in &self.matrix {
            let cells = mix.choices.iter().map(|(_, choice)| choice.name());
            text += &row(cells.collect(), &mix.outcome.to_string());
        }
        Some(text)
    }

    fn scope(&self, number: usize, scenario: &Scenario) -> String {
        let mut words = match self.scenarios.len() {
            1 => String::new(),
            _ => format!("Scenario {number}: "),
        };
        words += &format!("{} {}", scenario.about, setting::bounds(scenario));
        if let Some(properties) = &scenario.properties {
            words += &format!(" It judges only {}.", listed(properties, "and"));
        }
        if scenario.dialect == DialectName::Draft {
            words += " The speakers follow the drafts, and not the RFCs that they became.";
        } else if self.entry.ambiguity().document().published_as().is_some() {
            words += " In all else the speakers follow the RFCs that the drafts became.";
        }
        let has_segments = self.entry.ambiguity().document() == Document::Seg;
        let lsps = || scenario.lsps.iter().take(scenario.bounds.lsps.into());
        let nodes = scenario.nodes.iter().map(|(name, spec)| {
            let has_pool = has_segments && lsps().any(|lsp| lsp.egress == *name);
            definition(
                name,
                &setting::node(spec, has_pool.then_some(scenario.bounds.segments)),
            )
        });
        format!("{}\n{}", paragraph(&words, 2), String::from_iter(nodes))
    }

    /// What the speakers do at the other doubtful places, and why at any of them it is not what is recommended.
    fn other_readings(&self) -> String {
        let needs = self.needs();
        let lead = "At every other doubtful place the speakers do as pcepcheck recommends";
        if needs.is_empty() {
            return paragraph(&format!("{lead}."), 2);
        }
        let pins = needs.iter().map(|reading| {
            let about = settings::choice(&reading.id, &reading.choice).map_or("", |it| it.about());
            let reason = self
                .entry
                .pins
                .get(&reading.id)
                .map(|it| format!(" Why: {it}"));
            let words = format!(
                "{}. {about}{}",
                chooses(reading),
                reason.unwrap_or_default()
            );
            definition(&reading.id, &words)
        });
        format!(
            "{}\n{}",
            paragraph(&format!("{lead}, with these exceptions."), 2),
            String::from_iter(pins)
        )
    }

    fn story(&self, trace: &Trace) -> String {
        let mut opening = match self
            .scenarios
            .iter()
            .position(|it| it.name == trace.scenario.name)
        {
            Some(index) if self.scenarios.len() > 1 => {
                format!("This is from scenario {}, and", index + 1)
            }
            _ => "This".to_owned(),
        };
        opening += &format!(" violates {}.", trace.property);
        let departures = trace.scenario.departures();
        let own = Vec::from_iter(departures.iter().filter(|it| it.id == self.entry.id));
        opening.extend(
            own.iter()
                .map(|reading| format!(" Here {}.", chooses(reading))),
        );
        if own.iter().any(|it| it.node.is_some()) && own.len() < self.entry.deciders.len() {
            opening += " Any other node makes the recommended choice.";
        }
        let fields = Place::of(self.entry.ambiguity()).map_or(&[][..], |place| &place.fields);
        let start = setting::Start::new(trace);
        let (chart, mut labels) = chart(trace, &self.entry.id, fields);
        let mut blocks = vec![
            section("Shortest counterexample", &opening),
            paragraph(&start.words(), 2),
        ];
        let opens = start.opens();
        if fields.contains(&Field::Open) && !opens.is_empty() {
            blocks.push(paragraph("The sessions came up with these Opens.", 2));
            blocks.push(
                opens
                    .iter()
                    .map(|(node, open)| definition(node, open))
                    .collect(),
            );
            labels.extend(opens.into_values());
        }
        let mut closing = trace.conclusion.clone();
        let is_mistake =
            |it: &&Reading| settings::choice(&it.id, &it.choice).is_ok_and(Choice::is_mistake);
        if trace.property == "no-spurious-error" && own.iter().any(is_mistake) {
            closing += " The property takes each node's choice for the protocol, though this choice is a mistake.";
        }
        blocks.extend([chart, paragraph(&closing, 2)]);
        let key = key(&labels);
        if !key.is_empty() {
            blocks.push(section(
                "Key to the chart",
                "Time runs downwards, and an arrow is drawn where its message is sent. A dotted one is lost, or is still on its way at the end.",
            ));
            blocks.push(key);
        }
        blocks.join("\n")
    }
}

/// `ingress makes the choice "set"`.
fn chooses(reading: &Reading) -> String {
    let choice = settings::choice(&reading.id, &reading.choice);
    let name = choice.map_or(reading.choice.as_str(), |it| it.name());
    match &reading.node {
        Some(node) => format!("{node} makes the choice \"{name}\""),
        None => format!("the choice is \"{name}\""),
    }
}

fn old(passage: &Passage) -> String {
    let changed = if passage.fate == Fate::Changed {
        ", changed"
    } else {
        ""
    };
    let text = match (&passage.quote, passage.fate) {
        (None, _) => "[This copy no longer has that text.]".to_owned(),
        (Some(quote), _) if !passage.silent => quote.clone(),
        (Some(title), Fate::Unchanged) => format!("[\"{title}\" says nothing on this.]"),
        (Some(title), _) => format!("[\"{title}\" said nothing on this, and has been edited.]"),
    };
    let label = paragraph(&format!("OLD ({}{changed}):", passage.whereabouts()), 2);
    format!("{label}\n{}", paragraph(&text, 5))
}

fn trial(trial: &Trial) -> String {
    let name = format!("{} ({})", trial.choice.name(), trial.choice.label());
    let verdict = format!("Verdict: {}.", trial.outcome);
    paragraph(&name, 2) + &paragraph(trial.choice.about(), 6) + &paragraph(&verdict, 6)
}
