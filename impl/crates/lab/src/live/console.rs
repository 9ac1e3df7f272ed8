//! The operator's commands on standard input: lines, words and the values that they spell.

use std::fmt::Write;
use std::io::{BufRead, IsTerminal, Read};
use std::net::IpAddr;
use std::str::FromStr;
use std::time::Duration;

use pcep_io::Error;
use pcep_io::settings::PathSpec;
use pcep_io::text::clip;
use pcep_proto::speaker::Features;
use pcep_proto::speaker::{Input, PeerId, Route};
use pcep_proto::wire::SetupType;
use pcep_proto::wire::{Dialect, SegmentValue, SymbolicName};
use tokio::sync::mpsc;

use super::config;
use super::node::{Application, Event};

const LONGEST_LINE: usize = 64 << 10;

const COMMON: &[(&str, &str)] = &[
    ("help", "Show this list"),
    ("quit", "Close every session and exit"),
];

const VALUES: &str = "\
A PATH is labels (16001,16002), IPv4 hops for RSVP-TE, or SRv6 SIDs.
A SEGMENT is a label, an SRv6 SID, `any` or `any-srv6`.
";

/// What a command comes to.
pub struct Effect<C> {
    pub inputs: Vec<Input<C>>,
    /// Whole lines for the operator.
    pub answer: String,
    pub quit: bool,
}

impl<C> Effect<C> {
    pub fn answer(answer: String) -> Self {
        Self {
            inputs: Vec::new(),
            answer,
            quit: false,
        }
    }

    pub fn inputs(inputs: impl IntoIterator<Item = Input<C>>) -> Self {
        Self {
            inputs: inputs.into_iter().collect(),
            ..Self::answer(String::new())
        }
    }
}

pub struct Line {
    number: u64,
    bytes: Vec<u8>,
}

/// Reads standard input on a thread of its own, since a read from it cannot be called off.
pub fn listen(events: mpsc::Sender<Event>) {
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        for number in 1.. {
            while input.is_terminal() && in_background() {
                std::thread::sleep(Duration::from_millis(200));
            }
            let mut bytes = Vec::new();
            let mut limited = input.by_ref().take(LONGEST_LINE as u64 + 1);
            if limited.read_until(b'\n', &mut bytes).unwrap_or(0) == 0 {
                return;
            }
            let whole = bytes.ends_with(b"\n");
            let line = Event::Typed(Line { number, bytes });
            if events.blocking_send(line).is_err() || (!whole && input.skip_until(b'\n').is_err()) {
                return;
            }
        }
    });
}

/// A job in the background that read its terminal would be stopped. Only Linux tells, in /proc.
fn in_background() -> bool {
    let stat = std::fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let fields = Vec::from_iter(stat.rsplit(") ").next().unwrap_or("").split(' '));
    matches!(fields[..], [_, _, group, _, _, foreground, ..] if foreground != "-1" && group != foreground)
}

impl Line {
    pub fn interpret<A: Application>(&self, application: &A) -> Result<Effect<A::Command>, Error> {
        let place = format!("standard input, line {}", self.number);
        self.order(application).map_err(|error| error.within(place))
    }

    fn order<A: Application>(&self, application: &A) -> Result<Effect<A::Command>, Error> {
        if self.bytes.len() > LONGEST_LINE {
            return Err(Error::new("the line is longer than the limit of 64 KiB"));
        }
        let text = str::from_utf8(&self.bytes).map_err(|_| Error::new("this is not UTF-8"))?;
        let words = shlex::split(text.trim_start_matches('\u{feff}').trim());
        let mut rest = (words.ok_or_else(|| Error::new("a quotation is not closed"))?).into_iter();
        let Some(verb) = rest.next() else {
            return Ok(Effect::inputs([]));
        };
        let commands = || A::COMMANDS.iter().chain(COMMON);
        let verbs = || commands().filter_map(|(usage, _)| usage.split(' ').next());
        let Some((verb, (usage, _))) = verbs().zip(commands()).find(|(known, _)| *known == verb)
        else {
            return Err(Error::unknown("command", &verb, verbs()));
        };
        let mut words = Arguments { verb, rest };
        let order = match verb {
            "help" => {
                let rows = commands().map(|(usage, about)| [usage.to_string(), about.to_string()]);
                Ok(Effect::answer(table(rows) + VALUES))
            }
            "quit" => Ok(Effect {
                quit: true,
                ..Effect::inputs([])
            }),
            _ => application.interpret(&mut words),
        };
        let order = order.and_then(|order| match words.rest.next() {
            Some(word) => Err(Error::new(format!(
                "the command should end before `{}`",
                clip(&word, 80)
            ))),
            None => Ok(order),
        });
        order.map_err(|error| error.help(format!("usage: {usage}")))
    }
}

