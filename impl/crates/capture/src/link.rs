//! The headers that come before an IP packet: those of links, and those of tunnels.

use etherparse::IpNumber;

/// What some bytes start with.
#[derive(Clone, Copy)]
pub(super) enum Layer {
    /// Either version, as its first four bits say.
    Ip,
    /// A header of this size, with an EtherType at this offset.
    Typed {
        size: usize,
        type_at: usize,
    },
    /// A header of this size that says nothing of use.
    Fixed(usize, &'static Layer),
    Llc,
    Mpls,
    Ppp,
    FrameRelay,
    /// The header of Junos's `monitor traffic`, and the link's own if that was kept.
    Juniper(&'static Layer),
    Nflog,
    Pflog,
    /// Radiotap or PPI, each of which gives its own size.
    Radiotap,
    Ppi,
    Wifi,
    Gre,
    /// ERSPAN type III.
    Erspan,
    Udp,
}

use Layer::*;

const fn typed(size: usize, type_at: usize) -> Layer {
    Typed { size, type_at }
}

const ETHERNET: Layer = typed(14, 12);
const CISCO_HDLC: Layer = typed(4, 2);
const PPPOE: Layer = Fixed(6, &Ppp);

impl Layer {
    /// By tcpdump.org's list of link types.
    #[inline]
    pub fn of_link_type(link: u32) -> Option<Self> {
        Some(match link {
            1 => ETHERNET,
            // Linux cooked, versions 1 and 2.
            113 => typed(16, 14),
            276 => typed(20, 0),
            // BSD loopback. Its address families differ by system, so the IP version decides.
            0 | 108 => Fixed(4, &Ip),
            // Raw IP has had several numbers.
            12 | 14 | 101 | 228 | 229 => Ip,
            9 | 50 => Ppp,
            51 => PPPOE,
            204 => Fixed(1, &Ppp),
            104 | 112 => CISCO_HDLC,
            107 => FrameRelay,
            178 => Juniper(&ETHERNET),
            179 => Juniper(&Ppp),
            180 => Juniper(&FrameRelay),
            181 => Juniper(&CISCO_HDLC),
            219 => Mpls,
            // ATM and FDDI.
            100 | 106 => Llc,
            10 => Fixed(13, &Llc),
            105 => Wifi,
            127 => Radiotap,
            192 => Ppi,
            239 => Nflog,
            117 => Pflog,
            // OpenBSD's IPsec interface.
            109 => Fixed(12, &Ip),
            _ => return None,
        })
    }

    /// The payload of an IP packet, if that may be a tunnel.
    pub fn of_protocol(protocol: IpNumber) -> Option<Self> {
        Some(match protocol.0 {
            4 | 41 => Ip,
            17 => Udp,
            47 => Gre,
            137 => Mpls,
            143 => ETHERNET,
            _ => return None,
        })
    }

    #[inline]
    fn of_ether_type(ether_type: u16) -> Option<Self> {
        Some(match ether_type {
            0x0800 | 0x86dd => Ip,
            // VLAN tags, a VN-Tag and a provider backbone's tag.
            0x8100 | 0x88a8 | 0x9100 => typed(4, 2),
            0x8926 => typed(6, 4),
            0x88e7 => Fixed(4, &ETHERNET),
            0x8847 | 0x8848 => Mpls,
            0x8864 => PPPOE,
            0x880b => Ppp,
            0x6558 => ETHERNET,
            // ERSPAN types II and III.
            0x88be => Fixed(8, &ETHERNET),
            0x22eb => Erspan,
            // A length, as in IEEE 802.3.
            ..=1500 => Llc,
            _ => return None,
        })
    }

    /// The size of this header at the start of `data`, and what follows it.
    #[inline]
    fn next(self, data: &[u8]) -> Option<(usize, Self)> {
        let byte = |at: usize| data.get(at).copied();
        let big = |at: usize| Some(u16::from_be_bytes([byte(at)?, byte(at + 1)?]));
        let little = |at: usize| Some(usize::from(big(at)?.swap_bytes()));
        let by_type = |size, at| Some((size, Self::of_ether_type(big(at)?)?));
        Some(match (self, data) {
            (Typed { size, type_at }, _) => by_type(size, type_at)?,
            (Fixed(size, next), _) => (size, *next),
            (Llc, [0xaa, 0xaa, 3, ..]) => by_type(8, 6)?,
            // Linux leaves it out on ATM.
            (Llc, [0x45, ..]) => (0, Ip),

            (Mpls, _) if byte(2)? & 1 == 0 => (4, Mpls),
            // Nothing names the payload. A pseudowire's control word starts with 0 (RFC 4385).
            (Mpls, _) => match byte(4)? >> 4 {
                4 | 6 => (4, Ip),
                0 if big(4)? == 0 => (8, ETHERNET),
                _ => (4, ETHERNET),
            },

            // The address and control fields, and the protocol's first byte, may be left out.
            (Ppp, [0xff, 3, ..]) => (2, Ppp),
            (Ppp, [0x0f | 0x8f, 0, ..]) => (0, CISCO_HDLC),
            (Ppp, [0, 0x21 | 0x57, ..]) => (2, Ip),
            (Ppp, [0x21 | 0x57, ..]) => (1, Ip),
            (Ppp, [2, 0x81 | 0x83, ..]) => (2, Mpls),

            // RFC 2427, or else Cisco's form.
            (FrameRelay, [_, _, 3, 0xcc | 0x8e, ..]) => (4, Ip),
            (FrameRelay, [_, _, 3, 0, 0x80, ..]) => by_type(10, 8)?,
            (FrameRelay, _) => (0, CISCO_HDLC),

            (Juniper(link), [b'M', b'G', b'C', flags, ..]) => {
                let size = match flags & 0x80 {
                    0 => 4,
                    _ => 6 + usize::from(big(4)?),
                };
                // Without the link's header, a word in the router's byte order names the payload.
                match (flags & 2, byte(size)? | byte(size + 3)?) {
                    (0, _) => (size, *link),
                    (_, 4 | 5 | 8) => (size + 4, Mpls),
                    _ => (size + 4, Ip),
                }
            }
            (Nflog, _) => {
                let mut at = 4;
                loop {
                    // The attributes have the byte order of their host, and types below 256.
                    let (length, kind) = match big(at + 2)? {
                        kind @ ..256 => (big(at)?.into(), kind.into()),
                        _ => (little(at)?, little(at + 2)?),
                    };
                    if kind & 0xff == 9 {
                        break (at + 4, Ip);
                    }
                    at += length.max(4).next_multiple_of(4);
                }
            }
            (Pflog, [size, ..]) => (usize::from(*size).next_multiple_of(4), Ip),

            (Radiotap, _) => (little(2)?, Wifi),
            (Ppi, _) if little(2)? >= 8 => (little(2)?, Self::of_link_type(little(4)? as u32)?),
            // Data frames that are not encrypted.
            (Wifi, [kind, flags, ..]) if kind & 0x0c == 8 && flags & 0x40 == 0 => {
                let fourth_address = if flags & 3 == 3 { 6 } else { 0 };
                let quality_of_service = match (kind & 0x80, flags & 0x80) {
                    (0, _) => 0,
                    (_, 0) => 2,
                    _ => 6,
                };
                (24 + fourth_address + quality_of_service, Llc)
            }

            // ERSPAN type I has no sequence number, and no header of its own.
            (Gre, [0, 0, 0x88, 0xbe, ..]) => (4, ETHERNET),
            (Gre, [flags, ..]) => by_type(4 + 4 * (flags & 0xb0).count_ones() as usize, 2)?,
            (Erspan, _) => (if byte(11)? & 1 == 0 { 12 } else { 20 }, ETHERNET),
            // VXLAN, Geneve, MPLS and GRE, by their ports.
            (Udp, _) => match big(2)? {
                4789 | 8472 => (16, ETHERNET),
                6081 => by_type(16 + 4 * usize::from(byte(8)? & 0x3f), 10)?,
                6635 => (8, Mpls),
                4754 => (8, Gre),
                _ => return None,
            },
            _ => return None,
        })
    }
}

/// The IP packet in `data`, which start with `layer`.
#[inline]
pub(super) fn ip_packet(mut layer: Layer, mut data: &[u8]) -> Option<&[u8]> {
    while !matches!(layer, Ip) {
        let (size, next) = layer.next(data)?;
        (layer, data) = (next, data.get(size..)?);
    }
    Some(data)
}
