//! Which of a central controller's labels are taken, at one egress and across them all (SEG §4.2.1, §5.2.1).

use crate::pce::Pce;
use crate::speaker::{Outputs, PeerId, Pool, Reason, SegmentRange};
use crate::spec::rule;
use crate::wire::{PathSegment, SegmentValue};

/// Labels that are bound, or about to be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::pce) struct Labels {
    all: Pool,
    global: Pool,
}

impl Labels {
    pub fn new(range: SegmentRange) -> Self {
        Self {
            all: Pool::new(range),
            global: Pool::new(range),
        }
    }

    fn take(&mut self, segment: PathSegment) {
        self.all.take(segment.value);
        if !segment.local {
            self.global.take(segment.value);
        }
    }
}

impl Pce {
    /// A free label. Every egress has the same range, so a global one must be free at all of them.
    pub(super) fn choose_label(
        &self,
        egress: PeerId,
        wanted: PathSegment,
        out: &mut Outputs,
    ) -> Result<SegmentValue, Reason> {
        out.cite_rule(rule::PCECC_LABEL_SPACE_KNOWN);
        let own = self
            .client(egress)
            .and_then(|client| client.labels.as_ref());
        let own = own.filter(|own| own.all.serves(wanted.value));
        let elsewhere = self.labels_anywhere.as_ref();
        let elsewhere = elsewhere.map(|it| if wanted.local { &it.global } else { &it.all });
        (own.ok_or(Reason::InvalidSegment)?.all)
            .find_beside(wanted.value, elsewhere)
            .ok_or(Reason::SegmentUnavailable)
    }

    pub(super) fn take_label(&mut self, egress: PeerId, segment: PathSegment) {
        if let Some(own) = self
            .client_mut(egress)
            .and_then(|client| client.labels.as_mut())
        {
            own.take(segment);
            self.labels_anywhere
                .iter_mut()
                .for_each(|all| all.take(segment));
        }
    }

    pub(super) fn free_label(&mut self, egress: PeerId, value: SegmentValue) {
        if let Some(own) = self
            .client_mut(egress)
            .and_then(|client| client.labels.as_mut())
        {
            own.all.free(value);
            own.global.free(value);
        }
        let is_taken = self.labels_by_egress().any(|it| it.all.has(value));
        let is_global = self.labels_by_egress().any(|it| it.global.has(value));
        if let Some(anywhere) = &mut self.labels_anywhere {
            if !is_taken {
                anywhere.all.free(value);
            }
            if !is_global {
                anywhere.global.free(value);
            }
        }
    }

    /// An egress has gone. Its instructions outlive the session, and so does the use of any that it had lost.
    pub(super) fn keep_labels(&mut self, egress: PeerId, mut labels: Labels) {
        if let Some(earlier) = self.absent_labels.remove(&egress) {
            labels.all.take_all(&earlier.all);
            labels.global.take_all(&earlier.global);
        }
        for intent in (self.at_risk_at(egress).iter()).filter_map(|key| self.intents.get(key)) {
            intent
                .segment
                .protected()
                .for_each(|lost| labels.take(lost));
        }
        if !labels.all.is_empty() {
            self.absent_labels.insert(egress, labels);
            self.gather_labels();
        }
    }

    /// An egress has reported all that it holds.
    pub(in crate::pce) fn forget_kept_labels(&mut self, egress: PeerId) {
        if self.absent_labels.remove(&egress).is_some() {
            self.gather_labels();
        }
    }

    pub(in crate::pce) fn gather_labels(&mut self) {
        self.labels_anywhere = self.config.controller_labels.map(|range| {
            let mut anywhere = Labels::new(range);
            for labels in self.labels_by_egress() {
                anywhere.all.take_all(&labels.all);
                anywhere.global.take_all(&labels.global);
            }
            anywhere
        });
    }

    fn labels_by_egress(&self) -> impl Iterator<Item = &Labels> {
        let connected = self.clients.values().flat_map(|client| &client.labels);
        connected.chain(self.absent_labels.values())
    }
}
