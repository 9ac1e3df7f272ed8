//! Holds a request against the PCC's state, and against what the PCE could have known of it.

use pcep_proto::spec::rule::{self, Rule};

use crate::finding::Quoted;
use crate::session::Session;
use crate::session::lsps::{Change, Lsp, Origin, Sync};
use crate::session::owed::Due;
use crate::session::pending::{Ask, Request, Standing};
use crate::timing::READ_TIME;

/// Why the PCC's state forbids a request.
pub(crate) struct Obstacle {
    /// What the PCE breaks by asking.
    rule: Rule,
    /// What the PCC may refuse it under.
    pub refusals: &'static [Rule],
    pub text: String,
    /// The report that put it in the way, unless it was always there.
    pub since: Option<Change>,
}

/// What the PCC's reports so far say about a request.
pub(crate) enum Verdict {
    Valid,
    Invalid(Obstacle),
    Unknown,
}

impl Session<'_> {
    /// Holds a request against what the PCC has reported up to now.
    pub fn verdict(&self, ask: Ask, plsp_id: u32, name: Option<&[u8]>) -> Verdict {
        let (rule, unknown, undelegated): (_, &[_], &[_]) = match ask {
            Ask::Create => return name.map_or(Verdict::Unknown, |name| self.name_verdict(name)),
            Ask::DeleteAll | Ask::Control | Ask::Resync | Ask::Instruction => {
                return Verdict::Unknown;
            }
            Ask::Update | Ask::Return => (
                rule::ONLY_DELEGATE_UPDATES,
                &[rule::UPDATE_UNKNOWN_LSP],
                &[rule::UPDATE_NEEDS_DELEGATION],
            ),
            Ask::Delete => (
                rule::DELETE_REQUEST,
                &[rule::DELETE_UNKNOWN_LSP],
                &[rule::DELETE_NEEDS_DELEGATION],
            ),
            Ask::Takeover => (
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
            Verdict::Invalid(Obstacle {
                rule,
                refusals,
                text: format!("the {ask} is for PLSP-ID {plsp_id}, which {why}"),
                since,
            })
        };
        let Some(lsp) = self.lsps.get(plsp_id) else {
            let removal = self.lsps.removal(plsp_id);
            return match self.lsps.is_complete() && !self.lsps.doubtful.contains(&plsp_id) {
                true => invalid(unknown, "the PCC does not have", removal),
                false => Verdict::Unknown,
            };
        };
        // In a session joined late, the LSP may have been delegated just before its first report.
        let unseen = (!self.lsps.is_complete()).then_some(Change::unprompted(lsp.first_report));
        let local = lsp.origin == Origin::Local;
        // A PLSP-ID that is used again may have named another LSP when the request left.
        let reused = || self.lsps.removal(plsp_id);
        match ask {
            Ask::Delete | Ask::Takeover if local && !lsp.flagged_created => {
                let refusals: &[_] = match (ask, lsp.delegated) {
                    (Ask::Delete, true) => &[rule::DELETE_NEEDS_INITIATED],
                    (Ask::Delete, false) => {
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
            Ask::Takeover => Verdict::Unknown,
            _ if !lsp.delegated && self.is_taking_over(lsp) => Verdict::Unknown,
            _ if !lsp.delegated => {
                let since = lsp
                    .revocation
                    .as_deref()
                    .copied()
                    .or_else(reused)
                    .or(unseen);
                invalid(undelegated, "is not delegated to this PCE", since)
            }
            Ask::Delete if local => Verdict::Unknown,
            _ if lsp.returned.is_some() => Verdict::Unknown,
            _ => Verdict::Valid,
        }
    }

    fn name_verdict(&self, name: &[u8]) -> Verdict {
        let Some((plsp_id, lsp)) = self.lsps.named(name) else {
            // The PCC may have LSPs that it does not report.
            return Verdict::Unknown;
        };
        let asked = lsp.asked.and_then(|id| self.pending.requests.get(&id));
        let leaving = asked.is_some_and(|request| request.ask == Ask::Delete)
            || (lsp.flagged_created && self.is_sweeping(lsp));
        let may_be_orphan = lsp.flagged_created && (!lsp.delegated || lsp.returned.is_some());
        if leaving || may_be_orphan || !self.sees(self.pce_end()) && lsp.flagged_created {
            return Verdict::Unknown;
        }
        // A PCE has every reason to read the synchronisation before it creates anything.
        let synchronised =
            matches!(self.lsps.sync, Sync::Done(end) if end.offset >= lsp.first_report.offset);
        let answers = match lsp.origin {
            Origin::Created { serial, .. } => Some(serial),
            _ => None,
        };
        Verdict::Invalid(Obstacle {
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
    fn is_sweeping(&self, lsp: &Lsp) -> bool {
        (self.lsps.sweep.as_ref()).is_some_and(|sweep| sweep.may_reach(lsp))
            || (self.pending.sweeps.iter())
                .any(|(id, ask)| *ask == Ask::DeleteAll && self.pending.requests.contains_key(id))
    }

    pub fn blame_request(&mut self, obstacle: &Obstacle) {
        let unread = obstacle.since.filter(|change| !self.has_read(change));
        let text = match unread {
            Some(change) => format!(
                "{}; but it may have crossed the report of frame {}",
                obstacle.text, change.mark.at.frame
            ),
            None => obstacle.text.clone(),
        };
        let draft = self
            .blame(obstacle.rule, text)
            .expects(obstacle.refusals[0]);
        if unread.is_some() {
            draft.note();
        }
    }

    /// Whether the PCE must have known of a change when it sent the message being judged.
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
    pub fn take_due(&mut self, request: &mut Request) -> Due {
        let mut due = std::mem::take(&mut request.due);
        let verdict = self.verdict(request.ask, request.plsp_id, request.name.as_deref());
        if let Verdict::Invalid(obstacle) = verdict
            // A return of a delegation that is gone anyway needs no refusal.
            && request.ask != Ask::Return
            // Work that began before the obstacle arose may finish (RFC 8231 §5.7.2.1).
            && (request.standing == Standing::Invalid
                || obstacle.since.is_some_and(|change| change.mark.crossed(&request.sent)))
        {
            due.0.extend(obstacle.due().0);
        }
        due
    }

    /// On the answer to a request that was sent behind another, before that one's outcome showed:
    /// if the earlier has ruled it out, blames the PCE and returns the refusals that were due.
    pub fn judge_pipelined(&mut self, request: &Request) -> Option<Due> {
        if self.pending.last_reshaped <= request.reported
            || request.standing == Standing::Invalid
            || request.ask == Ask::Return
        {
            return None;
        }
        let verdict = self.verdict(request.ask, request.plsp_id, request.name.as_deref());
        let Verdict::Invalid(obstacle) = verdict else {
            return None;
        };
        obstacle
            .since?
            .answers
            .filter(|serial| *serial < request.serial)?;
        // A request behind a return has been blamed as it passed.
        if request.ask == Ask::Create || self.lsps.get(request.plsp_id).is_none() {
            let (pce, text) = (
                self.pce_end(),
                format!("{}, by an earlier request of this PCE", obstacle.text),
            );
            let draft = self
                .blame(obstacle.rule, text)
                .by(pce)
                .at(request.sent.at.frame)
                .expects(obstacle.refusals[0]);
            // A PCE may try a deletion again that has had no answer.
            if request.ask == Ask::Delete {
                draft.note();
            }
        }
        Some(obstacle.due())
    }
}

impl Obstacle {
    pub fn due(&self) -> Due {
        Due(self
            .refusals
            .iter()
            .map(|rule| (*rule, self.text.clone()))
            .collect())
    }
}
