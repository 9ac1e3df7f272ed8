//! Path Segments, across the sessions of one PCE with an ingress and an egress.

use pcep_proto::spec::rule::*;
use pcep_testkit::script::*;

use super::parts::GOING_UP;
use super::*;

pub trait Sessions {
    fn ingress(&mut self) -> &mut Self;
    fn egress(&mut self) -> &mut Self;
    /// The PCE has the egress bind `label` in an entry whose PLSP-ID is the request's SRP-ID.
    fn bind(&mut self, id: u32, label: u32) -> &mut Self;
    fn unbind(&mut self, id: u32, entry: u32) -> &mut Self;
    /// The ingress asks for a Path Segment for "lent", and gets 1000.
    fn allocated(&mut self) -> &mut Self;
}

impl Sessions for Script {
    fn ingress(&mut self) -> &mut Self {
        self.between(2, 1)
    }

    fn egress(&mut self) -> &mut Self {
        self.between(EGRESS, 1)
    }

    fn bind(&mut self, id: u32, label: u32) -> &mut Self {
        let entry = name(&format!("entry {id}"));
        self.egress()
            .pce(create(id, &[entry.clone(), segment(0)]))
            .pcc(report(id, id, D | C, &[entry, segment(label)]))
            .ingress()
    }

    fn unbind(&mut self, id: u32, entry: u32) -> &mut Self {
        self.egress()
            .pce(delete(id, entry))
            .pcc(deleted(id, entry))
            .ingress()
    }

    fn allocated(&mut self) -> &mut Self {
        self.egress().open().pcc(end_of_sync());
        self.ingress()
            .synchronise()
            .pcc(report(0, 2, D | P, &[segment(0)]));
        self.bind(1, 1000)
            .pce(update(1, 2, &[segment(1000)]))
            .pcc(report(1, 2, D, &[segment(1000)]))
    }
}

pub fn refusal(id: u32) -> Bytes {
    let code = pcep_proto::wire::CodePoints::DEFAULT.invalid_sid();
    error(id, (code.error_type, code.error_value))
}

#[test]
fn make_before_break_rollback_and_withdrawal_draw_no_finding() {
    expect_nothing(|s| {
        s.allocated()
            .bind(2, 1001)
            .pce(update(2, 2, &[segment(1001)]))
            .pcc(refusal(2))
            .unbind(3, 2);
        s.bind(4, 1001)
            .pce(update(3, 2, &[segment(1001)]))
            .pcc(report(3, 2, D, &[segment(1001)]))
            .unbind(5, 1);
        s.pcc(report(0, 2, D, &[]))
            .unbind(6, 4)
            .idle()
            .egress()
            .idle()
    });
}

#[test]
fn only_the_outcome_moves_an_ingress_to_another_value() {
    fn going_up(script: &mut Script) -> &mut Script {
        script
            .allocated()
            .bind(2, 1001)
            .pce(update(2, 2, &[segment(1001)]))
            .pcc(report(2, 2, D | GOING_UP, &[segment(1001)]))
    }
    expect_nothing(|s| {
        going_up(s).pcc(report(0, 2, D | UP, &[segment(1000), tlv(20, &word(8))]));
        s.unbind(3, 2).idle().egress().idle()
    });
    expect(&[pce_warning(SEGMENT_SYNC_EGRESS)], |s| {
        going_up(s).pcc(report(0, 2, D | UP, &[segment(1001)]));
        s.idle().egress().idle()
    });
}

#[test]
fn a_pce_frees_a_value_that_the_ingress_no_longer_uses() {
    let removal = || report(0, 2, D | R, &[]);
    expect(&[pce_error(SEGMENT_REMOVED_WITH_LSP)], |s| {
        s.allocated().pcc(removal()).idle().egress().idle()
    });
    expect(&[pce_note(SEGMENT_REMOVED_WITH_LSP)], |s| {
        s.allocated().pcc(removal())
    });
    expect_nothing(|s| s.allocated().pcc(removal()).reset().egress().idle());
    expect(&[pce_warning(SEGMENT_SYNC_EGRESS)], |s| {
        s.allocated()
            .pcc(report(0, 2, D, &[]))
            .idle()
            .egress()
            .idle()
    });
    expect(&[pce_error(SEGMENT_ROLLBACK)], |s| {
        s.allocated()
            .bind(2, 1001)
            .pce(update(2, 2, &[segment(1001)]))
            .pcc(refusal(2))
            .idle()
            .egress()
            .idle()
    });
    expect(&[pce_error(SEGMENT_SETUP_FAILED)], |s| {
        s.allocated()
            .bind(2, 1001)
            .pce(create(2, &[name("new"), segment(1001)]))
            .pcc(error(2, (24, 1)))
            .idle()
            .egress()
            .idle()
    });
}

