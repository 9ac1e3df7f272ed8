//! A PCC as the egress that allocates a Path Segment, and as the ingress that uses one (SEG §5.1).

use pcep_proto::spec::rule;
use pcep_proto::wire::{Label, PathSegment, Pdu, Report, SegmentValue};

use super::Pcc;
use super::requests::P;
use crate::probe::case::{Case, Step, check, need, skip};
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
    let report = unless_unable(p, |p| p.own_lsp(id))?;
    let value = report.lsp.segment.filter(|it| !it.value.is_any());
    check(value.is_some(), "the report has no value").map(|()| report)
}

/// An egress whose pool is empty, or that holds a freed value back for a time, is within its rights.
fn unless_unable(p: &mut P, answer: impl FnOnce(&mut P) -> Step<Report>) -> Step<Report> {
    let result = answer(p);
    let last = p.link.as_ref().map(|it| p.options.codec.parse(&it.last));
    match last {
        Some(Ok(Pdu::Error(error)))
            if result.is_err() && p.has_code(&error, rule::EGRESS_CANNOT_ALLOCATE) =>
        {
            skip("the PCC could not allocate the value, as it may")
        }
        _ => result,
    }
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
    let given = unless_unable(p, |p| p.own_lsp(id))?.lsp.segment;
    check(
        given.map(|it| it.value) == wanted.map(|it| it.value),
        "the value is another",
    )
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
