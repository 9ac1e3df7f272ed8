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
        let in_use = lsp.segment.map(|segment| segment.value);
        match (self.pce).fits_ingress(self.key.ingress, &route, in_use, self.out) {
            Err(reason) => self.reroute_answered(&route, None, Err(reason)),
            Ok(()) if route == lsp.route => self.reroute_answered(&route, None, Ok(())),
            Ok(()) => {
                self.send_update(LspPhase::Rerouting(route.clone()), lsp, &route, lsp.segment);
                return true;
            }
        }
        false
    }

    pub(super) fn reroute_answered(
        &mut self,
        route: &Route,
        offered: Option<PathSegment>,
        answer: Answer,
    ) {
        let orders = &mut self.intent.orders;
        let still_ordered = orders.route.take_if(|order| order == route).is_some();
        match (answer, orders.creation_mut()) {
            (Ok(()), Some(creation)) => creation.route = route.clone(),
            (Err(reason), _) if still_ordered => {
                self.any_error_deletes(offered);
                self.fail(Task::Update, reason);
            }
            _ => {}
        }
    }
}
