//! Things that a scenario must be able to reach, since an invariant over nothing proves nothing.
//!
//! Each is something seen on the wire or in a table. None rests on a speaker's account of what it did.

use pcep_proto::pcc::{Control, Lsp};
use pcep_proto::pce;
use pcep_proto::speaker::{Input, LspEvent, Reason, Task, Timer};
use pcep_proto::wire::{Operational, Pdu, SegmentValue, SrpId};

use super::failure::is_true;
use super::observation::{lsp_with, value_of};
use super::request::{Kind, Request};
use super::{Observation, View};

#[derive(Clone, Copy)]
pub(super) enum Test {
    Step(fn(&Observation) -> bool),
    /// A step takes an LSP or an entry at a PCC from the one state to the other.
    Change(fn(&Observation, &Lsp, &Lsp) -> bool),
    Quiet(fn(&View) -> bool),
}

pub struct Witness {
    pub name: &'static str,
    pub about: &'static str,
    pub(super) test: Test,
}

use Test::{Change, Quiet, Step};

/// One witness for each line: its name, what it means, and how it is seen.
macro_rules! witnesses {
    ($($name:literal $about:literal $test:expr;)*) => {
        pub static WITNESSES: &[Witness] = &[$(Witness { name: $name, about: $about, test: $test }),*];
    };
}

witnesses! {
    "synchronised" "A PCE has all of a PCC's LSPs."
        Step(synchronises);
    "session-lost" "A connection breaks."
        Step(|seen| matches!(seen.input, Input::Disconnected { .. }));
    "messages-crossed" "A report crosses a request about the same LSP."
        Step(crossed);
    "requests-overlapped" "A PCE has two requests unanswered at once."
        Step(|seen| seen.before.history.outstanding.len() > 1);
    "command-refused" "A speaker refuses a command that the protocol forbids, and sends nothing."
        Step(refuses_command);
    "lsp-delegated" "A PCC delegates an LSP."
        Step(delegates);
    "lsp-updated" "A PCUpd gives an LSP another path."
        Change(|seen, old, new| old.route != new.route && is_updated(seen, old));
    "update-refused" "A PCC cannot carry out an update."
        Step(refuses_update);
    "update-crossed-revocation" "An update arrives for an LSP that is no longer delegated."
        Step(|seen| matches!(seen.received, Some(Pdu::Update(_))) && sends_error(seen, &[(19, 1)]));
    "delegation-returned" "A PCE returns a delegation."
        Change(|seen, old, new| seen.accepted(Kind::Return).is_some() && is_held(old) && !is_held(new));
    "delegation-revoked" "A PCC revokes a delegation."
        Change(|seen, old, new| seen.router_command().is_some() && is_held(old) && new.control == Control::Local);
    "delegation-resumed" "A PCE is back before the Redelegation Timeout of an LSP or an entry."
        Change(|seen, old, new| {
            seen.sender().is_some_and(|pce| (old.control, new.control) == (Control::Interrupted(pce), Control::Delegated(pce)))
        });
    "going-up" "A PCC answers a request with GOING-UP, and has the outcome still to report."
        Step(|seen| seen.reports().any(|(_, it)| it.srp_id() != SrpId::ZERO && it.lsp.operational == Operational::GOING_UP));
    "made-before-break" "A PCC reports the removal of an LSP's old path, while the LSP stays on its new one."
        Change(|seen, old, new| old.route != new.route && seen.ends_installation(&old.name) && seen.reports().any(|(_, it)| it.lsp.remove));
    "lsp-down" "An LSP goes down."
        Change(|_, old, new| old.status != Operational::DOWN && new.status == Operational::DOWN);
    "lsp-created" "A PCC creates an LSP for a PCE."
        Step(|seen| created(seen).is_some());
    "lsp-deleted" "A PCC deletes an LSP for a PCE."
        Step(|seen| seen.accepted(Kind::Delete).is_some() && removed(seen).is_some_and(|it| !it.is_entry()));
    "all-deleted" "A deletion with PLSP-ID 0 removes an LSP."
        Step(|seen| seen.accepted(Kind::DeleteAll).is_some() && removed(seen).is_some_and(|it| !it.is_entry()));
    "creation-refused" "A PCC cannot set up a new LSP."
        Step(refuses_creation);
    "limit-reached" "A PCC has as many PCE-initiated LSPs as it allows."
        Step(|seen| sends_error(seen, &[(19, 6)]));
    "name-clashed" "A creation arrives under a name that has just been taken."
        Step(|seen| sends_error(seen, &[(23, 1)]));
    "orphan-taken-over" "A PCE claims an orphan, which may be an entry, and gets it."
        Change(|seen, old, new| seen.accepted(Kind::TakeOver).is_some() && gains_pce(old, new));
    "orphan-redelegated" "A PCC hands an orphan, which may be an entry, to a PCE unasked."
        Change(|seen, old, new| seen.received_requests().next().is_none() && gains_pce(old, new));
    "orphan-removed" "State Timeout removes an orphan, which may be an entry."
        Step(|seen| matches!(seen.input, Input::Timer(Timer::State(_))) && removed(seen).is_some());
    "reconciled" "After a synchronisation, a PCE creates what is missing or deletes what is unwanted."
        Step(reconciles);
    "path-computed" "A PCE answers a PCReq with a path."
        Step(|seen| matches!(seen.received, Some(Pdu::Reply(all)) if all.iter().any(|it| !it.paths.is_empty())));
    "setup-type-migrated" "An update changes an LSP's setup type."
        Change(|seen, old, new| old.route.setup() != new.route.setup() && is_updated(seen, old));
    "too-deep" "A request fails because of the MSD."
        Step(|seen| fails_for(seen, &[Reason::TooDeep]));
    "not-negotiated" "A request fails for lack of a capability."
        Step(|seen| fails_for(seen, &[Reason::NotNegotiated]));
    "segment-allocated" "An ingress takes a Path Segment into use."
        Step(|seen| own_segments(seen).any(|[old, new]| new.is_some() && new != old));
    "created-with-segment" "An LSP has a Path Segment from the start."
        Step(|seen| created(seen).is_some_and(|lsp| lsp.segment.is_some()));
    "segment-modified" "An ingress moves from one value to another."
        Step(|seen| own_segments(seen).any(|[old, new]| old.and(new).is_some() && new != old));
    "segment-withdrawn" "An ingress stops using a Path Segment."
        Change(|seen, old, new| {
            let is_asked = seen.router_command().is_some() || is_updated(seen, old);
            is_asked && !old.is_entry() && old.segment.is_some() && new.segment.is_none()
        });
    "segment-deleted-with-lsp" "A PCE releases the Path Segment of an LSP that has gone."
        Step(releases_with_lsp);
    "segment-rebound" "After a synchronisation, a PCE asks an egress again for a value that is in use."
        Step(rebinds);
    "segment-shared-name" "An egress holds Path Segments for two LSPs of the same name."
        Quiet(shared_name);
    "ingress-refused" "An ingress refuses a Path Segment."
        Step(|seen| sends_sid_failure(seen) && seen.pcc().is_some() && !is_asked_as_egress(seen));
    "egress-refused" "An egress refuses a Path Segment."
        Step(|seen| is_asked_as_egress(seen) && (sends_sid_failure(seen) || sends_error(seen, &[(31, 2)])));
    "rollback-completed" "An ingress has refused a value, and the egress binds only what the ingress uses."
        Quiet(rolled_back);
    "controller-allocated" "An egress takes a label that a central controller allocated."
        Step(|seen| {
            let binds_more = seen.pcc().is_some_and(|(old, new)| new.bindings().count() > old.bindings().count());
            binds_more && seen.accepted(Kind::Instruct).is_some()
        });
    "controller-refused" "A PCE refuses an ingress's request for a Path Segment."
        Step(|seen| seen.pce().is_some() && sends_sid_failure(seen));
}

