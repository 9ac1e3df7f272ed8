//! The PCE as a central controller, which allocates Path Segments itself (SEG §5.2).
//!
//! The PCE claims another PCE's instruction by sending it again, when it gains the instruction's LSP or that LSP is
//! gone. The egress grants any claim, since it cannot see whether the LSP is an orphan. If another PCE gives an
//! instruction for an LSP that this one holds, this one claims it only if the label is in use. Otherwise it leaves
//! the removal to the other PCE, which would only give it again.
//!
//! If a FEC has only a name or only identifiers, the PCE counts the label as taken and leaves it alone.

use super::entry::{DeleteWhen, Entry, EntryId, Holder};
use super::{Need, RebindDuty, Segment};
use crate::pcc::Binding;
use crate::pce::Pce;
use crate::pce::intent::{LspContext, LspKey};
use crate::pce::request::Body;
use crate::speaker::{Features, PeerId, Reason, meets, name_fits, require};
use crate::spec::rule::{self, Rule};
use crate::wire::{
    self, Cci, EndPoints, Initiate, Instruction, LspIdentifiers, PathFec, PathSegment,
    SegmentValue, SetupType, SpeakerId, Srp,
};

impl LspContext<'_> {
    /// SEG §5.2.2: picks a label and tells the egress. The ingress has it once the egress has confirmed.
    pub(super) fn allocate_label(&mut self, need: Need) -> Result<Option<PathSegment>, Reason> {
        let (pce_scope, value) = (self.pce.config.local_scope, need.wanted);
        let local = self.requested_scope(value).unwrap_or(pce_scope);
        // A label could be one that another egress has lost, if either of them is global.
        let elsewhere = if local {
            (self.pce.at_risk_globally.first()).and_then(|key| self.pce.at_risk.get(key))
        } else {
            self.pce.at_risk.values().next()
        };
        if self.waits_for_rebinding(elsewhere.copied().unwrap_or(need.egress))
            || !self.has_turn(need.egress)
        {
            return Ok(None);
        }
        let mut segment = PathSegment { value, local };
        segment.value = self.pce.choose_label(need.egress, segment, self.out)?;
        if self.tells_ingress_first(need.egress) {
            return Ok(Some(segment));
        }
        self.out.cite_rule(rule::EGRESS_TOLD_FIRST);
        self.send_allocation(need, segment).map(|()| None)
    }

    /// SEG §5.2.2.2: a value that the ingress is asking for has the scope that it asks for.
    fn requested_scope(&mut self, wanted: SegmentValue) -> Option<bool> {
        let request = (self.reported()?.request).filter(|it| meets(wanted, it.value))?;
        self.out.cite_rule(rule::PCECC_LOCAL_POLICY);
        Some(request.local)
    }

    /// SEG §4.3: the PCInitiate that tells an egress of a label, which is taken from now on.
    pub(super) fn new_instruction(&mut self, egress: PeerId, segment: PathSegment) -> Body {
        self.out.cite_rules(&[
            rule::PCECC_INFORMS_EGRESS,
            rule::FEC_NAMES_PATH,
            rule::CCI_HAS_SEGMENT_TLV,
            rule::PCECC_NEEDS_CAPABILITY,
        ]);
        self.pce.take_label(egress, segment);
        let (cci, owner) = (
            Cci::new(cc_id(segment.value), segment),
            &self.pce.config.identity,
        );
        instruction(self.key, egress, cci, owner.clone(), false)
    }

    /// Sends an instruction again, to remove it or to claim it. It names the PCE that has it now.
    pub(super) fn repeat_instruction(&self, entry: &Entry, cc_id: u32, remove: bool) -> Body {
        let held = self.pce.instruction(entry.egress, cc_id);
        let owner = held.and_then(|held| held.owner.clone());
        let cci = Cci::new(cc_id, entry.value.unwrap_or_default());
        instruction(self.key, entry.egress, cci, owner, remove)
    }
}

impl Pce {
    /// Whether this PCE, and not the egress, allocates such a value. An instruction carries only a label.
    pub(super) fn is_central(&self, egress: PeerId, value: SegmentValue) -> bool {
        let is_label = |value| matches!(value, SegmentValue::Mpls(_));
        is_label(value)
            && (self.config.controller_labels).is_some_and(|range| is_label(range.first))
            && (self.negotiated(egress)).is_some_and(|it| it.contains(Features::PCECC))
    }

    /// The same, where the egress or the value may be unknown.
    pub(super) fn allocated(&self, egress: Option<PeerId>, segment: Option<PathSegment>) -> bool {
        (egress.zip(segment)).is_some_and(|(egress, it)| self.is_central(egress, it.value))
    }

    fn instruction(&self, egress: PeerId, cc_id: u32) -> Option<&Binding> {
        Some(self.client(egress)?.instructions.get(&cc_id)?)
    }

