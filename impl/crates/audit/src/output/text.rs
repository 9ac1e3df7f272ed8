//! The report for people: repeats grouped, the worst first.

use std::io::{self, Write};

use hashbrown::HashMap;
use pcep_io::output::{BAD, FAINT, GOOD, STRONG, UNSURE};
use pcep_io::text::{counted, escape, grouped};

use super::{Format, Totals};
use crate::{Finding, Role, SessionSummary, Severity, Sink};

/// How many different cases of a rule, frames of a case, and sessions are shown.
const CASES_SHOWN: usize = 4;
const FRAMES_SHOWN: usize = 6;
const SESSIONS_SHOWN: usize = 10;
const WIDTH: usize = 100;

/// Findings that differ only in their frame.
struct Case {
    file: usize,
    first: Finding,
    frames: Vec<u64>,
    count: u64,
}

/// The findings of one severity against one role under one rule.
#[derive(Default)]
struct Group {
    cases: Vec<Case>,
    count: u64,
}

/// The report without `--json`.
#[derive(Default)]
pub struct Text {
    files: Vec<String>,
    groups: HashMap<(Severity, &'static str, Role), Group>,
    sessions: Vec<(usize, SessionSummary)>,
    session_count: u64,
}

impl Sink for Text {
    fn finding(&mut self, finding: Finding) {
        let file = self.files.len().saturating_sub(1);
        let group = (self
            .groups
            .entry((finding.severity, finding.rule.id(), finding.sender)))
        .or_default();
        group.count += 1;
        let same = |case: &Case| {
            case.file == file
                && case.first.from.ip() == finding.from.ip()
                && case.first.text == finding.text
        };
        match group.cases.iter().position(same) {
            Some(index) => {
                let case = &mut group.cases[index];
                case.count += 1;
                if case.frames.len() < FRAMES_SHOWN {
                    case.frames.push(finding.frame);
                }
            }
            None if group.cases.len() < CASES_SHOWN => group.cases.push(Case {
                file,
                frames: vec![finding.frame],
                first: finding,
                count: 1,
            }),
            None => {}
        }
    }

    fn session(&mut self, session: SessionSummary) {
        self.session_count += 1;
        if self.sessions.len() < SESSIONS_SHOWN {
            self.sessions
                .push((self.files.len().saturating_sub(1), session));
        }
    }
}

impl Text {
    /// The file's name as the start of a place, if there is more than one.
    fn place(&self, file: usize) -> String {
        match self.files.len() {
            0 | 1 => String::new(),
            _ => format!("{} ", escape(&self.files[file])),
        }
    }

    fn write_group(&self, group: &Group, out: &mut dyn Write) -> io::Result<()> {
        let first = &group.cases[0].first;
        let style = match first.severity {
            Severity::Error => BAD,
            Severity::Warning => UNSURE,
            Severity::Note => FAINT,
        };
        let times = match group.count {
            1 => String::new(),
            count => format!(", {} times", grouped(count)),
        };
        let Finding {
            severity,
            sender,
            document,
            section,
            rule,
            ..
        } = first;
        writeln!(
            out,
            "{style}{severity}{style:#}: {STRONG}{sender}, {document} §{section}{STRONG:#} [{rule}]{times}"
        )?;
        for case in &group.cases {
            let frames: Vec<_> = case.frames.iter().map(u64::to_string).collect();
            let more = match case.count - frames.len() as u64 {
                0 => String::new(),
                more => format!(" and {} more", grouped(more)),
            };
            let line = format!(
                "{}{} {}{more}, {}: {}",
                self.place(case.file),
                if case.count == 1 { "frame" } else { "frames" },
                frames.join(", "),
                case.first.from.ip(),
                case.first.text
            );
            writeln!(out, "{}", wrap(&line))?;
        }
        let unshown = group.count - group.cases.iter().map(|case| case.count).sum::<u64>();
        if unshown > 0 {
            writeln!(out, "  and {} more, which --json lists", grouped(unshown))?;
        }
        writeln!(
            out,
            "{FAINT}{}{FAINT:#}\n",
            wrap(&format!("rule: {}", rule.text()))
        )
    }

    fn write_sessions(&self, out: &mut dyn Write) -> io::Result<()> {
        for (file, session) in &self.sessions {
            writeln!(
                out,
                "PCC {} and PCE {}: {} from {}frame {}{}",
                session.pcc,
                session.pce,
                counted(session.messages, "message", "messages"),
                self.place(*file),
                session.first_frame,
                if session.complete {
                    ""
                } else {
                    ", seen only in part"
                }
            )?;
        }
        match self.session_count - self.sessions.len() as u64 {
            0 => Ok(()),
            more => writeln!(
                out,
                "and {}",
                counted(more, "more session", "more sessions")
            ),
        }
    }
}

fn wrap(text: &str) -> String {
    let options = textwrap::Options::new(WIDTH)
        .initial_indent("  ")
        .subsequent_indent("      ")
        .word_separator(textwrap::WordSeparator::AsciiSpace)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
        .break_words(false);
    textwrap::fill(text, options)
}

impl Format for Text {
    fn start_file(&mut self, name: &str) {
        self.files.push(name.to_owned());
    }

    fn write(&mut self, totals: &Totals, out: &mut dyn Write) -> io::Result<()> {
        self.sessions
            .sort_by_key(|(file, session)| (*file, session.first_frame));
        let mut groups: Vec<_> = self.groups.iter().collect();
        // Among equals, one that bears on a PCErr goes before a mere flaw of form.
        groups.sort_by_key(|(key, group)| {
            let case = &group.cases[0];
            (
                key.0,
                case.first.expected_error.is_none(),
                case.file,
                case.first.frame,
                **key,
            )
        });
        for (_, group) in &groups {
            self.write_group(group, out)?;
        }
        self.write_sessions(out)?;
        let count = |severity| {
            let alike = groups.iter().filter(|(key, _)| key.0 == severity);
            alike.map(|(_, group)| group.count).sum()
        };
        let style = if count(Severity::Error) == 0 {
            GOOD
        } else {
            BAD
        };
        let ignored = match totals.ignored {
            0 => String::new(),
            ignored => format!("; {} ignored", grouped(ignored)),
        };
        writeln!(
            out,
            "{} in {}: {style}{}{style:#}, {}, {}{ignored}",
            counted(totals.messages, "message", "messages"),
            counted(self.session_count, "session", "sessions"),
            counted(count(Severity::Error), "error", "errors"),
            counted(count(Severity::Warning), "warning", "warnings"),
            counted(count(Severity::Note), "note", "notes"),
        )
    }
}
