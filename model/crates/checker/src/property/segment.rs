//! Properties of Path Segments.

use pcep_proto::pcc::{Binding, Lsp, Pcc};
use pcep_proto::wire::{Pdu, PlspId, SegmentValue};
use pcep_search::network::NodeId;

use super::{Observation, View};
use crate::node::Node;
use crate::node::layout::{Layout, Path};

/// The path's LSP at its ingress. A router that is an egress too may hold an entry of the same name.
pub(super) fn headed<'a>(pcc: &'a Pcc, path: &Path) -> Option<(PlspId, &'a Lsp)> {
    pcc.lsp(&path.name).filter(|(_, lsp)| !lsp.is_entry())
}

impl View<'_> {
    fn paths(&self) -> impl Iterator<Item = (usize, &Path)> {
        self.layout.paths.iter().enumerate()
    }

    /// The value that the ingress pushes.
    fn in_use(&self, path: &Path) -> Option<SegmentValue> {
        Some(
            headed(self.node(path.ingress).pcc()?, path)?
                .1
                .segment?
                .value,
        )
    }

    fn bindings(&self, egress: NodeId) -> impl Iterator<Item = Binding> {
        self.node(egress).pcc().into_iter().flat_map(Pcc::bindings)
    }

    /// The values that the egress binds to this path.
    fn bound(&self, index: usize) -> impl Iterator<Item = SegmentValue> {
        let bindings = self.bindings(self.layout.paths[index].egress);
        bindings
            .filter(move |binding| self.layout.path_bound(binding) == Some(index))
            .map(|binding| binding.segment.value)
    }

    fn title_of(&self, binding: &Binding) -> String {
        let path = self
            .layout
            .path_bound(binding)
            .map(|index| &self.layout.paths[index]);
        path.map_or_else(
            || format!("\"{}\"", binding.name),
            |path| self.layout.title(path),
        )
    }

    /// A PCE that knows the LSP, and has another idea of its segment than the ingress.
    fn dissenting_pce(&self, path: &Path) -> Option<String> {
        let (ingress, in_use) = (self.layout.peer(path.ingress), self.in_use(path));
        let mut pairs = self.pairs().filter(|pair| {
            pair.pcc_address == ingress
                && in_use.is_none_or(|value| pair.features.has_segment(value))
        });
        pairs.find_map(|pair| {
            // An entry under the path's name is not the path.
            if pair
                .pcc
                .lsp(&path.name)
                .is_some_and(|(_, lsp)| lsp.is_entry())
            {
                return None;
            }
            let recorded = pair
                .pce
                .lsp(ingress, &path.name)?
                .1
                .segment
                .map(|segment| segment.value);
            let lsp = self.layout.title(path);
            (recorded != in_use).then(|| {
                format!(
                    "{lsp} has {} at {}, and {} at {}",
                    words(in_use),
                    pair.pcc_name,
                    words(recorded),
                    pair.pce_name
                )
            })
        })
    }

    /// Whether some node saw the last change of this path's segment refused.
    pub(super) fn was_refused(&self, index: usize) -> bool {
        self.nodes
            .iter()
            .any(|node| node.history.records[index].refused)
    }

    /// Whether the egress binds to this path just what the ingress uses.
    pub(super) fn is_level(&self, index: usize) -> bool {
        self.bound(index).eq(self.in_use(&self.layout.paths[index]))
    }
}

fn words(value: Option<SegmentValue>) -> String {
    value.map_or_else(
        || "no segment".to_owned(),
        |value| format!("segment {value}"),
    )
}

