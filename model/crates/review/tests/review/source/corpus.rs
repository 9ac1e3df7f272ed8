//! The recorded fingerprints against the real documents.

use std::path::Path;

use pcep_proto::spec::reading::Ambiguity;
use pcep_proto::spec::rule::Document;
use pcep_review::source::{Comparison, Draft, Evidence, Fate, Record};

fn read(name: &str) -> Draft {
    let shared = std::env::var_os("PCEP_SHARED").expect("PCEP_SHARED");
    Draft::read(&Path::new(&shared).join(format!("spec/{name}.txt"))).unwrap()
}

fn evidence(draft: &Draft, id: &str) -> Evidence {
    draft.evidence(Ambiguity::by_id(id).unwrap()).unwrap()
}

/// This fails if sentences come to be cut differently. Positions may then have moved, and need checking.
#[test]
#[ignore = "reads PCEP_SHARED"]
fn each_recorded_revision_has_all_its_sentences_and_no_others() {
    for record in Record::all() {
        let scan = if record.document == Document::Sr {
            "-ocr"
        } else {
            ""
        };
        let draft = read(&format!("{}{scan}", record.document.ietf_name()));
        let all = draft.sentences.len();
        assert_eq!(
            Comparison::new(&record.fingerprints, &draft).kept(),
            (all, all),
            "{}",
            draft.name
        );
    }
}

#[test]
#[ignore = "reads PCEP_SHARED"]
fn an_earlier_revision_with_another_layout_differs_only_where_its_words_do() {
    let [earlier, recorded] =
        ["03", "09"].map(|it| read(&format!("draft-ietf-pce-sr-path-segment-{it}")));
    let lines = [&earlier, &recorded].map(|it| evidence(it, "crossing-report").passages[0].line);
    assert_eq!(lines, [Some(648), Some(417)]);
    for (id, fate) in [
        ("crossing-report", Fate::Unchanged),
        ("rollback-without-previous", Fate::Unchanged),
        ("fec-without-path", Fate::Unchanged),
        ("egress-state-timeout", Fate::Unchanged),
        ("label-position", Fate::Changed),
    ] {
        assert_eq!(evidence(&earlier, id).fate(), fate, "{id}");
    }
}

#[test]
#[ignore = "reads PCEP_SHARED"]
fn an_rfc_is_a_later_revision_of_its_draft() {
    let rfc = read("rfc8281");
    let mended = evidence(&rfc, "delete-all-scope");
    assert_eq!(mended.fate(), Fate::Changed);
    assert_eq!(mended.passages[0].section.as_deref(), Some("5.4"));
    assert_eq!(evidence(&rfc, "name-of-orphan").fate(), Fate::Unchanged);
}
