//! A second PCE: sessions, the database and the operator's commands.
//!
//! It shares only the codec with the built-in one. That PCE records what its operator wants, and has one request
//! open for each LSP and router. This one sends each request as soon as it can, and keeps only what to do with the answer.

#[path = "segment.rs"]
mod segment;

use std::collections::BTreeMap;

use pcep_model::proto::pce::{Command, Config};
use pcep_model::proto::speaker::{Input, Output, PeerId, Reason, Route, Task};
use pcep_model::proto::spec::reading::{Ambiguity, Readings};
use pcep_model::proto::wire::{
    self, Capabilities, EndPoints, ErrorReport, Initiate, Open, PathSegment, Pdu, PlspId, Report,
    SetupType, SpeakerId, SrCapability, Srp, SrpId, StatefulCapability, SymbolicName, Update,
};
use pcep_model::{Context, Lsp, Speaker, Supports, View};

use self::segment::Exchange;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SecondPce {
    identity: Option<SpeakerId>,
    readings: Readings,
    sessions: BTreeMap<PeerId, Session>,
    /// The commands that came before their PCC had synchronised.
    early: Vec<Command>,
    /// The requests for a value that cannot go to their egress yet, in order.
    waiting: Vec<Exchange>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Session {
    synchronised: bool,
    last_srp_id: SrpId,
    lsps: BTreeMap<PlspId, Lsp>,
    open: BTreeMap<SrpId, Asked>,
}

/// An LSP, by its ingress and its name.
type Key = (PeerId, SymbolicName);

/// What an open request is for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Asked {
    /// The egress is to allocate a value.
    Value(Exchange),
    /// The egress is to go back to the value that the ingress has kept.
    Rollback(Key),
    /// The ingress is to give an LSP this path and this segment.
    Path {
        key: Key,
        task: Task,
        route: Route,
        segment: Option<PathSegment>,
    },
    Deletion(Key),
    /// The egress is to free a value, which nothing waits for.
    Release,
}

impl Speaker for SecondPce {
    type Command = Command;

    fn supports() -> Supports {
        Supports::default()
            .capabilities(&["stateful", "update", "initiate", "sr", "mpls-path-segment"])
            .operations(&["create", "create-with-segment", "update", "delete"])
            .operations(&["segment", "segment-value", "segment-invalid", "withdraw"])
            .faults(&["session", "restart"])
            .telling_failures()
    }

    fn step(&mut self, input: Input<Command>, cx: &mut Context) {
        match input {
            Input::Connected { peer, .. } => self.open_session(peer, cx),
            Input::Disconnected { peer } => drop(self.sessions.remove(&peer)),
            Input::Restarted => {
                self.sessions.clear();
                self.waiting.clear();
            }
            Input::Command(command) => self.early.push(command),
            Input::Received { peer, message } => match cx.codec.parse(&message) {
                Ok(Pdu::Open(_)) => cx.send(peer, &Pdu::Keepalive),
                Ok(Pdu::Close(_)) => self.close(peer, cx),
                Ok(Pdu::Report(all)) => all.iter().for_each(|it| self.reported(peer, it, cx)),
                Ok(Pdu::Error(error)) => self.refused(peer, &error, cx),
                _ => {}
            },
            _ => {}
        }
        for command in std::mem::take(&mut self.early) {
            self.obey(command, cx);
        }
        for exchange in std::mem::take(&mut self.waiting) {
            self.ask_egress(exchange, cx);
        }
    }

    fn view(&self) -> View {
        let mut view = View::default();
        for (pcc, session) in &self.sessions {
            view.sessions.extend(session.synchronised.then_some(pcc));
            view.lsps.extend(session.lsps.values().cloned());
        }
        view
    }
}

impl SecondPce {
    pub fn new(config: Config) -> Self {
        Self {
            identity: config.identity,
            readings: config.session.readings,
            sessions: BTreeMap::new(),
            early: Vec::new(),
            waiting: Vec::new(),
        }
    }

    /// Whether the scenario has it make this choice at one of the register's findings.
    fn chose(&self, finding: &str, choice: &str) -> bool {
        let choice = Ambiguity::by_id(finding).and_then(|it| it.choice(choice));
        choice.is_some_and(|it| self.readings.chose(it))
    }

    fn open_session(&mut self, pcc: PeerId, cx: &mut Context) {
        self.sessions.insert(pcc, Session::default());
        let capabilities = Capabilities {
            stateful: Some(StatefulCapability {
                update: true,
                instantiation: true,
                ..StatefulCapability::default()
            }),
            setup_types: vec![SetupType::SR],
            sr: Some(SrCapability {
                path_segment: true,
                ..SrCapability::default()
            }),
            speaker_id: self.identity.clone(),
            ..Capabilities::default()
        };
        let open = Open {
            keepalive: 30,
            dead_timer: 120,
            capabilities,
            ..Open::default()
        };
        cx.send(pcc, &Pdu::Open(open));
    }

