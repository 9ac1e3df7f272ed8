//! A PCE under test. The probe is a PCC whose LSPs are all made up.

mod opening;
mod reports;
mod requests;
mod segments;

use std::collections::BTreeMap;
use std::io;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use pcep_io::Error;
use pcep_proto::wire::{Capabilities, Message, Pdu, PlspId, Report};
use socket2::{Domain, Socket, Type};

use super::case::{Case, Step, Stop, passed};
use super::link::Link;
use super::{Probe, Target, framing, session};
use crate::live::address;

/// The MSD that the probe announces.
const MSD: u8 = 16;
/// The probe's ingress and egress on loopback, out of the way of a user's own PCCs.
const LOOPBACK: [Ipv4Addr; 2] = [Ipv4Addr::new(127, 41, 89, 1), Ipv4Addr::new(127, 41, 89, 2)];

type P = Probe<Pce>;

pub struct Pce {
    address: SocketAddr,
    source: IpAddr,
    /// A second address, from which the probe plays an egress.
    egress: Option<IpAddr>,
    /// The LSPs that the present case has reported.
    reported: BTreeMap<PlspId, Report>,
    /// The PCE may still hold LSPs of a session that ended before they were removed.
    stale: bool,
    /// Whether it answers a PCReq, once that is known.
    replies: Option<bool>,
}

impl Pce {
    pub fn new(
        pce: SocketAddr,
        source: Option<IpAddr>,
        egress: Option<IpAddr>,
    ) -> Result<Self, Error> {
        let on_loopback = |ours: Ipv4Addr| {
            let usable =
                pce.is_ipv4() && pce.ip().is_loopback() && UdpSocket::bind((ours, 0)).is_ok();
            usable.then_some(IpAddr::V4(ours))
        };
        let source = address::source(source.or_else(|| on_loopback(LOOPBACK[0])), &[pce])?;
        let egress = egress.or_else(|| on_loopback(LOOPBACK[1]));
        if egress == Some(source) {
            return Err(Error::new("--egress needs another address than --source"));
        }
        Ok(Self {
            address: pce,
            source,
            egress: (egress.map(|it| address::source(Some(it), &[pce]))).transpose()?,
            reported: BTreeMap::new(),
            stale: false,
            replies: None,
        })
    }
}

impl P {
    fn dial(&self, source: IpAddr) -> io::Result<Link> {
        let pce = self.target.address;
        let socket = Socket::new(Domain::for_address(pce), Type::STREAM, None)?;
        socket.bind(&SocketAddr::new(source, 0).into())?;
        socket.connect_timeout(&pce.into(), self.options.timeout)?;
        Link::new(socket.into(), true, self.options.codec)
    }
}

impl Target for Pce {
    const ROLE: &str = "PCE";
    /// Configuration.
    const PROTOCOL_ORIGIN: u8 = 30;

    fn cases() -> Vec<Case<Self>> {
        let groups = [
            session::cases(),
            opening::cases(),
            requests::cases(),
            reports::cases(),
            segments::cases(),
            framing::cases(),
        ];
        groups.into_iter().flatten().collect()
    }

    fn basis(case: &str) -> Option<&'static str> {
        match case.split('-').next()? {
            "segment" => Some("report"),
            "malformed" => Some("request"),
            _ => None,
        }
    }

    /// A PCE that has been there is waited for, since a case may have made it restart.
    fn connect(probe: &mut P) -> Step<Link> {
        let deadline = Instant::now() + probe.options.wait;
        loop {
            probe.interrupt.check()?;
            let error = match probe.dial(probe.target.source) {
                Ok(link) => return Ok(link),
                Err(error) => error,
            };
            if probe.ends.is_none() {
                probe.fatal = Some(Error::io("connect to", probe.target.address, &error));
            }
            if probe.ends.is_none() || Instant::now() >= deadline {
                let cause = address::cause(&error);
                return Err(Stop::Lost(format!("the PCE cannot be reached: {cause}")));
            }
            std::thread::sleep(Duration::from_millis(250));
        }
    }

    fn announce(capabilities: &mut Capabilities) {
        if let Some(sr) = &mut capabilities.sr {
            sr.msd = Some(MSD);
        }
    }

    /// With no LSPs, which tells the PCE to forget those of earlier sessions.
    fn synchronise(probe: &mut P) -> Step {
        probe.need_stateful()?;
        probe.target.stale = false;
        probe.send(Pdu::Report(vec![reports::marker()]))
    }

    fn harmless_request(probe: &P, id: u32) -> Step<Message> {
        Ok(probe.compose(Pdu::Request(vec![probe.request(id)])))
    }

    /// Removes the case's LSPs and ends its session, so that a late answer reaches no other case.
    fn clean_up(probe: &mut P) -> Step {
        let reported = std::mem::take(&mut probe.target.reported);
        if reported.is_empty() {
            return Ok(());
        }
        probe.target.stale = true;
        for mut report in reported.into_values() {
            (report.lsp.remove, report.lsp.sync) = (true, false);
            (report.lsp.segment, report.lsp.pce_allocation) = (None, false);
            report
                .srp
                .iter_mut()
                .for_each(|srp| srp.id = Default::default());
            passed(probe.send(Pdu::Report(vec![report])))?;
        }
        probe.hang_up();
        Ok(())
    }

    fn finish(probe: &mut P) -> Step {
        Self::clean_up(probe)?;
        if probe.target.stale {
            probe.hang_up();
        }
        // The last case may have killed it. It is not waited for: a PCE that is gone holds nothing.
        probe.options.wait = Duration::ZERO;
        match probe.ends {
            Some(_) => probe.require_session(),
            None => Ok(()),
        }
    }
}
