//! State reports and state synchronisation (RFC 8231 §5.6 and §6.1).

use super::{Lsp, Pcc, Requester};
use crate::session::Negotiated;
use crate::speaker::{Features, LspEvent, Outputs, PeerId, Reason, Task, Timer};
use crate::spec::reading::choice;
use crate::spec::rule;
use crate::wire::{
    self, EndPoints, Ero, LspIdentifiers, Operational, Pdu, PlspId, Report, SegmentValue,
    SetupType, Srp, SrpId,
};

// The values of LSP-ERROR-CODE that a PCC sends (RFC 8231 §7.3.3).
pub(super) const UNKNOWN_REASON: u32 = 1;
pub(super) const UNACCEPTABLE_PARAMETERS: u32 = 4;
pub(super) const INTERNAL_ERROR: u32 = 5;
pub(super) const SIGNALLING_ERROR: u32 = 8;

/// Why a report is sent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ReportCause {
    Sync,
    Change,
    Removal,
    /// The LSP, an update or a request for a segment failed, with this LSP error code.
    Failure(u32),
    /// A new LSP never came up, for this reason, and is removed.
    FailedSetup(u32),
}

impl Pcc {
    /// The PCEs that take reports.
    pub(super) fn stateful_pces(&self) -> impl Iterator<Item = (PeerId, &Negotiated)> {
        let up = self
            .sessions
            .iter()
            .filter_map(|(pce, session)| Some((*pce, session.negotiated()?)));
        up.filter(|(_, negotiated)| negotiated.has(Features::STATEFUL))
    }

    pub(super) fn synchronise(&self, pce: PeerId, out: &mut Outputs) {
        let Some(negotiated) = self
            .negotiated_with(pce)
            .filter(|negotiated| negotiated.has(Features::STATEFUL))
        else {
            return;
        };
        out.cite_rule(rule::STATEFUL_NEEDS_CAPABILITY);
        for (id, lsp) in self.lsps() {
            self.report_to((pce, negotiated), id, lsp, ReportCause::Sync, None, out);
        }
        self.synchronise_instructions(pce, negotiated, out);
        out.cite_rules(&[
            rule::SYNC_END_MARKER,
            rule::SYNC_END_EMPTY_ERO,
            rule::SYNC_END_BARE,
            rule::SYNC_END_ZERO_IDENTIFIERS,
        ]);
        let identifiers = Some(LspIdentifiers::new(EndPoints::default(), 0, 0));
        let lsp = wire::Lsp {
            identifiers,
            ..wire::Lsp::default()
        };
        self.send(
            pce,
            Pdu::Report(vec![Report {
                lsp,
                ero: Some(Ero::default()),
                ..Report::default()
            }]),
            out,
        );
        // One TLV cannot say both what is in use and what is wanted, so open requests come second.
        for (id, lsp) in self
            .lsps()
            .filter(|(_, lsp)| lsp.request.is_some() && lsp.is_delegated_to(pce))
        {
            self.report_to((pce, negotiated), id, lsp, ReportCause::Change, None, out);
        }
    }

    /// Tells every PCE of an LSP's state. Only the one that asked sees its SRP-ID.
    pub(super) fn report(&self, id: PlspId, requester: Option<&Requester>, out: &mut Outputs) {
        if let Some(lsp) = self.lsps.get(id) {
            self.report_all(id, lsp, ReportCause::Change, requester, out);
        }
    }

    pub(super) fn report_all(
        &self,
        id: PlspId,
        lsp: &Lsp,
        cause: ReportCause,
        requester: Option<&Requester>,
        out: &mut Outputs,
    ) {
        for (told, (pce, negotiated)) in self.stateful_pces().enumerate() {
            out.cite_rule(if told == 0 {
                rule::REPORT_CHANGES
            } else {
                rule::REPORT_TO_ALL
            });
            let srp = requester
                .filter(|requester| requester.pce == pce)
                .map(|requester| requester.srp);
            self.report_to((pce, negotiated), id, lsp, cause, srp, out);
        }
    }

    /// Whether a PCE hears of the LSPs of this setup type.
    pub(super) fn reports_type(&self, negotiated: &Negotiated, setup: SetupType) -> bool {
        negotiated.features.has_setup_type(setup) || self.chose(choice::REPORT_EVERY_TYPE)
    }

