//! The LSPs that wait for their turn at one PCC.

use std::collections::VecDeque;

use super::intent::LspKey;
use crate::speaker::Index;

/// First come, first served, so that a stream of commands for some LSPs cannot starve the others.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Queue {
    order: VecDeque<LspKey>,
    members: Index<LspKey, ()>,
}

impl Queue {
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// An LSP that is waiting already keeps its place.
    pub fn join(&mut self, key: &LspKey) {
        if self.members.insert(key.clone(), ()).is_none() {
            self.order.push_back(key.clone());
        }
    }

    pub fn pop(&mut self) -> Option<LspKey> {
        let key = self.order.pop_front()?;
        self.members.remove(&key);
        Some(key)
    }
}
