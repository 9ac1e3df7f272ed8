//! Any message, in any state: nothing panics, all that is sent can be read, the exchange ends, and
//! a refused request changes nothing. [`Net`] sees to the second and the third.

use std::cell::RefCell;
use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use pcep_proto::spec::reading::Readings;
use pcep_proto::wire::{Message, PlspId};
use proptest::collection::vec;
use proptest::prelude::any;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;

const LINKS: [(PeerId, PeerId); 4] = [(PCE, INGRESS), (PCE, EGRESS), (INGRESS, PCE), (EGRESS, PCE)];

/// Gives `case` random bytes, the same on every run. PROPTEST_CASES raises the number of cases.
pub(super) fn seeded(length: usize, case: impl Fn(&mut Unstructured) -> Result<()>) {
    let config = Config {
        rng_seed: RngSeed::Fixed(5440),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&vec(any::<u8>(), length), |bytes| {
        let mut u = Unstructured::new(&bytes);
        case(&mut u).unwrap();
        assert!(!u.is_empty(), "the case ran out of random bytes");
        Ok(())
    });
    // The panic has said what is wrong, and the bytes would only bury that.
    assert!(outcome.is_ok(), "a case failed");
}

/// A network of either dialect, with or without a central controller, literal readings and tight limits.
pub(super) fn any_net(u: &mut Unstructured, may_be_literal: bool) -> Result<Net> {
    let mut session = SessionConfig::default();
    if u.ratio(1, 4)? {
        draft(&mut session);
    }
    if may_be_literal && u.ratio(1, 4)? {
        session.readings = Readings::literal();
    }
    let labels = if u.ratio(1, 3)? {
        controller_labels()
    } else {
        None
    };
    session.features.set(Features::PCECC, labels.is_some());
    let tight = u.ratio(1, 4)?;
    Ok(Net::new(
        |pce| {
            (pce.session, pce.controller_labels) = (session.clone(), labels);
            pce.identity = Some("pce".into());
            if tight {
                (pce.max_pending, pce.max_lsps, pce.session.min_keepalive) = (1, 4, 40);
            }
        },
        |pcc| {
            (pcc.session, pcc.controller_labels, pcc.msd) = (session.clone(), labels, Some(4));
            if tight {
                (pcc.max_initiated, pcc.max_rate) = (2, Some(3));
            }
        },
    ))
}

fn any_name(u: &mut Unstructured) -> Result<&'static str> {
    u.choose(&["blue", "red", "green"]).copied()
}

fn any_value(u: &mut Unstructured) -> Result<SegmentValue> {
    Ok(label(*u.choose(&[0, 0, 1000, 1001, 20_000])?))
}

fn any_route(u: &mut Unstructured, net: &Net) -> Result<Route> {
    Ok(if u.ratio(1, 8)? {
        rsvp_route()
    } else {
        route(net.codec().dialect, u.int_in_range(1..=3)?)
    })
}

pub(super) fn any_order(u: &mut Unstructured, net: &Net) -> Result<pce::Command> {
    use pce::Command::*;
    let (pcc, text) = (INGRESS, any_name(u)?);
    let name = text.into();
    Ok(match u.int_in_range(0..=11)? {
        0 => order_lsp(text, any_route(u, net)?, None),
        1 | 2 => order_lsp(text, any_route(u, net)?, Some(any_value(u)?)),
        3 => order_route(text, any_route(u, net)?),
        4 | 5 => order_segment(text, any_value(u)?),
        6 => Withdraw { pcc, name },
        7 => Delete { pcc, name },
        8 => DeleteAll { pcc },
        9 => Return { pcc, name },
        10 => TakeOver { pcc, name },
        _ => Reply {
            pcc,
            request: 1,
            route: Some(any_route(u, net)?),
        },
    })
}

fn any_command(u: &mut Unstructured, net: &Net) -> Result<pcc::Command> {
    use pcc::Command::*;
    let text = any_name(u)?;
    let name = text.into();
    Ok(match u.int_in_range(0..=9)? {
        0..=2 => configure(text, any_route(u, net)?, u.ratio(3, 4)?),
        3 | 4 => Segment {
            name,
            value: any_value(u)?,
        },
        5 => Withdraw { name },
        6 => Revoke { name },
        7 => Remove { name },
        8 => Compute {
            name,
            setup: SetupType::SR,
        },
        _ => RefuseNext(Some(*u.choose(&[
            pcc::Refusal::Segment,
            pcc::Refusal::Path,
            pcc::Refusal::Sync,
        ])?)),
    })
}

/// Something that happens between correct speakers.
fn live(u: &mut Unstructured, net: &mut Net) -> Result<Step> {
    let (peer, at) = *u.choose(&LINKS)?;
    Ok(match u.int_in_range(0..=15)? {
        0..=3 => net.tell_pce(any_order(u, net)?),
        4..=6 => net.tell_pcc(INGRESS, any_command(u, net)?),
        7 => {
            let lsp = PlspId::new(u.int_in_range(1..=3)?).unwrap();
            let timers = [
                Timer::Redelegation(peer),
                Timer::State(lsp),
                Timer::Rebind(peer),
                Timer::Rate,
                Timer::Dead(peer),
            ];
            net.input(at, Input::Timer(*u.choose(&timers)?))
        }
        8 if net
            .pce
            .negotiated(peer)
            .or(net.pce.negotiated(at))
            .is_none() =>
        {
            net.connect(if at == PCE { peer } else { at });
            Step::default()
        }
        9 | 10 => net.settle(),
        _ => net.deliver().unwrap_or_default(),
    })
}

