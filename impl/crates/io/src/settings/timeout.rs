//! A timeout that may be switched off.

use std::fmt;

use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A number of seconds, or `"never"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timeout {
    Seconds(u32),
    Never,
}

impl Timeout {
    pub fn seconds(self) -> Option<u32> {
        match self {
            Self::Seconds(seconds) => Some(seconds),
            Self::Never => None,
        }
    }
}

impl Serialize for Timeout {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Seconds(seconds) => serializer.serialize_u32(*seconds),
            Self::Never => serializer.serialize_str("never"),
        }
    }
}

impl<'de> Deserialize<'de> for Timeout {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(SecondsOrNever)
    }
}

/// An untagged enum would do, but its error does not say what is expected.
struct SecondsOrNever;

impl Visitor<'_> for SecondsOrNever {
    type Value = Timeout;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a number of seconds from 0 to {}, or \"never\"",
            u32::MAX
        )
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Timeout, E> {
        let number = u64::try_from(number)
            .map_err(|_| E::invalid_value(Unexpected::Signed(number), &self))?;
        self.visit_u64(number)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Timeout, E> {
        let seconds = u32::try_from(number).map(Timeout::Seconds);
        seconds.map_err(|_| E::invalid_value(Unexpected::Unsigned(number), &self))
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Timeout, E> {
        match word {
            "never" => Ok(Timeout::Never),
            _ => Err(E::invalid_value(Unexpected::Str(word), &self)),
        }
    }
}
