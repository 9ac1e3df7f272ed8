//! Builds routes from plain hops, and reads plain hops out of them.

use std::fmt::{self, Display, Formatter};
use std::net::{Ipv4Addr, Ipv6Addr};

use super::{
    DRAFT_SR_ERO, DraftSrRecord, Ero, Hop, Ipv4Prefix, Nai, RecordedHop, Rro, SR, SRV6, SrHop,
    Srv6Hop, Subobject,
};
use crate::wire::{CodePoints, Dialect, Label, SetupType};

impl FromIterator<Hop> for Ero {
    fn from_iter<I: IntoIterator<Item = Hop>>(hops: I) -> Self {
        Self {
            subobjects: hops.into_iter().map(Subobject::from).collect(),
        }
    }
}

impl Ero {
    /// An SR path of strict hops without NAIs, top label first.
    pub fn from_labels(dialect: Dialect, labels: impl IntoIterator<Item = Label>) -> Self {
        let hop = |label: Label| {
            let hop = SrHop {
                mpls: true,
                sid: Some(label.to_entry()),
                ..SrHop::default()
            };
            match dialect {
                Dialect::Rfc => Hop::Sr(hop),
                // The draft has no type 0: a SID alone is a node SID whose NAI is null.
                Dialect::Draft => Hop::DraftSr(SrHop { nai_type: 1, ..hop }),
            }
        };
        labels.into_iter().map(hop).collect()
    }

    /// An SRv6 path of strict hops without NAIs.
    pub fn from_srv6_sids(sids: impl IntoIterator<Item = Ipv6Addr>) -> Self {
        let hop = |sid| Srv6Hop {
            sid: Some(sid),
            behavior: Srv6Hop::UNKNOWN_BEHAVIOR,
            ..Srv6Hop::default()
        };
        sids.into_iter().map(hop).map(Hop::Srv6).collect()
    }

    /// An RSVP-TE path of strict /32 hops.
    pub fn from_ipv4_hops(hops: impl IntoIterator<Item = Ipv4Addr>) -> Self {
        hops.into_iter()
            .map(|address| {
                Hop::Ipv4(Ipv4Prefix {
                    address,
                    prefix_length: 32,
                    flags: 0,
                })
            })
            .collect()
    }

    /// Whether there are no subobjects.
    pub fn is_empty(&self) -> bool {
        self.subobjects.is_empty()
    }

    /// The labels of those SR subobjects that carry one.
    pub fn labels(&self) -> impl Iterator<Item = Label> + '_ {
        self.subobjects
            .iter()
            .filter_map(|subobject| subobject.hop.sr_of_any_form()?.label())
    }

    /// The SIDs of those SRv6 subobjects that carry one.
    pub fn srv6_sids(&self) -> impl Iterator<Item = Ipv6Addr> + '_ {
        self.subobjects
            .iter()
            .filter_map(|subobject| match &subobject.hop {
                Hop::Srv6(hop) => hop.sid,
                _ => None,
            })
    }

    /// How many SIDs the head end must impose: one for each SR or SRv6 subobject.
    pub fn sid_depth(&self) -> usize {
        self.subobjects
            .iter()
            .filter(|subobject| subobject.hop.setup_type() != SetupType::RSVP_TE)
            .count()
    }

    /// The setup type that the first subobject implies.
    pub fn setup_type(&self) -> Option<SetupType> {
        self.subobjects
            .first()
            .map(|subobject| subobject.hop.setup_type())
    }

    /// The form of the first SR-MPLS subobject, for a receiver that takes either.
    pub fn dialect(&self) -> Option<Dialect> {
        let mut sr = self
            .subobjects
            .iter()
            .filter(|subobject| subobject.hop.setup_type() == SetupType::SR);
        sr.next().map(|first| {
            if first.hop.code(&CodePoints::DEFAULT) == SR {
                Dialect::Rfc
            } else {
                Dialect::Draft
            }
        })
    }

    /// Whether some segment has an NAI and no SID, so that the PCC must resolve it or answer 4/4.
    pub fn needs_nai_resolution(&self) -> bool {
        self.subobjects
            .iter()
            .any(|subobject| match &subobject.hop {
                Hop::Srv6(hop) => hop.sid.is_none() && hop.nai.is_some(),
                hop => {
                    (hop.sr_of_any_form()).is_some_and(|hop| hop.sid.is_none() && hop.nai.is_some())
                }
            })
    }

    /// The record of having followed this route. Hops that an RRO has no subobject for are left out.
    pub fn to_rro(&self) -> Rro {
        let record = |subobject: &Subobject| match subobject.hop {
            Hop::Ipv4(hop) => Some(RecordedHop::Ipv4(hop)),
            Hop::Ipv6(hop) => Some(RecordedHop::Ipv6(hop)),
            Hop::Label(hop) => Some(RecordedHop::Label(hop)),
            Hop::Unnumbered(hop) => Some(RecordedHop::Unnumbered(hop)),
            Hop::Sr(hop) => Some(RecordedHop::Sr(hop)),
            Hop::SrAlgorithm(ref hop) => Some(RecordedHop::SrAlgorithm(hop.clone())),
            Hop::Srv6(hop) => Some(RecordedHop::Srv6(hop)),
            Hop::DraftSr(SrHop {
                nai_type, sid, nai, ..
            }) => Some(RecordedHop::DraftSr(DraftSrRecord {
                nai_type,
                flags: 0,
                sid,
                nai,
            })),
            Hop::AsNumber(_) | Hop::Raw { .. } => None,
        };
        Rro {
            subobjects: self.subobjects.iter().filter_map(record).collect(),
        }
    }
}

