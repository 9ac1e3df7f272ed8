//! A machine as text, JSON, Mermaid and Graphviz. None of its words come from a user.

use indexmap::IndexSet;
use pcep_io::output::{BAD, GOOD, STRONG};
use pcep_io::text::{counted, fill};
use serde_json::{Value, json};

use super::{Change, Machine, Transition};

/// The width at which a label of a diagram wraps.
const LABEL_WIDTH: usize = 48;

impl Transition {
    /// Such as `SEG §5.1.1, §5.1.2`.
    pub fn sections(&self) -> String {
        let places = self.rules.iter().map(|it| (it.document(), it.section()));
        let mut places = Vec::from_iter(places.collect::<IndexSet<_>>());
        places.sort();
        let documents = places.chunk_by(|one, next| one.0 == next.0).map(|places| {
            let sections = Vec::from_iter(places.iter().map(|place| place.1));
            format!("{} §{}", places[0].0, sections.join(", §"))
        });
        Vec::from_iter(documents).join(", ")
    }

    /// `input / outputs [sections]`.
    pub fn label(&self) -> String {
        let mut label = self.arrow.input.clone();
        if !self.arrow.outputs.is_empty() {
            label += &format!(" / {}", self.arrow.outputs.join(", "));
        }
        if !self.rules.is_empty() {
            label += &format!(" [{}]", self.sections());
        }
        label
    }

    /// The label in the lines of a diagram.
    fn lines(&self) -> Vec<String> {
        let mark = match self.change {
            Some(Change::Added) => "ADDED ",
            Some(Change::Removed) => "REMOVED ",
            None => "",
        };
        let label = format!("{mark}{}", self.label());
        let parts = label.replace(" / ", "\n/ ").replace(" [", "\n[");
        let options = textwrap::Options::new(LABEL_WIDTH)
            .word_separator(textwrap::WordSeparator::AsciiSpace)
            .word_splitter(textwrap::WordSplitter::NoHyphenation);
        let lines = textwrap::wrap(&parts, options);
        lines.into_iter().map(String::from).collect()
    }
}

impl Machine {
    /// What a reader must know to take the arrows rightly: that some are missing, or what a reading did.
    pub fn caveat(&self) -> Option<String> {
        if let Some(stop) = self.stopped {
            return Some(format!("INCOMPLETE: {stop}, so arrows may be missing."));
        }
        let readings = self.scenarios[0].readings_in_words()?;
        let count = |change| self.with_change(change).count() as u64;
        Some(match [Change::Added, Change::Removed].map(count) {
            [0, 0] => format!("With the {readings}, these scenarios give the same arrows."),
            [added, removed] => {
                let added = counted(added, "arrow is", "arrows are");
                format!("With the {readings}, {added} added and {removed} removed.")
            }
        })
    }

    fn with_change(&self, change: Change) -> impl Iterator<Item = &Transition> {
        (self.transitions.iter()).filter(move |it| it.change == Some(change))
    }

    /// Each state, with the arrows that leave it.
    pub fn styled_text(&self) -> String {
        let mut text = fill(self.procedure.about, &format!("{}: ", self.procedure.name));
        text.extend(self.caveat().map(|caveat| fill(&caveat, "")));
        let width = self.states.iter().map(|it| it.len()).max().unwrap_or(0);
        for (place, state) in self.states.iter().enumerate() {
            let initial = if place == 0 { " (initial)" } else { "" };
            text += &format!("\n{STRONG}{state}{STRONG:#}{initial}\n");
            for transition in self.transitions.iter().filter(|it| it.arrow.from == *state) {
                let (mark, style) = match transition.change {
                    Some(Change::Added) => ('+', GOOD),
                    Some(Change::Removed) => ('-', BAD),
                    None => (' ', Default::default()),
                };
                let lead = format!("{mark} -> {:width$}  ", transition.arrow.to);
                let lines = fill(&transition.label(), &lead);
                text += &format!("{style}{}{style:#}\n", lines.trim_end());
            }
        }
        text += "\n";
        for scenario in &self.scenarios {
            let (bounds, about) = (scenario.bounds, &scenario.about);
            text += &fill(&format!("Searched with {bounds}: {about}"), "");
        }
        text
    }

