//! What an operator has ordered for an LSP, and when that order is met, replaced or excused.

use pcep_proto::speaker::{Input, LspEvent, PeerId, Task};
use pcep_proto::wire::{Operational, PlspId, SegmentValue, SrpId, SymbolicName};
use pcep_proto::{pcc, pce};

use super::Observation;
use super::observation::{meets, value_of};
use super::request::Kind;
use crate::node::Command;
use crate::node::history::{Outstanding, Record, Refused};

impl Observation<'_> {
    /// The record of an LSP once this step's command is in it, and before anything that the speaker did.
    pub(super) fn orders(&self, index: usize) -> Record {
        let mut record = self.before.history.records[index].clone();
        let path = &self.layout.paths[index];
        match self.input {
            Input::Command(Command::Pcc(command)) if path.ingress == self.id => {
                record.follow_router_command(command, &path.name, self.installed(path)[0])
            }
            Input::Command(Command::Pce(command)) => {
                let lsp = (self.layout.peer(path.ingress), &path.name);
                record.follow_order(command, lsp, self.recorded(path)[0])
            }
            _ => {}
        }
        record
    }

    /// Whether this PCE asks the LSP's ingress to delete it.
    pub(super) fn deletes(&self, index: usize) -> bool {
        let ingress = self.layout.peer(self.layout.paths[index].ingress);
        self.sent_requests().any(|(to, request)| {
            let is_it = |(_, pce)| request.path(self.layout, pce, to) == Some(index);
            (to, request.kind) == (ingress, Kind::Delete) && self.pce().is_some_and(is_it)
        })
    }
}

impl Record {
    fn follow_router_command(
        &mut self,
        command: &pcc::Command,
        own: &SymbolicName,
        lsp: Option<&pcc::Lsp>,
    ) {
        use pcc::Command::{Configure, Delegate, Revoke, Segment, Withdraw};
        let is_configured = lsp.is_some_and(|lsp| lsp.creator().is_none());
        match command {
            Configure { name, delegate, .. } if name == own && lsp.is_none() => {
                self.delegating = *delegate
            }
            Delegate { name } if name == own => self.delegating = is_configured,
            Revoke { name } if name == own => self.delegating = false,
            Segment { name, value } if name == own => self.asked = Some(*value),
            Withdraw { name } if name == own => self.asked = None,
            _ => {}
        }
    }

    fn follow_order(
        &mut self,
        command: &pce::Command,
        own: (PeerId, &SymbolicName),
        lsp: Option<&pce::Lsp>,
    ) {
        use pce::Command::{
            Create, Delete, DeleteAll, Return, Segment, TakeOver, Update, Withdraw,
        };
        match command {
            // The creation describes the whole LSP, so one without a segment withdraws any that it finds.
            Create {
                pcc,
                name,
                route,
                segment,
                ..
            } if (*pcc, name) == own && self.may_create(lsp) => {
                self.replace_orders(Some(true));
                self.route = Some(route.clone());
                self.order_segment(*segment);
            }
            Update { pcc, name, route } if (*pcc, name) == own => {
                // An update with no hops changes no path.
                self.route = Some(route.clone()).filter(|it| !it.ero().is_empty())
            }
            Delete { pcc, name } if (*pcc, name) == own && lsp.is_none_or(|lsp| lsp.initiated) => {
                self.replace_orders(Some(false))
            }
            TakeOver { pcc, name } if (*pcc, name) == own => self.holds = Some(true),
            Return { pcc, name } if (*pcc, name) == own => self.holds = Some(false),
            Segment { pcc, name, value } if (*pcc, name) == own => self.order_segment(Some(*value)),
            Withdraw { pcc, name } if (*pcc, name) == own => self.order_segment(None),
            DeleteAll { pcc } if *pcc == own.0 => {
                let held = lsp.is_some_and(|lsp| lsp.initiated && lsp.delegated);
                if held || self.exists.is_some() || self.holds == Some(true) {
                    self.replace_orders(Some(false));
                }
            }
            _ => {}
        }
    }

