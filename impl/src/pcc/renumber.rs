//! Giving LSPs and path requests other IDs, so that a model checker can treat like states as one.

use super::Pcc;
use crate::speaker::{Counter, NewIds};

#[doc(hidden)]
impl Pcc {
    /// Every PLSP-ID and Request-ID that it stores.
    pub fn ids(&self) -> impl Iterator<Item = (Counter, u32)> {
        let lsps = self.lsps().map(|(id, _)| (Counter::Lsp, id.get()));
        lsps.chain(self.computations.ids())
    }

    /// The last ID that this counter gave out, or 0.
    pub fn last_id(&self, counter: Counter) -> u32 {
        match counter {
            Counter::Lsp => self.lsps.last_id().get(),
            Counter::Request => self.computations.last_id(),
        }
    }

    /// Replaces all of those.
    pub fn renumber(&mut self, new: NewIds) {
        self.lsps.renumber(new);
        self.computations.renumber(new);
    }
}
