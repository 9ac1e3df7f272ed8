//! IDs in a canonical form, so that states which differ only in how many came before are one.
//!
//! This is sound because nothing reads an ID but to copy it, to compare it, or to count on from it.
//!
//! A PCC echoes an SRP-ID and keeps none. A PCE looks it up among its unanswered requests, and the history
//! also asks which of two is the later. So on each session the unanswered IDs become 2, 4, 6..., and any
//! other that is still in flight becomes the odd number between its neighbours, which keeps every such
//! comparison. 0 means "no request", and stays.
//!
//! PLSP-IDs and Request-IDs are stored at both ends, so the search closes their [`Gaps`] everywhere at once.
//! A report's tunnel ID is made from its PLSP-ID, and follows it. Its LSP ID changes only past PLSP-ID 65,535.

use bytes::Bytes;
use pcep_proto::speaker::{self, Counter, Timer};
use pcep_proto::wire::{Body, Object, SrpId, TlvValue};
use pcep_search::network::{Gaps, NewIds, NodeId, Renumber};

use super::World;
use crate::node::{Node, Speaker};

const COUNTERS: [Counter; 2] = [Counter::Lsp, Counter::Request];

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
        self.rewrite(bytes, |object| {
            if let Body::Srp(srp) = &mut object.body {
                srp.srp_id = canonical(srp.srp_id, unanswered);
            }
        })
    }

    fn gaps(&self, id: NodeId, node: &Node) -> Gaps {
        if !self.may_renumber() {
            return Gaps::NONE;
        }
        let (mut gaps, history) = (Gaps::ALL, &node.history);
        for unused in 2 * self.layout.sites.len()..Gaps::SERIES {
            gaps.hold_after(unused, 0);
        }
        for counter in COUNTERS {
            let last = match &node.speaker {
                Speaker::Pcc(pcc) => pcc.last_id(counter),
                _ => 0,
            };
            gaps.hold_after(series(id, counter), last);
        }
        let mut hold = |pcc, (counter, id)| gaps.hold(series(pcc, counter), id);
        if let Speaker::Pcc(pcc) = &node.speaker {
            let timed = node.timers.iter().filter_map(|timer| match timer {
                Timer::State(lsp) => Some(lsp),
                _ => None,
            });
            let delegated = history.delegations.iter().map(|it| &it.0);
            let lsps = timed.chain(delegated).chain(&history.initiated);
            let computing = history.records.iter().filter_map(|it| it.computing);
            (pcc.ids().chain(lsps.map(|it| (Counter::Lsp, it.get()))))
                .chain(computing.map(|it| (Counter::Request, it)))
                .for_each(|it| hold(id, it));
        } else if let Speaker::Pce(pce) = &node.speaker {
            for pcc in self.layout.peers(id) {
                let address = self.layout.peer(pcc);
                let asked = history.outstanding.iter().filter(|it| it.pcc == address);
                let asking = history.path_requests.iter().filter(|it| it.0 == address);
                (pce.ids(address)
                    .chain(asked.map(|it| (Counter::Lsp, it.plsp_id.get()))))
                .chain(asking.map(|it| (Counter::Request, it.1)))
                .for_each(|it| hold(pcc, it));
            }
        }
        gaps
    }

    fn close_gaps(&self, id: NodeId, node: &mut Node, gaps: Gaps) {
        let of = |pcc| move |counter, id| gaps.close(series(pcc, counter), id);
        let history = &mut node.history;
        if let Speaker::Pcc(pcc) = &mut node.speaker {
            let new: speaker::NewIds = &of(id);
            pcc.renumber(new);
            let timed = node.timers.iter_mut().filter_map(|timer| match timer {
                Timer::State(lsp) => Some(lsp),
                _ => None,
            });
            let delegated = history.delegations.iter_mut().map(|it| &mut it.0);
            for lsp in timed.chain(delegated).chain(&mut history.initiated) {
                *lsp = lsp.renumbered(new);
            }
            for request in history.records.iter_mut().flat_map(|it| &mut it.computing) {
                *request = new(Counter::Request, *request);
            }
        } else if let Speaker::Pce(pce) = &mut node.speaker {
            for pcc in self.layout.peers(id) {
                let (address, new): (_, speaker::NewIds) = (self.layout.peer(pcc), &of(pcc));
                pce.renumber_ids(address, new);
                for asked in (history.outstanding.iter_mut()).filter(|it| it.pcc == address) {
                    asked.plsp_id = asked.plsp_id.renumbered(new);
                }
                for asking in (history.path_requests.iter_mut()).filter(|it| it.0 == address) {
                    asking.1 = new(Counter::Request, asking.1);
                }
            }
        }
    }

    fn with_ids(&self, pcc: NodeId, bytes: &Bytes, new: NewIds) -> Bytes {
        let new: speaker::NewIds = &|counter, id| new(series(pcc, counter), id);
        self.rewrite(bytes, |object| match &mut object.body {
            Body::Rp(rp) => rp.request_id = new(Counter::Request, rp.request_id),
            Body::Lsp(lsp) => {
                let old = lsp.plsp_id.get() as u16;
                lsp.plsp_id = lsp.plsp_id.renumbered(new);
                let tunnels = lsp.tlvs.iter_mut().filter_map(|tlv| match &mut tlv.value {
                    TlvValue::Ipv4LspIdentifiers(ids) => Some(&mut ids.tunnel_id),
                    TlvValue::Ipv6LspIdentifiers(ids) => Some(&mut ids.tunnel_id),
                    _ => None,
                });
                (tunnels.filter(|id| **id == old)).for_each(|id| *id = lsp.plsp_id.get() as u16);
            }
            _ => {}
        })
    }
}

fn series(pcc: NodeId, counter: Counter) -> usize {
    2 * pcc.index() + counter as usize
}

impl World {
    fn rewrite(&self, bytes: &Bytes, change: impl FnMut(&mut Object)) -> Bytes {
        let codec = self.codec();
        let (Ok(mut message), true) = (codec.decode(bytes), self.may_renumber()) else {
            return bytes.clone();
        };
        message.objects.iter_mut().for_each(change);
        codec.encode(&message).expect("what decodes also encodes")
    }
}
