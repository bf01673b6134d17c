//! Random replacement: every generation held is as likely to go as any other. Under independent
//! requests it hits as often as FIFO.

use rand::Rng as _;
use rustc_hash::FxHashMap;

use crate::part::{Description, Role};
use crate::policy::{Policy, Router, Victim};
use crate::random::Rng;
use crate::{Generation, GenerationId};

pub(crate) fn description() -> Description {
    let summary = "Evict a generation drawn at random";
    Description::new("random", Role::Eviction, summary, |context| Random {
        held: Vec::new(),
        places: FxHashMap::default(),
        rng: context.rng.clone(),
    })
}

struct Random {
    held: Vec<GenerationId>,
    places: FxHashMap<GenerationId, usize>,
    rng: Rng,
}

impl Policy for Random {
    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let spared = self.places.get(&incoming).copied();
        let others = self.held.len() - usize::from(spared.is_some());
        let drawn = (others > 0).then(|| self.rng.random_range(0..others))?;
        let place = if spared == Some(drawn) { others } else { drawn };
        Some(Victim::whole(self.held[place], router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if rank == 1 {
            self.places.insert(generation.id, self.held.len());
            self.held.push(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0
            && let Some(place) = self.places.remove(&generation)
        {
            self.held.swap_remove(place);
            if let Some(&moved) = self.held.get(place) {
                self.places.insert(moved, place);
            }
        }
    }

    fn records(&self) -> usize {
        self.held.len()
    }
}
