//! Whether an error, a failure report or a Close says something true.
//!
//! Every node in a search keeps to the protocol. So the only fair errors say "I cannot" or "you could not
//! have known", and each only where the table, the settings or a fault that was spent bear it out.
//!
//! Any other PCErr is an accusation. So is an LSP error code when nothing failed, and a Close that no operator,
//! timer, error or limit calls for. A fault excuses only the step in which it was spent.

use pcep_proto::pcc::{self, Control, Refusal};
use pcep_proto::speaker::{Features, Input, Output, PeerId, Reason, Task, Timer};
use pcep_proto::wire::route::Nai;
use pcep_proto::wire::{self, ErrorCode, ErrorReport, Operational, Pdu, PlspId, SegmentValue};

use super::failure::{is_true, was_refused};
use super::observation::{lsp_with, meets, sr_hops};
use super::request::{Kind, Request};
use super::{Judgement, Observation};
use crate::node::Router;

pub(super) fn errors(seen: &Observation, judgement: &mut Judgement) {
    // Whatever arrives could draw an error.
    judgement.exercise(seen.sender().is_some());
    for (to, code, error) in seen.errors() {
        judgement.require(is_fair(seen, to, code, error), || {
            format!(
                "{} has sent error {code} to {}",
                seen.name(),
                accused(seen, to)
            )
        });
    }
}

/// A foreign speaker may well have earned the accusation, and the property is violated either way.
fn accused(seen: &Observation, peer: PeerId) -> String {
    let (layout, name) = (seen.layout, seen.layout.name_of(peer));
    if (layout.id_of(peer.0)).is_some_and(|id| layout.site(id).spec.is_foreign()) {
        format!("{name}, so one of them has broken the protocol")
    } else {
        format!("{name}, which kept to the protocol")
    }
}

/// A Close or a PCErr may ask for the end of the session. Otherwise the speaker must give a cause.
pub(super) fn closes(seen: &Observation, judgement: &mut Judgement) {
    let is_asked = match seen.input {
        Input::Close { .. } | Input::Timer(Timer::Dead(_)) => true,
        _ => matches!(seen.received, Some(Pdu::Close(_) | Pdu::Error(_))),
    };
    for output in &seen.outputs.items {
        let Output::Close { peer } = output else {
            continue;
        };
        let ends_session = |code: ErrorCode| {
            matches!(
                (code.error_type, code.error_value),
                (1, _) | (20, 5) | (21, _)
            )
        };
        let explained = seen
            .errors()
            .any(|(to, code, _)| to == *peer && ends_session(code));
        judgement.require(is_asked || explained || is_over_limit(seen, *peer), || {
            format!("{} has closed on {}", seen.name(), accused(seen, *peer))
        });
    }
}

/// A report with an LSP error code says that the data plane, or an earlier PCErr, has ended something.
pub(super) fn failure_reports(seen: &Observation, judgement: &mut Judgement) {
    for (to, report) in seen.reports().filter(|(_, it)| it.lsp.error_code.is_some()) {
        let went_down = matches!(
            seen.router_command(),
            Some(pcc::Command::Status {
                status: Operational::DOWN,
                ..
            })
        );
        let has_cause = seen.refusal.is_some()
            || went_down
            || seen.received_error().is_some()
            || seen.received_requests().any(|it| strands_segment(seen, it));
        judgement.require(has_cause, || {
            let (to, id) = (seen.layout.name_of(to), report.lsp.plsp_id);
            format!(
                "{} has reported a failure of PLSP-ID {id} to {to}, though nothing failed",
                seen.name()
            )
        });
    }
}

/// Whether a PCE that has no room for more records has been told of one more (RFC 8231 §6.1).
fn is_over_limit(seen: &Observation, pcc: PeerId) -> bool {
    seen.before.pce().is_some_and(|pce| {
        let held = pce.lsps(pcc).count() + pce.instructions(pcc).count();
        let is_new = |report: &wire::Report| pce.lsps(pcc).all(|(id, _)| id != report.lsp.plsp_id);
        held >= pce.config().max_lsps as usize && seen.received_reports().any(is_new)
    })
}

