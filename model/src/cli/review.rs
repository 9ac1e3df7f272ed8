//! `pcepcheck review`: which findings still have their sentences in some revision of a draft.

use std::path::PathBuf;

use clap::Args;
use pcep_io::{Error, output};
use pcep_review::source::{self, Draft, Fingerprints};

use super::{Globals, Status};

#[derive(Args)]
pub struct Review {
    /// Any revision of a draft, or the RFC that it became, as plain text
    #[arg(value_name = "DRAFT.txt")]
    draft: PathBuf,
    /// Print one JSON document
    #[arg(long, group = "output")]
    json: bool,
    /// List the sentences instead, each with the position by which a finding cites it
    #[arg(long, group = "output", help_heading = "For maintainers")]
    sentences: bool,
    /// Print the document's fingerprints instead, so that findings can cite these sections, such as 4,5
    #[arg(long, group = "output", help_heading = "For maintainers")]
    #[arg(value_name = "SECTIONS", value_delimiter = ',')]
    fingerprints: Vec<String>,
}

impl Review {
    /// A changed sentence is news, and no failure.
    pub fn run(self, _: &Globals) -> Result<Status, Error> {
        let draft = Draft::read(&self.draft)?;
        if self.sentences {
            output::print(&draft.listing())?;
        } else if !self.fingerprints.is_empty() {
            output::print(&fingerprints(&draft, &self.fingerprints)?)?;
        } else if self.json {
            output::print_json(&source::Review::new(&draft)?)?;
        } else {
            output::print(&source::Review::new(&draft)?.styled_text())?;
        }
        Ok(Status::Success)
    }
}

/// The file for `sources/`, which starts with the command that makes it.
fn fingerprints(draft: &Draft, sections: &[String]) -> Result<String, Error> {
    let mut known = Vec::from_iter(
        draft
            .sentences
            .iter()
            .map(|it| it.position.section.as_str()),
    );
    known.dedup();
    if let Some(unknown) = sections.iter().find(|it| !known.contains(&it.as_str())) {
        return Err(Error::unknown("section", unknown, known));
    }
    let (name, list) = (&draft.name, sections.join(","));
    let fingerprints = Fingerprints::new(draft, sections);
    Ok(format!(
        "# From {name}, by: pcepcheck review FILE --fingerprints {list}\n{fingerprints}"
    ))
}
