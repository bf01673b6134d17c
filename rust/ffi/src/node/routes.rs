//! What follows from a whole network's links and FIBs.

use netcod_sim::routes::{self, RouteMap};

use super::bridge::{Channel, RoutedNode, StoreSettings};

pub(crate) struct Routes(RouteMap);

fn indices(numbers: &[u32]) -> Vec<usize> {
    numbers.iter().map(|&number| number as usize).collect()
}

fn or_none(node: Option<usize>) -> u32 {
    node.map_or(u32::MAX, |node| node as u32)
}

pub(super) fn new_routes(nodes: &[RoutedNode], channels: &[Channel]) -> Box<Routes> {
    let nodes = nodes.iter().map(|node| routes::RoutedNode {
        is_source: node.is_source,
        is_client: node.is_client,
        routes: indices(&node.routes),
    });
    let channels = channels.iter().map(|channel| indices(&channel.nodes));
    Box::new(Routes(RouteMap::new(nodes.collect(), channels.collect())))
}

impl Routes {
    pub(super) fn is_loop(&self, node: u32, channel: u32) -> bool {
        self.0.is_loop(node as usize, channel as usize)
    }

    pub(super) fn server(&self, channel: u32) -> u32 {
        or_none(self.0.server(channel as usize))
    }

    pub(super) fn is_rival(&self, node: u32, channel: u32) -> bool {
        self.0.is_rival(node as usize, channel as usize)
    }

    pub(super) fn dead_end(&self, node: u32) -> u32 {
        or_none(self.0.dead_end(node as usize))
    }
}

pub(super) fn needs_centrality(settings: &StoreSettings) -> bool {
    let policy = settings
        .policy()
        .and_then(|name| crate::registry().choose(name).ok());
    policy.is_some_and(|policy| policy.needs_centrality())
}

pub(super) fn centralities(nodes: u32, channels: &[Channel]) -> Vec<f64> {
    let mut neighbours = vec![Vec::new(); nodes as usize];
    for members in channels.iter().map(|channel| indices(&channel.nodes)) {
        for &node in &members {
            neighbours[node].extend(members.iter().filter(|&&other| other != node));
        }
    }
    routes::betweenness(&neighbours)
}
