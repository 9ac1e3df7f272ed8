//! A real speaker, with its running timers and the record that the properties keep of it.

pub mod history;
pub mod layout;

use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{Input, Output, Outputs, Timer};

use self::history::History;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Speaker {
    Pcc(Pcc),
    Pce(Pce),
}

/// A command to either role, so that one type of input serves both.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Command {
    Pcc(pcc::Command),
    Pce(pce::Command),
}

pub type Stimulus = Input<Command>;

impl Speaker {
    /// A command for the other role does nothing.
    pub fn handle(&mut self, input: Stimulus) -> Outputs {
        let outputs = match self {
            Self::Pcc(pcc) => input
                .map_command(|command| {
                    if let Command::Pcc(command) = command {
                        Some(command)
                    } else {
                        None
                    }
                })
                .map(|input| pcc.handle(input)),
            Self::Pce(pce) => input
                .map_command(|command| {
                    if let Command::Pce(command) = command {
                        Some(command)
                    } else {
                        None
                    }
                })
                .map(|input| pce.handle(input)),
        };
        outputs.unwrap_or_default()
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
    pub fn pcc(&self) -> Option<&Pcc> {
        if let Speaker::Pcc(pcc) = &self.speaker {
            Some(pcc)
        } else {
            None
        }
    }

    pub fn pce(&self) -> Option<&Pce> {
        if let Speaker::Pce(pce) = &self.speaker {
            Some(pce)
        } else {
            None
        }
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
