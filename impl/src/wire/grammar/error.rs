//! How a well-framed message can break its grammar, and the PCErr that each way draws.

use super::{EndPoints, ErrorReport, Rp, Srp};
use crate::wire::layout::Choice;
use crate::wire::{Body, CodePoints, Codec, ErrorCode, MessageType, Object};

/// A message that breaks its grammar.
#[derive(Clone, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct GrammarError {
    /// What is wrong.
    pub cause: GrammarCause,
    /// The PCErr that is due. Where none is defined, the message is malformed: close with reason 3.
    pub code: Option<ErrorCode>,
    /// The SRP of the offending request, if it has one.
    pub srp: Option<Srp>,
    /// The RP of the offending request, if it has one.
    pub rp: Option<Rp>,
    /// A PCErr names each object that a request lacks (RFC 5440 §7.15).
    also: Option<ErrorCode>,
}

/// The ways to break the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum GrammarCause {
    /// A message type that this crate has no grammar for: 2/0 (RFC 5440 §6.9).
    #[error("{0} is not supported")]
    UnknownMessage(MessageType),
    /// A Keepalive with objects, or a Close, PCErr or PCNtf without its own. No PCErr is defined.
    #[error("the message lacks the objects of its type, or has others")]
    MalformedMessage,
    /// An Open that is not exactly one readable OPEN object: 1/1 (RFC 5440 §6.2).
    #[error("an Open must hold exactly one well-formed OPEN object")]
    InvalidOpen,
    /// An OPEN object of another version: 1/8.
    #[error("PCEP version {0} is not supported")]
    UnsupportedVersion(u8),
    /// A PATH-SETUP-TYPE-CAPABILITY that is empty or of the wrong length: 10/11, then Close (RFC 8408 §3).
    #[error("PATH-SETUP-TYPE-CAPABILITY is malformed")]
    MalformedSetupTypes,
    /// An object of an unknown class, with P set in a PCReq or PCRep: 3/1 (RFC 5440 §7.2).
    #[error("object class {class} is unknown, and its P flag is set")]
    UnknownClass { class: u8 },
    /// An object of a known class and an unknown type, with P set in a PCReq or PCRep: 3/2 (RFC 5440 §7.2).
    #[error("type {object_type} of object class {class} is unknown, and its P flag is set")]
    UnknownType { class: u8, object_type: u8 },
    /// A known object whose contents do not have its layout: 10/11.
    #[error("the {name} object is malformed")]
    MalformedObject { name: &'static str },
    /// An RP or END-POINTS object of a PCReq or PCRep without P: 10/1 (RFC 5440 §7.4, §7.6).
    #[error("the P flag of the {name} object is clear")]
    ProcessFlagClear { name: &'static str },
    /// An RP object of a PCNtf with P: 10/1 (RFC 5440 §7.4).
    #[error("the P flag of the RP object is set")]
    ProcessFlagSet,
    /// 6/1 (RFC 5440 §6.4).
    #[error("the RP object is missing")]
    MissingRp,
    /// A reoptimisation of an LSP that has bandwidth, without its RRO: 6/2 (RFC 5440 §7.4.2).
    #[error("the RRO of a reoptimization request is missing")]
    MissingRro,
    /// 6/3 (RFC 5440 §6.4).
    #[error("the END-POINTS object is missing")]
    MissingEndPoints,
    /// 6/8 (RFC 8231 §6.1, §6.2).
    #[error("the LSP object is missing")]
    MissingLsp,
    /// A PCUpd without an ERO: 6/9 (RFC 8231 §6.2).
    #[error("the ERO is missing")]
    MissingEro,
    /// 6/10 (RFC 8231 §6.2).
    #[error("the SRP object is missing")]
    MissingSrp,
    /// A path FEC without an SR CCI: 6/17 (RFC 9050 §6.1).
    #[error("the CCI object is missing")]
    MissingCci,
    /// An SR CCI without a FEC: [`CodePoints::fec_missing`].
    #[error("the FEC object is missing")]
    MissingFec,
    /// A path FEC with neither a name nor LSP identifiers (SEG §4.3). SEG names no error, so it is 10/11.
    #[error("the path FEC has neither a name nor LSP identifiers")]
    AnonymousFec,
}

impl GrammarCause {
    fn code(self, codes: &CodePoints) -> Option<ErrorCode> {
        let (error_type, error_value) = match self {
            Self::MalformedMessage => return None,
            Self::MissingFec => return Some(codes.fec_missing()),
            Self::InvalidOpen => (1, 1),
            Self::UnsupportedVersion(_) => (1, 8),
            Self::UnknownMessage(_) => (2, 0),
            Self::UnknownClass { .. } => (3, 1),
            Self::UnknownType { .. } => (3, 2),
            Self::MissingRp => (6, 1),
            Self::MissingRro => (6, 2),
            Self::MissingEndPoints => (6, 3),
            Self::MissingLsp => (6, 8),
            Self::MissingEro => (6, 9),
            Self::MissingSrp => (6, 10),
            Self::MissingCci => (6, 17),
            Self::ProcessFlagClear { .. } | Self::ProcessFlagSet => (10, 1),
            Self::MalformedSetupTypes | Self::MalformedObject { .. } | Self::AnonymousFec => {
                (10, 11)
            }
        };
        Some(ErrorCode::new(error_type, error_value))
    }
}

impl GrammarError {
    #[cold]
    pub(super) fn new(
        cause: GrammarCause,
        kind: MessageType,
        record: &[Object],
        codec: &Codec,
    ) -> Self {
        let lacks_both = (kind, cause) == (MessageType::REQUEST, GrammarCause::MissingRp)
            && record
                .iter()
                .all(|object| EndPoints::parse(&object.body).is_none());
        let mut error = Self {
            also: GrammarCause::MissingEndPoints
                .code(&codec.code_points)
                .filter(|_| lacks_both),
            cause,
            code: cause.code(&codec.code_points),
            srp: None,
            rp: None,
        };
        // The objects of a message that is not understood name no request.
        for object in record
            .iter()
            .rev()
            .filter(|_| cause != GrammarCause::UnknownMessage(kind))
        {
            match &object.body {
                Body::Srp(srp) => error.srp = Some(Srp::parse(srp)),
                Body::Rp(rp) => error.rp = Some(Rp::parse(rp)),
                _ => {}
            }
        }
        error
    }

    /// The PCErr to send, which names the offending request.
    pub fn reply(&self) -> Option<ErrorReport> {
        let (srps, rps) = (
            self.srp.into_iter().collect(),
            self.rp.into_iter().collect(),
        );
        Some(ErrorReport {
            srps,
            rps,
            codes: [self.code?].into_iter().chain(self.also).collect(),
            ..ErrorReport::default()
        })
    }
}

/// Fails for an object that is malformed, or that is unknown and may not be ignored.
#[inline]
pub(super) fn check_readable(
    object: &Object,
    kind: MessageType,
    codes: &CodePoints,
) -> Result<(), GrammarCause> {
    let Body::Raw {
        code: (class, object_type),
        ..
    } = object.body
    else {
        return Ok(());
    };
    // In a stateful message P counts only with RELAX, which no speaker here announces (RFC 9753 §3.1).
    let is_required = object.process && matches!(kind, MessageType::REQUEST | MessageType::REPLY);
    match Body::name_of((class, object_type), codes) {
        // A speaker that does not act on an extension need not look inside its optional object.
        Some(_) if !is_required && Body::is_extension_code((class, object_type), codes) => Ok(()),
        Some(name) => Err(GrammarCause::MalformedObject { name }),
        None if !is_required => Ok(()),
        None if Body::name_of((class, 1), codes).is_some() => {
            Err(GrammarCause::UnknownType { class, object_type })
        }
        None => Err(GrammarCause::UnknownClass { class }),
    }
}
