//! Finds an ingress that its PCE has left with a Path Segment which is bound no more, or with none.

use pcep_proto::spec::rule;

use crate::finding::Severity;
use crate::session::Session;
use crate::session::bindings::Withdrawal;
use crate::session::lsps::Lsp;
use crate::session::network::Network;
use crate::timing::ANSWER_TIME;

impl Session<'_> {
    /// The LSP's Path Segment, if it has one, is no longer needed at the egress.
    pub fn stop_using(&self, lsp: &Lsp, network: &mut Network) -> Option<Withdrawal> {
        let (value, destination) = (lsp.held?, lsp.destination?);
        let key = network.segments.key(self.pce_address(), destination, value);
        network.segments.stop_using(&key)
    }

    /// At the end of an ingress's session, brings what the PCE had a minute to put right.
    pub fn settle_ingresses(&mut self, network: &mut Network) {
        let pce = &self.peers[self.pce_end()];
        let (Some(seen_since), last_error) = (pce.unbroken_since, pce.last_error) else {
            return;
        };
        let until = pce.spoke.min(self.peers[self.pcc_end()].spoke);
        let mut findings = Vec::new();
        for (plsp_id, lsp) in &self.lsps.table {
            if !lsp.delegated || lsp.revocation.is_some() || lsp.egress {
                continue;
            }
            if let Some(value) = lsp.held.filter(|_| lsp.segment == lsp.held)
                && let Some(Withdrawal { at, is_change }) = self.stop_using(lsp, network)
            {
                let (rule, did) = match is_change {
                    true => (rule::SEGMENT_PCE_TO_INGRESS, "replace"),
                    false => (rule::SEGMENT_PCE_WITHDRAWS, "free"),
                };
                let text = format!(
                    "has the egress {did} Path Segment {value}, and leaves it in use by PLSP-ID {plsp_id} of {}; a PCUpd to the ingress was due",
                    self.pcc_address()
                );
                findings.push((at, *plsp_id, rule, Severity::Warning, text));
            }
            // SEG has no refusal for a PCE that cannot reach the egress, or whose policy says no.
            if let Some(asked) = &lsp.asks_for_segment
                && lsp.asked.is_none()
                && last_error <= asked.acknowledged
            {
                let text = format!(
                    "PLSP-ID {plsp_id} asks for a Path Segment, and gets neither a value nor a PCErr"
                );
                findings.push((
                    asked.at,
                    *plsp_id,
                    rule::SEGMENT_TO_INGRESS,
                    Severity::Note,
                    text,
                ));
            }
        }
        findings.retain(|(at, ..)| {
            seen_since.at.frame < at.frame && until.saturating_sub(at.time) >= ANSWER_TIME
        });
        findings.sort_by_key(|(at, plsp_id, ..)| (at.frame, *plsp_id));
        let pce = self.pce_end();
        for (at, _, rule, severity, text) in findings {
            self.blame(rule, text)
                .by(pce)
                .at(at.frame)
                .severity(severity);
        }
    }
}
