//! One PCE and one PCC create, update and delete many LSPs, through encoded bytes.

use std::alloc::System;
use std::collections::VecDeque;
use std::net::{IpAddr, Ipv4Addr};
use std::time::{Duration, Instant};

use bytes::Bytes;
use cap::Cap;
use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce::{self, Command, Pce};
use pcep_proto::speaker::{Input, Output, Outputs, PeerId, Route};
use pcep_proto::wire::{Codec, Dialect, Ero, Label, SetupType, SymbolicName};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const PCC: PeerId = PeerId(IpAddr::V4(Ipv4Addr::new(192, 0, 2, 1)));
const PCE: PeerId = PeerId(IpAddr::V4(Ipv4Addr::new(192, 0, 2, 100)));
const CODEC: Codec = Codec::new(Dialect::Rfc);
const ROUNDS: usize = 3;
/// A name of up to 22 bytes is kept in place, and a longer one on the heap.
const SHORT: &str = "customer";
const LONG: &str = "cfg_gold_low_latency_policy_of_customer";

struct Pair {
    prefix: &'static str,
    pcc: Pcc,
    pce: Pce,
    in_flight: VecDeque<(PeerId, Bytes)>,
}

impl Pair {
    fn connected(prefix: &'static str) -> Self {
        let mut pair = Self {
            prefix,
            pcc: Pcc::new(pcc::Config::new(PCC.0)),
            pce: Pce::new(pce::Config::default()),
            in_flight: VecDeque::new(),
        };
        let from_pcc = pair.pcc.handle(Input::Connected {
            peer: PCE,
            session_id: 1,
        });
        let from_pce = pair.pce.handle(Input::Connected {
            peer: PCC,
            session_id: 1,
        });
        pair.post(from_pcc);
        pair.post(from_pce);
        pair.settle();
        pair
    }

    /// Names come in no order, as an operator's would.
    fn name(&self, number: u32) -> SymbolicName {
        format!("{}-{:08x}", self.prefix, number.wrapping_mul(0x9e37_79b1)).into()
    }

    fn post(&mut self, outputs: Outputs) {
        for output in outputs.items {
            if let Output::Send { to, message } = output {
                self.in_flight
                    .push_back((to, CODEC.encode(&message).unwrap()));
            }
        }
    }

    fn settle(&mut self) {
        while let Some((to, bytes)) = self.in_flight.pop_front() {
            let message = CODEC.decode(bytes).unwrap();
            let outputs = match to {
                PCC => self.pcc.handle(Input::Received { peer: PCE, message }),
                _ => self.pce.handle(Input::Received { peer: PCC, message }),
            };
            self.post(outputs);
        }
    }

    /// Gives every command before any answer arrives, so that most have to wait their turn.
    fn order(&mut self, lsps: u32, command: fn(SymbolicName, u32) -> Command) -> Duration {
        let (start, start_on_cpu) = (Instant::now(), on_cpu());
        for number in 0..lsps {
            let outputs = self
                .pce
                .handle(Input::Command(command(self.name(number), number)));
            self.post(outputs);
        }
        self.settle();
        on_cpu()
            .zip(start_on_cpu)
            .map_or(start.elapsed(), |(end, start)| end - start)
    }

    fn expect(&self, lsps: u32, first_label: u32) {
        let counts = (self.pcc.lsps().count(), self.pce.lsps(PCC).count());
        assert_eq!(counts, (lsps as usize, lsps as usize));
        for number in 0..lsps {
            let (name, route) = (self.name(number), route(first_label + number));
            assert_eq!(self.pcc.lsp(&name).unwrap().1.route, route);
            assert_eq!(self.pce.lsp(PCC, &name).unwrap().1.route, route);
        }
    }
}

/// How long this thread has run, where Linux says. Unlike the clock, it leaves out other programs' turns.
fn on_cpu() -> Option<Duration> {
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Duration::from_nanos(text.split(' ').next()?.parse().ok()?))
}

fn route(first_label: u32) -> Route {
    let labels = (first_label..first_label + 4).filter_map(Label::new);
    Route::new(SetupType::SR, Ero::from_labels(CODEC.dialect, labels))
}

fn create(name: SymbolicName, number: u32) -> Command {
    Command::Create {
        pcc: PCC,
        name,
        destination: Ipv4Addr::new(192, 0, 2, 9).into(),
        route: route(16_000 + number),
        segment: None,
    }
}

fn update(name: SymbolicName, number: u32) -> Command {
    Command::Update {
        pcc: PCC,
        name,
        route: route(500_000 + number),
    }
}

fn delete(name: SymbolicName, _: u32) -> Command {
    Command::Delete { pcc: PCC, name }
}

fn lifecycle((lsps, prefix): (u32, &'static str)) -> Duration {
    let mut pair = Pair::connected(prefix);
    let created = pair.order(lsps, create);
    pair.expect(lsps, 16_000);
    let updated = pair.order(lsps, update);
    pair.expect(lsps, 500_000);
    let deleted = pair.order(lsps, delete);
    pair.expect(0, 0);
    created + updated + deleted
}

/// The heap bytes that dropping a value gives back.
fn weigh<T>(value: T) -> usize {
    let before = HEAP.allocated();
    drop(value);
    before - HEAP.allocated()
}

fn main() {
    println!(
        "{} time",
        if on_cpu().is_some() { "CPU" } else { "elapsed" }
    );
    let sizes = [(10_000, SHORT), (100_000, SHORT), (100_000, LONG)];
    // The sizes take turns, so that a busy machine slows both alike.
    let rounds: Vec<_> = (0..ROUNDS).map(|_| sizes.map(lifecycle)).collect();
    let medians = [0, 1, 2].map(|at| {
        let mut times: Vec<_> = rounds.iter().map(|round| round[at]).collect();
        times.sort();
        let ((lsps, prefix), median) = (sizes[at], times[ROUNDS / 2]);
        println!(
            "{lsps:>7} LSPs, names of {} bytes  median {median:.3?}, from {:.3?} to {:.3?}",
            prefix.len() + 9,
            times[0],
            times[ROUNDS - 1]
        );
        median
    });
    println!(
        "ratio of medians  {:.1}",
        medians[1].div_duration_f64(medians[0])
    );

    let (mut pair, lsps) = (Pair::connected(LONG), sizes[2].0);
    pair.order(lsps, create);
    pair.order(lsps, update);
    let [pcc, pce] = [weigh(pair.pcc), weigh(pair.pce)].map(|bytes| bytes / lsps as usize);
    println!("heap bytes an LSP  PCC {pcc}, PCE {pce}");
}
