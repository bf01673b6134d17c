//! The routes to the sources, over the links that are not known to have failed.

use std::collections::BTreeMap;

use netcod_core::Route;

use super::graph::cost_of;
use super::{Experiment, Graph, Role};
use crate::scenario::CHEAPEST;

/// All that routes follow from.
pub(crate) struct Routing {
    pub graph: Graph,
    roles: Vec<Role>,
    /// Whether routes of equal cost are put in the order of their hops, for the strategy `cheapest`.
    is_ranked: bool,
    /// The titles that only one source has.
    titles: BTreeMap<usize, Vec<u32>>,
}

impl Routing {
    pub fn new(experiment: &Experiment) -> Self {
        let sources = experiment.nodes_with(Role::Source);
        let catalogue = experiment.drawn.catalogue.as_ref();
        Self {
            graph: experiment.graph.clone(),
            roles: experiment.roles.clone(),
            is_ranked: experiment.config.strategy.name() == CHEAPEST,
            titles: sources
                .filter_map(|node| Some((node, catalogue?.served_by(node))))
                .collect(),
        }
    }

    /// Each node's routes to the nearest source.
    pub fn to_any_source(&self) -> Vec<Vec<Route>> {
        self.to((0..self.roles.len()).filter(|&node| self.roles[node] == Role::Source))
    }

    /// For each source that has titles of its own: those, and each node's routes to it.
    pub fn by_title(&self) -> impl Iterator<Item = (&[u32], Vec<Vec<Route>>)> {
        let sources = self.titles.iter();
        sources.map(|(&source, titles)| (&titles[..], self.to([source].into_iter())))
    }

    fn to(&self, sources: impl Iterator<Item = usize>) -> Vec<Vec<Route>> {
        let (graph, roles) = (&self.graph, &self.roles);
        let distances = graph.distances(sources, roles);
        let routes = |node| {
            let distance = |face| graph.distance_by(node, face, &distances);
            let mut hops = graph.next_hops(node, &distances, roles);
            if self.is_ranked {
                hops.sort_by_key(|&face| distance(face));
            }
            let route = |face| Some(Route::new(face, cost_of(distance(face)?)));
            hops.into_iter().filter_map(route).collect()
        };
        (0..roles.len()).map(routes).collect()
    }
}
