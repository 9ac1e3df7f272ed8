//! A map for keys that hold a name.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// A tree of hashes. Comparing two names follows two pointers, and among 100,000 LSPs those cache
/// misses cost more than all else. Names that a peer has made to collide only fall back to that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Index<K, V> {
    by_hash: BTreeMap<u64, (K, V)>,
    /// The keys whose hash was taken when they came.
    collided: BTreeMap<K, V>,
}

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Self {
            by_hash: BTreeMap::new(),
            collided: BTreeMap::new(),
        }
    }
}

fn hash(key: &impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(key)
}

impl<K: Hash + Ord, V> Index<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        match self.by_hash.get(&hash(key)) {
            Some((held, value)) if held == key => Some(value),
            _ => self.collided.get(key),
        }
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.collided.remove(&key);
        match self.by_hash.entry(hash(&key)) {
            Entry::Occupied(entry) if entry.get().0 != key => {
                drop(self.collided.insert(key, value))
            }
            Entry::Occupied(mut entry) => entry.get_mut().1 = value,
            Entry::Vacant(entry) => drop(entry.insert((key, value))),
        }
    }

    pub fn remove(&mut self, key: &K) {
        match self.by_hash.entry(hash(key)) {
            Entry::Occupied(entry) if entry.get().0 == *key => drop(entry.remove()),
            _ => drop(self.collided.remove(key)),
        }
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.by_hash.retain(|_, (key, value)| keep(key, value));
        self.collided.retain(keep);
    }

    /// In an order that means nothing, and that no output may follow.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.by_hash
            .values()
            .map(|(key, value)| (key, value))
            .chain(&self.collided)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(PartialEq, Eq, PartialOrd, Ord)]
    struct Colliding(u8);

    impl Hash for Colliding {
        fn hash<H: std::hash::Hasher>(&self, _: &mut H) {}
    }

    #[test]
    fn keys_with_one_hash_stay_apart() {
        let mut index = Index::default();
        (1..=3).for_each(|key| index.insert(Colliding(key), key));
        index.remove(&Colliding(1));
        index.insert(Colliding(2), 20);
        let values = [1, 2, 3].map(|key| index.get(&Colliding(key)).copied());
        assert_eq!(
            (values, index.iter().count()),
            ([None, Some(20), Some(3)], 2)
        );
    }
}
