//! Deleting every PCE-initiated LSP of a PCC with one request (INIT §5.4).

use super::request::Pending;
use super::track::{Activity, Existence, Handover, Key, Orders, Track};
use super::{Lsp, Pce, entry_name};
use crate::speaker::{Outputs, PeerId};
use crate::spec::reading::choice;
use crate::wire::PlspId;

impl Pce {
    /// Deletes every PCE-initiated LSP that this PCE holds or wants at a PCC (INIT §5.4).
    pub(super) fn delete_all(&mut self, pcc: PeerId, out: &mut Outputs) {
        let is_wanted = |track: &Track| {
            track.plan().is_some() || track.orders.handover == Some(Handover::Claim)
        };
        let wanted = self.keys(|key, track| key.ingress == pcc && is_wanted(track));
        for key in wanted.into_iter().chain(self.swept(pcc)) {
            self.touch(&key, |_, track| {
                track.orders = Orders {
                    existence: Some(Existence::Absent),
                    ..Orders::default()
                }
            });
        }
        let Some(client) = self.client(pcc) else {
            return;
        };
        let is_egress = client
            .lsps()
            .any(|(_, lsp)| entry_name::owner(pcc, lsp).is_some())
            || client
                .pending
                .values()
                .any(|pending| matches!(**pending, Pending::Egress(..)));
        if self.may_initiate(pcc)
            && self.has_room(pcc)
            && !client.sweeping
            && (!is_egress || self.chose(choice::SWEEP_ENTRIES))
        {
            if is_egress {
                out.follow(choice::SWEEP_ENTRIES);
            }
            self.send_request(
                pcc,
                self.bare_initiate(PlspId::ZERO, None, true),
                Pending::DeleteAll,
                out,
            );
            self.client_mut(pcc)
                .into_iter()
                .for_each(|client| client.sweeping = true);
        }
    }

    /// The LSPs that a deletion of all is meant for.
    fn swept(&self, pcc: PeerId) -> Vec<Key> {
        let by_creator = self.chose(choice::SWEEP_CREATED);
        let ours = |lsp: &Lsp| {
            if by_creator {
                lsp.creator == self.config.identity
            } else {
                lsp.delegated
            }
        };
        let lsps = self
            .lsps(pcc)
            .filter(|(_, lsp)| lsp.initiated && ours(lsp) && entry_name::owner(pcc, lsp).is_none());
        lsps.map(|(_, lsp)| Key {
            ingress: pcc,
            name: lsp.name.clone(),
        })
        .collect()
    }

    /// The first report answers the request, and those of the other LSPs are on their way.
    pub(super) fn delete_all_answered(&mut self, pcc: PeerId, accepted: bool) {
        self.client_mut(pcc)
            .into_iter()
            .for_each(|client| client.sweeping = false);
        for key in self.swept(pcc).into_iter().filter(|_| accepted) {
            self.touch(&key, |_, track| {
                if track.ingress == Activity::Idle {
                    track.ingress = Activity::Removal;
                }
            });
        }
        let waiting = self.keys(|key, _| key.ingress == pcc);
        self.touched.extend(waiting);
    }
}
