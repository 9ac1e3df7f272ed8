//! Codecs, addresses and bytes for tests of the wire format.

use std::net::{Ipv4Addr, Ipv6Addr};

use pcep_proto::wire::route::*;
use pcep_proto::wire::{Body, Codec, Dialect, Label, Message};

pub const RFC: Codec = Codec::new(Dialect::Rfc);
pub const DRAFT: Codec = Codec::new(Dialect::Draft);

/// Hex with spaces, in which `A6` and `B6` stand for the addresses [`A6`] and [`B6`].
pub fn bytes(text: &str) -> Vec<u8> {
    let text = text.replace("A6", "20010db8 00000000 00000000 0000000a");
    let text = text.replace("B6", "20010db8 00000000 00000000 0000000b");
    hex::decode(text.split_whitespace().collect::<String>()).unwrap()
}

/// c0000201
pub const A4: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 1);
/// c0000202
pub const B4: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 2);
pub const A6: Ipv6Addr = Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0xa);
pub const B6: Ipv6Addr = Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, 0xb);

pub fn label(value: u32) -> Label {
    Label::new(value).unwrap()
}

/// `contents` after the first two bytes of a message or object header, and the length that they need.
pub fn framed(header: [u8; 2], contents: &[u8]) -> Vec<u8> {
    [
        &header,
        &u16::try_from(contents.len() + 4).unwrap().to_be_bytes(),
        contents,
    ]
    .concat()
}

/// Decodes a message of type `kind`, and checks that it encodes to the same bytes.
pub fn message(kind: u8, objects: &[u8]) -> Message {
    let bytes = framed([0x20, kind], objects);
    let message = RFC.decode(&bytes).unwrap();
    assert_eq!(
        hex::encode(RFC.encode(&message).unwrap()),
        hex::encode(bytes)
    );
    message
}

/// Decodes an object of type 1.
pub fn body(class: u8, contents: &str) -> Body {
    message(10, &framed([class, 0x10], &bytes(contents)))
        .objects
        .remove(0)
        .body
}

/// Types 1 to 6, in order.
pub fn nais() -> [(Nai, &'static str); 6] {
    let (local_interface, remote_interface) = (7, 8);
    [
        (Nai::Ipv4Node(Ipv4Node { node: A4 }), "c0000201"),
        (Nai::Ipv6Node(Ipv6Node { node: A6 }), "A6"),
        (
            Nai::Ipv4Adjacency(Ipv4Adjacency {
                local: A4,
                remote: B4,
            }),
            "c0000201 c0000202",
        ),
        (
            Nai::Ipv6Adjacency(Ipv6Adjacency {
                local: A6,
                remote: B6,
            }),
            "A6 B6",
        ),
        (
            Nai::UnnumberedAdjacency(UnnumberedAdjacency {
                local: A4,
                local_interface,
                remote: B4,
                remote_interface,
            }),
            "c0000201 00000007 c0000202 00000008",
        ),
        (
            Nai::LinkLocalAdjacency(LinkLocalAdjacency {
                local: A6,
                local_interface,
                remote: B6,
                remote_interface,
            }),
            "A6 00000007 B6 00000008",
        ),
    ]
}
