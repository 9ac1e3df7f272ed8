//! The objects that each message needs, and their P flags. The parsers rely on these checks.

use super::{EndPoints, GrammarCause, first};
use crate::wire::{Body, CodePoints, MessageType, Object, TlvValue};

/// The Object-Class of END-POINTS, whose later types this crate does not read.
const END_POINTS: u8 = 4;

/// Tells `found` of each fault of one request, reply or report, or of any other message but an
/// Open. A speaker names the first.
#[inline]
pub(crate) fn each_fault(
    kind: MessageType,
    record: &[Object],
    codes: &CodePoints,
    mut found: impl FnMut(GrammarCause),
) {
    use GrammarCause::*;
    macro_rules! find {
        ($body:pat) => {
            record.iter().find(|object| matches!(object.body, $body))
        };
    }
    let mut need = |holds: bool, cause| {
        if !holds {
            found(cause);
        }
    };
    match kind {
        MessageType::KEEPALIVE => need(record.is_empty(), MalformedMessage),
        MessageType::ERROR => need(find!(Body::Error(_)).is_some(), MalformedMessage),
        MessageType::CLOSE => {
            let first = record.first().map(|object| &object.body);
            need(matches!(first, Some(Body::Close(_))), MalformedMessage);
        }
        MessageType::NOTIFICATION => {
            let has_p = |object: &Object| object.process && matches!(object.body, Body::Rp(_));
            need(!record.iter().any(has_p), ProcessFlagSet);
            need(find!(Body::Notification(_)).is_some(), MalformedMessage);
        }
        MessageType::REQUEST | MessageType::REPLY => {
            let rp = find!(Body::Rp(_));
            need(rp.is_some(), MissingRp);
            let name = "RP";
            need(rp.is_none_or(|rp| rp.process), ProcessFlagClear { name });
            if kind == MessageType::REQUEST {
                request(record, codes, need);
            }
        }
        MessageType::REPORT | MessageType::UPDATE | MessageType::INITIATE => {
            let is_report = kind == MessageType::REPORT;
            need(is_report || find!(Body::Srp(_)).is_some(), MissingSrp);
            need(find!(Body::Lsp(_)).is_some(), MissingLsp);
            if kind == MessageType::UPDATE {
                return need(find!(Body::Ero(_)).is_some(), MissingEro);
            }
            // SEG §4.3 and RFC 9050 §6.1.
            let has_cci = find!(Body::SrCci(_)).is_some();
            if let Some(Body::PathFec(fec)) = find!(Body::PathFec(_)).map(|object| &object.body) {
                need(has_cci, MissingCci);
                need(
                    fec.tlvs.iter().any(|it| names_path(&it.value)),
                    AnonymousFec,
                );
            } else if has_cci {
                let is_fec = |object: &Object| object.body.code(codes).0 == codes.fec_class();
                need(record.iter().any(is_fec), MissingFec);
            }
        }
        _ => {}
    }
}

/// RFC 5440 §6.4, §7.4.2 and §7.6.
fn request(record: &[Object], codes: &CodePoints, mut need: impl FnMut(bool, GrammarCause)) {
    let ends = record.iter().find(|object| {
        EndPoints::parse(&object.body).is_some()
            || (object.process && object.body.code(codes).0 == END_POINTS)
    });
    need(ends.is_some(), GrammarCause::MissingEndPoints);
    need(
        ends.is_none_or(|ends| ends.process),
        GrammarCause::ProcessFlagClear { name: "END-POINTS" },
    );
    let (mut reoptimizes, mut has_rro, mut requested, mut existing) = (false, false, None, None);
    for object in record {
        match &object.body {
            Body::Rp(rp) => reoptimizes = rp.reoptimization,
            Body::Rro(_) => has_rro = true,
            Body::Bandwidth(it) => _ = first(&mut requested, || it.bandwidth),
            Body::ExistingBandwidth(it) => _ = first(&mut existing, || it.bandwidth),
            _ => {}
        }
    }
    let has_bandwidth = existing.or(requested).is_some_and(|it| it.get() != 0.0);
    need(
        !reoptimizes || has_rro || !has_bandwidth,
        GrammarCause::MissingRro,
    );
}

fn names_path(value: &TlvValue) -> bool {
    use TlvValue::{Ipv4LspIdentifiers, Ipv6LspIdentifiers, SymbolicName};
    matches!(
        value,
        SymbolicName(_) | Ipv4LspIdentifiers(_) | Ipv6LspIdentifiers(_)
    )
}
