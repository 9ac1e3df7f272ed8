//! Explicit and recorded routes, and their subobjects as they lie on the wire.
//!
//! The SR draft and RFC 8664 give their subobjects different types, so both forms decode in either
//! dialect. Whether a route is acceptable is for [`Ero::fault`] and [`Rro::fault`] to say.

mod algorithm;
mod fault;
mod nai;
mod path;
mod sr;
mod srv6;

use std::net::{Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use {
    crate::wire::layout::few,
    arbitrary::{Arbitrary, Unstructured},
};

pub(super) use self::algorithm::ALGORITHM_FLAG;
pub use self::{algorithm::SrAlgorithmHop, fault::RouteFault, nai::*, sr::*, srv6::*};
use super::layout::{
    Choice, Field, Reader, Writer, Written, append, arbitrary_field, choice, fit, layout,
};
use super::{CodePoints, EncodeError};

const DRAFT_SR_ERO: u8 = 5;
const DRAFT_SR_RRO: u8 = 6;
const SR: u8 = 36;
const SRV6: u8 = 40;

/// The path that an LSP is to take (RFC 5440 §7.9). It may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ero {
    /// From the first hop, or the top label, on.
    pub subobjects: Vec<Subobject>,
}

/// One subobject of an ERO or IRO (RFC 3209 §4.3.3).
///
/// ```text
/// |L|    Type     |    Length     |  contents
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "arbitrary", derive(arbitrary::Arbitrary))]
pub struct Subobject {
    /// L: other nodes may lie before this hop.
    pub loose: bool,
    /// The type and the contents.
    pub hop: Hop,
}

impl From<Hop> for Subobject {
    fn from(hop: Hop) -> Self {
        Self { loose: false, hop }
    }
}

/// The path that an LSP has taken (RFC 5440 §7.10). It may be empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Rro {
    /// From the first hop, or the top label, on.
    pub subobjects: Vec<RecordedHop>,
}

choice! {
    /// The contents of an ERO or IRO subobject, by type.
    pub enum Hop: u8, |codes| {
        Ipv4(Ipv4Prefix) = 1, "IPv4";
        Ipv6(Ipv6Prefix) = 2, "IPv6";
        Label(LabelHop) = 3, "LABEL";
        Unnumbered(Unnumbered) = 4, "UNNUMBERED";
        /// The SR draft's form. IANA has since given its type to four-byte AS numbers, which stay raw.
        DraftSr(SrHop) = DRAFT_SR_ERO, "SR-DRAFT";
        AsNumber(AsNumber) = 32, "AS";
        Sr(SrHop) = SR, "SR";
        Srv6(Srv6Hop) = SRV6, "SRv6";
    }
    extensions {
        SrAlgorithm(Box<SrAlgorithmHop>) = SR, "SR", if "algorithm";
    }
    raw = |u| raw_subobject(u, 7);
}

choice! {
    /// An RRO subobject, by type.
    pub enum RecordedHop: u8, |codes| {
        Ipv4(Ipv4Prefix) = 1, "IPv4";
        Ipv6(Ipv6Prefix) = 2, "IPv6";
        Label(LabelHop) = 3, "LABEL";
        Unnumbered(Unnumbered) = 4, "UNNUMBERED";
        DraftSr(DraftSrRecord) = DRAFT_SR_RRO, "SR-DRAFT";
        Sr(SrHop) = SR, "SR";
        Srv6(Srv6Hop) = SRV6, "SRv6";
    }
    extensions {
        SrAlgorithm(Box<SrAlgorithmHop>) = SR, "SR", if "algorithm";
    }
    raw = |u| raw_subobject(u, 8);
}

#[cfg(feature = "arbitrary")]
fn raw_subobject(u: &mut Unstructured, width: u32) -> arbitrary::Result<(u8, Vec<u8>)> {
    let any = u8::generate(u, width)?;
    let code = *u.choose(&[any, any, DRAFT_SR_ERO, DRAFT_SR_RRO, SR, SRV6])?;
    let mut data = <[u8; 2]>::arbitrary(u)?.to_vec();
    data.extend(few(u, 5, <[u8; 4]>::arbitrary)?.concat());
    Ok((code, data))
}

