//! Whether the reason that a speaker gives its operator for a failure is true.
//!
//! A reason that rests on a peer's word is true if the peer said so. That word is judged where it is said.

use pcep_proto::pcc::{self, Control};
use pcep_proto::pce;
use pcep_proto::speaker::{Features, Input, LspEvent, Reason, Route, Task};
use pcep_proto::wire::{ErrorCode, Operational, Pdu, PlspId, SegmentValue, SetupType};

use super::observation::{sr_hops, value_of};
use super::{Judgement, Observation};
use crate::node::Controller;
use crate::node::history::Record;
use crate::node::layout::{Layout, Path, any_segment};

/// The failures of orders other than for a Path Segment.
pub(super) fn of_orders(seen: &Observation, judgement: &mut Judgement) {
    judge(seen, judgement, |task| task != Task::Segment);
}

pub(super) fn of_segment_requests(seen: &Observation, judgement: &mut Judgement) {
    judge(seen, judgement, |task| task == Task::Segment);
}

fn judge(seen: &Observation, judgement: &mut Judgement, picked: fn(Task) -> bool) {
    for (index, event) in seen.events() {
        if let LspEvent::Failed(task, reason) = event
            && picked(task)
        {
            let path = &seen.layout.paths[index];
            judgement.require(is_true(seen, index, task, reason), || {
                let (node, lsp) = (seen.name(), seen.layout.title(path));
                format!("{node} has told its operator that the {task} of {lsp} failed because {reason}, which is not so")
            });
        }
    }
}

/// A PCE gives a segment up only when the egress has refused to bind it, and waiting would not help.
pub(super) fn of_lost_segments(seen: &Observation, judgement: &mut Judgement) {
    let layout = seen.layout;
    for (index, _) in seen.events().filter(|it| it.1 == LspEvent::SegmentLost) {
        let path = &layout.paths[index];
        let egress = layout.peer(path.egress);
        let is_taken = |value| {
            seen.before.pce().is_some_and(|pce| {
                let entries = pce.lsps(egress).filter_map(|(_, it)| it.segment);
                let mut bound = entries.chain(pce.instructions(egress).map(|it| it.segment));
                bound.any(|it| Some(it.value) == value)
            })
        };
        let is_final = |code: &ErrorCode| {
            *code == layout.codec.code_points.invalid_sid()
                || matches!((code.error_type, code.error_value), (19, 6) | (31, 1))
        };
        let has_cause = seen.received_error().is_some_and(|error| {
            let mut refused =
                (seen.answered()).filter(|it| (it.pcc, it.path) == (egress, Some(index)));
            // A change in place has freed the value already.
            refused.any(|it| {
                it.plsp_id != PlspId::ZERO
                    || is_taken(it.segment)
                    || error.codes.iter().any(is_final)
            })
        });
        judgement.require(has_cause, || {
            let (node, lsp) = (seen.name(), layout.title(path));
            format!(
                "{node} has given up the segment of {lsp}, though its egress could still bind it"
            )
        });
    }
}

/// Whether this step brings a PCE a PCErr for a request about the LSP.
pub(super) fn was_refused(seen: &Observation, index: usize) -> bool {
    seen.received_error().is_some() && seen.answered().any(|it| it.path == Some(index))
}

