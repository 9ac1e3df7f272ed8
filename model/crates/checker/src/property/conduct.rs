//! Properties of what one speaker holds and says.

use pcep_proto::speaker::Features;
use pcep_proto::wire::{self, Ero, Pdu, SetupType, Srp, SymbolicName};
use pcep_search::network::NodeId;

use super::{Judgement, Observation};
use crate::node::layout::Layout;
use crate::node::{Node, Speaker};

pub(super) fn unique_names(layout: &Layout, id: NodeId, node: &Node, judgement: &mut Judgement) {
    let mut distinct = |router, names: Vec<&SymbolicName>| {
        for (at, name) in names.iter().enumerate().skip(1) {
            judgement.require(!names[..at].contains(name), || {
                format!("{} has two LSPs named \"{name}\"", layout.name_of(router))
            });
        }
    };
    if let Some(pcc) = node.pcc() {
        distinct(
            layout.peer(id),
            pcc.lsps().map(|(_, it)| &it.name).collect(),
        );
    }
    if let Some(pce) = node.pce() {
        for pcc in pce.pccs() {
            distinct(pcc, pce.lsps(pcc).map(|(_, it)| &it.name).collect());
        }
    }
    // The built-in tables are maps by PLSP-ID. A view is a sorted list.
    if let Speaker::Foreign(foreign) = &node.speaker {
        for pair in foreign.view().lsps.windows(2) {
            let (router, id) = (pair[0].pcc, pair[0].plsp_id);
            if (router, id) == (pair[1].pcc, pair[1].plsp_id) {
                let router = layout.name_of(router);
                judgement.violate(format!("{router} has two LSPs with PLSP-ID {id}"));
            }
        }
    }
}

/// A report's PLSP-ID and name belong to one LSP of the sender's table.
pub(super) fn stable_ids(seen: &Observation, judgement: &mut Judgement) {
    let Some((before, after)) = seen.pcc() else {
        return;
    };
    for (_, report) in seen.reports() {
        let (id, Some(name)) = (report.lsp.plsp_id, &report.lsp.name) else {
            continue;
        };
        let mut known = before.lsps().chain(after.lsps());
        judgement.forbid(known.find(|(it, lsp)| *it == id && lsp.name != *name), |(_, other)| {
            let (node, other) = (seen.name(), &other.name);
            format!("{node} has reported \"{name}\" under PLSP-ID {id}, which is that of \"{other}\"")
        });
    }
}

pub(super) fn create_flag(seen: &Observation, judgement: &mut Judgement) {
    for (_, report) in seen.reports() {
        let (id, create) = (report.lsp.plsp_id, report.lsp.create);
        judgement.require(create == seen.is_initiated(id), || {
            let (flag, maker) = if create {
                ("set", "no")
            } else {
                ("clear", "a")
            };
            format!(
                "{} has reported PLSP-ID {id} with C {flag}, though {maker} PCE created it",
                seen.name()
            )
        });
    }
}

/// The limits that the scenario sets. A default is too far off to be worth judging.
pub(super) fn limits(layout: &Layout, id: NodeId, node: &Node, judgement: &mut Judgement) {
    let (site, history) = (layout.site(id), &node.history);
    let mut within = |count: usize, what: &str, limit: Option<u32>| {
        if let Some(limit) = limit.filter(|_| count > 0) {
            judgement.require(count <= limit as usize, || {
                format!("{} has {count} {what}, and its limit is {limit}", site.name)
            });
        }
    };
    let settings = &site.spec.settings;
    within(
        history.initiated.len(),
        "PCE-initiated LSPs",
        settings.max_initiated,
    );
    within(
        history.recent_creations as usize,
        "creations in one second",
        settings.max_rate,
    );
    for (pce, pcc) in node
        .pce()
        .into_iter()
        .flat_map(|pce| pce.pccs().map(move |pcc| (pce, pcc)))
    {
        let pending = history.outstanding.iter().filter(|it| it.pcc == pcc);
        within(
            pending.count(),
            "requests unanswered at one PCC",
            settings.max_pending,
        );
        let records = pce.lsps(pcc).count() + pce.instructions(pcc).count();
        within(records, "records of one PCC", settings.max_lsps);
    }
}

