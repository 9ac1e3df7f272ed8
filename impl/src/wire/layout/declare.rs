//! Turns a figure, written as a list of fields and their widths, into a type with its codec.
//!
//! One declaration yields reading, writing, describing and generating, so they cannot drift apart.

/// Implements `Arbitrary` through `Field::generate`.
macro_rules! arbitrary_field {
    ($($type:ty),+) => {$(
        #[cfg(feature = "arbitrary")]
        impl<'a> arbitrary::Arbitrary<'a> for $type {
            fn arbitrary(u: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                $crate::wire::layout::Field::generate(u, $crate::wire::layout::REST)
            }
        }
    )+};
}
pub(in crate::wire) use arbitrary_field;

/// Shows each field of a struct under its own name.
macro_rules! described {
    ($name:ident { $($field:ident = $width:expr $(=> $default:expr)?,)+ }) => {
        const _: () = {
            use $crate::wire::fields::{Built, Described, Sink, Source, flags_shift};
            const FIELDS: &[(&str, u32)] = &[$((stringify!($field), $width)),+];
            impl Described for $name {
                fn describe(&self, _: &'static str, sink: &mut Sink) {
                    $(self.$field.describe(stringify!($field), sink);)+
                    sink.place_flags(flags_shift(FIELDS));
                }
                fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
                    Ok(Self {$($field: match source.get(stringify!($field)) {
                        $(None => $default,)?
                        Some(_) if stringify!($field) == "flags" => source.flags($width, flags_shift(FIELDS))?,
                        _ => source.field(stringify!($field), $width)?,
                    },)+})
                }
            }
        };
    };
}
pub(in crate::wire) use described;

