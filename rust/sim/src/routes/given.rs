//! Routes that a user has made, as in ndnSIM's FIBs: which of them are safe to follow.
//!
//! Default routes lead everywhere, also back and to consumers. NFD survives that by trying each way
//! and taking Nacks. Counted Interests that met their own loop would wait there, so a loop is cut
//! before any packet is sent. Routes that have no loop stay as they are.

use std::collections::{HashSet, VecDeque};

use super::{Graph, Port, ShortestPaths};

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

/// A network's routes for one prefix.
pub struct GivenRoutes {
    graph: Graph,
    nodes: Vec<RoutedNode>,
    paths: ShortestPaths,
}

impl GivenRoutes {
    /// Finds each node's best way along the routes: past the fewest clients, and then in the fewest
    /// hops. So a client relays, or serves a medium, only where the user's routes leave no other way.
    pub fn new(graph: Graph, nodes: Vec<RoutedNode>) -> Self {
        let sources = (0..nodes.len()).filter(|&node| nodes[node].is_source);
        let cost = |asker: usize, channel| {
            let asker = &nodes[asker];
            (asker.routes.contains(&channel)).then_some(u64::from(asker.is_client))
        };
        let paths = ShortestPaths::search(&graph, sources, vec![true; nodes.len()], cost);
        Self {
            graph,
            nodes,
            paths,
        }
    }

    /// The network.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether `channel` is a medium on which `node` answers the Interests.
    pub fn serves(&self, node: usize, channel: usize) -> bool {
        let medium = self.port(node, channel).and_then(|port| port.medium);
        medium.is_some_and(|medium| self.paths.server(medium as usize) == Some(node))
    }

    /// For each medium that a second node could serve as well: its server and that rival.
    pub fn rivals(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.paths.rivals()).map(|(_, server, rival)| (server, rival))
    }

    /// Whether `node` must not use its route on `channel`, since that leads round to it again and
    /// no nearer to a source.
    pub fn is_loop(&self, node: usize, channel: usize) -> bool {
        let Some(next) = self.next_node(node, channel) else {
            return self.serves(node, channel);
        };
        let distances = &self.paths.distances;
        let is_nearer =
            distances[next].is_some_and(|next| distances[node].is_none_or(|own| next < own));
        self.nodes[node].routes.contains(&channel)
            && !is_nearer
            && self.reach(next).any(|other| other == node)
    }

    /// `None` if `node` can reach a source. Otherwise a node where its routes end, or if they only
    /// go round, `node` itself.
    pub fn dead_end(&self, node: usize) -> Option<usize> {
        let has_no_route = |&other: &usize| self.nodes[other].routes.is_empty();
        self.paths.distances[node]
            .is_none()
            .then(|| self.reach(node).find(has_no_route).unwrap_or(node))
    }

    fn port(&self, node: usize, channel: usize) -> Option<&Port> {
        self.graph.ports[node].iter().find(|p| p.link == channel)
    }

    fn next_node(&self, node: usize, channel: usize) -> Option<usize> {
        self.paths.next_node(self.port(node, channel)?)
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
    fn map(count: usize, clients: &[usize], links: &[(usize, usize, bool)]) -> GivenRoutes {
        let node = |node| RoutedNode {
            is_source: node == 0,
            is_client: clients.contains(&node),
            routes: (0..links.len())
                .filter(|&l| links[l].0 == node || (links[l].2 && links[l].1 == node))
                .collect(),
        };
        let channels = links.iter().map(|link| vec![link.0, link.1]);
        GivenRoutes::new(
            Graph::of_channels(count, channels),
            (0..count).map(node).collect(),
        )
    }

    fn kept(map: &GivenRoutes) -> Vec<(usize, usize)> {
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

    /// Source 0 has a link to client 1, which shares a medium with the nodes 2 and 3. Those reach the
    /// source by way of router 4, while `has_detour`.
    #[test]
    fn a_client_serves_a_medium_only_under_given_routes_that_leave_no_other_way() {
        use crate::Role::{Client, Core, Source};
        for has_detour in [true, false] {
            let mut channels = vec![vec![1, 2, 3], vec![0, 1], vec![0, 4]];
            channels.extend([vec![4, 2], vec![4, 3]].into_iter().filter(|_| has_detour));
            let graph = Graph::of_channels(5, channels.clone());
            let node = |node| RoutedNode {
                is_source: node == 0,
                is_client: node == 1,
                routes: Vec::from_iter(
                    (0..channels.len()).filter(|&c| channels[c].contains(&node)),
                ),
            };
            let computed = graph.paths_to_any_source(&[Source, Client, Core, Core, Core]);
            let given = GivenRoutes::new(graph, (0..5).map(node).collect());
            let servers = (computed.server(0), (0..5).find(|&n| given.serves(n, 0)));
            let rivals = (
                Vec::from_iter(computed.rivals()),
                Vec::from_iter(given.rivals()),
            );
            if has_detour {
                assert_eq!(servers, (Some(2), Some(2)));
                assert_eq!(rivals, (vec![(0, 2, 3)], vec![(2, 3)]));
            } else {
                assert_eq!(servers, (None, Some(1)));
                assert_eq!(rivals, (vec![], vec![]));
            }
        }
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
            prop_assert_eq!(&pruned.paths.distances, &whole.paths.distances);
            // Routes with no loop stay as they are.
            prop_assert_eq!(self::kept(&pruned).len(), kept.len());
        }
    }
}
