//! Holds the sessions of one PCC against each other: those that overlap, and those that follow.
//!
//! Several PCCs may share an address. Two sessions with one PCE count as one PCC's if they come from the same port,
//! or if the first has most of the second's [`SAMPLE`] lowest PLSP-IDs under the same names. Two sessions with
//! different PCEs count as one PCC's if they come from the same port or report the same names. From 127.0.0.1 or
//! ::1 only the port counts. In any other case, a second session or a PLSP-ID that differs is only a note.
//!
//! Two sessions overlap if both speakers still send on the first [`REACTION_TIME`] after the second came up. An LSP
//! of the next session is the same LSP if it has the same name and PLSP-ID within [`ANSWER_TIME`].

use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::rc::Rc;
use std::time::Duration;

use hashbrown::HashMap;
use pcep_capture::Stamp;
use pcep_proto::spec::rule;

use super::Session;
use super::lsps::{Name, Origin};
use super::network::Network;
use crate::decode::item::LspFields;
use crate::finding::Quoted;
use crate::timing::{ANSWER_TIME, DEAD_TIME, REACTION_TIME};

/// The most LSPs of ended sessions that are remembered. Past it all are forgotten.
const MAX_ENDED_LSPS: usize = 20_000;
/// How many LSPs of a second session are looked for on the first.
const SAMPLE: usize = 16;
/// What makes a finding about two sessions a note.
const UNLESS_SHARED: &str = ", unless two speakers share that address";

/// A session that came up while another between the same speakers had not been seen to end.
struct SecondSession {
    addresses: [SocketAddr; 2],
    /// The end that asked for the connection, if that shows.
    active: Option<usize>,
    /// The Keepalive with which each end accepted it.
    accepted: [Stamp; 2],
    /// Some of the LSPs that it synchronised, by PLSP-ID and name.
    sample: Vec<(u32, Name)>,
}

/// An LSP as a session left it.
pub(crate) struct EndedLsp {
    plsp_id: u32,
    name: Name,
    first_report: Stamp,
    is_initiated: bool,
}

/// What is left of a PCC's latest session that has ended.
struct EndedSession {
    pce: IpAddr,
    pcc_port: u16,
    /// The time of the PCC's last message.
    until: Duration,
    /// In the order of their PLSP-IDs.
    lsps: Rc<[EndedLsp]>,
}

#[derive(Default)]
pub(crate) struct CrossSession {
    /// The live session between two addresses.
    current: HashMap<[IpAddr; 2], u64>,
    /// By the earlier session, for as long as that lives.
    seconds: HashMap<u64, SecondSession>,
    /// By PCC.
    ended_sessions: HashMap<IpAddr, EndedSession>,
    left: usize,
    /// Sessions that another has replaced, each with the time at which to look at it again.
    replaced: VecDeque<(Duration, u64)>,
}

impl CrossSession {
    /// Has [`Self::next_replaced`] name this session once it has had time to die.
    pub fn watch(&mut self, session: u64, now: Duration) {
        self.replaced
            .push_back((now.saturating_add(DEAD_TIME), session));
    }

    pub fn next_replaced(&mut self, now: Duration) -> Option<u64> {
        let (_, session) = *self.replaced.front().filter(|(due, _)| *due < now)?;
        self.replaced.pop_front();
        Some(session)
    }
}

/// Every program that connects within a host has this address, unless it picks another.
fn is_localhost(address: IpAddr) -> bool {
    address == Ipv4Addr::LOCALHOST || address == Ipv6Addr::LOCALHOST
}

