//! Any bytes, as a stream: nothing panics, and whatever decodes comes back unchanged.

#![no_main]

use pcep_proto::wire::{Body, Codec, Dialect, Message, StreamDecoder, fields};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    as_stream(bytes);
    // A mutation seldom keeps the lengths right, so also frame the input as one object.
    if let [kind, class, bits, body @ ..] = bytes {
        let body = &body[..body.len().min(65_524) & !3];
        let [message, object] = [8, 4].map(|headers| (body.len() as u16 + headers).to_be_bytes());
        as_stream(
            &[
                &[0x20, *kind],
                &message[..],
                &[*class, *bits],
                &object,
                body,
            ]
            .concat(),
        );
    }
});

fn as_stream(bytes: &[u8]) {
    let codec = Codec::default();
    let mut stream = StreamDecoder::new(codec);
    let mut again = Vec::new();
    for piece in bytes.chunks(1 + bytes.len() % 61) {
        stream.push(piece);
        while let Ok(Some(message)) = stream.next_message() {
            codec.encode_into(&message, &mut again).unwrap();
            read_every_way(&message);
        }
    }
    assert!(bytes.starts_with(&again));
    assert_eq!(stream.finish().is_ok(), again.len() == bytes.len());
}

fn read_every_way(message: &Message) {
    let codec = Codec::default();
    let described = fields::Value::Record(fields::describe(message, &codec.code_points));
    assert_eq!(
        fields::build(&described, &codec.code_points).as_ref(),
        Ok(message)
    );
    assert!(
        !codec
            .tree(message)
            .to_string()
            .contains(|c: char| c.is_control() && c != '\n')
    );
    for dialect in [Dialect::Rfc, Dialect::Draft] {
        let codec = Codec::new(dialect);
        for pdu in codec
            .parse_each(message)
            .chain([codec.parse(message)])
            .flatten()
        {
            assert!(!format!("{:#}", codec.summary(&pdu)).contains(char::is_control));
            // Composing can add bytes, so a message near the limit may no longer fit.
            if let Ok(bytes) = codec.encode_pdu(&pdu) {
                codec.decode(bytes).unwrap();
            }
        }
        for object in &message.objects {
            std::hint::black_box(match &object.body {
                Body::Ero(ero) => ero.fault(dialect),
                Body::Rro(rro) => rro.fault(dialect),
                _ => None,
            });
        }
    }
}
