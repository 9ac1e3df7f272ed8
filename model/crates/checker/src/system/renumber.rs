//! SRP-IDs in a canonical form, so that states which differ only in how many requests came before are one.
//!
//! This is sound because nothing reads an SRP-ID but to compare it. A PCC echoes it and keeps none. A PCE
//! looks it up among its unanswered requests, and the history also asks which of two is the later. So on
//! each session the unanswered IDs become 2, 4, 6..., and any other that is still in flight becomes the odd
//! number between its neighbours, which keeps every such comparison. 0 means "no request", and stays.

use bytes::Bytes;
use pcep_proto::wire::{Body, SrpId};
use pcep_search::network::{NodeId, Renumber};

use super::World;
use crate::node::{Node, Speaker};

/// From here on a search may reach the last SRP-ID, so the values matter. No safety cap is this wide.
const NEAR_THE_WRAP: u32 = u32::MAX - (1 << 16);

fn canonical(id: SrpId, unanswered: &[u32]) -> SrpId {
    match unanswered.binary_search(&id.get()) {
        _ if id.is_reserved() => id,
        Ok(place) => SrpId::new(2 * place as u32 + 2),
        Err(place) => SrpId::new(2 * place as u32 + 1),
    }
}

impl Renumber<Node> for World {
    fn renumber(&self, node: &mut Node) -> Vec<(NodeId, Vec<u32>)> {
        let mut changed = Vec::new();
        let (Speaker::Pce(pce), true) = (&mut node.speaker, self.may_renumber()) else {
            return changed;
        };
        for peer in self.layout.ids() {
            let pcc = self.layout.peer(peer);
            let Some((pending, next)) = pce.srp_ids(pcc).filter(|it| it.1.get() < NEAR_THE_WRAP)
            else {
                continue;
            };
            let outstanding = node
                .history
                .outstanding
                .iter_mut()
                .filter(|request| request.pcc == pcc);
            let outstanding: Vec<_> = outstanding.map(|request| &mut request.id).collect();
            let mut ids: Vec<_> = pending
                .chain(outstanding.iter().map(|id| **id))
                .map(SrpId::get)
                .collect();
            ids.sort_unstable();
            ids.dedup();
            let new = |id| canonical(id, &ids);
            let after = SrpId::new(2 * ids.len() as u32 + 2);
            let same = next == after && ids.iter().all(|&id| new(SrpId::new(id)).get() == id);
            // Renumbering must not mend a PCE that would use an ID twice, or use 0.
            if same || !ids.iter().all(|id| (1..next.get()).contains(id)) {
                continue;
            }
            pce.renumber(pcc, new, after);
            outstanding.into_iter().for_each(|id| *id = new(*id));
            changed.push((peer, ids));
        }
        changed
    }

    fn renumber_message(&self, bytes: &Bytes, unanswered: &[u32]) -> Bytes {
        if !self.may_renumber() {
            return bytes.clone();
        }
        let codec = self.codec();
        let Ok(mut message) = codec.decode(bytes) else {
            return bytes.clone();
        };
        for object in &mut message.objects {
            if let Body::Srp(srp) = &mut object.body {
                srp.srp_id = canonical(srp.srp_id, unanswered);
            }
        }
        codec.encode(&message).expect("what decodes also encodes")
    }
}
