//! `probe` against the product's own speakers, as they are and behind a fault.

mod conduct;
mod faults;
mod faulty_pcc;
mod faulty_pce;
mod judging;

use std::collections::BTreeSet;
use std::process::Command;
use std::sync::Mutex;

use pcep_tests::proxy::{Direction, Fault};
use pcep_tests::running::Running;
use serde_json::Value;

use crate::live::{Lab, PROGRAM};

/// A router that gives every case something to work on.
const ROUTER: &str = r#"
lsps = [
    { name = "own", destination = "192.0.2.8", path = { sr = [17001] } },
    { name = "lent", destination = "192.0.2.9", path = { sr = [17002] }, delegate = true },
]
[settings]
msd = 12
"#;

/// A probe that is running, and the speaker that it runs against.
struct Trial {
    probe: Running,
    speaker: Running,
    lab: Lab,
}

impl Trial {
    fn start(role: &str, config: &str, fault: Option<Fault>, flags: &[&str]) -> Self {
        let (lab, mut command) = (Lab::new(), Command::new(PROGRAM));
        command.args(["probe", role]).args(flags);
        command.arg("--junit").arg(lab.path("junit.xml"));
        command.arg("--record").arg(lab.path("probe.pcap"));
        let through = |to, way| fault.map_or(to, |fault| fault.stand_before(to, way));
        let (probe, speaker) = if role == "pcc" {
            let mut probe = Running::start(command.args(["--listen", "127.0.0.1:0"]));
            let address = through(probe.address(), Direction::FromSpeaker);
            (probe, lab.pcc("127.0.0.2", address, config))
        } else {
            let (pce, address) = lab.pce(config);
            command.args([
                "--connect",
                &through(address, Direction::ToSpeaker).to_string(),
            ]);
            (Running::start(&mut command), pce)
        };
        Self {
            probe,
            speaker,
            lab,
        }
    }

    fn finish(&mut self) -> (Option<i32>, Value) {
        (self.probe.finish(), results(&self.probe))
    }
}

/// The JSON that a probe printed.
pub fn results(probe: &Running) -> Value {
    let lines = probe.log.iter().skip_while(|line| *line != "{");
    let json = serde_json::from_str(&String::from_iter(lines.cloned()));
    json.unwrap_or_else(|_| panic!("{}", probe.log.join("\n")))
}

/// The cases that have this verdict.
pub fn with<'a>(report: &'a Value, verdict: &str) -> Vec<&'a Value> {
    let cases = report["cases"].as_array().unwrap().iter();
    cases.filter(|case| case["verdict"] == verdict).collect()
}

fn passes_all(role: &str, config: &str, fault: Option<Fault>, flags: &[&str]) -> (Trial, usize) {
    let mut trial = Trial::start(role, config, fault, &[flags, &["--json"]].concat());
    let (code, report) = trial.finish();
    let others = [with(&report, "fail"), with(&report, "skipped")].concat();
    assert!(others.is_empty(), "{others:#?}");
    assert_eq!(code, Some(0), "{report:#}");
    let passed = with(&report, "pass");
    for case in &passed {
        assert!(case["due"] != "" && case["rule"] != "", "{case}");
    }
    (trial, passed.len())
}

#[test]
fn the_pcc_passes_every_case_and_is_left_as_it_was() {
    let (mut trial, cases) = passes_all("pcc", ROUTER, None, &["--touch-other-lsps"]);
    assert!(cases >= 30);
    let shown = trial.speaker.show();
    assert!(shown[1].contains(r#""own" to 192.0.2.8 SR 17001 up"#));
    assert!(shown[2].contains(r#""lent" to 192.0.2.9 SR 17002 up"#));
    assert!(shown[3].ends_with("2 LSPs, 0 bindings"), "{shown:?}");
}

#[test]
fn a_pcc_with_a_slow_data_plane_passes_every_case() {
    let router = format!("{ROUTER}data-plane = \"slow\"");
    passes_all("pcc", &router, None, &["--touch-other-lsps"]);
}

#[test]
fn the_pce_passes_every_case() {
    let (mut trial, cases) = passes_all("pce", "", None, &[]);
    assert!(cases >= 15);
    assert_eq!(trial.speaker.show().last().unwrap(), "0 sessions, 0 LSPs");
}

/// Each case has a fault, and fails against it.
fn catches(role: &str, config: &str, flags: &[&str], faults: Vec<(&'static str, Fault)>) {
    let list = Command::new(PROGRAM)
        .args(["probe", role, "--list"])
        .output();
    let list = String::from_utf8(list.unwrap().stdout).unwrap();
    let listed = BTreeSet::from_iter(list.lines().filter_map(|line| line.split(' ').next()));
    assert_eq!(BTreeSet::from_iter(faults.iter().map(|it| it.0)), listed);

    let (queue, missed) = (Mutex::new(faults), Mutex::new(Vec::new()));
    let next = || queue.lock().unwrap().pop();
    std::thread::scope(|scope| {
        // Without a fault the proxy fails no case, so it is the fault that each one catches.
        scope.spawn(|| passes_all(role, config, Some(Fault::none()), flags));
        for _ in 0..6 {
            scope.spawn(|| {
                while let Some((name, fault)) = next() {
                    let flags = [flags, &["--json", "--timeout", "3", "--case", name]].concat();
                    let (code, report) = Trial::start(role, config, Some(fault), &flags).finish();
                    if code != Some(1) || with(&report, "fail").len() != 1 {
                        missed.lock().unwrap().push(report["cases"][0].to_string());
                    }
                }
            });
        }
    });
    let missed = missed.into_inner().unwrap();
    assert!(missed.is_empty(), "{}", missed.join("\n"));
}

#[test]
fn each_case_fails_against_a_pcc_with_its_fault() {
    catches("pcc", ROUTER, &["--touch-other-lsps"], faulty_pcc::all());
}

#[test]
fn each_case_fails_against_a_pce_with_its_fault() {
    catches("pce", "", &[], faulty_pce::all());
}
