//! The pieces that messages to either role are made of. Addresses are those for documentation.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use pcep_proto::judge;
use pcep_proto::speaker::Features;
use pcep_proto::wire::object::{Lspa, Metric};
use pcep_proto::wire::route::{Hop, Ipv4Adjacency, Nai};
use pcep_proto::wire::tlv::VendorInformation;
use pcep_proto::wire::{
    Attributes, Body, Capabilities, EndPoints, Ero, Float, Label, Message, Object, PathSegment,
    SegmentValue, SetupType, SymbolicName, Tlv, TlvValue,
};

use super::Probe;
use super::case::{Step, need, skip};

/// A setup type that IANA has not assigned.
pub const NO_SUCH_SETUP_TYPE: SetupType = SetupType(200);
/// "Ten SIDs and more".
pub const LONG_PATH: u32 = 12;

pub fn v4(host: u32) -> Ipv4Addr {
    Ipv4Addr::new(192, 0, 2, host as u8)
}

pub fn v6(host: u32) -> Ipv6Addr {
    Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, host as u16)
}

pub fn ipv6_ends() -> EndPoints {
    EndPoints::V6 {
        source: v6(1),
        destination: v6(200),
    }
}

/// Two addresses as end points. Zero stands in for a source of the other family.
pub fn between(source: IpAddr, destination: IpAddr) -> EndPoints {
    EndPoints::new(source, destination).unwrap_or(match destination {
        IpAddr::V4(destination) => EndPoints::V4 {
            source: Ipv4Addr::UNSPECIFIED,
            destination,
        },
        IpAddr::V6(destination) => EndPoints::V6 {
            source: Ipv6Addr::UNSPECIFIED,
            destination,
        },
    })
}

/// An address of the same family as `like`.
pub fn elsewhere(like: IpAddr, host: u32) -> IpAddr {
    match like {
        IpAddr::V4(_) => v4(host).into(),
        IpAddr::V6(_) => v6(host).into(),
    }
}

fn raw_tlv(code: u16, data: &'static [u8]) -> Tlv {
    let data = data.into();
    TlvValue::Raw { code, data }.into()
}

/// VENDOR-INFORMATION with the enterprise number for documentation, and a type that is unassigned.
pub fn unknown_tlvs() -> Vec<Tlv> {
    vec![
        raw_tlv(7, b"\0\0\x7e\xd9probe"),
        raw_tlv(60_000, b"\x01\x02\x03"),
    ]
}

/// An object of a class that is unassigned.
pub fn unknown_object(process: bool) -> Object {
    let (code, data) = ((200, 1), [0u8; 4][..].into());
    Object {
        process,
        ..Body::Raw { code, data }.into()
    }
}

/// Adds an unknown class, and the BANDWIDTH of an unknown type that Cisco's routers send.
pub fn with_unknown_objects<const P: bool>(mut message: Message) -> Message {
    let (code, data) = ((5, 5), [0u8; 4][..].into());
    let bandwidth = Object {
        process: P,
        ..Body::Raw { code, data }.into()
    };
    message.objects.extend([bandwidth, unknown_object(P)]);
    message
}

pub fn with_unknown_tlvs(mut message: Message) -> Message {
    for object in &mut message.objects {
        if let Body::Lsp(lsp) = &mut object.body {
            lsp.tlvs.extend(unknown_tlvs());
        }
    }
    message
}

/// Adds VENDOR-INFORMATION with the enterprise number for documentation.
pub fn with_vendor_object(mut message: Message) -> Message {
    let (enterprise, information) = (32_473, b"test"[..].into());
    let vendor = VendorInformation {
        enterprise,
        information,
    };
    message.objects.push(Body::Vendor(vendor).into());
    message
}

/// An LSPA, a BANDWIDTH and a METRIC that ask for nothing hard.
pub fn attributes() -> Attributes {
    Attributes {
        lspa: Some(Lspa {
            setup_priority: 7,
            holding_priority: 7,
            ..Lspa::default()
        }),
        bandwidth: Some(Float::new(1.0)),
        metrics: vec![Metric {
            metric_type: Metric::TE,
            ..Metric::default()
        }],
        ..Attributes::default()
    }
}

pub fn without(mut message: Message, unwanted: fn(&Body) -> bool) -> Message {
    message.objects.retain(|object| !unwanted(&object.body));
    message
}

