//! The checks on a setup type, a route and a Path Segment that both roles make on receipt.

use super::{Local, Negotiated};
use crate::speaker::{Features, Outputs, Route, Support, require};
use crate::spec::rule::{self, Rule};
use crate::wire::route::{RecordedHop, RouteFault};
use crate::wire::{Body, Dialect, Ero, Lsp, Message, MessageType, PathSegment, Rro, SetupType};

impl Local {
    /// The setup type that an RP or SRP object gives (PST §3).
    pub fn setup_type(&self, tlv: Option<SetupType>, out: &mut Outputs) -> Result<SetupType, Rule> {
        match (tlv, self.config.without_setup_type) {
            (Some(setup), None) => return Ok(setup),
            (Some(_), Some(Support::Refused)) => return Err(rule::SETUP_TYPE_TLV_UNSUPPORTED),
            (Some(_), Some(Support::Unknown)) => out.cite_rule(rule::SETUP_TYPE_TLV_IGNORED),
            (None, _) => out.cite_rule(rule::SETUP_TYPE_DEFAULT),
        }
        Ok(SetupType::RSVP_TE)
    }

    /// Refuses hops that are invalid, or of a kind that the session or the setup type rules out.
    pub fn check_ero(
        &self,
        negotiated: &Negotiated,
        setup: SetupType,
        ero: &Ero,
    ) -> Result<(), Rule> {
        let dialect = self.config.codec.dialect;
        match ero.setup_type() {
            Some(SetupType::SR) if !negotiated.has(Features::SR) => {
                return Err(if dialect == Dialect::Draft {
                    rule::SR_UNSUPPORTED
                } else {
                    rule::SR_ERO_MALFORMED
                });
            }
            Some(SetupType::SRV6) => {
                require(
                    negotiated.has(Features::SRV6) && setup == SetupType::SRV6,
                    rule::SRV6_NOT_NEGOTIATED,
                )?;
            }
            _ => {}
        }
        ero.fault(dialect)
            .map_or(Ok(()), |fault| Err(Rule::of_ero(fault)))
    }

    /// The same for a report. A path that can be read is stored even if no PCC may take it, since
    /// those rules bind only the PCC (RFC 8664 §5.2.1, RFC 9603 §5.2.1).
    pub fn check_reported_ero(
        &self,
        negotiated: &Negotiated,
        setup: SetupType,
        ero: &Ero,
    ) -> Result<(), Rule> {
        use RouteFault::{BadLabel, BadLabelFormat, InconsistentSids, MixedEro, Srv6MixedEro};
        let readable = [
            BadLabel,
            BadLabelFormat,
            InconsistentSids,
            MixedEro,
            Srv6MixedEro,
        ];
        self.check_ero(negotiated, setup, ero).or_else(|rule| {
            let is_rfc = self.config.codec.dialect == Dialect::Rfc;
            require(is_rfc && readable.map(Rule::of_ero).contains(&rule), rule)
        })
    }

    /// The rule by which the draft has a whole message refused, for one ERO that is not understood (SR §5.3.3).
    pub(super) fn unrecognised_ero(
        &self,
        negotiated: &Negotiated,
        message: &Message,
    ) -> Option<Rule> {
        use MessageType as Kind;
        let has_paths = matches!(
            message.kind,
            Kind::REPLY | Kind::REPORT | Kind::UPDATE | Kind::INITIATE
        );
        if !has_paths || self.config.codec.dialect != Dialect::Draft {
            return None;
        }
        let faults = message
            .objects
            .iter()
            .filter_map(|object| match &object.body {
                Body::Ero(ero) => self.check_ero(negotiated, SetupType::SR, ero).err(),
                _ => None,
            });
        faults
            .into_iter()
            .find(|fault| [rule::SR_ERO_UNRECOGNISED, rule::SR_UNSUPPORTED].contains(fault))
    }

    /// Refuses a recorded route as [`check_ero`](Self::check_ero) does an explicit one (SR §5.4.1, §6).
    pub fn check_rro(&self, negotiated: &Negotiated, rro: &Rro) -> Result<(), Rule> {
        let dialect = self.config.codec.dialect;
        let is_sr = |hop: &RecordedHop| matches!(hop, RecordedHop::Sr(_) | RecordedHop::DraftSr(_));
        let lacks_sr = dialect == Dialect::Draft && !negotiated.has(Features::SR);
        require(
            !(lacks_sr && rro.subobjects.iter().any(is_sr)),
            rule::SR_UNSUPPORTED,
        )?;
        rro.fault(dialect)
            .map_or(Ok(()), |fault| Err(Rule::of_rro(fault)))
    }

    /// The Path Segment of an LSP object, if the session has them. `invalid` refuses a bad one.
    pub fn segment(
        &self,
        negotiated: &Negotiated,
        lsp: &Lsp,
        setup: SetupType,
        invalid: Rule,
        out: &mut Outputs,
    ) -> Result<Option<PathSegment>, Rule> {
        let negotiated = match (lsp.segment, lsp.bad_segment) {
            (Some(segment), _) => negotiated.features.has_segment(segment.value),
            (None, Some(_)) => negotiated.features.intersects(Features::SEGMENTS),
            (None, None) => {
                if lsp.pce_allocation {
                    out.cite_rule(rule::PCE_ALLOCATION_WITHOUT_TLV);
                }
                return Ok(None);
            }
        };
        if !negotiated {
            require(
                self.config.without_segments == Support::Unknown,
                rule::SEGMENT_TLV_UNSUPPORTED,
            )?;
            out.cite_rule(rule::SEGMENT_TLV_IGNORED);
            return Ok(None);
        }
        let segment = lsp
            .segment
            .filter(|segment| segment.value.setup_type() == setup)
            .ok_or(invalid)?;

        out.cite_rule(if setup == SetupType::SR {
            rule::SEGMENT_MPLS_SETUP_TYPE
        } else {
            rule::SEGMENT_SRV6_SETUP_TYPE
        });
        Ok(Some(segment))
    }

    /// Names the rules by which a message about this route says how it is set up.
    pub fn cite_route(&self, route: &Route, out: &mut Outputs) {
        match route.setup() {
            SetupType::SR => out.cite_rules(&[rule::SR_NEEDS_SETUP_TYPE, rule::SETUP_TYPE_IN_SRP]),
            SetupType::SRV6 => {
                out.cite_rules(&[rule::SRV6_NEEDS_SETUP_TYPE, rule::SETUP_TYPE_IN_SRP])
            }
            _ => out.cite_rule(rule::SETUP_TYPE_DEFAULT),
        }
    }
}
