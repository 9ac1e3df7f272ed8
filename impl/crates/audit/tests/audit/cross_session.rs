//! The sessions of one PCC, side by side and one after another.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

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

/// Synchronises these LSPs, from PLSP-ID 1 up.
fn having<'a>(script: &'a mut Script, names: &[&str]) -> &'a mut Script {
    for (plsp_id, text) in (1..).zip(names) {
        script.pcc(report(0, plsp_id, S, &[name(text)]));
    }
    script.pcc(end_of_sync())
}

#[test]
fn two_speakers_have_one_session() {
    expect_as_written(&[pce_error(SECOND_SESSION)], |s| {
        having(reopen(s.synchronise(), 2, 2), &["local", "lent"])
            .port(50_000)
            .idle()
    });
    // The PCC has lost the first, and the PCE has yet to find out.
    expect_as_written(&[], |s| {
        reopen(s.synchronise(), 2, 2)
            .port(50_000)
            .pause(10)
            .pce(keepalive())
    });
    expect_as_written(&[], |s| {
        s.synchronise()
            .port(50_001)
            .connect()
            .pcc(open(2, &pcc_tlvs(5)))
            .pce(error(0, (9, 1)));
        s.disconnect().port(50_000).idle()
    });
}

#[test]
fn two_pccs_may_share_an_address() {
    let doubt = [pce_note(SECOND_SESSION)];
    expect_as_written(&doubt, |s| {
        having(reopen(s.synchronise(), 1, 2), &["other"])
            .port(50_000)
            .idle()
    });
    let twins = packets_of(|s| {
        having(reopen(s.synchronise(), 2, 2), &["local", "lent"])
            .port(50_000)
            .idle()
    });
    let on_one_host = packets::readdress(&twins, |address| match address.port() {
        4189 => ([127, 0, 0, 2], 4189).into(),
        port => ([127, 0, 0, 1], port).into(),
    });
    expect_of(&doubt, &on_one_host);

    let (wrong, doubt) = (pcc_warning(PLSP_ID_STABLE), pcc_note(PLSP_ID_STABLE));
    for (expected, names) in [
        (&[doubt][..], ["other", "local"]),
        (&[wrong, wrong], ["lent", "local"]),
    ] {
        expect_as_written(expected, |s| {
            having(s.synchronise().between(2, 9).port(50_001).open(), &names).idle();
            s.between(2, 1).port(50_000).idle()
        });
    }
}

#[test]
fn a_session_id_may_repeat_after_a_crash_but_not_after_a_close() {
    let doubt = [pcc_note(SESSION_ID_INCREMENTS)];
    expect_as_written(&doubt, |s| reopen(s.synchronise(), 1, 2));
    let dead = message(CLOSE, &[object(15, &[word(2)])]);
    expect_as_written(&doubt, |s| reopen(s.synchronise().pce(dead), 1, 2));
    expect_as_written(&[pcc_error(SESSION_ID_INCREMENTS)], |s| {
        reopen(s.synchronise().pce(close()), 1, 2)
    });
}

#[test]
fn a_replaced_session_is_finished_once_it_has_long_been_silent() {
    for (is_silent, ports) in [(true, [50_000, 50_001]), (false, [50_001, 50_000])] {
        let packets = packets_of(|s| {
            having(reopen(s.synchronise(), 2, 2), &[]);
            for _ in 0..70 {
                if !is_silent {
                    s.port(50_000).idle();
                }
                s.port(50_001).idle();
            }
            s.pce(close()).disconnect()
        });
        let sessions = audit(&packets).sessions;
        let ended: Vec<_> = sessions.iter().map(|session| session.pcc.port()).collect();
        assert_eq!(ended, ports);
    }
}

#[test]
fn an_open_after_a_gap_may_belong_to_the_next_connection() {
    let mut packets = packets_of(|s| s.synchronise().pcc(keepalive()).pcc(open(2, &pcc_tlvs(5))));
    expect_of(&[pcc_warning(SESSION_UP)], &packets);
    packets.remove(packets.len() - 2);
    expect_of(&[pcc_note(SESSION_UP)], &packets);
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
    expect(&[pcc_note(SYNC_CREATE_FLAG)], |s| again(s, 1, D));
    expect_silence(|s| again(s, 1, D | C));
    expect_silence(|s| again(s, 600, D));
}
