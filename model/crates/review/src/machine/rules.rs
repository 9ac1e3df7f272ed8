//! The rules to cite for a step, out of the many that any message touches.

use pcep_checker::system::World;
use pcep_proto::speaker::Output;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::Pdu;
use pcep_search::FirstStep;
use pcep_search::network::{Event, System, Transition};

use super::label::timer_name;

/// The starts of the IDs of the rules that describe procedures, from the most specific to the least.
const RANKS: &[&[&str]] = &[
    &["SEG-5."],
    &["INIT-5.3-", "INIT-5.4-", "INIT-6-", "INIT-7-"],
    &["RFC8231-5.7.", "RFC8231-5.8.", "RFC8231-6.2-"],
    &["RFC8231-5.6-", "RFC5440-4.2."],
    &["RFC8231-6.1-2"],
];

/// The most specific rules of the step. A node that only takes in an answer or a timer applies few,
/// so those of the step that caused its input are added where they are more specific.
pub(super) fn of_step(system: &System<World>, step: &FirstStep<World>, own: &[Rule]) -> Vec<Rule> {
    let (rank, mut rules) = most_specific(own);
    if rules.is_empty() || (rank > 0 && matches!(step.event, Event::Received { .. })) {
        let (earlier_rank, earlier) = most_specific(&cause(system, step).unwrap_or_default());
        if earlier_rank < rank {
            rules.extend(earlier);
        }
    }
    rules.extend(own.iter().filter(|rule| rule.error().is_some()));
    rules
}

fn most_specific(rules: &[Rule]) -> (usize, Vec<Rule>) {
    // A report or an update follows these whatever it is for.
    let is_routine = |rule: &Rule| {
        [
            rule::INITIATED_NOT_REVOKED,
            rule::UPDATE_KEEPS_DELEGATION,
            rule::NO_UPDATE_BEFORE_SYNC,
        ]
        .contains(rule)
            || (*rule == rule::DELEGATE && !rules.contains(&rule::SINGLE_DELEGATE))
    };
    let ranked = RANKS.iter().map(|starts| {
        let fits = |rule: &Rule| starts.iter().any(|start| rule.id().starts_with(start));
        Vec::from_iter((rules.iter().copied()).filter(|rule| fits(rule) && !is_routine(rule)))
    });
    let found = ranked.enumerate().find(|(_, rules)| !rules.is_empty());
    found.unwrap_or((RANKS.len(), Vec::new()))
}

/// The rules of the step that sent the message, or else started the timer under way. A timer
/// that no rule calls for leads on to the cause of the step that started it.
fn cause(system: &System<World>, step: &FirstStep<World>) -> Option<Vec<Rule>> {
    let (mut state, mut history) = (system.start().clone(), Vec::new());
    for action in step.path() {
        let transition = system.execute(&state, &action)?;
        state = transition.after.clone();
        history.push(transition);
    }
    let mut effect = history.pop()?;
    while let Some(earlier) = history.pop() {
        let by_timer = !matches!(effect.event, Event::Received { .. });
        match rules_behind(system.actors(), &earlier, &effect) {
            Some(rules) if by_timer && most_specific(&rules).1.is_empty() => effect = earlier,
            Some(rules) => return Some(rules),
            None => {}
        }
    }
    None
}

/// `None` unless the earlier step caused the later one.
fn rules_behind(
    world: &World,
    earlier: &Transition<World>,
    later: &Transition<World>,
) -> Option<Vec<Rule>> {
    let (id, later_id) = (earlier.action.node, later.action.node);
    let done = world.execute(id, &earlier.before.nodes[id.index()], &earlier.event)?;
    let mut rules = done.outputs.rules;
    if let Event::Received { peer, bytes, .. } = &later.event {
        // A step may send a PCErr and another message, each for its own reasons.
        let is_error = matches!(world.codec().decode_pdu(bytes), Ok(Pdu::Error(_)));
        rules.retain(|rule| rule.error().is_some() == is_error);
        return (id == *peer && done.sent.contains(&(later_id, bytes.clone()))).then_some(rules);
    }
    let running = &later.before.nodes[later_id.index()].timers;
    let starts_one = |output: &Output| matches!(output, Output::StartTimer { timer, .. } if timer_name(*timer).is_some() && running.contains(timer));
    (id == later_id && done.outputs.items.iter().any(starts_one)).then_some(rules)
}
