//! Requests and their answers: SRP-IDs, delegation, the initiated lifecycle and paths.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::*;

/// A session on which the PCE has created "made" as PLSP-ID 3, with SRP-ID 1.
pub fn created(script: &mut Script) -> &mut Script {
    script
        .synchronise()
        .pce(create(1, &[name("made")]))
        .pcc(report(1, 3, D | C, &[name("made")]))
}

#[test]
fn a_whole_lifecycle_draws_no_finding() {
    let findings = expect(&[], |s| {
        created(s)
            .pcc(report(1, 3, D | C | UP, &[]))
            .pce(update(2, 2, &[]))
            .pcc(report(2, 2, D, &[]))
            .pce(give_back(3, 3))
            .pcc(report(3, 3, C, &[]))
            .pce(message(PCINITIATE, &[srp(4), lsp(3, 0, &[])]))
            .pcc(report(4, 3, D | C, &[]))
            .pce(delete(5, 3))
            .pce(create(6, &[name("made")]))
            .pcc(deleted(5, 3))
            .pcc(report(6, 3, D | C, &[name("made")]))
            .pce(delete(7, 0))
            .pcc(deleted(7, 3))
            .idle()
            .pce(close())
            .disconnect()
    });
    assert_eq!(findings, []);
}

#[test]
fn a_wrong_request_that_is_accepted_makes_a_finding_for_each_side() {
    let findings = expect(
        &[
            pce_error(CREATE_FRESH_NAME),
            pcc_error(CREATE_NAME_IN_USE),
            pcc_error(NAME_UNIQUE),
        ],
        |s| {
            s.synchronise().pce(create(1, &[name("local")])).pcc(report(
                1,
                3,
                D | C,
                &[name("local")],
            ))
        },
    );
    let places: Vec<_> = findings
        .iter()
        .map(|f| (f.frame, f.expected_error))
        .collect();
    assert_eq!(
        places,
        [(11, Some((23, 1))), (12, Some((23, 1))), (12, None)]
    );
}

#[test]
fn each_wrong_request_must_draw_its_own_error() {
    let creation = |objects: &[Bytes]| message(PCINITIATE, &[srp(1), objects.concat()]);
    let named = lsp(0, 0, &[name("new")]);
    let path = |hops: &[Bytes]| message(PCUPD, &[srp(1), lsp(2, D, &[]), object(7, hops)]);
    let nai_only = [word(0x2408_1004), word(0xc000_0209)].concat();
    let pcecc = message(PCUPD, &[srp_of_type(1, false, 2), lsp(2, D, &[]), ero(0)]);
    for (request, blame, refusal, code) in [
        (
            update(1, 1, &[]),
            pce_warning(ONLY_DELEGATE_UPDATES),
            UPDATE_NEEDS_DELEGATION,
            (19, 1),
        ),
        (
            update(1, 9, &[]),
            pce_warning(ONLY_DELEGATE_UPDATES),
            UPDATE_UNKNOWN_LSP,
            (19, 3),
        ),
        (
            delete(1, 9),
            pce_warning(DELETE_REQUEST),
            DELETE_UNKNOWN_LSP,
            (19, 3),
        ),
        (
            delete(1, 2),
            pce_warning(DELETE_REQUEST),
            DELETE_NEEDS_INITIATED,
            (19, 9),
        ),
        (
            creation(&[lsp(2, 0, &[])]),
            pce_error(CREATE_REQUEST),
            TAKEOVER_NEEDS_INITIATED,
            (19, 9),
        ),
        (
            creation(&[lsp(7, 0, &[name("new")]), ero(1)]),
            pce_error(CREATE_REQUEST),
            CREATE_NONZERO_PLSP_ID,
            (19, 8),
        ),
        (
            creation(&[lsp(0, 0, &[]), ero(1)]),
            pce_error(CREATE_REQUEST),
            CREATE_NAME_MISSING,
            (10, 8),
        ),
        (
            creation(std::slice::from_ref(&named)),
            pce_error(CREATE_REQUEST),
            CREATE_ERO_MISSING,
            (6, 9),
        ),
        (
            creation(&[named, ero(5)]),
            pce_error(MSD_RESPECTED),
            MSD_EXCEEDED,
            (10, 3),
        ),
        (
            creation(&[ero(1)]),
            pce_error(INITIATE_LSP_MISSING),
            INITIATE_LSP_MISSING,
            (6, 8),
        ),
        (
            message(PCUPD, &[srp(1), lsp(2, D, &[])]),
            pce_error(UPDATE_ERO_MISSING),
            UPDATE_ERO_MISSING,
            (6, 9),
        ),
        (
            path(&[sr_hop(99), ipv4_hop()]),
            pce_error(SR_ERO_MIXED),
            SR_ERO_MIXED,
            (10, 5),
        ),
        (
            path(&[sr_hop(3)]),
            pce_error(SR_BAD_LABEL),
            SR_BAD_LABEL,
            (10, 2),
        ),
        (
            path(&[nai_only]),
            pce_error(NAI_NEEDS_CAPABILITY),
            SR_NAI_UNSUPPORTED,
            (4, 4),
        ),
        (
            pcecc,
            pce_error(SETUP_TYPES_RESPECTED),
            UPDATE_SETUP_TYPE_UNSUPPORTED,
            (21, 1),
        ),
    ] {
        let findings = expect(&[blame], |s| {
            s.synchronise().pce(request.clone()).pcc(error(1, code))
        });
        assert_eq!(findings[0].expected_error, Some(code));
        let both = [blame, pcc_error(refusal)];
        expect(&both, |s| {
            s.synchronise().pce(request.clone()).pcc(error(1, (24, 1)))
        });
        expect(&both, |s| s.synchronise().pce(request.clone()).idle());
        expect(&[blame, pcc_note(refusal)], |s| {
            s.synchronise().pce(request)
        });
    }
}

