//! What FRRouting sent, given to a PCE.

use std::path::Path;

use pcep_proto::wire::{MessageType, StreamDecoder};

use super::*;

/// The PCE's database after each message that changed it, for each session of the file.
fn databases(file: &str, messages: usize) -> Vec<Vec<String>> {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    let bytes = std::fs::read(Path::new(&shared).join("corpus/messages").join(file)).unwrap();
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
