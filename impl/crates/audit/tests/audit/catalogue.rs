//! Every rule of the catalogue is broken here and named by the audit, or is listed with a reason.
//!
//! Where the cause of a PCErr is private, such as an SRGB, the breach is that PCErr without any cause.

use std::collections::BTreeSet;

use pcep_audit::Role::{Pcc, Pce};
use pcep_proto::spec::rule::*;
use pcep_proto::wire::{Codec, Dialect};
use pcep_testkit::script::*;

use super::parts::*;
use super::reasons::sessions;
use super::requests::created;
use super::segments::{Sessions, refusal};
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

/// A rule, who breaks it, and what the audit must say.
struct Breach {
    rule: Rule,
    by: Role,
    /// Another rule about the same fault, under which the audit names it.
    named_as: Rule,
    /// The wire cannot prove the fault, so a note will do.
    is_doubtful: bool,
    write: fn(&mut Script) -> &mut Script,
}

/// Each row is `Role RULE [as OTHER] [: note], ... => conversation;`. Ten seconds follow each.
macro_rules! breaches {
    ($s:ident; $($($by:ident $rule:ident $(as $other:ident)? $(: $note:ident)?),+ => $write:expr;)*) => {{
        let mut all = Vec::new();
        $(
            let write: fn(&mut Script) -> &mut Script = |$s| $write;
            $(
                let named_as = *[$rule $(, $other)?].last().unwrap();
                let is_doubtful = !stringify!($($note)?).is_empty();
                all.push(Breach { rule: $rule, by: $by, named_as, is_doubtful, write });
            )+
        )*
        all
    }};
}

fn up(script: &mut Script) -> &mut Script {
    script.synchronise()
}

/// A synchronised session whose PCC has these TLVs in its Open.
fn pcc_has<'a>(script: &'a mut Script, tlvs: &[Bytes]) -> &'a mut Script {
    script.open_with(tlvs, &pce_tlvs()).pcc(end_of_sync())
}

fn setup_types(value: &str) -> [Bytes; 2] {
    [stateful(5), tlv(34, &hex(value))]
}

/// A session with every setup type, on which the PCC takes one SRv6 SID.
fn full(script: &mut Script) -> &mut Script {
    let list = "00000004 00010203 00010004 00000004";
    let pcc = setup_types(&format!(
        "{list} 001b0006 00000000 2c010000 001a0004 00000804"
    ));
    let pce = setup_types(&format!("{list} 001b0004 00000000 001a0004 00000900"));
    lending(script.open_with(&pcc, &pce), Vec::new())
}

fn typed(kind: u8, id: u32, setup_type: u8, tlvs: &[Bytes], rest: &[Bytes]) -> Bytes {
    let plsp_id = if kind == PCINITIATE { 0 } else { 2 };
    message(
        kind,
        &[
            srp_of_type(id, false, setup_type),
            lsp(plsp_id, D, tlvs),
            rest.concat(),
        ],
    )
}

fn reroute<'a>(script: &'a mut Script, hops: &str) -> &'a mut Script {
    up(script).pce(update_with(&[], &[route(hops)]))
}

fn reroute_srv6<'a>(script: &'a mut Script, hops: &str) -> &'a mut Script {
    full(script).pce(typed(PCUPD, 1, 3, &[], &[route(hops)]))
}

fn record<'a>(script: &'a mut Script, hops: &str) -> &'a mut Script {
    full(script).pcc(report_with(0, &[], &[ero(2), recorded(hops)]))
}

fn bound<'a>(script: &'a mut Script, values: &[&str]) -> &'a mut Script {
    up(script).pcc(report(
        0,
        2,
        D,
        &Vec::from_iter(values.iter().map(|value| binding(value))),
    ))
}

fn associated<'a>(script: &'a mut Script, objects: &[Bytes]) -> &'a mut Script {
    with_policies(script, 4).pce(update_with(&[], &[objects.concat(), ero(2)]))
}

fn takeover(id: u32, plsp_id: u32) -> Bytes {
    message(PCINITIATE, &[srp(id), lsp(plsp_id, 0, &[])])
}

/// A second PCE's session, on which the PCC reports the LSP "made" with these flags.
fn backup(script: &mut Script, flags: u32) -> &mut Script {
    created(script)
        .between(2, 9)
        .open()
        .pcc(report(0, 3, S | C | flags, &[name("made")]))
        .pcc(end_of_sync())
}

fn instruction(id: u32, remove: bool, objects: &[Bytes]) -> [Bytes; 3] {
    [srp_of_type(id, remove, 2), lsp(0, 0, &[]), objects.concat()]
}

fn fec() -> Bytes {
    hex("f870000c 00110001 61000000")
}

fn cci(id: u32, tlvs: &[Bytes]) -> Bytes {
    let mut cci = object(44, &[word(id), word(3), word(900), tlvs.concat()]);
    cci[1] = 0xf0;
    cci
}

fn instruct<'a>(script: &'a mut Script, objects: &[Bytes]) -> &'a mut Script {
    full(script).pce(message(PCINITIATE, &instruction(1, false, objects)))
}

/// The bytes, with these bits set in one of them.
fn flagged(mut bytes: Bytes, at: usize, bits: u8) -> Bytes {
    bytes[at] |= bits;
    bytes
}

/// The PCE ends the set-up with this error, and goes on all the same.
fn outlives(script: &mut Script, code: (u8, u8)) -> &mut Script {
    script
        .connect()
        .pcc(open(1, &pcc_tlvs(5)))
        .pce(open(1, &pce_tlvs()))
        .pce(error(0, code))
}

fn timers(script: &mut Script, keepalive_and_dead: [u8; 2]) -> &mut Script {
    let mut own = open(1, &pcc_tlvs(5));
    own[9..11].copy_from_slice(&keepalive_and_dead);
    script
        .connect()
        .pcc(own)
        .pce(open(1, &pce_tlvs()))
        .pcc(keepalive())
        .pce(keepalive())
}

