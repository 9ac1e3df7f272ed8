//! The probe's requests to a PCC, and their answers.

use pcep_proto::judge::PathLimits;
use pcep_proto::wire::{
    Dialect, Ero, Initiate, Lsp, Message, Operational, Pdu, PlspId, Report, SetupType, Srp, SrpId,
    Update,
};

use super::Pcc;
use crate::probe::case::{Step, check, fail, need, passed, skip};
use crate::probe::expect::{concerns, sent_error};
use crate::probe::parts::{between, elsewhere};
use crate::probe::{Probe, Target};

pub type P = Probe<Pcc>;

impl P {
    /// The LSP must come to show what was asked. GOING-UP may still have the old state (RFC 8231 §5.8.3).
    pub(super) fn shows(
        &mut self,
        first: Report,
        is_done: impl Fn(&Report) -> bool,
        otherwise: &str,
    ) -> Step {
        let is_going_up = |report: &Report| report.lsp.operational == Operational::GOING_UP;
        if is_done(&first) || !is_going_up(&first) {
            return check(is_done(&first), otherwise);
        }
        let is_outcome =
            |it: &Report| it.lsp.plsp_id == first.lsp.plsp_id && (is_done(it) || !is_going_up(it));
        let outcome = self.within(self.options.timeout, |pdu| match pdu {
            Pdu::Report(all) => all.into_iter().find(is_outcome),
            _ => None,
        })?;
        let has_failed = outcome
            .as_ref()
            .is_some_and(|it| it.lsp.error_code.is_some());
        need(!has_failed, "the PCC reported an LSP error, as it may")?;
        check(outcome.as_ref().is_some_and(&is_done), otherwise)
    }

    /// The LSP must come to have these hops, whatever NAIs or flags the PCC adds to them.
    pub(super) fn has_path(&mut self, first: Report, ero: &Ero) -> Step {
        let hops = |ero: &Ero| ero.to_string().replace('~', "");
        let has_them =
            |report: &Report| report.ero.as_ref().is_some_and(|it| hops(it) == hops(ero));
        self.shows(first, has_them, "the path is another")
    }

    fn srp(&self, id: u32, remove: bool) -> Srp {
        Srp {
            id: SrpId::new(id),
            remove,
            setup_type: self.setup_tlv(),
        }
    }

    /// A PLSP-ID that the PCC has not reported.
    pub(super) fn unknown_lsp(&self) -> PlspId {
        let mut ids = (1..=0xf_fff0).rev().filter_map(PlspId::new);
        (ids.find(|id| !self.target.lsps.contains_key(id))).unwrap_or(PlspId::MAX)
    }

    /// The most SIDs that the PCC takes in an SR path.
    pub(super) fn msd(&self) -> Option<u32> {
        let limits = PathLimits::of(
            &self.advertised(),
            SetupType::SR,
            self.options.codec.dialect,
        );
        limits.msd.map(u32::from)
    }

    /// A plain request for a new LSP of one hop.
    pub(super) fn creation(&mut self) -> Step<Initiate> {
        self.need_initiate()?;
        let id = self.next_id();
        Ok(Initiate {
            srp: self.srp(id, false),
            lsp: Lsp {
                delegate: true,
                administrative: true,
                name: Some(self.name(id)),
                ..Lsp::default()
            },
            end_points: Some(self.ends_from(self.addresses().1)),
            ero: Some(self.path(0..1)?),
            ..Initiate::default()
        })
    }

    /// A creation that no PCC can take for a repeat of the plain one.
    pub(super) fn second_creation(&mut self) -> Step<Initiate> {
        let (mut creation, pcc) = (self.creation()?, self.addresses().1);
        creation.ero = Some(self.path(1..2)?);
        if self.options.destination.is_none() {
            creation.end_points = Some(between(pcc, elsewhere(pcc, 201)));
        }
        Ok(creation)
    }

    /// A creation to be changed in one way, once it is known that a plain one works.
    pub(super) fn variation(&mut self) -> Step<Initiate> {
        if !self.target.creates {
            self.prepare("create and delete a plain LSP", |p| {
                let id = p.created()?.lsp.plsp_id;
                p.delete_own(id)
            })?;
        }
        self.creation()
    }

    /// The message of these creations. Whatever LSP comes of them is the probe's to remove.
    pub(super) fn creating(&mut self, creations: impl IntoIterator<Item = Initiate>) -> Message {
        let creations = Vec::from_iter(creations);
        for Initiate { srp, lsp, .. } in &creations {
            self.target.creations.insert(srp.id, lsp.name.clone());
            self.target.unanswered.insert(srp.id);
        }
        self.compose(Pdu::Initiate(creations))
    }

    /// Sends a creation, and gives its SRP-ID.
    pub(super) fn create(&mut self, creation: Initiate) -> Step<u32> {
        let id = creation.srp.id.get();
        let message = self.creating([creation]);
        self.send_message(&message).map(|()| id)
    }

    /// Sets the scene with a plain LSP of the probe's own.
    pub(super) fn created(&mut self) -> Step<Report> {
        self.prepare("create an LSP", |p| {
            let creation = p.creation()?;
            let id = p.create(creation)?;
            p.own_lsp(id)
        })
    }

