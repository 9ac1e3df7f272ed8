//! The alias `literal` in traces.
//!
//! Which choice is literal is a judgement, and may change. So a trace names each choice, and one that has
//! the alias all the same is from release 0.1.0, and means what that release meant.

use std::collections::BTreeMap;

use pcep_io::settings;

use crate::scenario::Scenario;

/// The choices that release 0.1.0 called literal and did not recommend. Elsewhere it meant the recommended one.
const LITERAL_IN_FIRST_RELEASE: &[(&str, &str)] = &[
    ("crossing-report", "withdrawal"),
    ("delete-all-reply", "silent"),
    ("delete-all-scope", "created"),
    ("delete-during-allocation", "forget"),
    ("egress-name-clash", "lsp-name"),
    ("egress-refusal-unreported", "silent"),
    ("egress-role", "omit"),
    ("egress-state-timeout", "accept-loss"),
    ("ingress-modify-refused", "new"),
    ("migration-refused", "report"),
    ("modify-frees-early", "in-place"),
    ("pcecc-order", "ingress-first"),
    ("pcreq-hides-segment", "nobody"),
    ("reconcile-segments", "each-pcc"),
    ("rollback-refused", "stop"),
    ("rollback-without-previous", "keep"),
    ("takeover-race", "refuse"),
    ("update-without-tlv", "withdraws"),
];

impl Scenario {
    /// The scenario with a choice's own name wherever it had `literal` or `recommended`.
    pub(super) fn with_named_choices(&self) -> Self {
        let mut named = self.clone();
        for (id, name) in named.all_readings().flatten() {
            if let Ok(choice) = settings::choice(id, name) {
                choice.name().clone_into(name);
            }
        }
        named
    }

    /// Gives `literal` the meaning that it had in release 0.1.0.
    pub(super) fn migrate_literal(&mut self) {
        let aliases = self.all_readings().flatten().filter(|it| it.1 == "literal");
        for (id, name) in aliases {
            let released = LITERAL_IN_FIRST_RELEASE.iter().find(|it| it.0 == id);
            released.map_or("recommended", |it| it.1).clone_into(name);
        }
    }

    fn all_readings(&mut self) -> impl Iterator<Item = &mut BTreeMap<String, String>> {
        let own = self.nodes.values_mut().map(|node| &mut node.readings);
        own.chain([&mut self.readings])
    }
}