#[rustfmt::skip]
fn base_protocol() -> Vec<Breach> {
    breaches! { s;
        Pcc CLOSE_BEFORE_DISCONNECT => up(s).disconnect().port(50_001);
        Pcc CONNECTION_LOST: note => up(s).reset().port(50_001);
        Pcc TCP_TRANSPORT => s.between(1, 1).port(4189);
        Pcc OBJECT_ORDER => up(s).pcc(report_with(0, &[], &[recorded(""), ero(2)]));
        Pcc HEADER_VERSION => up(s).pcc(hex("40020004"));
        Pcc RESERVED_BITS => up(s).pcc(flagged(keepalive(), 0, 1));
        Pcc OPEN_FIRST, Pce OPEN_INVALID => s.connect().pcc(keepalive()).pce(open(1, &[]));
        Pce OPEN_WAIT_EXPIRED => s.connect().pcc(open(1, &[])).pause(60).pce(error(0, (1, 2)));
        Pce KEEP_WAIT_EXPIRED => s.connect().pce(open(1, &[])).pcc(open(1, &[])).pcc(keepalive()).pause(60).pce(error(0, (1, 7)));
        Pce OPEN_ACKNOWLEDGED => s.connect().pce(open(1, &[])).pce(keepalive());
        Pcc SESSION_UP => s.connect().pcc(open(1, &pcc_tlvs(5))).pce(open(1, &pce_tlvs())).pcc(end_of_sync());
        Pce KEEPALIVE_SENT => up(s).pause(30).pcc(keepalive()).pause(30).pcc(keepalive());
        Pce KEEPALIVE_OFF => timers(s, [0, 0]).pce(close_for(2));
        Pcc DEAD_TIMER_ZERO => timers(s, [0, 120]);
        Pce DEAD_TIMER_EXPIRED: note => up(s).pce(close_for(2));
        Pce REQUEST_END_POINTS_MISSING => up(s).pcc(message(PCREQ, &[rp(1)]));
        Pce ERROR_NAMES_REQUEST => up(s).pcc(message(PCREQ, &[rp(1)])).pce(error(0, (6, 3)));
        Pce REPLY_ECHOES_REQUEST_ID, Pcc UNKNOWN_REQUEST => up(s).pce(reply_with(&[ero(2)]));
        Pce REPLY_NO_PATH => up(s).pcc(request_with(&[])).pce(reply_with(&[]));
        Pcc ERROR_HAS_OBJECT => up(s).pcc(message(PCERR, &[]));
        Pcc CLOSE_HAS_OBJECT => up(s).pcc(message(CLOSE, &[]));
        Pce CLOSE_RECEIVED => up(s).pcc(close()).pause(10).pce(keepalive());
        Pce UNKNOWN_MESSAGE => up(s).pcc(message(200, &[]));
        Pcc TLV_FORMAT => up(s).pcc(report(0, 2, D, &[tlv(20, &[1])]));
        Pcc OBJECT_LENGTH, Pce MALFORMED_MESSAGE => up(s).pcc(hex("200a000c 20100006 00000000"));
        Pcc OBJECT_RESERVED_BITS => up(s).pcc(report_with(0, &[], &[flagged(ero(2), 1, 4)]));
        Pcc UNKNOWN_OBJECT_CLASS => up(s).pce(update(1, 2, &[])).pcc(error(1, (3, 1)));
        Pcc UNKNOWN_OBJECT_TYPE => up(s).pce(update(1, 2, &[])).pcc(error(1, (3, 2)));
        Pcc SESSION_ID_INCREMENTS => up(s).pce(close()).disconnect().open();
        Pcc OPEN_FLAGS_RESERVED: note => s.connect().pcc(flagged(open(1, &pcc_tlvs(5)), 8, 1));
        Pcc RP_P_FLAG, Pce P_FLAG_MISSING => up(s).pcc(message(PCREQ, &[object(2, &[word(0), word(1)]), processed(end_points())]));
        Pcc END_POINTS_P_FLAG => up(s).pcc(message(PCREQ, &[rp(1), end_points()]));
        Pcc REQUEST_ID_FRESH => up(s).pcc(message(PCREQ, &[rp(0), processed(end_points())]));
        Pce REQUEST_RP_MISSING => up(s).pcc(message(PCREQ, &[processed(end_points())]));
        Pce REQUEST_RRO_MISSING => up(s).pcc(flagged(request_with(&[object(5, &[hex("47c35000")])]), 11, 8));
        Pce OPEN_UNACCEPTABLE => outlives(s, (1, 3));
        Pce OPEN_STILL_UNACCEPTABLE => outlives(s, (1, 5));
        Pce PROPOSAL_UNACCEPTABLE => outlives(s, (1, 6));
        Pcc PROPOSAL_ACCEPTED => s.connect().pcc(open(1, &[])).pce(open(1, &[])).pce(proposal());
        Pce SECOND_SESSION => up(up(s).port(50_001)).port(50_000);
        Pce ERROR_REASON => up(s).pce(error(0, (10, 11)));
        Pce CLOSE_REASON => up(s).pce(close_for(3));
    }
}

