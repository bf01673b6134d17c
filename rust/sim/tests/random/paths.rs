//! Whether failures leave the clients a way to the sources. It shares no code with netcod's routes.

use std::collections::BTreeMap;

use crate::case::{Case, Link, is_client, is_router, is_source};
use crate::folder::Folder;

/// Whether, after the last failure, each client can reach the sources that it may need. Routes that
/// are not mended are only sure to hold the shortest paths, so then one of those must be left.
pub fn every_client_has_one(case: &Case, result: &Folder) -> bool {
    let mends = result.setting("routes.mend") == "true";
    let sources = case.nodes(is_source);
    let is_spread = case.key("workload.sources") == Some("spread");
    sources
        .chunks(if is_spread { 1 } else { sources.len() })
        .all(|sources| {
            let before = distances(case, sources, |_| true);
            let after = distances(case, sources, |link| !case.stays_down(link));
            let has_path =
                |client| after.contains_key(client) && (mends || after[client] == before[client]);
            case.nodes(is_client).into_iter().all(has_path)
        })
}

/// The metric and the hops from each node to the nearest of `sources`, by way of routers.
fn distances<'a>(
    case: &'a Case,
    sources: &[&'a str],
    is_up: impl Fn(&Link) -> bool,
) -> BTreeMap<&'a str, (u32, u32)> {
    let links = case.links.iter().filter(|link| is_up(link));
    let links = links.map(|link| (&link.ends[..], link.metric));
    let media = case.media.iter().map(|medium| (&medium.nodes[..], 1));
    let channels: Vec<(&[String], u32)> = links.chain(media).collect();

    let mut best = BTreeMap::from_iter(sources.iter().map(|&source| (source, (0, 0))));
    // Bellman and Ford: no shortest path has more steps than there are nodes.
    for _ in case.nodes(|_| true) {
        for &(nodes, metric) in &channels {
            let relays = nodes
                .iter()
                .filter(|node| is_router(node) || sources.contains(&node.as_str()));
            let Some(&(cost, hops)) = relays.filter_map(|node| best.get(node.as_str())).min()
            else {
                continue;
            };
            let offered = (cost + metric, hops + 1);
            for node in nodes {
                let known = best.entry(node).or_insert(offered);
                *known = offered.min(*known);
            }
        }
    }
    best
}
