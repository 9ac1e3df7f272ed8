//! What a PCE knows of one PCC. It lasts as long as the connection.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Config;
use super::computation::Computation;
use super::intent::LspKey;
use super::lsp::Instances;
use super::queue::Queue;
use super::request::Pending;
use super::segment::Labels;
use crate::pcc::Binding;
use crate::session::Session;
use crate::speaker::{Counter, Extras, Index, NewIds, PeerId, Route};
use crate::wire::{EndPoints, Operational, PathSegment, PlspId, SpeakerId, SrpId, SymbolicName};

/// An LSP as its PCC last reported it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Lsp {
    /// Its symbolic name.
    pub name: SymbolicName,
    /// The ingress and the egress, if the PCC gave them.
    pub ends: Option<EndPoints>,
    /// The intended path.
    pub route: Route,
    /// It is delegated to this PCE.
    pub delegated: bool,
    /// A PCInitiate created it.
    pub initiated: bool,
    /// The identity of the PCE that did, if the PCC gave it.
    pub creator: Option<SpeakerId>,
    /// Its operational state.
    pub status: Operational,
    /// The Path Segment that the ingress uses, or that an egress's entry holds.
    pub segment: Option<PathSegment>,
    /// The Path Segment that the ingress is asking for.
    pub request: Option<PathSegment>,
    pub(super) id: PlspId,
    /// The A flag.
    pub(super) administrative: bool,
    pub(super) extras: Extras,
    pub(super) instances: Instances,
}

impl Lsp {
    /// For the checker, which holds other speakers' records in this form too.
    #[doc(hidden)]
    pub fn new(id: PlspId, name: SymbolicName, route: Route) -> Self {
        Self {
            name,
            ends: None,
            route,
            delegated: false,
            initiated: false,
            creator: None,
            status: Operational::DOWN,
            segment: None,
            request: None,
            id,
            administrative: true,
            extras: Extras::default(),
            instances: Instances::default(),
        }
    }

    pub(super) fn is_going_up(&self) -> bool {
        self.status == Operational::GOING_UP
    }

    pub(super) fn egress(&self) -> Option<PeerId> {
        self.ends.map(|ends| PeerId(ends.destination()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Client {
    pub session: Session,
    pub synchronised: bool,
    by_id: BTreeMap<PlspId, Arc<Lsp>>,
    by_name: Index<SymbolicName, PlspId>,
    /// Central-control instructions, by CC-ID.
    pub instructions: BTreeMap<u32, Box<Binding>>,
    pub labels: Option<Labels>,

    pub next_srp_id: SrpId,
    /// The last request took the highest SRP-ID.
    pub wrapping: bool,
    pub pending: BTreeMap<SrpId, Arc<Pending>>,
    /// A deletion of all LSPs is unanswered.
    pub deleting_all: bool,
    /// The PCReqs that the application has yet to answer.
    pub computations: BTreeMap<u32, Computation>,

    /// LSPs that wait for fewer requests to be pending here.
    pub queued: Queue,
    /// How many LSPs have a value at risk at this egress.
    pub at_risk: u32,
    /// LSPs that wait until none has, before they ask for a new value.
    pub awaiting_rebinds: BTreeSet<LspKey>,
    /// This egress refused a value in use, and the timer for asking again is running.
    pub rebind_paused: bool,
}

impl Client {
    pub fn new(session: Session, config: &Config) -> Self {
        let first = config.first_srp_id;
        Self {
            session,
            synchronised: false,
            by_id: BTreeMap::new(),
            by_name: Index::default(),
            instructions: BTreeMap::new(),
            labels: config.controller_labels.map(Labels::new),
            next_srp_id: if first.is_reserved() {
                SrpId::FIRST
            } else {
                first
            },
            wrapping: false,
            pending: BTreeMap::new(),
            deleting_all: false,
            computations: BTreeMap::new(),
            queued: Queue::default(),
            at_risk: 0,
            awaiting_rebinds: BTreeSet::new(),
            rebind_paused: false,
        }
    }

    pub fn lsps(&self) -> impl Iterator<Item = (PlspId, &Lsp)> {
        self.by_id.iter().map(|(id, lsp)| (*id, &**lsp))
    }

    pub fn get(&self, id: PlspId) -> Option<&Lsp> {
        self.by_id.get(&id).map(|lsp| &**lsp)
    }

    pub fn named(&self, name: &SymbolicName) -> Option<(PlspId, &Lsp)> {
        let id = *self.by_name.get(name)?;
        Some((id, self.get(id)?))
    }

    /// How much of the PCE's memory this PCC takes, in records.
    pub fn size(&self) -> usize {
        self.by_id.len() + self.instructions.len()
    }

    /// Where a faulty PCC gives two LSPs one name, the name stays with the first.
    pub fn store(&mut self, lsp: Lsp) {
        let id = lsp.id;
        if !self.by_name.contains_key(&lsp.name) {
            self.by_name.insert(lsp.name.clone(), id);
        }
        match self.by_id.get_mut(&id) {
            Some(held) if **held == lsp => {}
            Some(held) => *Arc::make_mut(held) = lsp,
            None => drop(self.by_id.insert(id, Arc::new(lsp))),
        }
    }

    pub fn remove(&mut self, id: PlspId) {
        if let Some(lsp) = self
            .by_id
            .remove(&id)
            .filter(|lsp| self.by_name.get(&lsp.name) == Some(&id))
        {
            self.by_name.remove(&lsp.name);
        }
    }

    pub fn renumber(&mut self, new: NewIds) {
        for (id, mut lsp) in std::mem::take(&mut self.by_id) {
            Arc::make_mut(&mut lsp).id = id.renumbered(new);
            self.by_id.insert(lsp.id, lsp);
        }
        (self.by_name.values_mut()).for_each(|id| *id = id.renumbered(new));
        let open = std::mem::take(&mut self.computations).into_iter();
        self.computations = (open.map(|(id, it)| (new(Counter::Request, id), it))).collect();
    }
}