#[rustfmt::skip]
fn stateful_protocol() -> Vec<Breach> {
    breaches! { s;
        Pcc MESSAGE_DIRECTION => up(s).pcc(update(1, 2, &[]));
        Pcc STATEFUL_NEEDS_CAPABILITY, Pce REPORT_NOT_STATEFUL => pcc_has(s, &[]);
        Pcc UPDATE_NOT_STATEFUL => s.open_with(&[sr_capability(0, 4)], &pce_tlvs()).pce(update(1, 2, &[]));
        Pcc DELEGATION_NEEDS_CAPABILITY, Pce UPDATE_NOT_NEGOTIATED => pcc_has(s, &pcc_tlvs(0)).pcc(report(0, 1, D, &[name("a")]));
        Pcc SYNC_END_MARKER => (0..32).fold(s.open().pcc(report(0, 1, S, &[name("a")])), |s, _| s.idle());
        Pcc SYNC_END_EMPTY_ERO => s.open().pcc(report(0, 0, 0, &[]));
        Pcc SYNC_END_BARE => s.open().pcc(message(PCRPT, &[lsp(0, 0, &[name("a")]), ero(0)]));
        Pcc SYNC_END_ZERO_IDENTIFIERS => s.open().pcc(message(PCRPT, &[lsp(0, 0, &[identifiers(1)]), ero(0)]));
        Pce NO_UPDATE_BEFORE_SYNC => s.open().pcc(report(0, 2, S | D, &[name("a")])).pce(update(1, 2, &[]));
        Pcc NO_REQUEST_BEFORE_SYNC => s.open().pcc(request_with(&[]));
        Pcc SYNC_PCC_FAILED => s.open().pcc(error(0, (20, 5)));
        Pce SYNC_REPORT_REFUSED => sessions(s, &[(|s| s.pce(close())) as fn(&mut Script) -> &mut Script; 3]).port(50_001);
        Pce REPORT_NOT_PROCESSED => sessions(s, &[(|s| s.pcc(end_of_sync()).idle().pcc(report(0, 1, 0, &[])).pce(close())) as fn(&mut Script) -> &mut Script; 3]).port(50_001);
        Pcc SYNC_FLAG, Pcc SYNC_REPORTS as SYNC_FLAG => s.open().pcc(report(0, 1, 0, &[name("a")]));
        Pce ONLY_DELEGATE_UPDATES, Pcc UPDATE_NEEDS_DELEGATION => up(s).pce(update(1, 1, &[]));
        Pcc SINGLE_DELEGATE => backup(s, D).between(2, 1);
        Pce RETURN_DELEGATION, Pce UPDATE_KEEPS_DELEGATION as RETURN_DELEGATION => up(s).pce(message(PCUPD, &[srp(1), lsp(2, 0, &[]), ero(2)]));
        Pcc DELEGATION_RETURNED => up(s).pce(give_back(1, 2)).pcc(report(1, 2, D, &[]));
        Pcc REQUEST_BEFORE_DELEGATION: note => up(s).pcc(message(PCRPT, &[srp(0), lsp(3, D, &[name("a")]), ero(0)]));
        Pce UPDATE_REQUEST => up(s).pce(update(1, 2, &[])).pce(update(1, 2, &[]));
        Pcc UPDATE_UNACCEPTABLE, Pcc UPDATE_FAILED as UPDATE_UNACCEPTABLE => up(s).pce(update_with(&[], &[ero(4)])).pcc(report_with(1, &[], &[ero(3)]));
        Pcc UPDATE_UNKNOWN_LSP => up(s).pce(update(1, 9, &[]));
        Pcc NO_REQUEST_WHEN_DELEGATED => up(s).pcc(request_with(&[lsp(2, D, &[])]));
        Pcc DOWN_GIVES_CAUSE: note => up(s).pcc(report(0, 2, D | A | UP, &[identifiers(1)])).pcc(report(0, 2, D | A, &[identifiers(1)]));
        Pce REPORT_LSP_MISSING => up(s).pcc(message(PCRPT, &[srp(0), ero(2)]));
        Pce REPORT_ERO_MISSING => up(s).pcc(report_with(0, &[], &[]));
        Pcc REPORT_HAS_RRO, Pce LSP_IDENTIFIERS_MISSING => up(s).pcc(message(PCRPT, &[lsp(3, UP, &[name("a")]), object(7, &[ipv4_hop()])]));
        Pcc UPDATE_SRP_MISSING => up(s).pce(message(PCUPD, &[lsp(2, D, &[]), ero(0)]));
        Pcc UPDATE_LSP_MISSING => up(s).pce(message(PCUPD, &[srp(1), ero(0)]));
        Pcc UPDATE_ERO_MISSING => up(s).pce(update_with(&[], &[]));
        Pcc UPDATE_REPORTED => up(s).pce(update(1, 2, &[])).linger();
        Pcc LATER_REPORTS_SRP_ID_ZERO => up(s).pce(update(1, 2, &[])).pcc(report(1, 2, D, &[])).pcc(report(1, 2, D, &[]));
        Pcc EACH_PATH_REPORTED => up(s).pcc(report(0, 2, D, &[identifiers(1)])).pce(update(1, 2, &[])).pcc(report(1, 2, D, &[identifiers(2)])).pcc(report(1, 2, D | R, &[identifiers(1)]));
        Pcc ERROR_ECHOES_SRP_ID => up(s).pce(update(1, 9, &[])).pcc(error(0, (19, 3)));
        Pcc ERROR_SRP_FIRST => up(s).pce(update(1, 9, &[])).pcc(message(PCERR, &[object(13, &[word(0x1303)]), srp(1)]));
        Pcc STATEFUL_HEADER_FLAGS => up(s).pcc(flagged(report(0, 2, D, &[]), 5, 2));
        Pcc STATEFUL_CAPABILITY_RESERVED: note, Pcc STATEFUL_FLAGS_RESERVED: note => pcc_has(s, &pcc_tlvs(1 << 31 | 5));
        Pce SRP_ID_INCREMENTS, Pce SRP_ID_ACKNOWLEDGED as SRP_ID_INCREMENTS => up(s).pce(update(5, 2, &[])).pce(update(4, 2, &[]));
        Pcc SRP_ID_WRAP => up(s).pce(update(0xffff_fffe, 2, &[])).pce(update(1, 2, &[])).pcc(report(1, 2, D, &[])).linger();
        Pcc UNSOLICITED_SRP_ID_ZERO => up(s).pcc(report(7, 2, D, &[]));
        Pcc SRP_FLAGS_RESERVED: note => up(s).pcc(flagged(report(0, 2, D, &[]), 8, 0x80));
        Pcc PLSP_ID_STABLE => up(s).pcc(report(0, 0xf_ffff, 0, &[name("a")]));
        Pce UPDATE_FLAGS_CLEAR => up(s).pce(message(PCUPD, &[srp(1), lsp(2, D | UP, &[]), ero(2)]));
        Pcc NAME_UNIQUE => up(s).pcc(report(0, 3, 0, &[name("lent")]));
        Pcc NAME_STABLE => up(s).pcc(report(0, 2, D, &[name("a")]));
        Pcc NAME_IN_FIRST_REPORT => up(s).pcc(report(0, 3, 0, &[]));
        Pcc NAME_PRINTABLE => up(s).pcc(report(0, 3, 0, &[name("a\0")]));
    }
}

