//! What a run costs, by one definition for every policy. docs/nccm.md gives it.

use netcod_core::Time;

use super::NodeFacts;
use crate::Experiment;
use crate::results::Summary;
use crate::run::reading::Reading;

pub(super) struct Ledger {
    period_seconds: f64,
    link_costs: Vec<f64>,
    cache_cost: f64,
    charged_until: Time,
}

impl Ledger {
    /// `None` if the scenario has no costs.
    pub fn new(experiment: &Experiment) -> Option<Self> {
        let links = experiment.topology().links.iter();
        Some(Self {
            period_seconds: experiment.config.costs?.period.as_secs_f64(),
            link_costs: links.map(|link| link.metric).collect(),
            cache_cost: 0.0,
            charged_until: Time::ZERO,
        })
    }

    /// Charges for what the stores hold, as if they had held it from the last call `until` then.
    pub fn charge(&mut self, until: Time, reading: &Reading) {
        let span = until - std::mem::replace(&mut self.charged_until, until);
        for node in &reading.nodes {
            self.cache_cost += span.as_secs_f64() / self.period_seconds * node.rent;
        }
    }

    /// Fills in the costs since the start.
    pub fn summarize(&self, facts: &[NodeFacts], reading: &Reading, summary: &mut Summary) {
        let (mut bandwidth, mut fill) = (0.0, 0.0);
        let counts = reading.nodes.iter().flat_map(|node| &node.faces);
        for (face, counts) in facts.iter().flat_map(|node| &node.faces).zip(counts) {
            let cost = self.link_costs[face.port.link];
            bandwidth += cost * counts.sent.data.packets as f64;
            fill += cost * counts.overhead.fill as f64;
        }
        summary.cost = Some(bandwidth + self.cache_cost);
        summary.bandwidth_cost = Some(bandwidth);
        summary.cache_cost = Some(self.cache_cost);
        summary.fill_cost = summary.fill_hops.map(|_| fill);
    }
}
