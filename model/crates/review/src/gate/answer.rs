//! What a speaker does on one input, as far as its peers and its application can tell.
//!
//! Nothing here reads a speaker's state, which is why a refactoring cannot change it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::net::IpAddr;

use bytes::Bytes;
use pcep_checker::node::{Command, Node};
use pcep_checker::system::World;
use pcep_checker::system::deed::Deed;
use pcep_proto::pcc::Refusal;
use pcep_proto::speaker::{Input, Notice, Output, PeerId, Timer};
use pcep_proto::wire::{Codec, MessageType};
use pcep_search::network::{Actors, Event, NodeId};

use super::stable_rng::StableRng;

pub type NodeEvent = Event<Deed, Refusal>;

const BETWEEN_PARTS: &str = " | ";
const BEFORE_RULES: &str = " | under ";

/// A reaction without its identifiers, names and values, so that few answers stand for many steps.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Answer {
    /// The role and the kind of input, such as `PCC on PCUpd`.
    pub trigger: String,
    /// What it does, and then the rules that it applies.
    pub effect: String,
}

impl Answer {
    pub fn role(&self) -> &str {
        self.trigger.split(' ').next().unwrap_or_default()
    }

    pub fn effects(&self) -> Vec<String> {
        let effects = self.effect.split(BEFORE_RULES).next().unwrap_or_default();
        effects.split(BETWEEN_PARTS).map(str::to_owned).collect()
    }

    pub fn rules(&self) -> impl Iterator<Item = &str> {
        let rules = self.effect.split_once(BEFORE_RULES);
        rules.into_iter().flat_map(|(_, rules)| rules.split(' '))
    }
}

/// All that one step shows.
#[derive(Clone, Debug)]
pub struct Reaction {
    pub answer: Answer,
    /// A checksum of what the answer leaves out, down to the last byte sent.
    pub check: char,
    /// The effects of the answer, with nothing left out.
    pub effects: Vec<String>,
    pub sent: Vec<Bytes>,
    pub closes: bool,
}

impl Reaction {
    /// `None` for a refusal of something that the message did not ask for.
    pub fn new(world: &World, id: NodeId, node: &Node, event: &NodeEvent) -> Option<Self> {
        let mut executed = world.execute(id, node, event)?;
        let role = if node.pcc().is_some() { "PCC" } else { "PCE" };
        let trigger = format!("{role} on {}", kind_of(event));
        let sender = match event {
            Event::Received { peer, .. } | Event::Connected { peer, .. } => Some(*peer),
            _ => None,
        };
        let (mut effects, mut outline) = (Vec::new(), Vec::new());

        // Only the order within one connection can be seen from outside.
        executed.sent.sort_by_key(|(to, _)| *to);
        for (to, bytes) in &executed.sent {
            let verb = if sender == Some(*to) {
                "replies"
            } else {
                "sends"
            };
            let (brief, full) = summaries(world.codec(), bytes);
            outline.push(format!("{verb} {}", mask(&brief)));
            effects.push(format!("sends {} {full}", world.name(*to)));
        }

        let name_of = |peer: PeerId| world.layout().name_of(peer);
        let (mut timers, mut notices) = (BTreeMap::new(), BTreeSet::new());
        let mut closes = false;
        for output in &executed.outputs.items {
            match output {
                Output::Close { peer } => {
                    closes = true;
                    outline.push("closes the connection".to_owned());
                    effects.push(format!("closes the connection with {}", name_of(*peer)));
                }
                Output::StartTimer { timer, after } => drop(timers.insert(*timer, Some(*after))),
                Output::StopTimer(timer) => drop(timers.insert(*timer, None)),
                Output::Notice(notice) => drop(notices.insert((gist(notice), notice.to_string()))),
                _ => {}
            }
        }
        // Nearly every step restarts these two, so an answer names them only where they are the point.
        let shows_routine = trigger.contains("Keepalive") || trigger.ends_with("Open");
        let mut changes = BTreeSet::new();
        for (timer, after) in timers {
            let name = variant(&timer);
            let words = match after {
                Some(after) => format!("starts {name} for {}s", after.as_secs_f64()),
                None if node.timers.contains(&timer) => format!("stops {name}"),
                None => continue,
            };
            let routine = matches!(timer, Timer::Keepalive(_) | Timer::Dead(_));
            let subject = match timer {
                Timer::State(id) => format!(" (plsp={id})"),
                Timer::Keepalive(peer)
                | Timer::Dead(peer)
                | Timer::Redelegation(peer)
                | Timer::Rebind(peer) => format!(" ({})", name_of(peer)),
                _ => String::new(),
            };
            changes.insert((words, subject, shows_routine || !routine));
        }
        for (words, subject, shown) in changes {
            effects.push(format!("{words}{subject}"));
            outline.extend(shown.then_some(words));
        }
        for (gist, full) in notices {
            outline.push(format!("tells that {gist}"));
            effects.push(format!("tells that {full}"));
        }

        let sent = Vec::from_iter(executed.sent.into_iter().map(|(_, bytes)| bytes));
        let check =
            StableRng::new([effects.concat().into_bytes(), sent.concat()].concat()).character();
        outline.dedup();
        for list in [&mut outline, &mut effects] {
            if list.is_empty() {
                list.push("does nothing".to_owned());
            }
        }
        let mut effect = outline.join(BETWEEN_PARTS);
        let mut rules = Vec::from_iter(executed.outputs.rules.iter().map(ToString::to_string));
        if !rules.is_empty() {
            rules.sort();
            effect = format!("{effect}{BEFORE_RULES}{}", rules.join(" "));
        }
        Some(Self {
            answer: Answer { trigger, effect },
            check,
            effects,
            sent,
            closes,
        })
    }
}

