//! The start and the end of a PCC's session (RFC 8231 §5.6, INIT §7).

use super::request::Pending;
use super::track::{Activity, Existence, Key, Track, Upkeep, Wish};
use super::{Pce, entry_name};
use crate::speaker::{Notice, Outputs, PeerId, Timer};
use crate::spec::rule;
use crate::wire::{Dialect, Srp};

impl Pce {
    /// The database is whole again, so what is not in it is gone. Compares it with what is wanted.
    pub(super) fn end_of_sync(&mut self, pcc: PeerId, out: &mut Outputs) {
        let Some(client) = self.client_mut(pcc).filter(|client| !client.synchronised) else {
            return;
        };
        client.synchronised = true;
        out.tell(Notice::Synchronised(pcc));
        if self.local.config.codec.dialect == Dialect::Draft {
            out.apply(rule::RECONCILE_COMPARE);
        }
        for key in self.keys(|key, _| key.ingress == pcc && self.lsp(pcc, &key.name).is_none()) {
            self.touch(&key, |pce, track| pce.lsp_gone(&key, track));
        }
        let ours = self.lsps(pcc).filter(|(_, lsp)| {
            lsp.delegated && lsp.creator.is_some() && lsp.creator == self.config.identity
        });
        let ours = ours.filter(|(_, lsp)| entry_name::owner(pcc, lsp).is_none());
        let ours: Vec<_> = ours
            .map(|(_, lsp)| Key {
                ingress: pcc,
                name: lsp.name.clone(),
            })
            .collect();
        for key in ours {
            self.touch(&key, |_, track| {
                if matches!(
                    track.orders.existence.get_or_insert(Existence::Absent),
                    Existence::Absent
                ) {
                    out.apply(rule::RECONCILE_DELETE);
                }
            });
        }
        let missing = |key: &Key, track: &Track| {
            key.ingress == pcc && track.plan().is_some() && self.lsp(pcc, &key.name).is_none()
        };
        if self.tracks.iter().any(|(key, track)| missing(key, track)) {
            out.apply(rule::RECONCILE_CREATE);
        }
        self.awaited.remove(&pcc);
        self.forget_kept_labels(pcc);
        // Any LSP may have been waiting for this router as its egress.
        let waiting = self.keys(|key, track| key.ingress == pcc || track.concerns_an_egress());
        self.touched.extend(waiting);
    }

    /// A refused report would leave a hole in a database that is then taken for whole (RFC 8231 §5.6).
    pub(super) fn fail_synchronisation(
        &mut self,
        pcc: PeerId,
        srp: Option<Srp>,
        out: &mut Outputs,
    ) {
        let client = self.client_mut(pcc).filter(|client| !client.synchronised);
        if let Some(client) = client.filter(|client| client.session.terms().is_some()) {
            client
                .session
                .refuse_srp(rule::SYNC_REPORT_REFUSED, srp, out);
        }
    }

    /// Drops all that a session told us, but for the values that an ingress may go on using.
    pub(super) fn forget_client(&mut self, pcc: PeerId, out: &mut Outputs) {
        let Some(client) = self.clients.remove(&pcc) else {
            return;
        };
        if !client.synchronised && client.size() > 0 {
            out.apply(rule::SYNC_INTERRUPTED);
        }
        if let Some(labels) = client.labels.clone() {
            self.keep_labels(pcc, labels);
        }
        out.stop(Timer::Rebind(pcc));
        self.exposed.retain(|_, egress| *egress != pcc);
        self.exposed_globally
            .retain(|key| self.exposed.contains_key(key));
        self.touched.extend(client.gated.iter().cloned());
        for pending in client.pending.values() {
            if let Pending::Egress(key, _) = &**pending {
                self.touch(key, |_, track| track.segment.busy = false);
            }
        }
        let is_there = |track: &Track| {
            track
                .segment
                .entries
                .iter()
                .any(|entry| entry.egress == pcc)
        };
        for key in self.keys(|key, track| key.ingress == pcc || is_there(track)) {
            self.touch(&key, |_, track| {
                track.segment.entries.retain(|entry| entry.egress != pcc);
                if key.ingress == pcc {
                    track.ingress = Activity::Idle;
                    // Its later wishes may have been lost, so only what it says on its next session counts.
                    let segment = &mut track.segment;
                    if segment.asked.take() == Some(Wish::Withdraw)
                        && segment.upkeep == Upkeep::Abandoned
                    {
                        segment.upkeep = Upkeep::Unsettled;
                    }
                }
            });
        }
    }
}

impl Track {
    fn concerns_an_egress(&self) -> bool {
        self.segment != Default::default()
            || self.orders.segment.is_some()
            || self.plan().is_some_and(|plan| plan.segment.is_some())
    }
}
