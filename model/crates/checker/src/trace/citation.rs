//! The one section to cite for a step, out of the many rules that any message touches.

use pcep_proto::spec::rule::{self, Document, Rule};

use super::Step;

/// The sections that describe procedures, and not encodings. A final dot takes in the subsections.
const PROCEDURES: &[(Document, &[&str])] = &[
    (Document::Seg, &["5."]),
    (Document::Init, &["5.3", "5.4", "5.5", "6", "7"]),
    (
        Document::Rfc8231,
        &["5.7.2", "5.7.2.", "5.7.3", "5.7.4", "5.7.5", "5.8."],
    ),
    (Document::Rfc9050, &["5.5."]),
    (Document::Rfc5440, &["4.2."]),
];

/// Rules of those sections that a report or an update follows whatever it is for.
const ROUTINE: &[Rule] = &[
    rule::INITIATED_NOT_REVOKED,
    rule::UPDATE_KEEPS_DELEGATION,
    rule::REPORT_TO_ALL,
];

fn is_procedure(rule: &Rule) -> bool {
    let ours = PROCEDURES.iter().filter(|it| it.0 == rule.document());
    let mut sections = ours.flat_map(|(_, sections)| *sections);
    let covers = |section: &&str| {
        rule.section() == *section || section.ends_with('.') && rule.section().starts_with(section)
    };
    sections.any(covers) && !ROUTINE.contains(rule)
}

impl Step {
    /// Such as `SEG §5.1.1`: the section that calls for the step's PCErr, or else its first procedure.
    pub fn citation(&self) -> Option<String> {
        let mut rules = self.rules.iter().filter_map(|id| Rule::by_id(id));
        let refusal = rules.clone().find(|rule| rule.error().is_some());
        let rule = refusal.or_else(|| rules.find(is_procedure))?;
        Some(format!("{} §{}", rule.document(), rule.section()))
    }
}
