//! Legal use of the extensions of SR Policy, and who must refuse a fault in them.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::parts::*;
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

/// The PCE updates "lent" with these TLVs and objects, and the PCC reports them back.
fn exchange<'a>(script: &'a mut Script, tlvs: &[Bytes], rest: &[Bytes]) -> &'a mut Script {
    script
        .pce(update_with(tlvs, rest))
        .pcc(report_with(1, tlvs, rest))
        .linger()
}

#[test]
fn sr_policies_may_be_used_as_negotiated() {
    let tlvs = [
        tlv(68, &word(0)),
        tlv(69, &hex("01000000")),
        tlv(70, &hex("00010000")),
    ];
    let named = [
        policy_id(100),
        candidate(2),
        tlv(56, b"gold"),
        tlv(58, b"second"),
        tlv(59, &word(200)),
    ];
    let (second, made) = (association(6, 1, 0, &named), [name("made")]);
    expect_silence(|s| {
        exchange(with_policies(s, 0x17), &tlvs, &[policy(100, 1), ero(2)])
            .pce(message(
                PCINITIATE,
                &[
                    srp(2),
                    lsp(0, D, &made),
                    end_points(),
                    ero(2),
                    second.clone(),
                ],
            ))
            .pcc(message(
                PCRPT,
                &[srp(2), lsp(3, D | C, &made), second.clone(), ero(2)],
            ))
            .pce(delete(3, 3))
            .pcc(deleted(3, 3))
            // The identifier is free again, and an SR Policy needs no PCReq before its delegation.
            .pcc(message(
                PCRPT,
                &[srp(0), lsp(4, D, &[name("own")]), second, ero(0)],
            ))
            .pcc(request_with(&[policy(200, 1)]))
            .pce(reply_with(&[policy(200, 1), ero(2)]))
    });
}

#[test]
fn what_no_open_announces_may_be_used_on_any_session() {
    let vendor = [word(32_473), word(1)];
    let bindings = [
        binding("00000000 03a980"),
        binding("01800000 03a99000"),
        binding("02000000 A6"),
    ];
    let others = [tlv(64, &word(0)), tlv(7, &hex("00007ed9 01"))];
    expect_silence(|s| exchange(s.synchronise(), &bindings, &[ero(2)]));
    expect_silence(|s| {
        exchange(
            s.synchronise(),
            &others,
            &[ero(2), processed(object(34, &vendor))],
        )
    });
    let groups = [association(1, 7, 0, &[]), association(2, 0xffff, 1, &[])];
    expect_silence(|s| exchange(s.synchronise(), &[], &[groups.concat(), ero(2)]));
}

#[test]
fn colours_algorithms_and_objective_functions_may_be_used_as_negotiated() {
    let none = Vec::new;
    expect_silence(|s| {
        exchange(
            lending(opened(s, COLOR, 0, none()), none()),
            &[color(7)],
            &[ero(2)],
        )
    });
    let path = [route(ALGORITHM_HOP), lspa(&[tlv(66, &word(128))])];
    expect_silence(|s| {
        exchange(
            lending(opened(s, 0, ALGORITHMS, none()), none()),
            &[],
            &path,
        )
        .pcc(report_with(
            0,
            &[],
            &[route(ALGORITHM_HOP), recorded(ALGORITHM_HOP)],
        ))
    });
    let asks = processed(object(2, &[word(0x80), word(1), tlv(28, &word(1))]));
    expect_silence(|s| {
        lending(opened(s, 0, 0, tlv(4, &[0, 1])), none())
            .pcc(message(PCREQ, &[asks, processed(end_points())]))
            .pce(reply_with(&[ero(2), object(21, &[word(0x0001_0000)])]))
    });
}

#[test]
fn with_relax_the_mandatory_objects_have_p() {
    let with_p = |kind, objects: &[Bytes]| {
        message(
            kind,
            &Vec::from_iter(objects.iter().cloned().map(processed)),
        )
    };
    expect_nothing(|s| {
        opened(s, RELAX, 0, Vec::new())
            .pcc(with_p(
                PCRPT,
                &[srp(0), lsp(2, S | D, &[name("lent")]), ero(2)],
            ))
            .pcc(with_p(PCRPT, &[lsp(0, 0, &[]), ero(0)]))
            .pce(with_p(
                PCUPD,
                &[srp(1), lsp(2, D, &[]), ero(2), object(200, &[])],
            ))
            .pcc(error(1, (3, 1)))
    });
}

