//! For each case of `probe pce`, a PCE with the fault that it looks for.

use pcep_proto::wire::{Body, Label, MessageType, Pdu, Reply, Request, SegmentValue, SetupType};
use pcep_tests::proxy::Direction::{FromSpeaker, ToSpeaker};
use pcep_tests::proxy::{Disposition, Fault};

use super::faults::*;

fn replies(edit: fn(&mut Reply)) -> Fault {
    Fault::edits(FromSpeaker, move |pdu| {
        if let Pdu::Reply(all) = pdu {
            all.iter_mut().for_each(edit);
        }
    })
}

fn requests(edit: fn(&mut Vec<Request>)) -> Fault {
    Fault::edits(ToSpeaker, move |pdu| {
        if let Pdu::Request(all) = pdu {
            edit(all);
        }
    })
}

pub fn all() -> Faults {
    let groups = [
        sessions(),
        opening(),
        path_requests(),
        state(),
        extensions([
            "report-vendor-object",
            "report-association",
            "report-color",
            "report-binding",
        ]),
        segments(),
        framing(),
    ];
    groups.into_iter().flatten().collect()
}

#[rustfmt::skip]
fn opening() -> Faults {
    let mut forgetful = Fault::none();
    forgetful.forgets_addresses = true;
    vec![
        ("open-msd-zero", opens(ToSpeaker, |open| open.capabilities.sr.iter_mut().for_each(|sr| sr.msd = None))),
        ("second-session", forgetful),
    ]
}

#[rustfmt::skip]
fn path_requests() -> Faults {
    vec![
        ("request", replies(|reply| reply.rp.id += 100)),
        ("request-setup-type", replies(|reply| reply.rp.setup_type = None)),
        ("request-without-rp", miscodes(6, 1)),
        ("request-without-end-points", miscodes(6, 3)),
        ("request-p-clear", Fault::on(ToSpeaker, |message| {
            message.objects.iter_mut().for_each(|it| it.process |= matches!(it.body, Body::Ipv4EndPoints(_)));
            Disposition::Pass
        })),
        ("request-unknown-object", overlooks(is_unknown)),
        ("request-unknown-setup-type", requests(|all| all[0].rp.setup_type = Some(SetupType::SR))),
        ("request-optional-objects", chokes(has(is_unknown))),
        ("request-attributes", chokes(has(|body| matches!(body, Body::Lspa(_))))),
        ("request-ipv6", chokes(has(|body| matches!(body, Body::Ipv6EndPoints(_))))),
        ("request-two-at-once", requests(|all| all.truncate(1))),
    ]
}

#[rustfmt::skip]
fn state() -> Faults {
    // It takes the marker's missing ERO for a reason to stop reading.
    let mut stuck = false;
    let hangs = Fault::on(ToSpeaker, move |message| {
        stuck |= says(|pdu| matches!(pdu, Pdu::Report(all) if all[0].ero.is_none()))(message);
        if stuck && message.kind == MessageType::REQUEST { Disposition::Drop } else { Disposition::Pass }
    });
    vec![
        ("sync", chokes(has(|body| matches!(body, Body::Lsp(lsp) if lsp.sync)))),
        ("sync-in-one-message", chokes(says(|pdu| matches!(pdu, Pdu::Report(all) if all.len() > 1)))),
        ("sync-marker-without-ero", hangs),
        ("report", chokes(has(|body| matches!(body, Body::Rro(_))))),
        ("report-unknown-object", heeds_p()),
        ("report-unknown-tlvs", chokes(has(has_unknown_tlv))),
        ("report-optional-objects", chokes(has(is_unknown))),
        ("report-object-flags", chokes(has_object_flags)),
        ("report-empty-routes", chokes(has(|body| matches!(body, Body::Rro(rro) if rro.subobjects.is_empty())))),
        ("report-long-path", chokes(has(|body| matches!(body, Body::Ero(ero) if ero.sid_depth() > 10)))),
        ("report-adjacency-nai", chokes(has(has_nai))),
        ("report-ipv6", chokes(says(|pdu| matches!(pdu, Pdu::Report(all) if all[0].lsp.identifiers.is_some_and(|it| it.sender().is_ipv6()))))),
        ("report-odd-name", chokes(has(has_odd_name))),
        ("report-without-lsp", miscodes(6, 8)),
        ("report-without-ero", reports(ToSpeaker, |it| _ = it.ero.get_or_insert_default())),
        ("report-without-identifiers", miscodes(6, 11)),
        ("report-mixed-rro", overlooks(|body| matches!(body, Body::Rro(_)))),
        ("report-creator-without-c", reports(ToSpeaker, |it| it.lsp.speaker_id = None)),
        ("report-revoked", reports(ToSpeaker, |it| it.lsp.create = false)),
        ("report-not-stateful", opens(ToSpeaker, |open| _ = open.capabilities.stateful.get_or_insert_default())),
    ]
}

#[rustfmt::skip]
fn segments() -> Faults {
    let leaks = || loses(FromSpeaker, has(|body| matches!(body, Body::Srp(srp) if srp.remove)));
    vec![
        ("segment-asks-egress", Fault::edits(FromSpeaker, |pdu| if let Pdu::Initiate(all) = pdu { all[0].lsp.pce_allocation = true })),
        ("segment-to-ingress", Fault::edits(FromSpeaker, |pdu| if let Pdu::Update(all) = pdu {
            all[0].lsp.segment.get_or_insert_default().value = SegmentValue::Mpls(Label::MAX);
        })),
        ("segment-withdrawn", leaks()),
        ("segment-lsp-removed", leaks()),
        ("segment-rollback", loses(ToSpeaker, is(MessageType::ERROR))),
    ]
}
