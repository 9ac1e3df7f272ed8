//! The data behind a rule, and the details that a catalogue entry can give.

use super::{Document, DueError, Level, Only};

pub(super) struct Entry {
    pub id: &'static str,
    /// A hash of the ID, so that telling two rules apart seldom reads their IDs.
    pub digest: u32,
    pub document: Document,
    pub section: &'static str,
    pub level: Level,
    pub text: &'static str,
    pub rfc_section: Option<&'static str>,
    pub rfc_level: Level,
    pub error: Option<DueError>,
    pub closes: bool,
    pub dialect: Option<Only>,
    pub not_applicable: Option<&'static str>,
}

impl Entry {
    pub const fn new(
        id: &'static str,
        document: Document,
        section: &'static str,
        level: Level,
        text: &'static str,
    ) -> Self {
        // These RFCs have entries only for what their drafts lack.
        let dialect = match document {
            Document::Rfc8281 | Document::Rfc8408 | Document::Rfc8664 => Some(Only::Rfc),
            _ => None,
        };
        let (mut digest, mut at) = (0u32, 0);
        while at < id.len() {
            digest = digest
                .wrapping_mul(31)
                .wrapping_add(id.as_bytes()[at] as u32);
            at += 1;
        }
        Self {
            id,
            digest,
            document,
            section,
            level,
            text,
            rfc_section: None,
            rfc_level: level,
            error: None,
            closes: false,
            dialect,
            not_applicable: None,
        }
    }

    /// The draft's RFC has the same rule in this section.
    pub const fn rfc(mut self, section: &'static str) -> Self {
        self.rfc_section = Some(section);
        self
    }

    /// The draft's RFC uses another keyword.
    pub const fn rfc_level(mut self, level: Level) -> Self {
        self.rfc_level = level;
        self
    }

    pub const fn draft_only(mut self) -> Self {
        self.dialect = Some(Only::Draft);
        self
    }

    pub const fn error(self, error_type: u8, value: u8) -> Self {
        self.due(DueError::Assigned(error_type, value))
    }

    pub const fn due(mut self, error: DueError) -> Self {
        self.error = Some(error);
        self
    }

    pub const fn closes(mut self) -> Self {
        self.closes = true;
        self
    }

    /// It binds only the speakers of an extension that ours have no procedure for.
    pub const fn extension(self) -> Self {
        self.not_applicable(
            "the speakers do not take part in this extension, and only carry its objects and TLVs",
        )
    }

    pub const fn not_applicable(mut self, reason: &'static str) -> Self {
        self.not_applicable = Some(reason);
        self
    }
}
