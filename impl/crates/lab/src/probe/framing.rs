//! Messages that need no answer, and those that try a peer's framing. They run last, since some
//! peers never recover from them.

use std::time::Duration;

use pcep_proto::wire::{Message, MessageType, Notice, Notification, Pdu, Rp};

use super::case::{Case, Step, check};
use super::expect::codes;
use super::{Probe, Target};

pub fn cases<T: Target>() -> Vec<Case<T>> {
    cases! {
        "notification" NOTIFICATION_TAKEN notification(true) "Sends a PCNtf that changes nothing.";
        "notification-misdirected" NOTIFICATION_TAKEN notification(false) "Sends a PCNtf that is meant for the other role.";
        "header-flags" RESERVED_BITS header_flags "Sends a request with the unassigned flags of its header set.";
        "split-message" HEADER_VERSION split_message "Sends a request in three pieces.";
        "unknown-message" UNKNOWN_MESSAGE unknown_message "Sends a message of an unassigned type.";
        "malformed-message" MALFORMED_MESSAGE malformed_message "Sends a request whose first object overruns it.";
    }
}

/// Sends a notice that is meant for the peer's role, or else for the probe's. A cancellation may
/// always cross the reply, so its request need not be open.
fn notification<T: Target>(p: &mut Probe<T>, is_for_peer: bool) -> Step {
    let notice = match (T::ROLE, is_for_peer) {
        ("PCC", true) => Notice::NO_LONGER_OVERLOADED,
        ("PCE", false) => Notice::PCE_CANCELS,
        _ => Notice::PCC_CANCELS,
    };
    asks_again(p, |p, harmless_request| {
        let rp = Rp {
            id: p.next_id(),
            ..Rp::default()
        };
        p.send(Pdu::Notification(Notification {
            rps: Vec::from_iter((notice != Notice::NO_LONGER_OVERLOADED).then_some(rp)),
            notices: vec![notice],
        }))?;
        p.evidence.is_silence = true;
        p.send_message(&harmless_request)
    })
}

fn unknown_message<T: Target>(p: &mut Probe<T>) -> Step {
    p.refuses(0, &Message::new(MessageType(200), Vec::new()))
}

fn malformed_message<T: Target>(p: &mut Probe<T>) -> Step {
    let id = p.next_id();
    let harmless_request = T::harmless_request(p, id)?;
    let mut bytes = p.encode(&harmless_request)?.to_vec();
    // The high byte of the first object's length.
    bytes[6] = 1;
    p.link()?.usual = false;
    p.send_bytes(
        &bytes,
        &format!("{} with an object that overruns it", harmless_request.kind),
    )?;
    p.due("Close, and the end of the connection");
    check(p.ends(p.options.timeout)?, "no Close came first")
}

/// Sends the harmless question in an unusual way. The answer must be of the same kind as before.
fn asks_again<T: Target>(
    p: &mut Probe<T>,
    send: impl FnOnce(&mut Probe<T>, Message) -> Step,
) -> Step {
    let gist = |answer: Pdu| match answer {
        Pdu::Error(error) => format!("PCErr {}", codes(&error)),
        other => other.kind().to_string(),
    };
    let usual = gist(p.prepare("get an answer to a plain request", Probe::ask)?);
    let id = p.next_id();
    send(p, T::harmless_request(p, id)?)?;
    p.due(format!("{usual}, as for a plain request"));
    let answer = gist(p.answer(id)?);
    check(answer == usual, &format!("the answer is {answer}"))
}

fn split_message<T: Target>(p: &mut Probe<T>) -> Step {
    asks_again(p, |p, harmless_request| {
        let bytes = p.encode(&harmless_request)?;
        for piece in [&bytes[..2], &bytes[2..10]] {
            p.write(piece);
            std::thread::sleep(Duration::from_millis(100));
        }
        let text = format!(
            "{} in pieces of 2, 8 and {} bytes",
            harmless_request.kind,
            bytes.len() - 10
        );
        p.send_bytes(&bytes[10..], &text)
    })
}

fn header_flags<T: Target>(p: &mut Probe<T>) -> Step {
    asks_again(p, |p, harmless_request| {
        p.send_message(&Message {
            flags: 0x1f,
            ..harmless_request
        })
    })
}
