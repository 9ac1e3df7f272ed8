//! Judges the Path Segments in the requests and reports of one session.

mod handover;
mod withdrawal;

use pcep_proto::spec::rule;
use pcep_proto::wire::{SegmentValue, SetupType};

use crate::decode::item::LspFields;
use crate::finding::Severity;
use crate::session::Session;
use crate::session::network::Network;
use crate::session::offer::Offer;
use crate::session::pending::{Operation, Request};

impl Session<'_> {
    /// Whether a creation or an update only asks this PCC, as the end of a path, for a Path Segment.
    pub fn is_for_egress(&self, request: &Request) -> bool {
        match (request.operation, request.segment) {
            (Operation::Create, Some(value)) => {
                value.is_any() || request.destination == Some(self.pcc_address())
            }
            (Operation::Create, None) => false,
            _ => self.lsps.get(request.plsp_id).is_some_and(|lsp| lsp.egress),
        }
    }

    /// What holds for a PATH-SEGMENT TLV whoever sends it.
    fn judge_segment(
        &mut self,
        value: SegmentValue,
        lsp: &LspFields,
        setup_type: Option<SetupType>,
    ) {
        let kind = value.setup_type();
        let (type_rule, capability_rule) = match kind {
            SetupType::SRV6 => (rule::SEGMENT_SRV6_SETUP_TYPE, rule::SEGMENT_SRV6_CAPABILITY),
            _ => (rule::SEGMENT_MPLS_SETUP_TYPE, rule::SEGMENT_CAPABILITY),
        };
        if let Some(given) = setup_type.filter(|given| ![kind, SetupType::PCECC].contains(given)) {
            self.blame(
                type_rule,
                format!("a Path Segment for {kind} comes with setup type {given}"),
            );
        }
        if let Some(role) = self.lacking(|offer| offer.features.has_segment(value)) {
            let text = format!(
                "a PATH-SEGMENT TLV, although the {role}'s Open does not announce Path Segments for {kind}"
            );
            self.blame(capability_rule, text);
        }
        if lsp.pce_allocation && self.lacking(Offer::has_pcecc).is_some() {
            let text = "P is set on a session without PCECC, which SEG asks for and RFC 9604 refuses (p-flag-without-pcecc)";
            self.blame(rule::PCE_ALLOCATION_NEEDS_PCECC, text).note();
        }
    }

    pub fn segment_requested(&mut self, request: &Request, lsp: &LspFields, network: &mut Network) {
        let known = self.lsps.get(request.plsp_id);
        if let Some(known) = known.filter(|known| known.held != request.segment) {
            self.stop_using(known, network);
        }
        if let Some(value) = known
            .filter(|known| known.egress)
            .and_then(|known| known.segment)
            && let Some(binding) =
                network
                    .segments
                    .own(&(self.pair(), value), self.id, request.plsp_id)
        {
            (binding.is_settled, binding.release) = (false, None);
        }
        let Some(value) = request
            .segment
            .filter(|_| matches!(request.operation, Operation::Create | Operation::Update))
        else {
            return;
        };
        self.judge_segment(value, lsp, request.setup_type.or(Some(SetupType::RSVP_TE)));
        if matches!(value, SegmentValue::Mpls(label) if label.is_reserved() && !value.is_any()) {
            let rule = if request.to_egress {
                rule::EGRESS_INVALID_SEGMENT
            } else {
                rule::INGRESS_INVALID_SEGMENT
            };
            self.refusable(
                rule,
                format!("the Path Segment is the reserved label {value}"),
            )
            .severity(Severity::Warning);
        }
        if !request.to_egress {
            return self.handed_over(request, value, network);
        }
        network
            .segments
            .forget_withdrawals(self.pair(), Some(value));
        if lsp.pce_allocation && value.is_any() {
            self.blame(
                rule::SEGMENT_ASK_EGRESS,
                "the request for a Path Segment has P=1; P=0 was due",
            );
        }
        if let Some(destination) = request.destination {
            network.segments.alias(self.pair(), destination);
        }
    }

    pub fn segment_reported(&mut self, lsp: &LspFields, setup_type: Option<SetupType>) {
        let Some(value) = lsp.segment else {
            return;
        };
        self.judge_segment(value, lsp, setup_type);
        // A request that was open when the delegation ended may still be in the report that says so.
        let was_delegated = (self.lsps.get(lsp.plsp_id))
            .is_some_and(|known| known.delegated || known.revocation.is_some());
        let undelegated = !lsp.delegate && !was_delegated;
        if value.is_any() && !lsp.remove && (undelegated || !lsp.pce_allocation) && !lsp.create {
            let text = format!(
                "PLSP-ID {} asks for a Path Segment with D={} and P={}; both were due to be 1",
                lsp.plsp_id,
                u8::from(lsp.delegate),
                u8::from(lsp.pce_allocation)
            );
            self.blame(rule::SEGMENT_INGRESS_REQUEST, text);
        }
    }

    /// Judges the Path Segment in the report that answers `request`.
    pub fn segment_answered(&mut self, request: &Request, lsp: &LspFields) {
        let Some(asked) = request
            .segment
            .filter(|_| matches!(request.operation, Operation::Create | Operation::Update))
        else {
            return;
        };
        // A PCC that does not know the TLV ignores it.
        let knows = self
            .offer(self.sender)
            .is_some_and(|offer| offer.features.has_segment(asked));
        // GOING-UP may still show the state from before the request (RFC 8231 §5.8.3).
        let is_pending = lsp.is_going_up() && !request.to_egress;
        if lsp.remove || lsp.error_code || is_pending || (lsp.segment.is_none() && !knows) {
            return;
        }
        let frame = request.sent.at.frame;
        match (request.to_egress, lsp.specific_segment()) {
            (true, None) => {
                let text = format!(
                    "the answer to frame {frame} has no Path Segment; a value or a PCErr was due"
                );
                self.blame(rule::EGRESS_CANNOT_ALLOCATE, text)
                    .expects(rule::EGRESS_CANNOT_ALLOCATE);
            }
            (true, Some(given)) if !asked.is_any() && given != asked => {
                let text = format!(
                    "frame {frame} asked for Path Segment {asked} and is given {given}; that value or a PCErr was due"
                );
                self.blame(rule::EGRESS_CANNOT_ALLOCATE, text)
                    .expects(rule::EGRESS_CANNOT_ALLOCATE);
            }
            (false, given) if given != Some(asked) && !asked.is_any() => {
                let text =
                    format!("the answer to frame {frame} does not confirm Path Segment {asked}");
                // The ingress may have asked for another value, or for none, while this one was on its way.
                let moved_on = lsp.pce_allocation
                    || self.lsps.get(lsp.plsp_id).is_some_and(|known| {
                        known.segment_changed > request.sent.acknowledged.unwrap_or(0)
                    });
                let finding = self.blame(rule::INGRESS_CONFIRMS_SEGMENT, text);
                if moved_on {
                    finding.note();
                }
            }
            _ => {}
        }
    }
}
