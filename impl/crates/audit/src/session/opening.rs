//! Judges how a session opens and ends.
//!
//! A repeated session ID is a fault if the earlier session ended with a Close, other than one that took this
//! speaker for dead. Otherwise the speaker may have restarted, so it is a note, as is a repeated 0. An Open that
//! follows a gap is a note too, since the gap may hide a new connection on the same ports.

use pcep_proto::judge;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{Body, CloseReason, GrammarCause, Message, MessageType, Pdu, Tlv, TlvValue};

use super::Session;
use super::network::{EarlierSession, Network};
use super::offer::Offer;
use crate::decode::grounds::Grounds;
use crate::finding::{Code, Role};
use crate::timing::{REACTION_TIME, READ_TIME};

/// The errors after which a speaker ends the session. Each stands for all rules with its PCErr.
const FATAL: [Rule; 17] = [
    rule::OPEN_INVALID,
    rule::OPEN_WAIT_EXPIRED,
    rule::OPEN_UNACCEPTABLE,
    rule::OPEN_STILL_UNACCEPTABLE,
    rule::PROPOSAL_UNACCEPTABLE,
    rule::KEEP_WAIT_EXPIRED,
    rule::LSP_IDENTIFIERS_MISSING,
    rule::SR_SUB_TLV_MISSING,
    rule::SRV6_SUB_TLV_MISSING,
    rule::PCECC_SUB_TLV_MISSING,
    rule::SR_POLICY_CAPABILITY_MISSING,
    rule::MSD_ZERO,
    rule::SYNC_PCC_FAILED,
    rule::PCECC_NOT_NEGOTIATED,
    rule::PCECC_NEEDS_STATEFUL,
    rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
    rule::SETUP_TYPES_DISJOINT,
];

