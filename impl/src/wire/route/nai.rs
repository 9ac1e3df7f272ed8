//! Node and adjacency identifiers (RFC 8664 §4.3.2, SR §5.3.2).

use std::net::{Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use arbitrary::{Arbitrary, Unstructured};

use crate::wire::EncodeError;
use crate::wire::fields::{Built, Described, Sink, Source};
use crate::wire::layout::{Field, REST, Reader, Writer, Written, layout};

layout! {
    /// NAI type 1.
    #[derive(Copy)]
    pub struct Ipv4Node {
        node: Ipv4Addr = 32,
    }

    /// NAI type 2.
    #[derive(Copy)]
    pub struct Ipv6Node {
        node: Ipv6Addr = 128,
    }

    /// NAI type 3.
    #[derive(Copy)]
    pub struct Ipv4Adjacency {
        local: Ipv4Addr = 32,
        remote: Ipv4Addr = 32,
    }

    /// NAI type 4.
    #[derive(Copy)]
    pub struct Ipv6Adjacency {
        local: Ipv6Addr = 128,
        remote: Ipv6Addr = 128,
    }

    /// NAI type 5.
    #[derive(Copy)]
    pub struct UnnumberedAdjacency {
        local: Ipv4Addr = 32,
        local_interface: u32 = 32,
        remote: Ipv4Addr = 32,
        remote_interface: u32 = 32,
    }

    /// NAI type 6, which the draft lacks.
    #[derive(Copy)]
    pub struct LinkLocalAdjacency {
        local: Ipv6Addr = 128,
        local_interface: u32 = 32,
        remote: Ipv6Addr = 128,
        remote_interface: u32 = 32,
    }
}

macro_rules! nai {
    ($($variant:ident = $code:literal,)+) => {
        /// The node or adjacency that a SID stands for.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
        #[non_exhaustive]
        pub enum Nai {
            $($variant($variant),)+
        }

        impl Nai {
            /// The value of NT, which the draft calls ST.
            pub const fn nai_type(&self) -> u8 {
                match self {
                    $(Self::$variant(_) => $code,)+
                }
            }

            pub(in crate::wire) fn describe(&self, sink: &mut Sink) {
                match self {
                    $(Self::$variant(nai) => nai.describe("", sink),)+
                }
            }

            pub(in crate::wire) fn build(source: &mut Source, nai_type: u8) -> Option<Built<Self>> {
                match nai_type {
                    $($code => Some(source.field("", REST).map(Self::$variant)),)+
                    _ => None,
                }
            }

            #[inline(always)]
            pub(super) fn read(reader: &mut Reader, nai_type: u8) -> Option<Self> {
                match nai_type {
                    $($code => reader.field(REST).map(Self::$variant),)+
                    _ => None,
                }
            }

            #[inline]
            pub(super) fn write(&self, writer: &mut Writer, nai_type: u8) -> Written {
                if nai_type != self.nai_type() {
                    return Err(EncodeError::Inconsistent("nai_type is not the type of the NAI"));
                }
                match self {
                    $(Self::$variant(nai) => nai.write(writer, "nai", REST),)+
                }
            }
        }
    };
}

nai! {
    Ipv4Node = 1,
    Ipv6Node = 2,
    Ipv4Adjacency = 3,
    Ipv6Adjacency = 4,
    UnnumberedAdjacency = 5,
    LinkLocalAdjacency = 6,
}

impl Nai {
    /// An NAI or none, and a type that agrees with it.
    #[cfg(feature = "arbitrary")]
    pub(super) fn generate(u: &mut Unstructured) -> arbitrary::Result<(u8, Option<Self>)> {
        Ok(match Option::<Self>::arbitrary(u)? {
            Some(nai) => (nai.nai_type(), Some(nai)),
            None if u.arbitrary()? => (0, None),
            None => (u8::generate(u, 4)?, None),
        })
    }
}
