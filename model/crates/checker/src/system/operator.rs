//! What each node's operator may do, and when it makes sense to.
//!
//! An operator acts on what its own node shows, which may be out of date. That is how requests come to cross.

use std::net::Ipv6Addr;

use pcep_io::settings::Role;
use pcep_proto::pcc::{self, Control};
use pcep_proto::pce;
use pcep_proto::speaker::{Counter, Input, PeerId, Route, SegmentRange};
use pcep_proto::wire::{Operational, PathSegment, SegmentValue, SetupType};
use pcep_search::network::NodeId;

use super::deed::Deed;
use crate::node::history::Record;
use crate::node::layout::{Layout, Path, any_segment};
use crate::node::{Command, Controller, Node, Router, Speaker};
use crate::scenario::Operation;

/// An operation with its arguments filled in.
#[derive(Clone, Debug)]
pub(super) enum Order {
    Create {
        segment: Option<SegmentValue>,
        delegate: bool,
    },
    Update(Route),
    Delete,
    Return,
    TakeOver,
    Delegate,
    Revoke,
    Report,
    Compute(SetupType),
    Segment(SegmentValue),
    Withdraw,
}

/// One thing that an operator might do: to one of the layout's paths, or else to a whole PCC.
#[derive(Clone, Debug)]
pub(super) struct Choice {
    pub deed: Deed,
    subject: Option<(usize, Order)>,
}

/// Everything that the scenario lets this node's operator do.
pub(super) fn menu(layout: &Layout, id: NodeId) -> Vec<Choice> {
    let spec = &layout.site(id).spec;
    let reaches = |path: &Path| {
        path.ingress == id
            || (spec.role == Role::Pce && layout.peers(id).any(|pcc| pcc == path.ingress))
    };
    let mut menu = Vec::new();
    for (index, path) in layout
        .paths
        .iter()
        .enumerate()
        .filter(|(_, path)| reaches(path))
    {
        for order in spec
            .operations
            .iter()
            .flat_map(|operation| orders(layout, path, *operation))
        {
            menu.extend(deed(layout, spec.role, path, &order).map(|deed| Choice {
                deed,
                subject: Some((index, order)),
            }));
        }
    }
    for peer in layout.peers(id) {
        let (name, address) = (&layout.site(peer).name, layout.peer(peer));
        if spec.operations.contains(&Operation::DeleteAll)
            && layout.paths.iter().any(|path| path.ingress == peer)
        {
            let input = Input::Command(Command::Pce(pce::Command::DeleteAll { pcc: address }));
            let deed = Deed::new(
                format!("delete-all {name}"),
                format!("operator deletes all LSPs at {name}"),
                input,
            );
            menu.push(Choice {
                deed,
                subject: None,
            });
        }
    }
    menu
}

fn orders(layout: &Layout, path: &Path, operation: Operation) -> Vec<Order> {
    let any = any_segment(path.route.setup());
    // An egress has labels by default, but no SRv6 values. An operator may ask it for one all the same.
    let pool = layout.pool(path, any.setup_type()).unwrap_or(SegmentRange {
        first: SegmentValue::Srv6(Ipv6Addr::new(0x2001, 0xdb8, 0xffff, 0, 0, 0, 0, 1)),
        size: 1,
    });
    match operation {
        Operation::Create => vec![Order::Create {
            segment: None,
            delegate: true,
        }],
        Operation::CreateWithSegment => vec![Order::Create {
            segment: Some(any),
            delegate: true,
        }],
        Operation::Update => layout
            .routes
            .iter()
            .map(|(_, route)| Order::Update(route.clone()))
            .collect(),
        Operation::Delete => vec![Order::Delete],
        Operation::Return => vec![Order::Return],
        Operation::TakeOver => vec![Order::TakeOver],
        Operation::Delegate => vec![Order::Delegate],
        Operation::Revoke => vec![Order::Revoke],
        Operation::Report => vec![Order::Report],
        Operation::Compute => {
            let used = |setup: &SetupType| {
                layout
                    .routes
                    .iter()
                    .any(|(_, route)| route.setup() == *setup)
            };
            [SetupType::RSVP_TE, SetupType::SR, SetupType::SRV6]
                .into_iter()
                .filter(used)
                .map(Order::Compute)
                .collect()
        }
        Operation::Segment => vec![Order::Segment(any)],
        Operation::SegmentValue => (0..pool.size)
            .filter_map(|place| pool.nth(place))
            .map(Order::Segment)
            .collect(),
        Operation::SegmentInvalid => {
            let size = pool.size + 1;
            let past = SegmentRange { size, ..pool }.nth(pool.size);
            past.into_iter().map(Order::Segment).collect()
        }
        Operation::Withdraw => vec![Order::Withdraw],
        Operation::DeleteAll | Operation::Keepalive | Operation::Close => Vec::new(),
    }
}

