//! The OpenWait and KeepWait states (RFC 5440 Appendix A).

use super::{Local, MINUTE, Negotiated, Phase, Session, Tally};
use crate::speaker::{Features, Notice, Outputs, PeerId, Shared, Timer};
use crate::spec::rule;
use crate::wire::{ErrorReport, Message, MessageType, Open, Pdu, SetupType};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Opening {
    session_id: u8,
    /// LocalOK: the peer has acknowledged our Open.
    acknowledged: bool,
    /// RemoteOK: the terms of the peer's Open, once we have accepted it.
    accepted: Option<Negotiated>,
    /// OpenRetry: we have already proposed other terms.
    proposed: bool,
    /// We have already taken the peer's proposal. A second one could go on for ever.
    conceded: bool,
}

impl Session {
    pub(super) fn open(
        local: Shared<Local>,
        peer: PeerId,
        session_id: u8,
        out: &mut Outputs,
    ) -> Self {
        let opening = Opening {
            session_id,
            acknowledged: false,
            accepted: None,
            proposed: false,
            conceded: false,
        };
        let (keepalive, dead_timer) = (local.config.keepalive, local.config.dead_timer);
        let session = Self {
            local,
            peer,
            keepalive,
            phase: Phase::Opening(opening),
        };
        session.send_open(session_id, dead_timer, out);
        out.start(Timer::OpenWait(peer), MINUTE);
        session
    }

    fn send_open(&self, session_id: u8, mut dead_timer: u8, out: &mut Outputs) {
        out.cite_rule(rule::OPEN_FIRST);
        if self.keepalive == 0 {
            out.cite_rule(rule::DEAD_TIMER_ZERO);
            dead_timer = 0;
        }
        let capabilities = self.local.announce(out);
        let open = Open {
            keepalive: self.keepalive,
            dead_timer,
            session_id,
            capabilities,
            ..Open::default()
        };
        self.send(Pdu::Open(open.with_early_sr(&self.config().codec)), out);
    }

    /// Takes a message that arrives before the session is up.
    pub(super) fn receive_opening(
        &mut self,
        mut state: Opening,
        message: &Message,
        out: &mut Outputs,
    ) {
        let has_open = state.accepted.is_some() || state.proposed;
        match self.config().codec.parse(message) {
            Ok(Pdu::Open(open)) if state.accepted.is_none() => {
                self.judge_open(&mut state, &open, out)
            }
            // The timer runs on, or Keepalives alone could hold the session half open for ever.
            Ok(Pdu::Keepalive) if state.acknowledged => return,
            Ok(Pdu::Keepalive) if has_open => state.acknowledged = true,
            Ok(Pdu::Error(error)) if has_open => self.take_proposal(&mut state, &error, out),
            Ok(Pdu::Error(error)) => {
                self.tell_of_error(&error, out);
                self.refuse_srp(rule::OPEN_INVALID, None, out);
            }
            Ok(Pdu::Close(_)) if has_open => self.hang_up(out),
            Err(error) if message.kind == MessageType::OPEN => {
                self.refuse_grammar(&error, message.kind, out)
            }
            _ => self.refuse_srp(rule::OPEN_INVALID, None, out),
        }
        if self.phase == Phase::Closed {
            return;
        }
        let (open_wait, keep_wait) = (Timer::OpenWait(self.peer), Timer::KeepWait(self.peer));
        out.stop(open_wait);
        out.stop(keep_wait);
        match state {
            Opening {
                acknowledged: true,
                accepted: Some(negotiated),
                ..
            } => {
                self.phase = Phase::Up {
                    negotiated,
                    unknown_messages: Tally::default(),
                    unknown_requests: Tally::default(),
                };
                out.cite_rule(rule::SESSION_UP);
                out.tell(Notice::SessionUp(self.peer));
                self.restart_keepalive(out);
                self.restart_dead_timer(out);
            }
            _ => {
                let has_answered = state.accepted.is_some() || state.proposed;
                out.start(
                    if has_answered && !state.acknowledged {
                        keep_wait
                    } else {
                        open_wait
                    },
                    MINUTE,
                );
                self.phase = Phase::Opening(state);
            }
        }
    }

    fn judge_open(&mut self, state: &mut Opening, open: &Open, out: &mut Outputs) {
        let theirs = open.capabilities.setup_types.contains(&SetupType::SR);
        if theirs != self.config().features.contains(Features::SR) {
            out.cite_rule(rule::SR_MISMATCH_LOGGED);
            out.tell(Notice::SrMismatch {
                peer: self.peer,
                theirs,
            });
        }
        let negotiated = match self.local.negotiate(open, out) {
            Ok(negotiated) => negotiated,
            Err(rule) => return self.refuse_srp(rule, None, out),
        };
        let keepalive = self.config().min_keepalive;
        if open.keepalive == 0 || open.keepalive >= keepalive {
            out.cite_rule(rule::OPEN_ACKNOWLEDGED);
            self.send(Pdu::Keepalive, out);
            state.accepted = Some(negotiated);
        } else if state.proposed {
            self.refuse_srp(rule::OPEN_STILL_UNACCEPTABLE, None, out);
        } else {
            state.proposed = true;
            // Four times the interval is what RFC 5440 §7.3 recommends.
            let dead_timer = keepalive.saturating_mul(4);
            let open = Some(Open {
                keepalive,
                dead_timer,
                session_id: open.session_id,
                ..Open::default()
            });
            self.refuse(
                rule::OPEN_NEGOTIABLE,
                ErrorReport {
                    open,
                    ..ErrorReport::default()
                },
                out,
            );
        }
    }

    fn take_proposal(&mut self, state: &mut Opening, error: &ErrorReport, out: &mut Outputs) {
        let negotiable = rule::OPEN_NEGOTIABLE.error_code(&self.config().codec.code_points);
        match &error.open {
            Some(open) if error.codes.first().copied() == negotiable => {
                if state.conceded || state.acknowledged || open.dead_timer < open.keepalive {
                    return self.refuse_srp(rule::PROPOSAL_UNACCEPTABLE, None, out);
                }
                out.cite_rule(rule::PROPOSAL_ACCEPTED);
                state.conceded = true;
                self.keepalive = open.keepalive;
                self.send_open(state.session_id, open.dead_timer, out);
            }
            _ => {
                self.tell_of_error(error, out);
                self.hang_up(out);
            }
        }
    }

    fn tell_of_error(&self, error: &ErrorReport, out: &mut Outputs) {
        let peer = self.peer;
        for &code in &error.codes {
            out.tell(Notice::PeerError { peer, code });
        }
    }
}
