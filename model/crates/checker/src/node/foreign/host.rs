//! Stands between the search and one foreign speaker, and trusts that speaker with nothing.
//!
//! The engines take a step many times and need the same result each time, so the host keeps every answer.
//! After the speaker's first failure it asks nothing more, and only the steps that it has kept are possible.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use pcep_io::Error;
use pcep_proto::judge;
use pcep_proto::pcc::Origin;
use pcep_proto::speaker::{Features, LspEvent, Notice, Output, Outputs, PeerId};
use pcep_proto::wire::{Message, Pdu};
use pcep_search::network::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, Player, Question, Snapshot};
use crate::node::layout::{Layout, Site};
use crate::node::view::Lsp;
use crate::scenario::Scenario;

pub struct Host {
    layout: Layout,
    pub(super) id: NodeId,
    pub(super) tells_failures: bool,
    player: Arc<dyn Player>,
    memory: Mutex<Memory>,
    failure: OnceLock<(Question, Error)>,
}

#[derive(Default)]
struct Memory {
    replies: FxHashMap<Question, Arc<Reply>>,
    snapshots: FxHashSet<Arc<Snapshot>>,
    /// The last new step, which has been asked only once.
    unconfirmed: Option<(Question, Arc<Reply>)>,
}

#[derive(PartialEq)]
pub(super) struct Reply {
    pub after: Arc<Snapshot>,
    pub outputs: Outputs,
}

impl Host {
    pub fn new(
        scenario: &Scenario,
        layout: &Layout,
        id: NodeId,
        player: Arc<dyn Player>,
    ) -> Arc<Self> {
        let supports = scenario.admitted.get(&layout.site(id).name);
        Arc::new(Self {
            layout: layout.clone(),
            id,
            tells_failures: supports.is_some_and(|it| it.tells_failures),
            player,
            memory: Mutex::default(),
            failure: OnceLock::new(),
        })
    }

    /// How the speaker has failed, if it has.
    pub fn failure(&self) -> Option<Error> {
        let (_, cause) = self.failure.get()?;
        Some(cause.clone().within(format!("node `{}`", self.site().name)))
    }

    /// Asks the last new step for a second time.
    pub fn confirm(&self) {
        let last = self.memory().unconfirmed.take();
        self.repeat(last);
    }

    pub(super) fn has_failed_at(&self, question: &Question) -> bool {
        self.failure.get().is_some_and(|it| it.0 == *question)
    }

    pub(super) fn site(&self) -> &Site {
        self.layout.site(self.id)
    }

    pub(super) fn peers(&self) -> impl Iterator<Item = PeerId> {
        self.layout.peers(self.id).map(|id| self.layout.peer(id))
    }

    pub(super) fn ask(&self, question: Question) -> Option<Arc<Reply>> {
        if let Some(known) = self.memory().replies.get(&question) {
            return Some(Arc::clone(known));
        }
        let reply = Arc::new(self.play(&question)?);
        let mut memory = self.memory();
        let kept = Arc::clone((memory.replies.entry(question.clone())).or_insert(reply));
        // With another step between the two askings, state that leaks from step to step shows too.
        let earlier = memory.unconfirmed.replace((question, Arc::clone(&kept)));
        drop(memory);
        self.repeat(earlier);
        Some(kept)
    }

    fn repeat(&self, step: Option<(Question, Arc<Reply>)>) {
        let Some((question, first)) = step else {
            return;
        };
        let part = match self.play(&question) {
            Some(second) if second.outputs != first.outputs => "outputs differ",
            Some(second) if second.after.state != first.after.state => "states differ",
            Some(second) if second.after != first.after => "views differ",
            _ => return,
        };
        let error = Error::new(format!(
            "the speaker has answered one step in two ways: the {part}"
        ));
        let help = "a step may depend only on the state and the input: on no clock, random number, global variable or order of a hash table";
        self.failure.get_or_init(|| (question, error.help(help)));
    }

