//! Asks of each PCErr and each Close whether its reason can be true.
//!
//! A PCErr that names a PCUpd or PCInitiate is held against that message, and is an error if it is untrue. Any
//! other PCErr is held against all that the peer has sent on the session, and is a warning. So is a Close with
//! reason 3, 4 or 5, unless a PCErr came first.
//!
//! No complaint is untrue if the audit itself has found a fault in that traffic, other than one that a receiver
//! must ignore. If the traffic has a part that the audit does not know, an untrue "malformed" is only a note.
//! Missing features (Error-Types 2 and 4), policy (5), a second session (9) and unknown errors are accepted. For a
//! limit, a label or a resource, the traffic only has to hold something of that kind.

use pcep_proto::judge::Extensions;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{CloseReason, Dialect};

use super::Session;
use super::offer::Offer;
use super::pending::Request;
use crate::decode::grounds::Grounds;
use crate::finding::{Code, Severity, UnattributedFinding};
use crate::timing::READ_TIME;

/// A receiver ignores these faults or never sees them, so they are no ground for a complaint.
const HARMLESS: [Rule; 14] = [
    rule::RESERVED_BITS,
    rule::OBJECT_RESERVED_BITS,
    rule::STATEFUL_HEADER_FLAGS,
    rule::SEGMENT_RESERVED,
    rule::SR_CAPABILITY_RESERVED,
    rule::ASSOCIATION_RESERVED,
    rule::BINDING_RESERVED,
    rule::PCE_SR_CAPABILITY,
    rule::CREATE_FLAG_ONLY_INITIATED,
    rule::LATER_REPORTS_SRP_ID_ZERO,
    rule::REPORT_HAS_RRO,
    rule::DOWN_GIVES_CAUSE,
    rule::KEEPALIVE_SENT,
    rule::SESSION_ID_INCREMENTS,
];

pub(crate) fn is_ground(finding: &UnattributedFinding) -> bool {
    !HARMLESS.contains(&finding.rule)
}

/// When a reason is true.
struct Condition {
    /// Any of these grounds makes it true.
    grounds: Grounds,
    /// With one of these, it cannot be told.
    doubts: Grounds,
    /// What the capture shows otherwise.
    although: &'static str,
}

const fn needs(grounds: Grounds, although: &'static str) -> Condition {
    Condition {
        grounds,
        doubts: Grounds::empty(),
        although,
    }
}

/// The reason is true only of a fault that the audit would have found.
const fn never(although: &'static str) -> Condition {
    needs(Grounds::empty(), although)
}

const MALFORMED: Condition = Condition {
    doubts: Grounds::UNKNOWN_PART.union(Grounds::OTHER_ASSOCIATION),
    ..never("nothing was malformed")
};

const UNKNOWN_REQUEST: Condition = Condition {
    doubts: Grounds::REPLY,
    ..needs(
        Grounds::LATE_REPLY.union(Grounds::RARE_MESSAGE),
        "no reply was to a request that was not open",
    )
};

