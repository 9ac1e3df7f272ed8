//! A controller: it holds a database of LSPs, and brings the routers to what its operator wants.
//!
//! A command only records what the operator wants, and a report only records a fact. After each input the PCE
//! compares the two for every LSP that was touched, and sends the next request that is due, one at a
//! time for each LSP and router. That is why the same few steps serve after a refusal, a lost session
//! or a restart.
//!
//! A command that cannot be met ends in [`LspEvent::Failed`](crate::speaker::LspEvent::Failed).
//!
//! # Path requests
//!
//! The PCE knows no topology, so your application answers each PCReq with a route. If a constraint has the P flag
//! set, that route must show that it meets the constraint. Otherwise the answer is NO-PATH.
//!
//! | Constraint | What the route needs |
//! | --- | --- |
//! | A METRIC bound | A METRIC of that type within the bound. The PCE counts the SID depth itself, with P or without. |
//! | BANDWIDTH other than 0 | At least that BANDWIDTH |
//! | LSPA with affinities or local protection | An LSPA with the same |
//! | IRO | Those hops in that order, or the same IRO |
//!
//! Each request is answered by itself, so the PCE ignores an SVEC, even one that has P set and asks for disjoint
//! paths.
//!
//! # Routers that take time
//!
//! The PCE follows an LSP through make-before-break, and holds the two paths last reported. A report answers a
//! request only if it has both that request's SRP-ID and its LSP. After GOING-UP the PCE waits for the outcome,
//! tells its operator of a failure, and frees none of the LSP's Path Segments.
//!
//! Some routers never get past GOING-UP, so a deletion ends the wait. On a session without Path Segments, another
//! path ends it too, and so does a return once the path that was asked for has been reported.
//!
//! A GOING-UP report does not show which Path Segment is being installed. So if an LSP is going up when the PCE
//! first hears of it or gains it, on a session with Path Segments, the PCE asks that LSP's egress for no new value
//! until the outcome.
//!
//! If a router removes a PCE's LSP unasked, the creation fails and is not repeated. But a removal under an SRP-ID
//! with R set looks like the answer to a deletion of all LSPs, and the PCE then asks again.
//!
//! # A central controller
//!
//! With PCECC and [`Config::controller_labels`], the PCE allocates MPLS Path Segments itself. SRv6 values still
//! come from the egress, because an instruction carries only a label. Every egress has the same range, so a global
//! label must be free at all of them, even at one that is away.
//!
//! The egress's report of an instruction names the PCE that last gave or claimed it, so each of two PCEs needs an
//! identity. The egress refuses a removal by another PCE with PCErr 31/2 while that PCE's session is up.

mod client;
mod computation;
mod config;
mod constraints;
mod intent;
mod lsp;
mod operator;
mod phase;
mod queue;
mod renumber;
mod request;
mod schedule;
mod segment;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use client::Lsp;
pub use config::Config;
pub use operator::Command;

use crate::pcc::Binding;
use crate::session::{Ids, Local, Negotiated, Role, Session, Side, drive};
use crate::speaker::{Features, Index, Input, Outputs, PeerId, Reason, Shared, Timer};
use crate::spec::reading::Choice;
use crate::wire::{MessageType, Pdu, PlspId, SetupType, SymbolicName};
use client::Client;
use intent::{LspIntent, LspKey};
use segment::Labels;

/// A stateful Path Computation Element. It is a plain value: [`handle`](Self::handle) is the only way to change it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pce {
    config: Shared<Config>,
    local: Shared<Local>,
    /// The PCCs that it has a connection with. Copies of a PCE share what they have in common.
    clients: BTreeMap<PeerId, Arc<Client>>,
    /// The LSPs that it has orders for, or looks after a Path Segment of.
    intents: Index<LspKey, Arc<LspIntent>>,
    /// The PCCs of [`Config::pccs`] that it has not heard out since it started.
    awaited: BTreeSet<PeerId>,
    /// The LSPs whose ingress may be using a value that this egress is not sure to keep.
    at_risk: BTreeMap<LspKey, PeerId>,
    /// The labels of each egress that is away. Its instructions outlive the session.
    absent_labels: BTreeMap<PeerId, Labels>,
    /// The labels of all egresses together, so that a search for a global one need not go through each.
    labels_anywhere: Option<Labels>,
    /// Those of `at_risk` whose value is global. No egress may be given a label meanwhile.
    at_risk_globally: BTreeSet<LspKey>,
    /// The LSP that has just come to the head of this PCC's queue, within this step.
    next_in_turn: Option<(PeerId, LspKey)>,
    /// The LSPs to look at before this step ends.
    touched: BTreeSet<LspKey>,
}

