//! CLOCK, or second chance, with one bit as in libCacheSim's default. The oldest generation goes,
//! unless it was requested since it joined the queue: then it joins again, unmarked.

use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "CLOCK: first in, first out, but a request buys a second chance";
    Description::new("clock", Role::Eviction, summary, |_| Clock::default())
}

#[derive(Default)]
struct Clock {
    queue: Queue,
}

impl Policy for Clock {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        self.queue.count(request);
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        loop {
            let (id, mut member) = self.queue.first_but(incoming)?;
            if std::mem::take(&mut member.requests.whole) == 0 {
                return Some(Victim::whole(id, router));
            }
            self.queue.push(id, member);
        }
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
