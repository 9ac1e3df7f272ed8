//! What has become of each recorded sentence in a copy of some revision.
//!
//! Sentences with the same words are paired first: in order, as `diff` would, and then those that have moved.
//! Of the rest, the most alike are paired. So no sentence of the copy stands in for a lost one that it merely repeats.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::Range;

use pcep_io::text::clip;
use similar::{Algorithm, DiffTag, capture_diff_slices};

use super::draft::FRONT;
use super::fingerprint::{Shingles, digest, gist};
use super::{Draft, Fingerprints, Name, Place, Position};

/// The likeness at which a new sentence is a rewording, if it stands between the lost one's neighbours.
const ALIKE_IN_PLACE: f64 = 0.25;
/// The same anywhere else. The sentences of one draft have many terms in common.
const ALIKE_ELSEWHERE: f64 = 0.55;
/// A sentence that has this share of a lost one has taken it in, whatever else it says.
const TAKEN_IN: f64 = 0.75;
/// One sentence succeeds several only if it is within this of being as like the one as the other.
const AS_ALIKE: f64 = 0.1;
/// The most characters quoted of one sentence.
const LONGEST_QUOTE: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    Unchanged,
    Changed,
    Gone,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unchanged => "unchanged",
            Self::Changed => "changed",
            Self::Gone => "gone",
        })
    }
}

/// What a copy has of the text that one finding is about.
#[derive(Clone, Debug)]
pub struct Evidence {
    pub copy: Name,
    pub passages: Vec<Passage>,
    /// The lines of the sentences that the same sections have gained, or that a silent one has reworded.
    /// Any of them could settle the finding.
    pub added: Vec<usize>,
}

/// Sentences that follow each other and share their fate, or a section that is silent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Passage {
    pub fate: Fate,
    /// It stands for a whole section, and its quote is the title.
    pub silent: bool,
    /// Its section in the revision that the finding is about.
    pub was_in: String,
    /// Its section in the copy, if it is there and under a heading.
    pub section: Option<String>,
    pub line: Option<usize>,
    pub quote: Option<String>,
}

impl Evidence {
    /// Unchanged if every passage is, gone if every passage is, and otherwise changed.
    pub fn fate(&self) -> Fate {
        let all = |fate: &Fate| self.passages.iter().all(|it| it.fate == *fate);
        let shared = [Fate::Unchanged, Fate::Gone].into_iter().find(all);
        shared.unwrap_or(Fate::Changed)
    }

    /// The passage to show if there is room for one: the first that changed, or else the first that is there.
    pub fn foremost(&self) -> Option<&Passage> {
        let there = self.passages.iter().filter(|it| it.fate != Fate::Gone);
        there.min_by_key(|it| (it.silent, it.fate == Fate::Unchanged))
    }
}

impl Passage {
    /// Such as `section 6.1, line 417, was in section 5.1`.
    pub fn whereabouts(&self) -> String {
        let section = self.section.iter().map(|it| format!("section {it}"));
        let line = self.line.map(|line| format!("line {line}"));
        let has_left = self.section.as_ref() != Some(&self.was_in);
        let was = has_left.then(|| format!("was in section {}", self.was_in));
        Vec::from_iter(section.chain(line).chain(was)).join(", ")
    }
}

pub struct Comparison<'a> {
    recorded: &'a Fingerprints,
    copy: &'a Draft,
    /// Of the copy's sentences.
    digests: Vec<u64>,
    /// For each recorded sentence, the one that it has become.
    successors: Vec<Option<usize>>,
    /// For each sentence of the copy, whether it succeeds none.
    is_new: Vec<bool>,
}

impl<'a> Comparison<'a> {
    pub fn new(recorded: &'a Fingerprints, copy: &'a Draft) -> Self {
        let mut comparison = Self {
            recorded,
            copy,
            digests: Vec::from_iter(copy.sentences.iter().map(|it| digest(&it.text))),
            successors: vec![None; recorded.0.len()],
            is_new: vec![true; copy.sentences.len()],
        };
        comparison.pair_in_order();
        let gaps = comparison.gaps();
        comparison.pair_moved();
        comparison.pair_reworded(&gaps);
        comparison
    }

