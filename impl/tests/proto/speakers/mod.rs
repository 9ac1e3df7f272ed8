//! The PCC and the PCE, rule by rule, with peers that the model's correct nodes never play.

mod controller;
mod corpus;
mod deployed;
mod hostile;
mod initiation;
mod instances;
mod net;
mod operator;
mod removals;
mod robustness;
mod routes;
mod segments;
mod session;
mod setup_types;
mod slow;
mod stateful;

use pcep_proto::speaker::{
    Features, Input, LspEvent, PeerId, Reason, Route, SegmentRange, SessionConfig, Support, Task,
    Timer,
};
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{Codec, Dialect, Ero, Label, Pdu, SegmentValue, SetupType};
use pcep_proto::{pcc, pce};
use pcep_testkit::messages::*;

use crate::speakers::net::{EGRESS, INGRESS, Net, PCE, Step};

/// Hex with spaces, in which `A6` stands for 2001:db8::a.
fn hex(text: &str) -> Bytes {
    let text = text.replace("A6", "20010db8 00000000 00000000 0000000a");
    hex::decode(text.replace(' ', "")).unwrap()
}

fn label(value: u32) -> SegmentValue {
    SegmentValue::Mpls(Label::new(value).unwrap())
}

/// The route of [`ero`].
fn route(dialect: Dialect, depth: u32) -> Route {
    let labels = (16_000..16_000 + depth).filter_map(Label::new);
    Route::new(SetupType::SR, Ero::from_labels(dialect, labels))
}

fn rsvp_route() -> Route {
    Route::new(
        SetupType::RSVP_TE,
        Ero::from_ipv4_hops([[192, 0, 2, 9].into()]),
    )
}

fn configure(name: &str, route: Route, delegate: bool) -> pcc::Command {
    pcc::Command::Configure {
        name: name.into(),
        destination: EGRESS.0,
        route,
        delegate,
    }
}

fn order_lsp(name: &str, route: Route, segment: Option<SegmentValue>) -> pce::Command {
    pce::Command::Create {
        pcc: INGRESS,
        name: name.into(),
        destination: EGRESS.0,
        route,
        segment,
    }
}

fn order_route(name: &str, route: Route) -> pce::Command {
    pce::Command::Update {
        pcc: INGRESS,
        name: name.into(),
        route,
    }
}

fn order_segment(name: &str, value: SegmentValue) -> pce::Command {
    pce::Command::Segment {
        pcc: INGRESS,
        name: name.into(),
        value,
    }
}

/// Both sessions are synchronised, and the MSD is 4. The ingress has "local" as PLSP-ID 1, delegates
/// "lent" as 2, and has created "made" as 3 for SRP-ID 1.
fn running_with(pce: impl Fn(&mut pce::Config), pcc: impl Fn(&mut pcc::Config)) -> Net {
    let mut net = Net::new(pce, |config| {
        config.msd = Some(4);
        pcc(config);
    });
    let has_sr = net.ingress.config().session.features.contains(Features::SR);
    let path = if has_sr {
        route(net.codec().dialect, 2)
    } else {
        rsvp_route()
    };
    net.tell_pcc(INGRESS, configure("local", path.clone(), false));
    net.tell_pcc(INGRESS, configure("lent", path.clone(), true));
    net.connect(INGRESS);
    net.connect(EGRESS);
    net.settle();
    net.tell_pce(order_lsp("made", path, None));
    net.settle();
    net
}

/// The same, with one change to the settings of all three.
fn running_as(change: impl Fn(&mut SessionConfig)) -> Net {
    running_with(
        |pce| change(&mut pce.session),
        |pcc| change(&mut pcc.session),
    )
}

fn running() -> Net {
    running_as(|_| {})
}

fn draft(session: &mut SessionConfig) {
    session.codec = Codec::new(Dialect::Draft);
}

/// The controller's labels, 20000 to 20009.
fn controller_labels() -> Option<SegmentRange> {
    Some(SegmentRange {
        first: label(20_000),
        size: 10,
    })
}

/// A node that has sent its Open, and heard nothing.
fn opening(mut net: Net, at: PeerId) -> Net {
    net.input(
        at,
        Input::Connected {
            peer: peer_of(at),
            session_id: 1,
        },
    );
    net
}

fn fresh() -> Net {
    Net::new(|_| {}, |_| {})
}

fn peer_of(at: PeerId) -> PeerId {
    if at == PCE { INGRESS } else { PCE }
}

/// What a node does with one message from its peer. The network is left as it was.
fn answer(net: &Net, at: PeerId, bytes: &[u8]) -> Step {
    net.clone().feed(peer_of(at), at, bytes)
}

/// Each message, given to the node on its own, draws this answer under this rule. Unless that
/// ends the session or counts towards a limit, it changes nothing.
#[track_caller]
fn refuses(net: &Net, at: PeerId, cases: &[(Rule, Bytes, &str)]) {
    for (rule, bytes, expected) in cases {
        let mut after = net.clone();
        let step = after.feed(peer_of(at), at, bytes);
        assert_eq!(step.lines().join("; "), *expected, "{rule}");
        step.cites(*rule);
        after.in_flight.clone_from(&net.in_flight);
        let is_counted = *rule == rule::UNKNOWN_REQUEST;
        assert!(
            step.closed || is_counted || after == *net,
            "{rule} changed something"
        );
    }
}
