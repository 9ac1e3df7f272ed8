//! A trace as an ASCII sequence chart that fits a mail.

use pcep_checker::trace::{Scene, Sent, Step, Trace};

use super::text::{WIDTH, wrap};

/// The columns of the first and the last lifeline. Step numbers stand to the left of the first.
const FIRST: usize = 7;
const LAST: usize = WIDTH - 5;
const NOTE_WIDTH: usize = 44;

/// Time runs downwards. An arrow is drawn where its message is sent, and says so if it arrives late.
pub(super) fn chart(trace: &Trace) -> String {
    let mut chart = Chart::new(trace);
    for scene in trace.scenes() {
        match scene {
            Scene::Setup(numbers) => {
                chart.number = Some(*numbers.start());
                chart.banner("session set-up");
            }
            Scene::Step {
                number,
                step,
                event,
            } => {
                if trace.loop_start == Some(number) {
                    chart.banner("the rest repeats for ever");
                }
                chart.number = Some(number);
                let event = event.map(|event| receipt(trace, number, step).unwrap_or(event));
                for note in event.iter().chain(&step.changes) {
                    chart.note(&step.node, note);
                }
                for sent in &step.sent {
                    chart.arrow(&step.node, sent, number, number == trace.steps.len());
                }
            }
        }
        chart.put(0, "");
    }
    chart.text
}

/// Names a message by the step that sent it, since its arrow has told the rest.
fn receipt(trace: &Trace, number: usize, step: &Step) -> Option<String> {
    (1..).zip(&trace.steps).find_map(|(at, sender)| {
        let mut sent = sender.sent.iter();
        let sent = sent.find(|sent| sent.arrives == Some(number) && !sender.setup)?;
        let kind = sent.text.split(' ').next()?;
        let is_alike = |it: &&Sent| it.to == step.node && it.text.starts_with(kind);
        let alone = sender.sent.iter().filter(is_alike).count() == 1;
        alone.then(|| format!("receives the {kind} of step {at}"))
    })
}

struct Chart<'a> {
    /// Each node that takes part, with the column of its lifeline.
    lanes: Vec<(&'a str, usize)>,
    /// The step number for the next line.
    number: Option<usize>,
    text: String,
}

impl<'a> Chart<'a> {
    fn new(trace: &'a Trace) -> Self {
        let takes_part = |name: &&String| {
            let mut steps = trace.steps.iter();
            steps.any(|step| step.node == **name || step.sent.iter().any(|it| it.to == **name))
        };
        let names = Vec::from_iter(trace.scenario.nodes.keys().filter(takes_part));
        let gaps = names.len().max(2) - 1;
        let lanes = (names.iter().enumerate())
            .map(|(place, name)| (name.as_str(), FIRST + (LAST - FIRST) * place / gaps));
        let lanes: Vec<_> = lanes.collect();
        let mut text = String::new();
        for (name, column) in &lanes {
            let start = column.saturating_sub(name.len() / 2);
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

    fn banner(&mut self, words: &str) {
        let width = LAST - FIRST + 1;
        self.put(FIRST, &format!("{:=^width$}", format!(" {words} ")));
    }

    /// Words in brackets, across the node's lifeline.
    fn note(&mut self, node: &str, words: &str) {
        let lines = wrap(words, NOTE_WIDTH);
        let width = lines.iter().map(String::len).max().unwrap_or(0);
        let start = self.column(node).saturating_sub(width / 2 + 1);
        let start = start.clamp(FIRST - 3, WIDTH - width - 2);
        for line in lines {
            self.put(start, &format!("[{line:width$}]"));
        }
    }

    fn arrow(&mut self, from: &str, sent: &Sent, number: usize, is_last: bool) {
        let (from, to) = (self.column(from), self.column(&sent.to));
        let (left, span) = (from.min(to) + 1, from.abs_diff(to) - 1);
        let arrives = sent.arrives.or(is_last.then_some(number + 1));
        let label = match arrives {
            Some(step) if step == number + 1 => sent.text.clone(),
            Some(step) => format!("{} (arrives in {step})", sent.text),
            None => format!("{} (not delivered)", sent.text),
        };
        for line in wrap(&label, span - 2) {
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
