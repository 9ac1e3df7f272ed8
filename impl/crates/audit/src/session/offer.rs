//! What each Open offers, and whether that is consistent.

use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{Capabilities, Dialect, Open, SetupType};

use super::Session;
use super::lsps::Sync;
use super::owed::Due;
use crate::finding::Role;
use crate::timing::Mark;

/// A speaker's latest Open.
pub(crate) struct Offer {
    pub open: Open,
    pub sent: Mark,
    /// It has a PATH-SETUP-TYPE-CAPABILITY, so its setup types are not a default.
    pub has_list: bool,
}

impl Offer {
    pub fn capabilities(&self) -> &Capabilities {
        &self.open.capabilities
    }

    pub fn is_stateful(&self) -> bool {
        self.capabilities().stateful.is_some()
    }

    pub fn can_update(&self) -> bool {
        self.capabilities()
            .stateful
            .is_some_and(|flags| flags.update)
    }

    pub fn can_initiate(&self) -> bool {
        self.capabilities()
            .stateful
            .is_some_and(|flags| flags.instantiation)
    }

    pub fn has_pcecc(&self) -> bool {
        self.capabilities().pcecc.is_some()
    }

    pub fn lists(&self, setup_type: SetupType) -> bool {
        self.capabilities().setup_types.contains(&setup_type)
    }

    pub fn has_segments(&self, setup_type: SetupType) -> bool {
        match setup_type {
            SetupType::SRV6 => self
                .capabilities()
                .srv6
                .as_ref()
                .is_some_and(|srv6| srv6.path_segment),
            _ => self.capabilities().sr.is_some_and(|sr| sr.path_segment),
        }
    }

    /// The most MPLS SIDs that it can impose, if it has a limit.
    pub fn msd(&self) -> Option<u8> {
        self.capabilities()
            .sr?
            .msd
            .filter(|msd| *msd > 0 && self.lists(SetupType::SR))
    }

    /// Whether a PCUpd with S set may start a synchronisation (RFC 8232 §5.2, §6.2).
    pub fn can_trigger_sync(&self) -> bool {
        (self.capabilities().stateful)
            .is_some_and(|flags| flags.triggered_resync || flags.triggered_initial_sync)
    }

    /// Whether it offers one of RFC 8232's ways to shorten, delay or repeat synchronisation.
    fn can_vary_sync(&self) -> bool {
        self.capabilities().stateful.is_some_and(|flags| {
            flags.include_db_version
                || flags.triggered_resync
                || flags.delta_sync
                || flags.triggered_initial_sync
        })
    }
}

