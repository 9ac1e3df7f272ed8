//! Numbering requests, and matching answers to them (RFC 8231 §7.2, INIT §5.1).

use std::sync::Arc;

use super::intent::{LspContext, LspKey, LspPhase};
use super::{Lsp, Pce};
use crate::speaker::{Notice, Outputs, PeerId, Reason, Route};
use crate::spec::rule;
use crate::wire::{
    self, ErrorReport, Initiate, PathSegment, Pdu, PlspId, Report, SegmentValue, SetupType, Srp,
    SrpId, SymbolicName, Update,
};

/// A request that has not been answered. The LSP's phases say what it asked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Pending {
    /// To the ingress of this LSP, with this setup type.
    Ingress(LspKey, SetupType),
    /// To an egress, about this LSP's Path Segment.
    Egress(LspKey),
    DeleteAll,
}

impl Pending {
    /// Whether the report is about what was asked. `known` is the record of its PLSP-ID.
    fn concerns(&self, report: &Report, known: Option<&Lsp>) -> bool {
        if report.attributes.has_foreign_instruction() {
            return false;
        }
        let name = match (&report.instruction, known) {
            (Some(instruction), _) => instruction.fec.name.as_ref(),
            (None, Some(known)) => Some(&known.name),
            // A router may give an LSP that it creates a name of its own.
            (None, None) => (report.lsp.name.as_ref()).filter(|_| !report.lsp.create),
        };
        match self {
            Self::Ingress(key, _) => {
                report.instruction.is_none() && name.is_none_or(|name| *name == key.name)
            }
            Self::Egress(key) => name.is_none_or(|name| {
                let suffix = name.as_bytes().strip_prefix(key.name.as_bytes());
                matches!(suffix, Some([] | [b'@' | b'#', ..]))
            }),
            Self::DeleteAll => {
                report.instruction.is_none()
                    && (report.lsp.remove || report.srp.is_some_and(|srp| srp.remove))
            }
        }
    }
}

/// Whether a request was accepted, or why not.
pub(super) type Answer = Result<(), Reason>;

/// An acceptance that does not show what was asked for is a refusal too, or the PCE would ask for ever.
pub(super) fn confirmed(answer: Answer, shown: bool) -> Answer {
    match answer {
        Ok(()) if !shown => Err(Reason::BadAnswer),
        _ => answer,
    }
}

fn srp_for(route: &Route) -> Srp {
    Srp {
        setup_type: route.setup_tlv(),
        ..Srp::default()
    }
}

/// A request, but for its SRP-ID.
pub(super) enum Body {
    Update(Update),
    Initiate(Initiate),
}

impl Body {
    /// A PCUpd that keeps the delegation and gives the LSP all that it is to have (RFC 8231 §6.2).
    pub fn update(
        lsp: &Lsp,
        route: &Route,
        segment: Option<PathSegment>,
        pce_allocation: bool,
    ) -> Self {
        let mut update = Update {
            srp: srp_for(route),
            lsp: wire::Lsp {
                plsp_id: lsp.id,
                delegate: true,
                administrative: lsp.administrative,
                pce_allocation,
                segment,
                ..wire::Lsp::default()
            },
            ero: route.ero().clone(),
            attributes: route.attributes(),
            ..Update::default()
        };
        let same_path = [&lsp.route, &lsp.route.without(lsp.segment)]
            .iter()
            .any(|it| it.ero() == route.ero());
        (lsp.extras).repeat(&mut update.lsp, &mut update.attributes, same_path);
        Self::Update(update)
    }

