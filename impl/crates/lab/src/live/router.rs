//! The application around a PCC: its operator's commands, and a data plane that only pretends.

use std::net::{IpAddr, SocketAddr};

use pcep_io::Error;
use pcep_io::text::counted;
use pcep_proto::pcc::{Command, Control, Lsp, Origin, Pcc, Refusal};
use pcep_proto::speaker::{Input, LspEvent, Notice, Outputs, PeerId};
use pcep_proto::wire::{Codec, Dialect, Operational, SegmentValue, SetupType};

use super::config::{Config, same_family};
use super::console::{Arguments, Effect, segment_cell, setup_types, table};
use super::node::Application;

const SETUP_TYPES: &[(&str, SetupType)] = &[
    ("sr", SetupType::SR),
    ("rsvp-te", SetupType::RSVP_TE),
    ("srv6", SetupType::SRV6),
];

const STATES: &[(&str, Operational)] = &[
    ("up", Operational::UP),
    ("down", Operational::DOWN),
    ("active", Operational::ACTIVE),
];

const REFUSALS: &[(&str, Option<Refusal>)] = &[
    ("segment", Some(Refusal::Segment)),
    ("path", Some(Refusal::Path)),
    ("signalling", Some(Refusal::Signalling)),
    ("internal", Some(Refusal::Internal)),
    ("nothing", None),
];

pub struct Router {
    pcc: Pcc,
    dialect: Dialect,
}

impl Router {
    pub fn new(
        config: &Config,
        address: IpAddr,
        pces: &[SocketAddr],
        codec: Codec,
    ) -> Result<Self, Error> {
        let mut settings = (config.file.settings).pcc(address, codec, config.readings.clone());
        settings.pces = pces.iter().map(|pce| PeerId(pce.ip())).collect();
        let mut router = Self {
            pcc: Pcc::new(settings),
            dialect: codec.dialect,
        };
        config.install(&mut router, codec.dialect, |lsp, parts| {
            if parts.segment.is_some() && parts.route.ero().is_empty() {
                return Err(Error::new("an LSP needs a path to have a segment").under("segment"));
            }
            let name = parts.name;
            let mut commands = vec![Command::Configure {
                name: name.clone(),
                destination: same_family(address, lsp.destination)
                    .map_err(|error| error.under("destination"))?,
                route: parts.route,
                delegate: lsp.delegate.unwrap_or(false),
            }];
            commands.extend(parts.segment.map(|value| Command::Segment { name, value }));
            Ok(commands)
        })?;
        Ok(router)
    }

    fn pces(&self) -> impl Iterator<Item = PeerId> {
        self.pcc.config().pces.iter().copied()
    }

    fn sessions(&self) -> usize {
        let up = self.pces().filter_map(|pce| self.pcc.negotiated(pce));
        up.count()
    }

    fn command(&self, words: &mut Arguments) -> Result<Command, Error> {
        if words.verb == "refuse" {
            return Ok(Command::RefuseNext(words.choice("refusal", REFUSALS)?));
        }
        let name = words.name()?;
        let setup = (self.pcc.lsp(&name)).map_or(SetupType::SR, |(_, lsp)| lsp.route.setup());
        Ok(match words.verb {
            "create" => Command::Configure {
                name,
                destination: same_family(
                    self.pcc.config().address,
                    words.address("the destination")?,
                )?,
                route: words.route(self.dialect)?,
                delegate: false,
            },
            "delete" => Command::Remove { name },
            "delegate" => Command::Delegate { name },
            "revoke" => Command::Revoke { name },
            "compute" => {
                let wanted = words.optional(|words| words.choice("setup type", SETUP_TYPES))?;
                let setup = wanted.unwrap_or(setup);
                Command::Compute { name, setup }
            }
            "segment" => {
                let any = match setup {
                    SetupType::SRV6 => SegmentValue::ANY_SRV6,
                    _ => SegmentValue::ANY_MPLS,
                };
                let value = words.optional(Arguments::segment)?.unwrap_or(any);
                Command::Segment { name, value }
            }
            "withdraw" => Command::Withdraw { name },
            _ => {
                let status = words.choice("state", STATES)?;
                Command::Status { name, status }
            }
        })
    }

