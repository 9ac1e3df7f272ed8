//! From a seed and a run's number to a scenario that is worth a search.

use pcep_io::Error;

use super::contradiction::Contradiction;
use super::draw;
use super::rng::Rng;
use crate::load::Overrides;
use crate::scenario::Scenario;

/// Ordinarily one draw in three is a contradiction, so this many in a row mean that all are.
const MOST_DRAWS: usize = 200;

/// Draws scenarios. The same seed and run give the same one on every machine.
#[derive(Clone, Debug, Default)]
pub struct Generator {
    pub(super) seed: u64,
    pub(super) base: Option<Scenario>,
    overrides: Overrides,
}

#[derive(Clone, Debug)]
pub struct Drawn {
    /// It is valid, and its starting state can be reached.
    pub scenario: Scenario,
    /// What was wrong with each draw before it.
    pub redrawn: Vec<Contradiction>,
}

impl Generator {
    /// Draws over all of the format, under the recommended readings.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            ..Self::default()
        }
    }

    /// Draws variations of a valid scenario instead.
    pub fn varying(self, base: Scenario) -> Self {
        Self {
            base: Some(base),
            ..self
        }
    }

    /// Makes these changes to every scenario after drawing it.
    pub fn with(self, overrides: Overrides) -> Result<Self, Error> {
        let widest = || draw::network(true, draw::PCES.len(), draw::ROUTERS.len());
        overrides.apply(&mut [self.base.clone().unwrap_or_else(widest)])?;
        Ok(Self { overrides, ..self })
    }

    /// It fails only if the base or the overrides leave nothing but contradictions.
    pub fn draw(&self, run: u64) -> Result<Drawn, Error> {
        let mut rng = Rng::new(self.seed, run);
        let mut redrawn = Vec::new();
        loop {
            let mut scenario = match &self.base {
                Some(base) => draw::variation(&mut rng, base),
                None => draw::afresh(&mut rng),
            };
            self.overrides.rewrite(&mut scenario)?;
            (scenario.name, scenario.about) = (format!("swarm-{}-{run}", self.seed), String::new());
            match Contradiction::of(&scenario) {
                None => return Ok(Drawn { scenario, redrawn }),
                Some(last) if redrawn.len() + 1 == MOST_DRAWS => {
                    return Err(Error::new(format!(
                        "all {MOST_DRAWS} scenarios drawn for run {run} contradict themselves: the last has {}",
                        last.in_words()
                    )));
                }
                Some(contradiction) => redrawn.push(contradiction),
            }
        }
    }
}
