//! The wire format, and the `decode` and `encode` commands.

mod commands;
mod figures;
mod grammar;
mod limits;
mod pasted;
mod round_trip;
mod routes;
mod tshark;

use std::net::{Ipv4Addr, Ipv6Addr};

use pcep_proto::wire::{Body, Codec, Dialect, Label, Message};

const RFC: Codec = Codec::new(Dialect::Rfc);
const DRAFT: Codec = Codec::new(Dialect::Draft);

/// Hex with spaces, in which `A6` and `B6` stand for the addresses [`A6`] and [`B6`].
fn bytes(text: &str) -> Vec<u8> {
    let text = text.replace("A6", "20010db8 00000000 00000000 0000000a");
    let text = text.replace("B6", "20010db8 00000000 00000000 0000000b");
    hex::decode(text.split_whitespace().collect::<String>()).unwrap()
}

/// c0000201
const A4: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 1);
/// c0000202
const B4: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 2);
const A6: Ipv6Addr = Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0xa);
const B6: Ipv6Addr = Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0xb);

fn label(value: u32) -> Label {
    Label::new(value).unwrap()
}

/// `contents` after the first two bytes of a message or object header, and the length that they need.
fn framed(header: [u8; 2], contents: &[u8]) -> Vec<u8> {
    [
        &header,
        &u16::try_from(contents.len() + 4).unwrap().to_be_bytes(),
        contents,
    ]
    .concat()
}

/// Decodes a message of type `kind`, and checks that it encodes to the same bytes.
fn message(kind: u8, objects: &[u8]) -> Message {
    let bytes = framed([0x20, kind], objects);
    let message = RFC.decode(&bytes).unwrap();
    assert_eq!(
        hex::encode(RFC.encode(&message).unwrap()),
        hex::encode(bytes)
    );
    message
}

/// Decodes an object of type 1.
fn body(class: u8, contents: &str) -> Body {
    message(10, &framed([class, 0x10], &bytes(contents)))
        .objects
        .remove(0)
        .body
}
