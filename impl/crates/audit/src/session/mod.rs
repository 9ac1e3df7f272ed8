//! One PCEP session: who is who, what the capture shows of each, and where each message goes.

pub mod abandoned;
pub mod bindings;
pub mod cross_session;
pub mod deferred_refusals;
pub mod delegations;
pub mod ids;
pub mod liveness;
pub mod lsps;
pub mod network;
pub mod offer;
pub mod opening;
pub mod owed;
pub mod pending;
pub mod queue;
pub mod reasons;

use std::collections::VecDeque;
use std::net::{IpAddr, SocketAddr};
use std::time::Duration;

use pcep_capture::{Event, Kind, PCEP_PORT, Stamp};
use pcep_proto::spec::rule::{self, Rule};

use self::bindings::Key;
use self::lsps::Lsps;
use self::network::Network;
use self::offer::Offer;
use self::owed::{Due, Owed};
use self::pending::Pending;
use crate::Options;
use crate::decode::batch::Decoded;
use crate::decode::grounds::Grounds;
use crate::finding::{Finding, Role, SessionSummary, Sink, UnattributedFinding};
use crate::timing::{Mark, REACTION_TIME, RecentMarks};

/// How many findings wait for a message that shows the roles, before these are guessed.
const MAX_UNATTRIBUTED: usize = 256;

/// One end of a session.
#[derive(Default)]
pub(crate) struct Peer {
    /// Whether it asked for the connection, if the capture has its SYN.
    pub active: Option<bool>,
    /// The capture has all that it has sent.
    pub whole: bool,
    /// Its first message since the capture began, or since the last gap.
    pub unbroken_since: Option<Mark>,
    /// Its latest message or FIN, unless a gap came after that.
    pub last: Option<Mark>,
    /// The time of its latest message, whatever came after that.
    pub spoke: Duration,
    pub recent: RecentMarks,
    /// The time of its latest message that ended a silence about as long as its DeadTimer.
    pub revived: Option<Duration>,
    /// Its latest bare acknowledgment, known only as the connection ends.
    idle: Option<Stamp>,
    has_finished: bool,
    pub messages: u64,
    /// It has sent an Open, whether or not that could be read.
    pub opened: bool,
    pub offer: Option<Offer>,
    /// How many Opens the capture had shown, up to its own.
    pub opens: u64,
    /// Where in its stream its latest PCErr ends.
    pub last_error: Option<u64>,
    /// The Keepalive with which it accepted the other's Open.
    pub accepted: Option<Stamp>,
    /// Its Close, or a PCErr after which it must close.
    pub closed: Option<Mark>,
    /// It has sent a Close, or been sent one that does not take it for dead.
    pub saw_close: bool,
    /// A message that it has been sent, and whose objects cannot be told apart.
    pub unframed: Option<Mark>,
    /// The rule under which it sent that PCErr.
    pub must_close: Option<Rule>,
    /// What its peer could truly complain of.
    pub grounds: Grounds,
    /// The peer's counter-proposal to its Open, until it has answered that.
    pub proposal: Option<Mark>,
    /// The PCErrs that it has yet to send.
    pub owed: Owed,
}

pub(crate) struct Session<'a> {
    pub options: &'a Options,
    pub id: u64,
    pub addresses: [SocketAddr; 2],
    pub peers: [Peer; 2],
    /// The PCC's end, once a message has shown it.
    pub pcc: Option<usize>,
    /// The end whose event is being judged.
    pub sender: usize,
    /// That event's place.
    pub now: Mark,
    /// The PCErrs that the request or report being judged has earned so far.
    pub due: Due,
    /// The grounds that the message being judged gives.
    pub grounds: Grounds,
    pub lsps: Lsps,
    pub pending: Pending,
    /// The Path Segments that the latest reports have given up, each with its report.
    pub releases: VecDeque<(Key, Mark)>,
    /// The PCE has acknowledged one of them since the last gap.
    pub has_known_releases: bool,
    pub first_frame: u64,
    /// The connection's first FIN or RST.
    pub disconnected: Option<Stamp>,
    /// When the latest silence ended that an outage or a step of the clock may explain.
    pub stalled: Duration,
    /// The session between the same addresses that had not ended when this one came up.
    pub replaces: Option<u64>,
    /// The PCE has left at a report with no word of why: the rule that has it say so, and the frame.
    pub cut_short: Option<(Rule, u64)>,
    pub unattributed: Vec<UnattributedFinding>,
}

impl<'a> Session<'a> {
    pub fn new(options: &'a Options, event: &Event<'_>) -> Self {
        let mut addresses = [event.from, event.to];
        addresses.swap(0, event.end);
        Self {
            options,
            id: event.connection,
            addresses,
            peers: Default::default(),
            pcc: None,
            sender: 0,
            now: Mark::default(),
            due: Due::default(),
            grounds: Grounds::empty(),
            lsps: Lsps::default(),
            pending: Pending::default(),
            releases: VecDeque::new(),
            has_known_releases: false,
            first_frame: 0,
            disconnected: None,
            stalled: Duration::ZERO,
            replaces: None,
            cut_short: None,
            unattributed: Vec::new(),
        }
    }