    /// A creation under a name that is wanted already, or that is there and stays, replaces no order.
    pub(super) fn may_create(&self, lsp: Option<&pce::Lsp>) -> bool {
        self.exists == Some(false) || (self.exists.is_none() && lsp.is_none())
    }

    fn replace_orders(&mut self, exists: Option<bool>) {
        (self.exists, self.route, self.holds) = (exists, None, None);
        (self.asked, self.withdrawing, self.ordered) = (None, false, None);
    }

    fn order_segment(&mut self, value: Option<SegmentValue>) {
        (self.asked, self.withdrawing, self.ordered) = (value, value.is_none(), Some(value));
    }

    /// A failure ends the order that it names. Whether its reason is true is judged in `failure`.
    pub(super) fn follow_notice(&mut self, seen: &Observation, event: LspEvent) {
        match event {
            LspEvent::Failed(Task::Create | Task::Delete, _) => self.replace_orders(None),
            LspEvent::Failed(Task::Update, _) => {
                self.route = None;
                self.computing.take_if(|_| seen.router_command().is_none());
            }
            LspEvent::Failed(Task::Control, _) => self.holds = None,
            LspEvent::Failed(Task::Segment, _) => {
                (self.asked, self.withdrawing, self.ordered) = (None, false, None);
            }
            LspEvent::SegmentLost => self.lost = true,
            _ => {}
        }
    }

    /// Follows what a PCE has heard of the LSP's segment. `open` lacks the requests that this step sends.
    pub(super) fn follow_database(
        &mut self,
        seen: &Observation,
        index: usize,
        answered: &[&Outstanding],
        open: &[Outstanding],
    ) {
        let path = &seen.layout.paths[index];
        let ingress = seen.layout.peer(path.ingress);
        let at_ingress =
            |request: &Outstanding| (request.pcc, request.path) == (ingress, Some(index));
        let [was, is] = seen.recorded(path);
        let [before, after] = [was, is].map(|lsp| value_of(lsp?.segment));
        let answer = answered.iter().find(|request| at_ingress(request));

        // The episode of a refusal ends with the next change that somebody asked for.
        self.refused
            .take_if(|_| is.is_none() || (before != after && answer.is_none_or(|it| !it.unasked)));
        let changes = |request: &&Outstanding| {
            request.path == Some(index) && request.segment.is_some() && request.segment != before
        };
        if is.is_some() && seen.received_error().is_some() && answered.iter().any(changes) {
            let (earlier, here) = (before, false);
            self.refused.get_or_insert(Refused { earlier, here });
        }

        if let Some((report, was)) = seen.report_of(path).filter(|it| !it.lsp.remove).zip(was) {
            let had_one =
                before.is_some() || (was.request.is_some() && report.lsp.error_code.is_none());
            self.taking_back |= had_one
                && report.srp_id() == SrpId::ZERO
                && report.lsp.delegate
                && report.lsp.segment.is_none();
            self.taking_back &=
                is.is_some_and(|is| is.request.is_none() || is.request == was.request);
        }
        self.taking_back &= is.is_some_and(|lsp| lsp.delegated) || open.iter().any(at_ingress);

        self.lost &= after.is_some() && after == before;
        self.withdrew &= !(was.is_some() && before.is_none() && after.is_some());

        // An order that is carried out once is met when the PCC has reported that. Others may undo it afterwards.
        if is.is_some() && (before != after || !open.iter().any(at_ingress)) {
            self.asked.take_if(|asked| meets(after, Some(*asked)));
            self.withdrawing &= after.is_some();
        }
        if before != after
            && !self.taking_back
            && answer.is_some_and(|it| it.plsp_id != PlspId::ZERO)
        {
            self.ordered.take_if(|order| meets(after, *order));
        }
    }

