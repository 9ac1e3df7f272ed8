//! Keeps the [`History`] of a node up with its steps.

use pcep_proto::speaker::{Input, LspEvent, Notice, PeerId, Task};
use pcep_proto::wire::{self, Pdu, PlspId, SegmentValue, SetupType};
use pcep_proto::{pcc, pce};

use super::observation::reports_in;
use super::segment::headed;
use super::{Judge, Observation};
use crate::node::history::{History, Outstanding, Record};
use crate::node::{Command, Speaker};

impl History {
    pub fn observe(&mut self, seen: &Observation, judge: &Judge) {
        for (property, sentence) in judge.breaches(seen) {
            if self.breaches.iter().all(|(known, _)| *known != property) {
                self.breaches.push((property, sentence.into()));
                self.breaches.sort();
            }
        }
        self.follow_wire(seen);
        if let Input::Command(command) = seen.input {
            self.follow_command(seen, command);
        }
        seen.notices()
            .for_each(|notice| self.follow_notice(seen, notice));
        match seen.after {
            Speaker::Pcc(after) => self.follow_router(seen, after),
            Speaker::Pce(after) => self.follow_database(seen, after),
        }
    }

    fn follow_wire(&mut self, seen: &Observation) {
        if *seen.input == Input::Restarted {
            (self.outstanding, self.path_requests, self.delegations) = Default::default();
        }
        if let Some((pcc, pdu)) = seen.sender().zip(seen.received) {
            for report in reports_in(pdu) {
                // A later SRP-ID for the same LSP acknowledges the earlier ones too (RFC 8231 §7.2).
                let superseded = |request: &Outstanding| {
                    request.plsp_id != PlspId::ZERO
                        && request.plsp_id == report.lsp.plsp_id
                        && request.id < report.srp_id()
                };
                self.outstanding.retain(|request| {
                    request.pcc != pcc || (request.id != report.srp_id() && !superseded(request))
                });
            }
            if let Pdu::Error(error) = pdu {
                self.outstanding.retain(|request| {
                    request.pcc != pcc || error.srps.iter().all(|srp| srp.id != request.id)
                });
            }
        }
        for (pcc, pdu) in seen.sent {
            let request = |id, lsp: &wire::Lsp| Outstanding {
                pcc: *pcc,
                id,
                plsp_id: lsp.plsp_id,
                creates: lsp
                    .name
                    .as_ref()
                    .filter(|_| lsp.plsp_id == PlspId::ZERO)
                    .and_then(|name| seen.layout.path_named(*pcc, name)),
            };
            match pdu {
                Pdu::Update(all) => self
                    .outstanding
                    .extend(all.iter().map(|one| request(one.srp.id, &one.lsp))),
                Pdu::Initiate(all) => self
                    .outstanding
                    .extend(all.iter().map(|one| request(one.srp.id, &one.lsp))),
                _ => {}
            }
        }
        self.outstanding.sort();
        for (pce, report) in seen.reports() {
            let delegation = (report.lsp.plsp_id, pce);
            self.delegations.retain(|known| *known != delegation);
            self.delegations
                .extend((report.lsp.delegate && !report.lsp.remove).then_some(delegation));
        }
        self.delegations.sort();
    }