    fn show(&self) -> String {
        let mut text = String::new();
        for pce in self.pces() {
            let state = self.pcc.negotiated(pce).map_or("down", |_| "up");
            text += &format!("PCE {pce} is {state}");
            if let Some(features) = self.pcc.negotiated(pce) {
                let (msd, sids) = (&self.pcc.config().msd, &self.pcc.config().sids);
                text += &setup_types(features, |setup| {
                    (*msd, setup == SetupType::SR && !sids.is_empty())
                });
            }
            text.push('\n');
        }
        let lsps = || self.pcc.lsps().filter(|(_, lsp)| !lsp.is_entry());
        text += &table(lsps().map(|(id, lsp)| {
            [
                format!("plsp={id}"),
                format!("\"{}\"", lsp.name),
                format!("to {}", lsp.ends.destination()),
                lsp.route.to_string(),
                lsp.status.to_string(),
                (lsp.creator().map_or("configured", |_| "initiated")).to_owned(),
                match lsp.control {
                    Control::Local => "not delegated".to_owned(),
                    Control::Delegated(pce) => format!("delegated to {pce}"),
                    Control::Interrupted(pce) => format!("waiting for {pce}"),
                    Control::Orphan => "orphan".to_owned(),
                },
                segment_cell(lsp.segment, lsp.request),
            ]
        }));
        for bound in self.pcc.bindings() {
            let (value, name, ingress) = (bound.segment, &bound.name, bound.ingress);
            text += &format!("  binds {value} to \"{name}\" from {ingress}\n");
        }
        let sessions = counted(self.sessions() as u64, "session", "sessions");
        let lsps = counted(lsps().count() as u64, "LSP", "LSPs");
        let bindings = counted(self.pcc.bindings().count() as u64, "binding", "bindings");
        text + &format!("{sessions}, {lsps}, {bindings}\n")
    }
}

/// The request for a path, if the LSP was configured without one and still has none.
fn first_path(lsp: &Lsp) -> Option<Command> {
    let waits = matches!(lsp.origin, Origin::Configured(_)) && lsp.route.ero().is_empty();
    waits.then(|| Command::Compute {
        name: lsp.name.clone(),
        setup: lsp.route.setup(),
    })
}

impl Application for Router {
    type Command = Command;

    const COMMANDS: &[(&str, &str)] = &[
        (
            "create NAME DESTINATION PATH|sr|rsvp-te|srv6",
            "Configure an LSP, or ask for its path",
        ),
        ("delete NAME", "Remove a configured LSP"),
        ("delegate NAME", "Delegate an LSP"),
        ("revoke NAME", "Take a delegation back"),
        ("compute NAME [sr|rsvp-te|srv6]", "Ask for a new path"),
        ("segment NAME [SEGMENT]", "Ask for a Path Segment"),
        ("withdraw NAME", "Stop using its Path Segment"),
        ("status NAME up|down|active", "Report a change of state"),
        (
            "refuse segment|path|signalling|internal|nothing",
            "Have the data plane fail once",
        ),
        ("close [PCE]", "End sessions, and connect again"),
        ("show", "Show sessions, LSPs and bindings"),
    ];
    /// A whole synchronisation is queued at once.
    const BACKLOG: usize = 256 << 20;

    fn handle(&mut self, input: Input<Command>) -> Outputs {
        self.pcc.handle(input)
    }

    fn react(&self, notice: &Notice) -> Vec<Command> {
        match notice {
            // With another session up, the requests have been made already.
            Notice::SessionUp(_) if self.sessions() == 1 => {
                let lsps = self.pcc.lsps();
                lsps.filter_map(|(_, lsp)| first_path(lsp)).collect()
            }
            Notice::Lsp { name, event, .. }
                if *event == LspEvent::Created && self.sessions() > 0 =>
            {
                Vec::from_iter(self.pcc.lsp(name).and_then(|(_, lsp)| first_path(lsp)))
            }
            // A slow data plane that only pretends is done as soon as GOING-UP has been reported.
            Notice::Lsp { name, event, .. } if *event == LspEvent::GoingUp => {
                let (name, refusal) = (name.clone(), None);
                vec![Command::Installed { name, refusal }]
            }
            _ => Vec::new(),
        }
    }

    fn interpret(&self, words: &mut Arguments) -> Result<Effect<Command>, Error> {
        Ok(match words.verb {
            "show" => Effect::answer(self.show()),
            "close" => {
                let only = words.optional(|words| words.peer("the PCE"))?;
                if let Some(pce) = only.filter(|pce| self.pcc.negotiated(*pce).is_none()) {
                    return Err(Error::new(format!("there is no session with {pce}")));
                }
                let pces = (self.pces()).filter(|pce| only.is_none_or(|only| only == *pce));
                Effect::inputs(pces.map(|peer| Input::Close { peer }))
            }
            _ => {
                let command = self.command(words)?;
                let answer = match command {
                    Command::RefuseNext(Some(_)) => "the data plane will refuse once\n",
                    Command::RefuseNext(None) => "the data plane will refuse nothing\n",
                    _ => "",
                };
                Effect {
                    answer: answer.to_owned(),
                    ..Effect::inputs([Input::Command(command)])
                }
            }
        })
    }
}
