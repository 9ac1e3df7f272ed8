//! PCInitiate: creation, deletion and takeover (INIT §5 and §6).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::time::Duration;

use super::{Control, Lsp, Origin, Pcc, Refusal, Requester};
use crate::speaker::{
    Extras, Features, LspEvent, Outputs, Reason, Route, Support, Timer, name_fits, require,
};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::route::Hop;
use crate::wire::{Body, EndPoints, Initiate, MessageType, Object, PlspId, SymbolicName};

/// Whether a removal has no object that may say what, or how little, is to be removed.
fn is_plain_removal(request: &Initiate) -> bool {
    let removes_all = request.lsp.plsp_id == PlspId::ZERO && request.instruction.is_none();
    let is_harmless = |object: &Object| match object.body {
        // BANDWIDTH, METRIC and LSPA only describe a path, whatever their type.
        Body::Raw {
            code: (class, _), ..
        } => matches!(class, 5 | 6 | 9),
        _ => true,
    };
    let others = &request.attributes.other;
    others.iter().all(|it| !removes_all && is_harmless(it))
}

impl Pcc {
    pub(super) fn receive_initiate(
        &mut self,
        requester: &Requester,
        request: Initiate,
        out: &mut Outputs,
    ) {
        out.cite_rule(rule::INITIATE_ECHO_SRP_ID);
        if let Err(rule) = self.initiate(requester, request, out) {
            self.refuse(requester.pce, rule, requester.srp, out);
        }
    }

    fn initiate(
        &mut self,
        requester: &Requester,
        request: Initiate,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        requester.check_instruction_kind(&request.attributes)?;
        require(
            !requester.srp.remove || is_plain_removal(&request),
            rule::CREATE_UNACCEPTABLE,
        )?;
        if let Some(instruction) = request.instruction {
            return self.instruct(requester, instruction, out);
        }
        // INIT names no error for a PCInitiate that was not negotiated.
        require(
            requester
                .negotiated
                .has(Features::STATEFUL | Features::INITIATE),
            rule::CREATE_UNACCEPTABLE,
        )?;
        self.check_setup_tlv(requester, rule::INITIATE_SETUP_TYPE_UNSUPPORTED, out)?;
        let id = request.lsp.plsp_id;
        require(
            request.lsp.name.is_some() || !self.chose(choice::NAME_ALWAYS),
            rule::CREATE_NAME_MISSING,
        )?;
        match (requester.srp.remove, id) {
            (true, PlspId::ZERO) => self.delete_all(requester, out),
            (true, _) => self.delete(requester, id, out),
            (false, PlspId::ZERO) => self.create(requester, request, out),
            (false, _) if request.ero.is_none() && self.chose(choice::TAKEOVER_FIRST) => {
                self.take_over(requester, id, out)
            }
            (false, _) => {
                if request.ero.is_none() {
                    out.cite_choice(choice::CREATION_CHECKS_FIRST);
                }
                Err(rule::CREATE_NONZERO_PLSP_ID)
            }
        }
    }

