//! Properties of delegation and of orphans.

use pcep_proto::pcc::{Control, Lsp, Origin};
use pcep_proto::speaker::{Input, Output, Timer};
use pcep_search::network::NodeId;

use super::observation::lsp_with;
use super::request::Kind;
use super::{Judgement, Observation, View};
use crate::node::Node;
use crate::node::layout::Layout;

pub(super) fn single_delegate(layout: &Layout, id: NodeId, node: &Node, judgement: &mut Judgement) {
    let delegations = &node.history.delegations;
    for (lsp, one) in delegations.iter().filter(|_| layout.peers(id).count() > 1) {
        let other = delegations
            .iter()
            .find(|(same, other)| same == lsp && other != one);
        judgement.forbid(other, |(_, other)| {
            let (one, other) = (layout.name_of(*one), layout.name_of(*other));
            format!(
                "{} has delegated PLSP-ID {lsp} to both {one} and {other}",
                layout.site(id).name
            )
        });
    }
}

/// A request changes only an LSP that it names, and only for the PCE that may ask.
pub(super) fn only_delegate_controls(seen: &Observation, judgement: &mut Judgement) {
    let (Some((before, after)), Some(pce)) = (seen.pcc(), seen.sender()) else {
        return;
    };
    for (id, old) in before
        .lsps()
        .filter(|_| seen.received_requests().next().is_some())
    {
        let new = lsp_with(after, id);
        let state = |lsp: &Lsp| {
            (
                lsp.route.clone(),
                lsp.segment,
                lsp.status,
                lsp.installing().cloned(),
            )
        };
        let same_state = new.is_some_and(|new| state(new) == state(old));
        let same_control = new.is_some_and(|new| new.control == old.control);
        let holds = seen.before.history.delegations.contains(&(id, pce));
        let is_orphan = old.control == Control::Orphan && seen.is_initiated(id);
        let allowed = seen.received_requests().any(|request| match request.kind {
            // Any PCE may reuse an orphan's name (INIT §5.3).
            Kind::Create => {
                is_orphan && request.lsp.name.as_ref() == Some(&old.name) && new.is_some()
            }
            Kind::DeleteAll => holds && seen.is_initiated(id),
            _ if request.lsp.plsp_id != id => false,
            Kind::TakeOver => is_orphan && same_state,
            Kind::Delete => holds && seen.is_initiated(id),
            Kind::Return => holds && same_state,
            _ => holds && same_control,
        });
        judgement.require((same_state && same_control) || allowed, || {
            let verb = if new.is_some() { "changed" } else { "removed" };
            let fault = if holds {
                "did not ask for that"
            } else {
                "does not hold it"
            };
            let pce = seen.layout.name_of(pce);
            format!(
                "{} has {verb} \"{}\" for {pce}, which {fault}",
                seen.name(),
                old.name
            )
        });
    }
}

pub(super) fn never_revoked(seen: &Observation, judgement: &mut Judgement) {
    let Some((_, after)) = seen.pcc() else { return };
    for &(id, pce) in &seen.before.history.delegations {
        if !seen.is_initiated(id) || seen.ended().any(|it| it == pce) {
            continue;
        }
        let requests = seen
            .received_requests()
            .filter(|_| seen.sender() == Some(pce));
        let returned = { requests }.any(|it| it.kind == Kind::Return && it.lsp.plsp_id == id);
        let mut reports = seen
            .reports()
            .filter(|(to, it)| (*to, it.lsp.plsp_id) == (pce, id));
        let revoked = reports.any(|(_, it)| !it.lsp.delegate && !it.lsp.remove)
            || lsp_with(after, id).is_some_and(|lsp| lsp.control != Control::Delegated(pce));
        judgement.require(!revoked || returned, || {
            let pce = seen.layout.name_of(pce);
            format!(
                "{} has taken back PLSP-ID {id}, which a PCE created, from {pce}",
                seen.name()
            )
        });
    }
}

/// A PCE-initiated LSP goes only at its holder's request, by a failure of its set-up, or at State Timeout.
pub(super) fn orphan_kept(seen: &Observation, judgement: &mut Judgement) {
    let Some((before, after)) = seen.pcc().filter(|_| *seen.input != Input::Restarted) else {
        return;
    };
    for (id, lsp) in before.lsps().filter(|(id, _)| seen.is_initiated(*id)) {
        let may_go = match lsp.control {
            _ if seen.refusal.is_some() && lsp.installing().is_some_and(|it| it.creates) => true,
            Control::Delegated(pce) => seen.sender() == Some(pce),
            Control::Orphan => *seen.input == Input::Timer(Timer::State(id)),
            Control::Interrupted(_) => false,
            // State Timeout has left it to the router.
            Control::Local => true,
        };
        let is_gone = lsp_with(after, id).is_none();
        if is_gone && !may_go || lsp.control == Control::Orphan {
            judgement.require(!is_gone || may_go, || {
                format!(
                    "{} has removed \"{}\" before its State Timeout",
                    seen.name(),
                    lsp.name
                )
            });
        }
    }
}

/// State Timeout counts from the loss of the session or the return, and then flushes what a PCE set.
pub(super) fn state_timeout(seen: &Observation, judgement: &mut Judgement) {
    let Some((before, after)) = seen.pcc() else {
        return;
    };
    let config = before.config();
    for output in &seen.outputs.items {
        let Output::StartTimer { timer, after } = *output else {
            continue;
        };
        let due = match (timer, seen.input) {
            (Timer::Redelegation(_), _) => Some(config.redelegation_timeout),
            (Timer::State(_), Input::Timer(_)) => {
                (config.state_timeout).map(|it| it.saturating_sub(config.redelegation_timeout))
            }
            (Timer::State(_) | Timer::Instructions(_), _) => config.state_timeout,
            _ => continue,
        };
        judgement.require(due == Some(after), || {
            format!(
                "{} has set the timer of an orphan to {after:?}, against its settings",
                seen.name()
            )
        });
    }
    if let Input::Timer(Timer::State(id)) = *seen.input
        && lsp_with(before, id).is_some_and(|lsp| lsp.control == Control::Orphan)
        && let Some(lsp) = lsp_with(after, id)
    {
        let fallback = match &lsp.origin {
            Origin::Configured(route) => Some(route),
            _ => config.orphan_default.as_ref(),
        };
        judgement.require(
            fallback == Some(&lsp.route) && lsp.segment.is_none(),
            || {
                format!(
                    "\"{}\" at {} has kept what a PCE set past its State Timeout",
                    lsp.name,
                    seen.name()
                )
            },
        );
    }
}

pub(super) fn no_orphan_left(view: &View, judgement: &mut Judgement) {
    for (id, pcc) in view.routers() {
        for (_, lsp) in pcc.lsps() {
            // Without a State Timeout an orphan stays, and so does what a PCE set on a configured LSP.
            let is_left = match lsp.control {
                Control::Orphan => pcc.config().state_timeout.is_some(),
                Control::Interrupted(_) => true,
                Control::Local | Control::Delegated(_) => false,
            };
            if is_left {
                judgement.violate(format!(
                    "\"{}\" at {} has no PCE, and no timer to clean it up",
                    lsp.name,
                    view.name(id)
                ));
            }
        }
    }
}
