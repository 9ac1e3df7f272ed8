//! Which document a text is, by its own front page.

use std::fmt;

/// A front page ends at its abstract, or else after this many lines with words.
const FRONT_LINES: usize = 60;

/// Such as `draft-ietf-pce-sr-path-segment` with `09`, or `rfc8664` with no revision.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub document: String,
    pub revision: Option<String>,
}

impl Name {
    /// Splits a name such as `draft-ietf-pce-sr-path-segment-09`. Whatever follows the revision is dropped.
    pub fn new(name: &str) -> Self {
        let parts = Vec::from_iter(name.split('-'));
        let is_revision = |part: &&str| {
            *part == "latest" || part.len() == 2 && part.bytes().all(|it| it.is_ascii_digit())
        };
        let at = parts.iter().rposition(is_revision);
        Self {
            document: parts[..at.unwrap_or(parts.len())].join("-"),
            revision: at.map(|at| parts[at].to_owned()),
        }
    }

    /// The name on the front page. The body is no guide, since it cites other documents.
    pub(super) fn on_front_page<'a>(lines: impl Iterator<Item = &'a str>) -> Option<Self> {
        let front = lines.take(FRONT_LINES).take_while(|it| *it != "Abstract");
        let relations = ["Replaces", "Obsoletes", "Updates"];
        let front = front.filter(|line| !relations.iter().any(|it| line.starts_with(it)));
        let front = Vec::from_iter(front);
        let rfc = front.iter().find_map(|line| {
            let (_, rest) = line.split_once("Request for Comments:")?;
            let number: u16 = rest.split_whitespace().next()?.parse().ok()?;
            Some(Self::new(&format!("rfc{number}")))
        });
        // A mirror may put the name above the front page, without its revision.
        let drafts = front.iter().flat_map(|line| Self::drafts_in(line));
        rfc.or_else(|| drafts.min_by_key(|name| name.revision.is_none()))
    }

    pub(super) fn drafts_in(text: &str) -> impl Iterator<Item = Self> {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
        let names = words.filter(|word| word.starts_with("draft-") && word.len() <= 200);
        names.map(Self::new)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.revision, self.document.strip_prefix("rfc")) {
            (Some(revision), _) => write!(f, "{}-{revision}", self.document),
            (None, Some(number)) => write!(f, "RFC {number}"),
            (None, None) => f.write_str(&self.document),
        }
    }
}
