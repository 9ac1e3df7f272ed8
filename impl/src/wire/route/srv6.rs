//! The SRv6 subobject (RFC 9603).

use std::net::Ipv6Addr;

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;

use super::Nai;
use crate::wire::layout::{Field, REST, Reader, Writer, Written, arbitrary_field, layout};

/// An SRv6-ERO or SRv6-RRO subobject (RFC 9603 §4.3.1, §4.4.1).
///
/// ```text
/// |L|   Type=40   |    Length     |  NT   |     Flags     |V|T|F|S|
/// |           Reserved            |       Endpoint Behavior       |
/// ~                      SRv6 SID, unless S                       ~
/// ~                         NAI, unless F                         ~
/// ~                      SID Structure, if T                      ~
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Srv6Hop {
    /// NT. It must match the NAI if there is one.
    pub nai_type: u8,
    /// The eight bits before V.
    pub flags: u8,
    /// V: the PCC is to verify the SID.
    pub verify: bool,
    pub reserved: u16,
    /// The endpoint behaviour of RFC 8986, or [`UNKNOWN_BEHAVIOR`](Self::UNKNOWN_BEHAVIOR).
    pub behavior: u16,
    /// `None` sets S.
    pub sid: Option<Ipv6Addr>,
    /// `None` sets F.
    pub nai: Option<Nai>,
    /// `Some` sets T.
    pub structure: Option<SidStructure>,
}

impl Srv6Hop {
    /// The `behavior` to send when it is not known.
    pub const UNKNOWN_BEHAVIOR: u16 = 0xffff;
}

layout! {
    /// How many bits each part of an SRv6 SID has (RFC 9603 §4.3.1.1).
    #[derive(Copy, Default)]
    pub struct SidStructure {
        locator_block: u8 = 8,
        locator_node: u8 = 8,
        function: u8 = 8,
        argument: u8 = 8,
        reserved: u32 = 24,
        flags: u8 = 8,
    }
}

impl Field for Srv6Hop {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let (nai_type, flags, verify) = (reader.field(4)?, reader.field(8)?, reader.field(1)?);
        let (structured, no_nai, no_sid) = (reader.field(1)?, reader.field(1)?, reader.field(1)?);
        Some(Self {
            nai_type,
            flags,
            verify,
            reserved: reader.field(16)?,
            behavior: reader.field(16)?,
            sid: if no_sid {
                None
            } else {
                Some(reader.field(128)?)
            },
            nai: if no_nai {
                None
            } else {
                Some(Nai::read(reader, nai_type)?)
            },
            structure: if structured {
                Some(reader.field(REST)?)
            } else {
                None
            },
        })
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        self.nai_type.write(writer, "nai_type", 4)?;
        self.flags.write(writer, "flags", 8)?;
        for flag in [
            self.verify,
            self.structure.is_some(),
            self.nai.is_none(),
            self.sid.is_none(),
        ] {
            flag.write(writer, "flag", 1)?;
        }
        self.reserved.write(writer, "reserved", 16)?;
        self.behavior.write(writer, "behavior", 16)?;
        self.sid
            .map_or(Ok(()), |sid| sid.write(writer, "sid", 128))?;
        self.nai
            .map_or(Ok(()), |nai| nai.write(writer, self.nai_type))?;
        self.structure.map_or(Ok(()), |structure| {
            structure.write(writer, "structure", REST)
        })
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let (nai_type, nai) = Nai::generate(u)?;
        let (flags, verify, reserved, behavior, sid, structure) = u.arbitrary()?;
        Ok(Self {
            nai_type,
            flags,
            verify,
            reserved,
            behavior,
            sid,
            nai,
            structure,
        })
    }
}

arbitrary_field!(Srv6Hop);
