//! Searching from the command line: the limits, the progress line and Ctrl-C.

use std::num::{NonZeroU64, NonZeroUsize};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use indicatif::{HumanBytes, ProgressBar, ProgressStyle};
use pcep_checker::run::Run;
use pcep_checker::scenario::Scenario;
use pcep_io::Error;
use pcep_io::text::{escape, grouped};
use pcep_search::{Engine, Options, Progress};
use signal_hook::consts::{SIGINT, SIGTERM};

const MOST_THREADS: i64 = 1024;

/// How to search, and for how long.
#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Search", about = None, long_about = None)]
pub struct SearchFlags {
    /// `plain` is stateright's own checker: slow, but short enough to trust by reading
    #[arg(long, value_enum, default_value_t)]
    engine: EngineName,
    /// Visit also the states that differ only in their numbering
    #[arg(long)]
    no_reduce: bool,
    /// Search on this many threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
    /// End each search after this many states
    #[arg(long, value_name = "N")]
    max_states: Option<NonZeroU64>,
    /// End a search when the process holds this much memory [default: follows the machine]
    #[arg(long, value_name = "MIB")]
    max_memory: Option<NonZeroU64>,
    /// End all searching after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
enum EngineName {
    #[default]
    Fast,
    Plain,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds")
}

/// Runs one scenario after another, under one time limit. After SIGINT or SIGTERM, each ends at once.
pub struct Searcher {
    options: Options,
    started: Instant,
}

impl Searcher {
    pub fn new(flags: &SearchFlags) -> Result<Self, Error> {
        let interrupt = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&interrupt))
                .map_err(|error| Error::io("handle", "signals", &error))?;
        }
        let default = Options::default();
        let threads = flags.threads.and_then(|n| NonZeroUsize::new(n.into()));
        let options = Options {
            engine: match flags.engine {
                EngineName::Fast => Engine::Fast,
                EngineName::Plain => Engine::Plain,
            },
            reduce: !flags.no_reduce,
            threads: threads.unwrap_or(default.threads),
            max_states: flags.max_states.map(NonZeroU64::get),
            max_memory: (flags.max_memory).map(|mib| mib.get().saturating_mul(1 << 20)),
            timeout: flags.timeout,
            interrupt: Some(interrupt),
            ..default
        };
        let started = Instant::now();
        Ok(Self { options, started })
    }

    pub fn failing_fast(mut self, at_first_violation: bool) -> Self {
        self.options.stop_at_violation = at_first_violation;
        self
    }

    /// The options for a search that starts now.
    pub fn options(&self) -> Options {
        let spent = self.started.elapsed();
        Options {
            timeout: self.options.timeout.map(|all| all.saturating_sub(spent)),
            ..self.options.clone()
        }
    }

    pub fn run(&self, scenario: &Scenario) -> Run {
        let bar = status_line();
        let (line, name) = (bar.clone(), escape(&scenario.name).into_owned());
        let show = move |progress: &Progress| line.set_message(progress_line(&name, progress));
        let options = Options {
            progress: (!bar.is_hidden()).then(|| Arc::new(show) as _),
            ..self.options()
        };
        let run = Run::new(scenario, &options);
        bar.finish_and_clear();
        run
    }
}

/// One line that is rewritten in place. It draws nothing unless standard error is a terminal.
pub fn status_line() -> ProgressBar {
    let bar = ProgressBar::new_spinner();
    if let Ok(style) = ProgressStyle::with_template("{wide_msg}") {
        bar.set_style(style);
    }
    bar
}

fn progress_line(name: &str, progress: &Progress) -> String {
    let rate = progress.states as f64 / progress.elapsed.as_secs_f64().max(0.001);
    format!(
        "{name}: {} states, {}/s, depth {}, {}, {} s",
        grouped(progress.states),
        grouped(rate as u64),
        progress.depth,
        HumanBytes(progress.memory),
        progress.elapsed.as_secs(),
    )
}