impl Pce {
    /// A controller with no sessions and no commands.
    pub fn new(config: Config) -> Self {
        let side = Side::Pce {
            identity: config.identity.clone(),
        };
        Self {
            local: Shared::new(Local {
                config: config.session.clone(),
                side,
            }),
            clients: BTreeMap::new(),
            intents: Index::default(),
            awaited: config.pccs.iter().copied().collect(),
            at_risk: BTreeMap::new(),
            absent_labels: BTreeMap::new(),
            labels_anywhere: config.controller_labels.map(Labels::new),
            at_risk_globally: BTreeSet::new(),
            next_in_turn: None,
            touched: BTreeSet::new(),
            config: Shared::new(config),
        }
    }

    /// Takes one input, and says what to do about it.
    pub fn handle(&mut self, input: Input<Command>) -> Outputs {
        let mut out = Outputs::for_step();
        let sender = if let Input::Received { peer, .. } = input {
            Some(peer)
        } else {
            None
        };
        drive(self, input, &mut out);
        self.advance_touched(sender, &mut out);
        out
    }

    /// The settings that it was made with.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The PCCs that it has a connection with.
    pub fn pccs(&self) -> impl Iterator<Item = PeerId> {
        self.clients.keys().copied()
    }

    /// What this PCC has reported on its present session.
    pub fn lsps(&self, pcc: PeerId) -> impl Iterator<Item = (PlspId, &Lsp)> {
        self.client(pcc).into_iter().flat_map(Client::lsps)
    }

    /// The LSP of this name at this PCC.
    pub fn lsp(&self, pcc: PeerId, name: &SymbolicName) -> Option<(PlspId, &Lsp)> {
        self.client(pcc)?.named(name)
    }

    /// The central-control instructions that this egress has reported (SEG §5.2).
    pub fn instructions(&self, egress: PeerId) -> impl Iterator<Item = &Binding> {
        self.client(egress)
            .into_iter()
            .flat_map(|client| client.instructions.values().map(|binding| &**binding))
    }

    /// What was negotiated with this PCC, if the session is up.
    pub fn negotiated(&self, pcc: PeerId) -> Option<Features> {
        self.negotiated_with(pcc)
            .map(|negotiated| negotiated.features)
    }

    /// The most SIDs that this PCC can impose, if its session is up and it has a limit.
    pub fn msd(&self, pcc: PeerId, setup: SetupType) -> Option<u8> {
        self.negotiated_with(pcc)?.msd(setup)
    }

    /// Whether this PCC's session is up, and lets a hop have only an NAI.
    pub fn resolves_nai(&self, pcc: PeerId, setup: SetupType) -> bool {
        self.negotiated_with(pcc)
            .is_some_and(|negotiated| negotiated.resolves_nai(setup))
    }

    /// Whether this PCC has finished state synchronisation, or has none to do.
    pub fn is_synchronised(&self, pcc: PeerId) -> bool {
        self.client(pcc).is_some_and(|client| client.synchronised)
    }

    fn client(&self, pcc: PeerId) -> Option<&Client> {
        self.clients.get(&pcc).map(|client| &**client)
    }

    fn client_mut(&mut self, pcc: PeerId) -> Option<&mut Client> {
        self.clients.get_mut(&pcc).map(Arc::make_mut)
    }

    fn negotiated_with(&self, pcc: PeerId) -> Option<&Negotiated> {
        self.client(pcc)?.session.negotiated()
    }

