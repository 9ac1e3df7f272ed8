//! Doubtful places in the documents, and the choice that a speaker makes at each.
//!
//! `pcepcheck` calls each [`Ambiguity`] a *finding*.
//!
//! ```
//! use pcep_proto::spec::reading::{Ambiguity, Readings};
//!
//! let ambiguity = Ambiguity::by_id("modify-frees-early").unwrap();
//! let mut readings = Readings::recommended();
//! readings.set(ambiguity.choice("literal").unwrap());
//! assert_eq!(readings.get(ambiguity).unwrap().name(), "in-place");
//! ```

use std::collections::BTreeMap;
use std::fmt;

use super::rule::Document;

/// Declares the ambiguities of one document. Each choice is `CONSTANT "name" standing "about";`,
/// and a procedure asks for it by that constant.
macro_rules! ambiguities {
    ($($id:literal $document:ident $section:literal $question:literal {
        $($constant:ident $name:literal $standing:ident $about:literal;)*
    })*) => {
        use super::{Choice, ChoiceEntry, Document, Entry, Standing};

        $($(
            #[allow(dead_code, reason = "a procedure asks for all but one choice of an ambiguity")]
            pub(crate) const $constant: Choice = Choice(&ChoiceEntry {
                ambiguity: $id,
                name: $name,
                standing: Standing::$standing,
                about: $about,
            });
        )*)*

        pub(super) const ALL: &[Entry] = &[$(Entry {
            id: $id,
            document: Document::$document,
            section: $section,
            question: $question,
            choices: &[$($constant),*],
        }),*];
    };
}

mod init;
mod seg;
mod sr;

/// The choices by name, for the procedures.
pub(crate) mod choice {
    pub(crate) use super::{init::*, seg::*, sr::*};
}

const REGISTER: &[&[Entry]] = &[seg::ALL, init::ALL, sr::ALL];

#[derive(Debug, PartialEq, Eq, Hash)]
struct Entry {
    id: &'static str,
    document: Document,
    section: &'static str,
    question: &'static str,
    choices: &'static [Choice],
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct ChoiceEntry {
    ambiguity: &'static str,
    name: &'static str,
    standing: Standing,
    about: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Standing {
    /// The text prescribes it. Where the text is silent or says two things, no choice is literal.
    Literal,
    Recommended,
    /// Both literal and recommended.
    Both,
    /// Neither, but the text allows it.
    Plausible,
    /// An implementer could arrive at it, but it goes against the text or a document that the text cites.
    Mistake,
}

/// A place where a document is silent, unclear or in conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Ambiguity(&'static Entry);

impl Ambiguity {
    /// Every ambiguity, by document.
    pub fn all() -> impl Iterator<Item = Ambiguity> + Clone {
        REGISTER.iter().copied().flatten().map(Ambiguity)
    }

    /// The ambiguity with exactly this ID.
    pub fn by_id(id: &str) -> Option<Ambiguity> {
        Self::all().find(|ambiguity| ambiguity.id() == id)
    }

    /// The stable ID, such as `crossing-report`.
    pub fn id(self) -> &'static str {
        self.0.id
    }

    /// The document that leaves the question open.
    pub fn document(self) -> Document {
        self.0.document
    }

    /// The section or sections of that document.
    pub fn section(self) -> &'static str {
        self.0.section
    }

    /// What an implementer has to decide.
    pub fn question(self) -> &'static str {
        self.0.question
    }

    /// The answers that a speaker can give. A note has none.
    pub fn choices(self) -> &'static [Choice] {
        self.0.choices
    }

    /// The choice with this name, or the one that `literal` or `recommended` stands for.
    ///
    /// Where no choice is literal, `literal` stands for the recommended one.
    pub fn choice(self, name: &str) -> Option<Choice> {
        let find = |is: &dyn Fn(Choice) -> bool| self.choices().iter().copied().find(|it| is(*it));
        match name {
            "literal" => find(&Choice::is_literal).or_else(|| find(&Choice::is_recommended)),
            "recommended" => find(&Choice::is_recommended),
            _ => find(&|choice| choice.name() == name),
        }
    }
}

