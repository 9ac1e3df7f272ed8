//! Judges each PCErr: which message it answers, and whether its reason can be true.

use pcep_proto::spec::rule;
use pcep_proto::wire::SetupType;

use super::state_check::StateCheck;
use crate::finding::{Code, Severity};
use crate::session::Session;
use crate::session::deferred_refusals::DeferredRefusal;
use crate::session::lsps::Origin;
use crate::session::network::Network;
use crate::session::offer::Offer;
use crate::session::pending::{Operation, Request, Validity};

impl Session<'_> {
    /// Judges one error of the sender's PCErr, which names the requests `srp_ids`.
    pub fn refused(&mut self, srp_ids: &[u32], codes: &[Code], network: &mut Network) {
        let Some(&code) = codes.first() else {
            return;
        };
        let from_pcc = self.pcc == Some(self.sender);
        self.pending.at_limit |= from_pcc && codes.iter().any(|code| matches!(code, (19, 6)));
        if from_pcc {
            // It may be about an LSP that a deletion of all could not remove.
            self.lsps.delete_all = None;
        }
        let mut named = false;
        for &id in srp_ids.iter().filter(|id| from_pcc && **id != 0) {
            named = true;
            match self.pending.requests.remove(&id) {
                Some(request) => {
                    self.pending.queue.answered(id, &self.now);
                    self.request_refused(request, codes, network);
                }
                None if codes.iter().any(|code| self.match_owed_error(*code)) => {}
                None => self.stray_srp_id(id, None),
            }
        }
        if named || codes.iter().any(|code| self.match_owed_error(*code)) {
            return;
        }
        if from_pcc && let Some(id) = self.only_request_behind(code) {
            return self.unnamed_request_refused(id, codes, network);
        }
        if from_pcc {
            self.pending.excuse(self.now.acknowledged);
        }
        for &code in codes {
            self.judge_error_reason(code, None);
        }
        self.match_wrong_error(code);
    }

    /// The open request that a PCErr without an SRP-ID must be about.
    fn only_request_behind(&self, code: Code) -> Option<u32> {
        let about_requests =
            matches!(code, (19, 1..=3 | 6 | 8..=10) | (21, 1) | (23, 1) | (24, _) | (10, 3 | 8));
        let (id, request) =
            (self.pending.unexcused()).find(|(_, request)| !self.now.crossed(&request.sent))?;
        let certain = self.peers[self.pce_end()].whole && self.peers[self.sender].owed.is_empty();
        (certain && (about_requests || self.satisfies(&request.due, code))).then_some(*id)
    }

    fn unnamed_request_refused(&mut self, id: u32, codes: &[Code], network: &mut Network) {
        let alone = self.pending.requests.len() == 1;
        let Some(request) = self.pending.requests.remove(&id) else {
            return;
        };
        // A PCC that is not stateful need not know the SRP object.
        if self.lacking(Offer::is_stateful).is_none() {
            let rule = match request.operation.is_update() {
                true => rule::ERROR_ECHOES_SRP_ID,
                false => rule::INITIATE_ECHO_SRP_ID,
            };
            let (kind, value) = codes[0];
            let text = format!(
                "PCErr {kind}/{value} refuses a request without its SRP-ID; the oldest open one is {id}"
            );
            self.blame(rule, text);
        }
        if alone {
            self.request_refused(request, codes, network);
        } else {
            self.pending.has_gaps = true;
            self.pending.excuse(None);
        }
    }

    fn request_refused(
        &mut self,
        mut request: Box<Request>,
        codes: &[Code],
        network: &mut Network,
    ) {
        self.acknowledge_up_to(&request);
        self.segment_refused(&request, network);
        self.judge_pipelined(&request);
        if let (Operation::Return, Some(lsp)) =
            (request.operation, self.lsps.table.get_mut(&request.plsp_id))
        {
            lsp.returned = None;
        }
        let state = self.check_state(request.operation, request.plsp_id, request.name.as_deref());
        if let StateCheck::Invalid(conflict) = &state
            && codes
                .iter()
                .any(|code| self.satisfies(&conflict.due(), *code))
        {
            return;
        }
        let due = self.take_due(&mut request);
        if !due.0.is_empty() {
            if !codes.iter().any(|code| self.satisfies(&due, *code)) {
                self.wrong_error(&request.sent, &due, codes[0]);
            }
            return;
        }
        let steady = request.validity == Validity::Valid
            && matches!(state, StateCheck::Valid)
            && (self.lsps.get(request.plsp_id)).is_some_and(|lsp| {
                let revoked = lsp
                    .revocation
                    .as_ref()
                    .map_or(0, |change| change.mark.offset);
                revoked.max(lsp.first_report.offset) <= request.reported
            })
            && self.sees(self.pce_end());
        for &code in codes {
            self.judge_refusal(&request, code, steady);
        }
    }

    /// Judges the refusal of a request in which the audit found no fault. If it is `steady`, the
    /// LSP was the PCE's to command from the request to the answer.
    fn judge_refusal(&mut self, request: &Request, code: Code, steady: bool) {
        let (operation, plsp_id) = (request.operation, request.plsp_id);
        let initiated = self
            .lsps
            .get(plsp_id)
            .is_some_and(|lsp| lsp.origin != Origin::Local);
        let offer = self.peers[self.sender].offer.as_ref();
        let (severity, although) = match (code, operation) {
            ((19, 1), _) if steady => (
                Severity::Error,
                format!("PLSP-ID {plsp_id} is delegated to this PCE"),
            ),
            ((19, 3), _) if steady => (
                Severity::Error,
                format!("it has reported PLSP-ID {plsp_id}"),
            ),
            ((19, 9), Operation::Delete) if steady && initiated => {
                (Severity::Error, format!("a PCE created PLSP-ID {plsp_id}"))
            }
            ((19, 2), _) if operation.is_update() && self.both_offer(Offer::can_update) => {
                (Severity::Error, "both Opens have the U flag".to_owned())
            }
            // One interface may take fewer SIDs than the node (RFC 8664 §5.1).
            ((10, 3), Operation::Create | Operation::Update)
                if request.segment.is_none()
                    && (offer.and_then(Offer::msd))
                        .is_some_and(|msd| (1..=msd.into()).contains(&request.sids.len())) =>
            {
                (
                    Severity::Note,
                    "the path is within the MSD of its Open; an interface may have a lower one"
                        .to_owned(),
                )
            }
            ((19, 8 | 9), Operation::Update) => (Severity::Error, "it is no PCInitiate".to_owned()),
            ((19, 8), Operation::Create) => (Severity::Error, "its PLSP-ID is 0".to_owned()),
            ((6, 8..=10) | (10, 8), Operation::Create | Operation::Update | Operation::Return)
            | ((6, 8..=10) | (19, 8), Operation::Delete) => (
                Severity::Error,
                "it has all the objects that it needs".to_owned(),
            ),
            ((10, 8), Operation::Delete | Operation::DeleteAll | Operation::Takeover) => (
                Severity::Note,
                "it is unclear whether it needs a name (name-on-delete)".to_owned(),
            ),
            ((19, 8) | (6, 9), Operation::Takeover) => (
                Severity::Note,
                "section 6 allows that form (orphan-takeover)".to_owned(),
            ),
            ((21, 1), _)
                if offer
                    .zip(request.setup_type)
                    .is_some_and(|(offer, kind)| offer.lists(kind)) =>
            {
                (Severity::Error, "its Open lists that setup type".to_owned())
            }
            ((23, 1), Operation::Create)
                if self.lsps.is_complete()
                    && request
                        .name
                        .as_ref()
                        .is_some_and(|name| self.lsps.named(name).is_none()) =>
            {
                (
                    Severity::Note,
                    "it has reported no LSP of that name".to_owned(),
                )
            }
            _ => return self.judge_error_reason(code, Some(request)),
        };
        let due = if severity == Severity::Error {
            "; a report was due"
        } else {
            ""
        };
        let text = format!(
            "refused the {operation} of frame {} with PCErr {}/{}, although {although}{due}",
            request.sent.at.frame, code.0, code.1
        );
        let rule = operation.answer_rule();
        if matches!(code, (19, 1 | 3)) {
            return self.defer_refusal(DeferredRefusal {
                sent: self.now,
                code,
                plsp_id,
                rule,
                text,
            });
        }
        self.blame(rule, text).severity(severity);
    }

    /// Judges the PCE's PCErr 21/1 about path requests for these setup types.
    pub fn setup_types_refused(&mut self, asked: &[SetupType]) {
        if let (Some(offer), [first, ..]) = (self.offer(self.sender), asked)
            && self.sender == self.pce_end()
            && offer.has_list
            && asked.iter().all(|kind| offer.lists(*kind))
        {
            let text = format!(
                "refused a path request for {first} with PCErr 21/1, although its Open lists that setup type; a PCRep was due"
            );
            self.blame(rule::REPLY_ERO_FORMAT, text);
        }
    }
}
