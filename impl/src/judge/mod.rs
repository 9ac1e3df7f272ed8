//! The rules about one message, written once for the speakers, `decode`, the audit and the probe.
//!
//! A speaker refuses the first fault that it finds, and the audit reports them all. What depends on
//! the history of a session is left to each of them. This module has no stable API.

mod extension;
mod form;
mod message;
mod open;
mod path;

pub use self::extension::{Extensions, Usage, extension_open};
pub use self::form::{ReportContents, grammar, is_printable, tlvs};
pub use self::message::message;
pub use self::open::{features, open, pcc_open, pce_open};
pub use self::path::{PathLimits, ero_fault, request, sid_depth_bound};
use crate::spec::rule::Rule;

/// One way in which a message is wrong.
#[derive(Clone, Debug)]
pub struct Fault {
    /// What its sender broke.
    pub broken: Rule,
    /// The rule under which its receiver refuses it, if one does.
    pub refusal: Option<Rule>,
    /// What a receiver must have announced for that refusal to be certain. Others may ignore the fault.
    pub refused_by: Extensions,
    /// What was seen.
    pub text: String,
}

/// The faults of a message, in the order in which a speaker looks for them.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Faults(pub Vec<Fault>);

impl Faults {
    #[cold]
    fn add(&mut self, broken: Rule, refusal: impl Into<Option<Rule>>, text: impl Into<String>) {
        self.0.push(Fault {
            broken,
            refusal: refusal.into(),
            refused_by: Extensions::empty(),
            text: text.into(),
        });
    }

    /// A fault that only the speakers of an extension refuse, under the same rule.
    #[cold]
    fn add_for(&mut self, refused_by: Extensions, rule: Rule, text: impl Into<String>) {
        self.0.push(Fault {
            broken: rule,
            refusal: Some(rule),
            refused_by,
            text: text.into(),
        });
    }

    /// Fails with the rule under which a speaker refuses the message.
    pub(crate) fn refusal(self) -> Result<(), Rule> {
        let first = self.0.iter().find_map(|fault| fault.refusal);
        first.map_or(Ok(()), Err)
    }
}
