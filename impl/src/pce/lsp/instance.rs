//! The paths of one LSP, of which make-before-break has two for a while (RFC 8231 §6.2, §7.3).

use crate::pce::Lsp;
use crate::speaker::Route;
use crate::wire::{self, LspIdentifiers, Operational, PathSegment, Tlv, TlvValue};

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::pce) struct Instances {
    /// The LSP ID of the path in the record. It is 0 if that path is not signalled.
    current: u16,
    /// The instance reported before it, until that is reported as removed.
    earlier: Option<Box<Earlier>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Earlier {
    id: u16,
    route: Route,
    status: Operational,
    segment: Option<PathSegment>,
}

impl Instances {
    /// What one report shows.
    pub fn reported(identifiers: Option<LspIdentifiers>) -> Self {
        let current = match identifiers {
            Some(LspIdentifiers::V4(ids)) => ids.lsp_id,
            Some(LspIdentifiers::V6(ids)) => ids.lsp_id,
            None => 0,
        };
        Self {
            current,
            earlier: None,
        }
    }

    /// Whether a report with R says which path it removes. LSP-IDENTIFIERS that cannot be read
    /// must not pass for none, which removes them all.
    pub fn can_tell_removed(&self, lsp: &wire::Lsp) -> bool {
        let is_unreadable = |tlv: &Tlv| matches!(tlv.value, TlvValue::Raw { code: 18 | 19, .. });
        self.current == 0 || lsp.identifiers.is_some() || !lsp.other_tlvs.iter().any(is_unreadable)
    }

    /// Whether the instance that the last report did not mention is going up along this path.
    pub fn is_signalling(&self, route: &Route) -> bool {
        (self.earlier.as_ref())
            .is_some_and(|it| it.status == Operational::GOING_UP && it.route.ero() == route.ero())
    }

    /// Whether a removal that leaves these has taken the path that was last to come, or was still going up.
    pub fn is_aborted(&self, left: &Self) -> bool {
        let was_going_up =
            (self.earlier.as_ref()).is_some_and(|it| it.status == Operational::GOING_UP);
        self.current != left.current || (was_going_up && left.earlier.is_none())
    }
}

/// Keeps in mind the instance that a report without R does not mention.
pub(super) fn carry_over(old: &Lsp, new: &mut Lsp) {
    new.instances.earlier = match (old.instances.current, new.instances.current) {
        (0, _) | (_, 0) => None,
        (before, now) if before == now => old.instances.earlier.clone(),
        (id, _) => Some(Box::new(Earlier {
            id,
            route: old.route.clone(),
            status: old.status,
            segment: old.segment,
        })),
    };
}

/// What is left of an LSP after a report with R, if that names only one of its paths.
pub(super) fn survivor(old: &Lsp, removal: &Lsp) -> Option<Lsp> {
    let (held, removed) = (old.instances.current, removal.instances.current);
    if removed == 0 || (held == 0 && old.route.setup() == removal.route.setup()) {
        return None;
    }
    let mut left = old.clone();
    if removed == held {
        let Earlier {
            id,
            route,
            status,
            segment,
        } = *left.instances.earlier.take()?;
        (left.instances.current, left.route) = (id, route);
        (left.status, left.segment) = (status, segment);
    } else {
        (left.instances.earlier).take_if(|earlier| earlier.id == removed);
    }
    Some(left)
}
