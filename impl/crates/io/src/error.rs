//! The one error that a command can end with.

use std::fmt::{self, Display};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::text::{clip, escape, is_control, suggest};

/// A longer line is named by its number, and not shown.
const LONGEST_LINE_SHOWN: usize = 1000;

/// Bad input or usage, with its cause, its place if it has one, and advice.
///
/// It escapes what it prints, so a message may hold users' text as it is.
#[derive(Clone)]
pub struct Error {
    message: String,
    help: Option<String>,
    place: Option<Box<Place>>,
    more: Option<Box<More>>,
    closed_pipe: bool,
}

#[derive(Clone, Default)]
struct More {
    note: Option<String>,
    /// Lines that are safe to print as they are.
    appendix: String,
}

#[derive(Clone)]
struct Place {
    file: String,
    line: usize,
    column: usize,
    /// The line, and the part of it to underline.
    shown: Option<(String, Range<usize>)>,
}

impl Error {
    pub fn new(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            help: None,
            place: None,
            more: None,
            closed_pipe: false,
        }
    }

    /// ``unknown scenario `x` ``, with the nearest valid name.
    pub fn unknown<'a>(kind: &str, name: &str, valid: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(format!("unknown {kind} `{}`", clip(name, 80))).help(suggest(name, valid))
    }

    /// A file says that it is in a version of its format that this program does not read.
    pub fn format(found: i64, known: i64) -> Self {
        let error = Self::new(format!(
            "this file is in format {found}, and this pcepcheck reads format {known}"
        ));
        if found > known {
            error.help("it needs a newer pcepcheck")
        } else {
            error
        }
    }

    /// `cannot read x: no such file or directory`.
    pub fn io(verb: &str, name: impl Display, error: &std::io::Error) -> Self {
        let cause = error.to_string();
        let cause = cause.split(" (os error").next().unwrap_or_default();
        Self {
            closed_pipe: error.kind() == std::io::ErrorKind::BrokenPipe,
            ..Self::new(format!("cannot {verb} {name}: {cause}"))
        }
    }

    /// Rewords a message of serde's, which knows the valid names but does not suggest one.
    pub(super) fn from_serde(message: &str) -> Self {
        for (start, kind) in [("unknown field `", "key"), ("unknown variant `", "value")] {
            let parts = message
                .strip_prefix(start)
                .and_then(|rest| rest.rsplit_once("`, expected "));
            if let Some((name, valid)) = parts {
                return Self::unknown(kind, name, valid.split('`').skip(1).step_by(2));
            }
        }
        let plain = [
            ("missing field", "missing key"),
            ("expected u8", "expected a whole number from 0 to 255"),
            ("expected u16", "expected a whole number from 0 to 65535"),
            ("expected u32", "expected a whole number below 2^32"),
            ("expected u64", "expected a whole number"),
            ("expected a sequence", "expected an array"),
            ("expected a map", "expected a table"),
            ("wanted string or table", "this value has the wrong type"),
            ("wanted exactly 1 element", "expected exactly one key"),
            (" as i128, expected any valid TOML value", " is too large"),
            (" as u128, expected any valid TOML value", " is too large"),
        ];
        let message = match message.split_once("expected struct ") {
            Some((start, _)) => format!("{start}expected a table"),
            None => message.to_owned(),
        };
        Self::new(plain.iter().fold(message, |message, (theirs, ours)| {
            message.replace(theirs, ours)
        }))
    }

    #[must_use]
    pub fn help(mut self, help: impl Display) -> Self {
        self.help = Some(help.to_string());
        self
    }

    /// Adds a fact that the cause alone does not give.
    #[must_use]
    pub fn note(mut self, note: impl Display) -> Self {
        self.more.get_or_insert_default().note = Some(note.to_string());
        self
    }

    /// Adds a paragraph, such as a trace, whose text has been escaped already.
    #[must_use]
    pub fn followed_by(mut self, escaped: String) -> Self {
        self.more.get_or_insert_default().appendix = format!("\n\n{}", escaped.trim_end());
        self
    }

    /// The cause, with no place or advice.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Puts `context`, such as a flag or a file's name, before the message.
    #[must_use]
    pub fn within(mut self, context: impl Display) -> Self {
        self.message = format!("{context}: {}", self.message);
        self
    }

    /// Points at `span` of `text`, which is the content of `file`.
    pub(super) fn at(mut self, file: &str, text: &str, span: Range<usize>) -> Self {
        let boundary = |at: usize| {
            let mut earlier = (0..=at.min(text.len())).rev();
            earlier.find(|&at| text.is_char_boundary(at)).unwrap_or(0)
        };
        let start = boundary(span.start);
        let first = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let last = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let end = boundary(span.end).clamp(start, last);
        let shown = (last - first <= LONGEST_LINE_SHOWN).then(|| {
            let [before, marked, after] = [first..start, start..end, end..last]
                .map(|part| text[part].replace(|c| c != '\t' && is_control(c), "\u{fffd}"));
            let span = before.len()..before.len() + marked.len();
            (before + &marked + &after, span)
        });
        self.place = Some(Box::new(Place {
            file: escape(file).into_owned(),
            line: text[..start].matches('\n').count() + 1,
            column: text[first..start].chars().count() + 1,
            shown,
        }));
        self
    }

    /// Whoever was reading the output has gone, which is nothing to complain of.
    pub fn is_closed_pipe(&self) -> bool {
        self.closed_pipe
    }

    /// Prints it on standard error.
    pub fn report(&self) {
        use std::io::Write;
        // If standard error is gone too, there is nobody left to tell.
        let _ = writeln!(anstream::stderr(), "{}", self.render(&Renderer::styled()));
    }

    fn render(&self, renderer: &Renderer) -> String {
        let safe = |text: &str| escape(&clip(text, 2000)).into_owned();
        let mut group = Group::with_title(Level::ERROR.primary_title(safe(&self.message)));
        if let Some(place) = &self.place {
            group = match &place.shown {
                Some((line, span)) if !line.is_empty() => group.element(
                    Snippet::source(line)
                        .path(&place.file)
                        .line_start(place.line)
                        .annotation(AnnotationKind::Primary.span(span.clone())),
                ),
                _ => group.element(
                    Origin::path(&place.file)
                        .line(place.line)
                        .char_column(place.column),
                ),
            };
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(safe(help)));
        }
        let more = self.more.as_deref();
        if let Some(note) = more.and_then(|it| it.note.as_ref()) {
            group = group.element(Level::NOTE.message(safe(note)));
        }
        renderer.render(&[group]) + more.map_or("", |it| &it.appendix)
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

