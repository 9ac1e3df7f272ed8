//! Making a failing scenario smaller, one change at a time, for as long as it still fails.
//!
//! Every change removes something, lowers a number or moves towards a fixed plain value, so this ends.

use std::mem;

use indexmap::IndexMap;
use pcep_io::settings::Role;

use super::draw::{FIRST_PCE, LSPS, PATHS, PCES, ROUTERS, address, label_path};
use crate::scenario::write::{Step, places, without};
use crate::scenario::{Fault, LspStart, Operation, Scenario};

/// A scenario that fails, and that no longer would after any one more change. `rename` also gives it
/// the usual names and addresses, so that two failures of one kind end as the same file.
pub(super) fn shrink(
    mut scenario: Scenario,
    rename: bool,
    fails: impl Fn(&Scenario) -> bool,
) -> Scenario {
    // Those that make the searches after them shorter come first.
    let mut kinds: Vec<fn(&Scenario) -> Vec<Scenario>> = vec![
        lower_bounds,
        fewer_lsps,
        fewer_nodes,
        removals,
        plainer_values,
    ];
    if rename {
        kinds.push(usual_names);
    }
    loop {
        let before = scenario.clone();
        for changes in &kinds {
            // Those before the last success have just been tried, and wait for the next round.
            let mut tried = 0;
            while let Some((index, smaller)) =
                (changes(&scenario).into_iter().enumerate().skip(tried))
                    .find(|(_, candidate)| *candidate != scenario && fails(candidate))
            {
                (tried, scenario) = (index, smaller);
            }
        }
        if scenario == before {
            return scenario;
        }
    }
}

fn changed(scenario: &Scenario, change: impl FnOnce(&mut Scenario)) -> Scenario {
    let mut scenario = scenario.clone();
    change(&mut scenario);
    scenario
}

fn lower_bounds(scenario: &Scenario) -> Vec<Scenario> {
    let lower = |(name, value): (&str, u8)| {
        let mut scenario = scenario.clone();
        scenario.bounds.set(name, i64::from(value) - 1).ok()?;
        Some(scenario)
    };
    scenario.bounds.named().filter_map(lower).collect()
}

fn fewer_lsps(scenario: &Scenario) -> Vec<Scenario> {
    let remove = |index| {
        changed(scenario, |it| {
            it.lsps.remove(index);
            it.bounds.lsps = it.bounds.lsps.min(it.lsps.len() as u8);
        })
    };
    (0..scenario.lsps.len()).rev().map(remove).collect()
}

/// Each node taken away, and each router's LSPs given to another.
fn fewer_nodes(scenario: &Scenario) -> Vec<Scenario> {
    let mut candidates = Vec::new();
    for (name, node) in scenario.nodes.iter().rev() {
        let smaller = changed(scenario, |it| {
            it.nodes.shift_remove(name);
            it.admitted.remove(name);
            for node in it.nodes.values_mut() {
                for peers in node.pces.iter_mut().chain(&mut node.pccs) {
                    peers.retain(|peer| peer != name);
                }
            }
        });
        let ends_an_lsp =
            (scenario.lsps.iter()).any(|lsp| [&lsp.ingress, &lsp.egress].contains(&name));
        if node.role == Role::Pce || !ends_an_lsp {
            candidates.push(smaller);
            continue;
        }
        for heir in smaller.nodes_of(Role::Pcc) {
            candidates.push(changed(&smaller, |it| {
                let ends = it
                    .lsps
                    .iter_mut()
                    .flat_map(|lsp| [&mut lsp.ingress, &mut lsp.egress]);
                ends.filter(|end| *end == name)
                    .for_each(|end| *end = heir.to_owned());
            }));
        }
    }
    candidates
}

/// Each key and each item of a list taken away, whatever it means.
fn removals(scenario: &Scenario) -> Vec<Scenario> {
    let tree = scenario.to_tree();
    let stays = |place: &[Step]| match place {
        [Step::Key(key), ..] if key == "properties" => true,
        [Step::Key(key), Step::Index(_)] => key == "lsps",
        // With a word less it would be another command, which nobody has allowed.
        [Step::Key(nodes), _, Step::Key(key), ..] if nodes == "nodes" => {
            ["command", "directory", "command-timeout"].contains(&key.as_str())
        }
        // A path keeps its last hop.
        [
            Step::Key(key),
            Step::Key(name),
            Step::Key(kind),
            Step::Index(index),
        ] if key == "paths" => tree[key][name][kind].get(index + 1).is_none(),
        _ => false,
    };
    let places = places(&tree).into_iter().filter(|place| !stays(place));
    places
        .filter_map(|place| scenario.with_tree(&without(&tree, &place)))
        .collect()
}

