//! What a message holds that its receiver could truly complain of.

use pcep_proto::judge;
use pcep_proto::wire::object::{Association, Metric};
use pcep_proto::wire::route::{Hop, RecordedHop};
use pcep_proto::wire::{Body, Message, MessageType, TlvValue};

use super::item::Item;

bitflags::bitflags! {
    /// The grounds for a PCErr or a Close that one message gives, or all those of a speaker.
    #[derive(Clone, Copy, Default)]
    pub(crate) struct Grounds: u64 {
        /// The audit has a finding about it, so no complaint is held against its receiver.
        const FLAWED = 1;
        /// An object, TLV or subobject that the audit does not know, and the receiver may.
        const UNKNOWN_PART = 1 << 1;
        /// An object besides those that every such message has.
        const OPTIONAL_OBJECT = 1 << 2;
        /// An unknown or vendor object with P set, in a stateful message.
        const P_WITHOUT_MEANING = 1 << 3;
        const END_POINTS_WITHOUT_P = 1 << 4;
        const NO_END_POINTS = 1 << 5;
        const NO_LSP = 1 << 6;
        const NO_ERO = 1 << 7;
        const NO_SRP = 1 << 8;
        const NO_IDENTIFIERS = 1 << 9;
        const NO_NAME = 1 << 10;
        const SR_HOP = 1 << 11;
        const SRV6_HOP = 1 << 12;
        const NAI = 1 << 13;
        const SID_DEPTH = 1 << 14;
        const SR_POLICY = 1 << 15;
        const OTHER_ASSOCIATION = 1 << 16;
        const BINDING = 1 << 17;
        const COLOR = 1 << 18;
        const SEGMENT = 1 << 19;
        /// An instruction, or the P flag of an LSP object.
        const PCECC = 1 << 20;
        const SVEC = 1 << 21;
        const REQUEST = 1 << 22;
        const REPLY = 1 << 23;
        /// A reply whose request the PCC may have given up.
        const LATE_REPLY = 1 << 24;
        const REPORT = 1 << 25;
        /// The report of a PCE-initiated LSP with D clear.
        const REVOCATION = 1 << 26;
        /// A PCUpd or PCInitiate.
        const COMMAND = 1 << 27;
        /// A PCErr or Close.
        const COMPLAINT = 1 << 28;
        /// A message that many speakers do not know, such as a PCNtf.
        const RARE_MESSAGE = 1 << 29;
        const SECOND_OPEN = 1 << 30;
        /// A PCErr that proposes other terms for the session.
        const PROPOSAL = 1 << 31;
        const NO_SR_POLICY = 1 << 32;
        const BINDING_REMOVAL = 1 << 33;

        const ASSOCIATION = Self::SR_POLICY.bits() | Self::OTHER_ASSOCIATION.bits();
    }
}

impl Grounds {
    pub fn of(message: &Message, items: &[Item]) -> Self {
        let mut grounds = match message.kind {
            MessageType::OPEN | MessageType::KEEPALIVE => Self::empty(),
            MessageType::REQUEST => Self::REQUEST,
            MessageType::REPLY => Self::REPLY,
            MessageType::REPORT => Self::REPORT,
            MessageType::UPDATE | MessageType::INITIATE => Self::COMMAND,
            MessageType::ERROR | MessageType::CLOSE => Self::COMPLAINT,
            _ => Self::RARE_MESSAGE,
        };
        let is_stateful = grounds.intersects(Self::REPORT | Self::COMMAND);
        for object in &message.objects {
            grounds |= Self::of_body(&object.body);
            grounds |= match object.body {
                Body::Raw { .. } | Body::Vendor(_) if object.process && is_stateful => {
                    Self::P_WITHOUT_MEANING
                }
                Body::Ipv4EndPoints(_) | Body::Ipv6EndPoints(_) if !object.process => {
                    Self::END_POINTS_WITHOUT_P
                }
                _ => Self::empty(),
            };
            for tlv in judge::tlvs(&object.body) {
                grounds |= match &tlv.value {
                    TlvValue::Raw { .. } | TlvValue::Vendor(_) => Self::UNKNOWN_PART,
                    TlvValue::Binding(it) if it.remove => Self::BINDING | Self::BINDING_REMOVAL,
                    TlvValue::Binding(_) => Self::BINDING,
                    TlvValue::Color(_) => Self::COLOR,
                    TlvValue::PathSegment(_) => Self::SEGMENT,
                    _ => continue,
                };
            }
        }
        (items.iter()).fold(grounds, |grounds, item| {
            grounds | Self::of_item(item, message.kind)
        })
    }