/// The same as `Display`, since `unwrap` is how a test shows it.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// One step of the way to a value in a TOML or JSON document.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Key {
    Name(String),
    Index(usize),
}

impl From<&str> for Key {
    fn from(name: &str) -> Self {
        Self::Name(name.to_owned())
    }
}

impl From<&String> for Key {
    fn from(name: &String) -> Self {
        Self::Name(name.clone())
    }
}

impl From<usize> for Key {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// An error in a value that has been read, and the keys that lead to it.
///
/// [`Layers::locate`](super::Layers::locate) and [`Source::locate_json`](super::Source::locate_json)
/// find its line.
#[derive(Clone, Debug)]
pub struct Invalid {
    pub error: Error,
    pub keys: Vec<Key>,
    /// The last key is at fault, and not its value.
    pub in_key: bool,
}

impl Invalid {
    /// Adds the key of the value that holds this one.
    #[must_use]
    pub fn under(mut self, key: impl Into<Key>) -> Self {
        self.keys.insert(0, key.into());
        self
    }
}

impl Error {
    /// Blames the value of `key`.
    pub fn under(self, key: impl Into<Key>) -> Invalid {
        Invalid {
            error: self,
            keys: vec![key.into()],
            in_key: false,
        }
    }

    /// Blames `key` itself.
    pub fn in_key(self, key: impl Into<Key>) -> Invalid {
        Invalid {
            in_key: true,
            ..self.under(key)
        }
    }
}