/// The order as a deed, if this role has a command for it.
pub(super) fn deed(layout: &Layout, role: Role, path: &Path, order: &Order) -> Option<Deed> {
    let command = match role {
        Role::Pcc => Command::Pcc(to_pcc(layout, path, order)?),
        Role::Pce => Command::Pce(to_pce(layout, path, order)?),
    };
    let lsp = layout.title(path);
    let (verb, argument, story) = match order {
        Order::Create {
            segment: Some(_), ..
        } => (
            "create-with-segment",
            None,
            format!("operator creates {lsp} with a segment"),
        ),
        Order::Create { .. } if role == Role::Pcc => {
            ("create", None, format!("operator configures {lsp}"))
        }
        Order::Create { .. } => ("create", None, format!("operator creates {lsp}")),
        Order::Update(route) => {
            let name = &layout.routes.iter().find(|(_, known)| known == route)?.0;
            (
                "update",
                Some(name.clone()),
                format!("operator moves {lsp} to the path {name}"),
            )
        }
        Order::Delete => ("delete", None, format!("operator deletes {lsp}")),
        Order::Return => (
            "return",
            None,
            format!("operator returns the delegation of {lsp}"),
        ),
        Order::TakeOver => ("take-over", None, format!("operator takes over {lsp}")),
        Order::Delegate => ("delegate", None, format!("operator delegates {lsp}")),
        Order::Revoke => (
            "revoke",
            None,
            format!("operator revokes the delegation of {lsp}"),
        ),
        Order::Report => ("report", None, format!("sends a routine report of {lsp}")),
        Order::Compute(setup) => (
            "compute",
            Some(setup.0.to_string()),
            format!("operator asks for a path of type {setup} for {lsp}"),
        ),
        Order::Segment(value) if value.is_any() => (
            "segment",
            None,
            format!("operator asks for a segment on {lsp}"),
        ),
        Order::Segment(value) => (
            "segment",
            Some(value.to_string()),
            format!("operator asks for segment {value} on {lsp}"),
        ),
        Order::Withdraw => (
            "withdraw",
            None,
            format!("operator withdraws the segment of {lsp}"),
        ),
    };
    let argument = argument
        .map(|argument| format!(" {argument}"))
        .unwrap_or_default();
    let words = format!(
        "{verb} {}/{}{argument}",
        layout.site(path.ingress).name,
        path.name
    );
    Some(Deed::new(words, story, Input::Command(command)))
}

fn to_pcc(layout: &Layout, path: &Path, order: &Order) -> Option<pcc::Command> {
    let name = path.name.clone();
    Some(match *order {
        Order::Create {
            segment: None,
            delegate,
        } => pcc::Command::Configure {
            name,
            destination: layout.peer(path.egress).0,
            route: path.route.clone(),
            delegate,
        },
        Order::Delete => pcc::Command::Remove { name },
        Order::Delegate => pcc::Command::Delegate { name },
        Order::Revoke => pcc::Command::Revoke { name },
        Order::Report => pcc::Command::Status {
            name,
            status: Operational::UP,
        },
        Order::Compute(setup) => pcc::Command::Compute { name, setup },
        Order::Segment(value) => pcc::Command::Segment { name, value },
        Order::Withdraw => pcc::Command::Withdraw { name },
        _ => return None,
    })
}

