//! A speaker that is a Rust type.

use std::hash::Hash;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use pcep_io::Error;
use pcep_io::settings::Role;
use pcep_proto::pcc::{self, Pcc, Refusal};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{Input, LspEvent, Notice, Output, Outputs, PeerId, Reason, Task};
use pcep_proto::wire::{Codec, Pdu, SymbolicName};

use super::{Answer, Player, Question, State};
use crate::node::Command;
use crate::node::layout::Site;
use crate::node::view::View;
use crate::scenario::Supports;

/// A PCC or a PCE that the checker can put into a search.
///
/// It is a plain value, and two that are equal must behave alike. Keep no history in it that it does
/// not need, since each distinct value multiplies the states of the search.
pub trait Speaker: Clone + Eq + Hash + Send + Sync + 'static {
    /// [`pcc::Command`] for a PCC, and [`pce::Command`] for a PCE.
    type Command;

    /// What a scenario may ask of it.
    fn supports() -> Supports;

    /// Takes one input. What it does may depend only on `self`, the input and the context.
    fn step(&mut self, input: Input<Self::Command>, context: &mut Context);

    /// What it has installed, or has in its database.
    fn view(&self) -> View;
}

/// What a [`Speaker`] is told about a step, and where it puts what it does.
#[derive(Debug)]
#[non_exhaustive]
pub struct Context {
    /// The scenario's dialect and code points.
    pub codec: Codec,
    /// At a PCC: the data plane will refuse in this way, if the message asks it for such a thing.
    /// A refusal that changes nothing is left out of the search.
    pub refusal: Option<Refusal>,
    /// The messages, timers and closed connections of the step, in order.
    pub outputs: Outputs,
}

impl Context {
    /// Adds to the outputs.
    pub fn push(&mut self, output: Output) {
        self.outputs.items.push(output);
    }

    /// Sends a message.
    pub fn send(&mut self, to: PeerId, pdu: &Pdu) {
        let message = self.codec.compose(pdu);
        self.push(Output::Send { to, message });
    }

    /// Tells the operator that what it asked for the LSP of this name at this ingress will not happen.
    pub fn fail(&mut self, ingress: PeerId, name: &SymbolicName, task: Task, reason: Reason) {
        self.push(Output::Notice(Notice::Lsp {
            ingress,
            name: name.clone(),
            event: LspEvent::Failed(task, reason),
        }));
    }
}

struct Rust<S: Speaker, F> {
    /// `None` for a node of the other role.
    boot: F,
    command: fn(Command) -> Option<S::Command>,
}

/// The player of the PCC that `new` makes.
pub fn pcc<S: Speaker<Command = pcc::Command>>(
    new: impl Fn(pcc::Config) -> S + Send + Sync + 'static,
) -> Arc<dyn Player> {
    Arc::new(Rust::<S, _> {
        boot: move |site: &Site| site.pcc().cloned().map(&new),
        command: Command::for_pcc,
    })
}

/// The player of the PCE that `new` makes.
pub fn pce<S: Speaker<Command = pce::Command>>(
    new: impl Fn(pce::Config) -> S + Send + Sync + 'static,
) -> Arc<dyn Player> {
    Arc::new(Rust::<S, _> {
        boot: move |site: &Site| site.pce().cloned().map(&new),
        command: Command::for_pce,
    })
}

impl<S: Speaker, F: Fn(&Site) -> Option<S> + Send + Sync> Player for Rust<S, F> {
    fn step(&self, site: &Site, question: &Question) -> Result<Answer, Error> {
        let step = || {
            let mut speaker = match &question.state {
                Some(state) => state.get::<S>()?.clone(),
                None => (self.boot)(site)?,
            };
            let mut context = Context {
                codec: site.session().codec,
                refusal: question.refusal,
                outputs: Outputs::default(),
            };
            let input = question.input.clone().map_command(self.command)?;
            speaker.step(input, &mut context);
            Some(Answer {
                view: speaker.view(),
                state: State(Arc::new(speaker)),
                outputs: context.outputs,
            })
        };
        let answer = catch_unwind(AssertUnwindSafe(step)).map_err(|panic| {
            let owned = panic.downcast_ref::<String>().map(String::as_str);
            match owned.or(panic.downcast_ref::<&str>().copied()) {
                Some(words) => Error::new(format!("the speaker has panicked: {words}")),
                None => Error::new("the speaker has panicked"),
            }
        })?;
        answer.ok_or_else(|| Error::new("the speaker is of the other role"))
    }
}

impl Speaker for Pcc {
    type Command = pcc::Command;

    fn supports() -> Supports {
        Supports::all(Role::Pcc)
    }

    fn step(&mut self, input: Input<Self::Command>, context: &mut Context) {
        let refuse = |refusal| Input::Command(pcc::Command::RefuseNext(refusal));
        self.handle(refuse(context.refusal));
        append(self.handle(input), context);
        self.handle(refuse(None));
    }

    fn view(&self) -> View {
        View::of_pcc(self)
    }
}

impl Speaker for Pce {
    type Command = pce::Command;

    fn supports() -> Supports {
        Supports::all(Role::Pce)
    }

    fn step(&mut self, input: Input<Self::Command>, context: &mut Context) {
        append(self.handle(input), context);
    }

    fn view(&self) -> View {
        View::of_pce(self)
    }
}

fn append(step: Outputs, context: &mut Context) {
    context.outputs.items.extend(step.items);
    context.outputs.rules.extend(step.rules);
    context.outputs.choices.extend(step.choices);
}
