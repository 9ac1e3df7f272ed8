//! What the register says of one ambiguity, before any search.

use pcep_checker::scenario::Scenario;
use pcep_io::Error;
use pcep_proto::spec::reading::Ambiguity;

use super::register;

/// The prose about an [`Ambiguity`], and the scenarios that try its choices.
#[derive(Debug)]
pub struct Entry {
    pub id: &'static str,
    /// What the text says, and what comes of it. For a note, why no property tells readings apart.
    pub analysis: &'static str,
    /// What a published RFC did about it.
    pub published: Option<&'static str>,
    /// Wording for the document.
    pub proposal: &'static str,
    /// The nodes whose procedures ask for the choice.
    pub deciders: &'static [&'static str],
    /// The name and the text of each scenario file. A note has none.
    pub files: &'static [(&'static str, &'static str)],
}

impl Entry {
    /// Every entry, by document.
    pub fn all() -> impl Iterator<Item = &'static Entry> + Clone {
        register::ENTRIES.iter().copied().flatten()
    }

    pub fn by_id(id: &str) -> Result<&'static Entry, Error> {
        let found = Self::all().find(|entry| entry.id == id);
        found.ok_or_else(|| Error::unknown("ambiguity", id, Self::all().map(|entry| entry.id)))
    }

    /// The document, the section, the question and the choices.
    pub fn ambiguity(&self) -> Ambiguity {
        Ambiguity::by_id(self.id).expect("a test holds the register to the ambiguities")
    }

    /// The revision that the entry is about, such as `draft-ietf-pce-sr-path-segment-09`.
    pub fn revision(&self) -> &'static str {
        self.ambiguity().document().ietf_name()
    }

    /// Its scenarios. Their readings are the others that the entry needs.
    pub fn scenarios(&self) -> Result<Vec<Scenario>, Error> {
        let files = self.files.iter();
        files
            .map(|(name, text)| Scenario::parse(&format!("{name}.toml"), text))
            .collect()
    }
}
