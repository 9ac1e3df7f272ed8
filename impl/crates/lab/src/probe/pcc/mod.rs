//! A PCC under test. The probe is its PCE, and keeps track of which LSPs are its own.

mod lifecycle;
mod refusals;
mod requests;
mod segments;
mod unusual;

use std::collections::{BTreeMap, BTreeSet};
use std::net::{IpAddr, SocketAddr, TcpListener};
use std::num::NonZeroU16;
use std::time::Instant;

use pcep_io::Error;
use pcep_proto::wire::{Lsp, LspIdentifiers, Message, Pdu, PlspId, Report, SrpId, SymbolicName};

use super::case::{Case, Step, Stop, passed};
use super::expect::concerns;
use super::link::{Link, POLL};
use super::{Probe, Target, framing, session};

/// The most LSPs that a PCC may synchronise. The table has room for the probe's own on top.
const MOST_LSPS: usize = 200_000;
const ROOM: usize = MOST_LSPS + 1000;
/// No case creates more than a few, so a PCC that reports many is not followed to the end.
const MOST_DELETED: usize = 16;
/// These have stopped a real router, so they run after all the others.
const LAST: [&str; 4] = [
    "create-two-at-once",
    "create-ipv6",
    "update-unknown",
    "create-empty-hop",
];

pub struct Pcc {
    listener: TcpListener,
    /// The only PCC that is let in. Without it, the first to connect.
    only: Option<IpAddr>,
    /// Cases may aim at LSPs that the probe did not create.
    touch_others: bool,
    /// The LSPs of the present session, or of the last one.
    lsps: BTreeMap<PlspId, KnownLsp>,
    synchronised: bool,
    /// The name that each of the probe's creations asked for, by SRP-ID.
    creations: BTreeMap<SrpId, Option<SymbolicName>>,
    /// The probe's LSPs that a later session may report.
    own: BTreeMap<PlspId, OwnLsp>,
    /// Creations that have had no answer.
    unanswered: BTreeSet<SrpId>,
    /// A plain creation has worked.
    creates: bool,
}

struct OwnLsp {
    name: Option<SymbolicName>,
    /// The probe has tried to delete it.
    tried: bool,
}

struct KnownLsp {
    /// The latest, with the name of the first.
    report: Report,
    own: bool,
}

impl Pcc {
    pub fn listen(
        address: SocketAddr,
        only: Option<IpAddr>,
        touch_others: bool,
    ) -> Result<Self, Error> {
        let listener = TcpListener::bind(address)
            .and_then(|listener| listener.set_nonblocking(true).map(|()| listener))
            .map_err(|error| Error::io("listen on", address, &error))?;
        Ok(Self {
            listener,
            only,
            touch_others,
            lsps: BTreeMap::new(),
            synchronised: false,
            creations: BTreeMap::new(),
            own: BTreeMap::new(),
            unanswered: BTreeSet::new(),
            creates: false,
        })
    }

    pub fn address(&self) -> Option<SocketAddr> {
        self.listener.local_addr().ok()
    }

    fn others(&self) -> impl Iterator<Item = &Report> {
        self.lsps.values().filter(|it| !it.own).map(|it| &it.report)
    }

    fn take_report(&mut self, report: &Report) {
        let (id, lsp) = (report.lsp.plsp_id, &report.lsp);
        self.unanswered.remove(&report.srp_id());
        if report.is_end_of_sync() {
            self.synchronised = true;
            return self
                .own
                .retain(|id, _| self.lsps.get(id).is_some_and(|it| it.own));
        }
        // In make-before-break, R ends only the path that it names (RFC 8231 §7.3).
        let path = |lsp: &Lsp| match lsp.identifiers? {
            LspIdentifiers::V4(ids) => NonZeroU16::new(ids.lsp_id),
            LspIdentifiers::V6(ids) => NonZeroU16::new(ids.lsp_id),
        };
        let known = self.lsps.get(&id).and_then(|it| path(&it.report.lsp));
        if lsp.remove
            && !report.srp.is_some_and(|srp| srp.remove)
            && path(lsp)
                .zip(known)
                .is_some_and(|(ended, latest)| ended != latest)
        {
            return;
        }
        if lsp.remove {
            self.lsps.remove(&id);
            self.own.remove(&id);
        } else if let Some(known) = self.lsps.get_mut(&id) {
            let name = known.report.lsp.name.take();
            known.report = report.clone();
            known.report.lsp.name = name;
        } else if self.lsps.len() < ROOM {
            // In a synchronisation, an SRP-ID may be left over from some other PCE's session.
            let asked = !lsp.sync && self.creations.contains_key(&report.srp_id());
            let named = lsp.name.is_some() && self.creations.values().any(|it| *it == lsp.name);
            let own = asked || named || self.own.get(&id).is_some_and(|it| it.name == lsp.name);
            if own {
                let name = lsp.name.clone();
                self.own.entry(id).or_insert(OwnLsp { name, tried: false });
            }
            let report = report.clone();
            self.lsps.insert(id, KnownLsp { report, own });
        }
    }
}

