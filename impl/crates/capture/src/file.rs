//! The frames of a pcap or pcapng file, gzipped or not.
//!
//! Only the fields that place a packet are read, so that an odd option never costs one. The crate
//! pcap-file refuses a whole file for a name in Latin-1 or a clock in picoseconds.

use std::io::Read;
use std::time::Duration;

use crate::input::{Gunzip, Records, peek};
use crate::{Damage, Error, Stamp};

/// Types of pcapng blocks.
const SECTION: u32 = 0x0a0d_0d0a;
const INTERFACE: u32 = 1;
const OLD_PACKET: u32 = 2;
const SIMPLE_PACKET: u32 = 3;
const PACKET: u32 = 6;
/// Journal entries and custom blocks hold no packet, but Wireshark numbers them.
const NUMBERED: [u32; 3] = [9, 0x0000_0bad, 0x4000_0bad];

/// A captured packet.
pub(super) struct Frame<'a> {
    pub at: Stamp,
    pub link: u32,
    pub data: &'a [u8],
    /// How many bytes the snap length took off its end.
    pub snapped: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    /// With the nanoseconds in a tick of its clock, and the size of a record's header.
    Pcap(u64, usize),
    PcapNg,
    Gzip,
}

fn format(start: &[u8]) -> Option<Format> {
    match start {
        [0xa1, 0xb2, 0xc3, 0xd4, ..] | [0xd4, 0xc3, 0xb2, 0xa1, ..] => Some(Format::Pcap(1000, 16)),
        [0xa1, 0xb2, 0x3c, 0x4d, ..] | [0x4d, 0x3c, 0xb2, 0xa1, ..] => Some(Format::Pcap(1, 16)),
        // The "modified" pcap of some embedded routers.
        [0xa1, 0xb2, 0xcd, 0x34, ..] | [0x34, 0xcd, 0xb2, 0xa1, ..] => Some(Format::Pcap(1000, 24)),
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

/// Bytes whose numbers are in the order of their file.
#[derive(Clone, Copy)]
struct Fields<'a> {
    bytes: &'a [u8],
    big_endian: bool,
}

impl Fields<'_> {
    #[inline]
    fn get<const N: usize>(self, at: usize) -> Option<[u8; N]> {
        let mut bytes = *self.bytes.get(at..)?.first_chunk()?;
        if self.big_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn half(self, at: usize) -> Option<u16> {
        self.get(at).map(u16::from_le_bytes)
    }

    #[inline]
    fn word(self, at: usize) -> Option<u32> {
        self.get(at).map(u32::from_le_bytes)
    }
}

/// What a pcapng file says of an interface.
struct Interface {
    link: u32,
    snap_length: u32,
    ticks_per_second: u128,
    /// The seconds to add to each time.
    offset: i64,
}

impl Interface {
    fn read(block: Fields<'_>) -> Option<Self> {
        let mut interface = Self {
            link: block.half(8)?.into(),
            snap_length: block.word(12)?,
            ticks_per_second: 1_000_000,
            offset: 0,
        };
        let mut at = 16;
        while let (Some(option @ 1..), Some(length)) = (block.half(at), block.half(at + 2)) {
            match (option, length, block.get(at + 4), block.get(at + 4)) {
                (9, 1, Some([power @ ..0x80]), _) => {
                    interface.ticks_per_second = 10_u128.saturating_pow(power.into())
                }
                (9, 1, Some([power]), _) => interface.ticks_per_second = 1 << (power & 0x7f),
                (14, 8, _, Some(offset)) => interface.offset = i64::from_le_bytes(offset),
                _ => {}
            }
            at += 4 + usize::from(length).next_multiple_of(4);
        }
        Some(interface)
    }

    fn time(&self, high: u32, low: u32) -> Duration {
        let ticks = u128::from(high) << 32 | u128::from(low);
        let nanoseconds = ticks * 1_000_000_000 / self.ticks_per_second;
        let seconds = (nanoseconds / 1_000_000_000) as u64;
        let seconds = seconds.saturating_add_signed(self.offset);
        Duration::new(seconds, (nanoseconds % 1_000_000_000) as u32)
    }
}

/// An open capture.
pub(super) struct Frames<'a> {
    records: Records<'a>,
    format: Format,
    big_endian: bool,
    /// The link type of a pcap file.
    link: u32,
    /// The interfaces of a pcapng file's current section.
    interfaces: Vec<Interface>,
    last: Stamp,
}

fn corrupt(cause: &str) -> Damage {
    Damage::Corrupt(cause.to_owned())
}

