//! Users' own properties and witnesses, which read [`View`]s and messages.
//!
//! They have the shapes that the built-in ones have, and no other, so the reduction of orders stays sound.

use std::sync::Arc;

use pcep_proto::speaker::{Input, PeerId};
use pcep_proto::wire::Pdu;

use super::{Judgement, Observation};
use crate::node::layout::Layout;
use crate::node::view::View;
use crate::node::{self, Command};

/// One step of one node.
#[derive(Debug)]
#[non_exhaustive]
pub struct Step<'a> {
    /// The node's name in the scenario.
    pub node: &'a str,
    /// What happened to it.
    pub input: &'a Input<Command>,
    /// The message that arrived, if one did and it keeps to the grammar, with its sender.
    pub received: Option<(PeerId, &'a Pdu)>,
    /// The messages that it sent, each with its receiver.
    pub sent: &'a [(PeerId, Pdu)],
    /// Its view before the step.
    pub before: View,
    /// Its view after the step.
    pub after: View,
}

/// One node of a state.
#[derive(Debug)]
#[non_exhaustive]
pub struct Node<'a> {
    /// Its name in the scenario.
    pub name: &'a str,
    /// Its address.
    pub address: PeerId,
    /// What it shows.
    pub view: View,
}

type OfStep = Arc<dyn Fn(&Step, &mut Judgement) + Send + Sync>;
type OfNodes = Arc<dyn Fn(&[Node], &mut Judgement) + Send + Sync>;

/// What a user's property or witness looks at. A witness is reached where it is exercised.
#[derive(Clone)]
pub enum Own {
    Step(OfStep),
    /// The PCCs together, in any state.
    Routers(OfNodes),
    /// All nodes, when all is quiet.
    Quiet(OfNodes),
}

impl Own {
    pub(super) fn of_step(&self, seen: &Observation) -> Judgement {
        let mut judgement = Judgement::default();
        if let Self::Step(check) = self {
            let step = Step {
                node: seen.name(),
                input: seen.input,
                received: seen.sender().zip(seen.received),
                sent: seen.sent,
                before: seen.before.speaker.view(),
                after: seen.after.view(),
            };
            check(&step, &mut judgement);
        }
        judgement
    }

    pub(super) fn among_routers(&self, layout: &Layout, nodes: &[&node::Node]) -> Judgement {
        match self {
            Self::Routers(check) => {
                // The engines tell two states apart for this only by the PCCs that have a session.
                let has_session = |id| layout.peers(id).next().is_some();
                let ids = layout.ids().filter(|id| layout.site(*id).pcc().is_some());
                judge(check, layout, ids.filter(|id| has_session(*id)), nodes)
            }
            _ => Judgement::default(),
        }
    }

    pub(super) fn when_quiet(&self, layout: &Layout, nodes: &[&node::Node]) -> Judgement {
        match self {
            Self::Quiet(check) => judge(check, layout, layout.ids(), nodes),
            _ => Judgement::default(),
        }
    }
}

fn judge(
    check: &OfNodes,
    layout: &Layout,
    ids: impl Iterator<Item = pcep_search::network::NodeId>,
    nodes: &[&node::Node],
) -> Judgement {
    let shown = ids.map(|id| Node {
        name: &layout.site(id).name,
        address: layout.peer(id),
        view: nodes[id.index()].speaker.view(),
    });
    let mut judgement = Judgement::default();
    check(&Vec::from_iter(shown), &mut judgement);
    judgement
}
