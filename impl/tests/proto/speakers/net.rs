//! A PCE and two routers, joined by links that carry encoded bytes.
//!
//! The addresses are those of the scripted messages, so a test can speak in a node's place.

use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr};

use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{Input, LspEvent, Notice, Output, Outputs, PeerId};
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::{Codec, Pdu};

const fn peer(last: u8) -> PeerId {
    PeerId(IpAddr::V4(Ipv4Addr::new(192, 0, 2, last)))
}

pub const PCE: PeerId = peer(1);
pub const INGRESS: PeerId = peer(2);
pub const EGRESS: PeerId = peer(pcep_testkit::messages::EGRESS);

/// More deliveries than any test needs, so that an endless exchange fails.
const MOST_DELIVERIES: usize = 5_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Net {
    pub pce: Pce,
    pub ingress: Pcc,
    pub egress: Pcc,
    /// The sender, the receiver, and a message or the end of the connection.
    pub in_flight: VecDeque<(PeerId, PeerId, Option<Vec<u8>>)>,
}

/// What one input, or several, led to.
#[derive(Clone, Debug, Default)]
pub struct Step {
    /// Each message, with its receiver, as read back from its bytes.
    pub sent: Vec<(PeerId, Pdu)>,
    pub bytes: Vec<Vec<u8>>,
    pub closed: bool,
    pub rules: Vec<Rule>,
    pub items: Vec<Output>,
}

impl Net {
    /// Three speakers without sessions. Both routers take the same changes to their settings.
    pub fn new(pce: impl Fn(&mut pce::Config), pcc: impl Fn(&mut pcc::Config)) -> Self {
        let mut config = pce::Config::default();
        pce(&mut config);
        let [ingress, egress] = [INGRESS, EGRESS].map(|router| {
            let mut config = pcc::Config::new(router.0);
            pcc(&mut config);
            Pcc::new(config)
        });
        Self {
            pce: Pce::new(config),
            ingress,
            egress,
            in_flight: VecDeque::new(),
        }
    }

    pub fn codec(&self) -> Codec {
        self.pce.config().session.codec
    }

    pub fn router(&mut self, at: PeerId) -> &mut Pcc {
        if at == INGRESS {
            &mut self.ingress
        } else {
            &mut self.egress
        }
    }

    /// Gives a node an input that is no command.
    pub fn input(&mut self, at: PeerId, input: Input<()>) -> Step {
        let outputs = match at {
            PCE => self
                .pce
                .handle(input.map_command(|()| None).expect("no command")),
            _ => self
                .router(at)
                .handle(input.map_command(|()| None).expect("no command")),
        };
        self.post(at, outputs)
    }

    pub fn tell_pce(&mut self, command: pce::Command) -> Step {
        let outputs = self.pce.handle(Input::Command(command));
        self.post(PCE, outputs)
    }

    pub fn tell_pcc(&mut self, at: PeerId, command: pcc::Command) -> Step {
        let outputs = self.router(at).handle(Input::Command(command));
        self.post(at, outputs)
    }

    /// These bytes arrive, whatever the sender really sent.
    pub fn feed(&mut self, peer: PeerId, to: PeerId, bytes: &[u8]) -> Step {
        let input = match self.codec().decode(bytes) {
            Ok(message) => Input::Received { peer, message },
            Err(_) => Input::Malformed { peer },
        };
        self.input(to, input)
    }

    /// Opens a new connection between a router and the PCE, in place of any other.
    pub fn connect(&mut self, router: PeerId) {
        self.in_flight
            .retain(|(from, to, _)| *from != router && *to != router);
        for (at, peer) in [(router, PCE), (PCE, router)] {
            self.input(at, Input::Disconnected { peer });
            self.input(
                at,
                Input::Connected {
                    peer,
                    session_id: 1,
                },
            );
        }
    }

    /// Delivers the oldest thing in flight.
    pub fn deliver(&mut self) -> Option<Step> {
        Some(match self.in_flight.pop_front()? {
            (from, to, Some(bytes)) => self.feed(from, to, &bytes),
            (peer, to, None) => self.input(to, Input::Disconnected { peer }),
        })
    }

    /// Delivers until nothing is in flight.
    pub fn settle(&mut self) -> Step {
        let mut all = Step::default();
        for _ in 0..MOST_DELIVERIES {
            let Some(step) = self.deliver() else {
                return all;
            };
            all.sent.extend(step.sent);
            all.bytes.extend(step.bytes);
            all.closed |= step.closed;
            all.rules.extend(step.rules);
            all.items.extend(step.items);
        }
        panic!(
            "an endless exchange: {:#?}",
            &all.lines()[all.sent.len() - 12..]
        );
    }

    fn post(&mut self, from: PeerId, outputs: Outputs) -> Step {
        let (codec, mut step) = (self.codec(), Step::default());
        for output in &outputs.items {
            match output {
                Output::Send { to, message } => {
                    let bytes = codec
                        .encode(message)
                        .expect("all that is sent encodes")
                        .to_vec();
                    let pdu = codec
                        .decode_pdu(&bytes)
                        .expect("all that is sent obeys its grammar");
                    self.in_flight.push_back((from, *to, Some(bytes.clone())));
                    step.sent.push((*to, pdu));
                    step.bytes.push(bytes);
                }
                Output::Close { peer } => {
                    self.in_flight.push_back((from, *peer, None));
                    step.closed = true;
                }
                _ => {}
            }
        }
        Step {
            rules: outputs.rules,
            items: outputs.items,
            ..step
        }
    }
}

impl Step {
    /// A line for each message, and `hang up` if a connection was closed.
    pub fn lines(&self) -> Vec<String> {
        let messages = self.sent.iter().map(|(_, pdu)| line(pdu));
        messages
            .chain(self.closed.then(|| "hang up".to_owned()))
            .collect()
    }

    /// What the applications were told of LSPs.
    pub fn events(&self) -> Vec<LspEvent> {
        let event = |item: &Output| match item {
            Output::Notice(Notice::Lsp { event, .. }) => Some(*event),
            _ => None,
        };
        self.items.iter().filter_map(event).collect()
    }

    /// Asserts the [`lines`](Self::lines), joined by `; `.
    #[track_caller]
    pub fn says(&self, expected: &str) -> &Self {
        assert_eq!(self.lines().join("; "), expected, "under {:?}", self.rules);
        self
    }

    #[track_caller]
    pub fn cites(&self, rule: Rule) -> &Self {
        assert!(
            self.rules.contains(&rule),
            "{rule} is not among {:?}",
            self.rules
        );
        self
    }
}

/// The codec's summary, but with numbers alone for errors and reasons.
fn line(pdu: &Pdu) -> String {
    match pdu {
        Pdu::Error(error) => {
            let words = (error.srps.iter().map(|srp| format!(" srp={}", srp.id)))
                .chain(error.rps.iter().map(|rp| format!(" request={}", rp.id)))
                .chain(error.codes.iter().map(|code| format!(" {code}")))
                .chain(error.lsp.iter().map(|lsp| format!(" plsp={}", lsp.plsp_id)));
            format!("PCErr{}", words.collect::<String>())
        }
        Pdu::Close(reason) => format!("Close {}", reason.0),
        _ => Codec::default().summary(pdu).to_string(),
    }
}
