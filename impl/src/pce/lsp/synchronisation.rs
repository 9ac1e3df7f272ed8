//! The start and the end of a PCC's session (RFC 8231 §5.6, INIT §7).

use crate::pce::intent::{Existence, Handover, LspIntent, LspKey, LspPhase};
use crate::pce::{Lsp, Pce};
use crate::speaker::{Notice, Outputs, PeerId};
use crate::spec::rule;
use crate::wire::{Dialect, Srp};

impl Pce {
    /// The database is whole again, so what is not in it is gone.
    pub(in crate::pce) fn end_of_sync(&mut self, pcc: PeerId, out: &mut Outputs) {
        let Some(client) = self.client_mut(pcc).filter(|client| !client.synchronised) else {
            return;
        };
        client.synchronised = true;
        out.tell(Notice::Synchronised(pcc));
        self.reconcile(pcc, out);
        self.awaited.remove(&pcc);
        self.forget_kept_labels(pcc);
        // Any LSP may have been waiting for this router as its egress.
        let waiting = self.keys(|key, intent| key.ingress == pcc || needs_an_egress(intent));
        self.touched.extend(waiting);
    }

    /// INIT §7: compares what the PCC has with what is wanted.
    fn reconcile(&mut self, pcc: PeerId, out: &mut Outputs) {
        if self.local.config.codec.dialect == Dialect::Draft {
            out.cite_rule(rule::RECONCILE_COMPARE);
        }
        let missing = self.keys(|key, _| key.ingress == pcc && self.reported(key).is_none());
        for key in &missing {
            self.react(key, out, |lsp| lsp.withdraw_with_lsp());
        }
        let is_ours = |lsp: &Lsp| lsp.creator.is_some() && lsp.creator == self.config.identity;
        for key in self.lsp_keys(pcc, |lsp| lsp.delegated && is_ours(lsp)) {
            self.record(&key, |intent| {
                let orders = &mut intent.orders;
                if orders.handover != Some(Handover::TakeOver)
                    && *orders.existence.get_or_insert(Existence::Absent) == Existence::Absent
                {
                    out.cite_rule(rule::RECONCILE_DELETE);
                }
            });
        }
        let is_wanted = |key: &LspKey| {
            self.intents
                .get(key)
                .is_some_and(|it| it.orders.creation().is_some())
        };
        if missing.iter().any(is_wanted) {
            out.cite_rule(rule::RECONCILE_CREATE);
        }
    }

    /// A refused report would leave a hole in a database that is then taken for whole (RFC 8231 §5.6).
    pub(in crate::pce) fn fail_synchronisation(
        &mut self,
        pcc: PeerId,
        srp: Option<Srp>,
        out: &mut Outputs,
    ) {
        let client = self.client_mut(pcc).filter(|client| !client.synchronised);
        if let Some(client) = client.filter(|client| client.session.negotiated().is_some()) {
            (client.session).refuse_srp(rule::SYNC_REPORT_REFUSED, srp, out);
        }
    }

    /// Drops all that a session told us, but for the values that an ingress may go on using.
    pub(in crate::pce) fn forget_client(&mut self, pcc: PeerId, out: &mut Outputs) {
        let Some(client) = self.clients.remove(&pcc) else {
            return;
        };
        if !client.synchronised && client.size() > 0 {
            out.cite_rule(rule::SYNC_INTERRUPTED);
        }
        self.egress_lost(pcc, &client, out);
        for key in self.keys(|key, _| key.ingress == pcc) {
            self.record(&key, |intent| {
                (intent.phase, intent.declines) = (LspPhase::Idle, false);
                intent.segment.ingress_lost();
            });
        }
    }
}

fn needs_an_egress(
    LspIntent {
        orders, segment, ..
    }: &LspIntent,
) -> bool {
    *segment != Default::default()
        || orders.segment.is_some()
        || orders.creation().is_some_and(|it| it.segment.is_some())
}
