//! A router: the ingress of some LSPs and the egress of others.
//!
//! A PCInitiate with a PATH-SEGMENT TLV whose destination is the router itself makes an *entry*, which holds a Path
//! Segment and sets up no path. [`Pcc::lsps`] and [`Pcc::bindings`] show what the router has.
//!
//! # A slow data plane
//!
//! By default a PCC carries a request out in the step that receives it. With [`DataPlane::Slow`], it answers a
//! creation or an update with GOING-UP and the state in force, and gives the notice [`LspEvent::GoingUp`]. You then
//! read what the [`Lsp`] is installing, and end the installation with [`Command::Installed`]. The reports that
//! follow have SRP-ID 0.
//!
//! - When a new path comes up, the PCC reports it under a new LSP ID, and then reports the old LSP ID with R set
//!   (make-before-break). An LSP takes two IDs in turn.
//! - When an update fails, it reports the old state with an LSP error code.
//! - When a creation fails, it reports the LSP with R and an LSP error code. RFC 8281 §5.3 asks for PCErr 24/3
//!   under the request's SRP-ID, which this PCC does not keep.
//! - A second update waits for the one under way, and replaces any other that waits.
//! - An installation outlasts a lost session, so a synchronisation may show GOING-UP. A revocation, State Timeout,
//!   a deletion or a restart abandons it.
//! - If the operator withdraws the Path Segment, an update that is under way loses its segment too.
//! - A computed path, an entry and a change of setup type still take one step. For the last, GOING-UP with the old
//!   setup type would be a mismatch (RFC 8408 §5).

mod computation;
mod config;
mod delegation;
mod egress_segment;
mod ingress_segment;
mod initiation;
mod installation;
mod instruction;
mod operator;
mod renumber;
mod report;
mod sid_table;
mod table;
mod update;

use std::collections::BTreeMap;

pub use config::{Config, DataPlane};
pub use installation::Installation;
pub use operator::{Command, Refusal};
pub use table::{Binding, Control, Lsp, Origin};

use crate::session::{Ids, Local, Negotiated, Role, Session, Side, drive};
use crate::speaker::{
    Features, Input, LspEvent, Notice, Outputs, PeerId, Pool, Reason, Shared, Task, Timer,
};
use crate::spec::reading::Choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{ErrorReport, MessageType, Pdu, PlspId, Srp, SymbolicName};
use table::Table;

/// A Path Computation Client. It is a plain value: [`handle`](Self::handle) is the only way to change it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pcc {
    config: Shared<Config>,
    local: Shared<Local>,
    sessions: BTreeMap<PeerId, Box<Session>>,
    lsps: Table,
    /// The values that this router allocates, and those that a central controller does.
    pools: Vec<Pool>,
    controller_pool: Option<Pool>,
    instructions: BTreeMap<u32, Box<instruction::Held>>,
    computations: computation::Computations,
    /// Creations in the current second.
    recent_creations: u32,
    refusal: Option<Refusal>,
}

impl Pcc {
    /// A router with no sessions and no LSPs.
    pub fn new(config: Config) -> Self {
        let side = Side::Pcc {
            msd: config.msd,
            resolves_nai: !config.sids.is_empty(),
        };
        let local = Shared::new(Local {
            config: config.session.clone(),
            side,
        });
        Self::boot(Shared::new(config), local)
    }

    fn boot(config: Shared<Config>, local: Shared<Local>) -> Self {
        let mut pools: Vec<Pool> = config.pools.iter().copied().map(Pool::new).collect();
        // The controller's labels are never ours to give (RFC 9050 §3).
        if let Some(reserved) = config.controller_labels {
            pools.iter_mut().for_each(|pool| pool.take_range(reserved));
        }
        Self {
            pools,
            controller_pool: config.controller_labels.map(Pool::new),
            config,
            local,
            sessions: BTreeMap::new(),
            lsps: Table::default(),
            instructions: BTreeMap::new(),
            computations: computation::Computations::default(),
            recent_creations: 0,
            refusal: None,
        }
    }

    /// Takes one input, and says what to do about it.
    pub fn handle(&mut self, input: Input<Command>) -> Outputs {
        let mut out = Outputs::for_step();
        drive(self, input, &mut out);
        out
    }

    /// The settings that it was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Every LSP, and every entry that holds a Path Segment for another router's LSP.
    pub fn lsps(&self) -> impl Iterator<Item = (PlspId, &Lsp)> {
        self.lsps.iter()
    }

    /// The LSP or entry of this name.
    pub fn lsp(&self, name: &SymbolicName) -> Option<(PlspId, &Lsp)> {
        self.lsps.named(name)
    }

    /// The Path Segments that this router, as egress, binds to paths (SEG §10.2).
    pub fn bindings(&self) -> impl Iterator<Item = Binding> {
        let entries = self.lsps().flat_map(|(_, lsp)| {
            lsp.bound().map(|segment| Binding {
                ingress: lsp.ends.source().into(),
                name: lsp.name.clone(),
                segment,
                owner: lsp.creator_identity.clone(),
            })
        });
        entries.chain(self.instructions.values().map(|held| held.binding()))
    }

    /// What was negotiated with this PCE, if the session is up.
    pub fn negotiated(&self, pce: PeerId) -> Option<Features> {
        self.negotiated_with(pce)
            .map(|negotiated| negotiated.features)
    }

    /// The refusal that the data plane will give at its next chance, if one was announced.
    pub fn pending_refusal(&self) -> Option<Refusal> {
        self.refusal
    }

