//! A message as named fields, and back: what the tree shows and the JSON of `pcepcheck` holds.
//!
//! This is not part of the promised API. The names of the fields are, through that JSON.

mod both_forms;
mod frame;
mod irregular;
mod scalar;

use std::borrow::Cow;

use super::layout::mask;
use super::{CodePoints, SymbolicName};

pub(super) use self::frame::Tagged;
pub use self::frame::{build, describe};

/// The value of a field. JSON has only the first seven kinds.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(u64),
    Float(f64),
    Text(String),
    List(Vec<Value>),
    Record(Record),
    /// A number that has a name.
    Named(u64, &'static str),
    /// Users' bytes. Where they are not UTF-8, building takes a record with `hex`.
    Name(SymbolicName),
    /// Words for the reader, which building passes over.
    Remark(&'static str),
}

/// Fields in the order of the figure.
pub type Record = Vec<(Cow<'static, str>, Value)>;

/// Why fields do not make a message.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FieldError {
    /// The way to the field, such as `objects[0].plsp_id`.
    pub path: String,
    pub problem: Problem,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Problem {
    /// A key or a name that is none of `valid`.
    Unknown {
        kind: &'static str,
        name: String,
        valid: Vec<&'static str>,
    },
    Other(String),
}

pub(super) type Built<T> = Result<T, FieldError>;

impl FieldError {
    pub(super) fn new(path: &str, problem: impl Into<String>) -> Self {
        Self {
            path: path.to_owned(),
            problem: Problem::Other(problem.into()),
        }
    }

    fn under(mut self, parent: &str) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        self.path = format!("{parent}{dot}{}", self.path);
        self
    }
}

/// Something that shows as one field called `name`, or as several with names of their own.
pub(super) trait Described: Sized {
    fn describe(&self, name: &'static str, sink: &mut Sink);
    fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self>;
}

impl<T: Described> Described for Box<T> {
    fn describe(&self, name: &'static str, sink: &mut Sink) {
        T::describe(self, name, sink);
    }
    fn build(source: &mut Source, name: &'static str, width: u32) -> Built<Self> {
        T::build(source, name, width).map(Self::new)
    }
}

/// Collects the fields of one record.
pub(super) struct Sink<'a> {
    record: Record,
    codes: &'a CodePoints,
}

impl Sink<'_> {
    fn collect(codes: &CodePoints, fill: impl FnOnce(&mut Sink)) -> Record {
        let mut sink = Sink {
            record: Vec::with_capacity(12),
            codes,
        };
        fill(&mut sink);
        sink.record
    }

    /// Leaves out the bits that have no meaning, unless some are set.
    pub fn push(&mut self, name: &'static str, value: Value) {
        let spare =
            matches!(name, "flags" | "tc_s_ttl" | "counts_padding") || name.contains("reserved");
        if !(spare && matches!(value, Value::Number(0) | Value::Bool(false))) {
            self.record.push((name.into(), value));
        }
    }

    /// Moves `flags`, once pushed, to where those bits lie in the figure's flag field.
    pub fn place_flags(&mut self, shift: u32) {
        if let Some((_, Value::Number(flags))) =
            self.record.iter_mut().find(|(key, _)| key == "flags")
        {
            *flags <<= shift;
        }
    }

    fn record(&mut self, name: &'static str, fill: impl FnOnce(&mut Sink)) {
        self.push(name, Value::Record(Sink::collect(self.codes, fill)));
    }

    fn records<T: Described>(&mut self, name: &'static str, items: &[T]) {
        let record =
            |item: &T| Value::Record(Sink::collect(self.codes, |sink| item.describe("", sink)));
        self.push(name, Value::List(items.iter().map(record).collect()));
    }
}

/// Hands out the fields of one record, and notices those that nobody asked for.
pub(super) struct Source<'a> {
    record: &'a Record,
    asked: Vec<&'static str>,
    codes: &'a CodePoints,
}

impl<'a> Source<'a> {
    fn read<T>(
        value: &'a Value,
        codes: &'a CodePoints,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        let Value::Record(record) = value else {
            return Err(FieldError::new("", "expected an object"));
        };
        let mut source = Self {
            record,
            asked: Vec::with_capacity(20),
            codes,
        };
        let built = build(&mut source)?;
        match record
            .iter()
            .find(|(key, _)| !source.asked.contains(&&**key))
        {
            None => Ok(built),
            Some((key, _)) => {
                let problem = Problem::Unknown {
                    kind: "key",
                    name: key.to_string(),
                    valid: source.asked,
                };
                Err(FieldError {
                    path: String::new(),
                    problem,
                })
            }
        }
    }

    pub fn get(&mut self, name: &'static str) -> Option<&'a Value> {
        if !self.asked.contains(&name) {
            self.asked.push(name);
        }
        self.record
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value)
    }

    pub fn field<T: Described>(&mut self, name: &'static str, width: u32) -> Built<T> {
        T::build(self, name, width)
    }

    /// The `width` bits of `flags` that lie `shift` bits above the end of their flag field.
    pub fn flags<T: Described>(&mut self, width: u32, shift: u32) -> Built<T> {
        let allowed = mask(width) << shift;
        let flags: u64 = self.field("flags", 64).unwrap_or(u64::MAX);
        if flags & !allowed != 0 {
            let problem = format!(
                "expected a number with no bits outside {allowed:#x}; the others have their own keys"
            );
            return Err(FieldError::new("flags", problem));
        }
        let record = vec![("flags".into(), Value::Number(flags >> shift))];
        Source::read(&Value::Record(record), self.codes, |source| {
            source.field("flags", width)
        })
    }

    pub fn optional<T: Described>(&mut self, name: &'static str, width: u32) -> Built<Option<T>> {
        self.get(name).map(|_| self.field(name, width)).transpose()
    }

    fn required<T: Described>(&mut self, name: &'static str, width: u32) -> Built<T> {
        self.optional(name, width)?.ok_or_else(|| missing(name))
    }

    fn record<T>(
        &mut self,
        name: &'static str,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<Option<T>> {
        let built = self
            .get(name)
            .map(|value| Self::read(value, self.codes, build));
        built.transpose().map_err(|error| error.under(name))
    }

    fn list<T>(
        &mut self,
        name: &'static str,
        build: impl Fn(&'a Value) -> Built<T>,
    ) -> Built<Vec<T>> {
        let item = |(at, item)| build(item).map_err(|error| error.under(&format!("{name}[{at}]")));
        match self.get(name) {
            None => Ok(Vec::new()),
            Some(Value::List(items)) => items.iter().enumerate().map(item).collect(),
            Some(_) => Err(FieldError::new(name, "expected an array")),
        }
    }

    fn records<T: Described>(&mut self, name: &'static str) -> Built<Vec<T>> {
        let codes = self.codes;
        self.list(name, |item| {
            Self::read(item, codes, |source| source.field("", 0))
        })
    }
}

fn missing(name: &str) -> FieldError {
    FieldError::new("", format!("missing key `{name}`"))
}

/// How many bits of named flags follow `flags`, among fields with these names and widths.
pub(super) fn flags_shift(fields: &[(&str, u32)]) -> u32 {
    let after = fields
        .iter()
        .skip_while(|(name, _)| *name != "flags")
        .skip(1);
    after
        .map(|&(_, width)| width)
        .take_while(|width| (1..8).contains(width))
        .sum()
}
