//! Freeing a value at the egress, after a withdrawal, a change, a refusal or the removal of the LSP (SEG §5.1).

use super::Exchange;
use super::entry::{DeleteWhen, Entry, EntryId, Holder};
use crate::pce::Lsp;
use crate::pce::intent::LspContext;
use crate::speaker::PeerId;
use crate::spec::rule;

impl LspContext<'_> {
    /// SEG §5.1.1 and §5.1.2: a PCInitiate with R deletes an entry that nothing uses or asks for.
    pub(super) fn release_unused(&mut self) {
        // Nothing is let go while the ingress's state is unknown, or about to change.
        let is_known = self.pce.is_ready(self.key.ingress);
        let is_changing =
            self.intent.phase.awaits_answer() || self.reported().is_some_and(Lsp::is_going_up);
        if !(is_known || self.reconciles_each_pcc()) || is_changing {
            return;
        }
        let Some(entry) = self.reachable_entries().find(|it| self.is_unused(it)) else {
            return;
        };
        let may_be_on_its_way = entry.inherited && !self.holds_lsp();
        if (may_be_on_its_way && !self.has_waited(entry.egress)) || self.roll_back_in_place(&entry)
        {
            return;
        }
        if !is_known {
            self.cite_early_release();
        } else if self.reported().is_none() {
            self.out.cite_rule(rule::SEGMENT_REMOVED_WITH_LSP);
        }
        if self.has_turn(entry.egress) {
            self.out.cite_rule(rule::UNUSED_ENTRY_DELETED);
            let body = self.claim_or_delete(&entry, true);
            self.ask_egress(entry.egress, Exchange::Releasing(entry.id), body);
        }
    }

    /// An entry that is still there would only be refused again.
    pub(super) fn release_answered(&mut self, egress: PeerId, id: EntryId) {
        if let Some(entry) = self.intent.segment.entry_mut(egress, id) {
            entry.delete_when = DeleteWhen::Never;
        }
    }

    fn is_unused(&self, entry: &Entry) -> bool {
        let (orders, segment) = (&self.intent.orders, &self.intent.segment);
        let exists = self.reported().is_some();
        let requests = segment.asked.into_iter().chain(orders.segment);
        let for_creation = orders.creation().and_then(|it| it.segment);
        let mut wanted =
            (requests.filter_map(|it| it.value())).chain(for_creation.filter(|_| !exists));
        let is_due = match entry.delete_when {
            DeleteWhen::Unused => !(exists && self.cleans_up_with_lsp(entry)),
            DeleteWhen::Emptied => true,
            DeleteWhen::LspRemoved => !exists,
            DeleteWhen::Never => false,
        };
        is_due
            && entry.holder == Holder::ThisPce
            && !segment.is_protected(entry)
            && !wanted.any(|wanted| entry.can_serve(wanted))
    }
}
