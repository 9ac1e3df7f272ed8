//! The fast engine: a state is a few numbers, and each distinct step of a node runs once.

mod acyclic;
mod catalog;
mod ends;
mod expand;
mod input;
mod nodes;
mod order;
mod survey;
mod sweep;
mod tables;
mod visited;

use catalog::Catalog;
use expand::Mode;
use order::Order;
pub use survey::{FirstStep, survey};
use sweep::Sweep;

use crate::findings::{Choice, Findings};
use crate::lasso::Suspects;
use crate::limits::Limits;
use crate::network::{Actors, System};
use crate::options::Options;
use crate::outcome::{Counterexample, Stop};

pub fn run<A: Actors>(system: &System<A>, options: &Options, limits: &Limits) -> Findings {
    let threads = options.threads.get();
    if let Some(mut order) = Order::new(system.wiring()).filter(|_| options.reduce) {
        let catalog = &Catalog::new(system, true);
        loop {
            match (Engine {
                catalog,
                limits,
                threads,
            })
            .reduced(&order)
            {
                Reduced::Done(findings) => return findings,
                Reduced::UnexpectedCrash => {
                    let effects = catalog.effects.since(0);
                    order.expect(effects.iter().filter_map(|effect| effect.crash));
                }
                Reduced::Unproven => break,
            }
        }
    }
    let catalog = &Catalog::new(system, false);
    let engine = Engine {
        catalog,
        limits,
        threads,
    };
    let mut sweep = engine.sweep(Mode {
        subsume: options.reduce,
        ..Mode::default()
    });
    while sweep.advance().is_some() {}
    engine.conclude(sweep)
}

struct Engine<'a, A: Actors> {
    catalog: &'a Catalog<'a, A>,
    limits: &'a Limits,
    threads: usize,
}

/// How a search with partial-order reduction ended.
enum Reduced {
    Done(Findings),
    UnexpectedCrash,
    /// It passed a cap or went round a cycle, so it may have put some step off for ever.
    Unproven,
}

impl<'a, A: Actors> Engine<'a, A> {
    fn sweep<'m>(&self, mode: Mode<'m>) -> Sweep<'m, A>
    where
        'a: 'm,
    {
        Sweep::new(self.catalog, self.limits, self.threads, mode)
    }

    fn reduced(&self, order: &Order) -> Reduced {
        let in_full = Mode {
            subsume: true,
            ..Mode::default()
        };
        let mode = Mode {
            order: Some(order),
            ..in_full
        };
        let mut sweep = self.sweep(mode);
        // The reduction makes some paths longer, so a second sweep follows as far as each violation.
        let mut nearest = None;
        let mut effects_seen = 0;
        while sweep.advance().is_some() {
            let effects = self.catalog.effects.since(effects_seen);
            effects_seen += effects.len();
            if self.limits.stopped().is_none() {
                if (effects.iter().filter_map(|e| e.crash)).any(|crash| !order.expects(crash)) {
                    return Reduced::UnexpectedCrash;
                }
                if matches!(sweep.findings.stopped, Some(Stop::Cap(_))) {
                    return Reduced::Unproven;
                }
            }
            let violated = sweep.findings.violated();
            if violated != 0 {
                let nearest = nearest.get_or_insert_with(|| self.sweep(in_full));
                nearest.serves = Some((sweep.findings.states, sweep.findings.depth));
                while violated & !nearest.findings.violated() != 0 && nearest.advance().is_some() {}
            }
        }
        let mut findings = self.findings(sweep);
        if let Some(nearest) = nearest {
            findings.violations.extend(nearest.findings.violations);
            findings.stopped = findings.stopped.or(self.limits.stopped());
        }
        if findings.stopped.is_none() && self.find_cycle(mode, &mut findings).is_some() {
            return Reduced::Unproven;
        }
        Reduced::Done(findings)
    }

    /// Frees a sweep that has ended, and adds what its steps showed.
    fn findings(&self, sweep: Sweep<A>) -> Findings {
        let mut findings = sweep.findings;
        for effect in self.catalog.effects.since(0) {
            findings.rules.extend(&effect.rules);
            findings.witnessed |= effect.witnessed;
        }
        findings
    }

    /// Follows a sweep that took every step with the search for an endless exchange.
    fn conclude(&self, sweep: Sweep<A>) -> Findings {
        let mut findings = self.findings(sweep);
        let settles = self.catalog.system.settles_bit() & !findings.violated();
        if settles != 0
            && matches!(findings.stopped, None | Some(Stop::Cap(_)))
            && let Some(lasso) = self.find_cycle(Mode::default(), &mut findings)
        {
            findings.violations.insert(settles, lasso);
        }
        findings
    }

    /// Looks for a cycle among the states of a finished sweep. If the steps alone do not rule one out,
    /// that takes a second sweep, and a limit that ends it is added to the findings.
    fn find_cycle(&self, mode: Mode, findings: &mut Findings) -> Option<Counterexample<Choice>> {
        let steps = acyclic::suspects(self.catalog);
        if steps.is_empty() {
            return None;
        }
        let watch = |step| steps.contains(&step);
        let mut sweep = self.sweep(Mode {
            watch: Some(&watch),
            ..mode
        });
        sweep.serves = Some((findings.states, findings.depth));
        let mut suspects = Suspects::default();
        while let Some(transitions) = sweep.advance() {
            for t in transitions {
                suspects.add(t.number, t.from, t.choice, t.to);
            }
        }
        if !matches!(sweep.findings.stopped, None | Some(Stop::Cap(_))) {
            findings.stopped = sweep.findings.stopped;
            return None;
        }
        let (entry, cycle) = suspects.first_cycle()?;
        let actions = sweep.tree.path(entry);
        Some(Counterexample { actions, cycle })
    }
}
