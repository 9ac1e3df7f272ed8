//! The invariants and the witnesses.
//!
//! They read the speakers' tables, the wire and a small [`History`](crate::node::history::History). They never ask a speaker whether it is right.

mod agreement;
mod conduct;
mod control;
mod history;
mod judge;
mod observation;
mod segment;
mod witness;

pub use judge::Judge;
pub use observation::Observation;
use pcep_search::network::{NodeId, SETTLES};
pub use segment::keeps_segments;
pub use witness::{WITNESSES, Witness};

use crate::node::Node;
use crate::node::layout::Layout;

/// Every node of one state.
pub struct View<'a> {
    layout: &'a Layout,
    nodes: &'a [&'a Node],
}

/// One way to find a violation. Each gives the sentence that says what is wrong.
#[derive(Clone, Copy)]
enum Check {
    /// Of one step of one node.
    Step(fn(&Observation) -> Option<String>),
    /// Of one node, in any state.
    Node(fn(&Layout, NodeId, &Node) -> Option<String>),
    /// Of the PCCs together, in any state.
    Routers(fn(&View) -> Option<String>),
    /// Of all nodes, when all is quiet.
    Quiet(fn(&View) -> Option<String>),
}

pub struct Property {
    pub name: &'static str,
    pub about: &'static str,
    /// What must be true of a real network for the verdict to carry over to it.
    pub assumes: Option<&'static str>,
    /// Whether the assumption comes into play in a scenario.
    relies: fn(&Layout) -> bool,
    checks: &'static [Check],
}

const fn property(name: &'static str, about: &'static str, checks: &'static [Check]) -> Property {
    Property {
        name,
        about,
        assumes: None,
        relies: |_| false,
        checks,
    }
}

impl Property {
    const fn assuming(self, assumption: &'static str, relies: fn(&Layout) -> bool) -> Self {
        Self {
            assumes: Some(assumption),
            relies,
            ..self
        }
    }
}

const SOLE_ALLOCATOR: &str = "Only this PCE draws on an egress's pool, and it knows every ingress, so it can bind lost values again before any is given out.";

pub static PROPERTIES: &[Property] = &[
    property("single-delegate", "A PCC delegates an LSP to at most one PCE at a time.", &[Check::Node(control::single_delegate)]),
    property("only-delegate-controls", "A PCC changes or removes an LSP only for the PCE that holds it.", &[Check::Step(control::only_delegate_controls)]),
    property("initiated-never-revoked", "A PCC does not take back a PCE-initiated LSP while the session lasts.", &[Check::Step(control::never_revoked)]),
    property("delegation-agreement", "When all is quiet, both ends agree on who controls each LSP.", &[Check::Quiet(agreement::delegation)]),
    property(
        "orphan-resolved",
        "An orphan stays until its State Timeout, and in the end is taken over or cleaned up.",
        &[Check::Step(control::orphan_kept), Check::Quiet(control::no_orphan_left)],
    ),
    property("unique-identity", "Within a PCC, no two LSPs share a PLSP-ID or a symbolic name.", &[Check::Node(conduct::unique_names), Check::Step(conduct::stable_ids)]),
    property("create-flag-stable", "C is set in every report of a PCE-initiated LSP, and in no other.", &[Check::Step(conduct::create_flag)]),
    property("request-answered", "When all is quiet, every SRP-ID sent on a surviving session has been answered or superseded.", &[Check::Quiet(agreement::requests_answered)]),
    property("database-agreement", "When all is quiet, each PCE's database holds what the PCC holds.", &[Check::Quiet(agreement::database)]),
    property("intent-met", "When all is quiet, what a PCE's operator asked for is so, or the operator was told why not.", &[Check::Quiet(agreement::intent)])
        .assuming("A PCE keeps its operator's orders across a restart.", judge::pce_restarts),
    property("limit-respected", "A PCC holds no more PCE-initiated LSPs than its limit.", &[Check::Node(conduct::limit)]),
    property("no-spurious-error", "No speaker accuses a correct peer of breaking the protocol, or closes on it.", &[Check::Step(conduct::no_accusation)]),
    property("setup-type-agreement", "When all is quiet, both ends agree on each LSP's path setup type.", &[Check::Quiet(agreement::setup_type)]),
    property("within-msd", "An installed stack, with its Path Segment, fits the MSD.", &[Check::Node(conduct::within_msd)]),
    property("capability-respected", "Nobody uses what was not negotiated.", &[Check::Step(conduct::capability)]),
    property("segment-unique", "Within its scope, a Path Segment is bound to one path.", &[Check::Routers(segment::unique)])
        .assuming("Routers that allocate global Path Segments have pools that do not overlap.", judge::has_global_scope),
    property("segment-attribution", "An ingress never uses a value that its egress has bound to another path.", &[Check::Routers(segment::attribution)])
        .assuming(SOLE_ALLOCATOR, judge::egress_may_forget),
    property("segment-agreement", "When all is quiet, ingress, PCE and egress agree on each segment, and one that nobody withdrew is still there.", &[Check::Quiet(segment::agreement)])
        .assuming(SOLE_ALLOCATOR, judge::egress_may_forget),
    property("segment-no-leak", "When all is quiet, nobody holds a segment that no path uses.", &[Check::Quiet(segment::no_leak)]),
    property(
        "rollback-restores",
        "After a refused change, ingress, PCE and egress are all back at the earlier value, or at none.",
        &[Check::Step(segment::refusal_changes_nothing), Check::Quiet(segment::restored)],
    ),
    property("segment-request-answered", "When all is quiet, every request for a segment has had a value or an error.", &[Check::Quiet(segment::requests_answered)]),
    property("egress-never-signals", "An egress sets up no LSP for a request that only asks for a segment.", &[Check::Node(segment::never_signals)]),
    property(SETTLES, "Once the environment stops, all becomes quiet: there is no deadlock and no endless exchange.", &[]),
];

impl View<'_> {
    fn node(&self, id: NodeId) -> &Node {
        self.nodes[id.index()]
    }

    fn name(&self, id: NodeId) -> &str {
        &self.layout.site(id).name
    }

    fn routers(&self) -> impl Iterator<Item = (NodeId, &pcep_proto::pcc::Pcc)> {
        self.layout
            .ids()
            .filter_map(|id| Some((id, self.node(id).pcc()?)))
    }
}
