//! The TLVs that describe one LSP.

use std::net::{Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

use crate::wire::layout::{Field, REST, Reader, Writer, Written, arbitrary_field, layout};
use crate::wire::{EncodeError, PathSegment, SegmentValue};

layout! {
    /// The RSVP identity of an IPv4 LSP (RFC 8231 §7.3.1).
    #[derive(Copy)]
    pub struct Ipv4LspIdentifiers {
        sender: Ipv4Addr = 32,
        lsp_id: u16 = 16,
        tunnel_id: u16 = 16,
        extended_tunnel_id: Ipv4Addr = 32,
        endpoint: Ipv4Addr = 32,
    }

    /// The RSVP identity of an IPv6 LSP (RFC 8231 §7.3.1).
    #[derive(Copy)]
    pub struct Ipv6LspIdentifiers {
        sender: Ipv6Addr = 128,
        lsp_id: u16 = 16,
        tunnel_id: u16 = 16,
        extended_tunnel_id: Ipv6Addr = 128,
        endpoint: Ipv6Addr = 128,
    }

    /// Why an LSP is down, or an update failed (RFC 8231 §7.3.3).
    pub struct LspErrorCode {
        code: u32 = 32,
    }

    /// An RSVP ERROR_SPEC or USER_ERROR_SPEC object, with its RSVP header (RFC 8231 §7.3.4).
    pub struct RsvpErrorSpec {
        error_spec: Bytes = REST,
    }

    /// The flags that the LSP object has no room for (RFC 9357 §3.1).
    pub struct ExtendedFlags {
        extended_flags: Vec<u32> = 32,
    }
}

impl ExtendedFlags {
    /// Whether this flag is set. Bit 0 is the most significant, and those past the end are clear.
    pub fn is_set(&self, bit: usize) -> bool {
        (self.extended_flags.get(bit / 32)).is_some_and(|word| word << (bit % 32) >> 31 != 0)
    }
}

/// A Path Segment (SEG §4.2.1).
///
/// ```text
/// |      ST       |    Flags    |L|           Reserved            |
/// ~       a label stack entry (ST 0), or 16 bytes (ST 1)          ~
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PathSegmentTlv {
    /// The value, which decides ST, and the L flag.
    pub segment: PathSegment,
    /// The seven bits before L.
    pub flags: u8,
    pub reserved: u16,
    /// The twelve bits after a label, where TC, S and TTL would be.
    pub tc_s_ttl: u16,
}

impl From<PathSegment> for PathSegmentTlv {
    fn from(segment: PathSegment) -> Self {
        Self {
            segment,
            ..Self::default()
        }
    }
}

impl Field for PathSegmentTlv {
    #[inline(always)]
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let segment_type = reader.bits(8)?;
        let (flags, local, reserved) = (reader.field(7)?, reader.field(1)?, reader.field(16)?);
        let (value, tc_s_ttl) = match segment_type {
            0 => (SegmentValue::Mpls(reader.field(20)?), reader.field(12)?),
            1 => (SegmentValue::Srv6(reader.field(128)?), 0),
            _ => return None,
        };
        Some(Self {
            segment: PathSegment { value, local },
            flags,
            reserved,
            tc_s_ttl,
        })
    }

    #[inline(always)]
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        matches!(self.segment.value, SegmentValue::Srv6(_)).write(writer, "segment type", 8)?;
        self.flags.write(writer, "flags", 7)?;
        self.segment.local.write(writer, "local", 1)?;
        self.reserved.write(writer, "reserved", 16)?;
        match self.segment.value {
            SegmentValue::Mpls(label) => {
                label.write(writer, "label", 20)?;
                self.tc_s_ttl.write(writer, "tc_s_ttl", 12)
            }
            SegmentValue::Srv6(address) if self.tc_s_ttl == 0 => {
                address.write(writer, "address", 128)
            }
            SegmentValue::Srv6(_) => Err(EncodeError::Inconsistent(
                "an SRv6 Path Segment has no TC, S or TTL",
            )),
        }
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let segment: PathSegment = u.arbitrary()?;
        let tc_s_ttl = match segment.value {
            SegmentValue::Mpls(_) => u16::generate(u, 12)?,
            SegmentValue::Srv6(_) => 0,
        };
        Ok(Self {
            segment,
            flags: u8::generate(u, 7)?,
            reserved: u.arbitrary()?,
            tc_s_ttl,
        })
    }
}

arbitrary_field!(PathSegmentTlv);
