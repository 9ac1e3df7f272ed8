//! Numbers for the states of single nodes, of which only the recently used stay in memory.
//!
//! A speaker takes kilobytes, and a large search meets millions. So each is known by its fingerprint
//! and by the step that first made it, from which it can be made again.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use hashbrown::HashTable;

use super::input::Input;
use super::tables::{Locked, SHARD_BITS, SHARDS};

/// The number of one state of one node.
pub type NodeRef = u32;

/// The step that first made a state. A node's state at the start has none.
pub type Origin = Option<(NodeRef, Input)>;

const ABSENT: u32 = u32::MAX;

struct Record {
    fingerprint: u64,
    origin: Origin,
    traits: u32,
    /// Its place among the residents, or `ABSENT`.
    seat: u32,
}

struct Resident<N> {
    record: u32,
    used: bool,
    node: Arc<N>,
}

struct Shard<N> {
    index: HashTable<u32>,
    records: Vec<Record>,
    residents: Vec<Resident<N>>,
    hand: usize,
}

impl<N> Default for Shard<N> {
    fn default() -> Self {
        Shard {
            index: HashTable::new(),
            records: Vec::new(),
            residents: Vec::new(),
            hand: 0,
        }
    }
}

impl<N> Shard<N> {
    fn find(&self, fingerprint: u64) -> Option<u32> {
        let matches = |&record: &u32| self.records[record as usize].fingerprint == fingerprint;
        self.index.find(fingerprint, matches).copied()
    }

    /// Seats a state by the clock algorithm. Returns the one displaced, to be freed outside the lock.
    fn seat(&mut self, record: u32, node: Arc<N>, seats: usize) -> Option<Arc<N>> {
        if self.records[record as usize].seat != ABSENT {
            return Some(node);
        }
        let used = false;
        let resident = Resident { record, used, node };
        if self.residents.len() < seats {
            self.records[record as usize].seat = self.residents.len() as u32;
            self.residents.push(resident);
            return None;
        }
        loop {
            self.hand = (self.hand + 1) % self.residents.len();
            if !std::mem::take(&mut self.residents[self.hand].used) {
                break;
            }
        }
        let displaced = std::mem::replace(&mut self.residents[self.hand], resident);
        self.records[displaced.record as usize].seat = ABSENT;
        self.records[record as usize].seat = self.hand as u32;
        Some(displaced.node)
    }
}

pub struct Nodes<N> {
    shards: [Locked<Shard<N>>; SHARDS],
    seats_per_shard: AtomicUsize,
}

impl<N> Nodes<N> {
    pub fn new() -> Self {
        Nodes {
            shards: std::array::from_fn(|_| Locked::default()),
            seats_per_shard: AtomicUsize::new(1),
        }
    }

    /// Lets at least this many states stay in memory.
    pub fn allow(&self, residents: usize) {
        self.seats_per_shard.fetch_max(residents / SHARDS, Relaxed);
    }

    fn place(&self, node: NodeRef) -> (&Locked<Shard<N>>, u32) {
        (&self.shards[node as usize % SHARDS], node >> SHARD_BITS)
    }

    /// The number of this state. `traits` is called only if it is new.
    pub fn number(
        &self,
        node: N,
        fingerprint: u64,
        origin: Origin,
        traits: impl FnOnce(&N) -> u32,
    ) -> NodeRef {
        let place = (fingerprint >> 40) as usize % SHARDS;
        let known = self.shards[place].lock().find(fingerprint);
        let record = known.unwrap_or_else(|| {
            let record = Record {
                fingerprint,
                origin,
                traits: traits(&node),
                seat: ABSENT,
            };
            let mut shard = self.shards[place].lock();
            shard.find(fingerprint).unwrap_or_else(|| {
                let Shard { index, records, .. } = &mut *shard;
                let number = records.len() as u32;
                records.push(record);
                index.insert_unique(fingerprint, number, |&n| records[n as usize].fingerprint);
                number
            })
        });
        let number = record << SHARD_BITS | place as u32;
        self.keep(number, Arc::new(node));
        number
    }

    pub fn traits(&self, node: NodeRef) -> u32 {
        let (shard, record) = self.place(node);
        shard.lock().records[record as usize].traits
    }

    /// The state if it is in memory, or else how to make it.
    pub fn get(&self, node: NodeRef) -> Result<Arc<N>, Origin> {
        let (shard, record) = self.place(node);
        let shard = &mut *shard.lock();
        let record = &shard.records[record as usize];
        let resident = (shard.residents.get_mut(record.seat as usize)).ok_or(record.origin)?;
        resident.used = true;
        Ok(Arc::clone(&resident.node))
    }

    pub fn keep(&self, number: NodeRef, node: Arc<N>) {
        let (shard, record) = self.place(number);
        let displaced = (shard.lock()).seat(record, node, self.seats_per_shard.load(Relaxed));
        drop(displaced);
    }

    /// Every number is below this.
    pub fn bound(&self) -> usize {
        let lengths = self.shards.iter().map(|shard| shard.lock().records.len());
        lengths.max().unwrap_or(0) * SHARDS
    }
}
