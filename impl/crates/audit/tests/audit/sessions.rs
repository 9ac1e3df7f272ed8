//! Opening and ending a session, capabilities, synchronisation and the form of messages.

use pcep_proto::spec::rule::*;
use pcep_proto::wire::{Codec, Dialect};
use pcep_testkit::script::*;

use super::*;

pub fn pcc_tlvs(flags: u32) -> [Bytes; 2] {
    [stateful(flags), sr_capability(0, 4)]
}

pub fn pce_tlvs() -> [Bytes; 2] {
    [stateful(5), sr_capability(1, 0)]
}

#[test]
fn the_messages_tell_who_the_pce_is_whatever_the_ports_and_the_handshake_say() {
    let mut script = Script::default();
    script.pce(report(0, 1, 0, &[]));
    let outcome = Outcome::of(&script.pcap(), &Options::default());
    assert_eq!(outcome.sessions[0].pcc.port(), 4189);
    assert!(!outcome.sessions[0].complete);
    assert_eq!(
        verdicts(&outcome.findings),
        [pcc_note(OPEN_FIRST), pce_note(OPEN_FIRST)]
    );
}

#[test]
fn a_session_opens_in_order() {
    expect(&[pcc_error(OPEN_FIRST)], |s| {
        s.connect()
            .pcc(end_of_sync())
            .pce(error(0, (1, 1)))
            .disconnect()
    });
    expect(&[pcc_warning(SESSION_UP)], |s| {
        s.connect()
            .pcc(open(1, &pcc_tlvs(5)))
            .pce(open(1, &pce_tlvs()))
            .pcc(keepalive())
            .pcc(end_of_sync())
    });
    expect_nothing(|s| {
        s.connect()
            .pcc(open(1, &[]))
            .pce(open(1, &[]))
            .pcc(keepalive())
            .pce(error(0, (1, 4)))
            .pcc(open(1, &[]))
            .pce(keepalive())
    });
}

#[test]
fn a_bad_open_must_be_refused() {
    let without_sub_tlv = tlv(34, &[0, 0, 0, 1, 1]);
    for (tlv, blame, refusal, code) in [
        (sr_capability(0, 0), MSD_ZERO, MSD_ZERO, (10, 21)),
        (
            without_sub_tlv,
            SR_SUB_TLV_INCLUDED,
            SR_SUB_TLV_MISSING,
            (10, 12),
        ),
    ] {
        let tlvs = [stateful(5), tlv];
        expect(&[pcc_error(blame), pce_error(refusal)], |s| {
            s.open_with(&tlvs, &pce_tlvs()).pcc(end_of_sync())
        });
        expect(&[pcc_error(blame)], |s| {
            s.connect()
                .pcc(open(1, &tlvs))
                .pce(error(0, code))
                .disconnect()
        });
    }
    expect(&[pce_error(PCE_SR_CAPABILITY)], |s| {
        s.open_with(&pcc_tlvs(5), &pcc_tlvs(5)).pcc(end_of_sync())
    });
}

#[test]
fn nobody_uses_what_was_not_negotiated() {
    expect(&[pce_error(INITIATE_NEEDS_CAPABILITY)], |s| {
        s.open_with(&pcc_tlvs(1), &pce_tlvs())
            .pcc(end_of_sync())
            .pce(create(1, &[name("new")]))
            .pcc(error(1, (2, 0)))
    });
    expect(
        &[
            pcc_warning(DELEGATION_NEEDS_CAPABILITY),
            pce_error(UPDATE_NOT_NEGOTIATED),
        ],
        |s| {
            s.open_with(&pcc_tlvs(0), &pce_tlvs())
                .pcc(report(0, 1, S | D, &[name("a")]))
                .idle()
        },
    );
    expect(&[pcc_error(STATEFUL_NEEDS_CAPABILITY)], |s| {
        s.open_with(&pcc_tlvs(5), &[])
            .pcc(end_of_sync())
            .pce(error(0, (19, 5)))
    });
    expect(&[pce_warning(SEGMENT_CAPABILITY)], |s| {
        s.open_with(&pcc_tlvs(5), &pce_tlvs())
            .pcc(end_of_sync())
            .pce(create(1, &[name("new"), segment(900)]))
    });
}