    fn follow_command(&mut self, seen: &Observation, command: &Command) {
        use pce::Command as Order;
        let own = seen.layout.peer(seen.id);
        let gone = |record: &mut Record| {
            *record = Record {
                exists: Some(false),
                withdrew: true,
                ..Record::default()
            }
        };
        let mut change = |ingress: &PeerId, name, change: &dyn Fn(&mut Record)| {
            seen.layout
                .path_named(*ingress, name)
                .into_iter()
                .for_each(|index| change(&mut self.records[index]));
        };
        let withdraw = |record: &mut Record| (record.asked, record.withdrew) = (None, true);
        match command {
            Command::Pcc(pcc::Command::Segment { name, value }) => {
                change(&own, name, &|record| record.asked = Some(*value))
            }
            Command::Pcc(pcc::Command::Withdraw { name }) => change(&own, name, &withdraw),
            Command::Pce(Order::Segment { pcc, name, value }) => {
                change(pcc, name, &|record| record.asked = Some(*value))
            }
            Command::Pce(Order::Withdraw { pcc, name }) => change(pcc, name, &withdraw),
            Command::Pce(Order::Create {
                pcc,
                name,
                route,
                segment,
                ..
            }) => change(pcc, name, &|record| {
                *record = Record {
                    exists: Some(true),
                    route: Some(route.clone()),
                    asked: *segment,
                    withdrew: record.withdrew,
                    ..Record::default()
                };
            }),
            Command::Pce(Order::Update { pcc, name, route }) => {
                change(pcc, name, &|record| record.route = Some(route.clone()))
            }
            Command::Pce(Order::Delete { pcc, name }) => change(pcc, name, &gone),
            Command::Pce(Order::TakeOver { pcc, name }) => {
                change(pcc, name, &|record| record.holds = Some(true))
            }
            Command::Pce(Order::Return { pcc, name }) => {
                change(pcc, name, &|record| record.holds = Some(false))
            }
            Command::Pce(Order::DeleteAll { pcc }) => {
                for (path, record) in seen.layout.paths.iter().zip(&mut self.records) {
                    let lsp = seen.before.pce().and_then(|pce| pce.lsp(*pcc, &path.name));
                    let held = lsp.is_some_and(|(_, lsp)| lsp.initiated && lsp.delegated);
                    if seen.layout.peer(path.ingress) == *pcc
                        && (held || record.exists == Some(true) || record.holds == Some(true))
                    {
                        gone(record);
                    }
                }
            }
            Command::Pce(Order::Reply { pcc, request, .. }) => self
                .path_requests
                .retain(|open| (open.0, open.1) != (*pcc, *request)),
            _ => {}
        }
    }

