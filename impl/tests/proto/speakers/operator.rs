//! RFC 8664 §6: what an operator can set and see of SR.

use pcep_proto::speaker::{Notice, Output};

use super::*;

#[test]
fn sr_can_be_turned_off_and_both_ends_hear_of_the_mismatch() {
    let mut net = Net::new(|_| {}, |pcc| pcc.session.features -= Features::SR);
    net.connect(INGRESS);
    let step = net.settle();
    for (peer, theirs) in [(INGRESS, false), (PCE, true)] {
        assert!(
            step.items
                .contains(&Output::Notice(Notice::SrMismatch { peer, theirs }))
        );
    }
    let features = net.pce.negotiated(INGRESS).unwrap();
    assert!(features.contains(Features::RSVP_TE) && !features.contains(Features::SR));
    let refusal = "PCErr srp=9 21/1; Close 1; hang up";
    answer(&net, INGRESS, &create(9, &[name("new")])).says(refusal);

    let mut net = fresh();
    net.connect(INGRESS);
    assert!(!net.settle().rules.contains(&rule::SR_MISMATCH_LOGGED));
}

#[test]
fn a_reset_leaves_the_lsps_in_place() {
    let mut net = running();
    net.input(PCE, Input::Close { peer: INGRESS })
        .says("Close 1; hang up");
    net.settle();
    net.connect(INGRESS);
    net.settle();
    assert!(net.ingress.lsps().eq(running().ingress.lsps()));
    assert!(net.pce.lsps(INGRESS).eq(running().pce.lsps(INGRESS)));
}
