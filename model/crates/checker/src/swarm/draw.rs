//! Drawing a scenario: its nodes, paths and LSPs, what may happen, and how much of it.
//!
//! It does not avoid combinations that fail, except that routers which allocate global Path Segments get separate
//! pools, as `segment-unique` assumes. A test fails if the format gains a key that is never drawn.

use std::collections::BTreeMap;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use indexmap::IndexMap;
use pcep_io::settings::{DialectName, NaiSpec, PathSpec, Role, Settings};

use super::rng::Rng;
use super::{bounds, settings};
use crate::scenario::keys::values;
use crate::scenario::{Bounds, Fault, LspSpec, LspStart, NodeSpec, Operation, Scenario, Start};

pub(super) const PCES: [&str; 2] = ["pce", "backup"];
pub(super) const ROUTERS: [&str; 3] = ["west", "east", "north"];
pub(super) const PATHS: [&str; 3] = ["direct", "detour", "scenic"];
pub(super) const LSPS: [&str; 3] = ["blue", "green", "red"];

/// The last number of the first PCE's address. Routers count from 1.
pub(super) const FIRST_PCE: u8 = 100;

pub(super) fn address(ipv4: bool, host: u8) -> IpAddr {
    if ipv4 {
        ipv4_host(host).into()
    } else {
        ipv6_host(host).into()
    }
}

fn ipv4_host(host: u8) -> Ipv4Addr {
    Ipv4Addr::new(192, 0, 2, host)
}

fn ipv6_host(host: u8) -> Ipv6Addr {
    Ipv6Addr::new(0x2001, 0xdb8, 0, 0, 0, 0, 0, host.into())
}

fn node(role: Role, address: IpAddr) -> NodeSpec {
    NodeSpec {
        role,
        address,
        pces: None,
        pccs: None,
        identity: None,
        operations: Vec::new(),
        faults: Vec::new(),
        readings: BTreeMap::new(),
        settings: Settings::default(),
        command: None,
        directory: None,
        command_timeout: None,
        speaker: None,
    }
}

/// So many of the [`PCES`] and [`ROUTERS`], and nothing else yet.
pub(super) fn network(ipv4: bool, pces: usize, routers: usize) -> Scenario {
    let pces = PCES[..pces]
        .iter()
        .zip(FIRST_PCE..)
        .map(|it| (it, Role::Pce));
    let routers = ROUTERS[..routers].iter().zip(1..).map(|it| (it, Role::Pcc));
    let nodes = (pces.chain(routers))
        .map(|((name, host), role)| (name.to_string(), node(role, address(ipv4, host))));
    Scenario {
        name: "swarm".to_owned(),
        about: String::new(),
        dialect: DialectName::Rfc,
        start: Start::Synchronised,
        bounds: Bounds {
            lsps: 1,
            segments: 1,
            operations: 0,
            faults: 0,
        },
        deep: None,
        unbounded: None,
        in_flight: None,
        properties: None,
        witnesses: Vec::new(),
        readings: BTreeMap::new(),
        codepoints: BTreeMap::new(),
        nodes: nodes.collect(),
        paths: IndexMap::new(),
        lsps: Vec::new(),
        admitted: BTreeMap::new(),
    }
}

pub(super) fn afresh(rng: &mut Rng) -> Scenario {
    let mut scenario = network(
        !rng.one_in(5),
        rng.pick(&[1, 1, 2]),
        rng.pick(&[2, 2, 2, 3]),
    );
    paths(rng, &mut scenario);
    for _ in 0..rng.pick(&[1, 1, 1, 1, 2, 2, 2, 3]) {
        add_lsp(rng, &mut scenario);
    }
    encoding(rng, &mut scenario);
    sessions(rng, &mut scenario);
    settings::draw(rng, &mut scenario);
    start(rng, &mut scenario);
    operations(rng, &mut scenario);
    faults(rng, &mut scenario);
    bounds::draw(rng, &mut scenario);
    scenario
}

/// The base with a few of its parts drawn again. Its readings and properties stay.
pub(super) fn variation(rng: &mut Rng, base: &Scenario) -> Scenario {
    const PARTS: [fn(&mut Rng, &mut Scenario); 9] = [
        add_backup,
        add_path,
        add_lsp,
        lsp_starts,
        encoding,
        settings::draw,
        start,
        operations,
        faults,
    ];
    let mut scenario = base.clone();
    // They speak of the base, and a variation need not reach them.
    (scenario.witnesses, scenario.deep, scenario.unbounded) = (Vec::new(), None, None);
    let count = rng.pick(&[1, 2, 2, 3]);
    for part in rng.subset(PARTS.to_vec(), count) {
        part(rng, &mut scenario);
    }
    for (name, supports) in &base.admitted {
        supports.restrict(&mut scenario, name);
    }
    let count = rng.pick(&[1, 1, 2, 2, 3]);
    scenario.lsps = rng.subset(scenario.lsps, count);
    bounds::draw(rng, &mut scenario);
    scenario
}

