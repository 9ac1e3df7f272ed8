//! What a router's data plane does in steps of its own: it ends an installation, or an LSP goes down or up.

use pcep_proto::pcc::{self, Installation, Lsp, Refusal};
use pcep_proto::speaker::Input;
use pcep_proto::wire::Operational;
use pcep_search::network::{Cost, NodeId};

use super::deed::Deed;
use crate::node::layout::Layout;
use crate::node::{Command, Node};
use crate::scenario::Fault;

fn lsps(node: &Node) -> impl Iterator<Item = &Lsp> {
    let all = node.pcc().into_iter().flat_map(|pcc| pcc.lsps());
    all.map(|(_, lsp)| lsp).filter(|lsp| !lsp.is_entry())
}

pub(super) fn is_busy(node: &Node) -> bool {
    lsps(node).any(|lsp| lsp.installing().is_some())
}

pub(super) fn offers(layout: &Layout, id: NodeId, node: &Node) -> Vec<(Deed, Cost)> {
    let faults = &layout.site(id).spec.faults;
    let mut offers = Vec::new();
    for lsp in lsps(node) {
        if let Some(installation) = lsp.installing() {
            offers.push((installed(lsp, None), Cost::Due));
            let refusals = faults.iter().filter_map(|fault| fault.refusal());
            let possible = refusals.filter(|refusal| may_refuse(*refusal, lsp, installation));
            offers.extend(possible.map(|refusal| (installed(lsp, Some(refusal)), Cost::Fault)));
        }
        let is_set_up =
            !lsp.route.ero().is_empty() && lsp.installing().is_none_or(|it| !it.creates);
        if is_set_up && faults.contains(&Fault::LspDown) {
            offers.push(change_of_state(lsp));
        }
    }
    offers
}

fn may_refuse(refusal: Refusal, lsp: &Lsp, new: &Installation) -> bool {
    match refusal {
        Refusal::Segment => new.segment.is_some() && new.segment != lsp.segment,
        Refusal::Path | Refusal::Signalling | Refusal::Internal => {
            new.creates || new.route != lsp.route
        }
        _ => false,
    }
}

fn installed(lsp: &Lsp, refusal: Option<Refusal>) -> Deed {
    let name = lsp.name.clone();
    let (words, story) = match refusal {
        None => (
            format!("install {name}"),
            format!("data plane has installed \"{name}\""),
        ),
        Some(refusal) => (
            format!("install {name} with {refusal}"),
            format!("data plane fails to install \"{name}\" ({refusal})"),
        ),
    };
    deed(words, story, pcc::Command::Installed { name, refusal })
}

/// Coming back is not due, so that the properties also judge a quiet network with an LSP that is down.
fn change_of_state(lsp: &Lsp) -> (Deed, Cost) {
    let name = lsp.name.clone();
    let (status, cost) = match lsp.status {
        Operational::DOWN => (Operational::UP, Cost::Operation),
        _ => (Operational::DOWN, Cost::Fault),
    };
    let words = format!("lsp-{status} {name}");
    let story = format!("data plane finds that \"{name}\" is {status}");
    (
        deed(words, story, pcc::Command::Status { name, status }),
        cost,
    )
}

fn deed(words: String, story: String, command: pcc::Command) -> Deed {
    Deed::new(words, story, Input::Command(Command::Pcc(command)))
}
