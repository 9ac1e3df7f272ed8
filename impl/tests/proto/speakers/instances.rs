//! RFC 8231 §6.2 and §7.3: a PCE follows the paths of an LSP through make-before-break.

use super::*;

/// A report of one path of "tunnel", which has as many hops as its LSP ID says.
fn path(lsp_id: u8, flags: u32) -> Bytes {
    let object_of_lsp = lsp(7, D | flags, &[name("tunnel"), identifiers(lsp_id)]);
    message(
        PCRPT,
        &[object_of_lsp, object(7, &vec![ipv4_hop(); lsp_id.into()])],
    )
}

/// The number of hops that the PCE holds for "tunnel" after these reports.
fn hops_after(reports: &[Bytes]) -> Option<usize> {
    let mut net = running();
    for report in reports {
        net.feed(INGRESS, PCE, report).says("");
    }
    let (_, lsp) = net.pce.lsp(INGRESS, &"tunnel".into())?;
    Some(lsp.route.ero().subobjects.len())
}

#[test]
fn r_removes_only_the_path_that_it_names() {
    let both = |more: &[Bytes]| hops_after(&[&[path(1, UP), path(3, UP)], more].concat());
    assert_eq!(both(&[path(1, R)]), Some(3));
    assert_eq!(both(&[path(1, 0), path(1, R)]), Some(3));
    assert_eq!(both(&[path(3, R)]), Some(1), "the new path failed");
    assert_eq!(both(&[path(4, R)]), Some(3), "a path never reported");
    assert_eq!(both(&[path(1, R), path(3, R)]), None);
    assert_eq!(both(&[path(3, R), path(1, R)]), None);
    assert_eq!(both(&[path(0, R)]), None);
}

#[test]
fn the_end_of_the_rsvp_path_leaves_an_lsp_that_has_moved_to_sr() {
    let moved = [path(1, UP), report(0, 7, D, &[]), path(1, R)];
    assert_eq!(hops_after(&moved), Some(2));
    assert_eq!(
        hops_after(&[&moved[..], &[report(0, 7, D | R, &[])]].concat()),
        None
    );
}

#[test]
fn an_sr_lsp_keeps_its_path_segment_through_make_before_break() {
    let mut net = running();
    net.tell_pce(order_segment("lent", SegmentValue::ANY_MPLS));
    net.settle();
    let path = |lsp_id, flags| report(0, 2, D | flags, &[identifiers(lsp_id), segment(1000)]);
    net.feed(INGRESS, PCE, &path(2, UP)).says("");
    net.feed(INGRESS, PCE, &path(1, R)).says("");
    let (_, lsp) = net.pce.lsp(INGRESS, &"lent".into()).unwrap();
    assert_eq!(lsp.segment.map(|it| it.value), Some(label(1000)));
    let last = net.feed(INGRESS, PCE, &path(2, R));
    assert_eq!(last.events(), [LspEvent::Removed]);
}
