//! Holds the sessions of one PCC against each other: those that overlap, and those that follow.

use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use hashbrown::HashMap;
use pcep_proto::spec::rule;

use super::finding::Quoted;
use super::item::LspFields;
use super::lsps::{Name, Origin};
use super::network::Network;
use super::session::Session;
use super::timing::{ANSWER_TIME, REACTION_TIME};
use crate::capture::Stamp;

/// The most LSPs of ended sessions that are remembered. Past it all are forgotten.
const MAX_LEFT: usize = 20_000;

/// A session that came up while another between the same speakers had not been seen to end.
struct Second {
    addresses: [SocketAddr; 2],
    /// The end that asked for the connection, if that shows.
    active: Option<usize>,
    /// The Keepalive with which each end accepted it.
    accepted: [Stamp; 2],
}

/// An LSP as a session left it.
struct Left {
    plsp_id: u32,
    name: Name,
    first_report: Stamp,
    is_initiated: bool,
}

/// What is left of a PCC's latest session that has ended.
struct Legacy {
    pce: IpAddr,
    /// The time of the PCC's last message.
    until: Duration,
    lsps: Vec<Left>,
}

#[derive(Default)]
pub(super) struct Siblings {
    /// The live session between two addresses.
    current: HashMap<[IpAddr; 2], u64>,
    /// By the earlier session, for as long as that lives.
    seconds: HashMap<u64, Second>,
    /// By PCC.
    legacies: HashMap<IpAddr, Legacy>,
    left: usize,
}

impl Session<'_> {
    /// Its two addresses, unless they are one, behind which there may be any number of speakers.
    fn hosts(&self) -> Option<[IpAddr; 2]> {
        Some(self.addresses.map(|address| address.ip())).filter(|[one, other]| one != other)
    }

    /// On its first message.
    pub fn enrol(&self, network: &mut Network) {
        if let Some(hosts) = self.hosts() {
            network.siblings.current.entry(hosts).or_insert(self.id);
        }
    }

    /// As it comes up.
    pub fn supplant(&self, network: &mut Network) {
        let siblings = &mut network.siblings;
        if let Some(hosts) = self.hosts()
            && let Some(earlier) = siblings
                .current
                .insert(hosts, self.id)
                .filter(|id| *id != self.id)
        {
            let second = Second {
                addresses: self.addresses,
                active: (0..2).find(|end| self.peers[*end].active == Some(true)),
                accepted: [0, 1].map(|end| self.peers[end].accepted.unwrap_or_default()),
            };
            siblings.seconds.insert(earlier, second);
        }
    }

    /// At its end.
    pub fn settle_siblings(&mut self, network: &mut Network) {
        let Some(hosts) = self.hosts() else {
            return;
        };
        let siblings = &mut network.siblings;
        if siblings.current.get(&hosts) == Some(&self.id) {
            siblings.current.remove(&hosts);
        }
        if let Some(second) = siblings.seconds.remove(&self.id) {
            self.judge_second(&second);
        }
        if self.lsps.table.is_empty() {
            return;
        }
        if let Some(legacy) = siblings.legacies.remove(&self.pcc_address()) {
            siblings.left -= legacy.lsps.len();
            if legacy.pce != self.pce_address() {
                self.judge_plsp_ids(&legacy);
            }
        }
        self.bequeath(siblings);
    }

    /// One side alone may go on with a session that the other has lost, so it takes both.
    fn judge_second(&mut self, second: &Second) {
        let refuser = second.active.map_or(self.pce_end(), |active| 1 - active);
        let accepted = second.accepted[refuser];
        // A gap may have held the first session back, so that the two were judged in reverse.
        if self.is_established()
            && self.first_frame < accepted.frame
            && second.addresses[refuser] == self.addresses[refuser]
            && self
                .peers
                .iter()
                .all(|peer| peer.spoke.saturating_sub(accepted.time) >= REACTION_TIME)
        {
            let text = format!(
                "accepted a second session from {} while both went on with the first; PCErr 9/1 was due",
                second.addresses[1 - refuser]
            );
            self.blame(rule::SECOND_SESSION, text)
                .by(refuser)
                .at(accepted.frame)
                .expects(rule::SECOND_SESSION);
        }
    }

    /// Judges the PLSP-IDs of LSPs that this session and another had at the same time.
    fn judge_plsp_ids(&mut self, other: &Legacy) {
        let pcc = self.pcc_end();
        let until = other.until.min(self.peers[pcc].spoke);
        for left in &other.lsps {
            let Some((plsp_id, lsp)) = self.lsps.named(&left.name) else {
                continue;
            };
            let first = lsp.first_report.at;
            if plsp_id != left.plsp_id
                && until.saturating_sub(first.time.max(left.first_report.time)) >= REACTION_TIME
            {
                let text = format!(
                    "{} has PLSP-ID {plsp_id} for {}, and at the same time {} for {}",
                    Quoted(&left.name),
                    self.pce_address(),
                    left.plsp_id,
                    other.pce
                );
                self.blame(rule::PLSP_ID_STABLE, text)
                    .by(pcc)
                    .at(first.frame.max(left.first_report.frame));
            }
        }
    }

    fn bequeath(&self, siblings: &mut Siblings) {
        let named = self
            .lsps
            .names
            .iter()
            .filter(|_| self.lsps.names.len() <= MAX_LEFT);
        let mut lsps: Vec<_> = named
            .filter_map(|(name, &plsp_id)| {
                let lsp = self.lsps.get(plsp_id)?;
                Some(Left {
                    plsp_id,
                    name: name.clone(),
                    first_report: lsp.first_report.at,
                    is_initiated: lsp.flagged_created && lsp.origin != Origin::Local,
                })
            })
            .collect();
        if lsps.is_empty() {
            return;
        }
        lsps.sort_unstable_by_key(|left| left.plsp_id);
        if siblings.left + lsps.len() > MAX_LEFT {
            (siblings.legacies, siblings.left) = Default::default();
        }
        siblings.left += lsps.len();
        let (pce, until) = (self.pce_address(), self.peers[self.pcc_end()].spoke);
        siblings
            .legacies
            .insert(self.pcc_address(), Legacy { pce, until, lsps });
    }

    /// Judges an LSP's first report in a synchronisation by the session before. Later than a
    /// minute after that, a local LSP may have taken the place of one that timed out.
    pub fn judge_inherited(&mut self, report: &LspFields, network: &Network) {
        let (pcc, now) = (self.pcc_address(), self.now.at);
        let inherited = self.lsps.inherited.get_or_insert_with(|| {
            let legacy = network.siblings.legacies.get(&pcc);
            let recent = legacy.filter(|legacy| {
                now.time
                    .checked_sub(legacy.until)
                    .is_some_and(|age| age < ANSWER_TIME)
            });
            (recent.into_iter().flat_map(|legacy| &legacy.lsps))
                .filter(|left| left.is_initiated)
                .map(|left| (left.plsp_id, left.name.clone()))
                .collect()
        });
        if !report.create
            && let Some(name) = inherited.get(&report.plsp_id)
            && report.trimmed_name() == Some(name)
        {
            let text = format!(
                "PLSP-ID {}, {}, is synchronised with C=0, but was PCE-initiated on the session before",
                report.plsp_id,
                Quoted(name)
            );
            self.blame(rule::SYNC_CREATE_FLAG, text);
        }
    }
}
