//! Least frequently used: evict the generation with the fewest requests since it was cached, and
//! of several the least recently requested (Ran et al., "On performance of cache policies in Named
//! Data Networking", section III).
//!
//! With `ageing` it is LFU with dynamic ageing (LFUDA): a generation's key is its requests plus the
//! last victim's key at its latest request, so what was popular long ago is overtaken.

use crate::part::{Description, Role};
use crate::policies::ranking::Ranking;
use crate::policies::requests::Requests;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "Evict the generation with the fewest requests since it was cached";
    Description::new("lfu", Role::Eviction, summary, |context| Lfu {
        ranking: Ranking::new(),
        ageing: context.flag("ageing"),
        age: 0,
    })
    .flag("ageing", false, "Let old counts be overtaken (LFUDA)")
}

struct Lfu {
    ranking: Ranking<u64, Requests>,
    ageing: bool,
    age: u64,
}

impl Policy for Lfu {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        let generation = request.generation;
        if let Some(requests) = self.ranking.record(generation.id)
            && requests.count(generation)
        {
            let key = self.age + 1 + u64::from(requests.whole);
            self.ranking.set_key(generation.id, key);
        }
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let (victim, key) = self.ranking.least_but(incoming)?;
        if self.ageing {
            self.age = self.age.max(key);
        }
        Some(Victim::whole(victim, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.ranking
                .insert(generation.id, self.age + 1, Requests::default());
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.ranking.remove(generation);
        }
    }

    fn records(&self) -> usize {
        self.ranking.len()
    }
}