#[rustfmt::skip]
fn initiation() -> Vec<Breach> {
    breaches! { s;
        Pce INITIATE_NEEDS_CAPABILITY => pcc_has(s, &pcc_tlvs(1)).pce(create(1, &[name("a")]));
        Pcc INITIATE_SRP_MISSING => up(s).pce(message(PCINITIATE, &[lsp(0, 0, &[name("a")]), ero(0)]));
        Pcc INITIATE_LSP_MISSING => up(s).pce(message(PCINITIATE, &[srp(1), ero(2)]));
        Pce INITIATE_NEW_SRP_ID => created(s).pce(create(1, &[name("a")]));
        Pcc INITIATE_ECHO_SRP_ID => up(s).pce(create(1, &[name("a")])).pcc(report(0, 3, D | C, &[name("a")]));
        Pce CREATE_REQUEST, Pcc CREATE_NAME_MISSING => up(s).pce(create(1, &[]));
        Pcc CREATE_USES_ATTRIBUTES => up(s).pce(create(1, &[name("a")])).pcc(message(PCRPT, &[srp(1), lsp(3, D | C, &[name("a")]), ero(1)]));
        Pcc CREATE_NONZERO_PLSP_ID => up(s).pce(message(PCINITIATE, &[srp(1), lsp(9, 0, &[name("a")]), ero(2)]));
        Pcc CREATE_ERO_MISSING => up(s).pce(typed(PCINITIATE, 1, 1, &[name("a")], &[]));
        Pce CREATE_FRESH_NAME, Pcc CREATE_NAME_IN_USE => up(s).pce(create(1, &[name("lent")]));
        Pcc CREATE_REPORTED => up(s).pce(create(1, &[name("a")])).linger();
        Pcc CREATE_UNACCEPTABLE => up(s).pcc(error(0, (24, 1)));
        Pcc CREATE_INTERNAL_ERROR => up(s).pcc(error(0, (24, 2)));
        Pcc CREATE_SIGNALLING_ERROR => up(s).pcc(error(0, (24, 3)));
        Pcc CREATE_LIMIT_REACHED => up(s).pcc(error(0, (19, 6)));
        Pcc RATE_LIMIT_REACHED => up(s).pcc(error(0, (19, 10)));
        Pcc CREATE_FLAG_SET => created(s).pcc(report(0, 3, D, &[]));
        Pcc CREATE_FLAG_ONLY_INITIATED => up(s).pcc(report(0, 2, D | C, &[]));
        Pce SPEAKER_ID_NOT_INITIATED => up(s).pcc(report(0, 2, D, &[tlv(24, b"pce")]));
        Pce DELETE_REQUEST, Pcc DELETE_UNKNOWN_LSP => up(s).pce(delete(1, 9));
        Pcc DELETE_ALL_DELEGATED, Pcc DELETE_ALL_CREATED => up(s).pce(delete(1, 0)).pcc(flagged(report(1, 2, D | R, &[]), 11, 1));
        Pcc DELETE_NEEDS_DELEGATION => backup(s, 0).pce(delete(1, 3));
        Pcc DELETE_NEEDS_INITIATED => up(s).pce(delete(1, 2));
        Pcc DELETE_REPORTED => created(s).pce(delete(2, 3)).linger();
        Pcc DELETE_REPORT_SRP_FLAG => created(s).pce(delete(2, 3)).pcc(report(2, 3, D | C | R, &[]));
        Pcc INITIATED_DELEGATED => up(s).pce(create(1, &[name("a")])).pcc(report(1, 3, C, &[name("a")]));
        Pcc INITIATED_NOT_REVOKED, Pce INITIATED_REVOKED => created(s).pcc(report(0, 3, C, &[]));
        Pcc TAKEOVER_GRANTED => backup(s, 0).pce(takeover(1, 3)).pcc(report(1, 3, C, &[]));
        Pcc TAKEOVER_UNKNOWN_LSP => up(s).pce(takeover(1, 9));
        Pcc TAKEOVER_NOT_ORPHAN => backup(s, 0).pce(takeover(1, 3)).pcc(report(1, 3, D | C, &[])).between(2, 1);
        Pcc TAKEOVER_NEEDS_INITIATED => up(s).pce(takeover(1, 1));
        Pcc SYNC_CREATE_FLAG: note => created(s).pce(close()).disconnect().open().pcc(report(0, 3, S, &[name("made")]));
    }
}

