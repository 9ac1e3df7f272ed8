//! Opening a session, and the cases about sessions that hold for both roles (RFC 5440).

use std::time::{Duration, Instant};

use pcep_proto::spec::rule;
use pcep_proto::wire::{
    Capabilities, CloseReason, Codec, Dialect, ErrorReport, Message, MessageType, Open, Pdu,
    SetupType, SrCapability, Srv6Capability, StatefulCapability,
};

use super::case::{Case, Step, Stop, check, fail, need, passed, skip};
use super::expect::codes;
use super::link::Heard;
use super::parts::unknown_tlvs;
use super::{Probe, Target};

/// The case that fails if no session comes up at all.
pub const OPEN: &str = "open";
/// How long the probe holds its Open back, so that it can match the peer's.
const FIRST_WORD: Duration = Duration::from_secs(1);
/// What a timer may be off by.
const SLACK: Duration = Duration::from_secs(1);

pub fn cases<T: Target>() -> Vec<Case<T>> {
    cases! {
        "open" OPEN_ACKNOWLEDGED open "Opens a session.";
        "open-unknown-tlvs" UNKNOWN_TLV_IGNORED open_unknown_tlvs "Sends an Open with a vendor's TLV and an unassigned one.";
        "open-early-sr" SR_EARLY_CAPABILITY open_early_sr "Announces SR directly in the OPEN object, as early routers do.";
        "open-sr-without-capability" SR_SUB_TLV_MISSING open_sr_without_capability "Lists setup type 1 without SR-PCE-CAPABILITY.";
        "open-missing" OPEN_INVALID open_missing "Sends another message in place of an Open.";
        "session-id" SESSION_ID_INCREMENTS session_id "Opens a second session after the first.";
        "keepalive" KEEPALIVE_SENT keepalive "Proposes a Keepalive interval of 1 s, and waits.";
        "dead-timer" DEAD_TIMER_EXPIRED dead_timer "Announces a DeadTimer of 4 s, and falls silent.";
        "close" CLOSE_RECEIVED close "Sends Close, and leaves the connection open.";
        "unknown-message" UNKNOWN_MESSAGE unknown_message "Sends a message of an unassigned type.";
        "malformed-message" MALFORMED_MESSAGE malformed_message "Sends a request whose first object overruns it.";
        "split-message" HEADER_VERSION split_message "Sends a request in three pieces.";
        "header-flags" RESERVED_BITS header_flags "Sends a request with the unassigned flags of its header set.";
    }
}

impl<T: Target> Probe<T> {
    /// Whether the current connection has a session that any case can use.
    pub(super) fn is_ready(&self) -> bool {
        (self.link.as_ref()).is_some_and(|link| link.up && link.usual && !link.over)
    }

    /// Brings up a session on the usual terms, unless there is one.
    pub(super) fn ensure(&mut self) -> Step {
        if self.is_ready() {
            return Ok(());
        }
        self.reconnect()?;
        self.shake(self.usual_open())?;
        // A session whose synchronisation fails still serves the other cases.
        passed(T::synchronise(self))?;
        self.link()?.usual = true;
        Ok(())
    }

    /// Ends the connection, gets another, and gives the peer a moment to send its Open.
    pub(super) fn reconnect(&mut self) -> Step {
        self.hang_up();
        let link = T::connect(self)?;
        self.greet(link)
    }

    pub(super) fn greet(&mut self, link: super::Link) -> Step {
        self.attach(link);
        self.evidence = Default::default();
        self.session_id = self.session_id.wrapping_add(1);
        self.due("an Open");
        match self.hear(Instant::now() + FIRST_WORD)? {
            Heard::Pdu(Pdu::Open(open)) => {
                self.peer = Some(open.clone());
                self.link()?.offer = Some(open);
                Ok(())
            }
            Heard::Silence => Ok(()),
            Heard::Closed => fail(format!("the {} closed the connection", T::ROLE)),
            _ => fail("the first message is not a valid Open"),
        }
    }

    /// An Open with all that both the probe and the peer can do.
    pub(super) fn usual_open(&self) -> Open {
        let theirs = self.peer.as_ref().map(|open| &open.capabilities);
        let has = |test: fn(&Capabilities) -> bool| theirs.is_none_or(test);
        let mut setup_types = vec![SetupType::RSVP_TE, SetupType::SR, SetupType::SRV6];
        setup_types.retain(|setup| theirs.is_none_or(|it| it.setup_types.contains(setup)));
        let mut capabilities = Capabilities {
            stateful: Some(StatefulCapability {
                update: true,
                instantiation: true,
                ..StatefulCapability::default()
            }),
            sr: setup_types.contains(&SetupType::SR).then(|| SrCapability {
                path_segment: has(|it| it.sr.is_some_and(|sr| sr.path_segment)),
                ..SrCapability::default()
            }),
            srv6: (setup_types.contains(&SetupType::SRV6)).then(Srv6Capability::default),
            setup_types,
            ..Capabilities::default()
        };
        T::announce(&mut capabilities);
        Open {
            keepalive: 30,
            dead_timer: 120,
            session_id: self.session_id,
            capabilities,
            ..Open::default()
        }
    }

