//! Properties of delegation and of orphans.

use pcep_proto::pcc::{Control, Lsp, Pcc};
use pcep_proto::speaker::{Input, Timer};
use pcep_proto::wire::{Pdu, PlspId};
use pcep_search::network::NodeId;

use super::{Observation, View};
use crate::node::Node;
use crate::node::layout::Layout;

fn lsp_with(pcc: &Pcc, id: PlspId) -> Option<&Lsp> {
    pcc.lsps()
        .find(|(known, _)| *known == id)
        .map(|(_, lsp)| lsp)
}

pub(super) fn single_delegate(layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
    let pair = node
        .history
        .delegations
        .windows(2)
        .find(|pair| pair[0].0 == pair[1].0)?;
    let (router, one, other) = (
        &layout.site(id).name,
        layout.name_of(pair[0].1),
        layout.name_of(pair[1].1),
    );
    Some(format!(
        "{router} has delegated PLSP-ID {} to both {one} and {other}",
        pair[0].0
    ))
}

pub(super) fn only_delegate_controls(seen: &Observation) -> Option<String> {
    let ((before, after), pce) = (seen.pcc()?, seen.sender()?);
    let creates = match seen.received? {
        Pdu::Initiate(requests) => requests.iter().any(|request| !request.srp.remove),
        Pdu::Update(_) => false,
        _ => return None,
    };
    before.lsps().find_map(|(id, old)| {
        let new = lsp_with(after, id);
        let unchanged =
            new.is_some_and(|new| (&new.route, new.segment) == (&old.route, old.segment));
        // Any PCE may reuse an orphan's name (INIT §5.3).
        let adopted = creates && old.control == Control::Orphan && new.is_some();
        let allowed = unchanged || adopted || seen.before.history.delegations.contains(&(id, pce));
        let verb = if new.is_some() { "changed" } else { "removed" };
        (!allowed).then(|| {
            format!(
                "{} has {verb} \"{}\" for {}, which does not hold it",
                seen.name(),
                old.name,
                seen.layout.name_of(pce)
            )
        })
    })
}

pub(super) fn never_revoked(seen: &Observation) -> Option<String> {
    seen.reports().find_map(|(pce, report)| {
        let id = report.lsp.plsp_id;
        let returns = |pdu: &Pdu| matches!(pdu, Pdu::Update(all) if all.iter().any(|one| one.lsp.plsp_id == id && !one.lsp.delegate));
        let returned = seen.sender() == Some(pce) && seen.received.is_some_and(returns);
        let revoked = !report.lsp.delegate && !report.lsp.remove && seen.before.history.delegations.contains(&(id, pce));
        (revoked && !returned && seen.is_initiated(id))
            .then(|| format!("{} has taken back PLSP-ID {id}, which a PCE created, from {}", seen.name(), seen.layout.name_of(pce)))
    })
}

pub(super) fn orphan_kept(seen: &Observation) -> Option<String> {
    let (before, after) = seen.pcc().filter(|_| *seen.input != Input::Restarted)?;
    before.lsps().find_map(|(id, lsp)| {
        let was_held = seen
            .sender()
            .is_some_and(|pce| lsp.control == Control::Delegated(pce));
        let expired =
            *seen.input == Input::Timer(Timer::State(id)) && lsp.control == Control::Orphan;
        (seen.is_initiated(id) && lsp_with(after, id).is_none() && !was_held && !expired).then(
            || {
                format!(
                    "{} has removed \"{}\" before its State Timeout",
                    seen.name(),
                    lsp.name
                )
            },
        )
    })
}

pub(super) fn no_orphan_left(view: &View) -> Option<String> {
    view.routers().find_map(|(id, pcc)| {
        let (_, lsp) = pcc
            .lsps()
            .find(|(_, lsp)| matches!(lsp.control, Control::Orphan | Control::Interrupted(_)))?;
        Some(format!(
            "\"{}\" at {} has no PCE, and no timer to clean it up",
            lsp.name,
            view.name(id)
        ))
    })
}
