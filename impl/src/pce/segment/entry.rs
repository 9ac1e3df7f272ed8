//! An entry: the place at an egress that holds a value for an LSP.
//!
//! From its name any PCE can tell whose Path Segment it holds. The first entry of `blue` from 192.0.2.1
//! is `blue@192.0.2.1`, and the second `blue@192.0.2.1#2`.

use super::{RebindDuty, Segment};
use crate::pce::Lsp;
use crate::pce::intent::{LspContext, LspKey};
use crate::pce::request::Body;
use crate::speaker::{PeerId, Route, meets};
use crate::wire::{EndPoints, Ero, PathSegment, PlspId, SegmentValue, SymbolicName};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Entry {
    pub egress: PeerId,
    /// Tells the LSP's entries apart by name.
    pub slot: u8,
    pub id: EntryId,
    pub value: Option<PathSegment>,
    pub holder: Holder,
    /// Another PCE made it or has held it, and may have sent its value to the ingress.
    pub inherited: bool,
    pub delete_when: DeleteWhen,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::pce) enum EntryId {
    /// A PCE-initiated LSP that is never set up (SEG §5.1.1).
    Lsp(PlspId),
    /// A central-control instruction, by CC-ID (SEG §5.2).
    Instruction(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Holder {
    ThisPce,
    /// It came undelegated in a synchronisation, or has changed hands since, so it may be an orphan.
    Unclaimed,
    OtherPce,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum DeleteWhen {
    Unused,
    /// Only under some readings: while the LSP stays, a PCUpd takes the unused value and leaves the entry.
    Emptied,
    LspRemoved,
    Never,
}

impl Entry {
    pub fn is_usable(&self) -> bool {
        self.holder == Holder::ThisPce && self.delete_when != DeleteWhen::Never
    }

    pub fn has(&self, wanted: SegmentValue) -> bool {
        self.value.is_some_and(|held| meets(held.value, wanted))
    }

    /// Whether the ingress could be given this entry's value for that request.
    pub fn can_serve(&self, wanted: SegmentValue) -> bool {
        self.is_usable() && self.has(wanted)
    }
}

impl Segment {
    /// An egress has reported an entry, perhaps in a synchronisation. `foreign` says that another PCE made it.
    pub fn entry_reported(
        &mut self,
        egress: PeerId,
        slot: u8,
        record: &Lsp,
        sync: bool,
        foreign: bool,
    ) {
        let id = EntryId::Lsp(record.id);
        let known = self.entry_mut(egress, id).copied();
        self.entry_removed(egress, id);
        let holder = if record.delegated {
            Holder::ThisPce
        } else if sync || known.is_some_and(|entry| entry.holder != Holder::ThisPce) {
            Holder::Unclaimed
        } else {
            self.settle_duty(RebindDuty::Theirs);
            Holder::OtherPce
        };
        let unchanged =
            known.filter(|entry| (entry.value, entry.holder) == (record.segment, holder));
        self.entries.push(Entry {
            egress,
            slot,
            id,
            value: record.segment,
            holder,
            inherited: foreign
                || holder == Holder::OtherPce
                || known.is_some_and(|it| it.inherited),
            delete_when: unchanged.map_or(DeleteWhen::Unused, |entry| entry.delete_when),
        });
    }

    pub fn entry_removed(&mut self, egress: PeerId, id: EntryId) {
        (self.entries).retain(|entry| (entry.egress, entry.id) != (egress, id));
    }
}

impl LspContext<'_> {
    /// The PCInitiate that asks an egress for one more entry.
    pub(super) fn new_entry(
        &mut self,
        egress: PeerId,
        ero: &Ero,
        segment: PathSegment,
    ) -> Option<Body> {
        let ends = EndPoints::new(self.key.ingress.0, egress.0)?;
        if self.pce.is_central(egress, segment.value) {
            return Some(self.new_instruction(egress, segment));
        }
        let entries = &self.intent.segment.entries;
        let slot = (1..=u8::MAX).find(|slot| entries.iter().all(|entry| entry.slot != *slot))?;
        // The egress sets up no path, but SR's limits hold for any ERO on its session.
        let (setup, negotiated) = (
            segment.value.setup_type(),
            self.pce.negotiated_with(egress)?,
        );
        let mut route = Route::new(setup, ero.clone());
        if !(route.within(negotiated.msd(setup), false)
            && negotiated.can_resolve(&route)
            && route.is_consistent())
        {
            route = Route::new(setup, Ero::default());
        }
        let mut body = Body::create(self.entry_name(slot), ends, &route, Some(segment), false);
        self.omit_end_points(&mut body);
        Some(body)
    }

    /// The PCInitiate that claims an entry, or with `remove` deletes it.
    pub(super) fn claim_or_delete(&self, entry: &Entry, remove: bool) -> Body {
        match entry.id {
            EntryId::Lsp(id) => {
                let record = self.pce.client(entry.egress).and_then(|it| it.get(id));
                self.pce.bare_initiate(id, record, remove)
            }
            EntryId::Instruction(cc_id) => self.repeat_instruction(entry, cc_id, remove),
        }
    }

    fn entry_name(&self, slot: u8) -> SymbolicName {
        let mut name = self.key.name.as_bytes().to_vec();
        if !self.names_entry_as_lsp() {
            name.extend(format!("@{}", self.key.ingress).bytes());
        }
        if slot > 1 {
            name.extend(format!("#{slot}").bytes());
        }
        SymbolicName::new(name)
    }
}

/// The LSP and the slot that a record of `pcc` is an entry for, if it is an entry.
pub(in crate::pce) fn entry_owner(pcc: PeerId, record: &Lsp) -> Option<(LspKey, u8)> {
    let ends = record.ends.filter(|_| record.initiated)?;
    let ingress = PeerId(ends.source());
    if ends.destination() != pcc.0 || ingress == pcc {
        return None;
    }
    let name = record.name.as_bytes();
    let numbered = name.iter().rposition(|byte| *byte == b'#').and_then(|at| {
        let slot = std::str::from_utf8(&name[at + 1..]).ok()?.parse().ok()?;
        Some((&name[..at], slot))
    });
    let (name, slot) = numbered.unwrap_or((name, 1));
    let plain = name.strip_suffix(format!("@{ingress}").as_bytes());
    let name = SymbolicName::new(plain.unwrap_or(name));
    Some((LspKey { ingress, name }, slot))
}
