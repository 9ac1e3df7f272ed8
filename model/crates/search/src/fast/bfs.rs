//! Breadth-first search, a batch of states at a time.
//!
//! Threads share the work of each batch, but the states get the numbers that one thread would give
//! them. So counts and traces are the same on every run.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::catalog::Catalog;
use super::expand::{Block, BlockSuccessors, Expander, Mode, Watched};
use super::visited::{Key, PARTS, Part};
use crate::endless;
use crate::lasso::Tree;
use crate::limits::Limits;
use crate::network::Actors;
use crate::outcome::Stop;
use crate::raw_outcome::RawOutcome;

/// How many times the limit on states a second pass may visit.
const SERVING_ROOM: u64 = 16;

const BLOCK_STATES: usize = 128;
const BATCH_BLOCKS: usize = 256;

/// How many node states stay in memory: this many, or one for every so many states. Each takes about
/// 4 KB, and making the others again about doubles the real steps at worst.
const RESIDENTS: usize = 24_576;
const STATES_PER_RESIDENT: usize = 320;

pub struct Bfs<'a, A: Actors> {
    catalog: &'a Catalog<'a, A>,
    limits: &'a Limits,
    expanders: Vec<Expander<'a, A>>,
    visited: Vec<Part>,
    queue: VecDeque<Block>,
    /// The states and depth to show as progress, if this pass only serves another one.
    pub serves: Option<(u64, u32)>,
    /// What the pass finds counts only once another has found it too.
    tentative: bool,
    pub tree: Tree,
    pub raw: RawOutcome,
}

/// Runs `work` on every item, each on a thread of its own.
fn in_parallel<T: Send, R: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    std::thread::scope(|scope| {
        let mut items = items.into_iter();
        let first = items.next();
        let others: Vec<_> = items.map(|item| scope.spawn(|| work(item))).collect();
        let join = |thread: std::thread::ScopedJoinHandle<'_, R>| {
            (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        let first = first.map(&work);
        first
            .into_iter()
            .chain(others.into_iter().map(join))
            .collect()
    })
}

impl<'a, A: Actors> Bfs<'a, A> {
    pub fn new(
        catalog: &'a Catalog<'a, A>,
        limits: &'a Limits,
        threads: usize,
        mode: Mode<'a>,
    ) -> Self {
        let mut visited = Part::all();
        let key = Key::new(&catalog.start, mode.subsume);
        visited[key.part()].insert(key);
        let expanders = (0..threads.min(BATCH_BLOCKS)).map(|_| Expander::new(catalog, mode));
        Bfs {
            catalog,
            limits,
            expanders: expanders.collect(),
            visited,
            queue: VecDeque::from([Block {
                first: 0,
                depth: 0,
                words: catalog.start.clone(),
            }]),
            serves: None,
            tentative: mode.impatient,
            tree: Tree::default(),
            raw: RawOutcome {
                states: 1,
                ..RawOutcome::default()
            },
        }
    }

    /// Expands one batch, and returns its watched transitions. `None` once the pass has ended.
    pub fn advance(&mut self) -> Option<Vec<Watched>> {
        let depth = self.queue.front()?.depth;
        if self.catalog.is_full() {
            self.limits.stop(Stop::Memory);
        }
        let states = self.raw.states as usize;
        (self.catalog.nodes).allow(RESIDENTS.max(states / STATES_PER_RESIDENT));
        let level = self.queue.iter().take_while(|block| block.depth == depth);
        let blocks = level.take(BATCH_BLOCKS).count();
        let batch: Vec<_> = self.queue.drain(..blocks).collect();
        self.raw.depth = depth;

        let mut expanded = self.expand(&batch);
        let mut watched = Vec::new();
        for successors in &mut expanded {
            self.record(successors);
            watched.append(&mut successors.watched);
        }
        let new = self.find_new(&expanded);
        let full = self.enqueue(&expanded, &new, depth + 1).is_err();
        if self.serves.is_none() && !self.tentative && self.catalog.system.settles_bit() != 0 {
            self.sample(states as u64);
        }
        if expanded.len() < batch.len() || full {
            self.raw.stopped = self.limits.stopped().or(Some(Stop::States));
            self.queue.clear();
        }
        Some(watched)
    }

    /// Looks for an endless exchange in some of the states from this number on.
    fn sample(&mut self, first: u64) {
        let (system, renumbered) = (self.catalog.system, self.catalog.renumber);
        let mut number = endless::next_sample(first);
        while number < self.raw.states && self.limits.stopped().is_none() {
            let path = self.tree.path(number as u32);
            if endless::sample(system, self.limits, &path, renumbered) {
                self.raw.sampled = Some(path);
            }
            number = endless::next_sample(number + 1);
        }
    }