    fn close(&mut self, peer: PeerId, cx: &mut Context) {
        self.sessions.remove(&peer);
        cx.push(Output::Close { peer });
    }

    fn is_synchronised(&self, pcc: PeerId) -> bool {
        self.sessions.get(&pcc).is_some_and(|it| it.synchronised)
    }

    fn lsp(&self, (pcc, name): &Key) -> Option<&Lsp> {
        (self.sessions.get(pcc)?.lsps.values()).find(|lsp| lsp.name == *name)
    }

    /// The open requests to a PCC, the oldest first.
    fn open(&self, pcc: PeerId) -> impl DoubleEndedIterator<Item = &Asked> {
        (self.sessions.get(&pcc).into_iter()).flat_map(|session| session.open.values())
    }

    /// The path and the segment that an LSP will have once its ingress has carried out all that it has been sent.
    fn expected(&self, lsp: &Lsp) -> (Route, Option<PathSegment>) {
        let last = self.open(lsp.pcc).rev().find_map(|asked| match asked {
            Asked::Path {
                key,
                route,
                segment,
                ..
            } if key.1 == lsp.name => Some((route.clone(), *segment)),
            _ => None,
        });
        last.unwrap_or_else(|| (lsp.route.clone(), lsp.segment))
    }

    fn obey(&mut self, command: Command, cx: &mut Context) {
        let (key, task) = match &command {
            Command::Create { pcc, name, .. } => ((*pcc, name.clone()), Task::Create),
            Command::Update { pcc, name, .. } => ((*pcc, name.clone()), Task::Update),
            Command::Delete { pcc, name } => ((*pcc, name.clone()), Task::Delete),
            Command::Segment { pcc, name, .. } | Command::Withdraw { pcc, name } => {
                ((*pcc, name.clone()), Task::Segment)
            }
            _ => return,
        };
        if !self.is_synchronised(key.0) || (task != Task::Create && self.is_being_created(&key)) {
            return self.early.push(command);
        }
        let fail = |reason, cx: &mut Context| cx.fail(key.0, &key.1, task, reason);
        match (command, self.lsp(&key).cloned()) {
            (
                Command::Create {
                    destination,
                    route,
                    segment,
                    ..
                },
                None,
            ) if !self.is_being_created(&key) => {
                let ends = EndPoints::new(key.0.0, destination);
                let new = Lsp::new(key.0, PlspId::ZERO, key.1.clone(), ends, route);
                match segment {
                    Some(value) => self.waiting.push(Exchange::new(&new, value, Some(task))),
                    None => self.initiate(new.pcc, &new, Self::asking(&new, task, None), cx),
                }
            }
            (Command::Create { .. }, _) => fail(Reason::NameInUse, cx),
            (_, None) => fail(Reason::UnknownLsp, cx),
            (Command::Delete { .. }, Some(lsp)) if !lsp.initiated => fail(Reason::NotInitiated, cx),
            (_, Some(lsp)) if !lsp.held => fail(Reason::NotDelegated, cx),
            (Command::Delete { .. }, Some(lsp)) => self.delete(&lsp, Asked::Deletion(key), cx),
            (Command::Update { route, .. }, Some(lsp)) => {
                // An update without the TLV would withdraw the segment (SEG §5.1.2).
                let segment = self.expected(&lsp).1;
                self.update_ingress(&lsp, task, route, segment, cx)
            }
            (Command::Segment { value, .. }, Some(lsp)) => {
                self.waiting.push(Exchange::new(&lsp, value, Some(task)))
            }
            (_, Some(lsp)) => self.withdraw(&lsp, cx),
        }
    }

    fn is_being_created(&self, own: &Key) -> bool {
        let mut open = self.sessions.values().flat_map(|it| it.open.values());
        self.waiting.iter().any(|it| it.creates(own))
            || open.any(|asked| match asked {
                Asked::Value(exchange) => exchange.creates(own),
                Asked::Path { key, task, .. } => (key, *task) == (own, Task::Create),
                _ => false,
            })
    }

    /// RFC 8231 §5.6 and §6.1: a report goes into the database, and then it may answer a request.
    fn reported(&mut self, pcc: PeerId, report: &Report, cx: &mut Context) {
        if report.lsp.pce_allocation && self.chose("p-flag-without-pcecc", "rfc9604") {
            return self.refuse_p_flag(pcc, cx);
        }
        let Some(session) = self.sessions.get_mut(&pcc) else {
            return;
        };
        if report.is_end_of_sync() {
            session.synchronised = true;
            return self.reconcile(cx);
        }
        let object = &report.lsp;
        let old = session.lsps.remove(&object.plsp_id);
        let name = (object.name.clone()).or(old.as_ref().map(|it| it.name.clone()));
        let route = Route::new(SetupType::SR, report.ero.clone().unwrap_or_default());
        let ends = object.identifiers.map(|it| it.end_points());
        let mut new = Lsp::new(pcc, object.plsp_id, name.unwrap_or_default(), ends, route);
        (new.held, new.status) = (object.delegate, object.operational);
        (new.initiated, new.creator) = (object.create, object.speaker_id.clone());
        // With P the TLV is a request, and hides the value in use (SEG §5.1.1).
        (new.segment, new.request) = match object.pce_allocation {
            true => (old.as_ref().and_then(|it| it.segment), object.segment),
            false => (object.segment, None),
        };
        if !object.remove {
            session.lsps.insert(new.plsp_id, new.clone());
        }
        match session.open.remove(&report.srp_id()) {
            Some(asked) if object.error_code.is_some() => self.failed(asked, Reason::DataPlane, cx),
            Some(Asked::Value(exchange)) => self.tell_ingress(exchange, &new, cx),
            _ if object.remove => self.delete_entry(&(pcc, new.name), cx),
            asked => self.follow_ingress(old.as_ref(), &new, asked.is_none(), cx),
        }
    }

