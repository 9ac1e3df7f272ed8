//! Properties of Path Segments.
//!
//! `segment-agreement` lets a segment go only if somebody withdrew that very segment, its LSP was deleted or
//! created anew without one, its ingress restarted, State Timeout flushed it, or the egress can no longer bind it.
//! `rollback-restores` compares with the value that was in use when the change was refused.
//! `segment-request-answered` does not judge a router that has no PCE, since its request waits for the first.

use pcep_proto::pcc::Binding;
use pcep_proto::speaker::Input;
use pcep_proto::wire::{Operational, SegmentValue};
use pcep_proto::{pcc, pce};
use pcep_search::network::NodeId;

use super::observation::value_of;
use super::request::Kind;
use super::{Judgement, Observation, View};
use crate::node::layout::{Layout, Path};
use crate::node::{Command, Node, Router};

impl View<'_> {
    fn title_of(&self, binding: &Binding) -> String {
        match self.layout.path_bound(binding) {
            Some(index) => self.layout.title(&self.layout.paths[index]),
            None => format!("\"{}\"", binding.name),
        }
    }

    /// Every PCE that knows the LSP has the ingress's idea of its segment.
    fn pces_agree(&self, path: &Path, judgement: &mut Judgement) {
        let (ingress, in_use) = (self.layout.peer(path.ingress), self.in_use(path));
        for pair in self.pairs().filter(|pair| pair.pcc_address == ingress) {
            let knows_kind = in_use.is_none_or(|value| pair.features.has_segment(value));
            let record = pair.pce.lsp(ingress, &path.name);
            let Some((_, record)) = record.filter(|_| knows_kind && self.installed(path).is_some())
            else {
                continue;
            };
            let recorded = value_of(record.segment);
            if recorded != in_use {
                let (lsp, pcc, pce) = (self.layout.title(path), pair.pcc_name, pair.pce_name);
                judgement.violate(format!(
                    "{lsp} has {} at {pcc}, and {} at {pce}",
                    words(in_use),
                    words(recorded)
                ));
            }
        }
    }
}

fn words(value: Option<SegmentValue>) -> String {
    value.map_or_else(|| "no segment".into(), |value| format!("segment {value}"))
}

/// Whether a router still uses and binds all that it did. With more, the checks in this file only find more.
pub fn keeps_segments(before: &Node, after: &Node) -> bool {
    if !super::binding::hides_nothing(before, after) {
        return false;
    }
    let (Some(before), Some(after)) = (before.pcc(), after.pcc()) else {
        return true;
    };
    let mut used = before.lsps().filter(|(_, lsp)| lsp.segment.is_some());
    used.all(|(_, old)| {
        after
            .lsp(&old.name)
            .is_some_and(|(_, new)| new.segment == old.segment)
    }) && before
        .bindings()
        .all(|old| after.bindings().any(|new| new == old))
}

pub(super) fn unique(view: &View, judgement: &mut Judgement) {
    let all: Vec<_> = (view.routers())
        .flat_map(|(id, pcc)| pcc.bindings().map(move |it| (id, it)))
        .collect();
    for (at, (egress, one)) in all.iter().enumerate() {
        for (second, other) in &all[..at] {
            let same_scope = egress == second || !(one.segment.local && other.segment.local);
            if same_scope && view.layout.path_bound(one) != view.layout.path_bound(other) {
                judgement.require(one.segment.value != other.segment.value, || {
                    let (first, second) = (view.name(*egress), view.name(*second));
                    let (value, one, other) =
                        (one.segment, view.title_of(one), view.title_of(other));
                    format!("{value} is bound to {one} at {first} and to {other} at {second}")
                });
            }
        }
    }
}

pub(super) fn attribution(view: &View, judgement: &mut Judgement) {
    for (index, path) in view.paths() {
        let Some(value) = view.in_use(path) else {
            continue;
        };
        let is_other =
            |it: &Binding| it.segment.value == value && view.layout.path_bound(it) != Some(index);
        judgement.forbid(view.bindings(path.egress).find(is_other), |other| {
            let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
            let (lsp, other) = (view.layout.title(path), view.title_of(&other));
            format!("{ingress} uses {value} for {lsp}, and {egress} counts that traffic as {other}")
        });
    }
}

