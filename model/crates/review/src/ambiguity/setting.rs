//! A scenario in words: what a search covered, and how things stand when a counterexample starts.

use indexmap::IndexMap;
use pcep_checker::node::layout::Path;
use pcep_checker::scenario::{Fault, LspSpec, LspStart, NodeSpec, Operation, Scenario};
use pcep_checker::system::World;
use pcep_checker::trace::Trace;
use pcep_io::settings::Role;
use pcep_io::text::counted;
use pcep_proto::pcc::Control;
use pcep_search::network::System;

use super::mail::listed;
use super::terms::mentions;

/// What a verdict of "holds" covers, in short.
pub fn searched(scenario: &Scenario) -> String {
    let (about, bounds) = (&scenario.about, scenario.bounds);
    let mut words = format!("Searched with {bounds}: {about}");
    if let Some(readings) = scenario.readings_in_words() {
        words += &format!(" It needs the {readings}.");
    }
    if let Some(properties) = &scenario.properties {
        words += &format!(" It judges only {}.", properties.join(", "));
    }
    words
}

/// The bounds, for a reader who does not know their names.
pub(super) fn bounds(scenario: &Scenario) -> String {
    let bounds = scenario.bounds;
    let at_most = |count: u8, one: &str, many: &str| match count {
        0 => format!("no {one}"),
        _ => format!("at most {}", counted(count.into(), one, many)),
    };
    let limits = [
        counted(bounds.lsps.into(), "LSP", "LSPs"),
        at_most(
            bounds.operations,
            "operator's command",
            "operators' commands",
        ),
        at_most(bounds.faults, "fault", "faults"),
    ];
    format!(
        "The search tries every order of events, with {}.",
        listed(limits, "and")
    )
}

/// A node's role and settings, and what may happen to it.
pub(super) fn node(spec: &NodeSpec, pool: Option<u8>) -> String {
    let role = if spec.role == Role::Pce { "PCE" } else { "PCC" };
    let settings = toml::Table::try_from(&spec.settings).unwrap_or_default();
    let settings = settings
        .iter()
        .map(|(key, value)| format!("{key} = {value}").replace('"', ""));
    let pool = pool.map(|size| {
        counted(
            size.into(),
            "value for Path Segments",
            "values for Path Segments",
        )
    });
    let mut words = match listed(pool.into_iter().chain(settings), "and") {
        settings if settings.is_empty() => format!("A {role} at {}.", spec.address),
        settings => format!("A {role} at {}, with {settings}.", spec.address),
    };
    if !spec.operations.is_empty() {
        let operations = listed(spec.operations.iter().map(operation), "or");
        words += &format!(" Its operator may have it {operations}.");
    }
    if !spec.faults.is_empty() {
        words += &format!(" It may {}.", listed(spec.faults.iter().map(fault), "or"));
    }
    words
}

fn operation(operation: &Operation) -> &'static str {
    match operation {
        Operation::Create => "create an LSP",
        Operation::CreateWithSegment => "create an LSP with a Path Segment",
        Operation::Update => "change a path",
        Operation::Delete => "delete an LSP",
        Operation::DeleteAll => "delete all its LSPs at a PCC",
        Operation::Return => "return a delegation",
        Operation::TakeOver => "claim an LSP",
        Operation::Delegate => "delegate an LSP",
        Operation::Revoke => "revoke a delegation",
        Operation::Report => "send a routine report",
        Operation::Compute => "send a PCReq",
        Operation::Segment => "ask for any Path Segment",
        Operation::SegmentValue => "ask for a specific Path Segment",
        Operation::SegmentInvalid => "ask for an invalid Path Segment",
        Operation::Withdraw => "withdraw a Path Segment",
        Operation::Keepalive => "send a Keepalive",
        Operation::Close => "close a session",
    }
}

fn fault(fault: &Fault) -> &'static str {
    match fault {
        Fault::Session => "lose a connection",
        Fault::Restart => "restart",
        Fault::Timeout => "time a session out",
        Fault::RefuseSegment => "refuse a Path Segment",
        Fault::RefusePath => "refuse a path",
        Fault::SignallingError => "fail to signal a path",
        Fault::InternalError => "meet an internal error",
        Fault::SyncError => "fail to synchronise",
        Fault::LspDown => "see an LSP go down",
    }
}

/// How things stand before a counterexample's first step.
pub(super) struct Start<'a> {
    trace: &'a Trace,
    system: System<World>,
}

impl<'a> Start<'a> {
    pub fn new(trace: &'a Trace) -> Self {
        let system = System::new(World::new(&trace.scenario));
        Self { trace, system }
    }

    /// The sessions, each LSP, and the paths that steps name.
    pub fn words(&self) -> String {
        let (scenario, layout) = (&self.trace.scenario, self.system.actors().layout());
        let mut words = match self.system.prelude() {
            [] => "At the start, no session is up.".to_owned(),
            _ => "At the start, every session is up and synchronised.".to_owned(),
        };
        words.extend(
            scenario
                .lsps
                .iter()
                .zip(&layout.paths)
                .map(|(spec, path)| self.lsp(spec, path)),
        );
        for name in scenario.paths.keys() {
            let mut steps = self.trace.steps.iter();
            if steps.any(|step| mentions(&step.event, &format!("the path {name}"))) {
                words += &format!(" The path called {name} is the {}.", self.route(name));
            }
        }
        words
    }

    fn lsp(&self, spec: &LspSpec, path: &Path) -> String {
        let (name, ingress, egress) = (&spec.name, &spec.ingress, &spec.egress);
        let course = format!(
            "from {ingress} to {egress}, on the {}",
            self.route(&spec.path)
        );
        let router = self.system.start().nodes[path.ingress.index()].pcc();
        let Some((_, lsp)) = router
            .and_then(|it| it.lsp(&path.name))
            .filter(|(_, it)| !it.is_entry())
        else {
            return format!(" \"{name}\" does not exist yet, and is to be an LSP {course}.");
        };
        let kind = if spec.start == LspStart::Initiated {
            "PCE-initiated"
        } else {
            "configured"
        };
        let control = match lsp.control {
            Control::Delegated(pce) => format!(
                "delegated to {}",
                self.system.actors().layout().name_of(pce)
            ),
            _ => "not delegated".to_owned(),
        };
        let segment = lsp
            .segment
            .map(|it| format!(", and uses Path Segment {it}, which {egress} binds to it"));
        format!(
            " \"{name}\" is a {kind} LSP {course}. It is {control}{}.",
            segment.unwrap_or_default()
        )
    }

    /// Such as `SR path 16002`.
    fn route(&self, name: &str) -> String {
        let scenario = &self.trace.scenario;
        let dialect = self.system.actors().codec().dialect;
        match scenario.paths.get(name).map(|it| it.route(dialect)) {
            Some(Ok(route)) => format!("{} path {}", route.setup(), route.ero()),
            _ => format!("path {name}"),
        }
    }

    /// Each node with the summary of the Open by which its sessions came up.
    pub fn opens(&self) -> IndexMap<String, String> {
        let world = self.system.actors();
        let opens = self.system.prelude().iter().flat_map(|step| {
            let node = step.action.node;
            let story = world.narrate(node, &step.before.nodes[node.index()], &step.event);
            let opens = story
                .sent
                .into_iter()
                .filter(|(.., text)| text.starts_with("Open"));
            opens.map(move |(.., text)| (world.layout().site(node).name.clone(), text))
        });
        opens.collect()
    }
}
