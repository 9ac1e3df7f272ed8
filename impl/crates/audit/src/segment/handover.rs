//! Follows each Path Segment from the egress that binds it to the ingress that uses it, and back.
//!
//! An LSP's egress is the PCC at its destination address, or the one that the PCE asks for that destination's Path
//! Segments. The PCE has [`REACTION_TIME`] to free a value.

use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::SegmentValue;

use crate::decode::item::LspFields;
use crate::finding::{Quoted, Severity};
use crate::session::Session;
use crate::session::bindings::{Binding, Key, Pair, PendingFinding, Withdrawal};
use crate::session::lsps::Lsp;
use crate::session::network::Network;
use crate::session::pending::{Operation, Request};
use crate::timing::REACTION_TIME;

/// The most releases of one session that wait for the PCE to acknowledge them.
const MAX_RELEASES: usize = 4096;

impl Session<'_> {
    pub fn pair(&self) -> Pair {
        (self.pce_address(), self.pcc_address())
    }

    /// The PCE gives an ingress a value, which must be one that the egress has bound for that path.
    pub fn handed_over(&mut self, request: &Request, value: SegmentValue, network: &mut Network) {
        let known = self.lsps.get(request.plsp_id);
        let name = (request.name.clone()).or_else(|| known?.name.clone());
        let (Some(destination), Some(name)) = (request.destination, name) else {
            return;
        };
        let key = network.segments.key(self.pce_address(), destination, value);
        let is_new = !value.is_any() && known.is_none_or(|known| known.held != Some(value));
        let user = (self.pcc_address(), name);
        let (rule, why) = match network.segments.bound.get_mut(&key) {
            Some(binding) if binding.frame > self.now.at.frame => return,
            Some(binding) => {
                let is_taken = binding.release.take().is_none() && binding.is_settled;
                match binding.user.replace(user.clone()) {
                    Some(other) if other != user && is_taken => (
                        rule::SEGMENT_TO_INGRESS,
                        format!("bound for {} of {}", Quoted(&other.1), other.0),
                    ),
                    _ => return,
                }
            }
            // An entry that was asked for by another address may not have been recognised as one.
            None if key.0.1 != destination => return,
            None => (rule::SEGMENT_PCE_REQUEST, "has not allocated".to_owned()),
        };
        if is_new {
            let (ingress, name) = (user.0, Quoted(&user.1));
            let pending = PendingFinding {
                rule,
                severity: self.options.level(rule).into(),
                at: self.now.at,
                is_known: true,
                text: format!(
                    "gives {name} of {ingress} the Path Segment {value}, which its egress {destination} {why}"
                ),
            };
            network.segments.doubt(key, pending);
        }
    }

    /// The PCC has refused a request, so a value that it was given is of no use.
    pub fn segment_refused(&mut self, request: &Request, network: &mut Network) {
        let known = self.lsps.get(request.plsp_id);
        let held = known.and_then(|known| known.held);
        let (Some(value), Some(destination)) = (request.segment, request.destination) else {
            return;
        };
        if request.to_egress || held == Some(value) {
            return;
        }
        let (rule, severity, why) = match (request.operation, held) {
            (Operation::Create, _) => (
                rule::SEGMENT_SETUP_FAILED,
                Severity::Error,
                "refused the path",
            ),
            (Operation::Update, Some(_)) => (
                rule::SEGMENT_ROLLBACK,
                Severity::Error,
                "refused the new value",
            ),
            (Operation::Update, None) => (
                rule::SEGMENT_ROLLBACK,
                Severity::Note,
                "refused its first value (rollback-without-previous)",
            ),
            _ => return,
        };
        let key = network.segments.key(self.pce_address(), destination, value);
        self.release(key, rule, severity, why, network);
    }

    /// Brings the record of an LSP's Path Segment up to its report.
    pub fn follow_segment(
        &mut self,
        lsp: &mut Lsp,
        report: &LspFields,
        request: Option<&Request>,
        network: &mut Network,
    ) {
        let value = report.specific_segment();
        if report.segment.is_none()
            && lsp.segment.is_none()
            && lsp.held.is_none()
            && lsp.asks_for_segment.is_none()
        {
            return;
        }
        let asks = report.segment.is_some_and(SegmentValue::is_any);
        if (value, asks) != (lsp.segment, lsp.asks_for_segment.is_some()) {
            lsp.segment_changed = self.now.offset;
        }
        let asked = lsp.asks_for_segment.take();
        lsp.asks_for_segment = asks.then(|| asked.unwrap_or_else(|| Box::new(self.now)));
        lsp.egress |= request.is_some_and(|request| request.to_egress)
            || (report.create && lsp.destination == Some(self.pcc_address()));
        if let (Some(old), Some(request)) = (lsp.segment, request)
            && lsp.egress
            && (value != lsp.segment || report.remove)
        {
            let (at, is_change) = (request.sent.at, value.is_some() && !report.remove);
            network
                .segments
                .withdraw((self.pair(), old), Withdrawal { at, is_change });
        }
        if value != lsp.segment {
            self.unbind(report.plsp_id, lsp, network);
            lsp.segment = value;
            if !report.remove {
                self.bind(report.plsp_id, lsp, network);
            }
        }
        if !lsp.egress {
            self.follow_ingress(lsp, report, request, network);
        }
    }

    fn follow_ingress(
        &mut self,
        lsp: &mut Lsp,
        report: &LspFields,
        request: Option<&Request>,
        network: &mut Network,
    ) {
        let value = report.specific_segment();
        // A report of progress may still show the value as one that the ingress asks for.
        let is_outcome = value.is_some() && !report.is_going_up();
        let confirms = is_outcome && request.is_some_and(|request| request.segment == value);
        let (rule, severity, why) = match report.segment {
            _ if report.remove => (
                rule::SEGMENT_REMOVED_WITH_LSP,
                Severity::Error,
                "removed the LSP",
            ),
            None if request.is_some() => (
                rule::SEGMENT_PCE_WITHDRAWS,
                Severity::Note,
                "dropped it after an update without the TLV (update-without-tlv)",
            ),
            None => (rule::SEGMENT_SYNC_EGRESS, Severity::Warning, "withdrew it"),
            Some(_) if confirms && lsp.held != value => (
                rule::SEGMENT_SYNC_EGRESS,
                Severity::Warning,
                "moved to another value",
            ),
            // Any other value is a request, except in the first report.
            Some(_) => {
                if lsp.first_report.offset == self.now.offset && !report.pce_allocation {
                    lsp.held = value;
                }
                return;
            }
        };
        self.stop_using(lsp, network);
        if let (Some(value), Some(destination)) =
            (value.filter(|_| !report.remove), lsp.destination)
        {
            let key = network.segments.key(self.pce_address(), destination, value);
            if let Some(binding) = network.segments.bound.get_mut(&key) {
                (binding.release, binding.is_in_use) = (None, true);
            }
        }
        let old = std::mem::replace(&mut lsp.held, value);
        if let (Some(old), Some(destination)) = (old, lsp.destination) {
            let key = network.segments.key(self.pce_address(), destination, old);
            let user = network
                .segments
                .bound
                .get(&key)
                .and_then(|binding| binding.user.as_ref());
            let is_own = user.is_none_or(|(ingress, name)| {
                (*ingress, Some(name)) == (self.pcc_address(), lsp.name.as_ref())
            });
            // Nobody is named to look after the entry of an LSP that is not delegated (revoked-with-segment).
            let is_gone = !self.lsps.doubtful.contains(&report.plsp_id);
            let severity = if lsp.delegated && is_gone {
                severity
            } else {
                Severity::Note
            };
            if is_own {
                self.release(key, rule, severity, why, network);
            }
        }
    }

    fn release(
        &mut self,
        key: Key,
        rule: Rule,
        severity: Severity,
        why: &str,
        network: &mut Network,
    ) {
        let Some(binding) = network
            .segments
            .bound
            .get_mut(&key)
            .filter(|binding| binding.is_settled && binding.frame < self.now.at.frame)
        else {
            return;
        };
        binding.release = Some(Box::new(PendingFinding {
            rule,
            severity,
            at: self.now.at,
            is_known: false,
            text: format!(
                "leaves Path Segment {} bound at {}, although {} {why}",
                key.1,
                key.0.1,
                self.pcc_address()
            ),
        }));
        if self.releases.len() == MAX_RELEASES {
            self.releases.pop_front();
        }
        self.releases.push_back((key, self.now));
    }

    /// After a message from the PCE: the reports that it acknowledges were not lost on the way.
    pub fn confirm_releases(&mut self, network: &mut Network) {
        while (self.releases.front()).is_some_and(|(_, cause)| !self.now.crossed(cause))
            && let Some((key, cause)) = self.releases.pop_front()
        {
            let binding = network.segments.bound.get_mut(&key);
            if let Some(pending) = binding.and_then(|binding| binding.release.as_mut()) {
                pending.is_known |= pending.at == cause.at;
                self.has_known_releases = true;
            }
        }
    }

    /// A message that the capture lacks may have put a value back into use.
    pub fn doubt_releases(&mut self, network: &mut Network) {
        self.releases.clear();
        if !std::mem::take(&mut self.has_known_releases) {
            return;
        }
        let (pce, pcc) = self.pair();
        for (((owner, _), _), binding) in &mut network.segments.bound {
            let is_ours = *owner == pce && binding.user.as_ref().is_none_or(|user| user.0 == pcc);
            if let Some(pending) = binding.release.as_mut().filter(|_| is_ours) {
                pending.is_known = false;
            }
        }
    }

    fn bind(&mut self, plsp_id: u32, lsp: &Lsp, network: &mut Network) {
        // An LSP whose end is not known may be an egress's entry.
        let Some(value) = lsp
            .segment
            .filter(|_| lsp.egress || lsp.destination.is_none())
        else {
            return;
        };
        let key = (self.pair(), value);
        let other = network
            .segments
            .bound
            .get(&key)
            .filter(|other| other.session == self.id);
        if let Some(other) = other
            .map(|other| other.plsp_id)
            .filter(|other| self.lsps.get(*other).is_some_and(|other| other.egress))
        {
            if !lsp.egress {
                return;
            }
            let text = format!(
                "binds Path Segment {value} to PLSP-ID {plsp_id}, although PLSP-ID {other} has it; another value or a PCErr was due"
            );
            self.blame(rule::EGRESS_CANNOT_ALLOCATE, text)
                .expects(rule::EGRESS_CANNOT_ALLOCATE);
        }
        let binding = Binding {
            session: self.id,
            plsp_id,
            frame: self.now.at.frame,
            is_settled: lsp.egress && lsp.delegated,
            user: None,
            is_in_use: false,
            release: None,
        };
        network.segments.bind(key, binding);
    }

    pub fn unbind(&self, plsp_id: u32, lsp: &Lsp, network: &mut Network) {
        if let Some(key) = lsp.segment.map(|value| (self.pair(), value))
            && network.segments.own(&key, self.id, plsp_id).is_some()
        {
            network.segments.unbind(&key, self.now.at.frame);
        }
    }

    /// From now on every value that this PCC binds for its PCE is known, unless the PCE allocates itself.
    pub fn watch_as_egress(&self, network: &mut Network) {
        if self
            .offer(self.pce_end())
            .is_some_and(|offer| !offer.has_pcecc())
        {
            network
                .segments
                .watch(self.pair(), self.id, self.now.at.frame);
        }
    }

    pub fn stop_watching(&self, network: &mut Network) {
        network.segments.unwatch(self.pair(), self.id);
    }

    /// At the end of an egress's session, brings the findings that it has not answered.
    pub fn settle_segments(&mut self, network: &mut Network) {
        let (pce, pair) = (self.pce_end(), self.pair());
        let mut findings = network.segments.unwatch(pair, self.id);
        let open = self
            .pending
            .requests
            .values()
            .filter(|request| request.to_egress);
        if let Some(asked) = open.map(|request| request.sent.at.frame).min() {
            // The answer that the capture lacks may have had the value.
            findings.retain(|pending| pending.at.frame < asked);
        }
        let (seen_since, last) = (self.peers[pce].unbroken_since, self.peers[pce].last);
        for (plsp_id, lsp) in self
            .lsps
            .table
            .iter()
            .filter(|(_, lsp)| lsp.egress && lsp.delegated)
        {
            if let (Some(value), Some(since), Some(last)) = (lsp.segment, seen_since, last)
                && let Some(binding) = network.segments.own(&(pair, value), self.id, *plsp_id)
                && let Some(mut pending) = binding.release.take()
                && (self.peers[pce].whole || lsp.first_report.since(&since) >= REACTION_TIME)
            {
                if !pending.is_known || last.at.time.saturating_sub(pending.at.time) < REACTION_TIME
                {
                    pending.severity = Severity::Note;
                    pending.text += "; but it may not have learnt of that in time";
                }
                findings.push(*pending);
            }
        }
        findings.sort_by(|a, b| (a.at.frame, &a.text).cmp(&(b.at.frame, &b.text)));
        for pending in findings {
            self.blame(pending.rule, pending.text)
                .by(pce)
                .at(pending.at.frame)
                .severity(pending.severity);
        }
    }
}
