//! Routers that answer as they please. Whatever they say, a PCE comes to an end of asking.

use arbitrary::Arbitrary;
use pcep_proto::wire::{self, ErrorCode, ErrorReport, LspIdentifiers, PathSegment, PlspId, Report};

use super::robustness::{any_net, any_order, seeded};
use super::*;

/// More than the orders of one case can need.
const MOST_REQUESTS: usize = 300;

/// How a router answers every request of one kind.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Habit {
    Silence,
    Error {
        invalid_sid: bool,
    },
    /// A report that shows the request carried out, but for these.
    Report([Twist; 2]),
    Obey,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum Twist {
    Delegate,
    Remove,
    Create,
    Sync,
    Failure,
    NoSegment,
    OtherSegment,
    NoPath,
    OtherName,
}

/// The kind of a request, and the report that shows it carried out. `serial` is new for each.
fn obey(net: &Net, router: PeerId, pdu: &Pdu, serial: u32) -> Option<(usize, Report)> {
    let (kind, srp, lsp, ends, ero, instruction) = match pdu.clone() {
        Pdu::Update(mut all) => all.pop().map(|it| {
            (
                usize::from(it.lsp.delegate),
                it.srp,
                it.lsp,
                None,
                Some(it.ero),
                None,
            )
        })?,
        Pdu::Initiate(mut all) => all.pop().map(|it| {
            let kind = if it.srp.remove {
                2
            } else {
                3 + usize::from(it.lsp.plsp_id == PlspId::ZERO)
            };
            (kind, it.srp, it.lsp, it.end_points, it.ero, it.instruction)
        })?,
        _ => return None,
    };
    let known = net
        .pce
        .lsps(router)
        .find(|(id, _)| *id == lsp.plsp_id)
        .map(|(_, known)| known);
    let chosen = |segment: PathSegment| PathSegment {
        value: if segment.value.is_any() {
            label(2000 + serial)
        } else {
            segment.value
        },
        ..segment
    };
    let lsp = wire::Lsp {
        plsp_id: if known.is_some() {
            lsp.plsp_id
        } else {
            PlspId::new(100 + serial)?
        },
        remove: srp.remove,
        create: known.is_none_or(|known| known.initiated),
        pce_allocation: false,
        identifiers: ends
            .or(known.and_then(|known| known.ends))
            .map(|ends| LspIdentifiers::new(ends, 1, 1)),
        segment: lsp
            .segment
            .map(chosen)
            .or(known.and_then(|known| known.segment).filter(|_| kind != 1)),
        ..lsp
    };
    Some((
        kind,
        Report {
            srp: Some(srp),
            lsp,
            ero: Some(ero.unwrap_or_default()),
            instruction,
            ..Report::default()
        },
    ))
}

fn reply(habit: Habit, mut report: Report) -> Option<Pdu> {
    let twists = match habit {
        Habit::Silence => return None,
        Habit::Error { invalid_sid } => {
            let code = if invalid_sid {
                Codec::default().code_points.invalid_sid()
            } else {
                ErrorCode::new(24, 1)
            };
            return Some(Pdu::Error(ErrorReport {
                srps: Vec::from_iter(report.srp),
                ..ErrorReport::new(code)
            }));
        }
        Habit::Report(twists) => twists.to_vec(),
        Habit::Obey => Vec::new(),
    };
    for twist in twists {
        let lsp = &mut report.lsp;
        match twist {
            Twist::Delegate => lsp.delegate ^= true,
            Twist::Remove => lsp.remove ^= true,
            Twist::Create => lsp.create ^= true,
            Twist::Sync => lsp.sync = true,
            Twist::Failure => lsp.error_code = Some(1),
            Twist::NoSegment => lsp.segment = None,
            Twist::OtherSegment => {
                lsp.segment = Some(PathSegment {
                    value: label(1500),
                    local: true,
                });
                report
                    .instruction
                    .iter_mut()
                    .for_each(|it| it.cci.segment = lsp.segment);
            }
            Twist::NoPath => report.ero = Some(Ero::default()),
            Twist::OtherName => lsp.name = Some("red".into()),
        }
    }
    Some(Pdu::Report(vec![report]))
}

#[test]
fn no_way_of_answering_keeps_a_pce_asking() {
    seeded(2_000, |u| {
        for _ in 0..8 {
            let mut net = any_net(u, false)?;
            let codec = net.codec();
            net.tell_pcc(INGRESS, configure("blue", route(codec.dialect, 2), true));
            net.connect(INGRESS);
            net.connect(EGRESS);
            net.settle();
            // Half are obedient, so that exchanges get far enough to meet the others.
            let mut habits = [[Habit::Obey; 5]; 2];
            for habit in habits.as_flattened_mut() {
                if u.arbitrary()? {
                    *habit = u.arbitrary()?;
                }
            }
            let mut story = Vec::new();
            let mut requests = 0;
            for _ in 0..8 {
                let order = any_order(u, &net)?;
                story.push(format!("{order:?}").chars().take(80).collect::<String>());
                net.tell_pce(order);
                while let Some((_, router, bytes)) = net.in_flight.pop_front() {
                    let pdu = bytes.map(|bytes| codec.decode_pdu(bytes).unwrap());
                    let Some((kind, report)) = pdu
                        .as_ref()
                        .and_then(|pdu| obey(&net, router, pdu, requests as u32))
                    else {
                        continue;
                    };
                    requests += 1;
                    assert!(requests < MOST_REQUESTS, "{}", story[..50].join("\n"));
                    story.extend(pdu.map(|pdu| format!("to {router}: {}", codec.summary(&pdu))));
                    if let Some(pdu) = reply(habits[usize::from(router == EGRESS)][kind], report) {
                        story.push(format!("  {}", codec.summary(&pdu)));
                        net.feed(router, PCE, &codec.encode_pdu(&pdu).unwrap());
                    }
                }
            }
        }
        Ok(())
    });
}

#[test]
fn a_router_that_undoes_each_creation_is_not_asked_for_ever() {
    for fickle in [INGRESS, EGRESS] {
        let mut net = running();
        net.tell_pce(order_lsp(
            "new",
            route(Dialect::Rfc, 2),
            Some(SegmentValue::ANY_MPLS),
        ));
        let mut requests = 0;
        while let Some((_, router, Some(bytes))) = net.in_flight.pop_front() {
            let codec = net.codec();
            let Some((kind, mut report)) =
                obey(&net, router, &codec.decode_pdu(bytes).unwrap(), requests)
            else {
                continue;
            };
            requests += 1;
            assert!(requests < 50, "{fickle} is asked for ever");
            let mut reports = vec![report.clone()];
            if router == fickle && kind == 4 {
                report.lsp.remove = true;
                report
                    .srp
                    .iter_mut()
                    .for_each(|srp| srp.id = wire::SrpId::ZERO);
                reports.push(report);
            }
            for report in reports {
                net.feed(
                    router,
                    PCE,
                    &codec.encode_pdu(&Pdu::Report(vec![report])).unwrap(),
                );
            }
        }
    }
}