/// Whether an update would leave the LSP with a Path Segment of another setup type than its path.
fn strands_segment(seen: &Observation, update: Request) -> bool {
    let lsp = seen
        .before
        .pcc()
        .and_then(|pcc| lsp_with(pcc, update.lsp.plsp_id));
    let segment = lsp
        .and_then(|lsp| {
            lsp.installing()
                .map_or(lsp.segment, |it| it.segment)
                .or(lsp.segment)
        })
        .map(|it| it.value.setup_type());
    segment.is_some() && update.kind == Kind::Update && update.srp.setup_type != segment
}

fn is_fair(seen: &Observation, to: PeerId, code: ErrorCode, error: &ErrorReport) -> bool {
    let layout = seen.layout;
    let request =
        (seen.received_requests()).find(|it| error.srps.iter().any(|srp| srp.id == it.srp.id));
    match ((code.error_type, code.error_value), seen.received) {
        ((1, 2), _) => *seen.input == Input::Timer(Timer::OpenWait(to)),
        ((1, 7), _) => *seen.input == Input::Timer(Timer::KeepWait(to)),
        ((1, 4), Some(Pdu::Open(open))) => {
            open.keepalive < layout.site(seen.id).session().min_keepalive
        }
        // No setup type in common (RFC 8408 §5).
        ((21, 2), Some(Pdu::Open(_))) => layout.id_of(to.0).is_some_and(|peer| {
            !(layout.common(seen.id, peer))
                .intersects(Features::RSVP_TE | Features::SR | Features::SRV6)
        }),
        ((20, 5), _) => seen.refusal == Some(Refusal::Sync),
        ((24, 2), _) => seen.refusal == Some(Refusal::Internal),
        ((24, 3), _) => seen.refusal == Some(Refusal::Signalling),
        ((4, value @ 4) | (10, value @ 14..=19), _) => seen.before.pcc().is_some_and(|pcc| {
            let replies = match seen.received {
                Some(Pdu::Reply(replies)) => &replies[..],
                _ => &[],
            };
            let computed = replies.iter().flat_map(|it| &it.paths).map(|it| &it.ero);
            let mut hops = (computed.chain(request.and_then(|it| it.ero))).flat_map(sr_hops);
            let names_it = request.is_some() || !error.rps.is_empty();
            // In the draft's Open a router cannot say that it has no SID table.
            let is_true = |hop: (Option<u32>, _)| match value {
                4 => pcc.config().sids.is_empty() && hop.0.is_none(),
                _ => sid_failure(pcc.config(), hop) == Some(value),
            };
            names_it && hops.any(is_true)
        }),
        _ => match (seen.before.pcc(), request) {
            (Some(pcc), Some(request)) => is_fair_refusal(seen, pcc, to, code, request),
            (Some(_), None) => false,
            (None, _) => is_fair_to_ingress(seen, to, code, error),
        },
    }
}

/// Whether a PCC had this cause to refuse a request.
fn is_fair_refusal(
    seen: &Observation,
    pcc: Router,
    pce: PeerId,
    code: ErrorCode,
    request: Request,
) -> bool {
    let (history, config) = (&seen.before.history, pcc.config());
    let (id, creates) = (request.lsp.plsp_id, request.kind == Kind::Create);
    let holds = |id: &PlspId| history.delegations.contains(&(*id, pce));
    let same_name = request.lsp.name.as_ref().and_then(|name| pcc.lsp(name));
    let is_orphan = |lsp: &pcc::Lsp| lsp.control == Control::Orphan && lsp.creator().is_some();
    let refused_segment = seen.refusal == Some(Refusal::Segment);
    let instructed = pcc
        .bindings()
        .find(|it| Some(it.segment.value) == request.segment());
    let is_same_path = |binding: &pcc::Binding| {
        request.instruction.is_some_and(|it| {
            it.fec.name.as_ref() == Some(&binding.name)
                && it
                    .fec
                    .identifiers
                    .is_some_and(|ids| ids.sender() == binding.ingress.0)
        })
    };
    let has_rivals = seen.layout.peers(seen.id).count() > 1;
    match (code.error_type, code.error_value) {
        // Not delegated, and unknown: the request may have crossed the change.
        (19, 1) => lsp_with(pcc, id)
            .is_some_and(|lsp| !(holds(&id) || (request.kind == Kind::TakeOver && is_orphan(lsp)))),
        (19, 3) if request.kind == Kind::DeleteAll => !history.initiated.iter().any(holds),
        (19, 3) => !creates && lsp_with(pcc, id).is_none(),
        (19, 6) => {
            creates
                && same_name.is_none()
                && history.initiated.len() >= config.max_initiated as usize
        }
        (19, 10) => {
            creates
                && config
                    .max_rate
                    .is_some_and(|rate| history.recent_creations >= rate)
        }
        (23, 1) => creates && same_name.is_some_and(|(_, lsp)| !is_orphan(lsp)),
        (24, 1) => seen.refusal == Some(Refusal::Path) || strands_segment(seen, request),
        // Another PCE may have removed the label first, claimed it, or given it to another path.
        (19, 18) => has_rivals && instructed.is_none_or(|it| !is_same_path(&it)),
        (31, 1) => request.segment().is_some_and(|label| {
            !config
                .controller_labels
                .is_some_and(|it| it.contains(label))
        }),
        (31, 2) => {
            refused_segment
                || (has_rivals
                    && instructed
                        .is_some_and(|it| request.kind == Kind::CleanUp || !is_same_path(&it)))
        }
        (error_type, value)
            if error_type == seen.layout.codec.code_points.invalid_sid().error_type =>
        {
            match request.segment().filter(|_| request.is_for_egress(pcc)) {
                Some(wanted) => {
                    egress_failure(pcc, wanted).or(refused_segment.then_some(2)) == Some(value)
                }
                None => refused_segment && value == 1,
            }
        }
        _ => false,
    }
}

