//! From a fault in a message to the rule that it breaks, and from a rule to its PCErr.

use super::rule::{self, Document, DueError, Level, Only, Rule};
use crate::wire::{CodePoints, Dialect, ErrorCode, GrammarCause, MessageType, RouteFault};

impl Rule {
    /// Whether the rule binds a speaker of this dialect.
    pub fn holds_in(self, dialect: Dialect) -> bool {
        (self.dialect()).is_none_or(|only| (only == Only::Rfc) == (dialect == Dialect::Rfc))
    }

    /// How strongly this dialect words the rule.
    pub fn level_in(self, dialect: Dialect) -> Level {
        match dialect {
            Dialect::Rfc => self.published_level(),
            Dialect::Draft => self.level(),
        }
    }

    /// The document and the section that state the rule in this dialect.
    pub fn place_in(self, dialect: Dialect) -> (Document, &'static str) {
        let published = self.published().filter(|_| dialect == Dialect::Rfc);
        published.unwrap_or((self.document(), self.section()))
    }

    /// The PCErr that the rule has a speaker send, under these code points.
    pub fn error_code(self, codes: &CodePoints) -> Option<ErrorCode> {
        Some(match self.error()? {
            DueError::Assigned(error_type, value) => ErrorCode::new(error_type, value),
            DueError::PathSidFailure(value) => {
                ErrorCode::new(codes.invalid_sid().error_type, value)
            }
            DueError::FecMissing => codes.fec_missing(),
            DueError::SrCapabilityMissing => codes.sr_capability_missing(),
        })
    }

    /// The rule that a message of this type breaks by this fault of grammar.
    pub fn of_grammar(cause: GrammarCause, kind: MessageType) -> Rule {
        let initiate = kind == MessageType::INITIATE;
        match cause {
            GrammarCause::UnknownMessage(_) => rule::UNKNOWN_MESSAGE,
            GrammarCause::MalformedMessage => rule::MALFORMED_MESSAGE,
            GrammarCause::InvalidOpen | GrammarCause::UnsupportedVersion(_) => rule::OPEN_INVALID,
            GrammarCause::MalformedSetupTypes => rule::SETUP_TYPES_MALFORMED,
            GrammarCause::UnknownClass { .. } => rule::UNKNOWN_OBJECT_CLASS,
            GrammarCause::UnknownType { .. } => rule::UNKNOWN_OBJECT_TYPE,
            GrammarCause::MalformedObject { .. } => rule::OBJECT_LENGTH,
            GrammarCause::ProcessFlagClear { .. } | GrammarCause::ProcessFlagSet => {
                rule::P_FLAG_MISSING
            }
            GrammarCause::MissingRp => rule::REQUEST_RP_MISSING,
            GrammarCause::MissingRro => rule::REQUEST_RRO_MISSING,
            GrammarCause::MissingEndPoints => rule::REQUEST_END_POINTS_MISSING,
            GrammarCause::MissingLsp if initiate => rule::INITIATE_LSP_MISSING,
            GrammarCause::MissingLsp if kind == MessageType::REPORT => rule::REPORT_LSP_MISSING,
            GrammarCause::MissingLsp => rule::UPDATE_LSP_MISSING,
            GrammarCause::MissingEro => rule::UPDATE_ERO_MISSING,
            GrammarCause::MissingSrp if initiate => rule::INITIATE_SRP_MISSING,
            GrammarCause::MissingSrp => rule::UPDATE_SRP_MISSING,
            GrammarCause::MissingCci => rule::CCI_MISSING,
            GrammarCause::MissingFec => rule::FEC_MISSING,
            GrammarCause::AnonymousFec => rule::FEC_NAMES_PATH,
        }
    }

    /// The rule under which an RRO with this fault is refused.
    pub fn of_rro(fault: RouteFault) -> Rule {
        match fault {
            RouteFault::InconsistentSids => rule::SR_RRO_INCONSISTENT,
            RouteFault::MixedEro => rule::SR_RRO_MIXED_DRAFT,
            fault => Self::of_ero(fault),
        }
    }

    /// The rule under which an ERO with this fault is refused.
    pub fn of_ero(fault: RouteFault) -> Rule {
        match fault {
            RouteFault::Unrecognized => rule::SR_ERO_UNRECOGNISED,
            RouteFault::DraftForm | RouteFault::Malformed => rule::SR_ERO_MALFORMED,
            RouteFault::Srv6Malformed => rule::SRV6_ERO_MALFORMED,
            RouteFault::BadLabel => rule::SR_BAD_LABEL,
            RouteFault::BadLabelFormat => rule::SR_BAD_LABEL_FORMAT,
            RouteFault::MixedEro => rule::SR_ERO_MIXED,

            RouteFault::MixedRro => rule::SR_RRO_MIXED,
            RouteFault::EmptyEroSubobject => rule::SR_ERO_EMPTY_HOP,
            RouteFault::EmptyRroSubobject => rule::SR_RRO_EMPTY_HOP,
            RouteFault::UnsupportedNai => rule::SR_NAI_TYPE_UNSUPPORTED,
            RouteFault::InconsistentSids => rule::SR_ERO_INCONSISTENT,
            RouteFault::Srv6MixedEro => rule::SRV6_ERO_MIXED,
            RouteFault::Srv6MixedRro => rule::SRV6_RRO_MIXED,
            RouteFault::Srv6EmptyEroSubobject => rule::SRV6_ERO_EMPTY_HOP,
            RouteFault::Srv6EmptyRroSubobject => rule::SRV6_RRO_EMPTY_HOP,
            RouteFault::Srv6UnsupportedNai => rule::SRV6_NAI_TYPE_UNSUPPORTED,
            RouteFault::Srv6BadStructure => rule::SRV6_BAD_STRUCTURE,
        }
    }
}