#[test]
fn a_request_that_may_have_crossed_a_report_is_not_held_against_the_pce() {
    for (change, request, code, rule) in [
        (
            report(0, 2, 0, &[]),
            update(1, 2, &[]),
            (19, 1),
            ONLY_DELEGATE_UPDATES,
        ),
        (
            report(0, 2, D | R, &[]),
            update(1, 2, &[]),
            (19, 3),
            ONLY_DELEGATE_UPDATES,
        ),
        (
            report(0, 3, 0, &[name("new")]),
            create(1, &[name("new")]),
            (23, 1),
            CREATE_FRESH_NAME,
        ),
    ] {
        let (change, request, refusal) = (|| change.clone(), || request.clone(), || error(1, code));
        // As seen at the PCE, at the PCC, over a slow link, and with the report received but unread.
        expect_nothing(|s| {
            s.synchronise()
                .pce(request())
                .pcc_crossing(change())
                .pcc(refusal())
        });
        let unsure = [pce_note(rule)];
        expect(&unsure, |s| {
            s.synchronise()
                .pcc(change())
                .pce_crossing(request())
                .pcc(refusal())
        });
        expect(&unsure, |s| {
            s.synchronise()
                .pcc(change())
                .pause(9)
                .pce_crossing(request())
                .pcc(refusal())
        });
        expect(&unsure, |s| {
            s.synchronise().pcc(change()).pce(request()).pcc(refusal())
        });
        let sure = if rule == CREATE_FRESH_NAME {
            pce_error(rule)
        } else {
            pce_warning(rule)
        };
        expect(&[sure], |s| {
            s.synchronise()
                .pcc(change())
                .pause(9)
                .pce(request())
                .pcc(refusal())
        });
    }
}

#[test]
fn a_pcc_must_refuse_an_update_that_arrives_after_its_revocation() {
    let (revocation, answer) = (|| report(0, 2, 0, &[]), || report(1, 2, 0, &[]));
    let accepted = [pcc_error(UPDATE_NEEDS_DELEGATION)];
    expect(&accepted, |s| {
        s.synchronise()
            .pcc(revocation())
            .pce_crossing(update(1, 2, &[]))
            .pcc(answer())
    });
    expect(&accepted, |s| {
        s.synchronise()
            .pce(update(1, 2, &[]))
            .pcc_crossing(revocation())
            .pcc(answer())
    });
    // One that it had already begun may finish.
    expect_nothing(|s| {
        s.synchronise()
            .pce(update(1, 2, &[]))
            .pcc(revocation())
            .pcc(answer())
    });
}

#[test]
fn a_pce_knows_what_it_has_returned_or_deleted() {
    let blame = [pce_warning(ONLY_DELEGATE_UPDATES)];
    expect(&blame, |s| {
        s.synchronise()
            .pce(give_back(1, 2))
            .pce(update(2, 2, &[]))
            .pcc(report(1, 2, 0, &[]))
            .pcc(error(2, (19, 1)))
    });
    expect(&blame, |s| {
        created(s)
            .pce(delete(2, 3))
            .pcc(deleted(2, 3))
            .pce(update(3, 3, &[]))
            .pcc(error(3, (19, 3)))
    });
}

