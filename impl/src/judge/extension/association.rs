//! The ASSOCIATION objects of one request, reply or report (RFC 8697, RFC 9862).

use super::{Extensions, Faults};
use crate::judge::is_printable;
use crate::spec::rule;
use crate::wire::object::Association;
use crate::wire::{Body, MessageType, Object, Tlv, TlvValue};

/// Returns what they need to have been announced.
pub(super) fn judge(kind: MessageType, record: &[Object], faults: &mut Faults) -> Extensions {
    let (mut needs, mut joined) = (Extensions::empty(), None);
    for object in record {
        let Some(association) = object.body.association() else {
            continue;
        };
        let has_spare_bits = match &object.body {
            Body::Ipv4Association(it) => it.reserved != 0 || it.flags != 0,
            Body::Ipv6Association(it) => it.reserved != 0 || it.flags != 0,
            _ => false,
        };
        if has_spare_bits {
            let text = "an ASSOCIATION object has unassigned or reserved bits set";
            faults.add(rule::ASSOCIATION_RESERVED, None, text);
        }
        if association.remove && kind == MessageType::REQUEST {
            let text = "an ASSOCIATION object in a PCReq has R set";
            faults.add(rule::ASSOCIATION_KEPT_IN_REQUEST, None, text);
        }
        let id = association.association_id;
        let is_policy = association.association_type == Association::SR_POLICY;
        if is_policy {
            needs |= Extensions::SR_POLICY;
        }
        if id == 0xffff && association.remove {
            continue;
        }
        if is_policy {
            sr_policy(&association, faults);
            let policy = (association.source, association.sr_policy());
            if !association.remove && *joined.get_or_insert(policy) != policy {
                let text = "an LSP is put into two SR Policies";
                faults.add_for(Extensions::SR_POLICY, rule::SR_POLICY_SINGLE, text);
            }
        } else if matches!(id, 0 | 0xffff) {
            let text = format!("an association has the reserved ID {id}");
            faults.add(rule::ASSOCIATION_ID_RESERVED, None, text);
        }
    }
    if !needs.is_empty() && matches!(kind, MessageType::REQUEST | MessageType::REPLY) {
        needs |= Extensions::STATELESS_POLICY;
    }
    needs
}

/// RFC 9862 §4.4 and §4.5.
fn sr_policy(association: &Association<'_>, faults: &mut Faults) {
    let mut refuse = |rule, what: &str| {
        let text = format!("an SR Policy association has {what}");
        faults.add_for(Extensions::SR_POLICY, rule, text);
    };
    let is_extended_id = |tlv: &Tlv| matches!(tlv.value, TlvValue::ExtendedAssociationId(_));
    let (parameters, missing) = (rule::SR_POLICY_PARAMETERS, rule::SR_POLICY_TLV_MISSING);
    if association.association_id != 1 {
        refuse(parameters, "an association ID other than 1");
    }
    match association.sr_policy() {
        Some((0, _)) => refuse(parameters, "colour 0"),
        Some(_) => {}
        None if association.tlvs.iter().any(is_extended_id) => refuse(
            parameters,
            "an Extended Association ID that is not a colour and an endpoint",
        ),
        None => refuse(missing, "no Extended Association ID"),
    }
    if association.candidate_path().is_none() && !association.remove {
        refuse(missing, "no SRPOLICY-CPATH-ID");
    }
    for tlv in association.tlvs {
        let (rule, owner, name) = match &tlv.value {
            TlvValue::PolicyName(it) => (rule::SR_POLICY_NAME, "an SR Policy", &it.policy_name),
            TlvValue::CandidatePathName(it) => {
                (rule::CANDIDATE_PATH_NAME, "a candidate path", &it.path_name)
            }
            _ => continue,
        };
        if name.is_empty() || !is_printable(name) {
            let text = format!("the name of {owner} is empty, or not all printable ASCII");
            faults.add(rule, None, text);
        }
    }
}
