//! The sessions of one PCC, side by side and one after another.

use pcep_proto::spec::rule::*;
use pcep_tests::script::*;

use super::requests::created;
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

/// Opens a session from another port, with these session IDs.
fn reopen(script: &mut Script, pcc: u8, pce: u8) -> &mut Script {
    script
        .port(50_001)
        .connect()
        .pcc(open(pcc, &pcc_tlvs(5)))
        .pce(open(pce, &pce_tlvs()));
    script.pcc(keepalive()).pce(keepalive())
}

/// Like `expect`, for sessions that only their ports tell apart.
#[track_caller]
fn expect_by_port(expected: &[Verdict], write: impl FnOnce(&mut Script) -> &mut Script) {
    let mut script = Script::default();
    write(&mut script);
    let outcome = Outcome::of(&script.pcap(), &Options::default());
    assert_eq!(verdicts(outcome.accusations()), expected);
}

#[test]
fn two_speakers_have_one_session() {
    expect_by_port(&[pce_error(SECOND_SESSION)], |s| {
        reopen(s.synchronise(), 2, 2).port(50_000).idle()
    });
    // The PCC has lost the first, and the PCE has yet to find out.
    expect_by_port(&[], |s| {
        reopen(s.synchronise(), 2, 2)
            .port(50_000)
            .pause(10)
            .pce(keepalive())
    });
    expect_by_port(&[], |s| {
        s.synchronise()
            .port(50_001)
            .connect()
            .pcc(open(2, &pcc_tlvs(5)))
            .pce(error(0, (9, 1)));
        s.disconnect().port(50_000).idle()
    });
}

#[test]
fn a_session_that_replaces_a_half_open_one_has_a_new_id() {
    expect_by_port(&[pce_error(SESSION_ID_INCREMENTS)], |s| {
        reopen(s.synchronise(), 2, 1)
    });
}

#[test]
fn an_lsp_that_another_pce_holds_is_no_orphan() {
    fn backup(script: &mut Script) -> &mut Script {
        created(script)
            .between(2, 9)
            .open()
            .pcc(report(0, 3, S | C, &[name("made")]))
            .pcc(end_of_sync())
    }
    let takeover = message(PCINITIATE, &[srp(1), lsp(3, 0, &[])]);
    for (request, answer, rule) in [
        (takeover, report(1, 3, D | C, &[]), TAKEOVER_NOT_ORPHAN),
        (
            create(1, &[name("made")]),
            report(1, 4, D | C, &[name("made")]),
            CREATE_NAME_IN_USE,
        ),
    ] {
        expect(&[pcc_error(rule)], |s| {
            backup(s)
                .pce(request.clone())
                .pcc(answer.clone())
                .between(2, 1)
                .linger()
        });
        // Its holder's session may be dead.
        expect_nothing(|s| backup(s).pce(request).pcc(answer).idle());
    }
}

#[test]
fn an_lsp_has_one_plsp_id_at_a_time() {
    fn renumbered(script: &mut Script) -> &mut Script {
        script
            .between(2, 9)
            .open()
            .pcc(report(0, 7, S, &[name("local")]))
            .pcc(end_of_sync())
            .idle()
    }
    expect(&[pcc_warning(PLSP_ID_STABLE)], |s| {
        renumbered(s.synchronise()).between(2, 1).idle()
    });
    expect_nothing(|s| renumbered(s.synchronise()));
}

#[test]
fn an_initiated_lsp_is_still_one_on_the_next_session() {
    fn again(script: &mut Script, pause: u64, flags: u32) -> &mut Script {
        created(script).pce(close()).disconnect().pause(pause);
        reopen(script, 2, 2).pcc(report(0, 3, S | flags, &[name("made")]))
    }
    expect(&[pcc_error(SYNC_CREATE_FLAG)], |s| again(s, 1, D));
    expect_silence(|s| again(s, 1, D | C));
    expect_silence(|s| again(s, 600, D));
}
