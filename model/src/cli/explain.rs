//! `pcepcheck explain`: what each reading of one doubtful place leads to.

use std::path::{Path, PathBuf};

use clap::Args;
use indexmap::IndexSet;
use pcep_checker::load::Overrides;
use pcep_io::{Error, output};
use pcep_review::ambiguity::{Finding, RegisterEntry};

use super::searcher::{SearchFlags, Searcher};
use super::{Globals, Status};

#[derive(Args)]
pub struct Explain {
    /// An ID from `pcepcheck list ambiguities`
    id: String,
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
            output::print_json(&finding)
        } else {
            output::print(&finding.text())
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
    for mix in &finding.matrix {
        let names = mix.choices.iter().map(|(_, choice)| choice.name());
        let choice = Vec::from_iter(names.collect::<IndexSet<_>>()).join("+");
        for trace in mix.outcome.traces() {
            let name = format!("{}.{choice}.{}.json", trace.scenario.name, trace.property);
            output::write_file(&directory.join(name), output::json(trace)?.as_bytes())?;
        }
    }
    Ok(())
}
