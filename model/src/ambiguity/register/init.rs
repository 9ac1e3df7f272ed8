//! Findings about INIT.

use super::Entry;

pub(super) const ENTRIES: &[Entry] = &[Entry {
    id: "name-on-delete",
    analysis: "Section 5.3 demands a name in every PCInitiate, and section 5.4 mentions none.",
    published: Some("RFC 8281 asks for the name when an LSP is instantiated."),
    proposal: "The SYMBOLIC-PATH-NAME TLV MUST be present in a request that creates an LSP.",
    deciders: &["pce", "ingress"],
    files: files!["name-on-delete"],
}];
