//! The probe as both the ingress that asks for a Path Segment and the egress that allocates it (SEG §5.1.1).

use pcep_proto::spec::rule;
use pcep_proto::wire::{ErrorReport, Label, Operational, Pdu, Report, Srp, Update};

use super::{P, Pce};
use crate::live::address::cause;
use crate::probe::Target;
use crate::probe::case::{Case, Step, check, fail, skip};
use crate::probe::parts::{between, segment};

pub fn cases() -> Vec<Case<Pce>> {
    cases! {
        "segment-asks-egress" SEGMENT_ASK_EGRESS asks_egress "Asks for a Path Segment as an ingress.";
        "segment-to-ingress" SEGMENT_TO_INGRESS to_ingress "Allocates the Path Segment as the egress.";
        "segment-withdrawn" SEGMENT_SYNC_EGRESS withdrawn "Withdraws the Path Segment as the ingress.";
        "segment-lsp-removed" SEGMENT_REMOVED_WITH_LSP lsp_removed "Removes an LSP that has a Path Segment.";
        "segment-rollback" SEGMENT_ROLLBACK rollback "Asks for another value, and refuses it as the ingress.";
    }
}

/// The ingress's LSP, and the entries that the egress holds for it.
struct SegmentLsp {
    lsp: Report,
    entries: Vec<Report>,
}

/// Takes a step on the egress's connection.
fn as_egress<R>(p: &mut P, step: impl FnOnce(&mut P) -> Step<R>) -> Step<R> {
    p.switch();
    let result = step(p);
    p.switch();
    result
}

impl SegmentLsp {
    /// Two synchronised sessions, and a delegated LSP from the one to the other.
    fn new(p: &mut P) -> Step<Self> {
        p.need_segments()?;
        let Some(egress) = p.target.egress else {
            return skip("it needs --egress");
        };
        p.replies()?;
        p.prepare("connect as an egress", |p| {
            let mut link = p.dial(egress).or_else(|error| fail(cause(&error)))?;
            (link.tag, p.link()?.tag) = ("egress: ", "ingress: ");
            as_egress(p, |p| {
                p.await_open(link)?;
                p.handshake(p.usual_open())?;
                Pce::synchronise(p)?;
                // Its answer shows that the PCE has taken the marker in.
                match p.target.replies {
                    Some(true) => p.ask().map(drop),
                    _ => Ok(()),
                }
            })
        })?;
        let mut lsp = p.lsp(between(p.target.source, egress))?;
        lsp.lsp.delegate = true;
        p.target.reported.insert(lsp.lsp.plsp_id, lsp.clone());
        let entries = Vec::new();
        Ok(Self { lsp, entries })
    }

    /// The ingress asks for this label, or with zero for any.
    fn ask(&self, p: &mut P, label: Label) -> Step {
        let mut request = self.lsp.clone();
        (request.lsp.pce_allocation, request.lsp.segment) = (true, segment(label));
        p.send(Pdu::Report(vec![request]))
    }

    /// The egress does what the PCE's next request says, taking `any` for a value of zero.
    fn serve(&mut self, p: &mut P, any: Label) -> Step {
        let (srp, lsp, ends) = as_egress(p, |p| {
            p.wait(|pdu| match pdu {
                Pdu::Initiate(all) => all
                    .into_iter()
                    .next()
                    .map(|it| (it.srp, it.lsp, it.end_points)),
                Pdu::Update(all) => all.into_iter().next().map(|it| (it.srp, it.lsp, None)),
                _ => None,
            })
        })?;
        let held = (self.entries.iter()).position(|it| it.lsp.plsp_id == lsp.plsp_id);
        let mut entry = match held {
            Some(at) => self.entries.remove(at),
            None => {
                check(lsp.segment.is_some(), "the request has no PATH-SEGMENT")?;
                check(!lsp.pce_allocation, "the request has P set")?;
                let known = self.lsp.lsp.identifiers.map(|it| it.end_points());
                let mut entry = p.lsp(ends.or(known).unwrap_or_default())?;
                (entry.lsp.name, entry.lsp.create, entry.lsp.delegate) = (lsp.name, true, true);
                (entry.lsp.operational, entry.rro) = (Operational::DOWN, None);
                entry
            }
        };
        let wants_any = lsp.segment.is_some_and(|it| it.value.is_any());
        entry.lsp.segment = if wants_any { segment(any) } else { lsp.segment };
        entry.lsp.remove = srp.remove;
        entry.srp = Some(Srp {
            setup_type: p.setup_tlv(),
            ..srp
        });
        self.entries.extend((!srp.remove).then(|| entry.clone()));
        as_egress(p, |p| p.send(Pdu::Report(vec![entry])))
    }

