//! A small controller on `std::net`. It runs the PCE's timers, and answers each PCReq with a path.
//!
//! ```sh
//! cargo run --example controller -- 127.0.0.1:4189
//! echo 'create blue 192.0.2.9 sr' | pcepcheck pcc --connect 127.0.0.1:4189
//! ```
//!
//! One thread owns the [`Pce`], and one for each connection turns bytes into its inputs. A write
//! blocks, so a router that stops reading holds up the others until `WRITE_TIMEOUT`.

use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use pcep_proto::pce::{Command, Config, Pce};
use pcep_proto::speaker::{Input, Notice, Output, PeerId, Route, Timer};
use pcep_proto::wire::{Codec, Ero, Label, Request, SetupType, StreamDecoder};

const WRITE_TIMEOUT: Duration = Duration::from_secs(5);

/// An input for the PCE, with the connection that it came from.
type Event = (Arc<TcpStream>, PeerId, Input<Command>);

fn main() -> io::Result<()> {
    let address = std::env::args().nth(1);
    let listener = TcpListener::bind(address.as_deref().unwrap_or("127.0.0.1:4189"))?;
    println!("listening on {}", listener.local_addr()?);
    serve(listener, Config::default());
    Ok(())
}

/// A real controller computes this from its topology. Here every SR path has the same two labels.
fn compute_path(request: &Request) -> Option<Route> {
    let labels = [16001, 16002].into_iter().filter_map(Label::new);
    let ero = Ero::from_labels(Codec::default().dialect, labels);
    (request.rp.setup_type == Some(SetupType::SR)).then(|| Route::new(SetupType::SR, ero))
}

/// Gives the PCE each event, and each timer that runs out.
pub fn serve(listener: TcpListener, config: Config) {
    let (sender, events) = mpsc::sync_channel(64);
    thread::spawn(move || accept(&listener, &sender));
    let mut controller = Controller {
        pce: Pce::new(config),
        connections: HashMap::new(),
        timers: HashMap::new(),
    };
    loop {
        let wait = controller.fire_timers();
        match events.recv_timeout(wait) {
            Ok(event) => controller.receive(event),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

struct Controller {
    pce: Pce,
    connections: HashMap<PeerId, Arc<TcpStream>>,
    timers: HashMap<Timer, Instant>,
}

impl Controller {
    /// Fires the timers that have run out, and says how long the next one has left.
    fn fire_timers(&mut self) -> Duration {
        while let Some((&timer, &due)) = self.timers.iter().min_by_key(|(_, due)| **due) {
            if let Some(left) = due.checked_duration_since(Instant::now()) {
                return left;
            }
            self.timers.remove(&timer);
            self.handle(Input::Timer(timer));
        }
        Duration::MAX
    }

    fn receive(&mut self, (stream, peer, input): Event) {
        if matches!(input, Input::Connected { .. }) {
            self.connections.entry(peer).or_insert(stream.clone());
        }
        // A second connection of one router is dropped, and so is what is left of a closed one.
        if !(self.connections.get(&peer)).is_some_and(|current| Arc::ptr_eq(current, &stream)) {
            let _ = stream.shutdown(Shutdown::Both);
            return;
        }
        if matches!(input, Input::Disconnected { .. }) {
            self.connections.remove(&peer);
        }
        self.handle(input);
    }

    /// Carries out, in order, all that the PCE makes of one input.
    fn handle(&mut self, input: Input<Command>) {
        let mut replies = Vec::new();
        for output in self.pce.handle(input).items {
            match output {
                Output::Send { to, message } => {
                    let bytes = Codec::default().encode(&message);
                    let bytes = bytes.expect("a speaker's messages can be encoded");
                    if let Some(mut stream) = self.connections.get(&to).map(Arc::as_ref)
                        && stream.write_all(&bytes).is_err()
                    {
                        // The thread that reads it then reports the loss.
                        let _ = stream.shutdown(Shutdown::Both);
                    }
                }
                Output::Close { peer } => {
                    if let Some(stream) = self.connections.remove(&peer) {
                        let _ = stream.shutdown(Shutdown::Both);
                    }
                }
                Output::StartTimer { timer, after } => {
                    self.timers.insert(timer, Instant::now() + after);
                }
                Output::StopTimer(timer) => {
                    self.timers.remove(&timer);
                }
                Output::Notice(Notice::PathRequested { pcc, request }) => {
                    replies.push(Command::Reply {
                        pcc,
                        request: request.rp.id,
                        route: compute_path(&request),
                    });
                }
                Output::Notice(notice) => println!("{notice}"),
                _ => {}
            }
        }
        for reply in replies {
            self.handle(Input::Command(reply));
        }
    }
}

fn accept(listener: &TcpListener, events: &SyncSender<Event>) {
    // RFC 5440 §7.3: each new session has the next ID.
    for (session_id, stream) in (0..=u8::MAX).cycle().zip(listener.incoming().flatten()) {
        let events = events.clone();
        thread::spawn(move || read(Arc::new(stream), session_id, &events));
    }
}

/// Turns one connection into inputs, until it ends or its bytes are not PCEP.
fn read(stream: Arc<TcpStream>, session_id: u8, events: &SyncSender<Event>) -> Option<()> {
    stream.set_write_timeout(Some(WRITE_TIMEOUT)).ok()?;
    let peer = PeerId(stream.peer_addr().ok()?.ip());
    let send = |input| events.send((stream.clone(), peer, input)).ok();
    send(Input::Connected { peer, session_id })?;

    let (mut decoder, mut buffer) = (StreamDecoder::new(Codec::default()), [0; 4096]);
    loop {
        match decoder.next_message() {
            Ok(Some(message)) => send(Input::Received { peer, message })?,
            Ok(None) => match stream.as_ref().read(&mut buffer) {
                Ok(0) | Err(_) => break,
                Ok(count) => decoder.push(&buffer[..count]),
            },
            Err(_) => {
                send(Input::Malformed { peer })?;
                break;
            }
        }
    }
    send(Input::Disconnected { peer })
}
