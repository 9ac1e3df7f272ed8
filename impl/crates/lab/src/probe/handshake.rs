//! Bringing a session up (RFC 5440 §6.2).

use std::time::{Duration, Instant};

use pcep_proto::spec::rule;
use pcep_proto::wire::{
    Capabilities, Codec, Open, Pdu, SetupType, SrCapability, Srv6Capability, StatefulCapability,
};

use super::case::{Step, Stop, fail, passed};
use super::expect::sent_error;
use super::link::{Link, POLL, Received};
use super::{Probe, Target};

/// How long the probe holds its Open back, so that it can match the peer's.
const OPEN_DELAY: Duration = Duration::from_secs(1);
/// Within the `flags` of STATEFUL-PCE-CAPABILITY (RFC 9863 §3.1).
const COLOR_CAPABILITY: u32 = 1 << 5;
/// The Keepalive interval that RFC 5440 §7.3 recommends.
pub const USUAL_KEEPALIVE: u8 = 30;

impl<T: Target> Probe<T> {
    /// Whether the current connection has a session that any case can use.
    fn is_ready(&self) -> bool {
        (self.link.as_ref()).is_some_and(|link| link.up && link.usual && !link.over)
    }

    /// Brings up a session on the usual terms, unless there is one.
    pub(super) fn ensure_session(&mut self) -> Step {
        // What an earlier case set off, a late Close above all, must not count against the next.
        let settled = Instant::now() + POLL;
        while self.is_ready() && !matches!(self.receive(settled)?, Received::Silence) {}
        if self.is_ready() {
            return Ok(());
        }
        self.reconnect()?;
        match self.handshake(self.usual_open()) {
            // A peer may refuse short timers outright.
            Err(Stop::Fail(_)) if self.keepalive != USUAL_KEEPALIVE => {
                self.keepalive = USUAL_KEEPALIVE;
                return self.ensure_session();
            }
            opened => opened?,
        };
        // A session whose synchronisation fails still serves the other cases.
        passed(T::synchronise(self))?;
        self.link()?.usual = true;
        Ok(())
    }

    /// Ends the connection, gets another, and gives the peer a moment to send its Open.
    pub(super) fn reconnect(&mut self) -> Step {
        self.hang_up();
        let link = T::connect(self);
        self.is_dead = link.is_err() && self.interrupt.check().is_ok();
        let link = link?;
        self.await_open(link)
    }

    pub(super) fn await_open(&mut self, link: Link) -> Step {
        self.begin();
        self.attach(link);
        self.session_id = self.session_id.wrapping_add(1);
        self.due("an Open");
        match self.receive(Instant::now() + OPEN_DELAY)? {
            Received::Pdu(Pdu::Open(open)) => {
                self.peer = Some(open.clone());
                self.link()?.offer = Some(open);
                // A Keepalive that does not wait for our Open shows only if that is held back.
                if self.rule == rule::OPEN_ACKNOWLEDGED {
                    self.listen(10 * POLL);
                }
                Ok(())
            }
            Received::Silence => Ok(()),
            Received::Closed => fail(format!("the {} closed the connection", T::ROLE)),
            _ => fail(format!(
                "the first message is not a valid Open: {}",
                self.evidence.seen.concat()
            )),
        }
    }

    /// An Open with all that both the probe and the peer can do.
    pub(super) fn usual_open(&self) -> Open {
        let theirs = self.peer.as_ref().map(|open| &open.capabilities);
        let has = |test: fn(&Capabilities) -> bool| theirs.is_none_or(test);
        let mut setup_types = vec![SetupType::RSVP_TE, SetupType::SR, SetupType::SRV6];
        setup_types.retain(|setup| theirs.is_none_or(|it| it.setup_types.contains(setup)));
        let mut capabilities = Capabilities {
            stateful: Some(StatefulCapability {
                update: true,
                instantiation: true,
                flags: theirs
                    .and_then(|it| it.stateful)
                    .map_or(0, |it| it.flags & COLOR_CAPABILITY),
                ..StatefulCapability::default()
            }),
            sr: setup_types.contains(&SetupType::SR).then(|| SrCapability {
                path_segment: has(|it| it.sr.is_some_and(|sr| sr.path_segment)),
                ..SrCapability::default()
            }),
            srv6: (setup_types.contains(&SetupType::SRV6)).then(Srv6Capability::default),
            setup_types,
            ..Capabilities::default()
        };
        T::announce(&mut capabilities);
        Open {
            keepalive: self.keepalive,
            dead_timer: self.keepalive * 4,
            session_id: self.session_id,
            capabilities,
            ..Open::default()
        }
    }

    /// Exchanges Opens and Keepalives. Gives the probe's Open as the peer accepted it.
    pub(super) fn handshake(&mut self, open: Open) -> Step<Open> {
        self.handshake_in(self.options.codec, open)
    }

    pub(super) fn handshake_in(&mut self, codec: Codec, mut open: Open) -> Step<Open> {
        self.send_message(&codec.compose(&Pdu::Open(open.clone())))?;
        self.due("an Open and a Keepalive");
        let (mut accepted, mut acknowledged, mut conceded) = (false, false, false);
        while !(accepted && acknowledged) {
            if let Some(offer) = self.link()?.offer.take() {
                self.peer = Some(offer);
                self.send(Pdu::Keepalive)?;
                accepted = true;
                continue;
            }
            match self.wait(Some)? {
                Pdu::Open(offer) if !accepted => self.link()?.offer = Some(offer),
                Pdu::Keepalive if accepted => acknowledged = true,
                Pdu::Error(error) => match &error.open {
                    Some(proposal) if !conceded && self.has_code(&error, rule::OPEN_NEGOTIABLE) => {
                        (open.keepalive, open.dead_timer) =
                            (proposal.keepalive, proposal.dead_timer);
                        self.send_message(&codec.compose(&Pdu::Open(open.clone())))?;
                        conceded = true;
                    }
                    _ => return sent_error(T::ROLE, &error),
                },
                other => return fail(format!("{} came out of turn", other.kind())),
            }
        }
        self.come_up(open.keepalive)?;
        Ok(open)
    }

    pub(super) fn come_up(&mut self, keepalive: u8) -> Step {
        let link = self.link()?;
        link.up = true;
        link.keepalive = (keepalive > 0).then(|| Duration::from_secs(keepalive.into()));
        Ok(())
    }

    /// A new connection for a case that has its own way of opening.
    pub(super) fn connect_again(&mut self) -> Step {
        self.prepare("connect again", Self::reconnect)
    }
}
