//! Shorthand with which a procedure records what it does.

use std::time::Duration;

use super::{LspEvent, Notice, Output, Outputs, PeerId, Timer};
use crate::spec::reading::Choice;
use crate::spec::rule::Rule;
use crate::wire::{Dialect, SymbolicName};

/// Refuses under `rule` unless the condition holds.
pub(crate) fn require(condition: bool, rule: Rule) -> Result<(), Rule> {
    if condition { Ok(()) } else { Err(rule) }
}

/// The rule that says a thing in this dialect.
pub(crate) fn in_dialect(dialect: Dialect, rfc: Rule, draft: Rule) -> Rule {
    if dialect == Dialect::Draft {
        draft
    } else {
        rfc
    }
}

impl Outputs {
    /// With room for an ordinary step, since growing the lists would cost more than the step.
    pub(crate) fn for_step() -> Self {
        Self {
            items: Vec::with_capacity(6),
            rules: Vec::with_capacity(24),
            choices: Vec::new(),
        }
    }

    pub(crate) fn cite_rule(&mut self, rule: Rule) {
        if !self.rules.contains(&rule) {
            self.rules.push(rule);
        }
    }

    pub(crate) fn cite_rules(&mut self, rules: &[Rule]) {
        rules.iter().for_each(|rule| self.cite_rule(*rule));
    }

    /// Records that a choice made a difference here, so that a trace can say why.
    pub(crate) fn cite_choice(&mut self, choice: Choice) {
        if !choice.is_recommended() && !self.choices.contains(&choice) {
            self.choices.push(choice);
        }
    }

    pub(crate) fn start(&mut self, timer: Timer, after: Duration) {
        self.items.push(Output::StartTimer { timer, after });
    }

    pub(crate) fn stop(&mut self, timer: Timer) {
        self.items.push(Output::StopTimer(timer));
    }

    pub(crate) fn tell(&mut self, notice: Notice) {
        self.items.push(Output::Notice(notice));
    }

    pub(crate) fn tell_of(&mut self, ingress: PeerId, name: &SymbolicName, event: LspEvent) {
        let name = name.clone();
        self.tell(Notice::Lsp {
            ingress,
            name,
            event,
        });
    }
}