#[test]
fn a_pce_gives_out_only_what_the_egress_bound_for_that_path() {
    expect(&[pce_error(SEGMENT_PCE_REQUEST)], |s| {
        s.allocated().pce(update(2, 2, &[segment(1001)]))
    });
    expect(&[pce_warning(SEGMENT_TO_INGRESS)], |s| {
        s.allocated().pce(create(2, &[name("new"), segment(1000)]))
    });
    // Without the egress's session nothing can be told.
    expect_nothing(|s| s.synchronise().pce(update(1, 2, &[segment(1001)])));
}

#[test]
fn an_egress_binds_what_was_asked_and_each_value_once() {
    let wrong = [pcc_error(EGRESS_CANNOT_ALLOCATE)];
    expect(&wrong, |s| s.allocated().bind(2, 1000));
    for given in [segment(1002), Vec::new()] {
        expect(&wrong, |s| {
            s.allocated()
                .egress()
                .pce(create(2, &[name("e"), segment(1001)]))
                .pcc(report(2, 2, D | C, &[name("e"), given]))
        });
    }
}

#[test]
fn a_path_segment_comes_with_the_right_flags_and_setup_type() {
    expect(&[pcc_error(SEGMENT_INGRESS_REQUEST)], |s| {
        s.synchronise().pcc(report(0, 2, D, &[segment(0)]))
    });
    expect(&[pcc_error(SEGMENT_INGRESS_REQUEST)], |s| {
        s.synchronise().pcc(report(0, 1, P, &[segment(0)]))
    });
    expect(&[pce_error(SEGMENT_ASK_EGRESS)], |s| {
        s.synchronise().pce(message(
            PCINITIATE,
            &[srp(1), lsp(0, P, &[name("e"), segment(0)]), ero(1)],
        ))
    });
    expect(&[pce_error(SEGMENT_MPLS_SETUP_TYPE)], |s| {
        s.synchronise().pce(message(
            PCUPD,
            &[srp_of_type(1, false, 0), lsp(2, D, &[segment(900)]), ero(0)],
        ))
    });
    expect(&[pce_note(SEGMENT_COUNTS_IN_MSD)], |s| {
        s.synchronise().pce(message(
            PCUPD,
            &[srp(1), lsp(2, D, &[segment(900)]), ero(4)],
        ))
    });
}

#[test]
fn a_pce_tells_the_ingress_of_a_value_that_is_bound_no_more() {
    fn changed(script: &mut Script) -> &mut Script {
        script
            .allocated()
            .egress()
            .pce(update(2, 1, &[segment(1001)]));
        script.pcc(report(2, 1, D | C, &[segment(1001)])).ingress()
    }
    expect(&[pce_warning(SEGMENT_PCE_WITHDRAWS)], |s| {
        s.allocated().unbind(2, 1).linger()
    });
    expect(&[pce_warning(SEGMENT_PCE_TO_INGRESS)], |s| {
        changed(s).linger()
    });
    expect_nothing(|s| s.allocated().unbind(2, 1).idle());
    expect_nothing(|s| s.allocated().unbind(2, 1).bind(3, 1000).linger());
    expect_nothing(|s| {
        s.allocated()
            .unbind(2, 1)
            .pce(update(2, 2, &[]))
            .pcc(report(2, 2, D, &[]))
            .linger()
    });
    expect_nothing(|s| {
        changed(s)
            .pce(update(2, 2, &[segment(1001)]))
            .pcc(report(2, 2, D, &[segment(1001)]))
            .linger()
    });
}

#[test]
fn a_request_for_a_path_segment_that_draws_nothing_is_noted() {
    fn asked(script: &mut Script) -> &mut Script {
        script.synchronise().pcc(report(0, 2, D | P, &[segment(0)]))
    }
    expect(&[pce_note(SEGMENT_TO_INGRESS)], |s| asked(s).linger());
    let refused = expect(&[], |s| asked(s).pce(refusal(0)).linger());
    assert!(refused.iter().all(|finding| finding.sender == Role::Pcc));
}
