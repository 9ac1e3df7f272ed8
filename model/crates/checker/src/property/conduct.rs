//! Properties of what one speaker holds and says.

use pcep_proto::pcc::Binding;
use pcep_proto::speaker::{Features, Input, Output, PeerId};
use pcep_proto::spec::rule;
use pcep_proto::wire::{
    self, Ero, ErrorCode, ErrorReport, Pdu, PlspId, SetupType, Srp, SymbolicName,
};
use pcep_search::network::NodeId;

use super::Observation;
use crate::node::Node;
use crate::node::layout::Layout;

fn repeated<'a>(names: impl Iterator<Item = &'a SymbolicName>) -> Option<&'a SymbolicName> {
    let names: Vec<_> = names.collect();
    names
        .iter()
        .enumerate()
        .find(|(at, name)| names[..*at].contains(name))
        .map(|(_, name)| *name)
}

pub(super) fn unique_names(layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
    let (router, name) = match (node.pcc(), node.pce()) {
        (Some(pcc), _) => (
            layout.peer(id),
            repeated(pcc.lsps().map(|(_, lsp)| &lsp.name))?,
        ),
        (_, pce) => pce?
            .pccs()
            .find_map(|pcc| Some((pcc, repeated(pce?.lsps(pcc).map(|(_, lsp)| &lsp.name))?)))?,
    };
    Some(format!(
        "{} has two LSPs named \"{name}\"",
        layout.name_of(router)
    ))
}

/// A report's PLSP-ID and name belong to one LSP of the sender's table.
pub(super) fn stable_ids(seen: &Observation) -> Option<String> {
    let (before, after) = seen.pcc()?;
    seen.reports().find_map(|(_, report)| {
        let (id, name) = (report.lsp.plsp_id, report.lsp.name.as_ref()?);
        let (_, holder) = before
            .lsps()
            .chain(after.lsps())
            .find(|(known, lsp)| *known == id && lsp.name != *name)?;
        Some(format!(
            "{} has reported \"{name}\" under PLSP-ID {id}, which is that of \"{}\"",
            seen.name(),
            holder.name
        ))
    })
}

pub(super) fn create_flag(seen: &Observation) -> Option<String> {
    let (_, report) = seen
        .reports()
        .find(|(_, report)| report.lsp.create != seen.is_initiated(report.lsp.plsp_id))?;
    let (flag, maker) = if report.lsp.create {
        ("set", "no")
    } else {
        ("clear", "a")
    };
    Some(format!(
        "{} has reported PLSP-ID {} with C {flag}, though {maker} PCE created it",
        seen.name(),
        report.lsp.plsp_id
    ))
}

pub(super) fn limit(layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
    let (site, held) = (layout.site(id), node.history.initiated.len());
    let limit = site.pcc()?.max_initiated;
    (held > limit as usize).then(|| {
        format!(
            "{} holds {held} PCE-initiated LSPs, and its limit is {limit}",
            site.name
        )
    })
}

pub(super) fn within_msd(layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
    let site = layout.site(id);
    let msd = site.pcc()?.msd?;
    node.pcc()?
        .lsps()
        .filter(|(_, lsp)| !lsp.is_entry())
        .find_map(|(_, lsp)| {
            // A Path Segment that is the last hop already adds nothing.
            let [with, without] = [lsp.segment, None].map(|it| lsp.route.sid_list(it).count());
            let depth = lsp.route.ero().sid_depth() + with - without;
            (depth > msd.into()).then(|| {
                format!(
                    "{} imposes {depth} SIDs for \"{}\", and its MSD is {msd}",
                    site.name, lsp.name
                )
            })
        })
}

/// Whether an Open has come from a peer with no setup type in common, which RFC 8408 §5 has refused.
fn is_incompatible(seen: &Observation) -> bool {
    let peer = seen.sender().and_then(|peer| seen.layout.id_of(peer.0));
    let setup_types = Features::RSVP_TE | Features::SR | Features::SRV6;
    seen.outputs.rules.contains(&rule::SETUP_TYPES_DISJOINT)
        && peer.is_some_and(|peer| !seen.layout.common(seen.id, peer).intersects(setup_types))
}

