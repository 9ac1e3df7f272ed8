//! What the audit needs of an ERO.

use pcep_proto::wire::route::Hop;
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
    /// An SR-MPLS hop has an algorithm.
    pub has_algorithm: bool,
    /// One has the flag for that, and no room for it.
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
            if let Some(sid) = sid(&subobject.hop) {
                self.sids.push(sid);
            }
            let address = match &subobject.hop {
                Hop::Sr(hop) | Hop::DraftSr(hop) => {
                    self.lacks_algorithm |= hop.flags & 1 != 0;
                    hop.nai.map(digest)
                }
                Hop::SrAlgorithm(extended) => {
                    self.has_algorithm = true;
                    extended.hop.nai.map(digest)
                }
                Hop::Srv6(hop) => hop.nai.map(digest),
                Hop::Ipv4(hop) => Some(hop.address.to_bits().into()),
                Hop::Ipv6(hop) => Some(digest(hop.address)),
                Hop::Unnumbered(hop) => Some(digest((hop.router_id, hop.interface_id))),
                _ => None,
            };
            if let Some(address) = address {
                self.addresses = Some(mix(self.addresses.unwrap_or(0), address));
            }
        }
        self.fault = match self.has_algorithm {
            true => ero.fault_with_algorithms(dialect),
            false => ero.fault(dialect),
        };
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

fn sid(hop: &Hop) -> Option<u32> {
    match hop {
        Hop::Sr(hop) | Hop::DraftSr(hop) => hop.label().map(|label| label.get()).or(hop.sid),
        Hop::SrAlgorithm(it) => it.hop.label().map(|label| label.get()).or(it.hop.sid),
        Hop::Srv6(hop) => hop.sid.map(|sid| {
            let bits = sid.to_bits();
            (bits ^ bits >> 32 ^ bits >> 64 ^ bits >> 96) as u32
        }),
        _ => None,
    }
}
