//! An egress holds the Path Segments that a central controller allocates (SEG §5.2, RFC 9050 §5.5).

use super::{Binding, Pcc, Refusal, Requester};
use crate::session::Negotiated;
use crate::speaker::{Features, LspEvent, MAX_NAME, Outputs, PeerId, Support, Timer, require};
use crate::spec::rule::{self, Rule};
use crate::wire::{
    self, Attributes, Cci, Instruction, Label, PathFec, PathSegment, Pdu, Report, SegmentValue,
    SetupType, SpeakerId, Srp, SymbolicName,
};

/// An instruction in force.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Held {
    controller: PeerId,
    /// Its SPEAKER-ENTITY-ID, by which each PCE can tell from a report whether it is that controller.
    owner: Option<SpeakerId>,
    fec: PathFec,
    segment: PathSegment,
    own_allocation: bool,
}

impl Held {
    pub fn binding(&self) -> Binding {
        Binding::of_instruction(&self.fec, self.segment, self.owner.clone())
    }

    /// Whether a later request is about this path and value. One that leaves the value to the PCC is about any.
    fn is_named_by(&self, fec: &PathFec, cci: &Cci) -> bool {
        let any_value = cci.pcc_allocation && cci.sid == 0;
        (&self.fec.name, self.fec.identifiers) == (&fec.name, fec.identifiers)
            && (any_value || label_of(cci) == Some(self.segment.value))
    }
}

fn label_of(cci: &Cci) -> Option<SegmentValue> {
    Label::new(cci.sid & Label::MAX.get()).map(SegmentValue::Mpls)
}

fn name_of(fec: &PathFec) -> SymbolicName {
    fec.name.clone().unwrap_or_else(|| "".into())
}

impl Requester {
    /// Refuses a request with a CCI or a FEC that is not a Path Segment's. Without them it would
    /// read as the deletion, update or takeover of an LSP (RFC 9050 §5.4, §5.5.3.2).
    pub(super) fn check_instruction_kind(&self, attributes: &Attributes) -> Result<(), Rule> {
        if !attributes.has_foreign_instruction() {
            return Ok(());
        }
        require(
            self.negotiated.has(Features::PCECC),
            rule::PCECC_NOT_NEGOTIATED,
        )?;
        Err(match self.srp.remove {
            true => rule::CCI_UNKNOWN_LABEL,
            false => rule::CCI_INVALID,
        })
    }
}

impl Pcc {
    pub(super) fn instruct(
        &mut self,
        requester: &Requester,
        instruction: Instruction,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        require(
            requester.negotiated.has(Features::PCECC),
            rule::PCECC_NOT_NEGOTIATED,
        )?;
        let Instruction { fec, cci } = instruction;
        if requester.srp.remove {
            let held = self
                .instructions
                .get(&cci.cc_id)
                .filter(|held| held.is_named_by(&fec, &cci));
            let controller = held.ok_or(rule::CCI_UNKNOWN_LABEL)?.controller;
            // A removal that crossed another PCE's claim would free a label which that PCE may be giving out.
            require(
                controller == requester.pce || self.negotiated_with(controller).is_none(),
                rule::CCI_FAILED,
            )?;
            let held = self
                .instructions
                .remove(&cci.cc_id)
                .ok_or(rule::CCI_UNKNOWN_LABEL)?;
            out.cite_rule(rule::CCI_REMOVED);
            self.retire(cci.cc_id, &held, Some(requester), out);
            return Ok(());
        }
        require(cci.cc_id != 0 && cci.cc_id != u32::MAX, rule::CCI_INVALID)?;
        require(
            requester.negotiated.has(Features::MPLS_SEGMENT),
            match self.local.config.without_segments {
                Support::Refused => rule::SEGMENT_TLV_UNSUPPORTED,
                Support::Unknown => rule::CCI_INVALID,
            },
        )?;
        // A Path Segment is a label, never an index, and goes with the SR setup type (SEG §4.2.1).
        require(
            requester.srp.setup_type == Some(SetupType::SR) && (cci.is_value || cci.pcc_allocation),
            rule::CCI_INVALID,
        )?;
        let owner = requester.negotiated.peer_identity.clone();
        let held = match self.instructions.get(&cci.cc_id) {
            // An egress cannot see whether the LSP is an orphan at its ingress, so it grants any claim.
            Some(held) => {
                require(held.is_named_by(&fec, &cci), rule::CCI_FAILED)?;
                out.cite_rule(rule::CCI_TAKEOVER);
                Held {
                    controller: requester.pce,
                    owner,
                    ..(**held).clone()
                }
            }
            None => {
                let segment = self.bind(&fec, &cci, out)?;
                Held {
                    controller: requester.pce,
                    owner,
                    fec,
                    segment,
                    own_allocation: cci.pcc_allocation,
                }
            }
        };
        out.cite_rule(rule::PCECC_EGRESS_CONFIRMS);
        self.report_instruction(cci.cc_id, &held, false, Some(requester), out);
        self.instructions.insert(cci.cc_id, Box::new(held));
        Ok(())
    }

