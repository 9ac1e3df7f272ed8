//! The words on a chart's arrow, and the key to them.

use pcep_checker::trace::Sent;
use pcep_proto::wire::{Codec, EndPoints, Ero, Lsp, Pdu, SetupType, Srp};

use super::mail::definition;
use crate::source::Field;

/// Each word that may stand on an arrow, or its start if it has a value.
#[rustfmt::skip]
const KEY: &[(&str, &str)] = &[
    ("srp=", "the SRP-ID-number, left out if it is 0"),
    ("plsp=", "the PLSP-ID, left out if it is 0"),
    ("request=", "the Request-ID-number"),
    ("delete", "the R flag of the SRP object"),
    ("all", "PLSP-ID 0 in a deletion"),
    ("segment=", "the value in the PATH-SEGMENT TLV, where \"any\" is 0"),
    ("L=", "the L flag of that TLV"),
    ("pst=", "the PATH-SETUP-TYPE TLV"),
    ("pst=absent", "no such TLV, which stands for RSVP-TE"),
    ("ero=", "the hops of the ERO"),
    ("path=", "the hops of the ERO in a PCRep"),
    ("end-points=", "the destination in END-POINTS"),
    ("cc=", "the CC-ID of the CCI object"),
    ("fec=", "the name in the FEC object"),
    ("lsp-error=", "the LSP-ERROR-CODE TLV"),
    ("lsp-error=4", "unacceptable parameters"),
    ("sid=", "the session ID"),
    ("stateful", "the STATEFUL-PCE-CAPABILITY TLV, with its flags U and I if they are set"),
];

/// The message's summary, and then each of `fields` that the summary does not show.
pub(super) fn label(sent: &Sent, codec: &Codec, fields: &[Field]) -> String {
    let bytes = hex::decode(&sent.hex).unwrap_or_default();
    let Ok(pdu) = codec.decode_pdu(bytes) else {
        return sent.text.clone();
    };
    let items = items(&pdu);
    let words = items
        .iter()
        .flat_map(|item| fields.iter().filter_map(|field| item.word(*field)));
    words.fold(sent.text.clone(), |label, word| format!("{label} {word}"))
}

/// Explains the words that these labels use.
pub(super) fn key(labels: &[String]) -> String {
    let words = |is_open: bool| {
        let labels = labels
            .iter()
            .filter(move |it| it.starts_with("Open") == is_open);
        labels.flat_map(|label| label.split([' ', ';']))
    };
    let has = |wanted: &str| {
        let mut all = words(false).chain(words(true));
        all.any(|word| word == wanted || wanted.ends_with('=') && word.starts_with(wanted))
    };
    let used = KEY.iter().filter(|(word, _)| has(word));
    let mut key = String::from_iter(
        used.map(|(word, meaning)| definition(word.trim_end_matches('='), meaning)),
    );
    let flags = ["D", "S", "R", "C", "P"].into_iter();
    let flags = Vec::from_iter(flags.filter(|flag| words(false).any(|word| word == *flag)));
    if !flags.is_empty() {
        key += &definition(&flags.join(", "), "that flag of the LSP object is set");
    }
    if words(true).any(|word| word == "P") {
        key += &definition(
            "P in an Open",
            "the Path Segment capability, for the setup type before it",
        );
    }
    if words(false).any(|word| word.starts_with('"')) {
        key += &definition("\"...\"", "the SYMBOLIC-PATH-NAME TLV");
    }
    if words(false).any(|word| word.contains('@')) {
        key += &definition(
            "\"NAME@ADDRESS\"",
            "the egress's entry for the LSP of that name and ingress",
        );
    }
    if words(false).any(|word| word.ends_with("=absent") && word != "pst=absent") {
        key += &definition("absent", "the message has no such TLV or object");
    }
    key
}

/// What a message says of one LSP.
#[derive(Default)]
struct Item<'a> {
    lsp: Option<&'a Lsp>,
    setup_type: Option<SetupType>,
    /// A PCReq has no place for one.
    ero: Option<Option<&'a Ero>>,
    /// Only a creation says whether it has them.
    end_points: Option<Option<&'a EndPoints>>,
    is_deletion: bool,
    /// Its Path Segment is in a CCI object, and the summary has it.
    is_instruction: bool,
}

fn items(pdu: &Pdu) -> Vec<Item<'_>> {
    let stateful = |srp: Option<&Srp>, lsp, ero| Item {
        lsp: Some(lsp),
        setup_type: srp.and_then(|srp| srp.setup_type),
        ero: Some(ero),
        is_deletion: srp.is_some_and(|srp| srp.remove),
        ..Item::default()
    };
    match pdu {
        Pdu::Report(reports) => {
            let reports = reports.iter().filter(|it| !it.is_end_of_sync());
            Vec::from_iter(reports.map(|it| Item {
                is_instruction: it.instruction.is_some(),
                ..stateful(it.srp.as_ref(), &it.lsp, it.ero.as_ref())
            }))
        }
        Pdu::Update(updates) => Vec::from_iter(
            updates
                .iter()
                .map(|it| stateful(Some(&it.srp), &it.lsp, Some(&it.ero))),
        ),
        Pdu::Initiate(requests) => Vec::from_iter(requests.iter().map(|it| Item {
            end_points: (!it.srp.remove).then_some(it.end_points.as_ref()),
            is_instruction: it.instruction.is_some(),
            ..stateful(Some(&it.srp), &it.lsp, it.ero.as_ref())
        })),
        Pdu::Request(requests) => Vec::from_iter(requests.iter().map(|it| Item {
            lsp: it.lsp.as_ref(),
            setup_type: it.rp.setup_type,
            ..Item::default()
        })),
        _ => Vec::new(),
    }
}

impl Item<'_> {
    fn word(&self, field: Field) -> Option<String> {
        let or_absent = |name: &str, value: Option<String>| {
            format!("{name}={}", value.as_deref().unwrap_or("absent"))
        };
        let segment = self.lsp.and_then(|lsp| lsp.segment);
        let is_plain = !self.is_deletion && !self.is_instruction;
        match field {
            Field::Delegate => self.lsp.filter(|it| !it.delegate).map(|_| "D=0".into()),
            Field::EndPoints => (self.end_points)
                .map(|it| or_absent("end-points", it.map(|it| it.destination().to_string()))),
            Field::Name => self
                .lsp
                .filter(|it| it.name.is_none())
                .map(|_| or_absent("name", None)),
            Field::Open => None,
            Field::PFlag => self
                .lsp
                .filter(|it| is_plain && !it.pce_allocation)
                .map(|_| "P=0".into()),
            Field::Path => {
                (self.ero.filter(|_| is_plain)).map(|it| or_absent("ero", it.map(Ero::to_string)))
            }
            Field::Scope => segment.map(|it| format!("L={}", u8::from(it.local))),
            Field::Segment => (is_plain && segment.is_none()).then(|| or_absent("segment", None)),
            Field::SetupType => Some(or_absent("pst", self.setup_type.map(|it| it.to_string()))),
        }
    }
}
