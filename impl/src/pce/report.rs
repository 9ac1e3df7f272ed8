//! Judging a PCRpt, and putting it into the database (RFC 8231 §6.1).

use super::ingress_segment::Cause;
use super::instance::{self, Instances};
use super::lifecycle::abandon;
use super::request::{EgressAsk, IngressAsk, Pending};
use super::track::{Activity, Handover, Key};
use super::{Lsp, Pce, entry_name};
use crate::session::Terms;
use crate::speaker::{
    Features, LspEvent, Outputs, PeerId, Reason, Route, Timer, in_dialect, name_fits, require,
};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{self, Notification, Pdu, Report, SetupType, SrpId};

impl Pce {
    pub(super) fn receive_report(&mut self, pcc: PeerId, report: Report, out: &mut Outputs) {
        let Some(terms) = self.terms(pcc).cloned() else {
            return;
        };
        let srp = report.srp;
        if srp.is_none() {
            out.apply(rule::REPORT_WITHOUT_SRP);
        }
        let failed = report.lsp.error_code.is_some();
        let pending = self.take_pending(pcc, report.srp_id(), out);
        let answer = match self.take_report(pcc, &terms, report, pending.as_ref(), out) {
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
        terms: &Terms,
        report: Report,
        pending: Option<&Pending>,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        require(terms.has(Features::STATEFUL), rule::REPORT_NOT_STATEFUL)?;
        if report.is_end_of_sync() {
            self.end_of_sync(pcc, out);
            return Ok(());
        }
        if let Some(instruction) = &report.instruction {
            require(terms.has(Features::PCECC), rule::PCECC_NOT_NEGOTIATED)?;
            if report.lsp.remove || report.srp.is_some_and(|srp| srp.remove) {
                self.instruction_removed(pcc, instruction.cci.cc_id);
                return Ok(());
            }
            let is_known = (self.client(pcc))
                .is_some_and(|client| client.instructions.contains_key(&instruction.cci.cc_id));
            require(is_known || self.has_space(pcc), rule::REPORT_LIMIT_REACHED)?;
            return self.instruction_reported(pcc, &report.lsp, instruction, pending.is_some());
        }
        let (id, mut removed, sync) = (report.lsp.plsp_id, report.lsp.remove, report.lsp.sync);
        let unasked = match pending {
            Some(Pending::Ingress(_, _, ask)) => *ask != IngressAsk::Delete,
            Some(Pending::Egress(_, ask)) => !matches!(ask, EgressAsk::Release(_)),
            Some(Pending::DeleteAll) => false,
            // Only the first report of a deletion of all finds its request pending.
            None => !report
                .srp
                .is_some_and(|srp| srp.remove && srp.id != SrpId::ZERO),
        };
        let refuses_delegation = report.lsp.delegate && !terms.has(Features::UPDATE);
        let failed = report.lsp.error_code.is_some();
        let old = self.client(pcc).and_then(|client| client.get(id)).cloned();
        let tlv = report.srp.and_then(|srp| srp.setup_type);
        let setup = self.local.setup_type(tlv, out)?;
        self.check_setup_type(pending, old.as_ref(), setup)?;
        let mut new = self.read_report(terms, report, setup, old.as_ref(), out)?;
        require(!refuses_delegation, rule::UPDATE_NOT_NEGOTIATED)?;
        require(
            old.is_some() || removed || self.has_space(pcc),
            rule::REPORT_LIMIT_REACHED,
        )?;
        match &old {
            Some(old) if !removed => instance::carry_over(old, &mut new),
            Some(old) if unasked => {
                if let Some(left) = instance::survivor(old, &new) {
                    out.apply(rule::REPORT_REMOVES_PATH);
                    (new, removed) = (left, false);
                }
            }
            _ => {}
        }
        let returning = matches!(pending, Some(Pending::Ingress(_, _, IngressAsk::Return)));
        let returned = returning && self.chose(choice::HOLDER_UNTIL_RETURNED);
        let revoked = old
            .as_ref()
            .is_some_and(|old| old.delegated && old.initiated)
            && !new.delegated
            && !removed
            && !returned;
        if revoked {
            if returning {
                out.follow(choice::HOLDER_UNTIL_CONFIRMED);
            }
            // The report is still the truth about the LSP, so it is kept.
            self.refuse_report(pcc, rule::INITIATED_REVOKED, None, out);
        }
        if removed {
            out.apply(rule::REPORT_REMOVES);
        }
        // Were the PCE to make again at once what a router has thrown out, they could go on for ever.
        let thrown_out = removed
            && unasked
            && old
                .as_ref()
                .is_some_and(|old| old.delegated && old.initiated);
        match entry_name::owner(pcc, &new) {
            Some((key, slot)) => {
                if thrown_out {
                    self.pause_rebinding(pcc, out);
                }
                self.entry_reported(pcc, &key, slot, id, (!removed).then_some(&new), sync)
            }
            None => {
                let key = Key {
                    ingress: pcc,
                    name: new.name.clone(),
                };
                // A second LSP under one name is recorded, but the name's track stays with the first.
                if self
                    .lsp(pcc, &key.name)
                    .is_none_or(|(first, _)| first == id)
                {
                    let cause = Cause::of(pending, failed);
                    self.touch(&key, |pce, track| {
                        if removed {
                            track.ingress = if track.ingress == Activity::Removal {
                                Activity::Idle
                            } else {
                                track.ingress
                            };
                            if thrown_out && track.plan().is_some() {
                                abandon(&key, track, Reason::DataPlane, out);
                            }
                            return pce.lsp_gone(&key, track);
                        }
                        if let Some(route) = track.ordered_route(&new.route) {
                            new.route = route;
                        }
                        pce.ingress_reported(track, old.as_ref(), &mut new, cause, out);
                        if new.delegated && !new.initiated && pce.config.decline_delegations {
                            out.apply(rule::DELEGATION_DECLINED);
                            track.orders.handover = Some(Handover::Return);
                        }
                    });
                }
                announce(&key, old.as_ref(), (!removed).then_some(&new), out);
            }
        }
        if let Some(client) = self.client_mut(pcc) {
            if removed {
                client.remove(id)
            } else {
                client.store(id, new)
            }
        }
        Ok(())
    }

    fn pause_rebinding(&mut self, egress: PeerId, out: &mut Outputs) {
        if let Some(client) = self.client_mut(egress) {
            client.rebind_paused = true;
        }
        out.start(Timer::Rebind(egress), self.config.rebind_interval);
    }

    fn has_space(&self, pcc: PeerId) -> bool {
        self.client(pcc)
            .is_some_and(|client| client.size() < self.config.max_lsps as usize)
    }

    /// The record that a report gives, if the report is in order.
    fn read_report(
        &self,
        terms: &Terms,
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
        self.local.check_ero(terms, setup, &ero)?;
        if let Some(rro) = &rro {
            self.local.check_rro(terms, rro)?;
        }
        require(
            lsp.identifiers.is_some() || setup != SetupType::RSVP_TE,
            rule::LSP_IDENTIFIERS_MISSING,
        )?;
        require(
            lsp.create || lsp.speaker_id.is_none(),
            rule::SPEAKER_ID_NOT_INITIATED,
        )?;
        let needs_pcecc = lsp.pce_allocation && self.chose(choice::P_FLAG_NEEDS_PCECC);
        require(
            !needs_pcecc || terms.has(Features::PCECC),
            rule::PCE_ALLOCATION_NEEDS_PCECC,
        )?;
        let segment = self
            .local
            .segment(terms, &lsp, setup, rule::PCECC_INVALID_SEGMENT, out)?;
        if segment.is_some() {
            out.apply(rule::SEGMENT_P_FLAG);
        }
        // An LSP keeps its name for life, so the first one given counts.
        let name = old
            .map(|old| old.name.clone())
            .or(lsp.name)
            .ok_or(rule::CREATE_NAME_MISSING)?;
        let route = Route::with_attributes(setup, ero, attributes);
        let fits =
            name_fits(&name) && lsp.speaker_id.as_ref().is_none_or(name_fits) && route.fits();
        require(
            fits && terms.features.has_setup_type(setup),
            rule::REPORT_NOT_PROCESSED,
        )?;
        let ends = lsp
            .identifiers
            .map(|identifiers| identifiers.end_points())
            .or(end_points);
        Ok(Lsp {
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
            instances: Instances::reported(setup, lsp.identifiers),
        })
    }

    /// An answer has the setup type of its request (PST §4).
    fn check_setup_type(
        &self,
        pending: Option<&Pending>,
        old: Option<&Lsp>,
        reported: SetupType,
    ) -> Result<(), Rule> {
        use IngressAsk::{Claim, Create, Delete, Reroute, Return, Segment};
        let (asked, is_update) = match pending {
            // A request without a path repeats the type last reported, which a later report may have changed.
            Some(Pending::Ingress(_, _, Return | Claim | Delete))
                if old.is_some_and(|old| old.route.setup() == reported) =>
            {
                return Ok(());
            }
            Some(Pending::Ingress(_, setup, Create | Claim | Delete)) => (*setup, false),
            Some(Pending::Ingress(_, setup, Reroute(_) | Segment | Return)) => (*setup, true),
            Some(Pending::Egress(
                _,
                EgressAsk::Allocate { wanted, .. } | EgressAsk::Rebind(wanted),
            )) => (wanted.setup_type(), old.is_some()),
            _ => return Ok(()),
        };
        let on_initiate = in_dialect(
            self.local.config.codec.dialect,
            rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            rule::INITIATE_SETUP_TYPE_MISMATCH,
        );
        require(
            asked == reported,
            if is_update {
                rule::UPDATE_SETUP_TYPE_MISMATCH
            } else {
                on_initiate
            },
        )
    }
}

/// Tells the application how an LSP has changed.
fn announce(key: &Key, old: Option<&Lsp>, new: Option<&Lsp>, out: &mut Outputs) {
    let Some(new) = new else {
        return old
            .into_iter()
            .for_each(|_| key.tell(LspEvent::Removed, out));
    };
    let changes = [
        (old.is_none(), LspEvent::Created),
        (
            old.is_some_and(|old| old.route != new.route),
            LspEvent::Rerouted,
        ),
        (
            new.delegated && old.is_some_and(|old| !old.delegated),
            LspEvent::Held,
        ),
        (
            !new.delegated && old.is_some_and(|old| old.delegated),
            LspEvent::Undelegated,
        ),
        (
            new.segment != old.and_then(|old| old.segment),
            new.segment
                .map_or(LspEvent::SegmentWithdrawn, LspEvent::SegmentInUse),
        ),
    ];
    changes
        .into_iter()
        .filter(|(happened, _)| *happened)
        .for_each(|(_, event)| key.tell(event, out));
}
