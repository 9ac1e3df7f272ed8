//! The invariants and the witnesses.
//!
//! They read the speakers' tables, the wire and a small history. They never ask a speaker whether it is right.

mod agreement;
mod assumption;
mod binding;
mod conduct;
mod control;
mod failure;
mod history;
mod intent;
mod judge;
mod notice;
mod observation;
mod orders;
pub mod own;
mod refusal;
mod request;
mod segment;
mod view;
mod witness;

pub use assumption::{Assumption, lacks_room};
pub use judge::{Judge, SPEAKER_FAILS};
pub use observation::Observation;
pub use witness::{WITNESSES, Witness};

use pcep_search::network::{NodeId, SETTLES};

use crate::node::layout::Layout;
use view::View;

/// What a property makes of one state or step.
#[derive(Debug, Default)]
pub struct Judgement {
    /// There was something to judge.
    exercised: bool,
    /// The sentence that says what is wrong.
    violation: Option<String>,
}

impl Judgement {
    /// Judges one case, which exercises the property. If it does not hold, `sentence` says what is
    /// wrong, as a clause with no full stop.
    pub fn require(&mut self, holds: bool, sentence: impl FnOnce() -> String) {
        self.forbid((!holds).then_some(()), |()| sentence());
    }

    /// The same, where a search for an offender decides the case.
    fn forbid<T>(&mut self, offender: Option<T>, sentence: impl FnOnce(T) -> String) {
        self.exercised = true;
        if self.violation.is_none() {
            self.violation = offender.map(sentence);
        }
    }

    fn violate(&mut self, sentence: String) {
        self.require(false, || sentence);
    }

    /// For a case that leaves nothing to look at unless it goes wrong.
    fn exercise(&mut self, arose: bool) {
        self.exercised |= arose;
    }
}

/// One way to find a violation.
#[derive(Clone, Copy)]
enum Check {
    /// Of one step of one node.
    Step(fn(&Observation, &mut Judgement)),
    /// Of one node, in any state.
    Node(fn(&Layout, NodeId, &crate::node::Node, &mut Judgement)),
    /// Of the PCCs together, in any state.
    Routers(fn(&View, &mut Judgement)),
    /// Of all nodes, when all is quiet.
    Quiet(fn(&View, &mut Judgement)),
}

use Check::{Node, Quiet, Routers, Step};

/// What a property needs of every speaker.
#[derive(Clone, Copy, PartialEq)]
enum Needs {
    /// Its tables and its messages, which any speaker shows.
    Tables,
    /// Also the failures that it tells its operator of.
    Failures,
    /// Also a notice of each change, which only the built-in speakers give.
    Notices,
}

pub struct Property {
    pub name: &'static str,
    pub about: &'static str,
    pub assumes: Option<&'static Assumption>,
    needs: Needs,
    checks: &'static [Check],
}

const fn property(name: &'static str, about: &'static str, checks: &'static [Check]) -> Property {
    Property {
        name,
        about,
        assumes: None,
        needs: Needs::Tables,
        checks,
    }
}

impl Property {
    const fn needing(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }

    const fn assuming(self, assumption: &'static Assumption) -> Self {
        Self {
            assumes: Some(assumption),
            ..self
        }
    }
}

