//! Every node of one state, as the properties see it.

use pcep_proto::pcc::{self, Binding};
use pcep_proto::speaker::{Features, PeerId};
use pcep_proto::wire::SegmentValue;
use pcep_search::network::NodeId;

use super::observation::{headed, value_of};
use crate::node::layout::{Layout, Path};
use crate::node::{Controller, Node, Router};

pub struct View<'a> {
    pub(super) layout: &'a Layout,
    pub(super) nodes: &'a [&'a Node],
}

/// One stateful session, from both ends.
pub(super) struct Pair<'a> {
    pub pcc: Router<'a>,
    pub pce: Controller<'a>,
    pub pcc_name: &'a str,
    pub pce_name: &'a str,
    pub pcc_address: PeerId,
    pub pce_address: PeerId,
    pub features: Features,
}

impl View<'_> {
    pub(super) fn node(&self, id: NodeId) -> &Node {
        self.nodes[id.index()]
    }

    pub(super) fn name(&self, id: NodeId) -> &str {
        &self.layout.site(id).name
    }

    pub(super) fn routers(&self) -> impl Iterator<Item = (NodeId, Router<'_>)> {
        (self.layout.ids()).filter_map(|id| Some((id, self.node(id).pcc()?)))
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = Pair<'_>> {
        let pairs = self.layout.peerings.iter().filter_map(|peering| {
            let (pcc, pce) = (peering.client, peering.server);
            Some(Pair {
                pcc: self.node(pcc).pcc()?,
                pce: self.node(pce).pce()?,
                pcc_name: self.name(pcc),
                pce_name: self.name(pce),
                pcc_address: self.layout.peer(pcc),
                pce_address: self.layout.peer(pce),
                features: self.layout.common(pcc, pce),
            })
        });
        pairs.filter(|pair| pair.features.contains(Features::STATEFUL))
    }

    pub(super) fn paths(&self) -> impl Iterator<Item = (usize, &Path)> {
        self.layout.paths.iter().enumerate()
    }

    pub(super) fn installed(&self, path: &Path) -> Option<&pcc::Lsp> {
        Some(headed(self.node(path.ingress).pcc()?, path)?.1)
    }

    /// The value that the ingress pushes.
    pub(super) fn in_use(&self, path: &Path) -> Option<SegmentValue> {
        value_of(self.installed(path)?.segment)
    }

    pub(super) fn bindings(&self, egress: NodeId) -> impl Iterator<Item = Binding> {
        self.node(egress)
            .pcc()
            .into_iter()
            .flat_map(Router::bindings)
    }

    /// The values that the egress binds to this path.
    pub(super) fn bound(&self, index: usize) -> impl Iterator<Item = SegmentValue> {
        self.bindings(self.layout.paths[index].egress)
            .filter(move |binding| self.layout.path_bound(binding) == Some(index))
            .map(|binding| binding.segment.value)
    }

    /// Whether the egress binds to this path just what the ingress uses.
    pub(super) fn is_level(&self, index: usize) -> bool {
        self.bound(index).eq(self.in_use(&self.layout.paths[index]))
    }
}
