//! The fields of headers: those of a message, an object, a TLV and a subobject.

use bytes::Bytes;

use super::{Built, Described, FieldError, Record, Sink, Source, Value, both_forms};
use crate::wire::layout::Choice;
use crate::wire::object::Association;
use crate::wire::route::{Hop, RecordedHop, Subobject};
use crate::wire::tlv::{AssociationRange, Msd, SubTlvValue};
use crate::wire::{Body, CodePoints, ErrorCode, Message, Notice, Object, Tlv, TlvValue, registry};

/// The fields of `message`.
pub fn describe(message: &Message, codes: &CodePoints) -> Record {
    Sink::collect(codes, |sink| {
        match message.kind.name() {
            Some(name) => sink.push("type", Value::Text(name.to_owned())),
            None => message.kind.describe("type", sink),
        }
        message.flags.describe("flags", sink);
        sink.records("objects", &message.objects);
    })
}

/// The message that `value` describes.
pub fn build(value: &Value, codes: &CodePoints) -> Result<Message, FieldError> {
    Source::read(value, codes, |source| {
        let (kind, flags) = (source.required("type", 8)?, source.field("flags", 5)?);
        Ok(Message {
            kind,
            flags,
            objects: source.records("objects")?,
        })
    })
}

/// The code in a header.
pub(in crate::wire) trait Code: Copy {
    fn describe_code(self, sink: &mut Sink);
    fn build_code(source: &mut Source) -> Built<Self>;
}

impl Code for (u8, u8) {
    fn describe_code(self, sink: &mut Sink) {
        self.0.describe("class", sink);
        self.1.describe("type", sink);
    }
    fn build_code(source: &mut Source) -> Built<Self> {
        Ok((source.required("class", 8)?, source.required("type", 4)?))
    }
}

macro_rules! plain_code {
    ($($type:ty),+) => {$(
        impl Code for $type {
            fn describe_code(self, sink: &mut Sink) {
                self.describe("type", sink);
            }
            fn build_code(source: &mut Source) -> Built<Self> {
                source.required("type", Self::BITS)
            }
        }
    )+};
}

plain_code!(u8, u16);

/// The fields of an enum that `choice!` declares.
pub(in crate::wire) trait Tagged: Choice<Code: Code> {
    /// The code, and its name if its layout is known.
    fn tag(&self, codes: &CodePoints) -> (Self::Code, Option<&'static str>);
    /// Describes the contents, unless they are raw: then it returns them.
    fn describe_contents(&self, sink: &mut Sink) -> Option<&Bytes>;
    /// `None` if `code` has no known layout.
    fn build_contents(
        code: Self::Code,
        source: &mut Source,
        codes: &CodePoints,
    ) -> Option<Built<Self>>;
    fn raw(code: Self::Code, data: Bytes) -> Self;
}

/// `registered` names the codes whose layout is not known; `header` adds the header's flags.
fn describe_tagged<T: Tagged>(
    value: &T,
    sink: &mut Sink,
    registered: fn(T::Code) -> Option<&'static str>,
    header: impl FnOnce(&mut Sink),
) {
    let (code, name) = value.tag(sink.codes);
    code.describe_code(sink);
    sink.push(
        "name",
        Value::Remark(name.or_else(|| registered(code)).unwrap_or("unknown")),
    );
    header(sink);
    if let Some(data) = value.describe_contents(sink) {
        if name.is_some() {
            sink.push("malformed", Value::Bool(true));
        }
        data.describe("data", sink);
    } else if value.is_extension() {
        both_forms::describe_bytes(value, sink);
    }
}

fn build_tagged<T: Tagged>(source: &mut Source) -> Built<T> {
    let code = T::Code::build_code(source)?;
    source.get("name");
    source.get("meaning");
    source.get("checksum");
    if let Some(data) = source.optional::<Bytes>("data", 0)? {
        source.get("malformed");
        if both_forms::has_fields(source)
            && let Some(value) = T::build_contents(code, source, source.codes).transpose()?
            && both_forms::fields_prevail(&value, &data, source)?
        {
            return Ok(value);
        }
        return Ok(T::raw(code, data));
    }
    let unknown = "no layout is known for this type: give its bytes as `data`, or its number with --codepoint";
    T::build_contents(code, source, source.codes)
        .unwrap_or_else(|| Err(FieldError::new("", unknown)))
}

impl Described for Object {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        describe_tagged(
            &self.body,
            sink,
            |(class, _)| registry::object_class(class),
            |sink| {
                self.process.describe("process", sink);
                self.ignored.describe("ignored", sink);
                self.reserved.describe("header_reserved", sink);
            },
        );
        let meaning = match &self.body {
            Body::Error(error) => sink
                .codes
                .error_name(ErrorCode::new(error.error_type, error.error_value)),
            Body::Notification(event) => {
                Notice::new(event.notification_type, event.notification_value).name()
            }
            Body::Close(close) => close.reason.name(),
            Body::Rp(rp) if rp.supply_objective_function() => Some("supply OF"),
            body => (body.association())
                .filter(|association| association.association_type == Association::SR_POLICY)
                .map(|_| "SR Policy"),
        };
        describe_meaning(meaning, sink);
    }

    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        let body = build_tagged(source)?;
        let (process, ignored) = (source.field("process", 1)?, source.field("ignored", 1)?);
        Ok(Self {
            body,
            process,
            ignored,
            reserved: source.field("header_reserved", 2)?,
        })
    }
}

