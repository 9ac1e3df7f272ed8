//! Which of a central controller's labels are taken, at one egress and across them all (SEG §4.2.1, §5.2.1).

use super::Pce;
use crate::speaker::{Outputs, PeerId, Pool, Reason, SegmentRange};
use crate::spec::rule;
use crate::wire::{PathSegment, SegmentValue};

/// The labels that are bound at one egress, or about to be.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Labels {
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

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn take(&mut self, segment: PathSegment) {
        self.all.take(segment.value);
        if !segment.local {
            self.global.take(segment.value);
        }
    }

    pub fn free(&mut self, value: SegmentValue) {
        self.all.free(value);
        self.global.free(value);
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
        out.apply(rule::PCECC_LABEL_SPACE_KNOWN);
        let own = self
            .client(egress)
            .and_then(|client| client.labels.as_ref());
        let own = own.filter(|own| own.all.serves(wanted.value));
        let connected = self.clients.values().flat_map(|client| &client.labels);
        let elsewhere = connected.chain(self.absent_labels.values());
        let elsewhere = elsewhere.map(|it| if wanted.local { &it.global } else { &it.all });
        (own.ok_or(Reason::InvalidSegment)?.all)
            .find_beside(wanted.value, elsewhere)
            .ok_or(Reason::SegmentUnavailable)
    }

    pub(super) fn labels_mut(&mut self, egress: PeerId) -> Option<&mut Labels> {
        self.client_mut(egress)?.labels.as_mut()
    }
}
