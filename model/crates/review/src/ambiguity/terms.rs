//! The meanings of the words in a mail that are the project's, and not the documents'.

use pcep_checker::property::{PROPERTIES, Property};
use pcep_proto::spec::reading::Ambiguity;
use pcep_proto::spec::rule::Document;

use super::mail::definition;

/// The forms by which a term is noticed, the first of which heads its definition, and then its meaning.
type Term = (&'static [&'static str], &'static str);

#[rustfmt::skip]
const OF_PATH_SEGMENTS: &[Term] = &[
    (&["segment", "segments", "value", "the TLV"],
     "A Path Segment. Its label or SID is its value, and \"the TLV\" is the PATH-SEGMENT TLV."),
    (&["entry", "entries"],
     "What the egress keeps when a PCInitiate has asked it for a Path Segment. The draft has no word for it. It has a PLSP-ID and a name, like a PCE-initiated LSP, but no path is set up."),
    (&["bind", "binds", "binding a", "bound to", "rebinding"],
     "The egress binds a value to a path while it takes packets with that value to be that path's. It frees the value when it stops. The ingress uses a value while it puts it on packets."),
    (&["orphan"],
     "A PCE-initiated LSP that no PCE holds, and whose State Timeout is running (RFC 8281, section 6)."),
];

#[rustfmt::skip]
const OF_SETUP_TYPES: &[Term] = &[
    (&["the TLV", "missing TLV"], "The PATH-SETUP-TYPE TLV."),
];

#[rustfmt::skip]
const GENERAL: &[Term] = &[
    (&["claim or takeover", "claim", "claims", "takeover", "takes over"],
     "A PCInitiate that names an orphan by its PLSP-ID, to take control of it."),
    (&["the speakers", "The speakers"],
     "The PCE and the PCC that pcepcheck implements, and that every search runs."),
    (&["operator"], "The person or the application that gives a node its commands."),
    (&["quiet"],
     "Every session is up and synchronised, no message is on its way, nothing is being installed, and only the timers that keep sessions alive are running."),
    (&["literal"], "The choice that the text prescribes."),
    (&["plausible"], "A choice that the text allows, and does not prescribe."),
    (&["mistake"], "A choice that goes against the text, or against a document that it cites."),
    (&["recommended"], "The choice that the proposal asks for."),
    (&["Verdict"],
     "A choice holds if no order of events within the bounds of the search violates any property. That proves nothing beyond those bounds."),
];

/// The short names of the drafts. `SR` and `PST` are common words of the field too.
const DRAFTS: &[(Document, &[&str])] = &[
    (Document::Seg, &["SEG"]),
    (Document::Init, &["INIT"]),
    (Document::Pst, &["PST section", "PST draft"]),
    (Document::Sr, &["SR section", "SR draft", "SR has"]),
];

/// Defines each term, property, draft and other finding that `text`, a mail about `subject`, mentions.
pub(super) fn terms(text: &str, subject: Ambiguity) -> String {
    let text = &Vec::from_iter(text.split_whitespace()).join(" ");
    let is_named = |it: &&Property| {
        // `settles` is an ordinary verb too.
        let forms = [format!("violates {}", it.name), format!(", {}", it.name)];
        mentions(text, it.name) && it.name.contains('-')
            || forms.iter().any(|form| text.contains(form))
    };
    let properties = PROPERTIES.iter().filter(is_named);
    let properties = String::from_iter(
        properties.map(|it| definition(it.name, &format!("A property. {}", it.about))),
    );
    // A property's definition has terms of its own.
    let text =
        Vec::from_iter(text.split_whitespace().chain(properties.split_whitespace())).join(" ");
    let any = |forms: &[&str]| forms.iter().any(|form| mentions(&text, form));
    let own = match subject.document() {
        Document::Seg => OF_PATH_SEGMENTS,
        Document::Pst => OF_SETUP_TYPES,
        _ => &[],
    };
    let mut terms = String::new();
    for (forms, meaning) in own.iter().chain(GENERAL).filter(|(forms, _)| any(forms)) {
        terms += &definition(forms[0], meaning);
    }
    if let Some((kind, value)) = error_code(&text) {
        let meaning =
            format!("Error-Type {kind}, Error-value {value}. Other errors are written alike.");
        terms += &definition(&format!("{kind}/{value}"), &meaning);
    }
    for (document, _) in DRAFTS.iter().filter(|(_, forms)| any(forms)) {
        let rfc = document
            .published_as()
            .map(|rfc| format!(", which became {rfc}"));
        let meaning = format!("{}{}.", document.ietf_name(), rfc.unwrap_or_default());
        terms += &definition(&document.to_string(), &meaning);
    }
    for other in Ambiguity::all().filter(|it| *it != subject && mentions(&text, it.id())) {
        terms += &definition(
            other.id(),
            &format!("Another finding. {}", other.question()),
        );
    }
    terms + &properties
}

/// Whether `words` stand in `text`, and not as part of a longer word.
pub(super) fn mentions(text: &str, words: &str) -> bool {
    let is_inner = |c: char| c.is_alphanumeric() || c == '-';
    let mut places = text.match_indices(words);
    places.any(|(at, _)| {
        !text[..at].ends_with(is_inner) && !text[at + words.len()..].starts_with(is_inner)
    })
}

/// The first error that is written like `19/1`.
fn error_code(text: &str) -> Option<(u8, u8)> {
    text.split([' ', ',', '.']).find_map(|word| {
        let (kind, value) = word.split_once('/')?;
        kind.parse().ok().zip(value.parse().ok())
    })
}
