//! A hash map that can be part of a state.

use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

use foldhash::fast::RandomState;

/// A map for keys that hold a name. Among 100,000 LSPs, the cache misses of a tree cost more than
/// all else. It compares, hashes and prints by its contents, but it iterates in an order that
/// changes from run to run, and that no output may follow.
#[derive(Clone)]
pub(crate) struct Index<K, V>(HashMap<K, V, RandomState>);

impl<K: Ord, V> Index<K, V> {
    fn sorted(&self) -> Vec<(&K, &V)> {
        let mut entries: Vec<_> = self.0.iter().collect();
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries
    }
}

impl<K, V> Default for Index<K, V> {
    fn default() -> Self {
        Self(HashMap::default())
    }
}

impl<K, V> Deref for Index<K, V> {
    type Target = HashMap<K, V, RandomState>;

    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<K, V> DerefMut for Index<K, V> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<K: Eq + Hash, V: PartialEq> PartialEq for Index<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<K: Eq + Hash, V: Eq> Eq for Index<K, V> {}

impl<K: Ord + Hash, V: Hash> Hash for Index<K, V> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.sorted().hash(state);
    }
}

impl<K: Ord + fmt::Debug, V: fmt::Debug> fmt::Debug for Index<K, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.sorted()).finish()
    }
}

#[cfg(test)]
mod tests {
    use std::hash::BuildHasher;

    use super::*;

    #[test]
    fn only_the_contents_count() {
        let (mut rising, mut falling) = (Index::default(), Index::default());
        rising.extend((0..50).map(|key| (key, key)));
        falling.extend((0..500).rev().map(|key| (key, key)));
        let hasher = RandomState::default();
        assert_ne!(hasher.hash_one(&rising), hasher.hash_one(&falling));
        assert_ne!(rising, falling);

        falling.retain(|key, _| *key < 50);
        assert_eq!(hasher.hash_one(&rising), hasher.hash_one(&falling));
        assert_eq!(format!("{rising:?}"), format!("{falling:?}"));
        assert_eq!(rising, falling);
    }
}
