//! Judges state synchronisation: the S flag and the marker that ends it.

use pcep_proto::spec::rule;

use crate::decode::item::{Item, LspFields};
use crate::session::Session;
use crate::session::lsps::Sync;
use crate::session::network::Network;
use crate::session::offer::Offer;
use crate::session::pending::Operation;
use crate::timing::{ANSWER_TIME, SYNC_TIME};

impl Session<'_> {
    pub fn report_of_no_lsp(&mut self, item: &Item, lsp: &LspFields, network: &mut Network) {
        if let Some(request) = self.pending.requests.remove(&item.id.unwrap_or(0)) {
            if request.operation == Operation::Create {
                let text = format!(
                    "the answer to the creation of frame {} has PLSP-ID 0",
                    request.sent.at.frame
                );
                self.blame(rule::CREATE_REPORTED, text);
            }
            return;
        }
        if lsp.sync {
            let text =
                "a report has the reserved PLSP-ID 0 and S=1; the end of synchronisation has S=0";
            self.blame(rule::PLSP_ID_STABLE, text);
            return;
        }
        match &item.ero {
            None => {
                let text = "the end-of-synchronisation marker has no ERO";
                self.fault(rule::SYNC_END_EMPTY_ERO, rule::REPORT_ERO_MISSING, text);
            }
            Some(ero) if !ero.is_empty => {
                let text = "the end-of-synchronisation marker has an ERO that is not empty";
                self.blame(rule::SYNC_END_EMPTY_ERO, text);
            }
            Some(_) => {}
        }
        if lsp.name.is_some() || item.has_rro {
            let text = "the end-of-synchronisation marker has a symbolic name or an RRO";
            self.blame(rule::SYNC_END_BARE, text);
        }
        if lsp.destination.is_some() || lsp.instance.is_some_and(|id| id != 0) {
            let text =
                "the end-of-synchronisation marker has LSP-IDENTIFIERS that are not all zero";
            self.blame(rule::SYNC_END_ZERO_IDENTIFIERS, text);
        }
        match self.lsps.sync {
            Sync::Running => {
                self.lsps.sync = Sync::Done(self.now);
                self.watch_as_egress(network);
                self.sample_lsps(network);
            }
            Sync::Done(first) => {
                let text = format!(
                    "synchronisation had already ended in frame {}",
                    first.at.frame
                );
                self.blame(rule::SYNC_END_MARKER, text).note();
            }
            Sync::Unknown => {}
        }
    }

    pub fn judge_sync_flag(&mut self, lsp: &LspFields) {
        let plsp_id = lsp.plsp_id;
        match self.lsps.sync {
            Sync::Running if !lsp.sync => {
                let text = format!(
                    "the report of PLSP-ID {plsp_id} has S=0, but no end-of-synchronisation marker came before it"
                );
                self.blame(rule::SYNC_FLAG, text);
            }
            Sync::Done(end) if lsp.sync => {
                let text = format!(
                    "the report of PLSP-ID {plsp_id} has S=1, but synchronisation ended in frame {}",
                    end.at.frame
                );
                self.blame(rule::SYNC_FLAG, text);
            }
            Sync::Running => self.lsps.last_synced = self.now.at,
            _ => {}
        }
    }

    /// Judges a synchronisation whose end the capture will not show.
    ///
    /// The end is missing after [`SYNC_TIME`] with no further report. After [`ANSWER_TIME`] it is a note.
    pub fn settle_sync(&mut self) {
        if !matches!(self.lsps.sync, Sync::Running)
            || !self.is_up()
            || !self.both_offer(Offer::is_stateful)
        {
            return;
        }
        let accepted = self.peers.iter().filter_map(|peer| peer.accepted);
        let since = accepted.fold(
            self.lsps.last_synced,
            |a, b| if a.frame < b.frame { b } else { a },
        );
        let pcc = self.pcc_end();
        let waited = self.peers[pcc].spoke.saturating_sub(since.time);
        if waited >= ANSWER_TIME {
            let text = format!(
                "synchronisation went no further in {} s; its end marker was due, even with no LSP to report",
                waited.as_secs()
            );
            let finding = self
                .blame(rule::SYNC_END_MARKER, text)
                .by(pcc)
                .at(since.frame);
            if waited < SYNC_TIME {
                finding.note();
            }
        }
    }
}
