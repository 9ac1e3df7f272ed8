//! Sharing an egress with another PCE, which SEG does not describe.
//!
//! No message tells one PCE what another has sent to an ingress. So a PCE that does not hold an LSP gives
//! the other one time, the *hold-down*, before it frees, claims or binds a value of that LSP. Should it be
//! wrong all the same, any PCE that sees the value in use binds it again.
//!
//! - A PCE that holds the LSP binds a missing value again at once. So does one that is no `standby` and knows of no
//!   other PCE's entry. Any other waits first.
//! - A PCE that was handed an unused entry deletes it at once if it holds the LSP, and otherwise waits first. If it
//!   cannot delete the entry or cannot see its use, it waits and then returns the entry.
//! - A PCE claims an unused entry that may be an orphan. A `standby` waits first.
//! - The egress may call a lost value invalid, have bound it to another path, or have no room. The PCE then tells
//!   its operator, and withdraws the value if it holds the LSP. To a backup without PCECC, a central controller's
//!   label looks like such a value.

use super::Exchange;
use super::entry::{Entry, EntryId};
use crate::pce::Pce;
use crate::pce::intent::LspContext;
use crate::pce::request::Body;
use crate::speaker::{PeerId, Timer};
use crate::spec::rule;
use crate::wire::SpeakerId;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum HoldDown {
    #[default]
    Off,
    /// It ends with the timer of this egress.
    Running(PeerId),
    /// The timer has run out in this step.
    Over,
}

impl LspContext<'_> {
    /// Takes steps that may have to wait. The hold-down lasts for as long as one of them does.
    pub(super) fn with_hold_down(&mut self, steps: impl FnOnce(&mut Self)) {
        let before = self.intent.segment.hold_down;
        if before != HoldDown::Over {
            self.intent.segment.hold_down = HoldDown::Off;
        }
        steps(self);
        match self.intent.segment.hold_down {
            HoldDown::Running(egress) if before != HoldDown::Running(egress) => {
                self.out.cite_rule(rule::SECOND_PCE_WAITS);
                (self.out).start(Timer::Rebind(egress), self.pce.config.rebind_interval)
            }
            HoldDown::Over => self.intent.segment.hold_down = HoldDown::Off,
            _ => {}
        }
    }

    /// Whether the hold-down is over. If not, the LSP is looked at again when it is.
    pub(super) fn has_waited(&mut self, egress: PeerId) -> bool {
        let hold_down = &mut self.intent.segment.hold_down;
        if *hold_down != HoldDown::Over {
            *hold_down = HoldDown::Running(egress);
        }
        *hold_down == HoldDown::Over
    }

    /// Returns another PCE's entry that this one could never free, as it cannot see its use or delete it.
    /// Says whether there is one.
    pub(super) fn return_entry(&mut self) -> bool {
        let can_free = |it: &Entry| self.sees_use_of(it) && self.pce.may_initiate(it.egress);
        let is_due = |it: &Entry| {
            it.inherited && it.is_usable() && self.pce.is_ready(it.egress) && !can_free(it)
        };
        let Some(entry) = self.intent.segment.entries.iter().copied().find(is_due) else {
            return false;
        };
        let EntryId::Lsp(id) = entry.id else {
            return false;
        };
        let record = self.pce.client(entry.egress).and_then(|it| it.get(id));
        if let Some(body) = record.map(Body::give_back)
            && self.has_waited(entry.egress)
            && self.has_turn(entry.egress)
        {
            self.ask_egress(entry.egress, Exchange::Returning(entry.id), body);
        }
        true
    }

    /// Whether the ingress's reports show, or will show, that it uses this entry's value.
    pub(super) fn sees_use_of(&self, entry: &Entry) -> bool {
        let ingress = self.key.ingress;
        if !self.pce.is_ready(ingress) {
            return self.pce.config.pccs.contains(&ingress) || self.intent.segment.egress.is_some();
        }
        (entry.value).is_some_and(|it| self.pce.takes_segment(ingress, it.value))
    }
}

impl Pce {
    /// Whether an entry or an instruction with this identity is this PCE's. One with none is, but for a standby.
    pub(in crate::pce) fn is_own(&self, maker: Option<&SpeakerId>) -> bool {
        maker.map_or(!self.config.standby, |_| {
            maker == self.config.identity.as_ref()
        })
    }

    pub(super) fn end_hold_downs(&mut self, egress: PeerId) {
        for key in self.keys(|_, it| it.segment.hold_down == HoldDown::Running(egress)) {
            self.record(&key, |it| it.segment.hold_down = HoldDown::Over);
        }
    }
}
