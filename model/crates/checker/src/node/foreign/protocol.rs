//! The JSON that passes between the checker and a program. Keys may be added to it, but none changes its meaning.

use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;
use std::time::Duration;

use pcep_io::{Error, message};
use pcep_proto::pcc::{self, Binding, Control};
use pcep_proto::pce;
use pcep_proto::speaker::{
    Input, LspEvent, Notice, Output, Outputs, PeerId, Reason, Route, Task, Timer,
};
use pcep_proto::wire::{
    Body, Codec, EndPoints, ErrorCode, Label, Message, MessageType, Operational, PathSegment,
    PlspId, SegmentValue, SetupType, SymbolicName,
};
use pcep_search::network::NodeId;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Answer, Question, State};
use crate::node::Command;
use crate::node::layout::{Layout, Site};
use crate::node::view::{Lsp, View};
use crate::scenario::Scenario;

pub const VERSION: u32 = 1;

pub fn hello(scenario: &Scenario, layout: &Layout, id: NodeId) -> Value {
    let (site, spec) = (layout.site(id), &layout.site(id).spec);
    let mut settings = spec.settings.clone();
    (settings.pool_size).get_or_insert(scenario.bounds.segments.into());
    let mut readings = scenario.readings.clone();
    readings.extend(spec.readings.clone());
    let identity = site.pce().and_then(|it| it.identity.as_ref()).map(text);
    json!({
        "type": "hello",
        "protocol": VERSION,
        "node": site.name,
        "role": spec.role,
        "address": spec.address,
        "identity": identity,
        "peers": Vec::from_iter(layout.peers(id).map(|peer| layout.peer(peer).0)),
        "dialect": scenario.dialect,
        "codepoints": scenario.codepoints,
        "readings": readings,
        "settings": settings,
    })
}

pub fn step(question: &Question, codec: &Codec) -> Value {
    let input = match &question.input {
        Input::Connected { peer, .. } => json!({"type": "connected", "peer": peer.0}),
        Input::Disconnected { peer } => json!({"type": "disconnected", "peer": peer.0}),
        Input::Received { peer, message } => json!({
            "type": "received",
            "peer": peer.0,
            "hex": hex::encode(codec.encode(message).unwrap_or_default()),
            "message": message::describe(message, codec),
            "refusal": question.refusal.map(|it| it.to_string()),
        }),
        Input::Malformed { peer } => json!({"type": "malformed", "peer": peer.0}),
        Input::Timer(timer) => json!({"type": "timer", "timer": TimerName::of(*timer)}),
        Input::Command(Command::Pcc(command)) => router_command(command, codec),
        Input::Command(Command::Pce(command)) => controller_command(command, codec),
        Input::Close { peer } => json!({"type": "close", "peer": peer.0}),
        Input::Restarted => json!({"type": "restart"}),
        _ => Value::Null,
    };
    let state = question.state.as_ref().and_then(State::get::<String>);
    json!({"type": "step", "state": state, "input": input})
}

fn text(name: &SymbolicName) -> String {
    String::from_utf8_lossy(name.as_bytes()).into_owned()
}

/// A command for one LSP, with the keys of `more`.
fn command(word: &str, name: &SymbolicName, more: Value) -> Value {
    let mut command = json!({"type": "command", "command": word, "name": text(name)});
    for (key, value) in more.as_object().into_iter().flatten() {
        command[key] = value.clone();
    }
    command
}

fn router_command(given: &pcc::Command, codec: &Codec) -> Value {
    use pcc::Command::*;
    match given {
        Configure {
            name,
            destination,
            route,
            delegate,
        } => {
            let path = Path::of(route, codec);
            let more = json!({"destination": destination, "path": path, "delegate": delegate});
            command("create", name, more)
        }
        Remove { name } => command("delete", name, Value::Null),
        Delegate { name } => command("delegate", name, Value::Null),
        Revoke { name } => command("revoke", name, Value::Null),
        Compute { name, setup } => command("compute", name, json!({"setup_type": setup.0})),
        Segment { name, value } => command("segment", name, json!({"value": Sid::of(*value)})),
        Withdraw { name } => command("withdraw", name, Value::Null),
        Status { name, status } => command("report", name, json!({"status": status.0})),
        // The others are for a slow data plane, which only the built-in PCC has.
        _ => Value::Null,
    }
}

