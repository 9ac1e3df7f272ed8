//! Judges path requests and their replies: PCReq and PCRep.

use pcep_proto::spec::rule;
use pcep_proto::wire::object::Metric;
use pcep_proto::wire::{Body, SetupType};

use super::item::Item;
use super::lsps::Sync;
use super::offer::Offer;
use super::pending::MAX_PENDING;
use super::session::Session;

impl Session<'_> {
    pub fn path_request(&mut self, item: &Item<'_>) {
        if matches!(self.lsps.sync, Sync::Running) && self.offer(self.pce_end()).is_some() {
            self.blame(
                rule::NO_REQUEST_BEFORE_SYNC,
                "a PCReq before the end of synchronisation",
            );
        }
        if !item.has_end_points {
            self.refusable(
                rule::REQUEST_END_POINTS_MISSING,
                "a path request has no END-POINTS object",
            );
        }
        let msd = self.offer(self.sender).and_then(Offer::msd);
        for object in item.objects {
            match (&object.body, msd) {
                (Body::Rp(_) | Body::Ipv4EndPoints(_) | Body::Ipv6EndPoints(_), _)
                    if !object.process =>
                {
                    let text = "the RP or END-POINTS object of a path request has P=0";
                    self.fault(rule::END_POINTS_P_FLAG, rule::P_FLAG_MISSING, text);
                }
                (Body::Metric(metric), Some(msd))
                    if metric.metric_type == Metric::SID_DEPTH
                        && metric.value.get() > f32::from(msd) =>
                {
                    let text = format!(
                        "a path request allows {} SIDs, and the session's MSD is {msd}",
                        metric.value
                    );
                    self.refusable(rule::MSD_METRIC_EXCEEDED, text);
                }
                _ => {}
            }
        }
        if let Some(lsp) = item.lsp
            && self
                .lsps
                .get(lsp.plsp_id)
                .is_some_and(|known| known.delegated && known.returned.is_none())
            && self.sees(self.pce_end())
        {
            let text = format!("a PCReq for PLSP-ID {}, which is delegated", lsp.plsp_id);
            self.blame(rule::NO_REQUEST_WHEN_DELEGATED, text);
        }
        let Some(id) = item.id else {
            self.refusable(rule::REQUEST_RP_MISSING, "a path request has no RP object");
            return;
        };
        if id == 0 {
            self.fault(
                rule::REQUEST_ID_FRESH,
                rule::UNKNOWN_REQUEST,
                "a path request has Request-ID 0",
            );
        }
        let setup_type = item.setup_type.unwrap_or(SetupType::RSVP_TE);
        self.judge_support(setup_type, rule::REQUEST_SETUP_TYPE_UNSUPPORTED);
        let (low, high) = self.pending.request_ids.unwrap_or((id, id));
        self.pending.request_ids = Some((low.min(id), high.max(id)));
        if self.pending.computations.len() >= MAX_PENDING {
            self.pending.computations.pop_first();
        }
        // A request that is sent again may be answered from its first copy.
        self.pending
            .computations
            .entry(id)
            .or_insert((setup_type, self.now.offset));
    }

    pub fn path_reply(&mut self, item: &Item<'_>) {
        let Some(id) = item.id else {
            self.refusable(rule::REQUEST_RP_MISSING, "a reply has no RP object");
            return;
        };
        if item.ero.is_none() && !item.no_path {
            self.blame(
                rule::REPLY_NO_PATH,
                format!("the reply to request {id} has neither an ERO nor NO-PATH"),
            );
        }
        let given = self.setup_type_of(item);
        self.judge_path_for_pcc(item, false);
        let Some((asked, offset)) = self.pending.computations.remove(&id) else {
            let used = self
                .pending
                .request_ids
                .is_some_and(|(low, high)| (low..=high).contains(&id));
            if !used && self.peers[self.pcc_end()].whole {
                let text =
                    format!("a reply has Request-ID {id}, which no request of this session had");
                self.fault(rule::REPLY_ECHOES_REQUEST_ID, rule::UNKNOWN_REQUEST, text);
            }
            return;
        };
        self.pending.read = self.pending.read.max(offset);
        if let Some(given) = given.filter(|given| *given != asked) {
            let text = format!("request {id} was for {asked}, and its reply is for {given}");
            self.fault(
                rule::REPLY_ERO_FORMAT,
                rule::REPLY_SETUP_TYPE_MISMATCH,
                text,
            );
        }
        // Other requests of the same PCReq may be the faulty ones.
        let shared = || {
            self.pending
                .computations
                .values()
                .any(|(_, other)| *other == offset)
        };
        let owed = &self.peers[self.sender].owed;
        if let Some(index) = owed.iter().position(|(cause, _)| cause.offset == offset)
            && !shared()
            && let Some((cause, due)) = self.peers[self.sender].owed.remove(index)
        {
            self.not_refused(&cause, &due, "answered with a PCRep");
        }
    }
}
