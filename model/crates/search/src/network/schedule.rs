//! Letting the nodes go on by themselves, so that no loop waits on a timer while other steps starve.

use super::{ActionOf, Actors, StateOf, System};

/// Picks one due action after another.
pub struct Schedule<A: Actors> {
    /// The timers that have run out. `None` if the actions always take turns.
    expired: Option<Vec<ActionOf<A>>>,
    /// The longest wait first.
    waiting: Vec<ActionOf<A>>,
}

impl<A: Actors> Schedule<A> {
    /// The first in the fixed order. A timer that has run out before must wait its turn.
    pub fn in_order() -> Self {
        Self {
            expired: Some(Vec::new()),
            ..Self::in_turn()
        }
    }

    /// Whichever has waited longest.
    pub fn in_turn() -> Self {
        Self {
            expired: None,
            waiting: Vec::new(),
        }
    }

    /// `None` if nothing is due.
    pub fn next(&mut self, system: &System<A>, state: &StateOf<A>) -> Option<ActionOf<A>> {
        let mut due = system.due(state);
        let first = due.first()?.clone();
        self.waiting.retain(|action| due.contains(action));
        due.retain(|action| !self.waiting.contains(action));
        self.waiting.append(&mut due);
        let Some(expired) = self.expired.as_mut().filter(|it| !it.contains(&first)) else {
            return Some(self.waiting.remove(0));
        };
        expired.extend(system.is_timer(&first).then(|| first.clone()));
        self.waiting.retain(|action| *action != first);
        Some(first)
    }
}
