//! SEG §5.1, one function for each step. Where the text stops, a reading of the scenario may add the register's repair.

use pcep_model::proto::speaker::{LspEvent, Notice, Output, PeerId, Reason, Task};
use pcep_model::proto::wire::{
    self, CloseReason, ErrorCode, ErrorReport, PathSegment, Pdu, SegmentValue, SymbolicName,
};
use pcep_model::{Context, Lsp};

use super::{Asked, Key, SecondPce};

/// One request for a value, on its way from whoever asked to the egress.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Exchange {
    /// The LSP as it was then, or as it is to be created.
    lsp: Lsp,
    wanted: SegmentValue,
    /// What the PCE's operator asked for. `None` if the ingress asked.
    task: Option<Task>,
}

impl Exchange {
    pub fn new(lsp: &Lsp, wanted: SegmentValue, task: Option<Task>) -> Self {
        let lsp = lsp.clone();
        Self { lsp, wanted, task }
    }

    pub fn creates(&self, key: &Key) -> bool {
        self.task == Some(Task::Create) && self.key() == *key
    }

    fn key(&self) -> Key {
        (self.lsp.pcc, self.lsp.name.clone())
    }
}

/// Names are unique only within a router, so an egress's entry also has the address of the ingress in its name.
fn entry_name((ingress, name): &Key) -> SymbolicName {
    format!("{name}@{ingress}").into()
}

fn egress(lsp: &Lsp) -> PeerId {
    lsp.ends.map_or(lsp.pcc, |ends| ends.destination().into())
}

fn is_entry(lsp: &Lsp) -> bool {
    egress(lsp) == lsp.pcc
}

impl SecondPce {
    fn lsps(&self) -> impl Iterator<Item = &Lsp> {
        self.sessions.values().flat_map(|it| it.lsps.values())
    }

    /// The egress's entry for an LSP, unless it is being deleted.
    fn entry(&self, key: &Key) -> Option<Lsp> {
        let name = entry_name(key);
        let entry = self.lsps().find(|it| is_entry(it) && it.name == name)?;
        (!self.is_deleting(entry.pcc, key)).then(|| entry.clone())
    }

    fn is_deleting(&self, egress: PeerId, own: &Key) -> bool {
        (self.open(egress))
            .any(|asked| matches!(asked, Asked::Deletion(key) if key.1 == entry_name(own)))
    }

    /// §5.1.1: the ingress asks for a value with P, and withdraws or modifies one by what it reports.
    /// The egress follows the PCE's own withdrawal here too, once the ingress has stopped using the value.
    pub(super) fn follow_ingress(
        &mut self,
        old: Option<&Lsp>,
        new: &Lsp,
        is_unasked: bool,
        cx: &mut Context,
    ) {
        let (had, asked) = old.map_or((None, None), |it| (it.segment, it.request));
        match new.request {
            _ if is_entry(new) => {}
            Some(request) if new.held && new.request != asked => {
                self.waiting.push(Exchange::new(new, request.value, None));
            }
            None if had.is_some()
                && new.segment != had
                && (is_unasked || new.segment.is_none()) =>
            {
                self.set_entry(&(new.pcc, new.name.clone()), new.segment, cx);
            }
            _ => {}
        }
    }

    /// §5.1.1 and §5.1.2: a PCInitiate asks the egress for the first value, and a PCUpd for each later one.
    pub(super) fn ask_egress(&mut self, exchange: Exchange, cx: &mut Context) {
        let (key, egress) = (exchange.key(), egress(&exchange.lsp));
        let value = exchange.wanted;
        let segment = Some(PathSegment { value, local: true });
        // Only the answer to a PCInitiate gives the PLSP-ID that a PCUpd needs.
        let is_unanswered = (self.open(egress))
            .any(|asked| matches!(asked, Asked::Value(other) if other.key() == key));
        match self.entry(&key) {
            _ if !self.is_synchronised(egress) => self.waiting.push(exchange),
            Some(mut entry) => {
                entry.segment = segment;
                self.update(&entry, Asked::Value(exchange), cx);
            }
            None if is_unanswered => self.waiting.push(exchange),
            None => {
                let mut entry = exchange.lsp.clone();
                (entry.name, entry.segment) = (entry_name(&key), segment);
                self.initiate(egress, &entry, Asked::Value(exchange), cx);
            }
        }
    }

    /// §5.1.1, step 3: with the value that the egress has reported, the PCE updates or initiates the LSP.
    pub(super) fn tell_ingress(&mut self, exchange: Exchange, entry: &Lsp, cx: &mut Context) {
        let key = exchange.key();
        match self.lsp(&key).cloned() {
            _ if exchange.creates(&key) && self.is_synchronised(key.0) => {
                let mut new = exchange.lsp;
                new.segment = entry.segment;
                self.initiate(
                    key.0,
                    &new,
                    Self::asking(&new, Task::Create, new.segment),
                    cx,
                );
            }
            Some(lsp) if lsp.held => {
                let route = self.expected(&lsp).0;
                self.update_ingress(&lsp, Task::Segment, route, entry.segment, cx);
            }
            lsp => {
                if let Some(task) = exchange.task {
                    let reason = lsp.map_or(Reason::UnknownLsp, |_| Reason::NotDelegated);
                    cx.fail(key.0, &key.1, task, reason);
                }
                self.roll_back(&key, cx);
            }
        }
    }