/// Sets P and I in the headers of the SRP and LSP objects.
pub fn with_header_flags(mut message: Message) -> Message {
    for object in &mut message.objects {
        if matches!(object.body, Body::Srp(_) | Body::Lsp(_)) {
            (object.process, object.ignored) = (true, true);
        }
    }
    message
}

/// Gives each SID the NAI of an IPv4 adjacency.
pub fn with_adjacencies(mut ero: Ero) -> Ero {
    for subobject in &mut ero.subobjects {
        if let Hop::Sr(hop) | Hop::DraftSr(hop) = &mut subobject.hop {
            let (local, remote) = (v4(101), v4(102));
            let nai = Nai::Ipv4Adjacency(Ipv4Adjacency { local, remote });
            (hop.nai_type, hop.nai) = (nai.nai_type(), Some(nai));
        }
    }
    ero
}

pub fn segment(label: Label) -> Option<PathSegment> {
    Some(PathSegment {
        value: SegmentValue::Mpls(label),
        local: true,
    })
}

impl<T> Probe<T> {
    pub(super) fn advertised(&self) -> Capabilities {
        let open = self.peer.as_ref();
        open.map(|it| it.capabilities.clone()).unwrap_or_default()
    }

    /// The setup type of the probe's paths: the first of these three that the peer has.
    pub(super) fn setup(&self) -> Step<SetupType> {
        let theirs = self.advertised().setup_types;
        let mut ours = [SetupType::SR, SetupType::RSVP_TE, SetupType::SRV6].into_iter();
        let found = ours.find(|setup| theirs.contains(setup));
        found.map_or_else(|| skip("no setup type is in common"), Ok)
    }

    /// The PATH-SETUP-TYPE TLV, which is left out for RSVP-TE.
    pub(super) fn setup_tlv(&self) -> Option<SetupType> {
        self.setup().ok().filter(|it| *it != SetupType::RSVP_TE)
    }

    pub(super) fn need_sr(&self) -> Step {
        need(self.setup()? == SetupType::SR, "SR was not advertised")
    }

    fn need_feature(&self, feature: Features, otherwise: &str) -> Step {
        let offered = judge::features(&self.advertised(), |_| true);
        need(offered.contains(feature), otherwise)
    }

    pub(super) fn need_stateful(&self) -> Step {
        self.need_feature(
            Features::STATEFUL,
            "the stateful capability was not advertised",
        )
    }

    pub(super) fn need_update(&self) -> Step {
        self.need_feature(Features::UPDATE, "the U flag was not advertised")
    }

    pub(super) fn need_initiate(&self) -> Step {
        self.need_feature(Features::INITIATE, "the I flag was not advertised")
    }

    pub(super) fn need_segments(&self) -> Step {
        self.need_sr()?;
        self.need_feature(Features::MPLS_SEGMENT, "Path Segments were not advertised")?;
        self.need_initiate().and(self.need_update())
    }

    /// The label this far after the first.
    pub(super) fn label(&self, offset: u32) -> Label {
        Label::new(self.options.label + offset).unwrap_or(Label::MAX)
    }

    /// A path of the hops with these numbers.
    pub(super) fn path(&self, hops: std::ops::Range<u32>) -> Step<Ero> {
        Ok(match self.setup()? {
            SetupType::SR => {
                Ero::from_labels(self.options.codec.dialect, hops.map(|at| self.label(at)))
            }
            SetupType::SRV6 => Ero::from_srv6_sids(hops.map(|at| v6(at + 1))),
            _ => Ero::from_ipv4_hops(hops.map(|at| v4(at + 1))),
        })
    }

    /// The probe's address, and the peer's.
    pub(super) fn addresses(&self) -> (IpAddr, IpAddr) {
        let none = Ipv4Addr::UNSPECIFIED.into();
        self.ends.map_or((none, none), |(ours, theirs)| {
            (ours.ip().to_canonical(), theirs.ip().to_canonical())
        })
    }

    /// The ends of an LSP from this ingress.
    pub(super) fn ends_from(&self, ingress: IpAddr) -> EndPoints {
        let destination = self.options.destination;
        between(ingress, destination.unwrap_or(elsewhere(ingress, 200)))
    }

    pub(super) fn name(&self, id: u32) -> SymbolicName {
        format!("{}{id}", self.prefix).into()
    }

    /// A name with a byte that is not UTF-8, and with NULs as if its padding were counted.
    pub(super) fn odd_name(&self, id: u32) -> SymbolicName {
        SymbolicName::new([self.name(id).as_bytes(), b"\xe9\0\0"].concat())
    }
}
