//! Keeps the [`History`] of a node up with the wire and with what a router installs.

use pcep_proto::pcc::{self, Control, Refusal};
use pcep_proto::pce;
use pcep_proto::speaker::{Input, Timer};
use pcep_proto::wire::{Pdu, PlspId, SegmentValue, SetupType};

use super::observation::{headed, lsp_with, meets, value_of};
use super::request::Kind;
use super::{Judge, Observation};
use crate::node::history::{History, Outstanding, Record, Refused};
use crate::node::layout::Path;
use crate::node::{Command, Controller, Router, Speaker};

impl History {
    /// Judges a step and remembers it. Gives the properties that it exercised.
    pub fn observe(&mut self, seen: &Observation, judge: &Judge) -> u64 {
        let exercised = judge.step(seen, |property, sentence| self.breach(property, sentence));
        // The operator's earlier orders stand, and this one excuses nothing.
        if seen.turns_command_down() {
            return exercised;
        }
        for (index, record) in self.records.iter_mut().enumerate() {
            *record = seen.orders(index);
            let failures = seen.events().filter(|(path, _)| *path == index);
            failures.for_each(|(_, event)| record.follow_notice(seen, event));
        }
        if let Some(after) = seen.after.pcc() {
            self.follow_router(seen, after);
        } else if let Some(after) = seen.after.pce() {
            self.follow_controller(seen, after);
        }
        for peer in seen.ended() {
            self.outstanding.retain(|request| request.pcc != peer);
            self.path_requests.retain(|open| open.0 != peer);
            self.delegations.retain(|(_, pce)| *pce != peer);
        }
        exercised
    }

    fn follow_controller(&mut self, seen: &Observation, after: Controller) {
        let answered: Vec<_> = seen.answered().collect();
        self.outstanding.retain(|it| !answered.contains(&it));
        for (index, record) in self.records.iter_mut().enumerate() {
            record.follow_database(seen, index, &answered, &self.outstanding);
        }
        for (pcc, request) in seen.sent_requests() {
            let path = request.path(seen.layout, after, pcc);
            let updated = path.filter(|index| {
                request.kind == Kind::Update
                    && seen.layout.peer(seen.layout.paths[*index].ingress) == pcc
            });
            let unasked = match (updated, path) {
                (Some(index), _) => {
                    !self.records[index].follow_update(seen, index, request.segment())
                }
                (None, Some(index)) if seen.may_overlap() => {
                    let [_, lsp] = seen.recorded(&seen.layout.paths[index]);
                    !lsp.is_some_and(|lsp| self.records[index].calls_for(lsp, request.segment()))
                }
                _ => false,
            };
            self.outstanding.push(Outstanding {
                pcc,
                id: request.srp.id,
                plsp_id: request.lsp.plsp_id,
                path,
                segment: request.segment(),
                unasked,
            });
        }
        self.outstanding.sort();
        for (index, record) in self.records.iter_mut().enumerate() {
            record.end_orders(seen, index, &self.outstanding);
        }
        self.follow_path_requests(seen);
    }

    fn follow_path_requests(&mut self, seen: &Observation) {
        if let Some((pcc, Pdu::Request(requests))) = seen.sender().zip(seen.received) {
            let open = requests.iter().map(|it| {
                (
                    pcc,
                    it.rp.id,
                    it.rp.setup_type.unwrap_or(SetupType::RSVP_TE),
                )
            });
            self.path_requests.extend(open);
            self.path_requests.sort();
        }
        for (pcc, pdu) in seen.sent {
            self.path_requests.retain(|&(asker, id, _)| match pdu {
                Pdu::Reply(all) => asker != *pcc || all.iter().all(|it| it.rp.id != id),
                Pdu::Error(error) => asker != *pcc || error.rps.iter().all(|rp| rp.id != id),
                _ => true,
            });
        }
        // The application has had its say, whatever the PCE has made of that.
        if let Input::Command(Command::Pce(pce::Command::Reply { pcc, request, .. })) = seen.input {
            self.path_requests
                .retain(|open| (open.0, open.1) != (*pcc, *request));
        }
    }