impl Target for Pcc {
    const ROLE: &str = "PCC";
    /// PCEP.
    const PROTOCOL_ORIGIN: u8 = 10;
    /// A PCC that has stopped reading connects again only when its DeadTimer ends, so that is short.
    const KEEPALIVE: u8 = 2;

    fn cases() -> Vec<Case<Self>> {
        let groups = [
            session::cases(),
            lifecycle::cases(),
            refusals::cases(),
            unusual::cases(),
            segments::cases(),
            framing::cases(),
        ];
        let mut cases = Vec::from_iter(groups.into_iter().flatten());
        cases.sort_by_key(|case| LAST.iter().position(|name| *name == case.name));
        cases
    }

    fn basis(case: &str) -> Option<&'static str> {
        match case.split('-').next()? {
            "return" | "take" | "ingress" => Some("update"),
            "egress" => Some("create"),
            _ => None,
        }
    }

    fn connect(probe: &mut Probe<Self>) -> Step<Link> {
        let (wait, pcc) = (probe.options.wait, &mut probe.target);
        let deadline = Instant::now() + wait;
        while Instant::now() < deadline {
            probe.interrupt.check()?;
            let Ok((stream, from)) = pcc.listener.accept() else {
                std::thread::sleep(POLL);
                continue;
            };
            let from = from.ip().to_canonical();
            if *pcc.only.get_or_insert(from) == from
                && let Ok(link) = Link::new(stream, false, probe.options.codec)
            {
                pcc.lsps.clear();
                pcc.synchronised = false;
                return Ok(link);
            }
        }
        let why = format!("the PCC did not connect in {} s", wait.as_secs_f32());
        if probe.ends.is_none() {
            probe.fatal = Some(Error::new(&why).help("start the PCC, or raise --wait"));
        }
        Err(Stop::Lost(why))
    }

    fn synchronise(probe: &mut Probe<Self>) -> Step {
        probe.need_stateful()?;
        // A long synchronisation has its time for as long as new LSPs keep coming.
        loop {
            let before = probe.target.lsps.len();
            let marker = probe.wait(|pdu| match pdu {
                Pdu::Report(reports) => reports.iter().any(Report::is_end_of_sync).then_some(()),
                _ => None,
            });
            if probe.target.lsps.len() > MOST_LSPS {
                return Err(Stop::Lost(format!(
                    "the PCC has more than {MOST_LSPS} LSPs"
                )));
            }
            if !matches!(marker, Err(Stop::Fail(_))) || probe.target.lsps.len() <= before {
                return marker;
            }
        }
    }

    fn harmless_request(probe: &Probe<Self>, id: u32) -> Step<Message> {
        let unknown = probe.unknown_lsp();
        Ok(probe.compose(match probe.need_initiate() {
            Ok(()) => Pdu::Initiate(vec![probe.bare(id, unknown, true)]),
            Err(_) => Pdu::Update(vec![probe.update_of(id, unknown, probe.path(0..1)?)?]),
        }))
    }

    fn observe(&mut self, pdu: &Pdu) {
        match pdu {
            Pdu::Report(reports) => reports.iter().for_each(|it| self.take_report(it)),
            Pdu::Error(error) => (self.unanswered).retain(|id| !concerns(error, id.get())),
            _ => {}
        }
    }

    fn clean_up(probe: &mut Probe<Self>) -> Step {
        let untried = |probe: &Probe<Self>| {
            let own = probe.target.own.iter().filter(|(_, own)| !own.tried);
            Vec::from_iter(own.map(|(id, _)| *id).take(MOST_DELETED))
        };
        // A session that a case has given up on may still serve, and a new one may not show every LSP.
        if (probe.link.as_ref()).is_some_and(|link| link.up && !link.over && !link.usual) {
            for id in untried(probe) {
                passed(probe.delete_own(id))?;
            }
        }
        if !untried(probe).is_empty() {
            probe.require_session()?;
        }
        for id in untried(probe) {
            probe.target.own.entry(id).and_modify(|it| it.tried = true);
            passed(probe.delete_own(id))?;
        }
        Ok(())
    }

    /// A creation that was not answered in time may have taken effect, which a new session shows.
    fn finish(probe: &mut Probe<Self>) -> Step {
        if !probe.target.unanswered.is_empty() && probe.link.is_some() {
            probe.hang_up();
            probe.require_session()?;
        }
        probe
            .target
            .own
            .values_mut()
            .for_each(|it| it.tried = false);
        Self::clean_up(probe)
    }

    fn left_behind(&self) -> Vec<String> {
        let named = |(id, own): (&PlspId, &OwnLsp)| match &own.name {
            Some(name) => name.to_string(),
            None => format!("PLSP-ID {id}"),
        };
        self.own.iter().map(named).collect()
    }
}
