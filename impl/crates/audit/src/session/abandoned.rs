//! Judges a speaker that leaves a session's set-up, or leaves at a report, without a word.

use pcep_proto::spec::rule;
use pcep_proto::wire::{Body, Object};

use super::Session;
use super::lsps::Sync;
use super::network::Network;
use crate::decode::grounds::Grounds;
use crate::timing::{REACTION_TIME, READ_TIME};

/// An operator may end one session just after a report by chance, but not this many in a row.
const TOO_MANY_CUT_SHORT: u32 = 3;

impl Session<'_> {
    /// Follows the counter-proposals, given the objects of the sender's PCErr (RFC 5440 Appendix A).
    pub fn note_proposal(&mut self, objects: &[Object]) {
        if !self.grounds.contains(Grounds::PROPOSAL) {
            self.peers[self.sender].proposal = None;
        } else if !self.is_established()
            && objects.iter().any(|it| matches!(it.body, Body::Open(_)))
        {
            let receiver = &mut self.peers[1 - self.sender];
            receiver.proposal = receiver.whole.then_some(self.now);
        }
    }

    /// The sender is the first to end the session, by a Close or on TCP.
    pub fn leaves(&mut self) {
        if !self.peers.iter().all(|peer| peer.whole) {
            return;
        }
        let own = &mut self.peers[self.sender];
        if let Some(proposal) = own.proposal.take_if(|it| !self.now.crossed(it)) {
            self.proposal_dropped(self.sender, proposal.at.frame, "ended the session");
        }
        let pce = &self.peers[self.sender];
        if self.pcc == Some(self.receiver())
            && pce
                .grounds
                .difference(Grounds::FLAWED | Grounds::UNKNOWN_PART)
                .is_empty()
            && !self
                .grounds_given_by(self.receiver())
                .contains(Grounds::FLAWED)
            && !self.lsps.table.is_empty()
            && self.now.at.time.saturating_sub(self.lsps.last_reported) < READ_TIME
        {
            let rule = match self.lsps.sync {
                Sync::Done(marker)
                    if self
                        .lsps
                        .table
                        .values()
                        .any(|lsp| lsp.last_report > marker.offset) =>
                {
                    rule::REPORT_NOT_PROCESSED
                }
                _ => rule::SYNC_REPORT_REFUSED,
            };
            self.cut_short = Some((rule, self.now.at.frame));
        }
    }

    /// At the end of the session.
    ///
    /// A PCE owed PCErr 20/1 from the third session in a row that it ends within [`READ_TIME`] of a valid report,
    /// having sent nothing but its Open and Keepalives. After the synchronisation that is only a warning.
    pub fn settle_abandoned(&mut self, network: &mut Network) {
        for end in 0..2 {
            if let (Some(proposal), Some(last)) = (self.peers[end].proposal, self.peers[end].last)
                && last.follows(&proposal, REACTION_TIME)
            {
                let did = format!("went on for {} s", last.since(&proposal).as_secs());
                self.proposal_dropped(end, proposal.at.frame, &did);
            }
        }
        let in_a_row = network.count_cut_short(self.pair(), self.cut_short.is_some());
        if let Some((rule, frame)) = self.cut_short.filter(|_| in_a_row >= TOO_MANY_CUT_SHORT) {
            let text = format!(
                "has ended {in_a_row} sessions in a row as it was sent valid reports; PCErr 20/1 was due if it cannot process one"
            );
            let pce = self.pce_end();
            self.blame(rule, text).by(pce).at(frame).expects(rule);
        }
    }

    fn proposal_dropped(&mut self, end: usize, frame: u64, did: &str) {
        let text = format!(
            "{did} after the counter-proposal of frame {frame}; a new Open or PCErr 1/6 was due"
        );
        let finding = self.blame(rule::PROPOSAL_ACCEPTED, text);
        finding.by(end).expects(rule::PROPOSAL_UNACCEPTABLE);
    }
}
