//! Takes a capture apart into TCP packets, and puts them together again in any form.
//!
//! The encoders here share nothing with the reader that they test.

use std::io::Write;
use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::time::Duration;

/// A TCP packet.
#[derive(Clone, Debug)]
pub struct Packet {
    pub time: Duration,
    pub from: SocketAddr,
    pub to: SocketAddr,
    pub sequence: u32,
    pub acknowledgment: u32,
    pub flags: u8,
    pub data: Vec<u8>,
}

/// The packets of a little-endian Ethernet pcap with microseconds.
pub fn packets(pcap: &[u8]) -> Vec<Packet> {
    let mut found = Vec::new();
    let mut rest = &pcap[24..];
    while !rest.is_empty() {
        let word = |at: usize| u32::from_le_bytes(array(&rest[at..]));
        let time = Duration::new(word(0).into(), word(4) * 1000);
        let (frame, next) = rest[16..].split_at(word(8) as usize);
        let ip = &frame[14..];
        let (from, to, tcp): (IpAddr, IpAddr, _) = if ip[0] >> 4 == 4 {
            let address = |at| array::<4>(&ip[at..]).into();
            (address(12), address(16), &ip[20..])
        } else {
            let address = |at| array::<16>(&ip[at..]).into();
            (address(8), address(24), &ip[40..])
        };
        found.push(Packet {
            time,
            from: SocketAddr::new(from, u16::from_be_bytes(array(tcp))),
            to: SocketAddr::new(to, u16::from_be_bytes(array(&tcp[2..]))),
            sequence: u32::from_be_bytes(array(&tcp[4..])),
            acknowledgment: u32::from_be_bytes(array(&tcp[8..])),
            flags: tcp[13],
            data: tcp[usize::from(tcp[12] >> 4) * 4..].to_vec(),
        });
        rest = next;
    }
    found
}

fn array<const N: usize>(bytes: &[u8]) -> [u8; N] {
    *bytes.first_chunk().expect("a whole header")
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Link {
    #[default]
    Ethernet,
    Vlan,
    TwoVlans,
    Mpls,
    CookedV1,
    CookedV2,
    Raw,
    Loopback,
}

/// How packets are stored.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub link: Link,
    pub pcapng: bool,
    pub big_endian: bool,
    pub nanoseconds: bool,
    pub gzip: bool,
    pub md5: bool,
    pub snap_length: Option<usize>,
}

impl Form {
    /// Every link type in every kind of file.
    pub fn all() -> impl Iterator<Item = Self> {
        use Link::*;
        let links = [
            Ethernet, Vlan, TwoVlans, Mpls, CookedV1, CookedV2, Raw, Loopback,
        ];
        links.into_iter().flat_map(|link| {
            (0..32).map(move |bits| Self {
                link,
                pcapng: bits & 1 != 0,
                big_endian: bits & 2 != 0,
                nanoseconds: bits & 4 != 0,
                gzip: bits & 8 != 0,
                md5: bits & 16 != 0,
                snap_length: None,
            })
        })
    }

    pub fn write(&self, packets: &[Packet]) -> Vec<u8> {
        let link = match self.link {
            Link::Ethernet | Link::Vlan | Link::TwoVlans | Link::Mpls => 1,
            Link::CookedV1 => 113,
            Link::CookedV2 => 276,
            Link::Raw => 101,
            Link::Loopback => 0,
        };
        let snap = self.snap_length.unwrap_or(262_144);
        let (unit, digits) = if self.nanoseconds { (1, 9) } else { (1000, 6) };
        let mut file = if self.pcapng {
            let section = self.words(&[0x1a2b_3c4d, self.pair(1, 0), !0, !0]);
            let mut interface = self.words(&[self.pair(link, 0), snap as u32, self.pair(9, 1)]);
            interface.extend([digits, 0, 0, 0, 0, 0, 0, 0]);
            [self.block(0x0a0d_0d0a, section), self.block(1, interface)].concat()
        } else {
            let magic = if self.nanoseconds { 0x3c4d } else { 0xc3d4 } | 0xa1b2_0000;
            self.words(&[magic, self.pair(2, 4), 0, 0, snap as u32, link])
        };
        for packet in packets {
            let frame = self.frame(packet);
            let kept = &frame[..frame.len().min(snap)];
            let (captured, original) = (kept.len() as u32, frame.len() as u32);
            if self.pcapng {
                let ticks = packet.time.as_nanos() as u64 / u64::from(unit);
                let head = self.words(&[0, (ticks >> 32) as u32, ticks as u32, captured, original]);
                file.extend(self.block(6, [&head, kept].concat()));
            } else {
                let (seconds, part) = (packet.time.as_secs(), packet.time.subsec_nanos() / unit);
                file.extend(self.words(&[seconds as u32, part, captured, original]));
                file.extend(kept);
            }
        }
        if self.gzip {
            let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            gzip.write_all(&file).expect("memory");
            file = gzip.finish().expect("memory");
        }
        file
    }

