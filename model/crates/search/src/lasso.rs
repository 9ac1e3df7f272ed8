//! Finding an endless exchange: a cycle among the states.
//!
//! Budgets only fall, so a cycle consists of due actions alone. No fairness is assumed: an exchange
//! that goes on for as long as some other step is put off counts as endless.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use crate::raw_outcome::Choice;

/// How each state was first reached. States are numbered in breadth-first order, from 0.
#[derive(Default)]
pub struct Tree {
    parents: Vec<u32>,
    choices: Vec<Choice>,
}

impl Tree {
    /// The number of states, the start among them.
    pub fn states(&self) -> u32 {
        self.parents.len() as u32 + 1
    }

    pub fn push(&mut self, parent: u32, choice: Choice) {
        self.parents.push(parent);
        self.choices.push(choice);
    }

    pub fn path(&self, mut state: u32) -> Vec<Choice> {
        let mut path = Vec::new();
        while let Some(place) = (state as usize).checked_sub(1) {
            path.push(self.choices[place]);
            state = self.parents[place];
        }
        path.reverse();
        path
    }
}

/// The transitions that may lie on a cycle, between states known by their fingerprints.
#[derive(Default)]
pub struct CycleEdges {
    /// A vertex holds its state's number, once a transition leaves it.
    graph: DiGraph<u32, Choice>,
    vertices: FxHashMap<u64, NodeIndex>,
}

impl CycleEdges {
    pub fn add(&mut self, number: u32, from: u64, choice: Choice, to: u64) {
        let [from, to] = [from, to].map(|state| {
            *(self.vertices.entry(state)).or_insert_with(|| self.graph.add_node(u32::MAX))
        });
        self.graph[from] = number;
        self.graph.add_edge(from, to, choice);
    }

    /// The first state that lies on a cycle, and the shortest way from it back to itself.
    pub fn first_cycle(&self) -> Option<(u32, Vec<Choice>)> {
        let graph = &self.graph;
        let entry = (kosaraju_scc(graph).into_iter())
            .filter(|part| part.len() > 1 || graph.contains_edge(part[0], part[0]))
            .flatten()
            .min_by_key(|&vertex| graph[vertex])?;
        let mut tree = Tree::default();
        let mut seen = vec![false; graph.node_count()];
        let mut queue = VecDeque::from([(entry, 0)]);
        while let Some((vertex, number)) = queue.pop_front() {
            let mut edges: Vec<_> = (graph.edges(vertex))
                .map(|edge| (*edge.weight(), edge.target()))
                .collect();
            edges.sort_unstable();
            for (choice, target) in edges {
                if !std::mem::replace(&mut seen[target.index()], true) {
                    queue.push_back((target, tree.states()));
                    tree.push(number, choice);
                }
                if target == entry {
                    return Some((graph[entry], tree.path(tree.states() - 1)));
                }
            }
        }
        None
    }
}
