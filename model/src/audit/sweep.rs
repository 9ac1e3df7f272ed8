//! Judges what a PCC removes for a deletion with PLSP-ID 0.

use pcep_proto::spec::rule::{self, Rule};

use super::item::LspFields;
use super::lsps::{Lsp, Origin};
use super::pending::Request;
use super::session::Session;
use super::timing::{ANSWER_TIME, Mark};

/// A deletion of all LSPs that the PCC has accepted. A session follows one at a time.
pub(super) struct Sweep {
    sent: Mark,
    /// How much of the PCC's stream had passed the capture point by then.
    reported: u64,
    /// The PLSP-IDs that it is known to cover.
    doomed: Vec<u32>,
}

fn is_held(lsp: &Lsp) -> bool {
    lsp.delegated && lsp.returned.is_none()
}

impl Session<'_> {
    fn sweep_rule(&self) -> Rule {
        match self.options.is_rfc() {
            true => rule::DELETE_ALL_DELEGATED,
            false => rule::DELETE_ALL_CREATED,
        }
    }

    /// A report removes an LSP under the SRP-ID of a deletion of all. The first comes with `request`.
    pub fn swept(&mut self, report: &LspFields, request: Option<&Request>) {
        let plsp_id = report.plsp_id;
        if !report.create && (self.lsps.get(plsp_id)).is_some_and(|lsp| lsp.origin == Origin::Local)
        {
            let text = format!(
                "a deletion with PLSP-ID 0 removes PLSP-ID {plsp_id}, which no PCE created"
            );
            self.blame(self.sweep_rule(), text);
        }
        let Some(request) = request.filter(|_| self.lsps.sweep.is_none()) else {
            return;
        };
        // The draft spares what another PCE created (delete-all-scope).
        let is_covered = |lsp: &Lsp| match lsp.origin {
            Origin::Created { .. } => lsp.revocation.is_none(),
            Origin::Claimed => self.options.is_rfc() && lsp.last_report <= request.reported,
            Origin::Local => false,
        };
        let doomed = (self.lsps.table.iter()).filter(|(_, lsp)| is_held(lsp) && is_covered(lsp));
        let mut doomed: Vec<_> = doomed.map(|(plsp_id, _)| *plsp_id).collect();
        doomed.sort_unstable();
        self.lsps.sweep = Some(Box::new(Sweep {
            sent: request.sent,
            reported: request.reported,
            doomed,
        }));
    }

    /// After a message from the PCC: has it kept an LSP long after it was to delete all?
    pub fn judge_sweep(&mut self) {
        let Some(sweep) =
            (self.lsps.sweep).take_if(|sweep| self.now.follows(&sweep.sent, ANSWER_TIME))
        else {
            return;
        };
        for plsp_id in sweep.doomed {
            if (self.lsps.get(plsp_id))
                .is_some_and(|lsp| is_held(lsp) && lsp.first_report.offset <= sweep.reported)
            {
                let text = format!(
                    "the deletion with PLSP-ID 0 has not removed PLSP-ID {plsp_id} in {} s, although that is PCE-initiated and delegated",
                    self.now.since(&sweep.sent).as_secs()
                );
                self.blame(self.sweep_rule(), text).at(sweep.sent.at.frame);
            }
        }
    }
}