/// A message in brief, and in full.
pub fn summaries(codec: Codec, bytes: &[u8]) -> (String, String) {
    match codec.decode_pdu(bytes) {
        Ok(pdu) => {
            let summary = codec.summary(&pdu);
            (summary.to_string(), format!("{summary:#}"))
        }
        Err(error) => (
            "a malformed message".to_owned(),
            format!("a malformed message ({error})"),
        ),
    }
}

/// Puts `_` for each identifier, name, address and value. Error codes stay.
pub fn mask(text: &str) -> String {
    let words = text.split(' ').map(|word| match word.split_once('=') {
        Some((_, "any" | "unreadable")) => word.to_owned(),
        Some((key, _)) => format!("{key}=_"),
        None if word.starts_with('"') => "\"_\"".to_owned(),
        None if word.parse::<u32>().is_ok() || word.parse::<IpAddr>().is_ok() => "_".to_owned(),
        None => word.to_owned(),
    });
    Vec::from_iter(words).join(" ")
}

fn gist(notice: &Notice) -> String {
    match notice {
        Notice::Lsp { event, .. } => mask(&format!("an LSP {event}")),
        _ => mask(&notice.to_string()),
    }
}

fn kind_of(event: &NodeEvent) -> String {
    match event {
        Event::Connected { .. } => "a new connection".to_owned(),
        Event::Disconnected { .. } => "a lost connection".to_owned(),
        Event::Received { bytes, .. } => {
            let name = bytes.get(1).and_then(|kind| MessageType(*kind).name());
            name.unwrap_or("an unknown message").to_owned()
        }
        Event::Local(deed) => match deed.input() {
            Input::Timer(timer) => format!("timer {}", variant(timer)),
            Input::Command(Command::Pcc(command)) => format!("command {}", variant(command)),
            Input::Command(Command::Pce(command)) => format!("command {}", variant(command)),
            Input::Restarted => "a restart".to_owned(),
            other => format!("command {}", variant(other)),
        },
    }
}

/// The name of a variant of a public enum, which no refactoring may change.
fn variant(value: &impl Debug) -> String {
    let text = format!("{value:?}");
    text.chars()
        .take_while(char::is_ascii_alphanumeric)
        .collect()
}
