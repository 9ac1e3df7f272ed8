//! A trace as an ASCII sequence chart that fits a mail.

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use pcep_checker::trace::{Sent, Step, Trace};
use pcep_io::settings;
use pcep_proto::spec::reading::Ambiguity;

use super::label::label;
use super::mail::{WIDTH, listed, wrap};
use super::terms::mentions;
use crate::source::Field;

/// The columns of the first and the last lifeline. Step numbers stand to the left of the first.
const FIRST: usize = 7;
const LAST: usize = WIDTH - 5;
const NOTE_WIDTH: usize = 44;

/// The chart of a counterexample to the finding `subject`, and the labels of its arrows.
///
/// Time runs downwards. An arrow is drawn where its message is sent, and says so if it arrives late.
pub(super) fn chart(trace: &Trace, subject: &str, fields: &[Field]) -> (String, Vec<String>) {
    let scenario = &trace.scenario;
    let codec = settings::codec(scenario.dialect, &scenario.codepoints).unwrap_or_default();
    let script = Script::new(trace, !fields.contains(&Field::Open));
    let (mut chart, mut labels) = (Chart::new(trace), Vec::new());
    for (number, step) in (1..).zip(&trace.steps) {
        match script.fold_of(number) {
            Some(fold) if *fold.start() < number => continue,
            Some(fold) => {
                chart.number = Some(number);
                chart.aside(&script.summary(fold));
            }
            None => {
                if trace.loop_start == Some(number) {
                    chart.aside("the rest repeats for ever");
                }
                chart.number = Some(number);
                let changes = step.changes.iter().map(|it| in_short(it, subject));
                let notes = Vec::from_iter(script.event(number).into_iter().chain(changes));
                if !notes.is_empty() {
                    chart.note(&step.node, &notes);
                }
                for sent in &step.sent {
                    let label = label(sent, &codec, fields);
                    chart.arrow(
                        &step.node,
                        sent,
                        &label,
                        number,
                        number == trace.steps.len(),
                    );
                    labels.push(label);
                }
            }
        }
        chart.put(0, "");
    }
    (chart.text, labels)
}

/// Names a choice in place of its description, which the mail has given, and which may speak of another node.
fn in_short(change: &str, subject: &str) -> String {
    let choice = change.strip_prefix("by ").and_then(|rest| {
        let (id, about) = rest.split_once(": ")?;
        Ambiguity::by_id(id)?
            .choices()
            .iter()
            .find(|it| it.about() == about)
    });
    match choice {
        Some(it) if it.ambiguity() == subject => format!("acts on the choice \"{}\"", it.name()),
        Some(it) => format!("acts on the choice \"{}\" of {}", it.name(), it.ambiguity()),
        None => change.to_owned(),
    }
}

fn kind(sent: &Sent) -> &str {
    sent.text.split(' ').next().unwrap_or_default()
}

fn is_handshake(sent: &Sent) -> bool {
    matches!(kind(sent), "Open" | "Keepalive")
}

/// What is told of each step. Only Opens and Keepalives are folded away: synchronisation is often the story.
struct Script<'a> {
    steps: &'a [Step],
    folds: Vec<RangeInclusive<usize>>,
}

impl<'a> Script<'a> {
    fn new(trace: &'a Trace, may_fold: bool) -> Self {
        let mut script = Self {
            steps: &trace.steps,
            folds: Vec::new(),
        };
        // The last step and those of a loop are the point of the trace, whatever they do.
        let point = trace.loop_start.unwrap_or(trace.steps.len());
        let folded = (1..point).filter(|number| {
            let step = &trace.steps[number - 1];
            let received = script.received(*number).map(|(_, sent)| sent);
            may_fold
                && step.setup
                && step.changes.is_empty()
                && step.sent.iter().chain(received).all(is_handshake)
        });
        let folded = Vec::from_iter(folded);
        let runs = folded
            .chunk_by(|one, next| one + 1 == *next)
            .filter(|run| run.len() > 1);
        script.folds = runs.map(|run| run[0]..=run[run.len() - 1]).collect();
        script
    }

    fn fold_of(&self, number: usize) -> Option<&RangeInclusive<usize>> {
        self.folds.iter().find(|fold| fold.contains(&number))
    }

    /// The message that a step receives, with the number of the step that sent it.
    fn received(&self, number: usize) -> Option<(usize, &'a Sent)> {
        (1..).zip(self.steps).find_map(|(at, step)| {
            Some((at, step.sent.iter().find(|it| it.arrives == Some(number))?))
        })
    }

    /// Who opens a session, and who takes some other step before it is up: the last session's timers still run there.
    fn summary(&self, fold: &RangeInclusive<usize>) -> String {
        let (steps, later) = self.steps[fold.start() - 1..].split_at(fold.clone().count());
        let nodes: IndexSet<_> = steps.iter().map(|step| &step.node).collect();
        let is_overtaken = |sent: &&Sent| {
            let wait = sent
                .arrives
                .map_or(usize::MAX, |at| at.saturating_sub(fold.end() + 1));
            later
                .iter()
                .take(wait)
                .any(|step| step.node == sent.to && !step.setup)
        };
        let (first, last, nodes) = (fold.start(), fold.end(), listed(nodes, "and"));
        let mut words = format!("steps {first} to {last}: Opens and Keepalives of {nodes}");
        for sent in steps
            .iter()
            .flat_map(|step| &step.sent)
            .filter(is_overtaken)
        {
            words += &format!(
                "; the session is not up yet at {}, which awaits the {}",
                sent.to,
                kind(sent)
            );
        }
        words
    }

