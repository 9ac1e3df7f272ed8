//! Answers and explanations that come late, and requests that are sent while they are awaited.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::requests::created;
use super::*;

fn named(id: u32) -> [Bytes; 1] {
    [name(&id.to_string())]
}

/// The PCE asks for ten LSPs at once, and the PCC makes one in ten seconds, except for `skipped`.
fn slowly_created(script: &mut Script, skipped: u32) -> &mut Script {
    script.synchronise();
    for id in 1..=10 {
        script.pce(create(id, &named(id)));
    }
    for id in (1..=10).filter(|id| *id != skipped) {
        script.idle().pcc(report(id, id + 2, D | C, &named(id)));
    }
    script
}

#[test]
fn a_request_waits_for_those_before_it() {
    expect_as_written(&[], |s| slowly_created(s, 0).linger());
    for skipped in [1, 5, 10] {
        expect_as_written(&[pcc_error(CREATE_REPORTED)], |s| {
            slowly_created(s, skipped).linger()
        });
    }
}

#[test]
fn a_deletion_of_all_may_be_slow_while_it_goes_on() {
    for (last, expected) in [(12, &[][..]), (11, &[pcc_warning(DELETE_ALL_DELEGATED)])] {
        expect_as_written(expected, |s| {
            slowly_created(s, 0)
                .pce(delete(11, 0))
                .pce(update(12, 2, &[]));
            for plsp_id in 3..=last {
                s.idle().pcc(deleted(11, plsp_id));
            }
            s.pcc(report(12, 2, D, &[])).linger()
        });
    }
}

#[test]
fn a_request_that_was_held_up_has_time_once_it_arrives() {
    fn arrived(s: &mut Script) -> &mut Script {
        s.synchronise()
            .pce(update(1, 2, &[]))
            .pause(3600)
            .pcc(keepalive())
    }
    expect_as_written(&[], |s| arrived(s).pcc(report(1, 2, D, &[])).idle());
    expect_as_written(&[pcc_error(UPDATE_REPORTED)], |s| arrived(s).idle());
}

#[test]
fn a_name_is_free_behind_a_deletion_of_all() {
    fn remade(s: &mut Script) -> &mut Script {
        created(s)
            .pce(create(2, &named(2)))
            .pcc(report(2, 4, D | C, &named(2)));
        s.pce(delete(3, 0))
            .pcc(deleted(3, 3))
            .pce(create(4, &named(2)));
        s.pcc(deleted(3, 4)).pcc(report(4, 5, D | C, &named(2)))
    }
    expect_silence(remade);
    expect(&[pce_error(CREATE_FRESH_NAME)], |s| {
        remade(s).pce(create(5, &named(2))).pcc(error(5, (23, 1)))
    });
}

#[test]
fn a_report_right_behind_a_refusal_may_explain_it() {
    fn refused(s: &mut Script, value: u8) -> &mut Script {
        s.synchronise()
            .pce(update(1, 2, &[]))
            .pcc(error(1, (19, value)))
    }
    let wrong = [pcc_error(UPDATE_REPORTED)];
    for (value, flags) in [(1, 0), (3, D | R)] {
        expect_as_written(&[], |s| {
            refused(s, value).pcc(report(0, 2, flags, &[])).idle()
        });
        expect(&wrong, |s| {
            refused(s, value).idle().pcc(report(0, 2, flags, &[]))
        });
    }
    expect(&wrong, |s| refused(s, 3).pcc(report(0, 2, 0, &[])));
    expect(&wrong, |s| {
        refused(s, 1).pce(give_back(2, 2)).pcc(report(2, 2, 0, &[]))
    });
}

#[test]
fn an_unanswered_deletion_may_be_sent_again() {
    expect(&[pce_note(DELETE_REQUEST)], |s| {
        created(s).pce(delete(2, 3)).idle().pce(delete(3, 3));
        s.pcc(deleted(2, 3)).pcc(error(3, (19, 3)))
    });
    expect(&[pce_warning(DELETE_REQUEST)], |s| {
        created(s).pce(delete(2, 3)).pcc(deleted(2, 3));
        s.pce(delete(3, 3)).pcc(error(3, (19, 3)))
    });
}

#[test]
fn an_update_may_follow_the_takeover_of_a_returned_lsp() {
    fn reclaimed(s: &mut Script) -> &mut Script {
        created(s)
            .pce(give_back(2, 3))
            .pce(message(PCINITIATE, &[srp(3), lsp(3, 0, &[])]))
    }
    let (returned, taken) = (report(2, 3, C, &[]), report(3, 3, D | C, &[]));
    expect_as_written(&[], |s| {
        reclaimed(s).pce(update(4, 3, &[])).pcc(returned.clone());
        s.pce(update(5, 3, &[]))
            .pcc(taken)
            .pcc(report(5, 3, D | C, &[]))
    });
    expect_as_written(&[pce_warning(ONLY_DELEGATE_UPDATES)], |s| {
        reclaimed(s).pcc(returned).pcc(error(3, (24, 2)));
        s.pce(update(4, 3, &[])).pcc(error(4, (19, 1)))
    });
}

#[test]
fn a_pcerr_that_names_no_request_excuses_only_those_that_had_arrived() {
    fn asked(s: &mut Script) -> &mut Script {
        s.synchronise().pce(update(1, 2, &[]))
    }
    let (vague, unanswered) = (error(0, (2, 0)), [pcc_error(UPDATE_REPORTED)]);
    expect_as_written(&[], |s| asked(s).pcc(vague.clone()).linger());
    expect_as_written(&unanswered, |s| {
        asked(s).pcc_crossing(vague.clone()).linger()
    });
    expect_as_written(&unanswered, |s| {
        asked(s).pcc(vague).pce(update(2, 2, &[])).linger()
    });
}

#[test]
fn after_a_gap_a_report_may_be_of_an_older_lsp_of_the_same_name() {
    let made = |id, plsp_id| report(id, plsp_id, D | C, &[name("made")]);
    let mut packets = packets_of(|s| {
        created(s)
            .pce(create(2, &[name("made")]))
            .pcc(made(1, 3))
            .pcc(error(2, (23, 1)))
    });
    packets.remove(packets.len() - 4);
    expect_of(&[], &packets);
    expect(&[pcc_error(INITIATE_ECHO_SRP_ID)], |s| {
        s.synchronise()
            .pce(create(2, &[name("made")]))
            .pcc(made(1, 3))
    });
}
