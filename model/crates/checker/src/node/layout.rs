//! A scenario's nodes, sessions and LSPs, resolved into the speakers' own terms.

use std::net::IpAddr;

use pcep_io::settings::{self, Role, Settings};
use pcep_proto::speaker::{Features, PeerId, Route, SegmentRange, SessionConfig};
use pcep_proto::spec::reading::Readings;
use pcep_proto::wire::{Codec, SegmentValue, SetupType, SymbolicName};
use pcep_proto::{pcc, pce};
use pcep_search::network::{NodeId, Peering};

use crate::scenario::{Fault, LspStart, NodeSpec, Scenario};

#[derive(Clone, Debug)]
pub enum Config {
    Pcc(pcc::Config),
    Pce(pce::Config),
}

#[derive(Clone, Debug)]
pub struct Site {
    pub name: String,
    pub spec: NodeSpec,
    pub config: Config,
}

impl Site {
    pub fn peer(&self) -> PeerId {
        PeerId(self.spec.address)
    }

    pub fn pcc(&self) -> Option<&pcc::Config> {
        if let Config::Pcc(config) = &self.config {
            Some(config)
        } else {
            None
        }
    }

    pub fn pce(&self) -> Option<&pce::Config> {
        if let Config::Pce(config) = &self.config {
            Some(config)
        } else {
            None
        }
    }

    pub fn session(&self) -> &SessionConfig {
        match &self.config {
            Config::Pcc(config) => &config.session,
            Config::Pce(config) => &config.session,
        }
    }
}

/// An LSP that the operators may work on.
#[derive(Clone, Debug)]
pub struct Path {
    pub name: SymbolicName,
    pub ingress: NodeId,
    pub egress: NodeId,
    pub route: Route,
    pub start: LspStart,
    pub segment: bool,
}

#[derive(Clone, Debug)]
pub struct Layout {
    pub codec: Codec,
    pub sites: Vec<Site>,
    pub peerings: Vec<Peering>,
    pub routes: Vec<(String, Route)>,
    pub paths: Vec<Path>,
}

impl Layout {
    /// The scenario has been validated, so every name in it resolves.
    pub fn new(scenario: &Scenario) -> Self {
        let codec = settings::codec(scenario.dialect, &scenario.codepoints).unwrap_or_default();
        let id = |name: &str| {
            scenario
                .nodes
                .get_index_of(name)
                .map(|index| NodeId(index as u8))
        };
        let in_role = |role| {
            scenario
                .nodes
                .iter()
                .filter(move |(_, spec)| spec.role == role)
                .map(|(name, _)| name)
        };
        let spec = |id: NodeId| &scenario.nodes[id.index()];
        let mut peerings = Vec::new();
        for pcc in in_role(Role::Pcc).filter_map(|name| id(name)) {
            let pces = spec(pcc)
                .pces
                .clone()
                .unwrap_or_else(|| in_role(Role::Pce).cloned().collect());
            peerings.extend(pces.iter().filter_map(|name| id(name)).map(|pce| {
                let may_fail = [pcc, pce]
                    .iter()
                    .any(|end| spec(*end).faults.contains(&Fault::Session));
                Peering {
                    client: pcc,
                    server: pce,
                    may_fail,
                }
            }));
        }
        let sites = scenario
            .nodes
            .iter()
            .enumerate()
            .map(|(index, (name, own))| {
                let peers = peers_of(&peerings, NodeId(index as u8))
                    .map(|peer| PeerId(spec(peer).address))
                    .collect();
                let config = configure(scenario, name, own, codec, peers);
                Site {
                    name: name.clone(),
                    spec: own.clone(),
                    config,
                }
            });
        let routes: Vec<_> = scenario
            .paths
            .iter()
            .filter_map(|(name, path)| Some((name.clone(), path.route(codec.dialect).ok()?)))
            .collect();
        let listed = scenario
            .lsps
            .iter()
            .cycle()
            .take(scenario.bounds.lsps.into())
            .enumerate();
        let paths = listed.filter_map(|(index, lsp)| {
            // A repeat takes the next numbered name that the scenario does not use itself.
            let numbered = (2..).map(|number| format!("{}-{number}", lsp.name));
            let unused = numbered.filter(|name| scenario.lsps.iter().all(|lsp| lsp.name != *name));
            let mut names = std::iter::once(lsp.name.clone()).chain(unused);
            Some(Path {
                name: names.nth(index / scenario.lsps.len())?.into(),
                ingress: id(&lsp.ingress)?,
                egress: id(&lsp.egress)?,
                route: routes.iter().find(|(name, _)| *name == lsp.path)?.1.clone(),
                start: lsp.start,
                segment: lsp.segment,
            })
        });
        Self {
            codec,
            sites: sites.collect(),
            paths: paths.collect(),
            peerings,
            routes,
        }
    }

