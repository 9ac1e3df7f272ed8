//! Objects, TLVs and sessions of the extensions, laid out byte by byte from the documents.

use pcep_testkit::script::*;
pub use pcep_testkit::wire::bytes as hex;

/// Flags of the LSP object.
pub const A: u32 = 0x008;
pub const GOING_UP: u32 = 0x040;
/// Flags of STATEFUL-PCE-CAPABILITY.
pub const COLOR: u32 = 0x0800;
pub const RELAX: u32 = 0x4000;
/// The S flag of SR-PCE-CAPABILITY.
pub const ALGORITHMS: u8 = 4;

/// An SR-ERO subobject with label 16001 and algorithm 128.
pub const ALGORITHM_HOP: &str = "240c0019 03e81000 00000080";
pub const SRV6_HOP: &str = "28180002 0000ffff A6";

pub fn route(hops: &str) -> Bytes {
    object(7, &[hex(hops)])
}

pub fn recorded(hops: &str) -> Bytes {
    object(8, &[hex(hops)])
}

/// The update of "lent" with SRP-ID 1, whose LSP object has `tlvs` and is followed by `rest`.
pub fn update_with(tlvs: &[Bytes], rest: &[Bytes]) -> Bytes {
    message(PCUPD, &[srp(1), lsp(2, D, tlvs), rest.concat()])
}

/// A report of "lent" in the same way.
pub fn report_with(id: u32, tlvs: &[Bytes], rest: &[Bytes]) -> Bytes {
    message(PCRPT, &[srp(id), lsp(2, D, tlvs), rest.concat()])
}

pub fn request_with(rest: &[Bytes]) -> Bytes {
    message(PCREQ, &[rp(1), processed(end_points()), rest.concat()])
}

pub fn reply_with(rest: &[Bytes]) -> Bytes {
    message(PCREP, &[rp(1), rest.concat()])
}

pub fn close_for(reason: u32) -> Bytes {
    message(CLOSE, &[object(15, &[word(reason)])])
}

/// PCErr 1/4, which proposes the usual timers.
pub fn proposal() -> Bytes {
    message(
        PCERR,
        &[object(13, &[word(0x0104)]), object(1, &[hex("201e7801")])],
    )
}

pub fn association(kind: u32, id: u32, flags: u32, tlvs: &[Bytes]) -> Bytes {
    object(
        40,
        &[
            word(flags),
            word(kind << 16 | id),
            hex("c0000202"),
            tlvs.concat(),
        ],
    )
}

pub fn policy_id(color: u32) -> Bytes {
    tlv(31, &[word(color), hex("c0000203")].concat())
}

pub fn candidate(discriminator: u32) -> Bytes {
    tlv(
        57,
        &[hex("0a000000 0000fbf0 A6"), word(discriminator)].concat(),
    )
}

pub fn policy(color: u32, discriminator: u32) -> Bytes {
    association(6, 1, 0, &[policy_id(color), candidate(discriminator)])
}

pub fn color(color: u32) -> Bytes {
    tlv(67, &word(color))
}

pub fn binding(value: &str) -> Bytes {
    tlv(55, &hex(value))
}

pub fn attrib(id: u32, is_reverse: bool, tlvs: &[Bytes]) -> Bytes {
    object(
        45,
        &[word(u32::from(is_reverse) << 3), word(id), tlvs.concat()],
    )
}

pub fn opposite(id: u32) -> Bytes {
    tlv(63, &[word(0), word(id)].concat())
}

pub fn lspa(tlvs: &[Bytes]) -> Bytes {
    object(9, &[vec![0; 16], tlvs.concat()])
}

/// What an Open needs for SR Policies, with these flags in SRPOLICY-CAPABILITY.
pub fn policies(flags: u32) -> Bytes {
    [tlv(35, &[0, 6]), tlv(71, &word(flags))].concat()
}

pub fn multipath(paths: u32) -> Bytes {
    tlv(60, &word(paths << 16 | 0x1f))
}

/// Opens a session in which both have these further flags and TLVs, and the PCC an MSD of 4.
pub fn opened(script: &mut Script, flags: u32, sr_flags: u8, tlvs: Bytes) -> &mut Script {
    script.open_with(
        &[
            stateful(5 | flags),
            sr_capability(sr_flags, 4),
            tlvs.clone(),
        ],
        &[stateful(5 | flags), sr_capability(sr_flags | 1, 0), tlvs],
    )
}

/// The PCC delegates "lent" as PLSP-ID 2, with these objects before its ERO, and ends its synchronisation.
pub fn lending(script: &mut Script, objects: Bytes) -> &mut Script {
    let lent = lsp(2, S | D, &[name("lent"), identifiers(0)]);
    script
        .pcc(message(PCRPT, &[srp(0), lent, objects, ero(2)]))
        .pcc(end_of_sync())
}

/// A session with SR Policies, in which "lent" is candidate path 1 of colour 100.
pub fn with_policies(script: &mut Script, flags: u32) -> &mut Script {
    lending(opened(script, 0, 0, policies(flags)), policy(100, 1))
}

/// A session on which an LSP may have two paths.
pub fn with_multipath(script: &mut Script) -> &mut Script {
    lending(opened(script, 0, 0, multipath(2)), Vec::new())
}
