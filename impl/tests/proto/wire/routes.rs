//! The faults of SR and SRv6 routes, and the helpers that build routes.

use pcep_proto::wire::*;

use super::*;

const LABEL: &str = "2408 0009 03e81000";
const DRAFT_LABEL: &str = "0508 1009 03e81000";
const DRAFT_RECORD: &str = "0608 1002 03e81000";
const SRV6: &str = "2818 0002 0000 ffff A6";
const IPV4: &str = "0108 c0000201 2000";

/// Checks the error due for each list of subobjects, in an object of `class`.
#[track_caller]
fn check(class: u8, dialect: Dialect, cases: &[(&[&str], &str)]) {
    for (subobjects, due) in cases {
        let fault = match body(class, &subobjects.concat()) {
            Body::Ero(ero) => ero.fault(dialect),
            Body::Rro(rro) => rro.fault(dialect),
            other => panic!("{other:?}"),
        };
        assert_eq!(
            fault.map_or("none".to_owned(), |fault| fault.code().to_string()),
            *due,
            "{subobjects:?}"
        );
    }
}

#[test]
fn an_ero_under_rfc_8664() {
    check(
        7,
        Dialect::Rfc,
        &[
            (&[], "none"),
            (&[LABEL, LABEL], "none"),
            (&[IPV4, "0508 0000 00010000"], "none"),
            (&["2408 0009 00002000"], "none"),
            (&["2408 0009 00003000"], "10/2"),
            (&["2408 000b 03e81100", LABEL], "10/4"),
            (&[LABEL, "2408 000b 03e81100"], "none"),
            (&[LABEL, IPV4], "10/5"),
            (&["2404 000c"], "10/6"),
            (&["2408 000c 00000000"], "10/6"),
            (&["2408 1001 03e81000"], "10/11"),
            (&["2408 0001 03e81000"], "10/11"),
            (&["2408 1009 03e81000"], "10/11"),
            (&["2408 1005 c0000201"], "10/11"),
            (&["2408 000a 00000005"], "10/11"),
            (&["a410 3000 00000005 c0000201 c0000202"], "10/11"),
            (&["2410 3000 00000005 c0000201 c0000202"], "none"),
            (&[DRAFT_LABEL], "10/11"),
            (&["240c 7001 03e81000 00000000"], "10/13"),
            (&[LABEL, "2408 0008 00000005"], "10/20"),
            (&[LABEL, "2408 1004 c0000201"], "10/20"),
        ],
    );
}

#[test]
fn an_ero_under_the_draft() {
    check(
        7,
        Dialect::Draft,
        &[
            (&[DRAFT_LABEL, "0508 1004 c0000201"], "none"),
            (&["0508 1009 00007000"], "none"),
            (&["0508 1009 00005000"], "10/2"),
            (&[LABEL], "3/2"),
            (&[IPV4, DRAFT_LABEL], "10/5"),
            (&["0508 100c 00000000"], "10/6"),
        ],
    );
}

#[test]
fn an_rro_has_errors_of_its_own() {
    check(
        8,
        Dialect::Rfc,
        &[
            (&[LABEL], "none"),
            (&["2404 000c"], "10/7"),
            (&[LABEL, IPV4], "10/10"),
            (&[SRV6], "none"),
            (&["2808 0003 0000 0000"], "10/35"),
            (&[SRV6, IPV4], "10/36"),
        ],
    );
    check(
        8,
        Dialect::Draft,
        &[
            (&[DRAFT_RECORD], "none"),
            (&["0604 1003"], "10/7"),
            (&[DRAFT_RECORD, IPV4], "10/5"),
        ],
    );
}

#[test]
fn an_ero_under_rfc_9603() {
    check(
        7,
        Dialect::Rfc,
        &[
            (&[SRV6, "2818 2001 0000 ffff B6"], "none"),
            (&["2818 2000 0000 ffff A6"], "10/11"),
            (&["2820 2005 0000 ffff A6 20101000 00000000"], "10/11"),
            (&["2820 0006 0000 ffff A6 40201010 00000000"], "none"),
            (&["2820 0006 0000 ffff A6 40201011 00000000"], "10/37"),
            (&["281c 1000 0000 ffff A6 c0000201"], "10/41"),
            (&["2808 0003 0000 0000"], "10/42"),
            (&[LABEL, SRV6], "10/43"),
        ],
    );
}

#[test]
fn built_routes_have_the_form_of_their_dialect() {
    for (dialect, ero, rro) in [
        (Dialect::Rfc, LABEL, LABEL),
        (Dialect::Draft, DRAFT_LABEL, DRAFT_RECORD),
    ] {
        let built = Ero::from_labels(dialect, [label(16001)]);
        assert_eq!(
            (built.dialect(), built.sid_depth(), built.to_string()),
            (Some(dialect), 1, "16001".into())
        );
        assert_eq!(Body::Rro(built.to_rro()), body(8, rro));
        assert_eq!(Body::Ero(built), body(7, ero));
    }
    assert_eq!(Body::Ero(Ero::from_srv6_sids([A6])), body(7, SRV6));
    assert_eq!(Ero::from_srv6_sids([A6, B6]).sid_depth(), 2);
    assert_eq!(Ero::from_ipv4_hops([A4, B4]).sid_depth(), 0);
}
