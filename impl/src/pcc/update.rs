//! PCUpd, and the checks on any path that a PCE gives (RFC 8231 §5.8.3, PST §4, SR §5.3.3).

use super::report::{ReportCause, UNACCEPTABLE_PARAMETERS};
use super::{Lsp, Pcc, Refusal, Requester};
use crate::session::Negotiated;
use crate::speaker::{Features, LspEvent, Outputs, Route, require};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{MessageType, PlspId, SetupType, Update};

impl Pcc {
    pub(super) fn receive_update(
        &mut self,
        requester: &Requester,
        update: Update,
        out: &mut Outputs,
    ) {
        if let Err(rule) = self.update(requester, update, out) {
            out.cite_rule(rule::ERROR_ECHOES_SRP_ID);
            self.refuse(requester.pce, rule, requester.srp, out);
        }
    }

    fn update(
        &mut self,
        requester: &Requester,
        update: Update,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let (negotiated, id) = (&requester.negotiated, update.lsp.plsp_id);
        require(
            negotiated.has(Features::STATEFUL),
            rule::UPDATE_NOT_STATEFUL,
        )?;
        require(
            negotiated.has(Features::UPDATE),
            rule::UPDATE_NOT_NEGOTIATED,
        )?;
        requester.check_instruction_kind(&update.attributes)?;
        self.check_setup_tlv(requester, rule::UPDATE_SETUP_TYPE_UNSUPPORTED, out)?;
        let lsp = self
            .lsps
            .get(id)
            .ok_or(rule::UPDATE_UNKNOWN_LSP)?
            .intended();
        require(
            lsp.is_delegated_to(requester.pce),
            rule::UPDATE_NEEDS_DELEGATION,
        )?;
        if !update.lsp.delegate {
            self.take_back(id, requester, out);
            return Ok(());
        }
        let setup = self.local.setup_type(requester.srp.setup_type, out)?;
        let extras = (lsp.extras)
            .after_request(MessageType::UPDATE, &update.lsp, &update.attributes)
            .ok_or(rule::CREATE_UNACCEPTABLE)?;
        // An empty ERO changes no path: it is how a PCE acknowledges a delegation (RFC 8231 §5.7.1).
        let route = if update.ero.is_empty() {
            out.cite_rule(rule::EMPTY_UPDATE_POLICY);
            lsp.route.clone()
        } else {
            require(
                negotiated.features.has_setup_type(setup),
                rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
            )?;
            Route::with_attributes(setup, update.ero, update.attributes)
        };
        if lsp.is_entry() {
            self.local
                .check_ero(negotiated, route.setup(), route.ero())?;
            return self.change_entry(requester, id, &update.lsp, out);
        }
        let segment = self.segment_after(requester, &lsp, &update.lsp, &route, out)?;
        self.check_route(negotiated, &route, route.is_deepened_by(segment), out)?;
        let suits_segment =
            segment.is_none_or(|segment| segment.value.setup_type() == route.setup());
        let acceptable = route.fits() && route.is_consistent() && suits_segment;
        if route != lsp.route && (!acceptable || self.refuses(Refusal::Path)) {
            // A report would carry the old setup type, which the PCE must take for a mismatch.
            let migration = route.setup() != lsp.route.setup();
            if migration {
                let mut reports = [choice::REPORT_OLD_TYPE, choice::REPORT_ASKED_TYPE].into_iter();
                let chosen = reports.find(|it| self.chose(*it));
                out.cite_choice(chosen.ok_or(rule::CREATE_UNACCEPTABLE)?);
            }
            out.cite_rules(&[rule::UPDATE_UNACCEPTABLE, rule::UPDATE_FAILED]);
            let failure = ReportCause::Failure(UNACCEPTABLE_PARAMETERS);
            if let Some(lsp) = self.lsps.get(id) {
                let pce = (requester.pce, negotiated);
                self.report_to(pce, id, lsp, failure, Some(requester.srp), out);
            }
            return Ok(());
        }
        if let Some(offered) =
            segment.filter(|_| segment != lsp.segment && self.refuses(Refusal::Segment))
        {
            self.refuse_segment(requester, id, offered, out);
            return Ok(());
        }
        let migration = route.setup() != lsp.route.setup();
        if migration {
            out.cite_rule(rule::SETUP_TYPE_MIGRATION);
        }
        // GOING-UP with the old setup type would be a mismatch too, so a migration takes one step.
        if self.is_slow() && !migration {
            self.begin_installation(id, route, segment, out);
        } else {
            self.lsps.change(id, Lsp::abandon_installations);
            self.reroute(id, route, out);
            self.use_segment(id, segment, out);
        }
        self.check_request(id, out);
        out.cite_rule(rule::UPDATE_REPORTED);
        self.lsps.change(id, |lsp| lsp.extras = extras);
        self.report(id, Some(requester), out);
        self.lsps.change(id, |lsp| lsp.extras.forget_left_groups());
        Ok(())
    }

    /// Refuses a setup type that the session lacks. A request without a path need not give one.
    pub(super) fn check_setup_tlv(
        &self,
        requester: &Requester,
        unsupported: Rule,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let Some(tlv) = requester.srp.setup_type else {
            return Ok(());
        };
        let setup = self.local.setup_type(Some(tlv), out)?;
        require(
            requester.negotiated.features.has_setup_type(setup),
            unsupported,
        )
    }

    pub(super) fn reroute(&mut self, id: PlspId, route: Route, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id).filter(|lsp| lsp.route != route) else {
            return;
        };
        self.leave_pces_without(id, route.setup(), out);
        self.tell(&lsp.name, LspEvent::Rerouted, out);
        self.lsps.change(id, |lsp| lsp.install(route));
    }

    /// A PCE that lacks an LSP's next setup type hears no more of it, so for that PCE the LSP goes.
    pub(super) fn leave_pces_without(&self, id: PlspId, setup: SetupType, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id) else { return };
        for pce in
            (self.stateful_pces()).filter(|(_, negotiated)| !self.reports_type(negotiated, setup))
        {
            self.report_to(pce, id, lsp, ReportCause::Removal, None, out);
        }
    }

    /// Refuses a path that this router cannot impose.
    pub(super) fn check_route(
        &self,
        negotiated: &Negotiated,
        route: &Route,
        with_segment: bool,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let (setup, ero) = (route.setup(), route.ero());
        self.local
            .check_ero(negotiated, setup, ero)
            .inspect_err(|_| out.cite_rule(rule::SR_INVALID_ERO_UNUSED))?;
        let limits = negotiated.limits(setup);
        limits
            .nai_faults(setup, ero.needs_nai_resolution())
            .refusal()?;
        self.check_sids(ero, out)?;
        limits.depth_faults(setup, ero.sid_depth()).refusal()?;
        if with_segment && self.chose(choice::MSD_ALWAYS) {
            require(
                route.within(limits.msd, true),
                if setup == SetupType::SRV6 {
                    rule::SRV6_MSD_EXCEEDED
                } else {
                    rule::SR_STACK_TOO_DEEP
                },
            )?;
        }
        Ok(())
    }
}
