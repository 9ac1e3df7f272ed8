//! Judges what a PCC removes for a deletion with PLSP-ID 0.

use pcep_proto::spec::rule::{self, Rule};

use crate::decode::item::LspFields;
use crate::session::Session;
use crate::session::lsps::{DeleteAll, Lsp, Origin};
use crate::session::pending::Request;
use crate::timing::ANSWER_TIME;

fn is_held(lsp: &Lsp) -> bool {
    lsp.delegated && lsp.returned.is_none()
}

impl Session<'_> {
    fn delete_all_rule(&self) -> Rule {
        match self.options.is_rfc() {
            true => rule::DELETE_ALL_DELEGATED,
            false => rule::DELETE_ALL_CREATED,
        }
    }

    /// A report removes an LSP under the SRP-ID of a deletion of all. The first comes with `request`.
    pub fn removed_by_delete_all(&mut self, report: &LspFields, request: Option<&Request>) {
        let plsp_id = report.plsp_id;
        if !report.create && (self.lsps.get(plsp_id)).is_some_and(|lsp| lsp.origin == Origin::Local)
        {
            let text = format!(
                "a deletion with PLSP-ID 0 removes PLSP-ID {plsp_id}, which no PCE created"
            );
            self.blame(self.delete_all_rule(), text);
        }
        match (&mut self.lsps.delete_all, request) {
            (Some(delete_all), _) => delete_all.progress = self.now,
            (none, Some(request)) => {
                *none = Some(Box::new(DeleteAll {
                    sent: request.sent,
                    reported: request.reported,
                    progress: self.now,
                }));
            }
            (None, None) => {}
        }
    }

    /// After a message from the PCC: has it kept an LSP long after it stopped deleting all?
    pub fn judge_delete_all(&mut self) {
        let Some(delete_all) = (self.lsps.delete_all)
            .take_if(|delete_all| self.now.since(&delete_all.progress) >= ANSWER_TIME)
        else {
            return;
        };
        // The draft spares what another PCE created (delete-all-scope).
        let is_covered = |lsp: &Lsp| match lsp.origin {
            Origin::Created { .. } => lsp.revocation.is_none(),
            Origin::Claimed => self.options.is_rfc(),
            Origin::Local => false,
        };
        let mut kept: Vec<_> = (self.lsps.table.iter())
            .filter(|(_, lsp)| {
                is_held(lsp) && lsp.delegated_since <= delete_all.reported && is_covered(lsp)
            })
            .map(|(plsp_id, _)| *plsp_id)
            .collect();
        kept.sort_unstable();
        for plsp_id in kept {
            let text = format!(
                "the deletion with PLSP-ID 0 has not removed PLSP-ID {plsp_id} in {} s, although that is PCE-initiated and delegated",
                self.now.since(&delete_all.sent).as_secs()
            );
            self.blame(self.delete_all_rule(), text)
                .at(delete_all.sent.at.frame);
        }
    }
}
