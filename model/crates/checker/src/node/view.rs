//! What a speaker shows of itself: the one form in which users give tables, and read them.

use pcep_proto::pcc::{self, Binding, Control, Origin, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{LspEvent, Notice, PeerId, Route};
use pcep_proto::wire::{EndPoints, Operational, PathSegment, PlspId, SpeakerId, SymbolicName};

/// What a PCC has installed, or what a PCE has in its database. Start from the default.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct View {
    /// The peers whose sessions are up. A PCE lists a PCC once it has had the end of its synchronisation.
    pub sessions: Vec<PeerId>,
    /// Every LSP, and every entry that holds a Path Segment at an egress.
    pub lsps: Vec<Lsp>,
    /// The Path Segments that a central controller's instructions bind, each with its egress.
    pub instructions: Vec<(PeerId, Binding)>,
}

/// An LSP in a [`View`]. Start from [`Lsp::new`], and set what differs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Lsp {
    /// The router that has it.
    pub pcc: PeerId,
    /// That router's number for it.
    pub plsp_id: PlspId,
    /// Its symbolic name.
    pub name: SymbolicName,
    /// Its ingress and its egress. Only a PCE may leave them out.
    pub ends: Option<EndPoints>,
    /// Its path, with the setup type.
    pub route: Route,
    /// Its operational state.
    pub status: Operational,
    /// At a PCC: who may change it.
    pub control: Control,
    /// At a PCE: it is delegated to this PCE.
    pub held: bool,
    /// A PCInitiate created it.
    pub initiated: bool,
    /// The SPEAKER-ENTITY-ID of the PCE that did, if it is known.
    pub creator: Option<SpeakerId>,
    /// At a PCC: it only holds a Path Segment for another router's LSP.
    pub entry: bool,
    /// The Path Segment that the ingress uses, or that an entry holds.
    pub segment: Option<PathSegment>,
    /// The Path Segment that the ingress is asking for.
    pub request: Option<PathSegment>,
}

impl Lsp {
    /// An LSP that is up, was configured at its router, is not delegated and has no Path Segment.
    pub fn new(
        pcc: PeerId,
        plsp_id: PlspId,
        name: SymbolicName,
        ends: Option<EndPoints>,
        route: Route,
    ) -> Self {
        Self {
            pcc,
            plsp_id,
            name,
            ends,
            route,
            status: Operational::UP,
            control: Control::Local,
            held: false,
            initiated: false,
            creator: None,
            entry: false,
            segment: None,
            request: None,
        }
    }

    /// As a row of a PCC's table.
    pub(super) fn installed(&self, ends: EndPoints, origin: Origin) -> pcc::Lsp {
        let mut row = pcc::Lsp::new(self.name.clone(), ends, self.route.clone(), origin);
        (row.control, row.status) = (self.control, self.status);
        (row.segment, row.request) = (self.segment, self.request);
        row
    }

    /// As a row of a PCE's database.
    pub(super) fn recorded(&self) -> pce::Lsp {
        let mut row = pce::Lsp::new(self.plsp_id, self.name.clone(), self.route.clone());
        (row.ends, row.status, row.delegated) = (self.ends, self.status, self.held);
        (row.initiated, row.creator) = (self.initiated, self.creator.clone());
        (row.segment, row.request) = (self.segment, self.request);
        row
    }
}

impl View {
    /// The first LSP of this name.
    pub fn lsp(&self, name: &str) -> Option<&Lsp> {
        (self.lsps.iter()).find(|lsp| lsp.name.as_bytes() == name.as_bytes())
    }

    /// At a PCC: every Path Segment that it binds as an egress, by an entry or by an instruction.
    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        let entries = self.lsps.iter().filter(|it| it.entry).filter_map(|it| {
            let mut binding = Binding::new(it.ends?.source().into(), it.name.clone(), it.segment?);
            binding.owner = it.creator.clone();
            Some(binding)
        });
        entries.chain(self.instructions.iter().map(|it| it.1.clone()))
    }

    pub(super) fn of_pcc(pcc: &Pcc) -> Self {
        let own = PeerId(pcc.config().address);
        let lsps = pcc.lsps().map(|(id, it)| Lsp {
            status: it.status,
            control: it.control,
            initiated: it.creator().is_some(),
            creator: it.creator_identity().cloned(),
            entry: it.is_entry(),
            segment: it.segment,
            request: it.request,
            ..Lsp::new(own, id, it.name.clone(), Some(it.ends), it.route.clone())
        });
        let mut view = Self {
            sessions: pcc.config().pces.clone(),
            lsps: lsps.collect(),
            instructions: Vec::new(),
        };
        view.sessions.retain(|pce| pcc.negotiated(*pce).is_some());
        let instructions = pcc.bindings().skip(view.bindings().count());
        view.instructions = instructions.map(|it| (own, it)).collect();
        view
    }

    pub(super) fn of_pce(pce: &Pce) -> Self {
        let mut view = Self::default();
        for pcc in pce.pccs() {
            let is_up = pce.is_synchronised(pcc) && pce.negotiated(pcc).is_some();
            view.sessions.extend(is_up.then_some(pcc));
            view.lsps.extend(pce.lsps(pcc).map(|(id, it)| Lsp {
                status: it.status,
                held: it.delegated,
                initiated: it.initiated,
                creator: it.creator.clone(),
                segment: it.segment,
                request: it.request,
                ..Lsp::new(pcc, id, it.name.clone(), it.ends, it.route.clone())
            }));
            (view.instructions).extend(pce.instructions(pcc).map(|it| (pcc, it.clone())));
        }
        view
    }

    /// How a PCC's view differs from an earlier one, as the built-in PCC would tell it.
    pub(crate) fn changes_since(&self, earlier: &Self, pcc: PeerId) -> Vec<Notice> {
        let mut notices = Vec::new();
        let mut tell = |name: &SymbolicName, event| {
            let (ingress, name) = (pcc, name.clone());
            notices.push(Notice::Lsp {
                ingress,
                name,
                event,
            })
        };
        let find = |view: &'_ Self, lsp: &Lsp| view.lsps.iter().position(|it| it.name == lsp.name);
        for old in earlier.lsps.iter().filter(|it| !it.entry) {
            if find(self, old).is_none() {
                tell(&old.name, LspEvent::Removed);
            }
        }
        for new in self.lsps.iter().filter(|it| !it.entry) {
            let old = find(earlier, new).map(|at| &earlier.lsps[at]);
            match old {
                None => tell(&new.name, LspEvent::Created),
                Some(old) if old.route != new.route => tell(&new.name, LspEvent::Rerouted),
                Some(_) => {}
            }
            match new.control {
                same if same == old.map_or(Control::Local, |it| it.control) => {}
                Control::Delegated(pce) => tell(&new.name, LspEvent::Delegated(pce)),
                Control::Local => tell(&new.name, LspEvent::Undelegated),
                Control::Orphan => tell(&new.name, LspEvent::Orphaned),
                Control::Interrupted(_) => {}
            }
            if new.segment != old.and_then(|it| it.segment) {
                let event = new.segment.map(LspEvent::SegmentInUse);
                tell(&new.name, event.unwrap_or(LspEvent::SegmentWithdrawn));
            }
        }
        let (freed, bound): (fn(_) -> _, fn(_) -> _) = (LspEvent::Freed, LspEvent::Bound);
        for (one, other, event) in [(earlier, self, freed), (self, earlier, bound)] {
            for only in one
                .bindings()
                .filter(|it| other.bindings().all(|own| own != *it))
            {
                tell(&only.name, event(only.segment));
            }
        }
        notices
    }
}
