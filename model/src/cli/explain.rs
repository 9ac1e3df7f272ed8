//! `pcepcheck explain`: what each reading of one doubtful place leads to.

use std::path::{Path, PathBuf};

use clap::Args;
use indexmap::IndexSet;
use pcep_checker::load::Overrides;
use pcep_io::{Error, output};
use pcep_review::ambiguity::{Finding, RegisterEntry};
use pcep_review::source::Draft;

use super::searcher::{SearchFlags, Searcher};
use super::{Globals, Status};

#[derive(Args)]
pub struct Explain {
    /// An ID from `pcepcheck list ambiguities`
    id: String,
    /// Quote the sentences at issue from your copy of the document, in any revision
    #[arg(long, value_name = "DRAFT.txt")]
    source: Option<PathBuf>,
    /// Print one JSON document, with every counterexample
    #[arg(long)]
    json: bool,
    /// Write each counterexample to DIR/SCENARIO.CHOICE.PROPERTY.json, for `replay`
    #[arg(long, value_name = "DIR")]
    traces: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
}

impl Explain {
    /// A counterexample is what was asked for, so it is no failure.
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let entry = RegisterEntry::by_id(&self.id)?;
        let quote = |path| Draft::read(path)?.evidence(entry.ambiguity());
        let evidence = self.source.as_deref().map(quote).transpose()?;
        let mut scenarios = entry.scenarios.clone();
        let overrides = Overrides {
            dialect: globals.dialect,
            codepoints: globals.codepoints.clone(),
            ..Overrides::default()
        };
        overrides.apply(&mut scenarios)?;
        let searcher = Searcher::new(&self.search)?;
        let finding = Finding::within(entry, scenarios, &|scenario| searcher.run(scenario));
        if let Some(directory) = &self.traces {
            write_traces(&finding, directory)?;
        }
        output::despite_closed_pipe(if self.json {
            output::print_json(&finding.json(evidence.as_ref()))
        } else {
            output::print(&finding.text(evidence.as_ref()))
        })?;
        Ok(if finding.is_complete() {
            Status::Success
        } else {
            Status::Incomplete
        })
    }
}

/// A mix is named by its choices in the order of the matrix, such as `always+creation-only`.
fn write_traces(finding: &Finding, directory: &Path) -> Result<(), Error> {
    output::create_dir(directory)?;
    let mixes = finding.matrix.iter().map(|mix| {
        let names = mix.choices.iter().map(|(_, choice)| choice.name());
        let choice = Vec::from_iter(names.collect::<IndexSet<_>>()).join("+");
        (choice, &mix.outcome)
    });
    let unvaried = finding
        .unvaried
        .iter()
        .map(|it| ("recommended".to_owned(), it));
    for (choice, outcome) in mixes.chain(unvaried) {
        for trace in outcome.traces() {
            let name = format!("{}.{choice}.{}.json", trace.scenario.name, trace.property);
            output::write_file(&directory.join(name), output::json(trace)?.as_bytes())?;
        }
    }
    Ok(())
}
