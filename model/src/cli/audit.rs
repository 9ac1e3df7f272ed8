//! `pcepcheck audit`: who broke which rule in a capture.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use pcep_audit::output::{Format, Json, Text, Totals};
use pcep_audit::{Finding, Options, SessionSummary, Severity, Sink};
use pcep_io::{Error, output};
use pcep_proto::spec::rule::Rule;

use super::ports::Ports;
use super::{Globals, Status};

#[derive(Args)]
pub struct Audit {
    /// pcap or pcapng files, gzipped or not; `-` is standard input
    #[arg(required = true, value_name = "CAPTURE")]
    captures: Vec<PathBuf>,
    #[command(flatten)]
    ports: Ports,
    /// Set aside the diagnostics of a rule, by its ID; repeatable
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Print one JSON document with every diagnostic
    #[arg(long)]
    json: bool,
}

/// Keeps ignored findings from the report, and notes whether any other is an error.
struct Filter<'a> {
    report: &'a mut dyn Format,
    ignore: Vec<Rule>,
    totals: Totals,
    has_error: bool,
}

impl Sink for Filter<'_> {
    fn finding(&mut self, finding: Finding) {
        if self.ignore.contains(&finding.rule) {
            self.totals.ignored += 1;
        } else {
            self.has_error |= finding.severity == Severity::Error;
            self.report.finding(finding);
        }
    }

    fn session(&mut self, session: SessionSummary) {
        self.report.session(session);
    }
}

impl Audit {
    pub fn run(self, globals: &Globals) -> Result<Status, Error> {
        let options = Options {
            codec: globals.codec()?,
            ports: self.ports.numbers.clone(),
        };
        let mut report: Box<dyn Format> = match self.json {
            true => Box::new(Json::default()),
            false => Box::new(Text::default()),
        };
        let mut filter = Filter {
            report: &mut *report,
            ignore: self
                .ignore
                .iter()
                .map(|id| rule(id))
                .collect::<Result<_, _>>()?,
            totals: Totals::default(),
            has_error: false,
        };
        // One bad file among many does not cost the report on the others.
        let mut failure: Option<Error> = None;
        for path in &self.captures {
            if let Err(error) = self.audit_file(path, &options, &mut filter)
                && let Some(earlier) = failure.replace(error)
            {
                earlier.report();
            }
        }
        if filter.totals.messages > 0 {
            let mut out = BufWriter::with_capacity(64 << 10, anstream::stdout().lock());
            let written = filter
                .report
                .write(&filter.totals, &mut out)
                .and_then(|()| out.flush());
            output::despite_closed_pipe(written.map_err(output::stdout_error))?;
        }
        match (failure, filter.has_error) {
            (Some(error), _) => Err(error),
            (None, true) => Ok(Status::Failure),
            (None, false) => Ok(Status::Success),
        }
    }

    fn audit_file(
        &self,
        path: &Path,
        options: &Options,
        filter: &mut Filter<'_>,
    ) -> Result<(), Error> {
        let name = pcep_io::name_of(path);
        let input = pcep_io::open(path)?;
        filter.report.start_file(&name);
        let summary =
            pcep_audit::audit(input, options, filter).map_err(|error| error.about(&name))?;
        let warnings = self.ports.conclude(&name, &summary)?;
        filter.totals.messages += summary.messages;
        filter.totals.warnings.extend(warnings);
        Ok(())
    }
}

pub(super) fn rule(id: &str) -> Result<Rule, Error> {
    Rule::all()
        .find(|rule| rule.id().eq_ignore_ascii_case(id))
        .ok_or_else(|| {
            let help = match pcep_io::text::nearest(id, Rule::all().map(Rule::id)) {
                Some(nearest) => format!("did you mean `{nearest}`? `pcepcheck list rules` has them all"),
                None => "a report gives each rule's ID in brackets, and `pcepcheck list rules` has them all".to_owned(),
            };
            Error::unknown("rule", id, []).help(help).within("--ignore")
        })
}
