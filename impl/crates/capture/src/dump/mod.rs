//! Messages between bytes and text: what `decode` and `encode` do.
//!
//! Both work as the input arrives, and hold one message at a time.

mod captured;
mod hex_text;
mod input;
mod print;
mod spool;

use std::io::{BufRead, Read, Write};

use pcep_io::Error;
pub use pcep_io::message as json;
use pcep_proto::wire::{Codec, DecodeCause, DecodeError, StreamDecoder};

pub use self::captured::decode_capture;
pub use self::input::peek;
pub use self::print::Printer;
pub use self::spool::Spool;
use self::{hex_text::HexText, input::Utf8};

/// The longest line of JSON. The largest message that `decode` can print takes under 4 MiB.
const LONGEST_LINE_MIB: u64 = 8;

/// Prints the messages in `input`, which is raw or hex, up to the first damage.
pub fn decode(
    input: impl Read,
    name: &str,
    printer: &mut Printer<impl Write>,
) -> Result<(), Error> {
    let unreadable = |error| Error::io("read", name, &error);
    let (start, input) = peek(input).map_err(unreadable)?;
    let mut hex = input::is_text(&start).then(HexText::default);
    let mut input: Box<dyn Read> = match hex {
        Some(_) => Box::new(Utf8::new(input).map_err(unreadable)?),
        None => Box::new(input),
    };
    let is_hex = hex.is_some();
    let damaged = |error: DecodeError| {
        let help = match error.cause {
            DecodeCause::Version(_) if error.offset == 0 => {
                "the hex must start at a PCEP header; if `hexdump` swapped its bytes, use `hexdump -C`"
            }
            _ => "offsets count the bytes that the hex stands for",
        };
        let error = Error::new(error).within(name);
        if is_hex { error.help(help) } else { error }
    };
    let mut stream = StreamDecoder::new(printer.codec());
    let mut buffer = vec![0; 16 << 10];
    loop {
        let length = input::read(&mut input, &mut buffer).map_err(unreadable)?;
        let fault = match &mut hex {
            None => {
                stream.push(&buffer[..length]);
                None
            }
            Some(hex) => hex
                .take(&buffer[..length], &mut |bytes| stream.push(bytes))
                .err(),
        };
        loop {
            let offset = stream.offset();
            let Some(message) = stream.next_message().map_err(damaged)? else {
                break;
            };
            let place = format_args!("offset {offset}, {} bytes", stream.offset() - offset);
            printer.message(&message, place, serde_json::Map::new())?;
        }
        printer.flush()?;
        if let Some(fault) = fault {
            let offset = stream.offset() + stream.pending().len() as u64;
            return Err(Error::new(format!(
                "{name}:{}:{}: offset {offset}: {}",
                fault.line, fault.column, fault.cause
            ))
            .help("decode reads raw messages, hex digits in pairs, or a hex dump with offsets"));
        }
        if length == 0 {
            return stream.finish().map_err(damaged);
        }
    }
}

/// Hands `emit` the bytes of the message on each line of `input`.
///
/// It is also told whether the next line has yet to arrive, so that it can flush.
pub fn encode(
    input: impl Read,
    name: &str,
    codec: &Codec,
    mut emit: impl FnMut(&[u8], bool) -> Result<(), Error>,
) -> Result<(), Error> {
    let unreadable = |error| Error::io("read", name, &error);
    let mut input =
        std::io::BufReader::with_capacity(64 << 10, Utf8::new(input).map_err(unreadable)?);
    let (mut line, mut bytes) = (Vec::new(), Vec::new());
    for number in 1u64.. {
        line.clear();
        bytes.clear();
        let most = LONGEST_LINE_MIB << 20;
        if (&mut input)
            .take(most + 1)
            .read_until(b'\n', &mut line)
            .map_err(unreadable)?
            == 0
        {
            break;
        }
        let here = |error: Error| error.within(format_args!("{name}:{number}"));
        if line.len() as u64 > most {
            return Err(here(Error::new(format!(
                "the line is longer than the limit of {LONGEST_LINE_MIB} MiB"
            ))));
        }
        if !line.trim_ascii().is_empty() {
            let message = json::parse(line.trim_ascii_end(), codec).map_err(here)?;
            codec
                .encode_into(&message, &mut bytes)
                .map_err(|error| here(Error::new(error)))?;
        }
        emit(&bytes, !input.buffer().contains(&b'\n'))?;
    }
    Ok(())
}
