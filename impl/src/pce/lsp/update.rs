//! Moving a delegated LSP to another path (RFC 8231 §5.8.3).

use crate::pce::Lsp;
use crate::pce::intent::{LspContext, LspPhase};
use crate::pce::request::Answer;
use crate::speaker::{Route, Task};
use crate::wire::PathSegment;

impl LspContext<'_> {
    /// Sends the path that the operator has ordered. Says whether the LSP is still to move.
    pub(super) fn reroute(&mut self, lsp: &Lsp) -> bool {
        let Some(route) = self.intent.orders.route.clone() else {
            return false;
        };
        let whole = route.inheriting(&lsp.route);
        let in_use = lsp.segment.map(|segment| segment.value);
        match (self.pce).fits_ingress(self.key.ingress, &whole, in_use, self.out) {
            Err(reason) => self.reroute_answered(&route, None, Err(reason)),
            // An LSP that is going up may be about to leave the path that it shows.
            Ok(()) if whole == lsp.route && !lsp.is_going_up() => {
                self.reroute_answered(&route, None, Ok(()))
            }
            Ok(()) => {
                self.send_update(LspPhase::Rerouting(route), lsp, &whole, lsp.segment);
                return true;
            }
        }
        false
    }

    /// State Timeout or another PCE may have moved an LSP that this PCE wants, while it did not hold it.
    pub(super) fn restore_route(&mut self, lsp: &Lsp) {
        let orders = &mut self.intent.orders;
        if orders.route.is_none()
            && !matches!(
                self.intent.phase,
                LspPhase::Creating(_) | LspPhase::AwaitingOutcome(_)
            )
        {
            let wanted = orders.creation().map(|it| &it.route);
            orders.route = wanted.filter(|it| it.ero() != lsp.route.ero()).cloned();
        }
    }

    pub(super) fn reroute_answered(
        &mut self,
        route: &Route,
        offered: Option<PathSegment>,
        answer: Answer,
    ) {
        let in_force = self.reported().map(|lsp| lsp.route.clone());
        let orders = &mut self.intent.orders;
        let still_ordered = orders.route.take_if(|order| order == route).is_some();
        let kept = answer.map_or(in_force, |()| Some(route.clone()));
        if let Some((creation, kept)) = orders.creation_mut().zip(kept) {
            creation.route = kept.inheriting(&creation.route);
        }
        if let (Err(reason), true) = (answer, still_ordered) {
            self.any_error_deletes(offered, reason);
            self.fail(Task::Update, reason);
        }
    }
}