impl Session<'_> {
    /// Its two addresses, unless they are one, behind which there may be any number of speakers.
    fn hosts(&self) -> Option<[IpAddr; 2]> {
        Some(self.addresses.map(|address| address.ip())).filter(|[one, other]| one != other)
    }

    /// On its first message.
    pub fn register(&self, network: &mut Network) {
        if let Some(hosts) = self.hosts() {
            network
                .cross_session
                .current
                .entry(hosts)
                .or_insert(self.id);
        }
    }

    /// As it comes up.
    pub fn replace_earlier(&mut self, network: &mut Network) {
        let cross_session = &mut network.cross_session;
        if let Some(hosts) = self.hosts()
            && let Some(earlier) = cross_session
                .current
                .insert(hosts, self.id)
                .filter(|id| *id != self.id)
        {
            let second = SecondSession {
                addresses: self.addresses,
                active: (0..2).find(|end| self.peers[*end].active == Some(true)),
                accepted: [0, 1].map(|end| self.peers[end].accepted.unwrap_or_default()),
                sample: Vec::new(),
            };
            cross_session.seconds.insert(earlier, second);
            cross_session.watch(earlier, self.now.at.time);
            self.replaces = Some(earlier);
        }
    }

    /// At the end of its synchronisation, whose LSPs show whether its PCC is that of the first.
    pub fn sample_lsps(&self, network: &mut Network) {
        let seconds = &mut network.cross_session.seconds;
        if let Some(second) = self.replaces.and_then(|first| seconds.get_mut(&first)) {
            let mut all: Vec<_> = self.lsps.names.iter().collect();
            all.sort_unstable_by_key(|(_, plsp_id)| **plsp_id);
            second.sample = (all.into_iter().take(SAMPLE))
                .map(|(name, plsp_id)| (*plsp_id, name.clone()))
                .collect();
        }
    }

    /// At its end.
    pub fn settle_cross_session(&mut self, network: &mut Network) {
        let Some(hosts) = self.hosts() else {
            return;
        };
        let cross_session = &mut network.cross_session;
        if cross_session.current.get(&hosts) == Some(&self.id) {
            cross_session.current.remove(&hosts);
        }
        if let Some(second) = cross_session.seconds.remove(&self.id) {
            self.judge_second(&second);
        }
        if self.lsps.table.is_empty() {
            return;
        }
        if let Some(ended) = cross_session.ended_sessions.remove(&self.pcc_address()) {
            cross_session.left -= ended.lsps.len();
            if ended.pce != self.pce_address() {
                self.judge_plsp_ids(&ended);
            }
        }
        self.remember_ended(cross_session);
    }

    /// One side alone may go on with a session that the other has lost, so it takes both.
    fn judge_second(&mut self, second: &SecondSession) {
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
            let caller = second.addresses[1 - refuser];
            let shared = (second.sample.iter())
                .filter(|(plsp_id, name)| self.lsps.names.get(name) == Some(plsp_id));
            let is_one_speaker = caller == self.addresses[1 - refuser]
                || (2 * shared.count() > second.sample.len() && !is_localhost(caller.ip()));
            let text = format!(
                "accepted a second session from {caller} while both went on with the first; PCErr 9/1 was due"
            );
            let finding = self
                .blame(rule::SECOND_SESSION, text)
                .by(refuser)
                .at(accepted.frame)
                .expects(rule::SECOND_SESSION);
            if !is_one_speaker {
                finding.note().text += UNLESS_SHARED;
            }
        }
    }

    /// Judges the PLSP-IDs of LSPs that this session and another had at the same time.
    fn judge_plsp_ids(&mut self, other: &EndedSession) {
        let pcc = self.pcc_end();
        let until = other.until.min(self.peers[pcc].spoke);
        let has_same_names = other.lsps.len() == self.lsps.names.len()
            && (other.lsps.iter()).all(|left| self.lsps.names.contains_key(&left.name));
        let is_one_speaker = other.pcc_port == self.addresses[pcc].port()
            || (has_same_names && !is_localhost(self.pcc_address()));
        for left in other.lsps.iter() {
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
                let finding = self
                    .blame(rule::PLSP_ID_STABLE, text)
                    .by(pcc)
                    .at(first.frame.max(left.first_report.frame));
                if !is_one_speaker {
                    finding.note().text += UNLESS_SHARED;
                }
            }
        }
    }

    fn remember_ended(&self, cross_session: &mut CrossSession) {
        let named = self
            .lsps
            .names
            .iter()
            .filter(|_| self.lsps.names.len() <= MAX_ENDED_LSPS);
        let mut lsps: Vec<_> = named
            .filter_map(|(name, &plsp_id)| {
                let lsp = self.lsps.get(plsp_id)?;
                Some(EndedLsp {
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
        if cross_session.left + lsps.len() > MAX_ENDED_LSPS {
            (cross_session.ended_sessions, cross_session.left) = Default::default();
        }
        cross_session.left += lsps.len();
        let ended = EndedSession {
            pce: self.pce_address(),
            pcc_port: self.addresses[self.pcc_end()].port(),
            until: self.peers[self.pcc_end()].spoke,
            lsps: lsps.into(),
        };
        cross_session
            .ended_sessions
            .insert(self.pcc_address(), ended);
    }

    /// Judges an LSP's first report in a synchronisation by the session before. Later than a
    /// minute after that, a local LSP may have taken the place of one that timed out.
    pub fn judge_by_previous_session(&mut self, report: &LspFields, network: &Network) {
        let (pcc, now) = (self.pcc_address(), self.now.at);
        let previous_lsps = self.lsps.previous_lsps.get_or_insert_with(|| {
            let ended = network.cross_session.ended_sessions.get(&pcc);
            let recent = ended.filter(|ended| {
                now.time
                    .checked_sub(ended.until)
                    .is_some_and(|age| age < ANSWER_TIME)
            });
            recent.map_or_else(Rc::default, |ended| Rc::clone(&ended.lsps))
        });
        if !report.create
            && let Ok(index) =
                previous_lsps.binary_search_by_key(&report.plsp_id, |left| left.plsp_id)
            && let EndedLsp {
                name,
                is_initiated: true,
                ..
            } = &previous_lsps[index]
            && report.trimmed_name() == Some(name)
        {
            let text = format!(
                "PLSP-ID {}, {}, is synchronised with C=0, but was PCE-initiated on the session before",
                report.plsp_id,
                Quoted(name)
            );
            // After a restart, an operator may have configured a local LSP in its place.
            self.blame(rule::SYNC_CREATE_FLAG, text).note();
        }
    }
}
