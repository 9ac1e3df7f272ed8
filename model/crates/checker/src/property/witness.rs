//! Things that a scenario must be able to reach, since an invariant over nothing proves nothing.

use pcep_proto::speaker::{LspEvent, Notice, Reason};
use pcep_proto::spec::rule::{self, Rule};
use pcep_proto::wire::{Pdu, SrpId};

use super::observation::reports_in;
use super::{Observation, View};

#[derive(Clone, Copy)]
pub(super) enum Test {
    /// A step applies one of these.
    Rules(&'static [Rule]),
    Step(fn(&Observation) -> bool),
    Quiet(fn(&View) -> bool),
}

pub struct Witness {
    pub name: &'static str,
    pub about: &'static str,
    pub(super) test: Test,
}

const fn witness(name: &'static str, about: &'static str, test: Test) -> Witness {
    Witness { name, about, test }
}

use Test::{Quiet, Rules, Step};

pub static WITNESSES: &[Witness] = &[
    witness(
        "synchronised",
        "A PCE has all of a PCC's LSPs.",
        Step(|seen| {
            seen.notices()
                .any(|notice| matches!(notice, Notice::Synchronised(_)))
        }),
    ),
    witness(
        "session-lost",
        "A connection breaks.",
        Rules(&[rule::CONNECTION_LOST]),
    ),
    witness(
        "messages-crossed",
        "A report crosses a request about the same LSP.",
        Step(crossed),
    ),
    witness(
        "requests-overlapped",
        "A PCE has two requests unanswered at once.",
        Step(|seen| seen.before.history.outstanding.len() > 1),
    ),
    witness(
        "lsp-delegated",
        "A PCC delegates an LSP.",
        Rules(&[rule::SINGLE_DELEGATE]),
    ),
    witness(
        "lsp-updated",
        "A PCUpd gives an LSP another path.",
        Step(|seen| {
            matches!(seen.received, Some(Pdu::Update(_)))
                && told(seen, |event| event == LspEvent::Rerouted)
        }),
    ),
    witness(
        "update-refused",
        "A PCC cannot carry out an update.",
        Rules(&[rule::UPDATE_UNACCEPTABLE]),
    ),
    witness(
        "update-crossed-revocation",
        "An update arrives for an LSP that is no longer delegated.",
        Rules(&[rule::UPDATE_NEEDS_DELEGATION]),
    ),
    witness(
        "delegation-returned",
        "A PCE returns a delegation.",
        Rules(&[rule::DELEGATION_RETURNED]),
    ),
    witness(
        "delegation-revoked",
        "A PCC revokes a delegation.",
        Rules(&[rule::REVOKE]),
    ),
    witness(
        "delegation-resumed",
        "A PCE is back before the Redelegation Timeout.",
        Rules(&[rule::DELEGATION_RESUMED]),
    ),
    witness(
        "lsp-created",
        "A PCC creates an LSP for a PCE.",
        Rules(&[rule::CREATE_USES_ATTRIBUTES]),
    ),
    witness(
        "lsp-deleted",
        "A PCC deletes an LSP for a PCE.",
        Rules(&[rule::DELETE_REPORTED]),
    ),
    witness(
        "all-deleted",
        "A deletion with PLSP-ID 0 removes an LSP.",
        Step(|seen| {
            applied(
                seen,
                &[rule::DELETE_ALL_CREATED, rule::DELETE_ALL_DELEGATED],
            ) && told(seen, |event| event == LspEvent::Removed)
        }),
    ),
    witness(
        "creation-refused",
        "A PCC cannot set up a new LSP.",
        Rules(&[
            rule::CREATE_UNACCEPTABLE,
            rule::CREATE_INTERNAL_ERROR,
            rule::CREATE_SIGNALLING_ERROR,
        ]),
    ),
    witness(
        "limit-reached",
        "A PCC has as many PCE-initiated LSPs as it allows.",
        Rules(&[rule::CREATE_LIMIT_REACHED]),
    ),
    witness(
        "name-clashed",
        "A creation arrives under a name that has just been taken.",
        Rules(&[rule::CREATE_NAME_IN_USE]),
    ),
    witness(
        "orphan-taken-over",
        "A PCE claims an orphan and gets it.",
        Rules(&[rule::TAKEOVER_GRANTED]),
    ),
    witness(
        "orphan-redelegated",
        "A PCC hands an orphan to a PCE unasked.",
        Rules(&[rule::ORPHAN_REDELEGATED]),
    ),
    witness(
        "orphan-removed",
        "State Timeout removes an orphan.",
        Rules(&[rule::ORPHAN_REMOVED]),
    ),
    witness(
        "reconciled",
        "After a synchronisation, a PCE creates what is missing or deletes what is unwanted.",
        Rules(&[rule::RECONCILE_CREATE, rule::RECONCILE_DELETE]),
    ),
    witness(
        "path-computed",
        "A PCE answers a PCReq with a path.",
        Rules(&[rule::REPLY_ERO_FORMAT]),
    ),
    witness(
        "setup-type-migrated",
        "An update changes an LSP's setup type.",
        Rules(&[rule::SETUP_TYPE_MIGRATION]),
    ),
    witness(
        "too-deep",
        "A request fails because of the MSD.",
        Step(|seen| {
            told(seen, |event| {
                matches!(event, LspEvent::Failed(_, Reason::TooDeep))
            })
        }),
    ),
    witness(
        "not-negotiated",
        "A request fails for lack of a capability.",
        Step(|seen| {
            told(seen, |event| {
                matches!(event, LspEvent::Failed(_, Reason::NotNegotiated))
            })
        }),
    ),
    witness(
        "segment-allocated",
        "An ingress takes a Path Segment into use.",
        Rules(&[rule::INGRESS_CONFIRMS_SEGMENT]),
    ),
    witness(
        "created-with-segment",
        "An LSP has a Path Segment from the start.",
        Step(|seen| {
            applied(seen, &[rule::CREATE_REPORTED])
                && applied(seen, &[rule::INGRESS_CONFIRMS_SEGMENT])
        }),
    ),
    witness(
        "segment-modified",
        "An ingress moves from one value to another.",
        Step(modified),
    ),
    witness(
        "segment-withdrawn",
        "An ingress stops using a Path Segment.",
        Step(|seen| {
            seen.pcc().is_some() && told(seen, |event| event == LspEvent::SegmentWithdrawn)
        }),
    ),
    witness(
        "segment-deleted-with-lsp",
        "A PCE releases the Path Segment of an LSP that has gone.",
        Rules(&[rule::SEGMENT_REMOVED_WITH_LSP]),
    ),
    witness(
        "segment-rebound",
        "After a synchronisation, a PCE asks an egress again for a value that is in use.",
        Step(rebinds),
    ),
    witness(
        "segment-shared-name",
        "An egress holds Path Segments for two LSPs of the same name.",
        Quiet(shared_name),
    ),
    witness(
        "ingress-refused",
        "An ingress refuses a Path Segment.",
        Rules(&[rule::INGRESS_INVALID_SEGMENT]),
    ),
    witness(
        "egress-refused",
        "An egress refuses a Path Segment.",
        Rules(&[
            rule::EGRESS_INVALID_SEGMENT,
            rule::EGRESS_CANNOT_ALLOCATE,
            rule::EGRESS_CANNOT_MODIFY,
            rule::CCI_FAILED,
        ]),
    ),
    witness(
        "rollback-completed",
        "An ingress has refused a value, and the egress binds only what the ingress uses.",
        Quiet(rolled_back),
    ),
    witness(
        "controller-allocated",
        "An egress takes a label that a central controller allocated.",
        Rules(&[rule::PCECC_EGRESS_CONFIRMS]),
    ),
    witness(
        "controller-refused",
        "A PCE refuses an ingress's request for a Path Segment.",
        Rules(&[rule::PCECC_INVALID_SEGMENT, rule::PCECC_CANNOT_ALLOCATE]),
    ),
];

fn applied(seen: &Observation, rules: &[Rule]) -> bool {
    rules.iter().any(|rule| seen.outputs.rules.contains(rule))
}

fn told(seen: &Observation, wanted: impl Fn(LspEvent) -> bool) -> bool {
    seen.notices()
        .any(|notice| matches!(notice, Notice::Lsp { event, .. } if wanted(*event)))
}

fn crossed(seen: &Observation) -> bool {
    let mut unsolicited = seen
        .received
        .into_iter()
        .flat_map(reports_in)
        .filter(|report| report.srp_id() == SrpId::ZERO);
    let outstanding = &seen.before.history.outstanding;
    unsolicited.any(|report| {
        outstanding.iter().any(|request| {
            (Some(request.pcc), request.plsp_id) == (seen.sender(), report.lsp.plsp_id)
        })
    })
}

fn modified(seen: &Observation) -> bool {
    seen.pcc().is_some_and(|(before, after)| {
        before
            .lsps()
            .filter(|(_, lsp)| !lsp.is_entry())
            .any(|(_, old)| {
                let new = after.lsp(&old.name).and_then(|(_, new)| new.segment);
                old.segment.zip(new).is_some_and(|(old, new)| old != new)
            })
    })
}

fn shared_name(view: &View) -> bool {
    let paths = &view.layout.paths;
    let has_segment = |index: &usize| {
        view.is_level(*index)
            && view.node(paths[*index].ingress).history.records[*index].had_segment
    };
    let served: Vec<_> = (0..paths.len())
        .filter(has_segment)
        .map(|index| (&paths[index].name, paths[index].egress))
        .collect();
    served
        .iter()
        .enumerate()
        .any(|(at, one)| served[..at].contains(one))
}

fn rolled_back(view: &View) -> bool {
    let mut paths = view.layout.paths.iter().enumerate();
    paths.any(|(index, path)| {
        view.node(path.ingress).history.records[index].refused_here && view.is_level(index)
    })
}

fn rebinds(seen: &Observation) -> bool {
    let Some(pce) = seen.before.pce() else {
        return false;
    };
    let mut requests = seen.sent.iter().flat_map(|(_, pdu)| {
        if let Pdu::Initiate(all) = pdu {
            &all[..]
        } else {
            &[]
        }
    });
    requests.any(|request| {
        let wanted = request
            .lsp
            .segment
            .or_else(|| request.instruction.as_ref()?.cci.segment)
            .filter(|_| !request.srp.remove);
        let mut in_use = seen.layout.paths.iter().filter_map(|path| {
            pce.lsp(seen.layout.peer(path.ingress), &path.name)?
                .1
                .segment
        });
        seen.received
            .into_iter()
            .flat_map(reports_in)
            .any(|report| report.is_end_of_sync())
            && in_use.any(|segment| Some(segment) == wanted)
    })
}
