//! The TCP segment inside a frame.

use std::net::SocketAddr;

use etherparse::{IpNumber, LaxIpSlice};

use crate::file::Frame;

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

/// The frame's link type is not supported.
pub(super) struct UnknownLink;

/// Finds the frame's TCP segment, if it has one.
pub(super) fn segment<'a>(frame: &Frame<'a>) -> Result<Option<Segment<'a>>, UnknownLink> {
    let data = frame.data;
    let ip = match frame.link {
        // Ethernet, and Linux cooked v1 and v2.
        1 => after_link_header(data, 12, 14),
        113 => after_link_header(data, 14, 16),
        276 => after_link_header(data, 0, 20),
        // BSD loopback. Its address families differ by system, so the IP version decides.
        0 | 108 => data.get(4..),
        // Raw IP has had several numbers.
        12 | 14 | 101 | 228 | 229 => Some(data),
        _ => return Err(UnknownLink),
    };
    Ok(ip.and_then(|ip| tcp(ip, frame.snapped)))
}

/// Skips a link header that has an EtherType, and any VLAN tags and MPLS labels after it.
fn after_link_header(data: &[u8], type_at: usize, length: usize) -> Option<&[u8]> {
    let mut ether_type = u16::from_be_bytes(*data.get(type_at..)?.first_chunk()?);
    let mut rest = data.get(length..)?;
    loop {
        let (&[_, _, high, low], inner) = rest.split_first_chunk()?;
        match ether_type {
            0x0800 | 0x86dd => return Some(rest),
            0x8100 | 0x88a8 | 0x9100 => ether_type = u16::from_be_bytes([high, low]),
            0x8847 if high & 1 == 1 => return Some(inner),
            0x8847 => {}
            _ => return None,
        }
        rest = inner;
    }
}

fn tcp(packet: &[u8], snapped: usize) -> Option<Segment<'_>> {
    let (ip, _) = LaxIpSlice::from_slice(packet).ok()?;
    let body = ip.payload();
    if body.ip_number != IpNumber::TCP || body.fragmented {
        return None;
    }
    let claimed = match &ip {
        LaxIpSlice::Ipv4(ip) => usize::from(ip.header().total_len()),
        LaxIpSlice::Ipv6(ip) => match ip.header().payload_length() {
            0 => 0,
            length => 40 + usize::from(length),
        },
    };
    // Segmentation offload leaves the IP length at zero.
    let uncaptured = match claimed {
        0 => snapped,
        _ => claimed.saturating_sub(packet.len()),
    };
    // Read by hand, since a snap length may cut even the options, which are of no interest.
    let header: &[u8; 14] = body.payload.first_chunk()?;
    let port = |at: usize| u16::from_be_bytes([header[at], header[at + 1]]);
    let number = |at: usize| u32::from(port(at)) << 16 | u32::from(port(at + 2));
    let flag = |bit: u8| header[13] & bit != 0;
    let header_length = usize::from(header[12] >> 4) * 4;
    if header_length < 20 {
        return None;
    }
    Some(Segment {
        from: SocketAddr::new(ip.source_addr(), port(0)),
        to: SocketAddr::new(ip.destination_addr(), port(2)),
        sequence: number(4),
        acknowledgment: flag(0x10).then(|| number(8)),
        fin: flag(0x01),
        syn: flag(0x02),
        reset: flag(0x04),
        payload: body.payload.get(header_length..).unwrap_or_default(),
        length: (body.payload.len().saturating_add(uncaptured)).checked_sub(header_length)?,
    })
}
