//! The TLVs of association groups (RFC 8697), and of the SR Policies that are built on them (RFC 9862).

use std::net::{IpAddr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

use crate::wire::SymbolicName;
use crate::wire::layout::{
    Field, REST, Reader, Writer, Written, arbitrary_field, layout, list_field,
};

layout! {
    /// The association types that a speaker supports (RFC 8697 §4.1).
    pub struct AssociationTypes {
        association_types: Vec<u16> = 16,
    }

    /// The association IDs that are kept for the operator (RFC 8697 §5).
    pub struct AssociationRanges {
        ranges: Vec<AssociationRange> = 64,
    }

    /// `count` association IDs of one type, from `start` on.
    #[derive(Copy, Default)]
    pub struct AssociationRange {
        reserved: u16 = 16,
        association_type: u16 = 16,
        start: u16 = 16,
        count: u16 = 16,
    }

    /// What makes an association's source unique beyond one domain (RFC 8697 §6.1.1).
    #[derive(Copy)]
    pub struct GlobalAssociationSource {
        global_source: u32 = 32,
    }

    /// The name of an SR Policy (RFC 9862 §4.5.1).
    pub struct PolicyName {
        policy_name: SymbolicName = REST,
    }

    /// What tells one candidate path of an SR Policy from the others (RFC 9862 §4.5.2).
    #[derive(Copy)]
    pub struct CandidatePathId {
        protocol_origin: u8 = 8,
        reserved: u32 = 24,
        originator_asn: u32 = 32,
        /// An IPv4 address lies in the lowest 32 bits.
        originator: Ipv6Addr = 128,
        discriminator: u32 = 32,
    }

    /// The name of a candidate path (RFC 9862 §4.5.3).
    pub struct CandidatePathName {
        path_name: SymbolicName = REST,
    }

    /// The preference of a candidate path, which is 100 without this TLV (RFC 9862 §4.5.4).
    #[derive(Copy)]
    pub struct Preference {
        preference: u32 = 32,
    }

    /// What a speaker can do with SR Policies (RFC 9862 §5.1).
    #[derive(Copy, Default)]
    pub struct SrPolicyCapability {
        flags: u32 = 27,
        /// L: PCReq and PCRep.
        stateless: bool = 1,
        /// Bit 28, which is unassigned.
        reserved_flag: bool = 1,
        /// I
        invalidation: bool = 1,
        /// E
        explicit_null: bool = 1,
        /// P
        computation_priority: bool = 1,
    }

    /// How soon an LSP is to be computed again, with 0 the soonest (RFC 9862 §5.2.1).
    #[derive(Copy, Default)]
    pub struct ComputationPriority {
        priority: u8 = 8,
        reserved: u32 = 24,
    }

    /// Which unlabelled packets get an Explicit NULL label (RFC 9862 §5.2.2).
    #[derive(Copy, Default)]
    pub struct ExplicitNullPolicy {
        policy: u8 = 8,
        reserved: u32 = 24,
    }

    /// Whether an invalid SR Policy drops its traffic (RFC 9862 §5.2.3).
    #[derive(Copy, Default)]
    pub struct Invalidation {
        oper_reserved: u8 = 7,
        /// D of the Oper field.
        dropping: bool = 1,
        config_reserved: u8 = 7,
        /// D of the Config field.
        drop_enabled: bool = 1,
        reserved: u16 = 16,
    }

    /// The colour of an LSP (RFC 9863 §3.2), or of a path that leads into another SR Policy.
    #[derive(Copy)]
    pub struct Color {
        color: u32 = 32,
    }
}

list_field!(AssociationRange);

/// The further ID of an association (RFC 8697 §6.1.2). The association's type decides its layout.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum ExtendedAssociationId {
    /// In an SR Policy association (RFC 9862 §4.4).
    SrPolicy { color: u32, endpoint: IpAddr },
    /// In any other place, or with another length.
    Opaque(Bytes),
}

impl ExtendedAssociationId {
    /// Gives the bytes the meaning that they have in an SR Policy association.
    pub(in crate::wire) fn read_as_sr_policy(&mut self) {
        let Self::Opaque(bytes) = self else { return };
        let Some((&color, address)) = bytes.split_first_chunk() else {
            return;
        };
        let v4 = <[u8; 4]>::try_from(address).map(IpAddr::from);
        if let Ok(endpoint) = v4.or_else(|_| <[u8; 16]>::try_from(address).map(IpAddr::from)) {
            let color = u32::from_be_bytes(color);
            *self = Self::SrPolicy { color, endpoint };
        }
    }
}

impl Field for ExtendedAssociationId {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        reader.field(REST).map(Self::Opaque)
    }

    fn write(&self, writer: &mut Writer, name: &'static str, _: u32) -> Written {
        match self {
            Self::Opaque(bytes) => bytes.write(writer, name, REST),
            Self::SrPolicy { color, endpoint } => {
                color.write(writer, "color", 32)?;
                match endpoint {
                    IpAddr::V4(address) => address.write(writer, "endpoint", 32),
                    IpAddr::V6(address) => address.write(writer, "endpoint", 128),
                }
            }
        }
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        Bytes::generate(u, 32).map(Self::Opaque)
    }
}

arbitrary_field!(ExtendedAssociationId);