    pub fn site(&self, id: NodeId) -> &Site {
        &self.sites[id.index()]
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.sites.len() as u8).map(NodeId)
    }

    pub fn peer(&self, id: NodeId) -> PeerId {
        self.site(id).peer()
    }

    pub fn id_of(&self, address: IpAddr) -> Option<NodeId> {
        self.ids().find(|id| self.site(*id).spec.address == address)
    }

    /// A node's name, or else the address itself.
    pub fn name_of(&self, peer: PeerId) -> String {
        self.id_of(peer.0)
            .map_or_else(|| peer.to_string(), |id| self.site(id).name.clone())
    }

    /// The other end of each of a node's sessions. A PCC's are in its order of preference.
    pub fn peers(&self, id: NodeId) -> impl Iterator<Item = NodeId> {
        peers_of(&self.peerings, id)
    }

    /// What both nodes are configured to announce.
    pub fn common(&self, one: NodeId, other: NodeId) -> Features {
        self.site(one).session().features & self.site(other).session().features
    }

    /// The place in `paths` of the LSP with this name at this ingress.
    pub fn path_named(&self, ingress: PeerId, name: &SymbolicName) -> Option<usize> {
        self.paths
            .iter()
            .position(|path| path.name == *name && self.peer(path.ingress) == ingress)
    }

    /// The LSP that an egress's binding is for. The PCE may have added to the LSP's name after `@` or `#`.
    pub fn path_bound(&self, binding: &pcc::Binding) -> Option<usize> {
        self.path_bound_as(binding.ingress, &binding.name)
    }

    /// The same for the name of an entry, or of the LSP itself.
    pub fn path_bound_as(&self, ingress: PeerId, name: &SymbolicName) -> Option<usize> {
        let fitting = self.paths.iter().enumerate().filter(|(_, path)| {
            let rest = name.as_bytes().strip_prefix(path.name.as_bytes());
            self.peer(path.ingress) == ingress && matches!(rest, Some([] | [b'@' | b'#', ..]))
        });
        // An LSP's own name may have one of those signs in it.
        Some(
            fitting
                .max_by_key(|(_, path)| path.name.as_bytes().len())?
                .0,
        )
    }

    /// The values that a Path Segment of this LSP is drawn from.
    pub fn pool(&self, path: &Path, setup: SetupType) -> Option<SegmentRange> {
        let egress = self.site(path.egress).pcc()?;
        let central = self
            .peers(path.egress)
            .any(|pce| self.common(path.egress, pce).contains(Features::PCECC));
        let mut pools = egress
            .controller_labels
            .filter(|_| central)
            .into_iter()
            .chain(egress.pools.iter().copied());
        pools.find(|pool| pool.first.setup_type() == setup)
    }

    /// An LSP in words: its name, with its ingress if another LSP has the same.
    pub fn title(&self, path: &Path) -> String {
        if self
            .paths
            .iter()
            .filter(|other| other.name == path.name)
            .count()
            > 1
        {
            format!("\"{}\" of {}", path.name, self.site(path.ingress).name)
        } else {
            format!("\"{}\"", path.name)
        }
    }
}

pub fn any_segment(setup: SetupType) -> SegmentValue {
    if setup == SetupType::SRV6 {
        SegmentValue::ANY_SRV6
    } else {
        SegmentValue::ANY_MPLS
    }
}

fn peers_of(peerings: &[Peering], id: NodeId) -> impl Iterator<Item = NodeId> {
    peerings.iter().filter_map(move |peering| match id {
        _ if id == peering.client => Some(peering.server),
        _ if id == peering.server => Some(peering.client),
        _ => None,
    })
}

fn configure(
    scenario: &Scenario,
    name: &str,
    spec: &NodeSpec,
    codec: Codec,
    peers: Vec<PeerId>,
) -> Config {
    let mut readings = Readings::default();
    let chosen = scenario.readings.iter().chain(&spec.readings);
    chosen
        .filter_map(|(id, choice)| settings::choice(id, choice).ok())
        .for_each(|choice| readings.set(choice));
    let pool_size = spec
        .settings
        .pool_size
        .or(Some(scenario.bounds.segments.into()));
    let settings = Settings {
        pool_size,
        ..spec.settings.clone()
    };
    match spec.role {
        Role::Pcc => {
            let mut config = settings.pcc(spec.address, codec, readings);
            config.pces = peers;
            Config::Pcc(config)
        }
        Role::Pce => {
            let mut config =
                settings.pce(spec.identity.as_deref().unwrap_or(name), codec, readings);
            let address = |name| Some(PeerId(scenario.nodes.get(name)?.address));
            config.pccs = (spec.pccs.as_ref())
                .map_or(peers, |pccs| pccs.iter().filter_map(address).collect());
            Config::Pce(config)
        }
    }
}