    fn pair(&mut self, old: usize, new: usize) {
        self.successors[old] = Some(new);
        self.is_new[new] = false;
    }

    fn pair_in_order(&mut self) {
        let old = Vec::from_iter(self.recorded.0.iter().map(|it| it.digest));
        // The diff's time grows with the differences, so it sees only sentences that could pair.
        let known: HashSet<u64> = old.iter().copied().collect();
        let new = self.digests.iter().copied().enumerate();
        let (indices, new): (Vec<_>, Vec<_>) = new.filter(|(_, it)| known.contains(it)).unzip();
        for operation in capture_diff_slices(Algorithm::Myers, &old, &new) {
            if let (DiffTag::Equal, olds, news) = operation.as_tag_tuple() {
                for (old, new) in olds.zip(news) {
                    self.pair(old, indices[new]);
                }
            }
        }
    }

    /// For each recorded sentence, the part of the copy between its nearest paired neighbours.
    fn gaps(&self) -> Vec<Range<usize>> {
        let gap = |old: usize| {
            let before = self.successors[..old].iter().flatten().next_back();
            let after = self.successors[old..].iter().flatten().next();
            before.map_or(0, |it| it + 1)..after.copied().unwrap_or(self.digests.len())
        };
        (0..self.successors.len()).map(gap).collect()
    }

    fn lost(&self) -> Vec<usize> {
        Vec::from_iter((0..self.successors.len()).filter(|old| self.successors[*old].is_none()))
    }

    fn newcomers(&self) -> impl Iterator<Item = usize> {
        (0..self.digests.len()).filter(|new| self.is_new[*new])
    }

    fn pair_moved(&mut self) {
        for old in self.lost() {
            let digest = self.recorded.0[old].digest;
            let same = self.newcomers().find(|new| self.digests[*new] == digest);
            same.into_iter().for_each(|new| self.pair(old, new));
        }
    }

    fn pair_reworded(&mut self, gaps: &[Range<usize>]) {
        let (recorded, sentences) = (&self.recorded.0, &self.copy.sentences);
        let shingled = |new: usize| (new, Shingles::new(&sentences[new].text));
        let newcomers = Vec::from_iter(self.newcomers().map(shingled));
        let mut candidates = Vec::new();
        for old in self.lost() {
            let Some(sketch) = &recorded[old].sketch else {
                continue;
            };
            for (new, shingles) in &newcomers {
                let is_heading = |position: &Position| position.sentence == 0;
                if is_heading(&recorded[old].position) != is_heading(&sentences[*new].position) {
                    continue;
                }
                let in_place = gaps[old].contains(new);
                let needed = if in_place {
                    ALIKE_IN_PLACE
                } else {
                    ALIKE_ELSEWHERE
                };
                let margin = sketch.likeness(shingles) - needed;
                let is_taken_in = in_place && sketch.share_in(shingles) >= TAKEN_IN;
                if margin >= 0.0 || is_taken_in {
                    candidates.push((margin, old, *new, is_taken_in));
                }
            }
        }
        candidates.sort_by(|one, other| other.0.total_cmp(&one.0));
        let mut best = HashMap::new();
        for (margin, old, new, is_taken_in) in candidates {
            if self.successors[old].is_some() {
                continue;
            }
            let best: f64 = *best.entry(new).or_insert(margin);
            if is_taken_in || best - margin <= AS_ALIKE {
                self.pair(old, new);
            }
        }
    }

    fn fate(&self, old: usize) -> Fate {
        match self.successors[old] {
            Some(new) if self.digests[new] == self.recorded.0[old].digest => Fate::Unchanged,
            Some(_) => Fate::Changed,
            None => Fate::Gone,
        }
    }

