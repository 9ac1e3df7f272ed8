//! Judging a PCRpt, and putting it into the database (RFC 8231 §6.1).

use super::ingress_segment::Cause;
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
use crate::wire::{self, ErrorReport, Notification, Pdu, PlspId, Report, SetupType, SrpId};

impl Pce {
    pub(super) fn receive_report(&mut self, pcc: PeerId, report: Report, out: &mut Outputs) {
        let Some(terms) = self.terms(pcc).cloned() else {
            return;
        };
        let (srp, plsp_id) = (report.srp, report.lsp.plsp_id);
        if srp.is_none() {
            out.apply(rule::REPORT_WITHOUT_SRP);
        }
        let failed = report.lsp.error_code.is_some();
        let pending = self.take_pending(pcc, report.srp_id(), out);
        let answer = match self.take_report(pcc, &terms, report, pending.as_ref(), out) {
            Ok(()) if failed => Err(Reason::DataPlane),
            Ok(()) => Ok(()),
            Err(rule) => {
                self.refuse_report(pcc, rule, srp, plsp_id, out);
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
        plsp_id: PlspId,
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
        let names_lsp = rule == rule::REPORT_NOT_PROCESSED;
        let rule = if names_lsp && !client.synchronised {
            rule::SYNC_REPORT_REFUSED
        } else {
            rule
        };
        let lsp = names_lsp.then(|| wire::Lsp {
            plsp_id,
            ..wire::Lsp::default()
        });
        client.session.refuse(
            rule,
            ErrorReport {
                srps: srp.into_iter().collect(),
                lsp,
                ..ErrorReport::default()
            },
            out,
        );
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
            let remove = report.lsp.remove || report.srp.is_some_and(|srp| srp.remove);
            require(remove || self.has_space(pcc), rule::REPORT_LIMIT_REACHED)?;
            return self.instruction_reported(pcc, instruction, remove);
        }
        let (id, removed, sync) = (report.lsp.plsp_id, report.lsp.remove, report.lsp.sync);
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
        let mut new = self.read_report(terms, report, old.as_ref(), out)?;
        require(!refuses_delegation, rule::UPDATE_NOT_NEGOTIATED)?;
        require(
            old.is_some() || removed || self.has_space(pcc),
            rule::REPORT_LIMIT_REACHED,
        )?;
        let ask = match pending {
            Some(Pending::Ingress(_, setup, ask)) => Some((*setup, ask)),
            _ => None,
        };
        self.check_setup_type(ask, new.route.setup())?;
        let returned = matches!(ask, Some((_, IngressAsk::Return)))
            && self.chose(choice::HOLDER_UNTIL_RETURNED);
        let revoked = old
            .as_ref()
            .is_some_and(|old| old.delegated && old.initiated)
            && !new.delegated
            && !removed
            && !returned;
        if revoked {
            if matches!(ask, Some((_, IngressAsk::Return))) {
                out.follow(choice::HOLDER_UNTIL_CONFIRMED);
            }
            // The report is still the truth about the LSP, so it is kept.
            self.refuse_report(pcc, rule::INITIATED_REVOKED, None, id, out);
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
        old: Option<&Lsp>,
        out: &mut Outputs,
    ) -> Result<Lsp, Rule> {
        let Report {
            srp,
            lsp,
            ero,
            rro,
            attributes,
            end_points,
            ..
        } = report;
        require(!lsp.plsp_id.is_reserved(), rule::REPORT_NOT_PROCESSED)?;
        let ero = ero.ok_or(rule::REPORT_ERO_MISSING)?;
        let setup = self
            .local
            .setup_type(srp.and_then(|srp| srp.setup_type), out)?;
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
        })
    }

    /// An answer has the setup type of the request that set the path (PST §4).
    fn check_setup_type(
        &self,
        ask: Option<(SetupType, &IngressAsk)>,
        reported: SetupType,
    ) -> Result<(), Rule> {
        let on_create = in_dialect(
            self.local.config.codec.dialect,
            rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            rule::INITIATE_SETUP_TYPE_MISMATCH,
        );
        match ask {
            Some((setup, IngressAsk::Create)) => require(setup == reported, on_create),
            Some((setup, IngressAsk::Reroute(_) | IngressAsk::Segment)) => {
                require(setup == reported, rule::UPDATE_SETUP_TYPE_MISMATCH)
            }
            _ => Ok(()),
        }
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
