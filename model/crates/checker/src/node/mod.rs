//! A real speaker, with its running timers and the record that the properties keep of it.

pub mod foreign;
pub mod history;
pub mod layout;
mod table;
pub mod view;

use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{Input, Output, Outputs, Timer};

use self::foreign::Foreign;
use self::history::History;
pub use self::table::{Controller, Router};
use self::view::View;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Speaker {
    Pcc(Pcc),
    Pce(Pce),
    Foreign(Foreign),
}

/// A command to either role, so that one type of input serves both.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    /// To a PCC.
    Pcc(pcc::Command),
    /// To a PCE.
    Pce(pce::Command),
}

pub type Stimulus = Input<Command>;

impl Command {
    fn for_pcc(self) -> Option<pcc::Command> {
        match self {
            Self::Pcc(command) => Some(command),
            Self::Pce(_) => None,
        }
    }

    fn for_pce(self) -> Option<pce::Command> {
        match self {
            Self::Pce(command) => Some(command),
            Self::Pcc(_) => None,
        }
    }
}

impl Speaker {
    /// A command for the other role does nothing.
    pub fn handle(&mut self, input: Stimulus) -> Outputs {
        let outputs = match self {
            Self::Pcc(pcc) => input.map_command(Command::for_pcc).map(|it| pcc.handle(it)),
            Self::Pce(pce) => input.map_command(Command::for_pce).map(|it| pce.handle(it)),
            Self::Foreign(foreign) => foreign.handle(&input, None),
        };
        outputs.unwrap_or_default()
    }

    pub fn pcc(&self) -> Option<Router<'_>> {
        match self {
            Self::Pcc(pcc) => Some(Router::BuiltIn(pcc)),
            Self::Pce(_) => None,
            Self::Foreign(foreign) => Some(Router::Foreign(foreign, foreign.site().pcc()?)),
        }
    }

    pub fn pce(&self) -> Option<Controller<'_>> {
        match self {
            Self::Pcc(_) => None,
            Self::Pce(pce) => Some(Controller::BuiltIn(pce)),
            Self::Foreign(foreign) => Some(Controller::Foreign(foreign, foreign.site().pce()?)),
        }
    }

    /// A copy of its tables. The built-in properties read them in place, which is faster.
    pub fn view(&self) -> View {
        match self {
            Self::Pcc(pcc) => View::of_pcc(pcc),
            Self::Pce(pce) => View::of_pce(pce),
            Self::Foreign(foreign) => foreign.view().clone(),
        }
    }
}

/// A deliberate fault, wrapped round a speaker to show that a property can fail.
pub trait Quirk: Send + Sync {
    /// Stands in for [`Speaker::handle`].
    fn handle(&self, speaker: &mut Speaker, input: Stimulus) -> Outputs;
}

impl<F: Fn(&mut Speaker, Stimulus) -> Outputs + Send + Sync> Quirk for F {
    fn handle(&self, speaker: &mut Speaker, input: Stimulus) -> Outputs {
        self(speaker, input)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub speaker: Speaker,
    /// In order. The model has no clock, so any of them may run out next.
    pub timers: Vec<Timer>,
    pub history: History,
}

impl Node {
    pub fn pcc(&self) -> Option<Router<'_>> {
        self.speaker.pcc()
    }

    pub fn pce(&self) -> Option<Controller<'_>> {
        self.speaker.pce()
    }

    pub(crate) fn run_timers(&mut self, input: &Stimulus, outputs: &Outputs) {
        match input {
            Input::Timer(fired) => self.timers.retain(|timer| timer != fired),
            Input::Restarted => self.timers.clear(),
            _ => {}
        }
        for output in &outputs.items {
            match output {
                Output::StartTimer { timer, .. } => {
                    if let Err(place) = self.timers.binary_search(timer) {
                        self.timers.insert(place, *timer);
                    }
                }
                Output::StopTimer(stopped) => self.timers.retain(|timer| timer != stopped),
                _ => {}
            }
        }
    }
}
