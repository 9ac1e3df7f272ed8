//! `pce` and `probe pcc` against FRRouting's pathd. These need root, and Debian's frr and iproute2.

use std::path::PathBuf;
use std::process::Command;
use std::time::{Duration, Instant};

use pcep_tests::running::{Running, TIMEOUT};
use tempfile::TempDir;

use crate::live::{PROGRAM, audit};
use crate::probe::{results, with};

/// Without an IPv6 router ID, pathd waits some 20 s before it connects.
const ZEBRA: &str = "ip router-id 127.0.0.2\nipv6 router-id 2001:db8::2\n";

const PATHD: &str = "\
segment-routing
 traffic-eng
  segment-list fixed
   index 1 mpls label 17001
  policy color 7 endpoint 127.0.7.1
   name static
   candidate-path preference 10 name path explicit segment-list fixed
  policy color 8 endpoint 127.0.7.2
   name computed
   candidate-path preference 10 name path dynamic
  pcep
   pce pcepcheck
    address ip 127.0.0.1
    source-address ip 127.0.0.2
    pce-initiated
   pcc
    peer pcepcheck
";

/// A router in a network namespace of its own. Dropping it removes both.
struct Router {
    namespace: String,
    directory: TempDir,
    daemons: Vec<Running>,
}

fn run(program: &str, arguments: &[&str]) {
    let status = Command::new(program).args(arguments).status();
    assert!(
        status.is_ok_and(|it| it.success()),
        "{program} {arguments:?}"
    );
}

impl Router {
    fn new(test: &str) -> Self {
        let directory = TempDir::new().unwrap();
        std::fs::write(directory.path().join("zebra.conf"), ZEBRA).unwrap();
        std::fs::write(directory.path().join("pathd.conf"), PATHD).unwrap();
        run(
            "chown",
            &["-R", "frr:frr", directory.path().to_str().unwrap()],
        );
        let namespace = format!("pcepcheck-{test}-{}", std::process::id());
        run("ip", &["netns", "add", &namespace]);
        let router = Self {
            namespace,
            directory,
            daemons: Vec::new(),
        };
        run("ip", &["-n", &router.namespace, "link", "set", "lo", "up"]);
        router
    }

    fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    fn inside(&self, program: &str) -> Command {
        let mut command = Command::new("ip");
        command.args(["netns", "exec", &self.namespace, program]);
        command
    }

    /// Starts the program with its default address, and then the router.
    fn meet(&mut self, arguments: &[&str]) -> Running {
        let mut command = self.inside(PROGRAM);
        command.args(arguments).arg("--record");
        let program = Running::start(command.arg(self.path("session.pcap")));
        self.daemon("zebra", &[]);
        let deadline = Instant::now() + TIMEOUT;
        while !self.path("zserv.api").exists() {
            assert!(Instant::now() < deadline, "zebra did not start");
            std::thread::sleep(Duration::from_millis(20));
        }
        self.daemon("pathd", &["-M", "pathd_pcep"]);
        program
    }

    fn daemon(&mut self, name: &str, arguments: &[&str]) {
        let mut command = self.inside(&format!("/usr/lib/frr/{name}"));
        command.arg("-f").arg(self.path(&format!("{name}.conf")));
        command.arg("-i").arg(self.path(&format!("{name}.pid")));
        command.arg("-z").arg(self.path("zserv.api"));
        command.arg("--vty_socket").arg(self.directory.path());
        command.args(["-P", "0", "--log", "stdout"]).args(arguments);
        self.daemons.push(Running::start(&mut command));
    }
}

impl Drop for Router {
    fn drop(&mut self) {
        self.daemons.clear();
        let mut remove = Command::new("ip");
        remove.args(["netns", "del", &self.namespace]).status().ok();
    }
}

#[test]
#[ignore = "needs root and FRRouting"]
fn the_pce_synchronises_answers_creates_updates_and_deletes() {
    let mut router = Router::new("pce");
    let mut pce = router.meet(&["pce"]);
    assert_eq!(pce.address().to_string(), "127.0.0.1:4189");
    pce.expect(r#""static-path" at 127.0.0.2 is created"#);
    pce.expect("127.0.0.2 is synchronised");
    pce.expect("PCRep request=1 pst=SR path=16002");
    let computed = pce.expect(r#""computed-path" path=16002"#);
    assert!(computed.contains(" D "), "{computed}");

    pce.say("create 127.0.0.2 made 127.0.7.3 16003,16004");
    pce.expect(r#""made" at 127.0.0.2 is created"#);
    pce.say("update 127.0.0.2 made 16005");
    pce.expect(r#""made" at 127.0.0.2 has a new path"#);
    let shown = pce.show().join("\n");
    assert!(
        shown.contains(r#""made" to 127.0.7.3 SR 16005 "#),
        "{shown}"
    );
    pce.say("delete 127.0.0.2 made");
    pce.expect(r#""made" at 127.0.0.2 is removed"#);
    assert_eq!(pce.show().last().unwrap(), "1 session, 2 LSPs");
    pce.stop();
    assert_eq!((pce.count("PCErr"), pce.count("is up")), (0, 1));

    let report = audit(&router.path("session.pcap"), 4189);
    let mut findings = report["findings"].as_array().unwrap().iter();
    assert_eq!(findings.find(|it| it["sender"] == "pce"), None);
}

#[test]
#[ignore = "needs root and FRRouting"]
fn the_probe_finds_the_known_faults() {
    let faults = [
        "create-duplicate-name",
        "create-over-msd",
        "update-undelegated",
    ];
    let sound = [
        "open",
        "sync",
        "create",
        "update",
        "delete",
        "delete-unknown",
    ];
    let cases = [&faults[..], &sound].concat().join(",");
    let mut router = Router::new("probe");
    let mut probe = router.meet(&[
        "probe",
        "pcc",
        "--json",
        "--touch-other-lsps",
        // pathd sets P on the SRP and LSP objects of every report, and puts SRP last in a PCErr.
        "--ignore",
        "RFC8231-7-1,RFC8231-6.3-2",
        "--case",
        &cases,
    ]);
    let (code, report) = (probe.finish(), results(&probe));
    let names = |verdict| Vec::from_iter(with(&report, verdict).iter().map(|it| &it["name"]));
    assert_eq!(names("fail"), faults, "{report:#}");
    assert_eq!(names("pass"), sound, "{report:#}");
    for case in with(&report, "fail") {
        let text = case["text"].as_str().unwrap();
        assert!(text.ends_with("the PCC accepted it."), "{case:#}");
    }
    assert_eq!(
        (code, report["left_behind"].as_array()),
        (Some(1), Some(&vec![]))
    );
}