    fn refused(&mut self, pcc: PeerId, error: &ErrorReport, cx: &mut Context) {
        for (srp, code) in error.srps.iter().zip(error.codes.iter().cycle()) {
            let session = self.sessions.get_mut(&pcc);
            if let Some(asked) = session.and_then(|it| it.open.remove(&srp.id)) {
                self.failed(asked, Reason::Refused(*code), cx);
            }
        }
    }

    fn failed(&mut self, asked: Asked, reason: Reason, cx: &mut Context) {
        match asked {
            Asked::Value(exchange) => self.egress_refused(&exchange, reason, cx),
            Asked::Rollback(key) => self.rollback_refused(&key, cx),
            Asked::Path { key, task, .. } => {
                cx.fail(key.0, &key.1, task, reason);
                self.ingress_refused(&key, reason, cx);
            }
            Asked::Deletion(key) => cx.fail(key.0, &key.1, Task::Delete, reason),
            Asked::Release => {}
        }
    }

    /// The SRP object of a new request.
    fn number(&mut self, pcc: PeerId, asked: Asked) -> Srp {
        let session = self.sessions.entry(pcc).or_default();
        session.last_srp_id = session.last_srp_id.next();
        session.open.insert(session.last_srp_id, asked);
        Srp {
            id: session.last_srp_id,
            remove: false,
            setup_type: Some(SetupType::SR),
        }
    }

    fn asking(lsp: &Lsp, task: Task, segment: Option<PathSegment>) -> Asked {
        let (key, route) = ((lsp.pcc, lsp.name.clone()), lsp.route.clone());
        Asked::Path {
            key,
            task,
            route,
            segment,
        }
    }

    /// The LSP object that asks for `lsp` as it is given.
    fn object(&self, lsp: &Lsp, asked: &Asked) -> wire::Lsp {
        let to_ingress = matches!(
            asked,
            Asked::Path {
                segment: Some(_),
                ..
            }
        );
        wire::Lsp {
            plsp_id: lsp.plsp_id,
            delegate: true,
            administrative: true,
            pce_allocation: to_ingress && self.chose("p-flag-to-ingress", "set"),
            segment: lsp.segment,
            ..wire::Lsp::default()
        }
    }

    /// RFC 8281 §5.3.
    fn initiate(&mut self, pcc: PeerId, lsp: &Lsp, asked: Asked, cx: &mut Context) {
        let mut object = self.object(lsp, &asked);
        (object.plsp_id, object.name) = (PlspId::ZERO, Some(lsp.name.clone()));
        let request = Initiate {
            srp: self.number(pcc, asked),
            lsp: object,
            end_points: lsp.ends,
            ero: Some(lsp.route.ero().clone()),
            ..Initiate::default()
        };
        cx.send(pcc, &Pdu::Initiate(vec![request]));
    }

    /// RFC 8231 §6.2.
    fn update(&mut self, lsp: &Lsp, asked: Asked, cx: &mut Context) {
        let update = Update {
            lsp: self.object(lsp, &asked),
            srp: self.number(lsp.pcc, asked),
            ero: lsp.route.ero().clone(),
            ..Update::default()
        };
        cx.send(lsp.pcc, &Pdu::Update(vec![update]));
    }

    fn update_ingress(
        &mut self,
        lsp: &Lsp,
        task: Task,
        route: Route,
        segment: Option<PathSegment>,
        cx: &mut Context,
    ) {
        let mut wanted = lsp.clone();
        (wanted.route, wanted.segment) = (route, segment);
        self.update(&wanted, Self::asking(&wanted, task, segment), cx);
    }

    /// RFC 8281 §5.4.
    fn delete(&mut self, lsp: &Lsp, asked: Asked, cx: &mut Context) {
        let mut request = Initiate {
            srp: self.number(lsp.pcc, asked),
            ..Initiate::default()
        };
        (request.srp.remove, request.lsp.plsp_id) = (true, lsp.plsp_id);
        request.lsp.name = Some(lsp.name.clone());
        cx.send(lsp.pcc, &Pdu::Initiate(vec![request]));
    }
}
