//! Numbers for messages and for the ends of links, and what each edit makes of each end.

use bytes::Bytes;

use super::tables::{Interner, Memo, pair};
use crate::network::link::{Change, End, Ready};
use crate::network::{Actors, Gaps, NodeId, System};

/// The number of an end, above nine bits that say what it allows.
pub type EndRef = u32;

const READY_BITS: u32 = 9;

#[inline]
pub fn ready(end: EndRef) -> Ready {
    Ready {
        closed: end & 1 != 0,
        accept: end & 2 != 0,
        deliver: end & 4 != 0,
        notice: end & 8 != 0,
        fail: end & 16 != 0,
        idle: end & 32 != 0,
        past_cap: end & 64 != 0,
        has_mail: end & 128 != 0,
        joined: end & 256 != 0,
    }
}

#[derive(PartialEq, Eq, Hash)]
pub enum Edit {
    Link(Change),
    /// `Renumber::renumber_message`, for every message in flight.
    Renumber(Vec<u32>),
    Close(Gaps),
}

/// The node whose operation set off the chain of messages that one belongs to, if the pass keeps track of that.
/// It sits in the top bits of the message's number.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Cause(u32);

impl Cause {
    const BITS: u32 = 0x1f << 27;

    #[inline]
    pub fn of(node: NodeId) -> Self {
        Cause((u32::from(node.0) + 1) << 27)
    }

    #[inline]
    pub fn mark(self, message: u32) -> u32 {
        message | self.0
    }

    fn split(message: u32) -> (Cause, u32) {
        (Cause(message & Self::BITS), message & !Self::BITS)
    }
}

/// What the search needs to know of the messages at an end.
#[derive(Clone, Copy, Default)]
pub struct Inbox {
    pub next: u32,
    pub cause: Cause,
    pub len: u16,
    /// How many of them the reader itself has caused.
    pub replies: u16,
}

pub struct Ends<'a, A: Actors> {
    system: &'a System<A>,
    /// An edit, with the place of its end. A message goes by the number of the edit that sends it.
    pub edits: Interner<(usize, Edit)>,
    ends: Interner<End<u32>>,
    edited: Memo<EndRef>,
    /// By the number of the message.
    gaps: Memo<Gaps>,
    /// By the [`pair`] of the message and an edit that changes its IDs.
    renumbered: Memo<u32>,
}

impl<'a, A: Actors> Ends<'a, A> {
    pub fn new(system: &'a System<A>) -> Self {
        Ends {
            system,
            edits: Interner::default(),
            ends: Interner::default(),
            edited: Memo::default(),
            gaps: Memo::default(),
            renumbered: Memo::default(),
        }
    }

    /// How many numbers are taken, by ends or by edits.
    pub fn len(&self) -> usize {
        self.ends.len().max(self.edits.len())
    }

    pub fn number(&self, end: End<u32>) -> EndRef {
        let r = end.ready();
        let bits = [
            r.joined, r.has_mail, r.past_cap, r.idle, r.fail, r.notice, r.deliver, r.accept,
            r.closed,
        ];
        (bits.into_iter()).fold(self.ends.id(end), |word, bit| word << 1 | u32::from(bit))
    }

    pub fn inbox(&self, end: EndRef) -> Inbox {
        let end = self.ends.get(end >> READY_BITS);
        let Some((cause, next)) = end.inbox().front().map(|&it| Cause::split(it)) else {
            return Inbox::default();
        };
        let reader = Cause::of(self.system.wiring().owner(self.message(next).0));
        let replies = end
            .inbox()
            .iter()
            .filter(|it| Cause::split(**it).0 == reader);
        Inbox {
            next,
            cause,
            len: end.inbox().len() as u16,
            replies: replies.count() as u16,
        }
    }

    /// The IDs that no message at an end holds.
    pub fn gaps(&self, end: EndRef) -> Gaps {
        let end = self.ends.get(end >> READY_BITS);
        (end.inbox().iter()).fold(Gaps::ALL, |all, &message| {
            all & self.gaps_in(Cause::split(message).1)
        })
    }

    pub fn gaps_in(&self, message: u32) -> Gaps {
        self.gaps.get(message.into(), || {
            let (end, bytes) = self.message(message);
            self.system.gaps_in(end, &bytes)
        })
    }

    /// The end that a message goes to, and its bytes.
    pub fn message(&self, message: u32) -> (usize, Bytes) {
        match &*self.edits.get(message) {
            (end, Edit::Link(Change::Push(bytes))) => (*end, bytes.clone()),
            _ => unreachable!("only a push names a message"),
        }
    }

    pub fn edit(&self, end: EndRef, edit: u32) -> EndRef {
        self.edited.get(pair(end, edit), || {
            let end = self.ends.get(end >> READY_BITS);
            self.number(match &self.edits.get(Cause::split(edit).1).1 {
                Edit::Link(change) => {
                    let mut end = End::clone(&end);
                    end.apply(change.with(edit));
                    end
                }
                Edit::Renumber(ids) => self.rewrite(&end, edit, |_, bytes| {
                    self.system.actors().renumber_message(bytes, ids)
                }),
                Edit::Close(gaps) => self.rewrite(&end, edit, |end, bytes| {
                    self.system.close_gaps_in(end, bytes, *gaps)
                }),
            })
        })
    }

    fn rewrite(&self, end: &End<u32>, edit: u32, new: impl Fn(usize, &Bytes) -> Bytes) -> End<u32> {
        end.map(|&message| {
            let (cause, message) = Cause::split(message);
            cause.mark((self.renumbered).get(pair(message, edit), || self.changed(message, &new)))
        })
    }

    fn changed(&self, message: u32, new: impl Fn(usize, &Bytes) -> Bytes) -> u32 {
        let (end, bytes) = self.message(message);
        (self.edits).id((end, Edit::Link(Change::Push(new(end, &bytes)))))
    }

    /// One number for all the edits that send the same message but for its IDs.
    pub fn shape(&self, edit: u32) -> u32 {
        match self.edits.get(edit).1 {
            Edit::Link(Change::Push(_)) => self.changed(edit, |end, it| self.system.shape(end, it)),
            _ => edit,
        }
    }
}
