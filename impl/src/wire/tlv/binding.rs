//! The binding label or SID of an LSP (RFC 9604).

use std::net::Ipv6Addr;

#[cfg(feature = "arbitrary")]
use arbitrary::Unstructured;
use bytes::Bytes;

use crate::wire::Label;
use crate::wire::fields::{Built, Described, Sink, Source};
use crate::wire::layout::{Field, REST, Reader, Writer, Written, arbitrary_field, layout};

/// TE-PATH-BINDING (RFC 9604 §4).
///
/// ```text
/// |      BT       |R|    Flags    |           Reserved            |
/// ~                   Binding Value, or nothing                   ~
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Binding {
    /// R: the value is withdrawn.
    pub remove: bool,
    /// The seven bits after R.
    pub flags: u8,
    pub reserved: u16,
    /// The value, which decides BT.
    pub value: BindingValue,
}

/// The value of a [`Binding`], by binding type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum BindingValue {
    /// No value, which asks the receiver to allocate one of this type.
    Empty { binding_type: u8 },
    /// Type 0.
    Label(BindingLabel),
    /// Type 1.
    Entry(BindingEntry),
    /// Type 2.
    Sid(BindingSid),
    /// Type 3.
    StructuredSid(StructuredSid),
    /// A later type.
    Other { binding_type: u8, value: Bytes },
}

layout! {
    /// A label in three bytes.
    #[derive(Copy, Default)]
    pub struct BindingLabel {
        label: Label = 20,
        label_reserved: u8 = 4,
    }

    /// A whole label stack entry.
    #[derive(Copy, Default)]
    pub struct BindingEntry {
        label: Label = 20,
        tc_s_ttl: u16 = 12,
    }

    /// An SRv6 SID.
    #[derive(Copy)]
    pub struct BindingSid {
        sid: Ipv6Addr = 128,
    }

    /// An SRv6 SID with its endpoint behaviour, and the bits of each of its parts (RFC 9604 §4.1).
    #[derive(Copy)]
    pub struct StructuredSid {
        sid: Ipv6Addr = 128,
        sid_reserved: u16 = 16,
        behavior: u16 = 16,
        locator_block: u8 = 8,
        locator_node: u8 = 8,
        function: u8 = 8,
        argument: u8 = 8,
    }
}

impl From<BindingValue> for Binding {
    fn from(value: BindingValue) -> Self {
        Self {
            remove: false,
            flags: 0,
            reserved: 0,
            value,
        }
    }
}

impl BindingValue {
    /// BT.
    pub const fn binding_type(&self) -> u8 {
        match *self {
            Self::Label(_) => 0,
            Self::Entry(_) => 1,
            Self::Sid(_) => 2,
            Self::StructuredSid(_) => 3,
            Self::Empty { binding_type } | Self::Other { binding_type, .. } => binding_type,
        }
    }

    /// The label of type 0 or 1.
    pub const fn label(&self) -> Option<Label> {
        match *self {
            Self::Label(BindingLabel { label, .. }) | Self::Entry(BindingEntry { label, .. }) => {
                Some(label)
            }
            _ => None,
        }
    }

    /// The SID of type 2 or 3.
    pub const fn sid(&self) -> Option<Ipv6Addr> {
        match *self {
            Self::Sid(BindingSid { sid }) | Self::StructuredSid(StructuredSid { sid, .. }) => {
                Some(sid)
            }
            _ => None,
        }
    }
}

impl Field for Binding {
    fn read(reader: &mut Reader, _: u32) -> Option<Self> {
        let binding_type = reader.field(8)?;
        let (remove, flags, reserved) = (reader.field(1)?, reader.field(7)?, reader.field(16)?);
        let (bytes, codes) = (reader.rest(), reader.codes);
        let value = match binding_type {
            _ if bytes.is_empty() => BindingValue::Empty { binding_type },
            0 => BindingValue::Label(Reader::whole(bytes, codes)?),
            1 => BindingValue::Entry(Reader::whole(bytes, codes)?),
            2 => BindingValue::Sid(Reader::whole(bytes, codes)?),
            3 => BindingValue::StructuredSid(Reader::whole(bytes, codes)?),
            _ => BindingValue::Other {
                binding_type,
                value: Bytes::copy_from_slice(bytes),
            },
        };
        Some(Self {
            remove,
            flags,
            reserved,
            value,
        })
    }

    fn write(&self, writer: &mut Writer, name: &'static str, _: u32) -> Written {
        self.value.binding_type().write(writer, "binding_type", 8)?;
        self.remove.write(writer, "remove", 1)?;
        self.flags.write(writer, "flags", 7)?;
        self.reserved.write(writer, "reserved", 16)?;
        match &self.value {
            BindingValue::Empty { .. } => Ok(()),
            BindingValue::Label(value) => value.write(writer, name, REST),
            BindingValue::Entry(value) => value.write(writer, name, REST),
            BindingValue::Sid(value) => value.write(writer, name, REST),
            BindingValue::StructuredSid(value) => value.write(writer, name, REST),
            BindingValue::Other { value, .. } => value.write(writer, name, REST),
        }
    }

    #[cfg(feature = "arbitrary")]
    fn generate(u: &mut Unstructured, _: u32) -> arbitrary::Result<Self> {
        let value = match u.int_in_range(0..=5u8)? {
            0 => BindingValue::Label(u.arbitrary()?),
            1 => BindingValue::Entry(u.arbitrary()?),
            2 => BindingValue::Sid(u.arbitrary()?),
            3 => BindingValue::StructuredSid(u.arbitrary()?),
            4 => BindingValue::Empty {
                binding_type: u.arbitrary()?,
            },
            _ => BindingValue::Other {
                binding_type: u.int_in_range(4..=255)?,
                value: u.arbitrary::<[u8; 5]>()?.to_vec().into(),
            },
        };
        Ok(Self {
            remove: u.arbitrary()?,
            flags: u8::generate(u, 7)?,
            reserved: u.arbitrary()?,
            value,
        })
    }
}

arbitrary_field!(Binding);

impl Described for Binding {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        self.value.binding_type().describe("binding_type", sink);
        self.remove.describe("remove", sink);
        self.flags.describe("flags", sink);
        self.reserved.describe("reserved", sink);
        match &self.value {
            BindingValue::Empty { .. } => {}
            BindingValue::Label(value) => value.describe("", sink),
            BindingValue::Entry(value) => value.describe("", sink),
            BindingValue::Sid(value) => value.describe("", sink),
            BindingValue::StructuredSid(value) => value.describe("", sink),
            BindingValue::Other { value, .. } => value.describe("value", sink),
        }
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let binding_type = source.field("binding_type", 8)?;
        let key = match binding_type {
            0 | 1 => "label",
            2 | 3 => "sid",
            _ => "value",
        };
        let value = match binding_type {
            _ if source.get(key).is_none() => BindingValue::Empty { binding_type },
            0 => BindingValue::Label(source.field("", REST)?),
            1 => BindingValue::Entry(source.field("", REST)?),
            2 => BindingValue::Sid(source.field("", REST)?),
            3 => BindingValue::StructuredSid(source.field("", REST)?),
            _ => BindingValue::Other {
                binding_type,
                value: source.field(key, REST)?,
            },
        };
        Ok(Self {
            remove: source.field("remove", 1)?,
            flags: source.flags(7, 0)?,
            reserved: source.field("reserved", 16)?,
            value,
        })
    }
}
