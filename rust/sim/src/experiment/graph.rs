//! The topology as faces, and the routes and centrality that follow from it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netcod_core::FaceId;
use netcod_input::Topology;

use super::Role;

/// One end of a link. A node's faces are numbered in the order of its links.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    pub link: usize,
    pub peer: usize,
    pub peer_face: FaceId,
    /// Whether it is the link's second end.
    is_second: bool,
}

impl Port {
    /// Its number among all ends of links, from 1, as ns-3 gives out addresses.
    pub fn device(&self) -> u64 {
        2 * self.link as u64 + 1 + u64::from(self.is_second)
    }
}

/// The sum of the links' metrics, in millionths so that equal paths compare equal; then the hops,
/// so that a link of metric 0 still leads somewhere.
pub(crate) type Distance = (u64, u32);

const METRIC_SCALE: f64 = 1e6;

/// The sum of the metrics.
pub(super) fn cost_of(distance: Distance) -> f64 {
    distance.0 as f64 / METRIC_SCALE
}

#[derive(Clone)]
pub(crate) struct Graph {
    pub ports: Vec<Vec<Port>>,
    metrics: Vec<u64>,
    /// By link: how many failures the routes know of.
    pub failures: Vec<u32>,
}

impl Graph {
    pub fn new(topology: &Topology) -> Self {
        let mut ports = vec![Vec::new(); topology.nodes.len()];
        for (number, link) in topology.links.iter().enumerate() {
            let [at_a, at_b] = [link.a, link.b].map(|end| FaceId(ports[end].len() as u32));
            ports[link.a].push(Port {
                link: number,
                peer: link.b,
                peer_face: at_b,
                is_second: false,
            });
            ports[link.b].push(Port {
                link: number,
                peer: link.a,
                peer_face: at_a,
                is_second: true,
            });
        }
        let metrics = topology
            .links
            .iter()
            .map(|link| (link.metric * METRIC_SCALE).round() as u64)
            .collect();
        Self {
            ports,
            metrics,
            failures: vec![0; topology.links.len()],
        }
    }

    pub fn degree(&self, node: usize) -> usize {
        self.ports[node].len()
    }

    fn is_up(&self, port: &Port) -> bool {
        self.failures[port.link] == 0
    }

    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.ports[node].iter().map(|port| port.peer)
    }

    /// Each node's distance to the nearest of `sources`, by paths that pass through no client.
    pub fn distances(
        &self,
        sources: impl Iterator<Item = usize>,
        roles: &[Role],
    ) -> Vec<Option<Distance>> {
        let mut distances = vec![None; self.ports.len()];
        let mut frontier: BinaryHeap<_> = sources
            .map(|source| Reverse(((0u64, 0u32), source)))
            .collect();
        while let Some(Reverse((distance, node))) = frontier.pop() {
            if distances[node].is_some() {
                continue;
            }
            distances[node] = Some(distance);
            if roles[node] != Role::Client {
                let ports = self.ports[node].iter().filter(|port| self.is_up(port));
                frontier.extend(ports.map(|port| {
                    let metric = distance.0.saturating_add(self.metrics[port.link]);
                    Reverse(((metric, distance.1 + 1), port.peer))
                }));
            }
        }
        distances
    }

    /// A router's next hops are its neighbours nearer to a source, which rules out loops. A client
    /// never relays, so it can use every neighbour that has a route.
    pub fn next_hops(
        &self,
        node: usize,
        distances: &[Option<Distance>],
        roles: &[Role],
    ) -> Vec<FaceId> {
        let leads_on = |port: &Port| {
            let is_nearer = roles[node] == Role::Client || distances[port.peer] < distances[node];
            roles[port.peer] != Role::Client && distances[port.peer].is_some() && is_nearer
        };
        let faces = self.ports[node].iter().zip(0..);
        faces
            .filter(|(port, _)| self.is_up(port) && leads_on(port))
            .map(|(_, face)| FaceId(face))
            .collect()
    }

    /// The distance from `node` to a source by way of `face`.
    pub fn distance_by(
        &self,
        node: usize,
        face: FaceId,
        distances: &[Option<Distance>],
    ) -> Option<Distance> {
        let port = self.ports[node][face.0 as usize];
        let (metric, hops) = distances[port.peer]?;
        Some((metric.saturating_add(self.metrics[port.link]), hops + 1))
    }

    /// Betweenness by hops (Brandes, 2001), scaled so that the most central node has 1.
    pub fn centrality(&self) -> Vec<f64> {
        let count = self.ports.len();
        let mut centrality = vec![0.0; count];
        for start in 0..count {
            let (mut depth, mut paths) = (vec![usize::MAX; count], vec![0.0; count]);
            (depth[start], paths[start]) = (0, 1.0);
            let mut order = vec![start];
            let mut visited = 0;
            while let Some(&node) = order.get(visited) {
                visited += 1;
                for next in self.neighbours(node) {
                    if depth[next] == usize::MAX {
                        depth[next] = depth[node] + 1;
                        order.push(next);
                    }
                    if depth[next] == depth[node] + 1 {
                        paths[next] += paths[node];
                    }
                }
            }
            let mut dependency = vec![0.0; count];
            for &node in order[1..].iter().rev() {
                for before in self
                    .neighbours(node)
                    .filter(|&before| depth[before] + 1 == depth[node])
                {
                    dependency[before] += paths[before] / paths[node] * (1.0 + dependency[node]);
                }
                centrality[node] += dependency[node];
            }
        }
        let most = centrality.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        centrality.into_iter().map(|value| value / most).collect()
    }
}

#[cfg(test)]
mod tests {
    use netcod_input::Text;

    use super::*;

    #[test]
    fn centrality_of_a_path_is_the_pairs_that_each_node_separates() {
        let text = "router\na\nb\nc\nd\ne\nlink\na b 1Mbps\nb c 1Mbps\nc d 1Mbps\nd e 1Mbps\n";
        let graph = Graph::new(&Topology::parse(&Text::from_str("path", text)).unwrap());
        assert_eq!(graph.centrality(), [0.0, 0.75, 1.0, 0.75, 0.0]);
    }
}
