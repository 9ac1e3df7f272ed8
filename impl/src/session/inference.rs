//! The reading of PST §4 in which an ERO stands in for the PATH-SETUP-TYPE TLV.

use super::Local;
use crate::speaker::Outputs;
use crate::spec::reading::choice;
use crate::wire::{Ero, Pdu, SetupType};

impl Local {
    /// Leaves out each TLV that only repeats what its ERO shows.
    pub(super) fn imply_setup_types(&self, pdu: &mut Pdu, out: &mut Outputs) {
        self.each_implied(pdu, |tlv, implied| {
            if tlv.take_if(|setup| *setup == implied).is_some() {
                out.cite_choice(choice::INFER_SETUP_TYPE);
            }
        });
    }

    /// Puts in each missing TLV that an ERO implies.
    pub(super) fn infer_setup_types(&self, pdu: &mut Pdu) {
        self.each_implied(pdu, |tlv, implied| *tlv = tlv.or(Some(implied)));
    }

    fn each_implied(&self, pdu: &mut Pdu, mut act: impl FnMut(&mut Option<SetupType>, SetupType)) {
        if !self.config.readings.chose(choice::INFER_SETUP_TYPE) {
            return;
        }
        let mut visit = |tlv: &mut Option<SetupType>, ero: Option<&Ero>| {
            if let Some(implied) = ero.and_then(Ero::setup_type) {
                act(tlv, implied);
            }
        };
        match pdu {
            Pdu::Update(all) => {
                for one in all {
                    visit(&mut one.srp.setup_type, Some(&one.ero));
                }
            }
            Pdu::Initiate(all) => {
                for one in all {
                    visit(&mut one.srp.setup_type, one.ero.as_ref());
                }
            }
            Pdu::Report(all) => {
                for one in all {
                    let mut srp = one.srp.unwrap_or_default();
                    visit(&mut srp.setup_type, one.ero.as_ref());
                    // A report that answers nothing has an SRP object only for the sake of the TLV.
                    one.srp = Some(srp).filter(|srp| *srp != Default::default());
                }
            }
            Pdu::Reply(all) => {
                for one in all {
                    let first = one.paths.first().map(|path| &path.ero);
                    visit(&mut one.rp.setup_type, first);
                }
            }
            _ => {}
        }
    }
}
