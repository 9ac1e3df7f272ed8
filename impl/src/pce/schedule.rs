//! The order in which a PCE looks at its LSPs.

use super::Pce;
use super::track::{Key, Track};
use crate::speaker::{Outputs, PeerId};

impl Pce {
    /// Sends every request that has become due. `sender` may have room for more than before.
    pub(super) fn advance_touched(&mut self, sender: Option<PeerId>, out: &mut Outputs) {
        loop {
            let keys = std::mem::take(&mut self.touched);
            // First, so that no LSP is given a value that one later in the list is still using.
            for key in &keys {
                let track = self.tracks.get(key);
                self.set_exposure(key, track.and_then(|track| self.exposure(track)));
            }
            for key in &keys {
                self.with_track(key, |pce, track| {
                    pce.advance_ingress(key, track, out);
                    pce.advance_egress(key, track, out);
                    pce.set_exposure(key, pce.exposure(track));
                });
            }
            if self.touched.is_empty() {
                self.next_in_turn = sender.and_then(|pcc| Some((pcc, self.dequeue(pcc)?)));
                let Some((_, key)) = &self.next_in_turn else {
                    return;
                };
                self.touched.insert(key.clone());
            }
        }
    }

    fn dequeue(&mut self, pcc: PeerId) -> Option<Key> {
        self.client(pcc)
            .filter(|client| !client.queued.is_empty() && self.has_room(pcc))?;
        self.client_mut(pcc)?.queued.pop()
    }

    /// The egress at which an LSP is exposed, and whether it has a global value.
    fn exposure(&self, track: &Track) -> Option<(PeerId, bool)> {
        let egress = self.exposed_at(track)?;
        Some((egress, track.segment.protected().any(|value| !value.local)))
    }

    /// Keeps count of the LSPs that are exposed at each egress, and lets the gated ones go when none is left.
    fn set_exposure(&mut self, key: &Key, exposure: Option<(PeerId, bool)>) {
        match exposure {
            Some((_, true)) => self.exposed_globally.insert(key.clone()),
            _ => self.exposed_globally.remove(key),
        };
        let now = exposure.map(|(egress, _)| egress);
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
