//! Random walks of the model, as the TCP packets that they would be.

use std::collections::{BTreeMap, VecDeque};
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use pcep_checker::system::World;
use pcep_search::network::{Cost, Kind, NodeId, System, Transition};
use pcep_testkit::packets::Packet;
use pcep_testkit::script::keepalive;

const FIN: u8 = 0x01;
const SYN: u8 = 0x02;
const RESET: u8 = 0x04;
const ACK: u8 = 0x10;
const MAX_STEPS: usize = 400;

/// Where a capture is taken.
#[derive(Clone, Copy, Debug)]
pub enum Vantage {
    Pce,
    Pcc,
    /// Each packet as it leaves, as if the captures of all nodes were merged.
    Senders,
}

/// One end of a connection.
#[derive(Default)]
struct End {
    port: u16,
    /// The sequence number of its next byte, and of the next that it will read.
    next: u32,
    read: u32,
    /// Its packets that have yet to arrive.
    in_flight: VecDeque<usize>,
    is_closed: bool,
}

/// The packets of one walk, each with the time of its arrival if it arrives.
pub struct Walk {
    packets: Vec<(Packet, Option<Duration>)>,
    addresses: Vec<IpAddr>,
    /// By node and peer.
    ends: BTreeMap<(NodeId, NodeId), End>,
    time: Duration,
    connections: u16,
}

impl Walk {
    /// Walks from boot. Steps are a millisecond apart, and ten seconds pass whenever all is quiet.
    pub fn new(system: &System<World>, seed: u64) -> Self {
        let world = system.actors();
        let mut walk = Self {
            packets: Vec::new(),
            addresses: system
                .wiring()
                .nodes()
                .map(|id| world.address(id))
                .collect(),
            ends: BTreeMap::new(),
            time: Duration::from_secs(1_000_000),
            connections: 0,
        };
        system.prelude().iter().for_each(|step| walk.record(step));
        let mut random = seed;
        let mut below = |bound: usize| {
            random = random
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (random >> 33) as usize % bound
        };
        // A calm environment lets procedures finish, and a restless one makes messages cross.
        let calm = 1 + below(8);
        let mut state = system.start().clone();
        for _ in 0..MAX_STEPS {
            if system.is_quiet(&state) {
                walk.idle();
            }
            let mut actions = system.enabled(&state);
            let most = match below(calm + 1) {
                0 => Cost::Fault,
                1 => Cost::Operation,
                _ => Cost::Due,
            };
            let rank = |cost| {
                [Cost::Due, Cost::Operation, Cost::Fault]
                    .iter()
                    .position(|c| *c == cost)
            };
            let most = rank(most).max(
                actions
                    .iter()
                    .map(|action| rank(action.cost()))
                    .min()
                    .flatten(),
            );
            actions.retain(|action| rank(action.cost()) <= most);
            if actions.is_empty() {
                break;
            }
            let step = system
                .execute(&state, &actions[below(actions.len())])
                .expect("an enabled action");
            walk.record(&step);
            state = step.after;
        }
        walk
    }

    /// The packets as a capture at `vantage` has them.
    pub fn seen_from(&self, vantage: Vantage) -> Vec<Packet> {
        let seen = self.packets.iter().filter_map(|(packet, arrival)| {
            let from_pce = packet.from.port() == 4189;
            let time = match (vantage, from_pce) {
                (Vantage::Senders, _) | (Vantage::Pce, true) | (Vantage::Pcc, false) => packet.time,
                _ => (*arrival)?,
            };
            Some(Packet {
                time,
                ..packet.clone()
            })
        });
        let mut seen: Vec<_> = seen.collect();
        seen.sort_by_key(|packet| packet.time);
        seen
    }

    fn record(&mut self, transition: &Transition<World>) {
        let node = transition.action.node;
        self.time += Duration::from_millis(1);
        match transition.action.kind {
            Kind::Connect(peer) => self.connect(node, peer),
            Kind::Deliver(peer, _) => self.deliver(peer, node),
            Kind::Fail(peer) => self.close(node, peer, RESET),
            Kind::Notice(peer) => self.notice(node, peer),
            Kind::Accept(_) | Kind::Local(..) => {}
        }
        for (peer, bytes) in &transition.step.sent {
            self.send(node, *peer, 0, bytes);
        }
        for peer in &transition.step.closed {
            self.close(node, *peer, FIN);
        }
        if transition.step.crashed {
            for (_, peer) in self.links().into_iter().filter(|(own, _)| *own == node) {
                self.close(node, peer, RESET);
            }
        }
    }

    fn links(&self) -> Vec<(NodeId, NodeId)> {
        self.ends.keys().copied().collect()
    }

    fn end(&mut self, node: NodeId, peer: NodeId) -> &mut End {
        self.ends.entry((node, peer)).or_default()
    }

    fn connect(&mut self, pcc: NodeId, pce: NodeId) {
        self.connections += 1;
        let next = u32::from(self.connections).wrapping_mul(0x9e37_79b9);
        for (from, to, port) in [(pcc, pce, 50_000 + self.connections), (pce, pcc, 4189)] {
            *self.end(from, to) = End {
                port,
                next,
                ..End::default()
            };
        }
        for (from, to) in [(pcc, pce), (pce, pcc)] {
            self.send(from, to, SYN, &[]);
            self.deliver(from, to);
        }
    }

    fn send(&mut self, from: NodeId, to: NodeId, flags: u8, data: &[u8]) {
        let (index, port) = (self.packets.len(), self.end(to, from).port);
        let (addresses, time) = (
            (self.addresses[from.index()], self.addresses[to.index()]),
            self.time,
        );
        let end = self.end(from, to);
        if end.is_closed {
            return;
        }
        let packet = Packet {
            time,
            from: SocketAddr::new(addresses.0, end.port),
            to: SocketAddr::new(addresses.1, port),
            sequence: end.next,
            acknowledgment: end.read,
            flags: if flags == SYN && port == 4189 {
                SYN
            } else {
                flags | ACK
            },
            data: data.to_vec(),
        };
        end.next = end.next.wrapping_add(data.len().max(1) as u32);
        end.in_flight.push_back(index);
        self.packets.push((packet, None));
    }

    fn deliver(&mut self, from: NodeId, to: NodeId) {
        let index = self
            .end(from, to)
            .in_flight
            .pop_front()
            .expect("a packet in flight");
        self.packets[index].1 = Some(self.time);
        let packet = &self.packets[index].0;
        let read = packet
            .sequence
            .wrapping_add(packet.data.len().max(1) as u32);
        self.end(to, from).read = read;
    }

    fn close(&mut self, node: NodeId, peer: NodeId, flags: u8) {
        self.send(node, peer, flags, &[]);
        self.end(node, peer).is_closed = true;
    }

    /// The peer's FIN or reset arrives. Anything before it that is still in flight is lost.
    fn notice(&mut self, node: NodeId, peer: NodeId) {
        let in_flight = std::mem::take(&mut self.end(peer, node).in_flight);
        match in_flight.back() {
            Some(&last) if in_flight.len() == 1 || self.packets[last].0.flags & RESET != 0 => {
                let flags = self.packets[last].0.flags;
                self.end(peer, node).in_flight.push_back(last);
                self.deliver(peer, node);
                self.close(node, peer, flags & (FIN | RESET));
            }
            _ => self.close(node, peer, RESET),
        }
    }

    /// Ten seconds pass, with the Keepalives that the model leaves out.
    fn idle(&mut self) {
        self.time += Duration::from_secs(10);
        for (from, to) in self.links() {
            self.send(from, to, 0, &keepalive());
            self.deliver(from, to);
        }
    }
}