layout! {
    /// An IPv4 hop (RFC 3209 §4.3.3.1, §4.4.1.1).
    #[derive(Copy)]
    pub struct Ipv4Prefix {
        address: Ipv4Addr = 32,
        prefix_length: u8 = 8 => 32,
        /// Reserved in an ERO; in an RRO, the protection flags.
        flags: u8 = 8,
    }

    /// An IPv6 hop (RFC 3209 §4.3.3.2, §4.4.1.2).
    #[derive(Copy)]
    pub struct Ipv6Prefix {
        address: Ipv6Addr = 128,
        prefix_length: u8 = 8 => 128,
        /// Reserved in an ERO; in an RRO, the protection flags.
        flags: u8 = 8,
    }

    /// A 32-bit RSVP label (RFC 3209 §4.4.1.3, RFC 3473 §5.1.1).
    #[derive(Copy)]
    pub struct LabelHop {
        flags: u8 = 8,
        c_type: u8 = 8,
        label: u32 = 32,
    }

    /// An unnumbered interface (RFC 3477).
    #[derive(Copy)]
    pub struct Unnumbered {
        /// Reserved in an ERO; in an RRO, the protection flags.
        flags: u8 = 8,
        reserved: u8 = 8,
        router_id: Ipv4Addr = 32,
        interface_id: u32 = 32,
    }

    /// An autonomous system (RFC 3209 §4.3.3.4).
    #[derive(Copy)]
    pub struct AsNumber {
        as_number: u16 = 16,
    }
}

/// Reads each subobject from its first byte and its contents.
#[inline(always)]
fn decode_list<T>(mut bytes: &[u8], decode: impl Fn(&mut Vec<T>, u8, &[u8])) -> Option<Vec<T>> {
    // Eight bytes is the commonest size; the cap keeps long SRv6 lists from reserving too much.
    let mut list = Vec::with_capacity((bytes.len() / 8).min(12));
    while !bytes.is_empty() {
        let (subobject, rest) = bytes.split_at_checked((*bytes.get(1)?).into())?;
        let (&[first, _], contents) = subobject.split_first_chunk()?;
        decode(&mut list, first, contents);
        bytes = rest;
    }
    Some(list)
}

#[inline(always)]
fn encode(first: u8, hop: &impl Choice, out: &mut Vec<u8>, codes: &CodePoints) -> Written {
    let start = out.len();
    out.extend_from_slice(&[first, 0]);
    hop.encode(out, codes)?;
    let length = out.len() - start;
    let max = u8::MAX.into();
    out[start + 1] = u8::try_from(length).map_err(|_| EncodeError::TooLong {
        what: "subobject",
        length,
        max,
    })?;
    Ok(())
}

impl Field for Ero {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let codes = reader.codes;
        let subobjects = decode_list(reader.rest(), |list, first, contents| {
            let subobject = append(list, || Subobject::from(Hop::blank()));
            subobject.loose = first & 0x80 != 0;
            subobject.hop.decode(first & 0x7f, contents, codes);
        })?;
        Some(Self { subobjects })
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        for Subobject { loose, hop } in &self.subobjects {
            let code = hop.code(writer.codes);
            fit(code.into(), "the type of an ERO subobject", 7)?;
            encode(u8::from(*loose) << 7 | code, hop, writer.out, writer.codes)?;
        }
        Ok(())
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        Ok(Self {
            subobjects: few(u, 5, Subobject::arbitrary)?,
        })
    }
}

impl Field for Rro {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let codes = reader.codes;
        let subobjects = decode_list(reader.rest(), |list, code, contents| {
            append(list, RecordedHop::blank).decode(code, contents, codes);
        })?;
        Some(Self { subobjects })
    }

    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        self.subobjects
            .iter()
            .try_for_each(|hop| encode(hop.code(writer.codes), hop, writer.out, writer.codes))
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        Ok(Self {
            subobjects: few(u, 5, RecordedHop::arbitrary)?,
        })
    }
}

arbitrary_field!(Ero, Rro);