#[rustfmt::skip]
fn setup_types_and_routes() -> Vec<Breach> {
    fn rsvp_only() -> [Bytes; 2] { setup_types("00000001 00") }
    fn rsvp_reply() -> Bytes { message(PCREP, &[processed(object(2, &[word(0), word(1)])), object(7, &[ipv4_hop()])]) }
    fn depth(flags: u32, sids: f32) -> Bytes { object(6, &[word(flags << 8 | 11), word(sids.to_bits())]) }
    breaches! { s;
        Pce REPLY_ERO_FORMAT, Pcc REPLY_SETUP_TYPE_MISMATCH, Pce SETUP_TYPE_IN_REQUEST as REPLY_ERO_FORMAT => up(s).pcc(request_with(&[])).pce(rsvp_reply());
        Pcc SETUP_TYPES_RESPECTED, Pce REQUEST_SETUP_TYPE_UNSUPPORTED => s.open_with(&pcc_tlvs(5), &rsvp_only()).pcc(request_with(&[]));
        Pcc SETUP_TYPE_IN_SRP, Pcc SETUP_TYPE_REPORT_HAS_SRP as SETUP_TYPE_IN_SRP => up(s).pcc(message(PCRPT, &[lsp(2, D, &[]), ero(0)]));
        Pcc SETUP_TYPE_ECHOED, Pce UPDATE_SETUP_TYPE_MISMATCH => up(s).pce(update(1, 2, &[])).pcc(typed(PCRPT, 1, 0, &[identifiers(1)], &[ero(0)]));
        Pce INITIATE_SETUP_TYPE_MISMATCH_CLOSES, Pce INITIATE_SETUP_TYPE_MISMATCH =>
            up(s).pce(create(1, &[name("a")])).pcc(message(PCRPT, &[srp_of_type(1, false, 0), lsp(3, D | C, &[name("a"), identifiers(1)]), ero(0)]));
        Pcc INITIATE_SETUP_TYPE_UNSUPPORTED => pcc_has(s, &rsvp_only()).pce(create(1, &[name("a")]));
        Pcc UPDATE_SETUP_TYPE_UNSUPPORTED => up(s).pce(typed(PCUPD, 1, 200, &[], &[ero(0)]));
        Pcc SETUP_TYPES_ANNOUNCED => pcc_has(s, &rsvp_only()).pcc(report(0, 1, 0, &[name("a")]));
        Pce SETUP_TYPES_MALFORMED => pcc_has(s, &setup_types("00000000"));
        Pce SETUP_TYPES_DISJOINT => pcc_has(s, &setup_types("00000001 c8"));

        Pcc SR_NEEDS_SETUP_TYPE => up(s).pcc(message(PCRPT, &[lsp(2, D, &[]), ero(2)]));
        Pcc SR_CAPABILITY_RESERVED => pcc_has(s, &setup_types("00000001 01000000 001a0004 ffff0004"));
        Pce SR_CAPABILITY, Pce SR_UNSUPPORTED as SR_CAPABILITY => pcc_has(s, &[stateful(5)]).pce(create(1, &[name("a")]));
        Pcc SR_EARLY_CAPABILITY: note => pcc_has(s, &[stateful(5), tlv(26, &word(4))]);
        Pcc SR_SUB_TLV_INCLUDED, Pce SR_SUB_TLV_MISSING => pcc_has(s, &setup_types("00000001 01"));
        Pce MSD_ZERO => pcc_has(s, &[stateful(5), sr_capability(0, 0)]);
        Pcc MSD_UNLIMITED_FLAG => pcc_has(s, &[stateful(5), sr_capability(1, 4)]);
        Pce PCE_SR_CAPABILITY => s.open_with(&pcc_tlvs(5), &pcc_tlvs(5)).pcc(end_of_sync());
        Pcc MSD_CHANGE_REOPENS as SESSION_UP => up(s).pcc(open(1, &[stateful(5), sr_capability(0, 9)]));
        Pce MSD_RESPECTED, Pcc MSD_EXCEEDED, Pcc SR_STACK_TOO_DEEP as MSD_EXCEEDED => up(s).pce(update_with(&[], &[ero(5)]));
        Pce MSD_METRIC_EXCEEDED => up(s).pcc(request_with(&[depth(1, 9.0)]));
        Pcc SID_DEPTH_METRIC => up(s).pcc(request_with(&[depth(0, 2.0)]));
        Pce SID_DEPTH_BOUND => up(s).pcc(request_with(&[depth(1, 1.0)])).pce(reply_with(&[ero(2)]));
        Pce SR_ERO_ONLY_SR => reroute(s, "0108c000 02092000");
        Pce NAI_NEEDS_CAPABILITY, Pcc SR_NAI_UNSUPPORTED => reroute(s, "24081004 c0000203");
        Pcc SR_ERO_MALFORMED, Pce SR_ERO_LENGTH as SR_ERO_MALFORMED => reroute(s, "24040009");
        Pcc SR_LOOSE_ADJACENCY as SR_ERO_MALFORMED => reroute(s, "a4103000 00000005 c0000201 c0000202");
        Pcc SR_NAI_TYPE_UNSUPPORTED => reroute(s, "240c9001 03e81000 00000000");
        Pcc SR_ERO_INCONSISTENT => reroute(s, "24080009 03e81000 24080008 00000005");
        Pcc SR_BAD_LABEL => reroute(s, "24080009 00003000");
        Pce SR_LABEL_VALID as SR_BAD_LABEL => reroute(s, "05081009 00005000");
        Pcc SR_ERO_MIXED => reroute(s, "24080009 03e81000 0108c000 02092000");
        Pcc SR_ERO_EMPTY_HOP, Pce SR_ERO_SID_OR_NAI as SR_ERO_EMPTY_HOP => reroute(s, "2404000c");
        Pcc SR_ERO_ORDER as UPDATE_UNACCEPTABLE: note, Pcc SR_STRICT_SID_KEPT as UPDATE_UNACCEPTABLE: note =>
            reroute(s, "24080009 03e81000 24080009 03e80000").pcc(report(1, 2, D, &[]));
        Pcc SR_INVALID_ERO_UNUSED as SR_BAD_LABEL => reroute(s, "24080009 00003000").pcc(error(1, (10, 2))).pcc(report_with(0, &[], &[route("24080009 00003000")]));
        Pcc SR_BAD_LABEL_FORMAT => reroute(s, "").pcc(error(1, (10, 4)));
        Pcc SR_UNKNOWN_SID => reroute(s, "").pcc(error(1, (10, 14)));
        Pcc SR_NAI_UNRESOLVED => reroute(s, "").pcc(error(1, (10, 15)));
        Pcc SRGB_MISSING => reroute(s, "").pcc(error(1, (10, 16)));
        Pcc SRGB_EXCEEDED => reroute(s, "").pcc(error(1, (10, 17)));
        Pcc SRLB_MISSING => reroute(s, "").pcc(error(1, (10, 18)));
        Pcc SRLB_EXCEEDED => reroute(s, "").pcc(error(1, (10, 19)));
        Pcc SR_ERO_UNRECOGNISED => reroute(s, "05081009 03e81000").pcc(error(1, (3, 2)));
        Pce SR_RRO_EMPTY_HOP => record(s, "2404000c");
        Pce SR_RRO_MIXED => record(s, "24080009 03e81000 0108c000 02092000");
        Pce SR_RRO_MIXED_DRAFT => record(s, "06081002 03e81000 0108c000 02092000");
        Pce SR_RRO_INCONSISTENT => record(s, "24080009 03e81000 24080008 00000005");

        Pcc SRV6_SUB_TLV_INCLUDED, Pce SRV6_SUB_TLV_MISSING => s.connect().pcc(open(1, &setup_types("00000001 03"))).pce(keepalive());
        Pcc SRV6_MSD_TYPE_UNKNOWN => pcc_has(s, &setup_types("00000002 00030000 001b0006 00000000 0101"));
        Pce PCE_SRV6_CAPABILITY => s.open_with(&pcc_tlvs(5), &setup_types("00000002 00030000 001b0004 00000002")).pcc(end_of_sync());
        Pce SRV6_NEEDS_SETUP_TYPE, Pcc SRV6_NOT_NEGOTIATED => reroute(s, SRV6_HOP);
        Pce SRV6_MSD_RESPECTED, Pcc SRV6_MSD_EXCEEDED => reroute_srv6(s, &[SRV6_HOP; 2].join(" "));
        Pcc SRV6_BAD_STRUCTURE => reroute_srv6(s, "28200006 0000ffff A6 40404040 00000000");
        Pcc SRV6_ERO_MALFORMED => reroute_srv6(s, "28080002 0000ffff");
        Pcc SRV6_NAI_TYPE_UNSUPPORTED => reroute_srv6(s, "281c1000 0000ffff A6 c0000203");
        Pcc SRV6_ERO_EMPTY_HOP => reroute_srv6(s, "28080003 0000ffff");
        Pcc SRV6_NAI_UNSUPPORTED => reroute_srv6(s, "28182001 0000ffff A6");
        Pcc SRV6_ERO_MIXED => reroute_srv6(s, "28180002 0000ffff A6 0108c000 02092000");
        Pce SRV6_RRO_EMPTY_HOP => record(s, "28080003 0000ffff");
        Pce SRV6_RRO_MIXED => record(s, "28180002 0000ffff A6 0108c000 02092000");
    }
}

