//! What happens to a node other than by its operator's wish for an LSP: timers, restarts and computed paths.

use pcep_proto::pce;
use pcep_proto::speaker::{Input, PeerId, Route, Timer};
use pcep_search::network::{Cost, NodeId};

use super::deed::Deed;
use crate::node::layout::Layout;
use crate::node::{Command, Node};
use crate::scenario::{Fault, Operation};

pub(super) fn offers(layout: &Layout, id: NodeId, node: &Node) -> Vec<(Deed, Cost)> {
    let spec = &layout.site(id).spec;
    let mut offers = Vec::new();
    for &timer in &node.timers {
        let cost = match timer {
            _ if is_due(timer) => Some(Cost::Due),
            Timer::Keepalive(_) => spec
                .operations
                .contains(&Operation::Keepalive)
                .then_some(Cost::Operation),
            _ => spec.faults.contains(&Fault::Timeout).then_some(Cost::Fault),
        };
        offers.extend(cost.map(|cost| (expiry(layout, node, timer), cost)));
    }
    for &(pcc, request, setup) in &node.history.path_requests {
        let routes = layout
            .routes
            .iter()
            .filter(|(_, route)| route.setup() == setup);
        offers.extend(
            routes
                .map(Some)
                .chain([None])
                .map(|route| (reply(layout, pcc, request, route), Cost::Due)),
        );
    }
    if spec.operations.contains(&Operation::Close) {
        for peer in layout
            .peers(id)
            .filter(|peer| node.is_up_with(layout.peer(*peer)))
        {
            let (name, input) = (
                &layout.site(peer).name,
                Input::Close {
                    peer: layout.peer(peer),
                },
            );
            offers.push((
                Deed::new(
                    format!("close {name}"),
                    format!("operator closes the session with {name}"),
                    input,
                ),
                Cost::Operation,
            ));
        }
    }
    if spec.faults.contains(&Fault::Restart) {
        offers.push((
            Deed::new("restart".into(), "restarts".into(), Input::Restarted),
            Cost::Fault,
        ));
    }
    offers
}

/// Whether the timer runs out even when all goes well. The others need a slow peer or an idle session.
pub(super) fn is_due(timer: Timer) -> bool {
    !matches!(
        timer,
        Timer::OpenWait(_) | Timer::KeepWait(_) | Timer::Keepalive(_) | Timer::Dead(_)
    )
}

impl Node {
    pub(crate) fn is_up_with(&self, peer: PeerId) -> bool {
        self.pcc().is_some_and(|pcc| pcc.is_up_with(peer))
            || self.pce().is_some_and(|pce| pce.is_up_with(peer))
    }
}

fn expiry(layout: &Layout, node: &Node, timer: Timer) -> Deed {
    let of = |peer| layout.name_of(peer);
    let (word, title, subject) = match timer {
        Timer::OpenWait(peer) => ("open-wait", "OpenWait", of(peer)),
        Timer::KeepWait(peer) => ("keep-wait", "KeepWait", of(peer)),
        Timer::Keepalive(peer) => ("keepalive", "the Keepalive timer", of(peer)),
        Timer::Dead(peer) => ("dead", "the DeadTimer", of(peer)),
        Timer::UnknownMessage(peer, slot) => (
            "unknown-message",
            "the minute of an unknown message",
            format!("{} {slot}", of(peer)),
        ),
        Timer::UnknownRequest(peer, slot) => (
            "unknown-request",
            "the minute of an unknown request",
            format!("{} {slot}", of(peer)),
        ),
        Timer::Redelegation(peer) => ("redelegation", "Redelegation Timeout", of(peer)),
        Timer::Instructions(peer) => ("instructions", "State Timeout", of(peer)),
        Timer::Rebind(peer) => ("rebind", "the wait before asking again", of(peer)),
        Timer::State(id) => {
            let lsp = node
                .pcc()
                .and_then(|pcc| pcc.lsps().find(|(known, _)| *known == id));
            (
                "state",
                "State Timeout",
                lsp.map_or_else(|| id.to_string(), |(_, lsp)| format!("\"{}\"", lsp.name)),
            )
        }
        _ => ("rate", "the count", "creations".to_owned()),
    };
    let words = format!("timer {word} {}", subject.trim_matches('"'));
    Deed::new(
        words,
        format!("{title} runs out for {subject}"),
        Input::Timer(timer),
    )
}

fn reply(layout: &Layout, pcc: PeerId, request: u32, route: Option<&(String, Route)>) -> Deed {
    let asker = layout.name_of(pcc);
    let (words, story) = match route {
        Some((name, _)) => (
            format!("reply {asker} {request} {name}"),
            format!("computes the path {name} for {asker}"),
        ),
        None => (
            format!("no-path {asker} {request}"),
            format!("finds no path for {asker}"),
        ),
    };
    let command = pce::Command::Reply {
        pcc,
        request,
        route: route.map(|(_, route)| route.clone()),
    };
    Deed::new(words, story, Input::Command(Command::Pce(command)))
}
