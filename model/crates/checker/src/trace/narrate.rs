//! From the system's transitions to a trace in words.

use std::collections::VecDeque;
use std::sync::Arc;

use pcep_search::Counterexample;
use pcep_search::network::{ActionOf, Actors, Kind, NodeId, SETTLES, System, Transition};
use rustc_hash::FxHashMap;

use super::{FORMAT, Sent, Step, Trace};
use crate::scenario::{LspStart, Scenario};
use crate::system::World;

impl Trace {
    /// Tells a counterexample that a search of `system` found.
    pub fn new(
        scenario: &Scenario,
        system: &System<World>,
        property: &str,
        found: &Counterexample<ActionOf<World>>,
    ) -> Self {
        let system = system.with_numbered_sessions();
        let transitions = walk(&system, found.actions.iter().chain(&found.cycle));
        let end = transitions.last().map_or(system.start(), |it| &it.after);
        let loop_start = (!found.cycle.is_empty()).then_some(found.actions.len() + 1);
        let conclusion = match loop_start {
            Some(first) => format!("It goes on from step {first} again, and never becomes quiet."),
            None if property == SETTLES => {
                "Nothing more will happen, and yet not all is quiet: this is a deadlock.".to_owned()
            }
            None => {
                let nodes: Vec<_> = end.nodes.iter().map(Arc::as_ref).collect();
                system.actors().accuse(property, &nodes)
            }
        };
        Self {
            loop_start,
            violates: true,
            ..Self::tell(scenario, &system, property, &transitions, conclusion)
        }
    }

    /// Tells any steps, as a trace that violates nothing.
    pub(super) fn tell(
        scenario: &Scenario,
        system: &System<World>,
        property: &str,
        transitions: &[Transition<World>],
        conclusion: String,
    ) -> Self {
        let mut steps: Vec<Step> = transitions.iter().map(|it| step(system, it)).collect();
        match_arrivals(transitions, &mut steps);
        Self {
            format: FORMAT,
            property: property.to_owned(),
            scenario: scenario.clone(),
            start: start(scenario, system),
            steps,
            loop_start: None,
            conclusion,
            violates: false,
        }
    }
}

/// Takes actions that are known to be possible, from the system's start.
pub(super) fn walk<'a>(
    system: &System<World>,
    actions: impl IntoIterator<Item = &'a ActionOf<World>>,
) -> Vec<Transition<World>> {
    let mut transitions: Vec<Transition<World>> = Vec::new();
    for action in actions {
        let state = transitions.last().map_or(system.start(), |it| &it.after);
        let next = system.execute(state, action);
        transitions.push(next.expect("a session's number does not change what may happen"));
    }
    transitions
}

fn step(system: &System<World>, transition: &Transition<World>) -> Step {
    let (world, action) = (system.actors(), &transition.action);
    let before = &transition.before.nodes[action.node.index()];
    let story = world.narrate(action.node, before, &transition.event);
    let sent = story.sent.into_iter().map(|(to, bytes, text)| Sent {
        to: world.name(to).to_owned(),
        hex: hex::encode(bytes),
        text,
        arrives: None,
    });
    Step {
        node: world.name(action.node).to_owned(),
        action: system.words(action).to_string(),
        event: story.event,
        rules: story.rules.iter().map(ToString::to_string).collect(),
        changes: story.changes,
        sent: sent.collect(),
        setup: story.setup,
    }
}

fn match_arrivals(transitions: &[Transition<World>], steps: &mut [Step]) {
    // For each sender and receiver, the step and the place in it of each message on its way.
    let mut queues: FxHashMap<(NodeId, NodeId), VecDeque<(usize, usize)>> = FxHashMap::default();
    for (index, transition) in transitions.iter().enumerate() {
        let node = transition.action.node;
        match transition.action.kind {
            Kind::Connect(peer) => {
                queues.remove(&(node, peer));
                queues.remove(&(peer, node));
            }
            Kind::Deliver(peer, _) => {
                if let Some((step, place)) = queues.entry((peer, node)).or_default().pop_front() {
                    steps[step].sent[place].arrives = Some(index + 1);
                }
            }
            _ => {}
        }
        for (place, (to, _)) in transition.step.sent.iter().enumerate() {
            let queue = queues.entry((node, *to)).or_default();
            queue.push_back((index, place));
        }
    }
}

fn start(scenario: &Scenario, system: &System<World>) -> String {
    let connected = !system.prelude().is_empty();
    let mut parts = vec![if connected {
        "Sessions are up and synchronised".to_owned()
    } else {
        "No session is up yet".to_owned()
    }];
    for lsp in scenario.lsps.iter().take(scenario.bounds.lsps.into()) {
        let state = match lsp.start {
            LspStart::Absent => continue,
            LspStart::Local => "configured",
            LspStart::Delegated if connected => "delegated",
            LspStart::Delegated => "to be delegated",
            LspStart::Initiated if connected => "PCE-initiated",
            LspStart::Initiated => "to be initiated",
        };
        let segment = if lsp.segment { ", with a segment" } else { "" };
        let (name, ingress) = (&lsp.name, &lsp.ingress);
        parts.push(format!("\"{name}\" on {ingress} is {state}{segment}"));
    }
    parts.join(". ") + "."
}
