//! Fields of any width, and how they are read, written and generated.

mod declare;

use std::net::{Ipv4Addr, Ipv6Addr};

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

pub(super) use self::declare::{arbitrary_field, choice, described, layout};
use super::{CodePoints, EncodeError};

pub(super) type Written = Result<(), EncodeError>;

/// The width of a field that takes all the bytes that are left.
pub(super) const REST: u32 = 0;

/// Reads big-endian fields of any width. With constant widths the offsets fold away.
pub(super) struct Reader<'a> {
    bytes: &'a [u8],
    bit: usize,
    pub codes: &'a CodePoints,
}

impl<'a> Reader<'a> {
    /// Reads `bytes` as one `T`, if that is exactly what they are.
    #[inline(always)]
    pub fn whole<T: Field>(bytes: &'a [u8], codes: &'a CodePoints) -> Option<T> {
        let mut reader = Reader {
            bytes,
            bit: 0,
            codes,
        };
        let value = T::read(&mut reader, REST)?;
        (reader.bit == bytes.len() * 8).then_some(value)
    }

    #[inline(always)]
    pub fn bits(&mut self, width: u32) -> Option<u64> {
        let end = self.bit + width as usize;
        let bytes = self.bytes.get(self.bit / 8..end.div_ceil(8))?;
        self.bit = end;
        let word = bytes
            .iter()
            .fold(0, |word, &byte| word << 8 | u64::from(byte));
        Some((word >> (end.next_multiple_of(8) - end)) & mask(width))
    }

    #[inline(always)]
    pub fn field<T: Field>(&mut self, width: u32) -> Option<T> {
        T::read(self, width)
    }

    #[inline(always)]
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let array = *self.bytes.get(self.bit / 8..)?.first_chunk()?;
        self.bit += N * 8;
        Some(array)
    }

    #[inline(always)]
    pub fn rest(&mut self) -> &'a [u8] {
        let rest = &self.bytes[self.bit / 8..];
        self.bit = self.bytes.len() * 8;
        rest
    }
}

/// Writes big-endian fields of any width, and refuses a value that is too wide.
pub(super) struct Writer<'a> {
    pub out: &'a mut Vec<u8>,
    pub codes: &'a CodePoints,
    pending: u64,
    pending_bits: u32,
}

impl<'a> Writer<'a> {
    #[inline(always)]
    pub fn whole<T: Field>(value: &T, out: &'a mut Vec<u8>, codes: &'a CodePoints) -> Written {
        value.write(
            &mut Writer {
                out,
                codes,
                pending: 0,
                pending_bits: 0,
            },
            "value",
            REST,
        )
    }

    /// [`whole`](Self::whole), for the layouts that are too rare to be worth inlining.
    #[inline(never)]
    pub fn out_of_line<T: Field>(
        value: &T,
        out: &'a mut Vec<u8>,
        codes: &'a CodePoints,
    ) -> Written {
        Self::whole(value, out, codes)
    }

    #[inline(always)]
    pub fn bits(&mut self, value: u64, field: &'static str, width: u32) -> Written {
        fit(value, field, width)?;
        self.pending = self.pending.checked_shl(width).unwrap_or(0) | value;
        self.pending_bits += width;
        if self.pending_bits.is_multiple_of(8) {
            let start = 8 - self.pending_bits as usize / 8;
            self.out
                .extend_from_slice(&self.pending.to_be_bytes()[start..]);
            self.pending_bits = 0;
        }
        Ok(())
    }
}

#[inline(always)]
pub(super) const fn mask(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

#[inline(always)]
pub(super) fn fit(value: u64, field: &'static str, width: u32) -> Written {
    if value > mask(width) {
        return Err(EncodeError::OutOfRange {
            field,
            value,
            max: mask(width),
        });
    }
    Ok(())
}

/// Fills in the 16-bit length of the four-byte header at `header`.
#[inline(always)]
pub(super) fn set_length(
    out: &mut [u8],
    header: usize,
    length: usize,
    what: &'static str,
) -> Written {
    let max = u16::MAX.into();
    let length = u16::try_from(length).map_err(|_| EncodeError::TooLong { what, length, max })?;
    out[header + 2..header + 4].copy_from_slice(&length.to_be_bytes());
    Ok(())
}

/// Something that has a place in a figure.
pub(super) trait Field: Sized {
    /// `None` if the bytes do not have this layout.
    fn read(reader: &mut Reader, width: u32) -> Option<Self>;
    fn write(&self, writer: &mut Writer, name: &'static str, width: u32) -> Written;
    /// A value that fits `width` and that decodes to itself.
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, width: u32) -> arbitrary::Result<Self>;
}

/// Makes a `Field` of a type that converts to and from a number.
macro_rules! number_field {
    ($type:ty, $from:expr, $to:expr) => {
        const _: () = {
            use $crate::wire::layout::{Field, Reader, Writer, Written, mask};
            const FROM: fn(u64) -> $type = $from;
            const TO: fn($type) -> u64 = $to;
            impl Field for $type {
                #[inline(always)]
                fn read(reader: &mut Reader, width: u32) -> Option<Self> {
                    Some(FROM(reader.bits(width)?))
                }
                #[inline(always)]
                fn write(&self, writer: &mut Writer, name: &'static str, width: u32) -> Written {
                    writer.bits(TO(*self), name, width)
                }
                #[cfg(feature = "arbitrary")]
                fn generate(
                    u: &mut arbitrary::Unstructured,
                    width: u32,
                ) -> arbitrary::Result<Self> {
                    u.int_in_range(0..=mask(width)).map(FROM)
                }
            }
        };
    };
}
pub(super) use number_field;

number_field!(bool, |n| n != 0, u64::from);
number_field!(u8, |n| n as u8, u64::from);
number_field!(u16, |n| n as u16, u64::from);
number_field!(u32, |n| n as u32, u64::from);
number_field!(u64, |n| n, |n| n);
number_field!(Ipv4Addr, |n| Ipv4Addr::from(n as u32), |address| address
    .to_bits()
    .into());

impl Field for Ipv6Addr {
    #[inline(always)]
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        reader.array::<16>().map(Self::from)
    }
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        writer.out.extend_from_slice(&self.octets());
        Ok(())
    }
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        u.arbitrary()
    }
}