    /// Whether somebody has asked that the LSP, which a PCE records as `lsp`, should have this value or none.
    pub(super) fn calls_for(&self, lsp: &pce::Lsp, value: Option<SegmentValue>) -> bool {
        self.ordered.is_some_and(|order| meets(value, order))
            || (lsp.request.is_some() && meets(value, value_of(lsp.request)))
            || ((self.taking_back || self.lost) && value.is_none())
    }

    /// A PCE sends the ingress a PCUpd with this TLV. Says whether any change that it makes was asked for.
    pub(super) fn follow_update(
        &mut self,
        seen: &Observation,
        index: usize,
        value: Option<SegmentValue>,
    ) -> bool {
        let [_, Some(lsp)] = seen.recorded(&seen.layout.paths[index]) else {
            return true;
        };
        let (in_use, called_for) = (value_of(lsp.segment), self.calls_for(lsp, value));
        if in_use.is_some() {
            self.withdrew = value.is_none() && called_for;
        }
        // An order that is served after the withdrawal outranks it.
        self.taking_back &= value.is_some() && (value == in_use || !called_for);
        value == in_use || called_for || seen.carries_on(index, value)
    }

    /// Ends the orders that leave a PCE nothing more to do.
    pub(super) fn end_orders(&mut self, seen: &Observation, index: usize, open: &[Outstanding]) {
        let (layout, path) = (seen.layout, &seen.layout.paths[index]);
        let ingress = layout.peer(path.ingress);
        let [was, is] = seen.recorded(path);
        let synchronised = seen
            .pce()
            .is_some_and(|(_, pce)| pce.is_synchronised(ingress));
        let awaits = open
            .iter()
            .any(|it| (it.pcc, it.path) == (ingress, Some(index)));
        let deletes_all = open.iter().any(|it| (it.pcc, it.path) == (ingress, None));
        let holds = is.is_some_and(|lsp| lsp.delegated);
        if let Some(lsp) =
            is.filter(|lsp| synchronised && !awaits && lsp.status != Operational::GOING_UP)
        {
            self.taking_back &= lsp.segment.is_some();
            let on_route = self.route.as_ref().is_none_or(|route| *route == lsp.route);
            if holds && on_route && !self.taking_back && lsp.request.is_none() && !deletes_all {
                self.ordered
                    .take_if(|order| meets(value_of(lsp.segment), *order));
            }
        }

        // INIT §7 lets a PCE delete an LSP of its own that nobody wants.
        if seen.deletes(index) {
            self.exists.get_or_insert(false);
        }
        // While a request is unanswered, control may be about to change. An LSP that is to be deleted
        // is held only until that request is carried out.
        let leaving = holds && self.exists == Some(false);
        let mut earlier = (seen.before.history.outstanding.iter()).filter(|it| open.contains(it));
        let awaited = earlier.any(|it| (it.pcc, it.path) == (ingress, Some(index)));
        let settled = is.is_some() && synchronised && (leaving || !awaited);
        // Only a PCE-initiated LSP can be taken over. A configured one merely has its name.
        let is_configured = is.is_some_and(|lsp| !lsp.initiated);
        let is_in_doubt = holds && (is_configured || (deletes_all && !leaving));
        let handed_over =
            (self.holds).take_if(|wanted| settled && *wanted == holds && !is_in_doubt);
        // To take an LSP over is to want it, and to return it is to stop wanting it.
        if let Some(taken) = handed_over.filter(|_| !leaving && self.exists != Some(false)) {
            self.exists = taken.then_some(true);
            self.route.take_if(|_| !taken);
        }
        if !holds && self.exists != Some(true) {
            self.route
                .take_if(|route| was.is_some_and(|lsp| lsp.route == *route));
        }
        if is.is_none() && synchronised && !awaits && self.exists != Some(true) {
            self.holds.take_if(|holds| !*holds);
            // Another PCE may make an LSP of that name.
            self.exists
                .take_if(|_| layout.peers(path.ingress).count() > 1);
        }
    }
}
