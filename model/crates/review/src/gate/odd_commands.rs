//! Commands and settings that no scenario has, whether or not they make sense.

use std::net::Ipv4Addr;

use pcep_checker::node::layout::{Config, Layout, Path};
use pcep_checker::node::{Command, Speaker};
use pcep_checker::scenario::LspStart;
use pcep_checker::system::deed::Deed;
use pcep_io::text::clip;
use pcep_proto::pcc::{self, Pcc};
use pcep_proto::pce::{self, Pce};
use pcep_proto::speaker::{Features, Input, MAX_HOPS, Route, SessionConfig, Support};
use pcep_proto::wire::route::{Ipv4Node, Nai};
use pcep_proto::wire::{Ero, Label, Operational, SegmentValue, SetupType, SrpId, SymbolicName};
use pcep_search::network::NodeId;

use super::stable_rng::StableRng;

type Tweak<C> = (&'static str, fn(&mut C));

const SESSION_TWEAKS: &[Tweak<SessionConfig>] = &[
    ("is not stateful", |it| {
        it.features -= Features::STATEFUL | Features::UPDATE | Features::INITIATE
    }),
    ("takes no updates", |it| it.features -= Features::UPDATE),
    ("takes no initiations", |it| {
        it.features -= Features::INITIATE
    }),
    ("lacks RSVP-TE", |it| it.features -= Features::RSVP_TE),
    ("lacks SR", |it| it.features -= Features::SR),
    ("lacks SRv6", |it| it.features -= Features::SRV6),
    ("lacks PCECC", |it| it.features -= Features::PCECC),
    ("has only RSVP-TE", |it| {
        it.features -= Features::SR | Features::SRV6
    }),
    ("refuses Path Segments", |it| {
        it.features -= Features::MPLS_SEGMENT | Features::SRV6_SEGMENT
    }),
    ("ignores Path Segments", |it| {
        it.features -= Features::MPLS_SEGMENT | Features::SRV6_SEGMENT;
        it.without_segments = Support::Unknown;
    }),
    ("ignores setup types", |it| {
        it.without_setup_type = Some(Support::Unknown)
    }),
    ("refuses setup types", |it| {
        it.without_setup_type = Some(Support::Refused)
    }),
    ("sends no Keepalives", |it| it.keepalive = 0),
    ("wants Keepalives 30 s apart", |it| it.min_keepalive = 30),
    ("wants Keepalives 40 s apart", |it| it.min_keepalive = 40),
];

const PCC_TWEAKS: &[Tweak<pcc::Config>] = &[
    ("has an MSD of 1", |it| it.msd = Some(1)),
    ("has an MSD of 2", |it| it.msd = Some(2)),
    ("resolves NAIs", |it| {
        it.sids = vec![(Nai::Ipv4Node(Ipv4Node { node: STRANGER }), 9)]
    }),
    ("keeps orphans", |it| {
        it.orphan_default = Some(Route::new(SetupType::SR, Ero::default()))
    }),
    ("has no State Timeout", |it| it.state_timeout = None),
    ("redelegates", |it| it.redelegate = true),
    ("lets instructions expire", |it| {
        it.expire_instructions = true
    }),
    ("holds one initiated LSP", |it| it.max_initiated = 1),
    ("creates one LSP a second", |it| it.max_rate = Some(1)),
    ("creates two LSPs a second", |it| it.max_rate = Some(2)),
    ("has no pool", |it| it.pools.clear()),
    ("allocates global values", |it| it.local_scope = false),
];

const PCE_TWEAKS: &[Tweak<pce::Config>] = &[
    ("declines delegations", |it| it.decline_delegations = true),
    ("has one request open at a time", |it| it.max_pending = 1),
    ("holds two LSPs of a PCC", |it| it.max_lsps = 2),
    ("stands by", |it| it.standby = true),
    ("has no identity", |it| it.identity = None),
    ("waits for no PCC", |it| it.pccs.clear()),
    ("starts at the last SRP-ID", |it| {
        it.first_srp_id = SrpId::new(0xFFFF_FFFE)
    }),
    ("allocates global values", |it| it.local_scope = false),
];

/// An address that no node has.
const STRANGER: Ipv4Addr = Ipv4Addr::new(192, 0, 2, 9);

/// A new speaker with one setting changed, and words for that.
pub fn speaker(config: &Config, rng: &mut StableRng) -> (Speaker, &'static str) {
    fn tweak<C>(config: &mut C, tweaks: &[Tweak<C>], rng: &mut StableRng) -> &'static str {
        let (words, change) = tweaks[rng.below(tweaks.len())];
        change(config);
        words
    }
    let of_session = rng.one_in(3);
    match config.clone() {
        Config::Pcc(mut config) => {
            let words = if of_session {
                tweak(&mut config.session, SESSION_TWEAKS, rng)
            } else {
                tweak(&mut config, PCC_TWEAKS, rng)
            };
            (Speaker::Pcc(Pcc::new(config)), words)
        }
        Config::Pce(mut config) => {
            let words = if of_session {
                tweak(&mut config.session, SESSION_TWEAKS, rng)
            } else {
                tweak(&mut config, PCE_TWEAKS, rng)
            };
            (Speaker::Pce(Pce::new(config)), words)
        }
    }
}

pub fn deed(story: String, command: Command) -> Deed {
    Deed::new(story.clone(), story, Input::Command(command))
}

