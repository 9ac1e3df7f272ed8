//! One step of one node, as the properties see it.

use pcep_proto::pcc::{self, Refusal};
use pcep_proto::pce;
use pcep_proto::speaker::{Input, LspEvent, Notice, Output, Outputs, PeerId};
use pcep_proto::wire::route::{Hop, Nai};
use pcep_proto::wire::{
    Ero, ErrorCode, ErrorReport, PathSegment, Pdu, PlspId, Report, SegmentValue, SymbolicName,
};
use pcep_search::network::NodeId;

use super::request::{Kind, Request, requests_in};
use crate::node::layout::{Layout, Path};
use crate::node::{Command, Controller, Node, Router, Speaker, Stimulus};

pub struct Observation<'a> {
    pub layout: &'a Layout,
    pub id: NodeId,
    pub before: &'a Node,
    pub after: &'a Speaker,
    pub input: &'a Stimulus,
    /// The fault of the data plane that the environment has spent on this step.
    pub refusal: Option<Refusal>,
    pub received: Option<&'a Pdu>,
    pub sent: &'a [(PeerId, Pdu)],
    pub outputs: &'a Outputs,
}

impl Observation<'_> {
    pub fn name(&self) -> &str {
        &self.layout.site(self.id).name
    }

    pub fn sender(&self) -> Option<PeerId> {
        match self.input {
            Input::Received { peer, .. } => Some(*peer),
            _ => None,
        }
    }

    /// The PCC before and after the step.
    pub fn pcc(&self) -> Option<(Router<'_>, Router<'_>)> {
        self.before.pcc().zip(self.after.pcc())
    }

    /// The PCE before and after the step.
    pub fn pce(&self) -> Option<(Controller<'_>, Controller<'_>)> {
        self.before.pce().zip(self.after.pce())
    }

    pub fn router_command(&self) -> Option<&pcc::Command> {
        match self.input {
            Input::Command(Command::Pcc(command)) => Some(command),
            _ => None,
        }
    }

    /// The LSPs that this PCC is the ingress of, each with its place among the layout's paths.
    pub fn own_paths(&self) -> impl Iterator<Item = (usize, &Path)> {
        (self.layout.paths.iter().enumerate()).filter(|(_, path)| path.ingress == self.id)
    }

    /// The LSP at this ingress, before and after the step.
    pub fn installed(&self, path: &Path) -> [Option<&pcc::Lsp>; 2] {
        let (before, after) = self.pcc().unzip();
        [before, after].map(|pcc| Some(headed(pcc?, path)?.1))
    }

    /// This PCE's record of the LSP, before and after the step.
    pub fn recorded(&self, path: &Path) -> [Option<&pce::Lsp>; 2] {
        let (before, after) = self.pce().unzip();
        [before, after].map(|pce| Some(pce?.lsp(self.layout.peer(path.ingress), &path.name)?.1))
    }

    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        self.outputs.items.iter().filter_map(|output| match output {
            Output::Notice(notice) => Some(notice),
            _ => None,
        })
    }

    /// What the operator was told of the layout's paths.
    pub fn events(&self) -> impl Iterator<Item = (usize, LspEvent)> {
        self.notices().filter_map(|notice| match notice {
            Notice::Lsp {
                ingress,
                name,
                event,
            } => Some((self.layout.path_named(*ingress, name)?, *event)),
            _ => None,
        })
    }

    /// Whether the step is a command that has failed at once, and has left the speaker as it was.
    pub fn turns_command_down(&self) -> bool {
        matches!(self.input, Input::Command(_))
            && self.events().any(|it| matches!(it.1, LspEvent::Failed(..)))
            && *self.after == self.before.speaker
    }

    /// Whether a slow data plane has finished with this LSP, or has failed.
    pub fn ends_installation(&self, lsp: &SymbolicName) -> bool {
        matches!(self.router_command(), Some(pcc::Command::Installed { name, .. }) if name == lsp)
    }

    /// The peers whose connections end in this step.
    pub fn ended(&self) -> impl Iterator<Item = PeerId> {
        let peers = self.layout.peers(self.id).map(|id| self.layout.peer(id));
        peers.filter(|&peer| {
            *self.input == Input::Restarted
                || *self.input == Input::Disconnected { peer }
                || self.outputs.items.contains(&Output::Close { peer })
        })
    }

    /// The reports sent about LSPs and entries, each with its receiver.
    pub fn reports(&self) -> impl Iterator<Item = (PeerId, &Report)> {
        let all =
            (self.sent.iter()).flat_map(|(to, pdu)| reports_in(pdu).iter().map(|it| (*to, it)));
        all.filter(|(_, report)| report.lsp.plsp_id != PlspId::ZERO)
    }

    pub fn received_reports(&self) -> impl Iterator<Item = &Report> {
        self.received.into_iter().flat_map(reports_in)
    }

    /// The report that this PCE has just had from the LSP's ingress.
    pub fn report_of(&self, path: &Path) -> Option<&Report> {
        let from_ingress = self.sender() == Some(self.layout.peer(path.ingress));
        (self.received_reports())
            .find(|it| from_ingress && it.lsp.name.as_ref() == Some(&path.name))
    }

    pub fn received_requests(&self) -> impl Iterator<Item = Request<'_>> {
        self.received.into_iter().flat_map(requests_in)
    }

    /// The requests sent, each with its receiver.
    pub fn sent_requests(&self) -> impl Iterator<Item = (PeerId, Request<'_>)> {
        (self.sent.iter()).flat_map(|(to, pdu)| requests_in(pdu).map(|it| (*to, it)))
    }

    pub fn received_error(&self) -> Option<&ErrorReport> {
        match self.received? {
            Pdu::Error(error) => Some(error),
            _ => None,
        }
    }

    /// Each error sent, with its receiver and its PCErr.
    pub fn errors(&self) -> impl Iterator<Item = (PeerId, ErrorCode, &ErrorReport)> {
        let errors = self.sent.iter().filter_map(|(to, pdu)| match pdu {
            Pdu::Error(error) => Some((*to, error)),
            _ => None,
        });
        errors.flat_map(|(to, error)| error.codes.iter().map(move |code| (to, *code, error)))
    }

    /// The request of this kind that the PCC has answered with a report, and with no error.
    pub fn accepted(&self, kind: Kind) -> Option<Request<'_>> {
        self.received_requests().find(|request| {
            let answers = |report: &Report| {
                report.srp_id() == request.srp.id && report.lsp.error_code.is_none()
            };
            request.kind == kind
                && self
                    .sent
                    .iter()
                    .any(|(_, pdu)| reports_in(pdu).iter().any(answers))
        })
    }

    /// Whether a PCE's creation has made an LSP of this name in this step, perhaps out of an orphan.
    pub fn creates(&self, name: &SymbolicName) -> bool {
        (self.accepted(Kind::Create)).is_some_and(|request| request.lsp.name.as_ref() == Some(name))
    }

    /// Whether a PCInitiate made the LSP that has this ID, in this step or before.
    pub fn is_initiated(&self, id: PlspId) -> bool {
        let is_new = (self.before.pcc()).is_some_and(|pcc| lsp_with(pcc, id).is_none());
        self.before.history.initiated.contains(&id)
            || (is_new && matches!(self.received, Some(Pdu::Initiate(_))))
    }
}