    fn play(&self, question: &Question) -> Option<Reply> {
        if self.failure.get().is_some() {
            return None;
        }
        let answer = self.player.step(self.site(), question);
        let reply = answer.and_then(|answer| self.accept(answer));
        reply
            .map_err(|error| self.failure.get_or_init(|| (question.clone(), error)))
            .ok()
    }

    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn accept(&self, answer: Answer) -> Result<Reply, Error> {
        let (mut outputs, mut view) = (answer.outputs, answer.view);
        // A trace takes the changes from the view, and so needs no speaker's account of them.
        outputs.items.retain(|output| match output {
            Output::Notice(Notice::Lsp { event, .. }) => {
                matches!(event, LspEvent::Failed(..) | LspEvent::SegmentLost)
            }
            other => !matches!(other, Output::Notice(_)),
        });
        for output in &outputs.items {
            match output {
                Output::Send { to, message } => {
                    self.require_peer(*to, "sends a message to")?;
                    self.check_message(message)?;
                }
                Output::Close { peer } => self.require_peer(*peer, "closes a session with")?,
                _ => {}
            }
        }
        view.sessions.sort();
        view.lsps.sort_by_key(|lsp| (lsp.pcc, lsp.plsp_id));
        let mut after = Snapshot {
            state: Some(answer.state),
            ..Snapshot::default()
        };
        let routers = view.lsps.iter().map(|lsp| lsp.pcc);
        let mut routers = routers.chain(view.instructions.iter().map(|it| it.0));
        if self.site().pcc().is_none() {
            routers.try_for_each(|pcc| self.require_peer(pcc, "shows the table of"))?;
            let rows = view.lsps.iter();
            after.recorded = rows.map(|it| (it.pcc, it.plsp_id, it.recorded())).collect();
        } else if let Some(other) = routers.find(|pcc| *pcc != self.site().peer()) {
            let message = format!("a PCC shows only its own table, and this shows that of {other}");
            return Err(Error::new(message));
        } else {
            for lsp in &view.lsps {
                let lacks = || Error::new(format!("the view lacks the ends of \"{}\"", lsp.name));
                let row = lsp.installed(lsp.ends.ok_or_else(lacks)?, self.origin(lsp));
                after.installed.push((lsp.plsp_id, row));
            }
            after.bindings = view.bindings().collect();
        }
        after.view = view;
        let snapshots = &mut self.memory().snapshots;
        let after = snapshots.get(&after).cloned().unwrap_or_else(|| {
            let new = Arc::new(after);
            snapshots.insert(Arc::clone(&new));
            new
        });
        Ok(Reply { after, outputs })
    }

    /// A view does not say which PCE made an LSP. Only the set-up asks, and there it is the preferred one.
    fn origin(&self, lsp: &Lsp) -> Origin {
        let pce = self.peers().next().unwrap_or(lsp.pcc);
        let path = self.layout.path_named(lsp.pcc, &lsp.name);
        match path.map_or(&lsp.route, |it| &self.layout.paths[it].route) {
            _ if lsp.entry => Origin::Entry(pce),
            _ if lsp.initiated => Origin::Initiated(pce),
            route => Origin::Configured(route.clone()),
        }
    }

    fn require_peer(&self, address: PeerId, deed: &str) -> Result<(), Error> {
        if self.peers().any(|peer| peer == address) {
            return Ok(());
        }
        let message = format!("the speaker {deed} {address}, which is none of its peers");
        Err(Error::new(message))
    }

    /// The properties take what was negotiated from the scenario, so an Open must bear the scenario out.
    fn check_message(&self, message: &Message) -> Result<(), Error> {
        let codec = self.layout.codec;
        (codec.encode(message))
            .map_err(|cause| Error::new(format!("a message cannot be encoded: {cause}")))?;
        let Ok(Pdu::Open(open)) = codec.parse(message) else {
            return Ok(());
        };
        let announced = judge::features(&open.capabilities, |_| true);
        let mut expected = self.site().session().features;
        for (setup, segment) in [
            (Features::SR, Features::MPLS_SEGMENT),
            (Features::SRV6, Features::SRV6_SEGMENT),
        ] {
            expected.set(segment, expected.contains(setup | segment));
        }
        let Some((name, feature)) = (announced ^ expected).iter_names().next() else {
            return Ok(());
        };
        let name = name.to_lowercase().replace('_', "-");
        let name = name.replace("segment", "path-segment");
        let error = Error::new(if announced.contains(feature) {
            format!("its Open announces `{name}`, which is not among its capabilities")
        } else {
            format!("its Open does not announce `{name}`, which is among its capabilities")
        });
        Err(error.help(
            "its capabilities are those that it says it supports, or the setting `capabilities`",
        ))
    }
}
