//! Belady's rule (1966): evict what is asked for again latest. No policy that caches every packet
//! misses less, but it must know the future, and so it runs only where a trace is replayed.

use std::collections::BTreeSet;

use netcod_core::policy::{Policy, Request, Router, Victim};
use netcod_core::registry::{Description, NextUse, Role};
use netcod_core::{Generation, GenerationId, InterestMarks};
use rustc_hash::FxHashMap;

/// It is in no registry, since only a run that knows the future can make it.
pub fn description() -> Description {
    let summary = "Evict what is asked for again latest: the bound for `replay`";
    Description::new("belady", Role::Whole, summary, |context| Belady {
        next_use: context.next_use(),
        held: FxHashMap::default(),
        order: BTreeSet::new(),
    })
    .needing_future()
    .built_in()
}

struct Belady {
    next_use: NextUse,
    /// The place in the trace at which each stored generation is asked for again.
    held: FxHashMap<GenerationId, u32>,
    order: BTreeSet<(u32, GenerationId)>,
}

impl Belady {
    fn forget(&mut self, id: GenerationId) -> bool {
        let next_use = self.held.remove(&id);
        next_use.is_some_and(|next_use| self.order.remove(&(next_use, id)))
    }

    fn hold(&mut self, id: GenerationId) {
        let place = self.next_use.place().unwrap_or(u32::MAX);
        self.held.insert(id, place);
        self.order.insert((place, id));
    }
}

impl Policy for Belady {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        if self.forget(request.generation.id) {
            self.hold(request.generation.id);
        }
    }

    fn choose_victim(&mut self, _: GenerationId, _: &Router) -> Option<Victim> {
        self.order.last().map(|&(_, id)| Victim::one(id))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.hold(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.forget(generation);
        }
    }

    fn records(&self) -> usize {
        self.held.len()
    }
}
