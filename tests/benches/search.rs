//! The engines side by side, on the built-in scenarios. It prints its results as tables.
//!
//! A search takes too long to repeat as criterion would, and its peak memory is that of its process. So
//! each runs once, in a process of its own. Name tables to print only those, or measure one search with
//! `cargo bench --bench search -- SCENARIO LSPS SEGMENTS OPERATIONS FAULTS plain|fast|reduced THREADS`.

use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use pcep_checker::scenario::{Bounds, Scenario};
use pcep_checker::system::World;
use pcep_search::network::{SETTLES, System};
use pcep_search::{Engine, Options, Verdict};

/// A million states or more each.
const LARGE: [&str; 3] = [
    "delegation 3 1 4 1",
    "segment-failover 2 2 1 2",
    "segment-rollback 2 2 5 1",
];
/// The same with one more operation: five million or more.
const HUGE: [&str; 3] = [
    "delegation 3 1 5 1",
    "segment-failover 2 2 2 2",
    "segment-rollback 2 2 6 1",
];
const THREE_LSPS: [&str; 5] = [
    "delegation 3 1 4 1",
    "failover 3 1 3 1",
    "pcecc-ingress 3 2 3 1",
    "segment-failover 3 2 2 1",
    "segment-rollback 3 2 4 1",
];

struct Figures {
    states: f64,
    wall: f64,
    cpu: f64,
    peak: f64,
}

fn main() {
    let args: Vec<_> = env::args()
        .skip(1)
        .filter(|arg| !arg.starts_with("--"))
        .collect();
    if let [
        scenario,
        lsps,
        segments,
        operations,
        faults,
        engine,
        threads,
    ] = &args[..]
    {
        let [lsps, segments, operations, faults, threads] =
            [lsps, segments, operations, faults, threads]
                .map(|n| n.parse::<u8>().expect("a number"));
        return search_once(
            scenario,
            Bounds {
                lsps,
                segments,
                operations,
                faults,
            },
            engine,
            threads,
        );
    }
    // `cargo test --all-targets` runs this too, without the flag.
    if !env::args().any(|arg| arg == "--bench") {
        return;
    }
    for (name, table) in [
        ("engines", engines as fn()),
        ("scale", scale),
        ("reductions", reductions),
    ] {
        if args.is_empty() || args.iter().any(|arg| arg == name) {
            table();
            println!();
        }
    }
}

fn engines() {
    println!("| Run | States | plain | fast | Speed-up | In CPU time |\n|---|--:|--:|--:|--:|--:|");
    for run in LARGE {
        let (plain, fast) = (measure(run, "plain 1"), measure(run, "fast 1"));
        assert_eq!(plain.states, fast.states);
        println!(
            "| {run} | {} | {:.1} s | {:.2} s | {:.1} | {:.1} |",
            fast.states,
            plain.wall,
            fast.wall,
            plain.wall / fast.wall,
            plain.cpu / fast.cpu,
        );
    }
}

fn scale() {
    println!(
        "| Run | States | Bytes a state | One thread | Two | Speed-up | Time for ten times the states |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (smaller, run) in LARGE.into_iter().zip(HUGE) {
        let (small, one, two) = (
            measure(smaller, "fast 1"),
            measure(run, "fast 1"),
            measure(run, "fast 2"),
        );
        // The two sizes are not exactly ten apart, so the growth between them is taken as a power law.
        let tenfold = (one.cpu / small.cpu).powf(1.0 / (one.states / small.states).log10());
        println!(
            "| {run} | {} | {:.0} | {:.1} s | {:.1} s | {:.2} | {tenfold:.1} |",
            one.states,
            one.peak.max(two.peak) / one.states,
            one.wall,
            two.wall,
            one.wall / two.wall,
        );
    }
}

fn reductions() {
    println!("| Run | States | Reduced | Share | Time | Reduced |\n|---|--:|--:|--:|--:|--:|");
    for run in THREE_LSPS {
        let (whole, reduced) = (measure(run, "fast 1"), measure(run, "reduced 1"));
        println!(
            "| {run} | {} | {} | {:.0}% | {:.1} s | {:.1} s |",
            whole.states,
            reduced.states,
            100.0 * reduced.states / whole.states,
            whole.wall,
            reduced.wall,
        );
    }
}

fn measure(run: &str, way: &str) -> Figures {
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child
        .args(run.split(' ').chain(way.split(' ')))
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let json: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let [states, wall, cpu, peak] =
        ["states", "wall", "cpu", "peak"].map(|key| json[key].as_f64().unwrap_or(f64::NAN));
    Figures {
        states,
        wall,
        cpu,
        peak,
    }
}

fn search_once(name: &str, bounds: Bounds, engine: &str, threads: u8) {
    let mut scenario = Scenario {
        bounds,
        ..Scenario::builtin(name).expect("a built-in scenario")
    };
    let mut options = Options {
        threads: usize::from(threads).try_into().unwrap(),
        ..Options::default()
    };
    match engine {
        "reduced" => {}
        "fast" => options.reduce = false,
        "plain" => {
            options.engine = Engine::Plain;
            // It would take a second search to find cycles. The baseline is stateright's checker alone.
            let all = pcep_checker::property::PROPERTIES
                .iter()
                .map(|property| property.name.to_owned());
            scenario
                .properties
                .get_or_insert_with(|| all.collect())
                .retain(|name| name != SETTLES);
        }
        _ => panic!("{engine} is not plain, fast or reduced"),
    }
    let started = Instant::now();
    let outcome = pcep_search::run(&System::new(World::new(&scenario)), &options);
    let wall = started.elapsed().as_secs_f64();
    let violated = outcome
        .properties
        .iter()
        .filter(|(_, verdict)| matches!(verdict, Verdict::Violated(_)));
    let figures = serde_json::json!({
        "states": outcome.states,
        "transitions": outcome.transitions,
        "wall": wall,
        "cpu": cpu_seconds(),
        "peak": peak_bytes(),
        "violated": Vec::from_iter(violated.map(|(name, _)| name)),
    });
    println!("{figures}");
    assert_eq!(outcome.stopped, None);
}

/// User and system time, on Linux.
fn cpu_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = stat.rsplit_once(") ")?.1.split(' ').skip(11).take(2);
    ticks.map(|n| Some(n.parse::<f64>().ok()? / 100.0)).sum()
}

fn peak_bytes() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
