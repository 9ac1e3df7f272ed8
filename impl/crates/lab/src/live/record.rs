//! Keeps a record of a program's own sessions: as a pcap file, and in words.

use std::fs::File;
use std::io::{self, BufWriter};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use pcep_capture::Writer;
use pcep_io::Error;
use pcep_proto::wire::{Codec, Message};

/// A connection's two ends, the one that acts first.
pub type Ends = (SocketAddr, SocketAddr);

type Pcap = Writer<BufWriter<File>>;

/// A recording, or none. It grows by whole frames, so it can be read while the program runs.
#[derive(Default)]
pub struct Recorder {
    pcap: Option<Pcap>,
    path: PathBuf,
    failure: Option<Error>,
}

/// The time since the Unix epoch.
pub fn now() -> Duration {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

/// One line for a message, even one that breaks its grammar.
pub fn describe(codec: &Codec, message: &Message) -> String {
    match codec.parse(message) {
        Ok(pdu) => format!("{:#}", codec.summary(&pdu)),
        Err(error) => format!("{} ({error})", message.kind),
    }
}

impl Recorder {
    pub fn new(path: Option<&Path>) -> Result<Self, Error> {
        let Some(path) = path else {
            return Ok(Self::default());
        };
        if path == Path::new("-") {
            return Err(Error::new(
                "--record needs a file, since standard output is taken",
            ));
        }
        let pcap = File::create(path)
            .and_then(|file| Writer::new(BufWriter::new(file)))
            .and_then(|mut pcap| pcap.flush().map(|()| pcap))
            .map_err(|error| Error::io("write", path.display(), &error))?;
        Ok(Self {
            pcap: Some(pcap),
            path: path.to_owned(),
            failure: None,
        })
    }

    pub fn is_on(&self) -> bool {
        self.pcap.is_some()
    }

    pub fn open(&mut self, (from, to): Ends) {
        self.write(|pcap| pcap.open(now(), from, to));
    }

    pub fn data(&mut self, (from, to): Ends, bytes: &[u8]) {
        self.write(|pcap| pcap.send(now(), from, to, bytes));
    }

    pub fn close(&mut self, (from, to): Ends) {
        self.write(|pcap| pcap.close(now(), from, to));
    }

    pub fn reset(&mut self, (from, to): Ends) {
        self.write(|pcap| pcap.reset(now(), from, to));
    }

    /// Writes out what is buffered, and gives the error that ended the recording, if one did.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.write(Writer::flush);
        self.failure.clone().map_or(Ok(()), Err)
    }

    fn write(&mut self, write: impl FnOnce(&mut Pcap) -> io::Result<()>) {
        if let Some(Err(error)) = self.pcap.as_mut().map(write) {
            self.failure = Some(Error::io("write", self.path.display(), &error));
            self.pcap = None;
        }
    }
}
