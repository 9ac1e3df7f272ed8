//! Giving unanswered requests other SRP-IDs, so that a model checker can treat like states as one.

use std::sync::Arc;

use super::Pce;
use crate::speaker::PeerId;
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
        let Some(client) = self.clients.get_mut(&pcc).map(Arc::make_mut) else {
            return;
        };
        let pending = std::mem::take(&mut client.pending).into_iter();
        client.pending = pending.map(|(id, request)| (new(id), request)).collect();
        client.next_srp_id = next;
    }
}
