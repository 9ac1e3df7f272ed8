//! Somebody else's speaker: a Rust type or a program, behind one pure step and a [`View`].

mod host;
mod process;
mod program;
mod protocol;
mod rust;

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use pcep_io::Error;
use pcep_proto::pcc::{self, Binding, Refusal};
use pcep_proto::pce;
use pcep_proto::speaker::{Outputs, PeerId};
use pcep_proto::wire::{Body, PlspId};

pub use self::host::Host;
pub use self::program::Program;
pub use self::rust::{Context, Speaker, pcc, pce};
use super::Stimulus;
use super::layout::Site;
use super::view::View;

/// What takes the steps of a foreign speaker.
pub trait Player: Send + Sync {
    fn step(&self, site: &Site, question: &Question) -> Result<Answer, Error>;
}

/// All that a step depends on.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Question {
    /// `None` before the speaker's first step.
    state: Option<State>,
    input: Stimulus,
    refusal: Option<Refusal>,
}

#[derive(PartialEq)]
pub struct Answer {
    state: State,
    outputs: Outputs,
    view: View,
}

/// A speaker's state, of which the checker knows only whether it is the same as another.
#[derive(Clone)]
struct State(Arc<dyn Opaque>);

trait Opaque: Any + Send + Sync {
    fn equals(&self, other: &State) -> bool;
    fn hash_into(&self, hasher: &mut dyn Hasher);
}

impl<T: Any + Eq + Hash + Send + Sync> Opaque for T {
    fn equals(&self, other: &State) -> bool {
        other.get() == Some(self)
    }

    fn hash_into(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl State {
    fn get<T: Any>(&self) -> Option<&T> {
        (&*self.0 as &dyn Any).downcast_ref()
    }
}

impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (*self.0).equals(other)
    }
}

impl Eq for State {}

impl Hash for State {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (*self.0).hash_into(hasher);
    }
}

/// A speaker between two steps, with its view as the rows that the built-in speakers' tables have.
#[derive(Default, PartialEq, Eq)]
struct Snapshot {
    state: Option<State>,
    view: View,
    installed: Vec<(PlspId, pcc::Lsp)>,
    bindings: Vec<Binding>,
    recorded: Vec<(PeerId, PlspId, pce::Lsp)>,
}

impl Hash for Snapshot {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (&self.state, &self.view).hash(hasher);
    }
}

/// A foreign speaker as a plain value. Copies are cheap.
#[derive(Clone)]
pub struct Foreign {
    host: Arc<Host>,
    now: Arc<Snapshot>,
}

impl Foreign {
    /// Before its first step.
    pub fn new(host: Arc<Host>) -> Self {
        let now = Arc::default();
        Self { host, now }
    }

    /// `None` if the speaker has failed, or if it does just the same without the refusal.
    pub fn handle(&mut self, input: &Stimulus, refusal: Option<Refusal>) -> Option<Outputs> {
        let reply = self.host.ask(self.question(input, refusal))?;
        if refusal.is_some() && reply == self.host.ask(self.question(input, None))? {
            return None;
        }
        self.now = Arc::clone(&reply.after);
        Some(reply.outputs.clone())
    }

    /// Whether this is the step in which the speaker has failed.
    pub fn fails_at(&self, input: &Stimulus, refusal: Option<Refusal>) -> bool {
        self.host.has_failed_at(&self.question(input, refusal))
    }

    fn question(&self, input: &Stimulus, refusal: Option<Refusal>) -> Question {
        let mut input = input.clone();
        // A search numbers no sessions, and a trace must take the very steps that the search took.
        match &mut input {
            Stimulus::Connected { session_id, .. } => *session_id = 0,
            Stimulus::Received { message, .. } => {
                for object in &mut message.objects {
                    if let Body::Open(open) = &mut object.body {
                        open.session_id = 0;
                    }
                }
            }
            _ => {}
        }
        Question {
            state: self.now.state.clone(),
            input,
            refusal,
        }
    }

    pub fn view(&self) -> &View {
        &self.now.view
    }

    pub fn tells_failures(&self) -> bool {
        self.host.tells_failures
    }

    pub(super) fn site(&self) -> &Site {
        self.host.site()
    }

    pub(super) fn peers(&self) -> impl Iterator<Item = PeerId> {
        self.host.peers()
    }

    pub(super) fn installed(&self) -> &[(PlspId, pcc::Lsp)] {
        &self.now.installed
    }

    pub(super) fn bindings(&self) -> &[Binding] {
        &self.now.bindings
    }

    pub(super) fn recorded(&self) -> &[(PeerId, PlspId, pce::Lsp)] {
        &self.now.recorded
    }
}

impl PartialEq for Foreign {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.host, &other.host) && self.now == other.now
    }
}

impl Eq for Foreign {}

impl Hash for Foreign {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (self.host.id, &self.now).hash(hasher);
    }
}

impl fmt::Debug for Foreign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.view().fmt(f)
    }
}
