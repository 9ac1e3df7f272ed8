//! The bytes of a capture, unpacked if need be, a record at a time.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use flate2::bufread::GzDecoder;

use crate::Damage;

/// The largest record that is read. libpcap keeps at most 256 KiB of a packet.
const MAX_RECORD: usize = 1 << 20;
const READ_SIZE: usize = 64 << 10;

/// Reads the first four bytes, and gives back a reader that still has them.
pub(super) fn peek<'a>(mut input: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// Unpacks gzip members. Like gzip, it skips the zeros with which `dd` or a tape pads the last one.
pub(super) struct Gunzip<R>(Option<GzDecoder<BufReader<R>>>);

impl<R: Read> Gunzip<R> {
    pub fn new(input: R) -> Self {
        Self(Some(GzDecoder::new(BufReader::new(input))))
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|byte| **byte == 0).count() {
                0 if rest.is_empty() => break,
                0 => self.0 = (self.0.take()).map(|member| GzDecoder::new(member.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

pub(super) struct Records<'a> {
    input: Box<dyn Read + 'a>,
    buffer: Vec<u8>,
    /// The part of `buffer` that has been read and not yet taken.
    start: usize,
    end: usize,
}

impl<'a> Records<'a> {
    pub fn new(input: Box<dyn Read + 'a>) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            start: 0,
            end: 0,
        }
    }

    /// The start of the next record, which stays to be taken. `None` at the end of the file.
    #[inline]
    pub fn header<const N: usize>(&mut self) -> Result<Option<[u8; N]>, Damage> {
        if self.end - self.start < N && !self.fill(N)? && self.start < self.end {
            return Err(Damage::CutOff);
        }
        Ok(self.buffer[self.start..self.end].first_chunk().copied())
    }

    #[inline]
    pub fn take(&mut self, length: usize) -> Result<&[u8], Damage> {
        if self.end - self.start < length && !self.fill(length)? {
            return Err(Damage::CutOff);
        }
        self.start += length;
        Ok(&self.buffer[self.start - length..self.start])
    }

    /// Passes over a record that is of no use, and so may have any size.
    pub fn skip(&mut self, mut length: usize) -> Result<(), Damage> {
        while length > 0 {
            length -= self.take(length.min(READ_SIZE))?.len();
        }
        Ok(())
    }

    /// Reads until `length` bytes are at hand. False if the file ends first.
    #[cold]
    fn fill(&mut self, length: usize) -> Result<bool, Damage> {
        if length > MAX_RECORD {
            let cause = format!("a record claims over {} MiB", MAX_RECORD >> 20);
            return Err(Damage::Corrupt(cause));
        }
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        self.buffer.resize(length.max(READ_SIZE), 0);
        while self.end < length {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(0) => return Ok(false),
                Ok(count) => self.end += count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                    return Err(Damage::CutOff);
                }
                Err(error) => return Err(Damage::Corrupt(error.to_string())),
            }
        }
        Ok(true)
    }
}