    /// Exchanges Opens and Keepalives. Gives the probe's Open as the peer accepted it.
    pub(super) fn shake(&mut self, open: Open) -> Step<Open> {
        self.shake_in(self.options.codec, open)
    }

    fn shake_in(&mut self, codec: Codec, mut open: Open) -> Step<Open> {
        self.send_message(&codec.compose(&Pdu::Open(open.clone())))?;
        self.due("an Open and a Keepalive");
        let (mut accepted, mut acknowledged, mut conceded) = (false, false, false);
        while !(accepted && acknowledged) {
            if let Some(offer) = self.link()?.offer.take() {
                self.peer = Some(offer);
                self.send(Pdu::Keepalive)?;
                accepted = true;
                continue;
            }
            match self.wait(Some)? {
                Pdu::Open(offer) if !accepted => self.link()?.offer = Some(offer),
                Pdu::Keepalive if accepted => acknowledged = true,
                Pdu::Error(error) => match &error.open {
                    Some(terms) if !conceded && self.has_code(&error, rule::OPEN_NEGOTIABLE) => {
                        (open.keepalive, open.dead_timer) = (terms.keepalive, terms.dead_timer);
                        self.send_message(&codec.compose(&Pdu::Open(open.clone())))?;
                        conceded = true;
                    }
                    _ => return fail(format!("the {} sent error {}", T::ROLE, codes(&error))),
                },
                other => return fail(format!("{} came out of turn", other.kind())),
            }
        }
        self.come_up(open.keepalive)?;
        Ok(open)
    }

    fn come_up(&mut self, keepalive: u8) -> Step {
        let link = self.link()?;
        link.up = true;
        link.keepalive = (keepalive > 0).then(|| Duration::from_secs(keepalive.into()));
        Ok(())
    }

    /// A new connection for a case that has its own way of opening.
    pub(super) fn anew(&mut self) -> Step {
        self.prepare("connect again", Self::reconnect)
    }
}

fn open<T: Target>(p: &mut Probe<T>) -> Step {
    // The run has just opened one, unless a user has asked for this case after others.
    if p.evidence.sent.is_empty() {
        p.hang_up();
        p.ensure()?;
    }
    let of_opening = |line: &String| line.starts_with("Open") || line.starts_with("Keepalive");
    p.evidence.sent.retain(of_opening);
    p.evidence.seen.retain(of_opening);
    p.due("an Open and a Keepalive");
    Ok(())
}

fn open_unknown_tlvs<T: Target>(p: &mut Probe<T>) -> Step {
    p.anew()?;
    let open = Open {
        other_tlvs: unknown_tlvs(),
        ..p.usual_open()
    };
    p.shake(open).map(drop)
}

fn open_early_sr<T: Target>(p: &mut Probe<T>) -> Step {
    p.need_sr()?;
    p.anew()?;
    let mut open = p.usual_open();
    open.capabilities.setup_types = vec![SetupType::RSVP_TE, SetupType::SR];
    open.capabilities.srv6 = None;
    let early = Codec {
        dialect: Dialect::Draft,
        ..p.options.codec
    };
    let shaken = p.shake_in(early, open).map(drop);
    // To a speaker that ignores the TLV, this Open offers RSVP-TE alone.
    let disjoint = p.code(rule::SETUP_TYPES_DISJOINT);
    let last = p.link.as_ref().map(|it| p.options.codec.parse(&it.last));
    match last {
        Some(Ok(Pdu::Error(error))) if error.codes.contains(&disjoint) => {
            skip("the early form is not supported, which is allowed")
        }
        _ => shaken,
    }
}

fn open_sr_without_capability<T: Target>(p: &mut Probe<T>) -> Step {
    p.need_sr()?;
    p.anew()?;
    let mut open = p.usual_open();
    open.capabilities.sr = None;
    refuses_open(p, open)
}

/// The peer must answer this Open with the case's error, and not with a Keepalive.
pub fn refuses_open<T: Target>(p: &mut Probe<T>, open: Open) -> Step {
    p.send(Pdu::Open(open))?;
    let code = p.code(p.rule);
    p.due(format!("PCErr {code}, then the end of the connection"));
    match p.wait(|pdu| matches!(pdu, Pdu::Keepalive | Pdu::Error(_)).then_some(pdu))? {
        Pdu::Error(error) if error.codes.contains(&code) => p.ends(p.options.timeout).map(drop),
        Pdu::Error(error) => fail(format!("the {} sent error {}", T::ROLE, codes(&error))),
        _ => fail(format!("the {} accepted it", T::ROLE)),
    }
}