    /// `states` and `transitions` are the machine under the readings, so what they removed stands apart.
    pub fn json(&self) -> Value {
        let entry = |it: &Transition| {
            let rules = Vec::from_iter(it.rules.iter().map(|rule| rule.id()));
            let (arrow, added) = (&it.arrow, it.change == Some(Change::Added));
            json!({"from": arrow.from, "input": arrow.input, "outputs": arrow.outputs,
                "to": arrow.to, "rules": rules, "added": added})
        };
        let kept = (self.transitions.iter()).filter(|it| it.change != Some(Change::Removed));
        let mut states = self.states.clone();
        states.retain(|state| {
            let touches = |it: &Transition| [it.arrow.from, it.arrow.to].contains(state);
            *state == self.states[0] || kept.clone().any(touches)
        });
        let readings = self.scenarios[0].departures();
        let scenarios = (self.scenarios.iter())
            .map(|it| json!({"name": it.name, "about": it.about, "bounds": it.bounds}));
        json!({
            "name": self.procedure.name,
            "about": self.procedure.about,
            "complete": self.is_complete(),
            "stopped": self.stopped.map(|stop| stop.to_string()),
            "scenarios": Vec::from_iter(scenarios),
            "readings": Vec::from_iter(readings.iter().map(ToString::to_string)),
            "states": states,
            "transitions": Vec::from_iter(kept.map(entry)),
            "removed": Vec::from_iter(self.with_change(Change::Removed).map(entry)),
        })
    }

    pub fn mermaid(&self) -> String {
        self.mermaid_with(|_, edge| {
            Vec::from_iter(edge.iter().map(|it| it.lines().join("<br>"))).join("<br><br>")
        })
    }

    /// `label` gives the words for each of the [`edges`](Self::edges), which are numbered from 1.
    pub fn mermaid_with(&self, label: impl Fn(usize, &[Transition]) -> String) -> String {
        let id = |state| format!("s{}", self.states.get_index_of(state).unwrap_or(0));
        // A colon would end the text.
        let words = |text: &str| text.replace(':', "#58;");
        let mut lines = vec!["stateDiagram-v2".to_owned()];
        lines.extend((self.states.iter()).map(|it| format!("state \"{it}\" as {}", id(*it))));
        lines.push("[*] --> s0".to_owned());
        lines.extend((self.caveat()).map(|it| format!("note left of s0: {}", words(&it))));
        for (number, edge) in (1..).zip(self.edges()) {
            let (from, to) = (id(edge[0].arrow.from), id(edge[0].arrow.to));
            let label = words(&label(number, edge));
            lines.push(format!("{from} --> {to}: {label}"));
        }
        lines.join("\n    ") + "\n"
    }

    pub fn dot(&self) -> String {
        let (name, about) = (self.procedure.name, self.procedure.about);
        let caveat = self.caveat().unwrap_or_default();
        let mut lines = vec![
            format!("digraph \"{name}\" {{"),
            format!("graph [label=\"{about}\\n{caveat}\", labelloc=t, fontname=Helvetica]"),
            "node [shape=box, style=\"rounded,filled\", fillcolor=gray92, fontname=Helvetica]"
                .into(),
            "edge [fontname=Helvetica, fontsize=10]".into(),
            format!("\"{}\" [penwidth=3]", self.states[0]),
        ];
        for edge in self.edges() {
            for (change, style) in [
                (None, ""),
                (Some(Change::Added), ", color=green4, fontcolor=green4"),
                (
                    Some(Change::Removed),
                    ", color=red3, fontcolor=red3, style=dashed",
                ),
            ] {
                let alike = edge.iter().filter(|it| it.change == change);
                let labels =
                    Vec::from_iter(alike.map(|it| format!(" {}\\l", it.lines().join("\\l    "))));
                let (from, to, label) = (edge[0].arrow.from, edge[0].arrow.to, labels.concat());
                if !labels.is_empty() {
                    lines.push(format!("\"{from}\" -> \"{to}\" [label=\"{label}\"{style}]"));
                }
            }
        }
        lines.join("\n    ") + "\n}\n"
    }
}
