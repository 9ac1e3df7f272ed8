//! Small scenarios, each with a race that a speaker must get right. Every property holds in each.

use pcep_checker::run::{Detail, Run, Standing};
use pcep_checker::scenario::Scenario;
use pcep_search::Options;

/// So many LSPs, which start as `lsp` says, and so many operations and faults. `keys` adds to the nodes.
fn search(lsp: &str, [lsps, operations, faults]: [u8; 3], keys: &[&str]) -> Run {
    let keys = keys.iter().flat_map(|it| it.lines());
    let keys: String = keys.map(|it| format!("nodes.{}\n", it.trim())).collect();
    let text = format!(
        "name = 'race'
        bounds = {{ lsps = {lsps}, segments = {lsps}, operations = {operations}, faults = {faults} }}
        paths = {{ direct.sr = [16002], detour.sr = [16003, 16002] }}
        lsps = [{{ name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', {lsp} }}]
        nodes.pce.role = 'pce'
        nodes.pce.address = '192.0.2.100'
        nodes.ingress.role = 'pcc'
        nodes.ingress.address = '192.0.2.1'
        nodes.egress.role = 'pcc'
        nodes.egress.address = '192.0.2.2'
        {keys}"
    );
    Run::new(
        &Scenario::parse("race.toml", &text).unwrap(),
        &Options::default(),
    )
}

#[track_caller]
fn holds(lsp: &str, [operations, faults]: [u8; 2], keys: &[&str]) {
    assert_holds(&search(lsp, [1, operations, faults], keys));
}

#[track_caller]
fn assert_holds(run: &Run) {
    assert_eq!(
        run.standing(),
        Standing::Holds,
        "{}",
        run.styled_text(0, Detail::Names)
    );
}

const ABSENT: &str = "start = 'absent'";
const LOCAL: &str = "start = 'local'";
const DELEGATED: &str = "start = 'delegated'";
const INITIATED: &str = "start = 'initiated'";
const WITH_SEGMENT: &str = "start = 'initiated', segment = true";

const LOST_SESSION: &str = "pce.faults = ['session']";
const BACKUP: &str = "backup.role = 'pce'
    backup.address = '192.0.2.101'
    backup.settings.standby = true
    ingress.settings.redelegate = true
    egress.settings.redelegate = true";

fn central(nodes: &[&str]) -> String {
    let keys = nodes.iter().map(|node| {
        format!(
            "{node}.settings.capabilities = ['stateful', 'update', 'initiate', 'sr', 'path-segment', 'pcecc']
            {node}.settings.first-pcecc-label = 2000"
        )
    });
    Vec::from_iter(keys).join("\n")
}

#[test]
fn the_answer_to_a_creation_is_lost_and_the_ingress_withdraws() {
    let orders =
        "pce.operations = ['create-with-segment']\ningress.operations = ['withdraw', 'delegate']";
    holds(ABSENT, [3, 1], &[orders, LOST_SESSION]);
}

#[test]
fn a_creation_adopts_an_orphan_that_has_a_segment() {
    holds(
        WITH_SEGMENT,
        [2, 1],
        &["pce.operations = ['return', 'create']", LOST_SESSION],
    );
}

#[test]
fn an_lsp_is_deleted_and_ordered_anew_while_its_creation_is_on_its_way() {
    let orders =
        "pce.operations = ['create', 'create-with-segment', 'update', 'delete', 'delete-all']";
    holds(ABSENT, [4, 0], &[orders]);
    holds(INITIATED, [3, 1], &[orders, "ingress.faults = ['restart']"]);
}

#[test]
fn a_router_configures_an_lsp_and_asks_for_a_segment_while_a_creation_clashes_with_it() {
    holds(
        ABSENT,
        [4, 0],
        &["pce.operations = ['create', 'delete']\ningress.operations = ['create', 'segment']"],
    );
}

#[test]
fn a_namesake_comes_and_goes_while_a_creation_is_on_its_way() {
    holds(
        ABSENT,
        [4, 0],
        &[
            "pce.operations = ['create-with-segment', 'withdraw']\ningress.operations = ['create', 'delete']",
        ],
    );
}

#[test]
fn a_standby_claims_its_own_entry_before_it_asks_for_another_value() {
    let keys = "pce.operations = ['create-with-segment']\npce.settings.standby = true";
    assert_holds(&search(ABSENT, [2, 2, 1], &[keys, LOST_SESSION]));
}

#[test]
fn the_ingress_asks_for_a_segment_before_the_pce_has_seen_its_creation_without_one() {
    let orders = "pce.operations = ['delete', 'create']\ningress.operations = ['segment-value']";
    holds(WITH_SEGMENT, [3, 1], &[orders, LOST_SESSION]);
}

#[test]
fn a_pce_regains_an_lsp_while_the_backups_reroute_is_being_installed() {
    let keys = "backup.operations = ['update']\ningress.operations = ['close']\ningress.settings.data-plane = 'slow'";
    holds(INITIATED, [3, 0], &[keys, BACKUP]);
}

#[test]
fn a_backup_is_handed_an_entry_that_it_cannot_delete_or_read() {
    for lesser in ["'sr', 'path-segment'", "'sr', 'initiate'"] {
        let backup = format!("backup.settings.capabilities = ['stateful', 'update', {lesser}]");
        let keys = "ingress.operations = ['withdraw']\negress.faults = ['session']";
        holds(WITH_SEGMENT, [1, 1], &[keys, &backup, BACKUP]);
    }
}

#[test]
fn a_backup_without_pcecc_gains_an_lsp_that_has_a_controllers_label() {
    let ingress = "ingress.operations = ['segment-invalid', 'close']";
    holds(
        WITH_SEGMENT,
        [2, 0],
        &[ingress, BACKUP, &central(&["pce", "egress"])],
    );
}

#[test]
fn the_default_path_of_orphans_is_deeper_than_the_msd() {
    let ingress = "ingress.settings = { msd = 1, orphan-default.sr = [16008, 16009] }";
    holds(INITIATED, [0, 1], &[ingress, LOST_SESSION]);
}

#[test]
fn a_declined_delegation_leaves_the_operators_orders_alone() {
    let keys = "pce.settings.decline-delegations = true\ningress.operations = ['create', 'delete']";
    holds(ABSENT, [3, 0], &[keys, "pce.operations = ['create']"]);
    holds(
        INITIATED,
        [3, 1],
        &[
            keys,
            "pce.operations = ['return', 'take-over']",
            LOST_SESSION,
        ],
    );
}

#[test]
fn a_claim_crosses_the_fall_back_to_a_setup_type_that_the_pce_lacks() {
    let keys = "pce.settings.capabilities = ['stateful', 'update', 'initiate', 'sr']
        ingress.settings.orphan-default.rsvp-te = ['192.0.2.2']";
    holds(
        INITIATED,
        [1, 1],
        &[keys, "pce.operations = ['delete']", LOST_SESSION],
    );
}

#[test]
fn an_lsp_is_wanted_from_its_takeover_though_another_request_follows_at_once() {
    let orders = "pce.operations = ['create', 'return', 'take-over', 'withdraw']";
    holds(WITH_SEGMENT, [4, 1], &[orders, LOST_SESSION]);
}

#[test]
fn a_wanted_lsp_comes_back_on_the_default_path_of_orphans() {
    let ingress = "ingress.operations = ['delegate']\ningress.settings.orphan-default.sr = [16009]";
    holds(INITIATED, [1, 1], &[ingress, LOST_SESSION]);
}

#[test]
fn an_orphan_with_no_state_timeout_asks_for_a_segment() {
    let keys = "pce.operations = ['return', 'close']
        ingress.operations = ['segment']
        ingress.settings.state-timeout = 'never'";
    holds(INITIATED, [3, 0], &[keys]);
}

#[test]
fn a_slow_reroute_fails_after_a_later_order() {
    let keys = "pce.operations = ['update', 'segment']
        pce.settings.capabilities = ['stateful', 'update', 'sr']
        ingress.faults = ['refuse-path']
        ingress.settings.data-plane = 'slow'";
    holds(DELEGATED, [3, 1], &[keys]);
}

#[test]
fn a_backup_is_handed_an_entry_before_it_has_read_the_ingress() {
    let orders = "pce.operations = ['segment']\ningress.operations = ['revoke']";
    holds(DELEGATED, [2, 1], &[orders, LOST_SESSION, BACKUP]);
}

#[test]
fn a_backup_is_handed_an_entry_of_an_ingress_that_it_does_not_serve() {
    let ingress = "ingress.pces = ['pce']\ningress.operations = ['segment', 'withdraw']";
    holds(LOCAL, [2, 1], &[ingress, LOST_SESSION, BACKUP]);
}

#[test]
fn a_controller_that_has_lost_the_ingress_binds_a_label_that_the_backup_has_freed() {
    let central = central(&["pce", "backup", "ingress", "egress"]);
    let orders = "pce.operations = ['withdraw']\npce.faults = ['timeout']";
    holds(WITH_SEGMENT, [1, 1], &[orders, BACKUP, &central]);
}

#[test]
fn a_value_is_given_up_before_its_lsp_has_been_taken_over() {
    let text = "name = 'no-room'
        extends = 'segment-failover'
        witnesses = []
        bounds = { lsps = 2, segments = 1, operations = 1, faults = 1 }
        nodes.pce.operations = ['create']
        nodes.egress.settings.max-initiated = 1
        lsps = [
            { name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'initiated', segment = true },
            { name = 'green', ingress = 'egress', egress = 'ingress', path = 'direct', start = 'absent' },
        ]";
    assert_holds(&Run::new(
        &Scenario::parse("no-room.toml", text).unwrap(),
        &Options::default(),
    ));
}

#[test]
fn two_pces_that_draw_on_one_pool_are_told_which_assumption_they_break() {
    let keys = "backup.role = 'pce'
        backup.address = '192.0.2.101'
        backup.operations = ['create-with-segment']
        pce.operations = ['create-with-segment']
        egress.faults = ['restart']";
    let run = search(ABSENT, [2, 2, 1], &[keys]);
    let violated = run
        .properties
        .iter()
        .filter(|it| it.verdict.trace().is_some());
    let violated = violated.map(|it| (it.name, it.assumption_broken));
    assert_eq!(Vec::from_iter(violated), [("segment-attribution", true)]);
    assert!(run.styled_text(0, Detail::Counts).contains("shared-egress"));
}

#[test]
#[ignore = "needs PCEP_SHARED"]
fn corpus_races_have_their_verdicts() {
    let cases = std::env::var("PCEP_SHARED").unwrap() + "/cases/verdicts";
    for (name, violated) in [
        ("earlier-withdrawal", &["segment-agreement"][..]),
        ("forbidden-commands", &[]),
        ("creation-unanswered", &[]),
        ("create-over-orphan", &[]),
        ("backup-deletes-entry", &[]),
        // It settles, but meets the race of the finding two-central-controllers.
        ("two-controllers", &["segment-bound"]),
    ] {
        let text = std::fs::read_to_string(format!("{cases}/{name}.toml")).unwrap();
        let scenario = Scenario::parse(&format!("{name}.toml"), &text).unwrap();
        let run = Run::new(&scenario, &Options::default());
        assert_eq!(
            Vec::from_iter(run.traces().map(|it| &it.property)),
            violated
        );
        assert_eq!(
            run.standing() == Standing::Holds,
            violated.is_empty(),
            "{name}"
        );
    }
}

#[test]
fn a_lost_entry_is_bound_again_before_a_new_lsp_takes_its_room() {
    let text = "name = 'race'
        extends = 'segment-lost'
        witnesses = []
        bounds = { lsps = 2, segments = 1, operations = 2, faults = 1 }
        lsps = [
            { name = 'blue', ingress = 'ingress', egress = 'egress', path = 'direct', start = 'delegated', segment = true },
            { name = 'amber', ingress = 'egress', egress = 'ingress', path = 'direct', start = 'absent' },
        ]
        nodes.ingress.operations = ['revoke']
        nodes.ingress.address = '192.0.2.3'";
    assert_holds(&Run::new(
        &Scenario::parse("race.toml", text).unwrap(),
        &Options::default(),
    ));
}
