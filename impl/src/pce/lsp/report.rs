//! Judging a PCRpt, and putting it into the database (RFC 8231 §6.1).

use super::instance::{self, Instances};
use crate::judge::ReportContents;
use crate::pce::intent::{LspContext, LspKey, LspPhase};
use crate::pce::request::Pending;
use crate::pce::segment::{EntryId, Exchange, ReportCause, entry_owner};
use crate::pce::{Lsp, Pce};
use crate::session::Negotiated;
use crate::speaker::{
    Features, LspEvent, Outputs, PeerId, Reason, Route, in_dialect, name_fits, require,
};
use crate::spec::rule::{self, Rule};
use crate::wire::{self, Notification, Operational, Pdu, Report, SetupType, SrpId};

/// The request whose SRP-ID a report carries.
enum Answered {
    Nothing,
    Ingress(LspPhase, SetupType),
    Egress(Exchange),
    DeleteAll,
}

impl Answered {
    fn asked_for_removal(&self, report: &Report) -> bool {
        match self {
            Self::Ingress(phase, _) => *phase == LspPhase::Deleting,
            Self::Egress(exchange) => matches!(exchange, Exchange::Releasing(_)),
            Self::DeleteAll => true,
            // Only the first report of a deletion of all finds its request pending.
            Self::Nothing => (report.srp).is_some_and(|srp| srp.remove && srp.id != SrpId::ZERO),
        }
    }

    fn cause(&self, lsp: &wire::Lsp) -> ReportCause {
        let failed = lsp.error_code.is_some();
        let is_done = !failed && lsp.operational != Operational::GOING_UP;
        match self {
            Self::Ingress(phase, _) if phase.sets_segment() && is_done => ReportCause::TookSegment,
            Self::Nothing if failed => ReportCause::Failure,
            Self::Nothing => ReportCause::News,
            _ => ReportCause::Answer,
        }
    }
}

impl Pce {
    pub(in crate::pce) fn receive_report(
        &mut self,
        pcc: PeerId,
        report: Report,
        out: &mut Outputs,
    ) {
        let Some(negotiated) = self.negotiated_with(pcc).cloned() else {
            return;
        };
        let (srp, failed) = (report.srp, report.lsp.error_code.is_some());
        if srp.is_none() {
            out.cite_rule(rule::REPORT_WITHOUT_SRP);
        }
        let pending = self.take_answered(pcc, &report, out);
        let answered = self.answered(pending.as_ref());
        let answer = match self.take_report(pcc, &negotiated, report, &answered, out) {
            Ok(()) if failed => Err(Reason::DataPlane),
            Ok(()) => Ok(()),
            Err(rule) => {
                self.refuse_report(pcc, rule, srp, out);
                Err(Reason::BadAnswer)
            }
        };
        if let Some(pending) = pending {
            self.conclude(pcc, pending, answer, out);
        }
    }

    fn answered(&self, pending: Option<&Pending>) -> Answered {
        let answered = pending.and_then(|pending| {
            Some(match pending {
                Pending::Ingress(key, setup) => {
                    Answered::Ingress(self.intents.get(key)?.phase.clone(), *setup)
                }
                Pending::Egress(key) => Answered::Egress(self.intents.get(key)?.segment.exchange),
                Pending::DeleteAll => Answered::DeleteAll,
            })
        });
        answered.unwrap_or(Answered::Nothing)
    }

    fn refuse_report(
        &mut self,
        pcc: PeerId,
        rule: Rule,
        srp: Option<wire::Srp>,
        out: &mut Outputs,
    ) {
        let Some(client) = self.client_mut(pcc) else {
            return;
        };
        if rule == rule::REPORT_LIMIT_REACHED {
            let notices = vec![wire::Notice::RESOURCE_LIMIT_EXCEEDED];
            client.session.send(
                Pdu::Notification(Notification {
                    notices,
                    ..Notification::default()
                }),
                out,
            );
        }
        // During synchronisation the same error comes under the rule that closes.
        if client.synchronised || rule != rule::REPORT_NOT_PROCESSED {
            client.session.refuse_srp(rule, srp, out);
        }
        // One of these reports is kept all the same, and the other is to be ignored.
        if ![rule::INITIATED_REVOKED, rule::SPEAKER_ID_NOT_INITIATED].contains(&rule) {
            self.fail_synchronisation(pcc, srp, out);
        }
    }

