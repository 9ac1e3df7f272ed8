//! Giving requests and LSPs other IDs, so that a model checker can treat like states as one.

use std::sync::Arc;

use super::Pce;
use super::intent::LspKey;
use super::request::Pending;
use crate::speaker::{Counter, NewIds, PeerId};
use crate::wire::SrpId;

#[doc(hidden)]
impl Pce {
    /// The SRP-IDs that await an answer from this PCC, and the next one, unless they are wrapping.
    pub fn srp_ids(&self, pcc: PeerId) -> Option<(impl Iterator<Item = SrpId>, SrpId)> {
        let client = self.client(pcc).filter(|client| !client.wrapping)?;
        Some((client.pending.keys().copied(), client.next_srp_id))
    }

    /// Replaces all of those. It must reach every SRP-ID that a `Pce` stores.
    pub fn renumber(&mut self, pcc: PeerId, new: impl Fn(SrpId) -> SrpId, next: SrpId) {
        let Some(client) = self.client_mut(pcc) else {
            return;
        };
        let pending = std::mem::take(&mut client.pending).into_iter();
        client.pending = pending.map(|(id, request)| (new(id), request)).collect();
        client.next_srp_id = next;
    }

    /// Every PLSP-ID and Request-ID of this PCC that it stores. An entry's is also that of a record.
    pub fn ids(&self, pcc: PeerId) -> impl Iterator<Item = (Counter, u32)> {
        let exchanges = self.asking_egress(pcc);
        let awaited = exchanges.filter_map(|key| self.intents.get(key)?.segment.awaited_entry());
        let lsps = self.lsps(pcc).map(|(id, _)| id).chain(awaited);
        let requests = (self.client(pcc).into_iter()).flat_map(|it| it.computations.keys());
        (lsps.map(|id| (Counter::Lsp, id.get()))).chain(requests.map(|id| (Counter::Request, *id)))
    }

    /// Replaces all of those.
    pub fn renumber_ids(&mut self, pcc: PeerId, new: NewIds) {
        if self.ids(pcc).all(|(counter, id)| new(counter, id) == id) {
            return;
        }
        let asking = Vec::from_iter(self.asking_egress(pcc).cloned());
        for (key, intent) in self.intents.iter_mut() {
            (Arc::make_mut(intent).segment).renumber(pcc, asking.contains(key), new);
        }
        self.change_client(pcc, |client| client.renumber(new));
    }

    /// The LSPs that await an answer from this PCC as their egress.
    fn asking_egress(&self, pcc: PeerId) -> impl Iterator<Item = &LspKey> {
        let pending = (self.client(pcc).into_iter()).flat_map(|client| client.pending.values());
        pending.filter_map(|pending| match &**pending {
            Pending::Egress(key) => Some(key),
            _ => None,
        })
    }
}