#[test]
fn a_legal_request_may_be_refused_only_for_a_reason_that_can_be_true() {
    expect(&[pcc_error(DELETE_REPORTED)], |s| {
        created(s).pce(delete(2, 3)).pcc(error(2, (19, 1)))
    });
    expect(&[pcc_error(UPDATE_REPORTED)], |s| {
        created(s).pce(update(2, 3, &[])).pcc(error(2, (19, 3)))
    });
    expect(&[pcc_note(DELETE_REPORTED)], |s| {
        created(s).pce(delete(2, 3)).pcc(error(2, (10, 8)))
    });
    expect_nothing(|s| {
        s.synchronise()
            .pce(create(1, &[name("new")]))
            .pcc(error(1, (19, 6)))
    });
}

#[test]
fn a_pce_initiated_lsp_keeps_its_flags() {
    for (flags, rule) in [(D, CREATE_FLAG_SET), (C, INITIATED_DELEGATED)] {
        expect(&[pcc_error(rule)], |s| {
            s.synchronise()
                .pce(create(1, &[name("new")]))
                .pcc(report(1, 3, flags, &[name("new")]))
        });
    }
    expect(&[pcc_error(CREATE_FLAG_SET)], |s| {
        created(s).pcc(report(0, 3, D, &[]))
    });
    expect(&[pcc_warning(CREATE_FLAG_ONLY_INITIATED)], |s| {
        s.synchronise().pcc(report(0, 1, C, &[]))
    });
    expect(&[pcc_error(DELETE_REPORT_SRP_FLAG)], |s| {
        created(s)
            .pce(delete(2, 3))
            .pcc(report(2, 3, D | C | R, &[]))
    });
    let revoked = pcc_error(INITIATED_NOT_REVOKED);
    expect(&[revoked], |s| {
        created(s)
            .pcc(report(0, 3, C, &[]))
            .pce(error(0, (19, 7)))
            .idle()
    });
    expect(&[revoked, pce_error(INITIATED_REVOKED)], |s| {
        created(s).pcc(report(0, 3, C, &[])).idle()
    });
    // Another PCE's LSP, which later falls to this one.
    expect_nothing(|s| {
        s.synchronise()
            .pcc(report(0, 3, C, &[name("other")]))
            .pcc(report(0, 3, C | D, &[]))
    });
}

#[test]
fn answers_carry_the_srp_id_of_their_request() {
    fn asked(script: &mut Script) -> &mut Script {
        script
            .synchronise()
            .pce(message(PCUPD, &[srp(1), lsp(2, D, &[]), ero(3)]))
    }
    let done = |id| message(PCRPT, &[srp(id), lsp(2, D, &[]), ero(3)]);
    expect_nothing(|s| asked(s).pcc(report(0, 2, D, &[])).pcc(done(1)));
    expect_nothing(|s| {
        asked(s)
            .pce(update(2, 2, &[]))
            .pcc(report(2, 2, D, &[]))
            .idle()
            .idle()
    });
    expect(&[pcc_warning(LATER_REPORTS_SRP_ID_ZERO)], |s| {
        asked(s).pcc(done(1)).pcc(done(1))
    });
    expect(&[pcc_error(UPDATE_REPORTED)], |s| asked(s).pcc(done(0)));
    expect(&[pcc_error(UPDATE_REPORTED)], |s| asked(s).pcc(done(7)));
    expect(&[pcc_error(UPDATE_REPORTED)], |s| {
        (0..7).fold(asked(s), |s, _| s.idle())
    });
    expect(&[pcc_error(ERROR_ECHOES_SRP_ID)], |s| {
        asked(s).pcc(error(0, (24, 1)))
    });
    expect(&[pcc_warning(UNSOLICITED_SRP_ID_ZERO)], |s| {
        s.synchronise().pcc(done(7))
    });
    expect(&[pcc_error(INITIATE_ECHO_SRP_ID)], |s| {
        s.synchronise()
            .pce(create(1, &[name("new")]))
            .pcc(report(0, 3, D | C, &[name("new")]))
    });
}

#[test]
fn srp_ids_rise_and_may_wrap() {
    fn two(script: &mut Script, first: u32, second: u32) -> &mut Script {
        script
            .synchronise()
            .pce(update(first, 2, &[]))
            .pcc(report(first, 2, D, &[]))
            .pce(update(second, 2, &[]))
    }
    expect_nothing(|s| two(s, 0xffff_fffe, 1));
    expect(&[pce_warning(SRP_ID_INCREMENTS)], |s| two(s, 5, 4));
    expect(&[pce_error(SRP_ID_INCREMENTS)], |s| two(s, 5, 0));
    expect(&[pce_error(UPDATE_REQUEST)], |s| {
        two(s, 5, 6).pce(update(6, 2, &[]))
    });
}

