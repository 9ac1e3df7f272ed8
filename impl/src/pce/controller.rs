//! The PCE as a central controller, which allocates Path Segments itself (SEG §5.2).

use super::Pce;
use super::request::Body;
use super::track::{Entry, Handle, Hold, Key, Lease};
use crate::pcc::Binding;
use crate::speaker::{Features, Outputs, PeerId, Reason, meets, name_fits, require};
use crate::spec::rule::{self, Rule};
use crate::wire::{
    Cci, EndPoints, Initiate, Instruction, LspIdentifiers, PathFec, PathSegment, SegmentValue,
    SetupType, Srp,
};

impl Pce {
    /// Whether this PCE, and not the egress, allocates the egress's Path Segments.
    pub(super) fn is_central(&self, egress: PeerId) -> bool {
        self.config.controller_labels.is_some()
            && self
                .terms(egress)
                .is_some_and(|terms| terms.has(Features::PCECC))
    }

    pub(super) fn choose_label(
        &self,
        egress: PeerId,
        wanted: SegmentValue,
        out: &mut Outputs,
    ) -> Result<SegmentValue, Reason> {
        out.apply(rule::PCECC_LABEL_SPACE_KNOWN);
        let pool = self.client(egress).and_then(|client| client.pool.as_ref());
        pool.filter(|pool| pool.serves(wanted))
            .ok_or(Reason::InvalidSegment)?
            .find(wanted)
            .ok_or(Reason::SegmentUnavailable)
    }

    /// Frees a label that the egress refused, unless it turns out to be bound there.
    pub(super) fn release_label(&mut self, egress: PeerId, label: SegmentValue) {
        let Some(client) = self.client_mut(egress) else {
            return;
        };
        if !client.instructions.contains_key(&cc_id(label)) {
            client.pool.iter_mut().for_each(|pool| pool.free(label));
        }
    }

    /// The PCInitiate that tells an egress of a label, which is taken from now on.
    pub(super) fn new_instruction(
        &mut self,
        key: &Key,
        egress: PeerId,
        ends: EndPoints,
        mut segment: PathSegment,
        out: &mut Outputs,
    ) -> Body {
        // A value that the ingress is asking for has the scope that it asks for.
        let request = self.lsp(key.ingress, &key.name).and_then(|(_, lsp)| {
            let in_use = lsp.segment.is_some_and(|used| used.value == segment.value);
            lsp.request
                .filter(|request| !in_use && meets(segment.value, request.value))
        });
        if let Some(request) = request {
            out.apply(rule::PCECC_LOCAL_POLICY);
            segment.local = request.local;
        }
        out.apply_all(&[
            rule::PCECC_INFORMS_EGRESS,
            rule::FEC_NAMES_PATH,
            rule::CCI_HAS_SEGMENT_TLV,
        ]);
        out.apply(rule::PCECC_NEEDS_CAPABILITY);
        self.client_mut(egress)
            .and_then(|client| client.pool.as_mut())
            .into_iter()
            .for_each(|pool| pool.take(segment.value));
        instruction(key, Some(ends), cc_id(segment.value), segment, false)
    }

    pub(super) fn clean_up(&self, key: &Key, entry: &Entry, cc_id: u32) -> Body {
        instruction(
            key,
            EndPoints::new(key.ingress.0, entry.egress.0),
            cc_id,
            entry.value.unwrap_or_default(),
            true,
        )
    }

    pub(super) fn instruction_reported(
        &mut self,
        egress: PeerId,
        instruction: &Instruction,
        removed: bool,
    ) -> Result<(), Rule> {
        let Instruction { fec, cci } = instruction;
        let (Some(name), Some(identifiers), Some(segment)) = (
            fec.name.clone().filter(name_fits),
            fec.identifiers,
            cci.segment,
        ) else {
            return Err(rule::REPORT_NOT_PROCESSED);
        };
        let Some(client) = self.client_mut(egress) else {
            return Ok(());
        };
        // An ID keeps its path. Were it to pass between two, the PCE would bind each again in turn, for ever.
        let is_same_path =
            |old: &Binding| old.name == name && old.ingress.0 == identifiers.sender();
        let keeps_path = client
            .instructions
            .get(&cci.cc_id)
            .is_none_or(|old| is_same_path(old));
        require(keeps_path || removed, rule::REPORT_NOT_PROCESSED)?;
        let handle = Handle::Instruction(cci.cc_id);
        if let Some(old) = client.instructions.remove(&cci.cc_id) {
            client
                .pool
                .iter_mut()
                .for_each(|pool| pool.free(old.segment.value));
            self.touch(
                &Key {
                    ingress: old.ingress,
                    name: old.name,
                },
                |_, track| {
                    track
                        .segment
                        .entries
                        .retain(|entry| (entry.egress, entry.handle) != (egress, handle));
                },
            );
        }
        if let Some(client) = self.client_mut(egress).filter(|_| !removed) {
            let key = Key {
                ingress: identifiers.sender().into(),
                name: name.clone(),
            };
            client
                .pool
                .iter_mut()
                .for_each(|pool| pool.take(segment.value));
            client.instructions.insert(
                cci.cc_id,
                Box::new(Binding {
                    ingress: key.ingress,
                    name,
                    segment,
                }),
            );
            // Instructions have no delegate, so the controller that is not a standby looks after them all.
            let hold = if self.config.standby {
                Hold::Theirs
            } else {
                Hold::Ours
            };
            let entry = Entry {
                egress,
                slot: 0,
                handle,
                value: Some(segment),
                hold,
                lease: Lease::AtOnce,
            };
            self.touch(&key, |_, track| track.segment.entries.push(entry));
        }
        Ok(())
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
    ends: Option<EndPoints>,
    cc_id: u32,
    segment: PathSegment,
    remove: bool,
) -> Body {
    let identifiers = ends.map(|ends| LspIdentifiers::new(ends, 0, 0));
    let fec = PathFec {
        name: Some(key.name.clone()),
        identifiers,
        speaker_id: None,
    };
    Body::Initiate(Initiate {
        srp: Srp {
            remove,
            setup_type: Some(SetupType::SR),
            ..Srp::default()
        },
        instruction: Some(Instruction {
            fec,
            cci: Cci::new(cc_id, segment),
        }),
        ..Initiate::default()
    })
}
