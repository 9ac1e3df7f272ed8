//! Turning the hops of an SR path into labels, as far as that can fail (RFC 8664 §5.2.2.1).

use super::Pcc;
use crate::speaker::{Outputs, require};
use crate::spec::rule::{self, Rule};
use crate::wire::Ero;
use crate::wire::route::{Hop, Nai};

impl Pcc {
    pub(super) fn check_sids(&self, ero: &Ero, out: &mut Outputs) -> Result<(), Rule> {
        for subobject in &ero.subobjects {
            let (hop, is_label) = match &subobject.hop {
                Hop::Sr(hop) => (hop, hop.mpls),
                // The draft has no indices (SR §1).
                Hop::DraftSr(hop) => (hop, true),
                _ => continue,
            };
            let mut known = self.config.sids.iter();
            match hop.sid {
                Some(_) if is_label => {
                    out.cite_rules(&[rule::SR_ERO_ONLY_SR, rule::SR_ERO_SID_OR_NAI])
                }
                Some(sid) => {
                    let found = known.find(|(_, index)| *index == sid);
                    self.check_block(found.ok_or(rule::SR_UNKNOWN_SID)?)?;
                }
                None => {
                    let found = known.find(|(nai, _)| Some(*nai) == hop.nai);
                    self.check_block(found.ok_or(rule::SR_NAI_UNRESOLVED)?)?;
                    out.cite_rule(rule::SR_NAI_RESOLVED);
                }
            }
        }
        Ok(())
    }

    /// A node's index counts from the start of an SRGB, and an adjacency's from that of an SRLB.
    fn check_block(&self, (nai, index): &(Nai, u32)) -> Result<(), Rule> {
        let (size, missing, exceeded) = match nai {
            Nai::Ipv4Node(_) | Nai::Ipv6Node(_) => (
                self.config.srgb_size,
                rule::SRGB_MISSING,
                rule::SRGB_EXCEEDED,
            ),
            _ => (
                self.config.srlb_size,
                rule::SRLB_MISSING,
                rule::SRLB_EXCEEDED,
            ),
        };
        require(*index < size.ok_or(missing)?, exceeded)
    }
}