fn is_ipv4(scenario: &Scenario) -> bool {
    scenario.nodes.values().all(|node| node.address.is_ipv4())
}

fn add_backup(rng: &mut Rng, scenario: &mut Scenario) {
    if let [only] = scenario.nodes_of(Role::Pce)[..] {
        let mut backup = node(Role::Pce, address(is_ipv4(scenario), FIRST_PCE + 1));
        backup.settings = scenario.nodes[only].settings.clone();
        scenario.nodes.entry(PCES[1].to_owned()).or_insert(backup);
        sessions(rng, scenario);
    }
}

/// Who has a session with whom, and how two PCEs share the work.
fn sessions(rng: &mut Rng, scenario: &mut Scenario) {
    let pces: Vec<String> = scenario
        .nodes_of(Role::Pce)
        .into_iter()
        .map(String::from)
        .collect();
    let has_backup = pces.len() > 1;
    let (all_redelegate, one_identity) = (rng.one_in(2), rng.one_in(12));
    for (name, node) in &mut scenario.nodes {
        if node.role == Role::Pce {
            let is_first = *name == pces[0];
            if if is_first {
                rng.one_in(25)
            } else {
                !rng.one_in(3)
            } {
                node.settings.standby = Some(true);
            }
            if one_identity && !is_first {
                node.identity = Some(pces[0].clone());
            }
            continue;
        }
        if has_backup && (all_redelegate || rng.one_in(3)) {
            node.settings.redelegate = Some(true);
        }
        if rng.one_in(if has_backup { 4 } else { 30 }) {
            let count = rng.pick(&[0, 1, 1, 1, 1, 2, 2, 2]);
            let mut own = rng.subset(pces.clone(), count);
            own.reverse();
            node.pces = Some(own);
        }
    }
    for pce in &pces {
        if rng.one_in(25) {
            let mut own = scenario.nodes_of(Role::Pcc);
            own.retain(|pcc| scenario.pces_of(pcc).contains(&pce.as_str()));
            let count = rng.below(2);
            let known = rng
                .subset(own, count)
                .into_iter()
                .map(String::from)
                .collect();
            scenario.nodes[pce].pccs = Some(known);
        }
    }
}

fn encoding(rng: &mut Rng, scenario: &mut Scenario) {
    // Only the RFCs have SID indices.
    let has_index = (scenario.paths.values()).any(|path| matches!(path, PathSpec::SrIndex(_)));
    let is_draft = rng.one_in(5) && !has_index;
    scenario.dialect = if is_draft {
        DialectName::Draft
    } else {
        DialectName::Rfc
    };
    if rng.one_in(30) {
        scenario
            .codepoints
            .insert("path-segment-tlv".to_owned(), 80);
    }
}

#[derive(Clone, Copy)]
enum Hops {
    Labels,
    Nais,
    Indices,
    Srv6,
    RsvpTe,
}

fn any_hops(rng: &mut Rng) -> Hops {
    match rng.below(20) {
        0 => Hops::Nais,
        1 => Hops::Indices,
        2..5 => Hops::Srv6,
        5..8 => Hops::RsvpTe,
        _ => Hops::Labels,
    }
}

/// The one adjacency that paths use.
pub(super) const LINK: NaiSpec = NaiSpec::Ipv4Adjacency(
    Ipv4Addr::new(198, 51, 100, 1),
    Ipv4Addr::new(198, 51, 100, 2),
);

/// The node whose SID has this index, or else the [`LINK`].
pub(super) fn nai(index: u8) -> NaiSpec {
    if index == 3 {
        LINK
    } else {
        NaiSpec::Node(ipv4_host(index).into())
    }
}

fn path(hops: Hops, length: usize) -> PathSpec {
    let hosts = (2..).take(length).collect::<Vec<u8>>().into_iter().rev();
    match hops {
        Hops::Labels => PathSpec::Sr(hosts.map(|host| 16000 + u32::from(host)).collect()),
        Hops::Nais => PathSpec::SrNai(hosts.map(nai).collect()),
        Hops::Indices => PathSpec::SrIndex(hosts.map(u32::from).collect()),
        Hops::Srv6 => PathSpec::Srv6(hosts.map(ipv6_host).collect()),
        Hops::RsvpTe => PathSpec::RsvpTe(hosts.map(ipv4_host).collect()),
    }
}

/// A path of so many labels, which is the plainest kind.
pub(super) fn label_path(length: usize) -> PathSpec {
    path(Hops::Labels, length)
}