impl Hop {
    #[inline]
    fn sr_of_any_form(&self) -> Option<&SrHop> {
        match self {
            Self::DraftSr(hop) => Some(hop),
            _ => self.sr(),
        }
    }

    pub(super) fn setup_type(&self) -> SetupType {
        match self {
            Self::Sr(_) | Self::SrAlgorithm(_) | Self::DraftSr(_) | Self::Raw { code: SR, .. } => {
                SetupType::SR
            }
            Self::Srv6(_) | Self::Raw { code: SRV6, .. } => SetupType::SRV6,
            // With its reserved field zero, type 5 is a four-byte AS number (RFC 7897).
            Self::Raw {
                code: DRAFT_SR_ERO,
                data,
            } if !matches!(data[..], [0, 0, _, _, _, _]) => SetupType::SR,
            _ => SetupType::RSVP_TE,
        }
    }
}

/// The hops in brief, as `16001,16002`. A `~` marks a loose one.
impl Display for Ero {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.is_empty() {
            return f.write_str("empty");
        }
        for (at, Subobject { loose, hop }) in self.subobjects.iter().enumerate() {
            write!(
                f,
                "{}{}",
                if at > 0 { "," } else { "" },
                if *loose { "~" } else { "" }
            )?;
            match hop {
                Hop::Ipv4(hop) if hop.prefix_length == 32 => write!(f, "{}", hop.address),
                Hop::Ipv4(hop) => write!(f, "{}/{}", hop.address, hop.prefix_length),
                Hop::Ipv6(hop) if hop.prefix_length == 128 => write!(f, "{}", hop.address),
                Hop::Ipv6(hop) => write!(f, "{}/{}", hop.address, hop.prefix_length),
                Hop::Label(hop) => write!(f, "label:{}", hop.label),
                Hop::Unnumbered(hop) => write!(f, "{}%{}", hop.router_id, hop.interface_id),
                Hop::AsNumber(hop) => write!(f, "AS{}", hop.as_number),
                Hop::Sr(hop) | Hop::DraftSr(hop) => write_sr(f, hop),
                Hop::SrAlgorithm(extended) => write_sr(f, &extended.hop),
                Hop::Srv6(Srv6Hop { sid: Some(sid), .. }) => write!(f, "{sid}"),
                Hop::Srv6(hop) => write_nai(f, hop.nai),
                Hop::Raw { code, .. } => write!(f, "type:{code}"),
            }?;
        }
        Ok(())
    }
}

fn write_sr(f: &mut Formatter, hop: &SrHop) -> fmt::Result {
    match (hop.label(), hop.sid) {
        (Some(label), _) => write!(f, "{label}"),
        (None, Some(index)) => write!(f, "index:{index}"),
        (None, None) => write_nai(f, hop.nai),
    }
}

fn write_nai(f: &mut Formatter, nai: Option<Nai>) -> fmt::Result {
    match nai {
        None => f.write_str("none"),
        Some(Nai::Ipv4Node(nai)) => write!(f, "node:{}", nai.node),
        Some(Nai::Ipv6Node(nai)) => write!(f, "node:{}", nai.node),
        Some(Nai::Ipv4Adjacency(nai)) => write!(f, "{}->{}", nai.local, nai.remote),
        Some(Nai::Ipv6Adjacency(nai)) => write!(f, "{}->{}", nai.local, nai.remote),
        Some(Nai::UnnumberedAdjacency(nai)) => {
            write!(f, "{}%{}->{}", nai.local, nai.local_interface, nai.remote)
        }
        Some(Nai::LinkLocalAdjacency(nai)) => {
            write!(f, "{}%{}->{}", nai.local, nai.local_interface, nai.remote)
        }
    }
}
