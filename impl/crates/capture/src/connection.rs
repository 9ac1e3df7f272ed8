//! Puts the segments of one TCP connection in order.
//!
//! A segment waits for the bytes before it in its own stream, and for the peer's bytes that it
//! acknowledges. The second keeps an answer behind its request when the file has them swapped, and
//! reveals a lost request before its answer can look unprovoked.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::time::Duration;

use crate::framing::{Framer, Origin, session_id};
use crate::packet::Segment;
use crate::{Event, Kind, Loss, Stamp};

/// The most bytes that wait behind a gap in one connection. Past it the gap counts as lost.
pub const MAX_WAITING: usize = 4 << 20;
/// What a waiting segment is charged besides its data, so that tiny ones are bounded too.
const OVERHEAD: usize = 128;
/// How long the capture may take to show bytes that their receiver has already acknowledged.
const PATIENCE: Duration = Duration::from_secs(10);
/// A sequence number further than this from the expected one belongs to another connection.
const WINDOW: u32 = 16 << 20;

/// A segment's data and FIN, placed in its stream.
#[derive(Clone, Copy)]
struct Piece {
    /// Negative if it reaches back before the start of the capture.
    start: i64,
    length: usize,
    fin: bool,
    acknowledgment: Option<u32>,
    at: Stamp,
}

/// One direction. Offsets count from the first byte that the capture has.
#[derive(Default)]
struct Stream {
    /// The sequence number of offset 0, once the direction has been seen.
    base: Option<u32>,
    /// Everything before this offset has been delivered or given up.
    next: i64,
    /// How far the receiver has acknowledged.
    acknowledged: i64,
    /// Acknowledgments up to here hold nothing back, although the bytes have not been seen.
    excused: i64,
    /// Offset 0 follows a SYN.
    has_start: bool,
    /// A segment from before offset 0 has been reported.
    overtaken: bool,
    /// Where its latest Open starts, and the session ID in that.
    open: Option<(i64, u8)>,
    /// Its latest bare acknowledgment that had nothing missing before it.
    idle: Option<Stamp>,
    /// Its RST, unless data have followed that.
    reset: Option<Stamp>,
    closed: bool,
    /// By offset, then frame.
    waiting: BTreeMap<(i64, u64), (Piece, Vec<u8>)>,
    framer: Framer,
}

impl Stream {
    /// The offset of a sequence number, if it can belong to this stream.
    fn offset(&self, sequence: u32) -> Option<i64> {
        let expected = self.base?.wrapping_add(self.next as u32);
        let distance = sequence.wrapping_sub(expected).cast_signed();
        (distance.unsigned_abs() <= WINDOW).then(|| self.next + i64::from(distance))
    }

    /// Whether the bytes that an acknowledgment covers are yet to be seen.
    fn lacks(&self, acknowledgment: Option<u32>) -> bool {
        let offset = acknowledgment.and_then(|number| self.offset(number));
        !self.closed && offset.is_some_and(|offset| offset > self.excused.max(self.next))
    }

    /// Whether an offset lies past the FIN or RST that ended this stream.
    fn ends_before(&self, offset: i64) -> bool {
        (self.closed || self.reset.is_some()) && offset > self.next + 1
    }

    /// Whether a segment has an Open in the place of one with another session ID.
    fn is_reopened(&self, start: i64, segment: &Segment<'_>) -> bool {
        (self.open.zip(session_id(segment.payload)))
            .is_some_and(|((place, old), new)| place == start && old != new)
    }

    fn first_waiting(&self) -> Option<Piece> {
        self.waiting.first_key_value().map(|(_, (piece, _))| *piece)
    }
}

/// The sequence numbers that each end of a connection has used: the first, and how many follow.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent([Option<(u32, i64)>; 2]);

pub(super) struct Connection {
    pub id: u64,
    /// Its latest segment.
    pub last: Stamp,
    /// The time of its first segment.
    began: Duration,
    /// That of the connection before it between the same ports.
    predecessor: Extent,
    /// A SYN has come again after data.
    has_second_syn: bool,
    ends: [SocketAddr; 2],
    streams: [Stream; 2],
    waiting: usize,
    over: bool,
}

