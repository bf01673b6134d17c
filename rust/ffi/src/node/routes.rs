//! What follows from a whole network's links and FIBs.

use netcod_sim::routes::{self, GivenRoutes, Graph};

use super::bridge::{Channel, Rival, RoutedNode, StoreSettings};

pub(crate) struct Routes(GivenRoutes);

fn indices(numbers: &[u32]) -> Vec<usize> {
    numbers.iter().map(|&number| number as usize).collect()
}

pub(super) fn new_routes(nodes: &[RoutedNode], channels: &[Channel]) -> Box<Routes> {
    let graph = Graph::of_channels(nodes.len(), channels.iter().map(|c| indices(&c.nodes)));
    let nodes = nodes.iter().map(|node| routes::RoutedNode {
        is_source: node.is_source,
        is_client: node.is_client,
        routes: indices(&node.routes),
    });
    Box::new(Routes(GivenRoutes::new(graph, nodes.collect())))
}

impl Routes {
    pub(super) fn is_loop(&self, node: u32, channel: u32) -> bool {
        self.0.is_loop(node as usize, channel as usize)
    }

    pub(super) fn serves(&self, node: u32, channel: u32) -> bool {
        self.0.serves(node as usize, channel as usize)
    }

    pub(super) fn rivals(&self) -> Vec<Rival> {
        let rivals = self.0.rivals().map(|(server, node)| Rival {
            node: node as u32,
            server: server as u32,
        });
        rivals.collect()
    }

    pub(super) fn dead_end(&self, node: u32) -> u32 {
        let end = self.0.dead_end(node as usize);
        end.map_or(u32::MAX, |node| node as u32)
    }

    pub(super) fn centralities(&self) -> Vec<f64> {
        self.0.graph().centrality()
    }
}

pub(super) fn needs_centrality(settings: &StoreSettings) -> bool {
    let policy = settings
        .policy()
        .and_then(|name| crate::registry().choose(name).ok());
    policy.is_some_and(|policy| policy.needs_centrality())
}