/// All the bytes that are left. A width of 32 says that they are whole words.
impl Field for Bytes {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        Some(Bytes::copy_from_slice(reader.rest()))
    }
    fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
        writer.out.extend_from_slice(self);
        Ok(())
    }
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, width: u32) -> arbitrary::Result<Self> {
        let mut bytes = few(u, 23, |u| u.arbitrary::<u8>())?;
        if width == 32 {
            bytes.truncate(bytes.len() / 4 * 4);
        }
        Ok(bytes.into())
    }
}

/// A rare and large layout is boxed, so that it makes no other part larger.
impl<T: Field> Field for Box<T> {
    fn read(reader: &mut Reader, width: u32) -> Option<Self> {
        T::read(reader, width).map(Self::new)
    }
    fn write(&self, writer: &mut Writer, name: &'static str, width: u32) -> Written {
        T::write(self, writer, name, width)
    }
    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, width: u32) -> arbitrary::Result<Self> {
        T::generate(u, width).map(Self::new)
    }
}

/// A list of items that are each `width` bits wide, up to the end.
macro_rules! list_field {
    ($item:ty) => {
        const _: () = {
            use $crate::wire::layout::{Field, Reader, Writer, Written};
            impl Field for Vec<$item> {
                fn read(reader: &mut Reader, width: u32) -> Option<Self> {
                    let items = reader.rest().chunks(width as usize / 8);
                    items
                        .map(|item| Reader::item(item, reader.codes, width))
                        .collect()
                }
                fn write(&self, writer: &mut Writer, name: &'static str, width: u32) -> Written {
                    self.iter()
                        .try_for_each(|item| item.write(writer, name, width))
                }
                #[cfg(feature = "arbitrary")]
                fn generate(
                    u: &mut arbitrary::Unstructured,
                    width: u32,
                ) -> arbitrary::Result<Self> {
                    $crate::wire::layout::few(u, 4, |u| <$item>::generate(u, width))
                }
            }
        };
    };
}
pub(super) use list_field;

list_field!(u16);
list_field!(u32);

impl<'a> Reader<'a> {
    pub fn item<T: Field>(bytes: &'a [u8], codes: &'a CodePoints, width: u32) -> Option<T> {
        T::read(
            &mut Reader {
                bytes,
                bit: 0,
                codes,
            },
            width,
        )
    }
}

/// Generates up to `most` items: few enough that any nesting of them fits a message.
#[cfg(feature = "arbitrary")]
pub(super) fn few<'a, T>(
    u: &mut Unstructured<'a>,
    most: usize,
    mut item: impl FnMut(&mut Unstructured<'a>) -> arbitrary::Result<T>,
) -> arbitrary::Result<Vec<T>> {
    (0..u.int_in_range(0..=most)?).map(|_| item(u)).collect()
}

/// Layouts that are told apart by a code in a header.
pub(super) trait Choice: Sized {
    type Code: Copy;
    /// A value that owns nothing, for `decode` to write over.
    fn blank() -> Self;
    /// Never fails: what has no known layout is `Raw`.
    ///
    /// It writes in place, since moving a large enum that was just built takes longer than decoding it.
    fn decode(&mut self, code: Self::Code, data: &[u8], codes: &CodePoints);
    fn encode(&self, out: &mut Vec<u8>, codes: &CodePoints) -> Written;
    fn header_code(&self, codes: &CodePoints) -> Self::Code;
    /// Whether this has the layout of an extension, which a speaker may pass over.
    fn is_extension(&self) -> bool;
    /// Whether only an extension has this code.
    fn is_extension_code(code: Self::Code, codes: &CodePoints) -> bool;
}

/// Appends a blank item, to be filled in where it lies.
#[inline(always)]
pub(super) fn append<T>(list: &mut Vec<T>, blank: impl FnMut() -> T) -> &mut T {
    let at = list.len();
    list.resize_with(at + 1, blank);
    &mut list[at]
}
