//! The TCP segment inside a frame.

use std::net::{IpAddr, SocketAddr};

use etherparse::{IpNumber, LaxIpSlice};

use crate::file::Frame;
use crate::fragments::Fragments;
use crate::link::{self, Layer};

/// A TCP segment. Checksums are not verified: with offloading, a sender's own capture has wrong ones.
#[derive(Clone, Copy)]
pub(super) struct Segment<'a> {
    pub from: SocketAddr,
    pub to: SocketAddr,
    pub sequence: u32,
    pub acknowledgment: Option<u32>,
    pub syn: bool,
    pub fin: bool,
    pub reset: bool,
    /// As much of the data as was captured.
    pub payload: &'a [u8],
    /// How much data there was on the wire.
    pub length: usize,
}

/// Finds the TCP segment of a frame that starts with `layer`, inside any tunnels.
pub(super) fn segment<'a>(
    mut layer: Layer,
    frame: &Frame<'a>,
    fragments: &'a mut Fragments,
) -> Option<Segment<'a>> {
    let (mut data, mut fragments) = (frame.data, Some(fragments));
    loop {
        let packet = link::ip_packet(layer, data)?;
        let (ip, _) = LaxIpSlice::from_slice(packet).ok()?;
        let claimed = match &ip {
            LaxIpSlice::Ipv4(ip) => usize::from(ip.header().total_len()),
            LaxIpSlice::Ipv6(ip) => match ip.header().payload_length() {
                0 => 0,
                length => 40 + usize::from(length),
            },
        };
        // Segmentation offload leaves the IP length at zero.
        let uncaptured = match claimed {
            0 => frame.snapped,
            _ => claimed.saturating_sub(packet.len()),
        };
        let body = ip.payload();
        data = match body.fragmented {
            false => body.payload,
            true if uncaptured > 0 => return None,
            true => fragments.take()?.add(&ip, frame.at)?,
        };
        if body.ip_number == IpNumber::TCP {
            return tcp([ip.source_addr(), ip.destination_addr()], data, uncaptured);
        }
        layer = Layer::of_protocol(body.ip_number)?;
    }
}

fn tcp([from, to]: [IpAddr; 2], data: &[u8], uncaptured: usize) -> Option<Segment<'_>> {
    // Read by hand, since a snap length may cut even the options, which are of no interest.
    let header: &[u8; 14] = data.first_chunk()?;
    let port = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
    let number = |at: usize| u32::from(port(at)) << 16 | u32::from(port(at + 2));
    let flag = |bit: u8| header[13] & bit != 0;
    let header_length = usize::from(header[12] >> 4) * 4;
    if header_length < 20 {
        return None;
    }
    Some(Segment {
        from: SocketAddr::new(from, port(0)),
        to: SocketAddr::new(to, port(2)),
        sequence: number(4),
        acknowledgment: flag(0x10).then(|| number(8)),
        fin: flag(0x01),
        syn: flag(0x02),
        reset: flag(0x04),
        payload: data.get(header_length..).unwrap_or_default(),
        length: (data.len().saturating_add(uncaptured)).checked_sub(header_length)?,
    })
}
