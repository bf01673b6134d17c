//! The routes to the sources, over the links that are not known to have failed.

use std::collections::BTreeMap;

use netcod_core::{FaceId, Route};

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

    /// Each face on a medium, and whether its node serves there.
    pub fn serving(&self) -> impl Iterator<Item = (usize, FaceId, bool)> {
        let sources = (0..self.roles.len()).filter(|&node| self.roles[node] == Role::Source);
        let distances = self.graph.distances(sources, &self.roles);
        self.graph
            .media
            .iter()
            .enumerate()
            .flat_map(move |(medium, members)| {
                let server = self.graph.server(medium, &distances, &self.roles);
                members
                    .iter()
                    .map(move |&(node, face)| (node, face, server == Some(node)))
            })
    }

    fn to(&self, sources: impl Iterator<Item = usize>) -> Vec<Vec<Route>> {
        let (graph, roles) = (&self.graph, &self.roles);
        let distances = graph.distances(sources, roles);
        let routes = |node| {
            let distance = |face| graph.distance_by(node, face, &distances, roles);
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
