//! Decides which nodes are sources, clients, edge routers and core routers.

use netcod_input::{Error, Result, Topology, Warning};
use serde::{Deserialize, Serialize};

use super::Graph;
use super::select::Selector;
use crate::scenario::{Config, Document};

/// A node's part in an experiment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Role {
    /// It holds the content.
    Source,
    /// A router with no client as a neighbour.
    Core,
    /// A router with a client as a neighbour.
    Edge,
    /// It asks for content, and never relays.
    Client,
}

impl Role {
    /// As in result files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Source => "source",
            Self::Core => "core",
            Self::Edge => "edge",
            Self::Client => "client",
        }
    }

    /// Whether it has a store.
    pub fn is_router(self) -> bool {
        matches!(self, Self::Core | Self::Edge)
    }
}

pub(super) fn assign(
    config: &Config,
    document: &Document,
    topology: &Topology,
    graph: &Graph,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Role>> {
    let mut roles = vec![Role::Core; topology.nodes.len()];
    let unassigned = |roles: &[Role], called| {
        let among = (0..roles.len())
            .filter(|&node| roles[node] == Role::Core)
            .collect();
        Selector {
            topology,
            graph,
            among,
            called,
            roles: None,
        }
    };
    // Nodes that the scenario names come first, so that a guess never takes one of them.
    let mut wanted = [
        (Role::Source, &config.sources),
        (Role::Client, &config.clients),
    ];
    let is_auto = |rules: &[String]| matches!(rules, [rule] if rule.eq_ignore_ascii_case("auto"));
    wanted.sort_by_key(|(_, rules)| is_auto(rules));
    for (place, (role, rules)) in wanted.into_iter().enumerate() {
        let key = format!("nodes.{}s", role.name());
        let selector = unassigned(&roles, ["node", "node without a role"][place]);
        let mut nodes = if is_auto(rules) {
            selector.by_name(|name| is_named_as(role, name))
        } else {
            selector
                .select(rules)
                .map_err(|error| document.locate(&key, error))?
        };
        if nodes.is_empty() && is_auto(rules) {
            nodes = guess(role, selector, &roles)?;
            let names: Vec<&str> = nodes
                .iter()
                .take(8)
                .map(|&n| topology.nodes[n].name.as_str())
                .collect();
            let more = if nodes.len() > names.len() {
                format!(", ... ({} in all)", nodes.len())
            } else {
                String::new()
            };
            let message = format!(
                "no node is named like a {}; chosen by degree: {}{more}",
                role.name(),
                names.join(", ")
            );
            warnings.push(Warning::new(message).help(format!("set {key} to choose others")));
        }
        if nodes.is_empty() {
            let error = Error::new(format!("no node is left to be a {}", role.name()));
            return Err(document.locate(&key, error.help(format!("set {key}"))));
        }
        nodes.into_iter().for_each(|node| roles[node] = role);
    }
    for node in 0..roles.len() {
        if roles[node] == Role::Core && graph.neighbours(node).any(|n| roles[n] == Role::Client) {
            roles[node] = Role::Edge;
        }
    }
    Ok(roles)
}

/// Upstream NetCodNDN's names (`SRC`, `*-C001`), and those usual in ndnSIM's examples.
fn is_named_as(role: Role, name: &str) -> bool {
    let name = name.to_lowercase();
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let word = stem.trim_end_matches(['-', '_']);
    match role {
        Role::Source => ["src", "source", "server", "producer"].contains(&word),
        _ => {
            ["client", "consumer", "user"].contains(&word) || (stem.ends_with("-c") && stem != name)
        }
    }
}

/// The best-connected node is the source. Clients are the least connected that can reach it.
fn guess(role: Role, mut selector: Selector, roles: &[Role]) -> Result<Vec<usize>> {
    if role == Role::Source {
        return Ok(selector
            .matching("degree=max")?
            .into_iter()
            .take(1)
            .collect());
    }
    let graph = selector.graph;
    let reach = |roles: &[Role]| graph.paths_to_any_source(roles).distances;
    let distances = reach(roles);
    selector.among.retain(|&node| distances[node].is_some());
    let mut clients = selector.matching("degree=min")?;
    let mut trial = roles.to_vec();
    clients.iter().for_each(|&node| trial[node] = Role::Client);
    let distances = reach(&trial);
    clients.retain(|&node| distances[node].is_some());
    Ok(clients)
}
