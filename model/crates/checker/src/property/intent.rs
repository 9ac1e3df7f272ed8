//! Whether what the operators asked for is so.
//!
//! A PCE is held to an LSP that it created, and to its path, for as long as its operator wants it. A path for any
//! other LSP must stay while the PCE holds that LSP. A withdrawal must take effect, a later order replaces an
//! earlier one, and an excuse ends with the episode that gave it.

use pcep_proto::pcc::{self, Control};
use pcep_proto::speaker::{Features, Input, LspEvent};
use pcep_proto::wire::{Operational, Pdu};

use super::observation::meets;
use super::{Judgement, Observation, View};

/// A PCE carries out its orders in its own time, so they are judged when all is quiet.
pub(super) fn orders_met(view: &View, judgement: &mut Judgement) {
    for (id, (index, path)) in view
        .layout
        .ids()
        .flat_map(|id| view.paths().map(move |it| (id, it)))
    {
        let orders = &view.node(id).history.records[index];
        let lsp = view.installed(path);
        let initiated = lsp.is_some_and(|lsp| lsp.creator().is_some());
        let held = lsp.is_some_and(|lsp| lsp.control == Control::Delegated(view.layout.peer(id)));
        // A PCE hears nothing of an LSP whose setup type it lacks.
        let common = view.layout.common(id, path.ingress);
        let is_hidden = lsp.is_some_and(|lsp| !common.has_setup_type(lsp.route.setup()));
        let is_ordered = (orders.ordered).is_some_and(|it| meets(view.in_use(path), it));
        let can_be_held = |lsp: &pcc::Lsp| {
            let mut sessions = view.layout.peers(id).map(|pce| view.layout.common(id, pce));
            sessions.any(|it| {
                it.contains(Features::STATEFUL | Features::UPDATE)
                    && it.has_setup_type(lsp.route.setup())
            })
        };
        let is_delegated = |lsp: &pcc::Lsp| {
            matches!(lsp.control, Control::Delegated(_))
                || !can_be_held(lsp)
                || lsp.route.ero().is_empty()
        };
        for (ordered, met, fault) in [
            (orders.exists == Some(true), initiated, "does not exist"),
            (
                orders.exists == Some(false),
                !initiated || is_hidden,
                "still exists",
            ),
            (
                orders.route.is_some(),
                orders.route.as_ref() == lsp.map(|lsp| &lsp.route),
                "is not on the path asked for",
            ),
            (orders.holds == Some(true), held, "has not been taken over"),
            (orders.holds == Some(false), !held, "has not been returned"),
            (
                orders.withdrawing || (orders.taking_back && !is_ordered),
                view.in_use(path).is_none(),
                "still has the segment that was withdrawn",
            ),
            (
                orders.delegating,
                lsp.is_none_or(is_delegated),
                "has not been delegated",
            ),
            (orders.computing.is_some(), false, "has had no path"),
        ] {
            if ordered {
                judgement.require(met, || {
                    let (lsp, node) = (view.layout.title(path), view.name(id));
                    format!("{lsp} {fault}, though the operator of {node} was told of no failure")
                });
            }
        }
    }
}

/// A PCE deletes an LSP only by order, or if it is one of its own that nobody wants (INIT §7).
pub(super) fn deleted_by_order(seen: &Observation, judgement: &mut Judgement) {
    let Some((_, pce)) = seen.pce() else { return };
    let paths = seen.layout.paths.iter().enumerate();
    for (index, path) in paths.filter(|(index, _)| seen.deletes(*index)) {
        let creator = seen.recorded(path)[1].and_then(|lsp| lsp.creator.as_ref());
        let is_own = creator.is_some() && creator == pce.config().identity.as_ref();
        judgement.require(seen.orders(index).exists.map_or(is_own, |it| !it), || {
            let (node, lsp) = (seen.name(), seen.layout.title(path));
            format!("{node} deletes {lsp}, which nobody asked for")
        });
    }
}

/// Only its operator removes an LSP that was configured at a router. No restart or timer does.
pub(super) fn configuration_kept(seen: &Observation, judgement: &mut Judgement) {
    for (_, path) in seen.own_paths() {
        let is_ordered = matches!(seen.router_command(), Some(pcc::Command::Remove { name }) if *name == path.name);
        if let [Some(was), None] = seen.installed(path)
            && was.creator().is_none()
        {
            judgement.require(is_ordered, || {
                let (node, lsp) = (seen.name(), seen.layout.title(path));
                format!("{node} has dropped {lsp}, which its operator configured")
            });
        }
    }
}

/// An LSP whose new path is in force is up, unless that path has no hops.
pub(super) fn path_comes_up(seen: &Observation, judgement: &mut Judgement) {
    for (_, path) in seen.own_paths() {
        let [was, is] = seen.installed(path);
        let in_force = |lsp: &&pcc::Lsp| lsp.installing().is_none_or(|it| !it.creates);
        if let Some(lsp) = is.filter(in_force)
            && was
                .filter(in_force)
                .is_none_or(|was| was.route != lsp.route)
        {
            judgement.require(
                (lsp.status == Operational::DOWN) == lsp.route.ero().is_empty(),
                || {
                    format!(
                        "{} is {} on its new path",
                        seen.layout.title(path),
                        lsp.status
                    )
                },
            );
        }
    }
}

/// A router carries out a command at once, or says why not and changes nothing.
pub(super) fn command_obeyed(seen: &Observation, judgement: &mut Judgement) {
    use pcc::Command::{Compute, Configure, Remove, Revoke, Status, Withdraw};
    judgement.exercise(matches!(seen.input, Input::Command(_)));
    for (index, path) in seen.own_paths() {
        let [before, after] = seen.installed(path);
        let (name, done) = match seen.router_command() {
            Some(Configure { name, route, .. }) => (
                name,
                before.is_none() && after.is_some_and(|it| it.route == *route),
            ),
            Some(Remove { name }) => (name, before.is_some() && after.is_none()),
            Some(Revoke { name }) => (name, after.is_some_and(|it| it.control == Control::Local)),
            Some(Withdraw { name }) => (
                name,
                after.is_some_and(|it| it.segment.or(it.request).is_none()),
            ),
            Some(Status { name, status }) => (name, after.is_some_and(|it| it.status == *status)),
            Some(Compute { name, .. }) => (
                name,
                seen.sent
                    .iter()
                    .any(|(_, it)| matches!(it, Pdu::Request(_))),
            ),
            _ => return,
        };
        if *name == path.name {
            let failed = seen
                .events()
                .any(|(path, event)| path == index && matches!(event, LspEvent::Failed(..)));
            judgement.require(done || (failed && before == after), || {
                let (node, lsp) = (seen.name(), seen.layout.title(path));
                format!(
                    "{node} has neither carried out nor refused its operator's command for {lsp}"
                )
            });
        }
    }
}
