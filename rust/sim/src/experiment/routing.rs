//! The routes to the sources, over the links that are not known to have failed.

use std::collections::BTreeMap;

use netcod_core::hosting::{NameTable, PrefixId, Scope};
use netcod_core::random::stream;
use netcod_core::{FaceId, Route};
use netcod_input::{Error, Result};
use rand::Rng as _;

use super::{Catalogue, Experiment, Graph, Role};
use crate::routes::ShortestPaths;
use crate::scenario::Document;

/// What a run needs to compute its routes again.
pub(crate) struct Routing {
    pub graph: Graph,
    roles: Vec<Role>,
    /// Whether routes of equal cost are put in the order of their hops, as a strategy may ask.
    is_ranked: bool,
    /// By source, the content that it alone has.
    own_content: BTreeMap<usize, Vec<Scope>>,
}

impl Routing {
    pub fn new(experiment: &Experiment) -> Self {
        let sources = experiment.nodes_with(Role::Source);
        Self {
            graph: experiment.graph.clone(),
            roles: experiment.roles.clone(),
            is_ranked: experiment
                .config
                .strategy
                .description()
                .needs()
                .ranked_routes,
            own_content: sources
                .filter_map(|node| Some((node, experiment.own_content(node)?)))
                .collect(),
        }
    }

    pub fn to_any_source(&self) -> ShortestPaths {
        self.graph.paths_to_any_source(&self.roles)
    }

    /// Each source that has content of its own, with that content and the paths to it.
    pub fn to_each_source(&self) -> impl Iterator<Item = (usize, &[Scope], ShortestPaths)> {
        let to = |source| self.graph.paths_to([source], &self.roles);
        (self.own_content.iter()).map(move |(&source, own)| (source, &own[..], to(source)))
    }

    /// Each face on a medium, and whether its node serves there.
    pub fn serving(&self, paths: &ShortestPaths) -> impl Iterator<Item = (usize, FaceId, bool)> {
        self.graph
            .media
            .iter()
            .zip(0..)
            .flat_map(|(members, medium)| {
                let server = paths.server(medium);
                (members.iter()).map(move |&(node, face)| (node, face, server == Some(node)))
            })
    }

    pub fn routes(&self, node: usize, paths: &ShortestPaths) -> Vec<Route> {
        self.graph.routes(node, paths, self.is_ranked)
    }
}

impl Experiment {
    /// If titles are spread over the sources, each source has a prefix that bears its number.
    pub(crate) fn name_table(&self) -> NameTable {
        let sources = Vec::from_iter(self.nodes_with(Role::Source));
        let mut rng = stream(self.seed(), "placement", 0);
        let titles = (0..self.titles()).take_while(|_| self.config.workload.is_spread);
        let place = |_| PrefixId(sources[rng.random_range(0..sources.len())] as u32);
        NameTable::spread(titles.map(place).collect())
    }

    /// The names that only this source has; `None` if every source has all.
    pub(crate) fn own_content(&self, source: usize) -> Option<Vec<Scope>> {
        let files = |catalogue: &Catalogue| {
            catalogue
                .served_by(source)
                .into_iter()
                .map(Scope::Title)
                .collect()
        };
        let prefix = || vec![Scope::Prefix(PrefixId(source as u32))];
        let drawn = self.drawn.catalogue.as_ref().map(files);
        drawn.or(self.config.workload.is_spread.then(prefix))
    }

    /// Where titles are spread, each client needs each source.
    pub(super) fn check_spread(&self, routing: &Routing, document: &Document) -> Result<()> {
        if !self.config.workload.is_spread {
            return Ok(());
        }
        let refuse = |cause: String| Err(document.locate("workload.sources", Error::new(cause)));
        if self.drawn.catalogue.is_some() || self.config.caching.policy.needs_controller() {
            return refuse(
                "the waxman generator spreads its own files, and nccm plans for no others"
                    .to_owned(),
            );
        }
        for (source, _, paths) in routing.to_each_source() {
            let source = self.node_name(source);
            if let Some(client) = self
                .nodes_with(Role::Client)
                .find(|&node| paths.distances[node].is_none())
            {
                return refuse(format!(
                    "client \"{}\" has no route to \"{source}\", which has titles of its own",
                    self.node_name(client)
                ));
            }
            if !routing.serving(&paths).eq(routing.serving(&self.paths)) {
                return refuse(format!(
                    "the titles at \"{source}\" would need another node to serve a medium, and one serves for all"
                ));
            }
        }
        Ok(())
    }
}
