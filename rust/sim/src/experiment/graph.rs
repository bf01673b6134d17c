//! The topology as faces, and the routes and centrality that follow from it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use netcod_core::FaceId;
use netcod_input::Topology;

use super::Role;

/// One end of a link. A node's faces are numbered in the order of its links, and then of its media.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    /// Media are numbered after the links.
    pub link: usize,
    /// On a medium, these two are the port's own.
    pub peer: usize,
    pub peer_face: FaceId,
    pub medium: Option<u32>,
    /// Its number among all ports, from 1, as ns-3 gives out addresses.
    pub device: u32,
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
    /// Each medium's nodes, and their faces on it.
    pub media: Vec<Vec<(usize, FaceId)>>,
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
                medium: None,
                device: 2 * number as u32 + 1,
            });
            ports[link.b].push(Port {
                link: number,
                peer: link.a,
                peer_face: at_a,
                medium: None,
                device: 2 * number as u32 + 2,
            });
        }
        let metrics = topology
            .links
            .iter()
            .map(|link| (link.metric * METRIC_SCALE).round() as u64)
            .collect();
        Self {
            ports,
            media: Vec::new(),
            metrics,
            failures: vec![0; topology.links.len()],
        }
    }

    /// Joins `nodes` by a medium, which counts as a link of metric 1 between any two.
    pub fn add_medium(&mut self, nodes: &[usize]) {
        let devices = self.ports.iter().map(Vec::len).sum::<usize>() as u32;
        let join = |(&node, device): (&usize, u32)| {
            let face = FaceId(self.ports[node].len() as u32);
            self.ports[node].push(Port {
                link: self.metrics.len(),
                peer: node,
                peer_face: face,
                medium: Some(self.media.len() as u32),
                device,
            });
            (node, face)
        };
        let members = nodes.iter().zip(devices + 1..).map(join).collect();
        self.media.push(members);
        self.metrics.push(METRIC_SCALE as u64);
        self.failures.push(0);
    }

    /// The node that answers the Interests on a medium: of those that may, the nearest to a source.
    pub fn server(
        &self,
        medium: usize,
        distances: &[Option<Distance>],
        roles: &[Role],
    ) -> Option<usize> {
        let members = self.media[medium].iter().map(|&(node, _)| node);
        let able = members.filter(|&node| roles[node] != Role::Client && distances[node].is_some());
        able.min_by_key(|&node| distances[node])
    }

    /// The node that an Interest sent from `port` is for.
    pub fn next_node(
        &self,
        port: &Port,
        distances: &[Option<Distance>],
        roles: &[Role],
    ) -> Option<usize> {
        match port.medium {
            None => Some(port.peer),
            Some(medium) => self
                .server(medium as usize, distances, roles)
                .filter(|&node| node != port.peer),
        }
    }

    /// The nodes that hear what is sent from `port`.
    pub fn peers(&self, port: &Port) -> impl Iterator<Item = usize> {
        let members = port
            .medium
            .into_iter()
            .flat_map(|medium| &self.media[medium as usize]);
        let others = members
            .map(|&(node, _)| node)
            .filter(|&node| node != port.peer);
        others.chain(port.medium.is_none().then_some(port.peer))
    }

    pub fn degree(&self, node: usize) -> usize {
        self.ports[node].len()
    }

    fn is_up(&self, port: &Port) -> bool {
        self.failures[port.link] == 0
    }

    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.ports[node].iter().flat_map(|port| self.peers(port))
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
                frontier.extend(ports.flat_map(|port| {
                    let metric = distance.0.saturating_add(self.metrics[port.link]);
                    self.peers(port)
                        .map(move |peer| Reverse(((metric, distance.1 + 1), peer)))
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
            self.next_node(port, distances, roles).is_some_and(|next| {
                let is_nearer = roles[node] == Role::Client || distances[next] < distances[node];
                roles[next] != Role::Client && distances[next].is_some() && is_nearer
            })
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
        roles: &[Role],
    ) -> Option<Distance> {
        let port = self.ports[node][face.0 as usize];
        let (metric, hops) = distances[self.next_node(&port, distances, roles)?]?;
        Some((metric.saturating_add(self.metrics[port.link]), hops + 1))
    }

    pub fn centrality(&self) -> Vec<f64> {
        let neighbours = (0..self.ports.len()).map(|node| self.neighbours(node).collect());
        crate::routes::betweenness(&neighbours.collect::<Vec<_>>())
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
