//! What a store's contents cost, in a scenario that has costs. docs/nccm.md defines it.

use netcod_core::{ObjectId, Store};

use crate::Experiment;
use crate::experiment::Catalogue;

pub(super) struct Rent {
    /// For one packet, unless the catalogue gives each file its own costs.
    usual: f64,
    catalogue: Option<Catalogue>,
    generation_size: u32,
}

impl Rent {
    /// `None` if the scenario has no costs.
    pub fn new(experiment: &Experiment) -> Option<Self> {
        Some(Self {
            usual: experiment.config.costs?.cache,
            catalogue: experiment.drawn.catalogue.clone(),
            generation_size: experiment.protocol().generation_size.into(),
        })
    }

    /// The cost of what the store of `node` holds, for one period.
    pub fn of(&self, node: usize, store: &Store) -> f64 {
        let Some(catalogue) = self.catalogue.as_ref().filter(|_| store.occupancy() > 0) else {
            return self.usual * store.occupancy() as f64;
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
