//! The extensions that an Open announces.

use super::{Extensions, Faults};
use crate::spec::rule;
use crate::wire::object::{Association, OpenObject};
use crate::wire::tlv::{AssociationRange, SubTlvValue};
use crate::wire::{CodePoints, TlvValue};

/// What an OPEN object announces, and the faults in that. Of several TLVs alike, the first counts.
pub fn extension_open(open: &OpenObject, codes: &CodePoints) -> (Extensions, Faults) {
    use Extensions as X;
    let (mut has, mut faults) = (X::empty(), Faults::default());
    let (mut type_lists, mut objective_lists, mut range_lists) = (0, 0, 0);
    for tlv in open.tlvs.iter().rev() {
        match &tlv.value {
            TlvValue::StatefulCapability(flags) => {
                has.set(X::RELAX, flags.relax());
                has.set(X::COLOR, flags.color());
            }
            TlvValue::SetupTypeCapability(list) => {
                for sub_tlv in list.sub_tlvs.iter().rev() {
                    match &sub_tlv.value {
                        SubTlvValue::Sr(sr) => has.set(X::SR_ALGORITHM, sr.algorithms(codes)),
                        SubTlvValue::Srv6(sr) => has.set(X::SRV6_ALGORITHM, sr.algorithms(codes)),
                        SubTlvValue::Pcecc(_) => has |= X::PCECC,
                        _ => {}
                    }
                }
            }
            TlvValue::AssociationTypes(list) => {
                type_lists += 1;
                let has_policy = list.association_types.contains(&Association::SR_POLICY);
                has.set(X::SR_POLICY_TYPE, has_policy);
            }
            TlvValue::AssociationRanges(list) => {
                range_lists += 1;
                if range_lists > 1 || !are_valid(&list.ranges) {
                    let text = "the Open's ranges of association IDs are not valid";
                    faults.add_for(X::UNANNOUNCED, rule::ASSOCIATION_RANGES_VALID, text);
                }
            }
            TlvValue::SrPolicyCapability(flags) => {
                has |= X::SR_POLICY_CAPABILITY;
                has.set(X::COMPUTATION_PRIORITY, flags.computation_priority);
                has.set(X::EXPLICIT_NULL, flags.explicit_null);
                has.set(X::INVALIDATION, flags.invalidation);
                has.set(X::STATELESS_POLICY, flags.stateless);
            }
            TlvValue::MultipathCapability(_) => has |= X::MULTIPATH,
            TlvValue::ObjectiveFunctions(_) => objective_lists += 1,
            _ => {}
        }
    }
    for (count, extension, rule, name) in [
        (
            type_lists,
            X::ASSOCIATIONS,
            rule::ASSOCIATION_TYPES_ONCE,
            "ASSOC-Type-List",
        ),
        (
            objective_lists,
            X::OBJECTIVE_FUNCTIONS,
            rule::OBJECTIVE_LIST_ONCE,
            "OF-List",
        ),
    ] {
        has.set(extension, count > 0);
        if count > 1 {
            faults.add_for(
                extension,
                rule,
                format!("the Open has {name} {count} times"),
            );
        }
    }
    if has & X::SR_POLICY == X::SR_POLICY_CAPABILITY {
        let text = "the Open has SRPOLICY-CAPABILITY, and does not list association type 6";
        faults.add(rule::SR_POLICY_TYPE_LISTED, None, text);
    }
    (has, faults)
}

/// RFC 8697 §5.
fn are_valid(ranges: &[AssociationRange]) -> bool {
    let span = |it: &AssociationRange| {
        (
            it.association_type,
            u32::from(it.start),
            u32::from(it.count),
        )
    };
    let mut spans = Vec::from_iter(ranges.iter().map(span));
    spans.sort_unstable();
    let fits =
        |&(_, start, count): &(u16, u32, u32)| start > 0 && count > 0 && start + count <= 0xffff;
    let apart =
        |pair: &[(u16, u32, u32)]| pair[0].0 != pair[1].0 || pair[0].1 + pair[0].2 <= pair[1].1;
    spans.iter().all(fits) && spans.windows(2).all(apart)
}
