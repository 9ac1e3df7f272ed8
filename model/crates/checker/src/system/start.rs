//! Whether the LSPs are as the scenario says that they start, and if not, why.

use std::sync::Arc;

use pcep_proto::pcc::Control;
use pcep_proto::speaker::{Features, LspEvent, Notice, Output};
use pcep_proto::wire::Pdu;
use pcep_search::network::Transition;

use super::World;
use crate::node::Node;
use crate::node::layout::Path;
use crate::scenario::LspStart;

impl World {
    /// A way in which these nodes differ from the starting state, in words.
    pub fn start_mismatch(&self, nodes: &[Arc<Node>]) -> Option<String> {
        self.layout.paths.iter().rev().find_map(|path| {
            let mismatch = self.lsp_mismatch(path, nodes)?;
            Some(format!("{} {mismatch}", self.layout.title(path)))
        })
    }

    /// The error that a step sends, or the failure that it tells its operator, in words.
    pub fn complaint(&self, step: &Transition<Self>) -> Option<String> {
        let (layout, id) = (&self.layout, step.action.node);
        let node = &layout.site(id).name;
        let executed = self.execute(id, &step.before.nodes[id.index()], &step.event)?;
        executed
            .outputs
            .items
            .iter()
            .find_map(|output| match output {
                Output::Notice(Notice::Lsp {
                    name,
                    event: LspEvent::Failed(task, reason),
                    ..
                }) => Some(format!(
                    "{node} says that the {task} of \"{name}\" failed: {reason}"
                )),
                Output::Send { to, message } => {
                    let pdu = layout.codec.parse(message).ok()?;
                    let words = layout.codec.summary(&pdu);
                    matches!(pdu, Pdu::Error(_) | Pdu::Notification(_))
                        .then(|| format!("{node} sends {words:#} to {}", layout.name_of(*to)))
                }
                _ => None,
            })
    }

    fn lsp_mismatch(&self, path: &Path, nodes: &[Arc<Node>]) -> Option<String> {
        let layout = &self.layout;
        let name = |id| &layout.site(id).name;
        let mut pces = layout.peers(path.ingress);
        let pce = match path.start {
            LspStart::Absent => return None,
            LspStart::Local => None,
            LspStart::Initiated => pces.next(),
            LspStart::Delegated => {
                pces.find(|pce| layout.common(path.ingress, *pce).contains(Features::UPDATE))
            }
        };
        let lsp = nodes[path.ingress.index()].pcc()?.lsp(&path.name);
        let Some((_, lsp)) = lsp.filter(|(_, lsp)| !lsp.is_entry()) else {
            return Some(format!("does not exist on {}", name(path.ingress)));
        };
        let Some(pce) = pce else {
            return match (path.start, lsp.control) {
                (LspStart::Local, Control::Local) => None,
                (LspStart::Local, _) => Some("is not under its router's control".to_owned()),
                _ => Some("has no PCE that could take its delegation".to_owned()),
            };
        };
        let known = (nodes[pce.index()].pce()?).lsp(layout.peer(path.ingress), &path.name);
        if path.start == LspStart::Initiated && lsp.creator() != Some(layout.peer(pce)) {
            Some(format!("was not initiated by {}", name(pce)))
        } else if lsp.control != Control::Delegated(layout.peer(pce)) {
            Some(format!("is not delegated to {}", name(pce)))
        } else if known.is_none() {
            Some(format!("is unknown to {}", name(pce)))
        } else {
            (path.segment && lsp.segment.is_none()).then(|| "has no Path Segment".to_owned())
        }
    }
}
