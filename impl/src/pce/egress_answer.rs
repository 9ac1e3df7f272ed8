//! What an egress's reports and refusals mean for an LSP's Path Segment (SEG §5.1.1).

use super::egress_segment::is_candidate;
use super::lifecycle::abandon;
use super::request::EgressAsk;
use super::track::{Entry, Handle, Hold, Key, Lease, Track, Upkeep, Wish};
use super::{Lsp, Pce};
use crate::speaker::{LspEvent, Outputs, PeerId, Reason, Timer, meets};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::PlspId;

impl Pce {
    /// An egress has reported an entry, or with `None` its removal.
    pub(super) fn entry_reported(
        &mut self,
        egress: PeerId,
        key: &Key,
        slot: u8,
        id: PlspId,
        record: Option<&Lsp>,
        sync: bool,
    ) {
        self.touch(key, |_, track| {
            let segment = &mut track.segment;
            let handle = Handle::Lsp(id);
            let known = segment.entry_mut(egress, handle).copied();
            segment.entries.retain(|entry| Some(*entry) != known);
            let Some(record) = record else { return };
            let hold = match known.map(|entry| entry.hold) {
                _ if record.delegated => Hold::Ours,
                Some(Hold::Unclaimed) => Hold::Unclaimed,
                _ if sync => Hold::Unclaimed,
                _ => Hold::Theirs,
            };
            if hold == Hold::Theirs && segment.upkeep == Upkeep::Unsettled {
                segment.upkeep = Upkeep::Theirs;
            }
            let lease = known
                .filter(|entry| entry.value == record.segment)
                .map_or(Lease::AtOnce, |entry| entry.lease);
            segment.entries.push(Entry {
                egress,
                slot,
                handle,
                value: record.segment,
                hold,
                lease,
            });
        });
    }

    pub(super) fn egress_answered(
        &mut self,
        egress: PeerId,
        key: &Key,
        track: &mut Track,
        ask: EgressAsk,
        answer: Result<(), Reason>,
        out: &mut Outputs,
    ) {
        let has = |wanted| {
            track.segment.entries.iter().any(|entry| {
                entry.egress == egress && entry.value.is_some_and(|held| meets(held.value, wanted))
            })
        };
        match ask {
            EgressAsk::Allocate { wanted, chosen } => {
                let granted = track
                    .segment
                    .entries
                    .iter()
                    .any(|entry| entry.egress == egress && is_candidate(entry, wanted));
                let Err(reason) = answer.and(granted.then_some(()).ok_or(Reason::BadAnswer)) else {
                    return;
                };
                chosen
                    .into_iter()
                    .for_each(|label| self.release_label(egress, label));
                let creating =
                    self.ready(key.ingress).is_some() && self.lsp(key.ingress, &key.name).is_none();
                if creating
                    && track
                        .plan()
                        .is_some_and(|plan| plan.segment == Some(wanted))
                {
                    abandon(key, track, reason, out);
                }
                self.wish_failed(key, track, |wish| wish == Wish::Value(wanted), reason, out);
            }
            EgressAsk::Forgotten => {
                out.follow(choice::FORGET_EXCHANGE);
                track
                    .segment
                    .entries
                    .iter_mut()
                    .for_each(|entry| entry.lease = Lease::Never);
            }
            EgressAsk::Rebind(value) if has(value) => {}
            EgressAsk::Rebind(value) => {
                self.release_label(egress, value);
                let unplanned = self.is_central(egress, value) && self.chose(choice::INGRESS_FIRST);
                if unplanned || self.chose(choice::STOP_AFTER_ROLLBACK) {
                    out.follow(if unplanned {
                        choice::INGRESS_FIRST
                    } else {
                        choice::STOP_AFTER_ROLLBACK
                    });
                    track.segment.upkeep = Upkeep::Abandoned;
                } else if self.is_invalid(answer) {
                    // Asking again is no use, and no other path can be given this value, so nothing need wait.
                    key.tell(LspEvent::SegmentLost, out);
                    track.segment.upkeep = Upkeep::Abandoned;
                    track.segment.asked.get_or_insert(Wish::Withdraw);
                } else {
                    self.client_mut(egress)
                        .into_iter()
                        .for_each(|client| client.rebind_paused = true);
                    out.start(Timer::Rebind(egress), self.config.rebind_interval);
                }
            }
            EgressAsk::RollBack(_)
                if track.segment.in_use.is_none_or(|in_use| has(in_use.value)) => {}
            EgressAsk::RollBack(handle) if self.chose(choice::STOP_AFTER_ROLLBACK) => {
                out.follow(choice::STOP_AFTER_ROLLBACK);
                track
                    .segment
                    .entry_mut(egress, handle)
                    .into_iter()
                    .for_each(|entry| entry.lease = Lease::WithLsp);
            }
            EgressAsk::RollBack(_) => {
                key.tell(LspEvent::SegmentLost, out);
                track.segment.asked = Some(Wish::Withdraw);
            }
            EgressAsk::Claim(handle) => {
                if let Some(entry) = track
                    .segment
                    .entry_mut(egress, handle)
                    .filter(|entry| entry.hold != Hold::Ours)
                {
                    entry.hold = Hold::Theirs;
                    if track.segment.upkeep == Upkeep::Unsettled {
                        track.segment.upkeep = Upkeep::Theirs;
                    }
                }
            }
            // An entry that is still there would only be refused again.
            EgressAsk::Release(handle) => track
                .segment
                .entry_mut(egress, handle)
                .into_iter()
                .for_each(|entry| entry.lease = Lease::Never),
        }
    }

    /// Whether the egress has said that the value is not one of its own.
    fn is_invalid(&self, answer: Result<(), Reason>) -> bool {
        let codes = &self.local.config.codec.code_points;
        let rules = [
            rule::EGRESS_INVALID_SEGMENT,
            rule::CCI_OUT_OF_RANGE,
            rule::CCI_INVALID,
        ];
        matches!(answer, Err(Reason::Refused(code)) if rules.iter().any(|rule| rule.error_code(codes) == Some(code)))
    }
}