pub(super) fn is_true(seen: &Observation, index: usize, task: Task, reason: Reason) -> bool {
    let (layout, path) = (seen.layout, &seen.layout.paths[index]);
    let Some((_, pce)) = seen.pce() else {
        return is_true_at_ingress(seen, index, reason);
    };
    let [_, lsp] = seen.recorded(path);
    let orders = seen.orders(index);
    let needs = Needs::new(layout, &orders, lsp);
    let (ingress, egress) = (layout.peer(path.ingress), layout.peer(path.egress));
    match reason {
        Reason::Refused(code) => {
            was_refused(seen, index)
                && seen
                    .received_error()
                    .is_some_and(|it| it.codes.contains(&code))
        }
        Reason::DataPlane => seen.report_of(path).is_some_and(|report| {
            let is_down = report.lsp.operational == Operational::DOWN;
            report.lsp.error_code.is_some() || report.lsp.remove || is_down
        }),
        // The PCE has refused the answer, and `no-spurious-error` judges that.
        Reason::BadAnswer => seen.errors().next().is_some() || seen.ended().next().is_some(),
        Reason::UnknownLsp => {
            pce.is_synchronised(ingress) && lsp.is_none_or(|lsp| is_entry(lsp, path, layout))
        }
        Reason::NameInUse => {
            let is_refused_command = matches!(seen.input, Input::Command(_))
                && !seen.before.history.records[index].may_create(lsp);
            is_refused_command
                || lsp.is_some_and(|lsp| !lsp.initiated || is_entry(lsp, path, layout))
        }
        Reason::NotDelegated => lsp.is_some_and(|lsp| !lsp.delegated),
        Reason::NotInitiated => lsp.is_some_and(|lsp| !lsp.initiated),
        Reason::NoEgress => {
            needs.may_have_segment()
                && !pce.config().pccs.contains(&egress)
                && pce.pccs().all(|it| it != egress)
        }
        Reason::NotNegotiated => {
            let (at_ingress, at_egress) = (
                layout.common(seen.id, path.ingress),
                layout.common(seen.id, path.egress),
            );
            let initiates =
                task == Task::Delete || orders.exists.is_some() || orders.holds == Some(true);
            let lacks = |features: Features, value: &SegmentValue| {
                !(features.has_segment(*value) && features.has_setup_type(value.setup_type()))
            };
            (initiates && !at_ingress.contains(INITIATION))
                || needs.routes.iter().any(|it| {
                    !at_ingress.has_setup_type(it.setup()) || lacks_sids(layout, path, it)
                })
                || needs.values.iter().any(|it| {
                    lacks(at_ingress, it) || lacks(at_egress, it) || !at_egress.contains(INITIATION)
                })
        }
        Reason::TooDeep => needs
            .routes
            .iter()
            .any(|route| is_too_deep(layout, path, route, needs.may_have_segment())),
        Reason::WrongSetupType => (needs.routes.iter()).any(|route| {
            needs
                .values
                .iter()
                .any(|it| it.setup_type() != route.setup())
        }),
        Reason::InvalidSegment => (pce.config().controller_labels).is_some_and(|range| {
            needs
                .values
                .iter()
                .any(|it| !it.is_any() && !range.contains(*it))
        }),
        Reason::SegmentUnavailable => needs
            .values
            .iter()
            .any(|wanted| is_unavailable(seen, pce, path, *wanted)),
        _ => false,
    }
}

const INITIATION: Features = Features::STATEFUL
    .union(Features::UPDATE)
    .union(Features::INITIATE);

fn is_entry(lsp: &pce::Lsp, path: &Path, layout: &Layout) -> bool {
    (lsp.ends).is_some_and(|ends| ends.source() != layout.peer(path.ingress).0)
}

/// Whether the path has a hop with no SID, and its ingress knows of none.
fn lacks_sids(layout: &Layout, path: &Path, route: &Route) -> bool {
    let ingress = layout.site(path.ingress).pcc();
    ingress.is_some_and(|it| it.sids.is_empty()) && sr_hops(route.ero()).any(|it| it.0.is_none())
}

fn is_too_deep(layout: &Layout, path: &Path, route: &Route, with_segment: bool) -> bool {
    let msd = layout
        .site(path.ingress)
        .pcc()
        .and_then(|config| config.msd);
    msd.is_some_and(|msd| route.ero().sid_depth() + usize::from(with_segment) > msd.into())
}

/// The paths and the Path Segments that a PCE may be trying to give an LSP.
struct Needs<'a> {
    routes: Vec<&'a Route>,
    values: Vec<SegmentValue>,
}

impl<'a> Needs<'a> {
    fn new(layout: &'a Layout, orders: &'a Record, lsp: Option<&'a pce::Lsp>) -> Self {
        let mut routes: Vec<_> = orders
            .route
            .iter()
            .chain(lsp.map(|lsp| &lsp.route))
            .collect();
        let reported = lsp
            .into_iter()
            .flat_map(|lsp| [lsp.request, lsp.segment])
            .filter_map(value_of);
        let mut values: Vec<_> = orders
            .ordered
            .flatten()
            .into_iter()
            .chain(reported)
            .collect();
        // A lost LSP is made again as it last was, which the history does not keep.
        if lsp.is_none() && orders.exists == Some(true) {
            if routes.is_empty() {
                routes.extend(layout.routes.iter().map(|(_, route)| route));
            }
            if orders.ordered.is_none() {
                let setups = layout.routes.iter().map(|(_, route)| route.setup());
                for setup in setups.filter(|it| *it != SetupType::RSVP_TE) {
                    let pools = layout.paths.iter().filter_map(|it| layout.pool(it, setup));
                    values.push(any_segment(setup));
                    values.extend(pools.flat_map(|it| (0..it.size).filter_map(move |n| it.nth(n))));
                }
            }
        }
        Self { routes, values }
    }