impl Session<'_> {
    /// All the grounds that `end` has given.
    pub fn grounds_given_by(&self, end: usize) -> Grounds {
        match self.has_finding_against(end) {
            true => self.peers[end].grounds | Grounds::FLAWED,
            false => self.peers[end].grounds,
        }
    }

    /// Whether a finding that is not yet published gives its peer a ground.
    pub fn has_finding_against(&self, end: usize) -> bool {
        (self.unattributed.iter()).any(|finding| finding.end == end && is_ground(finding))
    }

    /// When the sender's PCErr is true. `None` if that rests on its policy, its limits or its
    /// network, or if the audit does not know the error.
    fn condition(&self, code: Code) -> Option<Condition> {
        use Grounds as G;
        let (own, peer) = (&self.peers[self.sender], &self.peers[self.receiver()]);
        let offer = peer.offer.as_ref().map(Offer::capabilities);
        let sub_tlv = (offer.and_then(|it| it.sr)).filter(|sr| sr.place == Dialect::Rfc);
        let has_been_read = peer.last.is_some_and(|it| self.now.follows(&it, READ_TIME));
        let knows_policies = (own.offer.as_ref())
            .is_some_and(|offer| offer.extensions.contains(Extensions::SR_POLICY_TYPE));
        let segment_failure = self.options.code(rule::EGRESS_INVALID_SEGMENT)?.0;
        let any_sid = G::SR_HOP | G::SRV6_HOP | G::SEGMENT | G::BINDING | G::PCECC;
        Some(match code {
            (1, 1) => Condition {
                grounds: G::COMPLAINT | G::RARE_MESSAGE | G::SECOND_OPEN,
                although: "the Open was valid and came first",
                ..MALFORMED
            },
            (1, 2) if has_been_read && !own.grounds.contains(G::PROPOSAL) => {
                never("the Open had arrived")
            }
            (1, 5) => needs(G::SECOND_OPEN, "there was no second Open"),
            (1, 6) => needs(G::PROPOSAL, "no terms were proposed"),
            (1, 7) if has_been_read && peer.accepted.is_some() => never("a Keepalive had arrived"),
            (1, 8) => never("the version was 1"),
            (3, 1 | 2) => needs(
                G::OPTIONAL_OBJECT | G::UNKNOWN_PART | G::SRV6_HOP,
                "every object was a mandatory one",
            ),
            (6, 1) => never("every request and reply had an RP object"),
            (6, 2) | (7, _) => needs(G::REQUEST, "there was no path request"),
            (6, 3) => needs(G::NO_END_POINTS, "END-POINTS was there"),
            (6, 8) => needs(G::NO_LSP, "the LSP object was there"),
            (6, 9) => needs(G::NO_ERO, "the ERO was there"),
            (6, 10) => needs(G::NO_SRP, "the SRP object was there"),
            (6, 11) => needs(G::NO_IDENTIFIERS, "LSP-IDENTIFIERS was there"),
            (6, 17) => needs(
                G::PCECC | G::UNKNOWN_PART,
                "no instruction lacked its CCI object",
            ),
            (6, 21) => never("no SR Policy association lacked a TLV"),
            (6, 22) => needs(G::NO_SR_POLICY, "the SR Policy association was there"),
            (8, _) => UNKNOWN_REQUEST,
            // RELAX does not say whether the SRP object of a report needs P.
            (10, 1) if self.is_relaxed()? && self.pcc != Some(self.sender) => return None,
            (10, 1) => needs(G::END_POINTS_WITHOUT_P, "every object that needs P had it"),
            (10, 2..=4 | 14 | 16..=19 | 37 | 40) => needs(any_sid, "there was no SID"),
            (10, 5 | 10 | 36 | 43) => never("no route mixed SR hops with other kinds"),
            (10, 6 | 7 | 35 | 42) => never("every hop had a SID or an NAI"),
            (10, 8) => needs(G::NO_NAME, "the symbolic name was there"),
            (10, 9) => needs(G::SID_DEPTH, "no request had a metric for the SID depth"),
            (10, 11) => MALFORMED,
            (10, 12) if sub_tlv.is_some() => never("the Open has SR-PCE-CAPABILITY"),
            (10, 13 | 15 | 41) => needs(G::NAI, "no hop had an NAI"),
            (10, 20) => never("the SIDs were all of one kind"),
            (10, 21) if sub_tlv.is_some_and(|sr| sr.msd != Some(0)) => {
                never("the Open has an MSD or the X flag")
            }
            (10, 33) if offer?.pcecc.is_some() => never("the Open has PCECC-CAPABILITY"),
            (10, 34) if offer?.srv6.is_some() => never("the Open has SRv6-PCE-CAPABILITY"),
            (10, 38) => never("no two paths had one Path ID"),
            (10, 44) if self.both_announce(Extensions::SR_POLICY) => {
                never("both Opens have SRPOLICY-CAPABILITY")
            }
            (19, 5) if self.both_offer(Offer::is_stateful) => never("both Opens are stateful"),
            (19, 7) => needs(G::REVOCATION, "no PCE-initiated LSP was taken back"),
            (19, 16) if self.both_offer(Offer::has_pcecc) => never("both Opens announce PCECC"),
            (19, 16 | 18) | (31, _) => {
                needs(G::PCECC | G::UNKNOWN_PART, "there was no PCECC operation")
            }
            (19, 17) if offer?.stateful.is_some_and(|it| it.instantiation) => {
                never("the Open has the I flag")
            }
            (19, 19) => needs(G::SRV6_HOP, "there was no SRv6 path"),
            (19, 31 | 32) => needs(G::COLOR | G::ASSOCIATION, "there was no colour"),
            (19, 33) => never("no SR algorithm was used without the S flags"),
            (19, 1..=3 | 6 | 8..=10) | (23, 1) | (24, _) if self.pcc == Some(self.sender) => {
                needs(G::COMMAND, "there was no PCUpd or PCInitiate")
            }
            (20, 1) => needs(G::REPORT, "there was no report"),
            (21, 2) if self.is_up() => {
                needs(G::COMMAND, "every answer had the setup type asked for")
            }
            (23, 2) => never("no LSP with C clear named a creator"),
            (26, 1) if knows_policies => needs(G::OTHER_ASSOCIATION, "its Open lists the type"),
            (26, _) => needs(G::ASSOCIATION, "there was no association"),
            (32, 4) => needs(
                G::BINDING_REMOVAL | G::UNKNOWN_PART,
                "no binding was withdrawn",
            ),
            (32, 5) => never("no binding came under two types"),
            (32, _) => needs(G::BINDING | G::UNKNOWN_PART, "there was no binding"),
            (kind, _) if kind == segment_failure => needs(G::SEGMENT, "there was no Path Segment"),
            _ => return None,
        })
    }

    /// The rule under which the sender would have been right to send this PCErr.
    fn rule_of(&self, code: Code, request: Option<&Request>) -> Rule {
        match code {
            (10, 11) if request.is_some() && self.options.is_rfc() => rule::SR_ERO_MALFORMED,
            (10, 11) => rule::ERROR_REASON,
            (6, 8) if self.sender == self.pce_end() => rule::REPORT_LSP_MISSING,
            (6, 9) if self.sender == self.pce_end() => rule::REPORT_ERO_MISSING,
            (21, 2) => rule::UPDATE_SETUP_TYPE_MISMATCH,
            _ => {
                let fits = |rule: &Rule| {
                    self.options.applies(*rule) && self.options.code(*rule) == Some(code)
                };
                Rule::all().find(fits).unwrap_or(rule::ERROR_REASON)
            }
        }
    }

    /// Judges the sender's PCErr about `request`, or else about anything that its peer has sent.
    pub fn judge_error_reason(&mut self, code: Code, request: Option<&Request>) {
        let grounds = match request {
            Some(request) => request.grounds,
            None if self.sees_all_of_peer() => self.grounds_given_by(self.receiver()),
            None => return,
        };
        let (kind, value) = code;
        let did = || match request {
            Some(Request {
                operation, sent, ..
            }) => {
                format!(
                    "refused the {operation} of frame {} with PCErr {kind}/{value}",
                    sent.at.frame
                )
            }
            None => format!("sent PCErr {kind}/{value}"),
        };
        if kind == 3
            && grounds.contains(Grounds::P_WITHOUT_MEANING)
            && self.is_relaxed() == Some(false)
        {
            let text = did() + ", as if P counted in a stateful message without RELAX";
            self.blame(rule::FLAGS_IGNORED_WITHOUT_RELAX, text).note();
        } else if let Some(condition) = self.condition(code)
            && !grounds.intersects(condition.grounds | Grounds::FLAWED)
        {
            let severity = if request.is_some() {
                Severity::Error
            } else {
                Severity::Warning
            };
            self.blame_untrue(
                self.rule_of(code, request),
                severity,
                did(),
                &condition,
                grounds,
            );
        }
    }

    /// Judges the reason of the sender's Close. One that follows a PCErr has been judged by that.
    pub fn judge_close_reason(&mut self, reason: CloseReason) {
        let condition = match reason {
            CloseReason::DEAD_TIMER => return self.judge_dead_timer(),
            _ if !self.sees_all_of_peer() || self.peers[self.sender].last_error.is_some() => return,
            CloseReason::MALFORMED_MESSAGE => MALFORMED,
            CloseReason::UNKNOWN_REQUESTS => UNKNOWN_REQUEST,
            CloseReason::UNKNOWN_MESSAGES => {
                needs(Grounds::RARE_MESSAGE, "every message was of a common type")
            }
            _ => return,
        };
        let grounds = self.grounds_given_by(self.receiver());
        if !grounds.intersects(condition.grounds | Grounds::FLAWED) {
            let did = format!("closed with reason {} ({reason})", reason.0);
            self.blame_untrue(
                rule::CLOSE_REASON,
                Severity::Warning,
                did,
                &condition,
                grounds,
            );
        }
    }

    fn sees_all_of_peer(&self) -> bool {
        let peer = &self.peers[self.receiver()];
        peer.whole && peer.offer.is_some()
    }

    fn blame_untrue(
        &mut self,
        rule: Rule,
        severity: Severity,
        did: String,
        condition: &Condition,
        grounds: Grounds,
    ) {
        // A receiver may take for a fault what the Opens ruled out.
        let lacks_opens = self.is_established() && !self.both_offer(|_| true);
        let finding = self.blame(rule, format!("{did}, although {}", condition.although));
        if lacks_opens || grounds.intersects(condition.doubts) {
            finding.note().text += ", as far as the audit can tell";
        } else {
            finding.severity(severity);
        }
    }
}
