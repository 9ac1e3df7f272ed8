//! A speaker's tables, as the properties and the operators read them, whoever wrote the speaker.

use either::Either::{Left, Right};
use pcep_proto::pcc::{self, Binding, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::PeerId;
use pcep_proto::wire::{PlspId, SymbolicName};

use super::foreign::Foreign;

/// The tables of a PCC. The methods are those of [`Pcc`].
#[derive(Clone, Copy)]
pub enum Router<'a> {
    BuiltIn(&'a Pcc),
    Foreign(&'a Foreign, &'a pcc::Config),
}

/// The tables of a PCE. The methods are those of [`Pce`].
#[derive(Clone, Copy)]
pub enum Controller<'a> {
    BuiltIn(&'a Pce),
    Foreign(&'a Foreign, &'a pce::Config),
}

impl<'a> Router<'a> {
    pub fn built_in(self) -> Option<&'a Pcc> {
        match self {
            Self::BuiltIn(pcc) => Some(pcc),
            Self::Foreign(..) => None,
        }
    }

    pub fn config(self) -> &'a pcc::Config {
        match self {
            Self::BuiltIn(pcc) => pcc.config(),
            Self::Foreign(_, config) => config,
        }
    }

    /// In the order of their IDs.
    pub fn lsps(self) -> impl Iterator<Item = (PlspId, &'a pcc::Lsp)> {
        match self {
            Self::BuiltIn(pcc) => Left(pcc.lsps()),
            Self::Foreign(it, _) => Right(it.installed().iter().map(|(id, lsp)| (*id, lsp))),
        }
    }

    pub fn lsp(self, name: &SymbolicName) -> Option<(PlspId, &'a pcc::Lsp)> {
        match self {
            Self::BuiltIn(pcc) => pcc.lsp(name),
            Self::Foreign(..) => self.lsps().find(|(_, lsp)| lsp.name == *name),
        }
    }

    /// Those of its entries, and then those of its instructions.
    pub fn bindings(self) -> impl Iterator<Item = Binding> {
        match self {
            Self::BuiltIn(pcc) => Left(pcc.bindings()),
            Self::Foreign(it, _) => Right(it.bindings().iter().cloned()),
        }
    }

    pub fn is_up_with(self, pce: PeerId) -> bool {
        match self {
            Self::BuiltIn(pcc) => pcc.negotiated(pce).is_some(),
            Self::Foreign(it, _) => it.view().sessions.contains(&pce),
        }
    }
}

impl<'a> Controller<'a> {
    pub fn built_in(self) -> Option<&'a Pce> {
        match self {
            Self::BuiltIn(pce) => Some(pce),
            Self::Foreign(..) => None,
        }
    }

    pub fn config(self) -> &'a pce::Config {
        match self {
            Self::BuiltIn(pce) => pce.config(),
            Self::Foreign(_, config) => config,
        }
    }

    pub fn pccs(self) -> impl Iterator<Item = PeerId> {
        match self {
            Self::BuiltIn(pce) => Left(pce.pccs()),
            Self::Foreign(it, _) => Right(it.peers().filter(move |&pcc| {
                self.is_synchronised(pcc) || it.view().lsps.iter().any(|lsp| lsp.pcc == pcc)
            })),
        }
    }

    pub fn lsps(self, pcc: PeerId) -> impl Iterator<Item = (PlspId, &'a pce::Lsp)> {
        match self {
            Self::BuiltIn(pce) => Left(pce.lsps(pcc)),
            Self::Foreign(it, _) => {
                let own = it.recorded().iter().filter(move |it| it.0 == pcc);
                Right(own.map(|(_, id, lsp)| (*id, lsp)))
            }
        }
    }

    pub fn lsp(self, pcc: PeerId, name: &SymbolicName) -> Option<(PlspId, &'a pce::Lsp)> {
        match self {
            Self::BuiltIn(pce) => pce.lsp(pcc, name),
            Self::Foreign(..) => self.lsps(pcc).find(|(_, lsp)| lsp.name == *name),
        }
    }

    pub fn instructions(self, egress: PeerId) -> impl Iterator<Item = &'a Binding> {
        match self {
            Self::BuiltIn(pce) => Left(pce.instructions(egress)),
            Self::Foreign(it, _) => {
                let all = it.view().instructions.iter();
                Right(all.filter(move |it| it.0 == egress).map(|it| &it.1))
            }
        }
    }

    pub fn is_up_with(self, pcc: PeerId) -> bool {
        match self {
            Self::BuiltIn(pce) => pce.negotiated(pcc).is_some(),
            Self::Foreign(..) => self.is_synchronised(pcc),
        }
    }

    pub fn is_synchronised(self, pcc: PeerId) -> bool {
        match self {
            Self::BuiltIn(pce) => pce.is_synchronised(pcc),
            Self::Foreign(it, _) => it.view().sessions.contains(&pcc),
        }
    }
}
