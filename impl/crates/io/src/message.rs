//! A message as one line of JSON, and back.

use std::fmt::Write;

use pcep_proto::wire::fields::{self, Problem, Record, Value};
use pcep_proto::wire::{Codec, Message};
use serde_json::{Map, Value as Json};

use crate::Error;
use crate::text::is_control;

/// The keys that say where in a capture a message was. They are no part of its bytes.
const PLACE_KEYS: [&str; 4] = ["frame", "time", "from", "to"];

/// The message as `decode --json` has it.
pub fn describe(message: &Message, codec: &Codec) -> Json {
    to_object(fields::describe(message, &codec.code_points)).into()
}

/// `message`, followed by the keys of `place`, on one line that does nothing to a terminal.
pub fn line(message: &Message, codec: &Codec, mut place: Map<String, Json>) -> String {
    let mut object = to_object(fields::describe(message, &codec.code_points));
    object.append(&mut place);
    let text = Json::Object(object).to_string();
    if !text.contains(is_control) {
        return text;
    }
    text.chars().fold(String::new(), |mut safe, c| {
        let _ = if is_control(c) {
            write!(safe, "\\u{:04x}", u32::from(c))
        } else {
            safe.write_char(c)
        };
        safe
    })
}

/// The message that one line describes.
pub fn parse(line: &[u8], codec: &Codec) -> Result<Message, Error> {
    let json: Json = serde_json::from_slice(line).map_err(|error| {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(&*message, |parts| parts.0);
        Error::new(format!(
            "column {}: this is not JSON: {cause}",
            error.column()
        ))
        .help("encode reads one message a line, as `decode --json` prints them")
    })?;
    build(json, codec)
}

/// The message that one object describes.
pub fn build(mut json: Json, codec: &Codec) -> Result<Message, Error> {
    if let Some(object) = json.as_object_mut() {
        object.retain(|key, _| !PLACE_KEYS.contains(&key.as_str()));
    }
    fields::build(&from_json(json), &codec.code_points).map_err(|fault| {
        let error = match fault.problem {
            Problem::Unknown { kind, name, valid } => Error::unknown(kind, &name, valid),
            Problem::Other(cause) => Error::new(cause),
        };
        if fault.path.is_empty() {
            error
        } else {
            error.within(fault.path)
        }
    })
}

fn to_object(record: Record) -> Map<String, Json> {
    record
        .into_iter()
        .map(|(key, value)| (key.into_owned(), to_json(value)))
        .collect()
}

fn to_json(value: Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(set) => set.into(),
        Value::Number(number) | Value::Named(number, _) => number.into(),
        Value::Float(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Remark(words) => words.into(),
        Value::List(items) => items.into_iter().map(to_json).collect(),
        Value::Record(record) => to_object(record).into(),
        Value::Name(name) => match str::from_utf8(name.as_bytes()) {
            Ok(text) => text.into(),
            Err(_) => serde_json::json!({ "hex": hex::encode(name.as_bytes()) }),
        },
    }
}

fn from_json(json: Json) -> Value {
    match json {
        Json::Null => Value::Null,
        Json::Bool(set) => Value::Bool(set),
        Json::Number(number) => match number.as_u64() {
            Some(whole) => Value::Number(whole),
            None => number.as_f64().map_or(Value::Null, Value::Float),
        },
        Json::String(text) => Value::Text(text),
        Json::Array(items) => Value::List(items.into_iter().map(from_json).collect()),
        Json::Object(object) => Value::Record(
            object
                .into_iter()
                .map(|(key, json)| (key.into(), from_json(json)))
                .collect(),
        ),
    }
}
