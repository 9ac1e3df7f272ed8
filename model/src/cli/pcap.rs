//! Steps as a capture, taken at each sender.

use std::collections::BTreeMap;
use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use pcep_capture::{PCEP_PORT, Writer};
use pcep_checker::system::World;
use pcep_checker::trace::Replay;
use pcep_search::network::{Event, Kind, NodeId, Transition};
use rustc_hash::FxHashMap;

/// The model has no clock, so steps are evenly spaced.
const STEP: Duration = Duration::from_millis(10);

/// A pcap file of everything from the first connection on.
pub fn write(replay: &Replay) -> io::Result<Vec<u8>> {
    let system = replay.system();
    let mut tap = Tap {
        world: system.actors(),
        writer: Writer::new(Vec::new())?,
        unread: FxHashMap::default(),
        ending: BTreeMap::new(),
        time: Duration::ZERO,
    };
    for transition in system.prelude().iter().chain(&replay.transitions()) {
        let node = transition.action.node;
        tap.time += STEP;
        tap.event(transition)?;
        for (peer, bytes) in &transition.step.sent {
            tap.send(node, *peer, bytes)?;
        }
        for peer in &transition.step.closed {
            tap.end(node, *peer, Writer::close)?;
        }
        if transition.step.crashed {
            for port in system.wiring().ports(node) {
                tap.end(node, port.peer, Writer::reset)?;
            }
        }
    }
    for (node, peer) in Vec::from_iter(tap.ending.keys().copied()) {
        tap.end(peer, node, Writer::reset)?;
    }
    Ok(tap.writer.into_inner())
}

type Ending = fn(&mut Writer<Vec<u8>>, Duration, SocketAddr, SocketAddr) -> io::Result<()>;

struct Tap<'a> {
    world: &'a World,
    writer: Writer<Vec<u8>>,
    /// For the sender and receiver of each open connection, the bytes still on their way.
    unread: FxHashMap<(NodeId, NodeId), usize>,
    /// How a node ended a connection, until its peer has done so too. The peer may send meanwhile.
    ending: BTreeMap<(NodeId, NodeId), Ending>,
    time: Duration,
}

impl Tap<'_> {
    /// Both ends use the registered port (RFC 5440 §5).
    fn socket(&self, node: NodeId) -> SocketAddr {
        SocketAddr::new(self.world.address(node), PCEP_PORT)
    }

    fn event(&mut self, transition: &Transition<World>) -> io::Result<()> {
        let node = transition.action.node;
        match (&transition.action.kind, &transition.event) {
            (&Kind::Connect(peer), _) => {
                self.unread.extend([((node, peer), 0), ((peer, node), 0)]);
                let (from, to) = (self.socket(node), self.socket(peer));
                self.writer.open(self.time, from, to)
            }
            (&(Kind::Fail(peer) | Kind::Notice(peer)), _) => self.end(node, peer, Writer::reset),
            (_, Event::Received { peer, bytes, .. }) => {
                if let Some(unread) = self.unread.get_mut(&(*peer, node)) {
                    *unread = unread.saturating_sub(bytes.len());
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn send(&mut self, node: NodeId, peer: NodeId, bytes: &[u8]) -> io::Result<()> {
        let crossing = self.unread.get(&(peer, node)).copied().unwrap_or(0);
        *self.unread.entry((node, peer)).or_default() += bytes.len();
        let (from, to) = (self.socket(node), self.socket(peer));
        (self.writer).send_crossing(self.time, from, to, bytes, crossing)
    }

    fn end(&mut self, node: NodeId, peer: NodeId, how: Ending) -> io::Result<()> {
        let Some(first) = self.ending.remove(&(peer, node)) else {
            if self.unread.contains_key(&(node, peer)) {
                self.ending.entry((node, peer)).or_insert(how);
            }
            return Ok(());
        };
        self.unread.remove(&(node, peer));
        self.unread.remove(&(peer, node));
        let (from, to) = (self.socket(peer), self.socket(node));
        first(&mut self.writer, self.time, from, to)
    }
}
