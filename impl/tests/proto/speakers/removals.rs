//! Nothing is removed because a message was only partly understood.

use super::*;

fn with_pcecc() -> Net {
    running_as(|session| session.features = Features::all())
}

fn without_pcecc() -> Net {
    running_as(|session| session.features -= Features::PCECC)
}

/// The objects of instructions that are not about a Path Segment.
fn foreign_instructions() -> [Bytes; 5] {
    let node = object(248, &[hex("c0000202")]);
    let sid = hex("2cf0 0010 00000001 00000000 00000005");
    let label = object(44, &[word(1), word(0), word(20_000 << 12)]);
    let native_ip = hex("2c20 000c 00000001 00000000");
    let unknown_fec = hex("f890 0008 00000000");
    [
        [node.clone(), sid.clone()].concat(),
        [unknown_fec, sid].concat(),
        node,
        label,
        native_ip,
    ]
}

fn request(kind: u8, remove: bool, plsp_id: u32, objects: &[Bytes]) -> Bytes {
    message(
        kind,
        &[
            srp_of_type(9, remove, 1),
            lsp(plsp_id, 0, &[]),
            objects.concat(),
        ],
    )
}

#[test]
fn the_clean_up_of_a_label_or_a_sid_deletes_no_lsp() {
    for (objects, plsp_id) in foreign_instructions()
        .into_iter()
        .flat_map(|it| [(it.clone(), 0), (it, 3)])
    {
        let with = |kind, remove, more| request(kind, remove, plsp_id, &[objects.clone(), more]);
        let cases = [
            (
                rule::CCI_UNKNOWN_LABEL,
                with(PCINITIATE, true, vec![]),
                "PCErr srp=9 19/18",
            ),
            (
                rule::CCI_INVALID,
                with(PCINITIATE, false, vec![]),
                "PCErr srp=9 31/3",
            ),
            (
                rule::CCI_INVALID,
                with(PCUPD, false, ero(0)),
                "PCErr srp=9 31/3",
            ),
        ];
        refuses(&with_pcecc(), INGRESS, &cases);
        for (_, bytes, _) in cases {
            let mut net = without_pcecc();
            net.feed(PCE, INGRESS, &bytes)
                .says("PCErr srp=9 19/16; Close 1; hang up");
            assert_eq!(net.ingress.lsps().count(), 3);
        }
    }
}

#[test]
fn a_deletion_with_an_object_that_may_narrow_it_is_refused() {
    let (unknown, group) = (
        object(43, &[word(1)]),
        object(40, &[hex("00000000 00010007 c0000202")]),
    );
    let deletion =
        |plsp_id, object: &Bytes| request(PCINITIATE, true, plsp_id, std::slice::from_ref(object));
    let cases = [
        deletion(3, &unknown),
        deletion(0, &unknown),
        deletion(0, &group),
    ];
    let net = running();
    refuses(
        &net,
        INGRESS,
        &cases.map(|bytes| (rule::CREATE_UNACCEPTABLE, bytes, "PCErr srp=9 24/1")),
    );
    for harmless in [
        group,
        ero(2),
        object(34, &[word(32_473)]),
        hex("0550 0008 00000000"),
    ] {
        assert_eq!(
            answer(&net, INGRESS, &deletion(3, &harmless)).events(),
            [LspEvent::Removed]
        );
    }
}

#[test]
fn the_report_of_a_label_or_a_sid_is_no_marker_and_removes_no_lsp() {
    for objects in foreign_instructions() {
        let report = |plsp_id, flags| {
            message(
                PCRPT,
                &[srp(0), lsp(plsp_id, flags, &[]), objects.clone(), ero(0)],
            )
        };
        let mut net = with_pcecc();
        let before = net.pce.clone();
        net.feed(INGRESS, PCE, &report(3, D | C | R)).says("");
        assert_eq!(net.pce, before);

        net.connect(INGRESS);
        while net.pce.negotiated(INGRESS).is_none() {
            net.deliver();
        }
        net.feed(INGRESS, PCE, &report(0, 0)).says("");
        assert!(!net.pce.is_synchronised(INGRESS));
        answer(&without_pcecc(), PCE, &report(0, 0)).says("PCErr srp=0 19/16; Close 1; hang up");
    }
}

#[test]
fn a_removal_whose_lsp_id_cannot_be_read_removes_no_path() {
    let removal = report(0, 2, D | R, &[tlv(18, &[0; 12])]);
    refuses(
        &running(),
        PCE,
        &[(rule::REPORT_NOT_PROCESSED, removal, "PCErr srp=0 20/1")],
    );
}