pub(super) fn agreement(view: &View, judgement: &mut Judgement) {
    for (index, path) in view.paths() {
        let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
        let record = &view.node(path.ingress).history.records[index];
        if let Some(value) = view.in_use(path) {
            judgement.require(view.bound(index).any(|bound| bound == value), || {
                format!(
                    "{ingress} uses {value} for {}, but {egress} has no such binding",
                    view.layout.title(path)
                )
            });
        } else if record.had_segment {
            // Only the PCE that took the segment away can have had a cause for that.
            let pce = record.withdrawn_by.and_then(|pce| view.layout.id_of(pce.0));
            judgement.require(
                pce.is_some_and(|pce| view.node(pce).history.records[index].withdrew),
                || {
                    format!(
                        "{} has lost its segment, though nobody withdrew it",
                        view.layout.title(path)
                    )
                },
            );
        }
        view.pces_agree(path, judgement);
    }
}

/// A PCE gives an ingress a new value only if its operator or that ingress has asked for one.
pub(super) fn only_on_request(seen: &Observation, judgement: &mut Judgement) {
    let Some((_, pce)) = seen.pce() else { return };
    for (to, request) in seen
        .sent_requests()
        .filter(|(_, it)| it.kind == Kind::Update)
    {
        let (Some(index), Some(value)) = (request.path(seen.layout, pce, to), request.segment())
        else {
            continue;
        };
        let path = &seen.layout.paths[index];
        if let [_, Some(lsp)] = seen.recorded(path)
            && seen.layout.peer(path.ingress) == to
            && value_of(lsp.segment) != Some(value)
        {
            let is_asked = seen.orders(index).calls_for(lsp, Some(value))
                || seen.carries_on(index, Some(value));
            judgement.require(is_asked, || {
                format!(
                    "{} gives {} the segment {value}, which nobody asked for",
                    seen.name(),
                    seen.layout.title(path)
                )
            });
        }
    }
}

/// A PCE cannot know what another has sent to the ingress. So unless it holds the LSP, it waits before it
/// deletes an entry that the other made.
pub(super) fn not_freed_in_haste(seen: &Observation, judgement: &mut Judgement) {
    let Some((_, pce)) = seen.pce() else { return };
    for (to, request) in seen.sent_requests().filter(|it| it.1.kind == Kind::Delete) {
        let path = request
            .path(seen.layout, pce, to)
            .map(|it| &seen.layout.paths[it]);
        let entry = pce.lsps(to).find(|(id, _)| *id == request.lsp.plsp_id);
        let maker = entry.and_then(|(_, entry)| entry.creator.as_ref());
        if let Some(path) = path.filter(|it| seen.layout.peer(it.egress) == to)
            && maker.is_some()
            && maker != pce.config().identity.as_ref()
        {
            let holds = seen.recorded(path)[1].is_some_and(|lsp| lsp.delegated);
            judgement.require(holds || matches!(seen.input, Input::Timer(_)), || {
                let (node, lsp) = (seen.name(), seen.layout.title(path));
                format!("{node} frees a value of {lsp} that another PCE may just have given to the ingress")
            });
        }
    }
}

pub(super) fn no_leak(view: &View, judgement: &mut Judgement) {
    for (egress, pcc) in view.routers() {
        for binding in pcc.bindings() {
            let path = view
                .layout
                .path_bound(&binding)
                .map(|it| &view.layout.paths[it]);
            let uses_it = |path: &Path| {
                path.egress == egress && view.in_use(path) == Some(binding.segment.value)
            };
            judgement.require(path.is_some_and(uses_it), || {
                let fault = match path.and_then(|path| view.installed(path)) {
                    Some(_) => "does not use it",
                    None => "does not exist",
                };
                let (egress, lsp) = (view.name(egress), view.title_of(&binding));
                format!(
                    "{egress} still binds {} to {lsp}, which {fault}",
                    binding.segment
                )
            });
        }
    }
}

