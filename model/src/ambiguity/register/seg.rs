//! Findings about SEG.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[Entry {
    id: "rollback-without-previous",
    analysis: "Rollback is defined only towards an earlier value, so the egress keeps the new one.",
    published: None,
    proposal: "If the LSP had no Path Segment before, the PCE MUST delete the entry at the egress.",
    deciders: &["pce"],
    files: files!["rollback-without-previous"],
}];
