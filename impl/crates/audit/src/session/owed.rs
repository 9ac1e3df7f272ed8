//! PCErrs that a speaker owes for a faulty message, and whether they come.

use std::collections::VecDeque;

use pcep_proto::judge::{Extensions, Faults};
use pcep_proto::spec::rule::{Level, Rule};

use super::Session;
use crate::finding::{Code, Severity, UnattributedFinding};
use crate::timing::{ANSWER_TIME, Mark, REACTION_TIME};

/// The most PCErrs that one speaker owes and that are followed at once.
const MAX_OWED: usize = 1024;

/// The rules under which a message must be refused, each with the fault that it is about. Any one
/// of their PCErrs will do.
#[derive(Default)]
pub(crate) struct Due(pub Vec<(Rule, String)>);

/// Faulty messages that no SRP-ID ties to their answer, the oldest first.
pub(crate) type Owed = VecDeque<(Mark, Due)>;

/// Whether a PCErr can have a cause that the wire does not show, such as a limit or a missing feature.
fn has_private_cause(code: Code) -> bool {
    matches!(code, (2..=5, _) | (19, 6 | 10) | (24, 2))
}

impl Session<'_> {
    /// The sender broke `rule`, and the receiver must answer with the PCErr of `refusal`.
    pub fn fault(
        &mut self,
        rule: Rule,
        refusal: Rule,
        text: impl Into<String>,
    ) -> &mut UnattributedFinding {
        let text = text.into();
        if self.options.applies(refusal) && refusal.error().is_some() {
            self.due.0.push((refusal, text.clone()));
        }
        self.blame(rule, text).expects(refusal)
    }

    /// Records the faults that the shared judge has found in the sender's message.
    #[inline]
    pub fn faults(&mut self, faults: &Faults) {
        for fault in &faults.0 {
            let receiver = self.offer(self.receiver()).map(|offer| offer.extensions);
            let is_certain = receiver.unwrap_or_default().contains(fault.refused_by);
            match fault.refusal {
                Some(refusal) if is_certain => self.fault(fault.broken, refusal, &fault.text),
                // The receiver may not know the extension, so its silence is not held against it.
                Some(refusal) if fault.refused_by == Extensions::UNANNOUNCED => {
                    self.blame(fault.broken, &fault.text).expects(refusal)
                }
                _ => self.blame(fault.broken, &fault.text),
            };
        }
    }

    /// Like [`fault`](Self::fault), where one rule covers both sides.
    pub fn refusable(&mut self, rule: Rule, text: impl Into<String>) -> &mut UnattributedFinding {
        self.fault(rule, rule, text)
    }

    /// Records the PCErrs that the receiver owes for the faults so far.
    #[inline]
    pub fn owe_errors(&mut self) {
        if !self.due.0.is_empty() {
            self.add_owed();
        }
    }

    #[cold]
    fn add_owed(&mut self) {
        let due = std::mem::take(&mut self.due);
        let peer = &mut self.peers[1 - self.sender];
        let has_room = peer.owed.len() < MAX_OWED;
        // One PCErr may refuse a whole message.
        match peer.owed.back_mut() {
            Some((mark, earlier)) if mark.offset == self.now.offset => {
                earlier.0.extend(due.0);
                earlier.0.truncate(16);
            }
            _ if has_room => peer.owed.push_back((self.now, due)),
            _ => {}
        }
    }

    pub fn satisfies(&self, due: &Due, code: Code) -> bool {
        // Error-Types 2, 8 and 9 have no Error-values of their own.
        let fits = |due: Code| due == code || (due.0 == code.0 && matches!(code.0, 2 | 8 | 9));
        (due.0.iter()).any(|(rule, _)| self.options.code(*rule).is_some_and(fits))
    }

    /// Sets the sender's PCErr against those that it owes. False if it is about none of them.
    pub fn match_owed_error(&mut self, code: Code) -> bool {
        let owed = &self.peers[self.sender].owed;
        let index = owed.iter().position(|(_, due)| self.satisfies(due, code));
        index.is_some_and(|index| self.peers[self.sender].owed.remove(index).is_some())
    }

    /// Takes a PCErr that fits nothing for the wrong answer to the oldest fault that the sender must refuse.
    pub fn match_wrong_error(&mut self, code: Code) {
        let owed = &mut self.peers[self.sender].owed;
        if owed
            .front()
            .is_some_and(|(cause, _)| !self.now.crossed(cause))
            && let Some((cause, due)) = owed.pop_front()
        {
            self.wrong_error(&cause, &due, code);
        }
    }

    pub fn wrong_error(&mut self, cause: &Mark, due: &Due, code: Code) {
        let did = format!("answered with PCErr {}/{}", code.0, code.1);
        if let Some(finding) = self.not_refused(cause, due, &did)
            && has_private_cause(code)
        {
            finding.note();
        }
    }

    /// Records that the sender `did` something else when it had to refuse the message at `cause`.
    pub fn not_refused(
        &mut self,
        cause: &Mark,
        due: &Due,
        did: &str,
    ) -> Option<&mut UnattributedFinding> {
        let (rule, fault) = due.0.first()?;
        let (kind, value) = self.options.code(*rule)?;
        let frame = cause.at.frame;
        let text = format!("{did}, but PCErr {kind}/{value} was due for frame {frame}: {fault}");
        let severity = match self.options.level(*rule) {
            Level::Should => Severity::Warning,
            _ => Severity::Error,
        };
        Some(self.blame(*rule, text).severity(severity).expects(*rule))
    }

    /// Judges a PCErr that `end` owes, and that the capture will not show.
    ///
    /// The PCErr is missing if its sender was seen to go on for [`REACTION_TIME`]. Otherwise this is a note.
    pub fn never_refused(&mut self, end: usize, cause: &Mark, due: &Due) {
        let Some(last) = self.peers[end].last else {
            return;
        };
        let overdue = last.follows(cause, REACTION_TIME);
        let did = match overdue {
            true => format!("sent no PCErr in {} s", last.since(cause).as_secs()),
            false => "may have had no time to answer".to_owned(),
        };
        if let Some(finding) = self.not_refused(cause, due, &did) {
            finding.by(end).at(cause.at.frame);
            if !overdue {
                finding.note();
            }
        }
    }

    pub fn expire_owed(&mut self) {
        let end = self.sender;
        while (self.peers[end].owed.front())
            .is_some_and(|(cause, _)| self.now.follows(cause, ANSWER_TIME))
            && let Some((cause, due)) = self.peers[end].owed.pop_front()
        {
            self.never_refused(end, &cause, &due);
        }
    }

    pub fn settle_owed(&mut self, end: usize) {
        for (cause, due) in std::mem::take(&mut self.peers[end].owed) {
            self.never_refused(end, &cause, &due);
        }
    }
}