/// Whether a router still uses and binds all that it did. The checks among routers only find more with more.
pub fn keeps_segments(before: &Node, after: &Node) -> bool {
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

pub(super) fn unique(view: &View) -> Option<String> {
    let all: Vec<_> = view
        .routers()
        .flat_map(|(id, pcc)| pcc.bindings().map(move |binding| (id, binding)))
        .collect();
    all.iter().enumerate().find_map(|(at, (egress, one))| {
        let (second, other) = all[..at].iter().find(|(second, other)| {
            let same_scope = egress == second || !(one.segment.local && other.segment.local);
            same_scope
                && one.segment.value == other.segment.value
                && view.layout.path_bound(one) != view.layout.path_bound(other)
        })?;
        let (first, second) = (view.name(*egress), view.name(*second));
        Some(format!(
            "{} is bound to {} at {first} and to {} at {second}",
            one.segment,
            view.title_of(one),
            view.title_of(other)
        ))
    })
}

pub(super) fn attribution(view: &View) -> Option<String> {
    view.paths().find_map(|(index, path)| {
        let value = view.in_use(path)?;
        let other = view.bindings(path.egress).find(|binding| {
            binding.segment.value == value && view.layout.path_bound(binding) != Some(index)
        })?;
        let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
        Some(format!(
            "{ingress} uses {value} for {}, and {egress} counts that traffic as {}",
            view.layout.title(path),
            view.title_of(&other)
        ))
    })
}

pub(super) fn agreement(view: &View) -> Option<String> {
    view.paths().find_map(|(index, path)| {
        let (ingress, egress, lsp) = (view.name(path.ingress), view.name(path.egress), || {
            view.layout.title(path)
        });
        let withdrawn = view
            .nodes
            .iter()
            .any(|node| node.history.records[index].withdrew);
        match view.in_use(path) {
            Some(value) if view.bound(index).all(|bound| bound != value) => Some(format!(
                "{ingress} uses {value} for {}, which {egress} does not bind to it",
                lsp()
            )),
            None if view.node(path.ingress).history.records[index].had_segment && !withdrawn => {
                Some(format!(
                    "{} has lost its segment, though nobody withdrew it",
                    lsp()
                ))
            }
            _ => view.dissenting_pce(path),
        }
    })
}

pub(super) fn no_leak(view: &View) -> Option<String> {
    view.routers().find_map(|(egress, pcc)| {
        pcc.bindings().find_map(|binding| {
            let path = view
                .layout
                .path_bound(&binding)
                .map(|index| &view.layout.paths[index]);
            if path.is_some_and(|path| {
                path.egress == egress && view.in_use(path) == Some(binding.segment.value)
            }) {
                return None;
            }
            let exists = path.is_some_and(|path| {
                view.node(path.ingress)
                    .pcc()
                    .is_some_and(|pcc| headed(pcc, path).is_some())
            });
            let fault = if exists {
                "does not use it"
            } else {
                "does not exist"
            };
            Some(format!(
                "{} still binds {} to {}, which {fault}",
                view.name(egress),
                binding.segment,
                view.title_of(&binding)
            ))
        })
    })
}

pub(super) fn refusal_changes_nothing(seen: &Observation) -> Option<String> {
    let (before, after) = seen.pcc().filter(|_| {
        seen.sent
            .iter()
            .any(|(_, pdu)| matches!(pdu, Pdu::Error(_)))
    })?;
    let segments = |pcc: &Pcc| {
        pcc.lsps()
            .filter_map(|(id, lsp)| Some((id, lsp.segment?)))
            .collect::<Vec<_>>()
    };
    let same = segments(before) == segments(after) && before.bindings().eq(after.bindings());
    (!same).then(|| {
        format!(
            "{} has refused a request and changed a segment all the same",
            seen.name()
        )
    })
}

pub(super) fn restored(view: &View) -> Option<String> {
    view.paths()
        .filter(|(index, _)| view.was_refused(*index))
        .find_map(|(index, path)| {
            if view.is_level(index) {
                return view.dissenting_pce(path);
            }
            let in_use = view.in_use(path);
            let stray = view.bound(index).find(|bound| Some(*bound) != in_use);
            let (ingress, egress) = (view.name(path.ingress), view.name(path.egress));
            Some(format!(
                "after the refusal {} has {} at {ingress}, and {} at {egress}",
                view.layout.title(path),
                words(in_use),
                words(stray)
            ))
        })
}

pub(super) fn requests_answered(view: &View) -> Option<String> {
    view.layout.ids().find_map(|id| {
        let (_, path) = view
            .paths()
            .find(|(index, _)| view.node(id).history.records[*index].asked.is_some())?;
        Some(format!(
            "{} has had neither a segment nor an error for {}",
            view.name(id),
            view.layout.title(path)
        ))
    })
}

pub(super) fn never_signals(layout: &Layout, id: NodeId, node: &Node) -> Option<String> {
    let own = layout.peer(id);
    let (_, lsp) = node
        .pcc()?
        .lsps()
        .find(|(_, lsp)| !lsp.is_entry() && layout.path_named(own, &lsp.name).is_none())?;
    Some(format!(
        "{} has set up an LSP \"{}\", though it was only asked for a segment",
        layout.site(id).name,
        lsp.name
    ))
}