    pub fn take(
        &mut self,
        event: &Event<'_>,
        decoded: &Decoded<'_>,
        network: &mut Network,
        sink: &mut dyn Sink,
    ) {
        self.sender = event.end;
        self.now = Mark {
            at: event.at,
            ..Mark::default()
        };
        match event.kind {
            Kind::Message { .. } if self.is_looped() => self.looped_message(),
            Kind::Over => return self.finish(network, sink),
            _ if self.is_looped() => {}
            Kind::Syn { active } => {
                self.peers[event.end].active = Some(active);
                self.peers[event.end].whole = true;
            }
            Kind::Message {
                offset,
                acknowledged,
                ..
            } => {
                (self.now.offset, self.now.acknowledged) = (offset, acknowledged);
                if self.messages() == 0 {
                    self.first_frame = event.at.frame;
                    self.register(network);
                }
                self.expire_deferred_refusals();
                self.message(decoded, network);
                let peer = &mut self.peers[event.end];
                peer.messages += 1;
                peer.last = Some(self.now);
                peer.spoke = event.at.time;
                peer.recent.extend(&self.now);
                peer.unbroken_since.get_or_insert(self.now);
                self.expire_owed();
                if self.pcc == Some(event.end) {
                    self.expire_requests();
                    self.judge_rivals(network);
                    self.judge_delete_all();
                } else {
                    self.confirm_releases(network);
                }
            }
            Kind::BadHeader(header) => {
                self.bad_header(header);
                self.note_unseen(network);
            }
            Kind::Gap(loss) => {
                // One note for a run of losses.
                if self.peers[event.end].last.is_some() || self.peers[event.end].whole {
                    let text =
                        format!("{loss}, so what depends on the missing part cannot be told");
                    self.blame(rule::TCP_TRANSPORT, text).note();
                }
                self.note_unseen(network);
            }
            Kind::Fin {
                mid_message,
                acknowledged,
            } => {
                self.now.acknowledged = acknowledged;
                self.fin(mid_message);
                if mid_message {
                    self.note_unseen(network);
                }
                self.note_stall();
                self.judge_last_silence(event.end, Some(event.at));
                self.peers[event.end].has_finished = true;
                if let Some(last) = &mut self.peers[event.end].last {
                    *last = self.now;
                }
            }
            Kind::Idle => self.peers[event.end].idle = Some(event.at),
            Kind::Reset => self.reset(),
        }
        if self.pcc.is_some() || self.unattributed.len() > MAX_UNATTRIBUTED {
            self.publish(network, sink);
        }
    }

    /// Whether TCP has connected a socket to itself, as it does when a host dials its own source port.
    fn is_looped(&self) -> bool {
        self.addresses[0] == self.addresses[1]
    }

    /// Whatever such a speaker sends is its own peer's too, so one finding says it all.
    fn looped_message(&mut self) {
        if self.messages() == 0 {
            (self.pcc, self.first_frame) = (Some(self.sender), self.now.at.frame);
            let text = format!(
                "is connected to itself: both ends are one address and port, {}",
                self.addresses[0]
            );
            self.blame(rule::TCP_TRANSPORT, text);
            self.peers
                .iter_mut()
                .for_each(|peer| (peer.whole, peer.opened) = (true, true));
        }
        self.peers[self.sender].messages += 1;
    }

    /// Records that the sender broke `rule` just now, as badly as the rule's wording says.
    pub fn blame(&mut self, rule: Rule, text: impl Into<String>) -> &mut UnattributedFinding {
        let index = self.unattributed.len();
        self.unattributed.push(UnattributedFinding {
            rule,
            severity: self.options.level(rule).into(),
            frame: self.now.at.frame,
            end: self.sender,
            refusal: None,
            text: text.into(),
        });
        &mut self.unattributed[index]
    }

    pub fn receiver(&self) -> usize {
        1 - self.sender
    }

    /// The PCC's end. Only procedures that follow a message which shows the roles ask for it.
    pub fn pcc_end(&self) -> usize {
        self.pcc.unwrap_or(0)
    }

    pub fn pce_end(&self) -> usize {
        1 - self.pcc_end()
    }

    pub fn pcc_address(&self) -> IpAddr {
        self.addresses[self.pcc_end()].ip()
    }

    pub fn pce_address(&self) -> IpAddr {
        self.addresses[self.pce_end()].ip()
    }

    pub fn role_of(&self, end: usize) -> Role {
        if end == self.pcc_end() {
            Role::Pcc
        } else {
            Role::Pce
        }
    }

