//! The IDs that a PCC counts out, which a model checker renumbers so that it can treat like states as one.

use crate::wire::PlspId;

/// One of a PCC's counters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counter {
    /// PLSP-IDs.
    Lsp,
    /// Request-IDs.
    Request,
}

/// Gives the new number of each ID. It keeps their order, and leaves 0 alone.
pub type NewIds<'a> = &'a dyn Fn(Counter, u32) -> u32;

impl PlspId {
    #[doc(hidden)]
    #[must_use]
    pub fn renumbered(self, new: NewIds) -> Self {
        Self::new(new(Counter::Lsp, self.get())).unwrap_or(self)
    }
}
