//! A PCE's request, whichever message carries it.

use pcep_proto::speaker::PeerId;
use pcep_proto::wire::{self, EndPoints, Ero, Instruction, Pdu, PlspId, SegmentValue, Srp};

use super::observation::lsp_with;
use crate::node::layout::Layout;
use crate::node::{Controller, Router};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Update,
    Return,
    Create,
    TakeOver,
    Delete,
    DeleteAll,
    /// A central controller gives or claims a label.
    Instruct,
    CleanUp,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub kind: Kind,
    pub srp: Srp,
    pub lsp: &'a wire::Lsp,
    pub ero: Option<&'a Ero>,
    pub ends: Option<EndPoints>,
    pub instruction: Option<&'a Instruction>,
}

pub fn requests_in(pdu: &Pdu) -> impl Iterator<Item = Request<'_>> {
    let (updates, initiates) = match pdu {
        Pdu::Update(all) => (&all[..], &[][..]),
        Pdu::Initiate(all) => (&[][..], &all[..]),
        _ => Default::default(),
    };
    let updates = updates.iter().map(|it| Request {
        kind: if it.lsp.delegate {
            Kind::Update
        } else {
            Kind::Return
        },
        srp: it.srp,
        lsp: &it.lsp,
        ero: Some(&it.ero),
        ends: None,
        instruction: None,
    });
    updates.chain(initiates.iter().map(|it| Request {
        kind: match (&it.instruction, it.srp.remove, it.lsp.plsp_id) {
            (Some(_), false, _) => Kind::Instruct,
            (Some(_), true, _) => Kind::CleanUp,
            (None, false, PlspId::ZERO) => Kind::Create,
            (None, false, _) => Kind::TakeOver,
            (None, true, PlspId::ZERO) => Kind::DeleteAll,
            (None, true, _) => Kind::Delete,
        },
        srp: it.srp,
        lsp: &it.lsp,
        ero: it.ero.as_ref(),
        ends: it.end_points,
        instruction: it.instruction.as_ref(),
    }))
}

impl Request<'_> {
    /// The value in its TLV or its instruction.
    pub fn segment(&self) -> Option<SegmentValue> {
        let instructed = self.instruction.and_then(|it| it.cci.segment);
        Some(instructed.or(self.lsp.segment)?.value)
    }

    /// Whether it is for an entry or an instruction, and not for an LSP that this PCC is the ingress of.
    pub fn is_for_egress(&self, pcc: Router) -> bool {
        self.instruction.is_some()
            || lsp_with(pcc, self.lsp.plsp_id).is_some_and(|lsp| lsp.is_entry())
            || self
                .ends
                .is_some_and(|ends| ends.destination() == pcc.config().address)
    }

    /// The place among the layout's paths of the LSP that it is for, at the ingress or at the egress.
    pub fn path(&self, layout: &Layout, pce: Controller, to: PeerId) -> Option<usize> {
        let (name, ends) = match (self.kind, self.instruction) {
            (_, Some(it)) => (
                it.fec.name.as_ref()?,
                it.fec.identifiers.map(|it| it.end_points()),
            ),
            (Kind::Create, _) => (self.lsp.name.as_ref()?, self.ends),
            _ => {
                let (_, record) = pce.lsps(to).find(|(id, _)| *id == self.lsp.plsp_id)?;
                (&record.name, record.ends)
            }
        };
        layout.path_bound_as(ends.map_or(to, |ends| PeerId(ends.source())), name)
    }
}