#[rustfmt::skip]
fn path_segments() -> Vec<Breach> {
    fn raw_segment(value: &str) -> Bytes { tlv(65_520, &hex(value)) }
    fn asked(s: &mut Script, label: u32) -> &mut Script { s.allocated().egress().pce(create(2, &[name("e"), segment(label)])) }
    fn changed(s: &mut Script) -> &mut Script { s.allocated().egress().pce(update(2, 1, &[segment(1001)])) }
    breaches! { s;
        Pcc SEGMENT_CAPABILITY => pcc_has(s, &pcc_tlvs(5)).pcc(report(0, 1, 0, &[name("a"), segment(900)]));
        Pcc SEGMENT_SRV6_CAPABILITY, Pcc SEGMENT_SRV6_SETUP_TYPE => up(s).pcc(report(0, 2, D, &[raw_segment("01010000 A6")]));
        Pce SEGMENT_MPLS_SETUP_TYPE => up(s).pce(typed(PCUPD, 1, 0, &[segment(900)], &[ero(0)]));
        Pcc SEGMENT_RESERVED => up(s).pcc(report(0, 2, D, &[raw_segment("0001ffff 00384000")]));
        Pcc SEGMENT_INGRESS_REQUEST, Pcc PCECC_INGRESS_REQUEST as SEGMENT_INGRESS_REQUEST, Pcc SEGMENT_P_FLAG as SEGMENT_INGRESS_REQUEST =>
            up(s).pcc(report(0, 2, D, &[segment(0)]));
        Pce SEGMENT_ASK_EGRESS => up(s).pce(message(PCINITIATE, &[srp(1), lsp(0, P, &[name("e"), segment(0)]), ero(1)]));
        Pcc EGRESS_INVALID_SEGMENT => asked(s, 3);
        Pcc EGRESS_CANNOT_ALLOCATE, Pcc SEGMENT_SPECIFIC_VALUE as EGRESS_CANNOT_ALLOCATE => asked(s, 1001).pcc(report(2, 2, D | C, &[name("e"), segment(1002)]));
        Pcc EGRESS_REPORTS_SEGMENT as EGRESS_CANNOT_ALLOCATE, Pcc SEGMENT_ANY_VALUE as EGRESS_CANNOT_ALLOCATE => asked(s, 0).pcc(report(2, 2, D | C, &[name("e")]));
        Pcc EGRESS_MODIFIES_SEGMENT as EGRESS_CANNOT_ALLOCATE, Pcc EGRESS_CANNOT_MODIFY as EGRESS_CANNOT_ALLOCATE => changed(s).pcc(report(2, 1, D | C, &[segment(1000)]));
        Pce SEGMENT_TO_INGRESS => s.allocated().pce(create(2, &[name("new"), segment(1000)]));
        Pce PCECC_REQUEST_GRANTED as SEGMENT_TO_INGRESS: note => full(s).pcc(report(0, 2, D | P, &[segment(0)])).linger();
        Pcc INGRESS_CONFIRMS_SEGMENT, Pcc SEGMENT_TLV_INCLUDED as INGRESS_CONFIRMS_SEGMENT => up(s).pce(update(1, 2, &[segment(900)])).pcc(report(1, 2, D, &[]));
        Pcc INGRESS_INVALID_SEGMENT => up(s).pce(update(1, 2, &[segment(3)]));
        Pce SEGMENT_ROLLBACK => s.allocated().bind(2, 1001).pce(update(2, 2, &[segment(1001)])).pcc(refusal(2)).idle().egress();
        Pce SEGMENT_SYNC_EGRESS => s.allocated().pcc(report(0, 2, D, &[])).idle().egress();
        Pce SEGMENT_REMOVED_WITH_LSP => s.allocated().pcc(report(0, 2, D | R, &[])).idle().egress();
        Pce SEGMENT_PCE_REQUEST => s.allocated().pce(update(2, 2, &[segment(1001)]));
        Pce SEGMENT_PCE_WITHDRAWS => s.allocated().unbind(2, 1).linger();
        Pce SEGMENT_PCE_TO_INGRESS => changed(s).pcc(report(2, 1, D | C, &[segment(1001)])).ingress().linger();
        Pce SEGMENT_SETUP_FAILED => s.allocated().bind(2, 1001).pce(create(2, &[name("new"), segment(1001)])).pcc(error(2, (24, 1))).idle().egress();
        Pce SEGMENT_COUNTS_IN_MSD: note => up(s).pce(update_with(&[segment(900)], &[ero(4)]));

        Pcc PCECC_NEEDS_STATEFUL => pcc_has(s, &[stateful(1), tlv(34, &hex("00000002 00020000 00010004 00000001"))]);
        Pcc PCECC_SUB_TLV_MISSING => pcc_has(s, &setup_types("00000002 0002"));
        Pcc PCECC_SR_CAPABILITY_MISSING => pcc_has(s, &setup_types("00000002 00020000 00010004 00000004"));
        Pce PCECC_NEEDS_CAPABILITY, Pcc PCECC_NOT_NEGOTIATED, Pce SEGMENT_PCECC_CAPABILITY as PCECC_NEEDS_CAPABILITY =>
            up(s).pce(message(PCINITIATE, &instruction(1, false, &[fec(), cci(1, &[segment(900)])])));
        Pcc CCI_MISSING => instruct(s, &[fec()]);
        Pcc FEC_MISSING => instruct(s, &[cci(1, &[])]);
        Pce FEC_NAMES_PATH => instruct(s, &[hex("f8700004"), cci(1, &[segment(900)])]);
        Pce CCI_HAS_SEGMENT_TLV => instruct(s, &[fec(), cci(1, &[])]);
        Pce CC_ID_RESERVED => instruct(s, &[fec(), cci(0, &[segment(900)])]);
        Pcc PCECC_EGRESS_CONFIRMS as INITIATE_ECHO_SRP_ID => instruct(s, &[fec(), cci(1, &[segment(900)])]).linger();
        Pcc CCI_REMOVED => full(s).pce(message(PCINITIATE, &instruction(1, true, &[fec(), cci(1, &[segment(900)])])))
            .pcc(message(PCRPT, &instruction(1, false, &[fec(), cci(1, &[segment(900)])])));
        Pcc CCI_OUT_OF_RANGE => reroute(s, "").pcc(error(1, (31, 1)));
        Pcc CCI_FAILED => reroute(s, "").pcc(error(1, (31, 2)));
        Pcc CCI_INVALID => reroute(s, "").pcc(error(1, (31, 3)));
        Pcc CCI_CANNOT_ALLOCATE => reroute(s, "").pcc(error(1, (31, 4)));
        Pcc CCI_UNKNOWN_LABEL => reroute(s, "").pcc(error(1, (19, 18)));
    }
}

