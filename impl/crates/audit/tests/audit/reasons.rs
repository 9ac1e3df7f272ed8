//! PCErrs and Closes whose reason cannot be true, and sessions that are left without one.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::parts::*;
use super::sessions::{pcc_tlvs, pce_tlvs};
use super::*;

#[test]
fn a_valid_request_is_not_refused_for_a_fault_that_it_lacks() {
    for (path, code, rule) in [
        (ero(2), (10, 5), SR_ERO_MIXED),
        (ero(0), (10, 11), SR_ERO_MALFORMED),
        (ero(2), (10, 6), SR_ERO_EMPTY_HOP),
        (ero(2), (10, 20), SR_ERO_INCONSISTENT),
        (ero(2), (10, 13), SR_NAI_TYPE_UNSUPPORTED),
        (ero(0), (10, 2), SR_BAD_LABEL),
        (ero(2), (10, 1), P_FLAG_MISSING),
        (ero(2), (3, 1), UNKNOWN_OBJECT_CLASS),
        (ero(2), (19, 19), SRV6_NOT_NEGOTIATED),
        (ero(2), (26, 2), ERROR_REASON),
        (ero(2), (32, 1), BINDING_INVALID),
        (ero(2), (19, 9), UPDATE_REPORTED),
    ] {
        expect(&[pcc_error(rule)], |s| {
            s.synchronise()
                .pce(update_with(&[], &[path]))
                .pcc(error(1, code))
        });
    }
}

#[test]
fn a_valid_sr_policy_is_no_ground_for_a_complaint() {
    for (code, rule) in [
        ((6, 22), SR_POLICY_MISSING),
        ((10, 11), SR_ERO_MALFORMED),
        ((32, 4), BINDING_REMOVAL),
        ((32, 5), BINDING_TYPES_INCONSISTENT),
    ] {
        let update = update_with(&[binding("00000000 03a980")], &[policy(100, 1), ero(2)]);
        expect(&[pcc_error(rule)], |s| {
            with_policies(s, 0).pce(update).pcc(error(1, code))
        });
    }
}

#[test]
fn a_fec_without_its_cci_is_an_instruction_in_any_stateful_message() {
    let fec = || object(248, &[hex("c0000203")]);
    let clean_up = message(
        PCINITIATE,
        &[srp_of_type(1, true, 1), lsp(0, 0, &[]), fec()],
    );
    for request in [clean_up, update_with(&[], &[ero(2), fec()])] {
        expect(&[pce_error(PCECC_NEEDS_CAPABILITY)], |s| {
            s.synchronise().pce(request).pcc(error(1, (19, 16)))
        });
    }
    expect(&[pcc_error(PCECC_NEEDS_CAPABILITY)], |s| {
        s.synchronise()
            .pcc(report_with(0, &[], &[fec()]))
            .pce(error(0, (19, 16)))
    });
}

#[test]
fn a_reason_that_may_be_true_is_not_held_against_its_sender() {
    let node = "240c1001 03e81000 c0000203";
    for (objects, code) in [
        (vec![ero(2)], (10, 2)),
        (vec![ero(2)], (24, 2)),
        (vec![ero(2)], (4, 4)),
        (vec![route(node)], (10, 13)),
        (vec![ero(2), object(200, &[])], (3, 1)),
        (vec![association(1, 7, 0, &[]), ero(2)], (26, 2)),
    ] {
        expect_silence(|s| {
            s.synchronise()
                .pce(update_with(&[], &objects))
                .pcc(error(1, code))
        });
    }
    expect(&[pcc_note(SR_ERO_MALFORMED)], |s| {
        s.synchronise()
            .pce(update(1, 2, &[tlv(60_000, &[1])]))
            .pcc(error(1, (10, 11)))
    });
    // One faulty request may cost the others of its message.
    let mixed = object(7, &[sr_hop(16_001), ipv4_hop()]);
    let both = update_with(&[], &[ero(2), srp(2), lsp(2, D, &[]), mixed]);
    expect(&[pce_error(SR_ERO_MIXED)], |s| {
        s.synchronise()
            .pce(both)
            .pcc(error(1, (10, 5)))
            .pcc(error(2, (10, 5)))
    });
}

