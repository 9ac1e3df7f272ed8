//! The PCE as a central controller, which allocates Path Segments itself (SEG §5.2).

use super::Pce;
use super::request::Body;
use super::track::{Entry, Handle, Hold, Key, Lease, Track, Upkeep};
use crate::pcc::Binding;
use crate::speaker::{Features, Outputs, PeerId, meets, name_fits, require};
use crate::spec::rule::{self, Rule};
use crate::wire::{
    self, Cci, EndPoints, Initiate, Instruction, LspIdentifiers, PathFec, PathSegment,
    SegmentValue, SetupType, SpeakerId, Srp,
};

impl Pce {
    /// Whether this PCE, and not the egress, allocates such a value. An instruction carries only a label.
    pub(super) fn is_central(&self, egress: PeerId, value: SegmentValue) -> bool {
        let is_label = |value| matches!(value, SegmentValue::Mpls(_));
        is_label(value)
            && (self.config.controller_labels).is_some_and(|range| is_label(range.first))
            && (self.terms(egress)).is_some_and(|terms| terms.has(Features::PCECC))
    }

    /// A value that the ingress is asking for has the scope that it asks for.
    pub(super) fn scope_for(&self, key: &Key, wanted: SegmentValue, out: &mut Outputs) -> bool {
        let request = self
            .lsp(key.ingress, &key.name)
            .and_then(|(_, lsp)| lsp.request);
        match request.filter(|request| meets(wanted, request.value)) {
            Some(request) => {
                out.apply(rule::PCECC_LOCAL_POLICY);
                request.local
            }
            None => self.config.local_scope,
        }
    }

    /// Frees a label that the egress refused, unless it turns out to be bound there.
    pub(super) fn release_label(&mut self, egress: PeerId, label: SegmentValue) {
        let is_bound = (self.client(egress))
            .is_some_and(|client| client.instructions.contains_key(&cc_id(label)));
        if !is_bound {
            self.free_label(egress, label);
        }
    }

    /// The PCInitiate that tells an egress of a label, which is taken from now on.
    pub(super) fn new_instruction(
        &mut self,
        key: &Key,
        egress: PeerId,
        segment: PathSegment,
        out: &mut Outputs,
    ) -> Body {
        out.apply_all(&[
            rule::PCECC_INFORMS_EGRESS,
            rule::FEC_NAMES_PATH,
            rule::CCI_HAS_SEGMENT_TLV,
            rule::PCECC_NEEDS_CAPABILITY,
        ]);
        self.take_label(egress, segment);
        let cci = Cci::new(cc_id(segment.value), segment);
        instruction(key, egress, cci, self.config.identity.clone(), false)
    }

    /// Sends an instruction again, to remove it or to claim it. It names the PCE that has it now.
    pub(super) fn repeat_instruction(
        &self,
        key: &Key,
        entry: &Entry,
        cc_id: u32,
        remove: bool,
    ) -> Body {
        let held = self
            .client(entry.egress)
            .and_then(|client| client.instructions.get(&cc_id));
        let owner = held.and_then(|held| held.owner.clone());
        let cci = Cci::new(cc_id, entry.value.unwrap_or_default());
        instruction(key, entry.egress, cci, owner, remove)
    }

    /// Records an instruction. `asked` says that the report answers a request of this PCE.
    pub(super) fn instruction_reported(
        &mut self,
        egress: PeerId,
        lsp: &wire::Lsp,
        Instruction { fec, cci }: &Instruction,
        asked: bool,
    ) -> Result<(), Rule> {
        let fits = fec.name.iter().chain(&lsp.speaker_id).all(name_fits);
        let segment = cci.segment.filter(|_| fits);
        let segment = segment.ok_or(rule::REPORT_NOT_PROCESSED)?;
        let binding = Binding::of_instruction(fec, segment, lsp.speaker_id.clone());
        let old = self
            .client(egress)
            .and_then(|client| client.instructions.get(&cci.cc_id));
        // An ID keeps its path. Were it to pass between two, the PCE would bind each again in turn, for ever.
        require(
            old.is_none_or(|old| key_of(old) == key_of(&binding)),
            rule::REPORT_NOT_PROCESSED,
        )?;

        let is_new = old.is_none();
        self.instruction_removed(egress, cci.cc_id);
        self.take_label(egress, segment);

        let is_own = match &binding.owner {
            Some(_) => binding.owner == self.config.identity,
            None => !self.config.standby,
        };
        // With only a name or only identifiers the path cannot be told, so the label is merely taken.
        if fec.name.is_some() && fec.identifiers.is_some() {
            let key = key_of(&binding);
            let holds_lsp =
                (self.lsp(key.ingress, &key.name)).is_some_and(|(_, lsp)| lsp.delegated);
            let hold = if asked || is_own {
                Hold::Ours
            } else if lsp.sync || (holds_lsp && is_new) {
                Hold::Unclaimed
            } else {
                // Another PCE has just given it, or claimed it.
                Hold::Theirs
            };
            self.touch(&key, |_, track| {
                let upkeep = &mut track.segment.upkeep;
                if holds_lsp && *upkeep == Upkeep::Unsettled {
                    *upkeep = Upkeep::Ours;
                }
                if hold == Hold::Theirs && *upkeep == Upkeep::Unsettled {
                    *upkeep = Upkeep::Theirs;
                }
                track.segment.entries.push(Entry {
                    egress,
                    slot: 0,
                    handle: Handle::Instruction(cci.cc_id),
                    value: Some(segment),
                    hold,
                    lease: Lease::AtOnce,
                });
            });
        }
        if let Some(client) = self.client_mut(egress) {
            client.instructions.insert(cci.cc_id, Box::new(binding));
        }
        Ok(())
    }

    pub(super) fn instruction_removed(&mut self, egress: PeerId, cc_id: u32) {
        let Some(old) =
            (self.client_mut(egress)).and_then(|client| client.instructions.remove(&cc_id))
        else {
            return;
        };
        self.free_label(egress, old.segment.value);
        self.touch(&key_of(&old), |_, track| {
            let place = (egress, Handle::Instruction(cc_id));
            (track.segment.entries).retain(|entry| (entry.egress, entry.handle) != place);
        });
    }
}

impl Track {
    /// An instruction has no delegate, so the PCE that gains the LSP claims it (RFC 9050 §5.5.5).
    pub(super) fn claim_instructions(&mut self) {
        for entry in &mut self.segment.entries {
            if matches!(
                (entry.handle, entry.hold),
                (Handle::Instruction(_), Hold::Theirs)
            ) {
                entry.hold = Hold::Unclaimed;
            }
        }
    }
}

fn key_of(binding: &Binding) -> Key {
    Key {
        ingress: binding.ingress,
        name: binding.name.clone(),
    }
}

/// A label is bound once at an egress, so it serves as the CC-ID, and a restart loses no counter.
fn cc_id(value: SegmentValue) -> u32 {
    match value {
        SegmentValue::Mpls(label) => label.get(),
        SegmentValue::Srv6(_) => 0,
    }
}

fn instruction(
    key: &Key,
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
