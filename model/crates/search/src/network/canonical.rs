//! Putting a whole state's IDs into canonical form.

use std::cell::Cell;
use std::sync::Arc;

use bytes::Bytes;

use super::{Actors, Gaps, StateOf, System};

impl<A: Actors> System<A> {
    /// The state with its IDs in canonical form. It behaves as the real one does.
    pub fn canonical(&self, state: &StateOf<A>) -> StateOf<A> {
        let (mut state, actors) = (state.clone(), self.actors());
        for id in self.wiring.nodes() {
            for (peer, ids) in actors.renumber(Arc::make_mut(&mut state.nodes[id.index()])) {
                let port = self.wiring.port(id, peer).expect("a session has a port");
                for end in [port.near, port.far()] {
                    state.ends[end] = state.ends[end].map(|it| actors.renumber_message(it, &ids));
                }
            }
        }
        while let Some(gaps) = Some(self.gaps(&state)).filter(|gaps| !gaps.is_empty()) {
            for (id, node) in self.wiring.nodes().zip(&mut state.nodes) {
                actors.close_gaps(id, Arc::make_mut(node), gaps);
            }
            for (place, end) in state.ends.iter_mut().enumerate() {
                *end = end.map(|message| self.close_gaps_in(place, message, gaps));
            }
        }
        state
    }

    fn gaps(&self, state: &StateOf<A>) -> Gaps {
        let nodes = (self.nodes(state)).map(|(id, node)| self.actors.gaps(id, node));
        let in_nodes = nodes.fold(Gaps::ALL, |all, gaps| all & gaps);
        if in_nodes.is_empty() {
            return in_nodes;
        }
        let ends = state.ends.iter().enumerate();
        ends.flat_map(|(place, end)| end.inbox().iter().map(move |it| self.gaps_in(place, it)))
            .fold(in_nodes, |all, gaps| all & gaps)
    }

    /// The IDs that a message on its way to this end does not hold.
    pub(crate) fn gaps_in(&self, end: usize, message: &Bytes) -> Gaps {
        let gaps = Cell::new(Gaps::ALL);
        let note = |series, id| {
            let mut fewer = gaps.get();
            fewer.hold(series, id);
            gaps.set(fewer);
            id
        };
        (self.actors).with_ids(self.wiring.client(end), message, &note);
        gaps.get()
    }

    pub(crate) fn close_gaps_in(&self, end: usize, message: &Bytes, gaps: Gaps) -> Bytes {
        let new = |series, id| gaps.close(series, id);
        self.actors.with_ids(self.wiring.client(end), message, &new)
    }

    /// The same for all messages that differ only in their IDs.
    pub(crate) fn shape(&self, end: usize, message: &Bytes) -> Bytes {
        let message = self.actors.renumber_message(message, &[]);
        (self.actors).with_ids(self.wiring.client(end), &message, &|_, id| id.min(1))
    }
}
