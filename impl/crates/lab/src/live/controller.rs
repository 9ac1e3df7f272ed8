//! The application around a PCE: its operator's commands, and its answers to PCReqs.

use std::net::IpAddr;

use pcep_io::Error;
use pcep_io::settings::PathSpec;
use pcep_io::text::counted;
use pcep_proto::pce::{Command, Pce};
use pcep_proto::speaker::{Input, Notice, Outputs, PeerId, Route};
use pcep_proto::wire::{Codec, Dialect, Request, SegmentValue, SetupType};

use super::config::{Config, same_family};
use super::console::{Arguments, Effect, segment_cell, setup_types, table};
use super::node::Application;

/// The usual start of an SRGB, from which a made-up node SID counts.
const SRGB: u32 = 16_000;

pub struct Controller {
    pce: Pce,
    dialect: Dialect,
    /// Each route, after the source and the destination that it is for. `None` is any.
    routes: Vec<([Option<IpAddr>; 2], Route)>,
}

impl Controller {
    pub fn new(config: &Config, address: IpAddr, codec: Codec) -> Result<Self, Error> {
        let (file, dialect) = (&config.file, codec.dialect);
        let identity = (file.identity.clone()).unwrap_or_else(|| format!("pcepcheck@{address}"));
        let mut settings = file.settings.pce(&identity, codec, config.readings.clone());
        settings.pccs = file.pccs.iter().copied().map(PeerId).collect();
        let routes = file.routes.iter().enumerate().map(|(at, spec)| {
            let route = spec.path.route(dialect).map_err(Error::new);
            let route = route
                .and_then(with_hops)
                .map_err(|error| config.locate(error.under("path").under(at).under("routes")))?;
            Ok(([spec.source, spec.destination], route))
        });
        let mut controller = Self {
            pce: Pce::new(settings),
            dialect,
            routes: routes.collect::<Result<_, Error>>()?,
        };
        config.install(&mut controller, dialect, |lsp, parts| {
            let pcc = (lsp.pcc).ok_or_else(|| Error::new("missing key `pcc`").under("pcc"))?;
            Ok(vec![Command::Create {
                pcc: PeerId(pcc),
                name: parts.name,
                destination: same_family(pcc, lsp.destination)
                    .map_err(|error| error.under("destination"))?,
                route: with_hops(parts.route).map_err(|error| error.under("path"))?,
                segment: parts.segment,
            }])
        })?;
        Ok(controller)
    }

    /// The first route that fits. With no routes at all, one hop straight to the destination.
    fn compute(&self, request: &Request) -> Option<Route> {
        let setup = request.rp.setup_type.unwrap_or_default();
        let (source, destination) = (
            request.end_points.source(),
            request.end_points.destination(),
        );
        if !self.routes.is_empty() {
            let fits = |([from, to], route): &&([Option<IpAddr>; 2], Route)| {
                route.setup() == setup
                    && from.is_none_or(|from| from == source)
                    && to.is_none_or(|to| to == destination)
            };
            return self.routes.iter().find(fits).map(|it| it.1.clone());
        }
        let node_sid = |last_octet| PathSpec::Sr(vec![SRGB + u32::from(last_octet)]);
        let path = match (setup, destination) {
            (SetupType::SR, IpAddr::V4(to)) => node_sid(to.octets()[3]),
            (SetupType::SR, IpAddr::V6(to)) => node_sid(to.octets()[15]),
            (SetupType::RSVP_TE, IpAddr::V4(to)) => PathSpec::RsvpTe(vec![to]),
            (SetupType::SRV6, IpAddr::V6(to)) => PathSpec::Srv6(vec![to]),
            _ => return None,
        };
        path.route(self.dialect).ok()
    }

    fn command(&self, pcc: PeerId, words: &mut Arguments) -> Result<Command, Error> {
        if words.verb == "delete-all" {
            return Ok(Command::DeleteAll { pcc });
        }
        let name = words.name()?;
        Ok(match words.verb {
            "create" => Command::Create {
                pcc,
                name,
                destination: same_family(pcc.0, words.address("the destination")?)?,
                route: with_hops(words.route(self.dialect)?)?,
                segment: words.optional(Arguments::segment)?,
            },
            "update" => {
                let route = with_hops(words.route(self.dialect)?)?;
                Command::Update { pcc, name, route }
            }
            "delete" => Command::Delete { pcc, name },
            "return" => Command::Return { pcc, name },
            "take-over" => Command::TakeOver { pcc, name },
            "segment" => {
                let any = match self.pce.lsp(pcc, &name) {
                    Some((_, lsp)) if lsp.route.setup() == SetupType::SRV6 => {
                        SegmentValue::ANY_SRV6
                    }
                    _ => SegmentValue::ANY_MPLS,
                };
                let value = words.optional(Arguments::segment)?.unwrap_or(any);
                Command::Segment { pcc, name, value }
            }
            _ => Command::Withdraw { pcc, name },
        })
    }

