//! Tables that threads share, and the private caches that keep them off the locks.

use std::hash::{BuildHasher, Hash};
use std::sync::{Arc, Mutex, MutexGuard, RwLock, RwLockReadGuard};

use foldhash::quality::FixedState;
use hashbrown::HashTable;

pub const SHARD_BITS: u32 = 6;
pub const SHARDS: usize = 1 << SHARD_BITS;

const UNPOISONED: &str = "no thread of the search panics";

pub fn fingerprint(value: impl Hash) -> u64 {
    FixedState::default().hash_one(value)
}

/// Spreads a key made of small numbers over all 64 bits.
#[inline]
fn spread(key: u64) -> u64 {
    let product = u128::from(key ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

#[inline]
pub fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// A mutex with a cache line to itself.
#[derive(Default)]
#[repr(align(64))]
pub struct Locked<T>(Mutex<T>);

impl<T> Locked<T> {
    pub fn lock(&self) -> MutexGuard<'_, T> {
        self.0.lock().expect(UNPOISONED)
    }
}

/// Numbers values in the order in which they are first seen. Few are new, so threads mostly only read.
pub struct Interner<T>(RwLock<Numbered<T>>);

struct Numbered<T> {
    index: HashTable<u32>,
    values: Vec<Arc<T>>,
}

impl<T: Eq> Numbered<T> {
    fn find(&self, hash: u64, value: &T) -> Option<u32> {
        let matches = |&id: &u32| *self.values[id as usize] == *value;
        self.index.find(hash, matches).copied()
    }
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        let (index, values) = Default::default();
        Interner(RwLock::new(Numbered { index, values }))
    }
}

impl<T: Hash + Eq> Interner<T> {
    fn read(&self) -> RwLockReadGuard<'_, Numbered<T>> {
        self.0.read().expect(UNPOISONED)
    }

    pub fn id(&self, value: T) -> u32 {
        let hash = fingerprint(&value);
        if let Some(id) = self.read().find(hash, &value) {
            return id;
        }
        let mut all = self.0.write().expect(UNPOISONED);
        all.find(hash, &value).unwrap_or_else(|| {
            let Numbered { index, values } = &mut *all;
            let id = values.len() as u32;
            values.push(Arc::new(value));
            index.insert_unique(hash, id, |&id| fingerprint(&values[id as usize]));
            id
        })
    }

    pub fn find(&self, value: &T) -> Option<u32> {
        self.read().find(fingerprint(value), value)
    }

    pub fn get(&self, id: u32) -> Arc<T> {
        Arc::clone(&self.read().values[id as usize])
    }

    pub fn len(&self) -> usize {
        self.read().values.len()
    }

    /// The values from this number on.
    pub fn since(&self, id: usize) -> Vec<Arc<T>> {
        self.read().values[id..].to_vec()
    }
}

/// One thread's copy of an [`Interner`], for looking values up by number.
pub struct Mirror<T>(Vec<Arc<T>>);

impl<T> Default for Mirror<T> {
    fn default() -> Self {
        Mirror(Vec::new())
    }
}

impl<T: Hash + Eq> Mirror<T> {
    #[inline]
    pub fn get(&mut self, interner: &Interner<T>, id: u32) -> &T {
        if id as usize >= self.0.len() {
            self.0.extend(interner.since(self.0.len()));
        }
        &self.0[id as usize]
    }
}

/// The results of a pure function, kept for good.
pub struct Memo<V>([Locked<HashTable<(u64, V)>>; SHARDS]);

impl<V> Default for Memo<V> {
    fn default() -> Self {
        Memo(std::array::from_fn(|_| Locked::default()))
    }
}

impl<V: Copy> Memo<V> {
    /// No lock is held during `compute`, so two threads may both run it.
    pub fn get(&self, key: u64, compute: impl FnOnce() -> V) -> V {
        let hash = spread(key);
        // hashbrown uses the lowest and the highest bits.
        let shard = &self.0[(hash >> 40) as usize % SHARDS];
        let is_key = |entry: &(u64, V)| entry.0 == key;
        if let Some(entry) = shard.lock().find(hash, is_key) {
            return entry.1;
        }
        let value = compute();
        let mut shard = shard.lock();
        let entry = shard.entry(hash, is_key, |entry| spread(entry.0));
        entry.or_insert((key, value)).get().1
    }

    pub fn for_each(&self, mut each: impl FnMut(u64, V)) {
        for shard in &self.0 {
            shard.lock().iter().for_each(|&(key, v)| each(key, v));
        }
    }
}

/// One thread's latest results of a pure function. A new key displaces the one in its slot.
///
/// It starts small, as most searches are, and grows towards `MAX_SLOTS` for as long as it misses.
pub struct LocalCache<V, const MAX_SLOTS: usize> {
    slots: Vec<(u64, V)>,
    misses: usize,
}

impl<V: Copy + Default, const MAX_SLOTS: usize> Default for LocalCache<V, MAX_SLOTS> {
    fn default() -> Self {
        Self::with_slots(256)
    }
}

impl<V: Copy + Default, const MAX_SLOTS: usize> LocalCache<V, MAX_SLOTS> {
    fn with_slots(slots: usize) -> Self {
        LocalCache {
            slots: vec![(u64::MAX, V::default()); slots],
            misses: 0,
        }
    }

    #[inline]
    pub fn get(&mut self, key: u64, compute: impl FnOnce() -> V) -> V {
        let place = spread(key) as usize & (self.slots.len() - 1);
        if self.slots[place].0 == key {
            return self.slots[place].1;
        }
        let value = compute();
        self.slots[place] = (key, value);
        self.misses += 1;
        if self.misses > 8 * self.slots.len() && self.slots.len() < MAX_SLOTS {
            self.grow();
        }
        value
    }

    #[cold]
    fn grow(&mut self) {
        *self = Self::with_slots(2 * self.slots.len());
    }
}