pub(super) fn no_accusation(seen: &Observation) -> Option<String> {
    if is_incompatible(seen) {
        return None;
    }
    let blamed = seen.sent.iter().find_map(|(to, pdu)| {
        let Pdu::Error(error) = pdu else { return None };
        let code = error
            .codes
            .iter()
            .find(|code| !is_fair(seen, *to, error, **code))?;
        Some(format!(
            "{} has sent error {code} to {}, which kept to the protocol",
            seen.name(),
            seen.layout.name_of(*to)
        ))
    });
    // A Close or a PCErr may ask for the end of the session. Nothing else that a correct peer sends does.
    let provoked = matches!(seen.input, Input::Received { .. } | Input::Malformed { .. })
        && !matches!(seen.received, Some(Pdu::Close(_) | Pdu::Error(_)));
    blamed.or_else(|| {
        let closed = seen.outputs.items.iter().find_map(|output| {
            if let Output::Close { peer } = output {
                Some(*peer)
            } else {
                None
            }
        });
        closed.filter(|_| provoked).map(|peer| {
            format!(
                "{} has closed on {}, which kept to the protocol",
                seen.name(),
                seen.layout.name_of(peer)
            )
        })
    })
}

/// Whether the error says "I cannot" or "you could not have known", and not "you broke the protocol".
fn is_fair(seen: &Observation, to: PeerId, error: &ErrorReport, code: ErrorCode) -> bool {
    let named = |id: PlspId, srp: &Srp| {
        error
            .srps
            .iter()
            .any(|known| known.id == srp.id)
            .then_some(id)
    };
    let subject = match seen.received {
        Some(Pdu::Update(all)) => all.iter().find_map(|one| named(one.lsp.plsp_id, &one.srp)),
        Some(Pdu::Initiate(all)) => all.iter().find_map(|one| named(one.lsp.plsp_id, &one.srp)),
        _ => None,
    };
    match (code.error_type, code.error_value) {
        // Not delegated, and unknown: fair if they are true, since the request may have crossed the change.
        (19, 1) => subject.is_some_and(|id| !seen.before.history.delegations.contains(&(id, to))),
        (19, 3) => subject.is_some_and(|id| {
            seen.before
                .pcc()
                .is_some_and(|pcc| pcc.lsps().all(|(known, _)| known != id))
        }),
        // An unknown label likewise, where another PCE may have removed it first.
        (19, 18) => seen.layout.peers(seen.id).count() > 1 && lacks_label(seen),
        (1, 2 | 7) => matches!(seen.input, Input::Timer(_)),
        // Negotiation, limits, a name that has just been taken, and the data plane.
        (1, 4) | (19, 6 | 10) | (23, 1) | (24, _) | (31, 2) => true,
        (error_type, _) => error_type == seen.layout.codec.code_points.invalid_sid().error_type,
    }
}

fn lacks_label(seen: &Observation) -> bool {
    let (Some(Pdu::Initiate(requests)), Some(pcc)) = (seen.received, seen.before.pcc()) else {
        return false;
    };
    let mut instructions = requests.iter().flat_map(|request| &request.instruction);
    instructions.any(|it| {
        let is_it = |bound: Binding| {
            Some(bound.segment) == it.cci.segment && Some(bound.name) == it.fec.name
        };
        !pcc.bindings().any(is_it)
    })
}

pub(super) fn capability(seen: &Observation) -> Option<String> {
    seen.sent.iter().find_map(|(to, pdu)| {
        let missing = needs(pdu) - seen.layout.common(seen.id, seen.layout.id_of(to.0)?);
        let (feature, _) = missing.iter_names().next()?;
        let feature = feature.to_lowercase().replace('_', "-");
        Some(format!(
            "{} has sent {} a {} that needs {feature}, which was not negotiated",
            seen.name(),
            seen.layout.name_of(*to),
            pdu.kind()
        ))
    })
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
                    | when(one.instruction.is_some(), Features::PCECC)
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
