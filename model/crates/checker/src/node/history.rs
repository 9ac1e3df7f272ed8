//! The little that the properties remember of a node's past.
//!
//! It is drawn from the wire, the operator's commands and what the operator was told. A speaker cannot read it.

use std::sync::Arc;

use pcep_proto::speaker::{PeerId, Route};
use pcep_proto::wire::{PlspId, SegmentValue, SetupType, SrpId};

/// A PCE's request that nothing has answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Outstanding {
    pub pcc: PeerId,
    pub id: SrpId,
    pub plsp_id: PlspId,
    /// A creation has no PLSP-ID yet, so this is the LSP's place among the layout's paths.
    pub creates: Option<usize>,
}

/// What one node's operator has asked and heard about one LSP.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Record {
    /// It is to exist, or not to.
    pub exists: Option<bool>,
    pub route: Option<Route>,
    /// This PCE is to hold it, or not to.
    pub holds: Option<bool>,
    /// A request for a segment that has had neither a value nor an error.
    pub asked: Option<SegmentValue>,
    /// The operator withdrew its segment, and has not been given one since.
    pub withdrew: bool,
    /// At the ingress: it has had a segment since it was last created, restarted or reverted.
    pub had_segment: bool,
    /// The last change of its segment that this node knows of was refused.
    pub refused: bool,
    /// And it was this ingress's data plane that refused.
    pub refused_here: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct History {
    /// One for each of the layout's paths.
    pub records: Box<[Record]>,
    pub outstanding: Vec<Outstanding>,
    pub path_requests: Vec<(PeerId, u32, SetupType)>,
    /// At a PCC: whom its last report of each LSP named as delegate, on the sessions that are still up.
    pub delegations: Vec<(PlspId, PeerId)>,
    /// At a PCC: the LSPs that a PCInitiate made.
    pub initiated: Vec<PlspId>,
    /// The properties that a step of this node has violated, each with the sentence that says how.
    pub breaches: Vec<(&'static str, Arc<str>)>,
}

impl History {
    pub fn new(paths: usize) -> Self {
        Self {
            records: vec![Record::default(); paths].into(),
            ..Self::default()
        }
    }
}
