//! PCErrs whose reason cannot be true, and the rule that a fatal one is cited under.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::answers::path_request;
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

fn rsvp_only() -> [Bytes; 2] {
    [stateful(5), tlv(34, &[0, 0, 0, 1, 0])]
}

#[test]
fn a_pcc_does_not_refuse_what_its_open_offers() {
    for (code, verdict) in [
        ((19, 2), pcc_error(UPDATE_REPORTED)),
        ((10, 3), pcc_note(UPDATE_REPORTED)),
    ] {
        expect(&[verdict], |s| {
            s.synchronise().pce(update(1, 2, &[])).pcc(error(1, code))
        });
    }
}

#[test]
fn a_pce_does_not_complain_of_what_was_not_done() {
    for (code, rule) in [((6, 8), REPORT_LSP_MISSING), ((19, 5), REPORT_NOT_STATEFUL)] {
        expect(&[pce_warning(rule)], |s| {
            s.synchronise().pce(error(0, code))
        });
    }
    expect(&[pcc_error(REPORT_LSP_MISSING)], |s| {
        s.synchronise().pcc(message(PCRPT, &[srp(0), ero(1)]));
        s.pce(error(0, (6, 8))).pce(error(0, (6, 8)))
    });
    for (code, rule) in [((10, 12), SR_SUB_TLV_MISSING), ((10, 21), MSD_ZERO)] {
        expect(&[pce_warning(rule)], |s| {
            s.connect().pcc(open(1, &pcc_tlvs(5))).pce(error(0, code))
        });
    }
    let refusal = || {
        message(
            PCERR,
            &[object(2, &[word(0), word(1)]), object(13, &[word(0x1501)])],
        )
    };
    expect(&[pce_error(REPLY_ERO_FORMAT)], |s| {
        s.synchronise().pcc(path_request(1)).pce(refusal())
    });
    expect(&[pcc_error(SETUP_TYPES_RESPECTED)], |s| {
        s.open_with(&pcc_tlvs(5), &rsvp_only())
            .pcc(end_of_sync())
            .pcc(path_request(1))
            .pce(refusal())
    });
}

#[test]
fn a_session_that_outlives_a_setup_type_error_breaks_the_rule_of_its_occasion() {
    expect(
        &[
            pce_error(SETUP_TYPES_RESPECTED),
            pcc_error(INITIATE_SETUP_TYPE_UNSUPPORTED),
        ],
        |s| {
            s.open_with(&rsvp_only(), &pce_tlvs()).pcc(end_of_sync());
            s.pce(create(1, &[name("a")])).pcc(error(1, (21, 1))).idle()
        },
    );
    let rsvp = message(
        PCRPT,
        &[
            srp_of_type(1, false, 0),
            lsp(2, D, &[identifiers(1)]),
            ero(0),
        ],
    );
    expect(
        &[
            pcc_error(SETUP_TYPE_ECHOED),
            pce_error(UPDATE_SETUP_TYPE_MISMATCH),
        ],
        |s| {
            s.synchronise()
                .pce(update(1, 2, &[]))
                .pcc(rsvp)
                .pce(error(1, (21, 2)))
                .idle()
        },
    );
}

#[test]
fn a_speaker_uses_only_what_its_own_open_offers() {
    let first = || report(0, 1, S, &[name("a")]);
    expect(&[pcc_warning(SETUP_TYPES_ANNOUNCED)], |s| {
        s.open_with(&rsvp_only(), &pce_tlvs()).pcc(first())
    });
    expect_silence(|s| s.open_with(&pcc_tlvs(5), &rsvp_only()).pcc(first()));
    expect(&[pce_warning(SETUP_TYPES_ANNOUNCED)], |s| {
        s.open_with(&pcc_tlvs(5), &rsvp_only())
            .pcc(end_of_sync())
            .pce(create(1, &[name("a")]))
    });
    expect(
        &[
            pce_error(INITIATE_NEEDS_CAPABILITY),
            pcc_warning(INITIATE_NEEDS_CAPABILITY),
        ],
        |s| {
            s.open_with(&pcc_tlvs(1), &pce_tlvs()).pcc(end_of_sync());
            s.pce(create(1, &[name("a")]))
                .pcc(report(1, 1, D | C, &[name("a")]))
        },
    );
}

#[test]
fn a_refused_open_is_not_in_force_when_the_capture_lacks_the_second() {
    let mut hasty = open(1, &pcc_tlvs(5));
    hasty[9] = 1;
    expect_silence(|s| {
        s.connect()
            .pcc(hasty)
            .pce(open(1, &pce_tlvs()))
            .pcc(keepalive())
            .pce(error(0, (1, 4)));
        s.pcc(open(1, &pcc_tlvs(5)))
            .pce(keepalive())
            .pcc(end_of_sync())
            .linger()
    });
}
