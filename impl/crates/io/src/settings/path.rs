//! A path as people write it.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use pcep_proto::speaker::{MAX_HOPS, Route};
use pcep_proto::wire::route::{Hop, Ipv4Adjacency, Ipv4Node, Ipv6Adjacency, Ipv6Node, Nai, SrHop};
use pcep_proto::wire::{Dialect, Ero, Label, SetupType};
use serde::{Deserialize, Serialize};

/// A computed path, such as `{ sr = [16001] }`, `{ rsvp-te = ["192.0.2.9"] }` or `{ srv6 = ["2001:db8::9"] }`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum PathSpec {
    RsvpTe(Vec<Ipv4Addr>),
    Sr(Vec<u32>),
    /// SR-MPLS hops that the ingress must resolve to SIDs itself.
    SrNai(Vec<NaiSpec>),
    /// SR-MPLS hops as SID indices.
    SrIndex(Vec<u32>),
    Srv6(Vec<Ipv6Addr>),
}

impl PathSpec {
    pub fn route(&self, dialect: Dialect) -> Result<Route, String> {
        let sr = |hop| match dialect {
            Dialect::Rfc => Hop::Sr(hop),
            Dialect::Draft => Hop::DraftSr(hop),
        };
        let (setup, ero): (_, Ero) = match self {
            Self::RsvpTe(hops) => (
                SetupType::RSVP_TE,
                Ero::from_ipv4_hops(hops.iter().copied()),
            ),
            Self::Srv6(sids) => (SetupType::SRV6, Ero::from_srv6_sids(sids.iter().copied())),
            Self::Sr(labels) => {
                let labels: Result<Vec<_>, _> = labels.iter().copied().map(label).collect();
                (SetupType::SR, Ero::from_labels(dialect, labels?))
            }
            Self::SrNai(hops) => {
                let hop = |nai: Nai| SrHop {
                    nai_type: nai.nai_type(),
                    nai: Some(nai),
                    ..SrHop::default()
                };
                (
                    SetupType::SR,
                    hops.iter().map(|it| sr(hop(it.nai()))).collect(),
                )
            }
            Self::SrIndex(_) if dialect == Dialect::Draft => {
                return Err("the draft dialect has no SID indices".to_owned());
            }
            Self::SrIndex(indices) => {
                let hop = |index: &u32| SrHop {
                    sid: Some(*index),
                    ..SrHop::default()
                };
                (SetupType::SR, indices.iter().map(hop).map(sr).collect())
            }
        };
        if ero.subobjects.len() > MAX_HOPS {
            return Err(format!("a path has at most {MAX_HOPS} hops"));
        }
        Ok(Route::new(setup, ero))
    }
}

pub(super) fn label(value: u32) -> Result<Label, String> {
    let usable = Label::new(value).filter(|label| !label.is_reserved());
    usable.ok_or_else(|| {
        format!(
            "{value} is not a label from {} to {}",
            Label::FIRST_UNRESERVED,
            Label::MAX
        )
    })
}

/// A node as `"192.0.2.9"`, or an adjacency as `"198.51.100.1-198.51.100.2"` with its local end first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum NaiSpec {
    Node(IpAddr),
    Ipv4Adjacency(Ipv4Addr, Ipv4Addr),
    Ipv6Adjacency(Ipv6Addr, Ipv6Addr),
}

impl NaiSpec {
    pub(super) fn nai(self) -> Nai {
        match self {
            Self::Node(IpAddr::V4(node)) => Nai::Ipv4Node(Ipv4Node { node }),
            Self::Node(IpAddr::V6(node)) => Nai::Ipv6Node(Ipv6Node { node }),
            Self::Ipv4Adjacency(local, remote) => {
                Nai::Ipv4Adjacency(Ipv4Adjacency { local, remote })
            }
            Self::Ipv6Adjacency(local, remote) => {
                Nai::Ipv6Adjacency(Ipv6Adjacency { local, remote })
            }
        }
    }
}

impl TryFrom<String> for NaiSpec {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let ends: Result<Vec<IpAddr>, _> = text.split('-').map(str::parse).collect();
        match ends.as_deref() {
            Ok(&[node]) => Ok(Self::Node(node)),
            Ok(&[IpAddr::V4(local), IpAddr::V4(remote)]) => Ok(Self::Ipv4Adjacency(local, remote)),
            Ok(&[IpAddr::V6(local), IpAddr::V6(remote)]) => Ok(Self::Ipv6Adjacency(local, remote)),
            _ => Err(
                "an NAI is a node's address, or two addresses of one family with `-` between them",
            ),
        }
    }
}

impl From<NaiSpec> for String {
    fn from(nai: NaiSpec) -> Self {
        match nai {
            NaiSpec::Node(node) => node.to_string(),
            NaiSpec::Ipv4Adjacency(local, remote) => format!("{local}-{remote}"),
            NaiSpec::Ipv6Adjacency(local, remote) => format!("{local}-{remote}"),
        }
    }
}
