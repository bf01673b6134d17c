//! What follows from costs, from a catalogue and from a controller: routes, and what cannot be mixed.

use netcod_core::Route;
use netcod_input::{Error, Result, Warning};
use netcod_nccm::POLICY as CONTROLLED;

use super::graph::cost_of;
use super::{Experiment, Role};
use crate::scenario::{CHEAPEST, Document};

impl Experiment {
    /// Each node's routes towards `sources`, in the order of its faces. For the strategy that takes
    /// the cheapest, those of equal cost are in the order of their hops.
    pub(crate) fn routes_to(&self, sources: impl Iterator<Item = usize>) -> Vec<Vec<Route>> {
        let (graph, roles) = (&self.graph, &self.roles);
        let distances = graph.distances(sources, roles);
        let routes = |node| {
            let distance = |face| graph.distance_by(node, face, &distances);
            let mut hops = graph.next_hops(node, &distances, roles);
            if self.config.strategy.name() == CHEAPEST {
                hops.sort_by_key(|&face| distance(face));
            }
            let route = |face| Some(Route::new(face, cost_of(distance(face)?)));
            hops.into_iter().filter_map(route).collect()
        };
        (0..roles.len()).map(routes).collect()
    }

    pub(super) fn check_catalogue(&mut self, document: &Document) -> Result<()> {
        let Some(catalogue) = &self.drawn.catalogue else {
            return Ok(());
        };
        let routers = self.drawn.capacities.len();
        let is_as_drawn = |(node, role): (usize, &Role)| match node / routers {
            0 => role.is_router(),
            1 => *role == Role::Client,
            _ => *role == Role::Source,
        };
        if !self.roles.iter().enumerate().all(is_as_drawn) {
            let error = Error::new("the waxman generator chooses the sources and clients itself");
            return Err(document.locate("nodes", error.help("leave [nodes] out")));
        }
        let is_set = |key| {
            document
                .table
                .get("workload")
                .is_some_and(|w| w.get(key).is_some())
        };
        for key in ["zipf", "plateau", "shift_every"] {
            if is_set(key) {
                self.warnings.push(Warning::new(format!(
                    "workload.{key} has no effect: each client asks evenly for the files drawn for it"
                )));
            }
        }
        for key in ["arrivals", "rate", "start_window"] {
            if is_set(key) && catalogue.round.is_some() {
                let message = format!("workload.{key} has no effect: topology.rounds is true");
                self.warnings.push(Warning::new(message));
            }
        }
        Ok(())
    }

    /// A controller plans for every store or for none.
    pub(super) fn check_controller(&mut self, document: &Document) -> Result<()> {
        let caching = &self.config.caching;
        let is_controlled = caching.policy.name() == CONTROLLED;
        for (place, entry) in caching.exceptions.iter().enumerate() {
            let name = entry.policy.as_ref().map_or("no-cache", |p| p.name());
            if name != "no-cache" && (name == CONTROLLED) != is_controlled {
                let error = Error::new(format!("{CONTROLLED} cannot run beside another policy"))
                    .help("its controller plans for all stores; only no-cache may be an exception");
                return Err(document.locate(&format!("stores.{place}.policy"), error));
            }
        }
        if is_controlled && self.config.protocol.generation_size == 1 {
            let message = format!("without coding, {CONTROLLED} caches only whole contents");
            let help = "the parts of contents that it plans are left out; use coded forwarding";
            self.warnings.push(Warning::new(message).help(help));
        }
        Ok(())
    }
}
