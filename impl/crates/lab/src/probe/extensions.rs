//! What SR Policy networks add to an LSP, for the cases of either role.
//!
//! The association is an SR Policy if the peer announces those, and otherwise has an unassigned type.

use std::net::IpAddr;

use pcep_proto::wire::object::{Association, AssociationObject};
use pcep_proto::wire::tlv::{
    AssociationTypes, Binding, BindingValue, CandidatePathId, Color, ExtendedAssociationId,
    SrPolicyCapability,
};
use pcep_proto::wire::{Body, EndPoints, ErrorCode, Object, Open, SetupType, Tlv, TlvValue};

use super::case::{Step, passed};
use super::{Probe, Target};

const COLOR: u32 = 4189;
/// An association type that IANA has not assigned.
const NO_SUCH_ASSOCIATION: u16 = 60_000;

/// Whether the peer may answer with this error.
pub type MayRefuse = fn(ErrorCode) -> bool;

pub fn color() -> Tlv {
    TlvValue::Color(Color { color: COLOR }).into()
}

pub fn binding(value: BindingValue) -> Tlv {
    TlvValue::Binding(Binding::from(value)).into()
}

/// The errors of a speaker that does not know an object, or will not act on it.
fn is_unsupported(code: ErrorCode) -> bool {
    matches!(code.error_type, 2..=4)
}

fn association(association_type: u16, source: IpAddr, tlvs: Vec<Tlv>) -> Object {
    fn object<A>(association_type: u16, source: A, tlvs: Vec<Tlv>) -> AssociationObject<A> {
        let (reserved, flags, remove, association_id) = (0, 0, false, 1);
        AssociationObject {
            reserved,
            flags,
            remove,
            association_type,
            association_id,
            source,
            tlvs,
        }
    }
    Object::from(match source {
        IpAddr::V4(source) => Body::Ipv4Association(object(association_type, source, tlvs)),
        IpAddr::V6(source) => Body::Ipv6Association(object(association_type, source, tlvs).into()),
    })
}

impl<T: Target> Probe<T> {
    /// An association for an LSP between `ends`, and the errors with which the peer may refuse it.
    ///
    /// That is an SR Policy if the peer has those. They need a session of their own, on which every
    /// SR LSP must be in one (RFC 9862 §4).
    pub(super) fn association(&mut self, ends: EndPoints) -> Step<(Object, MayRefuse)> {
        let has_policies = |open: &Open| {
            let types = open.association_types().unwrap_or_default();
            types.contains(&Association::SR_POLICY) && open.sr_policy().is_some()
        };
        if !self.peer.as_ref().is_some_and(has_policies) || self.setup()? == SetupType::RSVP_TE {
            let may_refuse = |code| is_unsupported(code) || code == ErrorCode::new(26, 1);
            return Ok((
                association(NO_SUCH_ASSOCIATION, ends.source(), Vec::new()),
                may_refuse,
            ));
        }
        self.connect_again()?;
        let association_types = vec![Association::SR_POLICY];
        let other_tlvs = vec![
            TlvValue::AssociationTypes(AssociationTypes { association_types }).into(),
            TlvValue::SrPolicyCapability(SrPolicyCapability::default()).into(),
        ];
        self.prepare("open a session with SR Policies", |p| {
            p.handshake(Open {
                other_tlvs,
                ..p.usual_open()
            })?;
            passed(T::synchronise(p))
        })?;
        let (color, endpoint) = (COLOR, ends.destination());
        let candidate_path = CandidatePathId {
            protocol_origin: T::PROTOCOL_ORIGIN,
            reserved: 0,
            originator_asn: 0,
            originator: match self.addresses().0 {
                IpAddr::V4(own) => own.to_ipv6_compatible(),
                IpAddr::V6(own) => own,
            },
            discriminator: self.next_id(),
        };
        let tlvs = vec![
            TlvValue::ExtendedAssociationId(ExtendedAssociationId::SrPolicy { color, endpoint })
                .into(),
            TlvValue::CandidatePathId(candidate_path).into(),
        ];
        // Its limits, and its policy on who may join.
        let may_refuse =
            |code: ErrorCode| matches!((code.error_type, code.error_value), (26, 2 | 3 | 7));
        Ok((
            association(Association::SR_POLICY, ends.source(), tlvs),
            may_refuse,
        ))
    }
}