fn controller_command(given: &pce::Command, codec: &Codec) -> Value {
    use pce::Command::*;
    let path = |route| Path::of(route, codec);
    match given {
        Create {
            pcc,
            name,
            destination,
            route,
            segment,
        } => {
            let (path, value) = (path(route), segment.map(Sid::of));
            let more =
                json!({"pcc": pcc.0, "destination": destination, "path": path, "value": value});
            command("create", name, more)
        }
        Update { pcc, name, route } => {
            command("update", name, json!({"pcc": pcc.0, "path": path(route)}))
        }
        Delete { pcc, name } => command("delete", name, json!({"pcc": pcc.0})),
        DeleteAll { pcc } => json!({"type": "command", "command": "delete-all", "pcc": pcc.0}),
        Return { pcc, name } => command("return", name, json!({"pcc": pcc.0})),
        TakeOver { pcc, name } => command("take-over", name, json!({"pcc": pcc.0})),
        Segment { pcc, name, value } => {
            let more = json!({"pcc": pcc.0, "value": Sid::of(*value)});
            command("segment", name, more)
        }
        Withdraw { pcc, name } => command("withdraw", name, json!({"pcc": pcc.0})),
        Reply {
            pcc,
            request,
            route,
        } => json!({
            "type": "command",
            "command": "reply",
            "pcc": pcc.0,
            "request_id": request,
            "path": route.as_ref().map(path),
        }),
        _ => Value::Null,
    }
}

/// A setup type, and the subobjects of an ERO as `decode --json` has them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Path {
    setup_type: u8,
    ero: Value,
}

impl Path {
    fn of(route: &Route, codec: &Codec) -> Self {
        let ero = Body::Ero(route.ero().clone()).into();
        let mut carrier = message::describe(&Message::new(MessageType::REPORT, vec![ero]), codec);
        Self {
            setup_type: route.setup().0,
            ero: carrier["objects"][0]["subobjects"].take(),
        }
    }

