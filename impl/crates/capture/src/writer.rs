//! Writes conversations as a pcap file that Wireshark opens as PCEP.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::time::Duration;

use etherparse::{PacketBuilder, TcpHeader, TcpOptionElement};

/// The most data in a segment, so that a frame fits Ethernet with IPv6 too.
const SEGMENT_SIZE: u16 = 1440;

#[derive(Clone, Copy, PartialEq)]
enum Flags {
    Syn,
    SynAck,
    Ack,
    Fin,
    Reset,
}

/// One direction of an open connection.
#[derive(Clone, Copy)]
struct Direction {
    /// The sequence number of its next byte.
    next: u32,
    /// What it last acknowledged.
    acknowledged: u32,
}

/// Writes TCP connections as Ethernet frames in a pcap file.
///
/// A connection is named by its two ends, and times count from the Unix epoch. Wireshark decodes
/// it as PCEP when one end has [`PCEP_PORT`](super::PCEP_PORT). Each frame is written at once, so
/// wrap a file in a `BufWriter` if speed matters.
pub struct Writer<W: Write> {
    output: W,
    directions: BTreeMap<(SocketAddr, SocketAddr), Direction>,
    connections: u32,
    frame: Vec<u8>,
    frames: u64,
}

impl<W: Write> Writer<W> {
    /// Writes the file's header.
    pub fn new(mut output: W) -> io::Result<Self> {
        // Microseconds, version 2.4, a snap length of 65,535 and Ethernet.
        let header = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 65_535, 1];
        output.write_all(header.map(u32::to_le_bytes).as_flattened())?;
        Ok(Self {
            output,
            directions: BTreeMap::new(),
            connections: 0,
            frame: Vec::new(),
            frames: 0,
        })
    }

    /// Writes the handshake of a connection that `from` asks for.
    pub fn open(&mut self, time: Duration, from: SocketAddr, to: SocketAddr) -> io::Result<()> {
        self.number(from, to);
        self.segment(time, (from, to), Flags::Syn, 0, &[])?;
        self.segment(time, (to, from), Flags::SynAck, 0, &[])?;
        self.segment(time, (from, to), Flags::Ack, 0, &[])
    }

    /// Writes `bytes` as sent by `from`, which has received all that `to` has sent.
    ///
    /// A connection that is not open starts without a handshake, as in a capture that began late.
    pub fn send(
        &mut self,
        time: Duration,
        from: SocketAddr,
        to: SocketAddr,
        bytes: &[u8],
    ) -> io::Result<()> {
        self.send_crossing(time, from, to, bytes, 0)
    }

    /// Like [`send`](Self::send), while the last `in_flight` bytes from `to` have yet to arrive.
    /// The acknowledgment numbers then show that the messages crossed.
    pub fn send_crossing(
        &mut self,
        time: Duration,
        from: SocketAddr,
        to: SocketAddr,
        bytes: &[u8],
        in_flight: usize,
    ) -> io::Result<()> {
        if !self.directions.contains_key(&(from, to)) {
            self.number(from, to);
        }
        (bytes.chunks(SEGMENT_SIZE.into()))
            .try_for_each(|data| self.segment(time, (from, to), Flags::Ack, in_flight, data))
    }

    /// Writes an orderly end of the connection, begun by `from`. Does nothing if it is not open.
    pub fn close(&mut self, time: Duration, from: SocketAddr, to: SocketAddr) -> io::Result<()> {
        self.segment(time, (from, to), Flags::Fin, 0, &[])?;
        self.segment(time, (to, from), Flags::Fin, 0, &[])?;
        self.segment(time, (from, to), Flags::Ack, 0, &[])?;
        self.forget(from, to);
        Ok(())
    }

    /// Writes a reset by `from`. Does nothing if the connection is not open.
    pub fn reset(&mut self, time: Duration, from: SocketAddr, to: SocketAddr) -> io::Result<()> {
        self.segment(time, (from, to), Flags::Reset, 0, &[])?;
        self.forget(from, to);
        Ok(())
    }

    /// Flushes the output.
    pub fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    /// How many frames have been written.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The output so far.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// Gives the output back.
    pub fn into_inner(self) -> W {
        self.output
    }

    /// Picks first sequence numbers that are far from those of earlier connections, and the same on every run.
    fn number(&mut self, from: SocketAddr, to: SocketAddr) {
        self.connections = self.connections.wrapping_add(1);
        let first = self.connections.wrapping_mul(0x9e37_79b9);
        for (ends, next) in [((from, to), first), ((to, from), !first)] {
            let acknowledged = !next;
            self.directions
                .insert(ends, Direction { next, acknowledged });
        }
    }

    fn forget(&mut self, from: SocketAddr, to: SocketAddr) {
        self.directions.remove(&(from, to));
        self.directions.remove(&(to, from));
    }

    fn segment(
        &mut self,
        time: Duration,
        (from, to): (SocketAddr, SocketAddr),
        flags: Flags,
        in_flight: usize,
        data: &[u8],
    ) -> io::Result<()> {
        let peer = self.directions.get(&(to, from)).copied();
        let (Some(peer), Some(own)) = (peer, self.directions.get_mut(&(from, to))) else {
            return Ok(());
        };
        let news = peer.next.wrapping_sub(own.acknowledged) as usize;
        own.acknowledged = (own.acknowledged).wrapping_add(news.saturating_sub(in_flight) as u32);

        let mut tcp = TcpHeader::new(from.port(), to.port(), own.next, u16::MAX);
        tcp.syn = matches!(flags, Flags::Syn | Flags::SynAck);
        tcp.fin = flags == Flags::Fin;
        tcp.rst = flags == Flags::Reset;
        tcp.psh = !data.is_empty();
        tcp.ack = flags != Flags::Syn;
        if tcp.ack {
            tcp.acknowledgment_number = own.acknowledged;
        }
        if tcp.syn {
            // A wide window, or Wireshark would flag a long synchronisation as filling it.
            tcp.set_options(&[
                TcpOptionElement::MaximumSegmentSize(SEGMENT_SIZE),
                TcpOptionElement::Noop,
                TcpOptionElement::WindowScale(14),
            ])
            .map_err(io::Error::other)?;
        }
        own.next = (own.next).wrapping_add(data.len() as u32 + u32::from(tcp.syn || tcp.fin));

        let link = PacketBuilder::ethernet2(mac(from.ip()), mac(to.ip()));
        let ip = match (from.ip().to_canonical(), to.ip().to_canonical()) {
            (IpAddr::V4(from), IpAddr::V4(to)) => link.ipv4(from.octets(), to.octets(), 64),
            (from, to) => link.ipv6(ipv6(from).octets(), ipv6(to).octets(), 64),
        };
        self.frame.clear();
        (ip.tcp_header(tcp).write(&mut self.frame, data)).map_err(io::Error::other)?;
        let seconds = u32::try_from(time.as_secs()).map_err(io::Error::other)?;
        let length = self.frame.len() as u32;
        let record = [seconds, time.subsec_micros(), length, length];
        self.output
            .write_all(record.map(u32::to_le_bytes).as_flattened())?;
        self.output.write_all(&self.frame)?;
        self.frames += 1;
        Ok(())
    }
}

fn ipv6(address: IpAddr) -> Ipv6Addr {
    match address {
        IpAddr::V4(address) => address.to_ipv6_mapped(),
        IpAddr::V6(address) => address,
    }
}

/// A locally administered MAC address that ends like the IP address.
fn mac(address: IpAddr) -> [u8; 6] {
    let [.., a, b, c, d] = ipv6(address).octets();
    [2, 0, a, b, c, d]
}
