//! The fast engine: a state is a few numbers, and each distinct step of a node runs once.

mod acyclic;
mod bfs;
mod catalog;
mod ends;
mod expand;
mod input;
mod nodes;
mod order;
mod survey;
mod tables;
mod unbounded;
mod visited;

use bfs::Bfs;
use catalog::Catalog;
use expand::Mode;
use order::Order;
pub use survey::{FirstStep, survey};

use crate::endless;
use crate::lasso::{CycleEdges, Cycles};
use crate::limits::Limits;
use crate::network::{Actors, Marks, System};
use crate::options::Options;
use crate::outcome::Stop;
use crate::raw_outcome::{RawOutcome, spell};

pub fn run<A: Actors>(system: &System<A>, options: &Options, limits: &Limits) -> RawOutcome {
    if system.is_unbounded() {
        return unbounded::run(system, options, limits);
    }
    let threads = options.threads.get();
    let mut renumber = false;
    if let Some(mut order) = Order::new(system).filter(|_| options.reduce) {
        let catalog = &Catalog::new(system, true);
        loop {
            match (Engine {
                catalog,
                limits,
                threads,
            })
            .reduced(&order)
            {
                Reduced::Done(raw) => return raw,
                Reduced::UnexpectedCrash(wiser) => order = wiser,
                Reduced::PassedCap => break,
                Reduced::Cycle(cycles) => {
                    // Where real IDs close the loop too, they give the very trace that `plain` does.
                    renumber = !matches!(cycles, Cycles::Endless(lasso)
                        if endless::closes(system, &spell(system, &lasso), false));
                    break;
                }
            }
        }
    }
    let catalog = &Catalog::new(system, renumber);
    let engine = Engine {
        catalog,
        limits,
        threads,
    };
    let mut bfs = engine.bfs(Mode {
        subsume: options.reduce,
        ..Mode::default()
    });
    while bfs.advance().is_some() {}
    engine.conclude(bfs)
}

struct Engine<'a, A: Actors> {
    catalog: &'a Catalog<'a, A>,
    limits: &'a Limits,
    threads: usize,
}

/// How a search with partial-order reduction ended. After a cap or a cycle it proves nothing, since
/// it may have put some step off for ever.
enum Reduced {
    Done(RawOutcome),
    UnexpectedCrash(Order),
    PassedCap,
    Cycle(Cycles),
}

impl<'a, A: Actors> Engine<'a, A> {
    fn bfs<'m>(&self, mode: Mode<'m>) -> Bfs<'m, A>
    where
        'a: 'm,
    {
        Bfs::new(self.catalog, self.limits, self.threads, mode)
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
        let mut bfs = self.bfs(mode);
        // The reduction makes some paths longer, so a second pass follows as far as each violation.
        let mut nearest = None;
        let mut effects_seen = 0;
        while bfs.advance().is_some() {
            let effects = self.catalog.effects.since(effects_seen);
            effects_seen += effects.len();
            if self.limits.stopped().is_none() {
                if let Some(wiser) = effects.iter().find_map(|it| order.surprised_by(it)) {
                    return Reduced::UnexpectedCrash(wiser);
                }
                if matches!(bfs.raw.stopped, Some(Stop::Cap(_))) {
                    return Reduced::PassedCap;
                }
            }
            let violated = bfs.raw.violated();
            if violated != 0 {
                let nearest = nearest.get_or_insert_with(|| self.bfs(in_full));
                nearest.serves = Some((bfs.raw.states, bfs.raw.depth));
                while violated & !nearest.raw.violated() != 0 && nearest.advance().is_some() {}
            }
        }
        let mut raw = self.finish(bfs);
        if let Some(nearest) = nearest {
            raw.violations.extend(nearest.raw.violations);
            raw.stopped = raw.stopped.or(self.limits.stopped());
        }
        if raw.stopped.is_some() {
            return Reduced::Done(raw);
        }
        match self.find_cycles(mode, &mut raw) {
            Cycles::None => Reduced::Done(raw),
            cycles => Reduced::Cycle(cycles),
        }
    }

    /// Frees a pass that has ended, and adds what its steps showed.
    fn finish(&self, bfs: Bfs<A>) -> RawOutcome {
        let (mut raw, shown) = (bfs.raw, self.shown_by_steps());
        raw.witnessed |= shown.witnessed;
        raw.exercised |= shown.exercised;
        for effect in self.catalog.effects.since(0) {
            raw.rules.extend(&effect.rules);
        }
        raw
    }

    fn shown_by_steps(&self) -> Marks {
        let mut marks = Marks::default();
        for effect in self.catalog.effects.since(0) {
            marks.witnessed |= effect.witnessed;
            marks.exercised |= effect.exercised & !self.catalog.system.settles_bit();
        }
        marks
    }

    /// Follows a pass that took every step with the search for an endless exchange.
    fn conclude(&self, bfs: Bfs<A>) -> RawOutcome {
        let mut raw = self.finish(bfs);
        let settles = self.catalog.system.settles_bit() & !raw.violated();
        if settles != 0
            && matches!(raw.stopped, None | Some(Stop::Cap(_)))
            && let Cycles::Endless(lasso) = self.find_cycles(Mode::default(), &mut raw)
        {
            raw.violations.insert(settles, lasso);
        }
        raw
    }

    /// Looks for a cycle among the states of a finished pass. If the steps alone do not rule one out,
    /// that takes a second pass, and a limit that ends it is added to the outcome.
    fn find_cycles(&self, mode: Mode, raw: &mut RawOutcome) -> Cycles {
        let steps = acyclic::cycle_edges(self.catalog);
        if steps.is_empty() {
            return Cycles::None;
        }
        let watch = |step| steps.contains(&step);
        let mut bfs = self.bfs(Mode {
            watch: Some(&watch),
            fairness: true,
            ..mode
        });
        bfs.serves = Some((raw.states, raw.depth));
        let mut cycle_edges = CycleEdges::default();
        while let Some(transitions) = bfs.advance() {
            for t in transitions {
                cycle_edges.add(t.number, t.from, t.choice, t.delay, t.to);
            }
        }
        if !matches!(bfs.raw.stopped, None | Some(Stop::Cap(_))) {
            raw.stopped = bfs.raw.stopped;
            return Cycles::None;
        }
        cycle_edges.cycles(&bfs.tree)
    }
}