    fn follow_router(&mut self, seen: &Observation, after: Router) {
        for (pce, report) in seen.reports() {
            let delegation = (report.lsp.plsp_id, pce);
            self.delegations.retain(|known| *known != delegation);
            let stays = report.lsp.delegate && lsp_with(after, delegation.0).is_some();
            self.delegations.extend(stays.then_some(delegation));
        }
        self.delegations.sort();
        self.interrupted |= super::binding::interrupts(seen);
        let restarted = *seen.input == Input::Restarted;
        let ids = after.lsps().map(|(id, _)| id);
        self.initiated = ids
            .filter(|id| !restarted && seen.is_initiated(*id))
            .collect();
        if restarted || *seen.input == Input::Timer(Timer::Rate) {
            self.recent_creations = 0;
        } else if after.config().max_rate.is_some() && seen.accepted(Kind::Create).is_some() {
            self.recent_creations += 1;
        }
        for (index, path) in seen.own_paths() {
            let record = &mut self.records[index];
            match headed(after, path) {
                Some((id, _)) => record.follow_ingress(seen, path, id),
                None => {
                    *record = Record {
                        asked: record.asked,
                        ..Record::default()
                    }
                }
            }
        }
    }
}

impl Record {
    fn follow_ingress(&mut self, seen: &Observation, path: &Path, id: PlspId) {
        let [was, is] = seen.installed(path);
        let [before, after] = [was, is].map(|lsp| value_of(lsp?.segment));
        // State Timeout flushes what a PCE set, and a new LSP owes nothing to an orphan of its name.
        let is_orphan = was.is_some_and(|lsp| lsp.control == Control::Orphan);
        let ended_here = *seen.input == Input::Restarted
            || (is_orphan && *seen.input == Input::Timer(Timer::State(id)))
            || (is_orphan && seen.creates(&path.name))
            || matches!(seen.router_command(), Some(pcc::Command::Withdraw { name }) if *name == path.name);
        self.had_segment = (self.had_segment && !ended_here) || after.is_some();
        let about_it = |kind| seen.accepted(kind).filter(|it| it.lsp.plsp_id == id);
        if let Some(update) = about_it(Kind::Update).filter(|_| before.is_some()) {
            self.withdrawn_by = seen.sender().filter(|_| update.segment().is_none());
        }
        if !self.had_segment || (after.is_some() && after != before) {
            self.withdrawn_by = None;
        }
        if matches!(seen.router_command(), Some(pcc::Command::Compute { name, .. }) if *name == path.name)
        {
            if let Some((_, Pdu::Request(requests))) = seen.sent.last() {
                self.computing = requests.first().map(|it| it.rp.id);
            }
        } else if let Some(Pdu::Reply(replies)) = seen.received {
            let own = replies.iter().filter(|it| Some(it.rp.id) == self.computing);
            let mut paths = own.flat_map(|reply| &reply.paths);
            if paths.any(|it| is.is_some_and(|lsp| *lsp.route.ero() == it.ero)) {
                self.computing = None;
            }
        }
        self.delegating &= about_it(Kind::Return).is_none();
        self.asked.take_if(|asked| meets(after, Some(*asked)));
        self.refused.take_if(|_| before != after);
        let is_asked = seen.received_requests().any(|it| it.lsp.plsp_id == id)
            || seen.ends_installation(&path.name);
        if is_asked && seen.refusal == Some(Refusal::Segment) {
            self.refused = Some(Refused {
                earlier: before,
                here: true,
            });
        }
    }
}

impl Observation<'_> {
    /// The built-in PCE drops an order that a later one has replaced. Another may carry out both in turn.
    fn may_overlap(&self) -> bool {
        matches!(self.after, Speaker::Foreign(_))
    }

    /// Whether the value belongs to an exchange that was asked for when it began, and is still under way.
    pub(super) fn carries_on(&self, index: usize, value: Option<SegmentValue>) -> bool {
        let mut open = self.before.history.outstanding.iter();
        self.may_overlap()
            && value.is_some()
            && open.any(|it| it.path == Some(index) && !it.unasked && meets(value, it.segment))
    }

    /// This PCE's requests that the step answers.
    pub(super) fn answered(&self) -> impl Iterator<Item = &Outstanding> {
        let outstanding = self.before.history.outstanding.iter();
        outstanding.filter(|request| {
            let refused = (self.received_error())
                .is_some_and(|it| it.srps.iter().any(|srp| srp.id == request.id));
            // A later SRP-ID for the same LSP acknowledges the earlier ones too (RFC 8231 §7.2).
            let reported = self.received_reports().any(|report| {
                let same_lsp =
                    request.plsp_id != PlspId::ZERO && request.plsp_id == report.lsp.plsp_id;
                request.id == report.srp_id() || (same_lsp && request.id < report.srp_id())
            });
            self.sender() == Some(request.pcc) && (refused || reported)
        })
    }
}
