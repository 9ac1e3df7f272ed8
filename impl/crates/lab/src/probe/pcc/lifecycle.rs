//! Correct exchanges with a PCC: an LSP from its creation to its deletion.

use pcep_proto::wire::{Pdu, PlspId, Report};

use super::Pcc;
use super::requests::P;
use crate::probe::Target;
use crate::probe::case::{Case, Step, check, need, skip};

pub fn cases() -> Vec<Case<Pcc>> {
    cases! {
        "sync" SYNC_END_MARKER sync "Opens a session, and reads the synchronisation.";
        "sync-names" NAME_IN_FIRST_REPORT sync_names "Opens a session, and reads the names of the PCC's LSPs.";
        "create" CREATE_REPORTED create "Creates an LSP.";
        "create-setup-type" SETUP_TYPE_ECHOED create_setup_type "Creates an LSP, and reads the setup type of its report.";
        "update" UPDATE_REPORTED update "Gives an LSP another path.";
        "update-unchanged" UPDATE_REPORTED update_unchanged "Gives an LSP the path that it has.";
        "update-keeps-flags" CREATE_FLAG_SET update_keeps_flags "Updates an LSP that it created, and reads the flags.";
        "delete" DELETE_REPORTED delete "Deletes an LSP.";
        "delete-srp-flag" DELETE_REPORT_SRP_FLAG delete_srp_flag "Deletes an LSP, and reads the SRP object of the report.";
        "delete-all" DELETE_ALL_DELEGATED delete_all "Creates an LSP, and deletes PLSP-ID 0.";
        "return" DELEGATION_RETURNED return_delegation "Returns a delegation.";
        "take-over" TAKEOVER_GRANTED take_over "Returns an LSP, and claims the orphan.";
        "resync" SYNC_CREATE_FLAG resync "Creates an LSP, and opens a new session.";
    }
}

fn sync(p: &mut P) -> Step {
    p.need_stateful()?;
    let first_frame = p.transcript.frames();
    p.connect_again()?;
    p.prepare("open a session", |p| p.handshake(p.usual_open()))?;
    // The first reports may have come with the Keepalive.
    p.evidence.first_frame = first_frame;
    p.due("reports with S set, then one of PLSP-ID 0 with S clear");
    Pcc::synchronise(p)?;
    p.link()?.usual = true;
    Ok(())
}

fn sync_names(p: &mut P) -> Step {
    need(p.target.others().next().is_some(), "the PCC has no LSPs")?;
    let first_frame = p.transcript.frames();
    p.prepare("synchronise", sync)?;
    p.due("a name of its own for each LSP");
    p.saw(format!("reports of {} LSPs", p.target.others().count()));
    p.evidence.first_frame = first_frame;
    Ok(())
}

fn create(p: &mut P) -> Step {
    let creation = p.creation()?;
    let id = p.create(creation.clone())?;
    p.due(format!(
        "a report with SRP-ID {id}, a new PLSP-ID, C, D, the name and the path"
    ));
    let report = p.own_lsp(id)?;
    p.has_path(report, &creation.ero.unwrap_or_default())
}

fn create_setup_type(p: &mut P) -> Step {
    let (creation, setup) = (p.variation()?, p.setup()?);
    let id = p.create(creation)?;
    p.due(format!("a report with setup type {setup}"));
    p.own_lsp(id).map(drop)
}

fn rerouted(p: &mut P, hops: std::ops::Range<u32>, due: &str) -> Step<Report> {
    p.need_update()?;
    let lsp = p.created()?;
    let id = p.update(&lsp, p.path(hops)?, |_| {})?;
    p.due(format!("a report with SRP-ID {id}{due}"));
    p.granted(id)
}

fn update(p: &mut P) -> Step {
    let report = rerouted(p, 1..2, " and the new path")?;
    p.has_path(report, &p.path(1..2)?)
}

fn update_unchanged(p: &mut P) -> Step {
    rerouted(p, 0..1, "").map(drop)
}

fn update_keeps_flags(p: &mut P) -> Step {
    rerouted(p, 1..2, ", C and D").map(drop)
}

fn delete(p: &mut P) -> Step {
    let plsp_id = p.created()?.lsp.plsp_id;
    let id = p.send_bare(plsp_id, true)?;
    p.due(format!(
        "a report with SRP-ID {id}, and R in its LSP object"
    ));
    let report = p.removed(id, plsp_id)?;
    check(report.srp_id().get() == id, "the SRP-ID is another")
}

fn delete_srp_flag(p: &mut P) -> Step {
    let plsp_id = p.created()?.lsp.plsp_id;
    let id = p.send_bare(plsp_id, true)?;
    p.due("a report with R in its SRP object");
    p.removed(id, plsp_id).map(drop)
}

fn delete_all(p: &mut P) -> Step {
    let plsp_id = p.created()?.lsp.plsp_id;
    let pcc = &p.target;
    need(pcc.synchronised, "the PCC's LSPs are not all known")?;
    // A correct PCC would remove these too, so no flag allows it.
    let doomed = pcc.others().any(|it| it.lsp.create && it.lsp.delegate);
    need(
        !doomed,
        "it would delete LSPs that the probe did not create",
    )?;
    let alone = pcc.others().next().is_none();
    need(alone || pcc.touch_others, "it needs --touch-other-lsps")?;
    let before = pcc.others().count();
    let id = p.send_bare(PlspId::ZERO, true)?;
    p.due("a report that removes the LSP, and no other");
    p.removed(id, plsp_id)?;
    let evidence = std::mem::take(&mut p.evidence);
    p.prepare("get an answer to a plain request", P::ask)?;
    p.evidence = evidence;
    check(p.target.others().count() >= before, "another LSP went too")
}

fn return_delegation(p: &mut P) -> Step {
    p.need_update()?;
    let lsp = p.created()?;
    p.return_delegation(&lsp)
}

/// An LSP of the probe's own whose delegation it has returned.
pub fn orphan(p: &mut P) -> Step<Report> {
    p.need_update()?;
    let lsp = p.created()?;
    p.prepare("return the delegation", |p| p.return_delegation(&lsp))?;
    let kept = p.target.lsps.contains_key(&lsp.lsp.plsp_id);
    need(kept, "the PCC removed the orphan at once")?;
    Ok(lsp)
}

fn take_over(p: &mut P) -> Step {
    let lsp = orphan(p)?;
    let id = p.send_bare(lsp.lsp.plsp_id, false)?;
    p.due(format!("a report with SRP-ID {id} and D"));
    p.reported(id).map(drop)
}

fn resync(p: &mut P) -> Step {
    let name = p.created()?.lsp.name;
    p.hang_up();
    p.prepare("open another session", P::ensure_session)?;
    let mut own = p.target.lsps.values().filter(|it| it.own);
    let Some(known) = own.find(|it| it.report.lsp.name == name) else {
        return skip("the LSP did not outlast the session");
    };
    let report = known.report.clone();
    let (created, pdu) = (report.lsp.create, Pdu::Report(vec![report]));
    p.due("a report of the LSP with C");
    p.saw(format!("{:#}", p.options.codec.summary(&pdu)));
    check(created, "C is clear")
}
