//! The extensions of SR Policy: what an Open announces, what a message uses, and whether it may.

mod association;
mod binding;
mod multipath;
mod open;

pub use self::open::extension_open;
use super::{Faults, tlvs};
use crate::spec::rule;
use crate::wire::{Body, MessageType, Object, SetupType, Tlv, TlvValue};

bitflags::bitflags! {
    /// Extensions that an Open announces, or that a message needs to have been announced.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Extensions: u16 {
        /// The P and I flags count in stateful messages (RFC 9753).
        const RELAX = 1;
        /// The COLOR TLV (RFC 9863).
        const COLOR = 1 << 1;
        /// Any ASSOC-Type-List (RFC 8697).
        const ASSOCIATIONS = 1 << 2;
        /// Association type 6 (RFC 9862).
        const SR_POLICY_TYPE = 1 << 3;
        /// SRPOLICY-CAPABILITY.
        const SR_POLICY_CAPABILITY = 1 << 4;
        /// Both of those.
        const SR_POLICY = Self::SR_POLICY_TYPE.bits() | Self::SR_POLICY_CAPABILITY.bits();
        /// Its P flag.
        const COMPUTATION_PRIORITY = 1 << 5;
        /// Its E flag.
        const EXPLICIT_NULL = 1 << 6;
        /// Its I flag.
        const INVALIDATION = 1 << 7;
        /// Its L flag.
        const STATELESS_POLICY = 1 << 8;
        /// Algorithms for SR-MPLS (RFC 9933).
        const SR_ALGORITHM = 1 << 9;
        /// Algorithms for SRv6.
        const SRV6_ALGORITHM = 1 << 10;
        /// MULTIPATH-CAP.
        const MULTIPATH = 1 << 11;
        /// PCECC, which a PCE needs to allocate a binding (RFC 9604 §8).
        const PCECC = 1 << 12;
        /// An OF-List (RFC 5541).
        const OBJECTIVE_FUNCTIONS = 1 << 13;
        /// Stands for an extension that no Open shows, such as binding SIDs.
        const UNANNOUNCED = 1 << 14;
    }
}

/// What one request, reply or report makes of the extensions.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    /// What it needs to have been announced.
    pub needs: Extensions,
    /// What its SRP or RP object gives.
    setup: SetupType,
    /// A mandatory object has P clear.
    lacks_p: bool,
    /// Some object has I set.
    has_i: bool,
}

impl Usage {
    /// Reads the objects of one request, reply or report, and adds the faults that need no session.
    #[inline]
    pub fn of(kind: MessageType, record: &[Object], faults: &mut Faults) -> Self {
        let (mut usage, mut is_extended) = (Self::default(), false);
        for object in record.iter().rev() {
            usage.has_i |= object.ignored;
            match &object.body {
                Body::Srp(_) => usage.lacks_p |= !object.process && kind != MessageType::REPORT,
                Body::Lsp(lsp) => {
                    usage.lacks_p |= !object.process;
                    is_extended |= lsp.pce_allocation;
                }
                Body::Ero(ero) => {
                    usage.lacks_p |= !object.process;
                    is_extended |= ero.has_algorithm();
                }
                Body::Rro(rro) => is_extended |= rro.has_algorithm(),
                Body::Rp(_) | Body::Ipv4EndPoints(_) | Body::Ipv6EndPoints(_) => {}
                Body::Bandwidth(_) | Body::Metric(_) | Body::Lspa(_) => {}
                _ => is_extended = true,
            }
            for tlv in tlvs(&object.body).iter().rev() {
                match &tlv.value {
                    TlvValue::SetupType(tlv) => usage.setup = tlv.setup_type,
                    TlvValue::SymbolicName(_) | TlvValue::Ipv4LspIdentifiers(_) => {}
                    TlvValue::PathSegment(_) | TlvValue::Raw { .. } => {}
                    _ => is_extended = true,
                }
            }
        }
        if is_extended {
            usage.read_extensions(kind, record, faults);
        }
        usage
    }

    fn read_extensions(&mut self, kind: MessageType, record: &[Object], faults: &mut Faults) {
        self.needs |= association::judge(kind, record, faults)
            | binding::judge(kind, record, faults)
            | multipath::judge(record, faults);
        let is_algorithm = |tlv: &Tlv| matches!(tlv.value, TlvValue::SrAlgorithm(_));
        for object in record {
            let has_algorithm = match &object.body {
                Body::Lsp(lsp) => {
                    self.read_lsp_tlvs(kind, &lsp.tlvs, faults);
                    false
                }
                Body::Ero(ero) => ero.has_algorithm(),
                Body::Rro(rro) => rro.has_algorithm(),
                Body::Lspa(lspa) => lspa.tlvs.iter().any(is_algorithm),
                _ => false,
            };
            match self.setup {
                _ if !has_algorithm => {}
                SetupType::SR => self.needs |= Extensions::SR_ALGORITHM,
                SetupType::SRV6 => self.needs |= Extensions::SRV6_ALGORITHM,
                setup if matches!(object.body, Body::Lspa(_)) => {
                    let text = format!("an SR-Algorithm TLV comes with setup type {setup}");
                    faults.add(rule::ALGORITHM_SETUP_TYPE, None, text);
                }
                _ => {}
            }
        }
    }

