//! The audit of real traffic between FRRouting and a scripted PCE.

use std::collections::BTreeSet;
use std::path::Path;

use pcep_proto::spec::rule::*;

use super::*;

/// A capture, its number of messages, whether a PCUpd is accepted in it, and its own findings by frame.
type Case = (&'static str, u64, bool, &'static [(u64, Verdict)]);

const CASES: &[Case] = &[
    ("frr-open-sync-pcreq-delegate.pcap", 11, false, &[]),
    ("frr-idle-keepalives.pcap", 16, false, &[]),
    ("frr-initiate-update-delete.pcap", 21, true, &[]),
    ("frr-full-lifecycle.pcap", 25, true, &[]),
    ("frr-full-lifecycle-ng.pcapng", 25, true, &[]),
    ("frr-full-lifecycle-linux-cooked.pcap", 25, true, &[]),
    (
        "frr-close-reconnect-resync.pcap",
        24,
        false,
        &[
            (40, pce_error(SESSION_ID_INCREMENTS)),
            (51, pcc_warning(UNSOLICITED_SRP_ID_ZERO)),
        ],
    ),
    (
        "frr-delete-without-d-flag.pcap",
        17,
        false,
        &[
            (30, pcc_error(ERROR_SRP_FIRST)),
            (30, pcc_error(DELETE_REPORTED)),
        ],
    ),
    (
        "frr-err-delete-unknown-plsp-id.pcap",
        13,
        false,
        &[
            (24, pce_warning(DELETE_REQUEST)),
            (26, pcc_error(ERROR_SRP_FIRST)),
        ],
    ),
    (
        "frr-err-duplicate-name.pcap",
        19,
        false,
        &[
            (30, pce_error(CREATE_FRESH_NAME)),
            (34, pcc_error(CREATE_NAME_IN_USE)),
            (34, pcc_error(NAME_UNIQUE)),
        ],
    ),
    (
        "frr-err-initiate-over-msd.pcap",
        15,
        false,
        &[
            (20, pce_error(MSD_RESPECTED)),
            (22, pcc_error(MSD_EXCEEDED)),
        ],
    ),
    (
        "frr-err-update-undelegated.pcap",
        15,
        true,
        &[
            (20, pce_warning(ONLY_DELEGATE_UPDATES)),
            (22, pcc_error(UPDATE_NEEDS_DELEGATION)),
        ],
    ),
    (
        "frr-pathd-sigterm.pcap",
        8,
        false,
        &[(19, pcc_warning(CLOSE_BEFORE_DISCONNECT))],
    ),
];

#[test]
#[ignore = "reads PCEP_SHARED"]
fn real_captures_have_their_known_findings_and_no_others() {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    for &(file, messages, has_update, own) in CASES {
        let capture = std::fs::read(Path::new(&shared).join("corpus/captures").join(file)).unwrap();
        let outcome = Outcome::of(&capture, &Options::default());
        assert_eq!(
            outcome
                .sessions
                .iter()
                .map(|session| session.messages)
                .sum::<u64>(),
            messages,
            "{file}"
        );
        assert!(
            outcome
                .sessions
                .iter()
                .all(|session| session.pce.to_string() == "127.0.0.1:4189")
        );

        let common: BTreeSet<_> = [
            Some(pcc_error(STATEFUL_HEADER_FLAGS)),
            (messages > 8).then_some(pcc_warning(CREATE_FLAG_ONLY_INITIATED)),
            has_update.then_some(pcc_warning(LATER_REPORTS_SRP_ID_ZERO)),
        ]
        .into_iter()
        .flatten()
        .collect();
        let all = outcome
            .accusations()
            .map(|f| (f.frame, (f.severity, f.sender, f.rule)));
        let (usual, rest): (Vec<_>, Vec<_>) =
            all.partition(|(_, verdict)| common.contains(verdict));
        assert_eq!(rest, own, "{file}");
        assert_eq!(
            usual
                .into_iter()
                .map(|(_, verdict)| verdict)
                .collect::<BTreeSet<_>>(),
            common,
            "{file}"
        );
    }
}