impl Connection {
    pub fn new(id: u64, ends: [SocketAddr; 2], began: Duration, predecessor: Extent) -> Self {
        Self {
            id,
            last: Stamp::default(),
            began,
            predecessor,
            has_second_syn: false,
            ends,
            streams: Default::default(),
            waiting: 0,
            over: false,
        }
    }

    pub fn is_over(&self) -> bool {
        self.over
    }

    /// The bytes that are held back.
    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// Whether a segment between the same addresses and ports is part of this connection.
    pub fn owns(&self, end: usize, segment: &Segment<'_>, at: Stamp) -> bool {
        let (stream, peer) = (&self.streams[end], &self.streams[1 - end]);
        if !segment.syn {
            return match stream.offset(segment.sequence) {
                Some(start) if self.over => self.is_straggler(end, start, segment),
                Some(start) if self.has_second_syn && stream.is_reopened(start, segment) => false,
                // A TCP keepalive may repeat the byte before.
                Some(start) => start >= -1 || !stream.has_start,
                None => stream.base.is_none(),
            };
        }
        let repeated = stream.base == Some(segment.sequence.wrapping_add(1));
        let fresh = stream.next == 0 && peer.next == 0;
        match segment.acknowledgment {
            _ if self.over => false,
            Some(_) => repeated || stream.base.is_none(),
            // Some testers start every connection at the same number, but a copy comes soon.
            None if repeated => {
                stream.next == 0
                    || peer.next == 0
                    || (self.is_young(at) && at.time >= self.last.time)
            }
            None => stream.base.is_none() && fresh,
        }
    }

    /// Whether a second capture point may yet show what came just before and after its start.
    fn is_young(&self, at: Stamp) -> bool {
        at.time.saturating_sub(self.began) <= PATIENCE
    }

    pub fn extent(&self) -> Extent {
        Extent([0, 1].map(|end| Some((self.streams[end].base?, self.streams[end].next))))
    }

    /// Whether a segment that it does not own is a late copy from the connection before it.
    pub fn is_echo(&self, end: usize, segment: &Segment<'_>, at: Stamp) -> bool {
        let is_old =
            |(first, count): (u32, i64)| i64::from(segment.sequence.wrapping_sub(first)) <= count;
        !segment.syn
            && !self.over
            && self.is_young(at)
            && self.predecessor.0[end].is_some_and(is_old)
    }

    /// Whether this end has not answered the SYN, and still sends on the connection that its peer
    /// has lost.
    pub fn is_half_open(&self, end: usize, segment: &Segment<'_>) -> bool {
        let peer = &self.streams[1 - end];
        !self.has_seen(end)
            && !segment.syn
            && peer.has_start
            && peer.next == 0
            && (segment.acknowledgment)
                .is_some_and(|number| peer.offset(number).is_none_or(|offset| offset < 0))
    }

    /// Whether a segment after the end is a repeat or was in flight, rather than part of a new
    /// connection whose handshake the capture lacks.
    fn is_straggler(&self, end: usize, start: i64, segment: &Segment<'_>) -> bool {
        let (stream, peer) = (&self.streams[end], &self.streams[1 - end]);
        let acknowledged = segment.acknowledgment.and_then(|n| peer.offset(n));
        let opens_anew = session_id(segment.payload).is_some_and(|id| match stream.open {
            Some(open) => open != (start, id),
            None => start != 0,
        });
        !(opens_anew
            || stream.ends_before(start + segment.length as i64)
            || acknowledged.is_some_and(|offset| peer.ends_before(offset)))
    }

    /// Whether the capture has shown where this end's stream stands.
    pub fn has_seen(&self, end: usize) -> bool {
        self.streams[end].base.is_some()
    }

