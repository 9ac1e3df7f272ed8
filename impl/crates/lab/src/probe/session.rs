//! The cases about sessions that hold for both roles (RFC 5440).

use std::time::{Duration, Instant};

use pcep_proto::spec::rule;
use pcep_proto::wire::{CloseReason, Codec, Dialect, Open, Pdu, SetupType};

use super::case::{Case, Step, Stop, check, fail, need, passed, skip};
use super::parts::unknown_tlvs;
use super::{Probe, Target};

/// The case that fails if no session comes up at all. The run opens one for every other.
pub const OPEN: &str = "open";
/// How far a session ID may move on, if the peer counts the sessions with all its peers together.
const MOST_SESSIONS_BETWEEN: u8 = 32;
/// What a timer may be off by.
const SLACK: Duration = Duration::from_secs(1);

pub fn cases<T: Target>() -> Vec<Case<T>> {
    cases! {
        "open" OPEN_ACKNOWLEDGED open "Opens a session.";
        "open-unknown-tlvs" UNKNOWN_TLV_IGNORED open_unknown_tlvs "Sends an Open with a vendor's TLV and an unassigned one.";
        "open-early-sr" SR_EARLY_CAPABILITY open_early_sr "Announces SR directly in the OPEN object, as early routers do.";
        "open-sr-without-capability" SR_SUB_TLV_MISSING open_sr_without_capability "Lists setup type 1 without SR-PCE-CAPABILITY.";
        "open-missing" OPEN_INVALID open_missing "Sends another message in place of an Open.";
        "session-id" SESSION_ID_INCREMENTS session_id "Opens two more sessions, and reads their IDs.";
        "keepalive" KEEPALIVE_SENT keepalive "Proposes a Keepalive interval of 1 s, and waits.";
        "dead-timer" DEAD_TIMER_EXPIRED dead_timer "Announces a DeadTimer of 4 s, and falls silent.";
        "close" CLOSE_RECEIVED close "Sends Close, and leaves the connection open.";
    }
}

fn open<T: Target>(p: &mut Probe<T>) -> Step {
    p.ensure_session()?;
    let of_opening = |line: &String| line.starts_with("Open") || line.starts_with("Keepalive");
    p.evidence.sent.retain(of_opening);
    p.evidence.seen.retain(of_opening);
    p.due("an Open and a Keepalive");
    Ok(())
}

fn open_unknown_tlvs<T: Target>(p: &mut Probe<T>) -> Step {
    p.connect_again()?;
    let open = Open {
        other_tlvs: unknown_tlvs(),
        ..p.usual_open()
    };
    p.handshake(open).map(drop)
}

fn open_early_sr<T: Target>(p: &mut Probe<T>) -> Step {
    p.need_sr()?;
    p.connect_again()?;
    let mut open = p.usual_open();
    open.capabilities.setup_types = vec![SetupType::RSVP_TE, SetupType::SR];
    open.capabilities.srv6 = None;
    let early = Codec {
        dialect: Dialect::Draft,
        ..p.options.codec
    };
    let opened = p.handshake_in(early, open).map(drop);
    // To a speaker that ignores the TLV, this Open offers RSVP-TE alone.
    let is_ignored = p.was_refused(rule::SETUP_TYPES_DISJOINT);
    need(
        !is_ignored,
        "the early form is not supported, which is allowed",
    )
    .and(opened)
}

fn open_sr_without_capability<T: Target>(p: &mut Probe<T>) -> Step {
    p.need_sr()?;
    p.connect_again()?;
    let mut open = p.usual_open();
    open.capabilities.sr = None;
    p.refuses(0, &p.compose(Pdu::Open(open)))
}

fn open_missing<T: Target>(p: &mut Probe<T>) -> Step {
    p.connect_again()?;
    p.refuses(0, &p.compose(Pdu::Keepalive))
}

fn session_id<T: Target>(p: &mut Probe<T>) -> Step {
    let id = |p: &Probe<T>| p.peer.as_ref().map_or(0, |open| open.session_id);
    let mut ids = vec![id(p)];
    for _ in 0..2 {
        p.hang_up();
        p.prepare("open another session", Probe::ensure_session)?;
        ids.push(id(p));
    }
    p.due(format!("Opens whose session IDs count up from {}", ids[0]));
    ids[1..]
        .iter()
        .for_each(|id| p.saw(format!("Open sid={id}")));
    let counts = |pair: &[u8]| (1..=MOST_SESSIONS_BETWEEN).contains(&pair[1].wrapping_sub(pair[0]));
    check(
        ids.windows(2).all(counts),
        "the session IDs do not count up",
    )
}

fn keepalive<T: Target>(p: &mut Probe<T>) -> Step {
    let announced = |p: &Probe<T>| p.peer_timers().0;
    need(announced(p) > 0, "Keepalives were not advertised")?;
    let period = |p: &Probe<T>| Duration::from_secs(announced(p).into());
    if period(p) > p.options.timeout {
        p.propose((1, 4)).map_err(|stop| match stop {
            Stop::Fail(why) => Stop::Skip(format!("the proposal was not taken: {why}")),
            other => other,
        })?;
    }
    let slow = period(p) > p.options.timeout.max(SLACK) || period(p).is_zero();
    need(!slow, "its Keepalive interval is longer than --timeout")?;
    p.due(format!("a Keepalive after {} s of silence", announced(p)));
    // Any other message starts the interval again, but a busy peer is not waited for without end.
    for _ in 0..1000 {
        match p.within(period(p) + p.options.timeout, Some)? {
            Some(Pdu::Keepalive) => return Ok(()),
            Some(_) => drop(p.evidence.seen.pop()),
            None => return fail("none came"),
        }
    }
    skip(format!("the {} was never silent", T::ROLE))
}

fn dead_timer<T: Target>(p: &mut Probe<T>) -> Step {
    p.connect_again()?;
    let open = Open {
        keepalive: 1,
        dead_timer: 4,
        ..p.usual_open()
    };
    let open = p.prepare("open a session with short timers", |p| {
        let open = p.handshake(open)?;
        passed(T::synchronise(p)).map(|_| open)
    })?;
    need(
        open.dead_timer == 4 && open.keepalive > 0,
        "a DeadTimer of 4 s was not accepted",
    )?;
    p.send(Pdu::Keepalive)?;
    p.link()?.keepalive = None;
    p.due("the end of the session, 4 s later");
    let (start, dead) = (Instant::now(), Duration::from_secs(4));
    p.ends(dead + p.options.timeout)?;
    check(start.elapsed() + SLACK >= dead, "the session ended early")
}

fn close<T: Target>(p: &mut Probe<T>) -> Step {
    p.send(Pdu::Close(CloseReason::NO_EXPLANATION))?;
    let link = p.link()?;
    (link.up, link.keepalive) = (false, None);
    p.due("the end of the connection");
    p.ends(p.options.timeout).map(drop)
}
