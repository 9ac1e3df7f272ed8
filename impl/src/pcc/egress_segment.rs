//! An egress allocates, changes and frees a Path Segment (SEG §5.1.1).
//!
//! `pce/segment/mod.rs` names the function for each step.

use super::{Lsp, Origin, Pcc, Refusal, Requester};
use crate::speaker::{LspEvent, Outputs, Route, meets};
use crate::spec::reading::choice;
use crate::spec::rule::{self, Rule};
use crate::wire::{self, EndPoints, PathSegment, PlspId, SegmentValue, SymbolicName};

impl Pcc {
    /// An entry that holds a new value for the path. No LSP is set up.
    pub(super) fn new_entry(
        &mut self,
        requester: &Requester,
        name: SymbolicName,
        ends: EndPoints,
        route: Route,
        object: &wire::Lsp,
        out: &mut Outputs,
    ) -> Result<Lsp, Rule> {
        self.local
            .check_ero(&requester.negotiated, route.setup(), route.ero())?;
        let wanted = self.local.segment(
            &requester.negotiated,
            object,
            route.setup(),
            rule::EGRESS_INVALID_SEGMENT,
            out,
        )?;
        let mut entry = Lsp::new(name, ends, route, Origin::Entry(requester.pce));
        if let Some(wanted) = wanted {
            let refusals = (rule::EGRESS_INVALID_SEGMENT, rule::EGRESS_CANNOT_ALLOCATE);
            entry.segment = Some(self.allocate(&entry.name, wanted.value, refusals, out)?);
            out.cite_rule(rule::EGRESS_REPORTS_SEGMENT);
        }
        out.cite_rule(rule::EGRESS_DOES_NOT_SIGNAL);
        Ok(entry)
    }

    /// A PCUpd for an entry gives it another value, or with no TLV takes its value away.
    pub(super) fn change_entry(
        &mut self,
        requester: &Requester,
        id: PlspId,
        object: &wire::Lsp,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        let entry = self.lsps.get(id).ok_or(rule::UPDATE_UNKNOWN_LSP)?.clone();
        let wanted = self.local.segment(
            &requester.negotiated,
            object,
            entry.route.setup(),
            rule::EGRESS_INVALID_SEGMENT,
            out,
        )?;
        let bound =
            wanted.and_then(|wanted| entry.bound().find(|it| meets(it.value, wanted.value)));
        let segment = match wanted {
            Some(_) if bound.is_some() => bound,
            Some(wanted) => {
                let refusals = (rule::EGRESS_INVALID_SEGMENT, rule::EGRESS_CANNOT_MODIFY);
                let segment = self.allocate(&entry.name, wanted.value, refusals, out)?;
                out.cite_rule(rule::EGRESS_MODIFIES_SEGMENT);
                Some(segment)
            }
            None => None,
        };
        let held_down = if segment == entry.segment {
            entry.held_down
        } else {
            (entry.segment).filter(|_| segment.is_some() && self.chose(choice::HOLD_OLD_VALUE))
        };
        for old in entry
            .bound()
            .filter(|it| ![segment, held_down].contains(&Some(*it)))
        {
            self.free(&entry.name, old, out);
        }
        (self.lsps).change(id, |entry| {
            (entry.segment, entry.held_down) = (segment, held_down)
        });
        self.report(id, Some(requester), out);
        Ok(())
    }

    /// Takes a value from this router's own pools, or refuses it as invalid or as not to be had.
    pub(super) fn allocate(
        &mut self,
        name: &SymbolicName,
        wanted: SegmentValue,
        (invalid, unable): (Rule, Rule),
        out: &mut Outputs,
    ) -> Result<PathSegment, Rule> {
        if self
            .config
            .controller_labels
            .is_some_and(|reserved| reserved.contains(wanted))
        {
            out.cite_rule(rule::PCECC_LABEL_SPACE_RESERVED);
            return Err(invalid);
        }
        let missing = if wanted.is_any() { unable } else { invalid };
        let pool = self
            .pools
            .iter()
            .position(|pool| pool.serves(wanted))
            .ok_or(missing)?;
        let value = self.pools[pool]
            .find(wanted)
            .filter(|_| !self.refuses(Refusal::Segment))
            .ok_or(unable)?;
        self.pools[pool].take(value);
        // Nothing keeps another egress from picking the same label. An SRv6 value is under our own locator.
        let may_clash = !self.config.local_scope && wanted == SegmentValue::ANY_MPLS;
        let narrowed = may_clash && self.chose(choice::OWN_LABELS_LOCAL);
        if may_clash && !narrowed {
            out.cite_choice(choice::SCOPE_BY_POLICY);
        }
        let segment = PathSegment {
            value,
            local: self.config.local_scope || narrowed,
        };
        out.cite_rule(if wanted.is_any() {
            rule::SEGMENT_ANY_VALUE
        } else {
            rule::SEGMENT_SPECIFIC_VALUE
        });
        out.cite_rules(&[rule::SEGMENT_SCOPE, rule::SEGMENT_POLICY]);
        self.tell(name, LspEvent::Bound(segment), out);
        Ok(segment)
    }

    pub(super) fn free(&mut self, name: &SymbolicName, segment: PathSegment, out: &mut Outputs) {
        match self
            .controller_pool
            .as_mut()
            .filter(|pool| pool.serves(segment.value))
        {
            Some(pool) => pool.free(segment.value),
            None => self
                .pools
                .iter_mut()
                .for_each(|pool| pool.free(segment.value)),
        }
        self.tell(name, LspEvent::Freed(segment), out);
    }
}