/// One answer to an [`Ambiguity`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Choice(&'static ChoiceEntry);

impl Choice {
    /// The ID of the ambiguity that it answers.
    pub fn ambiguity(self) -> &'static str {
        self.0.ambiguity
    }

    /// The stable name, unique within the ambiguity.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// What a speaker with this choice does.
    pub fn about(self) -> &'static str {
        self.0.about
    }

    /// Whether it is what the document's words prescribe.
    pub fn is_literal(self) -> bool {
        matches!(self.0.standing, Standing::Literal | Standing::Both)
    }

    /// Whether it is the default.
    pub fn is_recommended(self) -> bool {
        matches!(self.0.standing, Standing::Recommended | Standing::Both)
    }

    /// Whether it goes against the document, or against one that the document cites.
    pub fn is_mistake(self) -> bool {
        self.0.standing == Standing::Mistake
    }

    /// `literal`, `recommended`, both of those, `plausible` or `mistake`.
    pub fn label(self) -> &'static str {
        match self.0.standing {
            Standing::Literal => "literal",
            Standing::Recommended => "recommended",
            Standing::Both => "literal, recommended",
            Standing::Plausible => "plausible",
            Standing::Mistake => "mistake",
        }
    }
}

impl fmt::Debug for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.0.ambiguity, self.0.name)
    }
}

/// One speaker's choice for every ambiguity.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Readings {
    /// Only the choices that are not the recommended one, so that equal readings compare equal.
    departures: BTreeMap<&'static str, Choice>,
}

impl Readings {
    /// The recommended choice everywhere, which is the default.
    pub fn recommended() -> Self {
        Self::default()
    }

    /// The literal choice wherever there is one, and elsewhere the recommended one.
    pub fn literal() -> Self {
        let mut readings = Self::default();
        for choice in Ambiguity::all().filter_map(|ambiguity| ambiguity.choice("literal")) {
            readings.set(choice);
        }
        readings
    }

    /// Makes this choice, in place of any other for its ambiguity.
    pub fn set(&mut self, choice: Choice) {
        if choice.is_recommended() {
            self.departures.remove(choice.0.ambiguity);
        } else {
            self.departures.insert(choice.0.ambiguity, choice);
        }
    }

    /// The choice in force, or `None` for a note.
    pub fn get(&self, ambiguity: Ambiguity) -> Option<Choice> {
        let departure = self.departures.get(ambiguity.id()).copied();
        departure.or_else(|| ambiguity.choice("recommended"))
    }

    /// Whether this choice is the one in force.
    pub fn chose(&self, choice: Choice) -> bool {
        match self.departures.get(choice.0.ambiguity) {
            Some(departure) => departure.name() == choice.name(),
            None => choice.is_recommended(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_switch_has_one_recommended_choice_and_at_most_one_literal() {
        let mut ids = BTreeSet::new();
        for ambiguity in Ambiguity::all() {
            assert!(
                ids.insert(ambiguity.id()),
                "{} is used twice",
                ambiguity.id()
            );
            let choices = ambiguity.choices();
            let expected = usize::from(!choices.is_empty());
            let count =
                |is: fn(Choice) -> bool| choices.iter().filter(|choice| is(**choice)).count();
            assert!(count(Choice::is_literal) <= expected, "{}", ambiguity.id());
            assert_eq!(
                count(Choice::is_recommended),
                expected,
                "{}",
                ambiguity.id()
            );
            assert_ne!(choices.len(), 1, "{}", ambiguity.id());
        }
    }

    #[test]
    fn going_back_to_the_recommended_choices_gives_the_default() {
        let mut readings = Readings::literal();
        assert_ne!(readings, Readings::default());
        for choice in Ambiguity::all().filter_map(|ambiguity| ambiguity.choice("recommended")) {
            readings.set(choice);
            assert!(readings.chose(choice));
        }
        assert_eq!(readings, Readings::default());
    }
}