#[rustfmt::skip]
fn sr_policy_extensions() -> Vec<Breach> {
    fn both(s: &mut Script, flags: u32, tlvs: Bytes) -> &mut Script { lending(opened(s, flags, 0, tlvs), Vec::new()) }
    fn named(kind: u16) -> Bytes { association(6, 1, 0, &[policy_id(100), candidate(1), tlv(kind, b"a\0")]) }
    fn paths(s: &mut Script, first: Bytes, second: Bytes) -> &mut Script { with_multipath(s).pce(update_with(&[], &[first, ero(1), second, ero(2)])) }
    breaches! { s;
        Pcc OBJECTIVE_LIST_ONCE => both(s, 0, tlv(4, &[0, 1]).repeat(2));
        Pce OBJECTIVE_SUPPLIED => both(s, 0, tlv(4, &[0, 1])).pcc(flagged(request_with(&[]), 11, 0x80)).pce(reply_with(&[ero(2)]));
        Pcc VENDOR_HAS_ENTERPRISE => up(s).pcc(report_with(0, &[], &[ero(2), object(34, &[])]));
        Pcc EXTENDED_FLAGS_LENGTH => up(s).pcc(report(0, 2, D, &[tlv(64, &[])]));

        Pcc ASSOCIATION_TYPES_ONCE => both(s, 0, tlv(35, &[0, 1]).repeat(2));
        Pcc ASSOCIATION_RANGES_VALID => both(s, 0, tlv(29, &hex("00000001 00010010 00000001 00080010")));
        Pce ASSOCIATION_RESERVED => associated(s, &[association(1, 1, 2, &[])]);
        Pce ASSOCIATION_ID_RESERVED => associated(s, &[association(1, 0, 0, &[])]);
        Pcc ASSOCIATION_KEPT_IN_REQUEST => up(s).pcc(request_with(&[association(1, 1, 1, &[])]));
        Pcc ASSOCIATION_TYPE_UNSUPPORTED => associated(s, &[policy(100, 1)]).pcc(error(1, (26, 1)));

        Pcc SR_POLICY_NEGOTIATED => lending(s.open(), policy(100, 1));
        Pcc SR_POLICY_CAPABILITY_MISSING => lending(opened(s, 0, 0, tlv(35, &[0, 6])), policy(100, 1));
        Pcc SR_POLICY_TYPE_LISTED => both(s, 0, tlv(71, &word(0)));
        Pcc SR_POLICY_MISSING => with_policies(s, 0).pce(create(1, &[name("a")]));
        Pcc SR_POLICY_SINGLE => associated(s, &[policy(100, 1), policy(200, 1)]);
        Pcc SR_POLICY_ID_STABLE => associated(s, &[policy(200, 1)]);
        Pce CANDIDATE_PATH_ID_STABLE => with_policies(s, 0).pcc(message(PCRPT, &[srp(0), lsp(3, 0, &[name("a")]), policy(100, 1), ero(2)]));
        Pcc SR_POLICY_PARAMETERS => associated(s, &[association(6, 2, 0, &[policy_id(100), candidate(1)])]);
        Pcc SR_POLICY_TLV_MISSING => associated(s, &[association(6, 1, 0, &[policy_id(100)])]);
        Pce SR_POLICY_NAME => associated(s, &[named(56)]);
        Pce CANDIDATE_PATH_NAME => associated(s, &[named(58)]);
        Pce SR_POLICY_TLV_NEEDS_FLAG => with_policies(s, 0).pce(update(1, 2, &[tlv(68, &word(0))]));
        Pce INVALIDATION_OPER => with_policies(s, 4).pce(update(1, 2, &[tlv(70, &hex("01000000"))]));
        Pcc SR_POLICY_STATELESS => with_policies(s, 0).pcc(request_with(&[policy(200, 1)]));

        Pcc COLOR_NEEDS_CAPABILITY => pcc_has(s, &pcc_tlvs(5 | COLOR)).pcc(report(0, 1, 0, &[name("a"), color(7)]));
        Pce COLOR_ANNOUNCED => up(s).pce(update(1, 2, &[color(7)]));
        Pce COLOR_BESIDE_SR_POLICY => both(s, COLOR, policies(0)).pce(update(1, 2, &[color(7)]));
        Pce COLOR_ONCE => both(s, COLOR, Vec::new()).pce(update(1, 2, &[color(7), color(8)]));
        Pcc COLOR_INVALID => reroute(s, "").pcc(error(1, (19, 31)));

        Pcc BINDING_LENGTH => bound(s, &["01000000 03a980"]);
        Pcc BINDING_RESERVED => bound(s, &["00010000 03a980"]);
        Pcc BINDING_BAD_STRUCTURE => bound(s, &["03000000 A6 0000000e 40404040"]);
        Pcc BINDING_BAD_LABEL => bound(s, &["00000000 000030"]);
        Pcc BINDING_TYPES_INCONSISTENT => bound(s, &["00000000 03a980", "01000000 03a98000"]);
        Pce BINDING_INVALID => up(s).pce(update(1, 2, &[binding("00000000 000030")]));
        Pce BINDING_REMOVAL => up(s).pce(update(1, 2, &[binding("00800000")]));
        Pcc BINDING_PLACE => up(s).pcc(request_with(&[lsp(1, 0, &[binding("00000000")])]));
        Pcc PCE_ALLOCATION_NEEDS_PCECC, Pcc BINDING_REQUEST_DELEGATED => up(s).pcc(report(0, 1, P, &[binding("00000000")]));
        Pcc PCE_ALLOCATION_WITHOUT_TLV => up(s).pcc(report(0, 2, D | P, &[]));

        Pce FLAGS_IGNORED_WITHOUT_RELAX: note => up(s).pcc(report_with(0, &[], &[ero(2), processed(object(200, &[]))])).pce(error(0, (3, 1)));
        Pcc STATEFUL_HEADER_FLAGS_IGNORED as P_FLAG_MISSING => up(s).pce(flagged(update(1, 2, &[]), 5, 2)).pcc(error(1, (10, 1)));
        Pce RELAXED_REPORT_FLAGS => both(s, RELAX, Vec::new());
        Pcc RELAXED_REQUEST_FLAGS => both(s, RELAX, Vec::new()).pce(update(1, 2, &[]));
        Pce INITIATE_I_FLAG => both(s, RELAX, Vec::new()).pce(flagged(create(1, &[name("a")]), 5, 1));

        Pce ALGORITHM_SETUP_TYPE => up(s).pce(typed(PCUPD, 1, 0, &[], &[ero(0), lspa(&[tlv(66, &word(128))])]));
        Pcc ALGORITHM_NEEDS_CAPABILITY => reroute(s, ALGORITHM_HOP);
        Pcc ALGORITHM_REPORTED => lending(opened(s, 0, ALGORITHMS, Vec::new()), Vec::new())
            .pce(update_with(&[], &[route(ALGORITHM_HOP)])).pcc(report_with(1, &[], &[route("24080009 03e81000")]));

        Pce MULTIPATH_NEEDS_CAPABILITY => up(s).pce(update_with(&[], &[attrib(1, false, &[]), ero(2)]));
        Pce PATH_ATTRIB_PRECEDES => paths(s, Vec::new(), attrib(2, false, &[]));
        Pce OPPOSITE_PATH_MUTUAL => paths(s, attrib(1, false, &[opposite(2)]), attrib(2, true, &[]));
        Pcc PATH_ID_UNIQUE => paths(s, attrib(1, false, &[]), attrib(1, false, &[]));
        Pce MULTIPATH_LIMIT => paths(s, [attrib(1, false, &[]), ero(3), attrib(2, false, &[])].concat(), attrib(3, false, &[]));
    }
}

