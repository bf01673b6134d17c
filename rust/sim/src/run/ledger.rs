//! What a run costs, by one definition for every policy. docs/nccm.md gives it.

use netcod_core::{FaceId, ObjectId, Time};
use netcod_nccm::router;

use super::RunNode;
use crate::Experiment;
use crate::experiment::Catalogue;
use crate::results::Summary;
use crate::scenario::Costs;

pub(super) struct Ledger {
    costs: Costs,
    catalogue: Option<Catalogue>,
    generation_size: u32,
    link_costs: Vec<f64>,
    cache_cost: f64,
    sampled_at: Time,
}

impl Ledger {
    /// `None` if the scenario has no costs.
    pub fn new(experiment: &Experiment) -> Option<Self> {
        let links = experiment.topology().links.iter();
        Some(Self {
            costs: experiment.config.costs?,
            catalogue: experiment.drawn.catalogue.clone(),
            generation_size: experiment.protocol().generation_size.into(),
            link_costs: links.map(|link| link.metric).collect(),
            cache_cost: 0.0,
            sampled_at: Time::ZERO,
        })
    }

    /// Charges for what the stores now hold, as if they had held it since the last call.
    pub fn sample(&mut self, now: Time, nodes: &[RunNode]) {
        let span = now - std::mem::replace(&mut self.sampled_at, now);
        let periods = span.as_secs_f64() / self.costs.period.as_secs_f64();
        for (node, run_node) in nodes.iter().enumerate() {
            self.cache_cost += periods * self.rent(node, run_node);
        }
    }

    pub fn finish(&self, nodes: &[RunNode], summary: &mut Summary) {
        let (mut bandwidth, mut fill) = (0.0, 0.0);
        for run_node in nodes {
            for (number, face) in (0..).zip(&run_node.faces) {
                let cost = self.link_costs[face.port.link];
                bandwidth += cost * face.sent.data.packets as f64;
                fill += cost * router::overhead(&run_node.node, FaceId(number)).fill as f64;
            }
        }
        summary.cost = Some(bandwidth + self.cache_cost);
        summary.bandwidth_cost = Some(bandwidth);
        summary.cache_cost = Some(self.cache_cost);
        summary.fill_cost = summary.fill_hops.map(|_| fill);
    }

    /// The cost of what one store holds, for one period.
    fn rent(&self, node: usize, run_node: &RunNode) -> f64 {
        let store = run_node.node.manager().store();
        let Some(catalogue) = self.catalogue.as_ref().filter(|_| store.occupancy() > 0) else {
            return self.costs.cache * store.occupancy() as f64;
        };
        let mut rent = 0.0;
        for (title, file) in (0..).zip(&catalogue.files) {
            let generations = (0..file.packets.div_ceil(self.generation_size))
                .filter_map(|index| ObjectId::file(title)?.generation(index));
            let held: u32 = generations.map(|id| u32::from(store.rank(id))).sum();
            rent += file.cache_costs[node] * f64::from(held);
        }
        rent
    }
}