    fn read_lsp_tlvs(&mut self, kind: MessageType, tlvs: &[Tlv], faults: &mut Faults) {
        for tlv in tlvs {
            self.needs |= match &tlv.value {
                TlvValue::Color(_) if self.needs.contains(Extensions::COLOR) => {
                    faults.add(rule::COLOR_ONCE, None, "an LSP has a second COLOR TLV");
                    continue;
                }
                TlvValue::ExtendedFlags(flags) if flags.extended_flags.is_empty() => {
                    let text = "LSP-EXTENDED-FLAG is empty";
                    faults.add(rule::EXTENDED_FLAGS_LENGTH, None, text);
                    continue;
                }
                TlvValue::Invalidation(tlv) => {
                    let from_pce = !matches!(kind, MessageType::REPORT | MessageType::REQUEST);
                    if from_pce && (tlv.dropping || tlv.oper_reserved != 0) {
                        let text = "the PCE's INVALIDATION has an Oper field other than 0";
                        faults.add(rule::INVALIDATION_OPER, None, text);
                    }
                    Extensions::INVALIDATION
                }
                TlvValue::Color(_) => Extensions::COLOR,
                TlvValue::ComputationPriority(_) => Extensions::COMPUTATION_PRIORITY,
                TlvValue::ExplicitNullPolicy(_) => Extensions::EXPLICIT_NULL,
                TlvValue::MultipathCapability(_) => Extensions::MULTIPATH,
                _ => continue,
            };
        }
    }

    /// Judges its P and I flags, on a session where both Opens have RELAX (RFC 9753 §3.2, §3.3).
    pub fn relaxed_faults(self, kind: MessageType) -> Faults {
        let mut faults = Faults::default();
        let rule = match kind {
            MessageType::REPORT => rule::RELAXED_REPORT_FLAGS,
            MessageType::UPDATE | MessageType::INITIATE => rule::RELAXED_REQUEST_FLAGS,
            _ => return faults,
        };
        if self.lacks_p {
            let text =
                format!("both Opens have RELAX, and a mandatory object of a {kind} has P clear");
            faults.add(rule, rule, text);
        }
        if self.has_i && kind == MessageType::INITIATE {
            faults.add(
                rule::INITIATE_I_FLAG,
                None,
                "an object of a PCInitiate has I set",
            );
        }
        faults
    }

    /// Judges what it needs by the Opens of its sender and its receiver.
    pub fn negotiation_faults(self, sender: Extensions, receiver: Extensions) -> Faults {
        use Extensions as X;
        let mut faults = Faults::default();
        let lacking = self.needs - (sender & receiver);
        let although = |used: &str, extension: X, what: &str| {
            let whose = if sender.contains(extension) {
                "its peer's"
            } else {
                "its own"
            };
            format!("uses {used}, although {whose} Open lacks {what}")
        };
        if lacking.intersects(X::SR_POLICY) {
            let refusal = rule::SR_POLICY_CAPABILITY_MISSING;
            let (broken, missing, what) = match lacking.contains(X::SR_POLICY_TYPE) {
                true => (
                    rule::SR_POLICY_NEGOTIATED,
                    X::SR_POLICY_TYPE,
                    "association type 6",
                ),
                false => (refusal, X::SR_POLICY_CAPABILITY, "SRPOLICY-CAPABILITY"),
            };
            faults.0.push(super::Fault {
                broken,
                refusal: lacking.contains(X::SR_POLICY_CAPABILITY).then_some(refusal),
                refused_by: X::SR_POLICY,
                text: although("an SR Policy association", missing, what),
            });
        }
        let flag = rule::SR_POLICY_TLV_NEEDS_FLAG;
        for (extension, rule, used) in [
            (X::COMPUTATION_PRIORITY, flag, "COMPUTATION-PRIORITY"),
            (X::EXPLICIT_NULL, flag, "EXPLICIT-NULL-LABEL-POLICY"),
            (X::INVALIDATION, flag, "INVALIDATION"),
            (
                X::STATELESS_POLICY,
                rule::SR_POLICY_STATELESS,
                "PCReq or PCRep for an SR Policy",
            ),
        ] {
            // Only the receiver's flag counts.
            if (self.needs - receiver).contains(extension) && !lacking.intersects(X::SR_POLICY) {
                let text = format!("uses {used}, although its peer's Open lacks the flag for that");
                faults.add(rule, None, text);
            }
        }
        if lacking.contains(X::COLOR) {
            let rule = match sender.contains(X::COLOR) {
                true => rule::COLOR_NEEDS_CAPABILITY,
                false => rule::COLOR_ANNOUNCED,
            };
            faults.add(
                rule,
                None,
                although("a COLOR TLV", X::COLOR, "the colour capability"),
            );
        } else if self.needs.contains(X::COLOR)
            && sender.contains(X::SR_POLICY_TYPE)
            && matches!(self.setup, SetupType::SR | SetupType::SRV6)
        {
            let text = "an SR path has a COLOR TLV, although its colour belongs in an SR Policy association";
            faults.add(rule::COLOR_BESIDE_SR_POLICY, None, text);
        }
        let algorithm = lacking & (X::SR_ALGORITHM | X::SRV6_ALGORITHM);
        if !algorithm.is_empty() {
            let text = although(
                "an SR algorithm",
                algorithm,
                "the S flag for that setup type",
            );
            faults.add_for(algorithm, rule::ALGORITHM_NEEDS_CAPABILITY, text);
        }
        if lacking.contains(X::MULTIPATH) {
            let text = although("the multipath extension", X::MULTIPATH, "MULTIPATH-CAP");
            faults.add(rule::MULTIPATH_NEEDS_CAPABILITY, None, text);
        }
        if lacking.contains(X::PCECC) {
            let text = although("P, for a binding that the PCE allocates", X::PCECC, "PCECC");
            faults.add_for(X::UNANNOUNCED, rule::PCE_ALLOCATION_NEEDS_PCECC, text);
        }
        faults
    }
}