    fn bind(&mut self, fec: &PathFec, cci: &Cci, out: &mut Outputs) -> Result<PathSegment, Rule> {
        let names = fec.name.iter().chain(&fec.speaker_id);
        require(
            names
                .into_iter()
                .all(|name| name.as_bytes().len() <= MAX_NAME),
            rule::CCI_INVALID,
        )?;
        // The label is in the object and in its TLV, and neither can be trusted if they differ.
        let segment = cci
            .segment
            .filter(|segment| Some(segment.value) == label_of(cci))
            .ok_or(rule::CCI_INVALID)?;
        if cci.pcc_allocation {
            return self.allocate(
                &name_of(fec),
                segment.value,
                (rule::CCI_INVALID, rule::CCI_CANNOT_ALLOCATE),
                out,
            );
        }
        let in_range = self
            .config
            .controller_labels
            .is_some_and(|range| range.contains(segment.value));
        require(in_range, rule::CCI_OUT_OF_RANGE)?;
        let is_free = self
            .controller_pool
            .as_ref()
            .is_some_and(|pool| pool.find(segment.value).is_some());
        require(is_free && !self.refuses(Refusal::Segment), rule::CCI_FAILED)?;
        self.controller_pool
            .iter_mut()
            .for_each(|pool| pool.take(segment.value));
        self.tell(&name_of(fec), LspEvent::Bound(segment), out);
        Ok(segment)
    }

    fn retire(
        &mut self,
        cc_id: u32,
        held: &Held,
        requester: Option<&Requester>,
        out: &mut Outputs,
    ) {
        self.free(&name_of(&held.fec), held.segment, out);
        self.report_instruction(cc_id, held, true, requester, out);
    }

    fn report_instruction(
        &self,
        cc_id: u32,
        held: &Held,
        remove: bool,
        requester: Option<&Requester>,
        out: &mut Outputs,
    ) {
        for (pce, _) in self
            .stateful_pces()
            .filter(|(_, negotiated)| negotiated.has(Features::PCECC))
        {
            let srp = requester
                .filter(|requester| requester.pce == pce)
                .map(|requester| requester.srp);
            self.send(
                pce,
                report(
                    cc_id,
                    held,
                    srp,
                    wire::Lsp {
                        remove,
                        ..wire::Lsp::default()
                    },
                ),
                out,
            );
        }
    }

    pub(super) fn synchronise_instructions(
        &self,
        pce: PeerId,
        negotiated: &Negotiated,
        out: &mut Outputs,
    ) {
        for (cc_id, held) in self
            .instructions
            .iter()
            .filter(|_| negotiated.has(Features::PCECC))
        {
            out.cite_rule(rule::CCI_SYNC);
            self.send(
                pce,
                report(
                    *cc_id,
                    held,
                    None,
                    wire::Lsp {
                        sync: true,
                        ..wire::Lsp::default()
                    },
                ),
                out,
            );
        }
    }

    pub(super) fn interrupt_instructions(&self, pce: PeerId, out: &mut Outputs) {
        if self
            .instructions
            .values()
            .any(|held| held.controller == pce)
        {
            out.cite_rule(rule::CCI_STATE_TIMEOUT);
            if let Some(timeout) = self
                .config
                .state_timeout
                .filter(|_| self.config.expire_instructions)
            {
                out.start(Timer::Instructions(pce), timeout);
            }
        }
    }

    pub(super) fn expire_instructions(&mut self, pce: PeerId, out: &mut Outputs) {
        if self.negotiated_with(pce).is_some() {
            return;
        }
        let (lost, kept) = std::mem::take(&mut self.instructions)
            .into_iter()
            .partition(|(_, held)| held.controller == pce);
        self.instructions = kept;
        for (cc_id, held) in lost {
            out.cite_rule(rule::CCI_STATE_TIMEOUT);
            self.retire(cc_id, &held, None, out);
        }
    }
}

fn report(cc_id: u32, held: &Held, answers: Option<Srp>, lsp: wire::Lsp) -> Pdu {
    let srp = Some(Srp {
        setup_type: Some(SetupType::SR),
        ..answers.unwrap_or_default()
    });
    let cci = Cci {
        pcc_allocation: held.own_allocation,
        ..Cci::new(cc_id, held.segment)
    };
    let instruction = Some(Instruction {
        fec: held.fec.clone(),
        cci,
    });
    let speaker_id = held.owner.clone();
    Pdu::Report(vec![Report {
        srp,
        lsp: wire::Lsp { speaker_id, ..lsp },
        instruction,
        ..Report::default()
    }])
}
