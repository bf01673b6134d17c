//! First in, first out: evict the generation that was cached first, whatever was asked since. It
//! is the baseline of Yang et al., "FIFO queues are all you need for cache eviction", SOSP 2023.

use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Router, Victim};
use crate::{Generation, GenerationId};

pub(crate) fn description() -> Description {
    let summary = "Evict the generation that was cached first";
    Description::new("fifo", Role::Eviction, summary, |_| Fifo::default())
}

#[derive(Default)]
struct Fifo {
    queue: Queue,
}

impl Policy for Fifo {
    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let (oldest, _) = self.queue.first_but(incoming)?;
        Some(Victim::whole(oldest, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.queue.push_new(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.queue.set_rank(generation, rank);
    }

    fn records(&self) -> usize {
        self.queue.len()
    }
}