#[test]
fn each_forward_path_counts_against_the_limits() {
    let forward = [
        attrib(1, false, &[opposite(3)]),
        ero(2),
        attrib(2, false, &[]),
        ero(4),
    ];
    let reverse = [attrib(3, true, &[opposite(1)]), ero(9)];
    let paths = [forward.concat(), reverse.concat()];
    expect_silence(|s| exchange(with_multipath(s), &[], &paths));
    let three = [paths.concat(), attrib(4, false, &[]), ero(1)];
    expect(&[pce_error(MULTIPATH_LIMIT)], |s| {
        exchange(with_multipath(s), &[], &three)
    });
    expect_silence(|s| {
        exchange(
            with_multipath(s).pcc(report(0, 2, D, &[multipath(3)])),
            &[],
            &three,
        )
    });
    for (hops, code, rule) in [
        (ero(5), (10, 3), MSD_RESPECTED),
        (
            object(7, &[sr_hop(16_001), ipv4_hop()]),
            (10, 5),
            SR_ERO_MIXED,
        ),
    ] {
        let second = [attrib(1, false, &[]), ero(2), attrib(2, false, &[]), hops];
        let findings = expect(&[pce_error(rule)], |s| {
            with_multipath(s)
                .pce(update_with(&[], &second))
                .pcc(error(1, code))
                .linger()
        });
        assert_eq!(findings.len(), 1);
    }
}

#[test]
fn only_a_receiver_that_knows_an_extension_owes_its_error() {
    let creation = || {
        message(
            PCINITIATE,
            &[srp(1), lsp(0, D, &[name("a")]), ero(2), policy(100, 1)],
        )
    };
    let created = |objects| {
        message(
            PCRPT,
            &[srp(1), lsp(1, D | C, &[name("a")]), objects, ero(2)],
        )
    };
    let aware = |tlvs: [Bytes; 2]| [tlvs.concat(), policies(0)];
    // The PCC may drop the association, or repeat it.
    for objects in [Vec::new(), policy(100, 1)] {
        expect(&[pce_error(SR_POLICY_NEGOTIATED)], |s| {
            s.open_with(&pcc_tlvs(5), &aware(pce_tlvs()))
                .pcc(end_of_sync());
            s.pce(creation()).pcc(created(objects)).linger()
        });
    }
    let both = [
        pce_error(SR_POLICY_NEGOTIATED),
        pcc_error(SR_POLICY_CAPABILITY_MISSING),
    ];
    expect(&both, |s| {
        s.open_with(&aware(pcc_tlvs(5)), &pce_tlvs())
            .pcc(end_of_sync());
        s.pce(creation()).pcc(created(Vec::new()))
    });
    for (flags, value, rule) in [
        (D, "00000000 03a98000", BINDING_LENGTH),
        (D | P, "00000000", PCE_ALLOCATION_NEEDS_PCECC),
    ] {
        expect(&[pcc_error(rule)], |s| {
            s.synchronise()
                .pcc(report(0, 2, flags, &[binding(value)]))
                .linger()
        });
    }
    for code in [(19, 33), (10, 11)] {
        expect(&[pce_error(ALGORITHM_NEEDS_CAPABILITY)], |s| {
            s.synchronise()
                .pce(update_with(&[], &[route(ALGORITHM_HOP)]))
                .pcc(error(1, code))
        });
    }
}

#[test]
fn a_speaker_may_repeat_what_it_was_given_on_any_session_of_the_pcc() {
    let lent = |flags, tlvs: &[Bytes]| {
        let object = lsp(2, S | D | flags, &[name("lent"), tlvs.concat()]);
        message(PCRPT, &[srp(0), object, policy(100, 1), ero(2)])
    };
    // The LSP's creator is not in the capture.
    expect(
        &[pce_note(SR_POLICY_NEGOTIATED), pce_note(COLOR_ANNOUNCED)],
        |s| {
            s.open().pcc(lent(C, &[color(7)])).pcc(end_of_sync());
            s.pce(update_with(&[color(7)], &[policy(100, 1), ero(2)]))
        },
    );
    let given_before = |pcc| {
        packets_of(|s| {
            exchange(
                s.between(2, 1).synchronise(),
                &[],
                &[policy(100, 1), ero(2)],
            );
            s.between(pcc, 9).open().pcc(lent(0, &[]))
        })
    };
    expect_of(&[pce_error(SR_POLICY_NEGOTIATED)], &given_before(2));
    let both = [
        pcc_error(SR_POLICY_NEGOTIATED),
        pce_error(SR_POLICY_NEGOTIATED),
    ];
    expect_of(&both, &given_before(3));
}

#[test]
fn r_in_a_binding_means_nothing_in_a_creation() {
    let tlvs = [name("a"), binding("00800000")];
    expect_nothing(|s| s.synchronise().pce(create(1, &tlvs)));
}

#[test]
fn each_of_several_paths_has_the_setup_type() {
    let paths = [
        attrib(1, false, &[]),
        ero(2),
        attrib(2, false, &[]),
        object(7, &[ipv4_hop()]),
    ];
    expect(&[pce_error(SR_ERO_ONLY_SR)], |s| {
        with_multipath(s).pce(update_with(&[], &paths))
    });
}
