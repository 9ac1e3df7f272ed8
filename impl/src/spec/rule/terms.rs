//! The terms in which a rule is described.

use std::fmt;

/// A document that states rules. It prints as `INIT`, `PST`, `SR`, `SEG`, `MULTIPATH`, `REPL` or like `RFC 8231`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Document {
    /// PCE-initiated LSPs.
    Init,
    /// Path setup types.
    Pst,
    /// Segment Routing.
    Sr,
    /// Path Segments.
    Seg,
    /// The base protocol.
    Rfc5440,
    /// Stateful PCE.
    Rfc8231,
    /// INIT as published.
    Rfc8281,
    /// PST as published.
    Rfc8408,
    /// SR as published.
    Rfc8664,
    /// The PCE as a central controller.
    Rfc9050,
    /// SRv6.
    Rfc9603,
    /// Binding SIDs, which define the LSP object's P flag.
    Rfc9604,
    /// Objective functions.
    Rfc5541,
    /// Vendor information.
    Rfc7470,
    /// Association groups.
    Rfc8697,
    /// Extended flags of an LSP.
    Rfc9357,
    /// Vendor information in stateful messages.
    Rfc9752,
    /// The P and I flags in stateful messages.
    Rfc9753,
    /// The SR Policy association.
    Rfc9862,
    /// The colour of an LSP.
    Rfc9863,
    /// SR algorithms.
    Rfc9933,
    /// Several paths in one LSP.
    Multipath,
    /// This project's replacement for SEG §5, which is no document of the IETF's.
    Replacement,
}

impl Document {
    /// The IETF's name for the document, with the revision of a draft.
    pub const fn ietf_name(self) -> &'static str {
        self.names().1
    }

    /// The RFC that a draft became.
    pub const fn published_as(self) -> Option<Document> {
        match self {
            Self::Init => Some(Self::Rfc8281),
            Self::Pst => Some(Self::Rfc8408),
            Self::Sr => Some(Self::Rfc8664),
            _ => None,
        }
    }

    const fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Init => ("INIT", "draft-ietf-pce-pce-initiated-lsp-10"),
            Self::Pst => ("PST", "draft-ietf-pce-lsp-setup-type-03"),
            Self::Sr => ("SR", "draft-sivabalan-pce-segment-routing-03"),
            Self::Seg => ("SEG", "draft-ietf-pce-sr-path-segment-09"),
            Self::Rfc5440 => ("RFC 5440", "rfc5440"),
            Self::Rfc8231 => ("RFC 8231", "rfc8231"),
            Self::Rfc8281 => ("RFC 8281", "rfc8281"),
            Self::Rfc8408 => ("RFC 8408", "rfc8408"),
            Self::Rfc8664 => ("RFC 8664", "rfc8664"),
            Self::Rfc9050 => ("RFC 9050", "rfc9050"),
            Self::Rfc9603 => ("RFC 9603", "rfc9603"),
            Self::Rfc9604 => ("RFC 9604", "rfc9604"),
            Self::Rfc5541 => ("RFC 5541", "rfc5541"),
            Self::Rfc7470 => ("RFC 7470", "rfc7470"),
            Self::Rfc8697 => ("RFC 8697", "rfc8697"),
            Self::Rfc9357 => ("RFC 9357", "rfc9357"),
            Self::Rfc9752 => ("RFC 9752", "rfc9752"),
            Self::Rfc9753 => ("RFC 9753", "rfc9753"),
            Self::Rfc9862 => ("RFC 9862", "rfc9862"),
            Self::Rfc9863 => ("RFC 9863", "rfc9863"),
            Self::Rfc9933 => ("RFC 9933", "rfc9933"),
            Self::Multipath => ("MULTIPATH", "draft-ietf-pce-multipath-14"),
            Self::Replacement => ("REPL", "pcepcheck-segment-replacement"),
        }
    }
}

impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names().0)
    }
}

/// The RFC 2119 keyword of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Level {
    /// MUST or REQUIRED.
    Must,
    /// MUST NOT.
    MustNot,
    /// SHOULD or RECOMMENDED.
    Should,
    /// SHOULD NOT.
    ShouldNot,
    /// MAY.
    May,
    /// The text says what happens, without a keyword.
    Describes,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Must => "MUST",
            Self::MustNot => "MUST NOT",
            Self::Should => "SHOULD",
            Self::ShouldNot => "SHOULD NOT",
            Self::May => "MAY",
            Self::Describes => "describes",
        })
    }
}

/// The PCErr that a rule calls for. Numbers that IANA has not assigned come from the code point table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum DueError {
    /// An Error-Type and Error-value from the registry.
    Assigned(u8, u8),
    /// SEG's unassigned Error-Type "Path SID failure", with this Error-value.
    PathSidFailure(u8),
    /// Error-Type 6, with the unassigned value for a missing FEC object.
    FecMissing,
    /// Error-Type 19, with the unassigned value for PCECC-SR without the SR capability.
    SrCapabilityMissing,
}

/// The one dialect in which a rule holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Only {
    /// The RFC dropped or changed the draft's rule.
    Draft,
    /// The draft does not have the RFC's rule.
    Rfc,
}