    /// The successors of the batch's blocks, in order. A limit may cut them short.
    fn expand(&mut self, batch: &[Block]) -> Vec<BlockSuccessors> {
        let (states, depth) = (self.serves).unwrap_or((self.raw.states, self.raw.depth));
        let (limits, next) = (self.limits, AtomicUsize::new(0));
        let expanders = self.expanders.iter_mut().take(batch.len());
        let expanded = in_parallel(expanders, |expander| {
            let mut expanded = Vec::new();
            while next.load(Relaxed) < batch.len() && limits.check(states, depth).is_none() {
                let place = next.fetch_add(1, Relaxed);
                expanded.extend(
                    batch
                        .get(place)
                        .map(|block| (place, expander.expand(block))),
                );
            }
            expanded
        });
        let mut expanded: Vec<_> = expanded.into_iter().flatten().collect();
        expanded.sort_unstable_by_key(|(place, _)| *place);
        expanded
            .into_iter()
            .map(|(_, successors)| successors)
            .collect()
    }

    fn record(&mut self, successors: &BlockSuccessors) {
        let raw = &mut self.raw;
        raw.transitions += successors.transitions;
        raw.witnessed |= successors.marks.witnessed;
        raw.exercised |= successors.marks.exercised;
        if let Some((name, number)) = successors.cap {
            raw.pass_cap(name);
            raw.past_cap.get_or_insert_with(|| self.tree.path(number));
        }
        for &(properties, number) in &successors.violations {
            let new = properties & !raw.violated();
            if new != 0 {
                raw.violate(new, &self.tree.path(number));
                if !self.tentative {
                    self.limits.note_violation();
                }
            }
        }
    }

    /// Adds the successors to the visited set, and returns a bit for each that says whether it is new.
    fn find_new(&mut self, expanded: &[BlockSuccessors]) -> Vec<u64> {
        let total: usize = expanded
            .iter()
            .map(|successors| successors.keys.len())
            .sum();
        // A thread takes about as long to start as a few thousand keys do.
        let share = PARTS.div_ceil(self.expanders.len().min(1 + total / 4096));
        let shares = self.visited.chunks_mut(share).enumerate();
        let verdicts = in_parallel(shares, |(n, parts)| {
            let (mut new, mut mine) = (vec![0u64; total.div_ceil(64)], Vec::new());
            let mut first = 0;
            for BlockSuccessors { keys, .. } in expanded {
                // Whether a key is this thread's is a coin toss, so it is decided without a branch.
                mine.resize(keys.len(), 0);
                let mut count = 0;
                for (place, key) in keys.iter().enumerate() {
                    mine[count] = place;
                    count += usize::from(key.part().wrapping_sub(n * share) < share);
                }
                let mine = || {
                    mine[..count]
                        .iter()
                        .map(|&place| (first + place, keys[place]))
                };
                let touch = |(_, key): (_, Key)| parts[key.part() - n * share].touch(key);
                std::hint::black_box(mine().map(touch).fold(0, |all, slot| all ^ slot));
                for (place, key) in mine() {
                    let is_new = parts[key.part() - n * share].insert(key);
                    new[place / 64] |= u64::from(is_new) << (place % 64);
                }
                first += keys.len();
            }
            new
        });
        let merge =
            |all: Vec<u64>, more: Vec<u64>| all.iter().zip(more).map(|(a, b)| a | b).collect();
        verdicts.into_iter().reduce(merge).unwrap_or_default()
    }

    fn enqueue(
        &mut self,
        expanded: &[BlockSuccessors],
        new: &[u64],
        depth: u32,
    ) -> Result<(), Stop> {
        let width = self.catalog.start.len();
        // A pass that serves another leaves out fewer states, so it gets more room, but not without end.
        let room = if self.serves.is_some() {
            SERVING_ROOM
        } else {
            1
        };
        let max = self.limits.max_states().saturating_mul(room);
        let max = max.min(u64::from(u32::MAX) - 1);
        let successors =
            (expanded.iter()).flat_map(|h| h.words.chunks_exact(width).zip(&h.origins));
        for (place, (state, &(parent, choice))) in successors.enumerate() {
            if new[place / 64] & 1 << (place % 64) == 0 {
                continue;
            }
            if self.raw.states >= max {
                return Err(Stop::States);
            }
            match self.queue.back_mut() {
                Some(block) if block.depth == depth && block.words.len() < BLOCK_STATES * width => {
                    block.words.extend_from_slice(state);
                }
                _ => {
                    let mut words = Vec::with_capacity(BLOCK_STATES * width);
                    words.extend_from_slice(state);
                    let first = self.tree.states();
                    self.queue.push_back(Block {
                        first,
                        depth,
                        words,
                    });
                }
            }
            self.tree.push(parent, choice);
            self.raw.states += 1;
        }
        Ok(())
    }
}
