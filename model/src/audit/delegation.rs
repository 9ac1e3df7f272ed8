//! Judges the D flag of reports, on one session and across the sessions of one PCC.

use std::collections::VecDeque;
use std::net::IpAddr;

use hashbrown::HashMap;
use pcep_proto::spec::rule;

use super::item::LspFields;
use super::lsps::{Change, Lsp, Name, Origin};
use super::network::Network;
use super::session::Session;
use super::timing::{Mark, REACTION_TIME};

/// The most doubts about one session's delegations that wait to be settled.
const MAX_RIVALS: usize = 1024;

/// The session that an LSP was last delegated on.
struct Holder {
    session: u64,
    pce: IpAddr,
    name: Name,
}

/// A delegation to another PCE of an LSP that a session still seems to hold.
struct Rival {
    plsp_id: u32,
    session: u64,
    pce: IpAddr,
    since: Mark,
}

#[derive(Default)]
pub(super) struct Delegations {
    /// By PCC and PLSP-ID, which is the same on all of a PCC's sessions.
    holders: HashMap<(IpAddr, u32), Holder>,
    /// By the session that is contested.
    rivals: HashMap<u64, VecDeque<Rival>>,
}

impl Delegations {
    pub fn forget(&mut self, session: u64) {
        self.rivals.remove(&session);
    }
}

impl Session<'_> {
    pub fn follow_delegation(
        &mut self,
        lsp: &mut Lsp,
        report: &LspFields<'_>,
        change: Change,
        network: &mut Network,
    ) {
        if report.delegate {
            if change.requested {
                lsp.returned = None;
            }
            if !lsp.delegated {
                lsp.delegated = true;
                self.claim(report.plsp_id, lsp, network);
            }
        } else if lsp.delegated {
            if lsp.origin != Origin::Local
                && lsp.returned.is_none()
                && !change.requested
                && !report.remove
            {
                self.initiated_revoked(report.plsp_id);
            }
            self.release_delegation(report.plsp_id, lsp, network);
            // A removal still shows whose the LSP was.
            lsp.delegated = report.remove;
            lsp.revocation = Some(Box::new(Change {
                requested: lsp.returned.take().is_some(),
                ..change
            }));
        }
    }

    fn initiated_revoked(&mut self, plsp_id: u32) {
        let text = format!("the PCE-initiated LSP with PLSP-ID {plsp_id} is taken back with D=0");
        if self.sees(self.pce_end()) {
            self.fault(rule::INITIATED_NOT_REVOKED, rule::INITIATED_REVOKED, text);
        } else {
            let text = text + ", unless the PCE returned it in a message that the capture lacks";
            self.blame(rule::INITIATED_NOT_REVOKED, text).note();
        }
    }

    fn claim(&self, plsp_id: u32, lsp: &Lsp, network: &mut Network) {
        let Some(name) = &lsp.name else {
            return;
        };
        let (session, pce) = (self.id, self.pce_address());
        let holder = Holder {
            session,
            pce,
            name: name.clone(),
        };
        let delegations = &mut network.delegations;
        if let Some(old) = delegations
            .holders
            .insert((self.pcc_address(), plsp_id), holder)
            && old.pce != pce
            && old.name == *name
        {
            let rivals = delegations.rivals.entry(old.session).or_default();
            if rivals.len() < MAX_RIVALS {
                rivals.push_back(Rival {
                    plsp_id,
                    session,
                    pce,
                    since: self.now,
                });
            }
        }
    }

    pub fn release_delegation(&self, plsp_id: u32, lsp: &Lsp, network: &mut Network) {
        let (key, holders) = (
            (self.pcc_address(), plsp_id),
            &mut network.delegations.holders,
        );
        if lsp.delegated
            && holders
                .get(&key)
                .is_some_and(|holder| holder.session == self.id)
        {
            holders.remove(&key);
        }
    }

    /// After a message from the PCC, which shows that it takes this session to be alive: has it
    /// left an LSP delegated here long after it gave it to another PCE?
    pub fn judge_rivals(&mut self, network: &mut Network) {
        let Delegations { holders, rivals } = &mut network.delegations;
        let Some(rivals) = rivals.get_mut(&self.id) else {
            return;
        };
        while rivals
            .front()
            .is_some_and(|rival| self.now.since(&rival.since) >= REACTION_TIME)
            && let Some(rival) = rivals.pop_front()
        {
            let holder = holders.get(&(self.pcc_address(), rival.plsp_id));
            if holder.is_some_and(|holder| holder.session == rival.session)
                && self
                    .lsps
                    .get(rival.plsp_id)
                    .is_some_and(|lsp| lsp.delegated)
            {
                let text = format!(
                    "PLSP-ID {} is delegated to {} while {} still holds it",
                    rival.plsp_id,
                    rival.pce,
                    self.pce_address()
                );
                self.blame(rule::SINGLE_DELEGATE, text)
                    .at(rival.since.at.frame);
            }
        }
    }
}
