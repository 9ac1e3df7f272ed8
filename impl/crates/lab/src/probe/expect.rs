//! Waiting for what is due.

use std::time::{Duration, Instant};

use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{ErrorCode, ErrorReport, Message, Pdu};

use super::case::{Step, fail, skip};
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

/// Fails a case for an error that was not due.
pub fn sent_error<R>(role: &str, error: &ErrorReport) -> Step<R> {
    fail(format!("the {role} sent error {}", codes(error)))
}

/// Skips a case for an error that the peer is free to send.
pub fn declined<R>(role: &str, error: &ErrorReport) -> Step<R> {
    skip(format!(
        "the {role} declined with {}, as it may",
        codes(error)
    ))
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
        // A Keepalive is the answer to an Open.
        let is_opening = !self.link()?.up;
        let is_answer = |pdu: &Pdu| answers(pdu, id) || (is_opening && *pdu == Pdu::Keepalive);
        let answer = self.wait(|pdu| is_answer(&pdu).then_some(pdu))?;
        if let Pdu::Error(error) = &answer
            && [rule::CREATE_LIMIT_REACHED, rule::RATE_LIMIT_REACHED]
                .iter()
                .any(|limit| self.has_code(error, *limit))
        {
            return skip(format!("the PCC is at a limit ({})", codes(error)));
        }
        Ok(answer)
    }

    /// The answer to a request that must not be refused, unless policy `may_decline` it.
    pub(super) fn accepted(&mut self, id: u32, may_decline: bool) -> Step<Pdu> {
        match self.answer(id)? {
            Pdu::Error(error) if may_decline && is_policy(&error) => declined(T::ROLE, &error),
            Pdu::Error(error) => sent_error(T::ROLE, &error),
            other => Ok(other),
        }
    }

    /// Whether the peer's latest message was the PCErr of this rule.
    pub(super) fn was_refused(&self, rule: Rule) -> bool {
        let last = (self.link.as_ref()).map(|it| self.options.codec.parse(&it.last));
        matches!(last, Some(Ok(Pdu::Error(error))) if self.has_code(&error, rule))
    }

    /// Sends a request that must draw the error of the case's rule.
    pub(super) fn refuses(&mut self, id: u32, message: &Message) -> Step {
        self.send_message(message)?;
        self.refused(id, &[self.rule])
    }

    /// The error of one of these rules is due, and then the end of the connection if the first says so.
    pub(super) fn refused(&mut self, id: u32, rules: &[Rule]) -> Step {
        let closes = rules.first().is_some_and(|rule| rule.closes());
        let then = ", then the end of the connection";
        self.expect_error(id, rules, if closes { then } else { "" })?;
        if closes {
            self.ends(self.options.timeout)?;
        }
        Ok(())
    }

    pub(super) fn expect_error(&mut self, id: u32, rules: &[Rule], then: &str) -> Step {
        let due = Vec::from_iter(rules.iter().map(|rule| self.code(*rule).to_string()));
        self.due(format!("PCErr {}{then}", due.join(" or ")));
        match self.answer(id)? {
            Pdu::Error(error) if rules.iter().any(|rule| self.has_code(&error, *rule)) => Ok(()),
            Pdu::Error(error) => sent_error(T::ROLE, &error),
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
