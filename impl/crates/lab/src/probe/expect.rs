//! Waiting for what is due.

use std::time::{Duration, Instant};

use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{ErrorCode, ErrorReport, Message, Pdu};

use super::case::{Step, check, fail, skip};
use super::link::Received;
use super::{Probe, Target};

/// Whether an error is about the request with this ID. One that names no request may be.
pub fn concerns(error: &ErrorReport, id: u32) -> bool {
    let srps = error.srps.iter().map(|srp| srp.id.get());
    let named = srps.chain(error.rps.iter().map(|rp| rp.id));
    let mut named = named.filter(|named| *named != 0).peekable();
    named.peek().is_none() || named.any(|named| named == id)
}

/// Whether this is the report, reply or error that answers the request with this ID.
pub fn answers(pdu: &Pdu, id: u32) -> bool {
    match pdu {
        Pdu::Report(reports) => reports.iter().any(|report| report.srp_id().get() == id),
        Pdu::Reply(replies) => replies.iter().any(|reply| reply.rp.id == id),
        Pdu::Error(error) => concerns(error, id),
        _ => false,
    }
}

/// Whether the error is one that local policy or a missing feature can give to a legal request.
pub fn is_policy(error: &ErrorReport) -> bool {
    let mut types = error.codes.iter().map(|code| code.error_type);
    types.all(|error_type| matches!(error_type, 2 | 4 | 5 | 24))
}

pub fn codes(error: &ErrorReport) -> String {
    Vec::from_iter(error.codes.iter().map(ErrorCode::to_string)).join(" and ")
}

impl<T: Target> Probe<T> {
    pub(super) fn next_id(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    pub(super) fn code(&self, rule: Rule) -> ErrorCode {
        (rule.error_code(&self.options.codec.code_points)).unwrap_or_default()
    }

    pub(super) fn has_code(&self, error: &ErrorReport, rule: Rule) -> bool {
        error.codes.contains(&self.code(rule))
    }

    /// The first message that `pick` takes, or `None` if there is none in this time.
    pub(super) fn within<R>(
        &mut self,
        time: Duration,
        mut pick: impl FnMut(Pdu) -> Option<R>,
    ) -> Step<Option<R>> {
        let (deadline, before) = (Instant::now() + time, self.evidence.seen.clone());
        let mut malformed = None;
        loop {
            match self.receive(deadline)? {
                Received::Pdu(pdu) => {
                    let closes = matches!(pdu, Pdu::Close(_));
                    if let Some(picked) = pick(pdu) {
                        // What came in between has no bearing.
                        let line = self.evidence.seen.pop();
                        self.evidence.seen = before;
                        line.into_iter().for_each(|line| self.saw(line));
                        return Ok(Some(picked));
                    }
                    if closes {
                        (self.link()?.over, self.evidence.hung_up) = (true, true);
                        return fail(format!("the {} closed the session", T::ROLE));
                    }
                }
                Received::Unreadable => malformed = self.evidence.seen.last().cloned(),
                Received::Closed | Received::Silence if malformed.is_some() => {
                    let seen = malformed.unwrap_or_default();
                    return self.unanswered(&format!("what came was malformed: {seen}"));
                }
                Received::Closed => {
                    self.saw("the connection ends".to_owned());
                    self.evidence.hung_up = true;
                    return fail(format!("the {} closed the connection", T::ROLE));
                }
                Received::Silence => return Ok(None),
            }
        }
    }

    pub(super) fn wait<R>(&mut self, pick: impl FnMut(Pdu) -> Option<R>) -> Step<R> {
        let timeout = self.options.timeout;
        match self.within(timeout, pick)? {
            Some(picked) => Ok(picked),
            None => self.unanswered(&format!(
                "no such answer came in {} s",
                timeout.as_secs_f32()
            )),
        }
    }

    /// Fails the case, and gives up the session: a peer that is stuck would fail every later case too.
    pub(super) fn unanswered<R>(&mut self, why: &str) -> Step<R> {
        self.link()?.usual = false;
        fail(why)
    }

    /// The answer to a request. A peer that is at one of its limits cannot be judged.
    pub(super) fn answer(&mut self, id: u32) -> Step<Pdu> {
        let answer = self.wait(|pdu| answers(&pdu, id).then_some(pdu))?;
        if let Pdu::Error(error) = &answer
            && [rule::CREATE_LIMIT_REACHED, rule::RATE_LIMIT_REACHED]
                .iter()
                .any(|limit| self.has_code(error, *limit))
        {
            return skip(format!("the PCC is at a limit ({})", codes(error)));
        }
        Ok(answer)
    }

    /// Sends a request that must draw the error of the case's rule.
    pub(super) fn refuses(&mut self, id: u32, message: &Message) -> Step {
        self.send_message(message)?;
        self.refused(id, &[self.rule])
    }

    /// The error of one of these rules is due, and then the end of the connection if the first says so.
    pub(super) fn refused(&mut self, id: u32, rules: &[Rule]) -> Step {
        let closes = rules.first().is_some_and(|rule| rule.closes());
        self.expect_error(
            id,
            rules,
            if closes {
                ", then the end of the connection"
            } else {
                ""
            },
        )?;
        if closes {
            self.ends(self.options.timeout)?;
        }
        Ok(())
    }

    pub(super) fn expect_error(&mut self, id: u32, rules: &[Rule], then: &str) -> Step {
        let due = Vec::from_iter(rules.iter().map(|rule| self.code(*rule).to_string()));
        self.due(format!("PCErr {}{then}", due.join(" or ")));
        match self.answer(id)? {
            Pdu::Error(error) => check(
                rules.iter().any(|rule| self.has_code(&error, *rule)),
                &format!("the {} sent error {}", T::ROLE, codes(&error)),
            ),
            Pdu::Report(reports) if reports.iter().any(|it| it.lsp.error_code.is_some()) => {
                fail("the PCC reported a failure, and sent no PCErr")
            }
            _ => fail(format!("the {} accepted it", T::ROLE)),
        }
    }

    /// Waits for the peer to end the connection, and says whether it sent Close first.
    pub(super) fn ends(&mut self, time: Duration) -> Step<bool> {
        let (deadline, mut said_so) = (Instant::now() + time, false);
        loop {
            match self.receive(deadline)? {
                Received::Pdu(Pdu::Close(_)) => said_so = true,
                Received::Pdu(_) | Received::Unreadable => {}
                Received::Closed => {
                    self.saw("the connection ends".to_owned());
                    return Ok(said_so);
                }
                // The sender of Close may leave the closing to its receiver (RFC 5440 §6.8).
                Received::Silence if said_so => {
                    self.link()?.over = true;
                    return Ok(true);
                }
                Received::Silence => {
                    return self.unanswered(&format!("the {} kept the connection", T::ROLE));
                }
            }
        }
    }

    /// Asks a harmless question, and gives the answer.
    pub(super) fn ask(&mut self) -> Step<Pdu> {
        let id = self.next_id();
        self.send_message(&T::harmless_request(self, id)?)?;
        self.answer(id)
    }
}
