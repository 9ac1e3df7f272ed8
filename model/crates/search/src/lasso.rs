//! Finding an endless exchange: a cycle among the states.
//!
//! Budgets only fall, so a cycle consists of due actions alone. It counts if it is a storm or is fair
//! (`System::put_off`). A strongly connected part has a fair cycle exactly if no action is put off by
//! all the transitions within it.

use std::collections::VecDeque;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::outcome::Counterexample;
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

/// What a transition means for fairness.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Delay {
    pub is_timer: bool,
    /// The fingerprints of the actions that it puts off.
    pub put_off: Vec<u64>,
}

/// The transitions that may lie on a cycle, between states known by their fingerprints.
#[derive(Default)]
pub struct CycleEdges {
    /// A vertex holds its state's number, once a transition leaves it. An edge holds its choice, and
    /// its place in `delays`.
    graph: DiGraph<u32, (Choice, u32)>,
    vertices: FxHashMap<u64, NodeIndex>,
    delays: Vec<Delay>,
    places: FxHashMap<Delay, u32>,
}

pub enum Cycles {
    None,
    OnlyUnfair,
    /// The way to the first state that lies on a storm, or else on a fair cycle, and the shortest one.
    Endless(Counterexample<Choice>),
}

/// A choice, the actions that it starves, and where it leads.
type Edge<'a> = (Choice, &'a [u64], NodeIndex);

/// One strongly connected part: the edges from each vertex that stay within it.
struct Part<'a>(FxHashMap<NodeIndex, Vec<Edge<'a>>>);

impl CycleEdges {
    pub fn add(&mut self, number: u32, from: u64, choice: Choice, delay: Delay, to: u64) {
        let [from, to] = [from, to].map(|state| {
            *(self.vertices.entry(state)).or_insert_with(|| self.graph.add_node(u32::MAX))
        });
        let place = *self.places.entry(delay).or_insert_with_key(|delay| {
            self.delays.push(delay.clone());
            self.delays.len() as u32 - 1
        });
        self.graph[from] = number;
        self.graph.add_edge(from, to, (choice, place));
    }

    pub fn cycles(&self, tree: &Tree) -> Cycles {
        let mut found = Cycles::None;
        for with_timers in [false, true] {
            for (entry, part) in self.parts(with_timers) {
                found = Cycles::OnlyUnfair;
                if let Some(cycle) = part.fair_cycle(entry) {
                    let actions = tree.path(self.graph[entry]);
                    return Cycles::Endless(Counterexample { actions, cycle });
                }
            }
        }
        found
    }

    /// The parts that hold a cycle, each with its first state, in that order.
    fn parts(&self, with_timers: bool) -> impl Iterator<Item = (NodeIndex, Part<'_>)> {
        let graph = &self.graph;
        // Without timers no time passes, so nothing is starved.
        let starved = move |place: u32| match &self.delays[place as usize] {
            delay if with_timers => Some(delay.put_off.as_slice()),
            delay => (!delay.is_timer).then_some(&[][..]),
        };
        let mut parts = kosaraju_scc(&EdgeFiltered::from_fn(graph, |edge| {
            starved(edge.weight().1).is_some()
        }));
        parts.retain(|part| part.len() > 1 || graph.contains_edge(part[0], part[0]));
        (parts.iter_mut()).for_each(|part| part.sort_unstable_by_key(|&vertex| graph[vertex]));
        parts.sort_unstable_by_key(|part| graph[part[0]]);
        parts.into_iter().map(move |part| {
            let members = FxHashSet::from_iter(&part);
            let edges = |&from: &NodeIndex| {
                let inner = graph
                    .edges(from)
                    .filter(|it| members.contains(&it.target()));
                let mut edges =
                    Vec::from_iter(inner.filter_map(|it| {
                        Some((it.weight().0, starved(it.weight().1)?, it.target()))
                    }));
                edges.sort_unstable();
                (from, edges)
            };
            (part[0], Part(part.iter().map(edges).collect()))
        })
    }
}

impl Part<'_> {
    /// A shortest way from `entry` back to it that starves nothing.
    fn fair_cycle(&self, entry: NodeIndex) -> Option<Vec<Choice>> {
        // What every edge so far has starved. `None` is before the first.
        let still = |before: &Option<Vec<u64>>, now: &[u64]| {
            let before = before.as_deref().unwrap_or(now).iter().copied();
            Vec::from_iter(before.filter(|action| now.contains(action)))
        };
        let edges = self.0.values().flatten();
        edges
            .fold(None, |before, edge| Some(still(&before, edge.1)))
            .filter(Vec::is_empty)?;
        let (mut tree, mut seen) = (Tree::default(), FxHashSet::default());
        let mut queue = VecDeque::from([(entry, None, 0)]);
        while let Some((vertex, before, number)) = queue.pop_front() {
            for &(choice, now, target) in &self.0[&vertex] {
                let starved = still(&before, now);
                if !seen.insert((target, starved.clone())) {
                    continue;
                }
                let reached = tree.states();
                tree.push(number, choice);
                if target == entry && starved.is_empty() {
                    return Some(tree.path(reached));
                }
                queue.push_back((target, Some(starved), reached));
            }
        }
        None
    }
}