impl Session<'_> {
    pub fn is_up(&self) -> bool {
        self.peers.iter().all(|peer| peer.accepted.is_some())
    }

    /// Whether the session is up, or may have come up where the capture does not show.
    pub fn is_established(&self) -> bool {
        (self.peers.iter()).all(|peer| peer.accepted.is_some() || !peer.whole)
    }

    /// Whether the capture has all that `end` sent to set the session up. An Open alone may be a
    /// second one, sent after its Keepalive.
    fn sees_set_up(&self, end: usize) -> bool {
        let peer = &self.peers[end];
        peer.whole && (peer.active.is_some() || self.peers[1 - end].opened)
    }

    /// Judges whether the session was in a state for the sender to send a message of this kind.
    pub fn judge_turn(&mut self, kind: MessageType) {
        let (own, peer) = (&self.peers[self.sender], &self.peers[self.receiver()]);
        if kind == MessageType::OPEN && self.may_have_reconnected() {
            return;
        }
        let ends = matches!(kind, MessageType::ERROR | MessageType::CLOSE);
        let sets_up = ends || matches!(kind, MessageType::OPEN | MessageType::START_TLS);
        let unacknowledged =
            (0..2).any(|end| self.peers[end].accepted.is_none() && self.sees_set_up(end));
        if own.whole && !own.opened && !sets_up {
            if own.messages == 0 {
                let text = format!("the first message is a {kind}; an Open was due");
                self.fault(rule::OPEN_FIRST, rule::OPEN_INVALID, text);
            }
        } else if unacknowledged && !sets_up && kind != MessageType::KEEPALIVE {
            let text = format!("a {kind} before both Opens have been acknowledged");
            self.blame(rule::SESSION_UP, text);
        } else if let Some(close) = own.closed.filter(|_| !ends) {
            let frame = close.at.frame;
            let (rule, cause) = match own.must_close {
                Some(rule) => (rule, "PCErr"),
                None => (rule::CLOSE_BEFORE_DISCONNECT, "Close"),
            };
            let text = format!(
                "a {kind} after its {cause} of frame {frame}; the end of the session was due"
            );
            self.blame(rule, text);
            self.peers[self.sender].closed = None;
        } else if let Some(close) = peer.closed.filter(|_| peer.must_close.is_none())
            && self.now.follows(&close, READ_TIME)
        {
            let text = format!(
                "a {kind} after the Close of frame {} had arrived",
                close.at.frame
            );
            self.blame(rule::CLOSE_RECEIVED, text);
        } else if let Some(cause) = own
            .unframed
            .filter(|it| !ends && self.now.follows(it, REACTION_TIME))
        {
            let text = format!(
                "a {kind} after the malformed message of frame {}; a Close was due",
                cause.at.frame
            );
            self.blame(rule::MALFORMED_MESSAGE, text);
            self.peers[self.sender].unframed = None;
        } else {
            self.judge_silence();
        }
    }

    /// Whether the gap before the sender's message may hide a new connection on the same ports.
    fn may_have_reconnected(&self) -> bool {
        self.is_up() && self.peers[self.sender].last.is_none()
    }

    pub fn open(&mut self, message: &Message, is_readable: bool, network: &mut Network) {
        if self.may_have_reconnected() {
            let text = "an Open on a session that is already up, unless the capture lacks its end";
            self.blame(rule::SESSION_UP, text).note();
            self.peers.iter_mut().for_each(|peer| peer.closed = None);
            return self.note_unseen(network);
        }
        if self.is_up() {
            self.blame(rule::SESSION_UP, "an Open on a session that is already up");
            return self.note_unseen(network);
        }
        let own = &mut self.peers[self.sender];
        own.whole |= own.messages == 0;
        self.grounds.set(Grounds::SECOND_OPEN, own.opened);
        (own.opened, own.offer, own.proposal) = (true, None, None);
        let open = match self.options.codec.parse(message) {
            Ok(Pdu::Open(open)) => open,
            Ok(_) => return,
            Err(error) => {
                let text = error.to_string();
                match error.cause {
                    GrammarCause::MalformedSetupTypes => {
                        self.refusable(rule::SETUP_TYPES_MALFORMED, text)
                    }
                    // IANA has 1/8 for this, and RFC 5440 has not.
                    GrammarCause::UnsupportedVersion(_) => self.blame(rule::OPEN_FIRST, text),
                    _ => self.fault(rule::OPEN_FIRST, rule::OPEN_INVALID, text),
                };
                return;
            }
        };
        self.judge_session_id(open.session_id, network);
        let Some(Body::Open(object)) = message.objects.first().map(|object| &object.body) else {
            return;
        };
        let is_list = |tlv: &Tlv| matches!(tlv.value, TlvValue::SetupTypeCapability(_));
        let has_list = object.tlvs.iter().any(is_list);
        let (extensions, faults) = judge::extension_open(object, &self.options.codec.code_points);
        let offer = Offer {
            features: judge::features(&open.capabilities, |_| true),
            extensions,
            open,
            sent: self.now,
            has_list,
        };
        if is_readable {
            self.judge_offer(&offer);
            self.faults(&faults);
            self.peers[self.sender].offer = Some(offer);
        }
    }

    /// What the capture lacks of the sender may be a second Open, which replaces the first.
    pub fn doubt_offer(&mut self) {
        let peer = &self.peers[self.receiver()];
        let may_have_refused =
            peer.accepted.is_none() && (peer.last_error.is_some() || !peer.whole);
        // Its Open, a counter-proposal and a Keepalive can come before that.
        if may_have_refused && self.peers[self.sender].messages <= 3 {
            self.peers[self.sender].offer = None;
        }
    }

    fn judge_session_id(&mut self, id: u8, network: &mut Network) {
        network.opens += 1;
        let (own, peer) = (
            self.addresses[self.sender].ip(),
            self.addresses[self.receiver()].ip(),
        );
        // A counter that all of a speaker's sessions share comes round again after 256.
        if let Some(earlier) = network.earlier(own, peer)
            && own != peer
            && earlier.session_id == id
            && earlier.frame < self.now.at.frame
            && network.opens - earlier.opens < 256
        {
            let text = format!(
                "the Open has session ID {id} again, as in frame {}; a higher one was due",
                earlier.frame
            );
            let finding = self.blame(rule::SESSION_ID_INCREMENTS, text);
            if !earlier.closed {
                finding.note().text +=
                    ", unless it has restarted or two speakers share its address";
            } else if id == 0 {
                finding.note().text += ", unless it has started counting afresh";
            }
        }
        self.peers[self.sender].opens = network.opens;
    }

    pub fn remember_session_ids(&self, network: &mut Network) {
        for end in [0, 1].into_iter().filter(|_| self.is_up()) {
            if let Some(offer) = self.offer(end) {
                let earlier = EarlierSession {
                    session_id: offer.open.session_id,
                    frame: offer.sent.at.frame,
                    opens: self.peers[end].opens,
                    closed: self.peers[end].saw_close,
                };
                let (own, peer) = (self.addresses[end].ip(), self.addresses[1 - end].ip());
                network.remember(own, peer, self.pcc == Some(1 - end), earlier);
            }
        }
    }

    pub fn keepalive(&mut self, network: &mut Network) {
        if self.peers[self.sender].accepted.is_some() {
            return;
        }
        self.peers[self.sender].accepted = Some(self.now.at);
        if self.is_up() {
            self.remember_session_ids(network);
            self.replace_earlier(network);
        }
        let peer = &self.peers[self.receiver()];
        if peer.whole && peer.messages == 0 {
            self.blame(
                rule::OPEN_ACKNOWLEDGED,
                "a Keepalive before the peer has sent its Open",
            );
        }
        if self.sees_set_up(self.sender) {
            for (cause, due) in std::mem::take(&mut self.peers[self.sender].owed) {
                self.not_refused(&cause, &due, "answered with a Keepalive");
            }
            self.judge_common_setup_types();
        }
    }

    pub fn close(&mut self, message: &Message, network: &mut Network) {
        if let Some(Body::Close(close)) = message.objects.first().map(|object| &object.body) {
            self.judge_close_reason(close.reason);
            if close.reason != CloseReason::DEAD_TIMER {
                self.peers[self.receiver()].saw_close = true;
                if self.is_running() {
                    self.leaves();
                }
            }
        }
        let own = &mut self.peers[self.sender];
        (own.closed, own.must_close, own.saw_close) = (Some(self.now), None, true);
        self.remember_session_ids(network);
    }

    /// Notes that the sender must now end the session, if one of its errors says so.
    pub fn note_fatal_error(&mut self, srp_ids: &[u32], codes: &[Code]) {
        if codes.contains(&(10, 21)) {
            self.sender_is(Role::Pce);
        }
        let is_sent = |rule: &&Rule| {
            self.options.applies(**rule)
                && self
                    .options
                    .code(**rule)
                    .is_some_and(|code| codes.contains(&code))
        };
        let fatal = FATAL
            .iter()
            .find(is_sent)
            .map(|rule| self.occasion(*rule, srp_ids));
        let own = &mut self.peers[self.sender];
        own.last_error = Some(self.now.offset);
        if fatal.is_some() && own.closed.is_none() {
            (own.closed, own.must_close) = (Some(self.now), fatal);
        }
    }

    /// Of the rules that share the PCErr of `rule`, the one for what the sender is refusing.
    fn occasion(&self, rule: Rule, srp_ids: &[u32]) -> Rule {
        let Some(code @ (21, _)) = self.options.code(rule) else {
            return rule;
        };
        let owed = self.peers[self.sender]
            .owed
            .iter()
            .flat_map(|(_, due)| &due.0);
        let owed = owed
            .map(|(rule, _)| *rule)
            .find(|rule| self.options.code(*rule) == Some(code));
        let mut named = srp_ids
            .iter()
            .filter_map(|id| self.pending.requests.get(id));
        owed.unwrap_or(
            match (code.1, self.pcc.map(|_| self.role_of(self.sender))) {
                (1, Some(Role::Pce)) => rule::REQUEST_SETUP_TYPE_UNSUPPORTED,
                (1, _) if named.any(|request| !request.operation.is_update()) => {
                    rule::INITIATE_SETUP_TYPE_UNSUPPORTED
                }
                (2, Some(Role::Pcc)) => rule::REPLY_SETUP_TYPE_MISMATCH,
                (2, Some(Role::Pce)) => rule::UPDATE_SETUP_TYPE_MISMATCH,
                _ => rule,
            },
        )
    }

    pub fn fin(&mut self, mid_message: bool) {
        if mid_message {
            let text = "the stream ends inside a message, which may have a wrong length";
            self.blame(rule::HEADER_VERSION, text);
        }
        if self.is_running() {
            self.leaves();
        }
        if self.is_unannounced_end() {
            let text = "closed the TCP connection; a Close was due first";
            // A speaker may leave a peer that it has just refused, or that has just refused it.
            let after_error = (self.peers.iter()).any(|peer| {
                peer.last
                    .is_some_and(|last| peer.last_error == Some(last.offset))
            });
            match self.peers[self.receiver()].last {
                Some(_) if !after_error => self.blame(rule::CLOSE_BEFORE_DISCONNECT, text),
                Some(_) => self.blame(rule::CLOSE_BEFORE_DISCONNECT, text).note(),
                None => {
                    let text = format!("{text}, unless its peer had ended the session");
                    self.blame(rule::CLOSE_BEFORE_DISCONNECT, text).note()
                }
            };
        }
    }

    pub fn reset(&mut self) {
        if self.is_unannounced_end() {
            self.blame(
                rule::CONNECTION_LOST,
                "the TCP connection was reset, with no Close",
            )
            .note();
        }
    }

    /// Whether neither side has begun to end the session.
    fn is_running(&self) -> bool {
        self.disconnected.is_none() && self.peers.iter().all(|peer| peer.closed.is_none())
    }

    /// Whether the sender is the first to end an established session, and has not said so.
    fn is_unannounced_end(&mut self) -> bool {
        let is_first = self.is_running();
        self.disconnected.get_or_insert(self.now.at);
        is_first && self.is_established() && self.peers[self.sender].last.is_some()
    }

    /// Says what cannot be told of a session whose start, or one of whose directions, is missing.
    pub fn note_missing_opens(&mut self) {
        for end in [self.pcc_end(), self.pce_end()] {
            let peer = &self.peers[end];
            let text = match (peer.opened || peer.active.is_some(), peer.messages) {
                (true, _) => continue,
                (false, 0) => {
                    "the capture has none of its messages, so its requests and answers cannot be told"
                }
                (false, _) => {
                    "the capture starts after its Open, so its capabilities and what it sent before cannot be told"
                }
            };
            let frame = self.first_frame;
            self.blame(rule::OPEN_FIRST, text).by(end).at(frame).note();
        }
    }
}
