//! Has the peer use other timers, and puts them back: some routers keep what a proposal gave them.

use pcep_proto::spec::rule;
use pcep_proto::wire::{ErrorReport, Open, Pdu};

use super::case::{Step, fail, passed};
use super::{Probe, Target};

/// A Keepalive interval and a DeadTimer, in seconds.
pub type Timers = (u8, u8);

impl<T: Target> Probe<T> {
    /// Those of the peer's latest Open.
    pub(super) fn peer_timers(&self) -> Timers {
        (self.peer.as_ref()).map_or((0, 0), |open| (open.keepalive, open.dead_timer))
    }

    /// Brings up a session on which the peer was asked for these timers.
    pub(super) fn propose(&mut self, (keepalive, dead_timer): Timers) -> Step {
        self.usual_timers = self.usual_timers.or(Some(self.peer_timers()));
        self.connect_again()?;
        let ours = self.usual_open();
        self.send(Pdu::Open(ours.clone()))?;
        let offer = match self.link()?.offer.take() {
            Some(offer) => offer,
            None => self.wait(|pdu| match pdu {
                Pdu::Open(open) => Some(open),
                _ => None,
            })?,
        };
        self.begin();
        self.send(Pdu::Error(ErrorReport {
            open: Some(Open {
                keepalive,
                dead_timer,
                ..offer
            }),
            ..ErrorReport::new(self.code(rule::OPEN_NEGOTIABLE))
        }))?;
        // FRRouting may hold its Keepalive back until its own Open is answered.
        let mut accepted = false;
        let answer = self.wait(|pdu| {
            accepted |= pdu == Pdu::Keepalive;
            (pdu != Pdu::Keepalive).then_some(pdu)
        })?;
        match answer {
            Pdu::Open(open) => self.peer = Some(open),
            other => return fail(format!("{} came", other.kind())),
        }
        self.send(Pdu::Keepalive)?;
        if !accepted {
            self.wait(|pdu| (pdu == Pdu::Keepalive).then_some(()))?;
        }
        self.come_up(ours.keepalive)
    }

    /// Proposes its old timers to a peer whose next Open still has the probe's.
    pub(super) fn restore_timers(&mut self) -> Step {
        let Some(usual) = self.usual_timers else {
            return Ok(());
        };
        self.hang_up();
        self.require_session()?;
        if self.peer_timers() != usual {
            passed(self.propose(usual))?;
            self.hang_up();
            self.require_session()?;
        }
        self.usual_timers = Some(usual).filter(|usual| *usual != self.peer_timers());
        Ok(())
    }

    /// What the operator must put right, if the peer's latest Open does not have its old timers.
    pub(super) fn changed_timers(&self) -> Option<String> {
        let (old, new) = (self.usual_timers?, self.peer_timers());
        (old != new).then(|| {
            format!(
                "the {} last announced a Keepalive of {} s and a DeadTimer of {} s, and had {} s and {} s",
                T::ROLE, new.0, new.1, old.0, old.1
            )
        })
    }
}
