//! Segmented LRU (Karedla, Love and Wherry, "Caching strategies to improve disk system
//! performance", Computer, 1994). A generation starts on probation, and a request protects it. When
//! the protected segment overflows, its least recently requested member is put on probation again.

use crate::part::{Description, Role};
use crate::policies::queue::{Member, Queue};
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "Segmented LRU: what was requested again is evicted last";
    let help = "The protected segment's share of the store";
    Description::new("slru", Role::Eviction, summary, |context| {
        Slru::new((context.number("protected") * context.capacity as f64).round() as usize)
    })
    .number("protected", 0.8, [0.0, 1.0], help)
}

pub(super) struct Slru {
    probation: Queue,
    protected: Queue,
    most_protected: usize,
}

impl Slru {
    pub fn new(most_protected: usize) -> Self {
        Self {
            probation: Queue::default(),
            protected: Queue::default(),
            most_protected,
        }
    }

    pub fn packets(&self) -> usize {
        self.probation.packets() + self.protected.packets()
    }

    pub fn put_on_probation(&mut self, id: GenerationId, member: Member) {
        self.probation.push(id, member);
    }

    /// The next to go that is not `spared`.
    pub fn victim(&self, spared: GenerationId) -> Option<GenerationId> {
        let on_probation = self.probation.first_but(spared);
        let (victim, _) = on_probation.or_else(|| self.protected.first_but(spared))?;
        Some(victim)
    }

    pub fn set_rank(&mut self, id: GenerationId, rank: u16) -> bool {
        self.probation.set_rank(id, rank) || self.protected.set_rank(id, rank)
    }

    pub fn demote_overflow(&mut self) {
        while self.protected.packets() > self.most_protected
            && let Some((id, member)) = self.protected.pop()
        {
            self.probation.push(id, member);
        }
    }
}

impl Policy for Slru {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        let id = request.generation.id;
        if (self.protected.count(request) || self.probation.count(request))
            && let Some(member) = self.protected.remove(id).or(self.probation.remove(id))
        {
            self.protected.push(id, member);
            self.demote_overflow();
        }
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        Some(Victim::whole(self.victim(incoming)?, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if !self.set_rank(generation.id, rank) {
            self.probation.push_new(generation.id);
        }
        self.demote_overflow();
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.set_rank(generation, rank);
    }

    fn records(&self) -> usize {
        self.probation.len() + self.protected.len()
    }
}
