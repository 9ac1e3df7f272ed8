//! Holds a request against the PCC's state, and against what the PCE could have known of it.

use pcep_proto::spec::rule::{self, Rule};

use crate::finding::Quoted;
use crate::session::Session;
use crate::session::lsps::{Change, Lsp, Origin, Sync};
use crate::session::owed::Due;
use crate::session::pending::{Operation, Request, Validity};
use crate::timing::READ_TIME;

/// Why the PCC's state forbids a request.
pub(crate) struct Conflict {
    /// What the PCE breaks by asking.
    rule: Rule,
    /// What the PCC may refuse it under.
    pub refusals: &'static [Rule],
    pub text: String,
    /// The report that put it in the way, unless it was always there.
    pub since: Option<Change>,
}

/// What the PCC's reports so far say about a request.
pub(crate) enum StateCheck {
    Valid,
    Invalid(Conflict),
    Unknown,
}

impl Session<'_> {
    /// Holds a request against what the PCC has reported up to now.
    ///
    /// A request may rely on an unanswered one. A creation may take a name that a deletion is freeing, and an
    /// update may follow the takeover of a returned LSP. No message tells a PCE whether an LSP is an orphan, so a
    /// claim to another PCE's LSP or to its name counts only against a PCC that accepts it.
    pub fn check_state(
        &self,
        operation: Operation,
        plsp_id: u32,
        name: Option<&[u8]>,
    ) -> StateCheck {
        let (rule, unknown, undelegated): (_, &[_], &[_]) = match operation {
            Operation::Create => {
                return name.map_or(StateCheck::Unknown, |name| self.check_name(name));
            }
            Operation::DeleteAll
            | Operation::Control
            | Operation::Resync
            | Operation::Instruction => {
                return StateCheck::Unknown;
            }
            Operation::Update | Operation::Return => (
                rule::ONLY_DELEGATE_UPDATES,
                &[rule::UPDATE_UNKNOWN_LSP],
                &[rule::UPDATE_NEEDS_DELEGATION],
            ),
            Operation::Delete => (
                rule::DELETE_REQUEST,
                &[rule::DELETE_UNKNOWN_LSP],
                &[rule::DELETE_NEEDS_DELEGATION],
            ),
            Operation::Takeover => (
                rule::CREATE_REQUEST,
                &[
                    rule::TAKEOVER_UNKNOWN_LSP,
                    rule::CREATE_NONZERO_PLSP_ID,
                    rule::CREATE_ERO_MISSING,
                ],
                &[],
            ),
        };
        let invalid = |refusals, why: &str, since| {
            StateCheck::Invalid(Conflict {
                rule,
                refusals,
                text: format!("the {operation} is for PLSP-ID {plsp_id}, which {why}"),
                since,
            })
        };
        let Some(lsp) = self.lsps.get(plsp_id) else {
            let removal = self.lsps.removal(plsp_id);
            return match self.lsps.is_complete() && !self.lsps.doubtful.contains(&plsp_id) {
                true => invalid(unknown, "the PCC does not have", removal),
                false => StateCheck::Unknown,
            };
        };
        // In a session joined late, the LSP may have been delegated just before its first report.
        let unseen = (!self.lsps.is_complete()).then_some(Change::unprompted(lsp.first_report));
        let local = lsp.origin == Origin::Local;
        // A PLSP-ID that is used again may have named another LSP when the request left.
        let reused = || self.lsps.removal(plsp_id);
        match operation {
            Operation::Delete | Operation::Takeover if local && !lsp.flagged_created => {
                let refusals: &[_] = match (operation, lsp.delegated) {
                    (Operation::Delete, true) => &[rule::DELETE_NEEDS_INITIATED],
                    (Operation::Delete, false) => {
                        &[rule::DELETE_NEEDS_INITIATED, rule::DELETE_NEEDS_DELEGATION]
                    }
                    _ => &[
                        rule::TAKEOVER_NEEDS_INITIATED,
                        rule::TAKEOVER_NOT_ORPHAN,
                        rule::CREATE_NONZERO_PLSP_ID,
                        rule::CREATE_ERO_MISSING,
                    ],
                };
                invalid(refusals, "no PCE created", reused())
            }
            Operation::Takeover => StateCheck::Unknown,
            _ if !lsp.delegated && self.is_taking_over(lsp) => StateCheck::Unknown,
            _ if !lsp.delegated => {
                let since = lsp
                    .revocation
                    .as_deref()
                    .copied()
                    .or_else(reused)
                    .or(unseen);
                invalid(undelegated, "is not delegated to this PCE", since)
            }
            Operation::Delete if local => StateCheck::Unknown,
            _ if lsp.returned.is_some() => StateCheck::Unknown,
            _ => StateCheck::Valid,
        }
    }

    fn check_name(&self, name: &[u8]) -> StateCheck {
        let Some((plsp_id, lsp)) = self.lsps.named(name) else {
            // The PCC may have LSPs that it does not report.
            return StateCheck::Unknown;
        };
        let asked = lsp.asked.and_then(|id| self.pending.requests.get(&id));
        let leaving = asked.is_some_and(|request| request.operation == Operation::Delete)
            || (lsp.flagged_created && self.is_deleting_all(lsp));
        let may_be_orphan = lsp.flagged_created && (!lsp.delegated || lsp.returned.is_some());
        if leaving || may_be_orphan || !self.sees(self.pce_end()) && lsp.flagged_created {
            return StateCheck::Unknown;
        }
        // A PCE has every reason to read the synchronisation before it creates anything.
        let synchronised =
            matches!(self.lsps.sync, Sync::Done(end) if end.offset >= lsp.first_report.offset);
        let answers = match lsp.origin {
            Origin::Created { serial, .. } => Some(serial),
            _ => None,
        };
        StateCheck::Invalid(Conflict {
            rule: rule::CREATE_FRESH_NAME,
            refusals: &[rule::CREATE_NAME_IN_USE],
            text: format!(
                "the creation is named {}, as PLSP-ID {plsp_id} already is",
                Quoted(name)
            ),
            since: Some(Change {
                mark: lsp.first_report,
                requested: synchronised || answers.is_some(),
                answers,
            }),
        })
    }

    /// Whether the PCE has asked to take the LSP over, and has had no answer.
    pub fn is_taking_over(&self, lsp: &Lsp) -> bool {
        lsp.takeover
            .is_some_and(|id| self.pending.requests.contains_key(&id))
    }

    /// Whether a deletion of all, unanswered or under way, may remove the LSP.
    fn is_deleting_all(&self, lsp: &Lsp) -> bool {
        (self.lsps.delete_all.as_ref()).is_some_and(|delete_all| delete_all.may_reach(lsp))
            || (self.pending.wildcards.iter()).any(|(id, operation)| {
                *operation == Operation::DeleteAll && self.pending.requests.contains_key(id)
            })
    }

    pub fn blame_request(&mut self, conflict: &Conflict) {
        let unread = conflict.since.filter(|change| !self.has_read(change));
        let text = match unread {
            Some(change) => format!(
                "{}; but it may have crossed the report of frame {}",
                conflict.text, change.mark.at.frame
            ),
            None => conflict.text.clone(),
        };
        let finding = self
            .blame(conflict.rule, text)
            .expects(conflict.refusals[0]);
        if unread.is_some() {
            finding.note();
        }
    }

    /// Whether the PCE must have known of a change when it sent the message being judged.
    ///
    /// It had not if its TCP acknowledgment stops short of the report. It had if the report arrived [`READ_TIME`]
    /// earlier, answered its own request or was part of a synchronisation, or if it has used something that came
    /// later. In between, a request that the report forbids is only a note.
    fn has_read(
        &self,
        Change {
            mark, requested, ..
        }: &Change,
    ) -> bool {
        self.pending.read >= mark.offset
            || (*requested && !self.now.crossed(mark))
            || self.now.follows(mark, READ_TIME)
    }

    /// All the refusals that a request has earned, given the PCC's reports up to now.
    ///
    /// The PCC had to refuse if its own reports forbade the request both when it arrived and when it was answered,
    /// or if its answer to an earlier request did.
    pub fn take_due(&mut self, request: &mut Request) -> Due {
        let mut due = std::mem::take(&mut request.due);
        let state = self.check_state(request.operation, request.plsp_id, request.name.as_deref());
        if let StateCheck::Invalid(conflict) = state
            // A return of a delegation that is gone anyway needs no refusal.
            && request.operation != Operation::Return
            // Work that began before the obstacle arose may finish (RFC 8231 §5.7.2.1).
            && (request.validity == Validity::Invalid
                || conflict.since.is_some_and(|change| change.mark.crossed(&request.sent)))
        {
            due.0.extend(conflict.due().0);
        }
        due
    }

    /// On the answer to a request that was sent behind another, before that one's outcome showed:
    /// if the earlier has ruled it out, blames the PCE and returns the refusals that were due.
    pub fn judge_pipelined(&mut self, request: &Request) -> Option<Due> {
        if self.pending.last_reshaped <= request.reported
            || request.validity == Validity::Invalid
            || request.operation == Operation::Return
        {
            return None;
        }
        let state = self.check_state(request.operation, request.plsp_id, request.name.as_deref());
        let StateCheck::Invalid(conflict) = state else {
            return None;
        };
        conflict
            .since?
            .answers
            .filter(|serial| *serial < request.serial)?;
        // A request behind a return has been blamed as it passed.
        if request.operation == Operation::Create || self.lsps.get(request.plsp_id).is_none() {
            let (pce, text) = (
                self.pce_end(),
                format!("{}, by an earlier request of this PCE", conflict.text),
            );
            let finding = self
                .blame(conflict.rule, text)
                .by(pce)
                .at(request.sent.at.frame)
                .expects(conflict.refusals[0]);
            // A PCE may try a deletion again that has had no answer.
            if request.operation == Operation::Delete {
                finding.note();
            }
        }
        Some(conflict.due())
    }
}

impl Conflict {
    pub fn due(&self) -> Due {
        Due(self
            .refusals
            .iter()
            .map(|rule| (*rule, self.text.clone()))
            .collect())
    }
}