/// Declares structs whose fields lie on the wire in the order and with the widths given.
///
/// After `=>` comes the value of a field that JSON leaves out, where that is not zero.
macro_rules! layout {
    ($(
        $(#[$meta:meta])*
        pub struct $name:ident { $($(#[$field_meta:meta])* $field:ident: $type:ty = $width:expr $(=> $default:expr)?,)+ }
    )+) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name {
            $($(#[$field_meta])* pub $field: $type,)+
        }

        const _: () = {
            use $crate::wire::layout::{Field, Reader, Writer, Written};
            impl Field for $name {
                #[inline(always)]
                fn read(reader: &mut Reader, _: u32) -> Option<Self> {
                    Some(Self { $($field: reader.field($width)?,)+ })
                }
                #[inline(always)]
                fn write(&self, writer: &mut Writer, _: &'static str, _: u32) -> Written {
                    $(self.$field.write(writer, stringify!($field), $width)?;)+
                    Ok(())
                }
                #[cfg(feature = "arbitrary")]
                fn generate(u: &mut arbitrary::Unstructured, _: u32) -> arbitrary::Result<Self> {
                    Ok(Self { $($field: Field::generate(u, $width)?,)+ })
                }
            }
        };
        $crate::wire::layout::arbitrary_field!($name);
        $crate::wire::layout::described!($name { $($field = $width $(=> $default)?,)+ });
    )+};
}
pub(in crate::wire) use layout;

/// Declares an enum with one variant for each known code, and `Raw` for everything else.
///
/// An extension yields its code to a placeholder that has been set to it. It may share the code and
/// the name of another layout, and is then told from that one by its bytes, or by the key after `if`.
///
/// `raw` generates the code and the bytes of a `Raw`.
macro_rules! choice {
    (
        $(#[$meta:meta])*
        pub enum $name:ident: $code_type:ty, |$codes:ident| {
            $($(#[$variant_meta:meta])* $variant:ident($type:ty) = $code:expr, $label:literal;)+
        }
        extensions {
            $($(#[$ext_meta:meta])* $ext:ident($ext_type:ty) = $ext_code:expr, $ext_label:literal $(, if $key:literal)?;)*
        }
        raw = $raw:expr;
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_meta])* #[doc = concat!("\n\nShown as ", $label, ".")] $variant($type),)+
            /// An unknown code, or a known one whose bytes do not have its layout.
            Raw {
                /// The code in the header.
                code: $code_type,
                /// What follows the header, without padding.
                data: bytes::Bytes,
            },
            $($(#[$ext_meta])* #[doc = concat!("\n\nShown as ", $ext_label, ".")] $ext($ext_type),)*
        }

        const _: () = {
            use $crate::wire::CodePoints;
            use $crate::wire::fields::{Built, Described, Sink, Source, Tagged};
            use $crate::wire::layout::{Choice, Field, REST, Reader, Writer, Written};

            #[allow(unused_variables, reason = "not every family has a configurable code")]
            impl $name {
                /// The code in the header.
                #[inline]
                pub fn code(&self, $codes: &CodePoints) -> $code_type {
                    match self {
                        $(Self::$variant(_) => $code,)+
                        $(Self::$ext(_) => $ext_code,)*
                        Self::Raw { code, .. } => *code,
                    }
                }

                /// The name of `code`, if this crate knows its layout.
                pub fn name_of(code: $code_type, $codes: &CodePoints) -> Option<&'static str> {
                    $(if code == $code { return Some($label); })+
                    $(if code == $ext_code { return Some($ext_label); })*
                    None
                }

                /// Kept out of line, so that the commonest layouts decode as fast as without it.
                #[inline(never)]
                fn decode_extension(code: $code_type, data: &[u8], $codes: &CodePoints) -> Self {
                    $(if code == $ext_code
                        && Self::name_of(code, $codes) == Some($ext_label)
                        && let Some(value) = Reader::whole(data, $codes)
                    {
                        return Self::$ext(value);
                    })*
                    Self::Raw { code, data: bytes::Bytes::copy_from_slice(data) }
                }
            }

            #[allow(unused_variables, reason = "not every family has a configurable code")]
            impl Choice for $name {
                type Code = $code_type;

                #[inline(always)]
                fn blank() -> Self {
                    Self::Raw { code: Default::default(), data: bytes::Bytes::new() }
                }

                #[inline(always)]
                fn decode(&mut self, code: $code_type, data: &[u8], $codes: &CodePoints) {
                    $(if code == $code {
                        if let Some(value) = Reader::whole(data, $codes) {
                            return std::mem::forget(std::mem::replace(self, Self::$variant(value)));
                        }
                    } else)+ {}
                    *self = Self::decode_extension(code, data, $codes);
                }

                #[inline(always)]
                fn encode(&self, out: &mut Vec<u8>, codes: &CodePoints) -> Written {
                    match self {
                        $(Self::$variant(value) => Writer::whole(value, out, codes),)+
                        $(Self::$ext(value) => Writer::out_of_line(value, out, codes),)*
                        Self::Raw { data, .. } => Writer::whole(data, out, codes),
                    }
                }

                #[inline(always)]
                fn header_code(&self, codes: &CodePoints) -> $code_type {
                    self.code(codes)
                }

                #[inline]
                fn is_extension(&self) -> bool {
                    match self {
                        $(Self::$ext(_) => true,)*
                        _ => false,
                    }
                }

                fn is_extension_code(code: $code_type, $codes: &CodePoints) -> bool {
                    $(code != $code &&)+ Self::name_of(code, $codes).is_some()
                }
            }

            #[allow(unused_variables, reason = "not every family has a configurable code")]
            impl Tagged for $name {
                fn tag(&self, codes: &CodePoints) -> ($code_type, Option<&'static str>) {
                    (self.code(codes), Self::name_of(self.code(codes), codes))
                }

                fn describe_contents(&self, sink: &mut Sink) -> Option<&bytes::Bytes> {
                    match self {
                        $(Self::$variant(value) => Described::describe(value, "", sink),)+
                        $(Self::$ext(value) => Described::describe(value, "", sink),)*
                        Self::Raw { data, .. } => return Some(data),
                    }
                    None
                }

                fn build_contents(code: $code_type, source: &mut Source, $codes: &CodePoints) -> Option<Built<Self>> {
                    $(if code == $ext_code
                        && Self::name_of(code, $codes) == Some($ext_label)
                        $(&& source.get($key).is_some())?
                    {
                        return Some(source.field("", REST).map(Self::$ext));
                    })*
                    $(if code == $code { return Some(source.field("", REST).map(Self::$variant)); })+
                    None
                }

                fn raw(code: $code_type, data: bytes::Bytes) -> Self {
                    Self::Raw { code, data }
                }
            }

            #[cfg(feature = "arbitrary")]
            impl<'a> arbitrary::Arbitrary<'a> for $name {
                fn arbitrary(u: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
                    type Generator = fn(&mut arbitrary::Unstructured) -> arbitrary::Result<$name>;
                    let generators: &[Generator] = &[
                        $(|u| Field::generate(u, REST).map(Self::$variant),)+
                        $(|u| Field::generate(u, REST).map(Self::$ext),)*
                        |u| {
                            // Chance may hit on a known layout, which then must not stay raw.
                            let (code, data): ($code_type, Vec<u8>) = $raw(u)?;
                            let mut value = Self::blank();
                            value.decode(code, &data, &CodePoints::DEFAULT);
                            Ok(value)
                        },
                    ];
                    u.choose(generators)?(u)
                }
            }
        };
    };
}
pub(in crate::wire) use choice;