fn to_pce(layout: &Layout, path: &Path, order: &Order) -> Option<pce::Command> {
    let (pcc, name) = (layout.peer(path.ingress), path.name.clone());
    Some(match order.clone() {
        Order::Create { segment, .. } => pce::Command::Create {
            pcc,
            name,
            destination: layout.peer(path.egress).0,
            route: path.route.clone(),
            segment,
        },
        Order::Update(route) => pce::Command::Update { pcc, name, route },
        Order::Delete => pce::Command::Delete { pcc, name },
        Order::Return => pce::Command::Return { pcc, name },
        Order::TakeOver => pce::Command::TakeOver { pcc, name },
        Order::Segment(value) => pce::Command::Segment { pcc, name, value },
        Order::Withdraw => pce::Command::Withdraw { pcc, name },
        _ => return None,
    })
}

impl Choice {
    /// Whether the operator might give this order. That includes one which the protocol forbids, and
    /// leaves out only an order for what its own node shows to be so already.
    pub fn makes_sense(&self, layout: &Layout, node: &Node) -> bool {
        let Some((index, order)) = &self.subject else {
            return true;
        };
        let (path, record) = (&layout.paths[*index], &node.history.records[*index]);
        let record = match &node.speaker {
            // An order that has failed unseen would stay on the record, and could never be given again.
            Speaker::Foreign(it) if !it.tells_failures() => &Record::default(),
            _ => record,
        };
        let ingress = layout.peer(path.ingress);
        (node.pcc()).is_some_and(|pcc| order.is_news_at_pcc(pcc, path, record))
            || (node.pce()).is_some_and(|pce| order.is_news_at_pce(pce, ingress, path, record))
    }

    /// Whether it is a PCReq too many. A PCE may take any time over one, so they could pile up for ever.
    pub fn waits(&self, node: &Node, in_flight: u8) -> bool {
        let (Some((_, Order::Compute(_))), Speaker::Pcc(pcc)) = (&self.subject, &node.speaker)
        else {
            return false;
        };
        pcc.ids().filter(|id| id.0 == Counter::Request).count() >= in_flight.into()
    }
}

impl Order {
    fn is_news_at_pcc(&self, pcc: Router, path: &Path, record: &Record) -> bool {
        let Some((_, lsp)) = pcc.lsp(&path.name) else {
            return !matches!(self, Order::Report);
        };
        match self {
            Order::Delegate => matches!(lsp.control, Control::Local | Control::Orphan),
            Order::Revoke => lsp.control != Control::Local,
            _ => self.changes_segment(record, lsp.segment),
        }
    }

    fn is_news_at_pce(
        &self,
        pce: Controller,
        ingress: PeerId,
        path: &Path,
        record: &Record,
    ) -> bool {
        let lsp = pce.lsp(ingress, &path.name).map(|(_, lsp)| lsp);
        let (wanted, leaving) = (record.exists == Some(true), record.exists == Some(false));
        let holds = lsp.is_some_and(|lsp| lsp.delegated);
        let controlled = wanted || (holds && !leaving);
        // Before that, the PCE cannot tell whether an order is forbidden.
        let knows = pce.is_synchronised(ingress);
        match self {
            Order::Create { .. } => true,
            Order::Delete => {
                wanted || (!leaving && (knows || lsp.is_some_and(|lsp| lsp.initiated)))
            }
            Order::TakeOver => {
                let forbidden = lsp.map_or(knows && !wanted, |lsp| !lsp.initiated);
                record.holds != Some(true) && (forbidden || (lsp.is_some() && !holds))
            }
            _ if !controlled => knows && !holds,
            Order::Update(route) => {
                record.route.as_ref().or(lsp.map(|it| &it.route)) != Some(route)
            }
            Order::Return => record.holds != Some(false),
            _ => self.changes_segment(record, lsp.and_then(|lsp| lsp.segment)),
        }
    }

    /// False only for an order about the segment that asks for what is in use, or has been asked for.
    fn changes_segment(&self, record: &Record, in_use: Option<PathSegment>) -> bool {
        match (self, record.asked.or(in_use.map(|segment| segment.value))) {
            (Order::Segment(value), Some(expected)) => !value.is_any() && *value != expected,
            (Order::Withdraw, None) => false,
            _ => true,
        }
    }
}
