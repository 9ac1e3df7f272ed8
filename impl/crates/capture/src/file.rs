//! The frames of a pcap or pcapng file, gzipped or not.

use std::cell::Cell;
use std::io::{self, Cursor, ErrorKind, Read};
use std::rc::Rc;
use std::time::Duration;

use flate2::read::MultiGzDecoder;
use pcap_file::Endianness;
use pcap_file::pcap::{PcapReader, PcapTsResolution};
use pcap_file::pcapng::blocks::{self, RawBlock};
use pcap_file::pcapng::{PcapNgReader, PcapNgState};

use crate::{Damage, Error, Stamp};

/// The largest record that is read. libpcap keeps at most 256 KiB of a packet.
const MAX_RECORD: usize = 1 << 20;
/// Reading in small pieces leaves most of the record buffer untouched, and so out of memory.
const READ_SIZE: usize = 64 << 10;

/// A captured packet.
pub(super) struct Frame<'a> {
    pub at: Stamp,
    pub link: u32,
    pub data: &'a [u8],
    /// How many bytes the snap length took off its end.
    pub snapped: usize,
}

#[derive(PartialEq)]
enum Format {
    Pcap,
    PcapNg,
    Gzip,
}

fn format(start: &[u8]) -> Option<Format> {
    match start {
        [0xa1, 0xb2, 0xc3, 0xd4, ..]
        | [0xa1, 0xb2, 0x3c, 0x4d, ..]
        | [0xd4, 0xc3, 0xb2, 0xa1, ..]
        | [0x4d, 0x3c, 0xb2, 0xa1, ..] => Some(Format::Pcap),
        [0x0a, 0x0d, 0x0d, 0x0a, ..] => Some(Format::PcapNg),
        [0x1f, 0x8b, ..] => Some(Format::Gzip),
        _ => None,
    }
}

/// Whether a file whose first four bytes are `start` should be read as a capture.
pub fn is_capture(start: &[u8]) -> bool {
    format(start).is_some()
}

/// Says what a file that is no capture seems to be.
fn identify(start: &[u8]) -> String {
    let unpack = |tool| format!("it is compressed with {tool}; unpack it, or pipe it to `-`");
    match start {
        [] => "it is empty".to_owned(),
        [0x1f, 0x8b, ..] => "it is gzipped twice; unpack it".to_owned(),
        [0x28, 0xb5, 0x2f, 0xfd] => unpack("zstd"),
        [0xfd, b'7', b'z', b'X'] => unpack("xz"),
        [0x04, 0x22, 0x4d, 0x18] => unpack("lz4"),
        [b'B', b'Z', b'h', _] => unpack("bzip2"),
        [b'P', b'K', 3, 4] => unpack("zip"),
        [0x20, 1..=13, _, _] => {
            "it looks like raw PCEP messages, which `pcepcheck decode` reads".to_owned()
        }
        _ => format!(
            "it starts with the bytes {}; record one with `tcpdump -w FILE`, or convert it with `editcap -F pcapng`",
            hex::encode(start)
        ),
    }
}

/// Reads the first four bytes, and gives back a reader that still has them.
fn peek<'a>(mut input: impl Read + 'a) -> io::Result<(Vec<u8>, Box<dyn Read + 'a>)> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(input))))
}

/// The input, with a note of whether it has run out. The parsers give the same error for a file
/// that ends early and for a record that is too large.
struct Source<'a> {
    input: Box<dyn Read + 'a>,
    ended: Rc<Cell<bool>>,
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = buffer.len().min(READ_SIZE);
        loop {
            let result = self.input.read(&mut buffer[..size]);
            match result.as_ref().map_err(io::Error::kind) {
                Err(ErrorKind::Interrupted) => continue,
                Ok(0) | Err(ErrorKind::UnexpectedEof) => self.ended.set(true),
                _ => {}
            }
            return result;
        }
    }
}

enum Parser<'a> {
    Pcap(PcapReader<Source<'a>>),
    PcapNg(PcapNgReader<Source<'a>>),
}

/// An open capture.
pub(super) struct Frames<'a> {
    parser: Parser<'a>,
    ended: Rc<Cell<bool>>,
    last: Stamp,
}

impl<'a> Frames<'a> {
    pub fn open(input: impl Read + 'a) -> Result<Self, Error> {
        let (mut start, mut input) = peek(input)?;
        if format(&start) == Some(Format::Gzip) {
            (start, input) = peek(MultiGzDecoder::new(input))
                .map_err(|error| Error::Header(format!("bad gzip data: {error}")))?;
        }
        let ended = Rc::new(Cell::new(false));
        let source = Source {
            input,
            ended: Rc::clone(&ended),
        };
        let parser = match format(&start) {
            Some(Format::Pcap) => PcapReader::with_capacity(source, MAX_RECORD)
                .map(Parser::Pcap)
                .map_err(|error| damage(&error, ended.get())),
            Some(Format::PcapNg) => PcapNgReader::with_capacity(source, MAX_RECORD)
                .map(Parser::PcapNg)
                .map_err(|error| damage(&error, ended.get())),
            Some(Format::Gzip) | None => return Err(Error::NotACapture(identify(&start))),
        };
        match parser {
            Ok(parser) => Ok(Self {
                parser,
                ended,
                last: Stamp::default(),
            }),
            Err(Damage::CutOff) => Err(Error::Header("the file ends inside it".to_owned())),
            Err(Damage::Corrupt(cause)) => Err(Error::Header(cause)),
        }
    }