impl Test {
    pub fn is_met_by(self, seen: &Observation) -> bool {
        match (self, seen.pcc()) {
            (Step(test), _) => test(seen),
            (Change(test), Some((before, after))) if *seen.input != Input::Restarted => {
                (before.lsps()).any(|(id, old)| {
                    lsp_with(after, id).is_some_and(|new| old != new && test(seen, old, new))
                })
            }
            _ => false,
        }
    }
}

fn is_held(lsp: &Lsp) -> bool {
    matches!(lsp.control, Control::Delegated(_))
}

/// A PCE-initiated LSP that had no PCE, or was losing the one that it had, has another.
fn gains_pce(old: &Lsp, new: &Lsp) -> bool {
    let resumed = matches!((old.control, new.control), (Control::Interrupted(was), Control::Delegated(is)) if was == is);
    old.creator().is_some() && !is_held(old) && is_held(new) && !resumed
}

/// Whether a change is a PCUpd's doing: at once, or later in a slow data plane.
fn is_updated(seen: &Observation, old: &Lsp) -> bool {
    seen.accepted(Kind::Update).is_some() || seen.ends_installation(&old.name)
}

fn created<'a>(seen: &'a Observation) -> Option<&'a Lsp> {
    let (_, lsp) = seen
        .pcc()?
        .1
        .lsp(seen.accepted(Kind::Create)?.lsp.name.as_ref()?)?;
    Some(lsp).filter(|lsp| !lsp.is_entry())
}

fn removed<'a>(seen: &'a Observation) -> Option<&'a Lsp> {
    let (before, after) = seen.pcc()?;
    Some(
        before
            .lsps()
            .find(|(id, _)| lsp_with(after, *id).is_none())?
            .1,
    )
}

fn own_segments<'a>(seen: &'a Observation) -> impl Iterator<Item = [Option<SegmentValue>; 2]> + 'a {
    (seen.own_paths()).map(|(_, path)| seen.installed(path).map(|lsp| value_of(lsp?.segment)))
}