impl<'a> Frames<'a> {
    pub fn open(input: impl Read + 'a) -> Result<Self, Error> {
        let (mut start, mut input) = peek(input)?;
        if format(&start) == Some(Format::Gzip) {
            (start, input) = peek(Gunzip::new(input))
                .map_err(|error| Error::Header(format!("bad gzip data: {error}")))?;
        }
        let Some(format) = format(&start).filter(|format| *format != Format::Gzip) else {
            return Err(Error::NotACapture(identify(&start)));
        };
        let mut frames = Self {
            records: Records::new(input),
            format,
            big_endian: start[0] == 0xa1,
            link: 0,
            interfaces: Vec::new(),
            last: Stamp::default(),
        };
        let header = match format {
            Format::PcapNg => frames.block(&mut |_| true).map(drop),
            _ => frames.pcap_header(),
        };
        match header {
            Ok(()) => Ok(frames),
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
        loop {
            let goes_on = match self.format {
                Format::Pcap(tick, header) => self.pcap_record(tick, header, &mut visit),
                _ => self.block(&mut visit),
            };
            if goes_on != Ok(true) {
                return goes_on.err();
            }
        }
    }

    fn pcap_header(&mut self) -> Result<(), Damage> {
        let (bytes, big_endian) = (self.records.take(24)?, self.big_endian);
        // The upper half says whether frames end in a check sequence.
        self.link = Fields { bytes, big_endian }.word(20).unwrap_or(0) & 0xffff;
        Ok(())
    }

    /// Reads one record, and says whether to go on.
    fn pcap_record(
        &mut self,
        tick: u64,
        header_size: usize,
        visit: &mut impl FnMut(Frame<'_>) -> bool,
    ) -> Result<bool, Damage> {
        let Some(header) = self.records.header::<16>()? else {
            return Ok(false);
        };
        let (bytes, big_endian) = (&header[..], self.big_endian);
        let [seconds, ticks, captured, original] =
            [0, 4, 8, 12].map(|at| Fields { bytes, big_endian }.word(at).unwrap_or(0));
        let record = (self.records).take(header_size.saturating_add(captured as usize))?;
        self.last.frame += 1;
        self.last.time =
            Duration::from_secs(seconds.into()) + Duration::from_nanos(u64::from(ticks) * tick);
        Ok(visit(Frame {
            at: self.last,
            link: self.link,
            data: &record[header_size..],
            snapped: original.saturating_sub(captured) as usize,
        }))
    }

    /// Reads one pcapng block, and says whether to go on.
    fn block(&mut self, visit: &mut impl FnMut(Frame<'_>) -> bool) -> Result<bool, Damage> {
        let Some(header) = self.records.header::<12>()? else {
            return Ok(false);
        };
        if header.starts_with(&SECTION.to_be_bytes()) {
            self.interfaces.clear();
            self.big_endian = match header[8..] {
                [0x1a, 0x2b, 0x3c, 0x4d] => true,
                [0x4d, 0x3c, 0x2b, 0x1a] => false,
                _ => return Err(corrupt("a section does not give its byte order")),
            };
        }
        let (bytes, big_endian) = (&header[..], self.big_endian);
        let [kind, length] = [0, 4].map(|at| Fields { bytes, big_endian }.word(at).unwrap_or(0));
        // Some writers leave the padding out of the length.
        let length = (length as usize).saturating_add(3) & !3;
        if length < header.len() {
            return Err(corrupt("a block is shorter than its header"));
        }
        if !matches!(kind, INTERFACE | OLD_PACKET | SIMPLE_PACKET | PACKET) {
            self.records.skip(length)?;
            self.last.frame += u64::from(NUMBERED.contains(&kind));
            return Ok(true);
        }
        let bytes = self.records.take(length)?;
        let trailer = Fields { bytes, big_endian }.word(length - 4).unwrap_or(0);
        if length.wrapping_sub(trailer as usize) > 3 {
            return Err(corrupt("the two lengths of a block differ"));
        }
        let bytes = &bytes[..length - 4];
        let block = Fields { bytes, big_endian };
        if kind == INTERFACE {
            let interface = Interface::read(block);
            (self.interfaces).push(interface.ok_or(corrupt("an interface block is too short"))?);
            return Ok(true);
        }
        let frame = packet_block(kind, block, &self.interfaces, self.last)
            .ok_or_else(|| corrupt("a packet block has a wrong length or interface"))?;
        self.last = frame.at;
        Ok(visit(frame))
    }
}

fn packet_block<'a>(
    kind: u32,
    block: Fields<'a>,
    interfaces: &[Interface],
    previous: Stamp,
) -> Option<Frame<'a>> {
    let interface = interfaces.get(match kind {
        SIMPLE_PACKET => 0,
        OLD_PACKET => block.half(8)?.into(),
        _ => block.word(8)? as usize,
    })?;
    let (time, start, captured, original) = if kind == SIMPLE_PACKET {
        let captured = match interface.snap_length {
            0 => block.word(8)?,
            limit => block.word(8)?.min(limit),
        };
        (previous.time, 12, captured, block.word(8)?)
    } else {
        let time = interface.time(block.word(12)?, block.word(16)?);
        (time, 28, block.word(20)?, block.word(24)?)
    };
    Some(Frame {
        at: Stamp {
            frame: previous.frame + 1,
            time,
        },
        link: interface.link,
        data: block.bytes.get(start..)?.get(..captured as usize)?,
        snapped: original.saturating_sub(captured) as usize,
    })
}
