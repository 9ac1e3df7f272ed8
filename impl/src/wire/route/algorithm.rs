//! The algorithm of a segment (RFC 9933).

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

use super::{Ero, Hop, RecordedHop, Rro, SrHop, Srv6Hop};
use crate::wire::fields::{Built, Described, Sink, Source};
use crate::wire::layout::{Field, REST, Reader, Writer, Written, arbitrary_field};

/// The A flag, within the `flags` of an SR or SRv6 subobject.
pub(in crate::wire) const ALGORITHM_FLAG: u8 = 1;

/// An SR-ERO or SR-RRO subobject with the A flag, and so with an extension block (RFC 9933 §4.2).
///
/// ```text
/// |L|   Type=36   |    Length     |  NT   |    Flags    |A|F|S|C|M|
/// ~                          SID and NAI                          ~
/// |                  Unassigned                   |   Algorithm   |
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SrAlgorithmHop {
    /// All that comes before the block. Its `flags` leave out A.
    pub hop: SrHop,
    pub reserved: u32,
    pub algorithm: u8,
    /// The words of the block after its first, which need a flag of a later document.
    pub rest_of_block: Bytes,
}

impl Field for SrAlgorithmHop {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let mut hop: SrHop = reader.field(REST)?;
        let flagged = hop.flags & ALGORITHM_FLAG != 0;
        hop.flags &= !ALGORITHM_FLAG;
        let value = Self {
            hop,
            reserved: reader.field(24)?,
            algorithm: reader.field(8)?,
            rest_of_block: reader.field(REST)?,
        };
        let rest = value.rest_of_block.len();
        (flagged && rest.is_multiple_of(4) && (rest == 0 || hop.flags != 0)).then_some(value)
    }

    fn write(&self, writer: &mut Writer, name: &'static str, _: u32) -> Written {
        let flags = self.hop.flags | ALGORITHM_FLAG;
        SrHop { flags, ..self.hop }.write(writer, name, REST)?;
        self.reserved.write(writer, "reserved", 24)?;
        self.algorithm.write(writer, "algorithm", 8)?;
        self.rest_of_block.write(writer, "rest_of_block", REST)
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let mut hop: SrHop = u.arbitrary()?;
        hop.flags &= !ALGORITHM_FLAG;
        Ok(Self {
            hop,
            reserved: u32::generate(u, 24)?,
            algorithm: u.arbitrary()?,
            rest_of_block: match hop.flags {
                0 => Bytes::new(),
                _ => Bytes::generate(u, 32)?,
            },
        })
    }
}

arbitrary_field!(SrAlgorithmHop);

impl Described for SrAlgorithmHop {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        self.hop.describe("", sink);
        self.reserved.describe("reserved", sink);
        self.algorithm.describe("algorithm", sink);
        if !self.rest_of_block.is_empty() {
            self.rest_of_block.describe("rest_of_block", sink);
        }
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        Ok(Self {
            hop: source.field("", REST)?,
            reserved: source.field("reserved", 24)?,
            algorithm: source.field("algorithm", 8)?,
            rest_of_block: source.optional("rest_of_block", REST)?.unwrap_or_default(),
        })
    }
}

impl Srv6Hop {
    /// The low byte of `reserved`, if the A flag says that it is an algorithm (RFC 9933 §4.3).
    pub fn algorithm(&self) -> Option<u8> {
        (self.flags & ALGORITHM_FLAG != 0).then_some(self.reserved as u8)
    }
}

macro_rules! accessors {
    ($($route:ident of $hop:ident by $hop_of:expr;)+) => {$(
        impl $hop {
            /// The SID and NAI of an SR-MPLS subobject of type 36, with or without an algorithm.
            #[inline]
            pub fn sr(&self) -> Option<&SrHop> {
                match self {
                    Self::Sr(hop) => Some(hop),
                    Self::SrAlgorithm(extended) => Some(&extended.hop),
                    _ => None,
                }
            }

            /// The algorithm of an SR or SRv6 subobject that has one.
            #[inline]
            pub fn algorithm(&self) -> Option<u8> {
                match self {
                    Self::SrAlgorithm(hop) => Some(hop.algorithm),
                    Self::Srv6(hop) => hop.algorithm(),
                    _ => None,
                }
            }
        }

        impl $route {
            /// Whether some subobject has an algorithm, which both Opens must have announced.
            pub fn has_algorithm(&self) -> bool {
                self.subobjects.iter().map($hop_of).any(|hop: &$hop| hop.algorithm().is_some())
            }
        }
    )+};
}

accessors! {
    Ero of Hop by |subobject| &subobject.hop;
    Rro of RecordedHop by |hop| hop;
}
