//! Messages laid out byte by byte from the documents.

use pcep_proto::wire::CodePoints;

pub type Bytes = Vec<u8>;

/// Flags of the LSP object.
pub const D: u32 = 0x001;
pub const S: u32 = 0x002;
pub const R: u32 = 0x004;
pub const UP: u32 = 0x010;
pub const C: u32 = 0x080;
pub const P: u32 = 0x800;

/// Message types.
pub const OPEN: u8 = 1;
pub const KEEPALIVE: u8 = 2;
pub const PCREQ: u8 = 3;
pub const PCREP: u8 = 4;
pub const PCERR: u8 = 6;
pub const CLOSE: u8 = 7;
pub const PCRPT: u8 = 10;
pub const PCUPD: u8 = 11;
pub const PCINITIATE: u8 = 12;

/// The last byte of the address in 192.0.2.0/24 at which every scripted path ends.
pub const EGRESS: u8 = 3;

fn framed(first: u8, second: u8, parts: &[Bytes]) -> Bytes {
    let body = parts.concat();
    [
        &[first, second][..],
        &(body.len() as u16 + 4).to_be_bytes(),
        &body,
    ]
    .concat()
}

pub fn message(kind: u8, objects: &[Bytes]) -> Bytes {
    framed(0x20, kind, objects)
}

/// An object of type 1.
pub fn object(class: u8, parts: &[Bytes]) -> Bytes {
    framed(class, 0x10, parts)
}

/// The object with P set in its header.
pub fn processed(mut object: Bytes) -> Bytes {
    object[1] |= 2;
    object
}

pub fn tlv(kind: u16, value: &[u8]) -> Bytes {
    let mut bytes = [
        &kind.to_be_bytes(),
        &(value.len() as u16).to_be_bytes(),
        value,
    ]
    .concat();
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

pub fn word(value: u32) -> Bytes {
    value.to_be_bytes().to_vec()
}

pub fn name(name: &str) -> Bytes {
    tlv(17, name.as_bytes())
}

/// LSP-IDENTIFIERS of a path to [`EGRESS`].
pub fn identifiers(instance: u8) -> Bytes {
    tlv(
        18,
        &[
            192, 0, 2, 2, 0, instance, 0, 1, 0, 0, 0, 0, 192, 0, 2, EGRESS,
        ],
    )
}

pub fn segment(label: u32) -> Bytes {
    tlv(
        CodePoints::DEFAULT.path_segment_tlv(),
        &[word(0x0001_0000), word(label << 12)].concat(),
    )
}

pub fn lsp(plsp_id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    object(32, &[word(plsp_id << 12 | flags), tlvs.concat()])
}

pub fn srp_of_type(id: u32, remove: bool, setup_type: u8) -> Bytes {
    object(
        33,
        &[
            word(remove.into()),
            word(id),
            tlv(28, &word(setup_type.into())),
        ],
    )
}

/// An SRP object for SR.
pub fn srp(id: u32) -> Bytes {
    srp_of_type(id, false, 1)
}

/// An RP object for SR.
pub fn rp(id: u32) -> Bytes {
    processed(object(2, &[word(0), word(id), tlv(28, &word(1))]))
}

pub fn end_points() -> Bytes {
    object(4, &[vec![192, 0, 2, 2, 192, 0, 2, EGRESS]])
}

pub fn sr_hop(label: u32) -> Bytes {
    [word(0x2408_0009), word(label << 12)].concat()
}

pub fn ipv4_hop() -> Bytes {
    vec![1, 8, 192, 0, 2, 9, 32, 0]
}

/// An SR path of this many labels.
pub fn ero(depth: u32) -> Bytes {
    object(
        7,
        &(0..depth).map(|n| sr_hop(16_000 + n)).collect::<Vec<_>>(),
    )
}

pub fn stateful(flags: u32) -> Bytes {
    tlv(16, &word(flags))
}

/// PATH-SETUP-TYPE-CAPABILITY for RSVP-TE and SR, with these flags and this MSD.
pub fn sr_capability(flags: u8, msd: u8) -> Bytes {
    tlv(
        34,
        &[word(2), vec![0, 1, 0, 0], tlv(26, &[0, 0, flags, msd])].concat(),
    )
}

/// The flag of SR-PCE-CAPABILITY for Path Segments.
pub fn segment_flag() -> u8 {
    0x80 >> CodePoints::DEFAULT.sr_path_segment_bit()
}

pub fn open(session_id: u8, tlvs: &[Bytes]) -> Bytes {
    message(
        OPEN,
        &[object(1, &[vec![0x20, 30, 120, session_id], tlvs.concat()])],
    )
}

pub fn keepalive() -> Bytes {
    message(KEEPALIVE, &[])
}

pub fn close() -> Bytes {
    message(CLOSE, &[object(15, &[word(1)])])
}

pub fn end_of_sync() -> Bytes {
    message(PCRPT, &[lsp(0, 0, &[]), ero(0)])
}

pub fn report(id: u32, plsp_id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    message(PCRPT, &[srp(id), lsp(plsp_id, flags, tlvs), ero(2)])
}

/// The report that answers a deletion.
pub fn deleted(id: u32, plsp_id: u32) -> Bytes {
    message(
        PCRPT,
        &[
            srp_of_type(id, true, 1),
            lsp(plsp_id, D | C | R, &[]),
            ero(0),
        ],
    )
}

pub fn update(id: u32, plsp_id: u32, tlvs: &[Bytes]) -> Bytes {
    message(PCUPD, &[srp(id), lsp(plsp_id, D, tlvs), ero(2)])
}

pub fn give_back(id: u32, plsp_id: u32) -> Bytes {
    message(PCUPD, &[srp(id), lsp(plsp_id, 0, &[]), ero(0)])
}

pub fn create(id: u32, tlvs: &[Bytes]) -> Bytes {
    message(
        PCINITIATE,
        &[srp(id), lsp(0, 0, tlvs), end_points(), ero(2)],
    )
}

pub fn delete(id: u32, plsp_id: u32) -> Bytes {
    message(
        PCINITIATE,
        &[srp_of_type(id, true, 1), lsp(plsp_id, 0, &[])],
    )
}

/// A PCErr, with an SRP object unless `id` is 0.
pub fn error(id: u32, (kind, value): (u8, u8)) -> Bytes {
    let named = if id == 0 { Vec::new() } else { srp(id) };
    message(PCERR, &[named, object(13, &[vec![0, 0, kind, value]])])
}