fn open_missing<T: Target>(p: &mut Probe<T>) -> Step {
    p.anew()?;
    p.refuses(0, &p.compose(Pdu::Keepalive))
}

fn session_id<T: Target>(p: &mut Probe<T>) -> Step {
    let id = |p: &Probe<T>| p.peer.as_ref().map_or(0, |open| open.session_id);
    let before = id(p);
    p.hang_up();
    p.prepare("open another session", Probe::ensure)?;
    p.due(format!("an Open whose session ID is not {before}"));
    p.saw(format!("Open sid={}", id(p)));
    check(id(p) != before, "the session ID is the same")
}

fn keepalive<T: Target>(p: &mut Probe<T>) -> Step {
    let announced = |p: &Probe<T>| p.peer.as_ref().map_or(0, |open| open.keepalive);
    need(announced(p) > 0, "Keepalives were not advertised")?;
    let period = |p: &Probe<T>| Duration::from_secs(announced(p).into());
    if period(p) > p.options.timeout {
        propose(p).map_err(|stop| match stop {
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

/// Brings up a session on which the peer was asked for a Keepalive every second.
fn propose<T: Target>(p: &mut Probe<T>) -> Step {
    p.anew()?;
    let ours = p.usual_open();
    p.send(Pdu::Open(ours.clone()))?;
    let offer = match p.link()?.offer.take() {
        Some(offer) => offer,
        None => p.wait(|pdu| match pdu {
            Pdu::Open(open) => Some(open),
            _ => None,
        })?,
    };
    p.wait(|pdu| (pdu == Pdu::Keepalive).then_some(()))?;
    p.evidence = Default::default();
    p.send(Pdu::Error(ErrorReport {
        open: Some(Open {
            keepalive: 1,
            dead_timer: 4,
            ..offer
        }),
        ..ErrorReport::new(p.code(rule::OPEN_NEGOTIABLE))
    }))?;
    match p.wait(|pdu| (pdu != Pdu::Keepalive).then_some(pdu))? {
        Pdu::Open(open) => p.peer = Some(open),
        other => return fail(format!("{} came", other.kind())),
    }
    p.send(Pdu::Keepalive)?;
    p.come_up(ours.keepalive)
}

fn dead_timer<T: Target>(p: &mut Probe<T>) -> Step {
    p.anew()?;
    let open = Open {
        keepalive: 1,
        dead_timer: 4,
        ..p.usual_open()
    };
    let open = p.prepare("open a session with short timers", |p| {
        let open = p.shake(open)?;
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

fn unknown_message<T: Target>(p: &mut Probe<T>) -> Step {
    p.refuses(0, &Message::new(MessageType(200), Vec::new()))
}

fn malformed_message<T: Target>(p: &mut Probe<T>) -> Step {
    let id = p.next_id();
    let question = T::question(p, id)?;
    let mut bytes = p.encode(&question)?.to_vec();
    // The high byte of the first object's length.
    bytes[6] = 1;
    p.link()?.usual = false;
    p.send_bytes(
        &bytes,
        &format!("{} with an object that overruns it", question.kind),
    )?;
    p.due("Close, and the end of the connection");
    check(p.ends(p.options.timeout)?, "no Close came first")
}

/// Sends the harmless question in an unusual way. The answer must be of the same kind as before.
fn asks_again<T: Target>(p: &mut Probe<T>, send: fn(&mut Probe<T>, Message) -> Step) -> Step {
    let gist = |answer: Pdu| match answer {
        Pdu::Error(error) => format!("PCErr {}", codes(&error)),
        other => other.kind().to_string(),
    };
    let usual = gist(p.prepare("get an answer to a plain request", Probe::ask)?);
    let id = p.next_id();
    send(p, T::question(p, id)?)?;
    p.due(format!("{usual}, as for a plain request"));
    check(gist(p.answer(id)?) == usual, "the answer is another")
}

fn split_message<T: Target>(p: &mut Probe<T>) -> Step {
    asks_again(p, |p, question| {
        let bytes = p.encode(&question)?;
        for piece in [&bytes[..2], &bytes[2..10]] {
            p.write(piece);
            std::thread::sleep(Duration::from_millis(100));
        }
        let text = format!(
            "{} in pieces of 2, 8 and {} bytes",
            question.kind,
            bytes.len() - 10
        );
        p.send_bytes(&bytes[10..], &text)
    })
}

fn header_flags<T: Target>(p: &mut Probe<T>) -> Step {
    asks_again(p, |p, question| {
        p.send_message(&Message {
            flags: 0x1f,
            ..question
        })
    })
}
