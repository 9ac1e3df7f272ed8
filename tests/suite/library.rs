//! `pcep_model`, as another crate's test calls it.

use pcep_model::proto::pcc::{self, Control, Pcc};
use pcep_model::proto::pce::Pce;
use pcep_model::proto::speaker::Input;
use pcep_model::proto::wire::{MessageType, Pdu};
use pcep_model::{Check, Context, Speaker, Supports, Verdict, View};

#[test]
fn another_crates_test_gets_the_verdict_and_the_story() {
    let dir = crate::workdir();
    let check = |rest: &str| {
        let lab = format!("extends = 'segment-rollback'\nbounds.operations = 1\n{rest}");
        dir.write("lab.toml", lab);
        pcep_model::check(dir.path("lab.toml"))
    };
    assert!(check("witnesses = []").unwrap().holds());

    let report = check("readings.rollback-without-previous = 'keep'").unwrap();
    assert!(!report.holds() && report.violated().any(|it| it == "segment-no-leak"));
    assert!(report.to_string().contains("\nsegment-no-leak is violated"));

    let error = check("bounds.lsps = 0").unwrap_err().to_string();
    assert!(error.contains("lab.toml:3:"), "{error}");
}

fn small(scenario: &str) -> Check {
    let check = Check::load(scenario).unwrap().witnesses(&[]);
    check.bound("lsps", 1).bound("operations", 2)
}

#[test]
fn the_built_in_speakers_get_the_same_verdicts_through_the_public_trait() {
    let cases = [
        ("delegation", None),
        ("initiated-lifecycle", None),
        ("failover", None),
        ("segment-rollback", None),
        ("segment-lost", None),
        ("pcecc-pce", None),
        ("segment-ingress", Some(("egress-role", "omit"))),
        ("segment-pce", Some(("egress-role", "omit"))),
    ];
    for (name, reading) in cases {
        let mut direct = small(name);
        if let Some((id, choice)) = reading {
            direct = direct.reading(id, choice);
        }
        let mut hosted = direct.clone();
        for (node, spec) in pcep_checker::scenario::Scenario::builtin(name)
            .unwrap()
            .nodes
        {
            hosted = match spec.role {
                pcep_io::settings::Role::Pcc => hosted.pcc(&node, Pcc::new),
                pcep_io::settings::Role::Pce => hosted.pce(&node, Pce::new),
            };
        }
        let [direct, hosted] = [direct, hosted].map(|check| check.run().unwrap());
        assert_eq!(direct.holds(), reading.is_none(), "{direct}");
        for property in pcep_checker::property::PROPERTIES.iter().map(|it| it.name) {
            let expected = match property {
                "notices-true" => Some(Verdict::NotExercised),
                _ => direct.verdict(property),
            };
            assert_eq!(hosted.verdict(property), expected, "{property}: {hosted}");
        }
    }
}

/// The built-in PCC, until an update arrives for an LSP that it has taken back.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Brittle(Pcc);

impl Speaker for Brittle {
    type Command = pcc::Command;

    fn supports() -> Supports {
        Pcc::supports()
    }

    fn step(&mut self, input: Input<pcc::Command>, context: &mut Context) {
        if matches!(&input, Input::Received { message, .. } if message.kind == MessageType::UPDATE)
        {
            let is_local = self.0.lsps().any(|(_, lsp)| lsp.control == Control::Local);
            assert!(!is_local, "nobody expected that");
        }
        self.0.step(input, context);
    }

    fn view(&self) -> View {
        self.0.view()
    }
}

#[test]
fn a_panic_in_a_speaker_is_an_error_with_the_steps_that_led_there() {
    let check = small("delegation").pcc("ingress", |config| Brittle(Pcc::new(config)));
    let error = check.run().unwrap_err().to_string();
    for part in ["node `ingress`", "panicked: nobody expected that", "PCUpd"] {
        assert!(error.contains(part), "{error}");
    }
}

