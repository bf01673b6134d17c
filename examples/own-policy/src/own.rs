//! An eviction policy, `smallest`, which pairs with every placement.

use std::collections::BTreeSet;

use netcod::core::{Generation, GenerationId};
use netcod::policies::{Description, Registry, Role};
use netcod::policy::{Policy, Router, Victim};

/// Evicts from the generation of which the store holds least.
struct Smallest {
    by_rank: BTreeSet<(u16, GenerationId)>,
    batch: u16,
}

impl Policy for Smallest {
    fn choose_victim(&mut self, incoming: GenerationId, _: &Router) -> Option<Victim> {
        let &(rank, generation) = self.by_rank.iter().find(|(_, id)| *id != incoming)?;
        self.by_rank.remove(&(rank, generation));
        Some(Victim {
            generation,
            packets: rank.min(self.batch),
        })
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        self.by_rank.remove(&(rank - 1, generation.id));
        self.by_rank.insert((rank, generation.id));
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank > 0 {
            self.by_rank.insert((rank, generation));
        }
    }
}

/// Adds the policy. The ndnSIM module calls this too, if this file is its `own.rs`.
pub fn register(registry: &mut Registry) {
    let summary = "Evict from the generation with the fewest packets held";
    let smallest = Description::new("smallest", Role::Eviction, summary, |context| Smallest {
        by_rank: BTreeSet::new(),
        batch: context.number("batch") as u16,
    })
    .number("batch", 1.0, [1.0, 1000.0], "Packets evicted at a time")
    .sharing_no_state();
    registry.add(smallest);
}