/// The value of error 10 that a router's SID table calls for (RFC 8664 §5.2.2.1).
fn sid_failure(config: &pcc::Config, (sid, nai): (Option<u32>, Option<Nai>)) -> Option<u8> {
    let mut known = config.sids.iter();
    let found = known.find(|it| sid.map_or(Some(it.0) == nai, |sid| sid == it.1));
    let (block, index, missing) = match found {
        None => return Some(if sid.is_some() { 14 } else { 15 }),
        Some((Nai::Ipv4Node(_) | Nai::Ipv6Node(_), index)) => (config.srgb_size, index, 16),
        Some((_, index)) => (config.srlb_size, index, 18),
    };
    block.map_or(Some(missing), |size| {
        (*index >= size).then_some(missing + 1)
    })
}

/// The Path SID failure that an egress's pools call for: 1 for an invalid value, 2 for one that is not free.
fn egress_failure(pcc: Router, wanted: SegmentValue) -> Option<u8> {
    let config = pcc.config();
    let values =
        (config.pools.iter()).flat_map(|pool| (0..pool.size).filter_map(|place| pool.nth(place)));
    let mut own = values
        .filter(|value| meets(Some(*value), Some(wanted)))
        .filter(|value| {
            !config
                .controller_labels
                .is_some_and(|it| it.contains(*value))
        })
        .peekable();
    if own.peek().is_none() && !wanted.is_any() {
        return Some(1);
    }
    own.all(|value| pcc.bindings().any(|it| it.segment.value == value))
        .then_some(2)
}

/// Whether a PCE had cause for the Path SID failure with which it refuses an ingress's request.
fn is_fair_to_ingress(
    seen: &Observation,
    to: PeerId,
    code: ErrorCode,
    error: &ErrorReport,
) -> bool {
    use Reason::{
        DataPlane, InvalidSegment, NoEgress, NotNegotiated, Refused, SegmentUnavailable, TooDeep,
        WrongSetupType,
    };
    let invalid = seen.layout.codec.code_points.invalid_sid();
    let path = seen
        .pce()
        .zip(error.lsp.as_ref())
        .and_then(|((_, pce), object)| {
            let (_, lsp) = pce.lsps(to).find(|(id, _)| *id == object.plsp_id)?;
            seen.layout
                .path_named(to, &lsp.name)
                .filter(|_| lsp.request.is_some())
        });
    let Some(index) = path.filter(|_| code.error_type == invalid.error_type) else {
        return false;
    };
    let any_is_true =
        |reasons: &[Reason]| (reasons.iter()).any(|it| is_true(seen, index, Task::Segment, *it));
    if code == invalid {
        return any_is_true(&[InvalidSegment, WrongSetupType, Refused(invalid)]);
    }
    (was_refused(seen, index) && !any_is_true(&[Refused(invalid)]))
        || any_is_true(&[
            SegmentUnavailable,
            TooDeep,
            NotNegotiated,
            NoEgress,
            DataPlane,
        ])
}