    fn show(&self, only: Option<PeerId>) -> String {
        let pccs = (self.pce.pccs()).filter(|pcc| only.is_none_or(|only| only == *pcc));
        let (mut text, mut sessions, mut total) = (String::new(), 0, 0);
        for pcc in pccs {
            let state = match self.pce.negotiated(pcc) {
                None => "opening",
                Some(_) if self.pce.is_synchronised(pcc) => "synchronised",
                Some(_) => "synchronising",
            };
            text += &format!("PCC {pcc} is {state}");
            if let Some(features) = self.pce.negotiated(pcc) {
                text += &setup_types(features, |setup| {
                    (self.pce.msd(pcc, setup), self.pce.resolves_nai(pcc, setup))
                });
            }
            text.push('\n');
            text += &table(self.pce.lsps(pcc).map(|(id, lsp)| {
                total += 1;
                let to = lsp.ends.map(|ends| format!("to {}", ends.destination()));
                let (held, made) = (lsp.delegated, lsp.initiated);
                [
                    format!("plsp={id}"),
                    format!("\"{}\"", lsp.name),
                    to.unwrap_or_default(),
                    lsp.route.to_string(),
                    lsp.status.to_string(),
                    (if made { "initiated" } else { "configured" }).to_owned(),
                    (if held { "delegated" } else { "not delegated" }).to_owned(),
                    segment_cell(lsp.segment, lsp.request),
                ]
            }));
            for bound in self.pce.instructions(pcc) {
                let (value, name, ingress) = (bound.segment, &bound.name, bound.ingress);
                text += &format!("  binds {value} to \"{name}\" from {ingress}\n");
            }
            sessions += 1;
        }
        let sessions = counted(sessions, "session", "sessions");
        text + &format!("{sessions}, {}\n", counted(total, "LSP", "LSPs"))
    }
}

fn with_hops(route: Route) -> Result<Route, Error> {
    if route.ero().is_empty() {
        return Err(Error::new("a PCE needs a path of at least one hop"));
    }
    Ok(route)
}

impl Application for Controller {
    type Command = Command;

    const COMMANDS: &[(&str, &str)] = &[
        (
            "create PCC NAME DESTINATION PATH [SEGMENT]",
            "Create an LSP",
        ),
        ("update PCC NAME PATH", "Give a delegated LSP another path"),
        ("delete PCC NAME", "Delete a PCE-initiated LSP"),
        ("delete-all PCC", "Delete all that this PCE holds there"),
        ("return PCC NAME", "Give a delegation back"),
        ("take-over PCC NAME", "Claim an orphan"),
        ("segment PCC NAME [SEGMENT]", "Give an LSP a Path Segment"),
        ("withdraw PCC NAME", "Take its Path Segment away"),
        ("close PCC", "End a session"),
        ("show [PCC]", "Show sessions and LSPs"),
    ];
    const BACKLOG: usize = 8 << 20;

    fn handle(&mut self, input: Input<Command>) -> Outputs {
        self.pce.handle(input)
    }

    fn react(&self, notice: &Notice) -> Vec<Command> {
        match notice {
            Notice::PathRequested { pcc, request } => vec![Command::Reply {
                pcc: *pcc,
                request: request.rp.id,
                route: self.compute(request),
            }],
            _ => Vec::new(),
        }
    }

    fn interpret(&self, words: &mut Arguments) -> Result<Effect<Command>, Error> {
        if words.verb == "show" {
            let only = words.optional(|words| words.peer("the PCC"))?;
            return Ok(Effect::answer(self.show(only)));
        }
        let peer = words.peer("the PCC")?;
        if words.verb == "close" {
            if self.pce.pccs().all(|pcc| pcc != peer) {
                return Err(Error::new(format!("there is no session with {peer}")));
            }
            return Ok(Effect::inputs([Input::Close { peer }]));
        }
        let mut order = Effect::inputs([Input::Command(self.command(peer, words)?)]);
        if !self.pce.is_synchronised(peer) {
            order.answer = format!("{peer} is not synchronised, so this waits until it is\n");
        }
        Ok(order)
    }
}
