//! `pcepcheck gate`: is a change safe, and what behaviour did it change?

use std::path::{Path, PathBuf};

use clap::Args;
use pcep_checker::load::builtin;
use pcep_io::Error;
use pcep_io::output::{self, BAD, GOOD};
use pcep_io::text::escape;
use pcep_review::gate::{self, Baseline, GateReport, Part};

use super::searcher::{SearchFlags, Searcher};
use super::variation::ReadingFlags;
use super::{Globals, Status};

const BASELINE: &str = "tests/baseline.toml";

/// The changes that are told in full. Later ones are mostly the same change in other states.
const MOST_CHANGES: usize = 5;

#[derive(Args)]
pub struct Gate {
    /// The recorded behaviour [default: tests/baseline.toml, here or in a directory above]
    #[arg(long, value_name = "PATH")]
    baseline: Option<PathBuf>,
    /// Accept today's behaviour as the baseline, unless a property fails
    #[arg(long, conflicts_with_all = ["only", "fail_fast"])]
    bless: bool,
    #[command(flatten)]
    readings: ReadingFlags,
    /// Run only these parts
    #[arg(long, value_name = "PART", value_enum, value_delimiter = ',')]
    only: Vec<Part>,
    /// Stop at the first scenario that shows something amiss
    #[arg(long)]
    fail_fast: bool,
    /// Also write the result as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Tell every change in full
    #[arg(long, short)]
    verbose: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    search: SearchFlags,
}

impl Gate {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let path = self.baseline.clone().unwrap_or_else(nearest_baseline);
        if self.bless && path == Path::new("-") {
            return Err(Error::new(
                "--bless needs a file to write, not standard input",
            ));
        }
        let old = match Baseline::read(&path) {
            Ok(old) => Some(old),
            Err(_) if self.bless => None,
            Err(error) => {
                return Err(error.help(
                    "restore the baseline from version control, name another with --baseline, \
                     or record today's behaviour with `pcepcheck gate --bless`",
                ));
            }
        };
        let searcher = Searcher::new(&self.search)?;
        let report = gate::Gate {
            scenarios: builtin::all()?,
            overrides: self.readings.overrides(globals),
            parts: if self.only.is_empty() {
                &Part::ALL
            } else {
                &self.only
            },
            fail_fast: self.fail_fast,
            search: &|scenario| searcher.run(scenario),
            options: &|| searcher.options(),
        }
        .run(old.as_ref())?;

        let blessed = self.bless && report.is_sound();
        if blessed {
            output::write_file(&path, report.recorded.text()?.as_bytes())?;
        }
        output::despite_closed_pipe(if self.json {
            output::print_json(&report.json(blessed))
        } else {
            let most = if self.verbose {
                usize::MAX
            } else {
                MOST_CHANGES
            };
            output::print(&format!(
                "{}\n{}\n",
                report.styled_text(most),
                self.verdict(&report, &path)
            ))
        })?;
        if let Some(junit) = &self.junit {
            output::write_file(junit, report.junit(blessed)?.as_bytes())?;
        }
        Ok(if blessed || report.passes() {
            Status::Success
        } else {
            Status::Failure
        })
    }

    fn verdict(&self, report: &GateReport, path: &Path) -> String {
        let path = path.display().to_string();
        let path = escape(&path);
        match (self.bless, report.is_sound()) {
            (true, true) => format!("{GOOD}Blessed:{GOOD:#} {path} holds today's behaviour."),
            (true, false) => {
                format!("{BAD}Not blessed:{BAD:#} every search must finish and hold first.")
            }
            (false, false) => format!("{BAD}The gate fails.{BAD:#}"),
            (false, true) if report.passes() => format!("{GOOD}The gate passes.{GOOD:#}"),
            (false, true) => format!(
                "{BAD}The gate fails.{BAD:#} If the change is meant, accept it with `pcepcheck gate --bless`."
            ),
        }
    }
}

fn nearest_baseline() -> PathBuf {
    let depth = std::env::current_dir().map_or(1, |here| here.ancestors().count());
    let mut places = (0..depth).map(|up| PathBuf::from("../".repeat(up) + BASELINE));
    places
        .find(|it| it.exists())
        .unwrap_or_else(|| BASELINE.into())
}
