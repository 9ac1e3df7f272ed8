//! The probe's own sessions as a capture, and what the audit finds in them.

use std::collections::BTreeSet;
use std::io::{self, Read};
use std::net::SocketAddr;

use pcep_audit::{Finding, SessionSummary, Severity, Sink};
use pcep_capture::Writer;
use pcep_proto::spec::rule::Rule;
use pcep_proto::wire::Codec;

use crate::live::record::{Ends, Recorder, now};

/// The most bytes of one session that are audited, so that a peer cannot fill the memory.
const MOST_BYTES: usize = 256 << 20;
/// The sizes of a pcap file's header, and of a record with no packet.
const FILE_HEADER: usize = 24;
const EMPTY_RECORD: u64 = 16;

pub struct Transcript {
    pub recorder: Recorder,
    codec: Codec,
    /// The connections since the last moment at which none was open.
    pcap: Option<Writer<Vec<u8>>>,
    /// How many frames came before those.
    earlier: u64,
    /// The peer's ends of them.
    remotes: Vec<SocketAddr>,
    /// The findings against the peer that no case has taken yet.
    fresh: Vec<Finding>,
    /// All that have been found, since an open connection is audited again after each case.
    known: BTreeSet<(u64, Rule, Severity)>,
}

impl Transcript {
    pub fn new(recorder: Recorder, codec: Codec) -> Self {
        Self {
            recorder,
            codec,
            pcap: None,
            earlier: 0,
            remotes: Vec::new(),
            fresh: Vec::new(),
            known: BTreeSet::new(),
        }
    }

    /// The number of the latest frame, as in the recording.
    pub fn frames(&self) -> u64 {
        self.earlier + self.pcap.as_ref().map_or(0, Writer::frames)
    }

    /// Starts a connection to `remote`, which `is_alone` if no other is open.
    pub fn open(&mut self, ends: Ends, remote: SocketAddr, is_alone: bool) {
        if is_alone {
            self.audit();
            (self.earlier, self.pcap) = (self.frames(), Writer::new(Vec::new()).ok());
            self.remotes.clear();
        }
        self.remotes.push(remote);
        self.recorder.open(ends);
        self.write(|pcap| pcap.open(now(), ends.0, ends.1));
    }

    pub fn data(&mut self, ends: Ends, bytes: &[u8]) {
        self.recorder.data(ends, bytes);
        self.write(|pcap| pcap.send(now(), ends.0, ends.1, bytes));
    }

    pub fn close(&mut self, ends: Ends) {
        self.recorder.close(ends);
        self.write(|pcap| pcap.close(now(), ends.0, ends.1));
    }

    pub fn reset(&mut self, ends: Ends) {
        self.recorder.reset(ends);
        self.write(|pcap| pcap.reset(now(), ends.0, ends.1));
    }

    /// The findings against the peer since the last call, in the order of their frames.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        self.audit();
        self.fresh.sort_by_key(|finding| finding.frame);
        std::mem::take(&mut self.fresh)
    }

    fn write(&mut self, write: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>) {
        if let Some(pcap) = (self.pcap.as_mut()).filter(|pcap| pcap.get_ref().len() < MOST_BYTES) {
            // Writing to memory does not fail, and neither does reading back what was written.
            write(pcap).ok();
        }
    }

    fn audit(&mut self) {
        let Some(pcap) = self.pcap.take() else { return };
        let (header, records) = pcap.get_ref().split_at(FILE_HEADER);
        // Empty records stand for the earlier frames, so that the numbers are those of the recording.
        let earlier = io::repeat(0).take(self.earlier * EMPTY_RECORD);
        let options = pcep_audit::Options {
            codec: self.codec,
            ports: self.remotes.iter().map(SocketAddr::port).collect(),
        };
        pcep_audit::audit(header.chain(earlier).chain(records), &options, self).ok();
        self.pcap = Some(pcap);
    }
}

impl Sink for Transcript {
    fn finding(&mut self, finding: Finding) {
        let is_peer = |remote: &SocketAddr| {
            (remote.ip().to_canonical(), remote.port()) == (finding.from.ip(), finding.from.port())
        };
        if self.remotes.iter().any(is_peer)
            && finding.severity != Severity::Note
            && (self.known).insert((finding.frame, finding.rule, finding.severity))
        {
            self.fresh.push(finding);
        }
    }

    fn session(&mut self, _: SessionSummary) {}
}
