//! What is kept of a sentence in place of its words: enough to know it again, and to know a rewording of it.
//!
//! Only letters and digits count, so that wrapping, hyphens and the style of quotation marks do not.

use std::fmt;
use std::str::FromStr;

use pcep_io::{Error, Source};
use serde::Deserialize;

use super::Draft;

/// A shingle is this many letters in a row. Letters, and not words, so that `send` resembles `sending`.
const SHINGLE: usize = 5;
/// How many of a sentence's shingles a sketch keeps.
const SAMPLE: usize = 32;
/// A shingle is kept as one of this many tags. Millions share each, so a sketch cannot be read back.
const TAGS: usize = 1 << 12;

/// `5.1.1/7` is the seventh sentence of section 5.1.1. The heading is sentence 0.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Position {
    pub section: String,
    pub sentence: usize,
}

impl Position {
    pub(super) fn heading(section: &str) -> Self {
        Self {
            section: section.to_owned(),
            sentence: 0,
        }
    }

    /// Whether it is in that section, or in a subsection of it.
    pub(super) fn is_under(&self, section: &str) -> bool {
        let rest = self.section.strip_prefix(section);
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
    }
}

impl FromStr for Position {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected SECTION/SENTENCE, such as 5.1.1/7";
        let (section, sentence) = text.split_once('/').ok_or(EXPECTED)?;
        Ok(Self {
            section: section.to_owned(),
            sentence: sentence.parse().map_err(|_| EXPECTED)?,
        })
    }
}

impl TryFrom<String> for Position {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse()
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.section, self.sentence)
    }
}

