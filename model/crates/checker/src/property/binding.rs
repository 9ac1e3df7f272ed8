//! A value in use stays bound, for as long as its routers keep their sessions.
//!
//! An egress that has lost a session may drop an entry at State Timeout, which no message can prevent. An ingress
//! that has lost one may pass to another PCE, while a request of the first is still on its way to the egress.
//! From then on `segment-attribution` and `segment-agreement` say what still holds.

use super::{Judgement, Observation, View};
use crate::node::Node;
use crate::scenario::Operation::{CreateWithSegment, Segment, SegmentValue};

pub(super) fn in_use_is_bound(view: &View, judgement: &mut Judgement) {
    for (index, path) in view.paths() {
        let is_excused = [path.ingress, path.egress]
            .iter()
            .any(|id| view.node(*id).history.interrupted);
        if let Some(value) = view.in_use(path).filter(|_| !is_excused) {
            judgement.require(view.bound(index).any(|bound| bound == value), || {
                let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
                let lsp = view.layout.title(path);
                format!("{ingress} uses {value} for {lsp}, but {egress} has no such binding")
            });
        }
    }
}

/// Whether the step ends a session of an egress, or of an ingress with several PCEs.
/// Without Path Segments that is not worth a state of its own.
pub(super) fn interrupts(seen: &Observation) -> bool {
    let (paths, sites) = (&seen.layout.paths, &seen.layout.sites);
    let mut operations = sites.iter().flat_map(|site| &site.spec.operations);
    let has_backup = seen.layout.peers(seen.id).count() > 1;
    seen.ended().next().is_some()
        && paths
            .iter()
            .any(|path| path.egress == seen.id || (path.ingress == seen.id && has_backup))
        && (paths.iter().any(|path| path.segment)
            || operations.any(|it| matches!(it, CreateWithSegment | Segment | SegmentValue)))
}

/// Whether a step of this router leaves every violation in view. A new binding or a new excuse can hide one.
pub(super) fn hides_nothing(before: &Node, after: &Node) -> bool {
    let count = |node: &Node| node.pcc().map(|pcc| pcc.bindings().count());
    before.history.interrupted || (!after.history.interrupted && count(after) <= count(before))
}
