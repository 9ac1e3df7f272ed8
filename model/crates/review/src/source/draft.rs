//! A user's copy of a draft or an RFC, as a name and a run of sentences.

use std::path::Path;

use pcep_io::text::{escape, grouped};
use pcep_io::{Error, Source};

use super::layout::{self, Kind, Line};
use super::{Name, Position};

/// RFC 5440, the longest document of PCEP, has a twentieth of the first and less than a fifth of the second.
const MOST_MIB: u64 = 4;
const MOST_SENTENCES: usize = 20_000;

/// The section of all that comes before the first heading.
pub(super) const FRONT: &str = "0";

#[derive(Debug)]
pub struct Draft {
    /// What to call the file in a message.
    pub file: String,
    pub name: Name,
    pub sentences: Vec<Sentence>,
}

/// A sentence. A heading, a figure and a caption each count as one.
#[derive(Debug)]
pub struct Sentence {
    pub position: Position,
    /// The line on which it starts, from 1.
    pub line: usize,
    /// Its words, one space apart. They are the user's, and may hold control characters.
    pub text: String,
}

impl Draft {
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::new(&Source::read(path, MOST_MIB)?)
    }

    pub fn new(source: &Source) -> Result<Self, Error> {
        let file = source.name().to_owned();
        refuse_markup(source)?;
        let lines = layout::lines(source.text());
        if lines.is_empty() {
            return Err(Error::new(format!("{file} has no text")));
        }
        let by_file = || Name::drafts_in(Path::new(&file).file_name()?.to_str()?).next();
        let name = Name::on_front_page(lines.iter().map(|line| line.text.as_str()));
        let Some(name) = name.or_else(by_file) else {
            let error = Error::new(format!("{file} does not say which draft or RFC it is"));
            return Err(error.help(
                "give the whole document, or put its name on the first line, such as draft-ietf-pce-sr-path-segment-15",
            ));
        };
        let sentences = sentences(&lines);
        if sentences.len() > MOST_SENTENCES {
            let most = grouped(MOST_SENTENCES as u64);
            return Err(Error::new(format!(
                "{file} has more than the limit of {most} sentences"
            )));
        }
        Ok(Self {
            file,
            name,
            sentences,
        })
    }

    /// Each sentence on a line of its own, behind the position by which a finding cites it.
    pub fn listing(&self) -> String {
        let lines = self.sentences.iter().map(|it| {
            let (position, text) = (it.position.to_string(), escape(&it.text));
            format!("{position:12} line {:<5} {text}\n", it.line)
        });
        lines.collect()
    }
}

/// Tags would be taken for words, and every sentence for a changed one.
fn refuse_markup(source: &Source) -> Result<(), Error> {
    let start = String::from_iter(source.text().trim_start().chars().take(20)).to_lowercase();
    let forms = [
        ("<?xml", "XML"),
        ("<rfc", "XML"),
        ("<!doctype", "HTML"),
        ("<html", "HTML"),
        ("<pre", "HTML"),
        ("%pdf", "PDF"),
    ];
    match forms.iter().find(|(mark, _)| start.starts_with(mark)) {
        Some((_, form)) => Err(Error::new(format!("{} is {form}", source.name()))
            .help("give the plain-text form of the document")),
        None => Ok(()),
    }
}

fn sentences(lines: &[Line]) -> Vec<Sentence> {
    let mut sentences: Vec<Sentence> = Vec::new();
    let mut position = Position::heading(FRONT);
    let mut before = &Kind::Caption;
    for line in lines {
        let is_prose = matches!(line.kind, Kind::Prose | Kind::Item);
        let mut goes_on = matches!(
            (before, &line.kind),
            (Kind::Prose | Kind::Item, Kind::Prose) | (Kind::Figure, Kind::Figure)
        );
        for (index, word) in line.text.split(' ').enumerate() {
            match sentences.last_mut() {
                Some(open) if goes_on && !(is_prose && ends_before(&open.text, word)) => {
                    if index > 0 || !is_broken_word(&open.text) {
                        open.text.push(' ');
                    }
                    open.text += word;
                }
                _ => {
                    match &line.kind {
                        Kind::Heading(section) => position = Position::heading(section),
                        _ => position.sentence += 1,
                    }
                    sentences.push(Sentence {
                        position: position.clone(),
                        line: line.number,
                        text: word.to_owned(),
                    });
                }
            }
            goes_on = true;
        }
        before = &line.kind;
    }
    sentences
}

/// Whether a sentence ends with `text`, given the word that follows. Line breaks have no say, so that wrapping has none.
fn ends_before(text: &str, next: &str) -> bool {
    let last = text.trim_end_matches([')', ']', '"', '\'', '\u{201d}', '\u{2019}']);
    if last.ends_with(':') {
        return next.starts_with(char::is_uppercase);
    }
    let abbreviations = ["e.g.", "i.e.", "cf.", "vs.", "et al."];
    last.ends_with(['.', '?', '!'])
        && next.contains(char::is_alphanumeric)
        && !next.starts_with(char::is_lowercase)
        && !abbreviations.iter().any(|it| last.ends_with(it))
}

/// Whether a line ends within a word such as `PATH-SEGMENT`.
fn is_broken_word(text: &str) -> bool {
    let stem = text.strip_suffix(['-', '/']);
    stem.is_some_and(|stem| stem.ends_with(char::is_alphanumeric))
}
