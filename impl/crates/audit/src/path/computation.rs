//! Judges path requests and their replies: PCReq and PCRep.

use pcep_proto::judge::{self, Extensions};
use pcep_proto::spec::rule;
use pcep_proto::wire::{Body, Object, SetupType};

use crate::decode::grounds::Grounds;
use crate::decode::item::Item;
use crate::finding::Code;
use crate::session::Session;
use crate::session::lsps::Sync;
use crate::session::offer::Offer;
use crate::session::pending::{Computation, MAX_PENDING, MAX_SEARCHED};
use crate::timing::{ANSWER_TIME, READ_TIME};

impl Session<'_> {
    pub fn path_request(&mut self, item: &Item) {
        if matches!(self.lsps.sync, Sync::Running) && self.offer(self.pce_end()).is_some() {
            self.blame(
                rule::NO_REQUEST_BEFORE_SYNC,
                "a PCReq before the end of synchronisation",
            );
        }
        let setup_type = item.setup_type.unwrap_or(SetupType::RSVP_TE);
        let msd = (self.offer(self.sender)).and_then(|offer| offer.limits(setup_type).msd);
        self.faults(&judge::request(&item.sid_depths, msd));
        if let Some(lsp) = &item.lsp
            && self
                .lsps
                .get(lsp.plsp_id)
                .is_some_and(|known| known.delegated && known.returned.is_none())
            && self.sees(self.pce_end())
        {
            let text = format!("a PCReq for PLSP-ID {}, which is delegated", lsp.plsp_id);
            self.blame(rule::NO_REQUEST_WHEN_DELEGATED, text);
        }
        let Some(id) = item.id else {
            return;
        };
        if id == 0 {
            self.fault(
                rule::REQUEST_ID_FRESH,
                rule::UNKNOWN_REQUEST,
                "a path request has Request-ID 0",
            );
        }
        self.judge_support(setup_type, rule::REQUEST_SETUP_TYPE_UNSUPPORTED);
        self.pending.request_ids.insert(id);
        self.pending.undelegated_requests = self.pending.undelegated_requests.saturating_add(1);
        if self.pending.computations.len() >= MAX_PENDING {
            self.pending.computations.pop_first();
        }
        // A request that is sent again may be answered from its first copy.
        self.pending.computations.entry(id).or_insert(Computation {
            setup_type,
            sid_depth_bound: judge::sid_depth_bound(&item.sid_depths),
            // Synchronised requests have one objective function for all.
            wants_objective: item.wants_objective && !self.grounds.contains(Grounds::SVEC),
            sent: self.now,
        });
    }

    pub fn path_reply(&mut self, item: &Item) {
        let Some(id) = item.id else {
            return;
        };
        if item.ero.is_none() && !item.no_path {
            self.blame(
                rule::REPLY_NO_PATH,
                format!("the reply to request {id} has neither an ERO nor NO-PATH"),
            );
        }
        let given = self.setup_type_of(item);
        self.judge_path_for_pcc(item, false);
        let Some(request) = self.pending.computations.remove(&id) else {
            self.grounds |= Grounds::LATE_REPLY;
            if self.peers[self.pcc_end()].whole && !self.pending.request_ids.contains(id) {
                let text =
                    format!("a reply has Request-ID {id}, which no request of this session had");
                self.fault(rule::REPLY_ECHOES_REQUEST_ID, rule::UNKNOWN_REQUEST, text);
            }
            return;
        };
        let forward = item.routes().filter(|route| !route.is_reverse);
        let depth = forward.map(|route| route.sid_depth).max().unwrap_or(0);
        if let Some(bound) = request.sid_depth_bound.filter(|it| depth > u16::from(*it)) {
            let text =
                format!("the reply has a path of {depth} SIDs, and request {id} allowed {bound}");
            self.blame(rule::SID_DEPTH_BOUND, text);
        }
        // A PCE that lists no objective functions may not know the flag.
        let knows_flag = |offer: &Offer| offer.extensions.contains(Extensions::OBJECTIVE_FUNCTIONS);
        if request.wants_objective
            && item.ero.is_some()
            && !item.has_objective
            && self.offer(self.sender).is_some_and(knows_flag)
        {
            let text =
                format!("request {id} asked for the objective function, and its reply has none");
            self.blame(rule::OBJECTIVE_SUPPLIED, text);
        }
        if self.now.since(&request.sent) >= READ_TIME {
            self.grounds |= Grounds::LATE_REPLY;
        }
        let (asked, offset) = (request.setup_type, request.sent.offset);
        self.pending.read = self.pending.read.max(offset);
        if let Some(given) = given.filter(|given| *given != asked) {
            let text = format!("request {id} was for {asked}, and its reply is for {given}");
            self.fault(
                rule::REPLY_ERO_FORMAT,
                rule::REPLY_SETUP_TYPE_MISMATCH,
                text,
            );
        }
        // Other requests of the same PCReq may be the faulty ones.
        let shared = || {
            self.pending
                .computations
                .values()
                .any(|other| other.sent.offset == offset)
        };
        let owed = &self.peers[self.sender].owed;
        if let Some(index) = owed.iter().position(|(cause, _)| cause.offset == offset)
            && !shared()
            && let Some((cause, due)) = self.peers[self.sender].owed.remove(index)
        {
            self.not_refused(&cause, &due, "answered with a PCRep");
        }
    }

    /// A path request needs no reply any more. Returns its setup type, if it was open.
    pub fn end_computation(&mut self, id: u32) -> Option<SetupType> {
        (self.pending.computations.remove(&id)).map(|request| request.setup_type)
    }

    /// Judges a PCErr that names no request, and may be due for a path request (RFC 5440 §6.7).
    pub fn judge_unnamed_path_request(&mut self, codes: &[Code]) {
        let mut owed = self.peers[self.sender].owed.iter();
        if self.pcc == Some(self.receiver())
            && let Some((cause, _)) =
                owed.find(|(_, due)| codes.iter().any(|code| self.satisfies(due, *code)))
            && !codes.contains(&(6, 1))
            && let mut open = self.pending.computations.iter().take(MAX_SEARCHED)
            && let Some((&id, _)) =
                open.find(|(id, it)| **id != 0 && it.sent.offset == cause.offset)
        {
            self.end_computation(id);
            let text = format!("the PCErr that refuses path request {id} lacks its RP object");
            self.blame(rule::ERROR_NAMES_REQUEST, text);
        }
    }

    /// Either side may cancel the path requests that it names in a PCNtf (RFC 5440 §7.14).
    pub fn notification(&mut self, objects: &[Object]) {
        for object in objects {
            if let Body::Rp(rp) = &object.body {
                self.end_computation(rp.request_id);
                // The cancellation may cross the reply.
                self.peers[self.receiver()].grounds |= Grounds::LATE_REPLY;
            }
        }
    }

    /// Notes the path requests that the PCE has long outlasted. RFC 5440 sets it no deadline.
    pub fn settle_computations(&mut self) {
        let pce = self.pce_end();
        let (since, last) = (self.peers[pce].unbroken_since, self.peers[pce].last);
        for (id, Computation { sent, .. }) in std::mem::take(&mut self.pending.computations) {
            if let (Some(since), Some(last)) = (since, last)
                && since.at.frame < sent.at.frame
                && last.follows(&sent, ANSWER_TIME)
            {
                let text = format!(
                    "path request {id} had no reply in {} s, not even NO-PATH",
                    last.since(&sent).as_secs()
                );
                self.blame(rule::REPLY_NO_PATH, text)
                    .by(pce)
                    .at(sent.at.frame)
                    .note();
            }
        }
    }
}