#[test]
fn synchronisation_comes_first_and_once() {
    let first = |flags| report(0, 1, flags, &[name("a")]);
    expect(&[pcc_error(SYNC_FLAG)], |s| s.open().pcc(first(0)));
    expect(&[pcc_error(SYNC_FLAG)], |s| {
        s.open().pcc(end_of_sync()).pcc(first(S))
    });
    expect(&[pce_warning(NO_UPDATE_BEFORE_SYNC)], |s| {
        s.open().pcc(first(S | D)).pce(update(1, 1, &[]))
    });
    expect_nothing(|s| s.open().pcc(first(S | D)).pce(give_back(1, 1)));
    expect(&[pcc_error(SYNC_END_EMPTY_ERO)], |s| {
        s.open().pcc(message(PCRPT, &[lsp(0, 0, &[])]))
    });
    expect_nothing(|s| {
        s.open().pcc(message(
            PCRPT,
            &[
                srp(0),
                lsp(1, S, &[name("a")]),
                ero(1),
                lsp(0, 0, &[]),
                ero(0),
            ],
        ))
    });
    // With RFC 8232, synchronisation may be skipped.
    expect_nothing(|s| {
        s.open_with(&pcc_tlvs(7), &[stateful(7), sr_capability(1, 0)])
            .pcc(first(0))
    });
}

#[test]
fn an_lsp_has_one_name_of_its_own() {
    for (plsp_id, tlvs, verdict) in [
        (3, vec![], pcc_error(NAME_IN_FIRST_REPORT)),
        (1, vec![name("renamed")], pcc_error(NAME_STABLE)),
        (3, vec![name("lent")], pcc_error(NAME_UNIQUE)),
        (3, vec![name("red\x1b[31m")], pcc_warning(NAME_PRINTABLE)),
    ] {
        let findings = expect(&[verdict], |s| {
            s.synchronise().pcc(report(0, plsp_id, 0, &tlvs))
        });
        assert!(!findings[0].text.contains('\x1b'));
    }
}

#[test]
fn faults_of_form_are_found() {
    let mut flagged = keepalive();
    flagged[0] |= 1;
    let mut overrun = report(0, 1, 0, &[]);
    overrun[7] = 200;
    let in_report = |objects: &[Bytes]| message(PCRPT, objects);
    for (bytes, verdict) in [
        (flagged, pcc_error(RESERVED_BITS)),
        (overrun, pcc_error(OBJECT_LENGTH)),
        (vec![0x40, 2, 0, 4], pcc_error(HEADER_VERSION)),
        (
            report(0, 1, 0, &[vec![0, 17, 0, 99]]),
            pcc_error(OBJECT_LENGTH),
        ),
        (
            report(0, 1, 0, &[tlv(20, &[1, 2])]),
            pcc_warning(TLV_FORMAT),
        ),
        (
            in_report(&[srp(0), processed(lsp(1, 0, &[])), ero(1)]),
            pcc_error(STATEFUL_HEADER_FLAGS),
        ),
        (
            in_report(&[lsp(1, 0, &[]), srp(0), ero(1)]),
            pcc_error(OBJECT_ORDER),
        ),
        (
            in_report(&[srp(0), ero(1), lsp(1, 0, &[])]),
            pcc_error(OBJECT_ORDER),
        ),
        (
            in_report(&[srp(0), lsp(1, 0, &[])]),
            pcc_error(REPORT_ERO_MISSING),
        ),
        (
            in_report(&[lsp(3, 0, &[name("te")]), ero(0)]),
            pcc_error(LSP_IDENTIFIERS_MISSING),
        ),
        (
            message(PCERR, &[object(13, &[word(0x0501)]), srp(0)]),
            pcc_error(ERROR_SRP_FIRST),
        ),
        (message(99, &[]), pcc_warning(UNKNOWN_MESSAGE)),
    ] {
        expect(&[verdict], |s| s.synchronise().pcc(bytes));
    }
    expect_nothing(|s| {
        let unknown = [lsp(1, 0, &[tlv(65505, &[1; 6])]), object(43, &[word(0)])].concat();
        s.synchronise()
            .pcc(in_report(&[srp(0), unknown, ero(1), object(200, &[])]))
    });
}

