//! A map for keys that hold a name.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

/// Ordered by a hash first. Comparing two names follows two pointers, and among 100,000 LSPs those
/// cache misses cost more than all else. Names that a peer has made to collide only fall back to that.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Index<K, V>(BTreeMap<(u64, K), V>);

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

fn hashed<K: Hash>(key: K) -> (u64, K) {
    (
        BuildHasherDefault::<DefaultHasher>::default().hash_one(&key),
        key,
    )
}

impl<K: Clone + Hash + Ord, V> Index<K, V> {
    pub fn get(&self, key: &K) -> Option<&V> {
        self.0.get(&hashed(key.clone()))
    }

    pub fn contains_key(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.0.insert(hashed(key), value);
    }

    pub fn remove(&mut self, key: &K) {
        self.0.remove(&hashed(key.clone()));
    }

    pub fn retain(&mut self, mut keep: impl FnMut(&K, &mut V) -> bool) {
        self.0.retain(|(_, key), value| keep(key, value));
    }

    /// In an order that means nothing, and that no output may follow.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        self.0.iter().map(|((_, key), value)| (key, value))
    }
}
