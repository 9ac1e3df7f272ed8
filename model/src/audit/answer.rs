//! Judges how the PCC answers a request: with a report, or with a PCErr.

use pcep_proto::spec::rule;
use pcep_proto::wire::SetupType;

use super::finding::{Code, Quoted, Severity};
use super::item::{Item, LspFields, digest, sids};
use super::lsps::Origin;
use super::network::Network;
use super::offer::Offer;
use super::pending::{Ask, Request, Standing};
use super::session::Session;
use super::verdict::Verdict;

impl Session<'_> {
    /// Finds the request that a report answers, and judges its SRP-ID.
    pub fn answered_request(
        &mut self,
        item: &Item<'_>,
        lsp: &LspFields<'_>,
    ) -> Option<(u32, Box<Request>)> {
        let id = item.id.unwrap_or(0);
        let found = self
            .pending
            .requests
            .get(&id)
            .filter(|request| match request.ask {
                Ask::Create | Ask::DeleteAll | Ask::Control | Ask::Instruction => true,
                _ => request.plsp_id == lsp.plsp_id,
            });
        if let Some(request) = found {
            let removes = matches!(request.ask, Ask::Delete | Ask::DeleteAll);
            // A report of progress leaves a deletion open.
            return match removes && !lsp.remove && request.standing != Standing::Invalid {
                true => None,
                false => self.pending.requests.remove_entry(&id),
            };
        }
        let known = self.lsps.get(lsp.plsp_id);
        match known.and_then(|known| known.answered) {
            Some((answered, _, true)) if answered == id => {
                let text = format!(
                    "a further report of PLSP-ID {} repeats SRP-ID {id} of a PCUpd; 0 was due",
                    lsp.plsp_id
                );
                self.blame(rule::LATER_REPORTS_SRP_ID_ZERO, text);
                return None;
            }
            Some((answered, ..)) if answered == id => return None,
            _ if self.pending.sweeps.contains(&id) => return None,
            _ => {}
        }
        if known.is_none()
            && !lsp.sync
            && (lsp.delegate || id != 0)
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
    fn take_creation_of(&mut self, lsp: &LspFields<'_>) -> Option<(u32, Box<Request>)> {
        let name = lsp.trimmed_name().filter(|_| lsp.create)?;
        let (id, _) = (self.pending.requests.iter()).find(|(_, request)| {
            request.name.as_deref() == Some(name) && !self.now.crossed(&request.sent)
        })?;
        self.pending.requests.remove_entry(&{ *id })
    }

    /// Judges an SRP-ID that belongs to no open request for the LSP.
    fn stray_srp_id(&mut self, id: u32, plsp_id: Option<u32>) {
        let subject = match plsp_id {
            Some(plsp_id) => format!("the report of PLSP-ID {plsp_id}"),
            None => "the PCErr".to_owned(),
        };
        let used = (self.pending.srp_ids).is_some_and(|(low, high)| (low..=high).contains(&id));
        let why = match self.pending.requests.get(&id) {
            Some(other) if !self.is_superseded(other) => {
                format!("which is that of a request for PLSP-ID {}", other.plsp_id)
            }
            _ if !used && self.peers[self.pce_end()].whole => {
                "which no request of this session had".to_owned()
            }
            _ => return,
        };
        let asked = plsp_id.and_then(|plsp_id| self.lsps.get(plsp_id)?.asked);
        let open = asked.and_then(|asked| Some((asked, self.pending.requests.get_mut(&asked)?)));
        let (rule, due) = match open.filter(|(_, request)| !self.now.crossed(&request.sent)) {
            Some((asked, request)) => {
                request.excused = true;
                match request.ask.is_update() {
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
    pub fn note_silent_answer(&mut self, item: &Item<'_>, lsp: &LspFields<'_>) {
        let Some(known) = self.lsps.get(lsp.plsp_id) else {
            return;
        };
        let Some(request) = known
            .asked
            .and_then(|id| self.pending.requests.get_mut(&id))
        else {
            return;
        };
        let done = match (request.ask, item.ero) {
            (Ask::Delete, _) => lsp.remove,
            (Ask::Update, Some(ero)) => {
                !request.sids.is_empty()
                    && digest(ero) != known.route
                    && sids(ero).eq(request.sids.iter().copied())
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
        item: &Item<'_>,
        lsp: &LspFields<'_>,
        setup_type: Option<SetupType>,
    ) {
        let due = self.take_due(request);
        let (ask, frame, plsp_id) = (request.ask, request.sent.at.frame, lsp.plsp_id);
        self.not_refused(&request.sent, &due, &format!("accepted the {ask}"));
        let failed = lsp.error_code || lsp.remove;
        let known = self.lsps.get(plsp_id);
        let previous = known.map(|known| (known.route, known.setup_type));
        match ask {
            Ask::Create if !lsp.remove => self.created(request, lsp),
            Ask::Delete | Ask::DeleteAll if lsp.remove && !item.remove => {
                let text = format!(
                    "the report that PLSP-ID {plsp_id} is deleted has R=0 in its SRP object"
                );
                self.blame(rule::DELETE_REPORT_SRP_FLAG, text);
            }
            Ask::Return if lsp.delegate && !lsp.remove && request.standing == Standing::Valid => {
                let text = format!(
                    "the answer to the return in frame {frame} keeps PLSP-ID {plsp_id} delegated"
                );
                self.blame(rule::DELEGATION_RETURNED, text);
            }
            Ask::Takeover if !lsp.delegate && !failed => {
                let text = format!(
                    "the answer to the takeover in frame {frame} has D=0; D=1 or a PCErr was due"
                );
                self.blame(rule::TAKEOVER_GRANTED, text);
            }
            _ => {}
        }
        if let Some(ero) = item.ero.filter(|_| !failed && !request.to_egress) {
            let (reported, asked) = (sids(ero).count(), request.sids.len());
            if (1..asked).contains(&reported)
                && previous.is_none_or(|(route, _)| route != digest(ero))
                && sids(ero).eq(request.sids[..reported].iter().copied())
            {
                let rule = match ask {
                    Ask::Create => rule::CREATE_USES_ATTRIBUTES,
                    _ => rule::UPDATE_UNACCEPTABLE,
                };
                let text = format!(
                    "PLSP-ID {plsp_id} is reported with the first {reported} of the {asked} SIDs of frame {frame}; the whole path or an error was due"
                );
                self.blame(rule, text);
            }
        }
        if let (Some(asked), Some(reported)) = (request.setup_type, setup_type)
            && asked != reported
        {
            let unchanged = previous.is_some_and(|(_, before)| before == Some(reported));
            self.setup_type_mismatch(request, asked, reported, unchanged && lsp.error_code);
        }
        self.segment_answered(request, lsp);
    }

    fn created(&mut self, request: &Request, lsp: &LspFields<'_>) {
        let (frame, plsp_id) = (request.sent.at.frame, lsp.plsp_id);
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

    /// Judges one error of the sender's PCErr, which names the requests `srp_ids`.
    pub fn refused(&mut self, srp_ids: &[u32], codes: &[Code], network: &mut Network) {
        let Some(&code) = codes.first() else {
            return;
        };
        let from_pcc = self.pcc == Some(self.sender);
        self.pending.at_limit |= from_pcc && codes.iter().any(|code| matches!(code, (19, 6)));
        let mut named = false;
        for &id in srp_ids.iter().filter(|id| from_pcc && **id != 0) {
            named = true;
            match self.pending.requests.remove(&id) {
                Some(request) => self.request_refused(request, codes, network),
                None if codes.iter().any(|code| self.pay(*code)) => {}
                None => self.stray_srp_id(id, None),
            }
        }
        if named || codes.iter().any(|code| self.pay(*code)) {
            return;
        }
        if from_pcc && let Some(id) = self.only_request_behind(code) {
            return self.unnamed_request_refused(id, codes, network);
        }
        if from_pcc {
            for request in self.pending.requests.values_mut() {
                request.excused |= !self.now.crossed(&request.sent);
            }
        }
        self.pay_wrongly(code);
    }

    /// The open request that a PCErr without an SRP-ID must be about.
    fn only_request_behind(&self, code: Code) -> Option<u32> {
        let about_requests =
            matches!(code, (19, 1..=3 | 6 | 8..=10) | (21, 1) | (23, 1) | (24, _) | (10, 3 | 8));
        let mut open = (self.pending.requests.iter())
            .filter(|(_, request)| !request.excused && !self.now.crossed(&request.sent));
        let (id, request) = open.next()?;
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
            let rule = match request.ask.is_update() {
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
            self.pending
                .requests
                .values_mut()
                .for_each(|other| other.excused = true);
        }
    }

    fn request_refused(
        &mut self,
        mut request: Box<Request>,
        codes: &[Code],
        network: &mut Network,
    ) {
        self.segment_refused(&request, network);
        if let (Ask::Return, Some(lsp)) = (request.ask, self.lsps.table.get_mut(&request.plsp_id)) {
            lsp.returned = None;
        }
        let verdict = self.verdict(request.ask, request.plsp_id, request.name.as_deref());
        if let Verdict::Invalid(obstacle) = &verdict
            && codes
                .iter()
                .any(|code| self.satisfies(&obstacle.due(), *code))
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
        let steady = request.standing == Standing::Valid
            && matches!(verdict, Verdict::Valid)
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
        let (ask, plsp_id) = (request.ask, request.plsp_id);
        let initiated = self
            .lsps
            .get(plsp_id)
            .is_some_and(|lsp| lsp.origin != Origin::Local);
        let offer = self.peers[self.sender].offer.as_ref();
        let (severity, although) = match (code, ask) {
            ((19, 1), _) if steady => (
                Severity::Error,
                format!("PLSP-ID {plsp_id} is delegated to this PCE"),
            ),
            ((19, 3), _) if steady => (
                Severity::Error,
                format!("it has reported PLSP-ID {plsp_id}"),
            ),
            ((19, 9), Ask::Delete) if steady && initiated => {
                (Severity::Error, format!("a PCE created PLSP-ID {plsp_id}"))
            }
            ((19, 8), Ask::Create) => (Severity::Error, "its PLSP-ID is 0".to_owned()),
            ((6, 8..=10) | (10, 8), Ask::Create | Ask::Update | Ask::Return)
            | ((6, 8..=10) | (19, 8), Ask::Delete) => (
                Severity::Error,
                "it has all the objects that it needs".to_owned(),
            ),
            ((10, 8), Ask::Delete | Ask::DeleteAll | Ask::Takeover) => (
                Severity::Note,
                "it is unclear whether it needs a name (name-on-delete)".to_owned(),
            ),
            ((19, 8) | (6, 9), Ask::Takeover) => (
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
            ((23, 1), Ask::Create)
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
            _ => return,
        };
        let due = if severity == Severity::Error {
            "; a report was due"
        } else {
            ""
        };
        let text = format!(
            "refused the {ask} of frame {} with PCErr {}/{}, although {although}{due}",
            request.sent.at.frame, code.0, code.1
        );
        self.blame(ask.answer_rule(), text).severity(severity);
    }
}
