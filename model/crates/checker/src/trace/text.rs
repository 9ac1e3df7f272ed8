//! A trace as a story.

use anstyle::Style;
use pcep_io::output::{BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::{escape, fill};
use textwrap::core::display_width;

use super::{Scene, Step, Trace};

/// Where citations start, unless the line is longer.
const CITATION_COLUMN: usize = 72;

/// How much is shown of a trace that only explains something. The way to a safety cap is long.
const MOST_EXPLAINING_SCENES: usize = 40;

impl Trace {
    /// The story, without colour.
    pub fn text(&self) -> String {
        anstream::adapter::strip_str(&self.styled_text()).to_string()
    }

    /// The story, for [`print`](pcep_io::output::print).
    pub fn styled_text(&self) -> String {
        let steps = self.steps.iter();
        let names = steps.flat_map(|it| it.sent.iter().map(|it| &it.to).chain([&it.node]));
        let name_width = names.map(|name| display_width(name)).max().unwrap_or(0);
        let number_width = self.steps.len().to_string().len().max(2);

        let style = match self.explains {
            Some(_) => UNSURE,
            None if self.violates => BAD,
            None => GOOD,
        };
        let mut text = format!("{style}{}{style:#}\n\n", escape(&self.title()));
        text += &paragraph(&self.start, number_width + 2, FAINT);
        for (shown, scene) in self.scenes().into_iter().enumerate() {
            match scene {
                Scene::Step { number, .. }
                    if self.explains.is_some() && shown >= MOST_EXPLAINING_SCENES =>
                {
                    let rest = format!(
                        "and so on, to step {}. The JSON has every step.",
                        self.steps.len()
                    );
                    text += &format!("{number:>number_width$}  {FAINT}{rest}{FAINT:#}\n");
                    break;
                }
                Scene::Setup(numbers) => {
                    let (first, last) = numbers.into_inner();
                    let extent = if first < last {
                        format!(", to step {last}")
                    } else {
                        String::new()
                    };
                    text += &format!(
                        "{first:>number_width$}  {FAINT}session set-up{extent}{FAINT:#}\n"
                    );
                }
                Scene::Step {
                    number,
                    step,
                    event,
                } => {
                    if self.loop_start == Some(number) {
                        text += &paragraph("The rest repeats for ever:", number_width + 2, STRONG);
                    }
                    let head = format!("{number:>number_width$}  {:name_width$}  ", step.node);
                    text += &lines(&head, step, event, name_width);
                }
            }
        }
        text + "\n" + &paragraph(&self.conclusion, 0, STRONG)
    }
}

fn paragraph(text: &str, indent: usize, style: Style) -> String {
    let text = fill(text, &" ".repeat(indent));
    format!("{style}{}{style:#}\n", text.trim_end())
}

/// The event, the changes and the messages of a step, one under another behind `head`.
fn lines(head: &str, step: &Step, event: Option<String>, name_width: usize) -> String {
    let sent = step.sent.iter();
    let sent = sent.map(|sent| format!("-> {:name_width$}  {}", sent.to, sent.text));
    let changes = step.changes.iter().cloned();
    let indent = " ".repeat(display_width(head));
    let leads = std::iter::once(head).chain(std::iter::repeat(indent.as_str()));
    let lines = event.into_iter().chain(changes).chain(sent).zip(leads);
    let text: String = lines.map(|(line, lead)| fill(&line, lead)).collect();

    match text.split_once('\n').zip(step.citation()) {
        Some(((first, rest), citation)) => {
            let gap = CITATION_COLUMN.saturating_sub(display_width(first)).max(2);
            format!("{first}{:gap$}{FAINT}{citation}{FAINT:#}\n{rest}", "")
        }
        None => text,
    }
}