/// The command that gives a new speaker one of the scenario's LSPs, if it is this node's to create.
pub fn creation(layout: &Layout, id: NodeId, path: &Path) -> Option<Deed> {
    let (name, route) = (path.name.clone(), path.route.clone());
    let (pcc, destination) = (layout.peer(path.ingress), layout.peer(path.egress).0);
    let command = match path.start {
        LspStart::Local | LspStart::Delegated if id == path.ingress => {
            let delegate = path.start == LspStart::Delegated;
            Command::Pcc(pcc::Command::Configure {
                name,
                destination,
                route,
                delegate,
            })
        }
        LspStart::Initiated if layout.peers(path.ingress).next() == Some(id) => {
            let segment = path.segment.then_some(SegmentValue::ANY_MPLS);
            Command::Pce(pce::Command::Create {
                pcc,
                name,
                destination,
                route,
                segment,
            })
        }
        _ => return None,
    };
    Some(deed(
        format!("operator creates {}", layout.title(path)),
        command,
    ))
}

/// Any command to this node, about an LSP that may or may not be there.
pub fn command(layout: &Layout, id: NodeId, rng: &mut StableRng) -> Option<Deed> {
    let path = rng.pick(&layout.paths)?;
    let name: SymbolicName = match rng.below(16) {
        0 => "".into(),
        1..=3 => "other".into(),
        _ => path.name.clone(),
    };
    let route = if rng.one_in(2) {
        path.route.clone()
    } else {
        route(layout, rng)?
    };
    let own = layout.pool(path, path.route.setup());
    let value = match rng.below(8) {
        0 => SegmentValue::ANY_SRV6,
        1 => SegmentValue::Mpls(Label::new(*rng.pick(&[3, 999, 2000])?)?),
        2..=4 => own?.nth(rng.below(2) as u32)?,
        _ => SegmentValue::ANY_MPLS,
    };
    let (pcc, setup) = (layout.peer(path.ingress), route.setup());
    let destination = if rng.one_in(8) {
        STRANGER.into()
    } else {
        layout.peer(path.egress).0
    };
    let (flag, request) = (!rng.one_in(3), 1 + rng.below(2) as u32);
    let (lsp, way) = (
        format!("\"{name}\""),
        format!("{setup} path={}", clip(&route.ero().to_string(), 40)),
    );

    let (words, command) = if layout.site(id).pcc().is_some() {
        use pcc::Command::*;
        let status = if flag {
            Operational::DOWN
        } else {
            Operational::UP
        };
        let (words, command) = match rng.below(10) {
            0 | 1 => (
                format!("configure {lsp} to {destination}, {way}, delegate={flag}"),
                Configure {
                    name,
                    destination,
                    route,
                    delegate: flag,
                },
            ),
            2 => (format!("remove {lsp}"), Remove { name }),
            3 => (format!("delegate {lsp}"), Delegate { name }),
            4 => (format!("revoke {lsp}"), Revoke { name }),
            5 => (format!("compute {lsp}, {setup}"), Compute { name, setup }),
            6 | 7 => (format!("segment {value} on {lsp}"), Segment { name, value }),
            8 => (format!("withdraw the segment of {lsp}"), Withdraw { name }),
            _ => (format!("{lsp} is {status}"), Status { name, status }),
        };
        (words, Command::Pcc(command))
    } else {
        use pce::Command::*;
        let (words, command) = match rng.below(12) {
            0 => (
                format!("create {lsp} to {destination}, {way}"),
                Create {
                    pcc,
                    name,
                    destination,
                    route,
                    segment: None,
                },
            ),
            1 => (
                format!("create {lsp} to {destination}, {way}, segment {value}"),
                Create {
                    pcc,
                    name,
                    destination,
                    route,
                    segment: Some(value),
                },
            ),
            2 | 3 => (format!("update {lsp}, {way}"), Update { pcc, name, route }),
            4 => (format!("delete {lsp}"), Delete { pcc, name }),
            5 => ("delete all".to_owned(), DeleteAll { pcc }),
            6 => (format!("return {lsp}"), Return { pcc, name }),
            7 => (format!("take over {lsp}"), TakeOver { pcc, name }),
            8 | 9 => (
                format!("segment {value} on {lsp}"),
                Segment { pcc, name, value },
            ),
            10 => (
                format!("withdraw the segment of {lsp}"),
                Withdraw { pcc, name },
            ),
            _ => (
                format!("answer request {request}, {way}"),
                Reply {
                    pcc,
                    request,
                    route: Some(route),
                },
            ),
        };
        (
            format!("{words}, at {}", layout.name_of(pcc)),
            Command::Pce(command),
        )
    };
    Some(deed(format!("operator says: {words}"), command))
}

fn route(layout: &Layout, rng: &mut StableRng) -> Option<Route> {
    let labels = |count: usize| {
        Ero::from_labels(
            layout.codec.dialect,
            (16_011..).take(count).filter_map(Label::new),
        )
    };
    Some(match rng.below(9) {
        8 => Route::new(SetupType::SR, labels(MAX_HOPS + 1)),
        count @ 0..=3 => Route::new(SetupType::SR, labels(count)),
        4 => Route::new(SetupType::RSVP_TE, labels(1)),
        5 => Route::new(
            SetupType::SRV6,
            Ero::from_srv6_sids(["2001:db8::9".parse().ok()?]),
        ),
        _ => Route::new(SetupType::RSVP_TE, Ero::from_ipv4_hops([STRANGER])),
    })
}
