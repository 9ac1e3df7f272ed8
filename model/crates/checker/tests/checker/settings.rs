//! The keys of a scenario reach the speakers' configurations, and bad values are refused.

use pcep_checker::node::layout::{Config, Layout};
use pcep_checker::scenario::Scenario;
use pcep_proto::speaker::{Features, Support};
use pcep_proto::wire::SetupType;

fn parse(keys: &str) -> Result<Scenario, String> {
    let text = format!("extends = 'segment-pce'\n{keys}");
    Scenario::parse("lab.toml", &text).map_err(|error| error.to_string())
}

#[test]
fn the_settings_of_a_pcc_reach_it() {
    let scenario = parse(
        "paths.loose = { sr-nai = ['198.51.100.1-198.51.100.2', '2001:db8::2'] }
        [nodes.ingress.settings]
        capabilities = ['stateful', 'sr', 'srv6', 'mpls-path-segment']
        state-timeout = 'never'
        redelegation-timeout = 100
        orphan-default = { rsvp-te = [] }
        expire-instructions = true
        sids = { '192.0.2.2' = 2, '2001:db8::1-2001:db8::2' = 7 }
        srgb-size = 0
        srlb-size = 8",
    );
    let layout = Layout::new(&scenario.unwrap());
    let pcc = layout.sites[1].pcc().unwrap();
    assert_eq!(pcc.state_timeout, None);
    assert_eq!(pcc.redelegation_timeout.as_secs(), 100);
    assert_eq!(
        pcc.orphan_default.as_ref().unwrap().setup(),
        SetupType::RSVP_TE
    );
    assert!(pcc.expire_instructions);
    let sids = pcc.sids.iter().map(|(nai, index)| (nai.nai_type(), *index));
    assert_eq!(Vec::from_iter(sids), [(1, 2), (4, 7)]);
    assert_eq!((pcc.srgb_size, pcc.srlb_size), (None, Some(8)));
    let segments = Features::MPLS_SEGMENT | Features::SRV6_SEGMENT;
    assert_eq!(pcc.session.features & segments, Features::MPLS_SEGMENT);
    assert!(layout.routes.last().unwrap().1.ero().needs_nai_resolution());
}

#[test]
fn the_settings_of_a_pce_reach_it() {
    let configured = |keys: &str| {
        let layout = Layout::new(&parse(&format!("[nodes.pce]\n{keys}")).unwrap());
        let Config::Pce(pce) = &layout.sites[0].config else {
            panic!()
        };
        pce.clone()
    };
    assert_eq!(configured("").identity, Some("pce".into()));
    assert_eq!(
        configured("identity = 'pair'").identity,
        Some("pair".into())
    );
    assert_eq!(configured("settings.anonymous = true").identity, None);
    assert_eq!(configured("").pccs.len(), 2);
    assert_eq!(
        configured("pccs = ['egress']").pccs[0].to_string(),
        "192.0.2.2"
    );
    assert!(configured("settings.decline-delegations = true").decline_delegations);
    let old =
        configured("settings = { capabilities = ['rsvp-te'], unsupported-setup-type = 'ignore' }");
    assert_eq!(old.session.without_setup_type, Some(Support::Unknown));
}

#[test]
fn a_bad_setting_is_refused_with_its_cause() {
    for (keys, cause) in [
        ("nodes.ingress.settings.state-timeout = 'nevr'", "\"never\""),
        ("nodes.ingress.settings.state-timeout = -1", "\"never\""),
        (
            "nodes.ingress.settings.orphan-default = { sr = [3] }",
            "3 is not a label",
        ),
        (
            "nodes.ingress.settings.sids = { '192.0.2.1-::1' = 1 }",
            "one family",
        ),
        (
            "nodes.ingress.settings.anonymous = true",
            "a setting of a PCE",
        ),
        (
            "nodes.ingress.settings.unsupported-setup-type = 'refuse'",
            "cannot have the capability",
        ),
        ("nodes.ingress.identity = 'x'", "only a PCE has `identity`"),
        (
            "nodes.pce.settings.expire-instructions = true",
            "a setting of a PCC",
        ),
        ("nodes.pce.identity = ''", "from 1 to 100"),
        (
            "nodes.pce = { identity = 'x', settings.anonymous = true }",
            "has no identity",
        ),
        (
            "nodes.pce.pccs = ['egress']\nnodes.egress.pces = []",
            "PCC of this PCE",
        ),
        (
            "dialect = 'draft'\npaths.short = { sr-index = [2] }",
            "no SID indices",
        ),
    ] {
        let error = parse(keys).unwrap_err();
        assert!(
            error.contains(cause) && error.contains("lab.toml"),
            "{keys}: {error}"
        );
    }
}
