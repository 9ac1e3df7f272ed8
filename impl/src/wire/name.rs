//! Symbolic names and speaker identities.

use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt::{self, Display, Formatter, Write};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

use super::layout::{Field, Reader, Writer, Written, arbitrary_field};

/// The name of an LSP (RFC 8231 §7.3.2): any bytes, cheap to clone.
///
/// It displays without quotes, and with everything escaped that could upset a terminal.
#[derive(Clone, PartialEq, Eq)]
pub struct SymbolicName(Storage);

/// The most bytes that fit into the room of a pointer, a length and a tag.
const SHORT: usize = 22;

/// Most names are short. Kept in place, they are decoded without allocating and compared without a
/// cache miss. A name has one form only, and its padding is zero, so equal names are equal here too.
#[derive(Clone, PartialEq, Eq)]
enum Storage {
    Short { length: u8, padded: [u8; SHORT] },
    Long(Arc<[u8]>),
}

/// A SPEAKER-ENTITY-ID (RFC 8232 §3.3.2), which like a name is any bytes.
pub type SpeakerId = SymbolicName;

impl SymbolicName {
    /// A copy of `bytes`.
    pub fn new(bytes: impl AsRef<[u8]>) -> Self {
        let (bytes, mut padded) = (bytes.as_ref(), [0; SHORT]);
        let Some(start) = padded.get_mut(..bytes.len()) else {
            return Self(Storage::Long(bytes.into()));
        };
        start.copy_from_slice(bytes);
        let length = bytes.len() as u8;
        Self(Storage::Short { length, padded })
    }

    /// The bytes, as on the wire.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            Storage::Short { length, padded } => &padded[..usize::from(*length)],
            Storage::Long(bytes) => bytes,
        }
    }
}

impl Default for SymbolicName {
    fn default() -> Self {
        Self::new([])
    }
}

impl Ord for SymbolicName {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl PartialOrd for SymbolicName {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for SymbolicName {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_bytes().hash(state);
    }
}

impl Deref for SymbolicName {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl Borrow<[u8]> for SymbolicName {
    #[inline]
    fn borrow(&self) -> &[u8] {
        self.as_bytes()
    }
}

impl From<&str> for SymbolicName {
    fn from(name: &str) -> Self {
        Self::new(name)
    }
}

impl From<String> for SymbolicName {
    fn from(name: String) -> Self {
        Self::new(name)
    }
}

impl From<&[u8]> for SymbolicName {
    fn from(name: &[u8]) -> Self {
        Self::new(name)
    }
}

impl Display for SymbolicName {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        for chunk in self.as_bytes().utf8_chunks() {
            for character in chunk.valid().chars() {
                match character {
                    '\'' => f.write_char(character)?,
                    '\t' | '\n' | '\r' => character.escape_debug().fmt(f)?,
                    _ if character.is_ascii_control() => write!(f, "\\x{:02x}", character as u8)?,
                    _ => character.escape_debug().fmt(f)?,
                }
            }
            for byte in chunk.invalid() {
                write!(f, "\\x{byte:02x}")?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for SymbolicName {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

impl Field for SymbolicName {
    #[inline]
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        Some(Self::new(reader.rest()))
    }
    #[inline]
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        writer.out.extend_from_slice(self.as_bytes());
        Ok(())
    }
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, width: u32) -> arbitrary::Result<Self> {
        Bytes::generate(u, width).map(Self::new)
    }
}

arbitrary_field!(SymbolicName);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_and_long_names_compare_as_their_bytes() {
        let lengths = [0, 1, 2, SHORT - 1, SHORT, SHORT + 1, 300];
        let samples = lengths.map(|length| [0, b'a', 0xff].map(|byte| vec![byte; length]));
        for one in samples.as_flattened() {
            assert_eq!(SymbolicName::new(one).as_bytes(), one);
            for other in samples.as_flattened() {
                let names = [one, other].map(SymbolicName::new);
                assert_eq!(names[0].cmp(&names[1]), one.cmp(other));
                assert_eq!(names[0] == names[1], one == other);
            }
        }
    }
}