    /// How many of the recorded sentences the copy has word for word, and how many there are.
    pub fn kept(&self) -> (usize, usize) {
        let all = 0..self.successors.len();
        let kept = all.filter(|old| self.fate(*old) == Fate::Unchanged);
        (kept.count(), self.successors.len())
    }

    pub fn evidence(&self, place: &Place) -> Evidence {
        let mut passages: Vec<Passage> = Vec::new();
        let mut previous: Option<usize> = None;
        for old in place
            .sentences
            .iter()
            .flat_map(|it| self.recorded.index_of(it))
        {
            let (new, was_in) = (self.successors[old], &self.recorded.0[old].position.section);
            let next = self.passage(self.fate(old), was_in, new);
            match (passages.last_mut(), previous.zip(new)) {
                // Two sentences have become one.
                (_, Some((previous, new))) if previous == new => {}
                (Some(last), Some((previous, new)))
                    if previous + 1 == new && last.fate == next.fate =>
                {
                    let quotes = last.quote.take().zip(next.quote);
                    last.quote = quotes.map(|(first, second)| format!("{first} {second}"));
                }
                (Some(last), _) if *last == next => {}
                _ => passages.push(next),
            }
            previous = new;
        }
        let is_beside = |section: &String| {
            (passages.iter()).any(|it| it.section.as_ref().unwrap_or(&it.was_in) == section)
        };
        let added = self.newcomers().map(|new| &self.copy.sentences[new]);
        let added = added.filter(|it| is_beside(&it.position.section));
        let mut added = Vec::from_iter(added.map(|it| it.line));
        for (passage, edited) in place.silent.iter().map(|section| self.silence(section)) {
            passages.push(passage);
            added.extend(edited);
        }
        added.sort_unstable();
        added.dedup();
        Evidence {
            copy: self.copy.name.clone(),
            passages,
            added,
        }
    }

    fn passage(&self, fate: Fate, was_in: &str, new: Option<usize>) -> Passage {
        let sentence = new.map(|new| &self.copy.sentences[new]);
        let section = sentence.map(|it| it.position.section.clone());
        Passage {
            fate,
            silent: false,
            was_in: was_in.to_owned(),
            section: section.filter(|it| it != FRONT),
            line: sentence.map(|it| it.line),
            quote: sentence.map(|it| clip(&it.text, LONGEST_QUOTE).into_owned()),
        }
    }

    /// A section is as silent as it was if it and its subsections say just what they did. If not, these lines differ.
    fn silence(&self, section: &str) -> (Passage, Vec<usize>) {
        let (recorded, sentences) = (&self.recorded.0, &self.copy.sentences);
        let olds = (0..recorded.len()).filter(|old| recorded[*old].position.is_under(section));
        // The successor of its heading, or else of the first sentence that has one, shows where the section is now.
        let first = olds.clone().find_map(|old| self.successors[old]);
        let start = first.map(|new| new.saturating_sub(sentences[new].position.sentence));
        let rest = start.map_or(&[][..], |start| &sentences[start..]);
        let now = rest
            .iter()
            .take_while(|it| it.position.is_under(&rest[0].position.section));
        let now = Vec::from_iter(now.skip(1).map(|it| (it, gist(&it.text))));
        let was = olds.skip(1).filter_map(|old| recorded[old].sketch.as_ref());
        let was = Vec::from_iter(was.map(|it| it.gist));
        let fate = match start {
            None => Fate::Gone,
            Some(_) if now.iter().map(|(_, gist)| gist).eq(&was) => Fate::Unchanged,
            Some(_) => Fate::Changed,
        };
        let passage = Passage {
            silent: true,
            ..self.passage(fate, section, start)
        };
        let edited = now.iter().filter(|(_, gist)| !was.contains(gist));
        (passage, edited.map(|(it, _)| it.line).collect())
    }
}
