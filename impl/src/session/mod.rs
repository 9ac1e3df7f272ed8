//! One PCEP session, from Open to Close (RFC 5440 §6.2, §6.3, §6.8 and Appendix A). Both roles use it.

mod capability;
mod checks;
mod drive;
mod inference;
mod opening;
mod tally;

use std::time::Duration;

pub(crate) use capability::{Local, Negotiated, Side};
pub(crate) use drive::{Ids, Role, drive};
use opening::Opening;
use tally::Tally;

use crate::speaker::{Notice, Output, Outputs, PeerId, SessionConfig, Shared, Timer};
use crate::spec::rule::{self, Rule};
use crate::wire::{CloseReason, ErrorReport, GrammarError, MessageType, Pdu, Srp};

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
        negotiated: Negotiated,
        unknown_messages: Tally,
        unknown_requests: Tally,
    },
    /// Only until the end of the step, when the role lets go of the session.
    Closed,
}

impl Session {
    fn config(&self) -> &SessionConfig {
        &self.local.config
    }

    /// What was negotiated, once the session is up.
    pub fn negotiated(&self) -> Option<&Negotiated> {
        match &self.phase {
            Phase::Up { negotiated, .. } => Some(negotiated),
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
        if self.negotiated().is_some() {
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
        match self.negotiated().map(|negotiated| negotiated.dead_timer) {
            Some(0) => out.cite_rule(rule::KEEPALIVE_OFF),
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
        out.cite_rule(rule);
        if !error.codes.is_empty() {
            out.cite_rules(&[rule::ERROR_HAS_OBJECT, rule::ERROR_REASON]);
            if !error.srps.is_empty() {
                out.cite_rule(rule::ERROR_SRP_FIRST);
            }
            if !error.rps.is_empty() {
                out.cite_rule(rule::ERROR_NAMES_REQUEST);
            }
            self.send(Pdu::Error(error), out);
        }
        self.count_unknown(rule, out);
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
        self.complain(rule, error.reply().unwrap_or_default(), out);
    }

    /// Counts an unknown message or request, and closes at the limit for one minute.
    fn count_unknown(&mut self, rule: Rule, out: &mut Outputs) {
        let Phase::Up {
            unknown_messages,
            unknown_requests,
            ..
        } = &mut self.phase
        else {
            return;
        };
        let peer = self.peer;
        let (timer, limit, reason) = if rule == rule::UNKNOWN_MESSAGE {
            let timer = unknown_messages
                .count()
                .map(|slot| Timer::UnknownMessage(peer, slot));
            (
                timer,
                rule::UNKNOWN_MESSAGE_LIMIT,
                CloseReason::UNKNOWN_MESSAGES,
            )
        } else if rule == rule::UNKNOWN_REQUEST {
            let timer = unknown_requests
                .count()
                .map(|slot| Timer::UnknownRequest(peer, slot));
            (
                timer,
                rule::UNKNOWN_REQUEST_LIMIT,
                CloseReason::UNKNOWN_REQUESTS,
            )
        } else {
            return;
        };
        match timer {
            Some(timer) => out.start(timer, MINUTE),
            None => {
                out.cite_rule(limit);
                self.close(reason, out);
            }
        }
    }

    /// Ends the session. Close is only for one that came up (RFC 5440 §6.2).
    pub fn close(&mut self, reason: CloseReason, out: &mut Outputs) {
        if self.negotiated().is_some() {
            out.cite_rules(&[rule::CLOSE_BEFORE_DISCONNECT, rule::CLOSE_HAS_OBJECT]);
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
        if let Phase::Up {
            unknown_messages,
            unknown_requests,
            ..
        } = self.phase
        {
            let messages = unknown_messages
                .slots()
                .map(|slot| Timer::UnknownMessage(self.peer, slot));
            let requests = unknown_requests
                .slots()
                .map(|slot| Timer::UnknownRequest(self.peer, slot));
            messages.chain(requests).for_each(|timer| out.stop(timer));
        }
        self.phase = Phase::Closed;
        let timers = [
            Timer::OpenWait,
            Timer::KeepWait,
            Timer::Keepalive,
            Timer::Dead,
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
                out.cite_rule(rule::KEEPALIVE_SENT);
                self.send(Pdu::Keepalive, out);
            }
            (Timer::Dead(_), Phase::Up { .. }) => {
                out.cite_rule(rule::DEAD_TIMER_EXPIRED);
                self.close(CloseReason::DEAD_TIMER, out);
            }
            (
                Timer::UnknownMessage(_, slot),
                Phase::Up {
                    unknown_messages: tally,
                    ..
                },
            )
            | (
                Timer::UnknownRequest(_, slot),
                Phase::Up {
                    unknown_requests: tally,
                    ..
                },
            ) => tally.forget(slot),
            _ => {}
        }
    }
}
