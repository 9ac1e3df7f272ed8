//! The code points that IANA has not assigned, in one configurable table.

use std::ops::RangeInclusive;

use super::layout::Choice;
use super::{Body, ErrorCode, TlvValue};

/// One entry of [`CodePoints`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CodePoint {
    /// The name that [`CodePoints::set`] takes.
    pub name: &'static str,
    /// The value in force. Bit 0 of a field is its most significant.
    pub value: u16,
    /// The values that the field can hold.
    pub range: RangeInclusive<u16>,
    /// What it stands for, and where that is defined.
    pub about: &'static str,
}

/// Why a code point cannot be set.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodePointError {
    /// No entry has this name. [`CodePoints::NAMES`] has those that exist.
    #[error("unknown code point {name:?}")]
    Unknown { name: String },
    /// The field cannot hold the value.
    #[error("{name} must be from {min} to {max}, not {value}")]
    OutOfRange {
        name: &'static str,
        value: u64,
        min: u16,
        max: u16,
    },
    /// This crate gives the value another meaning.
    #[error("{name} cannot be {value}, which already means {meaning}")]
    Taken {
        name: &'static str,
        value: u16,
        meaning: &'static str,
    },
}

macro_rules! table {
    ($($field:ident: $type:ty = $default:literal, $name:literal, $range:expr, $about:literal, $taken:expr;)+) => {
        /// Placeholders for the numbers that SEG and the PCECC-SR draft leave to IANA.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct CodePoints {
            $($field: $type,)+
        }

        impl CodePoints {
            /// The defaults, from the experimental ranges of RFC 8356 and RFC 9756 where there is one.
            pub const DEFAULT: Self = Self { $($field: $default,)+ };
            /// The name of every entry.
            pub const NAMES: &[&str] = &[$($name),+];

            $(
                #[doc = concat!($about, ".")]
                pub const fn $field(&self) -> $type {
                    self.$field
                }
            )+

            /// Every entry, in a fixed order.
            pub fn iter(&self) -> impl Iterator<Item = CodePoint> + use<> {
                [$(CodePoint { name: $name, value: self.$field.into(), range: $range, about: $about }),+].into_iter()
            }

            /// Sets the entry called `name`.
            ///
            /// A number that IANA gave to an extension that the speakers do not act on is allowed, since
            /// early implementations do take such numbers. It then loses IANA's meaning.
            pub fn set(&mut self, name: &str, value: u64) -> Result<(), CodePointError> {
                match name {
                    $($name => {
                        let value = within($name, value, $range)? as $type;
                        let taken: fn($type, &Self) -> Option<&'static str> = $taken;
                        if let Some(meaning) = taken(value, self).filter(|_| value != self.$field) {
                            return Err(CodePointError::Taken { name: $name, value: value.into(), meaning });
                        }
                        self.$field = value;
                    })+
                    _ => return Err(CodePointError::Unknown { name: name.to_owned() }),
                }
                Ok(())
            }
        }
    };
}

table! {
    path_segment_tlv: u16 = 65520, "path-segment-tlv", 1..=65535,
        "Type of the PATH-SEGMENT TLV (SEG §4.2.1)",
        |code, codes| TlvValue::name_of(code, codes).filter(|_| !TlvValue::is_extension_code(code, codes));
    sr_path_segment_bit: u8 = 4, "sr-path-segment-bit", 0..=7,
        "Bit of the P flag in SR-PCE-CAPABILITY (SEG §4.1.1)",
        |bit, _| match bit { 6 => Some("the N flag"), 7 => Some("the X flag"), _ => None };
    srv6_path_segment_bit: u8 = 12, "srv6-path-segment-bit", 0..=15,
        "Bit of the P flag in SRv6-PCE-CAPABILITY (SEG §4.1.2)", |bit, _| (bit == 14).then_some("the N flag");
    pcecc_sr_bit: u8 = 29, "pcecc-sr-bit", 0..=31,
        "Bit of the S flag in PCECC-CAPABILITY (SEG §4.1.3)", |bit, _| (bit == 31).then_some("the L flag");
    path_sid_error_type: u8 = 252, "path-sid-error-type", 1..=255,
        "Error-Type of Path SID failure (SEG §8.6)",
        |kind, _| ErrorCode::new(kind, 0).type_name().filter(|_| matches!(kind, 1..=10 | 19..=24 | 31));
    fec_class: u8 = 248, "fec-class", 1..=255,
        "Object-Class of FEC (SEG §4.3)",
        |class, codes| Body::name_of((class, 1), codes).filter(|_| !Body::is_extension_code((class, 1), codes));
    fec_path_type: u8 = 7, "fec-path-type", 1..=15,
        "Object-Type of the path FEC (SEG §4.3)", |kind, _| (kind <= 6).then_some("a node or adjacency FEC");
    sr_cci_type: u8 = 15, "sr-cci-type", 1..=15,
        "Object-Type of the SR CCI (SEG §4.4)", |kind, _| (kind == 1).then_some("the MPLS label CCI");
    fec_missing_error_value: u8 = 255, "fec-missing-error-value", 1..=255,
        "Error-value, under Error-Type 6, of a missing FEC object (PCECC-SR §6.1)",
        |value, _| ErrorCode::new(6, value).value_name().filter(|_| matches!(value, 1..=12 | 17));
    sr_capability_error_value: u8 = 255, "sr-capability-error-value", 1..=255,
        "Error-value, under Error-Type 19, of the S flag without SR capability (PCECC-SR §5.3)",
        |value, _| ErrorCode::new(19, value).value_name().filter(|_| matches!(value, 1..=10 | 16..=19));
}

fn within(
    name: &'static str,
    value: u64,
    range: RangeInclusive<u16>,
) -> Result<u16, CodePointError> {
    let (min, max) = (*range.start(), *range.end());
    let fitting = u16::try_from(value)
        .ok()
        .filter(|value| range.contains(value));
    fitting.ok_or(CodePointError::OutOfRange {
        name,
        value,
        min,
        max,
    })
}

impl Default for CodePoints {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl CodePoints {
    /// Path SID failure: invalid SID.
    pub const fn invalid_sid(&self) -> ErrorCode {
        ErrorCode::new(self.path_sid_error_type, 1)
    }

    /// Path SID failure: unable to allocate the specified label or SID.
    pub const fn unable_to_allocate(&self) -> ErrorCode {
        ErrorCode::new(self.path_sid_error_type, 2)
    }

    /// Mandatory object missing: FEC.
    pub const fn fec_missing(&self) -> ErrorCode {
        ErrorCode::new(6, self.fec_missing_error_value)
    }

    /// Invalid operation: PCECC for SR without the SR capability.
    pub const fn sr_capability_missing(&self) -> ErrorCode {
        ErrorCode::new(19, self.sr_capability_error_value)
    }

    /// What `code` means: its name in this table, or else in the IANA registry.
    pub fn error_name(&self, code: ErrorCode) -> Option<&'static str> {
        match code {
            _ if code == self.invalid_sid() => Some("Invalid SID"),
            _ if code == self.unable_to_allocate() => {
                Some("Unable to allocate the specified label/SID")
            }
            _ if code.error_type == self.path_sid_error_type => Some("Path SID failure"),
            _ if code == self.fec_missing() => Some("FEC object missing"),
            _ if code == self.sr_capability_missing() => Some("SR capability was not advertised"),
            _ => code.name(),
        }
    }
}
