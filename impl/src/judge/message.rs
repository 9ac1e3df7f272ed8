//! A whole message, with no knowledge of its session.

use super::{Faults, Usage, ero_fault, extension_open, open};
use crate::spec::rule::Rule;
use crate::wire::{Body, Codec, Message, MessageType, Pdu, RouteFault, records};

/// The faults, beyond those of its grammar, that a message has on any session.
pub fn message(message: &Message, codec: &Codec) -> Faults {
    use MessageType as M;
    let (mut faults, kind) = (Faults::default(), message.kind);
    if let Ok(Pdu::Open(offer)) = codec.parse(message) {
        faults = open(&offer.capabilities, |_| true);
    }
    let is_for_pcc = matches!(kind, M::REPLY | M::UPDATE | M::INITIATE);
    for object in &message.objects {
        match &object.body {
            Body::Open(it) if kind == M::OPEN => {
                faults.0.extend(extension_open(it, &codec.code_points).1.0)
            }
            Body::Ero(ero) if is_for_pcc => {
                let fault = ero_fault(ero, ero.dialect().unwrap_or(codec.dialect));
                // A PCC may mend the format of a label.
                if let Some(fault) = fault.filter(|it| *it != RouteFault::BadLabelFormat) {
                    let rule = Rule::of_ero(fault);
                    faults.add(rule, rule, format!("the ERO is invalid: {fault}"));
                }
            }
            _ => {}
        }
    }
    if is_for_pcc || matches!(kind, M::REQUEST | M::REPORT) {
        records(message).for_each(|record| _ = Usage::of(kind, record, &mut faults));
    }
    faults
}
