//! The order in which a PCE looks at its LSPs.

use super::Pce;
use super::track::Key;
use crate::speaker::{Outputs, PeerId};

impl Pce {
    /// Sends every request that has become due. `sender` may have room for more than before.
    pub(super) fn advance_touched(&mut self, sender: Option<PeerId>, out: &mut Outputs) {
        loop {
            let keys = std::mem::take(&mut self.touched);
            // First, so that no LSP is given a value that one later in the list is still using.
            for key in &keys {
                let track = self.tracks.get(key);
                self.set_exposure(key, track.and_then(|track| self.exposed_at(track)));
            }
            for key in &keys {
                self.with_track(key, |pce, track| {
                    pce.advance_ingress(key, track, out);
                    pce.advance_egress(key, track, out);
                    pce.set_exposure(key, pce.exposed_at(track));
                });
            }
            if self.touched.is_empty() {
                let Some(key) = sender.and_then(|pcc| self.dequeue(pcc)) else {
                    return;
                };
                self.touched.insert(key);
            }
        }
    }

    fn dequeue(&mut self, pcc: PeerId) -> Option<Key> {
        self.client(pcc)
            .filter(|client| !client.queued.is_empty() && self.has_room(pcc))?;
        self.client_mut(pcc)?.queued.pop()
    }

    /// Keeps count of the LSPs that are exposed at each egress, and lets the gated ones go when none is left.
    fn set_exposure(&mut self, key: &Key, now: Option<PeerId>) {
        let before = match now {
            Some(egress) => self.exposed.insert(key.clone(), egress),
            None => self.exposed.remove(key),
        };
        if before == now {
            return;
        }
        if let Some(client) = now.and_then(|egress| self.client_mut(egress)) {
            client.exposed += 1;
        }
        if let Some(client) = before.and_then(|egress| self.client_mut(egress)) {
            client.exposed -= 1;
            if client.exposed == 0 {
                let gated = std::mem::take(&mut client.gated);
                self.touched.extend(gated);
            }
        }
    }
}