/// A message that a correct speaker has sent, with a few bits changed or an object lost or repeated.
fn mutate(u: &mut Unstructured, codec: Codec, bytes: &[u8]) -> Result<Bytes> {
    let mut message = codec.decode(bytes).unwrap();
    if !message.objects.is_empty() && u.ratio(1, 4)? {
        let at = u.choose_index(message.objects.len())?;
        let object = message.objects.remove(at);
        message
            .objects
            .extend(std::iter::repeat_n(object, u.int_in_range(0..=2)?));
    }
    let mut bytes = codec.encode(&message).unwrap().to_vec();
    for _ in 0..u.int_in_range(0..=2)? {
        let at = u.choose_index(bytes.len())?;
        bytes[at] ^= 1 << u.int_in_range(0..=7)?;
    }
    Ok(bytes)
}

/// What the nodes hold, apart from sessions and open requests.
fn tables(net: &Net) -> impl PartialEq + std::fmt::Debug + use<> {
    [(INGRESS, &net.ingress), (EGRESS, &net.egress)].map(|(id, router)| {
        let lsps = router
            .lsps()
            .map(|(id, lsp)| (id, lsp.name.clone(), lsp.route.clone(), lsp.segment));
        let reported = net.pce.lsps(id).map(|(id, lsp)| (id, lsp.clone()));
        (
            Vec::from_iter(lsps),
            Vec::from_iter(router.bindings()),
            Vec::from_iter(reported),
            Vec::from_iter(net.pce.instructions(id).cloned()),
        )
    })
}

/// Gives a node a message, and gives the rules under which it refused.
fn intrude(net: &mut Net, (from, to): (PeerId, PeerId), bytes: &[u8]) -> Vec<Rule> {
    let mut before = net.clone();
    let step = net.feed(from, to, bytes);
    let cites = |rules: &[Rule]| rules.iter().any(|rule| step.rules.contains(rule));
    let error = step.sent.iter().find_map(|(peer, pdu)| match pdu {
        Pdu::Error(error) if *peer == from => Some(error),
        _ => None,
    });
    let records = net
        .codec()
        .decode(bytes)
        .map_or(1, |message| net.codec().parse_each(&message).count());
    // The other requests of a message stand or fall on their own.
    let Some(error) = error.filter(|_| records == 1) else {
        return Vec::new();
    };
    // A revocation is a fact, and so is a report whose request for a Path Segment cannot be met.
    let recorded =
        cites(&[rule::INITIATED_REVOKED]) || error.lsp.as_ref().is_some_and(|lsp| lsp.delegate);
    if !(recorded || (step.closed && to == PCE)) {
        assert_eq!(
            tables(net),
            tables(&before),
            "{bytes:02x?} drew {:?}",
            step.lines()
        );
    }
    let counted = cites(&[
        rule::UNKNOWN_MESSAGE,
        rule::UNKNOWN_REQUEST,
        rule::OPEN_NEGOTIABLE,
    ]);
    let ends_request = cites(&[rule::SRP_ID_ACKNOWLEDGED]) || (to != PCE && !error.rps.is_empty());
    let data_plane =
        to != PCE && net.router(to).pending_refusal() != before.router(to).pending_refusal();
    if !(recorded || step.closed || counted || ends_request || data_plane) {
        before.in_flight.clone_from(&net.in_flight);
        assert!(
            *net == before,
            "{bytes:02x?} drew {:?}, and changed something",
            step.lines()
        );
    }
    step.rules
        .into_iter()
        .filter(|rule| rule.error().is_some())
        .collect()
}

#[test]
fn any_message_in_any_state_is_taken_or_refused_without_harm() {
    let refusals = RefCell::new(BTreeSet::new());
    seeded(32_000, |u| {
        let mut net = any_net(u, true)?;
        let codec = net.codec();
        let mut heard = vec![
            (PCE, keepalive()),
            (INGRESS, keepalive()),
            (EGRESS, keepalive()),
        ];
        // The first rounds find the sessions at each stage of opening.
        for round in 0..120 {
            let step = match round {
                1 => {
                    net.connect(INGRESS);
                    net.connect(EGRESS);
                    heard.extend(
                        net.in_flight
                            .iter()
                            .filter_map(|(_, to, bytes)| Some((*to, bytes.clone()?))),
                    );
                    Step::default()
                }
                2..=14 => net.deliver().unwrap_or_default(),
                _ => live(u, &mut net)?,
            };
            heard.extend(step.sent.iter().map(|(to, _)| *to).zip(step.bytes));

            let mut link = *u.choose(&LINKS)?;
            let bytes = match u.int_in_range(0..=7)? {
                0 => codec
                    .encode(&Unstructured::new(u.bytes(400)?).arbitrary::<Message>()?)
                    .map(Vec::from)
                    .ok(),
                1 | 2 => codec
                    .encode_pdu(&Unstructured::new(u.bytes(400)?).arbitrary()?)
                    .map(Vec::from)
                    .ok(),
                _ => {
                    let (to, bytes) = u.choose(&heard[heard.len().saturating_sub(10)..])?;
                    link = *LINKS
                        .iter()
                        .cycle()
                        .skip(u.choose_index(4)?)
                        .find(|link| link.1 == *to)
                        .unwrap();
                    Some(mutate(u, codec, bytes)?)
                }
            };
            let mut intruded = net.clone();
            refusals.borrow_mut().extend(
                bytes
                    .into_iter()
                    .flat_map(|bytes| intrude(&mut intruded, link, &bytes)),
            );
            // Most intrusions are undone, or the sessions would seldom last long enough to hold anything.
            if round > 14 && u.ratio(1, 4)? {
                net = intruded
            } else {
                drop(intruded.settle())
            }
        }
        net.settle();
        Ok(())
    });
    let refusals = refusals.into_inner();
    assert!(refusals.len() >= 40, "the messages reach only {refusals:?}");
}
