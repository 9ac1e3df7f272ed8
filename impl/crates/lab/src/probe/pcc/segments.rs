//! A PCC as the egress that allocates a Path Segment, and as the ingress that uses one (SEG §5.1).

use pcep_proto::spec::rule;
use pcep_proto::wire::{Label, PathSegment, Report, SegmentValue};

use super::Pcc;
use super::requests::P;
use crate::probe::case::{Case, Step, check, need};
use crate::probe::parts::{between, elsewhere, segment};

pub fn cases() -> Vec<Case<Pcc>> {
    cases! {
        "egress-any" EGRESS_REPORTS_SEGMENT any "Asks the PCC, as an egress, for any Path Segment.";
        "egress-specific" SEGMENT_SPECIFIC_VALUE specific "Asks for a Path Segment that the PCC has just freed.";
        "egress-taken" EGRESS_CANNOT_ALLOCATE taken "Asks for a Path Segment that is bound to another path.";
        "egress-invalid" EGRESS_INVALID_SEGMENT invalid "Asks for Implicit NULL as a Path Segment.";
        "ingress-segment" INGRESS_CONFIRMS_SEGMENT confirm "Gives the PCC, as an ingress, a Path Segment.";
        "ingress-withdraw" SEGMENT_PCE_WITHDRAWS withdraw "Takes a Path Segment away by a PCUpd without the TLV.";
        "ingress-invalid" INGRESS_INVALID_SEGMENT unusable "Gives an ingress Implicit NULL as a Path Segment.";
    }
}

/// Asks for a value for a path that ends at the PCC, and gives the SRP-ID.
fn ask(p: &mut P, wanted: Option<PathSegment>) -> Step<u32> {
    p.need_segments()?;
    let (mut creation, egress) = (p.creation()?, p.addresses().1);
    creation.end_points = Some(between(elsewhere(egress, 1), egress));
    creation.lsp.segment = wanted;
    p.create(creation)
}

fn allocate(p: &mut P) -> Step<Report> {
    let id = ask(p, segment(Label::ZERO))?;
    p.due(format!("a report with SRP-ID {id} and a Path Segment"));
    let report = entry(p, id)?;
    let value = report.lsp.segment.filter(|it| !it.value.is_any());
    check(value.is_some(), "the report has no value").map(|()| report)
}

/// An egress whose pool is empty, or that holds a freed value back for a time, is within its rights.
fn entry(p: &mut P, id: u32) -> Step<Report> {
    let result = p.own_lsp(id);
    let is_unable = result.is_err() && p.was_refused(rule::EGRESS_CANNOT_ALLOCATE);
    need(
        !is_unable,
        "the PCC could not allocate the value, as it may",
    )
    .and(result)
}

fn any(p: &mut P) -> Step {
    allocate(p).map(drop)
}

fn specific(p: &mut P) -> Step {
    let wanted = p.prepare("get a Path Segment and free it", |p| {
        let entry = allocate(p)?.lsp;
        p.delete_own(entry.plsp_id).map(|()| entry.segment)
    })?;
    let id = ask(p, wanted)?;
    p.due(format!("a report with SRP-ID {id} and that value"));
    entry(p, id).map(drop)
}

fn taken(p: &mut P) -> Step {
    let held = p.prepare("get a Path Segment", allocate)?.lsp.segment;
    let id = ask(p, held)?;
    p.refused(id, &[p.rule])
}

fn invalid(p: &mut P) -> Step {
    let id = ask(p, segment(Label::IMPLICIT_NULL))?;
    p.refused(id, &[p.rule])
}

/// Sends a value for a new LSP of the probe's own. Gives that LSP and the SRP-ID.
fn offer(p: &mut P, label: Label) -> Step<(Report, u32)> {
    p.need_segments()?;
    need(p.msd().is_none_or(|msd| msd > 1), "the MSD leaves no room")?;
    let lsp = p.created()?;
    let id = p.update(&lsp, p.path(0..1)?, |it| it.lsp.segment = segment(label))?;
    Ok((lsp, id))
}

fn in_use(p: &mut P) -> Step<Report> {
    let label = p.label(1);
    let (lsp, id) = offer(p, label)?;
    p.due(format!("a report with SRP-ID {id} and that value"));
    let (report, value) = (p.granted(id)?, SegmentValue::Mpls(label));
    let has_it = |report: &Report| report.lsp.segment.is_some_and(|it| it.value == value);
    p.shows(report, has_it, "the report does not have the value")?;
    Ok(lsp)
}

fn confirm(p: &mut P) -> Step {
    in_use(p).map(drop)
}

fn withdraw(p: &mut P) -> Step {
    let lsp = p.prepare("give an LSP a Path Segment", in_use)?;
    let id = p.update(&lsp, p.path(0..1)?, |_| {})?;
    p.due(format!("a report with SRP-ID {id} and no Path Segment"));
    let report = p.reported(id)?;
    p.shows(
        report,
        |it| it.lsp.segment.is_none(),
        "the report still has one",
    )
}

fn unusable(p: &mut P) -> Step {
    let (_, id) = offer(p, Label::IMPLICIT_NULL)?;
    p.refused(id, &[p.rule])
}
