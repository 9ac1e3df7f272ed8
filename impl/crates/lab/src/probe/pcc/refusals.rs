//! Requests that a PCC must refuse.

use pcep_proto::spec::rule;
use pcep_proto::wire::route::Hop;
use pcep_proto::wire::{Body, Ero, Initiate, Label, Message, Pdu};

use super::Pcc;
use super::lifecycle::orphan;
use super::requests::P;
use crate::probe::case::{Case, Step, need, passed, skip};
use crate::probe::parts::{NO_SUCH_SETUP_TYPE, v4, without};

pub fn cases() -> Vec<Case<Pcc>> {
    cases! {
        "create-duplicate-name" CREATE_NAME_IN_USE duplicate_name "Creates an LSP under a name that is taken.";
        "create-without-name" CREATE_NAME_MISSING without_name "Creates an LSP without a name.";
        "create-without-ero" CREATE_ERO_MISSING without_ero "Creates an LSP without an ERO.";
        "create-without-srp" INITIATE_SRP_MISSING without_srp "Sends a PCInitiate without an SRP object.";
        "create-without-lsp" INITIATE_LSP_MISSING without_lsp "Sends a PCInitiate without an LSP object.";
        "create-nonzero-plsp-id" CREATE_NONZERO_PLSP_ID nonzero_plsp_id "Creates an LSP with a PLSP-ID.";
        "create-over-msd" MSD_EXCEEDED over_msd "Creates an LSP with one SID more than the MSD.";
        "create-bad-label" SR_BAD_LABEL bad_label "Creates an LSP whose label is Implicit NULL.";
        "create-mixed-ero" SR_ERO_MIXED mixed_ero "Creates an LSP of a SID and an IPv4 hop.";
        "create-empty-hop" SR_ERO_EMPTY_HOP empty_hop "Creates an LSP whose hop has neither SID nor NAI.";
        "create-unknown-setup-type" INITIATE_SETUP_TYPE_UNSUPPORTED unknown_setup_type "Creates an LSP of an unassigned setup type.";
        "update-unknown" UPDATE_UNKNOWN_LSP update_unknown "Updates a PLSP-ID that the PCC does not have.";
        "update-without-ero" UPDATE_ERO_MISSING update_without_ero "Sends a PCUpd without an ERO.";
        "update-without-srp" UPDATE_SRP_MISSING update_without_srp "Sends a PCUpd without an SRP object.";
        "update-over-msd" MSD_EXCEEDED update_over_msd "Updates an LSP to one SID more than the MSD.";
        "update-returned" UPDATE_NEEDS_DELEGATION update_returned "Updates an LSP whose delegation it has returned.";
        "update-undelegated" UPDATE_NEEDS_DELEGATION update_undelegated "Updates an LSP of the PCC's that is not delegated, to the path that it has.";
        "delete-unknown" DELETE_UNKNOWN_LSP delete_unknown "Deletes a PLSP-ID that the PCC does not have.";
        "delete-returned" DELETE_NEEDS_DELEGATION delete_returned "Deletes an LSP whose delegation it has returned.";
        "delete-configured" DELETE_NEEDS_INITIATED delete_configured "Deletes a delegated LSP that no PCE created.";
        "error-srp-id" INITIATE_ECHO_SRP_ID error("a PCErr with the same SRP-ID") "Draws a PCErr, and reads its SRP-ID.";
        "error-order" ERROR_SRP_FIRST error("a PCErr with SRP before PCEP-ERROR") "Draws a PCErr, and reads the order of its objects.";
    }
}

/// A creation with one fault, which must draw the error of the case's rule.
fn refuses_changed(p: &mut P, change: impl FnOnce(&mut Initiate)) -> Step {
    let mut creation = p.variation()?;
    change(&mut creation);
    let id = p.create(creation)?;
    p.refused(id, &[p.rule])
}

/// The same for a fault that only a message can have.
fn refuses_changed_message(p: &mut P, change: impl FnOnce(Message) -> Message) -> Step {
    let creation = p.variation()?;
    let id = creation.srp.id.get();
    let message = change(p.creating([creation]));
    p.refuses(id, &message)
}

fn duplicate_name(p: &mut P) -> Step {
    let name = p.created()?.lsp.name;
    need(name.is_some(), "the PCC reported no name")?;
    let mut creation = p.second_creation()?;
    creation.lsp.name = name;
    let id = p.create(creation)?;
    p.refused(id, &[p.rule])
}

fn without_name(p: &mut P) -> Step {
    refuses_changed(p, |creation| creation.lsp.name = None)
}

fn without_ero(p: &mut P) -> Step {
    refuses_changed(p, |creation| creation.ero = None)
}

fn without_srp(p: &mut P) -> Step {
    refuses_changed_message(p, |it| without(it, |body| matches!(body, Body::Srp(_))))
}

fn without_lsp(p: &mut P) -> Step {
    refuses_changed_message(p, |it| without(it, |body| matches!(body, Body::Lsp(_))))
}

