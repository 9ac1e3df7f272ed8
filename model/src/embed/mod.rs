//! Model checking from another crate's tests.

mod report;

use std::any::type_name;
use std::path::Path;
use std::sync::Arc;

use pcep_checker::load::{Overrides, Reading};
use pcep_checker::node::foreign::{self, Player, Speaker};
use pcep_checker::property::own::{Node, Own, Step};
use pcep_checker::property::{Judgement, PROPERTIES, WITNESSES};
use pcep_checker::run::{Run, SpeakerFailure};
use pcep_checker::scenario::{Scenario, Supports};
use pcep_checker::system::World;
use pcep_checker::trace::{Replay, Script};
use pcep_io::settings::Role;
use pcep_io::{Error, Source};
use pcep_proto::{pcc, pce};
use pcep_search::Options;
use pcep_search::network::SETTLES;

pub use self::report::{Report, Trace, TraceStep, Verdict};

/// The search keeps one bit for each property, and one for each witness.
const MOST_BITS: usize = 64;

/// Searches a built-in scenario or a scenario file, as `pcepcheck check` does with no flags.
///
/// ```no_run
/// let report = pcep_model::check("tests/my-lab.toml")?;
/// assert!(report.holds(), "{report}");
/// # Ok::<(), pcep_model::ScenarioError>(())
/// ```
pub fn check(scenario: impl AsRef<Path>) -> Result<Report, ScenarioError> {
    Check::load(scenario)?.run()
}

