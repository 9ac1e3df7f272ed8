//! What the PCE does about LSPs under each reading that is not recommended.

use crate::pce::{Lsp, Pce};
use crate::speaker::Outputs;
use crate::spec::reading::choice;
use crate::wire::SymbolicName;

impl Pce {
    /// `delete-all-segments`: PLSP-ID 0 goes even to a router that holds entries.
    pub(super) fn deletes_entries_with_all(&self, out: &mut Outputs) -> bool {
        self.follows(choice::SWEEP_ENTRIES, out)
    }

    /// `delete-all-scope`: PLSP-ID 0 covers the LSPs that this PCE created, whoever holds them.
    pub(super) fn covers_by_creator(&self, lsp: &Lsp) -> Option<bool> {
        (self.chose(choice::SWEEP_CREATED)).then(|| lsp.creator == self.config.identity)
    }

    /// `setup-type-without-path`: a deletion of all has no PATH-SETUP-TYPE TLV, and so asks for RSVP-TE.
    pub(super) fn deletes_all_as_rsvp_te(&self) -> bool {
        self.chose(choice::PATHLESS_IS_RSVP_TE)
    }

    /// `name-on-delete`: a deletion and a takeover carry a name too.
    pub(in crate::pce) fn name_in_bare_initiate(&self, lsp: Option<&Lsp>) -> Option<SymbolicName> {
        let name = || lsp.map_or_else(|| "*".into(), |lsp| lsp.name.clone());
        self.chose(choice::NAME_ALWAYS).then(name)
    }

    /// `revocation-error`: the report that confirms a return still finds the PCE holding the LSP.
    pub(super) fn holds_until_confirmed(&self, out: &mut Outputs) -> bool {
        self.follows(choice::HOLDER_UNTIL_CONFIRMED, out)
    }
}
