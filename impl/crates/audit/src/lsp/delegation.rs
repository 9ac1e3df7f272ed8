//! Judges the D flag of reports, on one session and across the sessions of one PCC.

use pcep_proto::spec::rule;

use crate::decode::item::LspFields;
use crate::finding::Quoted;
use crate::session::Session;
use crate::session::delegations::{Delegations, Grant, Holder, RivalGrant};
use crate::session::lsps::{Change, Lsp, Origin};
use crate::session::network::Network;
use crate::session::pending::{Operation, Request};
use crate::timing::REACTION_TIME;

impl Session<'_> {
    pub fn follow_delegation(
        &mut self,
        lsp: &mut Lsp,
        report: &LspFields,
        change: Change,
        request: Option<&Request>,
        network: &mut Network,
    ) {
        if report.delegate {
            if change.requested {
                lsp.returned = None;
            }
            if !lsp.delegated {
                (lsp.delegated, lsp.delegated_since) = (true, self.now.offset);
                self.claim(report.plsp_id, lsp, request, network);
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
        if self.sees(self.pce_end()) && self.peers.iter().all(|peer| peer.whole) {
            self.fault(rule::INITIATED_NOT_REVOKED, rule::INITIATED_REVOKED, text);
        } else {
            let text = text + ", unless the PCE returned it in a message that the capture lacks";
            self.blame(rule::INITIATED_NOT_REVOKED, text).note();
        }
    }

    /// A grant to this session's PCE, just now.
    fn rival(&self, grant: Grant, plsp_id: u32, session: u64) -> RivalGrant {
        RivalGrant {
            grant,
            plsp_id,
            session,
            pce: self.pce_address(),
            since: self.now,
        }
    }

    fn claim(&self, plsp_id: u32, lsp: &Lsp, request: Option<&Request>, network: &mut Network) {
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
            let grant = match request
                .filter(|request| request.operation == Operation::Takeover && lsp.flagged_created)
            {
                Some(request) => Grant::Takeover(request.sent.at.frame),
                None => Grant::Delegation,
            };
            delegations.contest(old.session, self.rival(grant, plsp_id, session));
        }
    }

    /// A creation was accepted under the name of `plsp_id`, which is no orphan if another PCE holds it.
    pub fn contest_name(
        &self,
        plsp_id: u32,
        name: &[u8],
        request: &Request,
        network: &mut Network,
    ) {
        let (delegations, pce) = (&mut network.delegations, self.pce_address());
        if let Some(holder) = delegations.holders.get(&(self.pcc_address(), plsp_id))
            && holder.pce != pce
            && *holder.name == *name
        {
            let (grant, session) = (Grant::Creation(request.sent.at.frame), holder.session);
            delegations.contest(session, self.rival(grant, plsp_id, session));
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
            if holder.is_some_and(|holder| holder.session == rival.session) {
                self.blame_grant(&rival);
            }
        }
    }

    fn blame_grant(&mut self, rival: &RivalGrant) {
        let (plsp_id, other, own) = (rival.plsp_id, rival.pce, self.pce_address());
        let Some(lsp) = self.lsps.get(plsp_id).filter(|lsp| lsp.delegated) else {
            return;
        };
        let was_no_orphan = lsp.returned.is_none()
            && lsp.revocation.is_none()
            && lsp.first_report.at.frame < rival.since.at.frame;
        let (rule, text) = match (&rival.grant, &lsp.name) {
            (Grant::Takeover(frame), _) if was_no_orphan => (
                rule::TAKEOVER_NOT_ORPHAN,
                format!(
                    "accepted the takeover by {other}, but PCErr 19/1 was due for frame {frame}: {own} still holds PLSP-ID {plsp_id}"
                ),
            ),
            (Grant::Creation(frame), Some(name)) if was_no_orphan => (
                rule::CREATE_NAME_IN_USE,
                format!(
                    "accepted the creation by {other}, but PCErr 23/1 was due for frame {frame}: {} is no orphan, as {own} still holds it",
                    Quoted(name)
                ),
            ),
            (Grant::Creation(_), _) => return,
            _ => (
                rule::SINGLE_DELEGATE,
                format!("PLSP-ID {plsp_id} is delegated to {other} while {own} still holds it"),
            ),
        };
        self.blame(rule, text)
            .at(rival.since.at.frame)
            .expects(rule);
    }
}
