//! State reports: those that a PCE must take, however unusual, and those that it must refuse.
//!
//! A PCE does not acknowledge a report. So a report passes if no PCErr has come 0.1 s after the reply to a later
//! PCReq, and the pass is marked as resting on silence.

use std::time::Duration;

use pcep_proto::spec::rule;
use pcep_proto::wire::tlv::{BindingLabel, BindingValue};
use pcep_proto::wire::{
    Body, EndPoints, Ero, ErrorCode, ErrorReport, Lsp, LspIdentifiers, Message, Operational, Pdu,
    PlspId, Report, Rro, SetupType, Srp,
};

use super::{P, Pce};
use crate::probe::Target;
use crate::probe::case::{Case, Step, need};
use crate::probe::expect::{declined, is_policy, sent_error};
use crate::probe::extensions;
use crate::probe::parts::{self, LONG_PATH, without};

/// How long after a later request's answer an error about a report is still waited for.
const LATE_ERROR: Duration = Duration::from_millis(100);

pub fn cases() -> Vec<Case<Pce>> {
    cases! {
        "sync" SYNC_REPORTS sync "Synchronises two LSPs.";
        "sync-in-one-message" SYNC_END_MARKER sync_in_one "Sends two reports and the marker in one PCRpt.";
        "sync-marker-without-ero" REPORT_ERO_MISSING marker_without_ero "Ends the synchronisation without an ERO, as some routers do.";
        "report" REPORT_CHANGES plain "Reports an LSP after the synchronisation.";
        "report-unknown-tlvs" UNKNOWN_TLV_IGNORED ignores(parts::with_unknown_tlvs) "Reports an LSP with a vendor's TLV and an unassigned one.";
        "report-optional-objects" OPTIONAL_OBJECT_IGNORED ignores(parts::with_unknown_objects::<false>) "Reports an LSP with an unknown class and BANDWIDTH type 5, with P clear.";
        "report-unknown-object" FLAGS_IGNORED_WITHOUT_RELAX ignores(parts::with_unknown_objects::<true>) "Reports an LSP with the same objects, and P set although RELAX was not announced.";
        "report-vendor-object" VENDOR_IGNORED ignores(parts::with_vendor_object) "Reports an LSP with the VENDOR-INFORMATION object of an unknown enterprise.";
        "report-association" ASSOCIATION_TYPE_UNSUPPORTED association "Reports an LSP in an SR Policy if the PCE has those, or else in an association of an unassigned type.";
        "report-color" COLOR_INVALID color "Reports an LSP with a colour.";
        "report-binding" BINDING_BAD_LABEL binding "Reports an LSP with a binding label.";
        "report-object-flags" STATEFUL_HEADER_FLAGS_IGNORED ignores(parts::with_header_flags) "Reports an LSP with P and I set on its SRP and LSP objects.";
        "report-empty-routes" REPORT_CHANGES empty_routes "Reports an LSP that is down, with an empty ERO and RRO.";
        "report-long-path" SR_ERO_ORDER long_path "Reports an LSP of 12 SIDs.";
        "report-adjacency-nai" SR_ERO_SID_OR_NAI adjacency_nai "Reports an LSP whose SID has an adjacency NAI.";
        "report-ipv6" REPORT_CHANGES ipv6 "Reports an LSP with IPv6 identifiers.";
        "report-odd-name" NAME_IN_FIRST_REPORT odd_name "Reports an LSP whose name is not UTF-8 and ends in NULs.";
        "report-without-lsp" REPORT_LSP_MISSING without_lsp "Sends a PCRpt without an LSP object.";
        "report-without-ero" REPORT_ERO_MISSING without_ero "Reports an LSP without an ERO.";
        "report-without-identifiers" LSP_IDENTIFIERS_MISSING without_identifiers "Reports an RSVP-TE LSP without LSP-IDENTIFIERS.";
        "report-mixed-rro" SR_RRO_MIXED mixed_rro "Reports an RRO of a SID and an IPv4 hop.";
        "report-creator-without-c" SPEAKER_ID_NOT_INITIATED creator_without_c "Names the creator of an LSP that has C clear.";
        "report-revoked" INITIATED_REVOKED revoked "Revokes the delegation of a PCE-initiated LSP.";
        "report-not-stateful" REPORT_NOT_STATEFUL not_stateful "Reports an LSP without having announced the stateful capability.";
    }
}

/// The end of a synchronisation.
pub fn marker() -> Report {
    Report {
        lsp: Lsp {
            identifiers: Some(LspIdentifiers::new(EndPoints::default(), 0, 0)),
            ..Lsp::default()
        },
        ero: Some(Ero::default()),
        ..Report::default()
    }
}

impl P {
    /// The report of a new LSP that is up and not delegated.
    pub(super) fn lsp(&mut self, ends: EndPoints) -> Step<Report> {
        self.need_stateful()?;
        let (id, ero) = (self.next_id(), self.path(0..1)?);
        Ok(Report {
            srp: self.setup_tlv().map(|setup| Srp {
                setup_type: Some(setup),
                ..Srp::default()
            }),
            lsp: Lsp {
                plsp_id: PlspId::new(id).unwrap_or(PlspId::FIRST),
                administrative: true,
                operational: Operational::UP,
                name: Some(self.name(id)),
                identifiers: Some(LspIdentifiers::new(ends, 1, id as u16)),
                ..Lsp::default()
            },
            rro: Some(ero.to_rro()),
            ero: Some(ero),
            ..Report::default()
        })
    }

