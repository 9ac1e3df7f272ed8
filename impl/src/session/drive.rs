//! Hands each input to the session or to the role that it concerns.

use super::{Local, Phase, Session};
use crate::speaker::{Input, Output, Outputs, PeerId, Shared, Timer};
use crate::spec::rule;
use crate::wire::{CloseReason, ErrorReport, Message, Pdu};

/// What a PCC and a PCE each do above their sessions.
pub(crate) trait Role {
    type Command;

    fn local(&self) -> &Shared<Local>;
    fn session(&mut self, peer: PeerId) -> Option<&mut Session>;
    fn attach(&mut self, peer: PeerId, session: Session);
    fn session_up(&mut self, peer: PeerId, out: &mut Outputs);
    /// The session is over, and the role drops it.
    fn session_down(&mut self, peer: PeerId, out: &mut Outputs);
    /// One request, reply, report or error, on a session that is up.
    fn receive(&mut self, peer: PeerId, pdu: Pdu, out: &mut Outputs);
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
            out.apply(rule::CONNECTION_LOST);
            session.end(out);
        }),
        Input::Malformed { peer } => on_session(role, peer, out, |session, out| {
            let up = session.terms().is_some();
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
            | Timer::UnknownMessages(peer)),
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
    out.apply(rule::SECOND_SESSION);
    out.items
        .extend([Output::Send { to: peer, message }, Output::Close { peer }]);
}

fn received(role: &mut impl Role, peer: PeerId, message: &Message, out: &mut Outputs) {
    let Some(session) = role.session(peer) else {
        return;
    };
    if let Phase::Opening(state) = &session.phase {
        session.receive_opening(state.clone(), message, out);
        if session.terms().is_some() {
            role.session_up(peer, out);
        }
        return;
    }
    session.restart_dead_timer(out);
    let codec = session.config().codec;
    for pdu in codec.parse_each(message) {
        let Some(session) = role
            .session(peer)
            .filter(|session| session.terms().is_some())
        else {
            return;
        };
        match pdu {
            Err(error) => session.refuse_grammar(&error, message.kind, out),
            Ok(Pdu::Keepalive) => {}
            Ok(Pdu::Open(_)) => session.refuse_srp(rule::SECOND_SESSION, None, out),
            Ok(Pdu::Close(_)) => {
                out.apply(rule::CLOSE_RECEIVED);
                session.hang_up(out);
            }
            Ok(mut pdu) => {
                session.local.infer_setup_types(&mut pdu);
                role.receive(peer, pdu, out);
            }
        }
    }
}
