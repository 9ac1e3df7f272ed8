//! Judges Keepalives and the DeadTimer.

use std::time::Duration;

use pcep_capture::Stamp;
use pcep_proto::spec::rule;

use super::Session;
use crate::finding::{Severity, UnattributedFinding};
use crate::timing::{DEAD_TIME, READ_TIME};

fn seconds(count: u8) -> Duration {
    Duration::from_secs(count.into())
}

/// Half a period and a second more allow for jitter, and for a retransmission on the way.
fn longest_silence(period: u8) -> Duration {
    Duration::from_millis(u64::from(period) * 1500 + 1000)
}

impl Session<'_> {
    /// Whether both have been silent for so long that a DeadTimer has ended the session.
    pub fn is_dead(&self, now: Duration) -> bool {
        let is_timed = |end| {
            self.offer(end)
                .is_none_or(|offer| offer.open.keepalive != 0)
        };
        (0..2).any(is_timed)
            && (self.peers.iter()).all(|peer| now.saturating_sub(peer.spoke) >= DEAD_TIME)
    }

    /// Notes whether the sender is late for a reason that may lie in the network or the clock.
    pub fn note_stall(&mut self) {
        let is_late = |end: usize| {
            let peer = &self.peers[end];
            (peer.last.zip(peer.offer.as_ref())).is_some_and(|(last, offer)| {
                let period = offer.open.keepalive;
                period != 0 && self.now.since(&last) > longest_silence(period)
            })
        };
        let peer = &self.peers[self.receiver()];
        let was_cut_off =
            || (peer.recent.before(&self.now, READ_TIME)).any(|mark| self.now.crossed(mark));
        if is_late(self.sender)
            && (was_cut_off() || (peer.closed.is_none() && is_late(self.receiver())))
        {
            self.stalled = self.now.at.time;
        }
    }

    /// Judges the silence that the sender's message ends.
    pub fn judge_silence(&mut self) {
        let own = &mut self.peers[self.sender];
        let (Some(last), Some(offer)) = (&own.last, &own.offer) else {
            return;
        };
        let silence = self.now.since(last);
        if silence >= seconds(offer.open.dead_timer).saturating_sub(READ_TIME) {
            own.revived = Some(self.now.at.time);
        }
        if silence > seconds(offer.open.keepalive) {
            self.note_stall();
            self.missed_keepalive(self.sender, self.now.at);
        }
    }

    /// Judges a silence that no message ends. The speaker's host was up at `heard`, if at all.
    pub fn judge_last_silence(&mut self, end: usize, heard: Option<Stamp>) {
        // Nothing is due once either side has begun to end the session.
        let closes = self.peers.iter().filter_map(|peer| Some(peer.closed?.at));
        let stop = closes.chain(self.disconnected).min_by_key(|at| at.time);
        let capped = |at: Stamp| stop.filter(|stop| stop.time < at.time).unwrap_or(at);
        // Where the peer's latest messages are missing, a Close may be among them.
        let (Some(last), Some(other)) = (self.peers[end].last, self.peers[1 - end].last) else {
            return;
        };
        if let Some(finding) = heard.and_then(|at| self.missed_keepalive(end, capped(at))) {
            finding.at(last.at.frame);
        } else if let Some(finding) = self.missed_keepalive(end, capped(other.at)) {
            if finding.severity != Severity::Note {
                finding.note().text += ", unless its host or the network was down";
            }
            finding.at(last.at.frame);
        }
    }

    /// Blames `end` if it had to send something between its latest message and `until`.
    ///
    /// It is only a note if the network or the clock may be at fault. That is so if not even a TCP acknowledgment
    /// or FIN follows, if both sides were overdue, or if the late message does not acknowledge data that was sent
    /// [`READ_TIME`] before.
    fn missed_keepalive(&mut self, end: usize, until: Stamp) -> Option<&mut UnattributedFinding> {
        let own = &self.peers[end];
        let (last, period) = (own.last?.at, own.offer.as_ref()?.open.keepalive);
        let silence = until.time.saturating_sub(last.time);
        let limit = longest_silence(period);
        let up_since = self
            .peers
            .iter()
            .filter_map(|peer| peer.accepted)
            .map(|at| at.frame)
            .max();
        if period == 0 || silence <= limit || own.accepted.is_none() || up_since > Some(last.frame)
        {
            return None;
        }
        let text = format!(
            "sent nothing for {} s after frame {}; a Keepalive was due every {period} s",
            silence.as_secs(),
            last.frame
        );
        let was_stalled = self.stalled > last.time;
        let finding = self.blame(rule::KEEPALIVE_SENT, text).by(end);
        if was_stalled {
            finding.note().text += ", unless the network was down or the capture's clock jumped";
        }
        Some(finding)
    }

    /// Judges a Close which says that the peer's DeadTimer has expired.
    pub fn judge_dead_timer(&mut self) {
        let peer = &self.peers[self.receiver()];
        let (Some(last), Some(offer)) = (
            peer.last,
            peer.offer.as_ref().filter(|_| peer.whole && self.is_up()),
        ) else {
            return;
        };
        let (dead_timer, silence) = (seconds(offer.open.dead_timer), self.now.since(&last));
        // A message that ends a long silence may come too late to stop the timer.
        let was_dead =
            (peer.revived).is_some_and(|time| self.now.at.time.saturating_sub(time) < dead_timer);
        let has_arrived = self.now.acknowledged >= Some(last.offset);
        if offer.open.keepalive == 0 {
            let text = "closed for the DeadTimer of a peer whose Open has Keepalive 0";
            self.blame(rule::KEEPALIVE_OFF, text);
        } else if has_arrived && !was_dead && silence < dead_timer.saturating_sub(READ_TIME) {
            let text = format!(
                "closed for a DeadTimer of {} s, although frame {} had arrived {} s before",
                dead_timer.as_secs(),
                last.at.frame,
                silence.as_secs()
            );
            // A trace of the model, or a replay, has timers that fire in no time.
            self.blame(rule::DEAD_TIMER_EXPIRED, text).note();
        }
    }
}