/// Paths that grow longer, most of them of one kind.
fn paths(rng: &mut Rng, scenario: &mut Scenario) {
    let usual = any_hops(rng);
    for (name, length) in PATHS.iter().zip(1..).take(rng.pick(&[1, 2, 2, 2, 3])) {
        let hops = if rng.one_in(3) { any_hops(rng) } else { usual };
        scenario.paths.insert(name.to_string(), path(hops, length));
    }
}

fn add_path(rng: &mut Rng, scenario: &mut Scenario) {
    if let Some(name) = PATHS
        .iter()
        .find(|name| !scenario.paths.contains_key(**name))
    {
        let path = path(any_hops(rng), rng.pick(&[1, 2, 3]));
        scenario.paths.insert(name.to_string(), path);
    }
}

fn add_lsp(rng: &mut Rng, scenario: &mut Scenario) {
    let mut routers = scenario.nodes_of(Role::Pcc);
    let (ingress, egress) = match scenario.lsps.first() {
        None => (routers[0], routers[1]),
        Some(first) if rng.one_in(3) => (first.ingress.as_str(), first.egress.as_str()),
        Some(_) => (routers.remove(rng.below(routers.len())), rng.pick(&routers)),
    };
    // Two ingresses may use one name.
    let shares_a_name = rng.one_in(3);
    let is_taken = |name: &str| {
        let mut lsps = scenario.lsps.iter();
        lsps.any(|lsp| lsp.name == name && (lsp.ingress == ingress || !shares_a_name))
    };
    let Some(name) = LSPS.into_iter().find(|name| !is_taken(name)) else {
        return;
    };
    let paths: Vec<&String> = scenario.paths.keys().collect();
    let mut lsp = LspSpec {
        name: name.to_owned(),
        ingress: ingress.to_owned(),
        egress: egress.to_owned(),
        path: if rng.one_in(3) {
            rng.pick(&paths)
        } else {
            paths[0]
        }
        .clone(),
        start: LspStart::Absent,
        segment: false,
    };
    lsp_start(rng, &mut lsp, &scenario.paths);
    scenario.lsps.push(lsp);
}

fn lsp_starts(rng: &mut Rng, scenario: &mut Scenario) {
    for lsp in &mut scenario.lsps {
        lsp_start(rng, lsp, &scenario.paths);
    }
}

fn lsp_start(rng: &mut Rng, lsp: &mut LspSpec, paths: &IndexMap<String, PathSpec>) {
    use LspStart::{Delegated, Initiated};
    lsp.start = rng.pick(&[values(), vec![Delegated, Initiated]].concat());
    let is_sr = !matches!(paths[&lsp.path], PathSpec::RsvpTe(_));
    lsp.segment = is_sr && matches!(lsp.start, Delegated | Initiated) && rng.one_in(2);
}

fn start(rng: &mut Rng, scenario: &mut Scenario) {
    scenario.start = if rng.one_in(8) {
        Start::Down
    } else {
        Start::Synchronised
    };
}

fn operations(rng: &mut Rng, scenario: &mut Scenario) {
    let has_absent = scenario
        .lsps
        .iter()
        .any(|lsp| lsp.start == LspStart::Absent);
    let first_pce = scenario
        .nodes
        .values()
        .position(|node| node.role == Role::Pce);
    for (index, (name, node)) in scenario.nodes.iter_mut().enumerate() {
        let is_ingress = scenario.lsps.iter().any(|lsp| lsp.ingress == *name);
        let mut suitable: Vec<Operation> = values();
        suitable.retain(|operation| operation.suits(node.role));
        let count = match node.role {
            Role::Pce if first_pce == Some(index) => rng.pick(&[1, 2, 3, 3, 4, 5]),
            Role::Pce => rng.pick(&[0, 0, 1, 2, 3]),
            Role::Pcc if is_ingress => rng.pick(&[0, 1, 2, 2, 3, 4]),
            Role::Pcc => rng.pick(&[0, 0, 0, 2]),
        };
        // Without a creation, nothing would ever happen to an absent LSP.
        let mut wanted = rng.subset(suitable.clone(), count);
        if has_absent && count > 0 && !rng.one_in(3) {
            wanted.push(rng.pick(&[Operation::Create, Operation::CreateWithSegment]));
        }
        suitable.retain(|operation| wanted.contains(operation));
        node.operations = suitable;
    }
}

fn faults(rng: &mut Rng, scenario: &mut Scenario) {
    for node in scenario.nodes.values_mut() {
        let mut suitable: Vec<Fault> = values();
        suitable.retain(|fault| fault.suits(node.role));
        let counts = if node.role == Role::Pce {
            [0, 0, 1, 1]
        } else {
            [0, 1, 1, 2]
        };
        let count = rng.pick(&counts);
        node.faults = rng.subset(suitable, count);
    }
}