fn plainer_values(scenario: &Scenario) -> Vec<Scenario> {
    let mut candidates = Vec::new();
    let mut add = |change: &dyn Fn(&mut Scenario)| candidates.push(changed(scenario, change));
    for (index, lsp) in scenario.lsps.iter().enumerate() {
        let starts = [LspStart::Absent, LspStart::Local, LspStart::Delegated];
        for start in starts.into_iter().take_while(|start| *start != lsp.start) {
            add(&|it| it.lsps[index].start = start);
        }
        for path in scenario.paths.keys().take_while(|path| **path != lsp.path) {
            add(&|it| it.lsps[index].path = path.clone());
        }
    }
    let all_plain = |it: &mut Scenario| {
        (it.paths.values_mut().zip(1..)).for_each(|(path, length)| *path = label_path(length));
    };
    if scenario
        .paths
        .values()
        .any(|path| mem::discriminant(path) != mem::discriminant(&label_path(1)))
    {
        add(&all_plain);
    }
    for (index, node) in scenario.nodes.values().enumerate() {
        for (place, fault) in node.faults.iter().enumerate() {
            if matches!(fault, Fault::Restart | Fault::Timeout) {
                add(&|it| it.nodes[index].faults[place] = Fault::Session);
            }
        }
        for (place, operation) in node.operations.iter().enumerate() {
            let plainer = match operation {
                Operation::SegmentValue | Operation::SegmentInvalid => Operation::Segment,
                Operation::CreateWithSegment => Operation::Create,
                Operation::DeleteAll => Operation::Delete,
                _ => continue,
            };
            add(&|it| it.nodes[index].operations[place] = plainer);
        }
    }
    candidates
}

/// The scenario under the first names that a drawn one has, in IPv4 or else as it is.
fn usual_names(scenario: &Scenario) -> Vec<Scenario> {
    let is_ipv4 = scenario.nodes.values().all(|node| node.address.is_ipv4());
    vec![renamed(scenario, true), renamed(scenario, is_ipv4)]
}

fn renamed(scenario: &Scenario, ipv4: bool) -> Scenario {
    let ends = scenario
        .lsps
        .iter()
        .flat_map(|lsp| [lsp.ingress.as_str(), lsp.egress.as_str()]);
    let routers: indexmap::IndexSet<&str> = ends.chain(scenario.nodes_of(Role::Pcc)).collect();
    let pces = scenario
        .nodes_of(Role::Pce)
        .into_iter()
        .zip(PCES.into_iter().zip(FIRST_PCE..));
    let nodes: IndexMap<&str, (&str, u8)> = pces
        .chain(routers.into_iter().zip(ROUTERS.into_iter().zip(1..)))
        .collect();
    let rename = |name: &mut String| *name = nodes[name.as_str()].0.to_owned();
    let lsp_names: indexmap::IndexSet<&String> =
        scenario.lsps.iter().map(|lsp| &lsp.name).collect();

    let mut new = scenario.clone();
    new.nodes.clear();
    for (old, (name, host)) in &nodes {
        let mut node = scenario.nodes[*old].clone();
        node.address = address(ipv4, *host);
        node.pces
            .iter_mut()
            .chain(&mut node.pccs)
            .flatten()
            .for_each(rename);
        new.nodes.insert(name.to_string(), node);
    }
    new.paths = (PATHS
        .map(String::from)
        .into_iter()
        .zip(scenario.paths.values().cloned()))
    .collect();
    for lsp in &mut new.lsps {
        rename(&mut lsp.ingress);
        rename(&mut lsp.egress);
        lsp.path = PATHS[scenario.paths.get_index_of(&lsp.path).unwrap_or(0)].to_owned();
        lsp.name = LSPS[lsp_names.get_index_of(&lsp.name).unwrap_or(0)].to_owned();
    }
    new
}
