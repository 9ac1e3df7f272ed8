//! A PCC's LSPs.

use std::collections::BTreeMap;
use std::net::Ipv4Addr;
use std::sync::Arc;

use super::Installation;
use crate::speaker::{Extras, Index, NewIds, PeerId, Route};
use crate::wire::{EndPoints, Operational, PathFec, PathSegment, PlspId, SpeakerId, SymbolicName};

/// Who may change an LSP.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Control {
    /// The router itself.
    Local,
    /// This PCE.
    Delegated(PeerId),
    /// The session with this PCE failed, and Redelegation Timeout is running.
    Interrupted(PeerId),
    /// Nobody holds it, and State Timeout is running.
    Orphan,
}

/// Where an LSP came from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Origin {
    /// The operator configured it, with this path.
    Configured(Route),
    /// This PCE created it.
    Initiated(PeerId),
    /// This PCE asked for a Path Segment. The entry holds the value, and no LSP is set up for it.
    Entry(PeerId),
}

/// An LSP at a PCC.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Lsp {
    /// Unique within the PCC.
    pub name: SymbolicName,
    /// The ingress and the egress.
    pub ends: EndPoints,
    /// The path in force. While a slow data plane sets a new LSP up, it is the path asked for.
    pub route: Route,
    /// Where it came from.
    pub origin: Origin,
    /// Who may change it.
    pub control: Control,
    /// What the data plane last said.
    pub status: Operational,
    /// The Path Segment that is pushed below the path, or that an entry holds.
    pub segment: Option<PathSegment>,
    /// The Path Segment that the operator has asked for and not yet been given.
    pub request: Option<PathSegment>,
    /// Only under `modify-frees-early`: the value that an entry had before, which is still bound.
    pub(super) held_down: Option<PathSegment>,
    /// It is to be delegated whenever some PCE can take it.
    pub(super) seeks_pce: bool,
    /// The SPEAKER-ENTITY-ID of the PCE that created it.
    pub(super) creator_identity: Option<SpeakerId>,
    /// The associations and the colour that PCEs have given it.
    pub(super) extras: Extras,
    /// What a slow data plane is installing, and at most one update that waits for it.
    pub(super) installations: Vec<Installation>,
    /// Which of its two LSP IDs the path in force has. Make-before-break takes them in turn.
    pub(super) second_instance: bool,
}

impl Lsp {
    /// For the checker, which holds other speakers' LSPs in this form too.
    #[doc(hidden)]
    pub fn new(name: SymbolicName, ends: EndPoints, route: Route, origin: Origin) -> Self {
        let mut lsp = Self {
            name,
            ends,
            route: route.clone(),
            origin,
            control: Control::Local,
            status: Operational::DOWN,
            segment: None,
            request: None,
            held_down: None,
            seeks_pce: false,
            creator_identity: None,
            extras: Extras::default(),
            installations: Vec::new(),
            second_instance: false,
        };
        lsp.install(route);
        lsp
    }

    /// The PCE whose PCInitiate made it, if one did.
    pub fn creator(&self) -> Option<PeerId> {
        match self.origin {
            Origin::Configured(_) => None,
            Origin::Initiated(pce) | Origin::Entry(pce) => Some(pce),
        }
    }

    /// The SPEAKER-ENTITY-ID of that PCE, if it gave one.
    pub fn creator_identity(&self) -> Option<&SpeakerId> {
        self.creator_identity.as_ref()
    }

    /// Whether it only holds a Path Segment for another router's LSP.
    pub fn is_entry(&self) -> bool {
        matches!(self.origin, Origin::Entry(_))
    }

    /// The values that it binds, if it is an entry.
    pub(super) fn bound(&self) -> impl Iterator<Item = PathSegment> + use<> {
        let values = self.is_entry().then_some([self.segment, self.held_down]);
        values.into_iter().flatten().flatten()
    }

    pub(super) fn is_delegated_to(&self, pce: PeerId) -> bool {
        self.control == Control::Delegated(pce)
    }

    pub(super) fn install(&mut self, route: Route) {
        let carries_traffic = !self.is_entry() && !route.ero().is_empty();
        self.status = if carries_traffic {
            Operational::UP
        } else {
            Operational::DOWN
        };
        self.route = route;
    }

    /// Keeps the LSP ID, since a PCE would take another for a second path.
    pub(super) fn replace_with(&mut self, new: Self) {
        *self = Self {
            second_instance: self.second_instance,
            ..new
        };
    }

