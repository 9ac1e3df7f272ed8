//! The small values that messages carry, each with its range and its reserved values.

use std::fmt::{self, Display, Formatter};
use std::net::Ipv6Addr;

#[cfg(feature = "arbitrary")]
use arbitrary::{Arbitrary, Unstructured};

use super::layout::{Field, number_field};

macro_rules! twenty_bits {
    ($(#[$meta:meta])* $name:ident) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            /// The value 0.
            pub const ZERO: Self = Self(0);
            /// The largest value that the field holds.
            pub const MAX: Self = Self(0xf_ffff);

            /// `None` if `value` needs more than 20 bits.
            pub const fn new(value: u32) -> Option<Self> {
                if value <= Self::MAX.0 { Some(Self(value)) } else { None }
            }

            /// The number.
            pub const fn get(self) -> u32 {
                self.0
            }
        }

        impl Display for $name {
            fn fmt(&self, f: &mut Formatter) -> fmt::Result {
                self.0.fmt(f)
            }
        }

        #[cfg(feature = "arbitrary")]
        impl<'a> Arbitrary<'a> for $name {
            fn arbitrary(u: &mut Unstructured<'a>) -> arbitrary::Result<Self> {
                Field::generate(u, 20)
            }
        }

        number_field!($name, |n| $name(n as u32), |value| value.0.into());
    };
}

twenty_bits! {
    /// A PCC's number for an LSP (RFC 8231 §7.3). 0 and 0xFFFFF are reserved.
    PlspId
}

impl PlspId {
    /// The lowest ID that names an LSP.
    pub const FIRST: Self = Self(1);

    /// Whether this ID can never name an LSP.
    pub const fn is_reserved(self) -> bool {
        self.0 == 0 || self.0 == Self::MAX.0
    }

    /// The next ID that is not reserved, wrapping round.
    #[must_use]
    pub const fn next(self) -> Self {
        if self.0 >= Self::MAX.0 - 1 {
            Self::FIRST
        } else {
            Self(self.0 + 1)
        }
    }
}

twenty_bits! {
    /// An MPLS label (RFC 3032).
    Label
}

impl Label {
    /// Never valid in an SR-ERO (RFC 8664 §5.2.1).
    pub const IMPLICIT_NULL: Self = Self(3);
    /// The lowest label that has no special purpose.
    pub const FIRST_UNRESERVED: Self = Self(16);

    /// Whether this is one of the special-purpose labels, 0 to 15.
    pub const fn is_reserved(self) -> bool {
        self.0 < Self::FIRST_UNRESERVED.0
    }

    /// The label in the top 20 bits of a label stack entry.
    pub const fn from_entry(entry: u32) -> Self {
        Self(entry >> 12)
    }

    /// A label stack entry whose TC, S and TTL are zero.
    pub const fn to_entry(self) -> u32 {
        self.0 << 12
    }
}

/// The number that ties an answer to a PCE's request (RFC 8231 §7.2). 0 and 0xFFFFFFFF are reserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct SrpId(u32);

impl SrpId {
    /// Marks a report or an error that answers no request.
    pub const ZERO: Self = Self(0);
    /// The lowest ID that names a request.
    pub const FIRST: Self = Self(1);

    /// Any 32 bits, reserved values included.
    pub const fn new(value: u32) -> Self {
        Self(value)
    }

    /// The number.
    pub const fn get(self) -> u32 {
        self.0
    }

    /// Whether this ID can never name a request.
    pub const fn is_reserved(self) -> bool {
        self.0 == 0 || self.0 == u32::MAX
    }

    /// The next ID that is not reserved, wrapping round.
    #[must_use]
    pub const fn next(self) -> Self {
        if self.0 >= u32::MAX - 1 {
            Self::FIRST
        } else {
            Self(self.0 + 1)
        }
    }
}

