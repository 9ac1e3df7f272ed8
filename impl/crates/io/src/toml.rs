//! TOML documents, alone or laid over one another, with errors at the line that holds them.
//!
//! The parser refuses more than 80 levels of nesting.

use std::ops::Range;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer};

use crate::{Error, Invalid, Key, Source};

impl Source {
    /// Reads the text as TOML. To check the value further, use [`Layers`].
    pub fn toml<T: DeserializeOwned>(&self) -> Result<T, Error> {
        Layers::new(vec![self.clone()]).read(&[])
    }
}

/// TOML files of which each overrides those before it. Tables merge, and all else is replaced.
pub struct Layers {
    sources: Vec<Source>,
    /// Each text behind as many spaces as all those before it take up, so that a span names its file.
    shifted: Vec<String>,
}

impl Layers {
    pub fn new(sources: Vec<Source>) -> Self {
        let mut shifted: Vec<String> = Vec::new();
        for source in &sources {
            let shift = shifted.last().map_or(0, |before| before.len() + 1);
            shifted.push(" ".repeat(shift) + source.text());
        }
        Self { sources, shifted }
    }

    /// Reads the merged document, but for the top-level keys in `ignored`.
    pub fn read<T: DeserializeOwned>(&self, ignored: &[&str]) -> Result<T, Error> {
        let mut table = self.merged()?;
        for key in ignored {
            table.get_mut().remove(*key);
        }
        T::deserialize(Deserializer::from(table)).map_err(|error| self.reword(&error))
    }

    /// Points at the value, or at the nearest table that should have held it.
    pub fn locate(&self, invalid: Invalid) -> Error {
        let Ok(table) = self.merged() else {
            return invalid.error;
        };
        let mut span = table.span();
        let root = DeValue::Table(table.into_inner());
        let mut value = &root;
        for (depth, key) in invalid.keys.iter().enumerate() {
            let found = match (key, value) {
                (Key::Name(name), DeValue::Table(table)) => table
                    .get_key_value(name.as_str())
                    .map(|(key, value)| (key.span(), value)),
                (Key::Index(index), DeValue::Array(array)) => {
                    array.get(*index).map(|value| (value.span(), value))
                }
                _ => None,
            };
            let Some((key_span, next)) = found else { break };
            let blames_key = invalid.in_key && depth + 1 == invalid.keys.len();
            span = if blames_key { key_span } else { next.span() };
            value = next.get_ref();
        }
        self.point(invalid.error, span)
    }

    fn merged(&self) -> Result<Spanned<DeTable<'_>>, Error> {
        let mut merged = DeTable::new();
        for text in &self.shifted {
            let table = DeTable::parse(text).map_err(|error| self.reword(&error))?;
            merge(&mut merged, table.into_inner());
        }
        let top = self.start_of(self.sources.len().saturating_sub(1));
        Ok(Spanned::new(top..top, merged))
    }

    fn start_of(&self, layer: usize) -> usize {
        let lengths = self.shifted.get(layer).zip(self.sources.get(layer));
        lengths.map_or(0, |(shifted, source)| shifted.len() - source.text().len())
    }

    fn reword(&self, error: &toml::de::Error) -> Error {
        let span = error.span().unwrap_or(usize::MAX..usize::MAX);
        let reworded = Error::from_serde(error.message());
        match (error.span(), self.sources.last()) {
            (None, Some(top)) => reworded.within(top.name()),
            _ => self.point(reworded, span),
        }
    }

    fn point(&self, error: Error, span: Range<usize>) -> Error {
        let Some(layer) = self.shifted.iter().position(|t| span.start <= t.len()) else {
            return error;
        };
        let shift = self.start_of(layer);
        let span = span.start.saturating_sub(shift)..span.end.saturating_sub(shift);
        self.sources[layer].point(error, span)
    }
}

fn merge<'a>(base: &mut DeTable<'a>, over: DeTable<'a>) {
    for (key, value) in over {
        let Some(old) = base.get_mut(&key) else {
            base.insert(key, value);
            continue;
        };
        let span = value.span();
        let merged = match (old.get_mut(), value.into_inner()) {
            (DeValue::Table(old), DeValue::Table(new)) => {
                merge(old, new);
                DeValue::Table(std::mem::take(old))
            }
            (_, new) => new,
        };
        *old = Spanned::new(span, merged);
    }
}
