//! The register, held against a copy of some revision: as text, and as JSON on which scripts rely.

use pcep_io::Error;
use pcep_io::output::{BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::fill;
use pcep_proto::spec::reading::Ambiguity;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Comparison, Draft, Evidence, Fate, Name, Passage, Place, Record};

/// The most lines of new sentences that the text lists.
const MOST_LINES_LISTED: usize = 40;

#[derive(Debug)]
pub struct Review {
    pub copy: Name,
    /// An RFC can have findings of its own, and those of its draft.
    parts: Vec<Part>,
}

/// The findings about one recorded revision.
#[derive(Debug)]
struct Part {
    record: &'static Record,
    /// How many of its sentences the copy has, of how many.
    kept: (usize, usize),
    findings: Vec<(&'static str, Evidence)>,
}

impl Review {
    /// A document that no finding is about is refused.
    pub fn new(copy: &Draft) -> Result<Self, Error> {
        let records = Record::all().filter(|record| record.covers(&copy.name));
        let parts = Vec::from_iter(records.map(|record| Part::new(record, copy)));
        if parts.is_empty() {
            let (file, name) = (&copy.file, &copy.name);
            let known = Vec::from_iter(Record::all().map(|it| it.name().to_string())).join(", ");
            let error = Error::new(format!("{file} is {name}, and no finding is about that"));
            return Err(error.help(format!(
                "the findings are about {known}; give any revision of one, or the RFC that it became"
            )));
        }
        Ok(Self {
            copy: copy.name.clone(),
            parts,
        })
    }

    /// For [`print`](pcep_io::output::print).
    pub fn styled_text(&self) -> String {
        Vec::from_iter(self.parts.iter().map(|part| part.text(&self.copy))).join("\n")
    }
}

impl Part {
    fn new(record: &'static Record, copy: &Draft) -> Self {
        let comparison = Comparison::new(&record.fingerprints, copy);
        let ours = Ambiguity::all().filter(|it| it.document() == record.document);
        let findings = ours.filter_map(|it| Some((it.id(), comparison.evidence(Place::of(it)?))));
        Self {
            record,
            kept: comparison.kept(),
            findings: findings.collect(),
        }
    }

    fn text(&self, copy: &Name) -> String {
        let (recorded, (kept, all)) = (self.record.name(), self.kept);
        let mut text = format!("{STRONG}{copy}{STRONG:#}\n");
        let caveat = self.record.caveat.unwrap_or_default();
        text += &fill(
            &format!(
                "The findings are about {recorded}. This copy has {kept} of its {all} sentences word for word. {caveat}"
            ),
            "",
        );
        text.push('\n');
        let width = self.findings.iter().map(|(id, _)| id.len()).max();
        for (id, evidence) in &self.findings {
            text += &finding_text(id, width.unwrap_or(0), evidence);
        }
        let counts = [Fate::Unchanged, Fate::Changed, Fate::Gone].map(|fate| {
            let findings = self.findings.iter().filter(|(_, it)| it.fate() == fate);
            format!("{} {fate}", findings.count())
        });
        text + &format!("\n{}.\n", counts.join(", ")) + &self.added_text()
    }

    fn added_text(&self) -> String {
        let mut lines = Vec::from_iter(self.findings.iter().flat_map(|(_, it)| &it.added));
        lines.sort_unstable();
        lines.dedup();
        let listed = lines.iter().take(MOST_LINES_LISTED);
        let listed = Vec::from_iter(listed.map(ToString::to_string)).join(", ");
        let lines = match lines.len() {
            0 => return String::new(),
            1 => format!("line {listed}"),
            2..=MOST_LINES_LISTED => format!("lines {listed}"),
            count => format!("lines {listed} and {} more", count - MOST_LINES_LISTED),
        };
        let words =
            format!("The same sections have new text, which could settle a finding: {lines}.");
        fill(&words, "")
    }
}

/// One line for a finding whose text is unchanged. Any other gets a line for each passage that differs.
fn finding_text(id: &str, width: usize, evidence: &Evidence) -> String {
    let fate = evidence.fate();
    let style = match fate {
        Fate::Unchanged => GOOD,
        Fate::Changed => UNSURE,
        Fate::Gone => BAD,
    };
    let shown = evidence.foremost().or(evidence.passages.first());
    let whereabouts = shown.map(Passage::whereabouts).unwrap_or_default();
    let mut text =
        format!("{style}{fate:9}{style:#}  {id:width$}  {FAINT}{whereabouts}{FAINT:#}\n");
    for passage in evidence.passages.iter().filter(|_| fate == Fate::Changed) {
        let was_in = &passage.was_in;
        let words = match (passage.fate, passage.line.zip(passage.quote.as_ref())) {
            (Fate::Unchanged, _) => continue,
            (_, None) if passage.silent => format!("Section {was_in}, which was silent, is gone."),
            (_, None) => format!("Text of section {was_in} is gone."),
            _ if passage.silent => format!("Section {was_in} was silent, and has been edited."),
            (_, Some((line, quote))) => format!("Line {line} reads: {quote}"),
        };
        text += &fill(&words, &" ".repeat(13));
    }
    text
}

impl Serialize for Review {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let findings = self.parts.iter().flat_map(|part| {
            part.findings.iter().map(|(id, evidence)| {
                let head = json!({"id": id, "about": part.record.document.ietf_name()});
                evidence.json_after(head)
            })
        });
        let caveats = self.parts.iter().filter_map(|part| part.record.caveat);
        json!({
            "document": self.copy.document,
            "revision": self.copy.revision,
            "caveats": Vec::from_iter(caveats),
            "findings": Vec::from_iter(findings),
        })
        .serialize(serializer)
    }
}

impl Serialize for Evidence {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let head = json!({"document": self.copy.document, "revision": self.copy.revision});
        self.json_after(head).serialize(serializer)
    }
}

impl Evidence {
    fn json_after(&self, mut object: Value) -> Value {
        let foremost = self.foremost();
        let passages = self.passages.iter().map(|it| {
            json!({
                "text": it.fate.to_string(),
                "silent": it.silent,
                "was_in": it.was_in,
                "section": it.section,
                "line": it.line,
                "quote": it.quote,
            })
        });
        object["text"] = json!(self.fate().to_string());
        object["line"] = json!(foremost.and_then(|it| it.line));
        object["quote"] = json!(foremost.and_then(|it| it.quote.as_ref()));
        object["passages"] = passages.collect();
        object["added"] = json!(self.added);
        object
    }
}
