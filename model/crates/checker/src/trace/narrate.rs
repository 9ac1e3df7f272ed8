//! From the system's transitions to a trace in words.

use std::collections::VecDeque;
use std::sync::Arc;

use pcep_search::Counterexample;
use pcep_search::network::{
    ActionOf, Actors, Cost, Kind, NodeId, SETTLES, System, Transition, Walk,
};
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
        let endless = (!found.cycle.is_empty()).then(|| endless(system, found));
        let system = system.with_numbered_sessions();
        let transitions = walk(&system, found.actions.iter().chain(&found.cycle));
        let end = transitions.last().map_or(system.start(), |it| &it.after);
        let loop_start = (!found.cycle.is_empty()).then_some(found.actions.len() + 1);
        let conclusion = match endless {
            Some(words) => words,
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

    /// Tells steps that violate nothing, and show why a run proves nothing.
    pub fn explaining(
        scenario: &Scenario,
        system: &System<World>,
        subject: &'static str,
        actions: &[ActionOf<World>],
        conclusion: String,
    ) -> Self {
        let system = system.with_numbered_sessions();
        let transitions = walk(&system, actions);
        Self {
            explains: Some(subject),
            ..Self::tell(scenario, &system, SETTLES, &transitions, conclusion)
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
            scenario: with_budget_for(scenario.with_named_choices(), transitions),
            start: start(scenario, system),
            boot: system.is_at_boot(),
            steps,
            loop_start: None,
            conclusion,
            violates: false,
            explains: None,
        }
    }
}

/// An unbounded scenario becomes one with just the budget that the steps need, so that its trace is like any other.
fn with_budget_for(mut scenario: Scenario, steps: &[Transition<World>]) -> Scenario {
    if scenario.in_flight.take().is_some() {
        let spent = |cost| steps.iter().filter(|it| it.action.cost() == cost).count();
        [scenario.bounds.operations, scenario.bounds.faults] =
            [Cost::Operation, Cost::Fault].map(|cost| spent(cost).try_into().unwrap_or(u8::MAX));
    }
    scenario
}

/// The conclusion of an endless exchange: how its rounds differ, and what it keeps waiting.
fn endless(system: &System<World>, found: &Counterexample<ActionOf<World>>) -> String {
    let (first, mut walk) = (found.actions.len() + 1, Walk::new(system));
    let [before, after] = [&found.actions, &found.cycle].map(|actions| {
        actions.iter().for_each(|action| _ = walk.take(action));
        walk.state().clone()
    });
    let (world, wiring) = (system.actors(), system.wiring());
    let longer = wiring.nodes().find_map(|node| {
        let grew = |end: usize| after.ends[end].inbox().len() > before.ends[end].inbox().len();
        Some((
            wiring.ports(node).iter().find(|it| grew(it.near))?.peer,
            node,
        ))
    });
    let drift = match longer {
        Some((from, to)) => format!(
            " Each round leaves more messages on their way from {} to {}.",
            world.name(from),
            world.name(to)
        ),
        None if before != after => " Each round differs from the last only in its IDs.".to_owned(),
        None => String::new(),
    };
    let starved = walk.starved(found.cycle.len());
    let starved = Vec::from_iter(starved.iter().map(|it| format!("`{}`", system.words(it))));
    let meanwhile = match starved.join(", ") {
        words if words.is_empty() => words,
        words => format!(" No round waits for a timer, so any number can come before {words}."),
    };
    format!("It goes on from step {first} again, and never becomes quiet.{drift}{meanwhile}")
}

/// Takes actions that are known to be possible, from the system's start.
pub(crate) fn walk<'a>(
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
