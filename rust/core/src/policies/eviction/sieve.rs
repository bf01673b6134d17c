//! SIEVE (Zhang et al., "SIEVE is simpler than LRU", NSDI 2024). Generations stay in the order in
//! which they were cached. A hand moves from the oldest to the newest and starts again; it clears
//! the mark of those that were requested, and evicts the first that was not.

use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "SIEVE: a hand evicts what was not requested since it last passed";
    Description::new("sieve", Role::Eviction, summary, |_| Sieve::default())
}

/// The paper's list, cut in two at the hand.
#[derive(Default)]
struct Sieve {
    passed: Queue,
    ahead: Queue,
}

impl Sieve {
    fn wrap_around(&mut self) {
        if self.ahead.len() == 0 {
            std::mem::swap(&mut self.ahead, &mut self.passed);
        }
    }
}

impl Policy for Sieve {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        self.passed.count(request);
        self.ahead.count(request);
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        self.ahead
            .first_but(incoming)
            .or(self.passed.first_but(incoming))?;
        loop {
            let (id, mut member) = self.ahead.pop()?;
            let visited = std::mem::take(&mut member.requests.whole) > 0;
            if !visited && id != incoming {
                self.wrap_around();
                return Some(Victim::whole(id, router));
            }
            self.passed.push(id, member);
            self.wrap_around();
        }
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.ahead.push_new(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.passed.set_rank(generation, rank);
        self.ahead.set_rank(generation, rank);
        self.wrap_around();
    }

    fn records(&self) -> usize {
        self.passed.len() + self.ahead.len()
    }
}
