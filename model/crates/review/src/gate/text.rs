//! What the gate found, in words.

use pcep_checker::run::{Detail, never_exercised};
use pcep_io::output::{BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::{counted, escape, fill};
use pcep_proto::spec::rule::Rule;

use super::change::Behaviour;
use super::{Change, GateReport, Part};

impl GateReport {
    /// All that is amiss, with at most `most` changes in full, and then a line for each part.
    pub fn styled_text(&self, most: usize) -> String {
        let particulars = self.parts.iter().map(|part| self.particulars(*part, most));
        let headlines = self.parts.iter().map(|part| self.headline(*part));
        particulars.chain(headlines).collect()
    }

    pub(super) fn headline(&self, part: Part) -> String {
        let count = |number: usize, one, many| counted(number as u64, one, many);
        let unfinished = self.incomplete.iter().any(|(of, _)| *of == part);
        let (style, word) = match part {
            Part::Properties if self.is_amiss(part) => (BAD, "FAIL"),
            Part::Properties => (GOOD, "hold"),
            _ if unfinished => (BAD, "incomplete"),
            _ if self.is_amiss(part) => (UNSURE, "changed"),
            _ => (GOOD, "ok"),
        };
        let extent = match part {
            Part::Behaviour if !self.changes.is_empty() => {
                count(self.changes.len(), "change", "changes")
            }
            Part::Behaviour => format!(
                "{}, {}, {}",
                count(self.recorded.steps(), "step", "steps"),
                count(self.recorded.answers().len(), "answer", "answers"),
                count(self.recorded.rules().len(), "rule", "rules"),
            ),
            Part::Counterexamples => format!("{} found", self.recorded.counterexamples.len()),
            Part::Properties if self.is_amiss(part) => {
                let names = self.failed_runs().map(|run| run.scenario.name.as_str());
                format!("in {}", Vec::from_iter(names).join(", "))
            }
            Part::Properties => format!(
                "{}, {}{}",
                count(self.runs.len(), "scenario", "scenarios"),
                counted(
                    self.runs.iter().map(|run| run.states).sum(),
                    "state",
                    "states"
                ),
                match never_exercised(&self.runs).join(", ") {
                    names if names.is_empty() => names,
                    names => format!("; not exercised: {names}"),
                },
            ),
        };
        format!(
            "{STRONG}{:17}{STRONG:#}{style}{word:12}{style:#}{extent}\n",
            part.name()
        )
    }

    /// Paragraphs, each with an empty line after it.
    pub(super) fn particulars(&self, part: Part, most: usize) -> String {
        let mut paragraphs = Vec::new();
        if part == Part::Behaviour {
            paragraphs.extend(self.changes.iter().take(most).map(Change::styled_text));
            if self.changes.len() > most {
                let rest = counted(
                    (self.changes.len() - most) as u64,
                    "more change",
                    "more changes",
                );
                paragraphs.push(format!("And {rest}, which --verbose shows.\n"));
            }
        }
        if part == Part::Properties {
            paragraphs.extend(
                self.failed_runs()
                    .map(|run| run.styled_text(0, Detail::Counts)),
            );
        }
        for (title, notes) in [
            ("Differences in", &self.drift),
            ("Unfinished in", &self.incomplete),
        ] {
            let own = notes.iter().filter(|(of, _)| *of == part);
            let list: String = own.map(|(_, words)| fill(words, "  - ")).collect();
            if !list.is_empty() {
                paragraphs.push(format!(
                    "{STRONG}{title} the {}{STRONG:#}\n{list}",
                    part.name()
                ));
            }
        }
        paragraphs.into_iter().map(|text| text + "\n").collect()
    }
}

impl Change {
    fn styled_text(&self) -> String {
        let times = counted(self.occurrences as u64, "time", "times");
        let title = escape(&self.trigger);
        let mut text =
            format!("{UNSURE}The {title} has changed{UNSURE:#} {FAINT}(seen {times}){FAINT:#}\n");
        let mut rows = |label: &str, lines: &[String]| {
            let labels = std::iter::once(label).chain(std::iter::repeat(""));
            for (label, line) in labels.zip(lines) {
                text += &fill(line, &format!("  {label:9}"));
            }
        };
        let side = |behaviour: &Option<Behaviour>, otherwise: String| match behaviour {
            Some(behaviour) => behaviour.lines(),
            None => vec![otherwise],
        };
        rows("input", self.input.as_slice());
        rows(
            "before",
            &side(&self.before, "no such step is on record".to_owned()),
        );
        rows(
            "now",
            &side(
                &self.after,
                format!("this no longer happens in {}", self.scenario),
            ),
        );
        rows("detail", &self.details);
        if let (Some(before), Some(after)) = (&self.before, &self.after) {
            for (label, these, those) in [("lost", before, after), ("gained", after, before)] {
                let own = these.rules.iter().filter(|id| !those.rules.contains(id));
                let own = own.filter_map(|id| Some(format!("{id}: {}", Rule::by_id(id)?.text())));
                rows(label, &Vec::from_iter(own));
            }
        }
        if !self.trace.is_empty() {
            rows("trace", &[format!("In {}. {}", self.scenario, self.start)]);
            text += &self.steps();
        }
        text
    }

    fn steps(&self) -> String {
        let width = self
            .trace
            .iter()
            .map(|step| step.node.len())
            .max()
            .unwrap_or(0);
        let (mut text, mut folding) = (String::new(), false);
        for (number, step) in (1..).zip(&self.trace) {
            let folds = step.setup && number < self.trace.len();
            if !folds {
                let head = format!("{number:>13}  {:width$}  ", step.node);
                text += &fill(&step.event, &head);
                text.extend(step.sent.iter().map(|it| fill(it, &" ".repeat(head.len()))));
            } else if !folding {
                text += &format!("{number:>13}  {FAINT}session set-up{FAINT:#}\n");
            }
            folding = folds;
        }
        text
    }
}

impl Behaviour {
    fn lines(&self) -> Vec<String> {
        let rules = (!self.rules.is_empty()).then(|| format!("under {}", self.rules.join(", ")));
        self.does.iter().cloned().chain(rules).collect()
    }
}
