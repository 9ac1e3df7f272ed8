//! Runs the cases in order, on a session that is brought back whenever one ends it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pcep_io::Error;
use pcep_proto::spec::rule;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::case::{Case, Step, Stop, need};
use super::{Options, Outcome, Probe, RunReport, Target, session};
use crate::live::record::{Recorder, now};

/// How often a session that fails to come up is tried again.
const ATTEMPTS: u32 = 3;

/// Set by SIGINT and SIGTERM. The first ends the cases, and a second the tidying.
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    fn catch() -> Result<Self, Error> {
        let flag = Arc::new(AtomicBool::new(false));
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, flag.clone())
                .map_err(|error| Error::io("catch", "signals", &error))?;
        }
        Ok(Self(flag))
    }

    pub fn check(&self) -> Step {
        match self.0.load(Relaxed) {
            true => Err(Stop::Lost("the probe was interrupted".to_owned())),
            false => Ok(()),
        }
    }
}

/// The cases that the user has asked for, in the probe's order.
fn chosen<T: Target>(options: &Options) -> Result<Vec<Case<T>>, Error> {
    let (names, mut cases) = (&options.cases, T::cases());
    let known = |name: &&String| cases.iter().any(|case| case.name == *name);
    if let Some(name) = names
        .iter()
        .chain(&options.except)
        .find(|name| !known(name))
    {
        return Err(Error::unknown("case", name, cases.iter().map(|it| it.name)));
    }
    cases.retain(|case| names.is_empty() || names.iter().any(|name| name == case.name));
    Ok(cases)
}

/// The cases, as if each had been skipped.
pub fn list<T: Target>(options: &Options) -> Result<Vec<Outcome>, Error> {
    let unrun = |case| Outcome::new(case, options.codec.dialect, None);
    Ok(chosen::<T>(options)?.iter().map(unrun).collect())
}

/// Probes the peer, and tells `each` of every case as it ends.
pub fn run<T: Target>(
    target: impl FnOnce() -> Result<T, Error>,
    options: Options,
    mut each: impl FnMut(&Outcome) -> Result<(), Error>,
) -> Result<RunReport, Error> {
    let cases = chosen::<T>(&options)?;
    let mut probe = Probe {
        interrupt: Interrupt::catch()?,
        target: target()?,
        recorder: Recorder::new(options.record.as_deref())?,
        options,
        link: None,
        other_link: None,
        ends: None,
        peer: None,
        session_id: 0,
        keepalive: T::KEEPALIVE,
        last_id: 0,
        prefix: format!("probe-{:05x}-", now().as_millis() & 0xf_ffff),
        rule: rule::OPEN_FIRST,
        evidence: Default::default(),
        fatal: None,
    };
    let (mut outcomes, mut lost, mut told) = (Vec::new(), None::<String>, Ok(()));
    for case in &cases {
        let start = Instant::now();
        probe.evidence = Default::default();
        let result = match &lost {
            Some(_) => Err(Stop::Skip("the run had ended".to_owned())),
            None => probe.try_case(case),
        };
        if let Some(error) = probe.fatal.take() {
            return Err(error);
        }
        let evidence = std::mem::take(&mut probe.evidence);
        let cleaned = match &result {
            Err(Stop::Lost(why)) => Err(Stop::Lost(why.clone())),
            _ if lost.is_some() => Ok(()),
            _ => probe.clean_up(),
        };
        let ran = Some((result, evidence, start.elapsed()));
        let outcome = Outcome::new(case, probe.options.codec.dialect, ran);
        if lost.is_none() {
            told = told.and_then(|()| each(&outcome));
        }
        if let Err(Stop::Lost(why)) = cleaned {
            lost = Some(why);
        }
        outcomes.push(outcome);
    }
    probe.interrupt.0.store(false, Relaxed);
    T::finish(&mut probe).ok();
    for _ in 0..2 {
        probe.hang_up();
        probe.switch();
    }
    told.and(probe.recorder.flush())?;
    Ok(RunReport {
        role: T::ROLE,
        peer: probe.ends.map(|(_, peer)| peer.to_string()),
        complete: lost.is_none(),
        ended: lost,
        left_behind: probe.target.left_behind(),
        cases: outcomes,
    })
}

impl<T: Target> Probe<T> {
    fn try_case(&mut self, case: &Case<T>) -> Step {
        let applies = case.rule.holds_in(self.options.codec.dialect);
        need(applies, "the rule is not in this dialect")?;
        let excepted = self.options.except.iter().any(|name| name == case.name);
        need(!excepted, "--skip names it")?;
        self.rule = case.rule;
        if case.name != session::OPEN {
            self.require_session()?;
            self.evidence = Default::default();
        }
        (case.run)(self)
    }

    /// A session, or the end of the run.
    pub(super) fn require_session(&mut self) -> Step {
        let mut attempt = 0;
        loop {
            attempt += 1;
            match self.ensure_session() {
                Err(Stop::Fail(why) | Stop::Skip(why)) if attempt == ATTEMPTS => {
                    return Err(Stop::Lost(format!("no session came up: {why}")));
                }
                Err(Stop::Fail(_) | Stop::Skip(_)) => {
                    self.hang_up();
                    std::thread::sleep(Duration::from_millis(250) * attempt);
                }
                other => return other,
            }
        }
    }

    fn clean_up(&mut self) -> Step {
        let cleaned = T::clean_up(self);
        if self.other_link.is_some() {
            self.switch();
            self.hang_up();
            self.switch();
        }
        self.recorder.flush().ok();
        cleaned
    }
}