    pub fn take(
        &mut self,
        end: usize,
        segment: &Segment<'_>,
        at: Stamp,
        emit: &mut impl FnMut(&Event<'_>),
    ) {
        self.last = at;
        if segment.reset {
            let stream = &mut self.streams[end];
            stream.reset = Some(at);
            // A receiver ignores a RST that is out of sequence (RFC 5961), so the session may go on.
            let is_due =
                |offset| offset == stream.acknowledged || matches!(offset - stream.next, 0 | 1);
            if stream.offset(segment.sequence).is_none_or(is_due) {
                self.finish(emit);
            }
            return;
        }
        let peer = &mut self.streams[1 - end];
        if let Some(offset) = segment.acknowledgment.and_then(|n| peer.offset(n)) {
            peer.acknowledged = peer.acknowledged.max(offset);
        }
        let sequence = segment.sequence.wrapping_add(segment.syn.into());
        self.has_second_syn |= segment.syn && self.streams[end].next > 0;
        let has_content = segment.length > 0 || segment.fin;
        if self.streams[end].base.is_none() && (segment.syn || has_content) {
            self.streams[end].base = Some(sequence);
            if segment.syn {
                self.streams[end].has_start = true;
                self.streams[end].framer = Framer::at_start();
                let active = segment.acknowledgment.is_none();
                emit(&self.event(end, at, Kind::Syn { active }));
            }
        }
        let stream = &mut self.streams[end];
        let start = stream.offset(sequence);
        if !has_content && start == Some(stream.next) {
            stream.idle = Some(at);
        }
        if has_content && let Some(start) = start {
            stream.reset = None;
            if let Some(id) = session_id(segment.payload) {
                stream.open = stream.open.max(Some((start, id)));
            }
            if start < -1 && !std::mem::replace(&mut stream.overtaken, true) {
                emit(&self.event(end, at, Kind::Gap(Loss::Overtaken)));
            }
            let piece = Piece {
                start,
                length: segment.length,
                fin: segment.fin,
                acknowledgment: segment.acknowledgment,
                at,
            };
            if self.waiting == 0 && self.is_ready(end, &piece) {
                self.deliver(end, &piece, segment.payload, emit);
            } else if start + piece.length as i64 + i64::from(piece.fin) > self.streams[end].next {
                self.waiting += segment.payload.len() + OVERHEAD;
                let entry = (piece, segment.payload.to_vec());
                self.streams[end].waiting.insert((start, at.frame), entry);
            }
        }
        if self.waiting > 0 {
            self.deliver_ready(emit);
            while self.waiting > MAX_WAITING || self.is_overdue() {
                self.give_up(emit);
            }
        }
        let done = |stream: &Stream| stream.closed || stream.base.is_none();
        if self.streams.iter().all(done) && self.streams.iter().any(|stream| stream.closed) {
            self.finish(emit);
        }
    }

    /// Delivers all that waits, and counts what it waited for as lost.
    pub fn stop_waiting(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        while self.waiting > 0 {
            self.give_up(emit);
        }
    }

    pub fn finish(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        if self.over {
            return;
        }
        self.stop_waiting(emit);
        self.report_tails(emit);
        for end in 0..2 {
            if let Some(at) = self.streams[end].reset {
                emit(&self.event(end, at, Kind::Reset));
            }
        }
        self.over = true;
        for stream in &mut self.streams {
            stream.framer = Framer::default();
        }
        emit(&self.event(0, self.last, Kind::Over));
    }

    /// Says how each stream without a FIN stands at the end.
    fn report_tails(&self, emit: &mut impl FnMut(&Event<'_>)) {
        for (end, stream) in self.streams.iter().enumerate() {
            let (at, kind) = match stream.idle {
                _ if stream.closed => continue,
                _ if stream.acknowledged > stream.excused.max(stream.next) => {
                    (self.last, Kind::Gap(Loss::Missing))
                }
                _ if stream.framer.is_mid_message() => (self.last, Kind::Gap(Loss::Unfinished)),
                Some(at) => (at, Kind::Idle),
                None => continue,
            };
            emit(&self.event(end, at, kind));
        }
    }

    fn is_ready(&self, end: usize, piece: &Piece) -> bool {
        piece.start <= self.streams[end].next && !self.streams[1 - end].lacks(piece.acknowledgment)
    }

    /// The first waiting piece of each end, the earlier in the file first.
    fn heads(&self) -> impl Iterator<Item = (usize, Piece)> + use<> {
        let mut heads = [0, 1].map(|end| self.streams[end].first_waiting().map(|p| (end, p)));
        heads.sort_by_key(|head| head.map(|(_, piece)| piece.at.frame));
        heads.into_iter().flatten()
    }

    fn deliver_ready(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        while let Some((end, _)) = self.heads().find(|(end, piece)| self.is_ready(*end, piece))
            && let Some((_, (piece, payload))) = self.streams[end].waiting.pop_first()
        {
            self.waiting -= payload.len() + OVERHEAD;
            self.deliver(end, &piece, &payload, emit);
        }
    }

    /// Whether a piece has waited too long for bytes that arrived, and so will not be sent again.
    fn is_overdue(&self) -> bool {
        self.heads().any(|(end, piece)| {
            let stream = &self.streams[end];
            self.last.time.saturating_sub(piece.at.time) > PATIENCE
                && (piece.start <= stream.next
                    || stream.acknowledged > stream.next
                    || self.streams[1 - end].base.is_none())
        })
    }

    /// Gives up one thing that is waited for, and delivers what that frees.
    fn give_up(&mut self, emit: &mut impl FnMut(&Event<'_>)) {
        let behind_gap = |(end, piece): &(usize, Piece)| piece.start > self.streams[*end].next;
        if let Some((end, piece)) = self.heads().find(behind_gap) {
            self.streams[end].next = piece.start;
            self.lose(end, piece.at, Loss::Missing, emit);
        } else if let Some((end, piece)) = self.heads().next() {
            // Only an acknowledgment speaks of these bytes, so the stream stays ready for them.
            let peer = &mut self.streams[1 - end];
            let offset = piece.acknowledgment.and_then(|number| peer.offset(number));
            peer.excused = peer.excused.max(offset.unwrap_or(0));
            emit(&self.event(1 - end, piece.at, Kind::Gap(Loss::Missing)));
        }
        self.deliver_ready(emit);
    }

    fn deliver(
        &mut self,
        end: usize,
        piece: &Piece,
        payload: &[u8],
        emit: &mut impl FnMut(&Event<'_>),
    ) {
        let peer = &self.streams[1 - end];
        let acknowledged = piece.acknowledgment.and_then(|number| peer.offset(number));
        let template = self.event(end, piece.at, Kind::Over);
        let stream = &mut self.streams[end];
        let stop = piece.start + piece.length as i64;
        if stream.closed || stop < stream.next {
            return;
        }
        let seen = (stream.next - piece.start) as usize;
        let origin = Origin {
            at: piece.at,
            acknowledged: acknowledged.map(|offset| offset.max(0) as u64),
        };
        let new = payload.get(seen..).unwrap_or_default();
        let snapped = seen + new.len() < piece.length;
        let mut found = |at, kind: Kind<'_>| {
            emit(&Event {
                at,
                kind,
                ..template
            });
        };
        (stream.framer).push(new, stream.next as u64, origin, &mut found);
        stream.next = stop;
        if snapped {
            self.lose(end, piece.at, Loss::Snapped, emit);
        }
        if piece.fin {
            self.streams[end].closed = true;
            let mid_message = self.streams[end].framer.is_mid_message();
            let fin = Kind::Fin {
                mid_message,
                acknowledged: origin.acknowledged,
            };
            emit(&self.event(end, piece.at, fin));
        }
    }

    fn lose(&mut self, end: usize, at: Stamp, loss: Loss, emit: &mut impl FnMut(&Event<'_>)) {
        self.streams[end].framer.lose_track();
        emit(&self.event(end, at, Kind::Gap(loss)));
    }

    fn event(&self, end: usize, at: Stamp, kind: Kind<'static>) -> Event<'static> {
        Event {
            connection: self.id,
            end,
            from: self.ends[end],
            to: self.ends[1 - end],
            at,
            kind,
        }
    }
}
