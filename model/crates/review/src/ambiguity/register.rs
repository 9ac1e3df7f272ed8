//! What the register says of each ambiguity before any search: one file in `findings/` for each.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use pcep_checker::scenario::Scenario;
use pcep_io::{Error, Layers, Source};
use pcep_proto::spec::reading::Ambiguity;
use serde::Deserialize;

use super::SecondPce;

macro_rules! embed {
    ($($id:literal)*) => {
        &[$(($id, include_str!(concat!("../../findings/", $id, ".toml")))),*]
    };
}

/// Each ID with its file, in the order in which findings are shown.
const FILES: &[(&str, &str)] = embed! {
    // SEG, where the egress allocates
    "rollback-without-previous" "delete-during-allocation" "crossing-report" "modify-frees-early"
    "rollback-refused" "egress-state-timeout" "egress-refusal-unreported" "egress-name-clash"
    "delete-all-segments" "segment-and-msd" "pcreq-hides-segment" "p-flag-without-pcecc"
    "p-flag-to-ingress" "egress-role" "update-without-tlv" "revoked-with-segment"
    "ingress-modify-refused" "request-hides-value" "other-ingress-errors" "reconcile-segments"
    "global-segment" "egress-msd" "srv6-capability-flags" "first-request-message"
    "refusal-looks-like-withdrawal" "shared-egress" "request-without-tlv"
    "egress-without-capability" "withdrawal-by-update" "entry-identity" "tlv-required"
    "segment-in-ero" "p-flag-shared" "egress-mechanism" "egress-cannot-withdraw"
    "reroute-same-segment" "segment-errors-missing" "entry-after-handover"
    "overlapping-changes"
    // SEG, where a central controller allocates
    "pcecc-order" "pcecc-withdrawal" "pcecc-restart" "label-position" "segment-error-value"
    "two-central-controllers"
    "fec-without-path"
    // INIT
    "orphan-takeover" "name-on-delete" "delete-all-scope" "delete-all-reply" "takeover-race"
    "revocation-error" "name-of-orphan" "delete-error-order" "reconcile-orphan" "orphan-unannounced"
    "limit-drops-deletions" "initiate-without-update" "reverted-orphan"
    // PST, SR and RFC 8664
    "migration-refused" "setup-type-inference" "mismatch-closes" "unsupported-type-on-update"
    "setup-type-without-path" "ignored-setup-type" "msd-zero" "msd-enforcement"
    "unknown-sr-ero-error" "nai-type-ignored" "report-unsupported-type" "sr-draft-slips"
};

static ENTRIES: LazyLock<Vec<RegisterEntry>> = LazyLock::new(|| {
    let entries = FILES
        .iter()
        .map(|(id, text)| RegisterEntry::parse(id, text));
    let entries: Result<_, _> = entries.collect();
    entries.unwrap_or_else(|error| panic!("a built-in finding is not valid: {error}"))
});

/// The prose about an [`Ambiguity`], and the scenarios that try its choices.
///
/// The question and the choices stand in `pcep-proto`, whose users see them too.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct RegisterEntry {
    #[serde(skip)]
    pub id: String,
    /// What the text says, and what comes of it.
    pub analysis: String,
    /// The two statements that cannot both be kept, if there are such. That makes a defect whatever a search shows.
    pub contradiction: Option<String>,
    /// The point arises only under the project's replacement for SEG §5, and is no fault of the draft.
    #[serde(default)]
    pub of_replacement: bool,
    /// What a published RFC did about it.
    pub published: Option<String>,
    /// Wording for the document.
    pub proposal: String,
    /// The parts of that wording which the entry's own searches do not cover.
    pub unsearched: Option<String>,
    /// The nodes whose procedures ask for the choice.
    #[serde(default)]
    pub deciders: Vec<String>,
    /// For each other ambiguity whose choice the scenarios set, the reason.
    #[serde(default)]
    pub pins: BTreeMap<String, String>,
    /// An entry that rests on reading alone has none.
    #[serde(default)]
    pub scenarios: Vec<Scenario>,
    /// What those show with the second PCE, if it has been tried.
    pub second_pce: Option<SecondPce>,
}

impl RegisterEntry {
    fn parse(id: &str, text: &str) -> Result<Self, Error> {
        let file = Layers::new(vec![Source::new(format!("findings/{id}.toml"), text)]);
        let mut entry: Self = file.read(&[])?;
        entry.id = id.to_owned();
        for (index, scenario) in entry.scenarios.iter().enumerate() {
            (scenario.validate())
                .map_err(|bad| file.locate(bad.under(index).under("scenarios")))?;
        }
        // Each text is one paragraph, however the file breaks its lines.
        let texts = [&mut entry.analysis, &mut entry.proposal].into_iter();
        let texts = texts
            .chain(&mut entry.published)
            .chain(&mut entry.contradiction);
        for text in texts
            .chain(&mut entry.unsearched)
            .chain(entry.pins.values_mut())
        {
            *text = Vec::from_iter(text.split_whitespace()).join(" ");
        }
        Ok(entry)
    }

    /// Every entry, by document.
    pub fn all() -> impl Iterator<Item = &'static Self> + Clone {
        ENTRIES.iter()
    }

    pub fn by_id(id: &str) -> Result<&'static Self, Error> {
        let found = Self::all().find(|entry| entry.id == id);
        found.ok_or_else(|| Error::unknown("finding", id, FILES.iter().map(|(id, _)| *id)))
    }

    /// The document, the section, the question and the choices.
    pub fn ambiguity(&self) -> Ambiguity {
        Ambiguity::by_id(&self.id).expect("a test holds the register to the ambiguities")
    }

    /// The revision that the entry is about, such as `draft-ietf-pce-sr-path-segment-09`.
    pub fn revision(&self) -> &'static str {
        self.ambiguity().document().ietf_name()
    }
}
