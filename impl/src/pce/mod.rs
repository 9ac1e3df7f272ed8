//! A controller: it holds a database of LSPs, and brings the routers to what its operator wants.
//!
//! A command only records a wish, and a report only records a fact. After each input the PCE
//! compares the two for every LSP that was touched, and sends the next request that is due, one at a
//! time for each LSP and router. That is why the same few steps serve after a refusal, a lost session
//! or a restart.

mod client;
mod computation;
mod config;
mod controller;
mod delete_all;
mod egress_answer;
mod egress_segment;
mod egress_upkeep;
mod entry_name;
mod ingress_segment;
mod instance;
mod labels;
mod lifecycle;
mod operator;
mod queue;
mod renumber;
mod report;
mod request;
mod schedule;
mod sync;
mod track;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use client::Lsp;
pub use config::Config;
pub use operator::Command;

use crate::pcc::Binding;
use crate::session::{Ids, Local, Role, Session, Side, Terms, drive};
use crate::speaker::{Features, Index, Input, Outputs, PeerId, Reason, Shared, Timer};
use crate::spec::reading::Choice;
use crate::wire::{MessageType, Pdu, PlspId, SetupType, SymbolicName};
use client::Client;
use labels::Labels;
use track::{Key, Track};

/// A stateful Path Computation Element. It is a plain value: [`handle`](Self::handle) is the only way to change it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Pce {
    config: Shared<Config>,
    local: Shared<Local>,
    /// The PCCs that it has a connection with. Copies of a PCE share what they have in common.
    clients: BTreeMap<PeerId, Arc<Client>>,
    /// The LSPs that it has wishes for, or looks after a Path Segment of.
    tracks: Index<Key, Arc<Track>>,
    /// The PCCs of [`Config::pccs`] that it has not heard out since it started.
    awaited: BTreeSet<PeerId>,
    /// The LSPs whose ingress may be using a value that this egress is not sure to keep.
    exposed: BTreeMap<Key, PeerId>,
    /// The labels of each egress that is away. Its instructions outlive the session.
    absent_labels: BTreeMap<PeerId, Labels>,
    /// The labels of all egresses together, so that a search for a global one need not go through each.
    labels_anywhere: Option<Labels>,
    /// Those of `exposed` whose value is global. No egress may be given a label meanwhile.
    exposed_globally: BTreeSet<Key>,
    /// The LSP that has just come to the head of this PCC's queue, within this step.
    next_in_turn: Option<(PeerId, Key)>,
    /// The LSPs to look at before this step ends.
    touched: BTreeSet<Key>,
}

impl Pce {
    /// A controller with no sessions and no wishes.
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
            tracks: Index::default(),
            awaited: config.pccs.iter().copied().collect(),
            exposed: BTreeMap::new(),
            absent_labels: BTreeMap::new(),
            labels_anywhere: config.controller_labels.map(Labels::new),
            exposed_globally: BTreeSet::new(),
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
        self.terms(pcc).map(|terms| terms.features)
    }

    /// The most SIDs that this PCC can impose, if its session is up and it has a limit.
    pub fn msd(&self, pcc: PeerId, setup: SetupType) -> Option<u8> {
        self.terms(pcc)?.msd(setup)
    }

    /// Whether this PCC's session is up, and lets a hop have only an NAI.
    pub fn resolves_nai(&self, pcc: PeerId, setup: SetupType) -> bool {
        self.terms(pcc)
            .is_some_and(|terms| terms.resolves_nai(setup))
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

    fn terms(&self, pcc: PeerId) -> Option<&Terms> {
        self.client(pcc)?.session.terms()
    }

    /// The terms of a PCC whose database is whole, so that requests may go to it.
    fn ready(&self, pcc: PeerId) -> Option<&Terms> {
        self.terms(pcc).filter(|_| self.is_synchronised(pcc))
    }

    /// Whether a PCInitiate may go to this PCC now (INIT §4).
    fn may_initiate(&self, pcc: PeerId) -> bool {
        (self.ready(pcc)).is_some_and(|terms| terms.has(Features::STATEFUL | Features::INITIATE))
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
            .terms(peer)
            .is_some_and(|terms| !terms.has(Features::STATEFUL))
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
        self.obey(command, out);
    }

    fn restart(&mut self, _: &mut Outputs) {
        self.clients.clear();
        self.exposed.clear();
        self.exposed_globally.clear();
        self.absent_labels.clear();
        self.gather_labels();
        self.awaited = self.config.pccs.iter().copied().collect();
        self.tracks.retain(|_, track| {
            *track = Arc::new(Track {
                orders: track.orders.clone(),
                ..Track::default()
            });
            **track != Track::default()
        });
    }
}