    pub(super) fn report_to(
        &self,
        (pce, negotiated): (PeerId, &Negotiated),
        id: PlspId,
        lsp: &Lsp,
        cause: ReportCause,
        answers: Option<Srp>,
        out: &mut Outputs,
    ) {
        if !self.reports_type(negotiated, lsp.route.setup()) {
            return;
        }
        let (sync, delegate) = (cause == ReportCause::Sync, lsp.is_delegated_to(pce));
        let remove = matches!(cause, ReportCause::Removal | ReportCause::FailedSetup(_));
        let request = lsp.request.filter(|_| delegate && !sync && !remove);
        let segment = request
            .or(lsp.segment)
            .filter(|segment| negotiated.features.has_segment(segment.value));
        let setup_type = lsp.route.setup_tlv();
        let srp = match answers {
            Some(srp)
                if self.chose(choice::REPORT_ASKED_TYPE)
                    && matches!(cause, ReportCause::Failure(_)) =>
            {
                Some(srp)
            }
            Some(srp) => Some(Srp { setup_type, ..srp }),
            None => setup_type.map(|_| Srp {
                id: SrpId::ZERO,
                remove: false,
                setup_type,
            }),
        };
        let operational = if remove {
            Operational::DOWN
        } else if lsp.installing().is_some() {
            Operational::GOING_UP
        } else {
            lsp.status
        };
        let is_up = matches!(operational, Operational::UP | Operational::ACTIVE);
        let lsp_id = if lsp.route.ero().is_empty() {
            out.cite_rule(rule::UNSIGNALLED_LSP_ID);
            0
        } else {
            // The tunnel ID has 16 bits, so the LSP ID takes the rest of the PLSP-ID.
            2 * (id.get() >> 16) as u16 + 1 + u16::from(lsp.second_instance)
        };
        if answers.is_some_and(|asked| asked.setup_type == setup_type) {
            out.cite_rule(rule::SETUP_TYPE_ECHOED);
        }
        let mut report = Report {
            srp,
            lsp: wire::Lsp {
                plsp_id: id,
                delegate,
                sync,
                remove,
                administrative: !lsp.is_entry(),
                operational,
                create: lsp.creator().is_some(),
                pce_allocation: request.is_some() && segment.is_some(),
                name: Some(lsp.name.clone()),
                identifiers: Some(LspIdentifiers::new(lsp.ends, lsp_id, id.get() as u16)),
                error_code: match cause {
                    ReportCause::Failure(code) | ReportCause::FailedSetup(code) => Some(code),
                    _ => None,
                },
                speaker_id: lsp.creator_identity.clone(),
                segment,
                ..wire::Lsp::default()
            },
            ero: Some(lsp.route.ero().clone()),
            rro: is_up.then(|| lsp.route.ero().to_rro()),
            attributes: lsp.route.attributes(),
            ..Report::default()
        };
        if self.chose(choice::REQUEST_BY_FLAG) {
            (report.lsp.segment).take_if(|it| it.value == SegmentValue::ANY_MPLS);
        }
        (lsp.extras).repeat(&mut report.lsp, &mut report.attributes, true);
        self.local.cite_route(&lsp.route, out);
        cite(&report, out);
        self.send(pce, Pdu::Report(vec![report]), out);
    }

    /// Takes an LSP out of the table, frees what it held, and reports that.
    pub(super) fn remove(&mut self, id: PlspId, requester: Option<&Requester>, out: &mut Outputs) {
        self.remove_for(id, ReportCause::Removal, requester, out);
    }

    pub(super) fn remove_for(
        &mut self,
        id: PlspId,
        cause: ReportCause,
        requester: Option<&Requester>,
        out: &mut Outputs,
    ) {
        let Some(lsp) = self.lsps.remove(id) else {
            return;
        };
        out.stop(Timer::State(id));
        match lsp.segment {
            Some(_) if lsp.is_entry() => lsp.bound().for_each(|it| self.free(&lsp.name, it, out)),
            _ => self.tell(&lsp.name, LspEvent::Removed, out),
        }
        if lsp.request.is_some() {
            self.tell(
                &lsp.name,
                LspEvent::Failed(Task::Segment, Reason::UnknownLsp),
                out,
            );
        }
        self.report_all(id, &lsp, cause, requester, out);
    }
}

/// Names the rules that shaped a report.
fn cite(report: &Report, out: &mut Outputs) {
    let lsp = &report.lsp;
    let unsolicited = report.srp_id() == SrpId::ZERO;
    let applied = [
        (true, rule::NAME_IN_FIRST_REPORT),
        (true, rule::SYNC_FLAG),
        (lsp.sync, rule::SYNC_REPORTS),
        (lsp.sync && lsp.create, rule::SYNC_CREATE_FLAG),
        (lsp.create, rule::CREATE_FLAG_SET),
        (!lsp.create, rule::CREATE_FLAG_ONLY_INITIATED),
        (lsp.create && lsp.delegate, rule::INITIATED_NOT_REVOKED),
        (lsp.delegate, rule::DELEGATE),
        (lsp.speaker_id.is_some(), rule::SPEAKER_ID_REPORTED),
        (lsp.segment.is_some(), rule::SEGMENT_TLV_INCLUDED),
        (report.rro.is_some(), rule::REPORT_HAS_RRO),
        (unsolicited, rule::UNSOLICITED_SRP_ID_ZERO),
        (
            unsolicited && report.srp.is_some(),
            rule::SETUP_TYPE_REPORT_HAS_SRP,
        ),
    ];
    applied
        .iter()
        .filter(|(applies, _)| *applies)
        .for_each(|(_, rule)| out.cite_rule(*rule));
}
