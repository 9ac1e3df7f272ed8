//! Listing every distinct step of every node, with a shortest way to it.

use rustc_hash::FxHashSet;

use super::bfs::Bfs;
use super::catalog::{Catalog, EventOf};
use super::expand::Mode;
use super::input::Input;
use super::tables::pair;
use crate::lasso::Tree;
use crate::limits::Limits;
use crate::network::{ActionOf, Actors, NodeId, Step, System};
use crate::options::Options;
use crate::outcome::OutcomeOf;
use crate::raw_outcome::{Choice, follow};

/// One event in one state of one node, where a search first meets it.
pub struct FirstStep<'a, A: Actors> {
    pub id: NodeId,
    pub node: &'a A::Node,
    pub event: &'a EventOf<A>,
    pub step: &'a Step<A::Node>,
    /// The length of [`FirstStep::path`].
    pub depth: u32,
    system: &'a System<A>,
    tree: &'a Tree,
    number: u32,
    choice: Choice,
}

impl<A: Actors> FirstStep<'_, A> {
    /// A shortest list of actions from the start that ends with this step. It runs every one of them.
    pub fn path(&self) -> Vec<ActionOf<A>> {
        let mut choices = self.tree.path(self.number);
        choices.push(self.choice);
        follow(self.system, &mut self.system.start().clone(), &choices)
    }
}

/// Searches as [`run`](crate::run) does, and shows `each` every distinct step after the prelude,
/// nearest first, in an order that is the same on every run.
///
/// It always uses the fast engine, and only those reductions that keep paths shortest.
pub fn survey<A: Actors>(
    system: &System<A>,
    options: &Options,
    mut each: impl FnMut(FirstStep<'_, A>),
) -> OutcomeOf<A> {
    let (catalog, limits) = (Catalog::new(system, false), Limits::new(options));
    let mode = Mode {
        subsume: options.reduce,
        watch: Some(&|_| true),
        ..Mode::default()
    };
    let mut bfs = Bfs::new(&catalog, &limits, options.threads.get(), mode);
    let mut seen = FxHashSet::default();
    while let Some(transitions) = bfs.advance() {
        for watched in transitions {
            let (from, input) = (
                (watched.step >> 32) as u32,
                Input::from_word(watched.step as u32),
            );
            if !seen.insert(pair(from, input.as_event().word())) {
                continue;
            }
            let id = watched.node;
            let (node, event) = (catalog.node(id, from), catalog.spell(id, input).1);
            let step = system.actors().step(id, &node, &event);
            each(FirstStep {
                id,
                node: &node,
                event: &event,
                step: &step.expect("a step is repeatable"),
                depth: bfs.raw.depth + 1,
                system,
                tree: &bfs.tree,
                number: watched.number,
                choice: watched.choice,
            });
        }
    }
    let engine = super::Engine {
        catalog: &catalog,
        limits: &limits,
        threads: options.threads.get(),
    };
    engine.conclude(bfs).into_outcome(system)
}