pub(super) fn within_msd(layout: &Layout, id: NodeId, node: &Node, judgement: &mut Judgement) {
    let site = layout.site(id);
    let Some((pcc, msd)) = node.pcc().zip(site.pcc().and_then(|it| it.msd)) else {
        return;
    };
    for (_, lsp) in pcc.lsps().filter(|(_, lsp)| !lsp.is_entry()) {
        // A Path Segment that is the last hop already adds nothing.
        let [with, without] = [lsp.segment, None].map(|it| lsp.route.sid_list(it).count());
        let depth = lsp.route.ero().sid_depth() + with - without;
        if depth > 0 {
            judgement.require(depth <= msd.into(), || {
                format!(
                    "{} imposes {depth} SIDs for \"{}\", and its MSD is {msd}",
                    site.name, lsp.name
                )
            });
        }
    }
}

pub(super) fn capability(seen: &Observation, judgement: &mut Judgement) {
    for (to, pdu) in seen.sent {
        let (needed, Some(peer)) = (needs(pdu), seen.layout.id_of(to.0)) else {
            continue;
        };
        if !needed.is_empty() {
            let missing = needed - seen.layout.common(seen.id, peer);
            judgement.forbid(missing.iter_names().next(), |(feature, _)| {
                let feature = feature.to_lowercase().replace('_', "-");
                let (node, to, kind) = (seen.name(), seen.layout.name_of(*to), pdu.kind());
                format!(
                    "{node} has sent {to} a {kind} that needs {feature}, which was not negotiated"
                )
            });
        }
    }
}

fn needs(pdu: &Pdu) -> Features {
    let when = |needed: bool, features| if needed { features } else { Features::empty() };
    let setup = |setup: Option<SetupType>| match setup {
        Some(SetupType::RSVP_TE) => Features::RSVP_TE,
        Some(SetupType::SR) => Features::SR,
        Some(SetupType::SRV6) => Features::SRV6,
        _ => Features::empty(),
    };
    let parts = |srp: Option<Srp>, lsp: &wire::Lsp, ero: Option<&Ero>| {
        let segment = lsp.segment.map(|segment| segment.value.setup_type());
        Features::STATEFUL
            | setup(srp.and_then(|srp| srp.setup_type))
            | setup(ero.and_then(Ero::setup_type))
            | when(segment == Some(SetupType::SR), Features::MPLS_SEGMENT)
            | when(segment == Some(SetupType::SRV6), Features::SRV6_SEGMENT)
    };
    match pdu {
        Pdu::Report(all) => all
            .iter()
            .map(|one| {
                parts(one.srp, &one.lsp, one.ero.as_ref())
                    | when(one.lsp.delegate, Features::UPDATE)
                    | when(one.instruction.is_some(), Features::PCECC)
            })
            .collect(),
        Pdu::Update(all) => all
            .iter()
            .map(|one| parts(Some(one.srp), &one.lsp, Some(&one.ero)) | Features::UPDATE)
            .collect(),
        Pdu::Initiate(all) => all
            .iter()
            .map(|one| {
                parts(Some(one.srp), &one.lsp, one.ero.as_ref())
                    | Features::INITIATE
                    | when(
                        one.instruction.is_some(),
                        Features::PCECC | Features::MPLS_SEGMENT,
                    )
            })
            .collect(),
        Pdu::Request(all) => all
            .iter()
            .map(|one| setup(one.rp.setup_type.or(Some(SetupType::RSVP_TE))))
            .collect(),
        Pdu::Reply(all) => all.iter().map(|one| setup(one.rp.setup_type)).collect(),
        _ => Features::empty(),
    }
}