fn breaches() -> impl Iterator<Item = Breach> {
    let groups = [
        base_protocol(),
        stateful_protocol(),
        initiation(),
        setup_types_and_routes(),
        path_segments(),
        sr_policy_extensions(),
    ];
    groups.into_iter().flatten()
}

/// The rules that the audit does not name, by reason.
#[rustfmt::skip]
const UNJUDGED: &[(&str, &[Rule])] = &[
    ("it allows something, so nothing breaks it", &[
        CREATE_END_POINTS, CREATE_NAME_OF_ORPHAN, SPEAKER_ID_REPORTED, ORPHAN_ON_RETURN, ORPHAN_REDELEGATED,
        TAKEOVER_REQUEST, SETUP_TYPE_MIGRATION, SEGMENT_IN_STACK,
    ]),
    ("it says how a receiver reads a message, which shows only if another rule is then broken", &[
        SETUP_TYPE_DEFAULT, SETUP_TYPE_FIRST_TLV, SETUP_TYPE_TLV_IGNORED, UNKNOWN_TLV_IGNORED, OPTIONAL_OBJECT_IGNORED,
        REPORT_WITHOUT_SRP, SETUP_TYPES_FIRST_TLV, SETUP_TYPES_DEFAULT, SR_SUB_TLV_IGNORED, PCECC_SUB_TLV_IGNORED,
        SRV6_SUB_TLV_IGNORED, SEGMENT_FIRST_TLV, SEGMENT_TLV_IGNORED, FEC_FIRST_TLV, SR_NOT_INFERRED, MSD_ZERO_UNLIMITED,
        MSD_OF_PCE_IGNORED, SR_CAPABILITY_FIRST_TLV, SEGMENT_SCOPE, VENDOR_IGNORED, NOTIFICATION_TAKEN,
    ]),
    ("it concerns what a speaker stores, or its data plane", &[
        SYNC_INTERRUPTED, REPORT_REMOVES, REPORT_REMOVES_PATH, REPORT_CHANGES, UNSIGNALLED_LSP_ID, CREATE_RSVP_ERROR_SPEC,
        CREATE_SOURCE_ADDRESS, NAI_NOT_FORWARDED, SR_LABEL_FIELDS_LOCAL, SR_NAI_RESOLVED, SR_RRO_ORDER, MSD_FROM_ROUTING,
        EGRESS_DOES_NOT_SIGNAL, SEGMENT_SRV6_DATA_PLANE, PCECC_LABEL_SPACE_RESERVED, PCECC_LABEL_SPACE_KNOWN,
        NO_PATH_REPORTED,
    ]),
    ("it rests on what a speaker wants, supports or can do, which it does not announce", &[
        DELEGATE, DELEGATION_DECLINED, REVOKE, RECONCILE_COMPARE, RECONCILE_CREATE, RECONCILE_DELETE, OPEN_NEGOTIABLE,
        UNSUPPORTED_OBJECT, SETUP_TYPE_TLV_UNSUPPORTED, SEGMENT_TLV_UNSUPPORTED, SEGMENT_INGRESS_WITHDRAWS,
        SEGMENT_INGRESS_MODIFIES, PCECC_SEGMENT_TO_INGRESS, PCECC_INVALID_SEGMENT, PCECC_CANNOT_ALLOCATE,
        PCECC_LOCAL_POLICY, EMPTY_UPDATE_POLICY, BINDING_ALLOCATED, CCI_TAKEOVER,
    ]),
    ("it is this project's own proposal, which binds nobody else", &[
        CHANGE_IS_A_REQUEST, ENTRY_FOR_EACH_VALUE, REFUSAL_REACHES_INGRESS, UNUSED_ENTRY_DELETED, LOST_VALUE_REBOUND,
        REBINDING_REFUSED, EGRESS_TOLD_FIRST, SECOND_PCE_WAITS,
    ]),
    ("it rests on a timer or a limit that is not on the wire", &[
        REDELEGATION_WAIT, DELEGATION_RESUMED, STATE_TIMEOUT_FLUSH, STATE_TIMEOUT_NOT_SHORTER, REDELEGATE_TO_BACKUP,
        ORPHAN_ON_TIMEOUT, ORPHAN_KEPT, ORPHAN_REMOVED, CCI_STATE_TIMEOUT, SESSION_RETRIED, UNKNOWN_MESSAGE_LIMIT,
        UNKNOWN_REQUEST_LIMIT, REPORT_LIMIT_REACHED, PENDING_LIMIT,
    ]),
    ("it concerns the operator's controls, or the authors of documents", &[
        CREATE_LIMIT_CONFIGURABLE, ORPHAN_POLICY, SR_CONFIGURABLE, SETUP_TYPE_PROPOSED, SETUP_TYPE_NOMINATED,
        SETUP_TYPE_REFUSABLE, SESSION_RESET, SR_VISIBLE, SR_MISMATCH_LOGGED, SETUP_TYPE_CHANGE_LOGGED, SR_REFUSAL_LOGGED,
        SEGMENT_POLICY, SEGMENT_VISIBLE, SEGMENT_NEEDS_TLS, SETUP_TYPE_DEFINES_CAPABILITY,
    ]),
    ("a capture of every session could show it, but the audit cannot tell that it has them all", &[
        REPORT_TO_ALL, PCECC_INFORMS_EGRESS,
    ]),
    ("the wire can show it, and the audit does not follow it yet", &[
        CCI_SYNC,
    ]),
];

#[test]
fn the_audit_names_each_rule_that_is_broken() {
    let mut missed = Vec::new();
    for Breach {
        rule,
        by,
        named_as,
        is_doubtful,
        write,
    } in breaches()
    {
        let mut script = Script::default();
        write(&mut script).idle();
        let dialect = if rule.holds_in(Dialect::Rfc) {
            Dialect::Rfc
        } else {
            Dialect::Draft
        };
        let options = Options {
            codec: Codec::new(dialect),
            ..Options::default()
        };
        let findings = Outcome::of(&script.pcap(), &options).findings;
        let names =
            |it: &Finding| (it.rule, it.sender, it.severity == Note) == (named_as, by, is_doubtful);
        if !findings.iter().any(names) {
            missed.push(format!("{rule} by the {by}: {:?}", verdicts(&findings)));
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}

#[test]
fn each_rule_is_either_broken_here_or_listed_with_a_reason() {
    let broken = BTreeSet::from_iter(breaches().map(|breach| breach.rule));
    let listed = BTreeSet::from_iter(UNJUDGED.iter().flat_map(|(_, rules)| rules.iter().copied()));
    let misplaced = Rule::all().filter(|rule| broken.contains(rule) == listed.contains(rule));
    assert_eq!(Vec::from_iter(misplaced), []);
}