    /// The same, to the usual destination, and noted so that it is removed after the case.
    fn plain_lsp(&mut self) -> Step<Report> {
        let report = self.lsp(self.ends_from(self.target.source))?;
        (self.target.reported).insert(report.lsp.plsp_id, report.clone());
        Ok(report)
    }

    /// A report is not acknowledged. So a request follows it, and no error may come before the reply.
    fn expect_no_error(&mut self, excused: impl Fn(&Self, &ErrorReport) -> Option<Step>) -> Step {
        self.due("no PCErr, and the session goes on");
        let (id, mut time) = (self.next_id(), self.options.timeout);
        let mut awaited = self.target.replies == Some(true);
        if awaited {
            self.send_message(&Pce::harmless_request(self, id)?)?;
        }
        loop {
            let received = self.within(time, |pdu| match pdu {
                Pdu::Error(error) => Some(Some(error)),
                Pdu::Reply(replies) if awaited && replies.iter().any(|it| it.rp.id == id) => {
                    Some(None)
                }
                _ => None,
            })?;
            match received {
                Some(Some(error)) => {
                    return excused(self, &error).unwrap_or_else(|| sent_error(Pce::ROLE, &error));
                }
                Some(None) => (awaited, time) = (false, LATE_ERROR),
                None if awaited => return self.unanswered("the PCE stopped answering"),
                None => {
                    self.evidence.is_silence = true;
                    return Ok(());
                }
            }
        }
    }

    /// A session that is up and waits for its synchronisation, and two LSPs for that.
    fn unsynchronised(&mut self) -> Step<Vec<Report>> {
        self.need_stateful()?;
        self.replies()?;
        self.connect_again()?;
        self.prepare("open a session", |p| p.handshake(p.usual_open()))?;
        let mut reports = vec![self.plain_lsp()?, self.plain_lsp()?];
        reports.iter_mut().for_each(|report| report.lsp.sync = true);
        Ok(reports)
    }

    /// Reports a plain LSP to show that the PCE takes one, and gives another to be changed.
    fn lsp_variation(&mut self) -> Step<Report> {
        self.prepare("report a plain LSP", plain)?;
        self.plain_lsp()
    }
}

fn plain(p: &mut P) -> Step {
    p.need_stateful()?;
    p.replies()?;
    let report = p.plain_lsp()?;
    p.send(Pdu::Report(vec![report]))?;
    p.expect_no_error(|_, _| None)
}

fn sync(p: &mut P) -> Step {
    for report in p.unsynchronised()?.into_iter().chain([marker()]) {
        p.send(Pdu::Report(vec![report]))?;
    }
    p.expect_no_error(|_, _| None)
}

fn sync_in_one(p: &mut P) -> Step {
    let mut reports = p.unsynchronised()?;
    reports.push(marker());
    p.send(Pdu::Report(reports))?;
    p.expect_no_error(|_, _| None)
}

fn marker_without_ero(p: &mut P) -> Step {
    let reports = p.unsynchronised()?;
    p.send(Pdu::Report(reports))?;
    let ero = None;
    p.send(Pdu::Report(vec![Report { ero, ..marker() }]))?;
    // The marker breaks a MUST, so the error is right, and taking it is kind.
    let verdict = p.expect_no_error(|p, error| p.has_code(error, p.rule).then_some(Ok(())));
    p.due(format!("PCErr {}, or none", p.code(p.rule)));
    p.evidence.tolerated = Some(p.rule);
    verdict
}

/// A report with something that the PCE must ignore.
fn ignores(p: &mut P, change: fn(Message) -> Message) -> Step {
    let report = p.lsp_variation()?;
    p.send_message(&change(p.compose(Pdu::Report(vec![report]))))?;
    p.expect_no_error(|_, _| None)
}

/// A report that the PCE may be unable to use, but must not call malformed.
fn takes(p: &mut P, change: impl FnOnce(&mut Report)) -> Step {
    let mut report = p.lsp_variation()?;
    change(&mut report);
    (p.target.reported).insert(report.lsp.plsp_id, report.clone());
    p.send(Pdu::Report(vec![report]))?;
    p.expect_no_error(|p, error| {
        let may_decline = is_policy(error) || p.has_code(error, rule::REPORT_NOT_PROCESSED);
        may_decline.then(|| declined(Pce::ROLE, error))
    })
}

/// A report with an extension, which the PCE takes, ignores, or refuses as that extension says.
fn extended(p: &mut P, report: Report, may_refuse: fn(ErrorCode) -> bool) -> Step {
    p.target.reported.insert(report.lsp.plsp_id, report.clone());
    p.send(Pdu::Report(vec![report]))?;
    let verdict = p.expect_no_error(|_, error| {
        (is_policy(error) || error.codes.iter().copied().all(may_refuse)).then_some(Ok(()))
    });
    p.due("no PCErr, or one that the extension allows");
    verdict
}

