//! The constraints of a PCReq that have P set, which no reply may ignore (RFC 5440 §7.2).
//!
//! The PCE knows no topology, so a route meets one only if its hops or its attributes show that.

use crate::speaker::Route;
use crate::wire::object::{Lspa, Metric};
use crate::wire::{Attributes, Ero};

const BANDWIDTH: u8 = 5;
const METRIC: u8 = 6;
const LSPA: u8 = 9;
const IRO: u8 = 10;

/// Boxed, since most requests have none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Constraints(Option<Box<Attributes>>);

impl Constraints {
    /// Leaves out what any path meets, and the SID depth, which the PCE counts itself.
    pub fn of(asked: &Attributes) -> Self {
        let has_p = |class| asked.required.contains(&class);
        let is_bound = |it: &&Metric| it.bound && it.metric_type != Metric::SID_DEPTH;
        let bounds = asked.metrics.iter().filter(|_| has_p(METRIC));
        let required = Attributes {
            lspa: (asked.lspa.clone())
                .filter(|it| has_p(LSPA) && demands(it) != Default::default()),
            bandwidth: (asked.bandwidth).filter(|it| has_p(BANDWIDTH) && it.get() != 0.0),
            metrics: bounds.filter(is_bound).copied().collect(),
            iro: asked.iro.clone().filter(|_| has_p(IRO)),
            ..Attributes::default()
        };
        Self((required != Attributes::default()).then(|| Box::new(required)))
    }

    pub fn are_met_by(&self, route: &Route) -> bool {
        let Some(asked) = &self.0 else { return true };
        let given = route.attributes();
        let is_within = |bound: &Metric| {
            (given.metrics.iter()).any(|it| {
                it.metric_type == bound.metric_type && it.value.get() <= bound.value.get()
            })
        };
        let has_bandwidth = |asked: f32| given.bandwidth.is_some_and(|it| it.get() >= asked);
        let follows = |iro| given.iro.as_ref() == Some(iro) || passes(route.ero(), iro);
        asked.metrics.iter().all(is_within)
            && asked.bandwidth.is_none_or(|it| has_bandwidth(it.get()))
            && asked.iro.as_ref().is_none_or(follows)
            && (asked.lspa.iter()).all(|it| given.lspa.as_ref().map(demands) == Some(demands(it)))
    }
}

/// What an LSPA asks of the links of a path.
fn demands(lspa: &Lspa) -> ([u32; 3], bool) {
    let affinities = [lspa.exclude_any, lspa.include_any, lspa.include_all];
    (affinities, lspa.local_protection)
}

/// Whether a path has the hops of an IRO, in their order.
fn passes(ero: &Ero, iro: &Ero) -> bool {
    let mut hops = ero.subobjects.iter();
    (iro.subobjects.iter()).all(|wanted| hops.any(|it| it.hop == wanted.hop))
}
