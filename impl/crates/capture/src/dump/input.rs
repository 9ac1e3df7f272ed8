//! Tells raw messages from text, and turns text into UTF-8 as it streams by.

use std::io::{self, Chain, Cursor, ErrorKind, Read};

/// A stream with its first bytes put back.
type Peeked<R> = Chain<Cursor<Vec<u8>>, R>;

/// One read, which a signal does not end.
pub fn read(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// The first eight bytes, and the whole stream.
///
/// Four are enough if they are not text, so that a lone Keepalive on a pipe is not kept waiting.
pub fn peek<R: Read>(mut input: R) -> io::Result<(Vec<u8>, Peeked<R>)> {
    let mut start = Vec::new();
    (&mut input).take(4).read_to_end(&mut start)?;
    if is_text(&start) {
        (&mut input).take(4).read_to_end(&mut start)?;
    }
    Ok((start.clone(), Cursor::new(start).chain(input)))
}

/// A message starts with a space or a digit, as hex does, and the type of a PCRpt is a newline.
/// But its length, or the type of its first object, is a control character.
pub fn is_text(start: &[u8]) -> bool {
    let cut_off_header = start.len() < 4 && start.first().is_none_or(|&byte| byte == b' ');
    let plain = start
        .iter()
        .all(|byte| !byte.is_ascii_control() || b"\t\n\r".contains(byte));
    utf16_unit(start).is_some() || (plain && !cut_off_header)
}

type Unit = fn([u8; 2]) -> u16;

fn utf16_unit(start: &[u8]) -> Option<Unit> {
    match start {
        [0xff, 0xfe, ..] | [9..=0x7e, 0, 9..=0x7e, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 9..=0x7e, 0, 9..=0x7e, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// Text as UTF-8 without a byte-order mark, whether it was saved so or as UTF-16.
pub struct Utf8<R> {
    input: Peeked<R>,
    unit: Option<Unit>,
    /// UTF-16 that ends inside a character.
    undecoded: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
}

impl<R: Read> Utf8<R> {
    pub fn new(input: R) -> io::Result<Self> {
        let (start, mut input) = peek(input)?;
        input.get_mut().0.set_position(match start[..] {
            [0xef, 0xbb, 0xbf, ..] => 3,
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => 2,
            _ => 0,
        });
        Ok(Self {
            input,
            unit: utf16_unit(&start),
            undecoded: Vec::new(),
            decoded: Cursor::default(),
        })
    }

    /// Returns false at the end of the input.
    fn transcode(&mut self, unit: Unit) -> io::Result<bool> {
        let broken = || {
            io::Error::new(
                ErrorKind::InvalidData,
                "it starts as UTF-16 but does not go on so",
            )
        };
        let mut buffer = [0; 4096];
        let length = read(&mut self.input, &mut buffer)?;
        if length == 0 {
            return if self.undecoded.is_empty() {
                Ok(false)
            } else {
                Err(broken())
            };
        }
        self.undecoded.extend_from_slice(&buffer[..length]);
        let mut units: Vec<u16> = self
            .undecoded
            .as_chunks()
            .0
            .iter()
            .copied()
            .map(unit)
            .collect();
        units.pop_if(|last| (0xd800..0xdc00).contains(last));
        self.undecoded.drain(..units.len() * 2);
        self.decoded = Cursor::new(
            String::from_utf16(&units)
                .map_err(|_| broken())?
                .into_bytes(),
        );
        Ok(true)
    }
}

impl<R: Read> Read for Utf8<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(unit) = self.unit else {
            return self.input.read(buffer);
        };
        loop {
            let length = self.decoded.read(buffer)?;
            if length > 0 || buffer.is_empty() || !self.transcode(unit)? {
                return Ok(length);
            }
        }
    }
}
