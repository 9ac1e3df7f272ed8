//! Fields that hold one value. An absent number is 0, an absent flag clear, and an absent list empty.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use bytes::Bytes;

use super::{Built, Described, FieldError, Problem, Sink, Source, Value, missing};
use crate::wire::layout::mask;
use crate::wire::{
    CloseReason, Float, Label, MessageType, Operational, PlspId, SetupType, SrpId, SymbolicName,
};

fn number(value: Option<&Value>, name: &str, width: u32) -> Built<u64> {
    match value {
        None => Ok(0),
        Some(&(Value::Number(number) | Value::Named(number, _))) if number <= mask(width) => {
            Ok(number)
        }
        _ => Err(FieldError::new(
            name,
            format!("expected a whole number from 0 to {}", mask(width)),
        )),
    }
}

macro_rules! numbers {
    ($($type:ty: $from:expr, $to:expr;)+) => {$(
        impl Described for $type {
            fn describe(&self, name: &'static str, sink: &mut Sink) {
                sink.push(name, Value::Number($to(*self).into()));
            }
            fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
                number(source.get(name), name, width).map($from)
            }
        }
    )+};
}

numbers! {
    u8: |n| n as u8, u16::from;
    u16: |n| n as u16, u32::from;
    u32: |n| n as u32, std::convert::identity;
    PlspId: |n| PlspId::new(n as u32).unwrap_or_default(), PlspId::get;
    Label: |n| Label::new(n as u32).unwrap_or_default(), Label::get;
    SrpId: |n| SrpId::new(n as u32), SrpId::get;
}

impl Described for u64 {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        sink.push(name, Value::Number(*self));
    }
    fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
        number(source.get(name), name, width)
    }
}

type Names = fn(u8) -> Option<&'static str>;

fn named(code: u8, names: Names) -> Value {
    names(code).map_or(Value::Number(code.into()), |name| {
        Value::Named(code.into(), name)
    })
}

/// A code, by number or by name.
fn code(value: Option<&Value>, field: &str, width: u32, names: Names) -> Built<u8> {
    let Some(Value::Text(name)) = value else {
        return number(value, field, width).map(|code| code as u8);
    };
    let found = (0..=u8::MAX)
        .find(|&code| names(code).is_some_and(|known| known.eq_ignore_ascii_case(name)));
    found.ok_or_else(|| FieldError {
        path: field.to_owned(),
        problem: Problem::Unknown {
            kind: "value",
            name: name.clone(),
            valid: (0..=u8::MAX).filter_map(names).collect(),
        },
    })
}

macro_rules! codes {
    ($($type:ident),+) => {$(
        impl Described for $type {
            fn describe(&self, name: &'static str, sink: &mut Sink) {
                sink.push(name, named(self.0, |code| Self(code).name()));
            }
            fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
                code(source.get(name), name, width, |code| Self(code).name()).map(Self)
            }
        }
    )+};
}

codes!(SetupType, CloseReason, Operational, MessageType);

impl Described for Vec<SetupType> {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        let items = self
            .iter()
            .map(|item| named(item.0, |code| SetupType(code).name()));
        sink.push(name, Value::List(items.collect()));
    }
    fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
        source.list(name, |item| {
            code(Some(item), "", width, |code| SetupType(code).name()).map(SetupType)
        })
    }
}

macro_rules! number_lists {
    ($($type:ty),+) => {$(
        impl Described for Vec<$type> {
            fn describe(&self, name: &'static str, sink: &mut Sink) {
                let items = self.iter().map(|&item| Value::Number(item.into()));
                sink.push(name, Value::List(items.collect()));
            }
            fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
                source.list(name, |item| number(Some(item), "", width).map(|item| item as $type))
            }
        }
    )+};
}

number_lists!(u16, u32);

impl Described for bool {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        sink.push(name, Value::Bool(*self));
    }
    fn build(source: &mut Source, name: &'static str, _: u32) -> Built<Self> {
        match source.get(name) {
            None => Ok(false),
            Some(Value::Bool(set)) => Ok(*set),
            Some(_) => Err(FieldError::new(name, "expected true or false")),
        }
    }
}

/// What JSON has no number for is given as its bits, such as `"0x7fc00000"`.
impl Described for Float {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        let finite = Some(self.get()).filter(|value| value.is_finite());
        sink.push(
            name,
            finite.map_or(Value::Text(format!("{:#010x}", self.0)), |value| {
                Value::Float(value.into())
            }),
        );
    }
    fn build(source: &mut Source, name: &'static str, _: u32) -> Built<Self> {
        let float = match source.get(name) {
            None => Some(Self(0)),
            Some(&Value::Number(value)) => Some(Self::new(value as f32)),
            Some(&Value::Float(value)) => Some(value as f32)
                .filter(|value| value.is_finite())
                .map(Self::new),
            Some(Value::Text(text)) => text
                .strip_prefix("0x")
                .and_then(|bits| u32::from_str_radix(bits, 16).ok())
                .map(Self),
            Some(_) => None,
        };
        float.ok_or_else(|| {
            FieldError::new(
                name,
                "expected a number that fits a 32-bit float, or its bits as \"0x...\"",
            )
        })
    }
}

fn parsed<T>(
    source: &mut Source,
    name: &'static str,
    what: &str,
    parse: impl Fn(&str) -> Option<T>,
) -> Built<T> {
    let value = match source.get(name).ok_or_else(|| missing(name))? {
        Value::Text(text) => parse(text),
        _ => None,
    };
    value.ok_or_else(|| FieldError::new(name, format!("expected {what}")))
}

macro_rules! texts {
    ($($type:ty: $what:literal, $parse:expr, $show:expr;)+) => {$(
        impl Described for $type {
            fn describe(&self, name: &'static str, sink: &mut Sink) {
                sink.push(name, Value::Text($show(self)));
            }
            fn build(source: &mut Source, name: &'static str, _: u32) -> Built<Self> {
                parsed(source, name, $what, $parse)
            }
        }
    )+};
}

texts! {
    Ipv4Addr: "an IPv4 address", |text| text.parse().ok(), ToString::to_string;
    Ipv6Addr: "an IPv6 address", |text| text.parse().ok(), ToString::to_string;
    IpAddr: "an IPv4 or IPv6 address", |text| text.parse().ok(), ToString::to_string;
    Bytes: "a string of hex digits in pairs", |text| hex::decode(text).ok().map(Bytes::from), hex::encode;
}

impl Described for SymbolicName {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        sink.push(name, Value::Name(self.clone()));
    }
    fn build(source: &mut Source, name: &'static str, _: u32) -> Built<Self> {
        match source.get(name) {
            Some(Value::Name(name)) => Ok(name.clone()),
            Some(Value::Record(_)) => {
                let bytes = source.record(name, |source| source.field::<Bytes>("hex", 0))?;
                Ok(Self::new(bytes.unwrap_or_default()))
            }
            _ => parsed(source, name, "a string, or an object with `hex`", |text| {
                Some(text.into())
            }),
        }
    }
}
