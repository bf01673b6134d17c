//! The one search for shortest paths, and the election of each medium's server that follows from it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Graph, Port};

/// The sum of the channels' costs; then the hops, so that a link of cost 0 still leads somewhere.
pub(crate) type Distance = (u64, u32);

/// How far each node is from the nearest source, and who serves each medium.
#[derive(Default)]
pub(crate) struct ShortestPaths {
    /// By node; `None` if it has no way to a source.
    pub distances: Vec<Option<Distance>>,
    /// By node: whether a path may pass through it.
    pub(super) relays: Vec<bool>,
    /// By medium: of its nodes that relay, those that are nearest to a source, in the medium's order.
    nearest: Vec<Vec<usize>>,
}

impl ShortestPaths {
    /// Dijkstra's search from `sources`, over the channels that are up. `cost` gives what a node
    /// pays for sending an Interest on a channel, or `None` if it may not.
    pub(super) fn search(
        graph: &Graph,
        sources: impl IntoIterator<Item = usize>,
        relays: Vec<bool>,
        cost: impl Fn(usize, usize) -> Option<u64>,
    ) -> Self {
        let mut distances: Vec<Option<Distance>> = vec![None; graph.ports.len()];
        let mut frontier = BinaryHeap::from_iter(sources.into_iter().map(|s| Reverse(((0, 0), s))));
        while let Some(Reverse(((sum, hops), node))) = frontier.pop() {
            if distances[node].is_some() {
                continue;
            }
            distances[node] = Some((sum, hops));
            let ports = graph.ports[node].iter();
            for port in ports.filter(|port| relays[node] && graph.is_up(port)) {
                frontier.extend(graph.peers(port).filter_map(|asker| {
                    let sum = cost(asker, port.link)?.saturating_add(sum);
                    Some(Reverse(((sum, hops + 1), asker)))
                }));
            }
        }
        let nearest = graph.media.iter().map(|members| {
            let able = members.iter().map(|member| member.0);
            let able = able.filter(|&node| relays[node] && distances[node].is_some());
            let least = able.clone().filter_map(|node| distances[node]).min();
            able.filter(|&node| distances[node] == least).collect()
        });
        Self {
            nearest: nearest.collect(),
            distances,
            relays,
        }
    }

    /// The node that answers the Interests on a medium.
    pub fn server(&self, medium: usize) -> Option<usize> {
        self.nearest[medium].first().copied()
    }

    /// Each medium that a second node could serve as well: the medium, its server and that rival.
    pub fn rivals(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        self.nearest.iter().zip(0..).filter_map(|(nodes, medium)| {
            let &rival = nodes.iter().find(|&&node| node != nodes[0])?;
            Some((medium, nodes[0], rival))
        })
    }

    /// The node that an Interest sent from `port` is for. A medium's own server has none.
    pub fn next_node(&self, port: &Port) -> Option<usize> {
        match port.medium {
            None => Some(port.peer),
            Some(medium) => self.server(medium as usize).filter(|&s| s != port.peer),
        }
    }
}
