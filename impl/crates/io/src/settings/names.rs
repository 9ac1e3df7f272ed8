//! From the names that users write to readings and code points.

use std::collections::BTreeMap;

use pcep_proto::spec::reading::{Ambiguity, Choice};
use pcep_proto::wire::{CodePointError, CodePoints, Codec, Dialect};

use super::DialectName;
use crate::{Error, Invalid};

/// The choice that `id = "name"` makes.
pub fn choice(id: &str, name: &str) -> Result<Choice, Invalid> {
    let Some(ambiguity) = Ambiguity::by_id(id) else {
        let valid = Ambiguity::all().map(Ambiguity::id);
        return Err(Error::unknown("finding", id, valid).in_key(id));
    };
    if ambiguity.choices().is_empty() {
        let message = format!("the finding `{id}` has no choices");
        return Err(Error::new(message).in_key(id));
    }
    ambiguity.choice(name).ok_or_else(|| {
        let names = ambiguity.choices().iter().map(|choice| choice.name());
        Error::unknown("choice", name, names.chain(["literal", "recommended"])).under(id)
    })
}

/// The codec of a dialect, with these code points changed.
pub fn codec(dialect: DialectName, changes: &BTreeMap<String, u32>) -> Result<Codec, Invalid> {
    let mut codec = Codec::new(match dialect {
        DialectName::Rfc => Dialect::Rfc,
        DialectName::Draft => Dialect::Draft,
    });
    for (name, value) in changes {
        match codec.code_points.set(name, (*value).into()) {
            Ok(()) => {}
            Err(CodePointError::Unknown { .. }) => {
                let valid = CodePoints::NAMES.iter().copied();
                return Err(Error::unknown("code point", name, valid).in_key(name));
            }
            Err(error) => return Err(Error::new(error).under(name)),
        }
    }
    Ok(codec)
}