#[test]
fn the_last_srp_id_before_a_wrap_needs_its_own_answer() {
    fn answered<'a>(script: &'a mut Script, ids: &[u32]) -> &'a mut Script {
        script.synchronise();
        for id in [0xffff_fffd, 0xffff_fffe, 1, 2] {
            script.pce(update(id, 2, &[]));
        }
        for id in ids {
            script.pcc(report(*id, 2, D, &[]));
        }
        script.linger()
    }
    expect_nothing(|s| answered(s, &[0xffff_fffe, 2]));
    expect(&[pcc_error(SRP_ID_WRAP)], |s| answered(s, &[2]));
}

#[test]
fn an_answer_keeps_the_setup_type_and_the_whole_path() {
    let rsvp = message(
        PCRPT,
        &[
            srp_of_type(1, false, 0),
            lsp(2, D, &[identifiers(1)]),
            object(7, &[ipv4_hop()]),
        ],
    );
    expect(
        &[
            pcc_error(SETUP_TYPE_ECHOED),
            pce_error(UPDATE_SETUP_TYPE_MISMATCH),
        ],
        |s| s.synchronise().pce(update(1, 2, &[])).pcc(rsvp).idle(),
    );
    expect(&[pcc_error(CREATE_USES_ATTRIBUTES)], |s| {
        s.synchronise()
            .pce(message(
                PCINITIATE,
                &[srp(1), lsp(0, 0, &[name("long")]), ero(4)],
            ))
            .pcc(report(1, 3, D | C, &[name("long")]))
    });
    expect(&[pcc_error(SR_NEEDS_SETUP_TYPE)], |s| {
        s.synchronise()
            .pcc(message(PCRPT, &[lsp(1, 0, &[]), ero(2)]))
    });
}

#[test]
fn make_before_break_does_not_remove_the_lsp() {
    let rsvp = |flags, instance| {
        message(
            PCRPT,
            &[
                lsp(3, flags, &[name("te"), identifiers(instance)]),
                object(7, &[ipv4_hop()]),
            ],
        )
    };
    expect_nothing(|s| {
        s.synchronise()
            .pcc(rsvp(D, 1))
            .pcc(rsvp(D, 2))
            .pcc(rsvp(D | R, 1))
            .idle()
            .pce(give_back(1, 3))
            .pcc(message(
                PCRPT,
                &[
                    srp_of_type(1, false, 0),
                    lsp(3, 0, &[identifiers(2)]),
                    ero(0),
                ],
            ))
    });
}

#[test]
fn an_lsp_is_delegated_to_one_pce_at_a_time() {
    fn both(script: &mut Script) -> &mut Script {
        script
            .synchronise()
            .between(2, 9)
            .synchronise()
            .between(2, 1)
    }
    expect(&[pcc_warning(SINGLE_DELEGATE)], |s| both(s).idle());
    expect_nothing(|s| both(s).pcc(report(0, 2, 0, &[])).idle());
}

#[test]
fn path_requests_and_replies_match() {
    let request = || message(PCREQ, &[rp(1), processed(end_points())]);
    let reply = |id, depth| message(PCREP, &[rp(id), ero(depth)]);
    expect_nothing(|s| s.synchronise().pcc(request()).pce(reply(1, 4)));
    expect(&[pce_error(MSD_RESPECTED), pcc_error(MSD_EXCEEDED)], |s| {
        s.synchronise().pcc(request()).pce(reply(1, 5)).idle()
    });
    expect(&[pce_error(REPLY_ECHOES_REQUEST_ID)], |s| {
        s.synchronise()
            .pcc(request())
            .pce(reply(2, 1))
            .pcc(error(0, (8, 0)))
    });
    expect(&[pce_error(REPLY_NO_PATH)], |s| {
        s.synchronise().pcc(request()).pce(message(PCREP, &[rp(1)]))
    });
    expect(
        &[pcc_error(END_POINTS_P_FLAG), pce_error(P_FLAG_MISSING)],
        |s| {
            s.synchronise()
                .pcc(message(PCREQ, &[rp(1), end_points()]))
                .pce(reply(1, 1))
        },
    );
    expect(&[pcc_error(NO_REQUEST_WHEN_DELEGATED)], |s| {
        s.synchronise().pcc(message(
            PCREQ,
            &[rp(1), processed(end_points()), lsp(2, 0, &[])],
        ))
    });
}
