//! The path that is asked for, the one that is reported, and a data plane that takes its time.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::parts::*;
use super::*;

fn lent(id: u32, flags: u32, instance: u8, path: Bytes) -> Bytes {
    message(
        PCRPT,
        &[srp(id), lsp(2, D | flags, &[identifiers(instance)]), path],
    )
}

#[test]
fn another_path_than_was_asked_for_is_noted() {
    let node = |last: u8| route(&format!("240c1001 03e81000 c00002{last:02x}"));
    let (label, other_label) = (route("24080009 03e81000"), route("24080009 03e82000"));
    for (asked, reported, differs) in [
        (node(3), node(4), true),
        (label.clone(), other_label, true),
        (label.clone(), node(3), false),
        (node(3), label, false),
    ] {
        let findings = expect(&[], |s| {
            s.synchronise()
                .pce(update_with(&[], &[asked]))
                .pcc(lent(1, UP, 1, reported))
        });
        let expected = Vec::from_iter(differs.then_some(pcc_note(UPDATE_UNACCEPTABLE)));
        assert_eq!(verdicts(&findings), expected);
    }
}

#[test]
fn going_up_may_show_the_old_state_and_the_outcome_may_follow() {
    fn going_up(script: &mut Script) -> &mut Script {
        script.synchronise().pcc(lent(0, UP, 1, ero(2)));
        script
            .pce(update_with(&[segment(1000)], &[ero(3)]))
            .pcc(lent(1, GOING_UP, 1, ero(2)))
    }
    expect_silence(|s| {
        going_up(s)
            .pcc(lent(0, UP, 2, ero(3)))
            .pcc(lent(0, R, 1, ero(2)))
            .linger()
    });
    let failed = [identifiers(1), tlv(20, &word(8))];
    expect_silence(|s| going_up(s).pcc(report(0, 2, D | UP, &failed)).linger());
    expect(&[pcc_note(UPDATE_UNACCEPTABLE)], |s| {
        going_up(s).pcc(lent(0, UP, 1, ero(2)))
    });
    // The outcome is no answer to a second request for the same path.
    expect_silence(|s| {
        going_up(s).pce(message(PCUPD, &[srp(2), lsp(2, D, &[]), ero(3)]));
        s.pcc(lent(0, UP, 2, ero(3)))
    });
    // Nor is the end of the old path an answer to a request to go back to it.
    expect_silence(|s| {
        going_up(s).pcc(lent(0, UP, 2, ero(3)));
        s.pce(message(PCUPD, &[srp(2), lsp(2, D, &[]), ero(2)]))
            .pcc(lent(0, R, 1, ero(2)))
    });
}

#[test]
fn a_delegation_in_place_of_a_path_request_is_noted() {
    let pathless = || message(PCRPT, &[srp(0), lsp(3, D | A, &[name("new")]), ero(0)]);
    expect(&[pcc_note(REQUEST_BEFORE_DELEGATION)], |s| {
        s.synchronise().pcc(pathless())
    });
    expect_silence(|s| {
        s.synchronise()
            .pcc(request_with(&[]))
            .pce(reply_with(&[object(3, &[word(0)])]));
        s.pcc(pathless())
    });
}

#[test]
fn the_object_that_is_blamed_for_disorder_is_the_one_out_of_place() {
    let (bandwidth, metric) = (object(5, &[word(0)]), object(6, &[word(2), word(0)]));
    for (objects, text) in [
        (
            vec![
                ero(2),
                lspa(&[]),
                bandwidth.clone(),
                metric.clone(),
                recorded(""),
            ],
            "RRO after LSPA",
        ),
        (vec![bandwidth, metric, ero(2)], "ERO after BANDWIDTH"),
    ] {
        let findings = expect(&[pcc_error(OBJECT_ORDER)], |s| {
            s.synchronise().pcc(report_with(0, &[], &objects))
        });
        assert!(findings[0].text.contains(text), "{findings:?}");
    }
}

#[test]
fn a_reply_is_judged_as_a_speaker_judges_it() {
    let bound = object(6, &[word(0x010b), word(1_f32.to_bits())]);
    expect(&[pce_error(SID_DEPTH_BOUND)], |s| {
        s.synchronise()
            .pcc(request_with(&[bound]))
            .pce(reply_with(&[ero(1), ero(2)]))
    });
    let without_p = message(
        PCREP,
        &[object(2, &[word(0), word(1), tlv(28, &word(1))]), ero(2)],
    );
    expect(&[pce_error(RP_P_FLAG)], |s| {
        s.synchronise()
            .pcc(request_with(&[]))
            .pce(without_p)
            .pcc(error(0, (10, 1)))
    });
}
