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
    /// What macOS puts before each link's own header.
    Pktap,
    /// Endace's records.
    Erf,
    /// Wireshark's exported PDUs.
    Exported,
    /// Each of these three gives its own size.
    Radiotap,
    Ppi,
    Prism,
    Wifi,
    Macsec,
    Nsh,
    Trill,
    Gre,
    /// ERSPAN type III.
    Erspan,
    Udp,
    /// MikroTik's sniffer, after its first word.
    Tzsp,
    Gtp,
    L2tp,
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
            167 | 178 => Juniper(&ETHERNET),
            179 => Juniper(&Ppp),
            180 => Juniper(&FrameRelay),
            181 => Juniper(&CISCO_HDLC),
            // Its bundles, ATM and tunnels, which are read if the link's header was left out.
            130..=137 | 183 | 200 => Juniper(&Ip),
            219 => Mpls,
            // ATM, FDDI, Token Ring, Fibre Channel, FireWire and InfiniBand.
            100 | 106 => Llc,
            123 => Fixed(4, &Llc),
            10 => Fixed(13, &Llc),
            6 => Fixed(14, &Llc),
            122 => Fixed(16, &Llc),
            138 => typed(18, 16),
            242 => typed(44, 40),
            119 | 163 => Prism,
            149 | 258 => Pktap,
            197 => Erf,
            252 => Exported,
            // Solaris's IP interfaces, and Hilscher's tap.
            226 => Fixed(24, &Ip),
            240 => Fixed(4, &ETHERNET),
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
            97 => Fixed(2, &ETHERNET),
            137 => Mpls,
            143 => ETHERNET,
            _ => return None,
        })
    }

    #[inline]
    fn of_ether_type(ether_type: u16) -> Option<Self> {
        Some(match ether_type {
            0x0800 | 0x86dd => Ip,
            // VLAN tags, a VN-Tag, an E-Tag, Cisco's metadata and a provider backbone's tag.
            0x8100 | 0x88a8 | 0x9100 | 0x9200 => typed(4, 2),
            0x8926 => typed(6, 4),
            0x893f | 0x8909 => typed(8, 6),
            0x88e7 => Fixed(4, &ETHERNET),
            0x8847 | 0x8848 => Mpls,
            0x8864 => PPPOE,
            0x880b => Ppp,
            0x6558 => ETHERNET,
            // ERSPAN types II and III.
            0x88be => Fixed(8, &ETHERNET),
            0x22eb => Erspan,
            0x88e5 => Macsec,
            0x894f => Nsh,
            0x22f3 => Trill,
            // WCCP, version 2.
            0x883e => Fixed(4, &Ip),
            // Linux's own numbers, which are too small to be the length of an IP packet.
            3 => ETHERNET,
            7 => Ppp,
            // A length, as in IEEE 802.3, or what stands for it in a jumbo frame.
            ..=1500 | 0x8870 => Llc,
            _ => return None,
        })
    }

    /// As NSH and VXLAN-GPE name their payload.
    fn of_next_protocol(protocol: u8) -> Option<Self> {
        [Ip, Ip, ETHERNET, Nsh, Mpls]
            .get(usize::from(protocol).checked_sub(1)?)
            .copied()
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
            // Bridged Ethernet (RFC 2684).
            (Llc, [0xaa, 0xaa, 3, 0, 0x80, 0xc2, 0, 1 | 7, ..]) => (10, ETHERNET),
            (Llc, [0xaa, 0xaa, 3, ..]) => by_type(8, 6)?,
            (Llc, [6, 6, 3, ..]) => (3, Ip),
            // Some drivers pad the header of 802.11.
            (Llc, [_, _, 0xaa, 0xaa, 3, ..]) => (2, Llc),
            // Linux leaves it out on ATM.
            (Llc, [0x45, ..]) => (0, Ip),

            (Mpls, _) if byte(2)? & 1 == 0 => (4, Mpls),
            // Nothing names the payload. A pseudowire's control word starts with 0 (RFC 4385).
            (Mpls, _) => match byte(4)? >> 4 {
                4 | 6 => (4, Ip),
                0 if big(4)? == 0 && !matches!(big(16)?, 0x0800 | 0x86dd | 0x8100) => (8, ETHERNET),
                _ => (4, ETHERNET),
            },

            // The address and control fields, and the protocol's first byte, may be left out.
            (Ppp, [0xff, 3, ..]) => (2, Ppp),
            (Ppp, [0x0f | 0x8f, 0, ..]) => (0, CISCO_HDLC),
            (Ppp, [0, 0x21 | 0x57, ..]) => (2, Ip),
            (Ppp, [0x21 | 0x57, ..]) => (1, Ip),
            (Ppp, [2, 0x81 | 0x83, ..]) => (2, Mpls),
            // Bridging, and a multilink packet in one piece.
            (Ppp, [0, 0x31, _, 1, ..]) => (4, ETHERNET),
            (Ppp, [0, 0x3d, 0xc0, ..]) => (6, Ppp),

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
            (Pktap, _) if little(0)? >= 12 => (little(0)?, Self::of_link_type(little(8)? as u32)?),
            (Erf, _) => {
                // The top bit of the type, and of each extension header, says that another follows.
                let size = 16 + 8 * (8..).step_by(8).position(|at| byte(at) < Some(0x80))?;
                match byte(8)? & 0x7f {
                    1 => (size, Ppp),
                    2 => (size + 2, ETHERNET),
                    22 | 23 => (size, Ip),
                    _ => return None,
                }
            }
            (Exported, _) => {
                let (mut at, mut next) = (0, None);
                while big(at)? != 0 {
                    // This tag names the dissector.
                    match (big(at)?, data.get(at + 4..)?) {
                        (12, [b'i', b'p', ..]) => next = Some(Ip),
                        (12, [b'e', b't', b'h', ..]) => next = Some(ETHERNET),
                        _ => {}
                    }
                    at += 4 + usize::from(big(at + 2)?);
                }
                (at + 4, next?)
            }

            // The header of AVS, or else Prism's.
            (Prism, [0x80, 0x21, ..]) => (big(6)?.into(), Wifi),
            (Prism, _) => (144, Wifi),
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
            // Frames that are not encrypted.
            (Macsec, [flags, ..]) if flags & 0x0c == 0 => match flags & 0x20 {
                0 => by_type(8, 6)?,
                _ => by_type(16, 14)?,
            },
            (Nsh, [_, words, _, next, ..]) if words & 0x3f >= 2 => (
                4 * usize::from(words & 0x3f),
                Self::of_next_protocol(*next)?,
            ),
            (Trill, _) => (6 + 4 * usize::from(big(0)? >> 6 & 0x1f), ETHERNET),

            // ERSPAN type I has no sequence number, and no header of its own.
            (Gre, [0, 0, 0x88, 0xbe, ..]) => (4, ETHERNET),
            // PPTP's version may have an acknowledgment too.
            (Gre, _) => by_type(4 + 4 * (big(0)? & 0xb080).count_ones() as usize, 2)?,
            (Erspan, _) => (if byte(11)? & 1 == 0 { 12 } else { 20 }, ETHERNET),
            // VXLAN, its GPE, Geneve, LISP and the rest, by their ports.
            (Udp, _) => match big(2)? {
                4789 | 8472 => (16, ETHERNET),
                4790 => (16, Self::of_next_protocol(byte(11)?)?),
                6081 => by_type(16 + 4 * usize::from(byte(8)? & 0x3f), 10)?,
                4341 => (16, Ip),
                6635 => (8, Mpls),
                4754 => (8, Gre),
                37008 if big(10)? == 1 => (12, Tzsp),
                2152 => (8, Gtp),
                port if port == 1701 || big(0)? == 1701 => (8, L2tp),
                _ => return None,
            },
            // Tags: padding, the last, and those with a length.
            (Tzsp, [0, ..]) => (1, Tzsp),
            (Tzsp, [1, ..]) => (1, ETHERNET),
            (Tzsp, [_, length, ..]) => (2 + usize::from(*length), Tzsp),
            (Gtp, [flags, 0xff, ..]) => {
                let mut size = if flags & 7 == 0 { 8 } else { 12 };
                while flags & 4 != 0 && byte(size - 1)? != 0 {
                    size += 4 * usize::from(byte(size)?.max(1));
                }
                (size, Ip)
            }
            // Data of version 2, perhaps with a length and sequence numbers.
            (L2tp, [flags, 2, ..]) if flags & 0x82 == 0 => (
                6 + usize::from(flags >> 5 & 2) + usize::from(flags >> 1 & 4),
                Ppp,
            ),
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
