//! A scenario's routes, which follow from its links' metrics.

use netcod_core::{FaceId, Route};

use super::graph::METRIC_SCALE;
use super::{Graph, Port, ShortestPaths};
use crate::Role;

impl Graph {
    /// The paths of least metric to the nearest of `sources`. They pass through no client.
    pub(crate) fn paths_to(
        &self,
        sources: impl IntoIterator<Item = usize>,
        roles: &[Role],
    ) -> ShortestPaths {
        let relays = roles.iter().map(|&role| role != Role::Client).collect();
        ShortestPaths::search(self, sources, relays, |_, link| Some(self.metrics[link]))
    }

    pub(crate) fn paths_to_any_source(&self, roles: &[Role]) -> ShortestPaths {
        let sources = (0..roles.len()).filter(|&node| roles[node] == Role::Source);
        self.paths_to(sources, roles)
    }

    /// A router's next hops are its neighbours nearer to a source, which rules out loops. A client
    /// never relays, so it can use every neighbour that has a route. They are in the order of their
    /// faces, or if `is_ranked` of their distances.
    pub(crate) fn routes(&self, node: usize, paths: &ShortestPaths, is_ranked: bool) -> Vec<Route> {
        let (distances, relays) = (&paths.distances, &paths.relays);
        let distance_by = |port: &Port| {
            let next = paths.next_node(port).filter(|&next| relays[next])?;
            let (sum, hops) = distances[next].filter(|_| self.is_up(port))?;
            let is_usable = !relays[node] || distances[next] < distances[node];
            is_usable.then(|| (sum.saturating_add(self.metrics[port.link]), hops))
        };
        let ports = self.ports[node].iter().zip(0..);
        let mut hops = Vec::from_iter(ports.filter_map(|(p, face)| Some((distance_by(p)?, face))));
        if is_ranked {
            hops.sort_unstable();
        }
        let route = |((sum, _), face)| Route::new(FaceId(face), sum as f64 / METRIC_SCALE);
        hops.into_iter().map(route).collect()
    }
}
