//! Judges the reports with which the PCC answers requests.

use pcep_proto::spec::rule;
use pcep_proto::wire::{Operational, SetupType};

use crate::decode::item::{Item, LspFields};
use crate::finding::Quoted;
use crate::session::Session;
use crate::session::lsps::Origin;
use crate::session::offer::Offer;
use crate::session::pending::{MAX_SEARCHED, Operation, Request, Validity};

impl Session<'_> {
    /// Finds the request that a report answers, and judges its SRP-ID.
    pub fn answered_request(
        &mut self,
        item: &Item,
        lsp: &LspFields,
    ) -> Option<(u32, Box<Request>)> {
        let id = item.id.unwrap_or(0);
        let found = self
            .pending
            .requests
            .get(&id)
            .filter(|request| match request.operation {
                Operation::Create
                | Operation::DeleteAll
                | Operation::Control
                | Operation::Instruction => true,
                Operation::Resync if request.plsp_id == 0 => true,
                _ => request.plsp_id == lsp.plsp_id,
            });
        if let Some(request) = found {
            let removes = matches!(request.operation, Operation::Delete | Operation::DeleteAll);
            // A report of progress leaves a deletion open.
            return match removes && !lsp.remove && request.validity != Validity::Invalid {
                true => None,
                false => self.pending.requests.remove_entry(&id),
            };
        }
        let known = self.lsps.get(lsp.plsp_id);
        match known.and_then(|known| known.answered) {
            _ if id != 0 && self.pending.wildcards.contains_key(&id) => return None,
            Some((answered, true)) if answered == id => {
                let text = format!(
                    "a further report of PLSP-ID {} repeats SRP-ID {id} of a PCUpd; 0 was due",
                    lsp.plsp_id
                );
                self.blame(rule::LATER_REPORTS_SRP_ID_ZERO, text);
                return None;
            }
            Some((answered, ..)) if answered == id => return None,
            _ => {}
        }
        if known.is_none()
            && !lsp.sync
            && (lsp.delegate || id != 0)
            // After a gap the LSP may be an old one of the same name.
            && self.peers[self.sender].whole
            // The ID may be that of a creation which the capture lacks.
            && (id == 0 || self.peers[self.pce_end()].whole)
            && let Some((due, request)) = self.take_creation_of(lsp)
        {
            let text = format!(
                "the first report of the LSP that frame {} created has SRP-ID {id}; {due} was due",
                request.sent.at.frame
            );
            self.blame(rule::INITIATE_ECHO_SRP_ID, text);
            return Some((id, request));
        }
        if id != 0 {
            self.stray_srp_id(id, Some(lsp.plsp_id));
        }
        None
    }

    /// The open creation that a new PCE-initiated LSP must come from.
    fn take_creation_of(&mut self, lsp: &LspFields) -> Option<(u32, Box<Request>)> {
        let name = lsp.trimmed_name().filter(|_| lsp.create)?;
        let (id, _) = self
            .pending
            .requests
            .iter()
            .take(MAX_SEARCHED)
            .find(|(_, request)| {
                request.name.as_deref() == Some(name) && !self.now.crossed(&request.sent)
            })?;
        self.pending.requests.remove_entry(&{ *id })
    }

    /// Judges an SRP-ID that belongs to no open request for the LSP.
    pub fn stray_srp_id(&mut self, id: u32, plsp_id: Option<u32>) {
        let known = plsp_id.and_then(|plsp_id| self.lsps.get(plsp_id));
        let asked = known.and_then(|lsp| lsp.asked);
        let never_asked = known
            .is_some_and(|lsp| lsp.origin == Origin::Local && lsp.answered.is_none())
            && asked.is_none()
            && self.lsps.is_complete()
            && !self.pending.has_gaps;
        let why = match self.pending.requests.get(&id) {
            Some(other) if !self.is_superseded(other) => {
                format!("which is that of a request for PLSP-ID {}", other.plsp_id)
            }
            _ if !self.peers[self.pce_end()].whole => return self.acknowledge_below(id),
            _ if !self.pending.srp_ids.contains(id) => {
                "which no request of this session had".to_owned()
            }
            _ if never_asked => "which was that of a request for another LSP".to_owned(),
            _ => return,
        };
        let subject = match plsp_id {
            Some(plsp_id) => format!("the report of PLSP-ID {plsp_id}"),
            None => "the PCErr".to_owned(),
        };
        let open = asked.and_then(|asked| Some((asked, self.pending.requests.get_mut(&asked)?)));
        let (rule, due) = match open.filter(|(_, request)| !self.now.crossed(&request.sent)) {
            Some((asked, request)) => {
                request.excused = true;
                match request.operation.is_update() {
                    true => (rule::UPDATE_REPORTED, asked),
                    false => (rule::INITIATE_ECHO_SRP_ID, asked),
                }
            }
            None => (rule::UNSOLICITED_SRP_ID_ZERO, 0),
        };
        self.blame(
            rule,
            format!("{subject} has SRP-ID {id}, {why}; {due} was due"),
        );
    }

    /// Remembers a report under SRP-ID 0 that seems to carry out an open request.
    pub fn note_silent_answer(&mut self, item: &Item, lsp: &LspFields) {
        let Some(known) = self.lsps.get(lsp.plsp_id) else {
            return;
        };
        let Some(request) = known
            .asked
            .and_then(|id| self.pending.requests.get_mut(&id))
        else {
            return;
        };
        // The outcome of an earlier request may have the same path.
        let may_be_outcome = known.operational == Operational::GOING_UP.0 && !lsp.is_going_up();
        let done = match (request.operation, &item.ero) {
            (Operation::Delete, _) => lsp.remove,
            (Operation::Update, Some(ero)) if !may_be_outcome && !lsp.remove => {
                !request.sids.is_empty() && ero.digest() != known.route && ero.sids == request.sids
            }
            _ => false,
        };
        if done && !self.now.crossed(&request.sent) {
            request.done_silently.get_or_insert(self.now.at.frame);
        }
    }

    /// Judges a report as the answer to `request`, before the report takes effect.
    pub fn accepted(
        &mut self,
        request: &mut Request,
        item: &Item,
        lsp: &LspFields,
        setup_type: Option<SetupType>,
    ) {
        let mut due = self.take_due(request);
        // A report of the LSP's end is a true answer to any request.
        if let Some(more) = self.judge_pipelined(request).filter(|_| !lsp.remove) {
            due.0.extend(more.0);
        }
        let (operation, frame, plsp_id) = (request.operation, request.sent.at.frame, lsp.plsp_id);
        self.not_refused(&request.sent, &due, &format!("accepted the {operation}"));
        let failed = lsp.error_code || lsp.remove;
        let known = self.lsps.get(plsp_id);
        let previous = known.map(|known| (known.route, known.setup_type));
        match operation {
            Operation::Create if !lsp.remove => self.created(request, lsp),
            Operation::Delete | Operation::DeleteAll if lsp.remove && !item.remove => {
                let text = format!(
                    "the report that PLSP-ID {plsp_id} is deleted has R=0 in its SRP object"
                );
                self.blame(rule::DELETE_REPORT_SRP_FLAG, text);
            }
            Operation::Return
                if lsp.delegate && !lsp.remove && request.validity == Validity::Valid =>
            {
                let text = format!(
                    "the answer to the return in frame {frame} keeps PLSP-ID {plsp_id} delegated"
                );
                self.blame(rule::DELEGATION_RETURNED, text);
            }
            Operation::Takeover if !lsp.delegate && !failed => {
                let text = format!(
                    "the answer to the takeover in frame {frame} has D=0; D=1 or a PCErr was due"
                );
                self.blame(rule::TAKEOVER_GRANTED, text);
            }
            _ => {}
        }
        self.judge_reported_route(request, item, lsp, previous.map(|(route, _)| route));
        if let (Some(asked), Some(reported)) = (request.setup_type, setup_type)
            && asked != reported
        {
            let unchanged = previous.is_some_and(|(_, before)| before == Some(reported));
            self.setup_type_mismatch(request, asked, reported, unchanged && lsp.error_code);
        }
        self.segment_answered(request, lsp);
    }

    fn created(&mut self, request: &Request, lsp: &LspFields) {
        let (frame, plsp_id) = (request.sent.at.frame, lsp.plsp_id);
        if let Some(role) = self.lacking(Offer::can_initiate) {
            let text = format!(
                "carried out the creation of frame {frame}, although the {role}'s Open has no I flag"
            );
            self.blame(rule::INITIATE_NEEDS_CAPABILITY, text);
        }
        if !lsp.delegate {
            let text =
                format!("PLSP-ID {plsp_id}, which frame {frame} created, is reported with D=0");
            self.blame(rule::INITIATED_DELEGATED, text);
        }
        if let (Some(asked), Some(given)) = (&request.name, lsp.trimmed_name())
            && **asked != *given
        {
            let text = format!(
                "frame {frame} created {}, but the answer is about {}",
                Quoted(asked),
                Quoted(given)
            );
            self.blame(rule::CREATE_REPORTED, text);
        }
    }
}