/// A capture, all its findings, and a word that each of those has.
#[rustfmt::skip]
const REPORTED_FAULTS: &[(&str, &[Verdict], &str)] = &[
    ("close-malformed-untrue.pcap", &[pce_warning(CLOSE_REASON)], "reason 3"),
    ("mixed-ero-untrue.pcap", &[pcc_error(SR_ERO_MIXED)], "10/5"),
    ("malformed-object-untrue.pcap", &[pcc_error(SR_ERO_MALFORMED)], "10/11"),
    ("closes-in-every-sync.pcap", &[pce_error(SYNC_REPORT_REFUSED); 3], "20/1"),
    ("reply-over-sid-depth.pcap", &[pce_error(SID_DEPTH_BOUND)], "allowed 1"),
    ("counter-proposal-dropped.pcap", &[pce_warning(PROPOSAL_ACCEPTED)], "1/6"),
    ("delegation-as-path-request.pcap", &[pcc_note(REQUEST_BEFORE_DELEGATION)], "no PCReq"),
    ("reported-path-differs.pcap", &[pcc_note(CREATE_USES_ATTRIBUTES)], "another path"),
    ("connected-to-itself.pcap", &[pcc_warning(TCP_TRANSPORT)], "one address and port"),
    ("lspa-before-rro.pcap", &[pcc_error(OBJECT_ORDER)], "LSPA"),
    ("sr-algorithm.pcap", &[], ""),
    ("second-path-over-msd.pcap", &[pce_error(MSD_RESPECTED)], "4 SIDs"),
    ("association-not-negotiated.pcap", &[pce_error(SR_POLICY_NEGOTIATED)], "type 6"),
    ("binding-length.pcap", &[pcc_error(BINDING_LENGTH)], "8 bytes"),
    ("binding-without-pcecc.pcap", &[pcc_error(PCE_ALLOCATION_NEEDS_PCECC)], "PCECC"),
];

fn shared(file: &str) -> Outcome {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    let capture = std::fs::read(Path::new(&shared).join(file)).unwrap();
    Outcome::of(&capture, &Options::default())
}

#[test]
#[ignore = "reads PCEP_SHARED"]
fn the_faults_of_public_bug_reports_are_found_and_nothing_else() {
    for (file, expected, word) in REPORTED_FAULTS {
        let findings = shared(&format!("cases/traffic/{file}")).findings;
        assert_eq!(verdicts(&findings), *expected, "{file}: {findings:#?}");
        assert!(
            findings.iter().all(|it| it.text.contains(word)),
            "{findings:#?}"
        );
    }
    for file in ["picoseconds", "latin1-interface"] {
        let sessions = shared(&format!("cases/traffic/{file}.pcapng")).sessions;
        assert_eq!(sessions[0].messages, 11, "{file}");
    }
}

#[test]
#[ignore = "reads PCEP_SHARED"]
fn other_controllers_have_their_known_findings_and_no_others() {
    let (p_clear, wrong_error) = (pce_error(RP_P_FLAG), pcc_error(P_FLAG_MISSING));
    let (msd, policy, color) = (
        pce_error(PCE_SR_CAPABILITY),
        pce_error(SR_POLICY_NEGOTIATED),
        pce_warning(COLOR_ANNOUNCED),
    );
    let (no_close, taken) = (
        pce_warning(CLOSE_BEFORE_DISCONNECT),
        pce_error(CREATE_FRESH_NAME),
    );
    for (file, expected) in [
        (
            "frr8-netphony",
            &[
                (14, p_clear),
                (16, wrong_error),
                (26, p_clear),
                (28, wrong_error),
            ][..],
        ),
        (
            "frr8-pola",
            &[
                (6, msd),
                (16, no_close),
                (24, msd),
                (32, policy),
                (32, color),
            ],
        ),
        (
            "pcepcheck-pcc-pola",
            &[
                (12, policy),
                (12, color),
                (15, policy),
                (15, color),
                (15, taken),
            ],
        ),
    ] {
        let outcome = shared(&format!("corpus/captures/{file}.pcap"));
        let unusual = outcome
            .accusations()
            .filter(|it| it.rule != STATEFUL_HEADER_FLAGS);
        let found = unusual.map(|it| (it.frame, (it.severity, it.sender, it.rule)));
        assert_eq!(Vec::from_iter(found), expected, "{file}");
    }
}
