//! Users' speakers and properties in a [`World`].

use std::sync::Arc;

use pcep_io::Error;

use super::World;
use crate::node::foreign::{Answer, Host, Player, Program, Question};
use crate::node::layout::{Layout, Site};
use crate::property::Judge;
use crate::scenario::Scenario;

/// Plays a foreign node that has no speaker, since the built-in one must never pass for it.
struct Nobody;

impl Player for Nobody {
    fn step(&self, _: &Site, _: &Question) -> Result<Answer, Error> {
        Err(Error::new("its speaker has not been allowed to run"))
    }
}

pub(super) fn hosts(scenario: &Scenario, layout: &Layout) -> Vec<Option<Arc<Host>>> {
    let host = |id| {
        let site = Some(layout.site(id)).filter(|site| site.spec.is_foreign())?;
        let player: Arc<dyn Player> = match scenario.admitted.get(&site.name) {
            Some(_) if site.spec.command.is_some() => Arc::new(Program::new(scenario, layout, id)),
            _ => Arc::new(Nobody),
        };
        Some(Host::new(scenario, layout, id, player))
    };
    layout.ids().map(host).collect()
}

impl World {
    /// Gives a node that the scenario has admitted to a Rust speaker.
    pub fn cast(&mut self, scenario: &Scenario, node: &str, player: Arc<dyn Player>) {
        if let Some(id) = (self.layout.ids()).find(|id| self.layout.site(*id).name == node) {
            self.hosts[id.index()] = Some(Host::new(scenario, &self.layout, id, player));
        }
    }

    /// For adding users' properties and witnesses.
    pub fn judge_mut(&mut self) -> &mut Judge {
        &mut self.judge
    }

    pub fn hosts(&self) -> impl Iterator<Item = &Arc<Host>> {
        self.hosts.iter().flatten()
    }

    /// Whether IDs may be renumbered. The checker cannot reach those in a foreign speaker's state, and does
    /// not know what a user's property does with them.
    pub fn may_renumber(&self) -> bool {
        self.hosts().next().is_none() && !self.judge.has_own()
    }

    /// The same nodes, judged only for the step in which one has failed.
    pub(crate) fn seeking_failure(&self) -> Self {
        Self {
            judge: Judge::of_failure(),
            seeks_failure: true,
            ..self.clone()
        }
    }
}
