//! What an audit reports.

use std::fmt;
use std::net::SocketAddr;

use pcep_proto::spec::rule::{Document, Level, Rule};

/// An Error-Type and an Error-value.
pub type Code = (u8, u8);

/// How bad a finding is, the worst first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// A broken MUST, or a PCErr that was due and not sent.
    Error,
    /// A broken SHOULD, or a departure from what the text describes.
    Warning,
    /// Legal but unusual, or it cannot be told.
    Note,
}

impl From<Level> for Severity {
    fn from(level: Level) -> Self {
        match level {
            Level::Must | Level::MustNot => Self::Error,
            Level::Should | Level::ShouldNot | Level::Describes => Self::Warning,
            Level::May => Self::Note,
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        })
    }
}

/// A speaker's part in a session.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    /// The router.
    Pcc,
    /// The controller.
    Pce,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pcc => "PCC",
            Self::Pce => "PCE",
        })
    }
}

/// One speaker's departure from one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    /// The rule.
    pub rule: Rule,
    /// The document that states it in the dialect of the audit.
    pub document: Document,
    /// Its section there.
    pub section: &'static str,
    /// How bad it is.
    pub severity: Severity,
    /// The frame that completes the message at fault. For a missing answer, that of its cause.
    pub frame: u64,
    /// Who is at fault.
    pub sender: Role,
    /// That speaker's address.
    pub from: SocketAddr,
    /// Its peer's address.
    pub to: SocketAddr,
    /// The PCErr that was due.
    pub expected_error: Option<Code>,
    /// What was seen, and what was due.
    pub text: String,
}

/// A session that has been audited to its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SessionSummary {
    /// The PCC's address.
    pub pcc: SocketAddr,
    /// The PCE's address.
    pub pce: SocketAddr,
    /// The messages of both.
    pub messages: u64,
    /// The frame of its first message.
    pub first_frame: u64,
    /// Whether the capture has both directions from the Opens on, with no gap.
    pub complete: bool,
}

/// Takes the results as they arise, so that an audit need not hold them.
pub trait Sink: Send {
    /// Takes a finding. They come roughly in the order of their frames.
    fn finding(&mut self, finding: Finding);
    /// Takes a session, after its findings.
    fn session(&mut self, session: SessionSummary);
}

/// A finding about an end of a connection, whose role may not be known yet.
pub(crate) struct UnattributedFinding {
    pub rule: Rule,
    pub severity: Severity,
    pub frame: u64,
    pub end: usize,
    /// The rule whose PCErr was due.
    pub refusal: Option<Rule>,
    pub text: String,
}

impl UnattributedFinding {
    pub fn severity(&mut self, severity: Severity) -> &mut Self {
        self.severity = severity;
        self
    }

    pub fn note(&mut self) -> &mut Self {
        self.severity(Severity::Note)
    }

    pub fn by(&mut self, end: usize) -> &mut Self {
        self.end = end;
        self
    }

    pub fn at(&mut self, frame: u64) -> &mut Self {
        self.frame = frame;
        self
    }

    pub fn expects(&mut self, refusal: Rule) -> &mut Self {
        self.refusal = Some(refusal);
        self
    }
}

/// A symbolic name in quotes, safe to print.
pub(crate) struct Quoted<'a>(pub &'a [u8]);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = &self.0[..self.0.len().min(80)];
        let more = if shown.len() < self.0.len() {
            "..."
        } else {
            ""
        };
        write!(f, "\"{}{more}\"", shown.escape_ascii())
    }
}