    /// How many frames have been read.
    pub fn count(&self) -> u64 {
        self.last.frame
    }

    /// Shows `visit` each frame for as long as it returns true. Returns the damage that ended the file.
    pub fn each(&mut self, mut visit: impl FnMut(Frame<'_>) -> bool) -> Option<Damage> {
        match &mut self.parser {
            Parser::Pcap(reader) => {
                let header = reader.header();
                // The upper half says whether frames end in a check sequence.
                let link = u32::from(header.datalink) & 0xffff;
                let nanoseconds = match header.ts_resolution {
                    PcapTsResolution::MicroSecond => 1000,
                    PcapTsResolution::NanoSecond => 1,
                };
                loop {
                    let packet = match reader.next_raw_packet()? {
                        Ok(packet) => packet,
                        Err(error) => return Some(damage(&error, self.ended.get())),
                    };
                    self.last.frame += 1;
                    self.last.time = Duration::from_secs(packet.ts_sec.into())
                        + Duration::from_nanos(u64::from(packet.ts_frac) * nanoseconds);
                    if !visit(Frame {
                        at: self.last,
                        link,
                        data: &packet.data,
                        snapped: packet.orig_len.saturating_sub(packet.incl_len) as usize,
                    }) {
                        return None;
                    }
                }
            }
            Parser::PcapNg(reader) => loop {
                let (block, state) = match reader.next_raw_block()? {
                    Ok(next) => next,
                    Err(error) => return Some(damage(&error, self.ended.get())),
                };
                match block.type_ {
                    blocks::ENHANCED_PACKET_BLOCK
                    | blocks::PACKET_BLOCK
                    | blocks::SIMPLE_PACKET_BLOCK => {
                        let Some(frame) = packet_block(&block, state, self.last) else {
                            let cause = "a packet block has a wrong length or interface";
                            return Some(Damage::Corrupt(cause.to_owned()));
                        };
                        self.last = frame.at;
                        if !visit(frame) {
                            return None;
                        }
                    }
                    // These hold no packet, but Wireshark numbers them.
                    blocks::SYSTEMD_JOURNAL_EXPORT_BLOCK
                    | blocks::CUSTOM_BLOCK_COPIABLE
                    | blocks::CUSTOM_BLOCK_NON_COPIABLE => self.last.frame += 1,
                    _ => {}
                }
            },
        }
    }
}

/// Takes the packet out of a pcapng block. Its options are not parsed: they cost time, and an odd
/// one should not cost the packet.
fn packet_block<'a>(
    block: &'a RawBlock<'_>,
    state: &PcapNgState,
    previous: Stamp,
) -> Option<Frame<'a>> {
    let word = |index: usize| {
        let bytes = *block.body.get(4 * index..)?.first_chunk()?;
        Some(match state.endianness() {
            Endianness::Big => u32::from_be_bytes(bytes),
            Endianness::Little => u32::from_le_bytes(bytes),
        })
    };
    let id = match (block.type_, state.endianness()) {
        (blocks::SIMPLE_PACKET_BLOCK, _) => 0,
        (blocks::PACKET_BLOCK, Endianness::Big) => word(0)? >> 16,
        (blocks::PACKET_BLOCK, Endianness::Little) => word(0)? & 0xffff,
        _ => word(0)?,
    };
    let interface = state.interfaces().get(id as usize)?;
    let (time, start, captured, original) = if block.type_ == blocks::SIMPLE_PACKET_BLOCK {
        let captured = match interface.snaplen {
            0 => word(0)?,
            limit => word(0)?.min(limit),
        };
        (None, 4, captured, word(0)?)
    } else {
        let time = state.decode_timestamp(id, word(1)?, word(2)?).ok();
        (time, 20, word(3)?, word(4)?)
    };
    Some(Frame {
        at: Stamp {
            frame: previous.frame + 1,
            time: time.unwrap_or(previous.time),
        },
        link: interface.linktype.into(),
        data: block.body.get(start..)?.get(..captured as usize)?,
        snapped: original.saturating_sub(captured) as usize,
    })
}

fn damage(mut error: &(dyn std::error::Error + 'static), ended: bool) -> Damage {
    while let Some(source) = error.source() {
        error = source;
    }
    match error.downcast_ref::<io::Error>().map(io::Error::kind) {
        Some(ErrorKind::UnexpectedEof) if ended => Damage::CutOff,
        Some(ErrorKind::UnexpectedEof) => {
            Damage::Corrupt(format!("a record claims over {} MiB", MAX_RECORD >> 20))
        }
        _ => Damage::Corrupt(error.to_string()),
    }
}