    fn of_body(body: &Body) -> Self {
        let hop = |kind, has_nai| if has_nai { kind | Self::NAI } else { kind };
        let optional = match body {
            Body::Ero(ero) => {
                let each = ero.subobjects.iter().map(|subobject| match &subobject.hop {
                    Hop::Sr(it) | Hop::DraftSr(it) => hop(Self::SR_HOP, it.nai_type != 0),
                    Hop::SrAlgorithm(it) => hop(Self::SR_HOP, it.hop.nai_type != 0),
                    Hop::Srv6(it) => hop(Self::SRV6_HOP, it.nai_type != 0),
                    Hop::Raw { .. } => Self::UNKNOWN_PART,
                    // RFC 5440 has no other error for a kind of hop that is not known.
                    _ => Self::OPTIONAL_OBJECT,
                });
                return each.collect();
            }
            Body::Rro(rro) => Self::from_iter(rro.subobjects.iter().map(|it| match it {
                RecordedHop::Sr(it) => hop(Self::SR_HOP, it.nai_type != 0),
                RecordedHop::Srv6(it) => hop(Self::SRV6_HOP, it.nai_type != 0),
                RecordedHop::DraftSr(_) | RecordedHop::SrAlgorithm(_) => Self::SR_HOP | Self::NAI,
                RecordedHop::Raw { .. } => Self::UNKNOWN_PART,
                _ => Self::empty(),
            })),
            Body::Lsp(lsp) if lsp.pce_allocation => return Self::PCECC,
            Body::Error(error) if (error.error_type, error.error_value) == (1, 4) => {
                return Self::PROPOSAL;
            }
            Body::Open(_) | Body::Lsp(_) | Body::Srp(_) | Body::Rp(_) => return Self::empty(),
            Body::Error(_) | Body::Close(_) => return Self::empty(),
            Body::Metric(metric) if metric.metric_type == Metric::SID_DEPTH => Self::SID_DEPTH,
            Body::Iro(_) => Self::SR_HOP | Self::SRV6_HOP | Self::NAI,
            Body::Svec(_) => Self::SVEC,
            Body::Raw { .. } | Body::Vendor(_) => Self::UNKNOWN_PART,
            other => match other.association().map(|it| it.association_type) {
                Some(Association::SR_POLICY) => Self::SR_POLICY,
                Some(_) => Self::OTHER_ASSOCIATION,
                None => Self::empty(),
            },
        };
        optional | Self::OPTIONAL_OBJECT
    }

    fn of_item(item: &Item, kind: MessageType) -> Self {
        let (lsp, is_report) = (item.lsp.as_ref(), kind == MessageType::REPORT);
        let computes = matches!(kind, MessageType::REQUEST | MessageType::REPLY);
        let each = [
            (
                Self::NO_END_POINTS,
                item.destination.is_none() && !is_report,
            ),
            (Self::NO_LSP, lsp.is_none()),
            (Self::NO_ERO, item.ero.is_none() && !computes),
            (Self::NO_SR_POLICY, item.candidate_path.is_none()),
            (Self::NO_SRP, item.id.is_none()),
            (
                Self::NO_IDENTIFIERS,
                lsp.is_some_and(|it| it.instance.is_none()),
            ),
            (Self::NO_NAME, lsp.is_some_and(|it| it.name.is_none())),
            (
                Self::REVOCATION,
                is_report && lsp.is_some_and(|it| it.create && !it.delegate),
            ),
            (Self::PCECC, item.instruction),
            // The LSP object is an extension of these messages.
            (Self::OPTIONAL_OBJECT, computes && lsp.is_some()),
            // A fault that the audit lets pass, since a receiver may mend it.
            (
                Self::FLAWED,
                item.rro_fault.is_some() || item.routes().any(|it| it.fault.is_some()),
            ),
        ];
        let held = each.into_iter().filter(|(_, holds)| *holds);
        held.map(|(ground, _)| ground).collect()
    }
}
