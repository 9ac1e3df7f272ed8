//! Answers that stand for several requests, and requests that are sent behind one another.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::requests::created;
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

#[test]
fn an_answer_acknowledges_the_earlier_updates_of_its_lsp_only() {
    for answer in [report(3, 2, D, &[]), error(3, (24, 2))] {
        expect_silence(|s| {
            created(s)
                .pce(update(2, 2, &[]))
                .pce(update(3, 2, &[]))
                .pcc(answer.clone())
                .linger()
        });
        expect_silence(|s| {
            let both = [2, 3].map(|id| update(id, 2, &[])[4..].to_vec());
            created(s)
                .pce(message(PCUPD, &both))
                .pcc(answer.clone())
                .linger()
        });
        expect(&[pcc_error(UPDATE_REPORTED)], |s| {
            created(s)
                .pce(update(2, 3, &[]))
                .pce(update(3, 2, &[]))
                .pcc(answer)
                .linger()
        });
    }
    expect_silence(|s| {
        created(s)
            .pce(update(2, 3, &[]))
            .pce(delete(3, 3))
            .pcc(deleted(3, 3));
        s.pcc(report(0, 3, 0, &[name("other")])).linger()
    });
}

#[test]
fn an_update_may_be_dropped_with_the_delegation() {
    expect(&[pcc_note(UPDATE_REPORTED)], |s| {
        s.synchronise()
            .pce(update(1, 2, &[]))
            .pcc(report(0, 2, 0, &[]));
        s.idle().pcc(report(0, 2, D, &[])).linger()
    });
}

#[test]
fn the_old_path_of_a_migration_goes_without_the_lsp() {
    fn rsvp(flags: u32) -> Bytes {
        message(
            PCRPT,
            &[
                lsp(3, flags, &[name("te"), identifiers(1)]),
                object(7, &[ipv4_hop()]),
            ],
        )
    }
    fn migrated(s: &mut Script, removal: Bytes) -> &mut Script {
        s.synchronise()
            .pcc(rsvp(D))
            .pce(update(1, 3, &[]))
            .pcc(report(1, 3, D, &[identifiers(0)]));
        s.pcc(removal).idle().pce(update(2, 3, &[]))
    }
    expect_silence(|s| migrated(s, rsvp(D | R)).pcc(report(2, 3, D, &[])));
    expect(&[pce_warning(ONLY_DELEGATE_UPDATES)], |s| {
        migrated(s, report(0, 3, D | R, &[identifiers(0)])).pcc(error(2, (19, 3)))
    });
}

#[test]
fn a_pce_may_trigger_a_synchronisation_if_both_offer_that() {
    let trigger = |id, plsp_id| message(PCUPD, &[srp(id), lsp(plsp_id, S, &[]), ero(0)]);
    expect_silence(|s| {
        s.open_with(&pcc_tlvs(13), &[stateful(13), sr_capability(1, 0)]);
        s.pcc(report(0, 1, S, &[name("a")]))
            .pcc(report(0, 2, S | D, &[name("b")]))
            .pcc(end_of_sync());
        s.pce(trigger(1, 0))
            .pcc(report(1, 1, S, &[]))
            .pcc(report(1, 2, S | D, &[]))
            .pcc(end_of_sync());
        s.pce(trigger(2, 1)).pcc(report(2, 1, 0, &[]));
        s.pce(trigger(3, 2)).pcc(report(3, 2, D, &[])).linger()
    });
    expect(&[pce_error(UPDATE_FLAGS_CLEAR)], |s| {
        s.open_with(&pcc_tlvs(13), &pce_tlvs())
            .pcc(report(0, 1, S | D, &[name("a")]))
            .pcc(end_of_sync());
        s.pce(trigger(1, 1))
    });
}

