//! Opening a user's file, and reading it as text however an editor saved it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::Path;

use crate::Error;

/// What to call a file argument in a message.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    }
}

/// Opens a file argument, of which `-` is standard input.
pub fn open(path: &Path) -> Result<Box<dyn Read + Send>, Error> {
    if path == Path::new("-") {
        return Ok(Box::new(std::io::stdin()));
    }
    match File::open(path) {
        Ok(file) => Ok(Box::new(file)),
        Err(error) => Err(Error::io("read", name_of(path), &error)),
    }
}

/// Reads a whole file argument, and refuses one of more than `most_mib` MiB.
pub fn read_bytes(path: &Path, most_mib: u64) -> Result<Vec<u8>, Error> {
    let most = most_mib << 20;
    let mut bytes = Vec::new();
    open(path)?
        .take(most + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::io("read", name_of(path), &error))?;
    if bytes.len() as u64 > most {
        let name = name_of(path);
        return Err(Error::new(format!(
            "{name} is larger than the limit of {most_mib} MiB"
        )));
    }
    Ok(bytes)
}

/// A user's text, with `\n` ending its lines, and the name by which errors point at it.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
}

impl Source {
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}');
        Self {
            name: name.into(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
        }
    }

    /// Reads a file argument of at most `most_mib` MiB.
    pub fn read(path: &Path, most_mib: u64) -> Result<Self, Error> {
        Self::decode(name_of(path), &read_bytes(path, most_mib)?)
    }

    /// Decodes UTF-8 or UTF-16, with or without a byte-order mark.
    pub fn decode(name: impl Into<String>, bytes: &[u8]) -> Result<Self, Error> {
        let (text, whole) = match bytes {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => (String::new(), false),
            // Without a mark, the zero half of a first ASCII character gives UTF-16 away.
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => utf16(bytes, u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => utf16(bytes, u16::from_be_bytes),
            _ => {
                let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                (valid.to_owned(), valid.len() == bytes.len())
            }
        };
        let mut source = Self::new(name, &text);
        if whole {
            return Ok(source);
        }
        let end = source.text.len();
        source.text.push(char::REPLACEMENT_CHARACTER);
        let error =
            Error::new("this is not text in UTF-8 or UTF-16").help("save the file as UTF-8");
        Err(source.point(error, end..source.text.len()))
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Makes `error` point at a range of bytes of [`text`](Self::text).
    pub fn point(&self, error: Error, span: Range<usize>) -> Error {
        error.at(&self.name, &self.text, span)
    }
}

/// The text up to the first fault, and whether that is all of it.
fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, bool) {
    let (pairs, odd) = bytes.as_chunks::<2>();
    let text: String = char::decode_utf16(pairs.iter().copied().map(unit))
        .map_while(Result::ok)
        .collect();
    let whole = odd.is_empty() && text.encode_utf16().count() == pairs.len();
    (text, whole)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for saved in ["a = \"é\"\r\nb = 1\r\n", "\u{feff}a = \"é\"\nb = 1\n"] {
            let little: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = saved.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [saved.as_bytes(), &little, &big] {
                let source = Source::decode("f", bytes).unwrap();
                assert_eq!(source.text(), "a = \"é\"\nb = 1\n");
            }
        }
    }

    #[test]
    fn a_legacy_code_page_is_refused_at_its_line() {
        let error = Source::decode("f", b"a = 1\r\nb = \"\xe9\"").unwrap_err();
        assert!(error.to_string().contains("f:2:6"), "{error}");
    }
}
