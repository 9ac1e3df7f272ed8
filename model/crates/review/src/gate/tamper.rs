//! Wrong and unusual messages, which the correct peers of a search never send.

use bytes::Bytes;
use pcep_proto::wire::fields::{self, Record, Value};
use pcep_proto::wire::{
    Codec, ErrorCode, ErrorReport, Label, Lsp, Message, PathSegment, Pdu, SegmentValue,
};

use super::stable_rng::StableRng;

/// A message, and how it departs from what a correct peer would send.
pub struct Tampered {
    pub bytes: Bytes,
    pub how: String,
}

/// Objects to put into a message, in place of the first of their class or else at its end.
const OBJECTS: &[(&str, &str)] = &[
    ("an unknown object", "c8100008 00000000"),
    ("an unknown object with P set", "c8120008 00000000"),
    ("a BANDWIDTH", "05100008 47c35000"),
    ("a BANDWIDTH with P set", "05120008 47c35000"),
    (
        "a bound of 1 on the SID depth",
        "0612000c 0000010b 3f800000",
    ),
    (
        "a bound of 2 on the SID depth",
        "0612000c 0000010b 40000000",
    ),
    (
        "a bound of 9 on the SID depth",
        "0610000c 0000010b 41100000",
    ),
    ("a TE metric", "0610000c 00000202 41200000"),
    ("an LSPA", "09120014 00000000 00000000 00000000 07070000"),
    ("an IRO", "0a12000c 0108c000 02092000"),
    ("END-POINTS of other routers", "0412000c c6336401 c6336402"),
    (
        "END-POINTS from ingress to egress",
        "0412000c c0000201 c0000202",
    ),
    (
        "END-POINTS from egress to ingress",
        "0412000c c0000202 c0000201",
    ),
    ("an empty ERO", "07100004"),
    ("an ERO of one IPv4 hop", "0710000c 0108c000 02092000"),
    ("an ERO of one label", "0710000c 24080009 03e89000"),
    (
        "an ERO of two labels",
        "07100014 24080009 03e89000 24080009 03e8a000",
    ),
    (
        "an ERO of three labels",
        "0710001c 24080009 03e89000 24080009 03e8a000 24080009 03e8b000",
    ),
    ("an ERO of one index", "0710000c 24080008 00000009"),
    ("an ERO of one NAI", "0710000c 24081004 c0000209"),
    ("an ERO of one unknown NAI", "0710000c 24081004 c0000263"),
    (
        "an ERO of a label and a hop",
        "07100014 24080009 03e89000 0108c000 02092000",
    ),
    (
        "an ERO of one SRv6 SID",
        "0710001c 28180002 00000001 20010db8 00000000 00000000 00000009",
    ),
    ("an RRO of one IPv4 hop", "0810000c 0108c000 02092000"),
    (
        "an RRO of a label and a hop",
        "08100014 24080009 03e89000 0108c000 02092000",
    ),
];

/// Messages that may come at any time.
const STRAYS: &[(&str, &str)] = &[
    ("bytes that are not PCEP", "ffffffff"),
    ("a message of an unknown type", "20630004"),
    ("a Keepalive", "20020004"),
    ("an empty PCRpt", "200a0004"),
    ("an empty PCUpd", "200b0004"),
    ("a Close", "2007000c 0f100008 00000001"),
    ("an Open without capabilities", "2001000c 01100008 201e7800"),
    ("an Open without Keepalives", "2001000c 01100008 20000000"),
    (
        "an Open with a Keepalive each second",
        "2001000c 01100008 20010400",
    ),
    (
        "a proposal of other timers",
        "20060014 0d100008 00000104 01100008 203cf000",
    ),
    (
        "a proposal of equal timers",
        "20060014 0d100008 00000104 01100008 203c3c00",
    ),
    (
        "a proposal of too short a DeadTimer",
        "20060014 0d100008 00000104 01100008 203c0a00",
    ),
    (
        "an end of synchronisation",
        "200a0010 20100008 00000000 07100004",
    ),
    (
        "a deletion of all",
        "200c0018 2110000c 00000001 00000063 20100008 00000000",
    ),
    (
        "a claim to PLSP-ID 1",
        "200c0018 2110000c 00000000 00000063 20100008 00001001",
    ),
    (
        "a claim to PLSP-ID 2",
        "200c0018 2110000c 00000000 00000063 20100008 00002001",
    ),
    (
        "a deletion of PLSP-ID 1",
        "200c0018 2110000c 00000001 00000063 20100008 00001001",
    ),
    (
        "a PCReq",
        "2003001c 0212000c 00000000 00000001 0412000c c0000201 c0000202",
    ),
    (
        "a PCReq with Request-ID 0",
        "2003001c 0212000c 00000000 00000000 0412000c c0000201 c0000202",
    ),
    (
        "a PCRep without a path",
        "20040018 0212000c 00000000 00000001 03100008 00000000",
    ),
    (
        "a PCC's cancellation",
        "20050018 0210000c 00000000 00000001 0c100008 00000101",
    ),
    (
        "a PCE's cancellation",
        "20050018 0210000c 00000000 00000001 0c100008 00000102",
    ),
    ("news of overload", "2005000c 0c100008 00000201"),
    ("news that overload has ended", "2005000c 0c100008 00000202"),
    ("news of a resource limit", "2005000c 0c100008 00000401"),
];

