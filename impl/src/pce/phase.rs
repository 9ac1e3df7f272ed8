//! Names for how far the PCE has got with one LSP, which are the states of `pcepcheck machine`.

use super::intent::{LspIntent, LspKey, LspPhase, SegmentRequest};
use super::segment::Exchange;
use super::{Lsp, Pce};
use crate::speaker::PeerId;
use crate::wire::SymbolicName;

impl Pce {
    /// The phase of the LSP itself. This is no part of the API.
    #[doc(hidden)]
    pub fn lsp_phase(&self, ingress: PeerId, name: &SymbolicName) -> &'static str {
        let key = LspKey::new(ingress, name);
        match self.intent_of(&key).phase {
            LspPhase::Idle if !self.is_ready(ingress) => "Not synchronised",
            LspPhase::Idle => match self.reported(&key) {
                None => "Absent",
                Some(lsp) if lsp.delegated => "Delegated",
                Some(_) => "Not delegated",
            },
            LspPhase::Creating(_) => "Creating",
            LspPhase::Returning => "Returning",
            LspPhase::TakingOver => "Taking over",
            LspPhase::Deleting | LspPhase::AwaitingRemoval => "Deleting",
            _ => "Updating",
        }
    }

    /// The phase of the LSP's Path Segment. This is no part of the API.
    #[doc(hidden)]
    pub fn segment_phase(&self, ingress: PeerId, name: &SymbolicName) -> &'static str {
        let key = LspKey::new(ingress, name);
        let LspIntent {
            orders,
            phase,
            segment,
            ..
        } = self.intent_of(&key);
        let user = self.reported(&key).filter(|lsp| lsp.segment.is_some());
        let (in_use, egress) = (user.is_some(), user.and_then(Lsp::egress));
        let is_wanted = segment.asked.or(orders.segment).is_some()
            || orders.creation().is_some_and(|it| it.segment.is_some());
        match (segment.exchange, phase) {
            _ if egress.is_some_and(|egress| !self.is_ready(egress)) => "Egress away",
            (Exchange::Allocating { .. }, _) if in_use => "Changing at egress",
            (Exchange::Allocating { .. }, _) if !is_wanted => "Request cancelled",
            (Exchange::Allocating { .. }, _) => "Awaiting egress",
            (Exchange::Releasing(_), _) if in_use => "Releasing spare",
            (Exchange::Releasing(_), _) => "Releasing",
            (Exchange::Claiming(_), _) => "Claiming entry",
            (Exchange::Rebinding(_), _) => "Rebinding",
            (Exchange::RollingBack(_), _) => "Rolling back",
            (Exchange::Forgotten, _) => "Allocation forgotten",
            (Exchange::Idle, LspPhase::WithdrawingSegment) => "Withdrawing",
            (Exchange::Idle, LspPhase::Deleting) => "Deleting LSP",
            _ if segment.asked == Some(SegmentRequest::Withdraw) => "Withdrawal due",
            _ if segment.offered.is_some() && in_use => "Changing at ingress",
            _ if segment.offered.is_some() => "Awaiting ingress",
            _ if self.at_risk.contains_key(&key) => "Binding in doubt",
            _ if in_use => "In use",
            _ => "No segment",
        }
    }

    fn intent_of(&self, key: &LspKey) -> LspIntent {
        let intent = self.intents.get(key);
        intent.map_or_else(LspIntent::default, |it| LspIntent::clone(it))
    }
}