    /// §5.1.1: the text goes on only from the egress's PCRpt.
    pub(super) fn egress_refused(&mut self, exchange: &Exchange, reason: Reason, cx: &mut Context) {
        let key = exchange.key();
        match (exchange.task, reason, self.lsp(&key)) {
            (Some(task), ..) => cx.fail(key.0, &key.1, task, reason),
            (None, Reason::Refused(code), Some(lsp))
                if lsp.request.is_some()
                    && self.chose("egress-refusal-unreported", "tell-ingress") =>
            {
                let mut error = ErrorReport::new(code);
                error.lsp = Some(wire::Lsp {
                    plsp_id: lsp.plsp_id,
                    ..wire::Lsp::default()
                });
                cx.send(key.0, &Pdu::Error(error));
            }
            _ => {}
        }
    }

    /// §5.1.2 has two paragraphs for the ingress's error: the egress loses the entry, or is rolled back.
    pub(super) fn ingress_refused(&mut self, key: &Key, reason: Reason, cx: &mut Context) {
        let chose = |choice| self.chose("other-ingress-errors", choice);
        let deletes = match reason {
            Reason::Refused(code) if code == cx.codec.code_points.invalid_sid() => false,
            Reason::Refused(_) => chose("delete-on-pcerr") || chose("delete"),
            _ => chose("delete"),
        };
        if deletes {
            self.delete_entry(key, cx);
        } else {
            self.roll_back(key, cx);
        }
    }

    /// §5.1.1: a PCUpd takes the egress back to the value that the ingress last reported.
    fn roll_back(&mut self, key: &Key, cx: &mut Context) {
        match self.lsp(key) {
            Some(lsp) => self.set_entry(key, lsp.segment, cx),
            None => self.delete_entry(key, cx),
        }
    }

    /// §5.1.1 has no step for this.
    pub(super) fn rollback_refused(&mut self, key: &Key, cx: &mut Context) {
        if let Some(lsp) = self.lsp(key).cloned()
            && self.chose("rollback-refused", "recover")
        {
            let (ingress, name, event) = (key.0, key.1.clone(), LspEvent::SegmentLost);
            cx.push(Output::Notice(Notice::Lsp {
                ingress,
                name,
                event,
            }));
            self.withdraw(&lsp, cx);
        }
    }

    /// §5.1.2: a PCUpd without the TLV withdraws the segment.
    pub(super) fn withdraw(&mut self, lsp: &Lsp, cx: &mut Context) {
        self.update_ingress(lsp, Task::Segment, self.expected(lsp).0, None, cx);
    }

    /// §5.1.1: the PCE synchronises with the egress by a PCUpd, which has no TLV if there is to be no value.
    fn set_entry(&mut self, key: &Key, segment: Option<PathSegment>, cx: &mut Context) {
        if let Some(mut entry) = self.entry(key) {
            let asked = segment.map_or(Asked::Release, |_| Asked::Rollback(key.clone()));
            entry.segment = segment;
            self.update(&entry, asked, cx);
        }
    }

    /// §5.1.1: the segment goes with its LSP.
    pub(super) fn delete_entry(&mut self, key: &Key, cx: &mut Context) {
        if let Some(entry) = self.entry(key) {
            self.delete(&entry, Asked::Deletion((entry.pcc, entry.name.clone())), cx);
        }
    }

    /// RFC 8281 §7: after a synchronisation the PCE removes what it does not want, which is an entry with no LSP.
    pub(super) fn reconcile(&mut self, cx: &mut Context) {
        let entries = self
            .lsps()
            .filter(|it| is_entry(it) && it.held && self.is_synchronised(it.pcc));
        let paths = entries.filter_map(|entry| {
            let name = entry.name.to_string().rsplit_once('@')?.0.into();
            Some((PeerId(entry.ends?.source()), name))
        });
        for key in Vec::<Key>::from_iter(paths) {
            let may_come =
                !self.is_synchronised(key.0) && self.chose("reconcile-segments", "await-ingresses");
            if self.lsp(&key).is_none() && !may_come && !self.is_being_created(&key) {
                self.delete_entry(&key, cx);
            }
        }
    }

    /// RFC 9604 §8: P needs the PCECC capability, which this PCE lacks.
    pub(super) fn refuse_p_flag(&mut self, pcc: PeerId, cx: &mut Context) {
        let code = ErrorCode {
            error_type: 19,
            error_value: 16,
        };
        cx.send(pcc, &Pdu::Error(ErrorReport::new(code)));
        cx.send(pcc, &Pdu::Close(CloseReason::NO_EXPLANATION));
        self.close(pcc, cx);
    }
}
