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
    /// The place among the layout's paths of the LSP that it, or its entry, is for.
    pub path: Option<usize>,
    /// The value in its TLV or its instruction.
    pub segment: Option<SegmentValue>,
    /// It changes the ingress's Path Segment, though nobody asked for that. At a foreign PCE, that goes for
    /// a request to the egress too.
    pub unasked: bool,
}

/// What one node's operator has asked and heard about one LSP.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Record {
    /// It is to exist, or not to.
    pub exists: Option<bool>,
    pub route: Option<Route>,
    /// This PCE is to hold it, or not to.
    pub holds: Option<bool>,
    /// At the ingress: it is to be delegated whenever some PCE can take it.
    pub delegating: bool,
    /// At the ingress: the Request-ID of its PCReq, which has had neither a path nor an error.
    pub computing: Option<u32>,
    /// A request for a segment that has had neither a value nor an error.
    pub asked: Option<SegmentValue>,
    /// At a PCE: a withdrawal by the operator that has had neither effect nor an error.
    pub withdrawing: bool,
    /// At a PCE: the value, or the lack of one, that the operator last ordered. It excuses a change, and
    /// outlasts `asked` and `withdrawing` for as long as the PCE may have other work to do first.
    pub ordered: Option<Option<SegmentValue>>,
    /// At a PCE: the ingress has withdrawn while a value was on its way.
    pub taking_back: bool,
    /// At a PCE: its operator was told that the egress can no longer bind the value in use.
    pub lost: bool,
    /// At a PCE: its last update of an LSP with a segment was a withdrawal, and had a cause.
    pub withdrew: bool,
    /// At the ingress: it has had a segment, and nothing at the router itself has ended that.
    pub had_segment: bool,
    /// At the ingress: the PCE whose update last left that segment out.
    pub withdrawn_by: Option<PeerId>,
    /// The last change of its segment that this node knows of was refused.
    pub refused: Option<Refused>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Refused {
    /// The value that was in use then.
    pub earlier: Option<SegmentValue>,
    /// It was this ingress's data plane that refused.
    pub here: bool,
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
    /// At a PCC with a `max-rate`: how many of them are of the present second.
    pub recent_creations: u32,
    /// At an egress, or an ingress with several PCEs: one of its sessions has ended.
    pub interrupted: bool,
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

    /// Keeps the first sentence for each property.
    pub fn breach(&mut self, property: &'static str, sentence: String) {
        if self.breaches.iter().all(|(known, _)| *known != property) {
            self.breaches.push((property, sentence.into()));
            self.breaches.sort();
        }
    }
}