    /// What happens to the node, unless the arrow just above has said it.
    fn event(&self, number: usize) -> Option<String> {
        let step = &self.steps[number - 1];
        let Some((at, sent)) = self.received(number) else {
            return Some(step.event.clone());
        };
        let (sender, kind) = (&self.steps[at - 1], kind(sent));
        if self.fold_of(at).is_some() {
            return Some(format!("receives the {kind} from {}", sender.node));
        }
        let together = Vec::from_iter(sender.sent.iter().filter(|it| it.to == step.node));
        let is_idle = step.changes.is_empty() && step.sent.is_empty();
        if at + 1 == number && together.len() == 1 && !is_idle {
            return None;
        }
        let alike = Vec::from_iter(together.iter().filter(|it| self::kind(it) == kind));
        let index = alike.iter().position(|it| it.arrives == sent.arrives);
        let which = match index.filter(|_| alike.len() > 1) {
            None => "",
            Some(0) => "first ",
            Some(index) if index + 1 == alike.len() => "last ",
            Some(_) => "next ",
        };
        Some(format!("receives the {which}{kind} of step {at}"))
    }
}

struct Chart<'a> {
    /// Each node that matters, with the column of its lifeline.
    lanes: Vec<(&'a str, usize)>,
    /// The step number for the next line.
    number: Option<usize>,
    text: String,
}

/// A node that does nothing still matters if it holds an end of a Path Segment, or if the conclusion is about it.
fn matters(trace: &Trace, node: &str) -> bool {
    let scenario = &trace.scenario;
    let mut lsps = scenario.lsps.iter().take(scenario.bounds.lsps.into());
    let mut steps = trace.steps.iter();
    steps.any(|step| step.node == node || step.sent.iter().any(|it| it.to == node))
        || lsps.any(|lsp| lsp.segment && (lsp.ingress == node || lsp.egress == node))
        || mentions(&trace.conclusion, node)
}

impl<'a> Chart<'a> {
    fn new(trace: &'a Trace) -> Self {
        let names = Vec::from_iter(trace.scenario.nodes.keys().filter(|it| matters(trace, it)));
        let gaps = names.len().max(2) - 1;
        let lanes = (names.iter().enumerate())
            .map(|(place, name)| (name.as_str(), FIRST + (LAST - FIRST) * place / gaps));
        let lanes: Vec<_> = lanes.collect();
        let mut text = String::new();
        for (name, column) in &lanes {
            let start = column
                .saturating_sub(name.len() / 2)
                .min(WIDTH.saturating_sub(name.len()));
            text = format!("{text:start$}{name}");
        }
        let mut chart = Self {
            lanes,
            number: None,
            text: text + "\n",
        };
        chart.put(0, "");
        chart
    }

    fn column(&self, node: &str) -> usize {
        let lane = self.lanes.iter().find(|(name, _)| *name == node);
        lane.map_or(FIRST, |(_, column)| *column)
    }

    /// Adds a line of lifelines, with `words` over them from a column on.
    fn put(&mut self, column: usize, words: &str) {
        let mut line = [' '; WIDTH];
        for (_, lane) in &self.lanes {
            line[*lane] = '|';
        }
        let number = self.number.take().map(|number| format!("{number:>2}"));
        for (start, words) in [(0, number.as_deref().unwrap_or("")), (column, words)] {
            for (cell, c) in line[start..].iter_mut().zip(words.chars()) {
                *cell = c;
            }
        }
        self.text += String::from_iter(line).trim_end();
        self.text.push('\n');
    }

    /// Words across all lifelines.
    fn aside(&mut self, words: &str) {
        let width = LAST - FIRST + 1;
        for line in wrap(words, width - 6) {
            self.put(FIRST, &format!("{:=^width$}", format!(" {line} ")));
        }
    }

    /// What a node does, in brackets across its lifeline. They may cover another's too, so they name it.
    fn note(&mut self, node: &str, notes: &[String]) {
        let notes = format!("{node}: {}", notes.join(";\n"));
        let lines = Vec::from_iter(notes.lines().flat_map(|note| wrap(note, NOTE_WIDTH)));
        let width = lines.iter().map(String::len).max().unwrap_or(0);
        let start = self.column(node).saturating_sub(width / 2 + 1);
        let start = start.clamp(FIRST - 3, WIDTH - width - 2);
        for line in lines {
            self.put(start, &format!("[{line:width$}]"));
        }
    }

    fn arrow(&mut self, from: &str, sent: &Sent, label: &str, number: usize, is_last: bool) {
        let (from, to) = (self.column(from), self.column(&sent.to));
        let (left, span) = (from.min(to) + 1, from.abs_diff(to) - 1);
        let arrives = sent.arrives.or(is_last.then_some(number + 1));
        let mut lines = wrap(label, span - 2);
        match arrives {
            Some(step) if step == number + 1 => {}
            Some(step) => lines.extend(wrap(&format!("(arrives in {step})"), span - 2)),
            None => lines.extend(wrap("(not received)", span - 2)),
        }
        for line in lines {
            let start = if from < to { 0 } else { span - 2 - line.len() };
            self.put(left + start, &format!(" {line} "));
        }
        let stroke = if arrives.is_some() { "-" } else { "." };
        let shaft = stroke.repeat(span - 1);
        let arrow = if from < to {
            format!("{shaft}>")
        } else {
            format!("<{shaft}")
        };
        self.put(left, &arrow);
    }
}