    /// The PCUpd that brings the ingress a value.
    fn offered(&self, p: &mut P, label: Label) -> Step<Update> {
        let ours = |it: &Update| it.lsp.plsp_id == self.lsp.lsp.plsp_id && it.lsp.segment.is_some();
        let update = p.wait(|pdu| match pdu {
            Pdu::Update(updates) => updates.into_iter().find(ours),
            _ => None,
        })?;
        let value = update.lsp.segment.map(|it| it.value);
        check(
            value == segment(label).map(|it| it.value),
            "the value is another",
        )?;
        Ok(update)
    }

    /// The scene with a Path Segment in use.
    fn with_segment(p: &mut P) -> Step<Self> {
        let (mut setup, label) = (Self::new(p)?, p.label(1));
        p.prepare("get a Path Segment", |p| {
            setup.ask(p, Label::ZERO)?;
            setup.serve(p, label)?;
            let update = setup.offered(p, label)?;
            setup.lsp.lsp.segment = update.lsp.segment;
            let srp = Some(update.srp);
            p.send(Pdu::Report(vec![Report {
                srp,
                ..setup.lsp.clone()
            }]))
        })?;
        Ok(setup)
    }

    /// Serves the PCE's next request, after which the egress must bind just this label.
    fn leaves(&mut self, p: &mut P, label: Option<Label>) -> Step {
        self.serve(p, p.label(3))?;
        let bound = self.entries.iter().filter_map(|entry| entry.lsp.segment);
        let right = bound
            .map(|it| it.value)
            .eq(label.and_then(segment).map(|it| it.value));
        check(right, "the egress is left with other values")
    }
}

/// Runs a case, and then ends the egress's entries as the usual tidying ends the ingress's LSP.
fn with_clean_up(
    p: &mut P,
    set: fn(&mut P) -> Step<SegmentLsp>,
    play: impl FnOnce(&mut P, &mut SegmentLsp) -> Step,
) -> Step {
    let mut setup = set(p)?;
    let verdict = play(p, &mut setup);
    let evidence = std::mem::take(&mut p.evidence);
    for mut entry in setup.entries {
        entry.lsp.remove = true;
        entry
            .srp
            .iter_mut()
            .for_each(|srp| srp.id = Default::default());
        as_egress(p, |p| p.send(Pdu::Report(vec![entry]))).ok();
    }
    p.evidence = evidence;
    verdict
}

fn asks_egress(p: &mut P) -> Step {
    with_clean_up(p, SegmentLsp::new, |p, setup| {
        setup.ask(p, Label::ZERO)?;
        p.due("a PCInitiate to the egress, with PATH-SEGMENT and P clear");
        setup.serve(p, p.label(1))
    })
}

fn to_ingress(p: &mut P) -> Step {
    with_clean_up(p, SegmentLsp::new, |p, setup| {
        let label = p.label(1);
        p.prepare("have the egress asked", |p| {
            setup
                .ask(p, Label::ZERO)
                .and_then(|()| setup.serve(p, label))
        })?;
        p.evidence
            .sent
            .push(format!("egress: PCRpt segment={label}"));
        p.due("a PCUpd to the ingress with that value");
        setup.offered(p, label).map(drop)
    })
}

fn withdrawn(p: &mut P) -> Step {
    with_clean_up(p, SegmentLsp::with_segment, |p, setup| {
        setup.lsp.lsp.segment = None;
        p.send(Pdu::Report(vec![setup.lsp.clone()]))?;
        p.due("a request that frees the value at the egress");
        setup.leaves(p, None)
    })
}

fn lsp_removed(p: &mut P) -> Step {
    with_clean_up(p, SegmentLsp::with_segment, |p, setup| {
        setup.lsp.lsp.remove = true;
        p.send(Pdu::Report(vec![setup.lsp.clone()]))?;
        p.due("a PCInitiate with R to the egress");
        setup.leaves(p, None)?;
        check(setup.entries.is_empty(), "the egress's entry is kept")
    })
}

fn rollback(p: &mut P) -> Step {
    with_clean_up(p, SegmentLsp::with_segment, |p, setup| {
        let (old, new) = (p.label(1), p.label(2));
        let update = p.prepare("get another value", |p| {
            setup.ask(p, new)?;
            setup.serve(p, new)?;
            setup.offered(p, new)
        })?;
        p.send(Pdu::Error(ErrorReport {
            srps: vec![update.srp],
            ..ErrorReport::new(p.code(rule::INGRESS_INVALID_SEGMENT))
        }))?;
        p.due(format!("a request that leaves the egress with {old} alone"));
        setup.leaves(p, Some(old))
    })
}