impl Session<'_> {
    pub fn offer(&self, end: usize) -> Option<&Offer> {
        self.peers[end].offer.as_ref()
    }

    /// A speaker whose Open is known not to have something, the sender first.
    pub fn lacking(&self, has: impl Fn(&Offer) -> bool) -> Option<Role> {
        let lacks = |end: &usize| self.offer(*end).is_some_and(|offer| !has(offer));
        [self.sender, self.receiver()]
            .into_iter()
            .find(lacks)
            .map(|end| self.role_of(end))
    }

    /// Whether both Opens are known to have something.
    pub fn both_offer(&self, has: impl Fn(&Offer) -> bool) -> bool {
        (0..2).all(|end| self.offer(end).is_some_and(&has))
    }

    /// Returns false, and faults the message, if the session is known not to be stateful.
    pub fn require_stateful(&mut self, message: &str, refusal: Rule) -> bool {
        let Some(role) = self.lacking(Offer::is_stateful) else {
            return true;
        };
        let text =
            format!("a {message}, although the {role}'s Open has no STATEFUL-PCE-CAPABILITY");
        self.fault(rule::STATEFUL_NEEDS_CAPABILITY, refusal, text);
        false
    }

    /// Judges the sender's Open, as far as that does not depend on its role.
    pub fn judge_offer(&mut self, offer: &Offer) {
        let (open, capabilities) = (&offer.open, offer.capabilities());
        if open.keepalive == 0 && open.dead_timer != 0 {
            let text = format!(
                "the Open has Keepalive 0 and DeadTimer {}; 0 was due",
                open.dead_timer
            );
            self.blame(rule::DEAD_TIMER_ZERO, text);
        }
        let sub_tlvs = [
            (
                SetupType::SR,
                capabilities.sr.is_some(),
                rule::SR_SUB_TLV_INCLUDED,
                rule::SR_SUB_TLV_MISSING,
            ),
            (
                SetupType::SRV6,
                capabilities.srv6.is_some(),
                rule::SRV6_SUB_TLV_INCLUDED,
                rule::SRV6_SUB_TLV_MISSING,
            ),
            (
                SetupType::PCECC,
                offer.has_pcecc(),
                rule::PCECC_SUB_TLV_MISSING,
                rule::PCECC_SUB_TLV_MISSING,
            ),
        ];
        for (setup_type, present, rule, refusal) in sub_tlvs {
            if offer.lists(setup_type) && !present {
                let text = format!("the Open lists {setup_type} without its capability sub-TLV");
                // Only a peer that supports the setup type looks for the sub-TLV.
                match self
                    .offer(self.receiver())
                    .is_some_and(|peer| !peer.lists(setup_type))
                {
                    true => self.blame(rule, text),
                    false => self.fault(rule, refusal, text),
                };
            }
        }
        if offer.has_pcecc() && offer.lists(SetupType::PCECC) && !offer.can_initiate() {
            self.refusable(
                rule::PCECC_NEEDS_STATEFUL,
                "the Open announces PCECC without the I flag",
            );
        }
        if capabilities.sr.is_some_and(|sr| sr.place == Dialect::Draft) {
            let text = "SR-PCE-CAPABILITY is directly in the OPEN object, as before RFC 8664";
            self.blame(rule::SR_EARLY_CAPABILITY, text).note();
        }
    }

    /// On the sender's Keepalive: was the Open that it accepts acceptable?
    pub fn judge_common_setup_types(&mut self) {
        let (Some(own), Some(peer)) = (self.offer(self.sender), self.offer(self.receiver())) else {
            return;
        };
        let common = own
            .capabilities()
            .setup_types
            .iter()
            .any(|kind| peer.lists(*kind));
        if !common && own.has_list && peer.has_list {
            let fault = "the two Opens have no setup type in common".to_owned();
            let (cause, due) = (peer.sent, Due(vec![(rule::SETUP_TYPES_DISJOINT, fault)]));
            self.not_refused(&cause, &due, "accepted the Open");
        }
    }

    /// Judges what only one role may say in its Open, once the roles are known.
    pub fn judge_offers_by_role(&mut self) {
        let (pcc, pce) = (self.pcc_end(), self.pce_end());
        let can_vary = |end| self.offer(end).is_none_or(Offer::can_vary_sync);
        let varies = self.offer(pcc).is_some() && can_vary(pcc) && can_vary(pce);
        if self.peers[pcc].whole && !varies && self.lacking(Offer::is_stateful).is_none() {
            self.lsps.sync = Sync::Running;
        }
        let sub_tlv = |end| {
            let offer = self.offer(end).filter(|offer| offer.lists(SetupType::SR))?;
            let sr = offer
                .capabilities()
                .sr
                .filter(|sr| sr.place == Dialect::Rfc)?;
            Some((sr, offer.sent))
        };
        let (of_pcc, of_pce) = (sub_tlv(pcc), sub_tlv(pce));
        if let Some((_, sent)) = of_pcc.filter(|(sr, _)| sr.msd == Some(0)) {
            let fault = "the Open has an MSD of 0 without the X flag";
            self.blame(rule::MSD_ZERO, fault)
                .by(pcc)
                .at(sent.at.frame)
                .expects(rule::MSD_ZERO);
            let due = Due(vec![(rule::MSD_ZERO, fault.to_owned())]);
            if let Some(accepted) = self.peers[pce].accepted
                && self
                    .offer(pce)
                    .is_none_or(|offer| offer.lists(SetupType::SR))
                && let Some(finding) = self.not_refused(&sent, &due, "accepted the Open")
            {
                finding.by(pce).at(accepted.frame);
            }
        }
        if let Some((_, sent)) = of_pce.filter(|(sr, _)| sr.msd.is_some() || sr.resolves_nai) {
            let text = "the PCE's SR-PCE-CAPABILITY speaks of an MSD or of NAIs; N=0, X=1 and MSD 0 were due";
            self.blame(rule::PCE_SR_CAPABILITY, text)
                .by(pce)
                .at(sent.at.frame);
        }
    }
}
