//! A path with the way it is set up.

use std::fmt;
use std::sync::Arc;

use crate::wire::object::{Metric, ObjectiveFunction};
use crate::wire::route::Hop;
use crate::wire::{Attributes, Body, Ero, PathSegment, SegmentValue, SetupType, SymbolicName};

/// The most hops and metrics in a route that a speaker holds, so that it can always be sent again.
pub const MAX_HOPS: usize = 128;
/// The most octets in a name that a speaker holds.
pub const MAX_NAME: usize = 1024;

pub(crate) fn name_fits(name: &SymbolicName) -> bool {
    (1..=MAX_NAME).contains(&name.as_bytes().len())
}

/// A computed path. Copies are cheap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Route(Arc<Parts>);

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Parts {
    setup: SetupType,
    ero: Ero,
    /// Boxed, since most routes have none.
    attributes: Option<Box<Attributes>>,
    /// It inherits no attribute.
    is_exact: bool,
}

impl Route {
    /// A path without attributes. An empty ERO stands for a path not yet known.
    pub fn new(setup: SetupType, ero: Ero) -> Self {
        Self::with_attributes(setup, ero, Attributes::default())
    }

    /// A path with its LSPA, bandwidth, metrics, IRO and objective function. Other objects are dropped.
    pub fn with_attributes(setup: SetupType, mut ero: Ero, attributes: Attributes) -> Self {
        let Attributes {
            mut lspa,
            bandwidth,
            metrics,
            iro,
            other,
            ..
        } = attributes;
        let objective = other.into_iter().find_map(|object| match object.body {
            Body::ObjectiveFunction(it) => Some(Body::ObjectiveFunction(ObjectiveFunction {
                tlvs: Vec::new(),
                ..it
            })),
            _ => None,
        });
        lspa.iter_mut().for_each(|lspa| lspa.tlvs.clear());
        let kept = Attributes {
            lspa,
            bandwidth,
            metrics,
            iro,
            other: objective.into_iter().map(Into::into).collect(),
            ..Attributes::default()
        };
        let attributes = (kept != Attributes::default()).then(|| Box::new(kept));
        ero.subobjects.shrink_to_fit();
        Self(Arc::new(Parts {
            setup,
            ero,
            attributes,
            is_exact: false,
        }))
    }

    /// This path for a [`Command::Update`](crate::pce::Command::Update) that also takes away
    /// each attribute which the path does not give.
    #[must_use]
    pub fn exact(mut self) -> Self {
        Arc::make_mut(&mut self.0).is_exact = true;
        self
    }

    /// How the path is set up.
    pub fn setup(&self) -> SetupType {
        self.0.setup
    }

    /// The hops.
    pub fn ero(&self) -> &Ero {
        &self.0.ero
    }

    /// What is asked of the path.
    pub fn attributes(&self) -> Attributes {
        self.0.attributes.as_deref().cloned().unwrap_or_default()
    }

    /// This path, with each attribute of `old` that it does not give itself.
    pub(crate) fn inheriting(&self, old: &Self) -> Self {
        if self.0.is_exact {
            return Self::with_attributes(self.setup(), self.ero().clone(), self.attributes());
        }
        let Some(old) = old.0.attributes.as_deref() else {
            return self.clone();
        };
        let (mut all, new) = (old.clone(), self.attributes());
        let kind = |metric: &Metric| (metric.metric_type, metric.bound);
        let is_given = |old: &Metric| new.metrics.iter().any(|new| kind(new) == kind(old));
        // Metrics that the path only repeats keep their order, so that it is seen to be no change.
        if !new.metrics.iter().all(|new| all.metrics.contains(new)) {
            all.metrics.retain(|old| !is_given(old));
            all.metrics.extend(&new.metrics);
        }
        all.lspa = new.lspa.or(all.lspa);
        all.bandwidth = new.bandwidth.or(all.bandwidth);
        all.iro = new.iro.or(all.iro);
        if !new.other.is_empty() {
            all.other = new.other;
        }
        Self::with_attributes(self.setup(), self.ero().clone(), all)
    }

    /// The labels or SRv6 SIDs that the ingress imposes, from the top, with the Path Segment last (SEG §6, §10.2).
    ///
    /// A hop that is an index or has only an NAI has no value before the IGP gives one, and is left out.
    pub fn sid_list(&self, segment: Option<PathSegment>) -> impl Iterator<Item = SegmentValue> {
        let below = segment.filter(|_| self.is_deepened_by(segment));
        self.sids().chain(below.map(|segment| segment.value))
    }

    fn sids(&self) -> impl Iterator<Item = SegmentValue> {
        let labels = self.ero().labels().map(SegmentValue::Mpls);
        labels.chain(self.ero().srv6_sids().map(SegmentValue::Srv6))
    }

    /// Whether there is a Path Segment that the PCE has not already made the last hop (SEG §6).
    pub(crate) fn is_deepened_by(&self, segment: Option<PathSegment>) -> bool {
        segment.is_some_and(|segment| !self.ends_in(segment.value))
    }

    /// A hop with an NAI is a node or a link, whatever its SID.
    pub(crate) fn ends_in(&self, value: SegmentValue) -> bool {
        let last = match self.ero().subobjects.last().map(|last| &last.hop) {
            Some(Hop::Sr(hop) | Hop::DraftSr(hop)) if hop.nai.is_none() => {
                hop.label().map(SegmentValue::Mpls)
            }
            Some(Hop::Srv6(hop)) if hop.nai.is_none() => hop.sid.map(SegmentValue::Srv6),
            _ => None,
        };
        !value.is_any() && last == Some(value)
    }

    /// The path without a Path Segment that is its last hop. Once freed, that value may name another path.
    pub(crate) fn without(&self, segment: Option<PathSegment>) -> Self {
        match self.ero().subobjects.split_last() {
            Some((_, before @ [_, ..])) if segment.is_some_and(|it| self.ends_in(it.value)) => {
                let subobjects = before.to_vec();
                Self::with_attributes(self.setup(), Ero { subobjects }, self.attributes())
            }
            _ => self.clone(),
        }
    }

    /// Whether it is within [`MAX_HOPS`].
    pub(crate) fn fits(&self) -> bool {
        let extra = self.0.attributes.as_ref().map_or(0, |attributes| {
            attributes.metrics.len()
                + attributes
                    .iro
                    .as_ref()
                    .map_or(0, |iro| iro.subobjects.len())
        });
        self.ero().subobjects.len() + extra <= MAX_HOPS
    }

    /// Whether the hops are valid, and of the kind that the setup type needs.
    pub(crate) fn is_consistent(&self) -> bool {
        let ero = self.ero();
        ero.setup_type().is_none_or(|setup| setup == self.setup())
            && ero.fault(ero.dialect().unwrap_or_default()).is_none()
    }

    /// Whether the stack, with a Path Segment or without, is within the MSD.
    pub(crate) fn within(&self, msd: Option<u8>, with_segment: bool) -> bool {
        msd.is_none_or(|msd| self.ero().sid_depth() + usize::from(with_segment) <= msd.into())
    }

    /// The value of the PATH-SETUP-TYPE TLV, which is left out for RSVP-TE (PST §3).
    pub(crate) fn setup_tlv(&self) -> Option<SetupType> {
        Some(self.setup()).filter(|setup| *setup != SetupType::RSVP_TE)
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.setup(), self.ero())
    }
}
