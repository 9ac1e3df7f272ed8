//! Something that the environment does at one node, with the words for it.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::node::Stimulus;

/// An operator's command, a timer or a restart. Copies are cheap.
#[derive(Clone, PartialEq, Eq)]
pub struct Deed(Arc<Parts>);

#[derive(PartialEq, Eq)]
struct Parts {
    words: String,
    story: String,
    input: Stimulus,
}

impl Deed {
    /// `words` name it in trace files, so they never change. `story` is for people.
    pub fn new(words: String, story: String, input: Stimulus) -> Self {
        Self(Arc::new(Parts {
            words,
            story,
            input,
        }))
    }

    pub fn story(&self) -> &str {
        &self.0.story
    }

    pub fn input(&self) -> &Stimulus {
        &self.0.input
    }
}

/// The words tell a node's deeds apart, and a search hashes every deed of every new state.
impl Hash for Deed {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.words.hash(state);
    }
}

impl fmt::Display for Deed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.words)
    }
}

impl fmt::Debug for Deed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