    fn take_report(
        &mut self,
        pcc: PeerId,
        negotiated: &Negotiated,
        report: Report,
        answered: &Answered,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        require(
            negotiated.has(Features::STATEFUL),
            rule::REPORT_NOT_STATEFUL,
        )?;
        if report.is_end_of_sync() {
            self.end_of_sync(pcc, out);
        } else if report.instruction.is_none() && report.attributes.has_foreign_instruction() {
            // It is about a label or a SID that no PCE of this kind gives, so even with R the LSP stays.
            require(negotiated.has(Features::PCECC), rule::PCECC_NOT_NEGOTIATED)?;
        } else if let Some(instruction) = &report.instruction {
            require(negotiated.has(Features::PCECC), rule::PCECC_NOT_NEGOTIATED)?;
            if report.lsp.remove || report.srp.is_some_and(|srp| srp.remove) {
                self.instruction_removed(pcc, instruction.cci.cc_id);
            } else {
                let asked = !matches!(answered, Answered::Nothing);
                self.instruction_reported(pcc, &report.lsp, instruction, asked)?;
            }
        } else {
            self.take_lsp_report(pcc, negotiated, report, answered, out)?;
        }
        Ok(())
    }

    fn take_lsp_report(
        &mut self,
        pcc: PeerId,
        negotiated: &Negotiated,
        report: Report,
        answered: &Answered,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let (id, remove, sync) = (report.lsp.plsp_id, report.lsp.remove, report.lsp.sync);
        let (cause, failed) = (answered.cause(&report.lsp), report.lsp.error_code.is_some());
        let asked_for_removal = answered.asked_for_removal(&report);
        let old = self.client(pcc).and_then(|client| client.get(id)).cloned();
        let setup = (self.local).setup_type(report.srp.and_then(|srp| srp.setup_type), out)?;
        self.check_setup_type(answered, old.as_ref(), setup)?;
        let mut new = self.read_report(negotiated, report, setup, old.as_ref(), out)?;
        require(
            !new.delegated || negotiated.has(Features::UPDATE),
            rule::UPDATE_NOT_NEGOTIATED,
        )?;
        require(
            old.is_some() || remove || self.has_space(pcc),
            rule::REPORT_LIMIT_REACHED,
        )?;

        let was_ours = (old.as_ref()).is_some_and(|old| old.delegated && old.initiated);
        let mut aborted = false;
        if remove {
            let survivor = old.as_ref().and_then(|old| instance::survivor(old, &new));
            let Some(survivor) = survivor.filter(|_| !asked_for_removal) else {
                self.remove_lsp(pcc, &new, was_ours && !asked_for_removal, out);
                return Ok(());
            };
            out.cite_rule(rule::REPORT_REMOVES_PATH);
            aborted = (old.iter()).any(|old| old.instances.is_aborted(&survivor.instances));
            new = survivor;
        } else if let Some(old) = &old {
            instance::carry_over(old, &mut new);
        }
        let returned = matches!(
            answered,
            Answered::Ingress(LspPhase::Returning, _) | Answered::Egress(Exchange::Returning(_))
        );
        if was_ours && !new.delegated && (!returned || self.holds_until_confirmed(out)) {
            // The report is still the truth about the LSP, so it is kept.
            self.refuse_report(pcc, rule::INITIATED_REVOKED, None, out);
        }
        let (key, mut outcome) = (LspKey::new(pcc, &new.name), None);
        if let Some((key, slot)) = entry_owner(pcc, &new) {
            let foreign = !self.is_own(new.creator.as_ref());
            self.record(&key, |it| {
                it.segment.entry_reported(pcc, slot, &new, sync, foreign)
            });
        } else {
            if self.owns_name(&key, &new) {
                self.react(&key, out, |it| {
                    outcome = it.intent.phase.outcome(&new, failed && !remove, aborted);
                    let cause = match outcome {
                        Some(Ok(())) => ReportCause::TookSegment,
                        Some(Err(_)) => ReportCause::Answer,
                        None => cause,
                    };
                    it.lsp_reported(old.as_ref(), &mut new, cause)
                });
            }
            announce(&key, old.as_ref(), &new, failed, out);
        }
        self.change_client(pcc, |client| client.store(new));
        if let Some(outcome) = outcome {
            self.react(&key, out, |it| it.outcome_reported(outcome));
        }
        Ok(())
    }

