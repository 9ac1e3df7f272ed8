//! A trace as a Mermaid sequence diagram.

use pcep_io::text::escape;

use super::{Scene, Trace};

impl Trace {
    /// A message that never arrives has a dotted arrow with a cross.
    pub fn mermaid(&self) -> String {
        // A node's own name could be a keyword, such as `end`.
        let nodes = &self.scenario.nodes;
        let id = |name: &str| format!("n{}", nodes.get_index_of(name).unwrap_or(0));
        let note_all = |text: &str| format!("Note over n0,n{}: {}", nodes.len() - 1, words(text));

        let mut lines = Vec::new();
        for name in nodes.keys() {
            lines.push(format!("participant {} as {}", id(name), words(name)));
        }
        lines.extend([note_all(&self.title()), note_all(&self.start)]);
        for scene in self.scenes() {
            let Scene::Step {
                number,
                step,
                event,
            } = scene
            else {
                lines.push(note_all("session set-up"));
                continue;
            };
            if self.loop_start == Some(number) {
                lines.push("loop for ever".to_owned());
            }
            let node = id(&step.node);
            let told = event.iter().chain(&step.changes).map(|line| words(line));
            let told = told.collect::<Vec<_>>().join("<br/>");
            if !told.is_empty() {
                lines.push(format!("Note over {node}: {number}. {told}"));
            }
            for sent in &step.sent {
                let arrow = if sent.arrives.is_some() { "->>" } else { "--x" };
                let (to, text) = (id(&sent.to), words(&sent.text));
                lines.push(format!("{node}{arrow}{to}: {number}. {text}"));
            }
        }
        lines.extend(self.loop_start.map(|_| "end".to_owned()));
        lines.push(note_all(&self.conclusion));
        format!("sequenceDiagram\n    {}\n", lines.join("\n    "))
    }
}

/// Writes as an entity every character that Mermaid or HTML could take for markup.
fn words(text: &str) -> String {
    let mut safe = String::new();
    for c in escape(text).chars() {
        if c.is_alphanumeric() || " .,:@=-_/()[]'\"§".contains(c) {
            safe.push(c);
        } else {
            safe += &format!("#{};", u32::from(c));
        }
    }
    safe
}
