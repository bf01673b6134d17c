//! Lays the scenario's shared media over its topology.

use netcod_input::{Error, Result, Topology, Warning};
use netcod_nccm::POLICY as CONTROLLED;

use super::select::Selector;
use super::{Experiment, Graph};
use crate::scenario::{Config, Document};

pub(super) fn add(
    graph: &mut Graph,
    config: &Config,
    document: &Document,
    topology: &Topology,
) -> Result<()> {
    let selector = Selector::of_all(topology, graph);
    let mut members = Vec::new();
    for (place, medium) in config.media.iter().enumerate() {
        let located = |error| document.locate(&format!("media.{place}.nodes"), error);
        let nodes = selector.select(&medium.nodes).map_err(located)?;
        if nodes.len() < 2 {
            return Err(located(Error::new(
                "a medium needs two nodes or more, and this has one",
            )));
        }
        members.push(nodes);
    }
    members.iter().for_each(|nodes| graph.add_medium(nodes));
    Ok(())
}

impl Experiment {
    /// Refuses what we do not model on a medium, and warns of nodes that stay silent on one.
    pub(super) fn check_media(&mut self, document: &Document) -> Result<()> {
        if self.config.media.is_empty() {
            return Ok(());
        }
        let is_controlled = self.config.caching.policy.needs_controller();
        if is_controlled || self.config.costs.is_some() {
            let error = Error::new(format!(
                "costs and the policy {CONTROLLED} know only point-to-point links"
            ));
            return Err(document.locate("media", error.help("replace the media by links")));
        }
        for (place, server, rival) in self.paths.rivals() {
            let [server, rival] = [server, rival].map(|node| self.node_name(node));
            let message = format!(
                "\"{rival}\" answers nobody on media.{place}: one node serves a medium, here \"{server}\""
            );
            self.warnings
                .push(Warning::new(message).help("give each a medium of its own"));
        }
        Ok(())
    }
}
