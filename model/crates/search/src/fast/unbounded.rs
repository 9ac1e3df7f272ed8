//! A search with no budget, in which the environment only waits for messages.
//!
//! That wait makes each node depend on every other, so the *exact* pass can leave out no order of steps.
//! Most of its states differ only in what waits in the queues. An *impatient* environment, which never
//! waits, can do all that the real one can, and its nodes are independent again. Partial order then has
//! each queue read before it grows, so that the impatient pass often ends far sooner.
//!
//! What that pass does not find, the exact one would not find either. So once it has ended, the exact
//! pass need only go on until it has found as much. All results and traces are those of the exact pass.
//!
//! Two more things keep the impatient pass small. Neither loses a run of the real system.
//!
//! - **An operator does wait for its own replies.** Each operation sets off one chain of messages, in which
//!   each is sent on reading the one before. While the last of a chain lies unread at that operator's node,
//!   one message of the chain is on its way in *every* order of the same steps. So with `in-flight` such
//!   replies unread, the real environment waits too.
//! - **A restart is foreseen.** A peer that restarts gives a node a new action, to notice that, and so
//!   would have to join its group. If the link may break, the node can break it itself. If not, it may notice
//!   at once, and its side of the link then stands still until the restart. With no ring in the network,
//!   neither side can tell that from the real order.

use super::Engine;
use super::bfs::Bfs;
use super::catalog::Catalog;
use super::expand::Mode;
use super::order::Order;
use crate::lasso::Cycles;
use crate::limits::Limits;
use crate::network::{Actors, Marks, System};
use crate::options::Options;
use crate::raw_outcome::RawOutcome;

/// How far the exact pass comes while the impatient one visits so many states. That one is seldom the
/// larger, but it may have no end, and the longer it lasts the likelier that is.
fn share_of_exact(impatient: u64) -> u64 {
    impatient / 8 + impatient.saturating_sub(8_000_000) / 2
}

pub fn run<A: Actors>(system: &System<A>, options: &Options, limits: &Limits) -> RawOutcome {
    let engine = Engine {
        catalog: &Catalog::new(system, true),
        limits,
        threads: options.threads.get(),
    };
    let mut exact = engine.bfs(Mode::default());
    let order = Order::new(system).filter(|_| options.reduce);
    if let Some(outer) = order.and_then(|order| impatient(&engine, order, &mut exact)) {
        loop {
            if engine.marks(&exact) == marks(&outer) {
                return RawOutcome {
                    states: outer.states,
                    transitions: outer.transitions,
                    depth: outer.depth,
                    ..engine.finish(exact)
                };
            }
            if exact.advance().is_none() {
                break;
            }
        }
    }
    while exact.advance().is_some() {}
    engine.conclude(exact)
}

/// The outcome of the impatient pass, if that visits all its states and they have no cycle of due steps.
fn impatient<A: Actors>(
    engine: &Engine<A>,
    order: Order,
    exact: &mut Bfs<A>,
) -> Option<RawOutcome> {
    let catalog = &Catalog::new(engine.catalog.system, true);
    let outer = Engine { catalog, ..*engine };
    let mode = Mode {
        order: Some(&order),
        impatient: true,
        ..Mode::default()
    };
    let (mut bfs, mut effects_seen) = (outer.bfs(mode), 0);
    while bfs.advance().is_some() {
        let effects = catalog.effects.since(effects_seen);
        effects_seen += effects.len();
        if let Some(wiser) = effects.iter().find_map(|it| order.surprised_by(it)) {
            return impatient(engine, wiser, exact);
        }
        if bfs.raw.stopped.is_some() {
            return None;
        }
        while exact.raw.states < share_of_exact(bfs.raw.states) {
            exact.advance()?;
        }
    }
    let mut raw = outer.finish(bfs);
    let cycles = outer.find_cycles(mode, &mut raw);
    (matches!(cycles, Cycles::None) && raw.stopped.is_none()).then_some(raw)
}

fn marks(raw: &RawOutcome) -> Marks {
    Marks {
        violated: raw.violated(),
        witnessed: raw.witnessed,
        exercised: raw.exercised,
    }
}

impl<A: Actors> Engine<'_, A> {
    /// What a pass has shown so far.
    fn marks(&self, bfs: &Bfs<A>) -> Marks {
        let mut marks = marks(&bfs.raw);
        marks |= self.shown_by_steps();
        marks
    }
}
