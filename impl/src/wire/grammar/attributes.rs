//! The ends of a path and the constraints on it, which several messages share.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use super::extensions::Place;
use super::first;
use crate::wire::object::{Bandwidth, Ipv4EndPoints, Ipv6EndPoints, Lspa, Metric};
use crate::wire::{Body, CodePoints, Ero, Float, Object};

/// The source and destination of a path (RFC 5440 §7.6). The default is 0.0.0.0 for both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub enum EndPoints {
    /// Object type 1.
    V4 {
        source: Ipv4Addr,
        destination: Ipv4Addr,
    },
    /// Object type 2.
    V6 {
        source: Ipv6Addr,
        destination: Ipv6Addr,
    },
}

impl Default for EndPoints {
    fn default() -> Self {
        Self::V4 {
            source: Ipv4Addr::UNSPECIFIED,
            destination: Ipv4Addr::UNSPECIFIED,
        }
    }
}

impl EndPoints {
    /// `None` if the addresses are of different families.
    pub fn new(source: IpAddr, destination: IpAddr) -> Option<Self> {
        match (source, destination) {
            (IpAddr::V4(source), IpAddr::V4(destination)) => Some(Self::V4 {
                source,
                destination,
            }),
            (IpAddr::V6(source), IpAddr::V6(destination)) => Some(Self::V6 {
                source,
                destination,
            }),
            _ => None,
        }
    }

    /// The address of the ingress.
    pub fn source(&self) -> IpAddr {
        match *self {
            Self::V4 { source, .. } => source.into(),
            Self::V6 { source, .. } => source.into(),
        }
    }

    /// The address of the egress.
    pub fn destination(&self) -> IpAddr {
        match *self {
            Self::V4 { destination, .. } => destination.into(),
            Self::V6 { destination, .. } => destination.into(),
        }
    }

    pub(super) fn parse(body: &Body) -> Option<Self> {
        match *body {
            Body::Ipv4EndPoints(Ipv4EndPoints {
                source,
                destination,
            }) => Some(Self::V4 {
                source,
                destination,
            }),
            Body::Ipv6EndPoints(Ipv6EndPoints {
                source,
                destination,
            }) => Some(Self::V6 {
                source,
                destination,
            }),
            _ => None,
        }
    }

    /// With the P flag that RFC 5440 §7.6 demands.
    pub(super) fn to_object(self) -> Object {
        let body = match self {
            Self::V4 {
                source,
                destination,
            } => Body::Ipv4EndPoints(Ipv4EndPoints {
                source,
                destination,
            }),
            Self::V6 {
                source,
                destination,
            } => Body::Ipv6EndPoints(Ipv6EndPoints {
                source,
                destination,
            }),
        };
        Object {
            process: true,
            ..body.into()
        }
    }
}

/// An attribute list (RFC 5440 §6.5).
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Attributes {
    /// Affinities and priorities.
    pub lspa: Option<Lspa>,
    /// BANDWIDTH of type 1: what is asked for, in bytes a second.
    pub bandwidth: Option<Float>,
    /// BANDWIDTH of type 2: what the LSP has now.
    pub existing_bandwidth: Option<Float>,
    /// Bounds, objectives and computed costs.
    pub metrics: Vec<Metric>,
    /// Hops that the path must include.
    pub iro: Option<Ero>,
    /// The Object-Classes, of those above, that have the P flag and so may not be ignored.
    pub required: Vec<u8>,
    /// The extensions' objects, and those that are unknown, repeated or out of place.
    pub other: Vec<Object>,
}

/// The classes of attributes are all assigned, so any table gives them.
pub(super) fn class(body: &Body) -> u8 {
    body.code(&CodePoints::DEFAULT).0
}

impl Attributes {
    pub(super) fn add(&mut self, object: &Object) {
        let taken = match &object.body {
            Body::Lspa(lspa) => first(&mut self.lspa, || lspa.clone()),
            Body::Bandwidth(value) => first(&mut self.bandwidth, || value.bandwidth),
            Body::ExistingBandwidth(value) => {
                first(&mut self.existing_bandwidth, || value.bandwidth)
            }
            Body::Iro(iro) => first(&mut self.iro, || iro.clone()),
            Body::Metric(metric) => {
                self.metrics.push(*metric);
                true
            }
            _ => false,
        };
        if !taken {
            self.other.push(object.clone());
        } else if let (true, Err(at)) = (
            object.process,
            self.required.binary_search(&class(&object.body)),
        ) {
            self.required.insert(at, class(&object.body));
        }
    }

    /// Sends the list, with its objective function first (RFC 5541 §3.2), then what belongs in `last`.
    pub(super) fn compose(&self, last: &[Place], out: &mut Vec<Object>) {
        self.compose_other(&[Place::ObjectiveFunction], out);
        self.compose_known(None, out);
        self.compose_other(last, out);
    }

    /// A PCReq has its RRO after the metrics, and the existing bandwidth after that (RFC 5440 §6.4).
    pub(super) fn compose_known(&self, rro: Option<Body>, out: &mut Vec<Object>) {
        let mut push = |body: Body| {
            out.push(Object {
                process: self.required.contains(&class(&body)),
                ..body.into()
            })
        };
        let mut existing = self
            .existing_bandwidth
            .map(|bandwidth| Body::ExistingBandwidth(Bandwidth { bandwidth }));
        self.lspa
            .iter()
            .for_each(|lspa| push(Body::Lspa(lspa.clone())));
        self.bandwidth
            .iter()
            .for_each(|&bandwidth| push(Body::Bandwidth(Bandwidth { bandwidth })));
        existing
            .take_if(|_| rro.is_none())
            .into_iter()
            .for_each(&mut push);
        self.metrics
            .iter()
            .for_each(|metric| push(Body::Metric(*metric)));
        rro.into_iter().chain(existing).for_each(&mut push);
        self.iro.iter().for_each(|iro| push(Body::Iro(iro.clone())));
    }
}
