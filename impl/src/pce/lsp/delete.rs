//! Deleting one PCE-initiated LSP, or all of a PCC's with one request (INIT §5.4).

use crate::pce::intent::{Handover, LspContext, LspKey, LspPhase, Orders};
use crate::pce::request::{Answer, Pending};
use crate::pce::segment::entry_owner;
use crate::pce::{Lsp, Pce};
use crate::speaker::{Outputs, PeerId, Reason};
use crate::wire::PlspId;

impl LspContext<'_> {
    pub(super) fn delete(&mut self, lsp: &Lsp) -> Result<(), Reason> {
        self.require_initiate()?;
        let body = self.pce.bare_initiate(lsp.id, Some(lsp), true);
        self.ask_ingress(LspPhase::Deleting, &lsp.route, body);
        Ok(())
    }

    pub(super) fn deletion_answered(&mut self, answer: Answer) {
        match answer {
            _ if self.reported().is_none() => {}
            Ok(()) => self.intent.phase = LspPhase::AwaitingRemoval,
            Err(reason) => self.abandon_orders(reason),
        }
    }

    /// The ingress has reported the LSP with R, perhaps though no request of this PCE asked for that.
    pub(super) fn removal_reported(&mut self, unasked: bool) {
        if let LspPhase::AwaitingRemoval | LspPhase::AwaitingOutcome(_) = self.intent.phase {
            self.intent.phase = LspPhase::Idle;
        }
        // Were the PCE to make again at once what a router has removed, they could go on for ever.
        if unasked && self.intent.orders.creation().is_some() {
            self.abandon_orders(Reason::DataPlane);
        }
        self.intent.declines = false;
        self.withdraw_with_lsp();
    }
}

impl Pce {
    /// Deletes every PCE-initiated LSP that this PCE holds or wants at a PCC.
    pub(in crate::pce) fn delete_all(&mut self, pcc: PeerId, out: &mut Outputs) {
        let is_wanted = |orders: &Orders| {
            orders.creation().is_some() || orders.handover == Some(Handover::TakeOver)
        };
        let wanted = self.keys(|key, intent| key.ingress == pcc && is_wanted(&intent.orders));
        for key in wanted.into_iter().chain(self.covered_by_delete_all(pcc)) {
            self.record(&key, |intent| intent.orders = Orders::deletion());
        }
        // PLSP-ID 0 would take an egress's entries too, so there the LSPs go one by one.
        if self.may_initiate(pcc)
            && self.has_room(pcc)
            && !self.is_deleting_all(pcc)
            && (!self.is_egress(pcc) || self.deletes_entries_with_all(out))
        {
            let body = self.bare_initiate(PlspId::ZERO, None, true);
            self.send_request(pcc, body, Pending::DeleteAll, out);
            self.change_client(pcc, |client| client.deleting_all = true);
        }
    }

    /// The first report answers the request, and those of the other LSPs are on their way.
    pub(in crate::pce) fn delete_all_answered(&mut self, pcc: PeerId, accepted: bool) {
        self.change_client(pcc, |client| client.deleting_all = false);
        for key in self.covered_by_delete_all(pcc).iter().filter(|_| accepted) {
            self.record(key, |intent| {
                if intent.phase == LspPhase::Idle {
                    intent.phase = LspPhase::AwaitingRemoval;
                }
            });
        }
        let waiting = self.keys(|key, _| key.ingress == pcc);
        self.touched.extend(waiting);
    }

    fn covered_by_delete_all(&self, pcc: PeerId) -> Vec<LspKey> {
        let ours = |lsp: &Lsp| self.covers_by_creator(lsp).unwrap_or(lsp.delegated);
        self.lsp_keys(pcc, |lsp| lsp.initiated && ours(lsp))
    }

    pub(super) fn is_deleting_all(&self, pcc: PeerId) -> bool {
        self.client(pcc).is_some_and(|client| client.deleting_all)
    }

    /// Whether the PCC holds entries, or has been asked for one.
    fn is_egress(&self, pcc: PeerId) -> bool {
        let mut pending = self
            .client(pcc)
            .into_iter()
            .flat_map(|it| it.pending.values());
        self.lsps(pcc)
            .any(|(_, lsp)| entry_owner(pcc, lsp).is_some())
            || pending.any(|pending| matches!(**pending, Pending::Egress(_)))
    }

    /// Those of an ingress's LSPs that are picked. Its entries are not among them.
    pub(super) fn lsp_keys(&self, pcc: PeerId, pick: impl Fn(&Lsp) -> bool) -> Vec<LspKey> {
        self.lsps(pcc)
            .filter(|(_, lsp)| pick(lsp) && entry_owner(pcc, lsp).is_none())
            .map(|(_, lsp)| LspKey::new(pcc, &lsp.name))
            .collect()
    }
}
