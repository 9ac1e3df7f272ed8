//! Scripted conversations, as captures.

use std::net::SocketAddr;
use std::time::Duration;

use pcep_capture::Writer;

pub use crate::messages::*;

/// A capture in the making. Messages are a millisecond apart.
pub struct Script<W: std::io::Write = Bytes> {
    writer: Writer<W>,
    time: Duration,
    pcc: SocketAddr,
    pce: SocketAddr,
    last_length: usize,
}

impl Default for Script {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Script {
    pub fn pcap(self) -> Bytes {
        self.writer.into_inner()
    }
}

impl<W: std::io::Write> Script<W> {
    pub fn new(output: W) -> Self {
        Self {
            writer: Writer::new(output).expect("the output"),
            time: Duration::from_secs(1_000_000),
            pcc: ([192, 0, 2, 2], 50_000).into(),
            pce: ([192, 0, 2, 1], 4189).into(),
            last_length: 0,
        }
    }

    /// What follows is between the PCC and the PCE whose addresses end in these bytes.
    pub fn between(&mut self, pcc: u8, pce: u8) -> &mut Self {
        self.pcc.set_ip([192, 0, 2, pcc].into());
        self.pce.set_ip([192, 0, 2, pce].into());
        self
    }

    /// What follows is on the connection from this port of the PCC.
    pub fn port(&mut self, port: u16) -> &mut Self {
        self.pcc.set_port(port);
        self
    }

    pub fn connect(&mut self) -> &mut Self {
        self.writer
            .open(self.time, self.pcc, self.pce)
            .expect("the output");
        self
    }

    /// Connects, and exchanges Opens with these TLVs and Keepalives.
    pub fn open_with(&mut self, pcc: &[Bytes], pce: &[Bytes]) -> &mut Self {
        self.connect()
            .pcc(open(1, pcc))
            .pce(open(1, pce))
            .pcc(keepalive())
            .pce(keepalive())
    }

    /// Opens a session that has every capability, and an MSD of 4.
    pub fn open(&mut self) -> &mut Self {
        let flag = segment_flag();
        self.open_with(
            &[stateful(5), sr_capability(flag, 4)],
            &[stateful(5), sr_capability(flag | 1, 0)],
        )
    }

    /// Opens a session whose PCC has "local" as PLSP-ID 1, and delegates "lent" as PLSP-ID 2.
    pub fn synchronise(&mut self) -> &mut Self {
        self.open()
            .pcc(report(0, 1, S, &[name("local"), identifiers(0)]))
            .pcc(report(0, 2, S | D, &[name("lent"), identifiers(0)]))
            .pcc(end_of_sync())
    }

    fn send(
        &mut self,
        from: SocketAddr,
        to: SocketAddr,
        bytes: &[u8],
        in_flight: usize,
    ) -> &mut Self {
        self.time += Duration::from_millis(1);
        self.last_length = bytes.len();
        self.writer
            .send_crossing(self.time, from, to, bytes, in_flight)
            .expect("the output");
        self
    }

    pub fn pcc(&mut self, bytes: Bytes) -> &mut Self {
        self.send(self.pcc, self.pce, &bytes, 0)
    }

    pub fn pce(&mut self, bytes: Bytes) -> &mut Self {
        self.send(self.pce, self.pcc, &bytes, 0)
    }

    /// The PCC sends before the previous message has arrived.
    pub fn pcc_crossing(&mut self, bytes: Bytes) -> &mut Self {
        self.send(self.pcc, self.pce, &bytes, self.last_length)
    }

    /// The PCE sends before the previous message has arrived.
    pub fn pce_crossing(&mut self, bytes: Bytes) -> &mut Self {
        self.send(self.pce, self.pcc, &bytes, self.last_length)
    }

    pub fn pause(&mut self, seconds: u64) -> &mut Self {
        self.time += Duration::from_secs(seconds);
        self
    }

    /// Ten seconds pass, and both send a Keepalive.
    pub fn idle(&mut self) -> &mut Self {
        self.pause(10).pcc(keepalive()).pce(keepalive())
    }

    /// Both go on for longer than any answer may take.
    pub fn linger(&mut self) -> &mut Self {
        (0..3).fold(self, |script, _| script.pause(13).idle())
    }

    /// The PCC closes the TCP connection.
    pub fn disconnect(&mut self) -> &mut Self {
        self.writer
            .close(self.time, self.pcc, self.pce)
            .expect("the output");
        self
    }

    pub fn reset(&mut self) -> &mut Self {
        self.writer
            .reset(self.time, self.pcc, self.pce)
            .expect("the output");
        self
    }
}
