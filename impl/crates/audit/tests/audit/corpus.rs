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
