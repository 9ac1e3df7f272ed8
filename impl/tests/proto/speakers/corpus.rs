//! What other speakers sent, given to ours.

use std::path::Path;

use pcep_proto::wire::{MessageType, StreamDecoder};

use super::*;

fn shared(file: &str) -> Bytes {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    std::fs::read(Path::new(&shared).join(file)).unwrap()
}

/// The PCE's database after each message that changed it, for each session of the file.
fn databases(file: &str, messages: usize) -> Vec<Vec<String>> {
    let bytes = shared(&format!("corpus/messages/{file}"));
    let mut stream = StreamDecoder::new(Codec::default());
    stream.push(&bytes);
    let (mut net, mut sessions, mut encoded) = (fresh(), Vec::<Vec<String>>::new(), Vec::new());
    for _ in 0..messages {
        let message = stream.next_message().unwrap().unwrap();
        Codec::default()
            .encode_into(&message, &mut encoded)
            .unwrap();
        if message.kind == MessageType::OPEN {
            net.connect(INGRESS);
            sessions.push(Vec::new());
        }
        let step = net.input(
            PCE,
            Input::Received {
                peer: INGRESS,
                message,
            },
        );
        assert!(
            step.lines().iter().all(|line| line == "Keepalive"),
            "{:?}",
            step.lines()
        );
        let lsps = net.pce.lsps(INGRESS).map(|(id, lsp)| {
            assert_eq!(lsp.route.setup(), SetupType::SR);
            format!("{id} {}{}", lsp.name, if lsp.delegated { " D" } else { "" })
        });
        let (database, seen) = (
            Vec::from_iter(lsps).join(", "),
            sessions.last_mut().unwrap(),
        );
        if seen.last().map_or("", String::as_str) != database {
            seen.push(database);
        }
    }
    assert_eq!(encoded, bytes);
    assert!(net.pce.is_synchronised(INGRESS));
    sessions
}

#[test]
#[ignore = "reads the corpus under PCEP_SHARED"]
fn a_real_routers_reports_leave_its_lsps_at_the_pce() {
    let one = "1 EXP-CP1";
    let two = "1 EXP-CP1, 2 DYN-CP2 D";
    let three = "1 EXP-CP1, 2 DYN-CP2 D, 3 INIT1 D";
    assert_eq!(
        databases("frr-pcc-err-delete-unknown-plsp-id.bin", 8),
        [[one, two]]
    );
    assert_eq!(
        databases("frr-pcc-full-lifecycle.bin", 17),
        [[one, two, three, two]]
    );
    assert_eq!(
        databases("frr-pcc-close-reconnect-resync.bin", 16),
        [[one, two, three]; 2]
    );
}

#[test]
#[ignore = "reads the corpus under PCEP_SHARED"]
fn the_speakers_keep_what_deployed_peers_send() {
    let start = [open(1, &[stateful(5), sr_capability(0, 10)]), keepalive()].concat();
    let cisco = [
        start,
        shared("corpus/messages/pceplib-report-cisco-pcc.bin"),
        end_of_sync(),
    ];
    for (bytes, first_label) in [
        (cisco.concat(), None),
        (
            shared("cases/traffic/report-with-vendor-object.bin"),
            Some(16_001),
        ),
        (
            shared("cases/traffic/sr-make-before-break.bin"),
            Some(16_005),
        ),
    ] {
        let (mut net, mut stream) = (opening(fresh(), PCE), StreamDecoder::new(Codec::default()));
        stream.push(&bytes);
        while let Some(message) = stream.next_message().unwrap() {
            let peer = INGRESS;
            let lines = net.input(PCE, Input::Received { peer, message }).lines();
            assert!(lines.iter().all(|line| line == "Keepalive"), "{lines:?}");
        }
        assert!(net.pce.is_synchronised(INGRESS));
        let first_labels =
            (net.pce.lsps(INGRESS)).map(|(_, lsp)| lsp.route.ero().labels().next().map(Label::get));
        assert_eq!(Vec::from_iter(first_labels), [first_label]);
    }

    let creation = shared("cases/traffic/creation-with-association.bin");
    let step = answer(&running(), INGRESS, &creation);
    let [(_, Pdu::Report(reports))] = &step.sent[..] else {
        panic!("{:?}", step.lines())
    };
    let policy = reports[0].attributes.associations().next().unwrap();
    assert_eq!(policy.sr_policy().unwrap().0, 100);
}