    fn read(self, codec: &Codec) -> Result<Route, Error> {
        let ero = json!({"class": 7, "type": 1, "subobjects": self.ero});
        let carrier = message::build(json!({"type": "PCRpt", "objects": [ero]}), codec)?;
        match carrier.objects.into_iter().next().map(|it| it.body) {
            Some(Body::Ero(ero)) => Ok(Route::new(SetupType(self.setup_type), ero)),
            _ => Err(Error::new("`ero` is not a list of subobjects")),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a label or an IPv6 address")]
enum Sid {
    Label(u32),
    Srv6(Ipv6Addr),
}

impl Sid {
    fn of(value: SegmentValue) -> Self {
        match value {
            SegmentValue::Mpls(label) => Self::Label(label.get()),
            SegmentValue::Srv6(sid) => Self::Srv6(sid),
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Segment {
    value: Sid,
    local: bool,
}

impl Segment {
    fn read(self) -> Result<PathSegment, Error> {
        let value = match self.value {
            Sid::Label(label) => SegmentValue::Mpls(in_20_bits("label", label, Label::new)?),
            Sid::Srv6(sid) => SegmentValue::Srv6(sid),
        };
        let local = self.local;
        Ok(PathSegment { value, local })
    }
}

fn in_20_bits<T>(kind: &str, number: u32, new: fn(u32) -> Option<T>) -> Result<T, Error> {
    new(number).ok_or_else(|| Error::new(format!("{number} is too large for a {kind}")))
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "name", rename_all = "kebab-case", deny_unknown_fields)]
enum TimerName {
    OpenWait { peer: IpAddr },
    KeepWait { peer: IpAddr },
    Keepalive { peer: IpAddr },
    Dead { peer: IpAddr },
    Redelegation { peer: IpAddr },
    Instructions { peer: IpAddr },
    Rebind { peer: IpAddr },
    State { plsp_id: u32 },
    Rate,
}

/// Both directions between [`Timer`] and [`TimerName`], given the timers that are for a peer.
macro_rules! timers {
    ($($name:ident)*) => {
        impl TimerName {
            fn of(timer: Timer) -> Self {
                match timer {
                    $(Timer::$name(PeerId(peer)) => Self::$name { peer },)*
                    Timer::State(id) => Self::State { plsp_id: id.get() },
                    // A program can start no other.
                    _ => Self::Rate,
                }
            }

            fn read(self) -> Result<Timer, Error> {
                Ok(match self {
                    $(Self::$name { peer } => Timer::$name(PeerId(peer)),)*
                    Self::State { plsp_id } => Timer::State(in_20_bits("PLSP-ID", plsp_id, PlspId::new)?),
                    Self::Rate => Timer::Rate,
                })
            }
        }
    };
}

timers!(OpenWait KeepWait Keepalive Dead Redelegation Instructions Rebind);

/// A program's answer to a step.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stepped {
    #[serde(rename = "id")]
    _id: u64,
    state: String,
    #[serde(default)]
    outputs: Vec<Effect>,
    view: Shown,
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "kebab-case", deny_unknown_fields)]
enum Effect {
    Send {
        to: IpAddr,
        hex: Option<String>,
        message: Option<Value>,
    },
    Close {
        peer: IpAddr,
    },
    StartTimer {
        timer: TimerName,
        seconds: u32,
    },
    StopTimer {
        timer: TimerName,
    },
    Failed {
        pcc: Option<IpAddr>,
        name: String,
        task: String,
        reason: String,
        error: Option<(u8, u8)>,
    },
    SegmentLost {
        pcc: IpAddr,
        name: String,
    },
}

const TASKS: [(&str, Task); 5] = [
    ("create", Task::Create),
    ("update", Task::Update),
    ("delete", Task::Delete),
    ("control", Task::Control),
    ("segment", Task::Segment),
];

const REASONS: [(&str, Reason); 16] = [
    ("unknown-lsp", Reason::UnknownLsp),
    ("name-in-use", Reason::NameInUse),
    ("not-delegated", Reason::NotDelegated),
    ("delegated", Reason::Delegated),
    ("not-initiated", Reason::NotInitiated),
    ("initiated", Reason::Initiated),
    ("not-negotiated", Reason::NotNegotiated),
    ("too-deep", Reason::TooDeep),
    ("wrong-setup-type", Reason::WrongSetupType),
    ("invalid-segment", Reason::InvalidSegment),
    ("segment-unavailable", Reason::SegmentUnavailable),
    ("no-egress", Reason::NoEgress),
    ("no-session", Reason::NoSession),
    ("no-path", Reason::NoPath),
    ("data-plane", Reason::DataPlane),
    ("bad-answer", Reason::BadAnswer),
];

fn look_up<T: Copy>(kind: &str, word: &str, table: &[(&str, T)]) -> Result<T, Error> {
    let found = table.iter().find(|it| it.0 == word).map(|it| it.1);
    found.ok_or_else(|| Error::unknown(kind, word, table.iter().map(|it| it.0)))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Shown {
    sessions: Vec<IpAddr>,
    lsps: Vec<ShownLsp>,
    #[serde(default)]
    instructions: Vec<ShownInstruction>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShownLsp {
    pcc: Option<IpAddr>,
    plsp_id: u32,
    name: String,
    source: Option<IpAddr>,
    destination: Option<IpAddr>,
    path: Path,
    status: u8,
    control: Option<String>,
    pce: Option<IpAddr>,
    #[serde(default)]
    held: bool,
    #[serde(default)]
    initiated: bool,
    creator: Option<String>,
    #[serde(default)]
    entry: bool,
    segment: Option<Segment>,
    request: Option<Segment>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ShownInstruction {
    pcc: Option<IpAddr>,
    source: IpAddr,
    name: String,
    segment: Segment,
    creator: Option<String>,
}

impl Stepped {
    pub fn read(self, site: &Site) -> Result<Answer, Error> {
        let mut outputs = Outputs::default();
        outputs.items = each("outputs", self.outputs, |it| it.read(site))?;
        let Shown {
            sessions,
            lsps,
            instructions,
        } = self.view;
        let view = View {
            sessions: sessions.into_iter().map(PeerId).collect(),
            lsps: each("view.lsps", lsps, |it| it.read(site))?,
            instructions: each("view.instructions", instructions, |it| it.read(site))?,
        };
        Ok(Answer {
            state: State(Arc::new(self.state)),
            outputs,
            view,
        })
    }
}

fn each<T, U>(
    key: &str,
    items: Vec<T>,
    read: impl Fn(T) -> Result<U, Error>,
) -> Result<Vec<U>, Error> {
    let read = |(at, item)| read(item).map_err(|error| error.within(format!("{key}[{at}]")));
    items.into_iter().enumerate().map(read).collect()
}

/// The router that something is at. A PCC need not name itself.
fn router(pcc: Option<IpAddr>, site: &Site) -> Result<PeerId, Error> {
    let address = pcc.or(site.pcc().map(|config| config.address));
    address.map(PeerId).ok_or_else(|| missing("pcc"))
}

fn missing(key: &str) -> Error {
    Error::new(format!("missing key `{key}`"))
}

impl Effect {
    fn read(self, site: &Site) -> Result<Output, Error> {
        let tell = |pcc, name: String, event| {
            let (ingress, name) = (router(pcc, site)?, name.into());
            Ok(Output::Notice(Notice::Lsp {
                ingress,
                name,
                event,
            }))
        };
        let codec = &site.session().codec;
        match self {
            Self::Send { to, hex, message } => {
                let message = match (hex, message) {
                    (None, Some(message)) => message::build(message, codec)?,
                    (Some(digits), None) => {
                        let wrong = |cause: String| Error::new(cause).within("hex");
                        let digits = String::from_iter(digits.split_whitespace());
                        let bytes = hex::decode(digits).map_err(|it| wrong(it.to_string()))?;
                        codec.decode(bytes).map_err(|it| wrong(it.to_string()))?
                    }
                    _ => return Err(Error::new("expected either `hex` or `message`")),
                };
                let to = PeerId(to);
                Ok(Output::Send { to, message })
            }
            Self::Close { peer } => Ok(Output::Close { peer: PeerId(peer) }),
            Self::StartTimer { timer, seconds } => Ok(Output::StartTimer {
                timer: timer.read()?,
                after: Duration::from_secs(seconds.into()),
            }),
            Self::StopTimer { timer } => Ok(Output::StopTimer(timer.read()?)),
            Self::Failed {
                pcc,
                name,
                task,
                reason,
                error,
            } => {
                let reason = if reason == "refused" {
                    let (error_type, error_value) = error.ok_or_else(|| missing("error"))?;
                    Reason::Refused(ErrorCode {
                        error_type,
                        error_value,
                    })
                } else {
                    look_up("reason", &reason, &REASONS)?
                };
                let task = look_up("task", &task, &TASKS)?;
                tell(pcc, name, LspEvent::Failed(task, reason))
            }
            Self::SegmentLost { pcc, name } => tell(Some(pcc), name, LspEvent::SegmentLost),
        }
    }
}

impl ShownLsp {
    fn read(self, site: &Site) -> Result<Lsp, Error> {
        let pcc = router(self.pcc, site)?;
        let pce = || self.pce.map(PeerId).ok_or_else(|| missing("pce"));
        let control = match self.control.as_deref() {
            None | Some("local") => Control::Local,
            Some("delegated") => Control::Delegated(pce()?),
            Some("interrupted") => Control::Interrupted(pce()?),
            Some("orphan") => Control::Orphan,
            Some(other) => {
                let valid = ["local", "delegated", "interrupted", "orphan"];
                return Err(Error::unknown("control", other, valid));
            }
        };
        let source = self.source.unwrap_or(pcc.0);
        Ok(Lsp {
            pcc,
            plsp_id: in_20_bits("PLSP-ID", self.plsp_id, PlspId::new)?,
            name: self.name.into(),
            ends: self.destination.and_then(|it| EndPoints::new(source, it)),
            route: (self.path.read(&site.session().codec)).map_err(|it| it.within("path"))?,
            status: Operational(self.status),
            control,
            held: self.held,
            initiated: self.initiated,
            creator: self.creator.map(Into::into),
            entry: self.entry,
            segment: self.segment.map(Segment::read).transpose()?,
            request: self.request.map(Segment::read).transpose()?,
        })
    }
}

impl ShownInstruction {
    fn read(self, site: &Site) -> Result<(PeerId, Binding), Error> {
        let mut binding = Binding::new(self.source.into(), self.name.into(), self.segment.read()?);
        binding.owner = self.creator.map(Into::into);
        Ok((router(self.pcc, site)?, binding))
    }
}