#[test]
fn an_error_that_names_no_request_is_held_against_all_that_the_peer_has_sent() {
    for (code, rule) in [
        ((10, 11), ERROR_REASON),
        ((10, 10), SR_RRO_MIXED),
        ((6, 9), REPORT_ERO_MISSING),
        ((19, 7), INITIATED_REVOKED),
        ((23, 2), SPEAKER_ID_NOT_INITIATED),
        ((8, 0), UNKNOWN_REQUEST),
    ] {
        expect(&[pce_warning(rule)], |s| {
            s.synchronise().pce(error(0, code))
        });
    }
    expect_silence(|s| s.synchronise().pce(error(0, (20, 1))));
    for (code, rule) in [
        ((1, 1), OPEN_INVALID),
        ((1, 2), OPEN_WAIT_EXPIRED),
        ((1, 5), OPEN_STILL_UNACCEPTABLE),
        ((1, 6), PROPOSAL_UNACCEPTABLE),
    ] {
        expect(&[pce_warning(rule)], |s| {
            s.connect()
                .pcc(open(1, &pcc_tlvs(5)))
                .pause(60)
                .pce(error(0, code))
        });
    }
}

#[test]
fn the_reason_of_a_close_can_be_true() {
    for reason in [3, 4, 5] {
        expect(&[pce_warning(CLOSE_REASON)], |s| {
            s.synchronise().pce(close_for(reason))
        });
    }
    // Flags that a receiver must ignore do not make a message malformed.
    let flagged = message(PCRPT, &[srp(0), processed(lsp(2, D, &[])), ero(2)]);
    expect(
        &[pcc_error(STATEFUL_HEADER_FLAGS), pce_warning(CLOSE_REASON)],
        |s| s.synchronise().pcc(flagged).pce(close_for(3)),
    );
    expect(&[pcc_error(OBJECT_LENGTH)], |s| {
        s.synchronise()
            .pcc(report_with(0, &[], &[ero(2), object(5, &[])]))
            .pce(close_for(3))
    });
    expect(&[pce_note(CLOSE_REASON)], |s| {
        s.synchronise()
            .pcc(report(0, 2, D, &[tlv(60_000, &[1])]))
            .pce(close_for(3))
    });
    expect_nothing(|s| s.synchronise().pcc(message(252, &[])).pce(close_for(5)));
}

/// A session for each of `ends`, which is what follows the PCC's first report.
pub fn sessions<'a>(
    script: &'a mut Script,
    ends: &[fn(&mut Script) -> &mut Script],
) -> &'a mut Script {
    for (id, end) in (1..).zip(ends) {
        script
            .connect()
            .pcc(open(id, &pcc_tlvs(5)))
            .pce(open(id, &pce_tlvs()));
        script
            .pcc(keepalive())
            .pce(keepalive())
            .pcc(report(0, 1, S, &[name("a")]));
        end(script).disconnect().pause(5);
    }
    script
}

#[test]
fn a_pce_that_leaves_every_synchronisation_owes_an_error() {
    type End = fn(&mut Script) -> &mut Script;
    let leaves: End = |s| s.pce(close());
    let pipelined: End = |s| s.pcc(end_of_sync()).pce(close());
    let refuses: End = |s| s.pce(error(0, (20, 1))).pce(close());
    let stays: End = |s| s.pcc(end_of_sync()).idle().pce(close());
    expect_as_written(&[pce_error(SYNC_REPORT_REFUSED)], |s| {
        sessions(s, &[leaves, pipelined, leaves])
    });
    expect_as_written(&[], |s| sessions(s, &[refuses; 4]));
    expect_as_written(&[], |s| {
        sessions(s, &[leaves, leaves, stays, leaves, leaves])
    });
}

#[test]
fn a_counter_proposal_draws_a_new_open_or_a_refusal() {
    fn proposed(script: &mut Script) -> &mut Script {
        script
            .connect()
            .pcc(open(1, &pcc_tlvs(5)))
            .pce(open(1, &pce_tlvs()))
            .pce(proposal())
    }
    let dropped = [pcc_warning(PROPOSAL_ACCEPTED)];
    expect(&dropped, |s| proposed(s).disconnect());
    expect(&dropped, |s| {
        proposed(s).pcc(keepalive()).pause(10).pcc(keepalive())
    });
    expect(&dropped, |s| proposed(s).pcc(proposal()).disconnect());
    expect_silence(|s| proposed(s).pcc(error(0, (1, 6))).disconnect());
    expect_silence(|s| proposed(s).pcc(open(1, &pcc_tlvs(5))).disconnect());
}

#[test]
fn a_socket_that_is_connected_to_itself_draws_one_finding_that_says_so() {
    let packets = packets_of(|s| {
        s.between(1, 1)
            .port(4189)
            .pcc(open(1, &pcc_tlvs(5)))
            .pcc(end_of_sync())
    });
    let findings = audit(&packets).findings;
    assert_eq!(verdicts(&findings), [pcc_warning(TCP_TRANSPORT)]);
    assert!(
        findings[0]
            .text
            .contains("one address and port, 192.0.2.1:4189")
    );
}
