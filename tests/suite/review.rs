//! `pcepcheck review`, and `explain --source`.

use serde_json::{Value, json};

use crate::workdir;

/// It has the name of a real draft, and none of its text.
const STRANGER: &str =
    "draft-ietf-pce-sr-path-segment-15\n\n1.  Introduction\n\n   Nothing is left \x1b[2J of it.\n";

fn finding<'a>(review: &'a Value, id: &str) -> &'a Value {
    let mut findings = review["findings"].as_array().unwrap().iter();
    findings.find(|it| it["id"] == id).unwrap()
}

#[test]
fn a_revision_without_the_sentences_has_every_finding_of_its_document_gone() {
    let review = workdir()
        .feed("review - --json", STRANGER.as_bytes())
        .json(0);
    assert_eq!(review["document"], "draft-ietf-pce-sr-path-segment");
    assert_eq!(review["revision"], "15");
    let ambiguities = workdir().run("list ambiguities --json").text(0);
    let findings = review["findings"].as_array().unwrap();
    assert_eq!(
        findings.len(),
        ambiguities.matches("\"document\": \"SEG\"").count()
    );
    for it in findings {
        assert_eq!(
            [&it["text"], &it["line"], &it["quote"]],
            [&json!("gone"), &Value::Null, &Value::Null]
        );
    }
}

#[test]
fn explain_says_that_the_old_text_is_gone() {
    let text = workdir()
        .feed("explain fec-without-path --source -", STRANGER.as_bytes())
        .text(0);
    for part in [
        "OLD (was in section 4.3):",
        "no longer has that text",
        "NEW:",
    ] {
        assert!(text.contains(part), "{text}");
    }
}

#[test]
fn another_document_is_refused_by_name() {
    let dir = workdir();
    dir.write("seg.txt", STRANGER);
    dir.write(
        "other.txt",
        format!("draft-ietf-pce-multipath-14\n\nAbstract\n\n{STRANGER}"),
    );
    dir.run("review other.txt")
        .refused(&["other.txt is draft-ietf-pce-multipath-14"]);
    dir.run("explain name-on-delete --source seg.txt")
        .refused(&[
            "seg.txt is draft-ietf-pce-sr-path-segment-15",
            "draft-ietf-pce-pce-initiated-lsp-10",
        ]);
}

#[test]
fn what_is_not_a_draft_in_plain_text_is_refused_with_the_cause() {
    let dir = workdir();
    for (content, cause) in [
        (String::new(), "has no text"),
        ("Dear all,\n".to_owned(), "does not say which draft"),
        (format!("<?xml version='1.0'?>\n{STRANGER}"), "is XML"),
        (
            STRANGER.to_owned() + &"Again. ".repeat(20_000),
            "limit of 20,000 sentences",
        ),
        (STRANGER.to_owned() + &" ".repeat(4 << 20), "limit of 4 MiB"),
    ] {
        dir.write("draft.txt", content);
        dir.run("review draft.txt").refused(&["draft.txt", cause]);
    }
}

#[test]
fn a_maintainer_gets_positions_and_fingerprints() {
    let dir = workdir();
    dir.write("draft.txt", STRANGER);
    let listing = dir.run("review draft.txt --sentences").text(0);
    let last = Vec::from_iter(listing.lines().last().unwrap().split_whitespace()).join(" ");
    assert_eq!(last, r"1/1 line 5 Nothing is left \u{1b}[2J of it.");
    let file = dir.run("review draft.txt --fingerprints 1").text(0);
    assert!(
        file.contains("\n1/1 ") && !file.contains("Nothing"),
        "{file}"
    );
    dir.run("review draft.txt --fingerprints 2")
        .refused(&["unknown section `2`"]);
}

#[test]
#[ignore = "reads PCEP_SHARED"]
fn corpus_draft_is_quoted_as_text_from_the_users_copy() {
    let shared = std::env::var("PCEP_SHARED").expect("PCEP_SHARED");
    let draft = std::fs::read_to_string(format!(
        "{shared}/spec/draft-ietf-pce-sr-path-segment-09.txt"
    ))
    .unwrap();
    let mut lines = Vec::from_iter(draft.lines().map(String::from));
    // The first line of the sentence of fec-without-path.
    let words = lines[320].clone();
    lines[320] += " \x1b[31mnot\u{202e}";
    let dir = workdir();
    dir.write("draft.txt", lines.join("\r\n"));

    let review = dir.run("review draft.txt --json").json(0);
    let edited = finding(&review, "fec-without-path");
    assert_eq!(
        [&edited["text"], &edited["line"]],
        [&json!("changed"), &json!(321)]
    );
    assert!(edited["quote"].as_str().unwrap().starts_with(&words));
    assert_eq!(finding(&review, "crossing-report")["text"], "unchanged");
    let explained = dir
        .run("explain fec-without-path --source draft.txt --json")
        .json(0);
    assert_eq!(explained["source"]["quote"], edited["quote"]);
    for command in ["review", "explain fec-without-path --source"] {
        let text = dir.run(&format!("{command} draft.txt")).text(0);
        assert!(
            text.contains(&words) && text.contains(r"\u{1b}[31mnot\u{202e}"),
            "{text}"
        );
    }
}
