//! The `audit` command beside tshark, and its memory as a capture grows. Needs tshark and Linux.

use std::fs::File;
use std::io::BufWriter;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use pcep_testkit::script::*;

const MESSAGES: u32 = 200_000;

const LSPS: u32 = 100;
const ROUNDS: usize = 3;

/// The PCCs synchronise 100 LSPs each, and then the PCE updates, creates and deletes LSPs on all of
/// them in turn. With `quirk`, every report has a header flag wrong, as FRRouting's have.
fn write_capture(path: &Path, messages: u32, pccs: u8, quirk: bool) {
    let mut script = Script::new(BufWriter::new(File::create(path).unwrap()));
    let state = |srp: Bytes, plsp_id: u32, flags: u32| {
        let object = lsp(
            plsp_id,
            flags,
            &[identifiers(0), name(&format!("tunnel-{plsp_id}"))],
        );
        message(
            PCRPT,
            &[srp, if quirk { processed(object) } else { object }, ero(2)],
        )
    };
    for pcc in 0..pccs {
        script.between(10 + pcc, 1).open();
        for plsp_id in 1..=LSPS {
            script.pcc(state(srp(0), plsp_id, S | D));
        }
        script.pcc(end_of_sync());
    }
    let exchanges = (messages - u32::from(pccs) * (LSPS + 5)) / 2;
    for exchange in 0..exchanges {
        script.between(10 + (exchange % u32::from(pccs)) as u8, 1);
        let id = 1 + exchange / u32::from(pccs);
        let (old, new) = (1 + id % LSPS, LSPS + id.div_ceil(4));
        match id % 4 {
            1 => script
                .pce(create(id, &[name(&format!("tunnel-{new}"))]))
                .pcc(state(srp(id), new, D | C)),
            0 => script
                .pce(delete(id, new))
                .pcc(state(srp_of_type(id, true, 1), new, D | C | R)),
            _ => script
                .pce(update(id, old, &[]))
                .pcc(state(srp(id), old, D | UP)),
        };
    }
}

fn audit(path: &Path, flags: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pcepcheck-under-test"));
    command.arg("audit").arg(path).args(flags);
    command
}

fn tshark(path: &Path) -> Command {
    let mut command = Command::new("tshark");
    command
        .arg("-r")
        .arg(path)
        .args(["-Y", "pcep", "-T", "fields", "-e", "pcep.msg"]);
    command
}

/// The processor time of the commands that have ended, which Linux gives in hundredths of a second.
fn processor_time() -> Duration {
    let status = std::fs::read_to_string("/proc/self/stat").unwrap();
    let fields = status.rsplit(')').next().unwrap().split_whitespace();
    let ticks = fields.skip(13).take(2).map(|it| it.parse::<u64>().unwrap());
    Duration::from_millis(10 * ticks.sum::<u64>())
}

/// The output of a command. Its times on the clock and on the processors replace any worse in `best`.
fn time(mut command: Command, best: &mut [Duration; 2]) -> String {
    let (start, used) = (Instant::now(), processor_time());
    let output = command.output().unwrap();
    best[0] = best[0].min(start.elapsed());
    best[1] = best[1].min(processor_time() - used);
    String::from_utf8(output.stdout).unwrap()
}

/// The most memory that a command had resident, in MiB.
fn peak_memory(mut command: Command) -> f64 {
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let mut peak = 0.0;
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kib = status.lines().find_map(|line| {
            line.strip_prefix("VmHWM:")?
                .trim_end_matches("kB")
                .trim()
                .parse()
                .ok()
        });
        peak = kib.unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    peak / 1024.0
}

fn main() {
    let directory = tempfile::tempdir().unwrap();
    let path = &directory.path().join("capture.pcap");
    for (name, pccs, quirk, errors) in [
        ("4 correct PCCs", 4, false, "0"),
        ("100 correct PCCs", 100, false, "0"),
        ("100 PCCs, a finding in every report", 100, true, "104,750"),
    ] {
        write_capture(path, MESSAGES, pccs, quirk);
        let (mut theirs, mut ours) = ([Duration::MAX; 2], [Duration::MAX; 2]);
        for _ in 0..ROUNDS {
            let output = time(tshark(path), &mut theirs);
            assert_eq!(output.lines().count(), MESSAGES as usize);
            let output = time(audit(path, &[]), &mut ours);
            let verdict = format!(
                "200,000 messages in {pccs} sessions: {errors} errors, 0 warnings, 0 notes\n"
            );
            assert!(output.ends_with(&verdict), "{output}");
        }
        for (kind, (ours, theirs)) in ["clock", "processor"].iter().zip(ours.iter().zip(theirs)) {
            let ratio = theirs.as_secs_f64() / ours.as_secs_f64();
            println!(
                "{name}, {kind}: audit {ours:.3?}, tshark {theirs:.3?}, {ratio:.0} times faster"
            );
        }
    }
    for messages in [MESSAGES, 10 * MESSAGES] {
        write_capture(path, messages, 100, true);
        let megabytes = path.metadata().unwrap().len() / 1_000_000;
        let [text, json] = [&[][..], &["--json"]].map(|flags| peak_memory(audit(path, flags)));
        println!(
            "{messages} messages, {megabytes} MB: {text:.1} MiB resident, {json:.1} MiB with --json"
        );
    }
}
