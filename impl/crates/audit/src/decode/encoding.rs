//! Judges the form of a message: flags, lengths and the order of objects.

use std::borrow::Cow;

use pcep_proto::judge::tlvs;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::object::SrCci;
use pcep_proto::wire::tlv::SubTlvValue;
use pcep_proto::wire::{Body, Message, MessageType, Object, Tlv, TlvValue};

use crate::Options;
use crate::finding::Severity;

/// IANA has assigned no Object-Class from here on.
const FIRST_UNASSIGNED_CLASS: u8 = 64;
/// How many flags of STATEFUL-PCE-CAPABILITY IANA has assigned above those that the codec names.
const LATER_STATEFUL_FLAGS: u32 = 9;

/// The Object-Classes that the grammars put in order.
const RP: u8 = 2;
const NO_PATH: u8 = 3;
const END_POINTS: u8 = 4;
const BANDWIDTH: u8 = 5;
const METRIC: u8 = 6;
const ERO: u8 = 7;
const RRO: u8 = 8;
const LSPA: u8 = 9;
const IRO: u8 = 10;
const LOAD_BALANCING: u8 = 14;
const LSP: u8 = 32;
const SRP: u8 = 33;

/// The order of the objects that the grammars name. Others may stand anywhere.
fn order(kind: MessageType) -> &'static [u8] {
    match kind {
        MessageType::REQUEST => &[
            RP,
            END_POINTS,
            LSP,
            LSPA,
            BANDWIDTH,
            METRIC,
            RRO,
            BANDWIDTH,
            IRO,
            LOAD_BALANCING,
        ],
        MessageType::REPLY => &[
            RP, LSP, NO_PATH, LSPA, BANDWIDTH, METRIC, IRO, ERO, LSPA, BANDWIDTH, METRIC, IRO,
        ],
        MessageType::REPORT => &[
            SRP, LSP, ERO, BANDWIDTH, METRIC, RRO, LSPA, BANDWIDTH, METRIC, IRO,
        ],
        MessageType::UPDATE => &[SRP, LSP, ERO, LSPA, BANDWIDTH, METRIC, IRO],
        _ => &[SRP, LSP, END_POINTS, ERO, LSPA, BANDWIDTH, METRIC, IRO],
    }
}

/// A finding about the form of a message.
pub(crate) struct Flaw {
    pub rule: Rule,
    pub severity: Severity,
    pub text: Cow<'static, str>,
}

/// The judge of one message's form.
pub(crate) struct Form<'a> {
    pub options: &'a Options,
    pub flaws: &'a mut Vec<Flaw>,
}

