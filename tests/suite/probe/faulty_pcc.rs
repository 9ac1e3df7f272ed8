//! For each case of `probe pcc`, a PCC with the fault that it looks for.

use pcep_proto::wire::{
    Body, Initiate, Label, MessageType, Pdu, PlspId, SegmentValue, SetupType, SrpId, Update,
};
use pcep_tests::proxy::Direction::{FromSpeaker, ToSpeaker};
use pcep_tests::proxy::{Disposition, Fault};

use super::faults::*;

fn initiates(mut edit: impl FnMut(&mut Initiate) + Send + 'static) -> Fault {
    Fault::edits(ToSpeaker, move |pdu| {
        if let Pdu::Initiate(all) = pdu {
            all.iter_mut().for_each(&mut edit);
        }
    })
}

fn updates(edit: fn(&mut Update)) -> Fault {
    Fault::edits(ToSpeaker, move |pdu| {
        if let Pdu::Update(all) = pdu {
            all.iter_mut().for_each(edit);
        }
    })
}

fn cuts_paths(to: usize) -> Fault {
    initiates(move |it| {
        it.ero
            .iter_mut()
            .for_each(|ero| ero.subobjects.truncate(to))
    })
}

/// Gives whatever value it likes.
fn allocates_any() -> Fault {
    initiates(|it| (it.lsp.segment.iter_mut()).for_each(|it| it.value = SegmentValue::ANY_MPLS))
}

/// Answers with a report where this error is due, as if it had obeyed.
fn obeys(error_value: u8) -> Fault {
    Fault::edits(FromSpeaker, move |pdu| {
        if let Pdu::Error(error) = pdu
            && (error.codes[0].error_type, error.codes[0].error_value) == (19, error_value)
        {
            let mut report = pcep_proto::wire::Report::default();
            (report.srp, report.lsp.plsp_id) = (error.srps.pop(), PlspId::FIRST);
            *pdu = Pdu::Report(vec![report]);
        }
    })
}

pub fn all() -> Faults {
    let groups = [
        sessions(),
        lifecycle(),
        refusals(),
        unusual(),
        extensions([
            "create-vendor-object",
            "create-association",
            "create-color",
            "create-binding",
        ]),
        segments(),
        framing(),
    ];
    groups.into_iter().flatten().collect()
}

#[rustfmt::skip]
fn lifecycle() -> Faults {
    vec![
        ("sync", reports(FromSpeaker, |it| it.lsp.sync = false)),
        ("sync-names", reports(FromSpeaker, |it| it.lsp.name.iter_mut().for_each(|name| *name = "same".into()))),
        ("create", reports(FromSpeaker, |it| it.lsp.create = false)),
        ("create-setup-type", reports(FromSpeaker, |it| it.srp.iter_mut().for_each(|srp| srp.setup_type = None))),
        ("update", updates(|it| it.ero.subobjects.clear())),
        ("update-unchanged", loses(ToSpeaker, says(|pdu| matches!(pdu, Pdu::Update(all) if all[0].ero.to_string() == "16001")))),
        ("update-keeps-flags", reports(FromSpeaker, |it| it.lsp.create &= it.srp_id() == SrpId::FIRST)),
        ("delete", reports(FromSpeaker, |it| it.srp = it.srp.filter(|srp| !srp.remove))),
        ("delete-srp-flag", reports(FromSpeaker, |it| it.srp.iter_mut().for_each(|srp| srp.remove = false))),
        ("delete-all", chokes(says(|pdu| matches!(pdu, Pdu::Initiate(all) if all[0].srp.remove && all[0].lsp.plsp_id == PlspId::ZERO)))),
        ("return", updates(|it| it.lsp.delegate = true)),
        ("take-over", initiates(|it| _ = it.ero.get_or_insert_default())),
        ("resync", reports(FromSpeaker, |it| it.lsp.create &= !it.lsp.sync)),
    ]
}

#[rustfmt::skip]
fn refusals() -> Faults {
    let renames = || initiates(|it| it.lsp.name = Some(format!("lsp{}", it.srp.id).into()));
    vec![
        ("create-duplicate-name", renames()),
        ("create-without-name", renames()),
        ("create-without-ero", initiates(|it| if it.lsp.name.is_some() { it.ero.get_or_insert_default(); })),
        ("create-without-srp", miscodes(6, 10)),
        ("create-without-lsp", miscodes(6, 8)),
        ("create-nonzero-plsp-id", initiates(|it| if it.ero.is_some() { it.lsp.plsp_id = PlspId::ZERO })),
        ("create-over-msd", cuts_paths(12)),
        ("create-bad-label", miscodes(10, 2)),
        ("create-mixed-ero", cuts_paths(1)),
        ("create-empty-hop", miscodes(10, 6)),
        ("create-unknown-object", heeds_p()),
        ("create-unknown-setup-type", initiates(|it| it.srp.setup_type = Some(SetupType::SR))),
        ("update-unknown", miscodes(19, 3)),
        ("update-without-ero", miscodes(6, 9)),
        ("update-without-srp", miscodes(6, 10)),
        ("update-over-msd", updates(|it| it.ero.subobjects.truncate(12))),
        ("update-returned", obeys(1)),
        ("update-undelegated", obeys(1)),
        ("delete-unknown", obeys(3)),
        ("delete-returned", obeys(1)),
        ("delete-configured", obeys(9)),
        ("error-srp-id", Fault::edits(FromSpeaker, |pdu| if let Pdu::Error(error) = pdu { error.srps.clear() })),
        ("error-order", Fault::on(FromSpeaker, |message| {
            if message.kind == MessageType::ERROR {
                message.objects.reverse();
            }
            Disposition::Pass
        })),
    ]
}

#[rustfmt::skip]
fn unusual() -> Faults {
    vec![
        ("create-unknown-tlvs", chokes(has(has_unknown_tlv))),
        ("create-optional-objects", chokes(has(is_unknown))),
        ("create-object-flags", chokes(has_object_flags)),
        ("create-attributes", chokes(has(|body| matches!(body, Body::Lspa(_))))),
        ("create-ipv6", chokes(has(|body| matches!(body, Body::Ipv6EndPoints(_))))),
        ("create-adjacency-nai", chokes(has(has_nai))),
        ("create-long-path", cuts_paths(10)),
        ("create-odd-name", loses(ToSpeaker, has(has_odd_name))),
        ("create-two-at-once", Fault::edits(ToSpeaker, |pdu| if let Pdu::Initiate(all) = pdu { all.truncate(1) })),
        ("update-empty-ero", chokes(has(|body| matches!(body, Body::Ero(ero) if ero.is_empty())))),
        ("delete-without-d", chokes(has(|body| matches!(body, Body::Lsp(lsp) if !lsp.delegate)))),
    ]
}

#[rustfmt::skip]
fn segments() -> Faults {
    let next_label = initiates(|it| match it.lsp.segment.as_mut().map(|it| &mut it.value) {
        Some(SegmentValue::Mpls(label)) if *label != Label::ZERO => *label = Label::new(label.get() + 1).unwrap(),
        _ => {}
    });
    vec![
        ("egress-any", initiates(|it| it.lsp.segment = None)),
        ("egress-specific", next_label),
        ("egress-taken", allocates_any()),
        ("egress-invalid", allocates_any()),
        ("ingress-segment", updates(|it| it.lsp.segment = None)),
        ("ingress-withdraw", updates(|it| it.lsp.segment.get_or_insert_default().value = SegmentValue::Mpls(Label::new(16_002).unwrap()))),
        ("ingress-invalid", updates(|it| it.lsp.segment = None)),
    ]
}