    /// Creates an LSP (INIT §5.3), or an entry if this router is the path's egress (SEG §5.1.1).
    fn create(
        &mut self,
        requester: &Requester,
        request: Initiate,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let setup = self.local.setup_type(requester.srp.setup_type, out)?;
        require(
            requester.negotiated.features.has_setup_type(setup),
            rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
        )?;
        let extras = Extras::default()
            .after_request(MessageType::INITIATE, &request.lsp, &request.attributes)
            .ok_or(rule::CREATE_UNACCEPTABLE)?;
        let route = Route::with_attributes(
            setup,
            request.ero.ok_or(rule::CREATE_ERO_MISSING)?,
            request.attributes,
        );
        let name = request.lsp.name.clone().ok_or(rule::CREATE_NAME_MISSING)?;
        require(name_fits(&name) && route.fits(), rule::CREATE_UNACCEPTABLE)?;
        let ends = self
            .ends_of(request.end_points, &route)
            .ok_or(rule::CREATE_UNACCEPTABLE)?;
        let orphan = self.admit(&name)?;
        let knows_tlv = requester.negotiated.features.intersects(Features::SEGMENTS)
            || self.local.config.without_segments != Support::Unknown;
        let has_segment =
            knows_tlv && (request.lsp.segment.is_some() || request.lsp.bad_segment.is_some());
        let is_egress = ends.destination() == self.config.address;
        let allocates = !request.lsp.pce_allocation && self.chose(choice::P_SET_TO_INGRESS);
        let mut lsp = if has_segment && (is_egress || allocates) {
            if !is_egress {
                out.cite_choice(choice::P_SET_TO_INGRESS);
            }
            self.new_entry(requester, name, ends, route, &request.lsp, out)?
        } else {
            let mut lsp = Lsp::new(name, ends, route, Origin::Initiated(requester.pce));
            lsp.segment = self.offered_segment(requester, &request.lsp, setup, out)?;
            self.set_up(requester, &mut lsp, out)?;
            lsp
        };
        lsp.extras = extras;
        lsp.creator_identity = requester.negotiated.peer_identity.clone();
        lsp.control = Control::Delegated(requester.pce);
        lsp.seeks_pce = self.config.redelegate;
        if self.config.max_rate.is_some() {
            self.recent_creations += 1;
            if self.recent_creations == 1 {
                out.start(Timer::Rate, Duration::from_secs(1));
            }
        }
        out.cite_rules(&[
            rule::CREATE_REPORTED,
            rule::INITIATED_DELEGATED,
            rule::NAME_UNIQUE,
            rule::PLSP_ID_STABLE,
        ]);
        let id = match orphan {
            Some(id) if self.chose(choice::ADOPT_NAMESAKE) => self.adopt(id, lsp, out),
            Some(id) => {
                if self.chose(choice::REPLACE_NAMESAKE) {
                    out.cite_choice(choice::REPLACE_NAMESAKE);
                    self.remove(id, None, out);
                } else {
                    out.cite_choice(choice::KEEP_NAMESAKE);
                }
                self.lsps.insert(lsp).ok_or(rule::CREATE_LIMIT_REACHED)?
            }
            None => self.lsps.insert(lsp).ok_or(rule::CREATE_LIMIT_REACHED)?,
        };
        self.announce(id, out);
        self.report(id, Some(requester), out);
        Ok(())
    }

    /// Gives an orphan the parameters of the new LSP that has its name. It keeps its PLSP-ID.
    fn adopt(&mut self, id: PlspId, lsp: Lsp, out: &mut Outputs) -> PlspId {
        out.cite_rule(rule::CREATE_NAME_OF_ORPHAN);
        out.stop(Timer::State(id));
        for segment in self.lsps.get(id).map(Lsp::bound).into_iter().flatten() {
            self.free(&lsp.name, segment, out);
        }
        self.drop_request(id, Reason::NotDelegated, out);
        self.leave_pces_without(id, lsp.route.setup(), out);
        self.lsps.change(id, |orphan| orphan.replace_with(lsp));
        id
    }

    /// Checks the name and the limits. Gives the orphan of that name, which the new LSP adopts.
    fn admit(&self, name: &SymbolicName) -> Result<Option<PlspId>, Rule> {
        let same_name = self.lsps.named(name);
        let is_orphan = |lsp: &Lsp| lsp.control == Control::Orphan && lsp.creator().is_some();
        require(
            same_name.is_none_or(|(_, lsp)| is_orphan(lsp)),
            rule::CREATE_NAME_IN_USE,
        )?;
        let has_room = self.lsps.initiated() < self.config.max_initiated && !self.lsps.is_full();
        require(has_room || same_name.is_some(), rule::CREATE_LIMIT_REACHED)?;
        require(
            self.config
                .max_rate
                .is_none_or(|rate| self.recent_creations < rate),
            rule::RATE_LIMIT_REACHED,
        )?;
        Ok(same_name.map(|(id, _)| id))
    }

    /// The ends that were given, or else this router and the last hop that names a node.
    fn ends_of(&self, given: Option<EndPoints>, route: &Route) -> Option<EndPoints> {
        let own = self.config.address;
        if let Some(ends) = given {
            let chosen =
                EndPoints::new(own, ends.destination()).filter(|_| ends.source().is_unspecified());
            return chosen.or(given);
        }
        let last = match route
            .ero()
            .subobjects
            .last()
            .map(|subobject| &subobject.hop)
        {
            Some(Hop::Ipv4(hop)) => EndPoints::new(own, hop.address.into()),
            Some(Hop::Ipv6(hop)) => EndPoints::new(own, hop.address.into()),
            _ => None,
        };
        let unknown: IpAddr = if own.is_ipv4() {
            Ipv4Addr::UNSPECIFIED.into()
        } else {
            Ipv6Addr::UNSPECIFIED.into()
        };
        last.or(EndPoints::new(own, unknown))
    }