fn association(p: &mut P) -> Step {
    p.need_stateful()?;
    p.replies()?;
    let (association, may_refuse) = p.association(p.ends_from(p.target.source))?;
    let mut report = p.plain_lsp()?;
    report.attributes.other.push(association);
    extended(p, report, may_refuse)
}

fn color(p: &mut P) -> Step {
    let mut report = p.lsp_variation()?;
    report.lsp.other_tlvs.push(extensions::color());
    extended(p, report, |_| false)
}

fn binding(p: &mut P) -> Step {
    let (mut report, label) = (p.lsp_variation()?, p.label(LONG_PATH));
    let value = BindingValue::Label(BindingLabel {
        label,
        ..BindingLabel::default()
    });
    report.lsp.other_tlvs.push(extensions::binding(value));
    extended(p, report, |_| false)
}

fn empty_routes(p: &mut P) -> Step {
    takes(p, |report| {
        report.lsp.operational = Operational::DOWN;
        (report.ero, report.rro) = (Some(Ero::default()), Some(Rro::default()));
    })
}

fn takes_path(p: &mut P, ero: Ero) -> Step {
    p.need_sr()?;
    takes(p, |it| (it.rro, it.ero) = (Some(ero.to_rro()), Some(ero)))
}

fn long_path(p: &mut P) -> Step {
    takes_path(p, p.path(0..LONG_PATH)?)
}

fn adjacency_nai(p: &mut P) -> Step {
    takes_path(p, parts::with_adjacencies(p.path(0..1)?))
}

fn ipv6(p: &mut P) -> Step {
    let identifiers = LspIdentifiers::new(parts::ipv6_ends(), 1, 1);
    takes(p, |report| report.lsp.identifiers = Some(identifiers))
}

fn odd_name(p: &mut P) -> Step {
    let name = p.odd_name(0);
    takes(p, |report| report.lsp.name = Some(name))
}

fn refuses_changed(p: &mut P, change: impl FnOnce(&mut Report)) -> Step {
    let mut report = p.plain_lsp()?;
    change(&mut report);
    p.refuses(0, &p.compose(Pdu::Report(vec![report])))
}

fn without_lsp(p: &mut P) -> Step {
    let report = p.plain_lsp()?;
    let message = p.compose(Pdu::Report(vec![report]));
    p.refuses(0, &without(message, |body| matches!(body, Body::Lsp(_))))
}

fn without_ero(p: &mut P) -> Step {
    refuses_changed(p, |report| report.ero = None)
}

fn without_identifiers(p: &mut P) -> Step {
    let rsvp = p.advertised().setup_types.contains(&SetupType::RSVP_TE);
    need(rsvp, "RSVP-TE was not advertised")?;
    refuses_changed(p, |report| {
        let ero = Ero::from_ipv4_hops([parts::v4(1)]);
        (report.srp, report.lsp.identifiers) = (None, None);
        (report.rro, report.ero) = (Some(ero.to_rro()), Some(ero));
    })
}

fn mixed_rro(p: &mut P) -> Step {
    p.need_sr()?;
    let hop = Ero::from_ipv4_hops([parts::v4(1)]).to_rro().subobjects;
    refuses_changed(p, |it| {
        it.rro.get_or_insert_default().subobjects.extend(hop)
    })
}

fn creator_without_c(p: &mut P) -> Step {
    p.need_initiate()?;
    refuses_changed(p, |report| report.lsp.speaker_id = Some("another".into()))
}

fn revoked(p: &mut P) -> Step {
    p.need_initiate().and(p.need_update())?;
    let mut report = p.unsynchronised()?.swap_remove(0);
    (report.lsp.create, report.lsp.delegate) = (true, true);
    (p.target.reported).insert(report.lsp.plsp_id, report.clone());
    p.prepare("delegate a PCE-initiated LSP", |p| {
        p.send(Pdu::Report(vec![report.clone()]))?;
        p.send(Pdu::Report(vec![marker()]))?;
        let unwanted = p.within(LATE_ERROR * 5, |pdu| match pdu {
            Pdu::Update(updates) => updates.iter().any(|it| !it.lsp.delegate).then_some(()),
            Pdu::Initiate(_) | Pdu::Error(_) => Some(()),
            _ => None,
        })?;
        need(
            unwanted.is_none(),
            "the PCE did not keep the LSP, as it may",
        )
    })?;
    (report.lsp.sync, report.lsp.delegate) = (false, false);
    p.refuses(0, &p.compose(Pdu::Report(vec![report])))
}

fn not_stateful(p: &mut P) -> Step {
    p.need_stateful()?;
    p.connect_again()?;
    let mut open = p.usual_open();
    open.capabilities.stateful = None;
    p.prepare("open a stateless session", |p| p.handshake(open))?;
    let report = p.plain_lsp()?;
    p.send(Pdu::Report(vec![report]))?;
    // Closing is only recommended here.
    p.expect_error(0, &[p.rule], "")
}
