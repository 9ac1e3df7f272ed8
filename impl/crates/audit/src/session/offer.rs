//! What each Open offers, and whether that is consistent.

use pcep_proto::judge::{self, Extensions, PathLimits};
use pcep_proto::speaker::Features;
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{Capabilities, Dialect, Open, SetupType};

use super::Session;
use super::lsps::Sync;
use super::owed::Due;
use crate::decode::grounds::Grounds;
use crate::finding::Role;
use crate::timing::Mark;

/// A speaker's latest Open.
pub(crate) struct Offer {
    pub open: Open,
    pub features: Features,
    pub extensions: Extensions,
    pub sent: Mark,
    /// It has a PATH-SETUP-TYPE-CAPABILITY, so its setup types are not a default.
    pub has_list: bool,
}

impl Offer {
    pub fn capabilities(&self) -> &Capabilities {
        &self.open.capabilities
    }

    pub fn is_stateful(&self) -> bool {
        self.features.contains(Features::STATEFUL)
    }

    pub fn can_update(&self) -> bool {
        self.features.contains(Features::UPDATE)
    }

    pub fn can_initiate(&self) -> bool {
        self.features.contains(Features::INITIATE)
    }

    pub fn has_pcecc(&self) -> bool {
        self.capabilities().pcecc.is_some()
    }

    pub fn lists(&self, setup_type: SetupType) -> bool {
        self.capabilities().setup_types.contains(&setup_type)
    }

    /// What it can do as a PCC. An Open of the early form has no N flag, in either dialect.
    pub fn limits(&self, setup_type: SetupType) -> PathLimits {
        let form = self.capabilities().sr.map_or(Dialect::Draft, |sr| sr.place);
        PathLimits::of(self.capabilities(), setup_type, form)
    }

    /// The most MPLS SIDs that it can impose, if it has a limit.
    pub fn msd(&self) -> Option<u8> {
        self.limits(SetupType::SR).msd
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

    /// Whether `end` may support a setup type, for all that the capture shows.
    fn may_support(&self, end: usize, setup_type: SetupType) -> bool {
        self.offer(end).is_none_or(|offer| offer.lists(setup_type))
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
        self.faults(&judge::open(capabilities, |it| {
            self.may_support(self.receiver(), it)
        }));
        // It is blamed once the roles show, but its peer may refuse it before.
        if !judge::pcc_open(capabilities, |_| true).0.is_empty() {
            self.grounds |= Grounds::FLAWED;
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
        let of_pcc = self.offer(pcc).map(|offer| {
            let faults = judge::pcc_open(offer.capabilities(), |it| self.may_support(pce, it));
            (pcc, offer.sent, faults)
        });
        let of_pce =
            (self.offer(pce)).map(|offer| (pce, offer.sent, judge::pce_open(offer.capabilities())));
        for (end, sent, faults) in of_pcc.into_iter().chain(of_pce) {
            for fault in faults.0 {
                let finding = self.blame(fault.broken, &fault.text);
                finding.by(end).at(sent.at.frame).refusal = fault.refusal;
                let due = Due(Vec::from_iter(fault.refusal.map(|rule| (rule, fault.text))));
                if let Some(accepted) = self.peers[pce].accepted
                    && let Some(finding) = self.not_refused(&sent, &due, "accepted the Open")
                {
                    finding.by(pce).at(accepted.frame);
                }
            }
        }
    }
}