    fn words(&self, words: &[u32]) -> Vec<u8> {
        let bytes = match self.big_endian {
            true => u32::to_be_bytes,
            false => u32::to_le_bytes,
        };
        words.iter().copied().flat_map(bytes).collect()
    }

    /// Two 16-bit fields as the word that stores them in this order.
    fn pair(&self, first: u32, second: u32) -> u32 {
        match self.big_endian {
            true => first << 16 | second,
            false => second << 16 | first,
        }
    }

    fn block(&self, kind: u32, mut body: Vec<u8>) -> Vec<u8> {
        body.resize(body.len().next_multiple_of(4), 0);
        let length = body.len() as u32 + 12;
        [self.words(&[kind, length]), body, self.words(&[length])].concat()
    }

    fn frame(&self, packet: &Packet) -> Vec<u8> {
        let options = match self.md5 {
            true => [&[1, 1, 19, 18][..], &[0x20; 16]].concat(),
            false => Vec::new(),
        };
        let tcp = [
            &packet.from.port().to_be_bytes()[..],
            &packet.to.port().to_be_bytes(),
            &packet.sequence.to_be_bytes(),
            &packet.acknowledgment.to_be_bytes(),
            &[(5 + options.len() as u8 / 4) << 4, packet.flags],
            &[0xff, 0xff, 0, 0, 0, 0],
            &options,
            &packet.data,
        ]
        .concat();
        let (kind, family, ip): (&[u8], _, _) = match (packet.from.ip(), packet.to.ip()) {
            (IpAddr::V4(from), IpAddr::V4(to)) => {
                let [high, low] = (20 + tcp.len() as u16).to_be_bytes();
                let head = [0x45, 0, high, low, 0, 0, 0x40, 0, 64, 6, 0, 0];
                let header = [&head[..], &from.octets(), &to.octets()].concat();
                (&[0x08, 0x00], 2, header)
            }
            (IpAddr::V6(from), IpAddr::V6(to)) => {
                let [high, low] = (tcp.len() as u16).to_be_bytes();
                let head = [0x60, 0, 0, 0, high, low, 6, 64];
                let header = [&head[..], &from.octets(), &to.octets()].concat();
                (&[0x86, 0xdd], 30, header)
            }
            _ => panic!("one packet, two address families"),
        };
        let macs = &[2; 12][..];
        let link = match self.link {
            Link::Ethernet => [macs, kind].concat(),
            Link::Vlan => [macs, &[0x81, 0, 0, 7], kind].concat(),
            Link::TwoVlans => [macs, &[0x88, 0xa8, 0, 7, 0x81, 0, 0, 8], kind].concat(),
            Link::Mpls => [macs, &[0x88, 0x47, 0, 9, 0, 64, 0, 9, 1, 64]].concat(),
            Link::CookedV1 => [&[0, 0, 0, 1, 0, 6][..], &[2; 8], kind].concat(),
            Link::CookedV2 => [kind, &[0, 0, 0, 0, 0, 1, 0, 1, 0, 6], &[2; 8]].concat(),
            Link::Raw => Vec::new(),
            Link::Loopback => self.words(&[family]),
        };
        let mut frame = [link, ip, tcp].concat();
        if self.link == Link::Ethernet {
            frame.resize(frame.len().max(60), 0);
        }
        frame
    }
}

/// Cuts each packet's data into segments of at most `size` bytes.
pub fn split(packets: &[Packet], size: usize) -> Vec<Packet> {
    let pieces = |packet: &Packet| match packet.data.is_empty() {
        true => vec![packet.clone()],
        false => (packet.data.chunks(size).zip((0..).step_by(size)))
            .map(|(data, skipped)| Packet {
                sequence: packet.sequence.wrapping_add(skipped),
                data: data.to_vec(),
                ..packet.clone()
            })
            .collect(),
    };
    packets.iter().flat_map(pieces).collect()
}

fn follows(earlier: &Packet, later: &Packet) -> bool {
    (earlier.from, earlier.to) == (later.from, later.to)
        && later.time.abs_diff(earlier.time) < Duration::from_secs(1)
        && !earlier.data.is_empty()
        && !later.data.is_empty()
        && earlier.sequence.wrapping_add(earlier.data.len() as u32) == later.sequence
}

/// Joins each burst of data in one direction into one segment.
pub fn pack(packets: &[Packet]) -> Vec<Packet> {
    let mut packed = packets.to_vec();
    packed.dedup_by(|later, earlier| {
        let joins = follows(earlier, later);
        if joins {
            earlier.data.append(&mut later.data);
        }
        joins
    });
    packed
}

