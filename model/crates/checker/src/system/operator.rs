//! What each node's operator may do, and when it makes sense to.
//!
//! An operator acts on what its own node shows, which may be out of date. That is how requests come to cross.

use pcep_io::settings::Role;
use pcep_proto::pcc::{self, Control};
use pcep_proto::pce;
use pcep_proto::speaker::{Input, Route};
use pcep_proto::wire::{Operational, SegmentValue, SetupType};
use pcep_search::network::NodeId;

use super::deed::Deed;
use crate::node::layout::{Layout, Path};
use crate::node::{Command, Node};
use crate::scenario::{LspStart, Operation};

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
            .flat_map(|operation| orders(layout, spec.role, path, *operation))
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

pub(super) fn any_segment(setup: SetupType) -> SegmentValue {
    if setup == SetupType::SRV6 {
        SegmentValue::ANY_SRV6
    } else {
        SegmentValue::ANY_MPLS
    }
}

fn orders(layout: &Layout, role: Role, path: &Path, operation: Operation) -> Vec<Order> {
    let any = any_segment(path.route.setup());
    let pool = layout.pool(path, any.setup_type());
    let may_create = path.start == LspStart::Absent
        || (path.start == LspStart::Initiated) == (role == Role::Pce);
    match operation {
        Operation::Create if may_create => vec![Order::Create {
            segment: None,
            delegate: true,
        }],
        Operation::CreateWithSegment if may_create => vec![Order::Create {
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
        Operation::SegmentValue => pool
            .iter()
            .flat_map(|pool| (0..pool.size).filter_map(|place| pool.nth(place)))
            .map(Order::Segment)
            .collect(),
        Operation::SegmentInvalid => {
            let past = pool.and_then(|mut pool| {
                pool.size += 1;
                pool.nth(pool.size - 1)
            });
            past.into_iter().map(Order::Segment).collect()
        }
        Operation::Withdraw => vec![Order::Withdraw],
        Operation::Create
        | Operation::CreateWithSegment
        | Operation::DeleteAll
        | Operation::Keepalive
        | Operation::Close => Vec::new(),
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
        Order::Report => ("report", None, format!("has news of the state of {lsp}")),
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
    /// Whether an operator who looks at this node would think of it. An order for what already holds is left out.
    pub fn makes_sense(&self, layout: &Layout, node: &Node) -> bool {
        let Some((index, order)) = &self.subject else {
            return true;
        };
        let (path, record) = (&layout.paths[*index], &node.history.records[*index]);
        let is_news =
            |value: &SegmentValue, using: Option<SegmentValue>| match record.asked.or(using) {
                Some(expected) => !value.is_any() && *value != expected,
                None => true,
            };
        if let Some(pcc) = node.pcc() {
            let Some((_, lsp)) = pcc.lsp(&path.name) else {
                return matches!(order, Order::Create { .. });
            };
            let (configured, using) = (
                lsp.creator().is_none(),
                lsp.segment.map(|segment| segment.value),
            );
            return match order {
                Order::Delete => configured,
                Order::Delegate => {
                    configured && matches!(lsp.control, Control::Local | Control::Orphan)
                }
                Order::Revoke => configured && lsp.control != Control::Local,
                Order::Report => true,
                Order::Compute(_) => lsp.control == Control::Local,
                Order::Segment(value) => is_news(value, using),
                Order::Withdraw => record.asked.or(using).is_some(),
                _ => false,
            };
        }
        let lsp = node
            .pce()
            .and_then(|pce| pce.lsp(layout.peer(path.ingress), &path.name))
            .map(|(_, lsp)| lsp);
        let (wanted, leaving) = (record.exists == Some(true), record.exists == Some(false));
        let controlled = wanted || (!leaving && lsp.is_some_and(|lsp| lsp.delegated));
        let using = lsp.and_then(|lsp| lsp.segment).map(|segment| segment.value);
        match order {
            Order::Create { .. } => !wanted && (leaving || lsp.is_none()),
            Order::Update(route) => {
                controlled && record.route.as_ref().or(lsp.map(|lsp| &lsp.route)) != Some(route)
            }
            Order::Delete => wanted || (!leaving && lsp.is_some_and(|lsp| lsp.initiated)),
            Order::Return => controlled && record.holds != Some(false),
            Order::TakeOver => {
                record.holds != Some(true) && lsp.is_some_and(|lsp| lsp.initiated && !lsp.delegated)
            }
            Order::Segment(value) => controlled && is_news(value, using),
            Order::Withdraw => controlled && record.asked.or(using).is_some(),
            _ => false,
        }
    }
}