    /// `unasked` says that the PCC has removed something of this PCE's of its own accord.
    fn remove_lsp(&mut self, pcc: PeerId, lsp: &Lsp, unasked: bool, out: &mut Outputs) {
        out.cite_rule(rule::REPORT_REMOVES);
        if let Some((key, _)) = entry_owner(pcc, lsp) {
            if unasked {
                self.pause_rebinding(pcc, out);
            }
            self.record(&key, |it| {
                it.segment.entry_removed(pcc, EntryId::Lsp(lsp.id))
            });
        } else {
            let key = LspKey::new(pcc, &lsp.name);
            if self.owns_name(&key, lsp) {
                self.react(&key, out, |it| it.removal_reported(unasked));
            }
            if self.client(pcc).is_some_and(|it| it.get(lsp.id).is_some()) {
                key.tell(LspEvent::Removed, out);
            }
        }
        self.change_client(pcc, |client| client.remove(lsp.id));
    }

    /// A second LSP under one name is recorded, but the name's intent stays with the first.
    fn owns_name(&self, key: &LspKey, lsp: &Lsp) -> bool {
        self.reported(key).is_none_or(|first| first.id == lsp.id)
    }

    /// The record that a report gives, if the report is in order.
    fn read_report(
        &self,
        negotiated: &Negotiated,
        report: Report,
        setup: SetupType,
        old: Option<&Lsp>,
        out: &mut Outputs,
    ) -> Result<Lsp, Rule> {
        let Report {
            lsp,
            ero,
            rro,
            attributes,
            end_points,
            ..
        } = report;
        require(!lsp.plsp_id.is_reserved(), rule::REPORT_NOT_PROCESSED)?;
        let ero = ero.ok_or(rule::REPORT_ERO_MISSING)?;
        self.local.check_reported_ero(negotiated, setup, &ero)?;
        if let Some(rro) = &rro {
            self.local.check_rro(negotiated, rro)?;
        }
        let contents = ReportContents {
            setup: Some(setup),
            has_identifiers: lsp.identifiers.is_some(),
            create: lsp.create,
            has_speaker_id: lsp.speaker_id.is_some(),
        };
        contents.faults().refusal()?;
        let needs_pcecc = lsp.pce_allocation && self.p_flag_needs_pcecc();
        require(
            !needs_pcecc || negotiated.has(Features::PCECC),
            rule::PCE_ALLOCATION_NEEDS_PCECC,
        )?;
        let segment =
            self.local
                .segment(negotiated, &lsp, setup, rule::PCECC_INVALID_SEGMENT, out)?;
        if segment.is_some() {
            out.cite_rule(rule::SEGMENT_P_FLAG);
        }
        let segment = segment.or(self.request_by_flag(&lsp));
        require(
            !lsp.remove || old.is_none_or(|old| old.instances.can_tell_removed(&lsp)),
            rule::REPORT_NOT_PROCESSED,
        )?;
        let extras = old.map(|old| old.extras.clone()).unwrap_or_default();
        let extras = (extras.after_report(&lsp, &attributes)).ok_or(rule::REPORT_NOT_PROCESSED)?;
        // An LSP keeps its name for life, so the first one given counts.
        let name = old
            .map(|old| old.name.clone())
            .or(lsp.name)
            .ok_or(rule::CREATE_NAME_MISSING)?;
        let route = Route::with_attributes(setup, ero, attributes);
        let fits =
            name_fits(&name) && lsp.speaker_id.as_ref().is_none_or(name_fits) && route.fits();
        require(
            fits && negotiated.features.has_setup_type(setup),
            rule::REPORT_NOT_PROCESSED,
        )?;
        let ends = lsp
            .identifiers
            .map(|identifiers| identifiers.end_points())
            .or(end_points);
        Ok(Lsp {
            id: lsp.plsp_id,
            name,
            ends: ends
                .filter(|ends| !ends.destination().is_unspecified())
                .or(old.and_then(|old| old.ends)),
            // Sharing the path with the last report saves its room.
            route: old
                .map(|old| old.route.clone())
                .filter(|old| *old == route)
                .unwrap_or(route),
            delegated: lsp.delegate,
            initiated: lsp.create,
            creator: lsp.speaker_id.map(|id| {
                self.config
                    .identity
                    .clone()
                    .filter(|own| *own == id)
                    .unwrap_or(id)
            }),
            status: lsp.operational,
            segment: segment.filter(|segment| !lsp.pce_allocation && !segment.value.is_any()),
            request: segment.filter(|_| lsp.pce_allocation && lsp.delegate),
            administrative: lsp.administrative,
            extras,
            instances: Instances::reported(lsp.identifiers),
        })
    }

