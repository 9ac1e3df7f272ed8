//! Judges paths and their setup types.

mod computation;

use pcep_proto::judge::Extensions;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{RouteFault, SetupType};

use crate::decode::item::{Item, LspFields};
use crate::decode::route::{self, Route};
use crate::session::Session;
use crate::session::pending::{Operation, Request};

/// A PCC may mend a label's format, and the form of the other dialect is judged apart.
fn is_judged(fault: &RouteFault) -> bool {
    use RouteFault::{BadLabelFormat, DraftForm, Unrecognized};
    !matches!(fault, BadLabelFormat | DraftForm | Unrecognized)
}

impl Session<'_> {
    /// The fault of an ERO by the rules of its own form, after a word on that form if it is the other dialect's.
    fn ero_fault(&mut self, ero: &Route) -> Option<(Rule, RouteFault)> {
        if let Some(fault) = ero.other_form {
            let form = route::other(self.options.codec.dialect);
            let text = format!("the ERO has an {fault}; `--dialect {form}` judges by those rules");
            self.blame(rule::SR_ERO_ONLY_SR, text).note();
        }
        let is_short = ero.lacks_algorithm && self.both_announce(Extensions::SR_ALGORITHM);
        let fault = (ero.fault.filter(is_judged)).or(is_short.then_some(RouteFault::Malformed))?;
        Some((Rule::of_ero(fault), fault))
    }

    /// Judges a path that the PCE gives the PCC.
    pub fn judge_path_for_pcc(&mut self, item: &Item, to_egress: bool) {
        let has_segment = item.lsp.as_ref().is_some_and(|lsp| lsp.segment.is_some());
        for ero in item.routes() {
            self.judge_route_for_pcc(ero, to_egress, has_segment);
        }
    }

    fn judge_route_for_pcc(&mut self, ero: &Route, to_egress: bool, has_segment: bool) {
        if let Some((rule, fault)) = self.ero_fault(ero) {
            self.refusable(rule, format!("the ERO is invalid: {fault}"));
        }
        // A PCC that does not know algorithms finds the subobject too long (RFC 9933 §5.1.1).
        if ero.algorithms.is_some()
            && ero.setup_type == Some(SetupType::SR)
            && self
                .lacking(|it| it.extensions.contains(Extensions::SR_ALGORITHM))
                .is_some()
        {
            let refusals = [rule::ALGORITHM_NEEDS_CAPABILITY, rule::SR_ERO_MALFORMED];
            (self.due.0).extend(refusals.map(|rule| (rule, "the ERO has an algorithm".to_owned())));
        }
        // An egress imposes nothing.
        let Some(offer) = self
            .offer(self.pcc_end())
            .filter(|_| !to_egress && !ero.is_reverse)
        else {
            return;
        };
        let Some(setup @ (SetupType::SR | SetupType::SRV6)) = ero.setup_type else {
            return;
        };
        if setup == SetupType::SRV6 && offer.capabilities().srv6.is_none() {
            return;
        }
        let (limits, depth) = (offer.limits(setup), ero.sid_depth);
        self.faults(&limits.depth_faults(setup, depth.into()));
        self.faults(&limits.nai_faults(setup, ero.needs_nai_resolution));
        if has_segment && limits.msd.map(u16::from) == Some(depth) {
            let text = format!(
                "the path fills the MSD of {depth}, which may leave no room for its Path Segment (segment-and-msd)"
            );
            self.blame(rule::SEGMENT_COUNTS_IN_MSD, text).note();
        }
    }

    pub fn judge_reported_paths(&mut self, item: &Item) {
        // Only the draft has a PCE refuse an ERO.
        if let Some((rule, fault)) = item.routes().find_map(|ero| self.ero_fault(ero)) {
            self.blame(rule, format!("the reported ERO is invalid: {fault}"));
        }
        // A record may show any label.
        let fault = item
            .rro_fault
            .filter(|fault| *fault != RouteFault::BadLabel);
        if let Some(fault) = fault.filter(is_judged) {
            let rule = Rule::of_rro(fault);
            let text = format!("the RRO is invalid: {fault}");
            match fault {
                RouteFault::Malformed | RouteFault::Srv6Malformed | RouteFault::UnsupportedNai => {
                    self.blame(rule, text)
                }
                _ => self.refusable(rule, text),
            };
        }
    }

    /// The setup type that an item means, by its TLV or else by its ERO. Judges that the two agree.
    pub fn setup_type_of(&mut self, item: &Item) -> Option<SetupType> {
        let stated = item.setup_type.unwrap_or(SetupType::RSVP_TE);
        let odd = (item.routes()).find(|it| it.setup_type.is_some_and(|kind| kind != stated));
        let ero = odd.or(item.ero.as_ref());
        let implied = ero.and_then(|ero| ero.setup_type);
        let is_sr = |kind| matches!(kind, SetupType::SR | SetupType::SRV6);
        let Some(implied) = implied.filter(|implied| *implied != stated) else {
            return item.setup_type.or(implied);
        };
        let given = match item.setup_type {
            Some(stated) => format!("setup type {stated}"),
            None => "no PATH-SETUP-TYPE".to_owned(),
        };
        let text = format!(
            "an {implied} path comes with {given}; setup type {} was due",
            implied.0
        );
        match implied {
            SetupType::SRV6 => {
                self.fault(rule::SRV6_NEEDS_SETUP_TYPE, rule::SRV6_NOT_NEGOTIATED, text);
            }
            // Later setup types may carry any kind of hop.
            _ if stated != SetupType::RSVP_TE && !is_sr(stated) => {}
            SetupType::SR if item.setup_type.is_none() && !self.options.is_rfc() => {
                self.blame(rule::SR_NEEDS_SETUP_TYPE, text + " (setup-type-inference)")
                    .note();
            }
            SetupType::SR => {
                self.blame(rule::SR_NEEDS_SETUP_TYPE, text);
            }
            // A mixed ERO has its own finding.
            _ if ero.is_some_and(|ero| ero.sid_depth > 0) => {}
            _ => {
                self.blame(
                    rule::SR_ERO_ONLY_SR,
                    format!("{given} comes with an ERO that has no SIDs"),
                );
            }
        }
        item.setup_type.or(Some(implied))
    }

    pub fn requested_setup_type(&mut self, operation: Operation, item: &Item) -> Option<SetupType> {
        let setup_type = self.setup_type_of(item)?;
        let refusal = match operation {
            Operation::Create => rule::INITIATE_SETUP_TYPE_UNSUPPORTED,
            _ => rule::UPDATE_SETUP_TYPE_UNSUPPORTED,
        };
        self.judge_support(setup_type, refusal);
        Some(setup_type)
    }

    /// Judges the sender's use of a setup type by its own Open. PCECC has rules of its own.
    pub fn judge_own_support(&mut self, setup_type: SetupType) {
        if ![SetupType::RSVP_TE, SetupType::PCECC].contains(&setup_type)
            && (self.offer(self.sender)).is_some_and(|own| own.has_list && !own.lists(setup_type))
        {
            let text = format!("uses {setup_type}, which its own Open does not list");
            self.blame(rule::SETUP_TYPES_ANNOUNCED, text);
        }
    }

    /// Judges the sender's asking its peer for a setup type.
    pub fn judge_support(&mut self, setup_type: SetupType, refusal: Rule) {
        self.judge_own_support(setup_type);
        let Some(offer) = self
            .offer(self.receiver())
            .filter(|offer| !offer.lists(setup_type))
        else {
            return;
        };
        let role = self.role_of(self.receiver());
        let text =
            format!("the request is for {setup_type}, which the {role}'s Open does not offer");
        if offer.has_list && self.options.is_rfc() {
            self.fault(rule::SETUP_TYPES_RESPECTED, refusal, text);
        } else if setup_type == SetupType::SR {
            // Without a list the peer may support more than it says, so no PCErr is certain.
            self.blame(rule::SR_CAPABILITY, text);
        }
    }

    pub fn reported_setup_type(&mut self, item: &Item, lsp: &LspFields) -> Option<SetupType> {
        if let Some(setup_type) = self.setup_type_of(item) {
            return Some(setup_type);
        }
        let before = self
            .lsps
            .get(lsp.plsp_id)
            .and_then(|known| known.setup_type);
        match before {
            Some(before)
                if before != SetupType::RSVP_TE && lsp.instance.is_none_or(|id| id == 0) =>
            {
                let text = format!(
                    "the report of the {before} LSP with PLSP-ID {} has no PATH-SETUP-TYPE",
                    lsp.plsp_id
                );
                self.blame(rule::SETUP_TYPE_IN_SRP, text);
                None
            }
            _ => Some(SetupType::RSVP_TE),
        }
    }

    /// `declined` says that the report keeps the LSP's type and gives an error code.
    pub fn setup_type_mismatch(
        &mut self,
        request: &Request,
        asked: SetupType,
        reported: SetupType,
        declined: bool,
    ) {
        let text = format!(
            "frame {} asked for {asked}, and the answer has {reported}",
            request.sent.at.frame
        );
        if declined {
            self.blame(
                rule::SETUP_TYPE_ECHOED,
                text + ", as the LSP had before (migration-refused)",
            )
            .note();
            return;
        }
        let refusal = match (request.operation, self.options.is_rfc()) {
            (Operation::Create, true) => rule::INITIATE_SETUP_TYPE_MISMATCH_CLOSES,
            (Operation::Create, false) => rule::INITIATE_SETUP_TYPE_MISMATCH,
            _ => rule::UPDATE_SETUP_TYPE_MISMATCH,
        };
        self.fault(rule::SETUP_TYPE_ECHOED, refusal, text);
    }
}