    /// Frees a label that the egress refused, unless it turns out to be bound there.
    pub(super) fn release_label(&mut self, egress: PeerId, label: SegmentValue) {
        if self.instruction(egress, cc_id(label)).is_none() {
            self.free_label(egress, label);
        }
    }

    /// Records an instruction. `asked` says that the report answers a request of this PCE.
    pub(in crate::pce) fn instruction_reported(
        &mut self,
        egress: PeerId,
        lsp: &wire::Lsp,
        Instruction { fec, cci }: &Instruction,
        asked: bool,
    ) -> Result<(), Rule> {
        let old = self.instruction(egress, cci.cc_id).map(key_of);
        require(
            old.is_some() || self.has_space(egress),
            rule::REPORT_LIMIT_REACHED,
        )?;
        let fits = fec.name.iter().chain(&lsp.speaker_id).all(name_fits);
        let segment = (cci.segment.filter(|_| fits)).ok_or(rule::REPORT_NOT_PROCESSED)?;
        let binding = Binding::of_instruction(fec, segment, lsp.speaker_id.clone());
        let key = key_of(&binding);
        // An ID keeps its path. Were it to pass between two, the PCE would bind each again in turn, for ever.
        require(
            old.iter().all(|old| *old == key),
            rule::REPORT_NOT_PROCESSED,
        )?;
        self.instruction_removed(egress, cci.cc_id);
        self.take_label(egress, segment);

        let is_own = self.is_own(binding.owner.as_ref());
        let holds_lsp = self.reported(&key).is_some_and(|lsp| lsp.delegated);
        let held = self.reported(&key).filter(|_| holds_lsp && old.is_none());
        // Were the holder to remove what another PCE has just bound, that PCE would bind it again, for ever.
        let is_needed = held.is_some_and(|it| it.segment == Some(segment));
        let holder = if asked || is_own {
            Holder::ThisPce
        } else if lsp.sync || is_needed {
            Holder::Unclaimed
        } else {
            // Another PCE has just given it, or claimed it.
            Holder::OtherPce
        };
        // With only a name or only identifiers the path cannot be told, so the label is merely taken.
        if fec.name.is_some() && fec.identifiers.is_some() {
            self.record(&key, |intent| {
                if holds_lsp {
                    intent.segment.settle_duty(RebindDuty::Ours);
                } else if holder == Holder::OtherPce {
                    intent.segment.settle_duty(RebindDuty::Theirs);
                }
                intent.segment.entries.push(Entry {
                    egress,
                    slot: 0,
                    id: EntryId::Instruction(cci.cc_id),
                    value: Some(segment),
                    holder,
                    inherited: asked && old.is_some(),
                    delete_when: DeleteWhen::Unused,
                });
            });
        }
        if let Some(client) = self.client_mut(egress) {
            client.instructions.insert(cci.cc_id, Box::new(binding));
        }
        Ok(())
    }

    pub(in crate::pce) fn instruction_removed(&mut self, egress: PeerId, cc_id: u32) {
        if let Some(old) = (self.client_mut(egress)).and_then(|it| it.instructions.remove(&cc_id)) {
            self.free_label(egress, old.segment.value);
            let id = EntryId::Instruction(cc_id);
            self.record(&key_of(&old), |it| it.segment.entry_removed(egress, id));
        }
    }
}

impl Segment {
    /// An instruction has no delegate, so the PCE that gains the LSP claims it (RFC 9050 §5.5.5).
    pub(super) fn claim_instructions(&mut self) {
        for entry in &mut self.entries {
            if matches!(entry.id, EntryId::Instruction(_)) && entry.holder == Holder::OtherPce {
                entry.holder = Holder::Unclaimed;
            }
        }
    }
}

fn key_of(binding: &Binding) -> LspKey {
    LspKey::new(binding.ingress, &binding.name)
}

/// A label is bound once at an egress, so it serves as the CC-ID, and a restart loses no counter.
fn cc_id(value: SegmentValue) -> u32 {
    match value {
        SegmentValue::Mpls(label) => label.get(),
        SegmentValue::Srv6(_) => 0,
    }
}

fn instruction(
    key: &LspKey,
    egress: PeerId,
    cci: Cci,
    owner: Option<SpeakerId>,
    remove: bool,
) -> Body {
    let ends = EndPoints::new(key.ingress.0, egress.0);
    let fec = PathFec {
        name: Some(key.name.clone()),
        identifiers: ends.map(|ends| LspIdentifiers::new(ends, 0, 0)),
        speaker_id: None,
    };
    Body::Initiate(Initiate {
        srp: Srp {
            remove,
            setup_type: Some(SetupType::SR),
            ..Srp::default()
        },
        lsp: wire::Lsp {
            speaker_id: owner.filter(name_fits),
            ..wire::Lsp::default()
        },
        instruction: Some(Instruction { fec, cci }),
        ..Initiate::default()
    })
}
