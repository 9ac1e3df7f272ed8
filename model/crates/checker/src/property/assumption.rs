//! What no message can secure, so that a property has to take it for granted.

use pcep_io::settings::Role;
use pcep_proto::speaker::{Features, SegmentRange};

use crate::node::layout::{Config, Layout};
use crate::scenario::{Fault, Operation};

pub struct Assumption {
    /// What must be true of a real network for the verdict to carry over to it.
    pub text: &'static str,
    /// Whether it comes into play in a scenario.
    pub(super) applies: fn(&Layout) -> bool,
    /// Whether the scenario's own network goes against it. The property is judged all the same.
    pub(super) is_broken: fn(&Layout) -> bool,
}

pub(super) static ORDERS_KEPT: Assumption = Assumption {
    text: "A PCE keeps its operator's orders across a restart.",
    applies: |layout| {
        let mut specs = layout.sites.iter().map(|site| &site.spec);
        specs.any(|it| it.role == Role::Pce && it.faults.contains(&Fault::Restart))
    },
    is_broken: |_| false,
};

pub(super) static SEPARATE_POOLS: Assumption = Assumption {
    text: "Speakers that allocate global Path Segments have pools that do not overlap.",
    applies: has_global_scope,
    is_broken: |layout| has_global_scope(layout) && pools_overlap(layout),
};

pub(super) static SOLE_ALLOCATOR: Assumption = Assumption {
    text: "An egress whose pool or `max-initiated` several LSPs share has only one PCE, which knows every ingress and so can bind lost values again before any is given out (finding shared-egress).",
    applies: egress_may_forget,
    is_broken: shares_a_pool,
};

pub(super) static NO_HANDOVER: Assumption = Assumption {
    text: "An LSP with a Path Segment does not pass to another PCE while sessions stay up (finding entry-after-handover). Of two central controllers at one egress, neither ends a wait while a report is still on its way to it (finding two-central-controllers).",
    applies: |_| false,
    is_broken: |layout| may_hand_over(layout) || has_two_controllers(layout),
};

pub(super) static ROOM: Assumption = Assumption {
    text: "A PCE has room for all that each PCC reports, since it must otherwise end every session with it (RFC 8231 §6.1).",
    applies: |_| false,
    is_broken: lacks_room,
};

fn has_global_scope(layout: &Layout) -> bool {
    layout.sites.iter().any(|site| match &site.config {
        Config::Pcc(config) => !config.local_scope,
        Config::Pce(config) => !config.local_scope && config.controller_labels.is_some(),
    })
}

fn pools_overlap(layout: &Layout) -> bool {
    let pools = layout.sites.iter().map(|site| match &site.config {
        Config::Pcc(config) => config.pools.clone(),
        Config::Pce(config) => Vec::from_iter(config.controller_labels),
    });
    let pools: Vec<SegmentRange> = pools.flatten().collect();
    let meet = |one: &SegmentRange, other: &SegmentRange| {
        one.contains(other.first) || other.contains(one.first)
    };
    (pools.iter().enumerate()).any(|(at, one)| pools[..at].iter().any(|other| meet(one, other)))
}

/// Whether two LSPs compete at an egress that has two PCEs, or one that is not told of every ingress.
fn shares_a_pool(layout: &Layout) -> bool {
    layout.ids().any(|egress| {
        let paths = || layout.paths.iter().filter(|it| it.egress == egress);
        let knows_all = |pce| match &layout.site(pce).config {
            Config::Pce(config) => paths().all(|it| config.pccs.contains(&layout.peer(it.ingress))),
            Config::Pcc(_) => false,
        };
        let is_limited = layout.site(egress).spec.settings.max_initiated.is_some();
        let own = (layout.paths.iter()).filter(|it| is_limited && it.ingress == egress);
        (paths().count() > 1 || (paths().count() == 1 && own.count() > 0))
            && (layout.peers(egress).count() > 1 || !layout.peers(egress).all(knows_all))
    })
}

/// Whether some ingress has two PCEs, and some operator may end a delegation.
fn may_hand_over(layout: &Layout) -> bool {
    let mut operations = layout.sites.iter().flat_map(|site| &site.spec.operations);
    (layout.paths.iter()).any(|path| layout.peers(path.ingress).count() > 1)
        && operations.any(|it| matches!(it, Operation::Return | Operation::Revoke))
}

/// A search has no clock, so either one's wait may end at any time.
fn has_two_controllers(layout: &Layout) -> bool {
    layout.paths.iter().any(|path| {
        let is_central = |&pce: &_| layout.common(path.egress, pce).contains(Features::PCECC);
        layout.peers(path.egress).filter(is_central).count() > 1
    })
}

/// Whether some router may come to have more LSPs and entries than the `max-lsps` of one of its PCEs.
pub fn lacks_room(layout: &Layout) -> bool {
    let most_at = |pcc| {
        let own = layout.paths.iter().filter(|it| it.ingress == pcc).count();
        // Each PCE may hold an old entry and a new one while it changes a value.
        let entries = 2 * layout.peers(pcc).count();
        own + entries * layout.paths.iter().filter(|it| it.egress == pcc).count()
    };
    layout.ids().any(|pce| {
        let room = layout.site(pce).spec.settings.max_lsps;
        room.is_some_and(|room| layout.peers(pce).any(|pcc| most_at(pcc) > room as usize))
    })
}

/// Whether there are Path Segments, and a session whose loss could take them from an egress.
fn egress_may_forget(layout: &Layout) -> bool {
    use Operation::{Close, CreateWithSegment, Segment, SegmentValue};
    let specs = || layout.sites.iter().map(|site| &site.spec);
    let may = |wanted: &[Operation]| {
        specs().any(|spec| {
            spec.operations
                .iter()
                .any(|operation| wanted.contains(operation))
        })
    };
    let fails = specs()
        .flat_map(|spec| &spec.faults)
        .any(|fault| matches!(fault, Fault::Session | Fault::Restart | Fault::Timeout));
    (fails || may(&[Close]))
        && (may(&[CreateWithSegment, Segment, SegmentValue])
            || layout.paths.iter().any(|path| path.segment))
}
