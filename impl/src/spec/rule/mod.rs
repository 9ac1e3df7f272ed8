//! The rule catalogue: one [`Rule`] for each requirement, paraphrased, with its place and its PCErr.
//!
//! A requirement that a draft shares with its RFC is one rule, filed under the draft. One that
//! binds the sender and one that tells the receiver how to answer are two.
//!
//! ```
//! use pcep_proto::spec::rule::{self, Document, DueError};
//!
//! let rule = rule::DELETE_UNKNOWN_LSP;
//! assert_eq!(rule.id(), "INIT-5.4-3");
//! assert_eq!(rule.published(), Some((Document::Rfc8281, "5.4")));
//! assert_eq!(rule.error(), Some(DueError::Assigned(19, 3)));
//! ```

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

mod entry;
mod terms;

use entry::Entry;
pub use terms::{Document, DueError, Level, Only};

/// Declares the rules of one document, each as `NAME "section" number Level [details] "text";`.
///
/// The details are calls of [`Entry`]'s methods. Section and number make the ID, so a rule keeps
/// its number for ever and a new rule takes the next free one.
macro_rules! rules {
    ($document:ident $prefix:literal; $(
        $name:ident $section:literal $number:literal $level:ident
        [$($detail:ident $arguments:tt),*] $text:literal;
    )*) => {
        use super::{Document, Entry, Level, Rule};

        $(
            #[doc = concat!($text, " (", $prefix, " §", $section, ")")]
            pub const $name: Rule = Rule {
                entry: &Entry::new(
                    concat!($prefix, "-", $section, "-", $number),
                    Document::$document,
                    $section,
                    Level::$level,
                    $text,
                )$(.$detail $arguments)*,
            };
        )*

        pub(super) const ALL: &[Rule] = &[$($name),*];
    };
}

mod init;
mod multipath;
mod pst;
mod replacement;
mod rfc5440;
mod rfc5541;
mod rfc7470;
mod rfc8231;
mod rfc8281;
mod rfc8408;
mod rfc8664;
mod rfc8697;
mod rfc9050;
mod rfc9357;
mod rfc9603;
mod rfc9604;
mod rfc9752;
mod rfc9753;
mod rfc9862;
mod rfc9863;
mod rfc9933;
mod seg;
mod sr;

pub use self::{
    init::*, multipath::*, pst::*, replacement::*, rfc5440::*, rfc5541::*, rfc7470::*, rfc8231::*,
    rfc8281::*, rfc8408::*, rfc8664::*, rfc8697::*, rfc9050::*, rfc9357::*, rfc9603::*, rfc9604::*,
    rfc9752::*, rfc9753::*, rfc9862::*, rfc9863::*, rfc9933::*, seg::*, sr::*,
};

const CATALOGUE: &[&[Rule]] = &[
    init::ALL,
    pst::ALL,
    sr::ALL,
    seg::ALL,
    rfc5440::ALL,
    rfc8231::ALL,
    rfc8281::ALL,
    rfc8408::ALL,
    rfc8664::ALL,
    rfc9050::ALL,
    rfc9603::ALL,
    rfc9604::ALL,
    rfc5541::ALL,
    rfc7470::ALL,
    rfc8697::ALL,
    rfc9357::ALL,
    rfc9752::ALL,
    rfc9753::ALL,
    rfc9862::ALL,
    rfc9863::ALL,
    rfc9933::ALL,
    multipath::ALL,
    replacement::ALL,
];

/// One requirement of one document. Rules compare, hash and print by their ID.
#[derive(Clone, Copy)]
pub struct Rule {
    entry: &'static Entry,
}

impl Rule {
    /// Every rule: the four drafts first, then the RFCs, the extensions of SR Policy and the replacement for SEG §5, each by section.
    pub fn all() -> impl Iterator<Item = Rule> + Clone {
        CATALOGUE.iter().copied().flatten().copied()
    }

    /// The rule with exactly this ID.
    pub fn by_id(id: &str) -> Option<Rule> {
        Self::all().find(|rule| rule.id() == id)
    }

    /// The stable ID, such as `INIT-5.4-2` or `RFC8231-5.7.2.1-1`.
    pub const fn id(self) -> &'static str {
        self.entry.id
    }

    /// The document that states the rule.
    pub const fn document(self) -> Document {
        self.entry.document
    }

    /// The section of that document, such as `5.4`, or `A` for an appendix.
    pub const fn section(self) -> &'static str {
        self.entry.section
    }

    /// For a draft's rule that its RFC kept, that RFC and the section there.
    pub fn published(self) -> Option<(Document, &'static str)> {
        self.document().published_as().zip(self.entry.rfc_section)
    }

    /// How strongly [`document`](Self::document) words the rule.
    pub const fn level(self) -> Level {
        self.entry.level
    }

    /// How strongly the published RFC words the rule. Nearly always the same as [`level`](Self::level).
    pub const fn published_level(self) -> Level {
        self.entry.rfc_level
    }

    /// The requirement, paraphrased in one sentence.
    pub const fn text(self) -> &'static str {
        self.entry.text
    }

    /// The PCErr that the rule has a speaker send.
    pub const fn error(self) -> Option<DueError> {
        self.entry.error
    }

    /// Whether the speaker that applies the rule ends the session, after the PCErr if there is one.
    pub const fn closes(self) -> bool {
        self.entry.closes
    }

    /// The dialect that the rule is confined to, or `None` if it holds in both.
    pub const fn dialect(self) -> Option<Only> {
        self.entry.dialect
    }

    /// Why the rule has nothing to bind in this crate's speakers, if that is so.
    pub const fn not_applicable(self) -> Option<&'static str> {
        self.entry.not_applicable
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.entry.digest == other.entry.digest && self.id() == other.id()
    }
}

impl Eq for Rule {}

impl PartialOrd for Rule {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Rule {
    fn cmp(&self, other: &Self) -> Ordering {
        self.id().cmp(other.id())
    }
}

impl Hash for Rule {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id().hash(state);
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.id())
    }
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn ids_are_unique_and_agree_with_document_and_section() {
        let mut seen = BTreeSet::new();
        for rule in Rule::all() {
            assert!(seen.insert(rule.id()), "{rule} is used twice");
            let document = rule.document().to_string().replace(' ', "");
            let number = rule
                .id()
                .strip_prefix(&format!("{document}-{}-", rule.section()));
            assert!(number.is_some_and(|n| n.parse::<u8>().is_ok()), "{rule}");
            assert_eq!(Rule::by_id(rule.id()).map(Rule::text), Some(rule.text()));
        }
        assert_eq!(Rule::by_id("INIT-5.4"), None);
    }

    #[test]
    fn a_published_drafts_rule_names_its_place_in_the_rfc_or_is_draft_only() {
        for rule in Rule::all().filter(|rule| rule.document().published_as().is_some()) {
            let draft_only = rule.dialect() == Some(Only::Draft);
            assert_eq!(rule.published().is_none(), draft_only, "{rule}");
        }
    }
}