pub fn reports_in(pdu: &Pdu) -> &[Report] {
    match pdu {
        Pdu::Report(reports) => reports,
        _ => &[],
    }
}

pub fn lsp_with(pcc: Router<'_>, id: PlspId) -> Option<&pcc::Lsp> {
    Some(pcc.lsps().find(|(known, _)| *known == id)?.1)
}

/// The path's LSP at its ingress. A router that is an egress too may hold an entry of the same name.
pub fn headed<'a>(pcc: Router<'a>, path: &Path) -> Option<(PlspId, &'a pcc::Lsp)> {
    pcc.lsp(&path.name).filter(|(_, lsp)| !lsp.is_entry())
}

pub fn value_of(segment: Option<PathSegment>) -> Option<SegmentValue> {
    Some(segment?.value)
}

/// Whether a value, or the lack of one, is what was asked for.
pub fn meets(value: Option<SegmentValue>, wanted: Option<SegmentValue>) -> bool {
    value == wanted
        || (value.zip(wanted)).is_some_and(|(value, wanted)| {
            wanted.is_any() && value.setup_type() == wanted.setup_type()
        })
}

/// The SID, if it is an index, and the NAI of each SR hop that has no label.
pub fn sr_hops(ero: &Ero) -> impl Iterator<Item = (Option<u32>, Option<Nai>)> {
    ero.subobjects.iter().filter_map(|it| match &it.hop {
        Hop::Sr(hop) if hop.sid.is_none() || !hop.mpls => Some((hop.sid, hop.nai)),
        Hop::DraftSr(hop) if hop.sid.is_none() => Some((None, hop.nai)),
        _ => None,
    })
}
