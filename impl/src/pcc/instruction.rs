//! An egress holds the Path Segments that a central controller allocates (SEG §5.2, RFC 9050 §5.5).

use super::{Asker, Binding, Pcc, Refusal};
use crate::session::Terms;
use crate::speaker::{Features, LspEvent, MAX_NAME, Outputs, PeerId, Timer, require};
use crate::spec::rule::{self, Rule};
use crate::wire::{
    self, Cci, Instruction, Label, PathFec, PathSegment, Pdu, Report, SegmentValue, SetupType, Srp,
    SymbolicName,
};

/// An instruction in force.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Held {
    controller: PeerId,
    fec: PathFec,
    segment: PathSegment,
    own_allocation: bool,
}

impl Held {
    pub fn binding(&self) -> Binding {
        let ingress = self
            .fec
            .identifiers
            .map_or(std::net::Ipv4Addr::UNSPECIFIED.into(), |ids| ids.sender());
        Binding {
            ingress: ingress.into(),
            name: name_of(&self.fec),
            segment: self.segment,
        }
    }
}

fn name_of(fec: &PathFec) -> SymbolicName {
    fec.name.clone().unwrap_or_else(|| "".into())
}

impl Pcc {
    pub(super) fn instruct(
        &mut self,
        asker: &Asker,
        instruction: Instruction,
        out: &mut Outputs,
    ) -> Result<(), Rule> {
        require(asker.terms.has(Features::PCECC), rule::PCECC_NOT_NEGOTIATED)?;
        let Instruction { fec, cci } = instruction;
        if asker.srp.remove {
            let held = self
                .instructions
                .remove(&cci.cc_id)
                .ok_or(rule::CCI_UNKNOWN_LABEL)?;
            out.apply(rule::CCI_REMOVED);
            self.retire(cci.cc_id, &held, Some(asker), out);
            return Ok(());
        }
        require(cci.cc_id != 0 && cci.cc_id != u32::MAX, rule::CCI_INVALID)?;
        let held = match self.instructions.get(&cci.cc_id) {
            Some(held) => {
                require(
                    held.fec.name == fec.name && held.fec.identifiers == fec.identifiers,
                    rule::CCI_FAILED,
                )?;
                out.apply(rule::CCI_TAKEOVER);
                Held {
                    controller: asker.pce,
                    ..(**held).clone()
                }
            }
            None => {
                let segment = self.bind(&fec, &cci, out)?;
                Held {
                    controller: asker.pce,
                    fec,
                    segment,
                    own_allocation: cci.pcc_allocation,
                }
            }
        };
        out.apply(rule::PCECC_EGRESS_CONFIRMS);
        self.report_instruction(cci.cc_id, &held, false, Some(asker), out);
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
        let label = Label::new(cci.sid & Label::MAX.get()).map(SegmentValue::Mpls);
        let segment = cci
            .segment
            .filter(|segment| Some(segment.value) == label)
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

    fn retire(&mut self, cc_id: u32, held: &Held, asker: Option<&Asker>, out: &mut Outputs) {
        self.free(&name_of(&held.fec), held.segment, out);
        self.report_instruction(cc_id, held, true, asker, out);
    }

    fn report_instruction(
        &self,
        cc_id: u32,
        held: &Held,
        remove: bool,
        asker: Option<&Asker>,
        out: &mut Outputs,
    ) {
        for (pce, _) in self
            .stateful_pces()
            .filter(|(_, terms)| terms.has(Features::PCECC))
        {
            let srp = asker
                .filter(|asker| asker.pce == pce)
                .map(|asker| asker.srp);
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

    pub(super) fn synchronise_instructions(&self, pce: PeerId, terms: &Terms, out: &mut Outputs) {
        for (cc_id, held) in self
            .instructions
            .iter()
            .filter(|_| terms.has(Features::PCECC))
        {
            out.apply(rule::CCI_SYNC);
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
            out.apply(rule::CCI_STATE_TIMEOUT);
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
        if self.terms(pce).is_some() {
            return;
        }
        let (lost, kept) = std::mem::take(&mut self.instructions)
            .into_iter()
            .partition(|(_, held)| held.controller == pce);
        self.instructions = kept;
        for (cc_id, held) in lost {
            out.apply(rule::CCI_STATE_TIMEOUT);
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
    Pdu::Report(vec![Report {
        srp,
        lsp,
        instruction,
        ..Report::default()
    }])
}