#[test]
fn a_property_of_ones_own_gives_a_counterexample_that_replays() {
    let check = small("delegation").pcc("ingress", Pcc::new);
    let check = check.each_step("no-errors", |step, judgement| {
        let errs = step
            .sent
            .iter()
            .any(|(_, pdu)| matches!(pdu, Pdu::Error(_)));
        judgement.require(!errs, || format!("{} has sent an error", step.node));
    });
    let report = check.run().unwrap();
    assert_eq!(Vec::from_iter(report.violated()), ["no-errors"]);
    let trace = report.trace("no-errors").unwrap();
    assert_eq!(trace.conclusion(), "Now ingress has sent an error.");
    let last = trace.steps().last().unwrap();
    assert_eq!(
        (last.node, last.sent[0].0, last.sent[0].1[1]),
        ("ingress", "pce", 6)
    );
    assert_eq!(check.replay(&trace.to_json()).unwrap(), trace);

    // Neither the built-in speaker nor a built-in property may stand in for the user's.
    let unequipped = small("delegation").each_step("no-errors", |_, _| {});
    let error = unequipped.replay(&trace.to_json()).unwrap_err().to_string();
    assert!(error.contains("is played by the Rust type"), "{error}");
    let dir = crate::workdir();
    dir.write("trace.json", trace.to_json());
    dir.run("replay trace.json").refused(&["`no-errors`"]);
}

#[test]
fn a_property_of_ones_own_sees_the_real_ids() {
    // With renumbering, each request that follows an answered one would have the same SRP-ID.
    let check = small("delegation").bound("operations", 3);
    let check = check.some_step("third-request", |step| {
        let mut sent = step.sent.iter();
        sent.any(|(_, pdu)| matches!(pdu, Pdu::Update(all) if all[0].srp.id.get() == 3))
    });
    let report = check.run().unwrap();
    assert!(report.holds(), "{report}");
}

#[test]
fn a_property_among_routers_is_judged_in_every_order() {
    // Each router's step is independent of the other's, so a reduction of orders could leave one pair out.
    for (first, second) in [("ingress", "egress"), ("egress", "ingress")] {
        let check = small("delegation").among_routers("in-order", move |routers, judgement| {
            let is_up = |name| {
                routers
                    .iter()
                    .any(|it| it.name == name && !it.view.sessions.is_empty())
            };
            judgement.require(is_up(first) || !is_up(second), || {
                format!("{second} is ahead")
            });
        });
        let trace = check.run().unwrap().trace("in-order").unwrap();
        assert_eq!(trace.conclusion(), format!("Now {second} is ahead."));
    }
}

#[test]
fn what_one_adds_must_be_exercised_or_reached() {
    let check = small("delegation").properties(&["request-answered"]);
    let check = check.when_quiet("both-know", |nodes, judgement| {
        let knowing = nodes.iter().filter(|it| it.view.lsp("blue").is_some());
        judgement.require(knowing.count() != 1, || "only one end knows it".to_owned());
    });
    let check = check.some_quiet_state("gone", |nodes| {
        nodes.iter().all(|it| it.view.lsps.is_empty())
    });
    let report = check.run().unwrap();
    assert!(report.holds(), "{report}");
    assert_eq!(report.verdict("both-know"), Some(Verdict::Holds));
    assert_eq!(report.verdict("settles"), Some(Verdict::Holds));

    let idle = check.clone().each_step("idle", |_, _| {}).run().unwrap();
    assert!(!idle.holds() && idle.verdict("idle") == Some(Verdict::NotExercised));
    let never = check.clone().some_step("never", |_| false).run().unwrap();
    assert!(!never.holds() && never.unreached().eq(["never"]));
    let cut = check.max_states(10).run().unwrap();
    assert!(!cut.holds() && cut.verdict("both-know") == Some(Verdict::Unknown));
}

#[test]
fn a_wrong_name_is_an_error_that_says_which() {
    let check = || small("delegation");
    for (check, part) in [
        (check().pcc("ingres", Pcc::new), "unknown node `ingres`"),
        (check().pce("ingress", Pce::new), "another role"),
        (check().bound("lps", 1), "`lps`"),
        (check().reading("pce:egress-role", "omti"), "`omti`"),
        (check().witnesses(&["lsp-upated"]), "`lsp-upated`"),
        (check().each_step("settles", |_, _| {}), "`settles` already"),
        (
            small("slow-data-plane").pcc("ingress", Pcc::new),
            "slow data plane",
        ),
    ] {
        let error = check.run().unwrap_err().to_string();
        assert!(error.contains(part), "{error}");
    }
}
