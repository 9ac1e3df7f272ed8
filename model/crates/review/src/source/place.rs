//! The files of `sources/`: the fingerprints of each document, and where in it each finding lies.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use pcep_io::{Error, Source};
use pcep_proto::spec::reading::Ambiguity;
use pcep_proto::spec::rule::Document;
use serde::Deserialize;

use super::{Comparison, Draft, Evidence, Fingerprints, Name, Position};

static PLACES: LazyLock<BTreeMap<String, Place>> = LazyLock::new(|| {
    let file = Source::new(
        "sources/places.toml",
        include_str!("../../sources/places.toml"),
    );
    (file.toml()).unwrap_or_else(|error| panic!("a finding's place is not valid: {error}"))
});

static RECORDS: LazyLock<[Record; 5]> = LazyLock::new(|| {
    [
        Record {
            later: Some("Revisions up to -15 exist, and were not read."),
            ..Record::new(Document::Seg, include_str!("../../sources/seg.txt"))
        },
        Record::new(Document::Init, include_str!("../../sources/init.txt")),
        Record::new(Document::Pst, include_str!("../../sources/pst.txt")),
        Record {
            caveat: Some(
                "The fingerprints of this draft come from a damaged scan, so a clean copy shows the same sentences as changed or gone.",
            ),
            ..Record::new(Document::Sr, include_str!("../../sources/sr.txt"))
        },
        Record::new(Document::Rfc8664, include_str!("../../sources/rfc8664.txt")),
    ]
});

/// What one finding is about, in its document and in the messages.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Place {
    /// The sentences at issue.
    pub sentences: Vec<Position>,
    /// The sections that should say something and do not.
    pub silent: Vec<String>,
    /// What a chart shows of each message, beyond its summary.
    pub fields: Vec<Field>,
}

/// A part of a message that its summary leaves out, or shows only if it is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Field {
    /// The D flag.
    Delegate,
    EndPoints,
    Name,
    /// The Open messages, which are otherwise folded away, or sent before the chart starts.
    Open,
    /// The P flag of the LSP object.
    PFlag,
    Path,
    /// The L flag of the PATH-SEGMENT TLV.
    Scope,
    Segment,
    SetupType,
}

impl Place {
    pub fn all() -> impl Iterator<Item = (&'static str, &'static Self)> {
        PLACES.iter().map(|(id, place)| (id.as_str(), place))
    }

    pub fn of(ambiguity: Ambiguity) -> Option<&'static Self> {
        PLACES.get(ambiguity.id())
    }
}

/// What is kept of the revision of a document that the findings are about.
#[derive(Debug)]
pub struct Record {
    pub document: Document,
    pub fingerprints: Fingerprints,
    /// What is known of later revisions.
    pub later: Option<&'static str>,
    /// Why a comparison with these fingerprints may mislead.
    pub caveat: Option<&'static str>,
}

impl Record {
    fn new(document: Document, text: &str) -> Self {
        let fingerprints = Fingerprints::parse(&Source::new(document.ietf_name(), text));
        Self {
            document,
            fingerprints: fingerprints.unwrap_or_else(|error| panic!("{error}")),
            later: None,
            caveat: None,
        }
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        RECORDS.iter()
    }

    pub fn of(document: Document) -> Option<&'static Self> {
        Self::all().find(|record| record.document == document)
    }

    pub fn name(&self) -> Name {
        Name::new(self.document.ietf_name())
    }

    /// Whether that is some revision of this document, or the RFC that it became.
    pub(super) fn covers(&self, name: &Name) -> bool {
        let mut forms = [self.document]
            .into_iter()
            .chain(self.document.published_as());
        forms.any(|it| Name::new(it.ietf_name()).document == name.document)
    }
}

impl Draft {
    /// What this copy has of the text that one finding is about. A copy of another document is refused.
    pub fn evidence(&self, ambiguity: Ambiguity) -> Result<Evidence, Error> {
        let id = ambiguity.id();
        let (record, place) = (Record::of(ambiguity.document()).zip(Place::of(ambiguity)))
            .ok_or_else(|| Error::new(format!("the sentences of {id} are not recorded")))?;
        if !record.covers(&self.name) {
            let (file, name, wanted) = (&self.file, &self.name, record.name());
            let error = Error::new(format!("{file} is {name}, and {id} is about {wanted}"));
            return Err(error.help("give a copy of that document, in any revision"));
        }
        Ok(Comparison::new(&record.fingerprints, self).evidence(place))
    }
}
