//! Holds the use of extensions against the Opens, and an SR Policy against its history.
//!
//! A speaker may ignore what it does not know. So a fault in an extension that goes unrefused counts against the
//! receiver only if its Open announces that extension, and no Open shows who knows binding SIDs.
//!
//! A speaker also keeps what it does not act on. To repeat an association or a colour that it did not announce is
//! therefore a note, if the other role used that first on any session of the PCC, or a PCE created the LSP.

use pcep_proto::judge::Extensions;
use pcep_proto::spec::rule;
use pcep_proto::wire::{MessageType, SetupType};

use crate::decode::item::{CandidatePath, Item};
use crate::session::Session;
use crate::session::lsps::Lsp;
use crate::session::network::Network;

/// The number of paths that stands for no limit.
const ANY_NUMBER_OF_PATHS: u16 = 255;

impl Session<'_> {
    pub fn both_announce(&self, extension: Extensions) -> bool {
        self.both_offer(|offer| offer.extensions.contains(extension))
    }

    /// Whether P and I count in stateful messages, if the capture shows that (RFC 9753 §3.1).
    pub fn is_relaxed(&self) -> Option<bool> {
        match self.lacking(|offer| offer.extensions.contains(Extensions::RELAX)) {
            Some(_) => Some(false),
            None => self.both_offer(|_| true).then_some(true),
        }
    }

    pub fn judge_extensions(&mut self, kind: MessageType, item: &Item, network: &mut Network) {
        let (Some(own), Some(peer)) = (self.offer(self.sender), self.offer(self.receiver())) else {
            return;
        };
        let (own, peer, needs) = (own.extensions, peer.extensions, item.usage.needs);
        if (own & peer).contains(Extensions::RELAX) {
            self.faults(&item.usage.relaxed_faults(kind));
        }
        if needs.is_empty() {
            return;
        }
        // A speaker keeps what it does not act on, and repeats it. An LSP's creator may be gone.
        let (used, role) = (
            network.used(self.pcc_address()),
            self.role_of(self.sender) as usize,
        );
        let was_given = used[1 - role].contains(needs - (own & peer));
        if !was_given {
            used[role] |= needs;
        }
        let is_created =
            kind == MessageType::REPORT && item.lsp.as_ref().is_some_and(|it| it.create);
        let may_repeat = was_given || is_created || !self.peers[self.receiver()].whole;
        let faults = item.usage.negotiation_faults(own, peer);
        if may_repeat && !own.contains(needs) {
            for fault in faults.0 {
                let text = fault.text + "; it may repeat what it was given";
                self.blame(fault.broken, text).note();
            }
        } else {
            self.faults(&faults);
        }
        self.judge_number_of_paths(kind, item);
    }

    /// MULTIPATH §5.1.1. The PCC may raise the limit for one LSP, which here counts for all.
    fn judge_number_of_paths(&mut self, kind: MessageType, item: &Item) {
        if matches!(kind, MessageType::REPORT | MessageType::REQUEST) {
            let raised = item.lsp.as_ref().and_then(|lsp| lsp.max_paths);
            self.pending.max_paths = self.pending.max_paths.max(raised);
        } else if let Some(limit) = (self.offer(self.receiver())).and_then(|it| it.open.multipath())
            && let limit = limit.max_paths.max(self.pending.max_paths.unwrap_or(0))
            && !matches!(limit, 0 | ANY_NUMBER_OF_PATHS)
            && item.forward_paths > limit
            && self.peers[self.receiver()].whole
        {
            let text = format!(
                "an LSP is given {} paths, and the PCC takes {limit}",
                item.forward_paths
            );
            self.blame(rule::MULTIPATH_LIMIT, text);
        }
    }

    /// Judges the first message about an LSP, from the speaker that made it (RFC 9862 §4).
    pub fn require_sr_policy(&mut self, item: &Item) {
        if matches!(item.setup_type, Some(SetupType::SR | SetupType::SRV6))
            && !item.usage.needs.contains(Extensions::SR_POLICY)
            && self.both_announce(Extensions::SR_POLICY)
        {
            let text = "both Opens announce SR Policies, and a new SR LSP is in none";
            self.refusable(rule::SR_POLICY_MISSING, text);
        }
    }

    /// Judges the candidate path that a report or an update gives, by the one that the LSP is.
    pub fn judge_candidate_path(
        &mut self,
        plsp_id: u32,
        known: CandidatePath,
        given: CandidatePath,
    ) {
        let (rule, what) = match (known.policy == given.policy, known.id == given.id) {
            _ if !self.both_announce(Extensions::SR_POLICY) => return,
            (true, true) => return,
            (false, _) => (rule::SR_POLICY_ID_STABLE, "SR Policy"),
            (true, false) => (rule::CANDIDATE_PATH_ID_STABLE, "candidate path identifier"),
        };
        self.refusable(rule, format!("PLSP-ID {plsp_id} is given another {what}"));
    }

    /// Brings an LSP's candidate path up to its report (RFC 9862 §4.1, §4.2).
    pub fn follow_candidate_path(&mut self, plsp_id: u32, lsp: &mut Lsp, given: CandidatePath) {
        if let Some(known) = lsp.candidate_path {
            return self.judge_candidate_path(plsp_id, known, given);
        }
        lsp.candidate_path = Some(given);
        if let Some(other) = self.lsps.candidate_paths.insert(given, plsp_id)
            && self.both_announce(Extensions::SR_POLICY)
        {
            let text = format!(
                "PLSP-IDs {other} and {plsp_id} are the same candidate path of one SR Policy"
            );
            self.refusable(rule::CANDIDATE_PATH_ID_STABLE, text);
        }
    }
}