/// A command's verb, and the arguments that are yet to be read.
pub struct Arguments {
    pub verb: &'static str,
    rest: std::vec::IntoIter<String>,
}

impl Arguments {
    fn word(&mut self, what: &str) -> Result<String, Error> {
        (self.rest.next()).ok_or_else(|| Error::new(format!("{what} is missing")))
    }

    /// Reads an argument that may be left out.
    pub fn optional<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        (self.rest.len() > 0).then(|| read(self)).transpose()
    }

    pub fn name(&mut self) -> Result<SymbolicName, Error> {
        config::name(&self.word("the name")?)
    }

    pub fn address(&mut self, what: &str) -> Result<IpAddr, Error> {
        let word = self.word(what)?;
        (word.parse()).map_err(|_| not(&word, &format!("an IP address, which {what} must be")))
    }

    pub fn peer(&mut self, what: &str) -> Result<PeerId, Error> {
        self.address(what).map(PeerId)
    }

    /// Hops between commas, or the name of a setup type for a path that has none yet.
    pub fn route(&mut self, dialect: Dialect) -> Result<Route, Error> {
        fn hops<T: FromStr>(word: &str) -> Option<Vec<T>> {
            word.split(',').map(|hop| hop.parse().ok()).collect()
        }
        let word = self.word("the path")?;
        let path = match &*word {
            "sr" => Some(PathSpec::Sr(Vec::new())),
            "rsvp-te" => Some(PathSpec::RsvpTe(Vec::new())),
            "srv6" => Some(PathSpec::Srv6(Vec::new())),
            _ => (hops(&word).map(PathSpec::Sr))
                .or_else(|| hops(&word).map(PathSpec::RsvpTe))
                .or_else(|| hops(&word).map(PathSpec::Srv6)),
        };
        let kinds = "a path: labels, IPv4 hops or SRv6 SIDs, with commas between";
        let path = path.ok_or_else(|| not(&word, kinds))?;
        path.route(dialect).map_err(Error::new)
    }

    pub fn segment(&mut self) -> Result<SegmentValue, Error> {
        config::segment(&self.word("the segment")?)
    }

    pub fn choice<T: Copy>(&mut self, what: &str, choices: &[(&str, T)]) -> Result<T, Error> {
        let word = self.word(&format!("the {what}"))?;
        let found = choices.iter().find(|(name, _)| *name == word);
        let unknown = || not(&word, &format!("a {what}"));
        found.map(|(_, value)| *value).ok_or_else(unknown)
    }
}

fn not(word: &str, what: &str) -> Error {
    Error::new(format!("`{}` is not {what}", clip(word, 80)))
}

/// Indented lines, in columns.
pub fn table<const N: usize>(rows: impl IntoIterator<Item = [String; N]>) -> String {
    let rows = Vec::from_iter(rows);
    let widest = |at: usize| rows.iter().map(|row| row[at].chars().count()).max();
    // One long name must not push every other row off the screen.
    let widths: [usize; N] = std::array::from_fn(|at| widest(at).unwrap_or(0).min(48));
    let mut text = String::new();
    for row in &rows {
        for (cell, width) in row.iter().zip(widths) {
            let _ = write!(text, "  {cell:width$}");
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// A session's setup types, to follow its state. `limits` gives the PCC's MSD, and whether it resolves NAIs.
pub fn setup_types(features: Features, limits: impl Fn(SetupType) -> (Option<u8>, bool)) -> String {
    let all = [SetupType::RSVP_TE, SetupType::SR, SetupType::SRV6];
    let words = (all
        .into_iter()
        .filter(|setup| features.has_setup_type(*setup)))
    .map(|setup| {
        let (msd, resolves_nai) = limits(setup);
        let msd = msd.map_or("no MSD".to_owned(), |msd| format!("MSD {msd}"));
        match setup {
            SetupType::RSVP_TE => setup.to_string(),
            _ if resolves_nai => format!("{setup} ({msd}, resolves NAIs)"),
            _ => format!("{setup} ({msd})"),
        }
    });
    format!(", with {}", Vec::from_iter(words).join(", "))
}

/// `segment=1000`, and `wants=any` while a request is open.
pub fn segment_cell(
    segment: Option<impl std::fmt::Display>,
    request: Option<impl std::fmt::Display>,
) -> String {
    let segment = segment.map(|value| format!("segment={value}"));
    let request = request.map(|value| format!("wants={value}"));
    Vec::from_iter(segment.into_iter().chain(request)).join(" ")
}