macro_rules! tlvs {
    ($($type:ty: $registered:expr, $meaning:expr;)+) => {$(
        impl Described for Tlv<$type> {
            fn describe(&self, _: &'static str, sink: &mut Sink) {
                describe_tagged(&self.value, sink, $registered, |_| {});
                describe_padding(self.padding, sink);
                describe_meaning($meaning(&self.value, sink.codes), sink);
            }
            fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
                Ok(Self { value: build_tagged(source)?, padding: build_padding(source)? })
            }
        }
    )+};
}

tlvs! {
    TlvValue: registry::tlv_type, |value, _| stateful_flags(value);
    SubTlvValue: |_| None, sr_flags;
}

fn describe_meaning(meaning: Option<&'static str>, sink: &mut Sink) {
    if let Some(meaning) = meaning {
        sink.push("meaning", Value::Remark(meaning));
    }
}

/// The extensions' flags stay within `flags`, where readers of format 1 look for them.
fn stateful_flags(value: &TlvValue) -> Option<&'static str> {
    let TlvValue::StatefulCapability(capability) = value else {
        return None;
    };
    match (capability.relax(), capability.color()) {
        (true, true) => Some("RELAX, COLOR-CAPABILITY"),
        (true, false) => Some("RELAX"),
        (false, true) => Some("COLOR-CAPABILITY"),
        (false, false) => None,
    }
}

fn sr_flags(value: &SubTlvValue, codes: &CodePoints) -> Option<&'static str> {
    let algorithms = match value {
        SubTlvValue::Sr(capability) => capability.algorithms(codes),
        SubTlvValue::Srv6(capability) => capability.algorithms(codes),
        _ => false,
    };
    algorithms.then_some("SR-Algorithm")
}

fn describe_padding(padding: [u8; 3], sink: &mut Sink) {
    if let Some(last) = padding.iter().rposition(|&byte| byte != 0) {
        sink.push("padding", Value::Text(hex::encode(&padding[..=last])));
    }
}

fn build_padding(source: &mut Source) -> Built<[u8; 3]> {
    let given: Bytes = source.optional("padding", 0)?.unwrap_or_default();
    let mut padding = [0; 3];
    let room = padding
        .get_mut(..given.len())
        .ok_or_else(|| FieldError::new("padding", "expected at most 3 bytes"))?;
    room.copy_from_slice(&given);
    Ok(padding)
}

impl Described for Subobject {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        describe_tagged(
            &self.hop,
            sink,
            |_| None,
            |sink| self.loose.describe("loose", sink),
        );
    }
    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        Ok(Self {
            hop: build_tagged::<Hop>(source)?,
            loose: source.field("loose", 1)?,
        })
    }
}

impl Described for RecordedHop {
    fn describe(&self, _: &'static str, sink: &mut Sink) {
        describe_tagged(self, sink, |_| None, |_| {});
    }
    fn build(source: &mut Source, _: &'static str, _: u32) -> Built<Self> {
        build_tagged(source)
    }
}

macro_rules! lists {
    ($($type:ty),+) => {$(
        impl Described for Vec<$type> {
            fn describe(&self, name: &'static str, sink: &mut Sink) {
                sink.records(name, self);
            }
            fn build(source: &mut Source, name: &'static str, _: u32) -> Built<Self> {
                source.records(name)
            }
        }
    )+};
}

lists!(
    Tlv,
    Tlv<SubTlvValue>,
    Msd,
    AssociationRange,
    Subobject,
    RecordedHop
);
