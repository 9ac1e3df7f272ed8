//! The name of an egress's entry, from which any PCE can tell whose Path Segment it holds.
//!
//! The first entry of `blue` from 192.0.2.1 is `blue@192.0.2.1`, and the second `blue@192.0.2.1#2`.

use super::track::Key;
use super::{Lsp, Pce};
use crate::speaker::PeerId;
use crate::spec::reading::choice;
use crate::wire::SymbolicName;

impl Pce {
    pub(super) fn entry_name(&self, key: &Key, slot: u8) -> SymbolicName {
        let mut name = key.name.as_bytes().to_vec();
        if self.chose(choice::NAME_WITH_INGRESS) {
            name.extend(format!("@{}", key.ingress).bytes());
        }
        if slot > 1 {
            name.extend(format!("#{slot}").bytes());
        }
        SymbolicName::new(name)
    }
}

/// The LSP and the slot that a record of `pcc` is an entry for, if it is an entry.
pub(super) fn owner(pcc: PeerId, record: &Lsp) -> Option<(Key, u8)> {
    let ends = record
        .ends
        .filter(|ends| record.initiated && ends.destination() == pcc.0 && ends.source() != pcc.0)?;
    let ingress = PeerId(ends.source());
    let name = record.name.as_bytes();
    let numbered = name.iter().rposition(|byte| *byte == b'#').and_then(|at| {
        let slot = std::str::from_utf8(&name[at + 1..]).ok()?.parse().ok()?;
        Some((&name[..at], slot))
    });
    let (name, slot) = numbered.unwrap_or((name, 1));
    let name = name
        .strip_suffix(format!("@{ingress}").as_bytes())
        .unwrap_or(name);
    Some((
        Key {
            ingress,
            name: SymbolicName::new(name),
        },
        slot,
    ))
}
