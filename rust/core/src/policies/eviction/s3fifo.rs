//! S3-FIFO (Yang et al., "FIFO queues are all you need for cache eviction", SOSP 2023). A small
//! queue filters out what is requested once. What proves itself there, or returns while a ghost
//! queue still has its name, enters the main queue, where each request buys another round.

use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

/// The paper counts requests in two bits.
const MOST_REQUESTS: u32 = 3;

/// The defaults are those of the authors' libCacheSim.
pub(crate) fn description() -> Description {
    let summary = "S3-FIFO: a small queue filters what enters the main one";
    Description::new("s3fifo", Role::Eviction, summary, |context| {
        let share = |name| (context.number(name) * context.capacity as f64).round() as usize;
        S3Fifo {
            small_packets: share("small"),
            ghost_packets: share("ghost"),
            threshold: context.number("threshold").ceil() as u32,
            ..S3Fifo::default()
        }
    })
    .number(
        "small",
        0.1,
        [0.0, 1.0],
        "The small queue's share of the store",
    )
    .number(
        "ghost",
        0.9,
        [0.0, 10.0],
        "How much evicted content is remembered, in stores",
    )
    .number(
        "threshold",
        2.0,
        [1.0, 3.0],
        "Requests that lead from the small queue to the main one",
    )
}

#[derive(Default)]
struct S3Fifo {
    small: Queue,
    main: Queue,
    ghost: Queue,
    small_packets: usize,
    ghost_packets: usize,
    threshold: u32,
}

impl S3Fifo {
    fn evict_small(&mut self, spared: GenerationId) -> Option<GenerationId> {
        loop {
            let (id, mut member) = self.small.first_but(spared)?;
            self.small.remove(id);
            if std::mem::take(&mut member.requests.whole) < self.threshold {
                self.ghost.push(id, member);
                return Some(id);
            }
            self.main.push(id, member);
        }
    }

    fn evict_main(&mut self, spared: GenerationId) -> Option<GenerationId> {
        loop {
            let (id, mut member) = self.main.first_but(spared)?;
            if member.requests.whole == 0 {
                return Some(id);
            }
            member.requests.whole = member.requests.whole.min(MOST_REQUESTS) - 1;
            self.main.push(id, member);
        }
    }

    fn set_rank(&mut self, id: GenerationId, rank: u16) -> bool {
        self.small.set_rank(id, rank) || self.main.set_rank(id, rank)
    }
}

impl Policy for S3Fifo {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, _: &Router) {
        self.small.count(request);
        self.main.count(request);
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let main_is_empty = self.main.first_but(incoming).is_none();
        let from_small = self.small.packets() >= self.small_packets || main_is_empty;
        let victim = from_small.then(|| self.evict_small(incoming)).flatten();
        let victim = victim.or_else(|| self.evict_main(incoming))?;
        Some(Victim::whole(victim, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if !self.set_rank(generation.id, rank) {
            match self.ghost.remove(generation.id) {
                Some(_) => self.main.push_new(generation.id),
                None => self.small.push_new(generation.id),
            }
        }
        // Only now, so that the victim's ghost does not push out that of the newcomer.
        while self.ghost.packets() > self.ghost_packets {
            self.ghost.pop();
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.set_rank(generation, rank);
    }

    fn records(&self) -> usize {
        self.small.len() + self.main.len() + self.ghost.len()
    }
}
