//! The objects and TLVs that a message needs.

use super::Faults;
use crate::spec::rule::{self, Rule};
use crate::wire::GrammarCause::{MalformedMessage, ProcessFlagClear, ProcessFlagSet};
use crate::wire::{Body, Codec, MessageType, Object, SetupType, Tlv, each_fault};

/// The TLVs of an object.
#[inline]
pub fn tlvs(body: &Body) -> &[Tlv] {
    match body {
        Body::Open(object) => &object.tlvs,
        Body::Rp(object) => &object.tlvs,
        Body::NoPath(object) => &object.tlvs,
        Body::Lspa(object) => &object.tlvs,
        Body::Notification(object) => &object.tlvs,
        Body::Error(object) => &object.tlvs,
        Body::Close(object) => &object.tlvs,
        Body::Lsp(object) => &object.tlvs,
        Body::Srp(object) => &object.tlvs,
        Body::LabelCci(object) => &object.tlvs,
        Body::SrCci(object) => &object.tlvs,
        Body::PathFec(object) => &object.tlvs,
        Body::ObjectiveFunction(object) => &object.tlvs,
        Body::Ipv4Association(object) => &object.tlvs,
        Body::Ipv6Association(object) => &object.tlvs,
        Body::PathAttrib(object) => &object.tlvs,
        _ => &[],
    }
}

/// Whether a name has only printable ASCII.
pub fn is_printable(name: &[u8]) -> bool {
    name.iter().all(|byte| matches!(byte, b' '..=b'~'))
}

/// Judges the objects of one request, reply or report, or all those of any other message.
#[inline]
pub fn grammar(kind: MessageType, record: &[Object], codec: &Codec) -> Faults {
    let mut faults = Faults::default();
    each_fault(kind, record, &codec.code_points, |cause| {
        let refusal = Rule::of_grammar(cause, kind);
        let broken = match (cause, kind) {
            (ProcessFlagClear { name: "END-POINTS" }, _) => rule::END_POINTS_P_FLAG,
            (ProcessFlagClear { .. } | ProcessFlagSet, _) => rule::RP_P_FLAG,
            (MalformedMessage, MessageType::ERROR) => rule::ERROR_HAS_OBJECT,
            (MalformedMessage, MessageType::CLOSE) => rule::CLOSE_HAS_OBJECT,
            (MalformedMessage, _) => rule::OBJECT_ORDER,
            _ => refusal,
        };
        let text = match (cause, kind) {
            (MalformedMessage, MessageType::KEEPALIVE) => {
                "a Keepalive has objects; only the common header was due".to_owned()
            }
            (MalformedMessage, _) => format!("a {kind} lacks the object of its type"),
            _ => format!("in a {kind}, {cause}"),
        };
        faults.add(broken, refusal, text);
    });
    faults
}

/// What the report of an LSP has, of the parts that only some reports need.
#[derive(Clone, Copy, Debug)]
pub struct ReportContents {
    /// The LSP's setup type, if that is known.
    pub setup: Option<SetupType>,
    /// LSP-IDENTIFIERS.
    pub has_identifiers: bool,
    /// The C flag.
    pub create: bool,
    /// SPEAKER-ENTITY-ID.
    pub has_speaker_id: bool,
}

impl ReportContents {
    /// RFC 8231 §7.3.1 and INIT §5.3.2.
    #[inline]
    pub fn faults(self) -> Faults {
        let mut faults = Faults::default();
        if self.setup == Some(SetupType::RSVP_TE) && !self.has_identifiers {
            let rule = rule::LSP_IDENTIFIERS_MISSING;
            faults.add(rule, rule, "an RSVP-TE LSP has no LSP-IDENTIFIERS");
        }
        if self.has_speaker_id && !self.create {
            let rule = rule::SPEAKER_ID_NOT_INITIATED;
            faults.add(rule, rule, "an LSP has SPEAKER-ENTITY-ID but C=0");
        }
        faults
    }
}
