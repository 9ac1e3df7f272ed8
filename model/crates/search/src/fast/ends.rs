//! Numbers for messages and for the ends of links, and what each edit makes of each end.

use bytes::Bytes;

use super::tables::{Interner, Memo, pair};
use crate::network::Actors;
use crate::network::link::{Change, End, Ready};

/// The number of an end, above seven bits that say what it allows.
pub type EndRef = u32;

const READY_BITS: u32 = 7;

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
    }
}

#[derive(PartialEq, Eq, Hash)]
pub enum Edit {
    Link(Change),
    /// `Renumber::renumber_message`, for every message in flight.
    Renumber(Vec<u32>),
}

pub struct Ends<'a, A> {
    actors: &'a A,
    /// An edit, with the place of its end. A message goes by the number of the edit that sends it.
    pub edits: Interner<(usize, Edit)>,
    ends: Interner<End<u32>>,
    edited: Memo<EndRef>,
}

impl<'a, A: Actors> Ends<'a, A> {
    pub fn new(actors: &'a A) -> Self {
        Ends {
            actors,
            edits: Interner::default(),
            ends: Interner::default(),
            edited: Memo::default(),
        }
    }

    /// How many numbers are taken, by ends or by edits.
    pub fn len(&self) -> usize {
        self.ends.len().max(self.edits.len())
    }

    pub fn number(&self, end: End<u32>) -> EndRef {
        let r = end.ready();
        let bits = [
            r.past_cap, r.idle, r.fail, r.notice, r.deliver, r.accept, r.closed,
        ];
        (bits.into_iter()).fold(self.ends.id(end), |word, bit| word << 1 | u32::from(bit))
    }

    /// The next message at an end that has one.
    pub fn head(&self, end: EndRef) -> u32 {
        self.ends.get(end >> READY_BITS).inbox()[0]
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
            self.number(match &self.edits.get(edit).1 {
                Edit::Link(change) => {
                    let mut end = End::clone(&end);
                    end.apply(change.with(edit));
                    end
                }
                Edit::Renumber(ids) => end.map(|&message| self.renumber(message, ids)),
            })
        })
    }

    fn renumber(&self, message: u32, unanswered: &[u32]) -> u32 {
        let (end, bytes) = self.message(message);
        let bytes = self.actors.renumber_message(&bytes, unanswered);
        self.edits.id((end, Edit::Link(Change::Push(bytes))))
    }

    /// One number for all the edits that send the same message but for its IDs.
    pub fn shape(&self, edit: u32) -> u32 {
        match self.edits.get(edit).1 {
            Edit::Link(Change::Push(_)) => self.renumber(edit, &[]),
            _ => edit,
        }
    }
}
