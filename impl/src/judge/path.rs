//! The paths that a PCC can take, and the depth that it may ask for.

use super::Faults;
use crate::spec::rule;
use crate::wire::object::Metric;
use crate::wire::{Capabilities, Dialect, Ero, Msd, RouteFault, SetupType};

/// What a PCC can do with the paths of one setup type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PathLimits {
    /// The most SIDs that it can impose, if it has a limit.
    pub msd: Option<u8>,
    /// Whether a hop may have only an NAI.
    pub resolves_nai: bool,
}

impl PathLimits {
    /// What a PCC's Open says of SRv6 if that is `setup`, and otherwise of SR-MPLS.
    #[inline]
    pub fn of(open: &Capabilities, setup: SetupType, dialect: Dialect) -> Self {
        let lists = |setup| open.setup_types.contains(&setup);
        if setup == SetupType::SRV6 {
            let srv6 = open.srv6.as_ref().filter(|_| lists(setup));
            let mut msds = srv6.iter().flat_map(|srv6| &srv6.msds);
            let encaps = msds.find(|msd| msd.msd_type == Msd::MAX_H_ENCAPS);
            return Self {
                // One segment needs no Segment Routing Header (RFC 9352 §4.3).
                msd: encaps.map(|msd| msd.value.max(1)),
                resolves_nai: srv6.is_some_and(|srv6| srv6.resolves_nai),
            };
        }
        let sr = open.sr.filter(|_| lists(SetupType::SR));
        Self {
            msd: sr.and_then(|sr| sr.msd).filter(|msd| *msd != 0),
            // The draft has no N flag, and lets any PCC be sent an NAI alone.
            resolves_nai: dialect == Dialect::Draft || sr.is_some_and(|sr| sr.resolves_nai),
        }
    }

    /// Judges a path of `depth` SIDs.
    #[inline]
    pub fn depth_faults(self, setup: SetupType, depth: usize) -> Faults {
        let mut faults = Faults::default();
        if let Some(msd) = self.msd.filter(|msd| depth > usize::from(*msd)) {
            let (broken, refusal) = match setup {
                SetupType::SRV6 => (rule::SRV6_MSD_RESPECTED, rule::SRV6_MSD_EXCEEDED),
                _ => (rule::MSD_RESPECTED, rule::MSD_EXCEEDED),
            };
            let text = format!("the path has {depth} SIDs, and the PCC's MSD is {msd}");
            faults.add(broken, refusal, text);
        }
        faults
    }

    /// Judges a path that may have a hop without a SID.
    #[inline]
    pub fn nai_faults(self, setup: SetupType, needs_resolution: bool) -> Faults {
        let mut faults = Faults::default();
        if needs_resolution && !self.resolves_nai {
            let (broken, refusal) = match setup {
                SetupType::SRV6 => (rule::SRV6_NAI_UNSUPPORTED, rule::SRV6_NAI_UNSUPPORTED),
                _ => (rule::NAI_NEEDS_CAPABILITY, rule::SR_NAI_UNSUPPORTED),
            };
            let text = "a hop has no SID, and the PCC's Open has no N flag";
            faults.add(broken, refusal, text);
        }
        faults
    }
}

/// The first fault of an ERO, for a receiver that knows any algorithms in it.
#[inline]
pub fn ero_fault(ero: &Ero, dialect: Dialect) -> Option<RouteFault> {
    match ero.fault(dialect) {
        Some(_) if ero.has_algorithm() => ero.fault_with_algorithms(dialect),
        fault => fault,
    }
}

fn sid_depths(metrics: &[Metric]) -> impl Iterator<Item = &Metric> {
    (metrics.iter()).filter(|metric| metric.metric_type == Metric::SID_DEPTH)
}

/// Judges the metrics of a path request from a PCC with this MSD (RFC 8664 §4.5).
pub fn request(metrics: &[Metric], msd: Option<u8>) -> Faults {
    let mut faults = Faults::default();
    let Some(msd) = msd else { return faults };
    if let Some(metric) = sid_depths(metrics).find(|metric| metric.value.get() > msd.into()) {
        let depth = metric.value;
        let text = format!("a path request allows {depth} SIDs, and the session's MSD is {msd}");
        faults.add(rule::MSD_METRIC_EXCEEDED, rule::MSD_METRIC_EXCEEDED, text);
    }
    if sid_depths(metrics).any(|metric| !metric.bound) {
        let text = "the PCC has an MSD, but its metric for the SID depth has B=0";
        faults.add(rule::SID_DEPTH_METRIC, None, text);
    }
    faults
}

/// The most SIDs that the reply to a request with these metrics may have (RFC 8664 §4.5).
pub fn sid_depth_bound(metrics: &[Metric]) -> Option<u8> {
    let bounds = sid_depths(metrics).filter(|metric| metric.bound);
    // The cast saturates, and no route has 255 hops.
    bounds.map(|metric| metric.value.get() as u8).min()
}