    /// What a restart leaves of it.
    pub(super) fn as_configured(&self) -> Option<Self> {
        let Origin::Configured(route) = &self.origin else {
            return None;
        };
        let fresh = Self::new(
            self.name.clone(),
            self.ends,
            route.clone(),
            self.origin.clone(),
        );
        Some(Self {
            request: self.request,
            seeks_pce: self.seeks_pce,
            ..fresh
        })
    }
}

/// A Path Segment that an egress binds to a path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Binding {
    /// The path's ingress.
    pub ingress: PeerId,
    /// The name under which the PCE asked for it.
    pub name: SymbolicName,
    /// The value.
    pub segment: PathSegment,
    /// The SPEAKER-ENTITY-ID of the PCE that made the entry, or that last gave or claimed the instruction.
    pub owner: Option<SpeakerId>,
}

impl Binding {
    /// A binding with no owner.
    pub fn new(ingress: PeerId, name: SymbolicName, segment: PathSegment) -> Self {
        Self {
            ingress,
            name,
            segment,
            owner: None,
        }
    }

    /// A FEC may lack the name or the identifiers. The name is then empty, or the ingress unspecified.
    pub(crate) fn of_instruction(
        fec: &PathFec,
        segment: PathSegment,
        owner: Option<SpeakerId>,
    ) -> Self {
        let ingress = fec.identifiers.map(|ids| ids.sender());
        Self {
            ingress: PeerId(ingress.unwrap_or(Ipv4Addr::UNSPECIFIED.into())),
            name: fec.name.clone().unwrap_or_default(),
            segment,
            owner,
        }
    }
}

/// LSPs by PLSP-ID and by name. Copies of a table share the LSPs that they have in common.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Table {
    by_id: BTreeMap<PlspId, Arc<Lsp>>,
    by_name: Index<SymbolicName, PlspId>,
    /// IDs are not reused until they wrap, so that a late request cannot hit a newer LSP.
    last_id: PlspId,
    initiated: u32,
}

impl Table {
    pub fn iter(&self) -> impl Iterator<Item = (PlspId, &Lsp)> {
        self.by_id.iter().map(|(id, lsp)| (*id, &**lsp))
    }

    pub fn ids(&self, wanted: impl Fn(&Lsp) -> bool) -> Vec<PlspId> {
        self.iter()
            .filter(|(_, lsp)| wanted(lsp))
            .map(|(id, _)| id)
            .collect()
    }

    pub fn get(&self, id: PlspId) -> Option<&Lsp> {
        self.by_id.get(&id).map(|lsp| &**lsp)
    }

    pub fn named(&self, name: &SymbolicName) -> Option<(PlspId, &Lsp)> {
        let id = *self.by_name.get(name)?;
        Some((id, self.get(id)?))
    }

    /// Changes an LSP in anything but its name and whether a PCE created it.
    pub fn change(&mut self, id: PlspId, change: impl FnOnce(&mut Lsp)) {
        if let Some(lsp) = self.by_id.get_mut(&id) {
            change(Arc::make_mut(lsp));
        }
    }

    pub fn initiated(&self) -> u32 {
        self.initiated
    }

    /// Whether every PLSP-ID but the two reserved ones is in use.
    pub fn is_full(&self) -> bool {
        self.by_id.len() >= PlspId::MAX.get() as usize - 1
    }

    pub fn insert(&mut self, lsp: Lsp) -> Option<PlspId> {
        if self.is_full() {
            return None;
        }
        self.last_id = self.last_id.next();
        while self.by_id.contains_key(&self.last_id) {
            self.last_id = self.last_id.next();
        }
        self.initiated += u32::from(lsp.creator().is_some());
        self.by_name.insert(lsp.name.clone(), self.last_id);
        self.by_id.insert(self.last_id, Arc::new(lsp));
        Some(self.last_id)
    }

    pub fn remove(&mut self, id: PlspId) -> Option<Arc<Lsp>> {
        let lsp = self.by_id.remove(&id)?;
        self.by_name.remove(&lsp.name);
        self.initiated -= u32::from(lsp.creator().is_some());
        Some(lsp)
    }

    pub fn last_id(&self) -> PlspId {
        self.last_id
    }

    pub fn renumber(&mut self, new: NewIds) {
        let lsps = std::mem::take(&mut self.by_id).into_iter();
        self.by_id = lsps.map(|(id, lsp)| (id.renumbered(new), lsp)).collect();
        (self.by_name.values_mut()).for_each(|id| *id = id.renumbered(new));
        let next = self.last_id.next().renumbered(new);
        self.last_id = PlspId::new(next.get() - 1).unwrap_or_default();
    }
}