    /// Has the data plane install a new LSP.
    fn set_up(
        &mut self,
        requester: &Requester,
        lsp: &mut Lsp,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        self.check_route(
            &requester.negotiated,
            &lsp.route,
            lsp.route.is_deepened_by(lsp.segment),
            out,
        )?;
        require(
            lsp.route.is_consistent() && !self.refuses(Refusal::Path),
            rule::CREATE_UNACCEPTABLE,
        )?;
        require(
            !self.refuses(Refusal::Internal),
            rule::CREATE_INTERNAL_ERROR,
        )?;
        require(
            !self.refuses(Refusal::Signalling),
            rule::CREATE_SIGNALLING_ERROR,
        )?;
        require(
            lsp.segment.is_none() || !self.refuses(Refusal::Segment),
            rule::INGRESS_INVALID_SEGMENT,
        )?;
        out.cite_rule(rule::CREATE_USES_ATTRIBUTES);
        if self.is_slow() {
            lsp.defer_creation();
        }
        Ok(())
    }

    /// Tells the application of a new LSP, once any orphan of its name has made way.
    fn announce(&self, id: PlspId, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id).filter(|lsp| !lsp.is_entry()) else {
            return;
        };
        self.tell(&lsp.name, LspEvent::Created, out);
        if lsp.installing().is_some() {
            self.tell(&lsp.name, LspEvent::GoingUp, out);
        }
        if let Some(segment) = lsp.segment {
            out.cite_rule(rule::INGRESS_CONFIRMS_SEGMENT);
            self.tell(&lsp.name, LspEvent::SegmentInUse(segment), out);
        }
    }

    /// Removes a PCE-initiated LSP at its controller's request (INIT §5.4).
    fn delete(&mut self, requester: &Requester, id: PlspId, out: &mut Outputs) -> Result<(), Rule> {
        let lsp = self.lsps.get(id).ok_or(rule::DELETE_UNKNOWN_LSP)?;
        require(
            lsp.is_delegated_to(requester.pce),
            rule::DELETE_NEEDS_DELEGATION,
        )?;
        require(lsp.creator().is_some(), rule::DELETE_NEEDS_INITIATED)?;
        out.cite_rules(&[rule::DELETE_REPORTED, rule::DELETE_REPORT_SRP_FLAG]);
        self.remove(id, Some(requester), out);
        Ok(())
    }

    fn delete_all(&mut self, requester: &Requester, out: &mut Outputs) -> Result<(), Rule> {
        let ids = if self.chose(choice::SWEEP_CREATED) {
            out.cite_rule(rule::DELETE_ALL_CREATED);
            out.cite_choice(choice::SWEEP_CREATED);
            self.lsps.ids(|lsp| lsp.creator() == Some(requester.pce))
        } else {
            out.cite_rule(rule::DELETE_ALL_DELEGATED);
            self.lsps
                .ids(|lsp| lsp.creator().is_some() && lsp.is_delegated_to(requester.pce))
        };
        require(
            !ids.is_empty() || self.chose(choice::EMPTY_SWEEP_SILENT),
            rule::DELETE_UNKNOWN_LSP,
        )?;
        if ids.is_empty() {
            out.cite_choice(choice::EMPTY_SWEEP_SILENT);
        }
        ids.into_iter()
            .for_each(|id| self.remove(id, Some(requester), out));
        Ok(())
    }

    /// Hands an orphan to the PCE that claims it (INIT §6).
    fn take_over(
        &mut self,
        requester: &Requester,
        id: PlspId,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let lsp = self.lsps.get(id).ok_or(rule::TAKEOVER_UNKNOWN_LSP)?;
        require(lsp.creator().is_some(), rule::TAKEOVER_NEEDS_INITIATED)?;
        let is_holder = lsp.is_delegated_to(requester.pce);
        if !(is_holder && self.chose(choice::CONFIRM_HOLDER)) {
            if is_holder {
                out.cite_choice(choice::REFUSE_HOLDER);
            }
            require(lsp.control == Control::Orphan, rule::TAKEOVER_NOT_ORPHAN)?;
            let features = requester.negotiated.features;
            require(
                features.has_setup_type(lsp.route.setup()),
                rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
            )?;
            out.cite_rule(rule::TAKEOVER_GRANTED);
            self.hand_to(id, requester.pce, out);
        }
        self.report(id, Some(requester), out);
        Ok(())
    }
}
