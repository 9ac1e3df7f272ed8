//! One `pce` and 500 `pcc` processes of 200 LSPs each; then both probes against the product's own speakers.
//!
//! It needs Linux, for the addresses of 127/8 and for the peak memory in /proc.

use std::fmt::Write as _;
use std::net::Ipv4Addr;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use pcep_tests::running::Running;

const PROGRAM: &str = env!("CARGO_BIN_EXE_pcepcheck-under-test");
const SESSIONS: u32 = 500;
const LSPS: u32 = 200;
/// Short enough that a session which is not kept alive is lost within the minute.
const TIMERS: &str = "[settings]\nkeepalive = 2\ndead-timer = 8\n";

struct Routers(Vec<Child>);

impl Drop for Routers {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|child| drop(child.kill()));
        self.0.iter_mut().for_each(|child| drop(child.wait()));
    }
}

fn main() {
    // `cargo test --all-targets` runs a benchmark too, without this flag.
    if std::env::args().any(|argument| argument == "--bench") {
        synchronise();
        probe();
    }
}

fn synchronise() {
    let directory = tempfile::tempdir().unwrap();
    let [pce_file, pcc_file] = ["pce.toml", "pcc.toml"].map(|name| directory.path().join(name));
    let mut lsps = TIMERS.to_owned();
    for n in 0..LSPS {
        let path = format!("{{ sr = [16001, 16002, {}] }}", 17_000 + n);
        let rest = format!("destination = '192.0.2.{n}'\npath = {path}\ndelegate = true");
        writeln!(lsps, "[[lsps]]\nname = 'tunnel-{n}'\n{rest}").unwrap();
    }
    std::fs::write(&pce_file, TIMERS).unwrap();
    std::fs::write(&pcc_file, lsps).unwrap();

    let mut command = Command::new(PROGRAM);
    command.args(["pce", "--listen", "127.0.0.1:0", "--config"]);
    let mut pce = Running::start(command.arg(pce_file));
    let address = pce.address();
    // While the PCE is stopped the connections queue up, so that all of them arrive at once.
    pce.signal("STOP");
    let start_router = |n| {
        let source = Ipv4Addr::from_bits(0x7f01_0001 + n).to_string();
        let mut command = Command::new(PROGRAM);
        command.args([
            "pcc",
            "--quiet",
            "--source",
            &source,
            "--connect",
            &address.to_string(),
        ]);
        command.arg("--config").arg(&pcc_file);
        command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .spawn()
            .unwrap()
    };
    let _routers = Routers((0..SESSIONS).map(start_router).collect());
    let established = format!(" 0100007F:{:04X} 01 ", address.port());
    let deadline = Instant::now() + Duration::from_secs(50);
    while std::fs::read_to_string("/proc/net/tcp")
        .unwrap()
        .matches(&established)
        .count()
        < SESSIONS as usize
    {
        assert!(Instant::now() < deadline, "the PCCs did not all connect");
        std::thread::sleep(Duration::from_millis(100));
    }

    let start = Instant::now();
    pce.signal("CONT");
    (0..SESSIONS).for_each(|_| drop(pce.expect("is synchronised")));
    let seconds = start.elapsed().as_secs_f64();
    println!("{SESSIONS} sessions of {LSPS} LSPs synchronised in {seconds:.2} s (target: 10 s)");

    std::thread::sleep(Duration::from_secs(60));
    let held = pce.show().pop().unwrap();
    let lost = pce.count("is down");
    println!("a minute later: {held}, and {lost} sessions lost (target: 0)");
    let status = std::fs::read_to_string(format!("/proc/{}/status", pce.id())).unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kib: u64 = peak.unwrap().trim_end_matches("kB").trim().parse().unwrap();
    println!("the PCE's peak memory: {} MiB (target: 500 MiB)", kib >> 10);
    assert_eq!((&*held, lost), ("500 sessions, 100,000 LSPs", 0));
}

fn probe() {
    let start = |arguments: &[&str]| Running::start(Command::new(PROGRAM).args(arguments));
    let timed = |role: &str, mut probe: Running| {
        let began = Instant::now();
        assert_eq!(probe.finish(), Some(0));
        let (seconds, summary) = (began.elapsed().as_secs_f64(), probe.log.last().unwrap());
        println!("probe {role}: {summary} in {seconds:.1} s (target: 30 s for both)");
    };
    let mut pce = start(&["pce", "--listen", "127.0.0.1:0"]);
    timed(
        "pce",
        start(&["probe", "pce", "--connect", &pce.address().to_string()]),
    );
    let mut probe = start(&["probe", "pcc", "--listen", "127.0.0.1:0"]);
    let _pcc = start(&["pcc", "--connect", &probe.address().to_string()]);
    timed("pcc", probe);
}
