//! Numbering requests, and matching answers to them (RFC 8231 §7.2, INIT §5.1).

use std::sync::Arc;

use super::track::{Activity, Handle, Key};
use super::{Lsp, Pce};
use crate::speaker::{Notice, Outputs, PeerId, Reason, Route};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{
    self, ErrorReport, Initiate, PathSegment, Pdu, PlspId, SegmentValue, SetupType, Srp, SrpId,
    SymbolicName, Update,
};

/// A request that has not been answered.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pending {
    /// To the ingress of this LSP, with this setup type.
    Ingress(Key, SetupType, IngressAsk),
    /// To an egress, about this LSP's Path Segment.
    Egress(Key, EgressAsk),
    DeleteAll,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum IngressAsk {
    Create,
    Reroute(Route),
    /// Use the track's offered value, or none.
    Segment,
    Return,
    Claim,
    Delete,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum EgressAsk {
    /// Hold a value that meets `wanted`. A central controller has `chosen` it already.
    Allocate {
        wanted: SegmentValue,
        chosen: Option<SegmentValue>,
    },
    /// The same, for an LSP that has gone since.
    Forgotten,
    /// Hold again a value that is in use.
    Rebind(SegmentValue),
    /// Put an entry back to the value that is in use.
    RollBack(Handle),
    Claim(Handle),
    Release(Handle),
}

/// A request, but for its SRP-ID.
pub(super) enum Body {
    Update(Update),
    Initiate(Initiate),
}

impl Body {
    /// A PCUpd that keeps the delegation and gives the LSP all that it is to have.
    pub fn update(
        plsp_id: PlspId,
        route: &Route,
        segment: Option<PathSegment>,
        pce_allocation: bool,
    ) -> Self {
        Self::Update(Update {
            srp: Srp {
                setup_type: route.setup_tlv(),
                ..Srp::default()
            },
            lsp: wire::Lsp {
                plsp_id,
                delegate: true,
                administrative: true,
                pce_allocation,
                segment,
                ..wire::Lsp::default()
            },
            ero: route.ero().clone(),
            attributes: route.attributes(),
            ..Update::default()
        })
    }

    /// A PCInitiate that creates an LSP, or an entry.
    pub fn create(
        name: SymbolicName,
        ends: wire::EndPoints,
        route: &Route,
        segment: Option<PathSegment>,
        pce_allocation: bool,
    ) -> Self {
        Self::Initiate(Initiate {
            srp: Srp {
                setup_type: route.setup_tlv(),
                ..Srp::default()
            },
            lsp: wire::Lsp {
                delegate: true,
                administrative: true,
                pce_allocation,
                name: Some(name),
                segment,
                ..wire::Lsp::default()
            },
            end_points: Some(ends),
            ero: Some(route.ero().clone()),
            attributes: route.attributes(),
            instruction: None,
        })
    }
}

impl Pce {
    /// A PCInitiate of only an SRP and an LSP object: a deletion or a takeover.
    pub(super) fn bare_initiate(
        &self,
        plsp_id: PlspId,
        record: Option<&Lsp>,
        remove: bool,
    ) -> Body {
        let name = record.map_or_else(|| "*".into(), |record| record.name.clone());
        Body::Initiate(Initiate {
            srp: Srp {
                id: SrpId::ZERO,
                remove,
                setup_type: record.and_then(|record| record.route.setup_tlv()),
            },
            // D has no meaning in a deletion, but deployed routers refuse one without it.
            lsp: wire::Lsp {
                plsp_id,
                delegate: true,
                name: self.chose(choice::NAME_ALWAYS).then_some(name),
                ..wire::Lsp::default()
            },
            ..Initiate::default()
        })
    }

    /// Whether another request may go to this PCC now.
    pub(super) fn has_room(&self, pcc: PeerId) -> bool {
        self.client(pcc).is_some_and(|client| {
            // No SRP-ID is used twice while it is unacknowledged, so all must be answered at a wrap.
            let limit = if client.wrapping {
                1
            } else {
                self.config.max_pending.max(1)
            };
            client.pending.len() < limit as usize
        })
    }

    /// Whether there is room, and no other LSP has waited longer for it. If not, the LSP is looked at again when there is.
    pub(super) fn turn_for(&mut self, pcc: PeerId, key: &Key, out: &mut Outputs) -> bool {
        let is_first = self
            .client(pcc)
            .is_some_and(|client| client.queued.is_empty())
            || (self.next_in_turn.as_ref()).is_some_and(|(at, next)| *at == pcc && next == key);
        let has_room = is_first && self.has_room(pcc);
        if let Some(client) = self.client_mut(pcc).filter(|_| !has_room) {
            out.apply(if client.wrapping {
                rule::SRP_ID_WRAP
            } else {
                rule::PENDING_LIMIT
            });
            client.queued.join(key);
        }
        has_room
    }

    pub(super) fn send_request(
        &mut self,
        pcc: PeerId,
        body: Body,
        pending: Pending,
        out: &mut Outputs,
    ) {
        let Some(client) = self.client_mut(pcc) else {
            return;
        };
        let id = client.next_srp_id;
        client.next_srp_id = id.next();
        client.wrapping = client.next_srp_id < id;
        client.pending.insert(id, Arc::new(pending));
        out.apply(rule::SRP_ID_INCREMENTS);
        let pdu = match body {
            Body::Update(mut update) => {
                out.apply_all(&[
                    rule::UPDATE_FLAGS_CLEAR,
                    rule::ONLY_DELEGATE_UPDATES,
                    rule::NO_UPDATE_BEFORE_SYNC,
                ]);
                out.apply(if update.lsp.delegate {
                    rule::UPDATE_KEEPS_DELEGATION
                } else {
                    rule::RETURN_DELEGATION
                });
                update.srp.id = id;
                Pdu::Update(vec![update])
            }
            Body::Initiate(mut initiate) => {
                out.apply_all(&[rule::INITIATE_NEW_SRP_ID, rule::INITIATE_NEEDS_CAPABILITY]);
                initiate.srp.id = id;
                Pdu::Initiate(vec![initiate])
            }
        };
        client.session.send(pdu, out);
    }

    pub(super) fn take_pending(
        &mut self,
        pcc: PeerId,
        id: SrpId,
        out: &mut Outputs,
    ) -> Option<Pending> {
        let pending = self.client_mut(pcc)?.pending.remove(&id)?;
        out.apply(rule::SRP_ID_ACKNOWLEDGED);
        Some(Arc::unwrap_or_clone(pending))
    }

    pub(super) fn receive_error(&mut self, pcc: PeerId, error: &ErrorReport, out: &mut Outputs) {
        let Some(&code) = error.codes.first() else {
            return;
        };
        let failed: Vec<_> = error
            .srps
            .iter()
            .filter_map(|srp| self.take_pending(pcc, srp.id, out))
            .collect();
        if failed.is_empty() {
            error
                .codes
                .iter()
                .for_each(|&code| out.tell(Notice::PeerError { peer: pcc, code }));
        }
        failed
            .into_iter()
            .for_each(|pending| self.conclude(pcc, pending, Err(Reason::Refused(code)), out));
    }

    /// Acts on the answer to a request. A report has been put into the database by now.
    pub(super) fn conclude(
        &mut self,
        pcc: PeerId,
        pending: Pending,
        answer: Result<(), Reason>,
        out: &mut Outputs,
    ) {
        match pending {
            Pending::Ingress(key, _, ask) => self.touch(&key, |pce, track| {
                track.ingress = Activity::Idle;
                pce.ingress_answered(&key, track, ask, answer, out);
            }),
            Pending::Egress(key, ask) => self.touch(&key, |pce, track| {
                track.segment.busy = false;
                pce.egress_answered(pcc, &key, track, ask, answer, out);
            }),
            Pending::DeleteAll => self.delete_all_answered(pcc, answer.is_ok()),
        }
    }
}
