//! What the two ends of a session agree on when all is quiet.

use pcep_proto::pcc::{self, Control};
use pcep_proto::pce;
use pcep_proto::speaker::Features;
use pcep_proto::wire::SrpId;

use super::view::Pair;
use super::{Judgement, Observation, View};

impl View<'_> {
    /// Sets each LSP that a PCE can know of beside that PCE's record of it, if there is one.
    fn compare(&self, mut compare: impl FnMut(&Pair, &pcc::Lsp, Option<&pce::Lsp>)) {
        for pair in self.pairs() {
            for (id, lsp) in pair.pcc.lsps() {
                let record = pair.pce.lsps(pair.pcc_address).find(|(it, _)| *it == id);
                if pair.features.has_setup_type(lsp.route.setup()) {
                    compare(&pair, lsp, record.map(|(_, record)| record));
                }
            }
        }
    }
}

pub(super) fn delegation(view: &View, judgement: &mut Judgement) {
    view.compare(|pair, lsp, record| {
        let given = lsp.control == Control::Delegated(pair.pce_address);
        judgement.require(given == record.is_some_and(|it| it.delegated), || {
            let (pcc, pce) = (pair.pcc_name, pair.pce_name);
            let (sure, other) = if given { (pcc, pce) } else { (pce, pcc) };
            format!(
                "{sure} takes \"{}\" to be delegated to {pce}, while {other} does not",
                lsp.name
            )
        });
    });
}

pub(super) fn setup_type(view: &View, judgement: &mut Judgement) {
    view.compare(|pair, lsp, record| {
        let Some(record) = record else { return };
        let (own, recorded) = (lsp.route.setup(), record.route.setup());
        judgement.require(own == recorded, || {
            let (pcc, pce) = (pair.pcc_name, pair.pce_name);
            format!(
                "\"{}\" is {own} at {pcc}, and {recorded} at {pce}",
                lsp.name
            )
        });
    });
}

pub(super) fn lsps_recorded(view: &View, judgement: &mut Judgement) {
    view.compare(|pair, lsp, record| {
        let (pcc, pce, name) = (pair.pcc_name, pair.pce_name, &lsp.name);
        let Some(record) = record else {
            return judgement.violate(format!("{pce} does not know of \"{name}\" at {pcc}"));
        };
        let segment = lsp.segment.filter(|it| pair.features.has_segment(it.value));
        let ends = Some(lsp.ends).filter(|ends| !ends.destination().is_unspecified());
        for (same, field) in [
            (record.name == lsp.name, "name"),
            (record.ends == ends, "ends"),
            (record.route == lsp.route, "path"),
            (record.initiated == lsp.creator().is_some(), "origin"),
            (record.status == lsp.status, "state"),
            (record.segment == segment, "segment"),
        ] {
            judgement.require(same, || {
                format!("{pce} and {pcc} differ on the {field} of \"{name}\"")
            });
        }
    });
}

/// A PCE records nothing that the PCC lacks, and a central controller knows of every instruction.
pub(super) fn records_current(view: &View, judgement: &mut Judgement) {
    for pair in view.pairs() {
        let (pcc, pce) = (pair.pcc_name, pair.pce_name);
        let stale = |name| format!("{pce} still records \"{name}\", which {pcc} does not have");
        for (id, record) in pair.pce.lsps(pair.pcc_address) {
            let visible = |lsp: &pcc::Lsp| pair.features.has_setup_type(lsp.route.setup());
            judgement.require(
                pair.pcc.lsps().any(|(it, lsp)| it == id && visible(lsp)),
                || stale(&record.name),
            );
        }
        let known: Vec<_> = pair.pce.instructions(pair.pcc_address).collect();
        for &known in &known {
            judgement.require(pair.pcc.bindings().any(|held| held == *known), || {
                stale(&known.name)
            });
        }
        let entries = pair
            .pcc
            .lsps()
            .filter(|(_, lsp)| lsp.is_entry() && lsp.segment.is_some());
        let instructions = pair.pcc.bindings().skip(entries.count());
        for held in instructions.filter(|_| pair.features.contains(Features::PCECC)) {
            judgement.require(known.contains(&&held), || {
                format!("{pce} does not know that {pcc} binds {}", held.segment)
            });
        }
    }
}

pub(super) fn requests_answered(view: &View, judgement: &mut Judgement) {
    for id in view.layout.ids() {
        if let Some(request) = view.node(id).history.outstanding.first() {
            let (pce, pcc) = (view.name(id), view.layout.name_of(request.pcc));
            judgement.violate(format!(
                "{pce} has had no answer from {pcc} to SRP-ID {}",
                request.id
            ));
        }
    }
}

/// An answer can be matched only if each request has an SRP-ID of its own, and each PCE sees only its own.
pub(super) fn srp_ids(seen: &Observation, judgement: &mut Judgement) {
    let answered: Vec<_> = seen.answered().collect();
    let open = seen
        .before
        .history
        .outstanding
        .iter()
        .filter(|it| !answered.contains(it));
    let mut taken: Vec<_> = open.map(|it| (it.pcc, it.id)).collect();
    for (to, request) in seen.sent_requests() {
        let id = request.srp.id;
        judgement.require(!id.is_reserved() && !taken.contains(&(to, id)), || {
            format!(
                "{} has sent {} an SRP-ID that is reserved or unanswered",
                seen.name(),
                seen.layout.name_of(to)
            )
        });
        taken.push((to, id));
    }
    for (to, report) in seen.reports().filter(|(_, it)| it.srp_id() != SrpId::ZERO) {
        let asked = seen
            .received_requests()
            .any(|it| it.srp.id == report.srp_id());
        judgement.require(asked && seen.sender() == Some(to), || {
            format!(
                "{} has answered a request that {} did not make",
                seen.name(),
                seen.layout.name_of(to)
            )
        });
    }
}
