//! What each line of a document is, once page breaks, indentation and Markdown are taken away.

/// A longer line is prose that happens to start with a number.
const MOST_TITLE_WORDS: usize = 11;

const MONTHS: &str =
    "January February March April May June July August September October November December";

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// With the number of its section, such as `5.1.1`.
    Heading(String),
    Figure,
    Caption,
    /// The first line of an item of a list.
    Item,
    Prose,
}

#[derive(Debug)]
pub(super) struct Line {
    /// From 1.
    pub number: usize,
    pub kind: Kind,
    /// Without a heading's number or an item's bullet.
    pub text: String,
}

/// The lines that have words. Empty lines say nothing, since some copies have none and others break sentences with them.
pub(super) fn lines(text: &str) -> Vec<Line> {
    let bare = bare_lines(text);
    let headings = (0..bare.len()).map(|at| {
        let before = at.checked_sub(1).map(|at| bare[at].text.as_str());
        let after = bare.get(at + 1).map(|it| it.text.as_str());
        heading(&bare[at].text).filter(|_| !is_within_sentence(before, after))
    });
    let headings = Vec::from_iter(headings);
    // A numbered list and a table of contents are indented further than the headings.
    let indents = bare.iter().zip(&headings).filter(|(_, it)| it.is_some());
    let margin = indents.map(|(line, _)| line.indent).min().unwrap_or(0);
    let lines = bare.iter().zip(headings).map(|(line, heading)| {
        let (kind, text) = match heading {
            Some((section, title)) if line.indent <= margin + 1 => {
                (Kind::Heading(section.to_owned()), title)
            }
            _ => body(&line.text),
        };
        Line {
            number: line.number,
            kind,
            text: text.to_owned(),
        }
    });
    lines.collect()
}

struct BareLine {
    number: usize,
    indent: usize,
    text: String,
}

fn bare_lines(text: &str) -> Vec<BareLine> {
    let mut lines = Vec::new();
    let mut starts_page = false;
    for (number, line) in (1..).zip(text.lines()) {
        for part in line.split('\x0c') {
            let text = without_markdown(part);
            if !text.contains(char::is_alphanumeric) {
                continue;
            }
            let is_footer = is_footer(&text);
            if !is_footer && !is_header(&text, starts_page) {
                lines.push(BareLine {
                    number,
                    indent: part.chars().take_while(|c| c.is_whitespace()).count(),
                    text,
                });
            }
            starts_page = is_footer;
        }
    }
    lines
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_footer(line: &str) -> bool {
    let page = line.rsplit_once("[Page ");
    page.and_then(|(_, rest)| rest.strip_suffix(']'))
        .is_some_and(is_number)
}

fn is_header(line: &str, starts_page: bool) -> bool {
    let mut words = line.rsplit(' ');
    let is_dated = words.next().is_some_and(is_number)
        && (words.next()).is_some_and(|word| MONTHS.split(' ').any(|month| month == word));
    let names = ["Internet-Draft ", "Internet Draft ", "RFC "];
    is_dated && (starts_page || names.iter().any(|name| line.starts_with(name)))
}

/// The words of a line, one space apart, without the marks of headings, emphasis and links.
fn without_markdown(line: &str) -> String {
    let mut rest = line.trim().trim_start_matches('#');
    // A link's bracket is known to be one only at its end, and then becomes `None`.
    let mut kept: Vec<Option<char>> = Vec::new();
    let mut brackets = Vec::new();
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' if rest.starts_with(['[', ']', '_', '*']) => {
                kept.push(rest.chars().next());
                rest = &rest[1..];
            }
            '*' if rest.starts_with('*') => rest = &rest[1..],
            ']' if rest.starts_with("(#") || rest.starts_with("(http") => {
                if let Some(start) = brackets.pop() {
                    kept[start] = None;
                }
                rest = rest.split_once(')').map_or("", |(_, after)| after);
            }
            // Marks of byte order and of possible line breaks, which nobody sees.
            '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{ad}' => {}
            _ => {
                match c {
                    '[' => brackets.push(kept.len()),
                    ']' => _ = brackets.pop(),
                    _ => {}
                }
                kept.push(Some(c));
            }
        }
    }
    let text = String::from_iter(kept.into_iter().flatten());
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// The number and the title, if the line has the form of a heading.
fn heading(line: &str) -> Option<(&str, &str)> {
    let appendix = line.strip_prefix("Appendix ");
    let (label, title) = appendix.unwrap_or(line).split_once(' ')?;
    let section = label.strip_suffix('.').unwrap_or(label);
    let is_part = |part: &str| is_number(part) && part.len() <= 2;
    let (first, others) = section.split_once('.').unwrap_or((section, "0"));
    let is_letter = first.len() == 1 && first.starts_with(|c: char| c.is_ascii_uppercase());
    let is_numbered = label.contains('.')
        && section.len() <= 20
        && others.split('.').all(is_part)
        && (is_part(first) || is_letter && (appendix.is_some() || first != section));
    // Dots lead to a page in the table of contents, and end sentences.
    let is_title = title.starts_with(char::is_uppercase)
        && !title.ends_with(['.', ',', ';', ':'])
        && ![". ", "..", "|", "MUST", "SHOULD", "MAY"]
            .iter()
            .any(|it| title.contains(it))
        && title.split(' ').count() <= MOST_TITLE_WORDS;
    (is_numbered && is_title).then_some((section, title))
}

/// Whether the lines around a line show that it is part of a sentence, as after "see Section".
fn is_within_sentence(before: Option<&str>, after: Option<&str>) -> bool {
    let cites = |line: &str| line.ends_with(" Section") || line.ends_with(" section");
    let goes_on = |line: &str| line.starts_with(char::is_lowercase) && !line.starts_with("o ");
    before.is_some_and(cites) || after.is_some_and(goes_on)
}

fn body(line: &str) -> (Kind, &str) {
    let caption = line
        .strip_prefix("Figure ")
        .and_then(|it| it.split_once(':'));
    let mut bullets = ["- o ", "* ", "- ", "o ", "+ ", "\u{2022} "].into_iter();
    if line.matches('|').count() > 1 || line.contains("+-") || line.contains("---") {
        (Kind::Figure, line)
    } else if caption.is_some_and(|(number, _)| is_number(number)) {
        (Kind::Caption, line)
    } else if let Some(item) = bullets.find_map(|bullet| line.strip_prefix(bullet)) {
        (Kind::Item, item)
    } else {
        (Kind::Prose, line)
    }
}
