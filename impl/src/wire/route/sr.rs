//! The SR-MPLS subobjects, in the draft's form and in RFC 8664's.

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;

use super::Nai;
use crate::wire::Label;
use crate::wire::layout::{Field, Reader, Writer, Written, arbitrary_field};

/// An SR-ERO subobject of either dialect, or an SR-RRO subobject of RFC 8664 (§4.3.1, §4.4; SR §5.3.1).
///
/// ```text
/// |L|    Type     |    Length     |  NT   |     Flags     |F|S|C|M|
/// |                         SID, unless S                         |
/// ~                         NAI, unless F                         ~
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SrHop {
    /// NT. It must match the NAI if there is one, and says nothing of the layout if not (erratum 6753).
    pub nai_type: u8,
    /// The eight bits before F.
    pub flags: u8,
    /// C: the SID gives TC, S and TTL as well as the label.
    pub whole_entry: bool,
    /// M: the SID is a label stack entry, not an index.
    pub mpls: bool,
    /// `None` sets S.
    pub sid: Option<u32>,
    /// `None` sets F.
    pub nai: Option<Nai>,
}

impl SrHop {
    /// The label, if the SID is one.
    pub fn label(&self) -> Option<Label> {
        self.sid.filter(|_| self.mpls).map(Label::from_entry)
    }
}

/// The draft's SR-RRO subobject (SR §5.4), whose F and S lie where the ERO's C and M do.
///
/// ```text
/// |     Type      |    Length     |  ST   |       Flags       |F|S|
/// |                         SID, unless S                         |
/// ~                         NAI, unless F                         ~
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DraftSrRecord {
    /// ST. It must match the NAI if there is one.
    pub nai_type: u8,
    /// The ten bits before F.
    pub flags: u16,
    /// A label stack entry. `None` sets S.
    pub sid: Option<u32>,
    /// `None` sets F.
    pub nai: Option<Nai>,
}

#[inline(always)]
fn read_tail(
    reader: &mut Reader,
    nai_type: u8,
    no_nai: bool,
    no_sid: bool,
) -> Option<(Option<u32>, Option<Nai>)> {
    let sid = if no_sid {
        None
    } else {
        Some(u32::from_be_bytes(reader.array()?))
    };
    let nai = if no_nai {
        None
    } else {
        Some(Nai::read(reader, nai_type)?)
    };
    Some((sid, nai))
}

#[inline(always)]
fn write_tail(writer: &mut Writer, nai_type: u8, sid: Option<u32>, nai: &Option<Nai>) -> Written {
    sid.map_or(Ok(()), |sid| sid.write(writer, "sid", 32))?;
    nai.as_ref()
        .map_or(Ok(()), |nai| nai.write(writer, nai_type))
}

impl Field for SrHop {
    #[inline(always)]
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let (nai_type, flags) = (reader.field(4)?, reader.field(8)?);
        let (no_nai, no_sid) = (reader.field(1)?, reader.field(1)?);
        let (whole_entry, mpls) = (reader.field(1)?, reader.field(1)?);
        let (sid, nai) = read_tail(reader, nai_type, no_nai, no_sid)?;
        Some(Self {
            nai_type,
            flags,
            whole_entry,
            mpls,
            sid,
            nai,
        })
    }

    #[inline(always)]
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        self.nai_type.write(writer, "nai_type", 4)?;
        self.flags.write(writer, "flags", 8)?;
        self.nai.is_none().write(writer, "F", 1)?;
        self.sid.is_none().write(writer, "S", 1)?;
        self.whole_entry.write(writer, "C", 1)?;
        self.mpls.write(writer, "M", 1)?;
        write_tail(writer, self.nai_type, self.sid, &self.nai)
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let (nai_type, nai) = Nai::generate(u)?;
        let (flags, whole_entry, mpls, sid) = u.arbitrary()?;
        Ok(Self {
            nai_type,
            flags,
            whole_entry,
            mpls,
            sid,
            nai,
        })
    }
}

impl Field for DraftSrRecord {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let (nai_type, flags) = (reader.field(4)?, reader.field(10)?);
        let (no_nai, no_sid) = (reader.field(1)?, reader.field(1)?);
        let (sid, nai) = read_tail(reader, nai_type, no_nai, no_sid)?;
        Some(Self {
            nai_type,
            flags,
            sid,
            nai,
        })
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        self.nai_type.write(writer, "nai_type", 4)?;
        self.flags.write(writer, "flags", 10)?;
        self.nai.is_none().write(writer, "F", 1)?;
        self.sid.is_none().write(writer, "S", 1)?;
        write_tail(writer, self.nai_type, self.sid, &self.nai)
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let (nai_type, nai) = Nai::generate(u)?;
        Ok(Self {
            nai_type,
            flags: u16::generate(u, 10)?,
            sid: u.arbitrary()?,
            nai,
        })
    }
}

arbitrary_field!(SrHop, DraftSrRecord);
