//! Sorts TCP segments into connections, and bounds what they hold together.
//!
//! Where ports are reused and the capture lacks the handshake, a new connection starts at an Open that repeats no
//! earlier one, or at data past the old connection's end. In a capture merged from two points, a SYN that is
//! repeated within 10 s is a copy, unless an Open with another session ID follows it.

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};

use hashbrown::HashMap;

use crate::connection::{Connection, Extent};
use crate::packet::Segment;
use crate::{Event, Stamp};

/// The most connections that are followed at once. Past it the idlest half are forgotten.
pub const MAX_CONNECTIONS: usize = 100_000;
/// The most bytes that wait behind gaps in all connections together.
pub const MAX_WAITING_IN_ALL: usize = 64 << 20;
/// How many ended connections are remembered, so that a late retransmission is not taken for a new one.
const MAX_ENDED: usize = 1024;

/// Both addresses, and both ports, the lower end first. Integers hash faster than socket addresses.
type Key = (u128, u128, u32);

fn number(end: &SocketAddr) -> (u128, u16) {
    let address = match end.ip() {
        IpAddr::V4(address) => address.to_ipv6_mapped(),
        IpAddr::V6(address) => address,
    };
    (address.to_bits(), end.port())
}

/// The first segment of a stream that has no SYN. It waits for one more segment, which may be the
/// one before it; waiting longer would put connections out of step.
struct Held {
    /// Without its data.
    segment: Segment<'static>,
    payload: Vec<u8>,
    at: Stamp,
}

impl Held {
    fn follows(&self, other: &Segment<'_>) -> bool {
        (other.from, other.to) == (self.segment.from, self.segment.to)
            && other.length > 0
            && other.sequence.wrapping_add(other.length as u32) == self.segment.sequence
    }
}

#[derive(Default)]
pub(super) struct Connections {
    held: Option<Box<Held>>,
    table: HashMap<Key, Box<Connection>>,
    ended: VecDeque<(Key, u64)>,
    started: u64,
    waiting: usize,
}

impl Connections {
    pub fn take(&mut self, segment: &Segment<'_>, at: Stamp, emit: &mut impl FnMut(&Event<'_>)) {
        if let Some(held) = self.held.take() {
            if held.follows(segment) {
                self.route(segment, at, false, emit);
                return self.release(&held, emit);
            }
            self.release(&held, emit);
        }
        self.route(segment, at, true, emit);
    }

    fn release(&mut self, held: &Held, emit: &mut impl FnMut(&Event<'_>)) {
        let segment = Segment {
            payload: &held.payload,
            ..held.segment
        };
        self.route(&segment, held.at, false, emit);
    }

    fn route(
        &mut self,
        segment: &Segment<'_>,
        at: Stamp,
        may_hold: bool,
        emit: &mut impl FnMut(&Event<'_>),
    ) {
        let (from, to) = (number(&segment.from), number(&segment.to));
        let end = usize::from(from > to);
        let (low, high) = (from.min(to), from.max(to));
        let key = (low.0, high.0, u32::from(low.1) << 16 | u32::from(high.1));
        let connection = match self.table.get_mut(&key) {
            Some(connection) if connection.owns(end, segment, at) => connection,
            Some(connection) if connection.is_echo(end, segment, at) => return,
            _ if segment.reset || (segment.length == 0 && !segment.syn) => return,
            _ if end == 0 => self.start(key, [segment.from, segment.to], at, emit),
            _ => self.start(key, [segment.to, segment.from], at, emit),
        };
        if connection.is_over() || connection.is_half_open(end, segment) {
            return;
        }
        if !connection.has_seen(end) && may_hold && segment.length > 0 && !segment.syn {
            self.held = Some(Box::new(Held {
                segment: Segment {
                    payload: &[],
                    ..*segment
                },
                payload: segment.payload.to_vec(),
                at,
            }));
            return;
        }
        let before = connection.waiting();
        connection.take(end, segment, at, emit);
        let (after, over, id) = (connection.waiting(), connection.is_over(), connection.id);
        self.waiting = self.waiting - before + after;
        if over {
            self.remember(key, id);
        }
        if self.waiting > MAX_WAITING_IN_ALL {
            for key in self.idlest_first(|connection| connection.waiting() > 0) {
                if let Some(connection) = self.table.get_mut(&key) {
                    connection.stop_waiting(emit);
                }
            }
            self.waiting = 0;
        }
    }

    /// Ends every connection, at the end of the capture.
    pub fn finish(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        if let Some(held) = self.held.take() {
            self.release(&held, emit);
        }
        for key in self.idlest_first(|_| true) {
            self.forget(&key, emit);
        }
    }

    fn start(
        &mut self,
        key: Key,
        addresses: [SocketAddr; 2],
        at: Stamp,
        emit: &mut impl FnMut(&Event<'_>),
    ) -> &mut Box<Connection> {
        let predecessor = (self.table.get(&key)).map_or_else(Extent::default, |old| old.extent());
        self.forget(&key, emit);
        if self.table.len() >= MAX_CONNECTIONS {
            for key in &self.idlest_first(|_| true)[..MAX_CONNECTIONS / 2] {
                self.forget(key, emit);
            }
        }
        self.started += 1;
        let connection = Box::new(Connection::new(
            self.started,
            addresses,
            at.time,
            predecessor,
        ));
        self.table.entry(key).or_insert(connection)
    }

    fn forget(&mut self, key: &Key, emit: &mut impl FnMut(&Event<'_>)) {
        if let Some(mut connection) = self.table.remove(key) {
            self.waiting -= connection.waiting();
            connection.finish(emit);
        }
    }

    fn remember(&mut self, key: Key, id: u64) {
        self.ended.push_back((key, id));
        if self.ended.len() > MAX_ENDED
            && let Some((key, id)) = self.ended.pop_front()
            && self.table.get(&key).is_some_and(|old| old.id == id)
        {
            self.table.remove(&key);
        }
    }

    fn idlest_first(&self, wanted: impl Fn(&Connection) -> bool) -> Vec<Key> {
        let mut found: Vec<_> = (self.table.iter())
            .filter(|(_, connection)| wanted(connection))
            .collect();
        found.sort_unstable_by_key(|(_, connection)| connection.last.frame);
        found.into_iter().map(|(key, _)| *key).collect()
    }
}
