//! An action and the message that it reads, in one word.

use std::num::NonZeroU32;

use crate::network::{Cost, Kind, NodeId};

/// An action whose local event is a number, and whose refusal is a place in `Actors::refusals`.
pub type SmallKind = Kind<u32, u8>;

/// How many messages, or local events, an [`Input`] can tell apart.
pub const NAMES: usize = 1 << 24;

/// A tag in the low byte. Above it is a peer, a local event, or a message, which implies its peer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Input(NonZeroU32);

const CONNECT: u8 = 1;
const ACCEPT: u8 = 2;
const NOTICE: u8 = 3;
const FAIL: u8 = 4;
const TIMER: u8 = 5;
const OPERATION: u8 = 6;
const FAULT: u8 = 7;
const CLOSING: u8 = 8;
const DELIVER: u8 = 9;
const FIRST_REFUSAL: u8 = 10;

impl Input {
    #[inline]
    pub fn new(kind: SmallKind, message: u32) -> Self {
        let (tag, name) = match kind {
            Kind::Connect(peer) => (CONNECT, peer.0.into()),
            Kind::Accept(peer) => (ACCEPT, peer.0.into()),
            Kind::Notice(peer) => (NOTICE, peer.0.into()),
            Kind::Fail(peer) => (FAIL, peer.0.into()),
            Kind::Local(local, Cost::Due) => (TIMER, local),
            Kind::Local(local, Cost::Operation) => (OPERATION, local),
            Kind::Local(local, Cost::Fault) => (FAULT, local),
            Kind::Deliver(_, None) => (DELIVER, message),
            Kind::Deliver(_, Some(refusal)) => (FIRST_REFUSAL + refusal, message),
        };
        Self::from_word(name << 8 | u32::from(tag))
    }

    /// No action, but the closing of the `Gaps` with this number.
    #[inline]
    pub fn closing(gaps: u32) -> Self {
        Self::from_word(gaps << 8 | u32::from(CLOSING))
    }

    pub fn closed_gaps(self) -> Option<u32> {
        let (tag, name) = self.parts();
        (tag == CLOSING).then_some(name)
    }

    #[inline]
    pub fn from_word(word: u32) -> Self {
        Input(NonZeroU32::new(word).expect("no tag is 0"))
    }

    #[inline]
    pub fn word(self) -> u32 {
        self.0.get()
    }

    #[inline]
    fn parts(self) -> (u8, u32) {
        (self.word() as u8, self.word() >> 8)
    }

    #[inline]
    pub fn cost(self) -> Cost {
        match self.parts().0 {
            OPERATION => Cost::Operation,
            FAIL | FAULT | FIRST_REFUSAL.. => Cost::Fault,
            _ => Cost::Due,
        }
    }

    pub fn is_local(self) -> bool {
        matches!(self.parts().0, TIMER | OPERATION | FAULT | CLOSING)
    }

    pub fn message(self) -> Option<u32> {
        let (tag, name) = self.parts();
        (tag >= DELIVER).then_some(name)
    }

    /// `sender` is asked only for a delivery.
    pub fn kind(self, sender: impl FnOnce() -> NodeId) -> SmallKind {
        let (tag, name) = self.parts();
        let peer = NodeId(name as u8);
        match tag {
            CONNECT => Kind::Connect(peer),
            ACCEPT => Kind::Accept(peer),
            NOTICE => Kind::Notice(peer),
            FAIL => Kind::Fail(peer),
            TIMER | OPERATION | FAULT => Kind::Local(name, self.cost()),
            _ => Kind::Deliver(sender(), tag.checked_sub(FIRST_REFUSAL)),
        }
    }

    /// One input for all those that are the same event to the node.
    pub fn as_event(self) -> Input {
        match self.parts() {
            (FAIL, peer) => Self::from_word(peer << 8 | u32::from(NOTICE)),
            _ => self,
        }
    }
}