fn sends_error(seen: &Observation, codes: &[(u8, u8)]) -> bool {
    (seen.errors()).any(|(_, code, _)| codes.contains(&(code.error_type, code.error_value)))
}

fn sends_sid_failure(seen: &Observation) -> bool {
    let error_type = seen.layout.codec.code_points.invalid_sid().error_type;
    sends_error(seen, &[(error_type, 1), (error_type, 2)])
}

fn is_asked_as_egress(seen: &Observation) -> bool {
    (seen.before.pcc()).is_some_and(|pcc| seen.received_requests().any(|it| it.is_for_egress(pcc)))
}

/// Only a notice shows a failure that sends nothing, so its reason must be true.
fn fails_for(seen: &Observation, reasons: &[Reason]) -> bool {
    let is_it =
        |index, task: Task, reason| reasons.contains(&reason) && is_true(seen, index, task, reason);
    (seen.events()).any(|(index, event)| matches!(event, LspEvent::Failed(task, reason) if is_it(index, task, reason)))
}

fn refuses_command(seen: &Observation) -> bool {
    use Reason::{Delegated, Initiated, NameInUse, NotDelegated, NotInitiated};
    seen.turns_command_down()
        && seen.sent.is_empty()
        && fails_for(
            seen,
            &[Initiated, NotInitiated, Delegated, NotDelegated, NameInUse],
        )
}

fn reports_failure(seen: &Observation) -> bool {
    seen.refusal.is_some() && seen.reports().any(|(_, it)| it.lsp.error_code.is_some())
}

fn refuses_update(seen: &Observation) -> bool {
    reports_failure(seen) && removed(seen).is_none() && seen.errors().next().is_none()
}

fn refuses_creation(seen: &Observation) -> bool {
    let at_once = matches!(seen.received, Some(Pdu::Initiate(_)))
        && sends_error(seen, &[(24, 1), (24, 2), (24, 3)]);
    at_once || (seen.refusal.is_some() && removed(seen).is_some())
}

fn delegates(seen: &Observation) -> bool {
    let delegations = &seen.before.history.delegations;
    seen.accepted(Kind::Create).is_none()
        && (seen.reports())
            .filter(|(_, it)| it.lsp.administrative)
            .any(|(to, it)| it.lsp.delegate && !delegations.contains(&(it.lsp.plsp_id, to)))
}

fn synchronises(seen: &Observation) -> bool {
    let has_all =
        (seen.pce().zip(seen.sender())).is_some_and(|((_, pce), pcc)| pce.is_synchronised(pcc));
    has_all && seen.received_reports().any(|it| it.is_end_of_sync())
}

fn crossed(seen: &Observation) -> bool {
    let mut unsolicited = seen
        .received_reports()
        .filter(|it| it.srp_id() == SrpId::ZERO);
    let outstanding = &seen.before.history.outstanding;
    unsolicited.any(|report| {
        (outstanding.iter())
            .any(|it| (Some(it.pcc), it.plsp_id) == (seen.sender(), report.lsp.plsp_id))
    })
}

/// Whether the PCE sends a request of these kinds about an LSP, to its ingress or else to its egress.
fn asks(
    seen: &Observation,
    kinds: &[Kind],
    to_ingress: bool,
    test: impl Fn(Option<&pce::Lsp>, Request) -> bool,
) -> bool {
    let Some((_, pce)) = seen.pce() else {
        return false;
    };
    seen.sent_requests().any(|(to, request)| {
        let path = request
            .path(seen.layout, pce, to)
            .map(|it| &seen.layout.paths[it]);
        let path = path.filter(|path| (seen.layout.peer(path.ingress) == to) == to_ingress);
        kinds.contains(&request.kind)
            && path.is_some_and(|path| test(seen.recorded(path)[1], request))
    })
}

fn reconciles(seen: &Observation) -> bool {
    synchronises(seen) && asks(seen, &[Kind::Create, Kind::Delete], true, |_, _| true)
}

fn releases_with_lsp(seen: &Observation) -> bool {
    asks(seen, &[Kind::Delete, Kind::CleanUp], false, |lsp, _| {
        lsp.is_none()
    })
}

fn rebinds(seen: &Observation) -> bool {
    synchronises(seen)
        && asks(
            seen,
            &[Kind::Create, Kind::Instruct],
            false,
            |lsp, request| {
                lsp.is_some_and(|lsp| {
                    lsp.segment.is_some() && value_of(lsp.segment) == request.segment()
                })
            },
        )
}

fn shared_name(view: &View) -> bool {
    let served = view
        .paths()
        .filter(|(index, path)| view.in_use(path).is_some() && view.is_level(*index));
    let served: Vec<_> = served.map(|(_, path)| (&path.name, path.egress)).collect();
    (served.iter().enumerate()).any(|(at, one)| served[..at].contains(one))
}

fn rolled_back(view: &View) -> bool {
    view.paths().any(|(index, path)| {
        let refused = view.node(path.ingress).history.records[index].refused;
        refused.is_some_and(|it| it.here) && view.is_level(index)
    })
}