    fn negotiated_with(&self, pce: PeerId) -> Option<&Negotiated> {
        self.sessions.get(&pce)?.negotiated()
    }

    fn chose(&self, choice: Choice) -> bool {
        self.local.config.readings.chose(choice)
    }

    fn is_slow(&self) -> bool {
        self.config.data_plane == DataPlane::Slow
    }

    /// Whether the data plane refuses in this way, which it does once.
    fn refuses(&mut self, refusal: Refusal) -> bool {
        self.refusal.take_if(|armed| *armed == refusal).is_some()
    }

    fn send(&self, pce: PeerId, pdu: Pdu, out: &mut Outputs) {
        if let Some(session) = self.sessions.get(&pce) {
            session.send(pdu, out);
        }
    }

    fn refuse(&mut self, pce: PeerId, rule: Rule, srp: Srp, out: &mut Outputs) {
        if let Some(session) = self.sessions.get_mut(&pce) {
            session.refuse_srp(rule, Some(srp), out);
        }
    }

    fn tell(&self, name: &SymbolicName, event: LspEvent, out: &mut Outputs) {
        out.tell_of(self.config.address.into(), name, event);
    }

    fn receive_error(&mut self, peer: PeerId, error: &ErrorReport, out: &mut Outputs) {
        for &code in &error.codes {
            let segment = error
                .lsp
                .as_ref()
                .is_some_and(|lsp| self.segment_refused(peer, lsp, code, out));
            if !self.computation_refused(peer, &error.rps, code, out) && !segment {
                out.tell(Notice::PeerError { peer, code });
            }
        }
    }
}

/// The PCE that a request came from, with the terms of its session.
struct Requester {
    pce: PeerId,
    negotiated: Negotiated,
    srp: Srp,
}

impl Role for Pcc {
    type Command = Command;
    const NOT_FOR_US: &[MessageType] = &[MessageType::REQUEST, MessageType::REPORT];

    fn local(&self) -> &Shared<Local> {
        &self.local
    }

    fn session(&mut self, peer: PeerId) -> Option<&mut Session> {
        self.sessions.get_mut(&peer).map(|session| &mut **session)
    }

    fn attach(&mut self, peer: PeerId, session: Session) {
        self.sessions.insert(peer, Box::new(session));
    }

    fn session_up(&mut self, peer: PeerId, out: &mut Outputs) {
        let stateful = self
            .negotiated_with(peer)
            .is_some_and(|negotiated| negotiated.has(Features::STATEFUL));
        if stateful && self.refuses(Refusal::Sync) {
            if let Some(session) = self.session(peer) {
                session.refuse_srp(rule::SYNC_PCC_FAILED, None, out);
            }
            return;
        }
        out.stop(Timer::Instructions(peer));
        self.resume_delegations(peer, out);
        self.synchronise(peer, out);
    }

    fn session_down(&mut self, peer: PeerId, out: &mut Outputs) {
        self.sessions.remove(&peer);
        self.interrupt_delegations(peer, out);
        self.interrupt_instructions(peer, out);
        self.cancel_computations(peer, out);
    }

    fn receive(&mut self, pce: PeerId, pdu: Pdu, out: &mut Outputs) {
        let Some(negotiated) = self.negotiated_with(pce).cloned() else {
            return;
        };
        let requester = |srp| Requester {
            pce,
            negotiated: negotiated.clone(),
            srp,
        };
        match pdu {
            Pdu::Update(updates) => updates
                .into_iter()
                .for_each(|update| self.receive_update(&requester(update.srp), update, out)),
            Pdu::Initiate(requests) => {
                requests.into_iter().for_each(|request| {
                    self.receive_initiate(&requester(request.srp), request, out)
                });
            }
            Pdu::Reply(replies) => replies
                .into_iter()
                .for_each(|reply| self.receive_reply(pce, &negotiated, reply, out)),
            Pdu::Error(error) => self.receive_error(pce, &error, out),
            Pdu::Notification(notification) => self.receive_notification(pce, &notification, out),
            _ => {}
        }
    }

    fn refused(&mut self, pce: PeerId, kind: MessageType, ids: Ids, out: &mut Outputs) {
        if let Some(rp) = ids.rp.filter(|_| kind == MessageType::REPLY) {
            self.fail_computations(pce, vec![rp.id], Reason::BadAnswer, out);
        }
    }

    fn timer(&mut self, timer: Timer, out: &mut Outputs) {
        match timer {
            Timer::Redelegation(pce) => self.redelegation_timeout(pce, out),
            Timer::State(id) => self.state_timeout(id, out),
            Timer::Instructions(pce) => self.expire_instructions(pce, out),
            Timer::Rate => self.recent_creations = 0,
            _ => {}
        }
    }

    fn command(&mut self, command: Command, out: &mut Outputs) {
        self.take_command(command, out);
    }

    fn restart(&mut self, out: &mut Outputs) {
        let before = std::mem::replace(self, Self::boot(self.config.clone(), self.local.clone()));
        for (_, lsp) in before.lsps() {
            match lsp.as_configured() {
                Some(configured) => drop(self.lsps.insert(configured)),
                None if lsp.request.is_some() => {
                    let failed = LspEvent::Failed(Task::Segment, Reason::UnknownLsp);
                    self.tell(&lsp.name, failed, out);
                }
                None => {}
            }
        }
        before.abandon_computations(out);
    }
}
