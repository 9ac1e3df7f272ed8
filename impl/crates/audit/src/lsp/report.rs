//! Judges the PCC's reports, and keeps the table of LSPs up with them.

use pcep_proto::judge::{self, Extensions, ReportContents};
use pcep_proto::spec::rule;
use pcep_proto::wire::SetupType;

use crate::decode::item::{Item, LspFields};
use crate::decode::route::Route;
use crate::finding::Quoted;
use crate::session::Session;
use crate::session::lsps::{Change, Lsp, Lsps, Name, Origin};
use crate::session::network::Network;
use crate::session::pending::{Operation, Request};

const RESERVED_PLSP_ID: u32 = 0xf_ffff;

impl Session<'_> {
    pub fn report(&mut self, item: &Item, network: &mut Network) {
        self.require_stateful("PCRpt", rule::REPORT_NOT_STATEFUL);
        self.lsps.last_reported = self.now.at.time;
        let Some(lsp) = &item.lsp else {
            if let Some(id) = item.id {
                self.pending.requests.remove(&id);
            }
            return;
        };
        if item.instruction {
            let request = self.pending.requests.remove(&item.id.unwrap_or(0));
            if request.is_some_and(|request| request.removes) && !item.remove {
                let text = "the report of a clean-up has R=0 in its SRP object";
                self.blame(rule::CCI_REMOVED, text);
            }
            return;
        }
        if lsp.plsp_id == 0 {
            return self.report_of_no_lsp(item, lsp, network);
        }
        if item.ero.is_none() {
            let text = format!("the report of PLSP-ID {} has no ERO", lsp.plsp_id);
            self.refusable(rule::REPORT_ERO_MISSING, text);
        }
        self.judge_sync_flag(lsp);
        let setup_type = self.reported_setup_type(item, lsp);
        self.judge_reported_paths(item);
        self.judge_contents(item, lsp, setup_type);
        let mut answer = self.answered_request(item, lsp);
        if let Some((id, request)) = &mut answer {
            self.pending.queue.answered(*id, &self.now);
            self.accepted(request, item, lsp, setup_type);
        }
        self.segment_reported(lsp, setup_type);
        if lsp.remove
            && let Some(id) = item.id
            && self.pending.wildcards.get(&id) == Some(&Operation::DeleteAll)
        {
            self.pending.queue.answered(id, &self.now);
            self.removed_by_delete_all(lsp, answer.as_ref().map(|(_, request)| &**request));
        }
        if !self.removes_one_instance(item, lsp, setup_type) {
            if answer.is_none() && item.id.unwrap_or(0) == 0 {
                self.note_silent_answer(item, lsp);
            }
            self.apply(item, lsp, setup_type, answer, network);
        }
    }

    /// What can be judged of a report without its history.
    fn judge_contents(&mut self, item: &Item, lsp: &LspFields, setup_type: Option<SetupType>) {
        let plsp_id = lsp.plsp_id;
        if plsp_id == RESERVED_PLSP_ID {
            self.blame(
                rule::PLSP_ID_STABLE,
                "a report has the reserved PLSP-ID 0xFFFFF",
            );
        }
        // A PCE-initiated LSP must be delegated whatever the U flag says.
        if lsp.delegate
            && !lsp.create
            && let Some(role) = self.lacking(|offer| !offer.is_stateful() || offer.can_update())
        {
            let text =
                format!("PLSP-ID {plsp_id} is delegated, although the {role}'s Open has no U flag");
            self.fault(
                rule::DELEGATION_NEEDS_CAPABILITY,
                rule::UPDATE_NOT_NEGOTIATED,
                text,
            );
        }
        let contents = ReportContents {
            setup: setup_type,
            has_identifiers: lsp.instance.is_some(),
            create: lsp.create,
            has_speaker_id: lsp.speaker_id,
        };
        self.faults(&contents.faults());
        let is_up = matches!(lsp.operational, 1 | 2) && !lsp.remove;
        if setup_type == Some(SetupType::RSVP_TE) && is_up && !item.has_rro {
            let text = format!("PLSP-ID {plsp_id} is reported as up, without an RRO");
            self.blame(rule::REPORT_HAS_RRO, text);
        }
    }

    pub fn judge_name(&mut self, name: &[u8]) {
        if !judge::is_printable(name) {
            let text = format!(
                "the name {} has bytes other than printable ASCII",
                Quoted(name)
            );
            self.blame(rule::NAME_PRINTABLE, text);
        }
    }

    /// Whether R only ends one RSVP instance of an LSP that lives on, as in make before break.
    fn removes_one_instance(
        &mut self,
        item: &Item,
        lsp: &LspFields,
        setup_type: Option<SetupType>,
    ) -> bool {
        if !lsp.remove || item.remove {
            return false;
        }
        let Some(known) = self.lsps.table.get_mut(&lsp.plsp_id) else {
            return false;
        };
        let instance = lsp.instance.unwrap_or(0);
        // The LSP has moved to another setup type, and this is the path that it had before.
        let migrated = setup_type
            .zip(known.setup_type)
            .is_some_and(|(old, new)| old != new);
        if instance == 0 {
            if migrated && item.setup_type.is_some_and(|old| old != SetupType::RSVP_TE) {
                self.lsps.doubtful.insert(lsp.plsp_id);
            }
            return false;
        }
        let had_older = std::mem::take(&mut known.has_older_instance);
        let lives_on = known.instance != instance && (known.instance != 0 || migrated);
        if had_older && !lives_on {
            self.lsps.doubtful.insert(lsp.plsp_id);
        }
        if let Some(id @ 1..) = item.id.filter(|_| had_older && lives_on) {
            let text = format!(
                "the end of an old path of PLSP-ID {} is reported with SRP-ID {id}; 0 was due",
                lsp.plsp_id
            );
            self.blame(rule::EACH_PATH_REPORTED, text);
        }
        lives_on
    }

    fn apply(
        &mut self,
        item: &Item,
        report: &LspFields,
        setup_type: Option<SetupType>,
        answer: Option<(u32, Box<Request>)>,
        network: &mut Network,
    ) {
        let plsp_id = report.plsp_id;
        let request = answer.as_ref().map(|(_, request)| &**request);
        let creation = request.filter(|request| request.operation == Operation::Create);
        let cause = request
            .filter(|request| matches!(request.operation, Operation::Delete | Operation::Return));
        let change = Change {
            mark: self.now,
            requested: cause.is_some(),
            answers: cause.map(|request| request.serial),
        };
        if creation.or(cause).is_some() {
            self.pending.last_reshaped = self.now.offset;
        }
        let mut lsp = match self.lsps.table.remove(&plsp_id) {
            Some(known) if creation.is_none() => known,
            Some(known) => {
                // An orphan may be adopted by a creation under its name.
                if (known.delegated || !known.flagged_created) && !report.remove {
                    let text =
                        format!("a new LSP is given PLSP-ID {plsp_id}, which another LSP has");
                    self.blame(rule::CREATE_REPORTED, text);
                }
                self.drop_lsp(plsp_id, &known, network);
                self.first_report(item, report, creation, true)
            }
            None => {
                if report.sync {
                    self.judge_by_previous_session(report, network);
                }
                let may_be_old = self.lsps.doubtful.remove(&plsp_id);
                self.first_report(item, report, creation, may_be_old)
            }
        };
        self.judge_reported_name(&mut lsp, report, creation, network);
        self.judge_create_flag(&lsp, report);
        self.judge_going_down(&lsp, report);
        self.judge_new_delegation(&lsp, item, report);
        self.follow_delegation(&mut lsp, report, change, request, network);
        lsp.destination = report.destination.or(lsp.destination);
        let awaited = request.map_or_else(|| self.take_awaited(&mut lsp, item, report), |_| None);
        self.follow_segment(&mut lsp, report, request.or(awaited.as_deref()), network);
        if report.remove {
            self.drop_lsp(plsp_id, &lsp, network);
            return self.lsps.record_removal(plsp_id, change);
        }
        if let Some(given) = item.candidate_path {
            self.follow_candidate_path(plsp_id, &mut lsp, given);
        }
        if let Some((id, request)) = answer {
            lsp.answered = Some((id, request.operation.is_update()));
            lsp.acknowledged = lsp.acknowledged.max(request.serial);
            lsp.asked = lsp.asked.filter(|asked| *asked != id);
            lsp.awaited = (report.is_going_up() && !report.error_code).then_some(request);
        } else if let Some(kind) = setup_type.filter(|_| setup_type != lsp.setup_type) {
            self.judge_own_support(kind);
        }
        lsp.operational = report.operational;
        let instance = report.instance.unwrap_or(0);
        lsp.has_older_instance |= lsp.instance != 0 && lsp.instance != instance;
        lsp.instance = instance;
        lsp.flagged_created = report.create;
        lsp.last_report = self.now.offset;
        lsp.setup_type = setup_type.or(lsp.setup_type);
        lsp.route = item.ero.as_ref().map_or(0, Route::digest);
        self.lsps.table.insert(plsp_id, lsp);
    }

    /// RFC 8231 §5.8.2, from which RFC 9862 §5.3 frees an SR Policy.
    fn judge_new_delegation(&mut self, lsp: &Lsp, item: &Item, report: &LspFields) {
        if !report.delegate || lsp.delegated || lsp.origin != Origin::Local || report.remove {
            return;
        }
        if let Some(rest) = self.pending.undelegated_requests.checked_sub(1) {
            self.pending.undelegated_requests = rest;
        } else if item.routes().all(|route| route.is_empty)
            && !item.has_rro
            && report.operational == 0
            && lsp.candidate_path.is_none()
            && !item.usage.needs.contains(Extensions::SR_POLICY)
            && self.peers[self.sender].whole
        {
            let text = format!(
                "PLSP-ID {} is delegated with no path and no PCReq before, which only the stateful amendment draft allows",
                report.plsp_id
            );
            self.blame(rule::REQUEST_BEFORE_DELEGATION, text).note();
        }
    }

    /// Starts the record of an LSP, which `may_be_old` if its PLSP-ID has been reported before.
    fn first_report(
        &mut self,
        item: &Item,
        report: &LspFields,
        creation: Option<&Request>,
        may_be_old: bool,
    ) -> Box<Lsp> {
        let plsp_id = report.plsp_id;
        let is_first = self.peers[self.sender].whole && !may_be_old;
        if is_first && !report.remove && report.name.as_deref().is_none_or(<[u8]>::is_empty) {
            let text = format!("the first report of PLSP-ID {plsp_id} has no symbolic name");
            self.blame(rule::NAME_IN_FIRST_REPORT, text);
        }
        if let (Some(name), None) = (&report.name, creation) {
            self.judge_name(name);
        }
        // Another PCE's LSP would have been reported here before it was delegated here.
        let nobody_asked = is_first
            && report.delegate
            && !report.sync
            && item.id.unwrap_or(0) == 0
            && self.lsps.is_complete()
            && self.peers[self.pce_end()].whole
            && !self.pending.has_gaps;
        let origin = match creation {
            Some(request) => Origin::Created {
                frame: request.sent.at.frame,
                serial: request.serial,
            },
            None if report.create && !nobody_asked => Origin::Claimed,
            None => Origin::Local,
        };
        if is_first && origin == Origin::Local && !report.remove {
            self.require_sr_policy(item);
        }
        // If its earlier reports are missing, this one may take it back from an open request.
        let may_revoke = !is_first && !report.delegate && !self.pending.requests.is_empty();
        Box::new(Lsp {
            origin,
            flagged_created: report.create,
            first_report: self.now,
            last_report: self.now.offset,
            revocation: may_revoke.then(|| Box::new(Change::unprompted(self.now))),
            destination: creation.and_then(|request| request.destination),
            ..Lsp::default()
        })
    }

    fn judge_reported_name(
        &mut self,
        lsp: &mut Lsp,
        report: &LspFields,
        creation: Option<&Request>,
        network: &mut Network,
    ) {
        let plsp_id = report.plsp_id;
        let Some(name) = report
            .trimmed_name()
            .filter(|name| lsp.name.as_deref() != Some(*name))
        else {
            return;
        };
        if let Some(old) = &lsp.name {
            let text = format!(
                "PLSP-ID {plsp_id} was named {} and is now named {}",
                Quoted(old),
                Quoted(name)
            );
            self.blame(rule::NAME_STABLE, text);
            self.lsps.release_name(plsp_id, lsp);
        }
        if let Some((other, holder)) = self.lsps.named(name).filter(|_| !report.remove) {
            let may_be_orphan = holder.flagged_created && !holder.delegated;
            let text = format!(
                "PLSP-ID {plsp_id} is named {}, as PLSP-ID {other} already is",
                Quoted(name)
            );
            if may_be_orphan {
                if let Some(request) = creation {
                    self.contest_name(other, name, request, network);
                }
                self.blame(
                    rule::NAME_UNIQUE,
                    text + ", which may be an orphan (name-of-orphan)",
                )
                .note();
            } else {
                self.blame(rule::NAME_UNIQUE, text);
            }
        }
        let name = Name::from(name);
        if !report.remove {
            self.lsps.names.insert(name.clone(), plsp_id);
        }
        lsp.name = Some(name);
    }

    fn judge_create_flag(&mut self, lsp: &Lsp, report: &LspFields) {
        let plsp_id = report.plsp_id;
        match (lsp.origin, report.create) {
            (Origin::Local, true) => {
                let text =
                    format!("PLSP-ID {plsp_id} is reported with C=1, but no PCInitiate created it");
                self.blame(rule::CREATE_FLAG_ONLY_INITIATED, text);
            }
            (Origin::Created { frame, .. }, false) => {
                let text =
                    format!("PLSP-ID {plsp_id}, which frame {frame} created, is reported with C=0");
                self.blame(rule::CREATE_FLAG_SET, text);
            }
            (Origin::Claimed, false) => {
                let text = format!(
                    "PLSP-ID {plsp_id} is reported with C=0, but had C=1 in frame {}",
                    lsp.first_report.at.frame
                );
                self.blame(rule::CREATE_FLAG_SET, text);
            }
            _ => {}
        }
    }

    /// Takes an LSP that has left the table out of every index.
    fn drop_lsp(&mut self, plsp_id: u32, lsp: &Lsp, network: &mut Network) {
        self.lsps.release_name(plsp_id, lsp);
        if let Some(path) = &lsp.candidate_path {
            self.lsps.candidate_paths.remove(path);
        }
        self.release_delegation(plsp_id, lsp, network);
        self.unbind(plsp_id, lsp, network);
        self.stop_using(lsp, network);
    }

    /// Forgets all that the PCC has reported.
    pub fn forget_lsps(&mut self, network: &mut Network) {
        for (plsp_id, lsp) in std::mem::take(&mut self.lsps.table) {
            self.drop_lsp(plsp_id, &lsp, network);
        }
        self.lsps = Lsps::default();
        network.delegations.forget(self.id);
    }
}