    /// A PCUpd with D clear and no path, which returns a delegation.
    pub fn give_back(lsp: &Lsp) -> Self {
        let mut update = Update::default();
        (update.srp, update.lsp.plsp_id) = (srp_for(&lsp.route), lsp.id);
        update.lsp.administrative = lsp.administrative;
        Self::Update(update)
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
            srp: srp_for(route),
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
                name: self.name_in_bare_initiate(record),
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

    /// Whether the PCC said that it can take this path, with this Path Segment below it.
    pub(super) fn fits_ingress(
        &self,
        pcc: PeerId,
        route: &Route,
        segment: Option<SegmentValue>,
        out: &mut Outputs,
    ) -> Result<(), Reason> {
        let negotiated = self.negotiated_with(pcc).ok_or(Reason::NoSession)?;
        let (setup, msd) = (route.setup(), negotiated.msd(route.setup()));
        if !negotiated.can_resolve(route) {
            out.cite_rule(rule::NAI_NEEDS_CAPABILITY);
            return Err(Reason::NotNegotiated);
        }
        if !negotiated.features.has_setup_type(setup) {
            return Err(Reason::NotNegotiated);
        }
        if !route.is_consistent() || segment.is_some_and(|value| value.setup_type() != setup) {
            return Err(Reason::WrongSetupType);
        }
        if !route.fits() {
            return Err(Reason::OutOfRange);
        }
        if setup != SetupType::RSVP_TE && msd.is_some() {
            out.cite_rule(match setup {
                SetupType::SR => rule::MSD_RESPECTED,
                _ => rule::SRV6_MSD_RESPECTED,
            });
            segment.inspect(|_| out.cite_rule(rule::SEGMENT_COUNTS_IN_MSD));
        }
        if !route.within(msd, segment.is_some_and(|value| !route.ends_in(value))) {
            return Err(Reason::TooDeep);
        }
        Ok(())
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
        out.cite_rule(rule::SRP_ID_INCREMENTS);
        let pdu = match body {
            Body::Update(mut update) => {
                out.cite_rules(&[
                    rule::UPDATE_FLAGS_CLEAR,
                    rule::ONLY_DELEGATE_UPDATES,
                    rule::NO_UPDATE_BEFORE_SYNC,
                ]);
                out.cite_rule(if update.lsp.delegate {
                    rule::UPDATE_KEEPS_DELEGATION
                } else {
                    rule::RETURN_DELEGATION
                });
                update.srp.id = id;
                Pdu::Update(vec![update])
            }
            Body::Initiate(mut initiate) => {
                out.cite_rules(&[rule::INITIATE_NEW_SRP_ID, rule::INITIATE_NEEDS_CAPABILITY]);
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
        out.cite_rule(rule::SRP_ID_ACKNOWLEDGED);
        Some(Arc::unwrap_or_clone(pending))
    }

    /// The request that a report answers. An SRP-ID counts only in a report of the same LSP (RFC 8231 §7.2).
    pub(super) fn take_answered(
        &mut self,
        pcc: PeerId,
        report: &Report,
        out: &mut Outputs,
    ) -> Option<Pending> {
        let client = self.client(pcc)?;
        let pending = client.pending.get(&report.srp_id())?;
        if report.is_end_of_sync() || !pending.concerns(report, client.get(report.lsp.plsp_id)) {
            return None;
        }
        self.take_pending(pcc, report.srp_id(), out)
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

    /// Hands an answer to the state machine that awaits it.
    pub(super) fn conclude(
        &mut self,
        pcc: PeerId,
        pending: Pending,
        answer: Answer,
        out: &mut Outputs,
    ) {
        match pending {
            Pending::Ingress(key, _) => self.react(&key, out, |it| it.ingress_answered(answer)),
            Pending::Egress(key) => self.react(&key, out, |it| it.egress_answered(pcc, answer)),
            Pending::DeleteAll => self.delete_all_answered(pcc, answer.is_ok()),
        }
    }
}

impl LspContext<'_> {
    /// Sends a request and enters its phase, if it is the LSP's turn. Says whether the request went.
    pub(super) fn ask_ingress(&mut self, phase: LspPhase, route: &Route, body: Body) -> bool {
        if !self.has_turn(self.key.ingress) {
            return false;
        }
        match phase {
            LspPhase::Deleting => self.out.cite_rule(rule::DELETE_REQUEST),
            LspPhase::TakingOver => self.out.cite_rule(rule::TAKEOVER_REQUEST),
            _ => {}
        }
        self.pce.local.cite_route(route, self.out);
        self.intent.phase = phase;
        let pending = Pending::Ingress(self.key.clone(), route.setup());
        (self.pce).send_request(self.key.ingress, body, pending, self.out);
        true
    }
}
