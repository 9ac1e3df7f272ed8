//! The kinds of fault, and the faults in sessions that either role can have.

use pcep_proto::wire::route::Hop;
use pcep_proto::wire::{
    Body, Codec, Dialect, Ero, ErrorCode, Message, MessageType, Pdu, Report, SetupType, TlvValue,
};
use pcep_tests::proxy::Direction::{FromSpeaker, ToSpeaker};
use pcep_tests::proxy::{Direction, Disposition, Fault};

pub type Faults = Vec<(&'static str, Fault)>;

/// Calls such a message malformed.
pub fn chokes(on: impl Fn(&Message) -> bool + Send + 'static) -> Fault {
    Fault::on(ToSpeaker, move |it| {
        if on(it) {
            Disposition::Refuse
        } else {
            Disposition::Pass
        }
    })
}

pub fn says(test: fn(Pdu) -> bool) -> impl Fn(&Message) -> bool {
    move |message| Codec::default().parse(message).is_ok_and(test)
}

pub fn is(kind: MessageType) -> impl Fn(&Message) -> bool {
    move |message| message.kind == kind
}

pub fn has(test: fn(&Body) -> bool) -> impl Fn(&Message) -> bool {
    move |message| message.objects.iter().any(|object| test(&object.body))
}

pub fn loses(way: Direction, which: impl Fn(&Message) -> bool + Send + 'static) -> Fault {
    Fault::on(way, move |it| {
        if which(it) {
            Disposition::Drop
        } else {
            Disposition::Pass
        }
    })
}

/// Sends another error where this one is due.
pub fn miscodes(error_type: u8, value: u8) -> Fault {
    Fault::edits(FromSpeaker, move |pdu| {
        if let Pdu::Error(error) = pdu
            && error.codes.contains(&ErrorCode::new(error_type, value))
        {
            error.codes = vec![ErrorCode::new(5, 1)];
        }
    })
}

/// Overlooks such objects.
pub fn overlooks(test: fn(&Body) -> bool) -> Fault {
    Fault::on(ToSpeaker, move |message| {
        message.objects.retain(|object| !test(&object.body));
        Disposition::Pass
    })
}

pub fn reports(way: Direction, edit: fn(&mut Report)) -> Fault {
    Fault::edits(way, move |pdu| {
        if let Pdu::Report(reports) = pdu {
            reports.iter_mut().for_each(edit);
        }
    })
}

pub fn is_unknown(body: &Body) -> bool {
    matches!(body, Body::Raw { .. })
}

pub fn has_unknown_tlv(body: &Body) -> bool {
    let tlvs = match body {
        Body::Open(open) => &open.tlvs,
        Body::Lsp(lsp) => &lsp.tlvs,
        _ => return false,
    };
    (tlvs.iter()).any(|tlv| matches!(tlv.value, TlvValue::Raw { .. }))
}

pub fn has_lsp_tlv(test: fn(&TlvValue) -> bool) -> impl Fn(&Message) -> bool {
    move |message| {
        let tlvs = message
            .objects
            .iter()
            .flat_map(|it| pcep_proto::judge::tlvs(&it.body));
        tlvs.map(|tlv| &tlv.value).any(test)
    }
}

/// Takes P for a demand, as in a path request.
pub fn heeds_p() -> Fault {
    chokes(|message| {
        message
            .objects
            .iter()
            .any(|it| it.process && is_unknown(&it.body))
    })
}

/// For each extension of SR Policy, a speaker that calls it malformed.
pub fn extensions(names: [&'static str; 4]) -> Faults {
    let faults = [
        chokes(has(|body| matches!(body, Body::Vendor(_)))),
        chokes(has(|body| body.association().is_some())),
        chokes(has_lsp_tlv(|tlv| matches!(tlv, TlvValue::Color(_)))),
        chokes(has_lsp_tlv(|tlv| matches!(tlv, TlvValue::Binding(_)))),
    ];
    names.into_iter().zip(faults).collect()
}

pub fn has_odd_name(body: &Body) -> bool {
    let odd = |value: &TlvValue| matches!(value, TlvValue::SymbolicName(it) if it.path_name.as_bytes().contains(&0));
    matches!(body, Body::Lsp(lsp) if lsp.tlvs.iter().any(|tlv| odd(&tlv.value)))
}

pub fn has_nai(body: &Body) -> bool {
    let with_nai = |ero: &Ero| {
        (ero.subobjects.iter()).any(|it| matches!(it.hop, Hop::Sr(hop) if hop.nai.is_some()))
    };
    matches!(body, Body::Ero(ero) if with_nai(ero))
}

pub fn has_object_flags(message: &Message) -> bool {
    message.objects.iter().any(|object| object.ignored)
}

pub fn opens(way: Direction, edit: fn(&mut pcep_proto::wire::Open)) -> Fault {
    Fault::edits(way, move |pdu| {
        if let Pdu::Open(open) = pdu {
            edit(open);
        }
    })
}

pub fn sessions() -> Faults {
    let early = says(
        |pdu| matches!(pdu, Pdu::Open(open) if open.capabilities.sr.is_some_and(|sr| sr.place == Dialect::Draft)),
    );
    let mut acknowledged = false;
    let idle = Fault::on(FromSpeaker, move |message| match message.kind {
        // The first Keepalive after an Open passes, unless the probe's Open had it already.
        MessageType::OPEN => {
            acknowledged &=
                says(|pdu| matches!(pdu, Pdu::Open(open) if open.keepalive == 1))(message);
            Disposition::Pass
        }
        MessageType::KEEPALIVE if std::mem::replace(&mut acknowledged, true) => Disposition::Drop,
        _ => Disposition::Pass,
    });
    vec![
        ("open", loses(FromSpeaker, is(MessageType::KEEPALIVE))),
        ("open-unknown-tlvs", chokes(has(has_unknown_tlv))),
        ("open-early-sr", chokes(early)),
        (
            "open-sr-without-capability",
            opens(ToSpeaker, |open| {
                if open.capabilities.sr.is_none() {
                    open.capabilities.setup_types = vec![SetupType::RSVP_TE];
                }
            }),
        ),
        ("open-missing", miscodes(1, 1)),
        ("session-id", opens(FromSpeaker, |open| open.session_id = 1)),
        ("keepalive", idle),
        ("dead-timer", opens(ToSpeaker, |open| open.dead_timer = 120)),
        ("close", loses(ToSpeaker, is(MessageType::CLOSE))),
    ]
}

pub fn framing() -> Faults {
    let mut whole_reads = Fault::none();
    whole_reads.needs_whole_reads = true;
    vec![
        ("notification", chokes(is(MessageType::NOTIFICATION))),
        (
            "notification-misdirected",
            chokes(is(MessageType::NOTIFICATION)),
        ),
        ("header-flags", chokes(|message| message.flags != 0)),
        ("split-message", whole_reads),
        ("unknown-message", loses(ToSpeaker, is(MessageType(200)))),
        (
            "malformed-message",
            loses(FromSpeaker, is(MessageType::CLOSE)),
        ),
    ]
}
