//! Finding a finding's sentences again, in edited copies of an invented draft and in the real ones.

mod corpus;

use pcep_io::Source;
use pcep_proto::spec::reading::Ambiguity;
use pcep_review::source::{Comparison, Draft, Evidence, Fate, Fingerprints, Place, Record};

const INVENTED: &str = include_str!("invented.txt");

/// Broken at a hyphen.
const OFFER: &str = "1/2";
/// The same words stand in both sections.
const FIRST_FERRY: &str = "1/3";
const SECOND_FERRY: &str = "2/2";
/// Broken by the page.
const WICK: &str = "1/6";
const BELLS: &str = "2/3";

fn draft(text: &str) -> Draft {
    Draft::new(&Source::new("copy.txt", text)).unwrap()
}

/// Replaces words that stand just once.
fn edited(text: &str, old: &str, new: &str) -> String {
    assert_eq!(text.matches(old).count(), 1, "{old}");
    text.replace(old, new)
}

fn evidence(copy: &str, sentences: &[&str], silent: &[&str]) -> Evidence {
    let file = Fingerprints::new(&draft(INVENTED), &["1".into(), "2".into()]).to_string();
    let recorded = Fingerprints::parse(&Source::new("recorded", &file)).unwrap();
    Comparison::new(&recorded, &draft(copy)).evidence(&Place {
        sentences: sentences.iter().map(|it| it.parse().unwrap()).collect(),
        silent: silent.iter().map(ToString::to_string).collect(),
        fields: Vec::new(),
    })
}

fn fates<const N: usize>(copy: &str, sentences: [&str; N]) -> [Fate; N] {
    sentences.map(|sentence| evidence(copy, &[sentence], &[]).fate())
}

fn quote(copy: &str, sentence: &str) -> (String, String) {
    let passage = evidence(copy, &[sentence], &[]).passages.remove(0);
    (passage.whereabouts(), passage.quote.unwrap())
}

#[test]
fn a_sentence_is_quoted_whole_across_lines_and_pages() {
    let wick = "Nobody trims a borrowed wick without the written consent of the harbour master who signed for it.";
    assert_eq!(
        quote(INVENTED, WICK),
        ("section 1, line 29".into(), wick.into())
    );
    assert!(quote(INVENTED, OFFER).1.contains(" a LAMP-OFFER message "));
    assert!(
        quote(INVENTED, "1/1")
            .1
            .ends_with("(e.g. \"the spare one\").")
    );
    assert!(quote(INVENTED, "2/1").1.ends_with("in Section 1."));
}

#[test]
fn the_layout_of_a_copy_changes_no_sentence() {
    let each_line =
        |change: &dyn Fn(&str) -> String| String::from_iter(INVENTED.lines().map(change));
    let is_furniture = |line: &str| line.contains("[Page") || line.ends_with("  April 2030");
    let paragraphs = |width: usize| {
        let each =
            INVENTED
                .split("\n\n")
                .map(|it| match it.starts_with("   ") && !it.contains("    ") {
                    true => textwrap::fill(&Vec::from_iter(it.split_whitespace()).join(" "), width),
                    false => it.to_owned(),
                });
        Vec::from_iter(each).join("\n\n")
    };
    let markdown = edited(INVENTED, "2.  Returning\n", "## **[2.](#) Returning**\n");
    for copy in [
        format!("\u{feff}{}", INVENTED.replace('\n', "\r\n")),
        each_line(&|line| format!("{}\n", line.trim())),
        each_line(&|line| format!("\t{line}  \n\n")),
        each_line(&|line| {
            if is_furniture(line) {
                String::new()
            } else {
                format!("{line}\n")
            }
        }),
        INVENTED.replace("\n\n", "\n").replace('\x0c', ""),
        INVENTED
            .replace("\"the", "\u{201c}the")
            .replace("one\"", "one\u{201d}"),
        edited(&markdown, "Section\n   1.", "[Section 1](#section-1)."),
        paragraphs(30),
        paragraphs(1000),
    ] {
        let found = evidence(&copy, &["1/1", OFFER, FIRST_FERRY, WICK, "2/1"], &["2"]);
        assert_eq!(
            (found.fate(), found.added),
            (Fate::Unchanged, vec![]),
            "{copy}"
        );
    }
}

#[test]
fn a_reworded_sentence_is_changed_and_is_quoted_as_it_now_stands() {
    for (old, new) in [
        ("should answer", "SHOULD answer"),
        ("should answer", "should not answer"),
        ("and the oil.", "and the oil, unless it has none to spare."),
        (
            "The neighbour should answer before dusk with",
            "By nightfall the lender replies, sending",
        ),
    ] {
        let copy = edited(INVENTED, old, new);
        assert_eq!(
            fates(&copy, [OFFER, WICK]),
            [Fate::Changed, Fate::Unchanged],
            "{new}"
        );
        assert!(quote(&copy, OFFER).1.contains(new), "{new}");
    }
}

#[test]
fn two_sentences_that_become_one_are_both_changed() {
    let copy = edited(INVENTED, "ledger.  Both", "ledger, and both");
    assert_eq!(fates(&copy, [SECOND_FERRY, BELLS]), [Fate::Changed; 2]);
    assert_eq!(
        evidence(&copy, &[SECOND_FERRY, BELLS], &[]).passages.len(),
        1
    );
}

