//! Prints the messages of a capture.

use std::cell::RefCell;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;

use pcep_io::text::counted;
use pcep_io::{Error, output};
use serde_json::Map;

use super::Printer;
use crate::{Event, Kind, Summary};

/// Flushes the output before each wait for input, so that a live capture is shown as it arrives.
struct Flushing<'a, 'b, R, W: Write> {
    input: R,
    printer: &'a RefCell<&'b mut Printer<W>>,
}

impl<R: Read, W: Write> Read for Flushing<'_, '_, R, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // A failure shows again at the next write, which can report it.
        let _ = self.printer.borrow_mut().flush();
        self.input.read(buffer)
    }
}

/// Prints every message on `ports`. It goes on past a malformed one, and fails at the end.
pub fn decode_capture(
    input: impl Read,
    name: &str,
    ports: &[u16],
    printer: &mut Printer<impl Write>,
) -> Result<Summary, Error> {
    let printer = &RefCell::new(printer);
    let (mut failure, mut malformed) = (None, 0);
    let read = crate::read(Flushing { input, printer }, ports, |event| {
        match show(event, name, &mut printer.borrow_mut()) {
            Ok(is_malformed) => malformed += u64::from(is_malformed),
            Err(error) => failure = Some(error),
        }
        match failure {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    });
    failure.map_or_else(|| printer.borrow_mut().flush(), Err)?;
    let summary = read.map_err(|error| error.about(name))?;
    if malformed > 0 && summary.messages > 0 {
        let count = counted(
            malformed,
            "malformed message was",
            "malformed messages were",
        );
        return Err(Error::new(format!("{count} left out")).within(name));
    }
    Ok(summary)
}

/// Returns whether the event is a malformed message.
fn show(event: &Event<'_>, name: &str, printer: &mut Printer<impl Write>) -> Result<bool, Error> {
    let (frame, time, from, to) = (event.at.frame, event.at.time, event.from, event.to);
    let place = format_args!("frame {frame}, {from} -> {to}");
    let trouble = match event.kind {
        Kind::Message { bytes, .. } => match printer.codec().decode(bytes) {
            Ok(message) => {
                let keys = Map::from_iter([
                    ("frame".to_owned(), frame.into()),
                    ("time".to_owned(), time.as_secs_f64().into()),
                    ("from".to_owned(), from.to_string().into()),
                    ("to".to_owned(), to.to_string().into()),
                ]);
                return printer.message(&message, place, keys).map(|()| false);
            }
            Err(error) => error.to_string(),
        },
        Kind::BadHeader(header) => format!(
            "{} is not the header of a well-framed message",
            hex::encode(header)
        ),
        Kind::Gap(loss) => loss.to_string(),
        _ => return Ok(false),
    };
    printer.flush()?;
    output::warn(&format!("{name}: {place}: {trouble}"));
    Ok(!matches!(event.kind, Kind::Gap(_)))
}
