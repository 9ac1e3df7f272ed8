//! The loop that gives a speaker its inputs and carries out its outputs.

use std::collections::{BTreeMap, VecDeque};
use std::net::SocketAddr;
use std::time::Duration;

use pcep_io::Error;
use pcep_proto::speaker::{Input, LspEvent, Notice, Output, Outputs, PeerId};
use pcep_proto::wire::{Codec, Message};
use tokio::net::TcpStream;
use tokio::signal::unix::{Signal, SignalKind, signal};
use tokio::sync::{mpsc, oneshot};
use tokio::task::{AbortHandle, JoinSet};
use tokio::time::timeout;

use super::Options;
use super::address::cause;
use super::config::Limits;
use super::connection::{Connection, ConnectionId, Ending, Outbox};
use super::console::{self, Arguments, Effect, Line};
use super::log::{Log, Written};
use super::record::{Recorder, describe, now};
use super::timers::Timers;

/// How long the last messages, and then the last lines of the log, may take to leave.
const GRACE: Duration = Duration::from_secs(2);

/// A speaker, with the little that its application adds.
pub trait Application {
    type Command;
    /// Each command's usage, and what it does.
    const COMMANDS: &[(&str, &str)];
    /// The most bytes that may wait for one peer.
    const BACKLOG: usize;

    fn handle(&mut self, input: Input<Self::Command>) -> Outputs;
    /// The commands that a notice calls for.
    fn react(&self, notice: &Notice) -> Vec<Self::Command>;
    /// What the operator means by one of [`COMMANDS`](Self::COMMANDS).
    fn interpret(&self, words: &mut Arguments) -> Result<Effect<Self::Command>, Error>;
}

pub enum Event {
    /// With the sender, we asked for the connection, and it learns whether a session came up.
    Connected(TcpStream, Option<oneshot::Sender<bool>>),
    Received(ConnectionId, Vec<Message>),
    Ended(ConnectionId, Ending),
    Typed(Line),
    Note(String),
}

/// A connection that the speaker knows of.
struct Link {
    id: ConnectionId,
    local: SocketAddr,
    remote: SocketAddr,
    outbox: Outbox,
    task: AbortHandle,
    came_up: bool,
    dialler: Option<oneshot::Sender<bool>>,
}

impl Drop for Link {
    fn drop(&mut self) {
        if let Some(dialler) = self.dialler.take() {
            dialler.send(self.came_up).ok();
        }
    }
}

pub struct Node<A> {
    application: A,
    codec: Codec,
    limits: Limits,
    quiet: bool,
    links: BTreeMap<PeerId, Link>,
    /// One for each socket, including those that are still closing.
    tasks: JoinSet<()>,
    connections: u64,
    session_id: u8,
    timers: Timers,
    events: (mpsc::Sender<Event>, mpsc::Receiver<Event>),
    signals: (Signal, Signal),
    recorder: Recorder,
    log: Log,
    written: Written,
    quitting: bool,
}

impl<A: Application> Node<A> {
    pub fn new(application: A, limits: Limits, options: &Options) -> Result<Self, Error> {
        let catch = |kind| signal(kind).map_err(|error| Error::io("catch", "signals", &error));
        let (log, written) = Log::start();
        Ok(Self {
            application,
            codec: options.codec,
            limits,
            quiet: options.quiet,
            links: BTreeMap::new(),
            tasks: JoinSet::new(),
            connections: 0,
            // From the clock, so that a restart is unlikely to repeat the last one.
            session_id: now().as_millis() as u8,
            timers: Timers::default(),
            events: mpsc::channel(64),
            signals: (
                catch(SignalKind::interrupt())?,
                catch(SignalKind::terminate())?,
            ),
            recorder: Recorder::new(options.record.as_deref())?,
            log,
            written,
            quitting: false,
        })
    }

    pub fn events(&self) -> mpsc::Sender<Event> {
        self.events.0.clone()
    }

    /// Runs until a signal, `quit`, or a failure to write the log or the recording.
    pub async fn run(mut self) -> Result<(), Error> {
        console::listen(self.events());
        let mut logged = None;
        while !self.quitting && logged.is_none() && self.recorder.flush().is_ok() {
            tokio::select! {
                Some(event) = self.events.1.recv() => self.take(event),
                timer = self.timers.next() => self.step(Input::Timer(timer)),
                Some(_) = self.tasks.join_next() => {}
                _ = self.signals.0.recv() => break,
                _ = self.signals.1.recv() => break,
                ended = &mut self.written => logged = Some(ended),
            }
            self.log.flush();
        }
        for peer in Vec::from_iter(self.links.keys().copied()) {
            self.step(Input::Close { peer });
        }
        self.events.1.close();
        self.log.flush();
        drop(self.log);
        let recorded = self.recorder.flush();
        let closed = async { while self.tasks.join_next().await.is_some() {} };
        timeout(GRACE, closed).await.ok();
        if logged.is_none() {
            logged = timeout(GRACE, self.written).await.ok();
        }
        recorded.and(logged.and_then(Result::ok).unwrap_or(Ok(())))
    }

    fn take(&mut self, event: Event) {
        match event {
            Event::Connected(stream, dialler) => self.connected(stream, dialler),
            Event::Received(id, messages) => messages
                .into_iter()
                .for_each(|message| self.received(id, message)),
            Event::Ended(id, ending) => self.ended(id, ending),
            Event::Note(text) => self.log.line(text),
            Event::Typed(line) => match line.interpret(&self.application) {
                Ok(order) => {
                    self.log.answer(&order.answer);
                    self.quitting = order.quit;
                    order.inputs.into_iter().for_each(|input| self.step(input));
                }
                Err(error) => error.report(),
            },
        }
    }

