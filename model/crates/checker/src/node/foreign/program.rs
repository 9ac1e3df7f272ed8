//! A speaker that is another program. It holds no state, so each thread of a search may have its own copy.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pcep_io::text::clip;
use pcep_io::{Error, Source};
use pcep_search::network::NodeId;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::process::Process;
use super::{Answer, Player, Question, protocol};
use crate::node::layout::{Layout, Site};
use crate::scenario::{NodeSpec, Scenario, Supports};

const DEFAULT_TIMEOUT: u16 = 10;

pub struct Program {
    spec: NodeSpec,
    hello: Value,
    idle: Mutex<Vec<Conversation>>,
}

struct Conversation {
    process: Process,
    limit: Duration,
    /// The ID of the next request. An answer repeats it, so that a line too many cannot pass for a later one.
    id: u64,
}

#[derive(Deserialize)]
struct Greeting {
    supports: Supports,
}

impl Program {
    /// It starts nothing yet.
    pub fn new(scenario: &Scenario, layout: &Layout, id: NodeId) -> Self {
        Self {
            spec: layout.site(id).spec.clone(),
            hello: protocol::hello(scenario, layout, id),
            idle: Mutex::default(),
        }
    }

    /// Starts the program only to ask what it supports.
    pub fn supports(&self) -> Result<Supports, Error> {
        Ok(self.start()?.1)
    }

    fn start(&self) -> Result<(Conversation, Supports), Error> {
        let Some([program, arguments @ ..]) = self.spec.command.as_deref() else {
            return Err(Error::new("it has no `command`"));
        };
        let directory = self.spec.directory.as_deref().unwrap_or(Path::new("."));
        let process = Process::start(program, arguments, directory).map_err(|error| {
            let what = format!("`{program}` in {}", directory.display());
            Error::new(Error::io("start", what, &error).message())
        })?;
        let seconds = self.spec.command_timeout.unwrap_or(DEFAULT_TIMEOUT);
        let mut conversation = Conversation {
            process,
            limit: Duration::from_secs(seconds.into()),
            id: 0,
        };
        let supports = conversation.ask(self.hello.clone(), |answer: Value| {
            if answer["protocol"] != protocol::VERSION {
                return Err(Error::new(format!(
                    "the program answers with the `protocol` {}, and this pcepcheck speaks {}",
                    answer["protocol"],
                    protocol::VERSION
                )));
            }
            let greeting = Source::new("its answer", &answer.to_string()).json::<Greeting>();
            Ok(greeting?.supports)
        })?;
        Ok((conversation, supports))
    }
}

impl Conversation {
    fn ask<A: DeserializeOwned, T>(
        &mut self,
        mut request: Value,
        read: impl FnOnce(A) -> Result<T, Error>,
    ) -> Result<T, Error> {
        #[derive(Deserialize)]
        struct Head {
            id: u64,
        }
        let id = self.id;
        self.id += 1;
        request["id"] = json!(id);
        let request = request.to_string();
        let answer = self.process.ask(&request, self.limit).and_then(|line| {
            let source = Source::new("its answer", line.trim_end());
            let Head { id: given } = source.json()?;
            if given != id {
                let message = format!("its answer has the `id` {given}, and the request had {id}");
                return Err(Error::new(message));
            }
            read(source.json()?)
        });
        answer.map_err(|error| error.note(format!("the request was {}", clip(&request, 1900))))
    }
}

impl Player for Program {
    fn step(&self, site: &Site, question: &Question) -> Result<Answer, Error> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let free = idle().pop();
        let mut conversation = match free {
            Some(conversation) => conversation,
            None => self.start()?.0,
        };
        let request = protocol::step(question, &site.session().codec);
        let answer = conversation.ask(request, |it: protocol::Stepped| it.read(site))?;
        idle().push(conversation);
        Ok(answer)
    }
}