#[test]
fn a_length_that_is_too_large_is_found_at_its_frame_and_hides_no_answer() {
    let mut long = report(0, 1, 0, &[]);
    long[2] = 2;
    let findings = expect(&[pcc_error(HEADER_VERSION)], |s| {
        s.synchronise().pcc(long.clone());
        s.pce(update(1, 2, &[])).pcc(report(1, 2, D, &[])).linger()
    });
    assert_eq!(findings[0].frame, 11);
    // With nothing after it, it looks like a capture that stops there.
    expect(&[pcc_note(TCP_TRANSPORT)], |s| s.synchronise().pcc(long));
}

#[test]
fn a_request_has_one_path_unless_an_extension_gives_it_more() {
    let paths = |between| message(PCUPD, &[srp(1), lsp(2, D, &[]), ero(1), between, ero(2)]);
    expect(&[pce_error(OBJECT_ORDER)], |s| {
        s.synchronise().pce(paths(Vec::new()))
    });
    expect_silence(|s| s.synchronise().pce(paths(object(41, &[word(0)]))));
}

#[test]
fn unassigned_flags_are_noted() {
    let noted = [pcc_note(STATEFUL_CAPABILITY_RESERVED)];
    expect(&noted, |s| s.open_with(&pcc_tlvs(1 << 15 | 5), &pce_tlvs()));
    expect_silence(|s| s.open_with(&pcc_tlvs(1 << 14 | 5), &pce_tlvs()));
    let mut flagged = report(0, 1, 0, &[]);
    flagged[8] = 0x80;
    expect(&[pcc_note(SRP_FLAGS_RESERVED)], |s| {
        s.synchronise().pcc(flagged)
    });
}

#[test]
fn a_session_is_kept_alive_and_ends_with_close() {
    expect_nothing(|s| {
        s.synchronise()
            .pause(31)
            .pcc(keepalive())
            .pce(close())
            .disconnect()
    });
    expect(&[pcc_warning(KEEPALIVE_SENT)], |s| {
        s.synchronise()
            .pause(30)
            .pce(keepalive())
            .pause(30)
            .pcc(keepalive())
    });
    expect(&[pcc_warning(CLOSE_BEFORE_DISCONNECT)], |s| {
        s.synchronise().disconnect()
    });
    expect(&[pcc_note(CONNECTION_LOST)], |s| s.synchronise().reset());
    expect(&[pcc_error(CLOSE_RECEIVED)], |s| {
        s.synchronise().pce(close()).pause(9).pcc(keepalive())
    });
    expect_nothing(|s| s.synchronise().pce(close()).pcc_crossing(keepalive()));
}

#[test]
fn a_new_session_has_a_new_id() {
    expect(&[pce_error(SESSION_ID_INCREMENTS)], |s| {
        s.synchronise()
            .pce(close())
            .disconnect()
            .connect()
            .pcc(open(2, &pcc_tlvs(5)))
            .pce(open(1, &pce_tlvs()))
    });
}

#[test]
fn the_dialect_decides_which_document_is_cited() {
    let mut script = Script::default();
    script.synchronise().pce(delete(1, 9));
    let pcap = script.pcap();
    for (dialect, document) in [
        (Dialect::Rfc, Document::Rfc8281),
        (Dialect::Draft, Document::Init),
    ] {
        let options = Options {
            codec: Codec::new(dialect),
            ..Options::default()
        };
        let outcome = Outcome::of(&pcap, &options);
        let cited: Vec<_> = outcome
            .accusations()
            .map(|finding| (finding.document, finding.section))
            .collect();
        assert_eq!(cited, [(document, "5.4")]);
    }
}

#[test]
fn every_kind_of_file_gives_the_same_findings() {
    let mut script = Script::default();
    script
        .synchronise()
        .pce(update(1, 1, &[]))
        .pcc(report(1, 1, C, &[]))
        .disconnect();
    let packets = packets::packets(&script.pcap());
    let findings = audit(&packets).findings;
    assert_eq!(findings.len(), 4);
    for form in Form::all() {
        assert_eq!(
            Outcome::of(&form.write(&packets), &Options::default()).findings,
            findings,
            "{form:?}"
        );
    }
    for (name, packets) in packets::deliveries(&packets) {
        assert_eq!(
            verdicts(&audit(&packets).findings),
            verdicts(&findings),
            "{name}"
        );
    }
}