    /// An answer has the setup type of its request (PST §4).
    fn check_setup_type(
        &self,
        answered: &Answered,
        old: Option<&Lsp>,
        reported: SetupType,
    ) -> Result<(), Rule> {
        use LspPhase::{Creating, Deleting, Returning, TakingOver};
        let unchanged = old.is_some_and(|old| old.route.setup() == reported);
        let (asked, is_update) = match answered {
            // A request without a path repeats the type last reported, which a later report may have changed.
            Answered::Ingress(Returning | TakingOver | Deleting, _) if unchanged => return Ok(()),
            Answered::Ingress(phase, setup) => (
                *setup,
                !matches!(phase, Creating(_) | TakingOver | Deleting),
            ),
            Answered::Egress(Exchange::Allocating { wanted, .. } | Exchange::Rebinding(wanted)) => {
                (wanted.setup_type(), old.is_some())
            }
            Answered::DeleteAll if self.deletes_all_as_rsvp_te() => (SetupType::RSVP_TE, false),
            _ => return Ok(()),
        };
        if is_update {
            return require(asked == reported, rule::UPDATE_SETUP_TYPE_MISMATCH);
        }
        let mismatch = in_dialect(
            self.local.config.codec.dialect,
            rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            rule::INITIATE_SETUP_TYPE_MISMATCH,
        );
        require(asked == reported, mismatch)
    }
}

impl LspContext<'_> {
    fn lsp_reported(&mut self, old: Option<&Lsp>, new: &mut Lsp, cause: ReportCause) {
        // The record shares the operator's copy of the path, which saves its room.
        let orders = &self.intent.orders;
        let ordered = (orders.route.as_ref()).or(orders.creation().map(|it| &it.route));
        if let Some(route) = ordered.filter(|route| **route == new.route) {
            new.route = route.clone();
        }
        self.segment_reported(old, new, cause);
        // An answer never counts, or a router that drops the delegation in each would be asked for ever.
        if cause == ReportCause::News
            && old.is_none_or(|old| (!old.delegated || old.is_going_up()) && old.route != new.route)
        {
            self.restore_route(new);
        }
        self.intent.declines =
            new.delegated && !new.initiated && self.pce.config.decline_delegations;
        if self.intent.declines {
            self.out.cite_rule(rule::DELEGATION_DECLINED);
        }
    }
}

/// Tells the application how an LSP has changed.
fn announce(key: &LspKey, old: Option<&Lsp>, new: &Lsp, failed: bool, out: &mut Outputs) {
    let mut tell = |event| key.tell(event, out);
    if old.is_some_and(|old| old.route != new.route) {
        tell(LspEvent::Rerouted);
    }
    match (old.map(|old| old.delegated), new.delegated) {
        (None, _) => tell(LspEvent::Created),
        (Some(false), true) => tell(LspEvent::Held),
        (Some(true), false) => tell(LspEvent::Undelegated),
        _ => {}
    }
    let is_down = |lsp: &Lsp| lsp.status == Operational::DOWN;
    if failed && is_down(new) && !old.is_some_and(is_down) {
        tell(LspEvent::WentDown);
    }
    if new.segment != old.and_then(|old| old.segment) {
        tell((new.segment).map_or(LspEvent::SegmentWithdrawn, LspEvent::SegmentInUse));
    }
}