impl Form<'_> {
    pub fn blame(&mut self, rule: Rule, text: impl Into<Cow<'static, str>>) -> &mut Flaw {
        let (index, severity, text) = (
            self.flaws.len(),
            self.options.level(rule).into(),
            text.into(),
        );
        self.flaws.push(Flaw {
            rule,
            severity,
            text,
        });
        &mut self.flaws[index]
    }

    /// Returns whether the message's meaning can be trusted.
    pub fn judge_encoding(&mut self, message: &Message) -> bool {
        if message.flags != 0 {
            let text = format!(
                "the common header has flags {:#04x}; 0 was due",
                message.flags
            );
            self.blame(rule::RESERVED_BITS, text);
        }
        let mut is_readable = true;
        let computes = matches!(message.kind, MessageType::REQUEST | MessageType::REPLY);
        let (mut flagged_srp, mut flagged_lsp) = (false, false);
        for object in &message.objects {
            let flagged = object.process || object.ignored;
            match &object.body {
                Body::Srp(srp) => {
                    flagged_srp |= flagged;
                    if srp.flags != 0 {
                        self.unassigned_flags(rule::SRP_FLAGS_RESERVED, "the SRP object");
                    }
                }
                Body::Open(open) if open.flags != 0 => {
                    self.unassigned_flags(rule::OPEN_FLAGS_RESERVED, "the OPEN object");
                }
                // In a path request the flags have a meaning, whatever RFC 8231 §7 says.
                Body::Lsp(_) if computes => {}
                Body::Lsp(_) => flagged_lsp |= flagged,
                Body::Raw { code, data } => {
                    is_readable &= self.judge_raw(*code, data.len(), object.process && computes)
                }
                Body::SrCci(cci) => self.judge_instruction(cci, message),
                _ => {}
            }
            if object.reserved != 0 {
                let text = format!(
                    "the header of the {} object has reserved flags set",
                    self.name_of(object)
                );
                self.blame(rule::OBJECT_RESERVED_BITS, text);
            }
            for tlv in tlvs(&object.body) {
                is_readable &= self.judge_tlv(tlv) || message.kind != MessageType::OPEN;
            }
        }
        let text = match (flagged_srp, flagged_lsp) {
            (true, true) => {
                "the SRP and LSP objects have P or I set in their headers; both were due to be 0"
            }
            (true, false) => "the SRP object has P or I set in its header; both were due to be 0",
            (false, true) => "the LSP object has P or I set in its header; both were due to be 0",
            (false, false) => return is_readable,
        };
        self.blame(rule::STATEFUL_HEADER_FLAGS, text);
        is_readable
    }

    /// IANA goes on assigning these, so a sender may know of one that the audit does not.
    fn unassigned_flags(&mut self, rule: Rule, place: &str) {
        let text = format!(
            "{place} has unassigned flags set; 0 was due, unless a later extension defines them"
        );
        self.blame(rule, text).severity = Severity::Note;
    }

    fn name_of(&self, object: &Object) -> String {
        let codes = &self.options.codec.code_points;
        let code = object.body.code(codes);
        Body::name_of(code, codes).map_or_else(|| format!("class {}", code.0), str::to_owned)
    }

    fn judge_raw(&mut self, code: (u8, u8), length: usize, is_required: bool) -> bool {
        if let Some(name) = Body::name_of(code, &self.options.codec.code_points) {
            let text = format!(
                "the {} bytes of the {name} object do not fit its layout, or the lengths inside it",
                length + 4
            );
            let rule = match name {
                "VENDOR-INFORMATION" => rule::VENDOR_HAS_ENTERPRISE,
                _ => rule::OBJECT_LENGTH,
            };
            self.blame(rule, text).severity = Severity::Error;
            return false;
        }
        if is_required && code.0 >= FIRST_UNASSIGNED_CLASS {
            let text = format!(
                "an object of the unknown class {} has P set, so a peer that does not know it must refuse it",
                code.0
            );
            self.blame(rule::UNKNOWN_OBJECT_CLASS, text).severity = Severity::Note;
        }
        true
    }

    /// Returns false for a TLV of a known type that cannot be read.
    fn judge_tlv(&mut self, tlv: &Tlv) -> bool {
        if tlv.padding != [0; 3] {
            self.blame(
                rule::TLV_FORMAT,
                "a TLV is padded with bytes other than zero",
            );
        }
        match &tlv.value {
            TlvValue::Raw { code, data } => {
                let name = TlvValue::name_of(*code, &self.options.codec.code_points);
                return self.judge_raw_tlv(name, *code, data.len());
            }
            TlvValue::PathSegment(tlv) if tlv.flags != 0 || tlv.reserved != 0 => {
                self.blame(
                    rule::SEGMENT_RESERVED,
                    "PATH-SEGMENT has unassigned or reserved bits set",
                );
            }
            TlvValue::StatefulCapability(tlv) if tlv.flags >> LATER_STATEFUL_FLAGS != 0 => {
                let rule = match self.options.is_rfc() {
                    true => rule::STATEFUL_CAPABILITY_RESERVED,
                    false => rule::STATEFUL_FLAGS_RESERVED,
                };
                self.unassigned_flags(rule, "STATEFUL-PCE-CAPABILITY");
            }
            TlvValue::SetupTypeCapability(list) => {
                let mut is_readable = true;
                for sub_tlv in &list.sub_tlvs {
                    match &sub_tlv.value {
                        SubTlvValue::Raw { code, data } => {
                            let name = SubTlvValue::name_of(*code, &self.options.codec.code_points);
                            is_readable &= self.judge_raw_tlv(name, *code, data.len());
                        }
                        SubTlvValue::Sr(sr) if sr.reserved != 0 => {
                            self.blame(
                                rule::SR_CAPABILITY_RESERVED,
                                "SR-PCE-CAPABILITY has reserved bits set",
                            );
                        }
                        SubTlvValue::Sr(sr) if sr.unlimited && sr.msd != 0 => {
                            let text = "SR-PCE-CAPABILITY has both the X flag and an MSD";
                            self.blame(rule::MSD_UNLIMITED_FLAG, text);
                        }
                        _ => {}
                    }
                }
                return is_readable;
            }
            _ => {}
        }
        true
    }

    fn judge_raw_tlv(&mut self, name: Option<&str>, code: u16, length: usize) -> bool {
        let (rule, name) = match name {
            // What follows the enterprise number may have any length.
            Some("VENDOR-INFORMATION") if length >= 4 => return true,
            Some(name @ "VENDOR-INFORMATION") => (rule::VENDOR_HAS_ENTERPRISE, name),
            Some(name @ "TE-PATH-BINDING") => (rule::BINDING_LENGTH, name),
            Some(name @ "LSP-EXTENDED-FLAG") => (rule::EXTENDED_FLAGS_LENGTH, name),
            Some(name) => (rule::TLV_FORMAT, name),
            None => return true,
        };
        let text = format!("TLV {code} has {length} bytes that do not fit the layout of {name}");
        self.blame(rule, text);
        false
    }

    /// SEG §4.4 and RFC 9050 §7.3.
    fn judge_instruction(&mut self, cci: &SrCci, message: &Message) {
        let is_segment = |tlv: &Tlv| matches!(tlv.value, TlvValue::PathSegment(_));
        let is_path_fec = |object: &Object| matches!(object.body, Body::PathFec(_));
        if !cci.tlvs.iter().any(is_segment) && message.objects.iter().any(is_path_fec) {
            let text = "the CCI object of a Path FEC has no PATH-SEGMENT TLV";
            self.blame(rule::CCI_HAS_SEGMENT_TLV, text);
        }
        if matches!(cci.cc_id, 0 | u32::MAX) {
            let text = format!("a CCI object has the reserved CC-ID {}", cci.cc_id);
            self.blame(rule::CC_ID_RESERVED, text);
        }
    }

    /// What is wrong with the order of the objects of one request, reply or report.
    pub fn disorder(&self, kind: MessageType, objects: &[Object]) -> Option<String> {
        let order = order(kind);
        let class_of = |object: &Object| object.body.code(&self.options.codec.code_points).0;
        let advance =
            |place: usize, class| Some(place + order[place..].iter().position(|it| *it == class)?);
        // `start` is the first object of the run that is being put in order.
        let (mut place, mut start, mut has_path) = (0, None, false);
        for (at, object) in objects.iter().enumerate() {
            let class = class_of(object);
            // The metrics of an SVEC come before the first request (RFC 5541).
            if class == METRIC && start.is_none() && kind == MessageType::REQUEST {
                continue;
            }
            // A further path starts its attributes again.
            if class == ERO && std::mem::replace(&mut has_path, true) {
                // Extensions for several paths (RFC 8623, multipath) bring objects of their own.
                if matches!(kind, MessageType::UPDATE | MessageType::INITIATE)
                    && !objects
                        .iter()
                        .any(|object| matches!(object.body, Body::PathAttrib(_) | Body::Raw { .. }))
                {
                    return Some(format!(
                        "a request in a {kind} has a second ERO; one was due"
                    ));
                }
                (place, start) = (0, None);
            }
            if let Some(next) = advance(place, class) {
                (place, start) = (next, start.or(Some(at)));
            } else if order.contains(&class) {
                // The objects after the first that left no place for this one may be where they belong.
                let mut place = 0;
                let early = objects[start?..at].iter().find(|earlier| {
                    place = advance(place, class_of(earlier)).unwrap_or(place);
                    advance(place, class).is_none()
                });
                let (late, early) = (self.name_of(object), self.name_of(early?));
                return Some(format!(
                    "a {kind} has {late} after {early}; the opposite order was due"
                ));
            }
        }
        None
    }
}
