//! Hands each input to the session or to the role that it concerns.

use super::{Local, Phase, Session};
use crate::speaker::{Input, Output, Outputs, PeerId, Shared, Timer};
use crate::spec::rule;
use crate::wire::{CloseReason, ErrorReport, Message, MessageType, Pdu, Rp, Srp};

/// The objects that number a request, reply or report.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ids {
    pub srp: Option<Srp>,
    pub rp: Option<Rp>,
}

impl Ids {
    fn of(pdu: &Pdu) -> Self {
        let (srp, rp) = match pdu {
            Pdu::Report(all) => (all.first().and_then(|one| one.srp), None),
            Pdu::Update(all) => (all.first().map(|one| one.srp), None),
            Pdu::Initiate(all) => (all.first().map(|one| one.srp), None),
            Pdu::Reply(all) => (None, all.first().map(|one| one.rp)),
            _ => (None, None),
        };
        Self { srp, rp }
    }
}

/// What a PCC and a PCE each do above their sessions.
pub(crate) trait Role {
    type Command;
    /// The messages that only the other role takes.
    const NOT_FOR_US: &[MessageType];

    fn local(&self) -> &Shared<Local>;
    fn session(&mut self, peer: PeerId) -> Option<&mut Session>;
    fn attach(&mut self, peer: PeerId, session: Session);
    fn session_up(&mut self, peer: PeerId, out: &mut Outputs);
    /// The session is over, and the role drops it.
    fn session_down(&mut self, peer: PeerId, out: &mut Outputs);
    /// One request, reply, report or error, on a session that is up.
    fn receive(&mut self, peer: PeerId, pdu: Pdu, out: &mut Outputs);
    /// The session has refused one in the role's stead, and with it any answer that it held.
    fn refused(&mut self, peer: PeerId, kind: MessageType, ids: Ids, out: &mut Outputs);
    fn timer(&mut self, timer: Timer, out: &mut Outputs);
    fn command(&mut self, command: Self::Command, out: &mut Outputs);
    fn restart(&mut self, out: &mut Outputs);
}

pub(crate) fn drive<R: Role>(role: &mut R, input: Input<R::Command>, out: &mut Outputs) {
    match input {
        Input::Connected { peer, session_id } => connected(role, peer, session_id, out),
        Input::Received { peer, message } => {
            received(role, peer, &message, out);
            reap(role, peer, out);
        }
        Input::Disconnected { peer } => on_session(role, peer, out, |session, out| {
            out.cite_rule(rule::CONNECTION_LOST);
            session.end(out);
        }),
        Input::Malformed { peer } => on_session(role, peer, out, |session, out| {
            let up = session.negotiated().is_some();
            session.refuse_srp(
                if up {
                    rule::MALFORMED_MESSAGE
                } else {
                    rule::OPEN_INVALID
                },
                None,
                out,
            );
        }),
        Input::Close { peer } => {
            on_session(role, peer, out, |session, out| {
                session.close(CloseReason::NO_EXPLANATION, out)
            });
        }
        Input::Timer(
            timer @ (Timer::OpenWait(peer)
            | Timer::KeepWait(peer)
            | Timer::Keepalive(peer)
            | Timer::Dead(peer)
            | Timer::UnknownMessage(peer, _)
            | Timer::UnknownRequest(peer, _)),
        ) => on_session(role, peer, out, |session, out| session.timer(timer, out)),
        Input::Timer(timer) => role.timer(timer, out),
        Input::Command(command) => role.command(command, out),
        Input::Restarted => role.restart(out),
    }
}

fn on_session(
    role: &mut impl Role,
    peer: PeerId,
    out: &mut Outputs,
    act: impl FnOnce(&mut Session, &mut Outputs),
) {
    if let Some(session) = role.session(peer) {
        act(session, out);
        reap(role, peer, out);
    }
}

fn reap(role: &mut impl Role, peer: PeerId, out: &mut Outputs) {
    if role
        .session(peer)
        .is_some_and(|session| session.phase == Phase::Closed)
    {
        role.session_down(peer, out);
    }
}

fn connected(role: &mut impl Role, peer: PeerId, session_id: u8, out: &mut Outputs) {
    let local = role.local().clone();
    if role.session(peer).is_none() {
        return role.attach(peer, Session::open(local, peer, session_id, out));
    }
    // The first session is not touched, not even its timers.
    let codec = local.config.codec;
    let codes = rule::SECOND_SESSION
        .error_code(&codec.code_points)
        .into_iter()
        .collect();
    let message = codec.compose(&Pdu::Error(ErrorReport {
        codes,
        ..ErrorReport::default()
    }));
    out.cite_rule(rule::SECOND_SESSION);
    out.items
        .extend([Output::Send { to: peer, message }, Output::Close { peer }]);
}

fn received<R: Role>(role: &mut R, peer: PeerId, message: &Message, out: &mut Outputs) {
    let Some(session) = role.session(peer) else {
        return;
    };
    if let Phase::Opening(state) = &session.phase {
        session.receive_opening(state.clone(), message, out);
        if session.negotiated().is_some() {
            role.session_up(peer, out);
        }
        return;
    }
    session.restart_dead_timer(out);
    if R::NOT_FOR_US.contains(&message.kind) {
        return session.refuse_srp(rule::UNKNOWN_MESSAGE, None, out);
    }
    let unrecognised = (session.negotiated())
        .and_then(|negotiated| session.local.unrecognised_ero(negotiated, message));
    let codec = session.config().codec;
    for pdu in codec.parse_each(message) {
        let Some(session) = role
            .session(peer)
            .filter(|session| session.negotiated().is_some())
        else {
            return;
        };
        match (pdu, unrecognised) {
            (Err(error), _) => {
                session.refuse_grammar(&error, message.kind, out);
                let (srp, rp) = (error.srp, error.rp);
                role.refused(peer, message.kind, Ids { srp, rp }, out);
            }
            (Ok(pdu), Some(rule)) => {
                let ids = Ids::of(&pdu);
                let subject = ErrorReport {
                    srps: ids.srp.into_iter().collect(),
                    rps: ids.rp.into_iter().collect(),
                    ..ErrorReport::default()
                };
                session.refuse(rule, subject, out);
                role.refused(peer, message.kind, ids, out);
            }
            (Ok(Pdu::Keepalive), None) => {}
            (Ok(Pdu::Open(_)), None) => session.refuse_srp(rule::SECOND_SESSION, None, out),
            (Ok(Pdu::Close(_)), None) => {
                out.cite_rule(rule::CLOSE_RECEIVED);
                session.hang_up(out);
            }
            (Ok(mut pdu), None) => {
                session.local.infer_setup_types(&mut pdu);
                role.receive(peer, pdu, out);
            }
        }
    }
}