    fn connected(&mut self, stream: TcpStream, dialler: Option<oneshot::Sender<bool>>) {
        let (Ok(local), Ok(remote)) = (stream.local_addr(), stream.peer_addr()) else {
            return;
        };
        let peer = PeerId(remote.ip().to_canonical());
        if self.tasks.len() >= self.limits.sessions {
            let most = self.limits.sessions;
            return self
                .log
                .line(format_args!("refused {peer}: max-sessions is {most}"));
        }
        self.connections += 1;
        let id = ConnectionId {
            peer,
            number: self.connections,
        };
        let connection = Connection {
            id,
            codec: self.codec,
            patience: self.limits.patience,
            events: self.events(),
        };
        let (outbox, task) = connection.start(stream);
        self.recorder.open(match dialler {
            Some(_) => (local, remote),
            None => (remote, local),
        });
        let link = Link {
            id,
            local,
            remote,
            outbox,
            task: self.tasks.spawn(task),
            came_up: false,
            dialler,
        };
        // The speaker's answer to a second connection belongs on that one.
        let first = self.links.insert(peer, link);
        if first.is_none() {
            self.session_id = self.session_id.wrapping_add(1);
        }
        let session_id = self.session_id;
        self.step(Input::Connected { peer, session_id });
        if let Some(first) = first {
            self.links.insert(peer, first);
            self.log.line(format_args!(
                "refused a second connection from {peer}: each PCC needs its own address"
            ));
        }
    }

    fn link(&self, id: ConnectionId) -> Option<&Link> {
        self.links.get(&id.peer).filter(|link| link.id == id)
    }

    fn received(&mut self, id: ConnectionId, message: Message) {
        let Some(ends) = self.link(id).map(|link| (link.remote, link.local)) else {
            return;
        };
        // Framing loses nothing, so these are the bytes that arrived.
        if self.recorder.is_on()
            && let Ok(bytes) = self.codec.encode(&message)
        {
            self.recorder.data(ends, &bytes);
        }
        let peer = id.peer;
        self.log_message("<-", peer, &message);
        self.step(Input::Received { peer, message });
        if (self.link(id)).is_some_and(|link| link.outbox.backlog() > A::BACKLOG) {
            self.ended(id, Ending::NotReading);
        }
    }

    fn ended(&mut self, id: ConnectionId, ending: Ending) {
        let Some(link) = self.link(id) else { return };
        let (peer, task) = (id.peer, link.task.clone());
        let (theirs, ours) = ((link.remote, link.local), (link.local, link.remote));
        let news = match ending {
            Ending::Malformed(error, bytes) => {
                self.recorder.data(theirs, &bytes);
                self.log
                    .line(format_args!("{peer} sent what is not PCEP: {error}"));
                return self.step(Input::Malformed { peer });
            }
            Ending::Stalled(bytes) => {
                self.recorder.data(theirs, &bytes);
                self.log
                    .line(format_args!("{peer} has stalled inside a message"));
                return self.step(Input::Close { peer });
            }
            Ending::Closed(bytes) => {
                self.recorder.data(theirs, &bytes);
                self.recorder.close(theirs);
                format!("{peer} closed the connection")
            }
            Ending::Broken(error) => {
                self.recorder.reset(theirs);
                format!("the connection with {peer} broke: {}", cause(&error))
            }
            Ending::NotReading => {
                self.recorder.reset(ours);
                task.abort();
                format!("{peer} is not reading, and is dropped")
            }
        };
        self.log.line(news);
        self.links.remove(&peer);
        self.step(Input::Disconnected { peer });
    }

    /// Gives the speaker an input, and then whatever commands its notices call for.
    fn step(&mut self, input: Input<A::Command>) {
        let mut inputs = VecDeque::from([input]);
        while let Some(input) = inputs.pop_front() {
            for output in self.application.handle(input).items {
                match output {
                    Output::Send { to, message } => self.send(to, &message),
                    Output::Close { peer } => {
                        if let Some(link) = self.links.remove(&peer) {
                            self.recorder.close((link.local, link.remote));
                        }
                    }
                    Output::StartTimer { timer, after } => self.timers.start(timer, after),
                    Output::StopTimer(timer) => self.timers.stop(timer),
                    Output::Notice(notice) => {
                        self.notice(&notice);
                        let commands = self.application.react(&notice);
                        inputs.extend(commands.into_iter().map(Input::Command));
                    }
                    _ => {}
                }
            }
        }
    }

    fn send(&mut self, to: PeerId, message: &Message) {
        let Some(link) = self.links.get(&to) else {
            return;
        };
        match self.codec.encode(message) {
            Ok(bytes) => {
                self.recorder.data((link.local, link.remote), &bytes);
                link.outbox.send(bytes);
                self.log_message("->", to, message);
            }
            Err(error) => self.log.line(format_args!(
                "cannot send {} to {to}: {error}",
                message.kind
            )),
        }
    }

    fn log_message(&mut self, arrow: &str, peer: PeerId, message: &Message) {
        if !self.quiet {
            let text = describe(&self.codec, message);
            self.log.line(format_args!("{arrow} {peer} {text}"));
        }
    }

    fn notice(&mut self, notice: &Notice) {
        if let Notice::SessionUp(peer) = notice
            && let Some(link) = self.links.get_mut(peer)
        {
            link.came_up = true;
        }
        let routine = match notice {
            Notice::Lsp { event, .. } => !matches!(event, LspEvent::Failed(..)),
            _ => matches!(notice, Notice::PathRequested { .. }),
        };
        if !(self.quiet && routine) {
            self.log.line(notice);
        }
    }
}
