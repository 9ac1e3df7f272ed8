//! A data plane that takes time: GOING-UP first, and the outcome later (RFC 8231 §5.8.3, §6.2).
//!
//! Only the first report has the request's SRP-ID, so the PCC need not remember it.

use super::report::{
    INTERNAL_ERROR, ReportCause, SIGNALLING_ERROR, UNACCEPTABLE_PARAMETERS, UNKNOWN_REASON,
};
use super::{Lsp, Pcc, Refusal};
use crate::speaker::{LspEvent, Outputs, Reason, Route, Task, meets};
use crate::spec::rule;
use crate::wire::{Operational, PathSegment, PlspId};

/// What a slow data plane has been asked to put into force for one LSP.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Installation {
    /// The path.
    pub route: Route,
    /// The Path Segment below it.
    pub segment: Option<PathSegment>,
    /// It sets up a new LSP, so nothing is in force yet.
    pub creates: bool,
}

impl Lsp {
    /// What the data plane is working on. [`Command::Installed`](super::Command::Installed) ends that.
    pub fn installing(&self) -> Option<&Installation> {
        self.installations.first()
    }

    /// The LSP as it will be once the data plane has done all that it was asked.
    pub(super) fn intended(&self) -> Self {
        let mut lsp = self.clone();
        if let Some(last) = self.installations.last() {
            (lsp.route, lsp.segment) = (last.route.clone(), last.segment);
        }
        lsp
    }

    /// Makes a new LSP one that the data plane has yet to set up.
    pub(super) fn defer_creation(&mut self) {
        self.status = Operational::DOWN;
        self.installations = vec![Installation {
            route: self.route.clone(),
            segment: self.segment.take(),
            creates: true,
        }];
    }

    pub(super) fn abandon_installations(&mut self) {
        self.installations = Vec::new();
    }
}

impl Pcc {
    /// RFC 8231 §6.2: an update waits for the one that is being signalled, and replaces any other that waits.
    pub(super) fn begin_installation(
        &mut self,
        id: PlspId,
        route: Route,
        segment: Option<PathSegment>,
        out: &mut Outputs,
    ) {
        let Some(lsp) = self.lsps.get(id) else { return };
        let ahead = lsp.installing();
        let is_news = (&route, segment)
            != ahead.map_or((&lsp.route, lsp.segment), |it| (&it.route, it.segment));
        if is_news && ahead.is_none() {
            self.tell(&lsp.name, LspEvent::GoingUp, out);
        }
        self.lsps.change(id, |lsp| {
            lsp.installations.truncate(1);
            lsp.installations.extend(is_news.then_some(Installation {
                route,
                segment,
                creates: false,
            }));
        });
    }

    /// RFC 8231 §5.8.3, step 5: the data plane has finished, or has failed.
    pub(super) fn end_installation(
        &mut self,
        id: PlspId,
        refusal: Option<Refusal>,
        out: &mut Outputs,
    ) {
        let Some(ended) = self.lsps.get(id).and_then(Lsp::installing).cloned() else {
            return;
        };
        out.cite_rule(rule::LATER_REPORTS_SRP_ID_ZERO);
        (self.lsps).change(id, |lsp| drop(lsp.installations.remove(0)));
        match refusal {
            None => self.put_into_force(id, ended, out),
            Some(refusal) if ended.creates => self.fail_creation(id, refusal, out),
            Some(refusal) => self.fail_update(id, &ended, refusal, out),
        }
        if let Some(lsp) = self.lsps.get(id).filter(|lsp| lsp.installing().is_some()) {
            self.tell(&lsp.name, LspEvent::GoingUp, out);
        }
    }

    fn put_into_force(&mut self, id: PlspId, new: Installation, out: &mut Outputs) {
        let Some(old) = self.lsps.get(id).cloned() else {
            return;
        };
        let replaces_path = new.route != old.route && !old.route.ero().is_empty();
        self.reroute(id, new.route, out);
        self.use_segment(id, new.segment, out);
        self.lsps.change(id, |lsp| {
            lsp.second_instance ^= replaces_path;
            if new.creates {
                lsp.install(lsp.route.clone());
            }
        });
        let Some(lsp) = self.lsps.get(id) else { return };
        // An open request takes up the one TLV, and a PCE that has restarted cannot infer the value in use.
        if lsp.request.is_some() {
            let mut in_force = lsp.clone();
            in_force.request = None;
            self.report_all(id, &in_force, ReportCause::Change, None, out);
        }
        self.report(id, None, out);
        if replaces_path {
            // RFC 8231 §6.2: the new path is made, and now the old one is broken.
            out.cite_rule(rule::EACH_PATH_REPORTED);
            self.report_all(id, &old, ReportCause::Removal, None, out);
        }
    }

    /// The LSP never came up, so it goes, as it would have had the data plane refused at once.
    fn fail_creation(&mut self, id: PlspId, refusal: Refusal, out: &mut Outputs) {
        out.cite_rule(rule::DOWN_GIVES_CAUSE);
        self.remove_for(id, ReportCause::FailedSetup(error_code(refusal)), None, out);
    }

    /// RFC 8231 §7.3.3: the old path is still in force, and is reported with the cause.
    fn fail_update(
        &mut self,
        id: PlspId,
        failed: &Installation,
        refusal: Refusal,
        out: &mut Outputs,
    ) {
        let Some(lsp) = self.lsps.get(id) else { return };
        let offered = failed.segment.filter(|new| Some(*new) != lsp.segment);
        if (offered.zip(lsp.request)).is_some_and(|(new, asked)| meets(new.value, asked.value)) {
            self.drop_request(id, Reason::DataPlane, out);
        } else {
            let failure = LspEvent::Failed(Task::Update, Reason::DataPlane);
            self.tell(&lsp.name, failure, out);
        }
        out.cite_rules(&[rule::UPDATE_FAILED, rule::DOWN_GIVES_CAUSE]);
        if let Some(lsp) = self.lsps.get(id) {
            let cause = ReportCause::Failure(error_code(refusal));
            self.report_all(id, lsp, cause, None, out);
        }
    }
}

fn error_code(refusal: Refusal) -> u32 {
    match refusal {
        Refusal::Segment | Refusal::Path => UNACCEPTABLE_PARAMETERS,
        Refusal::Signalling => SIGNALLING_ERROR,
        Refusal::Internal => INTERNAL_ERROR,
        Refusal::Sync => UNKNOWN_REASON,
    }
}
