//! Ruling out an endless exchange from the nodes' steps alone, without the graph of states.
//!
//! On a cycle of the system every action is due, every node comes back to its state, and whatever a
//! step uses up (a message, a new connection, a broken one) is put back by a step of the same cycle.
//! Steps that cannot meet these conditions are struck out until none is left to strike. Usually none
//! remains, which proves that there is no cycle.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};

use super::catalog::{Catalog, Stepped};
use super::ends::Edit;
use super::input::Input;
use super::nodes::NodeRef;
use super::tables::pair;
use crate::network::link::Change;
use crate::network::{Actors, Cost};

#[derive(Clone, Copy)]
struct NodeStep {
    from: NodeRef,
    input: Input,
    to: Stepped,
}

/// The steps met so far that may lie on a cycle, each as the [`pair`] of node state and input.
pub fn cycle_edges<A: Actors>(catalog: &Catalog<A>) -> FxHashSet<u64> {
    let mut steps = Vec::new();
    catalog.steps.for_each(|key, to| {
        let (from, input) = ((key >> 32) as u32, Input::from_word(key as u32));
        if input.cost() == Cost::Due && to != Stepped::NONE {
            steps.push(NodeStep { from, input, to });
        }
    });
    loop {
        keep_supplied(catalog, &mut steps);
        let before = steps.len();
        keep_returning(&mut steps);
        if steps.len() == before {
            // Closing gaps can bring a node back to its state, but it is no step of the system.
            steps.retain(|step| step.input.closed_gaps().is_none());
            return steps.iter().map(|a| pair(a.from, a.input.word())).collect();
        }
    }
}

/// Keeps the steps whose inputs the others supply.
fn keep_supplied<A: Actors>(catalog: &Catalog<A>, steps: &mut Vec<NodeStep>) {
    let (ends, effects) = (&catalog.ends, catalog.effects.since(0));
    // A message may be renumbered on its way, so messages that differ only in IDs count as one.
    let known = 0..ends.edits.len() as u32;
    let shapes: Vec<_> = known.map(|edit| ends.shape(edit)).collect();
    let mut kinds: FxHashSet<_> = steps.iter().map(|a| (a.input, a.to.effect)).collect();
    loop {
        let edits = kinds
            .iter()
            .flat_map(|&(_, effect)| &effects[effect as usize].edits);
        let made: FxHashSet<_> = edits.map(|&(_, edit)| shapes[edit as usize]).collect();
        let is_made = |end, change| {
            let edit = ends.edits.find(&(end, Edit::Link(change)));
            edit.is_some_and(|edit| made.contains(&edit))
        };
        let before = kinds.len();
        kinds.retain(|&(input, effect)| match input.message() {
            Some(message) => made.contains(&shapes[message as usize]),
            None if input.is_local() => true,
            // What an action does to its own end is the first of its edits.
            None => match *ends.edits.get(effects[effect as usize].edits[0].1) {
                (end, Edit::Link(Change::Connect)) => {
                    is_made(end, Change::Close) && is_made(end ^ 1, Change::Close)
                }
                (end, Edit::Link(Change::Accept)) => is_made(end, Change::Incoming),
                (end, _) => is_made(end, Change::FarLeft) || is_made(end, Change::FarLost),
            },
        });
        if kinds.len() == before {
            return steps.retain(|a| kinds.contains(&(a.input, a.to.effect)));
        }
    }
}

/// Keeps the steps after which the node can come back to where it was.
fn keep_returning(steps: &mut Vec<NodeStep>) {
    let mut graph = DiGraph::<(), ()>::new();
    let mut vertices = FxHashMap::<NodeRef, NodeIndex>::default();
    for step in steps.iter() {
        let [from, to] = [step.from, step.to.node]
            .map(|node| *vertices.entry(node).or_insert_with(|| graph.add_node(())));
        graph.add_edge(from, to, ());
    }
    let mut component = vec![0; graph.node_count()];
    for (number, members) in (0u32..).zip(kosaraju_scc(&graph)) {
        for member in members {
            component[member.index()] = number;
        }
    }
    let mut edges = graph.raw_edges().iter();
    steps.retain(|_| {
        (edges.next())
            .is_some_and(|e| component[e.source().index()] == component[e.target().index()])
    });
}
