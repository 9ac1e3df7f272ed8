//! The ASSOCIATION object (RFC 8697 §6.1).

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;

use super::Body;
use crate::wire::layout::{Field, REST, Reader, Writer, Written, described};
use crate::wire::tlv::{CandidatePathId, ExtendedAssociationId};
use crate::wire::{Tlv, TlvValue};

/// ASSOCIATION, whose source is an IPv4 address in object type 1 and an IPv6 address in type 2.
///
/// ```text
/// |           Reserved            |            Flags            |R|
/// |       Association Type        |        Association ID         |
/// ~                      Association Source                       ~
/// ~                             TLVs                              ~
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssociationObject<A> {
    pub reserved: u16,
    /// The 15 bits before R.
    pub flags: u16,
    /// R: the LSP leaves the group.
    pub remove: bool,
    pub association_type: u16,
    pub association_id: u16,
    pub source: A,
    pub tlvs: Vec<Tlv>,
}

/// An ASSOCIATION object of either address family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Association<'a> {
    /// R: the LSP leaves the group.
    pub remove: bool,
    pub association_type: u16,
    pub association_id: u16,
    pub source: IpAddr,
    pub tlvs: &'a [Tlv],
}

impl Association<'_> {
    /// The `association_type` of an SR Policy (RFC 9862 §4).
    pub const SR_POLICY: u16 = 6;

    /// The colour and the endpoint of an SR Policy, from the first Extended Association ID.
    pub fn sr_policy(&self) -> Option<(u32, IpAddr)> {
        let first = self.tlvs.iter().find_map(|tlv| match &tlv.value {
            TlvValue::ExtendedAssociationId(id) => Some(id),
            _ => None,
        });
        match *first? {
            ExtendedAssociationId::SrPolicy { color, endpoint } => Some((color, endpoint)),
            ExtendedAssociationId::Opaque(_) => None,
        }
    }

    /// The first SRPOLICY-CPATH-ID.
    pub fn candidate_path(&self) -> Option<CandidatePathId> {
        self.tlvs.iter().find_map(|tlv| match tlv.value {
            TlvValue::CandidatePathId(id) => Some(id),
            _ => None,
        })
    }
}

impl Body {
    /// What this says, if it is an ASSOCIATION object.
    pub fn association(&self) -> Option<Association<'_>> {
        match self {
            Self::Ipv4Association(object) => Some(object.view()),
            Self::Ipv6Association(object) => Some(object.view()),
            _ => None,
        }
    }
}

impl<A: Copy + Into<IpAddr>> AssociationObject<A> {
    fn view(&self) -> Association<'_> {
        Association {
            remove: self.remove,
            association_type: self.association_type,
            association_id: self.association_id,
            source: self.source.into(),
            tlvs: &self.tlvs,
        }
    }
}

impl<A> AssociationObject<A> {
    fn with_typed_id(mut self) -> Self {
        for tlv in &mut self.tlvs {
            if let TlvValue::ExtendedAssociationId(id) = &mut tlv.value
                && self.association_type == Association::SR_POLICY
            {
                id.read_as_sr_policy();
            }
        }
        self
    }
}

/// An IPv6 address takes no notice of the width that an IPv4 address needs.
impl<A: Field> Field for AssociationObject<A> {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let object = Self {
            reserved: reader.field(16)?,
            flags: reader.field(15)?,
            remove: reader.field(1)?,
            association_type: reader.field(16)?,
            association_id: reader.field(16)?,
            source: reader.field(32)?,
            tlvs: reader.field(REST)?,
        };
        Some(object.with_typed_id())
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        self.reserved.write(writer, "reserved", 16)?;
        self.flags.write(writer, "flags", 15)?;
        self.remove.write(writer, "remove", 1)?;
        self.association_type
            .write(writer, "association_type", 16)?;
        self.association_id.write(writer, "association_id", 16)?;
        self.source.write(writer, "source", 32)?;
        self.tlvs.write(writer, "tlvs", REST)
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let mut object = Self {
            reserved: u.arbitrary()?,
            flags: Field::generate(u, 15)?,
            remove: u.arbitrary()?,
            association_type: u.arbitrary()?,
            association_id: u.arbitrary()?,
            source: Field::generate(u, 32)?,
            tlvs: Field::generate(u, REST)?,
        };
        if u.arbitrary()? {
            object.association_type = Association::SR_POLICY;
            let id = TlvValue::ExtendedAssociationId(u.arbitrary()?);
            object.tlvs.push(id.into());
        }
        Ok(object.with_typed_id())
    }
}

macro_rules! families {
    ($($name:ident: $address:ty),+) => {$(
        type $name = AssociationObject<$address>;
        described!($name {
            reserved = 16, flags = 15, remove = 1, association_type = 16, association_id = 16,
            source = 32, tlvs = REST,
        });
    )+};
}

families!(Ipv4Association: Ipv4Addr, Ipv6Association: Ipv6Addr);