    /// Whether the capture has all that `end` sent lately, so that none of it is still in flight unseen.
    pub fn sees(&self, end: usize) -> bool {
        let peer = &self.peers[end];
        peer.whole
            || (peer.unbroken_since).is_some_and(|first| self.now.since(&first) >= REACTION_TIME)
    }

    /// Takes the sender to have `role`. False if earlier messages showed that it has the other.
    pub fn sender_is(&mut self, role: Role) -> bool {
        if self.pcc.is_none() {
            self.assign_roles(match role {
                Role::Pcc => self.sender,
                Role::Pce => self.receiver(),
            });
        }
        self.role_of(self.sender) == role
    }

    fn assign_roles(&mut self, pcc: usize) {
        self.pcc = Some(pcc);
        self.judge_offers_by_role();
    }

    /// The likelier PCC of a session that has had only messages that either side may send.
    ///
    /// The PCE is the end that sends PCRep, PCUpd or PCInitiate. Where no message has shown that, earlier sessions,
    /// the MSD, the TCP handshake and the port decide, in that order.
    fn guess_pcc(&self, network: &Network) -> usize {
        let evidence = |end: usize| {
            let (peer, other) = (&self.peers[end], &self.peers[1 - end]);
            let limit = |peer: &Peer| (peer.offer.as_ref()).map(|offer| offer.msd().is_some());
            (
                network.is_pce(self.addresses[1 - end].ip()),
                limit(peer) == Some(true),
                peer.active == Some(true) || other.active == Some(false),
                self.addresses[1 - end].port() == PCEP_PORT,
                self.options.ports.contains(&self.addresses[1 - end].port()),
                limit(other) == Some(false),
            )
        };
        usize::from(evidence(1) > evidence(0))
    }

    /// The sender did something that the capture does not show.
    pub fn note_unseen(&mut self, network: &mut Network) {
        if self.pcc == Some(self.sender) {
            self.doubt_deferred_refusals();
            self.settle_requests();
            self.settle_sync();
            self.forget_lsps(network);
            network.segments.forget_withdrawals(self.pair(), None);
        } else {
            self.pending.has_gaps = true;
        }
        self.doubt_offer();
        self.settle_owed(self.sender);
        self.stop_watching(network);
        self.doubt_releases(network);

        let peer = &mut self.peers[self.sender];
        (peer.whole, peer.unbroken_since, peer.last) = (false, None, None);
        peer.proposal = None;
    }

    fn messages(&self) -> u64 {
        self.peers[0].messages + self.peers[1].messages
    }

    pub fn finish(&mut self, network: &mut Network, sink: &mut dyn Sink) {
        if self.messages() == 0 {
            return;
        }
        if self.pcc.is_none() {
            self.assign_roles(self.guess_pcc(network));
        }
        self.note_missing_opens();
        for end in 0..2 {
            if !self.peers[end].has_finished {
                self.judge_last_silence(end, self.peers[end].idle);
            }
        }
        self.settle_abandoned(network);
        self.settle_sync();
        self.settle_cross_session(network);
        self.settle_ingresses(network);
        self.settle_segments(network);
        self.settle_deferred_refusals();
        self.settle_requests();
        self.settle_computations();
        self.settle_owed(0);
        self.settle_owed(1);
        self.forget_lsps(network);
        self.remember_session_ids(network);
        self.publish(network, sink);
        sink.session(SessionSummary {
            pcc: self.addresses[self.pcc_end()],
            pce: self.addresses[self.pce_end()],
            messages: self.messages(),
            first_frame: self.first_frame,
            complete: self.peers.iter().all(|peer| peer.whole),
        });
    }

    fn publish(&mut self, network: &Network, sink: &mut dyn Sink) {
        if self.unattributed.is_empty() {
            return;
        }
        if self.messages() == 0 {
            // Nothing shows yet that this is PCEP.
            return self.unattributed.truncate(MAX_UNATTRIBUTED / 2);
        }
        let pcc = self.pcc.unwrap_or_else(|| self.guess_pcc(network));
        let options = self.options;
        for finding in self.unattributed.drain(..) {
            if reasons::is_ground(&finding) {
                self.peers[finding.end].grounds |= Grounds::FLAWED;
            }
            if !options.applies(finding.rule) {
                continue;
            }
            let (document, section) = finding.rule.place_in(options.codec.dialect);
            sink.finding(Finding {
                rule: finding.rule,
                document,
                section,
                severity: finding.severity,
                frame: finding.frame,
                sender: if finding.end == pcc {
                    Role::Pcc
                } else {
                    Role::Pce
                },
                from: self.addresses[finding.end],
                to: self.addresses[1 - finding.end],
                expected_error: finding.refusal.and_then(|rule| options.code(rule)),
                text: finding.text,
            });
        }
    }
}
