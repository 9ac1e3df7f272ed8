//! The binding SIDs of one request, reply or report, and the P flag that goes with them (RFC 9604).

use std::collections::BTreeMap;

use super::{Extensions, Faults};
use crate::judge::tlvs;
use crate::spec::rule;
use crate::wire::object::LspObject;
use crate::wire::tlv::{Binding, BindingValue};
use crate::wire::{Body, MessageType, Object, Tlv, TlvValue};

fn bindings(tlvs: &[Tlv]) -> impl Iterator<Item = &Binding> {
    tlvs.iter().filter_map(|tlv| match &tlv.value {
        TlvValue::Binding(binding) => Some(binding),
        _ => None,
    })
}

/// Returns what they need to have been announced.
pub(super) fn judge(kind: MessageType, record: &[Object], faults: &mut Faults) -> Extensions {
    let mut needs = Extensions::empty();
    let is_stateful = !matches!(kind, MessageType::REQUEST | MessageType::REPLY);
    for object in record {
        let has_binding = bindings(tlvs(&object.body)).next().is_some();
        match &object.body {
            Body::Lsp(lsp) if has_binding && is_stateful => {
                values(kind, lsp, faults);
                needs.set(Extensions::PCECC, lsp.pce_allocation);
            }
            _ if has_binding => {
                let text = "TE-PATH-BINDING is outside the LSP object of a stateful message";
                faults.add(rule::BINDING_PLACE, None, text);
            }
            Body::Lsp(lsp) if lsp.pce_allocation => {
                // An unknown TLV may be one that a later document has the PCE allocate.
                let is_allocated = |tlv: &Tlv| {
                    matches!(tlv.value, TlvValue::PathSegment(_) | TlvValue::Raw { .. })
                };
                if !record
                    .iter()
                    .flat_map(|it| tlvs(&it.body))
                    .any(is_allocated)
                {
                    let text = "an LSP object has P set, and no TLV that says what to allocate";
                    faults.add(rule::PCE_ALLOCATION_WITHOUT_TLV, None, text);
                }
            }
            _ => {}
        }
    }
    needs
}

/// RFC 9604 §4, §5 and §8.
fn values(kind: MessageType, lsp: &LspObject, faults: &mut Faults) {
    let (is_report, aware) = (kind == MessageType::REPORT, Extensions::UNANNOUNCED);
    let mut types = BTreeMap::new();
    for binding @ Binding { value, .. } in bindings(&lsp.tlvs) {
        let remove = binding.remove && kind != MessageType::INITIATE;
        if binding.flags != 0 || binding.reserved != 0 {
            let text = "TE-PATH-BINDING has unassigned or reserved bits set";
            faults.add(rule::BINDING_RESERVED, None, text);
        }
        match value {
            BindingValue::Empty { .. } if remove && !is_report => {
                let text = "a binding is withdrawn without its value";
                faults.add_for(aware, rule::BINDING_REMOVAL, text);
            }
            BindingValue::Empty { .. } if is_report && lsp.pce_allocation && !lsp.delegate => {
                let text = "an LSP that is not delegated asks the PCE for a binding";
                faults.add(rule::BINDING_REQUEST_DELEGATED, None, text);
            }
            BindingValue::StructuredSid(sid) => {
                let parts = [
                    sid.locator_block,
                    sid.locator_node,
                    sid.function,
                    sid.argument,
                ];
                let bits: u32 = parts.into_iter().map(u32::from).sum();
                if bits > 128 {
                    let text = format!("the parts of a binding SID add up to {bits} bits");
                    faults.add_for(aware, rule::BINDING_BAD_STRUCTURE, text);
                }
            }
            _ => {}
        }
        if remove {
            continue;
        }
        if let Some(label) = value.label().filter(|label| label.is_reserved()) {
            let rule = if is_report {
                rule::BINDING_BAD_LABEL
            } else {
                rule::BINDING_INVALID
            };
            faults.add_for(
                aware,
                rule,
                format!("the binding is the reserved label {label}"),
            );
        }
        let (key, binding_type) = ((value.label(), value.sid()), value.binding_type());
        if key != (None, None) && *types.entry(key).or_insert(binding_type) != binding_type {
            let text = "one binding value comes under two binding types";
            faults.add_for(aware, rule::BINDING_TYPES_INCONSISTENT, text);
        }
    }
}
