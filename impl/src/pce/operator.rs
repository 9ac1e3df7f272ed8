//! What a PCE's operator can say.

use std::net::IpAddr;

use super::Pce;
use super::track::{Existence, Handover, Key, Orders, Plan, Wish};
use crate::speaker::{Outputs, PeerId, Reason, Route, Task};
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
    /// Give a delegated LSP another path, which may be of another setup type.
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
    /// Answer the PCReq with this Request-ID, with a path or with none.
    Reply {
        pcc: PeerId,
        request: u32,
        route: Option<Route>,
    },
}

impl Pce {
    pub(super) fn obey(&mut self, command: Command, out: &mut Outputs) {
        match command {
            Command::Create {
                pcc,
                name,
                destination,
                route,
                segment,
            } => {
                let key = Key { ingress: pcc, name };
                let exists = self.lsp(pcc, &key.name).is_some();
                self.touch(&key, |_, track| {
                    let leaving = track.orders.existence == Some(Existence::Absent);
                    if track.plan().is_some() || (exists && !leaving) {
                        return key.fail(Task::Create, Reason::NameInUse, out);
                    }
                    // Should an LSP of this name turn out to be there, it is brought into line.
                    track.orders = Orders {
                        existence: Some(Existence::Present(Plan {
                            destination,
                            route: route.clone(),
                            segment,
                        })),
                        route: Some(route),
                        handover: None,
                        segment: Some(segment.map_or(Wish::Withdraw, Wish::Value)),
                    };
                });
            }
            Command::Update { pcc, name, route } => {
                self.order(pcc, name, |orders| orders.route = Some(route))
            }
            Command::Delete { pcc, name } => {
                let key = Key { ingress: pcc, name };
                match self.lsp(pcc, &key.name) {
                    Some((_, lsp)) if !lsp.initiated => {
                        key.fail(Task::Delete, Reason::NotInitiated, out)
                    }
                    None if self.ready(pcc).is_some() && !self.tracks.contains_key(&key) => {
                        key.fail(Task::Delete, Reason::UnknownLsp, out)
                    }
                    _ => self.order(pcc, key.name, |orders| {
                        *orders = Orders {
                            existence: Some(Existence::Absent),
                            ..Orders::default()
                        }
                    }),
                }
            }
            Command::DeleteAll { pcc } => self.delete_all(pcc, out),
            Command::Return { pcc, name } => {
                self.order(pcc, name, |orders| orders.handover = Some(Handover::Return))
            }
            Command::TakeOver { pcc, name } => {
                self.order(pcc, name, |orders| orders.handover = Some(Handover::Claim))
            }
            Command::Segment { pcc, name, value } => self.order(pcc, name, |orders| {
                orders.segment = Some(Wish::Value(value))
            }),
            Command::Withdraw { pcc, name } => {
                self.order(pcc, name, |orders| orders.segment = Some(Wish::Withdraw))
            }
            Command::Reply {
                pcc,
                request,
                route,
            } => self.reply(pcc, request, route, out),
        }
    }

    fn order(&mut self, ingress: PeerId, name: SymbolicName, change: impl FnOnce(&mut Orders)) {
        self.touch(&Key { ingress, name }, |_, track| change(&mut track.orders));
    }
}
