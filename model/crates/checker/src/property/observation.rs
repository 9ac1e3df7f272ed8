//! One step of one node, as the properties see it.

use pcep_proto::pcc;
use pcep_proto::speaker::{Input, Notice, Output, Outputs, PeerId};
use pcep_proto::wire::{Pdu, PlspId, Report};
use pcep_search::network::NodeId;

use crate::node::layout::Layout;
use crate::node::{Node, Speaker, Stimulus};

pub struct Observation<'a> {
    pub layout: &'a Layout,
    pub id: NodeId,
    pub before: &'a Node,
    pub after: &'a Speaker,
    pub input: &'a Stimulus,
    pub received: Option<&'a Pdu>,
    pub sent: &'a [(PeerId, Pdu)],
    pub outputs: &'a Outputs,
}

impl Observation<'_> {
    pub fn name(&self) -> &str {
        &self.layout.site(self.id).name
    }

    pub fn sender(&self) -> Option<PeerId> {
        if let Input::Received { peer, .. } = self.input {
            Some(*peer)
        } else {
            None
        }
    }

    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        self.outputs.items.iter().filter_map(|output| {
            if let Output::Notice(notice) = output {
                Some(notice)
            } else {
                None
            }
        })
    }

    /// The reports sent about LSPs and entries, each with its receiver.
    pub fn reports(&self) -> impl Iterator<Item = (PeerId, &Report)> {
        let all = self
            .sent
            .iter()
            .flat_map(|(to, pdu)| reports_in(pdu).iter().map(move |report| (*to, report)));
        all.filter(|(_, report)| report.lsp.plsp_id != PlspId::ZERO)
    }

    /// The PCC before and after the step.
    pub fn pcc(&self) -> Option<(&pcc::Pcc, &pcc::Pcc)> {
        let Speaker::Pcc(after) = self.after else {
            return None;
        };
        Some((self.before.pcc()?, after))
    }

    /// Whether a PCInitiate made the LSP that has this ID, in this step or before.
    pub fn is_initiated(&self, id: PlspId) -> bool {
        let is_new = self
            .before
            .pcc()
            .is_some_and(|pcc| pcc.lsps().all(|(known, _)| known != id));
        self.before.history.initiated.contains(&id)
            || (is_new && matches!(self.received, Some(Pdu::Initiate(_))))
    }
}

pub fn reports_in(pdu: &Pdu) -> &[Report] {
    if let Pdu::Report(reports) = pdu {
        reports
    } else {
        &[]
    }
}