#[test]
fn a_sentence_is_gone_if_it_is_deleted_or_another_takes_its_place() {
    for new in [
        "",
        "Gulls are to be discouraged from nesting on the gallery.",
    ] {
        let copy = edited(INVENTED, "Both towers then ring their bells twice.", new);
        assert_eq!(
            fates(&copy, [BELLS, SECOND_FERRY]),
            [Fate::Gone, Fate::Unchanged]
        );
        assert_eq!(evidence(&copy, &[BELLS, WICK], &[]).fate(), Fate::Changed);
    }
}

#[test]
fn a_twin_does_not_stand_in_for_a_sentence() {
    let first = "If the ferry sinks,\n   the lender MUST strike the lamp from its ledger.";
    let twins = [FIRST_FERRY, SECOND_FERRY];
    let deleted = edited(INVENTED, first, "");
    assert_eq!(fates(&deleted, twins), [Fate::Gone, Fate::Unchanged]);
    let reworded = edited(INVENTED, "sinks, the lender MUST", "sinks, the lender MAY");
    assert_eq!(fates(&reworded, twins), [Fate::Unchanged, Fate::Changed]);
}

#[test]
fn a_sentence_is_followed_to_another_section() {
    let bells = "Both towers then ring their bells twice.";
    for (new, fate) in [
        (bells, Fate::Unchanged),
        ("Both towers then ring their bells thrice.", Fate::Changed),
    ] {
        let copy = edited(
            &edited(INVENTED, bells, ""),
            "cliffs.",
            &format!("cliffs.  {new}"),
        );
        assert_eq!(fates(&copy, [BELLS]), [fate]);
        let whereabouts = "section 3, line 49, was in section 2";
        assert_eq!(quote(&copy, BELLS), (whereabouts.into(), new.into()));
    }
}

#[test]
fn a_silent_section_is_followed_by_its_content_and_not_by_its_number() {
    let silence = |copy: &str| evidence(copy, &[], &["2"]);
    let renumbered = edited(
        INVENTED,
        "2.  Returning\n",
        "2.  Fog\n\n   Sound a horn.\n\n4.  Giving Back\n",
    );
    let found = silence(&edited(&renumbered, "2.1.  Storms", "4.1.  Storms"));
    assert_eq!(found.fate(), Fate::Unchanged);
    assert_eq!(found.passages[0].section.as_deref(), Some("4"));

    let cross_reference = edited(INVENTED, "Section\n   1.", "Section\n   7.");
    assert_eq!(silence(&cross_reference).fate(), Fate::Unchanged);
    assert_eq!(fates(&cross_reference, ["2/1"]), [Fate::Changed]);

    let found = silence(&edited(
        INVENTED,
        "rises again.",
        "rises again.\n   Fog does too.",
    ));
    assert_eq!((found.fate(), found.added), (Fate::Changed, vec![46]));

    let (start, end) = (
        INVENTED.rfind("2.  Ret").unwrap(),
        INVENTED.find("3.  Sec").unwrap(),
    );
    assert_eq!(
        silence(&[&INVENTED[..start], &INVENTED[end..]].concat()).fate(),
        Fate::Gone
    );
}

#[test]
fn new_text_beside_an_unchanged_sentence_is_pointed_out() {
    let copy = edited(
        INVENTED,
        "twice.",
        "twice.\n\n   1.  Deaf keepers wave a flag instead\n",
    );
    let found = evidence(&copy, &[BELLS], &[]);
    assert_eq!((found.fate(), found.added), (Fate::Unchanged, vec![43]));
    assert_eq!(evidence(&copy, &[WICK], &[]).added, [0; 0]);
}

#[test]
fn a_document_is_named_by_its_front_page() {
    let name = |text: &str| draft(text).name.to_string();
    assert_eq!(name(INVENTED), "draft-keeper-lamp-lending-02");
    let mirrored = format!("draft-keeper-lamp-lending\nReplaces: draft-old-lamps-04\n{INVENTED}");
    assert_eq!(name(&mirrored), "draft-keeper-lamp-lending-02");
    assert_eq!(
        name(&format!("Request for Comments: 9999   B. Wick\n{INVENTED}")),
        "RFC 9999"
    );
    let unnamed = edited(INVENTED, "draft-keeper-lamp-lending-02", "");
    let error = Draft::new(&Source::new("copy.txt", &unnamed)).unwrap_err();
    assert!(error.to_string().contains("does not say which"), "{error}");
}

#[test]
fn every_finding_has_its_sentences_or_names_the_section_that_is_silent() {
    for ambiguity in Ambiguity::all() {
        let id = ambiguity.id();
        let place =
            Place::of(ambiguity).unwrap_or_else(|| panic!("add {id} to sources/places.toml"));
        let record = Record::of(ambiguity.document()).expect("its document has no fingerprints");
        let headings = place
            .silent
            .iter()
            .map(|it| format!("{it}/0").parse().unwrap());
        let cited = Vec::from_iter(place.sentences.iter().cloned().chain(headings));
        assert!(!cited.is_empty(), "{id} needs `sentences` or `silent`");
        for position in cited {
            let is_citable = record.fingerprints.is_citable(&position);
            assert!(
                is_citable,
                "{id}: {position} is not in the sections that have fingerprints"
            );
        }
    }
    for (id, _) in Place::all() {
        assert!(Ambiguity::by_id(id).is_some(), "{id} is no finding");
    }
}
