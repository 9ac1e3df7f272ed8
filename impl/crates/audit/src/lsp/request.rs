//! Judges the PCE's requests: PCUpd and PCInitiate.

use pcep_proto::spec::rule;

use super::state_check::StateCheck;
use crate::decode::item::{Item, LspFields};
use crate::decode::route::Sids;
use crate::finding::Severity;
use crate::session::Session;
use crate::session::lsps::{Origin, Sync};
use crate::session::network::Network;
use crate::session::offer::Offer;
use crate::session::owed::Due;
use crate::session::pending::{Operation, Request, Validity};

impl Session<'_> {
    pub fn update(&mut self, item: &Item, network: &mut Network) {
        if self.require_stateful("PCUpd", rule::UPDATE_NOT_STATEFUL)
            && let Some(role) = self.lacking(Offer::can_update)
        {
            let text = format!("a PCUpd, although the {role}'s Open has no U flag");
            self.fault(
                rule::DELEGATION_NEEDS_CAPABILITY,
                rule::UPDATE_NOT_NEGOTIATED,
                text,
            );
        }
        let blank = LspFields::default();
        let lsp = item.lsp.as_ref().unwrap_or(&blank);
        let resyncs = lsp.sync && self.lacking(Offer::can_trigger_sync).is_none();
        if (lsp.sync && !resyncs) || lsp.remove || lsp.operational != 0 {
            let text = format!(
                "the update of PLSP-ID {} has S={}, R={} and O={}; all were due to be 0",
                lsp.plsp_id,
                u8::from(lsp.sync),
                u8::from(lsp.remove),
                lsp.operational
            );
            self.blame(rule::UPDATE_FLAGS_CLEAR, text);
        }
        let is_empty = item.ero.as_ref().is_none_or(|ero| ero.is_empty);
        let operation = match (lsp.delegate, item.wants_control) {
            _ if resyncs => Operation::Resync,
            (true, _) => Operation::Update,
            (false, true) => Operation::Control,
            (false, false) => Operation::Return,
        };
        if operation == Operation::Return && !is_empty {
            let text = format!(
                "the update of PLSP-ID {} has a path but D=0, which returns the delegation; D=1 was due to keep it, or an empty ERO to return it",
                lsp.plsp_id
            );
            self.blame(rule::RETURN_DELEGATION, text);
        }
        // An empty update may decline or acknowledge a delegation at once (RFC 8231 §5.7.1).
        if !is_empty && matches!(self.lsps.sync, Sync::Running) {
            let text = "a PCUpd before the PCC has ended its synchronisation";
            self.blame(rule::NO_UPDATE_BEFORE_SYNC, text);
        }
        self.request(operation, item, network);
    }

    pub fn initiate(&mut self, item: &Item, network: &mut Network) {
        if let Some(role) = self.lacking(Offer::can_initiate) {
            let text = format!("a PCInitiate, although the {role}'s Open has no I flag");
            self.blame(rule::INITIATE_NEEDS_CAPABILITY, text)
                .severity(Severity::Error);
        }
        let Some(lsp) = &item.lsp else {
            return self.request(Operation::Create, item, network);
        };
        let may_be_orphan = || match self.lsps.get(lsp.plsp_id) {
            Some(known) => known.flagged_created && !known.delegated,
            None => !self.lsps.is_complete(),
        };
        let operation = match (item.remove, lsp.plsp_id) {
            _ if item.instruction => Operation::Instruction,
            (true, 0) => Operation::DeleteAll,
            (true, _) => Operation::Delete,
            (false, 0) => Operation::Create,
            (false, _) if item.ero.is_none() || may_be_orphan() => Operation::Takeover,
            (false, _) => Operation::Create,
        };
        if operation == Operation::Create {
            self.creation(item, lsp);
        }
        self.request(operation, item, network);
    }

    fn creation(&mut self, item: &Item, lsp: &LspFields) {
        self.require_sr_policy(item);
        if lsp.plsp_id != 0 {
            let text = format!("a creation has PLSP-ID {} instead of 0", lsp.plsp_id);
            self.fault(rule::CREATE_REQUEST, rule::CREATE_NONZERO_PLSP_ID, text);
            // INIT §6 has other errors for the same message, read as a takeover.
            let state = self.check_state(Operation::Takeover, lsp.plsp_id, None);
            if let StateCheck::Invalid(conflict) = state {
                self.due.0.extend(conflict.due().0);
            }
        }
        match &lsp.name {
            Some(name) => self.judge_name(name),
            None => {
                let text = "a creation has no symbolic name";
                self.fault(rule::CREATE_REQUEST, rule::CREATE_NAME_MISSING, text);
            }
        }
        if item.ero.is_none() {
            self.fault(
                rule::CREATE_REQUEST,
                rule::CREATE_ERO_MISSING,
                "a creation has no ERO",
            );
        }
    }

    pub fn require_pcecc(&mut self) {
        if let Some(role) = self.lacking(Offer::has_pcecc) {
            let text =
                format!("an instruction, although the {role}'s Open does not announce PCECC");
            self.fault(
                rule::PCECC_NEEDS_CAPABILITY,
                rule::PCECC_NOT_NEGOTIATED,
                text,
            );
        }
    }

    /// What every kind of request has in common.
    fn request(&mut self, operation: Operation, item: &Item, network: &mut Network) {
        let blank = LspFields::default();
        let lsp = item.lsp.as_ref().unwrap_or(&blank);
        let name = lsp
            .trimmed_name()
            .filter(|_| operation == Operation::Create);
        let known = self.lsps.get(lsp.plsp_id);
        let destination =
            (item.destination.or(lsp.destination)).or(known.and_then(|lsp| lsp.destination));
        // The PCE can have the PLSP-ID of an LSP that it created only from the first report.
        if let Some(known) = known.filter(|known| matches!(known.origin, Origin::Created { .. }))
            && lsp.plsp_id > self.lsps.highest_removed
            && !self.now.crossed(&known.first_report)
        {
            self.pending.read = self.pending.read.max(known.first_report.offset);
        }
        let path = (item.ero.as_ref())
            .filter(|_| operation != Operation::Resync && item.more_routes.is_empty());
        let candidate_path = known.and_then(|known| known.candidate_path);
        self.pending.last_serial += 1;
        let mut request = Box::new(Request {
            operation,
            serial: self.pending.last_serial,
            sent: self.now,
            reported: self.peers[self.pcc_end()]
                .last
                .map_or(0, |last| last.offset),
            plsp_id: lsp.plsp_id,
            name: name.map(Into::into),
            setup_type: None,
            sids: path
                .map(|ero| Sids::from_slice(&ero.sids))
                .unwrap_or_default(),
            addresses: path.and_then(|ero| ero.addresses),
            algorithms: path.and_then(|ero| ero.algorithms),
            removes: item.remove,
            grounds: self.grounds,
            destination,
            segment: lsp.segment,
            to_egress: false,
            due: Due::default(),
            validity: Validity::Unknown,
            excused: false,
            done_silently: None,
            precedes_wrap: false,
        });
        if matches!(operation, Operation::Create | Operation::Update) {
            request.to_egress = self.is_for_egress(&request);
            request.setup_type = self.requested_setup_type(operation, item);
            self.judge_path_for_pcc(item, request.to_egress);
        }
        self.segment_requested(&request, lsp, network);
        if item.lsp.is_some() {
            request.validity = match self.check_state(operation, lsp.plsp_id, name) {
                StateCheck::Valid => Validity::Valid,
                StateCheck::Unknown => Validity::Unknown,
                StateCheck::Invalid(conflict) => {
                    self.blame_request(&conflict);
                    Validity::Invalid
                }
            };
        }
        if let (Some(known), Some(given)) = (candidate_path, item.candidate_path)
            && request.validity == Validity::Valid
            && lsp.plsp_id > self.lsps.highest_removed
        {
            self.judge_candidate_path(lsp.plsp_id, known, given);
        }
        self.note_own_return(operation, lsp.plsp_id);
        match item.id.filter(|id| self.judge_srp_id(*id, operation)) {
            Some(id) => {
                request.due = std::mem::take(&mut self.due);
                if let Some(known) = self.lsps.table.get_mut(&lsp.plsp_id) {
                    known.asked = Some(id);
                    if operation == Operation::Takeover && known.flagged_created {
                        known.takeover = Some(id);
                    }
                }
                self.pending.insert(id, request);
            }
            None => {
                self.pending.has_gaps = true;
                self.owe_errors();
            }
        }
    }

    /// Follows the PCE's own return of a delegation, which it knows of without any report.
    fn note_own_return(&mut self, operation: Operation, plsp_id: u32) {
        let Some(lsp) = self
            .lsps
            .table
            .get_mut(&plsp_id)
            .filter(|lsp| lsp.delegated)
        else {
            return;
        };
        match (operation, lsp.returned.as_deref().copied()) {
            (Operation::Return, None) => lsp.returned = Some(Box::new(self.now)),
            // A report with D set that crossed the return would look like a new delegation.
            (Operation::Update | Operation::Delete, Some(returned))
                if returned.acknowledged >= Some(lsp.last_report) =>
            {
                let rule = match operation {
                    Operation::Delete => rule::DELETE_REQUEST,
                    _ => rule::ONLY_DELEGATE_UPDATES,
                };
                let text = format!(
                    "asks for the {operation} of PLSP-ID {plsp_id}, whose delegation it returned in frame {}",
                    returned.at.frame
                );
                if !(self.lsps.get(plsp_id)).is_some_and(|lsp| self.is_taking_over(lsp)) {
                    self.blame(rule, text)
                        .expects(rule::UPDATE_NEEDS_DELEGATION);
                }
            }
            _ => {}
        }
    }

    /// Whether the SRP-ID can tie an answer to the request.
    fn judge_srp_id(&mut self, id: u32, operation: Operation) -> bool {
        let rule = match operation.is_update() {
            true => rule::SRP_ID_INCREMENTS,
            false => rule::INITIATE_NEW_SRP_ID,
        };
        self.pending.srp_ids.insert(id);
        if id == 0 || id == u32::MAX {
            let text = format!("the {operation} has SRP-ID {id}, which is reserved");
            self.blame(rule::SRP_ID_INCREMENTS, text)
                .severity(Severity::Error);
            return false;
        }
        let last = self.pending.last_srp_id.replace(id);
        if let Some(open) = self.pending.requests.remove(&id)
            && !self.is_superseded(&open)
            && self.peers[self.pcc_end()].whole
        {
            let text = format!(
                "the {operation} has SRP-ID {id}, which the unanswered request of frame {} has too",
                open.sent.at.frame
            );
            let rule = if operation.is_update() {
                rule::UPDATE_REQUEST
            } else {
                rule
            };
            self.blame(rule, text).severity(Severity::Error);
            return false;
        }
        if let Some(last) = last.filter(|last| id.wrapping_sub(*last).cast_signed() <= 0) {
            self.blame(
                rule,
                format!("the {operation} has SRP-ID {id} after {last}; a higher one was due"),
            );
        } else if let Some(last) = last.filter(|last| id < *last && self.peers[self.sender].whole)
            && let Some(open) = self.pending.requests.get_mut(&last)
        {
            open.precedes_wrap = true;
        }
        true
    }
}
