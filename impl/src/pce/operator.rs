//! What a PCE's operator can say.

use std::net::IpAddr;

use super::Pce;
use super::intent::{Creation, Existence, Handover, LspKey, Orders, SegmentRequest};
use crate::speaker::{LspEvent, Outputs, PeerId, Reason, Route, Task};
use crate::wire::{SegmentValue, SymbolicName};

/// A command to a PCE.
///
/// It is carried out when the PCC is synchronised and the LSP's earlier requests have been answered.
/// A later command replaces an earlier one that it contradicts. One that cannot be carried out gives an
/// [`LspEvent::Failed`](crate::speaker::LspEvent::Failed).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Command {
    /// Create an LSP, perhaps with a Path Segment, and create it again if a new session shows that the PCC has lost it.
    Create {
        pcc: PeerId,
        name: SymbolicName,
        destination: IpAddr,
        route: Route,
        segment: Option<SegmentValue>,
    },
    /// Give a delegated LSP another path, which may be of another setup type. The LSP keeps
    /// each attribute that the route does not give, unless the route is [`Route::exact`].
    Update {
        pcc: PeerId,
        name: SymbolicName,
        route: Route,
    },
    /// Delete a PCE-initiated LSP, taking it over first if it is an orphan.
    Delete { pcc: PeerId, name: SymbolicName },
    /// Delete every PCE-initiated LSP that this PCE holds at a PCC.
    DeleteAll { pcc: PeerId },
    /// Give a delegation back.
    Return { pcc: PeerId, name: SymbolicName },
    /// Claim an orphan.
    TakeOver { pcc: PeerId, name: SymbolicName },
    /// Give a delegated LSP a Path Segment, or another one. A value of zero means any.
    Segment {
        pcc: PeerId,
        name: SymbolicName,
        value: SegmentValue,
    },
    /// Take a delegated LSP's Path Segment away.
    Withdraw { pcc: PeerId, name: SymbolicName },
    /// Answer the PCReq with this Request-ID, with a path or with none. A path counts as none unless
    /// its hops or attributes show that it meets each constraint that has P set.
    Reply {
        pcc: PeerId,
        request: u32,
        route: Option<Route>,
    },
}

impl Pce {
    pub(super) fn take_command(&mut self, command: Command, out: &mut Outputs) {
        match command {
            Command::Create {
                pcc,
                name,
                destination,
                route,
                segment,
            } => {
                let creation = Creation {
                    destination,
                    route,
                    segment,
                };
                self.order_creation(&LspKey { ingress: pcc, name }, creation, out)
            }
            Command::Update { pcc, name, route } => {
                self.order(pcc, name, |orders| orders.route = Some(route))
            }
            Command::Delete { pcc, name } => self.order_deletion(&LspKey::new(pcc, &name), out),
            Command::DeleteAll { pcc } => self.delete_all(pcc, out),
            Command::Return { pcc, name } => {
                self.order(pcc, name, |orders| orders.handover = Some(Handover::Return))
            }
            Command::TakeOver { pcc, name } => self.order_takeover(pcc, name, out),
            Command::Segment { pcc, name, value } => self.order(pcc, name, |orders| {
                orders.segment = Some(SegmentRequest::Value(value))
            }),
            Command::Withdraw { pcc, name } => self.order(pcc, name, |orders| {
                orders.segment = Some(SegmentRequest::Withdraw)
            }),
            Command::Reply {
                pcc,
                request,
                route,
            } => self.reply(pcc, request, route, out),
        }
    }

    fn order(&mut self, ingress: PeerId, name: SymbolicName, change: impl FnOnce(&mut Orders)) {
        self.record(&LspKey { ingress, name }, |it| change(&mut it.orders));
    }

    fn order_creation(&mut self, key: &LspKey, creation: Creation, out: &mut Outputs) {
        self.react(key, out, |lsp| {
            let orders = &lsp.intent.orders;
            if orders.creation().is_some() || (lsp.reported().is_some() && !orders.deletes()) {
                return lsp.fail(Task::Create, Reason::NameInUse);
            }
            // Should an LSP of this name turn out to be there, it is brought into line.
            let segment = SegmentRequest::of(creation.segment);
            lsp.intent.orders = Orders {
                route: Some(creation.route.clone()),
                existence: Some(Existence::Present(creation)),
                handover: None,
                segment: Some(segment),
            };
        });
    }

    /// It is refused here, so that the LSP's other orders do not fail with it.
    fn order_takeover(&mut self, pcc: PeerId, name: SymbolicName, out: &mut Outputs) {
        if self.lsp(pcc, &name).is_some_and(|(_, lsp)| !lsp.initiated) {
            let refusal = LspEvent::Failed(Task::Control, Reason::NotInitiated);
            return out.tell_of(pcc, &name, refusal);
        }
        self.order(pcc, name, |orders| {
            orders.handover = Some(Handover::TakeOver)
        });
    }

    fn order_deletion(&mut self, key: &LspKey, out: &mut Outputs) {
        let reason = match self.reported(key) {
            Some(lsp) if !lsp.initiated => Reason::NotInitiated,
            None if self.is_ready(key.ingress) && !self.intents.contains_key(key) => {
                Reason::UnknownLsp
            }
            _ => return self.record(key, |intent| intent.orders = Orders::deletion()),
        };
        key.tell(LspEvent::Failed(Task::Delete, reason), out);
    }
}