    fn change_client(&mut self, pcc: PeerId, change: impl FnOnce(&mut Client)) {
        if let Some(client) = self.client_mut(pcc) {
            change(client);
        }
    }

    fn reported(&self, key: &LspKey) -> Option<&Lsp> {
        Some(self.lsp(key.ingress, &key.name)?.1)
    }

    /// Whether the PCC's session is up and its database whole, so that requests may go to it.
    fn is_ready(&self, pcc: PeerId) -> bool {
        self.is_synchronised(pcc) && self.negotiated_with(pcc).is_some()
    }

    /// Whether a PCInitiate may go to this PCC now (INIT §4).
    fn may_initiate(&self, pcc: PeerId) -> bool {
        let needed = Features::STATEFUL | Features::INITIATE;
        self.is_synchronised(pcc) && self.negotiated(pcc).is_some_and(|it| it.contains(needed))
    }

    fn has_space(&self, pcc: PeerId) -> bool {
        (self.client(pcc)).is_some_and(|client| client.size() < self.config.max_lsps as usize)
    }

    /// Whether the PCE has this reading. If so, the step records that it made a difference.
    fn follows(&self, choice: Choice, out: &mut Outputs) -> bool {
        let chosen = self.chose(choice);
        if chosen {
            out.cite_choice(choice);
        }
        chosen
    }

    fn chose(&self, choice: Choice) -> bool {
        self.local.config.readings.chose(choice)
    }
}

impl Role for Pce {
    type Command = Command;
    const NOT_FOR_US: &[MessageType] = &[
        MessageType::REPLY,
        MessageType::UPDATE,
        MessageType::INITIATE,
    ];

    fn local(&self) -> &Shared<Local> {
        &self.local
    }

    fn session(&mut self, peer: PeerId) -> Option<&mut Session> {
        self.client_mut(peer).map(|client| &mut client.session)
    }

    fn attach(&mut self, peer: PeerId, session: Session) {
        self.clients
            .insert(peer, Arc::new(Client::new(session, &self.config)));
    }

    fn session_up(&mut self, peer: PeerId, out: &mut Outputs) {
        if self
            .negotiated_with(peer)
            .is_some_and(|negotiated| !negotiated.has(Features::STATEFUL))
        {
            self.end_of_sync(peer, out);
        }
    }

    fn session_down(&mut self, peer: PeerId, out: &mut Outputs) {
        self.forget_client(peer, out);
    }

    fn receive(&mut self, pcc: PeerId, pdu: Pdu, out: &mut Outputs) {
        match pdu {
            Pdu::Report(reports) => reports
                .into_iter()
                .for_each(|report| self.receive_report(pcc, report, out)),
            Pdu::Error(error) => self.receive_error(pcc, &error, out),
            Pdu::Request(requests) => requests
                .into_iter()
                .for_each(|request| self.receive_request(pcc, request, out)),
            Pdu::Notification(notification) => self.receive_notification(pcc, &notification),
            _ => {}
        }
    }

    fn refused(&mut self, pcc: PeerId, kind: MessageType, ids: Ids, out: &mut Outputs) {
        if kind == MessageType::REPORT {
            self.fail_synchronisation(pcc, ids.srp, out);
            if let Some(pending) = ids.srp.and_then(|srp| self.take_pending(pcc, srp.id, out)) {
                self.conclude(pcc, pending, Err(Reason::BadAnswer), out);
            }
        }
    }

    fn timer(&mut self, timer: Timer, _: &mut Outputs) {
        if let Timer::Rebind(egress) = timer {
            self.resume_rebinding(egress);
        }
    }

    fn command(&mut self, command: Command, out: &mut Outputs) {
        self.take_command(command, out);
    }

    fn restart(&mut self, _: &mut Outputs) {
        self.clients.clear();
        self.at_risk.clear();
        self.at_risk_globally.clear();
        self.absent_labels.clear();
        self.gather_labels();
        self.awaited = self.config.pccs.iter().copied().collect();
        self.intents.retain(|_, intent| {
            *intent = Arc::new(LspIntent {
                orders: intent.orders.clone(),
                ..LspIntent::default()
            });
            **intent != LspIntent::default()
        });
    }
}
