//! Runs the cases in order, on a session that is brought back whenever one ends it.
//!
//! A case that gets no answer gives up its session, so that a stuck peer does not fail the later cases too. To a
//! PCC the probe announces a DeadTimer of 8 s, which makes one that has stopped reading connect again. It takes
//! longer timers if the PCC asks for them or refuses these.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use pcep_audit::Severity;
use pcep_io::Error;
use pcep_proto::spec::rule::{self, Rule};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::case::{Case, Evidence, Step, Stop, need, skip};
use super::transcript::Transcript;
use super::{Options, Outcome, Probe, RunReport, Target, session};
use crate::live::record::{Recorder, now};

/// How often a session that fails to come up is tried again.
const ATTEMPTS: u32 = 3;

/// A rule that fails this many cases is likely to hide other results.
const MANY_CASES: usize = 5;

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

/// What the cases so far have shown.
#[derive(Default)]
struct History {
    /// The last one that sent the peer anything.
    latest: Option<&'static str>,
    /// Those that failed because the peer hung up.
    hang_ups: Vec<&'static str>,
    /// How many of them the audit has failed under each rule.
    reported: BTreeMap<Rule, usize>,
    /// The last frame of the last one that failed.
    failed_up_to: u64,
}

impl History {
    /// The findings of the audit that fail the case which has just run, as lines for a report.
    fn audit<T>(
        &mut self,
        probe: &mut Probe<T>,
        rule: Rule,
        evidence: &Evidence,
        last_frame: u64,
    ) -> Vec<String> {
        let mut findings = probe.transcript.take_findings();
        findings.retain(|finding| {
            // A fault that comes with every session, or every LSP, must not fail all that need one.
            let is_own = (evidence.first_frame..=last_frame).contains(&finding.frame);
            let is_news =
                finding.frame > self.failed_up_to && !self.reported.contains_key(&finding.rule);
            let is_error = finding.severity == Severity::Error;
            (if finding.rule == rule {
                is_own || is_error
            } else {
                is_error && (is_own || is_news)
            }) && !probe.options.ignored.contains(&finding.rule)
                && evidence.tolerated != Some(finding.rule)
        });
        let mut rules = BTreeSet::new();
        findings.retain(|finding| rules.insert(finding.rule));
        for rule in rules {
            *self.reported.entry(rule).or_default() += 1;
        }
        (findings.iter())
            .map(|it| format!("frame {}: {} [{}]", it.frame, it.text, it.rule))
            .collect()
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
        transcript: Transcript::new(Recorder::new(options.record.as_deref())?, options.codec),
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
        usual_timers: None,
        is_dead: false,
        fatal: None,
    };
    let (mut outcomes, mut lost, mut told) = (Vec::new(), None::<String>, Ok(()));
    let mut history = History::default();
    for case in &cases {
        let start = Instant::now();
        probe.begin();
        let result = match &lost {
            Some(_) => Err(Stop::Skip("the run had ended".to_owned())),
            None => probe.try_case(case, &mut history),
        };
        if let Some(error) = probe.fatal.take() {
            return Err(error);
        }
        let evidence = std::mem::take(&mut probe.evidence);
        let last_frame = probe.transcript.frames();
        let cleaned = match &result {
            Err(Stop::Lost(why)) => Err(Stop::Lost(why.clone())),
            _ if lost.is_some() => Ok(()),
            _ => probe.clean_up(),
        };
        let findings = match lost {
            Some(_) => Vec::new(),
            None => history.audit(&mut probe, case.rule, &evidence, last_frame),
        };
        if matches!(result, Err(Stop::Fail(_))) {
            history.failed_up_to = last_frame;
        }
        let ran = Some((result, evidence, start.elapsed()));
        let outcome = Outcome::new(case, probe.options.codec.dialect, ran).with_findings(findings);
        if lost.is_none() {
            told = told.and_then(|()| each(&outcome));
        }
        if let Err(Stop::Lost(why)) = cleaned {
            lost = Some(why);
        }
        outcomes.push(outcome);
    }
    let was_dead = probe.is_dead;
    probe.interrupt.0.store(false, Relaxed);
    let finished = T::finish(&mut probe);
    if let (Err(Stop::Lost(why)), true) = (finished, probe.is_dead) {
        lost.get_or_insert(why);
    }
    // An interrupt may have come before the timers were put back.
    if probe.changed_timers().is_some() && !probe.is_dead && lost.is_some() {
        probe.restore_timers().ok();
    }
    for _ in 0..2 {
        probe.hang_up();
        probe.switch();
    }
    told.and(probe.transcript.recorder.flush())?;
    Ok(RunReport {
        role: T::ROLE,
        peer: probe.ends.map(|(_, peer)| peer.to_string()),
        repeated: (history.reported.into_iter())
            .filter(|(_, cases)| *cases >= MANY_CASES)
            .collect(),
        complete: lost.is_none(),
        died_after: history.latest.filter(|_| was_dead || probe.is_dead),
        ended: lost,
        changed_timers: probe.changed_timers(),
        left_behind: probe.target.left_behind(),
        cases: outcomes,
    })
}

impl<T: Target> Probe<T> {
    fn try_case(&mut self, case: &Case<T>, history: &mut History) -> Step {
        self.rule = rule::OPEN_FIRST;
        let applies = case.rule.holds_in(self.options.codec.dialect);
        need(applies, "the rule is not in this dialect")?;
        let excepted = self.options.except.iter().any(|name| name == case.name);
        need(!excepted, "--skip names it")?;
        let basis = T::basis(case.name).or(case.name.split_once('-').map(|(first, _)| first));
        if let Some(basis) = basis.filter(|basis| history.hang_ups.contains(basis)) {
            return skip(format!(
                "the {} hung up on the plain messages of case {basis}",
                T::ROLE
            ));
        }
        if case.name != session::OPEN {
            self.require_session()?;
            self.begin();
        }
        self.rule = case.rule;
        let result = (case.run)(self);
        if !self.evidence.sent.is_empty() {
            history.latest = Some(case.name);
        }
        if self.evidence.hung_up && matches!(result, Err(Stop::Fail(_))) {
            history.hang_ups.push(case.name);
        }
        result
    }

    /// A session, or the end of the run.
    pub(super) fn require_session(&mut self) -> Step {
        let mut attempt = 0;
        loop {
            attempt += 1;
            match self.ensure_session() {
                Err(Stop::Fail(why) | Stop::Skip(why)) if attempt == ATTEMPTS => {
                    self.is_dead = true;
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
        let cleaned = match self.rule == rule::KEEPALIVE_SENT {
            true => cleaned.and_then(|()| self.restore_timers()),
            false => cleaned,
        };
        self.transcript.recorder.flush().ok();
        cleaned
    }
}