    /// The report of a creation that policy may decline. No case goes on with an LSP that was there before.
    pub(super) fn own_lsp(&mut self, id: u32) -> Step<Report> {
        let report = self.granted(id)?;
        let known = self.target.lsps.get(&report.lsp.plsp_id);
        check(
            known.is_some_and(|it| it.own),
            "the report is not of a new LSP",
        )?;
        self.target.creates = true;
        Ok(report)
    }

    /// A PCInitiate of only an SRP and an LSP object: a deletion or a takeover.
    pub(super) fn bare(&self, id: u32, plsp_id: PlspId, remove: bool) -> Initiate {
        let known = self.target.lsps.get(&plsp_id);
        let name = known.and_then(|it| it.report.lsp.name.clone());
        // INIT can be read as wanting a name in every PCInitiate.
        let named = self.options.codec.dialect == Dialect::Draft;
        Initiate {
            srp: self.srp(id, remove),
            lsp: Lsp {
                plsp_id,
                // It means nothing here, but some routers refuse a deletion without it.
                delegate: true,
                name: named.then(|| name.unwrap_or_else(|| self.name(id))),
                ..Lsp::default()
            },
            ..Initiate::default()
        }
    }

    /// Sends a deletion or a takeover, and gives its SRP-ID.
    pub(super) fn send_bare(&mut self, plsp_id: PlspId, remove: bool) -> Step<u32> {
        self.need_initiate()?;
        let id = self.next_id();
        let request = self.bare(id, plsp_id, remove);
        self.send(Pdu::Initiate(vec![request])).map(|()| id)
    }

    pub(super) fn update_of(&self, id: u32, plsp_id: PlspId, ero: Ero) -> Step<Update> {
        self.need_update()?;
        Ok(Update {
            srp: self.srp(id, false),
            lsp: Lsp {
                plsp_id,
                delegate: true,
                administrative: true,
                ..Lsp::default()
            },
            ero,
            ..Update::default()
        })
    }

    /// Sends an update, as `change` leaves it, and gives its SRP-ID.
    pub(super) fn update(
        &mut self,
        lsp: &Report,
        ero: Ero,
        change: impl FnOnce(&mut Update),
    ) -> Step<u32> {
        let id = self.next_id();
        let mut update = self.update_of(id, lsp.lsp.plsp_id, ero)?;
        change(&mut update);
        self.send(Pdu::Update(vec![update])).map(|()| id)
    }

    /// Gives a delegation back, and waits for the report that says so.
    pub(super) fn return_delegation(&mut self, lsp: &Report) -> Step {
        self.update(lsp, Ero::default(), |update| update.lsp.delegate = false)?;
        self.due("a report with D clear");
        let plsp_id = lsp.lsp.plsp_id;
        self.wait(|pdu| match pdu {
            Pdu::Report(reports) => {
                let mut lsps = reports.iter().map(|report| &report.lsp);
                (lsps.any(|lsp| lsp.plsp_id == plsp_id && !lsp.delegate)).then_some(Ok(()))
            }
            Pdu::Error(error) => Some(sent_error(Pcc::ROLE, &error)),
            _ => None,
        })?
    }

    /// The report that answers a request which the PCC has no right to refuse.
    pub(super) fn reported(&mut self, id: u32) -> Step<Report> {
        self.answered(id, false)
    }

    /// The report that answers a request which policy may decline.
    pub(super) fn granted(&mut self, id: u32) -> Step<Report> {
        let report = self.answered(id, true)?;
        let declined = report.lsp.error_code.is_some();
        need(!declined, "the PCC reported an LSP error, as it may")?;
        Ok(report)
    }

    fn answered(&mut self, id: u32, may_decline: bool) -> Step<Report> {
        if self.evidence.due.is_empty() {
            self.due(format!("a report with SRP-ID {id}"));
        }
        match self.accepted(id, may_decline)? {
            Pdu::Report(mut reports) if !reports.is_empty() => Ok(reports.swap_remove(0)),
            other => fail(format!("the PCC sent {}", other.kind())),
        }
    }

    /// Waits for the report that removes an LSP. Reports of its going down may come first.
    pub(super) fn removed(&mut self, id: u32, plsp_id: PlspId) -> Step<Report> {
        self.wait(|pdu| match pdu {
            Pdu::Report(reports) => (reports.into_iter())
                .find(|it| it.lsp.plsp_id == plsp_id && it.lsp.remove)
                .map(Ok),
            Pdu::Error(error) if concerns(&error, id) => Some(sent_error(Pcc::ROLE, &error)),
            _ => None,
        })?
    }

    /// Deletes an LSP of the probe's own, taking it over first if it is an orphan.
    pub(super) fn delete_own(&mut self, plsp_id: PlspId) -> Step {
        let Some(known) = self.target.lsps.get(&plsp_id).filter(|it| it.own) else {
            return Ok(());
        };
        if !known.report.lsp.delegate {
            let id = self.send_bare(plsp_id, false)?;
            passed(self.answer(id))?;
        }
        let id = self.send_bare(plsp_id, true)?;
        self.removed(id, plsp_id).map(drop)
    }

    /// An LSP that the probe did not create, if the user has allowed it to be touched.
    pub(super) fn foreign_lsp(&self, kind: &str, fits: fn(&Report) -> bool) -> Step<Report> {
        need(self.target.touch_others, "it needs --touch-other-lsps")?;
        let found = self.target.others().find(|report| fits(report));
        found.map_or_else(
            || skip(format!("the PCC has no LSP that {kind}")),
            |it| Ok(it.clone()),
        )
    }
}
