//! Prints decoded messages, as trees or as JSON Lines.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use pcep_io::Error;
use pcep_io::output::stdout_error;
use pcep_proto::judge;
use pcep_proto::wire::{Codec, GrammarCause, Message};
use serde_json::{Map, Value};

use super::json;

/// Where `decode` sends its messages. Dropping it flushes it.
pub struct Printer<W: Write> {
    output: BufWriter<W>,
    codec: Codec,
    json: bool,
}

impl<W: Write> Printer<W> {
    pub fn new(output: W, codec: Codec, json: bool) -> Self {
        Self {
            output: BufWriter::with_capacity(64 << 10, output),
            codec,
            json,
        }
    }

    pub fn codec(&self) -> Codec {
        self.codec
    }

    /// Prints one message. Where it was found is `place` in a tree, and `keys` in JSON.
    pub fn message(
        &mut self,
        message: &Message,
        place: impl Display,
        keys: Map<String, Value>,
    ) -> Result<(), Error> {
        let printed = if self.json {
            writeln!(self.output, "{}", json::line(message, &self.codec, keys))
        } else {
            self.tree(message, place)
        };
        printed.map_err(stdout_error)
    }

    fn tree(&mut self, message: &Message, place: impl Display) -> io::Result<()> {
        let tree = self.codec.tree(message).to_string();
        let (title, objects) = tree.split_at(tree.find('\n').unwrap_or(tree.len()));
        writeln!(self.output, "{title} ({place}){objects}")?;
        let faults = match self.codec.parse(message) {
            Err(error) if matches!(error.cause, GrammarCause::UnknownMessage(_)) => Vec::new(),
            Err(error) => vec![(error.to_string(), error.code)],
            Ok(_) => {
                let faults = judge::message(message, &self.codec).0.into_iter();
                let codes = &self.codec.code_points;
                Vec::from_iter(
                    faults.filter_map(|it| Some((it.text, it.refusal?.error_code(codes)))),
                )
            }
        };
        faults.iter().try_for_each(|(text, code)| match code {
            Some(code) => writeln!(self.output, "  ! {text} (PCErr {code})"),
            None => writeln!(self.output, "  ! {text}"),
        })
    }

    pub fn flush(&mut self) -> Result<(), Error> {
        self.output.flush().map_err(stdout_error)
    }
}