/// A search to be run: a scenario, with your changes, speakers, properties and witnesses.
///
/// A wrong name or number in any of its methods is an error of [`run`](Self::run).
#[derive(Clone)]
#[must_use]
pub struct Check {
    scenario: Scenario,
    overrides: Overrides,
    options: Options,
    witnesses: Option<Vec<String>>,
    allows_commands: bool,
    speakers: Vec<Cast>,
    own_properties: Vec<(&'static str, Own)>,
    own_witnesses: Vec<(&'static str, Own)>,
}

#[derive(Clone)]
struct Cast {
    node: String,
    role: Role,
    type_name: &'static str,
    supports: Supports,
    player: Arc<dyn Player>,
}

impl Check {
    /// Starts from a built-in scenario, by its name, or from a scenario file.
    pub fn load(scenario: impl AsRef<Path>) -> Result<Self, ScenarioError> {
        Ok(Self::of(
            Scenario::load(scenario.as_ref()).map_err(ScenarioError)?,
        ))
    }

    /// Starts from the text of a scenario file. Paths in it are from the current directory.
    pub fn parse(text: &str) -> Result<Self, ScenarioError> {
        Ok(Self::of(
            Scenario::parse("scenario.toml", text).map_err(ScenarioError)?,
        ))
    }

    fn of(scenario: Scenario) -> Self {
        Self {
            scenario,
            overrides: Overrides::default(),
            options: Options::default(),
            witnesses: None,
            allows_commands: false,
            speakers: Vec::new(),
            own_properties: Vec::new(),
            own_witnesses: Vec::new(),
        }
    }

    /// Changes a bound, as `--bound NAME=N` does.
    pub fn bound(mut self, name: &str, value: u32) -> Self {
        self.overrides.bounds.push((name.to_owned(), value));
        self
    }

    /// Makes a choice, as `--reading ID=CHOICE` does. An `id` of the form `NODE:ID` is for one node.
    pub fn reading(mut self, id: &str, choice: &str) -> Self {
        // The text has an `=`, so it parses.
        (self.overrides.readings).extend(format!("{id}={choice}").parse::<Reading>());
        self
    }

    /// Checks only these of the built-in properties, as `--property` does. Each must be exercised.
    pub fn properties(mut self, names: &[&str]) -> Self {
        self.overrides.properties = owned(names);
        self
    }

    /// Replaces the scenario's witnesses, which smaller bounds may put out of reach.
    pub fn witnesses(mut self, names: &[&str]) -> Self {
        self.witnesses = Some(owned(names));
        self
    }

    /// Ends the search after this many states. What is not violated by then is [`Verdict::Unknown`].
    pub fn max_states(mut self, states: u64) -> Self {
        self.options.max_states = Some(states);
        self
    }

    /// Lets the scenario start the programs of its `command` keys, as `--allow-commands` does.
    pub fn allow_commands(mut self) -> Self {
        self.allows_commands = true;
        self
    }

    /// Gives a node to the PCC that `new` makes from the node's settings.
    pub fn pcc<S: Speaker<Command = pcc::Command>>(
        self,
        node: &str,
        new: impl Fn(pcc::Config) -> S + Send + Sync + 'static,
    ) -> Self {
        self.cast::<S>(node, Role::Pcc, foreign::pcc(new))
    }

    /// Gives a node to the PCE that `new` makes from the node's settings.
    pub fn pce<S: Speaker<Command = pce::Command>>(
        self,
        node: &str,
        new: impl Fn(pce::Config) -> S + Send + Sync + 'static,
    ) -> Self {
        self.cast::<S>(node, Role::Pce, foreign::pce(new))
    }

    fn cast<S: Speaker>(mut self, node: &str, role: Role, player: Arc<dyn Player>) -> Self {
        self.speakers.push(Cast {
            node: node.to_owned(),
            role,
            type_name: type_name::<S>(),
            supports: S::supports(),
            player,
        });
        self
    }

    /// Adds a property of each step of each node. The run fails if nothing exercises it.
    pub fn each_step(
        mut self,
        name: &'static str,
        judge: impl Fn(&Step, &mut Judgement) + Send + Sync + 'static,
    ) -> Self {
        self.own_properties.push((name, Own::Step(Arc::new(judge))));
        self
    }

    /// Adds a property of all nodes together, which is judged whenever all is quiet.
    pub fn when_quiet(
        mut self,
        name: &'static str,
        judge: impl Fn(&[Node], &mut Judgement) + Send + Sync + 'static,
    ) -> Self {
        (self.own_properties).push((name, Own::Quiet(Arc::new(judge))));
        self
    }

    /// Adds a property of the PCCs that have a PCE, together, which is judged in every state.
    pub fn among_routers(
        mut self,
        name: &'static str,
        judge: impl Fn(&[Node], &mut Judgement) + Send + Sync + 'static,
    ) -> Self {
        (self.own_properties).push((name, Own::Routers(Arc::new(judge))));
        self
    }

    /// Adds a witness: the run fails unless some step passes the test.
    pub fn some_step(
        mut self,
        name: &'static str,
        test: impl Fn(&Step) -> bool + Send + Sync + 'static,
    ) -> Self {
        let judge = move |step: &Step, judgement: &mut Judgement| reach(test(step), judgement);
        self.own_witnesses.push((name, Own::Step(Arc::new(judge))));
        self
    }

    /// Adds a witness: the run fails unless the nodes pass the test in some state where all is quiet.
    pub fn some_quiet_state(
        mut self,
        name: &'static str,
        test: impl Fn(&[Node]) -> bool + Send + Sync + 'static,
    ) -> Self {
        let judge = move |nodes: &[Node], judgement: &mut Judgement| reach(test(nodes), judgement);
        self.own_witnesses.push((name, Own::Quiet(Arc::new(judge))));
        self
    }

    /// Searches. A speaker that panics, or a program that fails, gives an error with the steps that led there.
    pub fn run(&self) -> Result<Report, ScenarioError> {
        self.search().map(Report).map_err(ScenarioError)
    }

    /// Takes the steps of a [trace's JSON](Trace::to_json) again, as `pcepcheck replay` does. The scenario
    /// is the trace's own, and the speakers and properties are those of this check.
    pub fn replay(&self, json: &str) -> Result<Trace, ScenarioError> {
        self.take_again(json).map(Trace).map_err(ScenarioError)
    }

    fn search(&self) -> Result<Run, Error> {
        let mut scenario = self.scenario.clone();
        if let Some(witnesses) = &self.witnesses {
            scenario.witnesses.clone_from(witnesses);
            scenario.validate().map_err(|bad| bad.error)?;
        }
        self.overrides.apply(std::slice::from_mut(&mut scenario))?;
        // What is judged when all is quiet means nothing unless all becomes quiet.
        let mut own = self.own_properties.iter();
        if let Some(names) = &mut scenario.properties
            && own.any(|it| matches!(it.1, Own::Quiet(_)))
            && !names.iter().any(|name| name == SETTLES)
        {
            names.push(SETTLES.to_owned());
        }
        self.admit(&mut scenario)?;
        let world = self.furnish(&scenario, World::new(&scenario))?;
        let run = Run::in_world(&scenario, world, &self.options);
        run.speakers_worked().map(|()| run)
    }

    fn take_again(&self, json: &str) -> Result<pcep_checker::trace::Trace, Error> {
        let own = Vec::from_iter(self.own_properties.iter().map(|it| it.0));
        let mut script = Script::read_with(&Source::new("the trace", json), &own)?;
        self.admit(&mut script.scenario)?;
        let world = self.furnish(&script.scenario, Replay::world(&script))?;
        let replay = Replay::in_world(&script, world);
        SpeakerFailure::rule_out(&script.scenario, replay.system().actors())?;
        Ok(replay.trace)
    }

    fn admit(&self, scenario: &mut Scenario) -> Result<(), Error> {
        for cast in &self.speakers {
            let Some(node) = scenario.nodes.get_mut(&cast.node) else {
                let names = scenario.nodes.keys().map(String::as_str);
                return Err(Error::unknown("node", &cast.node, names));
            };
            if node.role != cast.role {
                let (node, speaker) = (&cast.node, cast.type_name);
                return Err(Error::new(format!(
                    "node `{node}` has another role than `{speaker}`"
                )));
            }
            (node.command, node.directory, node.command_timeout) = (None, None, None);
            node.speaker = Some(cast.type_name.to_owned());
            scenario.admit(&cast.node, cast.supports.clone())?;
        }
        scenario.admit_commands(self.allows_commands, "call `Check::allow_commands`")
    }

    fn furnish(&self, scenario: &Scenario, mut world: World) -> Result<World, Error> {
        let built_in = Vec::from_iter(PROPERTIES.iter().map(|it| it.name));
        check_names("property", &built_in, built_in.len(), &self.own_properties)?;
        let built_in = Vec::from_iter(WITNESSES.iter().map(|it| it.name));
        check_names(
            "witness",
            &built_in,
            scenario.witnesses.len(),
            &self.own_witnesses,
        )?;
        for cast in &self.speakers {
            world.cast(scenario, &cast.node, Arc::clone(&cast.player));
        }
        for (name, own) in &self.own_properties {
            world.judge_mut().add_property(name, own.clone());
        }
        for (name, own) in &self.own_witnesses {
            world.judge_mut().add_witness(name, own.clone());
        }
        Ok(world)
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(ToString::to_string).collect()
}

fn reach(is_reached: bool, judgement: &mut Judgement) {
    if is_reached {
        judgement.require(true, String::new);
    }
}

fn check_names(
    kind: &str,
    built_in: &[&str],
    used: usize,
    own: &[(&str, Own)],
) -> Result<(), Error> {
    for (at, (name, _)) in own.iter().enumerate() {
        if built_in.contains(name) || own[..at].iter().any(|it| it.0 == *name) {
            return Err(Error::new(format!("there is a {kind} `{name}` already")));
        }
        if used + at >= MOST_BITS {
            return Err(Error::new(format!(
                "there is no room for the {kind} `{name}`: one search takes {} of your own",
                MOST_BITS - used
            )));
        }
    }
    Ok(())
}

/// A scenario cannot be read, is not valid, or has a speaker that failed. It displays as the cause, with
/// the line of the file or the steps that led there.
#[derive(Clone, thiserror::Error)]
#[error(transparent)]
pub struct ScenarioError(Error);

/// The same as `Display`, since `unwrap` and `?` are how a test shows it.
impl std::fmt::Debug for ScenarioError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
