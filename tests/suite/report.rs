//! `report`: the site, as files and in a browser.

use std::process::Command;

use pcep_tests::program::WorkDir;

use crate::workdir;

const MARKUP: &str = "<img src=x onerror=alert(1)><script>document.title='run'</script>";

/// A site of one entry, and of one failing scenario whose every text is markup.
fn site() -> WorkDir {
    let dir = workdir();
    let scenario = format!(
        r#"name = "<b>lab</b>"
        about = "{MARKUP}"
        extends = "segment-rollback"
        witnesses = []
        bounds = {{ lsps = 1, segments = 1, operations = 1, faults = 1 }}
        readings.rollback-without-previous = "keep"
        lsps = [{{ name = "</text></svg><i>", ingress = "ingress", egress = "egress", path = "direct", start = "delegated" }}]"#
    );
    dir.write("lab.toml", scenario);
    let said = dir
        .run("report site lab.toml --ambiguity crossing-report")
        .text(1);
    assert!(said.contains("index.html"), "{said}");
    dir
}

fn page(dir: &WorkDir, name: &str) -> String {
    String::from_utf8(dir.read(&format!("site/{name}"))).unwrap()
}

#[test]
fn the_site_has_verdicts_diagrams_and_rules_and_links_only_to_itself() {
    let dir = site();
    let index = page(&dir, "index.html");
    assert!(index.contains("segment-no-leak is violated"));
    assert!(!index.contains("<script") && !index.contains("<i>") && !index.contains("<b>lab"));
    let finding = page(&dir, "finding-crossing-report.html");
    assert!(
        finding.contains("<svg")
            && finding.contains("PATH-SEGMENT")
            && finding.contains("violates segment-agreement")
    );
    assert!(page(&dir, "rules.html").contains("SEG-5.1.1-12"));
    let machines = page(&dir, "machines.html");
    assert!(machines.contains(">Awaiting egress</text>") && !machines.contains("INCOMPLETE"));

    for name in [
        "index.html",
        "register.html",
        "machines.html",
        "rules.html",
        "finding-crossing-report.html",
    ] {
        let html = page(&dir, name);
        for link in html
            .split("href=\"")
            .skip(1)
            .filter_map(|rest| rest.split('"').next())
        {
            let resolves = match link.strip_prefix('#') {
                Some(anchor) => anchor == "closed" || html.contains(&format!("id=\"{anchor}\"")),
                None => dir.path("site").join(link).is_file(),
            };
            assert!(resolves, "{name} links to {link}");
        }
    }
}

#[test]
fn an_unknown_ambiguity_is_refused_before_anything_is_written() {
    let dir = workdir();
    dir.run("report site --ambiguity crossing-repot")
        .refused(&["crossing-repot", "crossing-report"]);
    assert!(!dir.path("site").exists());
}

/// What Chromium prints or writes for a page of the site.
fn chromium(dir: &WorkDir, action: &str, page: &str) -> String {
    let mut command = Command::new("chromium");
    command.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
    ]);
    command.args([
        "--disable-component-update",
        "--disable-sync",
        "--window-size=1200,900",
        action,
    ]);
    // Chromium will not start as root with its sandbox on.
    if Command::new("id")
        .arg("-u")
        .output()
        .is_ok_and(|id| id.stdout == b"0\n")
    {
        command.arg("--no-sandbox");
    }
    command.arg(format!("--user-data-dir={}", dir.path("profile").display()));
    let output = command
        .arg(format!("file://{}/{page}", dir.path("site").display()))
        .output()
        .expect("chromium is on the PATH");
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
#[ignore = "needs Chromium"]
fn in_a_browser_users_text_stays_text_and_an_arrow_shows_its_message() {
    let dir = site();
    let document = chromium(&dir, "--dump-dom", "index.html");
    assert!(document.contains("&lt;img src=x onerror=alert(1)&gt;"));
    assert!(
        !document.contains("<img") && !document.contains("<script") && !document.contains("<i>")
    );

    let name = "finding-crossing-report.html";
    let html = page(&dir, name);
    let anchor = html
        .split("class=\"message\" id=\"")
        .nth(1)
        .and_then(|rest| rest.split('"').next())
        .unwrap();
    let screenshot = |target: &str| {
        chromium(
            &dir,
            &format!("--screenshot={}", dir.path("shot.png").display()),
            &format!("{name}#{target}"),
        );
        dir.read("shot.png")
    };
    let closed = screenshot("closed");
    assert!(
        closed == screenshot("nothing"),
        "screenshots of one page should be alike"
    );
    assert!(
        closed != screenshot(anchor),
        "the message should come into view"
    );
}
