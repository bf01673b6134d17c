//! Least recently used: evict a packet of the generation that was asked for longest ago
//! (Saltarin et al., "PopNetCod", section VII-B).

use hashlink::LinkedHashSet;
use rustc_hash::FxBuildHasher;

use crate::part::{Description, Role};
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "Evict from the least recently requested generation";
    Description::new("lru", Role::Eviction, summary, |_| Lru::default())
}

#[derive(Default)]
pub(super) struct Lru {
    /// The generations held, least recently requested first.
    order: LinkedHashSet<GenerationId, FxBuildHasher>,
}

impl Policy for Lru {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        self.order.to_back(&request.generation.id);
    }

    fn choose_victim(&mut self, _: GenerationId, _: &Router) -> Option<Victim> {
        self.order.front().copied().map(Victim::one)
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.order.insert(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.order.remove(&generation);
        }
    }

    fn records(&self) -> usize {
        self.order.len()
    }
}
