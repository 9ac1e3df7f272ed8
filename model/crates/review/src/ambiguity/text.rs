//! A finding as plain text, to be pasted into a mail.

use pcep_checker::scenario::Scenario;
use pcep_checker::trace::Trace;
use textwrap::{Options, WordSeparator, WordSplitter};

use super::chart::chart;
use super::{Finding, Trial};

/// The longest line that mail leaves alone.
pub(super) const WIDTH: usize = 72;

/// Breaks text into lines of ASCII, so that a byte is a column.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let text = text.replace('§', "section ");
    let text = text.replace(|c: char| c != ' ' && !c.is_ascii_graphic(), "?");
    let options = Options::new(width)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation);
    let lines = textwrap::wrap(&text, options);
    lines.into_iter().map(String::from).collect()
}

fn paragraph(text: &str, indent: usize) -> String {
    let lines = wrap(text, WIDTH - indent).into_iter();
    String::from_iter(lines.map(|line| format!("{:indent$}{line}\n", "")))
}

impl Finding {
    /// The question, the verdicts, a counterexample, the matrix and the proposal, within 72 columns.
    pub fn text(&self) -> String {
        let (entry, ambiguity) = (self.entry, self.entry.ambiguity());
        let head = format!("{}: {}", entry.id, self.class());
        let place = format!("{}, §{}", entry.revision(), ambiguity.section());
        let mut blocks = vec![
            paragraph(&head, 0) + &paragraph(&place, 0),
            section("Question", ambiguity.question()),
            paragraph(&entry.analysis, 2),
        ];
        blocks.extend(
            entry
                .contradiction
                .iter()
                .map(|it| section("The contradiction", it)),
        );
        if !self.is_searched() {
            blocks.push(paragraph(Self::BY_READING, 2));
        } else if self.trials.is_empty() {
            blocks.extend(self.counterexample().map(counterexample));
        } else {
            blocks.push("Choices\n".to_owned());
            blocks.extend(self.trials.iter().map(trial));
            let searched = self.scenarios.iter().map(searched);
            blocks.extend(searched.map(|words| paragraph(&words, 2)));
            blocks.extend(self.counterexample().map(counterexample));
            blocks.push(self.matrix_text());
        }
        blocks.extend(entry.published.iter().map(|it| section("In the RFCs", it)));
        blocks.push(section("Proposal", &entry.proposal));
        blocks.join("\n")
    }

    /// What a note rests on.
    pub const BY_READING: &str = "This rests on reading alone: the speakers have no switch for it, so no search has compared the readings.";

    fn matrix_text(&self) -> String {
        const TITLE: &str = "Mixed choices";
        let deciders = Vec::from_iter(self.entry.deciders.iter().map(String::as_str));
        if let [only] = deciders[..] {
            let words = format!("Only {only} makes this choice here, so there is no mix.");
            return section(TITLE, &words);
        }
        let choices = self.trials.iter().map(|trial| trial.choice.name());
        let names = choices.chain(deciders.iter().copied());
        let width = names.map(str::len).max().unwrap_or(0) + 2;
        let row = |cells: Vec<&str>, verdict: &str| {
            let lead = String::from_iter(cells.iter().map(|cell| format!("{cell:width$}")));
            let verdict = paragraph(verdict, lead.len() + 2);
            format!("  {lead}{}", verdict.trim_start())
        };
        let mut text = format!("{TITLE}\n\n{}", row(deciders, "verdict"));
        for mix in &self.matrix {
            let cells = mix.choices.iter().map(|(_, choice)| choice.name());
            text += &row(cells.collect(), &mix.outcome.to_string());
        }
        text
    }
}

fn section(title: &str, body: &str) -> String {
    format!("{title}\n\n{}", paragraph(body, 2))
}

fn trial(trial: &Trial) -> String {
    let name = format!("{} ({})", trial.choice.name(), trial.choice.label());
    let verdict = format!("Verdict: {}.", trial.outcome);
    paragraph(&name, 2) + &paragraph(trial.choice.about(), 6) + &paragraph(&verdict, 6)
}

/// What a verdict of "holds" covers.
pub fn searched(scenario: &Scenario) -> String {
    let (about, bounds) = (&scenario.about, scenario.bounds);
    let mut words = format!("Searched with {bounds}: {about}");
    if let Some(readings) = scenario.readings_in_words() {
        words += &format!(" It needs the {readings}.");
    }
    if let Some(properties) = &scenario.properties {
        words += &format!(" It judges only {}.", properties.join(", "));
    }
    words
}

fn counterexample(trace: &Trace) -> String {
    let opening = format!("{}. {}", trace.title(), trace.start);
    let (opening, closing) = (
        section("Shortest counterexample", &opening),
        paragraph(&trace.conclusion, 2),
    );
    format!("{opening}\n{}\n{closing}", chart(trace))
}