#[test]
fn a_request_is_judged_by_the_outcome_of_the_one_before_it() {
    fn twice(s: &mut Script) -> &mut Script {
        s.synchronise()
            .pce(create(1, &[name("a")]))
            .pce(create(2, &[name("a")]))
    }
    let made = |id, plsp_id| report(id, plsp_id, D | C, &[name("a")]);
    let taken = pce_error(CREATE_FRESH_NAME);
    expect(
        &[taken, pcc_error(CREATE_NAME_IN_USE), pcc_error(NAME_UNIQUE)],
        |s| twice(s).pcc(made(1, 3)).pcc(made(2, 4)),
    );
    expect(&[taken], |s| {
        twice(s).pcc(made(1, 3)).pcc(error(2, (23, 1)))
    });
    expect_silence(|s| twice(s).pcc(error(1, (24, 2))).pcc(made(2, 3)));

    let undue = pce_warning(ONLY_DELEGATE_UPDATES);
    expect(&[undue, pcc_error(UPDATE_NEEDS_DELEGATION)], |s| {
        s.synchronise().pce(give_back(1, 2)).pce(update(2, 2, &[]));
        s.pcc(report(1, 2, 0, &[])).pcc(report(2, 2, 0, &[]))
    });
    expect(&[undue, pcc_error(UPDATE_UNKNOWN_LSP)], |s| {
        created(s).pce(delete(2, 3)).pce(update(3, 3, &[]));
        s.pcc(deleted(2, 3)).pcc(made(3, 3))
    });
    // An update from before the return may finish after it.
    expect_silence(|s| {
        s.synchronise().pce(update(1, 2, &[])).pce(give_back(2, 2));
        s.pcc(report(2, 2, 0, &[])).pcc(report(1, 2, 0, &[]))
    });
}

#[test]
fn a_deletion_of_all_removes_the_initiated_lsps_and_no_others() {
    fn swept(s: &mut Script) -> &mut Script {
        created(s)
            .pce(create(2, &[name("b")]))
            .pcc(report(2, 4, D | C, &[name("b")]));
        s.pce(delete(3, 0)).pcc(deleted(3, 3))
    }
    let wrong = [pcc_warning(DELETE_ALL_DELEGATED)];
    expect(&wrong, |s| swept(s).linger());
    expect(&wrong, |s| {
        swept(s).pcc(deleted(3, 4)).pcc(report(3, 1, R, &[]))
    });
    expect_silence(|s| swept(s).pcc(error(3, (24, 2))).linger());
    expect_silence(|s| {
        swept(s).pcc(deleted(3, 4)).pce(create(4, &[name("b")]));
        s.pcc(report(4, 4, D | C, &[name("b")])).linger()
    });
}

#[test]
fn an_answer_has_an_id_that_was_sent_for_its_lsp() {
    fn skipped(s: &mut Script) -> &mut Script {
        created(s).pce(update(9, 2, &[])).pcc(report(9, 2, D, &[]))
    }
    for id in [5, 9] {
        expect(&[pcc_warning(UNSOLICITED_SRP_ID_ZERO)], |s| {
            skipped(s).pcc(report(id, 1, 0, &[]))
        });
    }
    expect_silence(|s| skipped(s).pcc(report(1, 3, D | C, &[])));
    expect(&[pce_error(REPLY_ECHOES_REQUEST_ID)], |s| {
        s.synchronise().pcc(path_request(1)).pcc(path_request(9));
        s.pce(message(PCREP, &[rp(5), ero(1)]))
    });
}

pub fn path_request(id: u32) -> Bytes {
    message(PCREQ, &[rp(id), processed(end_points())])
}

#[test]
fn a_path_request_without_a_reply_is_noted_unless_it_is_cancelled() {
    expect(&[pce_note(REPLY_NO_PATH)], |s| {
        s.synchronise().pcc(path_request(1)).linger()
    });
    let cancellation = message(
        5,
        &[object(2, &[word(0), word(1)]), object(12, &[word(0x0101)])],
    );
    expect_silence(|s| {
        s.synchronise()
            .pcc(path_request(1))
            .pcc(cancellation)
            .linger()
    });
}