const ERRORS: &[(u8, u8)] = &[
    (1, 1),
    (2, 0),
    (10, 3),
    (19, 1),
    (19, 3),
    (19, 6),
    (19, 9),
    (20, 1),
    (20, 5),
    (21, 1),
    (23, 1),
    (24, 1),
    (24, 2),
];

type LspEdit = (&'static str, fn(&mut Lsp));

/// What an LSP object may lack, and so no change of a field gives.
const LSP_EDITS: &[LspEdit] = &[
    ("a request for any label", |lsp| {
        lsp.segment = segment(SegmentValue::ANY_MPLS)
    }),
    ("a request for any SRv6 value", |lsp| {
        lsp.segment = segment(SegmentValue::ANY_SRV6)
    }),
    ("Path Segment 1000", |lsp| lsp.segment = label(1000)),
    ("Path Segment 1001", |lsp| lsp.segment = label(1001)),
    ("Path Segment 2000", |lsp| lsp.segment = label(2000)),
    ("the name \"blue\"", |lsp| lsp.name = Some("blue".into())),
    ("the name \"other\"", |lsp| lsp.name = Some("other".into())),
    ("an LSP error code", |lsp| lsp.error_code = Some(4)),
    ("the identity of a stranger", |lsp| {
        lsp.speaker_id = Some("stranger".into())
    }),
];

fn segment(value: SegmentValue) -> Option<PathSegment> {
    Some(PathSegment { value, local: true })
}

fn label(value: u32) -> Option<PathSegment> {
    segment(SegmentValue::Mpls(Label::new(value)?))
}

fn unhex(digits: &str) -> Vec<u8> {
    hex::decode(digits.replace(' ', "")).expect("the tables hold hex")
}

pub fn stray(rng: &mut StableRng) -> Option<Tampered> {
    let (what, digits) = rng.pick(STRAYS)?;
    Some(Tampered {
        bytes: unhex(digits).into(),
        how: format!("{what}, out of turn"),
    })
}

/// The message with one thing changed, or `None` if the change that was drawn does not fit it.
pub fn alter(codec: Codec, bytes: &[u8], rng: &mut StableRng) -> Option<Tampered> {
    let message = codec.decode(bytes).ok()?;
    let (altered, how) = match rng.below(10) {
        0 | 1 => with_object(codec, message, rng),
        2 => with_lsp_edit(codec, &message, rng),
        3 => as_error(codec, &message, rng),
        _ => with_field_edit(codec, &message, rng),
    }?;
    let bytes = codec.encode(&altered).ok()?;
    Some(Tampered { bytes, how })
}

fn with_object(
    codec: Codec,
    mut message: Message,
    rng: &mut StableRng,
) -> Option<(Message, String)> {
    let (what, digits) = rng.pick(OBJECTS)?;
    let body = unhex(digits);
    let framed = [vec![0x20, 2, 0, 4 + body.len() as u8], body].concat();
    let object = codec.decode(framed).ok()?.objects.pop()?;
    let class = std::mem::discriminant(&object.body);
    let mut objects = message.objects.iter_mut();
    match objects.find(|it| std::mem::discriminant(&it.body) == class) {
        Some(old) => *old = object,
        None => message.objects.push(object),
    }
    Some((message, format!("given {what}")))
}

fn with_lsp_edit(
    codec: Codec,
    message: &Message,
    rng: &mut StableRng,
) -> Option<(Message, String)> {
    let mut pdu = codec.parse(message).ok()?;
    let (what, edit) = rng.pick(LSP_EDITS)?;
    edit(match &mut pdu {
        Pdu::Report(reports) => &mut reports.first_mut()?.lsp,
        Pdu::Update(updates) => &mut updates.first_mut()?.lsp,
        Pdu::Initiate(requests) => &mut requests.first_mut()?.lsp,
        Pdu::Request(requests) => requests.first_mut()?.lsp.get_or_insert_default(),
        Pdu::Error(error) => error.lsp.get_or_insert_default(),
        _ => return None,
    });
    Some((codec.compose(&pdu), format!("given {what}")))
}

/// A PCErr about the request or the LSP that the message concerns.
fn as_error(codec: Codec, message: &Message, rng: &mut StableRng) -> Option<(Message, String)> {
    let mut error = ErrorReport::default();
    match codec.parse(message).ok()? {
        Pdu::Report(reports) => error.srps.extend(reports.first()?.srp),
        Pdu::Update(updates) => error.lsp = Some(updates.first()?.lsp.clone()),
        Pdu::Reply(replies) => error.rps.push(replies.first()?.rp),
        Pdu::Error(other) => error = other,
        _ => return None,
    }
    let points = codec.code_points;
    let codes = ERRORS
        .iter()
        .map(|&(kind, value)| ErrorCode::new(kind, value));
    let codes = Vec::from_iter(codes.chain([points.invalid_sid(), points.unable_to_allocate()]));
    error.codes = vec![*rng.pick(&codes)?];
    Some((
        codec.compose(&Pdu::Error(error)),
        "in place of what was sent".to_owned(),
    ))
}

fn with_field_edit(
    codec: Codec,
    message: &Message,
    rng: &mut StableRng,
) -> Option<(Message, String)> {
    let mut record = fields::describe(message, &codec.code_points);
    let mut count = 0;
    edit_place(&mut record, rng, &mut || {
        count += 1;
        false
    });
    let chosen = rng.below(count);
    let how = edit_place(&mut record, rng, &mut || {
        count -= 1;
        count == chosen
    })?;
    let message = fields::build(&Value::Record(record), &codec.code_points).ok()?;
    Some((message, how))
}

/// Edits the first field, object, TLV or subobject that `is_chosen`, and says how.
fn edit_place(
    record: &mut Record,
    rng: &mut StableRng,
    is_chosen: &mut impl FnMut() -> bool,
) -> Option<String> {
    /// Fields that only frame, or that no procedure reads.
    const DULL: &[&str] = &[
        "class",
        "type",
        "name",
        "meaning",
        "ignored",
        "lsp_id",
        "extended_tunnel_id",
    ];
    let owner = name_of(record);
    for (key, value) in record.iter_mut().filter(|(key, _)| !DULL.contains(&&**key)) {
        let Value::List(items) = value else {
            if is_chosen() {
                let words = edit_value(value, rng)?;
                return Some(format!("with {key} of {owner} {words}"));
            }
            continue;
        };
        for place in 0..items.len() {
            if is_chosen() {
                let item = items.remove(place);
                let name = match &item {
                    Value::Record(inner) => name_of(inner),
                    _ => "an item",
                };
                if !rng.one_in(4) {
                    return Some(format!("without {name} among its {key}"));
                }
                items.splice(place..place, [item.clone(), item]);
                return Some(format!("with {name} twice among its {key}"));
            }
            if let Value::Record(inner) = &mut items[place]
                && let Some(how) = edit_place(inner, rng, is_chosen)
            {
                return Some(how);
            }
        }
    }
    None
}

fn name_of(record: &Record) -> &'static str {
    match record.iter().find(|(key, _)| key == "name") {
        Some((_, Value::Remark(name))) => name,
        _ => "the message",
    }
}

fn edit_value(value: &mut Value, rng: &mut StableRng) -> Option<String> {
    let words;
    (*value, words) = match *value {
        Value::Bool(set) => (Value::Bool(!set), (!set).to_string()),
        Value::Number(old) | Value::Named(old, _) => {
            let new = *rng.pick(&[0, old + 1, old + 2, old.saturating_sub(1), 3])?;
            (Value::Number(new), new.to_string())
        }
        Value::Name(_) => {
            let new = *rng.pick(&["", "blue", "green", "other"])?;
            (Value::Name(new.into()), format!("\"{new}\""))
        }
        Value::Text(ref old) => {
            let new = *rng.pick(if old.contains(':') {
                &["::", "2001:db8:2:ff::2", "2001:db8::99"]
            } else {
                &["192.0.2.1", "192.0.2.2", "198.51.100.1"]
            })?;
            (Value::Text(new.to_owned()), new.to_owned())
        }
        _ => return None,
    };
    Some(format!("set to {words}"))
}