    fn follow_notice(&mut self, seen: &Observation, notice: &Notice) {
        match notice {
            Notice::SessionDown(peer) => {
                self.outstanding.retain(|request| request.pcc != *peer);
                self.path_requests.retain(|open| open.0 != *peer);
                self.delegations.retain(|(_, pce)| pce != peer);
            }
            Notice::PathRequested { pcc, request } => {
                self.path_requests.push((
                    *pcc,
                    request.rp.id,
                    request.rp.setup_type.unwrap_or(SetupType::RSVP_TE),
                ));
                self.path_requests.sort();
            }
            Notice::Lsp {
                ingress,
                name,
                event,
            } => {
                let Some(index) = seen.layout.path_named(*ingress, name) else {
                    return;
                };
                let record = &mut self.records[index];
                match event {
                    LspEvent::Failed(Task::Create | Task::Delete, _)
                        if seen.before.pce().is_some() =>
                    {
                        *record = Record {
                            withdrew: record.withdrew,
                            ..Record::default()
                        };
                    }
                    LspEvent::Failed(Task::Update, _) => record.route = None,
                    LspEvent::Failed(Task::Control, _) => record.holds = None,
                    LspEvent::Failed(Task::Segment, _) => {
                        (record.asked, record.refused) = (None, true)
                    }
                    LspEvent::SegmentLost => record.withdrew = true,
                    // State Timeout flushes what a PCE set, and a new LSP owes nothing to its namesake.
                    LspEvent::Reverted | LspEvent::Created if seen.before.pcc().is_some() => {
                        record.had_segment = false
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    fn follow_router(&mut self, seen: &Observation, after: &pcc::Pcc) {
        let restarted = *seen.input == Input::Restarted;
        self.initiated = after
            .lsps()
            .map(|(id, _)| id)
            .filter(|id| !restarted && seen.is_initiated(*id))
            .collect();
        let invalid_sid = seen.layout.codec.code_points.invalid_sid();
        let refuses = seen
            .sent
            .iter()
            .any(|(_, pdu)| matches!(pdu, Pdu::Error(error) if error.codes.contains(&invalid_sid)));
        for (path, record) in seen
            .layout
            .paths
            .iter()
            .zip(&mut self.records)
            .filter(|(path, _)| path.ingress == seen.id)
        {
            let using = |pcc: &pcc::Pcc| {
                headed(pcc, path)
                    .and_then(|(_, lsp)| lsp.segment)
                    .map(|segment| segment.value)
            };
            let Some((id, _)) = headed(after, path) else {
                *record = Record {
                    asked: record.asked,
                    ..Record::default()
                };
                continue;
            };
            record.had_segment = (record.had_segment && !restarted) || using(after).is_some();
            record.follow_segment(seen.before.pcc().and_then(using), using(after));
            record.refused_here |= refuses
                && matches!(seen.received, Some(Pdu::Update(all)) if all.iter().any(|one| one.lsp.plsp_id == id));
            record.refused |= record.refused_here;
        }
    }

    /// A wish that is carried out once is met when the PCC has reported that. Others may undo it afterwards.
    fn follow_database(&mut self, seen: &Observation, after: &pce::Pce) {
        let layout = seen.layout;
        for (index, (path, record)) in layout.paths.iter().zip(&mut self.records).enumerate() {
            let ingress = layout.peer(path.ingress);
            let was = seen
                .before
                .pce()
                .and_then(|pce| pce.lsp(ingress, &path.name))
                .map(|(_, lsp)| lsp);
            let is = after.lsp(ingress, &path.name).map(|(_, lsp)| lsp);
            let using = |lsp: Option<&pce::Lsp>| {
                lsp.and_then(|lsp| lsp.segment).map(|segment| segment.value)
            };
            record.follow_segment(using(was), using(is));
            let holds = is.is_some_and(|lsp| lsp.delegated);
            // While a request is unanswered, control may be about to change. An LSP that is to be deleted
            // is held only until that request is carried out.
            let id = after.lsp(ingress, &path.name).map(|(id, _)| id);
            let awaits = |request: &Outstanding| {
                request.creates == Some(index)
                    || (request.pcc, Some(request.plsp_id)) == (ingress, id)
            };
            let deletes = |(to, pdu): &(PeerId, Pdu)| {
                *to == ingress
                    && matches!(pdu, Pdu::Initiate(all) if all.iter().any(|one| one.srp.remove && Some(one.lsp.plsp_id) == id))
            };
            let leaving = holds && (record.exists == Some(false) || seen.sent.iter().any(deletes));
            let settled = is.is_some()
                && after.is_synchronised(ingress)
                && (leaving || !self.outstanding.iter().any(awaits));
            // Only a PCE-initiated LSP can be taken over. A configured one merely has its name.
            let is_namesake = is.is_some_and(|lsp| !lsp.initiated);
            let handed_over = record
                .holds
                .take_if(|wanted| settled && *wanted == holds && !(holds && is_namesake));
            // To take an LSP over is to want it, and to return it is to stop wanting it.
            if let Some(taken) = handed_over.filter(|_| !leaving && record.exists != Some(false)) {
                record.exists = taken.then_some(true);
            }
            if !holds && record.exists != Some(true) {
                record
                    .route
                    .take_if(|route| was.is_some_and(|lsp| lsp.route == *route));
            }
            if is.is_none()
                && after.is_synchronised(ingress)
                && layout.peers(path.ingress).count() > 1
            {
                record.exists.take_if(|exists| !*exists);
            }
        }
    }
}

impl Record {
    fn follow_segment(&mut self, before: Option<SegmentValue>, after: Option<SegmentValue>) {
        self.refused &= before == after;
        self.refused_here &= self.refused;
        if self
            .asked
            .take_if(|asked| after.is_some_and(|value| asked.is_any() || value == *asked))
            .is_some()
        {
            // A value that was there already may be the very one that is about to be withdrawn.
            self.withdrew &= before == after;
        }
    }
}
