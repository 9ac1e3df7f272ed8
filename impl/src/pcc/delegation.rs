//! Who controls an LSP, and the timers that follow a lost session (RFC 8231 §5.7, INIT §6).

use std::time::Duration;

use super::{Control, Lsp, Origin, Pcc, Requester};
use crate::speaker::{Features, LspEvent, Outputs, PeerId, Reason, Timer};
use crate::spec::rule;
use crate::wire::PlspId;

impl Pcc {
    /// The PCEs with a session that is up, the preferred ones first.
    pub(super) fn pces_by_preference(&self) -> impl Iterator<Item = PeerId> {
        let all = self.config.pces.iter().chain(self.sessions.keys());
        all.copied()
            .filter(|pce| self.negotiated_with(*pce).is_some())
    }

    fn can_hold(&self, pce: PeerId, lsp: &Lsp) -> bool {
        self.negotiated(pce).is_some_and(|features| {
            features.contains(Features::STATEFUL | Features::UPDATE)
                && features.has_setup_type(lsp.route.setup())
        })
    }

    pub(super) fn hand_to(&mut self, id: PlspId, pce: PeerId, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id) else { return };
        out.cite_rules(&[rule::DELEGATION_NEEDS_CAPABILITY, rule::SINGLE_DELEGATE]);
        out.stop(Timer::State(id));
        self.tell(&lsp.name, LspEvent::Delegated(pce), out);
        let seeks_pce = lsp.creator().is_none() || self.config.redelegate;
        self.lsps.change(id, |lsp| {
            (lsp.control, lsp.seeks_pce) = (Control::Delegated(pce), seeks_pce)
        });
        self.check_request(id, out);
    }

    /// Delegates an LSP that wants a PCE and has none, if one can take it. The caller reports.
    pub(super) fn seek_pce(&mut self, id: PlspId, out: &mut Outputs) -> bool {
        let Some(lsp) = self.lsps.get(id) else {
            return false;
        };
        let waits = lsp.seeks_pce && matches!(lsp.control, Control::Local | Control::Orphan);
        // An LSP with no path, or with a PCReq open, gets its path first (RFC 8231 §5.8.2).
        if !waits || lsp.route.ero().is_empty() || self.computations.is_open_for(id) {
            return false;
        }
        let Some(pce) = self
            .pces_by_preference()
            .find(|pce| self.can_hold(*pce, lsp))
        else {
            return false;
        };
        if lsp.creator().is_some() {
            out.cite_rule(rule::ORPHAN_REDELEGATED);
        }
        self.hand_to(id, pce, out);
        true
    }

    /// Settles who holds what before a new session is synchronised.
    pub(super) fn resume_delegations(&mut self, pce: PeerId, out: &mut Outputs) {
        let interrupted = Control::Interrupted(pce);
        for id in self
            .lsps
            .ids(|lsp| lsp.control == interrupted && self.can_hold(pce, lsp))
        {
            out.cite_rule(rule::DELEGATION_RESUMED);
            self.hand_to(id, pce, out);
        }
        if self.lsps().all(|(_, lsp)| lsp.control != interrupted) {
            out.stop(Timer::Redelegation(pce));
        }
        // Had another PCE been able to take these, it would have, so only this one needs telling.
        for id in self.lsps.ids(|lsp| lsp.seeks_pce) {
            self.seek_pce(id, out);
        }
        // An orphan's request waits for a takeover, as long as State Timeout ends the wait.
        let for_ever = self.config.state_timeout.is_none();
        let has_no_pce = |lsp: &Lsp| {
            lsp.control == Control::Local || (for_ever && lsp.control == Control::Orphan)
        };
        for id in self
            .lsps
            .ids(|lsp| lsp.request.is_some() && has_no_pce(lsp))
        {
            self.drop_request(id, Reason::NotDelegated, out);
        }
    }

    pub(super) fn interrupt_delegations(&mut self, pce: PeerId, out: &mut Outputs) {
        let held = self.lsps.ids(|lsp| lsp.is_delegated_to(pce));
        for &id in &held {
            self.lsps
                .change(id, |lsp| lsp.control = Control::Interrupted(pce));
        }
        if !held.is_empty() {
            out.cite_rule(rule::REDELEGATION_WAIT);
            out.start(Timer::Redelegation(pce), self.config.redelegation_timeout);
        }
    }

    pub(super) fn redelegation_timeout(&mut self, pce: PeerId, out: &mut Outputs) {
        for id in self
            .lsps
            .ids(|lsp| lsp.control == Control::Interrupted(pce))
        {
            if self.lsps.get(id).is_some_and(|lsp| lsp.creator().is_some()) {
                out.cite_rule(rule::ORPHAN_ON_TIMEOUT);
            }
            // State Timeout counts from the loss of the session, so only the rest of it is left.
            self.orphan(id, self.config.redelegation_timeout, out);
            if self.seek_pce(id, out) {
                out.cite_rule(rule::REDELEGATE_TO_BACKUP);
                self.report(id, None, out);
            }
        }
    }

    /// Starts State Timeout for an LSP that has lost its PCE, if it holds anything that a PCE set.
    fn orphan(&mut self, id: PlspId, elapsed: Duration, out: &mut Outputs) {
        let Some(lsp) = self.lsps.get(id) else { return };
        let has_own_path =
            lsp.origin == Origin::Configured(lsp.route.clone()) && lsp.extras.is_empty();
        if has_own_path && lsp.segment.is_none() && lsp.installing().is_none() {
            self.tell(&lsp.name, LspEvent::Undelegated, out);
            return self.lsps.change(id, |lsp| lsp.control = Control::Local);
        }
        if lsp.creator().is_some() {
            out.cite_rule(rule::ORPHAN_KEPT);
        }
        self.tell(&lsp.name, LspEvent::Orphaned, out);
        self.lsps.change(id, |lsp| lsp.control = Control::Orphan);
        if let Some(timeout) = self.config.state_timeout {
            out.cite_rule(rule::STATE_TIMEOUT_NOT_SHORTER);
            out.start(Timer::State(id), timeout.saturating_sub(elapsed));
        }
    }

    pub(super) fn state_timeout(&mut self, id: PlspId, out: &mut Outputs) {
        let Some(lsp) = self
            .lsps
            .get(id)
            .filter(|lsp| lsp.control == Control::Orphan)
        else {
            return;
        };
        if let Some(configured) = lsp.as_configured() {
            out.cite_rule(rule::STATE_TIMEOUT_FLUSH);
            self.tell(&lsp.name, LspEvent::Reverted, out);
            self.reroute(id, configured.route.clone(), out);
            self.lsps.change(id, |lsp| lsp.replace_with(configured));
            self.seek_pce(id, out);
            return self.report(id, None, out);
        }
        out.cite_rule(rule::ORPHAN_POLICY);
        // An entry has no path to fall back to, and no LSP has one that this router cannot impose.
        if let Some(route) = self
            .config
            .orphan_default
            .clone()
            .filter(|route| !lsp.is_entry() && route.within(self.config.msd, false))
            .filter(|route| self.local.config.features.has_setup_type(route.setup()))
        {
            self.tell(&lsp.name, LspEvent::Reverted, out);
            self.drop_request(id, Reason::NotDelegated, out);
            self.use_segment(id, None, out);
            self.reroute(id, route, out);
            self.lsps.change(id, |lsp| {
                lsp.control = Control::Local;
                lsp.abandon_installations();
            });
            self.report(id, None, out);
        } else {
            out.cite_rule(rule::ORPHAN_REMOVED);
            self.remove(id, None, out);
        }
    }

    /// The PCE gives an LSP back (RFC 8231 §5.7.3). It is not offered again unless the operator says so.
    pub(super) fn take_back(&mut self, id: PlspId, requester: &Requester, out: &mut Outputs) {
        out.cite_rule(rule::DELEGATION_RETURNED);
        if self.lsps.get(id).is_some_and(|lsp| lsp.creator().is_some()) {
            out.cite_rule(rule::ORPHAN_ON_RETURN);
        }
        self.lsps.change(id, |lsp| lsp.seeks_pce = false);
        self.drop_request(id, Reason::NotDelegated, out);
        self.orphan(id, Duration::ZERO, out);
        self.report(id, Some(requester), out);
    }

    pub(super) fn delegate(&mut self, id: PlspId, out: &mut Outputs) {
        self.lsps.change(id, |lsp| lsp.seeks_pce = true);
        if self.seek_pce(id, out) {
            self.report(id, None, out);
        }
    }

    /// The operator takes an LSP back (RFC 8231 §5.7.2.1). It keeps the path in force, and takes no other.
    pub(super) fn revoke(&mut self, id: PlspId, out: &mut Outputs) -> Result<(), Reason> {
        let lsp = self.lsps.get(id).ok_or(Reason::UnknownLsp)?;
        if lsp.creator().is_some() {
            out.cite_rule(rule::INITIATED_NOT_REVOKED);
            return Err(Reason::Initiated);
        }
        let was_delegated = matches!(lsp.control, Control::Delegated(_));
        let was_going_up = lsp.installing().is_some();
        self.tell(&lsp.name, LspEvent::Undelegated, out);
        out.stop(Timer::State(id));
        self.lsps.change(id, |lsp| {
            (lsp.control, lsp.seeks_pce) = (Control::Local, false);
            lsp.abandon_installations();
        });
        self.drop_request(id, Reason::NotDelegated, out);
        if was_delegated {
            out.cite_rule(rule::REVOKE);
        }
        if was_delegated || was_going_up {
            self.report(id, None, out);
        }
        Ok(())
    }
}