fn nonzero_plsp_id(p: &mut P) -> Step {
    let unknown = p.unknown_lsp();
    refuses_changed(p, |creation| creation.lsp.plsp_id = unknown)
}

fn too_deep(p: &P) -> Step<Ero> {
    p.need_sr()?;
    let Some(msd) = p.msd() else {
        return skip("no MSD was advertised");
    };
    p.path(0..msd + 1)
}

fn over_msd(p: &mut P) -> Step {
    let ero = too_deep(p)?;
    refuses_changed(p, |creation| creation.ero = Some(ero))
}

fn bad_label(p: &mut P) -> Step {
    p.need_sr()?;
    let ero = Ero::from_labels(p.options.codec.dialect, [Label::IMPLICIT_NULL]);
    refuses_changed(p, |creation| creation.ero = Some(ero))
}

fn mixed_ero(p: &mut P) -> Step {
    p.need_sr()?;
    let mut ero = p.path(0..1)?;
    (ero.subobjects).extend(Ero::from_ipv4_hops([v4(1)]).subobjects);
    refuses_changed(p, |creation| creation.ero = Some(ero))
}

fn empty_hop(p: &mut P) -> Step {
    p.need_sr()?;
    let mut creation = p.variation()?;
    for subobject in creation.ero.iter_mut().flat_map(|ero| &mut ero.subobjects) {
        if let Hop::Sr(hop) | Hop::DraftSr(hop) = &mut subobject.hop {
            (hop.sid, hop.mpls) = (None, false);
        }
    }
    let id = p.create(creation)?;
    // Such a hop is too short as well, and RFC 8664 §5.2.1 does not rank the two errors.
    p.refused(id, &[p.rule, rule::SR_ERO_MALFORMED])
}

fn unknown_setup_type(p: &mut P) -> Step {
    need(p.setup_tlv().is_some(), "only RSVP-TE was advertised")?;
    refuses_changed(p, |creation| {
        creation.srp.setup_type = Some(NO_SUCH_SETUP_TYPE)
    })
}

fn update_unknown(p: &mut P) -> Step {
    let id = p.next_id();
    let update = p.update_of(id, p.unknown_lsp(), p.path(0..1)?)?;
    p.refuses(id, &p.compose(Pdu::Update(vec![update])))
}

fn update_without(p: &mut P, unwanted: fn(&Body) -> bool) -> Step {
    p.need_update()?;
    let (lsp, id) = (p.created()?, p.next_id());
    let update = p.update_of(id, lsp.lsp.plsp_id, p.path(1..2)?)?;
    p.refuses(id, &without(p.compose(Pdu::Update(vec![update])), unwanted))
}

fn update_without_ero(p: &mut P) -> Step {
    update_without(p, |body| matches!(body, Body::Ero(_)))
}

fn update_without_srp(p: &mut P) -> Step {
    update_without(p, |body| matches!(body, Body::Srp(_)))
}

fn update_over_msd(p: &mut P) -> Step {
    p.need_update()?;
    let (ero, lsp) = (too_deep(p)?, p.created()?);
    let id = p.update(&lsp, ero, |_| {})?;
    p.refused(id, &[p.rule])
}

fn update_returned(p: &mut P) -> Step {
    let lsp = orphan(p)?;
    let id = p.update(&lsp, p.path(1..2)?, |_| {})?;
    p.refused(id, &[p.rule])
}

fn update_undelegated(p: &mut P) -> Step {
    p.need_update()?;
    let lsp = p.foreign_lsp("has a path and is not delegated", |report| {
        !report.lsp.delegate && report.ero.as_ref().is_some_and(|ero| !ero.is_empty())
    })?;
    let id = p.update(&lsp, lsp.ero.clone().unwrap_or_default(), |update| {
        update.srp.setup_type = lsp.srp.and_then(|srp| srp.setup_type);
        update.attributes = lsp.attributes.clone();
    })?;
    p.refused(id, &[p.rule])
}

fn delete_unknown(p: &mut P) -> Step {
    let id = p.send_bare(p.unknown_lsp(), true)?;
    p.refused(id, &[p.rule])
}

fn delete_returned(p: &mut P) -> Step {
    let lsp = orphan(p)?;
    let id = p.send_bare(lsp.lsp.plsp_id, true)?;
    p.refused(id, &[p.rule])
}

fn delete_configured(p: &mut P) -> Step {
    let lsp = p.foreign_lsp("is delegated and has C clear", |report| {
        report.lsp.delegate && !report.lsp.create
    })?;
    let id = p.send_bare(lsp.lsp.plsp_id, true)?;
    p.refused(id, &[p.rule])
}

/// Draws a PCErr for the audit to read, by a deletion of an unknown LSP.
fn error(p: &mut P, due: &str) -> Step {
    p.send_bare(p.unknown_lsp(), true)?;
    p.due(due);
    let is_error = |pdu| matches!(pdu, Pdu::Error(_)).then_some(());
    need(passed(p.wait(is_error))?, "the PCC sent no PCErr")
}
