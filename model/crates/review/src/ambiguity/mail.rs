//! Paragraphs that a plain-text mail leaves alone.

use pcep_io::text::escape;
use textwrap::{Options, WordSeparator, WordSplitter};

/// The longest line.
pub(super) const WIDTH: usize = 72;

/// Breaks text into lines of ASCII, so that a byte is a column.
pub(super) fn wrap(text: &str, width: usize) -> Vec<String> {
    let text = escape(text)
        .replace('§', "section ")
        .replace(['\u{2018}', '\u{2019}'], "'")
        .replace(['\u{201c}', '\u{201d}'], "\"")
        .replace(|c| matches!(c, '\u{2010}'..='\u{2015}'), "-")
        .replace(|c: char| !c.is_ascii(), "?");
    let options = Options::new(width)
        .word_separator(WordSeparator::AsciiSpace)
        .word_splitter(WordSplitter::NoHyphenation);
    let lines = textwrap::wrap(&text, options);
    lines.into_iter().map(String::from).collect()
}

pub(super) fn paragraph(text: &str, indent: usize) -> String {
    let lines = wrap(text, WIDTH - indent).into_iter();
    String::from_iter(lines.map(|line| format!("{:indent$}{line}\n", "")))
}

pub(super) fn section(title: &str, body: &str) -> String {
    format!("{title}\n\n{}", paragraph(body, 2))
}

/// A term, with its meaning hanging under it.
pub(super) fn definition(term: &str, meaning: &str) -> String {
    let lines = wrap(&format!("{term}: {meaning}"), WIDTH - 6).into_iter();
    let indents = [2].into_iter().chain(std::iter::repeat(6));
    String::from_iter(
        lines
            .zip(indents)
            .map(|(line, indent)| format!("{:indent$}{line}\n", "")),
    )
}

/// `a`, `a and b`, `a, b and c`.
pub(super) fn listed(items: impl IntoIterator<Item = impl ToString>, conjunction: &str) -> String {
    match &Vec::from_iter(items.into_iter().map(|it| it.to_string()))[..] {
        [] => String::new(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}
