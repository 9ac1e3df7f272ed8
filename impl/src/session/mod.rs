//! One PCEP session, from Open to Close (RFC 5440 §6.2, §6.3, §6.8 and Appendix A). Both roles use it.

mod capability;
mod checks;
mod drive;
mod inference;
mod opening;

use std::time::Duration;

pub(crate) use capability::{Local, Side, Terms};
pub(crate) use drive::{Role, drive};
use opening::Opening;

use crate::speaker::{Notice, Output, Outputs, PeerId, SessionConfig, Shared, Timer};
use crate::spec::rule::{self, Rule};
use crate::wire::{CloseReason, ErrorReport, GrammarError, MessageType, Pdu, Srp};

/// MAX-UNKNOWN-MESSAGES, in one minute (RFC 5440 §6.9).
const MAX_UNKNOWN: u8 = 5;
const MINUTE: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Session {
    local: Shared<Local>,
    peer: PeerId,
    /// Our Keepalive interval, which the peer may have negotiated.
    keepalive: u8,
    phase: Phase,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Opening(Opening),
    Up {
        terms: Terms,
        unknown_messages: u8,
    },
    /// Only until the end of the step, when the role lets go of the session.
    Closed,
}

impl Session {
    fn config(&self) -> &SessionConfig {
        &self.local.config
    }

    /// What was negotiated, once the session is up.
    pub fn terms(&self) -> Option<&Terms> {
        match &self.phase {
            Phase::Up { terms, .. } => Some(terms),
            _ => None,
        }
    }

    pub fn send(&self, mut pdu: Pdu, out: &mut Outputs) {
        if self.phase == Phase::Closed {
            return;
        }
        self.local.imply_setup_types(&mut pdu, out);
        let message = self.config().codec.compose(&pdu);
        out.items.push(Output::Send {
            to: self.peer,
            message,
        });
        if self.terms().is_some() {
            self.restart_keepalive(out);
        }
    }

    fn restart_keepalive(&self, out: &mut Outputs) {
        if self.keepalive > 0 {
            out.start(
                Timer::Keepalive(self.peer),
                Duration::from_secs(self.keepalive.into()),
            );
        }
    }

    fn restart_dead_timer(&self, out: &mut Outputs) {
        match self.terms().map(|terms| terms.dead_timer) {
            Some(0) => out.apply(rule::KEEPALIVE_OFF),
            Some(seconds) => out.start(Timer::Dead(self.peer), Duration::from_secs(seconds.into())),
            None => {}
        }
    }

    /// Sends the rule's PCErr about `subject`, and closes if the rule says so.
    pub fn refuse(&mut self, rule: Rule, subject: ErrorReport, out: &mut Outputs) {
        let codes = rule
            .error_code(&self.config().codec.code_points)
            .into_iter()
            .collect();
        self.complain(rule, ErrorReport { codes, ..subject }, out);
    }

    /// Refuses the stateful request or report that came with this SRP.
    pub fn refuse_srp(&mut self, rule: Rule, srp: Option<Srp>, out: &mut Outputs) {
        self.refuse(
            rule,
            ErrorReport {
                srps: srp.into_iter().collect(),
                ..ErrorReport::default()
            },
            out,
        );
    }

    fn complain(&mut self, rule: Rule, error: ErrorReport, out: &mut Outputs) {
        out.apply(rule);
        if !error.codes.is_empty() {
            out.apply(rule::ERROR_HAS_OBJECT);
            if !error.srps.is_empty() {
                out.apply(rule::ERROR_SRP_FIRST);
            }
            if !error.rps.is_empty() {
                out.apply(rule::ERROR_NAMES_REQUEST);
            }
            self.send(Pdu::Error(error), out);
        }
        if rule.closes() {
            let malformed = rule == rule::MALFORMED_MESSAGE;
            self.close(
                if malformed {
                    CloseReason::MALFORMED_MESSAGE
                } else {
                    CloseReason::NO_EXPLANATION
                },
                out,
            );
        }
    }

    fn refuse_grammar(&mut self, error: &GrammarError, kind: MessageType, out: &mut Outputs) {
        let rule = Rule::of_grammar(error.cause, kind);
        if rule == rule::UNKNOWN_MESSAGE {
            return self.refuse_unknown(out);
        }
        self.complain(rule, error.reply().unwrap_or_default(), out);
    }

    /// Answers a message that this role has no use for (RFC 5440 §6.9).
    pub fn refuse_unknown(&mut self, out: &mut Outputs) {
        self.refuse_srp(rule::UNKNOWN_MESSAGE, None, out);
        let Phase::Up {
            unknown_messages, ..
        } = &mut self.phase
        else {
            return;
        };
        *unknown_messages += 1;
        match *unknown_messages {
            1 => out.start(Timer::UnknownMessages(self.peer), MINUTE),
            MAX_UNKNOWN => {
                out.apply(rule::UNKNOWN_MESSAGE_LIMIT);
                self.close(CloseReason::UNKNOWN_MESSAGES, out);
            }
            _ => {}
        }
    }

    /// Ends the session. Close is only for one that came up (RFC 5440 §6.2).
    pub fn close(&mut self, reason: CloseReason, out: &mut Outputs) {
        if self.terms().is_some() {
            out.apply_all(&[rule::CLOSE_BEFORE_DISCONNECT, rule::CLOSE_HAS_OBJECT]);
            self.send(Pdu::Close(reason), out);
        }
        self.hang_up(out);
    }

    fn hang_up(&mut self, out: &mut Outputs) {
        if self.phase != Phase::Closed {
            out.items.push(Output::Close { peer: self.peer });
            self.end(out);
        }
    }

    fn end(&mut self, out: &mut Outputs) {
        self.phase = Phase::Closed;
        let timers = [
            Timer::OpenWait,
            Timer::KeepWait,
            Timer::Keepalive,
            Timer::Dead,
            Timer::UnknownMessages,
        ];
        timers.iter().for_each(|timer| out.stop(timer(self.peer)));
        out.tell(Notice::SessionDown(self.peer));
    }

    fn timer(&mut self, timer: Timer, out: &mut Outputs) {
        match (timer, &mut self.phase) {
            (Timer::OpenWait(_), Phase::Opening(_)) => {
                self.refuse_srp(rule::OPEN_WAIT_EXPIRED, None, out)
            }
            (Timer::KeepWait(_), Phase::Opening(_)) => {
                self.refuse_srp(rule::KEEP_WAIT_EXPIRED, None, out)
            }
            (Timer::Keepalive(_), Phase::Up { .. }) => {
                out.apply(rule::KEEPALIVE_SENT);
                self.send(Pdu::Keepalive, out);
            }
            (Timer::Dead(_), Phase::Up { .. }) => {
                out.apply(rule::DEAD_TIMER_EXPIRED);
                self.close(CloseReason::DEAD_TIMER, out);
            }
            (
                Timer::UnknownMessages(_),
                Phase::Up {
                    unknown_messages, ..
                },
            ) => *unknown_messages = 0,
            _ => {}
        }
    }
}
