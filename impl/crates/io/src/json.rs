//! JSON documents, with errors at the line that holds them.
//!
//! The parser refuses more than 128 levels of nesting.

use std::fmt;

use serde::de::{self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess};

use crate::{Error, Invalid, Key, Source};

impl Source {
    /// Reads the text as JSON.
    pub fn json<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_json::from_str(self.text()).map_err(|error| {
            let message = error.to_string();
            let cause = message.rsplit_once(" at line ").map_or(&*message, |p| p.0);
            let reworded = match error.classify() {
                serde_json::error::Category::Data => Error::from_serde(cause),
                serde_json::error::Category::Eof => Error::new("the JSON ends too early"),
                _ => Error::new(format!("this is not JSON: {cause}")),
            };
            self.point_json(reworded, &error)
        })
    }

    /// Points at a value in the JSON, or at the nearest object that should have held it.
    pub fn locate_json(&self, invalid: Invalid) -> Error {
        let mut parser = serde_json::Deserializer::from_str(self.text());
        match StopAt(&invalid.keys).deserialize(&mut parser) {
            Err(stop) => self.point_json(invalid.error, &stop),
            Ok(()) => invalid.error.within(self.name()),
        }
    }

    fn point_json(&self, error: Error, place: &serde_json::Error) -> Error {
        let lines = self.text().split_inclusive('\n');
        let before = lines.take(place.line().saturating_sub(1));
        let at = before.map(str::len).sum::<usize>() + place.column().saturating_sub(1);
        self.point(error, at..at + 1)
    }
}

/// Follows keys and then fails, since serde_json tells its position only in an error.
struct StopAt<'a>(&'a [Key]);

impl<'de> DeserializeSeed<'de> for StopAt<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> de::Visitor<'de> for StopAt<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        if let [Key::Name(wanted), rest @ ..] = self.0 {
            while let Some(key) = map.next_key::<String>()? {
                if key == *wanted {
                    return map.next_value_seed(StopAt(rest));
                }
                map.next_value::<IgnoredAny>()?;
            }
        }
        Err(de::Error::custom("here"))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        if let [Key::Index(wanted), rest @ ..] = self.0 {
            for _ in 0..*wanted {
                array.next_element::<IgnoredAny>()?;
            }
            array.next_element_seed(StopAt(rest))?;
        }
        Err(de::Error::custom("here"))
    }
}
