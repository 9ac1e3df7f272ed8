//! The report as one JSON document, with every finding.

use std::fmt::Display;
use std::io::{self, BufWriter, Seek, Write};
use std::net::SocketAddr;

use serde::{Serialize, Serializer};
use tempfile::SpooledTempFile;

use super::{Format, Totals};
use crate::{Code, Finding, Role, SessionSummary, Sink};

/// How much of a list stays in memory before it moves to a temporary file.
const IN_MEMORY: usize = 1 << 20;

#[derive(Serialize)]
struct FindingRecord<'a> {
    rule: &'a str,
    #[serde(serialize_with = "shown")]
    document: &'a dyn Display,
    section: &'a str,
    #[serde(serialize_with = "shown")]
    severity: &'a dyn Display,
    frame: u64,
    sender: &'a str,
    expected_error: Option<Code>,
    text: &'a str,
    from: SocketAddr,
    to: SocketAddr,
    file: &'a str,
}

#[derive(Serialize)]
struct SessionRecord<'a> {
    pcc: SocketAddr,
    pce: SocketAddr,
    messages: u64,
    first_frame: u64,
    complete: bool,
    file: &'a str,
}

fn shown<S: Serializer>(value: &&dyn Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

/// The elements of an array, one a line, kept until the document can be written.
struct List {
    spool: BufWriter<SpooledTempFile>,
    is_empty: bool,
    failure: Option<io::Error>,
}

impl Default for List {
    fn default() -> Self {
        Self {
            spool: BufWriter::with_capacity(64 << 10, SpooledTempFile::new(IN_MEMORY)),
            is_empty: true,
            failure: None,
        }
    }
}

impl List {
    fn push(&mut self, record: &impl Serialize) {
        let separator = if std::mem::take(&mut self.is_empty) {
            "\n    "
        } else {
            ",\n    "
        };
        if self.failure.is_none() {
            let written = self.spool.write_all(separator.as_bytes());
            self.failure = written
                .and_then(|()| Ok(serde_json::to_writer(&mut self.spool, record)?))
                .err();
        }
    }

    /// Makes sure that nothing was lost, before any of the document is written.
    fn rewind(&mut self) -> io::Result<()> {
        let rewound = self.failure.take().map_or_else(|| self.spool.rewind(), Err);
        rewound.map_err(|error| io::Error::other(format!("a temporary file failed: {error}")))
    }

    fn write(&mut self, name: &str, out: &mut dyn Write) -> io::Result<()> {
        write!(out, ",\n  \"{name}\": [")?;
        io::copy(self.spool.get_mut(), out)?;
        out.write_all(if self.is_empty { b"]" } else { b"\n  ]" })
    }
}

/// The report of `--json`.
#[derive(Default)]
pub struct Json {
    file: String,
    sessions: List,
    findings: List,
}

impl Sink for Json {
    fn finding(&mut self, finding: Finding) {
        self.findings.push(&FindingRecord {
            rule: finding.rule.id(),
            document: &finding.document,
            section: finding.section,
            severity: &finding.severity,
            frame: finding.frame,
            sender: match finding.sender {
                Role::Pcc => "pcc",
                Role::Pce => "pce",
            },
            expected_error: finding.expected_error,
            text: &finding.text,
            from: finding.from,
            to: finding.to,
            file: &self.file,
        });
    }

    fn session(&mut self, session: SessionSummary) {
        self.sessions.push(&SessionRecord {
            pcc: session.pcc,
            pce: session.pce,
            messages: session.messages,
            first_frame: session.first_frame,
            complete: session.complete,
            file: &self.file,
        });
    }
}

impl Format for Json {
    fn start_file(&mut self, name: &str) {
        name.clone_into(&mut self.file);
    }

    fn write(&mut self, totals: &Totals, out: &mut dyn Write) -> io::Result<()> {
        self.sessions.rewind()?;
        self.findings.rewind()?;
        write!(out, "{{\n  \"messages\": {}", totals.messages)?;
        self.sessions.write("sessions", out)?;
        self.findings.write("findings", out)?;
        let warnings = serde_json::to_string(&totals.warnings)?;
        writeln!(
            out,
            ",\n  \"ignored\": {},\n  \"warnings\": {warnings}\n}}",
            totals.ignored
        )
    }
}