impl Display for SrpId {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

number_field!(SrpId, |n| SrpId(n as u32), |id| id.0.into());

/// Declares a one-byte code that IANA may add values to.
macro_rules! open_code {
    ($(#[$meta:meta])* $name:ident($width:literal), $other:literal { $($constant:ident = $value:literal, $label:literal;)+ }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u8);

        impl $name {
            $(#[doc = concat!($label, ".")] pub const $constant: Self = Self($value);)+

            /// What the value means, if this crate knows.
            pub const fn name(self) -> Option<&'static str> {
                match self.0 {
                    $($value => Some($label),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                match self.name() {
                    Some(name) => f.pad(name),
                    None => write!(f, "{} {}", $other, self.0),
                }
            }
        }

        #[cfg(feature = "arbitrary")]
        impl<'a> arbitrary::Arbitrary<'a> for $name {
            fn arbitrary(u: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                let any = $crate::wire::layout::Field::generate(u, $width)?;
                u.choose(&[$(Self::$constant,)+ any]).copied()
            }
        }

        $crate::wire::layout::number_field!($name, |n| $name(n as u8), |code| code.0.into());
    };
}
pub(super) use open_code;

open_code! {
    /// How a path is set up (RFC 8408). The default is RSVP-TE.
    SetupType(8), "setup type" {
        RSVP_TE = 0, "RSVP-TE";
        SR = 1, "SR";
        PCECC = 2, "PCECC";
        SRV6 = 3, "SRv6";
    }
}

open_code! {
    /// Why a session is closed (RFC 5440 §7.17).
    CloseReason(8), "reason" {
        NO_EXPLANATION = 1, "no explanation provided";
        DEAD_TIMER = 2, "DeadTimer expired";
        MALFORMED_MESSAGE = 3, "malformed message";
        UNKNOWN_REQUESTS = 4, "too many unknown requests or replies";
        UNKNOWN_MESSAGES = 5, "too many unrecognized messages";
    }
}

open_code! {
    /// The three-bit O field of an LSP object (RFC 8231 §7.3). The default is down.
    Operational(3), "state" {
        DOWN = 0, "down";
        UP = 1, "up";
        ACTIVE = 2, "active";
        GOING_DOWN = 3, "going-down";
        GOING_UP = 4, "going-up";
    }
}

/// An IEEE 754 single, held, compared and ordered as its bits, so that even a NaN comes back unchanged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Float(pub u32);

impl Float {
    /// The bits of `value`.
    pub const fn new(value: f32) -> Self {
        Self(value.to_bits())
    }

    /// The number.
    pub const fn get(self) -> f32 {
        f32::from_bits(self.0)
    }
}

impl Display for Float {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.get().fmt(f)
    }
}

number_field!(Float, |n| Float(n as u32), |float| float.0.into());

/// The value of a Path Segment (SEG §4.2.1). Zero asks for any value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub enum SegmentValue {
    /// Segment type 0.
    Mpls(Label),
    /// Segment type 1.
    Srv6(Ipv6Addr),
}

impl SegmentValue {
    /// Asks for any label.
    pub const ANY_MPLS: Self = Self::Mpls(Label::ZERO);
    /// Asks for any SRv6 SID.
    pub const ANY_SRV6: Self = Self::Srv6(Ipv6Addr::UNSPECIFIED);

    /// Whether this is zero, which leaves the value to the receiver.
    pub fn is_any(self) -> bool {
        self == Self::ANY_MPLS || self == Self::ANY_SRV6
    }

    /// The setup type of the paths that can carry this value.
    pub const fn setup_type(self) -> SetupType {
        match self {
            Self::Mpls(_) => SetupType::SR,
            Self::Srv6(_) => SetupType::SRV6,
        }
    }
}

impl Default for SegmentValue {
    fn default() -> Self {
        Self::ANY_MPLS
    }
}

impl Display for SegmentValue {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            _ if self.is_any() => f.pad("any"),
            Self::Mpls(label) => label.fmt(f),
            Self::Srv6(address) => address.fmt(f),
        }
    }
}

/// What a PATH-SEGMENT TLV says (SEG §4.2.1). It displays as its value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct PathSegment {
    /// The label or SID.
    pub value: SegmentValue,
    /// L: the value has meaning at the egress only, not throughout the domain.
    pub local: bool,
}

impl Display for PathSegment {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        self.value.fmt(f)
    }
}
