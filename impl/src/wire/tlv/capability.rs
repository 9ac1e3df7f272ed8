//! The TLVs and sub-TLVs in which an Open says what its sender can do.

#[cfg(feature = "arbitrary")]
use {
    super::raw_tlv,
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

use super::{Tlv, decode_list, encode, padding_after};
use crate::wire::layout::{
    Field, Reader, Writer, Written, arbitrary_field, choice, fit, layout, list_field,
};
use crate::wire::{CodePoints, EncodeError, SetupType};

layout! {
    /// What a stateful speaker can do (RFC 8231 §7.1.1, RFC 8232 §7, RFC 8281 §4.1).
    #[derive(Copy, Default)]
    pub struct StatefulCapability {
        flags: u32 = 26,
        /// F
        triggered_initial_sync: bool = 1,
        /// D
        delta_sync: bool = 1,
        /// T
        triggered_resync: bool = 1,
        /// I
        instantiation: bool = 1,
        /// S
        include_db_version: bool = 1,
        /// U
        update: bool = 1,
    }

    /// SR-PCE-CAPABILITY (RFC 8664 §4.1.2, SR §5.1.1).
    #[derive(Copy, Default)]
    pub struct SrPceCapability {
        reserved: u16 = 16,
        /// Bits 0 to 5, among them SEG's P flag.
        flags: u8 = 6,
        /// N
        resolves_nai: bool = 1,
        /// X
        unlimited: bool = 1,
        msd: u8 = 8,
    }

    /// SRv6-PCE-CAPABILITY (RFC 9603 §4.1.1).
    #[derive(Default)]
    pub struct Srv6PceCapability {
        reserved: u16 = 16,
        /// Bits 0 to 13, among them SEG's P flag.
        flags: u16 = 14,
        /// N
        resolves_nai: bool = 1,
        /// Bit 15, which is unassigned.
        reserved_flag: bool = 1,
        msds: Vec<Msd> = 16,
    }

    /// One SRv6 limit, by its IGP MSD type (RFC 9603 §4.1.1).
    #[derive(Copy, Default)]
    pub struct Msd {
        msd_type: u8 = 8,
        value: u8 = 8,
    }

    /// PCECC-CAPABILITY (RFC 9050 §7.1.1).
    #[derive(Copy, Default)]
    pub struct PceccCapabilityFlags {
        /// Bits 0 to 30, among them the S flag of PCECC for SR.
        flags: u32 = 31,
        /// L
        labels: bool = 1,
    }
}

list_field!(Msd);

impl StatefulCapability {
    /// Bit 17 of `flags`, R: the P and I flags count in stateful messages (RFC 9753 §3.1).
    pub const fn relax(&self) -> bool {
        self.flags & 1 << 8 != 0
    }

    /// Bit 20 of `flags`, C: the speaker supports the COLOR TLV (RFC 9863 §3.1).
    pub const fn color(&self) -> bool {
        self.flags & 1 << 5 != 0
    }
}

impl SrPceCapability {
    /// Bit 5 of `flags`, S: the speaker supports SR algorithms (RFC 9933 §4.1.1).
    pub const fn algorithms(&self, codes: &CodePoints) -> bool {
        self.flags & 1 != 0 && codes.sr_path_segment_bit() != 5
    }
}

impl Srv6PceCapability {
    /// Bit 13 of `flags`, S: the speaker supports SR algorithms (RFC 9933 §4.1.2).
    pub const fn algorithms(&self, codes: &CodePoints) -> bool {
        self.flags & 1 != 0 && codes.srv6_path_segment_bit() != 13
    }
}

choice! {
    /// The sub-TLVs of PATH-SETUP-TYPE-CAPABILITY, by type.
    pub enum SubTlvValue: u16, |codes| {
        Pcecc(PceccCapabilityFlags) = 1, "PCECC-CAPABILITY";
        Sr(SrPceCapability) = 26, "SR-PCE-CAPABILITY";
        Srv6(Srv6PceCapability) = 27, "SRv6-PCE-CAPABILITY";
    }
    extensions {}
    raw = |u| raw_tlv(u, &[1, 26, 27]);
}

/// The setup types that a speaker supports (RFC 8408 §3).
///
/// ```text
/// |                   Reserved                    |  Num of PSTs  |
/// |     PST#1     |      ...      |     PST#N     |    Padding    |
/// ~                           sub-TLVs                            ~
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetupTypeCapability {
    pub reserved: u32,
    pub setup_types: Vec<SetupType>,
    pub sub_tlvs: Vec<Tlv<SubTlvValue>>,
    /// The length includes padding at the very end, which RFC 8408 forbids.
    pub counts_padding: bool,
}

impl SetupTypeCapability {
    /// Writes the value with all its padding, and returns how much of that is at the very end.
    fn write_padded(&self, out: &mut Vec<u8>, codes: &CodePoints) -> Result<usize, EncodeError> {
        let count = self.setup_types.len();
        fit(self.reserved.into(), "reserved", 24)?;
        fit(count as u64, "the number of setup types", 8)?;
        out.extend((self.reserved << 8 | count as u32).to_be_bytes());
        out.extend(self.setup_types.iter().map(|setup_type| setup_type.0));
        out.resize(out.len() + padding_after(count), 0);
        self.sub_tlvs
            .iter()
            .try_fold(padding_after(count), |_, tlv| encode(tlv, out, codes))
    }

    fn final_padding(&self) -> usize {
        self.write_padded(&mut Vec::new(), &CodePoints::DEFAULT)
            .unwrap_or(0)
    }
}

impl Field for SetupTypeCapability {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let reserved = reader.field(24)?;
        let count = reader.bits(8)? as usize;
        let mut rest = reader.rest().to_vec();
        let uncounted = padding_after(rest.len());
        rest.resize(rest.len() + uncounted, 0);
        let (list, sub_tlvs) = rest.split_at_checked(count.next_multiple_of(4))?;
        let (list, padding) = list.split_at(count);
        let mut value = Self {
            reserved,
            setup_types: list.iter().copied().map(SetupType).collect(),
            sub_tlvs: decode_list(sub_tlvs, reader.codes)?,
            counts_padding: false,
        };
        let final_padding = value.final_padding();
        value.counts_padding = uncounted != final_padding;
        let whole = uncounted == 0 || uncounted == final_padding;
        (whole && padding.iter().all(|&byte| byte == 0)).then_some(value)
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        let padding = self.write_padded(writer.out, writer.codes)?;
        if !self.counts_padding
            && writer
                .out
                .drain(writer.out.len() - padding..)
                .any(|byte| byte != 0)
        {
            return Err(EncodeError::Inconsistent(
                "the padding of the last sub-TLV belongs to the TLV around it",
            ));
        }
        Ok(())
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let mut value = Self {
            reserved: u32::generate(u, 24)?,
            setup_types: few(u, 5, SetupType::arbitrary)?,
            sub_tlvs: few(u, 3, |u| SubTlvValue::arbitrary(u).map(Tlv::from))?,
            counts_padding: false,
        };
        value.counts_padding = value.final_padding() > 0 && u.ratio(1, 4)?;
        Ok(value)
    }
}

arbitrary_field!(SetupTypeCapability);

impl Msd {
    /// The type for the most SIDs that a head end can push (RFC 9352 §4.3).
    pub const MAX_H_ENCAPS: u8 = 44;
}
