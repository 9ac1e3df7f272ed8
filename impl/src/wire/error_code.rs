//! The Error-Type and Error-value of a PCErr.

use std::fmt;

use super::registry;

/// An Error-Type with its Error-value. It displays as `19/1`.
///
/// The codes that IANA has not assigned come from [`CodePoints`](super::CodePoints).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct ErrorCode {
    /// The class of error.
    pub error_type: u8,
    /// The error within its class, or 0 where the class has only one.
    pub error_value: u8,
}

impl ErrorCode {
    /// Any pair, assigned or not.
    pub const fn new(error_type: u8, error_value: u8) -> Self {
        Self {
            error_type,
            error_value,
        }
    }

    /// IANA's name for the Error-Type.
    pub fn type_name(self) -> Option<&'static str> {
        registry::error_type(self.error_type)
    }

    /// IANA's name for the Error-value.
    pub fn value_name(self) -> Option<&'static str> {
        registry::error_value(self.error_type, self.error_value)
    }

    /// The name of the value, or else that of the type.
    pub fn name(self) -> Option<&'static str> {
        self.value_name().or(self.type_name())
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.error_type, self.error_value)
    }
}