#[rustfmt::skip]
pub static PROPERTIES: &[Property] = &[
    property("single-delegate", "A PCC delegates an LSP to at most one PCE at a time.",
        &[Node(control::single_delegate)]),
    property("only-delegate-controls", "A PCC changes or removes an LSP only for the PCE that holds it, and only if asked.",
        &[Step(control::only_delegate_controls)]),
    property("initiated-never-revoked", "A PCC does not take back a PCE-initiated LSP while the session lasts.",
        &[Step(control::never_revoked)]),
    property("delegation-agreement", "When all is quiet, both ends agree on who controls each LSP.",
        &[Quiet(agreement::delegation)]),
    property("orphan-resolved", "An orphan stays until its State Timeout, and if it has one, is taken over or cleaned up in the end.",
        &[Step(control::orphan_kept), Step(control::state_timeout), Quiet(control::no_orphan_left)]),
    property("unique-identity", "Within a PCC, no two LSPs share a PLSP-ID or a symbolic name.",
        &[Node(conduct::unique_names), Step(conduct::stable_ids)]),
    property("create-flag-stable", "C is set in every report of a PCE-initiated LSP, and in no other.",
        &[Step(conduct::create_flag)]),
    property("request-answered", "Each request has an SRP-ID of its own, and when all is quiet each has been answered or superseded, unless its session ended.",
        &[Step(agreement::srp_ids), Quiet(agreement::requests_answered)]),
    property("database-agreement", "When all is quiet, each PCE's database holds what the PCC holds.",
        &[Quiet(agreement::lsps_recorded), Quiet(agreement::records_current)]),
    property("intent-met", "When all is quiet, what an operator asked for is so, or the operator was given a true reason why not.",
        &[Step(intent::command_obeyed), Step(intent::deleted_by_order), Step(intent::path_comes_up), Step(intent::configuration_kept), Step(failure::of_orders), Quiet(intent::orders_met)])
        .assuming(&assumption::ORDERS_KEPT).needing(Needs::Failures),
    property("notices-true", "A speaker tells its application of each change to an LSP or a binding, and of no other.",
        &[Step(notice::lsps), Step(notice::bindings)])
        .needing(Needs::Notices),
    property("limit-respected", "A speaker keeps to the limits that its settings put on LSPs, creations and unanswered requests.",
        &[Node(conduct::limits)]),
    property("no-spurious-error", "No speaker sends a correct peer an error or a failure whose cause is not true, or closes on it.",
        &[Step(refusal::errors), Step(refusal::closes), Step(refusal::failure_reports)]),
    property("setup-type-agreement", "When all is quiet, both ends agree on each LSP's path setup type.",
        &[Quiet(agreement::setup_type)]),
    property("within-msd", "An installed stack, with its Path Segment, fits the MSD.",
        &[Node(conduct::within_msd)]),
    property("capability-respected", "Nobody uses what was not negotiated.",
        &[Step(conduct::capability)]),
    property("segment-unique", "Within its scope, a Path Segment is bound to one path.",
        &[Routers(segment::unique)])
        .assuming(&assumption::SEPARATE_POOLS),
    property("segment-attribution", "An ingress never uses a value that its egress has bound to another path.",
        &[Routers(segment::attribution)])
        .assuming(&assumption::SOLE_ALLOCATOR),
    property("segment-bound", "While sessions stay up, an egress binds every value that the ingress of that path uses.",
        &[Routers(binding::in_use_is_bound)])
        .assuming(&assumption::NO_HANDOVER),
    property("segment-agreement", "When all is quiet, ingress, PCE and egress agree on each segment, and none has come or gone unasked.",
        &[Step(segment::only_on_request), Step(segment::not_freed_in_haste), Step(failure::of_lost_segments), Quiet(segment::agreement)])
        .assuming(&assumption::SOLE_ALLOCATOR).needing(Needs::Failures),
    property("segment-no-leak", "When all is quiet, nobody holds a segment that no path uses.",
        &[Node(segment::bound_any), Quiet(segment::no_leak)]),
    property("rollback-restores", "After a refused change, ingress, PCE and egress are all back at the earlier value, or at none if there was none.",
        &[Step(segment::refusal_changes_nothing), Quiet(segment::restored)]),
    property("segment-request-answered", "When all is quiet, every request for a segment has had a value, or an error whose cause is true.",
        &[Step(segment::requested), Step(failure::of_segment_requests), Quiet(segment::requests_answered)])
        .needing(Needs::Failures),
    property("egress-never-signals", "An egress sets up no LSP for a request that only asks for a segment.",
        &[Node(segment::never_signals)]),
    property(SETTLES, "Once the environment stops, all becomes quiet: there is no deadlock and no endless exchange.",
        &[])
        .assuming(&assumption::ROOM),
];
