//! The order in which a PCE looks at its LSPs.

use super::Pce;
use super::intent::{LspContext, LspKey};
use crate::speaker::{Outputs, PeerId};
use crate::spec::rule;

impl Pce {
    /// Sends every request that has become due. `sender` may have room for more than before.
    pub(super) fn advance_touched(&mut self, sender: Option<PeerId>, out: &mut Outputs) {
        loop {
            let keys = std::mem::take(&mut self.touched);
            // First, so that no LSP is given a value that one later in the list is still using.
            for key in &keys {
                let intent = self.intents.get(key);
                self.set_risk(key, intent.and_then(|intent| self.risk(&intent.segment)));
            }
            for key in &keys {
                self.run(key, out, |lsp| {
                    lsp.advance_ingress();
                    lsp.advance_egress();
                    lsp.pce.set_risk(key, lsp.pce.risk(&lsp.intent.segment));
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

    fn dequeue(&mut self, pcc: PeerId) -> Option<LspKey> {
        self.client(pcc)
            .filter(|client| !client.queued.is_empty() && self.has_room(pcc))?;
        self.client_mut(pcc)?.queued.pop()
    }
}

impl LspContext<'_> {
    /// Whether there is room, and no other LSP has waited longer for it. If not, the LSP is looked at again when there is.
    pub(super) fn has_turn(&mut self, pcc: PeerId) -> bool {
        let is_next = |(at, next): &(PeerId, LspKey)| *at == pcc && next == self.key;
        let is_first = self.pce.client(pcc).is_some_and(|it| it.queued.is_empty())
            || self.pce.next_in_turn.as_ref().is_some_and(is_next);
        let has_room = is_first && self.pce.has_room(pcc);
        if !has_room && let Some(client) = self.pce.client_mut(pcc) {
            self.out.cite_rule(if client.wrapping {
                rule::SRP_ID_WRAP
            } else {
                rule::PENDING_LIMIT
            });
            client.queued.join(self.key);
        }
        has_room
    }
}
