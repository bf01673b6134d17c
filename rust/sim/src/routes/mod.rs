//! Routes that a user has made, as in ndnSIM's FIBs: which of them are safe to follow.
//!
//! Default routes lead everywhere, also back and to consumers. NFD survives that by trying each way
//! and taking Nacks. Counted Interests that met their own loop would wait there, so a loop is cut
//! before any packet is sent. Routes that have no loop stay as they are.

mod centrality;

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet, VecDeque};

pub use self::centrality::betweenness;

/// A node, as routing sees it.
#[derive(Clone, Debug, Default)]
pub struct RoutedNode {
    /// Whether it has the content.
    pub is_source: bool,
    /// Whether it asks for content.
    pub is_client: bool,
    /// The channels that it has a route on.
    pub routes: Vec<usize>,
}

/// The clients to pass on the way to a source, the node itself among them; and then the hops.
type Distance = (u32, u32);

/// A network's routes for one prefix.
pub struct RouteMap {
    nodes: Vec<RoutedNode>,
    /// The nodes on each link or medium.
    channels: Vec<Vec<usize>>,
    distances: Vec<Option<Distance>>,
}

impl RouteMap {
    /// `channels` lists the nodes on each link or medium.
    pub fn new(nodes: Vec<RoutedNode>, channels: Vec<Vec<usize>>) -> Self {
        let mut askers = vec![Vec::new(); nodes.len()];
        for (asker, node) in nodes.iter().enumerate() {
            for &heard_by in node.routes.iter().flat_map(|&channel| &channels[channel]) {
                askers[heard_by].push(asker);
            }
        }
        let sources = (0..nodes.len()).filter(|&node| nodes[node].is_source);
        let mut frontier: BinaryHeap<_> = sources.map(|node| Reverse(((0, 0), node))).collect();
        let mut distances = vec![None; nodes.len()];
        while let Some(Reverse(((clients, hops), node))) = frontier.pop() {
            if distances[node].is_none() {
                distances[node] = Some((clients, hops));
                let further = |&asker: &usize| {
                    Reverse((
                        (clients + u32::from(nodes[asker].is_client), hops + 1),
                        asker,
                    ))
                };
                frontier.extend(askers[node].iter().map(further));
            }
        }
        Self {
            nodes,
            channels,
            distances,
        }
    }

    /// The node that answers the Interests on a medium: the nearest to a source, if any has a way.
    pub fn server(&self, channel: usize) -> Option<usize> {
        let able = self.channels[channel]
            .iter()
            .copied()
            .filter(|&node| self.distances[node].is_some());
        able.min_by_key(|&node| self.distances[node])
    }

    /// Whether `node` could serve a medium as well as the node that does.
    pub fn is_rival(&self, node: usize, channel: usize) -> bool {
        self.server(channel)
            .is_some_and(|server| server != node && self.distances[server] == self.distances[node])
    }

    /// Whether `node` must not use its route on `channel`, since that leads round to it again and
    /// no nearer to a source.
    pub fn is_loop(&self, node: usize, channel: usize) -> bool {
        let Some(next) = self.next_node(node, channel) else {
            return self.server(channel) == Some(node);
        };
        let is_nearer = self.distances[next]
            .is_some_and(|next| self.distances[node].is_none_or(|own| next < own));
        self.nodes[node].routes.contains(&channel)
            && !is_nearer
            && self.reach(next).any(|other| other == node)
    }

    /// `None` if `node` can reach a source. Otherwise a node where its routes end, or if they only
    /// go round, `node` itself.
    pub fn dead_end(&self, node: usize) -> Option<usize> {
        let has_no_route = |&other: &usize| self.nodes[other].routes.is_empty();
        self.distances[node]
            .is_none()
            .then(|| self.reach(node).find(has_no_route).unwrap_or(node))
    }

    fn next_node(&self, node: usize, channel: usize) -> Option<usize> {
        match self.channels[channel][..] {
            [a, b] => Some(if a == node { b } else { a }),
            _ => self.server(channel).filter(|&server| server != node),
        }
    }

    /// The nodes that routes lead to from `start`, which is the first.
    fn reach(&self, start: usize) -> impl Iterator<Item = usize> {
        let (mut queue, mut seen) = (VecDeque::from([start]), HashSet::from([start]));
        std::iter::from_fn(move || {
            let node = queue.pop_front()?;
            let onward = self.nodes[node]
                .routes
                .iter()
                .filter_map(|&channel| self.next_node(node, channel));
            queue.extend(onward.filter(|&next| seen.insert(next)));
            Some(node)
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;

    /// Node 0 is the source. Each link is routed from its first end, and if so marked from its second.
    fn map(count: usize, clients: &[usize], links: &[(usize, usize, bool)]) -> RouteMap {
        let node = |node| RoutedNode {
            is_source: node == 0,
            is_client: clients.contains(&node),
            routes: (0..links.len())
                .filter(|&l| links[l].0 == node || (links[l].2 && links[l].1 == node))
                .collect(),
        };
        RouteMap::new(
            (0..count).map(node).collect(),
            links.iter().map(|link| vec![link.0, link.1]).collect(),
        )
    }

    fn kept(map: &RouteMap) -> Vec<(usize, usize)> {
        let routes = (0..map.nodes.len())
            .flat_map(|node| map.nodes[node].routes.iter().map(move |&on| (node, on)));
        let kept = routes.filter(|&(node, channel)| !map.is_loop(node, channel));
        kept.map(|(node, channel)| (node, map.next_node(node, channel).unwrap()))
            .collect()
    }

    #[test]
    fn under_default_routes_a_client_with_two_links_uses_both_and_relays_for_nobody() {
        // By the client, router 3 would be as near to the source as it is by router 2.
        let links = [
            (1, 0, true),
            (2, 1, true),
            (3, 2, true),
            (4, 1, true),
            (4, 3, true),
        ];
        assert_eq!(
            kept(&map(5, &[4], &links)),
            [(1, 0), (2, 1), (3, 2), (4, 1), (4, 3)]
        );
    }

    #[test]
    fn a_dead_end_is_the_node_that_lacks_a_route() {
        let map = map(4, &[3], &[(3, 2, false), (2, 1, false)]);
        assert_eq!([0, 3].map(|node| map.dead_end(node)), [None, Some(1)]);
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..Config::default() })]

        #[test]
        fn what_is_kept_has_no_loop_and_cuts_nobody_off(links in prop::collection::vec((0..8usize, 0..8usize, any::<bool>()), 0..20)) {
            let links: Vec<_> = links.into_iter().filter(|link| link.0 != link.1).collect();
            let whole = map(8, &[6, 7], &links);
            let kept: Vec<_> = kept(&whole).into_iter().map(|(from, to)| (from, to, false)).collect();
            let pruned = map(8, &[6, 7], &kept);
            for &(from, to, _) in &kept {
                prop_assert!(pruned.reach(to).all(|node| node != from));
            }
            prop_assert_eq!(&pruned.distances, &whole.distances);
            // Routes with no loop stay as they are.
            prop_assert_eq!(self::kept(&pruned).len(), kept.len());
        }
    }
}
