//! Adds sources and clients to a map that has only routers.

use std::collections::HashSet;

use netcod_input::topology::{Link, Node};
use netcod_input::{Result, Topology, limits};
use toml::{Table, Value};

use super::select::Selector;
use super::{Graph, Role};
use crate::scenario::{Config, Document};

/// The stored topology has the new nodes, so `resolved` names them in place of `[[attach]]`.
pub(super) fn add(
    topology: &mut Topology,
    config: &mut Config,
    resolved: &mut Table,
    document: &Document,
) -> Result<()> {
    if resolved.remove("attach").is_none() {
        return Ok(());
    }
    let graph = Graph::new(topology);
    let selector = Selector::of_all(topology, &graph);
    let located = |place: usize, error| document.locate(&format!("attach.{place}.nodes"), error);
    let picks = config.attachments.iter().enumerate();
    let picks = picks.map(|(place, entry)| {
        selector
            .select(&entry.nodes)
            .map_err(|error| located(place, error))
    });
    let picks = picks.collect::<Result<Vec<_>>>()?;
    let taken: HashSet<String> = topology
        .nodes
        .iter()
        .map(|node| node.name.clone())
        .collect();
    for (role, stem, rules) in [
        (Role::Source, "Source", &mut config.sources),
        (Role::Client, "Client", &mut config.clients),
    ] {
        let mut names = (1..)
            .map(|number| format!("{stem}{number}"))
            .filter(|name| !taken.contains(name));
        for (place, entry) in config
            .attachments
            .iter()
            .enumerate()
            .filter(|entry| entry.1.role == role)
        {
            let nodes = topology.nodes.len() + picks[place].len() * entry.count;
            limits::check("nodes", nodes, limits::NODES).map_err(|error| located(place, error))?;
            rules.retain(|rule| !rule.eq_ignore_ascii_case("auto"));
            let routers = picks[place]
                .iter()
                .flat_map(|&router| std::iter::repeat_n(router, entry.count));
            for (router, name) in routers.zip(&mut names) {
                topology.links.push(Link::new(
                    topology.nodes.len(),
                    router,
                    entry.rate,
                    entry.delay,
                    entry.queue,
                ));
                topology.nodes.push(Node::new(&name));
                rules.push(name);
            }
        }
        if let Some(Value::Table(nodes)) = resolved.get_mut("nodes") {
            nodes.insert(format!("{}s", role.name()), rules.clone().into());
        }
    }
    Ok(())
}