    fn may_have_segment(&self) -> bool {
        !self.values.is_empty()
    }
}

/// Whether a central controller has no such label to give.
fn is_unavailable(seen: &Observation, pce: Controller, path: &Path, wanted: SegmentValue) -> bool {
    let layout = seen.layout;
    let Some(range) = pce.config().controller_labels else {
        return false;
    };
    // A global label must be free at every egress, and what one holds while it is away is not known.
    let is_global = !pce.config().local_scope
        || layout
            .sites
            .iter()
            .filter_map(|site| site.pcc())
            .any(|it| !it.local_scope);
    let egresses: Vec<_> = (layout.peers(seen.id))
        .filter(|id| is_global || *id == path.egress)
        .map(|id| layout.peer(id))
        .collect();
    if egresses.iter().any(|it| !pce.is_synchronised(*it)) {
        return true;
    }
    let bound = egresses
        .iter()
        .flat_map(|it| pce.instructions(*it))
        .map(|it| it.segment.value);
    let answered: Vec<_> = seen.answered().collect();
    let open = (seen.before.history.outstanding.iter())
        .filter(|it| !answered.contains(it))
        .map(|it| (it.pcc, it.segment));
    let asked = open.chain(
        seen.sent_requests()
            .map(|(to, request)| (to, request.segment())),
    );
    let asked = asked
        .filter(|(to, _)| egresses.contains(to))
        .filter_map(|(_, value)| value);
    let taken: Vec<_> = bound.chain(asked).collect();
    let labels = (0..range.size).filter_map(|place| range.nth(place));
    let mut candidates = labels
        .filter(|label| wanted.is_any() || *label == wanted)
        .peekable();
    (wanted.is_any() || candidates.peek().is_some())
        && candidates.all(|label| taken.contains(&label))
}

fn is_true_at_ingress(seen: &Observation, index: usize, reason: Reason) -> bool {
    let (layout, path) = (seen.layout, &seen.layout.paths[index]);
    let [was, is] = seen.installed(path);
    let either = |test: &dyn Fn(&pcc::Lsp) -> bool| was.into_iter().chain(is).any(test);
    let asked = seen.orders(index).asked;
    let setup = match seen.router_command() {
        Some(pcc::Command::Compute { setup, .. }) => Some(*setup),
        Some(pcc::Command::Configure { route, .. }) => Some(route.setup()),
        _ => None,
    };
    let replies = match seen.received {
        Some(Pdu::Reply(replies)) => &replies[..],
        _ => &[],
    };
    match reason {
        Reason::Refused(code) => seen
            .received_error()
            .is_some_and(|it| it.codes.contains(&code)),
        Reason::DataPlane => seen.refusal.is_some(),
        Reason::UnknownLsp => is.is_none(),
        Reason::NameInUse => seen
            .before
            .pcc()
            .is_some_and(|pcc| pcc.lsp(&path.name).is_some()),
        Reason::Initiated => either(&|lsp| lsp.creator().is_some()),
        // An LSP that has asked for a path already gets the same answer.
        Reason::Delegated => {
            either(&|lsp| lsp.control != Control::Local)
                || seen.before.history.records[index].computing.is_some()
        }
        Reason::NotDelegated => either(&|lsp| !matches!(lsp.control, Control::Delegated(_))),
        Reason::NoSession => {
            seen.ended().next().is_some()
                || layout
                    .peers(seen.id)
                    .all(|pce| !seen.before.is_up_with(layout.peer(pce)))
        }
        Reason::NoPath => {
            replies.iter().any(|reply| reply.paths.is_empty()) || seen.errors().next().is_some()
        }
        Reason::NotNegotiated => layout.peers(seen.id).chain([seen.id]).any(|peer| {
            let common = layout.common(seen.id, peer);
            asked.is_some_and(|it| !common.has_segment(it))
                || setup.is_some_and(|it| !common.has_setup_type(it))
        }),
        Reason::TooDeep => {
            let with_segment = either(&|lsp| lsp.segment.is_some());
            let offered = replies
                .iter()
                .flat_map(|reply| &reply.paths)
                .map(|it| Route::new(path.route.setup(), it.ero.clone()));
            offered
                .chain(setup.map(|_| path.route.clone()))
                .any(|route| is_too_deep(layout, path, &route, with_segment))
        }
        Reason::WrongSetupType => is.is_some_and(|lsp| match setup {
            Some(setup) => lsp.segment.is_some_and(|it| it.value.setup_type() != setup),
            None => asked.is_some_and(|it| it.setup_type() != lsp.route.setup()),
        }),
        _ => false,
    }
}