/// FNV-1a, with its high bits folded into the low ones, which alone mix badly. Recorded files depend on it.
fn hash(bytes: &[u8]) -> u64 {
    let mix = |hash: u64, byte: &u8| (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
    let hash = bytes.iter().fold(0xcbf2_9ce4_8422_2325, mix);
    let hash = (hash ^ hash >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ hash >> 32
}

fn letters(text: &str) -> String {
    text.replace(|c: char| !c.is_alphanumeric(), "")
}

/// The same for two sentences with the same words. Case counts, as `should` is not `SHOULD`.
pub(super) fn digest(text: &str) -> u64 {
    hash(letters(text).as_bytes()) >> 24
}

/// The same, but blind to citations and to the numbers of sections and figures, which change in most revisions.
pub(super) fn gist(text: &str) -> u64 {
    let words = Vec::from_iter(text.split(' '));
    let befores = std::iter::once(&"").chain(&words);
    let is_reference = |word: &str, before: &str| {
        let is_numbered = ["Section", "section", "Figure"]
            .iter()
            .any(|it| before.ends_with(it));
        word.contains("[RFC")
            || word.contains("[I-D.")
            || is_numbered && word.starts_with(char::is_numeric)
    };
    let kept = words
        .iter()
        .zip(befores)
        .filter(|(word, before)| !is_reference(word, before));
    digest(&String::from_iter(kept.map(|(word, _)| *word))) >> 16
}

/// The hashes of the distinct shingles, in order of value.
fn shingles(text: &str) -> Vec<u64> {
    // Padded, so that the shortest sentence has one.
    let letters = format!("{:SHINGLE$}", letters(text).to_lowercase());
    let mut hashes = Vec::from_iter(letters.as_bytes().windows(SHINGLE).map(hash));
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

/// All the shingles of a sentence whose words are at hand.
pub(super) struct Shingles {
    count: usize,
    tags: [u64; TAGS / 64],
}

impl Shingles {
    pub fn new(text: &str) -> Self {
        let (hashes, mut tags) = (shingles(text), [0; TAGS / 64]);
        for tag in hashes.iter().map(|hash| *hash as usize % TAGS) {
            tags[tag / 64] |= 1 << (tag % 64);
        }
        Self {
            count: hashes.len(),
            tags,
        }
    }
}

/// A random sample of a sentence's shingles: those with the lowest hashes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Sketch {
    pub gist: u64,
    /// Of all its shingles.
    count: usize,
    tags: Vec<usize>,
}

impl Sketch {
    fn new(text: &str) -> Self {
        let hashes = shingles(text);
        let tags = hashes.iter().take(SAMPLE).map(|hash| *hash as usize % TAGS);
        Self {
            gist: gist(text),
            count: hashes.len(),
            tags: tags.collect(),
        }
    }

    /// The share of this sentence that the other one has too, from 0 to 1.
    pub fn share_in(&self, other: &Shingles) -> f64 {
        let has = |tag: &&usize| other.tags[**tag / 64] >> (**tag % 64) & 1 == 1;
        self.tags.iter().filter(has).count() as f64 / self.tags.len() as f64
    }

    /// Dice's coefficient: the share of both sentences that is common to them.
    pub fn likeness(&self, other: &Shingles) -> f64 {
        let common = (self.share_in(other) * self.count as f64).min(other.count as f64);
        2.0 * common / (self.count + other.count) as f64
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Fingerprint {
    pub position: Position,
    pub digest: u64,
    /// Absent outside the sections that findings may cite.
    pub sketch: Option<Sketch>,
}

impl Fingerprint {
    /// `POSITION DIGEST [GIST COUNT TAGS]`.
    fn parse(line: &str) -> Option<Self> {
        let mut words = line.split(' ');
        let position = words.next()?.parse().ok()?;
        let digest = u64::from_str_radix(words.next()?, 16).ok()?;
        let sketch = match words.next() {
            Some(gist) => {
                let count = words.next()?;
                let tags = words
                    .next()
                    .filter(|it| !it.is_empty())?
                    .as_bytes()
                    .chunks(3);
                let tag = |digits| usize::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
                Some(Sketch {
                    gist: u64::from_str_radix(gist, 16).ok()?,
                    count: count.parse().ok()?,
                    tags: tags.map(tag).collect::<Option<_>>()?,
                })
            }
            None => None,
        };
        Some(Self {
            position,
            digest,
            sketch,
        })
    }
}

/// A fingerprint of every sentence of one revision. It displays as its file in `sources/`.
///
/// Those that no finding cites are there to be told from the ones that are: drafts repeat whole sentences.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fingerprints(pub(super) Vec<Fingerprint>);

impl Fingerprints {
    /// Findings can cite the sentences of `sections`, and of their subsections.
    pub fn new(draft: &Draft, sections: &[String]) -> Self {
        let each = draft.sentences.iter().map(|sentence| {
            let is_citable = sections.iter().any(|it| sentence.position.is_under(it));
            Fingerprint {
                position: sentence.position.clone(),
                digest: digest(&sentence.text),
                sketch: is_citable.then(|| Sketch::new(&sentence.text)),
            }
        });
        Self(each.collect())
    }

    pub fn parse(source: &Source) -> Result<Self, Error> {
        let lines = (1..).zip(source.text().lines());
        let each = lines.filter(|(_, line)| !line.starts_with('#'));
        let each = each.map(|(number, line)| {
            let place = || format!("{}:{number}", source.name());
            Fingerprint::parse(line).ok_or_else(|| Error::new("not a fingerprint").within(place()))
        });
        each.collect::<Result<_, _>>().map(Self)
    }

    pub(super) fn index_of(&self, position: &Position) -> Option<usize> {
        self.0.iter().position(|it| it.position == *position)
    }

    /// Whether there is such a sentence, and a rewording of it would be known.
    pub fn is_citable(&self, position: &Position) -> bool {
        (self.index_of(position)).is_some_and(|index| self.0[index].sketch.is_some())
    }
}

impl fmt::Display for Fingerprints {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for it in &self.0 {
            write!(f, "{} {:010x}", it.position, it.digest)?;
            if let Some(Sketch { gist, count, tags }) = &it.sketch {
                write!(f, " {gist:06x} {count} ")?;
                tags.iter().try_for_each(|tag| write!(f, "{tag:03x}"))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
