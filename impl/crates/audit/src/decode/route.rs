//! What the audit needs of an ERO.

use std::net::Ipv6Addr;

use pcep_proto::judge;
use pcep_proto::wire::route::{Hop, SrHop};
use pcep_proto::wire::{Dialect, Ero, RouteFault, SetupType};
use smallvec::SmallVec;

use super::item::digest;

/// The SIDs of an SR or SRv6 path: labels without TC, S and TTL, and addresses folded to 32 bits.
pub(crate) type Sids = SmallVec<[u32; 8]>;

#[derive(Default)]
pub(crate) struct Route {
    pub sids: Sids,
    /// A digest of its NAIs and its hops that are addresses, if it has any.
    pub addresses: Option<u64>,
    pub is_empty: bool,
    /// It runs from the egress to the ingress, so the PCC imposes none of it.
    pub is_reverse: bool,
    /// A digest of the algorithms of its hops, if any has one.
    pub algorithms: Option<u64>,
    /// An SR-MPLS hop has the flag for an algorithm, and no room for it.
    pub lacks_algorithm: bool,
    pub sid_depth: u16,
    /// The setup type that the first hop implies.
    pub setup_type: Option<SetupType>,
    pub needs_nai_resolution: bool,
    /// How it shows that its hops have the form of the other dialect.
    pub other_form: Option<RouteFault>,
    /// Its first fault by the rules of its own form.
    pub fault: Option<RouteFault>,
}

impl Route {
    /// Fills in a blank route.
    pub fn read(&mut self, ero: &Ero, dialect: Dialect) {
        for subobject in &ero.subobjects {
            let (sid, algorithm, address) = match &subobject.hop {
                Hop::Sr(hop) | Hop::DraftSr(hop) => {
                    self.lacks_algorithm |= hop.flags & 1 != 0;
                    (label(hop), None, hop.nai.map(digest))
                }
                Hop::SrAlgorithm(it) => {
                    (label(&it.hop), Some(it.algorithm), it.hop.nai.map(digest))
                }
                Hop::Srv6(hop) => (hop.sid.map(fold), hop.algorithm(), hop.nai.map(digest)),
                Hop::Ipv4(hop) => (None, None, Some(hop.address.to_bits().into())),
                Hop::Ipv6(hop) => (None, None, Some(digest(hop.address))),
                Hop::Unnumbered(hop) => {
                    (None, None, Some(digest((hop.router_id, hop.interface_id))))
                }
                _ => continue,
            };
            if let Some(sid) = sid {
                self.sids.push(sid);
            }
            if let Some(algorithm) = algorithm {
                self.algorithms = Some(mix(self.algorithms.unwrap_or(0), algorithm.into()));
            }
            if let Some(address) = address {
                self.addresses = Some(mix(self.addresses.unwrap_or(0), address));
            }
        }
        self.fault = judge::ero_fault(ero, dialect);
        if let Some(RouteFault::DraftForm | RouteFault::Unrecognized) = self.fault {
            self.other_form = std::mem::replace(&mut self.fault, ero.fault(other(dialect)));
        }
        self.is_empty = ero.is_empty();
        // A message has at most 65,535 bytes.
        self.sid_depth = ero.sid_depth() as u16;
        self.setup_type = ero.setup_type();
        self.needs_nai_resolution = ero.needs_nai_resolution();
    }

    /// A number that tells one path from another.
    pub fn digest(&self) -> u64 {
        let sids = self.sids.iter().map(|sid| u64::from(*sid));
        sids.fold(self.addresses.unwrap_or(0), mix)
    }
}

fn mix(digest: u64, value: u64) -> u64 {
    (digest ^ value ^ 1 << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub(crate) fn other(dialect: Dialect) -> Dialect {
    match dialect {
        Dialect::Rfc => Dialect::Draft,
        Dialect::Draft => Dialect::Rfc,
    }
}

fn label(hop: &SrHop) -> Option<u32> {
    hop.label().map(|label| label.get()).or(hop.sid)
}

fn fold(sid: Ipv6Addr) -> u32 {
    let bits = sid.to_bits();
    (bits ^ bits >> 32 ^ bits >> 64 ^ bits >> 96) as u32
}