/// A value that is freed again leaves no trace in a quiet state, so its binding counts as the exercise.
pub(super) fn bound_any(_: &Layout, _: NodeId, node: &Node, judgement: &mut Judgement) {
    judgement.exercise(
        node.pcc()
            .is_some_and(|pcc| pcc.bindings().next().is_some()),
    );
}

pub(super) fn refusal_changes_nothing(seen: &Observation, judgement: &mut Judgement) {
    let Some((before, after)) = seen.pcc().filter(|_| seen.errors().next().is_some()) else {
        return;
    };
    let segments = |pcc: Router| {
        (pcc.lsps().filter_map(|(id, lsp)| Some((id, lsp.segment?)))).collect::<Vec<_>>()
    };
    if segments(before) != segments(after) || !before.bindings().eq(after.bindings()) {
        judgement.violate(format!(
            "{} has refused a request and changed a segment all the same",
            seen.name()
        ));
    }
}

pub(super) fn restored(view: &View, judgement: &mut Judgement) {
    for (index, path) in view.paths() {
        for refused in view
            .nodes
            .iter()
            .filter_map(|it| it.history.records[index].refused)
        {
            let (lsp, in_use) = (|| view.layout.title(path), view.in_use(path));
            let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
            judgement.require(view.is_level(index), || {
                let stray = view.bound(index).find(|bound| Some(*bound) != in_use);
                format!(
                    "after the refusal {} has {} at {ingress}, and {} at {egress}",
                    lsp(),
                    words(in_use),
                    words(stray)
                )
            });
            judgement.require(
                in_use == refused.earlier || !all_see_segment(view, path),
                || {
                    format!(
                        "after the refusal {} has {}, and before it had {}",
                        lsp(),
                        words(in_use),
                        words(refused.earlier)
                    )
                },
            );
            view.pces_agree(path, judgement);
        }
    }
}

/// Whether every PCE of the ingress can see the segment that it uses.
fn all_see_segment(view: &View, path: &Path) -> bool {
    let mut sessions = view
        .layout
        .peers(path.ingress)
        .map(|pce| view.layout.common(path.ingress, pce));
    sessions.all(|it| view.in_use(path).is_none_or(|value| it.has_segment(value)))
}

pub(super) fn requests_answered(view: &View, judgement: &mut Judgement) {
    // A router with no PCE keeps its request for the first that it gets.
    for id in (view.layout.ids()).filter(|id| view.layout.peers(*id).next().is_some()) {
        for (index, path) in view.paths() {
            if view.node(id).history.records[index].asked.is_some() {
                judgement.violate(format!(
                    "{} has had neither a segment nor an error for {}",
                    view.name(id),
                    view.layout.title(path)
                ));
            }
        }
    }
}

/// A request that has been answered leaves no trace in a quiet state, so the command counts as the exercise.
pub(super) fn requested(seen: &Observation, judgement: &mut Judgement) {
    judgement.exercise(
        seen.layout.peers(seen.id).next().is_some()
            && matches!(
                seen.input,
                Input::Command(
                    Command::Pcc(pcc::Command::Segment { .. })
                        | Command::Pce(
                            pce::Command::Segment { .. }
                                | pce::Command::Create {
                                    segment: Some(_),
                                    ..
                                }
                        )
                )
            ),
    );
}

pub(super) fn never_signals(layout: &Layout, id: NodeId, node: &Node, judgement: &mut Judgement) {
    for (_, lsp) in node.pcc().into_iter().flat_map(Router::lsps) {
        if lsp.is_entry() || layout.path_named(layout.peer(id), &lsp.name).is_none() {
            judgement.require(lsp.is_entry() && lsp.status == Operational::DOWN, || {
                format!(
                    "{} has set up an LSP \"{}\", though it was only asked for a segment",
                    layout.site(id).name,
                    lsp.name
                )
            });
        }
    }
}