/// Shows every packet twice, and retransmits data together with the segment that follows.
pub fn repeat(packets: &[Packet]) -> Vec<Packet> {
    let mut repeated: Vec<Packet> = Vec::new();
    for packet in packets {
        if let Some(previous) = repeated.last().filter(|last| follows(last, packet)) {
            repeated.push(Packet {
                sequence: previous.sequence,
                data: [&previous.data[..], &packet.data].concat(),
                ..packet.clone()
            });
        }
        repeated.extend([packet.clone(), packet.clone()]);
    }
    repeated
}

/// Reverses the data packets in groups of `size`, whichever way they go.
pub fn reorder(packets: &[Packet], size: usize) -> Vec<Packet> {
    let mut reordered = packets.to_vec();
    for run in reordered.split_mut(|packet| packet.data.is_empty()) {
        run.chunks_mut(size).for_each(<[Packet]>::reverse);
    }
    reordered
}

/// Puts a packet of a web server after each packet.
pub fn mix_with_other_traffic(packets: &[Packet]) -> Vec<Packet> {
    let pair = |packet: &Packet| {
        let mut other = packet.clone();
        other.from.set_port(80);
        other.to.set_port(50_000);
        other.data = b"HTTP/1.1 200 OK\r\n\r\n".to_vec();
        [packet.clone(), other]
    };
    packets.iter().flat_map(pair).collect()
}

/// Changes every address and port.
pub fn readdress(packets: &[Packet], change: impl Fn(SocketAddr) -> SocketAddr) -> Vec<Packet> {
    let moved = |packet: &Packet| Packet {
        from: change(packet.from),
        to: change(packet.to),
        ..packet.clone()
    };
    packets.iter().map(moved).collect()
}

/// The same packets in each way that a network and a capture may deliver them with nothing lost.
pub fn deliveries(packets: &[Packet]) -> Vec<(&'static str, Vec<Packet>)> {
    let to_ipv6 = |address: SocketAddr| match address.ip() {
        IpAddr::V4(ip) => {
            let ip = Ipv6Addr::from_bits(0x2001_0db8 << 96 | u128::from(ip.to_bits()));
            SocketAddr::new(ip.into(), address.port())
        }
        IpAddr::V6(_) => address,
    };
    let to_4189 = |address: SocketAddr| SocketAddr::new(address.ip(), 4189);
    let shift = 0_u32.wrapping_sub(packets[0].sequence).wrapping_sub(30);
    let wrapping = packets.iter().map(|packet| Packet {
        sequence: packet.sequence.wrapping_add(shift),
        acknowledgment: packet.acknowledgment.wrapping_add(shift),
        ..packet.clone()
    });
    vec![
        ("plain", packets.to_vec()),
        ("IPv6", readdress(packets, to_ipv6)),
        ("4189 at both ends", readdress(packets, to_4189)),
        ("wrapping sequence numbers", wrapping.collect()),
        ("byte by byte", split(packets, 1)),
        ("split", split(packets, 7)),
        ("packed", pack(packets)),
        ("packed, then split", split(&pack(packets), 50)),
        ("repeated", repeat(&split(packets, 10))),
        ("swapped", reorder(packets, 2)),
        ("reordered", reorder(&repeat(&split(packets, 13)), 9)),
        ("among other traffic", mix_with_other_traffic(packets)),
    ]
}

/// Captures that start late, end early, lack one packet or show one direction.
pub fn parts(packets: &[Packet]) -> impl Iterator<Item = (String, Vec<Packet>)> {
    let cuts = (1..packets.len()).flat_map(|at| {
        let (before, after) = packets.split_at(at);
        [
            (format!("from frame {}", at + 1), after.to_vec()),
            (format!("up to frame {at}"), before.to_vec()),
            (
                format!("without frame {}", at + 1),
                [before, &after[1..]].concat(),
            ),
        ]
    });
    let directions = [true, false].map(|to_pce| {
        let kept = packets
            .iter()
            .filter(|packet| (packet.to.port() == 4189) == to_pce);
        (
            format!("one direction, to the PCE: {to_pce}"),
            kept.cloned().collect(),
        )
    });
    cuts.chain(directions)
}

/// Has each packet acknowledge all that the capture has shown of its peer.
pub fn acknowledge_at_once(packets: &[Packet]) -> Vec<Packet> {
    let mut next = std::collections::HashMap::new();
    let eager = |packet: &Packet| {
        let length = packet.data.len() as u32 + u32::from(packet.flags & 3 != 0);
        next.insert(
            (packet.from, packet.to),
            packet.sequence.wrapping_add(length),
        );
        let seen = next.get(&(packet.to, packet.from));
        Packet {
            acknowledgment: seen.copied().unwrap_or(packet.acknowledgment),
            ..packet.clone()
        }
    };
    packets.iter().map(eager).collect()
}
