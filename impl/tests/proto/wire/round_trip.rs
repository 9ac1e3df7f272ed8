//! Seeded properties of the codec, over everything that `Arbitrary` generates.

use std::collections::BTreeSet;

use pcep_capture::dump::json;
use pcep_proto::wire::fields::{self, Value};
use pcep_proto::wire::route::{Hop, RecordedHop};
use pcep_proto::wire::tlv::SubTlvValue;
use pcep_proto::wire::*;
use pcep_testkit::generate::{generated, samples, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::{DRAFT, RFC};

/// Every code point moved, the flags to the far ends of their fields.
fn moved() -> Codec {
    let mut codec = RFC;
    for (name, value) in CodePoints::NAMES
        .iter()
        .zip([80, 0, 15, 0, 32, 250, 15, 3, 200, 201])
    {
        codec.code_points.set(name, value).unwrap();
    }
    codec
}

/// The draft's place for the SR capability has no N flag, no way to say an MSD of 0, and no list of setup types.
fn as_the_draft_has_it(open: &mut Open) {
    let can = &mut open.capabilities;
    if let Some(sr) = &mut can.sr {
        *sr = SrCapability {
            msd: sr.msd.filter(|&msd| msd > 0),
            resolves_nai: false,
            place: Dialect::Draft,
            ..*sr
        };
    }
    if can.srv6.is_none()
        && can.pcecc.is_none()
        && can.setup_types.iter().all(|&kind| kind <= SetupType::SR)
    {
        can.setup_types = [SetupType::RSVP_TE]
            .into_iter()
            .chain(can.sr.map(|_| SetupType::SR))
            .collect();
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_message_comes_back_from_its_bytes(message in generated::<Message>()) {
        for codec in [RFC, DRAFT] {
            prop_assert_eq!(&codec.decode(codec.encode(&message)?)?, &message);
        }
    }

    #[test]
    fn a_message_comes_back_from_its_json(message in generated::<Message>()) {
        let line = json::line(&message, &RFC, Default::default());
        prop_assert_eq!(json::parse(line.as_bytes(), &RFC)?, message);
    }

    #[test]
    fn a_pdu_comes_back_from_its_bytes(mut pdu in generated::<Pdu>()) {
        for codec in [RFC, moved()] {
            prop_assert_eq!(&codec.decode_pdu(codec.encode_pdu(&pdu)?)?, &pdu);
        }
        let bytes = DRAFT.encode_pdu(&pdu)?;
        if let Pdu::Open(open) | Pdu::Error(ErrorReport { open: Some(open), .. }) = &mut pdu {
            as_the_draft_has_it(open);
        }
        prop_assert_eq!(DRAFT.decode_pdu(bytes)?, pdu);
    }

    #[test]
    fn changed_bytes_are_refused_or_come_back(
        message in generated::<Message>(),
        changes in vec(any::<(Index, u8)>(), 1..5),
    ) {
        let mut bytes = RFC.encode(&message)?.to_vec();
        changes.into_iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = byte);
        for codec in [RFC, DRAFT, moved()] {
            match codec.decode(&bytes) {
                Ok(message) => {
                    prop_assert_eq!(codec.encode(&message)?, &bytes);
                    let line = json::line(&message, &codec, Default::default());
                    prop_assert_eq!(&json::parse(line.as_bytes(), &codec)?, &message);
                    prop_assert!(codec.parse_each(&message).count() > 0);
                }
                Err(error) => prop_assert!(error.offset < bytes.len() as u64),
            }
        }
    }

    #[test]
    fn a_stream_may_be_split_anywhere(messages in vec(generated::<Message>(), 1..4), cuts in vec(any::<Index>(), 0..40)) {
        let mut bytes = Vec::new();
        messages.iter().try_for_each(|message| RFC.encode_into(message, &mut bytes))?;
        let mut cuts: Vec<usize> = cuts.iter().map(|cut| cut.index(bytes.len())).chain([0, bytes.len()]).collect();
        cuts.sort();
        for codec in [RFC, DRAFT] {
            let (mut stream, mut decoded) = (StreamDecoder::new(codec), Vec::new());
            for piece in cuts.windows(2) {
                stream.push(&bytes[piece[0]..piece[1]]);
                while let Some(message) = stream.next_message()? {
                    decoded.push(message);
                }
                prop_assert_eq!(stream.finish().is_ok(), stream.offset() == piece[1] as u64);
            }
            prop_assert_eq!(&decoded, &messages);
        }
    }

    #[test]
    fn no_text_of_a_message_holds_a_control_character(message in generated::<Message>(), pdu in generated::<Pdu>()) {
        let tree = RFC.tree(&message).to_string().replace("\n  ", "");
        let text = format!("{tree}{:#}{}", RFC.summary(&pdu), json::line(&message, &RFC, Default::default()));
        prop_assert!(!text.contains(pcep_io::text::is_control), "{text:?}");
    }
}

/// Notes the code of each object, TLV and subobject under `value`, and each key that only some have.
fn survey(family: &str, value: &Value, seen: &mut BTreeSet<String>) {
    let Value::Record(record) = value else { return };
    let get = |name| {
        record
            .iter()
            .find(|(key, _)| key == name)
            .map(|(_, value)| value)
    };
    let number = |name| match get(name) {
        Some(Value::Number(number)) => *number,
        _ => 0,
    };
    let code = format!("{family} {}/{}", number("class"), number("type"));
    seen.insert(match (get("malformed"), get("data"), get("checksum")) {
        (Some(_), ..) => format!("{family} malformed"),
        (None, Some(_), None) => format!("{family} unknown"),
        _ => code.clone(),
    });
    seen.extend(get("nai").map(|_| format!("{code} NAI {}", number("nai_type"))));
    for (key, value) in record {
        seen.insert(format!("{code} {key}"));
        if let Value::List(items) = value {
            let family = if number("class") == 8 {
                "recorded"
            } else {
                key
            };
            items.iter().for_each(|item| survey(family, item, seen));
        }
    }
}

#[test]
fn the_generators_reach_every_layout() {
    let codes = &RFC.code_points;
    let mut seen = BTreeSet::new();
    for message in samples::<Message>().chain(samples().map(|pdu| RFC.compose(&pdu))) {
        survey(
            "message",
            &Value::Record(fields::describe(&message, codes)),
            &mut seen,
        );
    }
    // The codec itself says which codes have layouts, so that a new one cannot be forgotten here.
    let mut wanted = Vec::new();
    for code in 0..=u16::MAX {
        let [class, byte] = code.to_be_bytes();
        wanted
            .extend(Body::name_of((class, byte), codes).map(|_| format!("objects {class}/{byte}")));
        wanted.extend(TlvValue::name_of(code, codes).map(|_| format!("tlvs 0/{code}")));
        wanted.extend(SubTlvValue::name_of(code, codes).map(|_| format!("sub_tlvs 0/{code}")));
        wanted.extend(
            Hop::name_of(byte, codes)
                .filter(|_| class == 0)
                .map(|_| format!("subobjects 0/{byte}")),
        );
        wanted.extend(
            RecordedHop::name_of(byte, codes)
                .filter(|_| class == 0)
                .map(|_| format!("recorded 0/{byte}")),
        );
    }
    for family in ["objects", "tlvs", "sub_tlvs", "subobjects", "recorded"] {
        wanted.extend([format!("{family} unknown"), format!("{family} malformed")]);
    }
    for hop in [
        "subobjects 0/5",
        "subobjects 0/36",
        "subobjects 0/40",
        "recorded 0/6",
        "recorded 0/36",
        "recorded 0/40",
    ] {
        wanted.extend((1..=6).map(|nai_type| format!("{hop} NAI {nai_type}")));
    }
    let optional = [
        "tlvs 0/65520 label",
        "tlvs 0/65520 address",
        "tlvs 0/17 padding",
        "tlvs 0/31 endpoint",
        "tlvs 0/55 label",
        "tlvs 0/55 behavior",
        "subobjects 0/36 algorithm",
        "recorded 0/36 rest_of_block",
        "tlvs 0/34 counts_padding",
    ];
    wanted.extend(
        optional
            .into_iter()
            .chain(["subobjects 0/36 index", "subobjects 0/40 structure"])
            .map(String::from),
    );
    wanted.retain(|layout| !seen.contains(layout));
    assert_eq!(wanted, [""; 0]);
}

#[test]
fn the_generators_reach_every_message_type() {
    let pdus: BTreeSet<u8> = samples::<Pdu>().map(|pdu| pdu.kind().0).collect();
    assert_eq!(pdus, [1, 2, 3, 4, 5, 6, 7, 10, 11, 12].into());
    let messages: BTreeSet<u8> = samples::<Message>().map(|message| message.kind.0).collect();
    assert!(messages.is_superset(&(1..=13).collect()) && messages.len() > 13);
}
