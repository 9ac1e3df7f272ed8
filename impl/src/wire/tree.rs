//! A whole message for a person to read: one line for each object, TLV and subobject.

use std::fmt::{self, Display, Formatter};

use super::fields::{self, Record, Value};
use super::{Codec, Message};

impl Codec {
    /// `message` as an indented tree, without a final newline. Flags that are clear are left out.
    ///
    /// ```text
    /// PCRpt
    ///   LSP plsp_id=1 operational=up delegate
    ///     SYMBOLIC-PATH-NAME path_name="blue"
    ///   ERO
    ///     SR label=16001 nai_type=0
    /// ```
    pub fn tree(&self, message: &Message) -> impl Display + use<> {
        let mut record = fields::describe(message, &self.code_points);
        record.retain(|(key, _)| key != "type");
        Tree {
            title: message.kind.to_string(),
            record,
        }
    }
}

struct Tree {
    title: String,
    record: Record,
}

impl Display for Tree {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(&self.title)?;
        node(f, &self.record, 0)
    }
}

fn has_lines_of_its_own(key: &str) -> bool {
    matches!(key, "objects" | "tlvs" | "sub_tlvs" | "subobjects")
}

fn node(f: &mut Formatter, record: &Record, depth: usize) -> fmt::Result {
    let has = |wanted| record.iter().any(|(key, _)| key == wanted);
    // The name says as much as the code, unless the contents are raw or the class has several types.
    let (raw, is_object) = (has("data") && !has("checksum"), has("class"));
    let mut children: &[Value] = &[];
    for (key, value) in record {
        match (&**key, value) {
            (key, Value::List(list)) if has_lines_of_its_own(key) => children = list,
            ("type", Value::Number(2..)) if is_object => field(f, " ", key, value).map(drop)?,
            ("class" | "type" | "data" | "checksum", _) if !raw => {}
            ("name", _) | ("reason", Value::Named(..)) => {}
            (key, value) => field(f, " ", key, value).map(drop)?,
        }
    }
    for child in children {
        let Value::Record(child) = child else {
            continue;
        };
        write!(f, "\n{:indent$}", "", indent = 2 * (depth + 1))?;
        child
            .iter()
            .filter(|(key, _)| key == "name")
            .try_for_each(|(_, name)| plain(f, name))?;
        node(f, child, depth + 1)?;
    }
    Ok(())
}

/// Says whether it wrote anything.
fn field(f: &mut Formatter, gap: &str, key: &str, value: &Value) -> Result<bool, fmt::Error> {
    match value {
        Value::Bool(false) => return Ok(false),
        Value::Bool(true) => write!(f, "{gap}{key}")?,
        Value::Remark(words) => write!(f, "{gap}({words})")?,
        Value::Number(bits) if key == "flags" || key.contains("reserved") => {
            write!(f, "{gap}{key}={bits:#x}")?
        }
        _ => write!(f, "{gap}{key}=").and_then(|()| plain(f, value))?,
    }
    Ok(true)
}

fn plain(f: &mut Formatter, value: &Value) -> fmt::Result {
    match value {
        Value::Null => Ok(()),
        Value::Bool(set) => set.fmt(f),
        Value::Number(number) => number.fmt(f),
        Value::Float(number) => (*number as f32).fmt(f),
        Value::Text(text) => text.fmt(f),
        Value::Named(_, words) | Value::Remark(words) => words.fmt(f),
        Value::Name(name) => write!(f, "\"{name}\""),
        Value::List(items) => {
            f.write_str("[")?;
            for (at, item) in items.iter().enumerate() {
                f.write_str(if at > 0 { ", " } else { "" })?;
                plain(f, item)?;
            }
            f.write_str("]")
        }
        Value::Record(record) => {
            f.write_str("(")?;
            let mut begun = false;
            for (key, value) in record {
                begun |= field(f, if begun { " " } else { "" }, key, value)?;
            }
            f.write_str(")")
        }
    }
}
