//! Sorts TCP segments into connections, and bounds what they hold together.

use std::collections::VecDeque;
use std::net::SocketAddr;

use hashbrown::HashMap;

use super::connection::Connection;
use super::packet::Segment;
use super::{Event, Stamp};

/// The most connections that are followed at once. Past it the idlest half are forgotten.
pub const MAX_CONNECTIONS: usize = 100_000;
/// The most bytes that wait behind gaps in all connections together.
pub const MAX_WAITING_IN_ALL: usize = 64 << 20;
/// How many ended connections are remembered, so that a late retransmission is not taken for a new one.
const MAX_ENDED: usize = 1024;

type Ends = [SocketAddr; 2];

#[derive(Default)]
pub(super) struct Connections {
    table: HashMap<Ends, Box<Connection>>,
    ended: VecDeque<(Ends, u64)>,
    started: u64,
    waiting: usize,
}

impl Connections {
    pub fn take(&mut self, segment: &Segment<'_>, at: Stamp, emit: &mut impl FnMut(&Event<'_>)) {
        let end = usize::from(segment.from > segment.to);
        let mut ends = [segment.from, segment.to];
        ends.swap(0, end);
        let connection = match self.table.get_mut(&ends) {
            Some(connection) if connection.owns(end, segment) => connection,
            _ if segment.reset || (segment.length == 0 && !segment.syn) => return,
            _ => self.start(ends, emit),
        };
        if connection.is_over() {
            return;
        }
        let before = connection.waiting();
        connection.take(end, segment, at, emit);
        let (after, over, id) = (connection.waiting(), connection.is_over(), connection.id);
        self.waiting = self.waiting - before + after;
        if over {
            self.remember(ends, id);
        }
        if self.waiting > MAX_WAITING_IN_ALL {
            for ends in self.idlest_first(|connection| connection.waiting() > 0) {
                if let Some(connection) = self.table.get_mut(&ends) {
                    connection.stop_waiting(emit);
                }
            }
            self.waiting = 0;
        }
    }

    /// Ends every connection, at the end of the capture.
    pub fn finish(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        for ends in self.idlest_first(|_| true) {
            self.forget(&ends, emit);
        }
    }

    fn start(&mut self, ends: Ends, emit: &mut impl FnMut(&Event<'_>)) -> &mut Box<Connection> {
        self.forget(&ends, emit);
        if self.table.len() >= MAX_CONNECTIONS {
            for ends in &self.idlest_first(|_| true)[..MAX_CONNECTIONS / 2] {
                self.forget(ends, emit);
            }
        }
        self.started += 1;
        let connection = Box::new(Connection::new(self.started, ends));
        self.table.entry(ends).or_insert(connection)
    }

    fn forget(&mut self, ends: &Ends, emit: &mut impl FnMut(&Event<'_>)) {
        if let Some(mut connection) = self.table.remove(ends) {
            self.waiting -= connection.waiting();
            connection.finish(emit);
        }
    }

    fn remember(&mut self, ends: Ends, id: u64) {
        self.ended.push_back((ends, id));
        if self.ended.len() > MAX_ENDED
            && let Some((ends, id)) = self.ended.pop_front()
            && self.table.get(&ends).is_some_and(|old| old.id == id)
        {
            self.table.remove(&ends);
        }
    }

    fn idlest_first(&self, wanted: impl Fn(&Connection) -> bool) -> Vec<Ends> {
        let mut found: Vec<_> = (self.table.iter())
            .filter(|(_, connection)| wanted(connection))
            .collect();
        found.sort_unstable_by_key(|(_, connection)| connection.last.frame);
        found.into_iter().map(|(ends, _)| *ends).collect()
    }
}
