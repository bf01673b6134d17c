//! ARC (Megiddo and Modha, "ARC: a self-tuning, low overhead replacement cache", FAST 2003). One LRU
//! list holds what was requested once, and another what was requested again. Each remembers the
//! names of its victims, and a victim that returns wins room for its list.
//!
//! The paper counts pages. Here every length is in packets, so a generation weighs what is held of it.

use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "ARC: balance the recent against the frequent, by which victims return";
    Description::new("arc", Role::Eviction, summary, |context| Adaptive {
        capacity: context.capacity,
        ..Adaptive::default()
    })
}

#[derive(Default)]
struct List {
    held: Queue,
    ghosts: Queue,
}

impl List {
    fn packets(&self) -> usize {
        self.held.packets() + self.ghosts.packets()
    }

    /// Drops the ghost of `id`, and gives the packets that its return wins from the `other` list.
    fn revive(&mut self, id: GenerationId, other: &Self) -> Option<f64> {
        let remembered = self.ghosts.packets();
        let ghost = self.ghosts.remove(id)?;
        let ratio = other.ghosts.packets() as f64 / remembered as f64;
        Some(ratio.max(1.0) * f64::from(ghost.packets()))
    }

    fn evict(&mut self, spared: GenerationId) -> Option<GenerationId> {
        let (id, member) = self.held.first_but(spared)?;
        self.held.remove(id);
        self.ghosts.push(id, member);
        Some(id)
    }

    fn forget_beyond(&mut self, packets: usize) {
        while self.packets() > packets && self.ghosts.pop().is_some() {}
    }
}

#[derive(Default)]
struct Adaptive {
    /// T1 and B1.
    recent: List,
    /// T2 and B2.
    frequent: List,
    /// The packets that the recent list should hold (p).
    target: f64,
    capacity: usize,
    /// The generation whose ghost was dropped, until its first packet is cached.
    returning: Option<GenerationId>,
}

impl Adaptive {
    /// Moves the target if `id` has a ghost. Says whether that was in the frequent list.
    fn adapt(&mut self, id: GenerationId) -> bool {
        let gain = self.recent.revive(id, &self.frequent);
        let loss = self.frequent.revive(id, &self.recent);
        if let Some(step) = gain.or(loss.map(|loss| -loss)) {
            self.target = (self.target + step).clamp(0.0, self.capacity as f64);
            self.returning = Some(id);
        }
        loss.is_some()
    }

    fn set_rank(&mut self, id: GenerationId, rank: u16) -> bool {
        self.recent.held.set_rank(id, rank) || self.frequent.held.set_rank(id, rank)
    }
}

impl Policy for Adaptive {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        let (recent, frequent) = (&mut self.recent.held, &mut self.frequent.held);
        let id = request.generation.id;
        if (recent.count(request) || frequent.count(request))
            && let Some(member) = recent.remove(id).or_else(|| frequent.remove(id))
        {
            frequent.push(id, member);
        }
    }

    /// The paper's REPLACE.
    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let was_frequent = self.adapt(incoming);
        let held = self.recent.held.packets() as f64;
        let (first, second) = if held > self.target || (was_frequent && held == self.target) {
            (&mut self.recent, &mut self.frequent)
        } else {
            (&mut self.frequent, &mut self.recent)
        };
        let victim = first.evict(incoming).or_else(|| second.evict(incoming))?;
        Some(Victim::whole(victim, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        let id = generation.id;
        if !self.set_rank(id, rank) {
            // If the store had room, no victim was chosen and the ghost is still there.
            self.adapt(id);
            match self.returning.take() == Some(id) {
                true => self.frequent.held.push_new(id),
                false => self.recent.held.push_new(id),
            }
        }
        self.recent.forget_beyond(self.capacity);
        let directory = self.capacity.saturating_mul(2);
        self.frequent
            .forget_beyond(directory.saturating_sub(self.recent.packets()));
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.set_rank(generation, rank);
    }

    fn records(&self) -> usize {
        let records = |list: &List| list.held.len() + list.ghosts.len();
        records(&self.recent) + records(&self.frequent)
    }
}
