//! W-TinyLFU (Einziger, Friedman and Manes, "TinyLFU: a highly efficient cache admission policy").
//! A new generation enters a small LRU window. When it has to leave that, it takes the place of the
//! main segmented LRU's victim only if it has been requested more often of late.

mod sketch;

use rustc_hash::FxHashMap;

use self::sketch::Sketch;
use super::slru::Slru;
use crate::part::{Description, Role};
use crate::policies::queue::Queue;
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks};

pub(crate) fn description() -> Description {
    let summary = "W-TinyLFU: a newcomer stays only if it is requested more than the victim";
    Description::new("tinylfu", Role::Eviction, summary, |context| {
        let capacity = context.capacity as f64;
        let window_packets = ((context.number("window") * capacity).round() as usize).max(1);
        let main_packets = context.capacity.saturating_sub(window_packets);
        TinyLfu {
            window: Queue::default(),
            main: Slru::new((context.number("protected") * main_packets as f64) as usize),
            window_packets,
            main_packets,
            sizes: FxHashMap::default(),
            sketch: Sketch::new((context.number("sample") * capacity).round() as u64),
        }
    })
    .number(
        "window",
        0.01,
        [0.0, 1.0],
        "The window's share of the store",
    )
    .number(
        "protected",
        0.8,
        [0.0, 1.0],
        "The protected segment's share of the rest",
    )
    .number(
        "sample",
        10.0,
        [1.0, 1000.0],
        "The Interests after which counts are halved, in stores",
    )
}

struct TinyLfu {
    window: Queue,
    main: Slru,
    window_packets: usize,
    main_packets: usize,
    /// The full size of each generation held, which turns its Interests into requests.
    sizes: FxHashMap<GenerationId, u16>,
    sketch: Sketch,
}

impl TinyLfu {
    fn requests(&self, id: GenerationId) -> u16 {
        let requests = |&size| self.sketch.requests(Generation { id, size });
        self.sizes.get(&id).map_or(0, requests)
    }

    fn admit(&mut self, id: GenerationId) {
        if let Some(member) = self.window.remove(id) {
            self.main.put_on_probation(id, member);
        }
    }

    fn set_rank(&mut self, id: GenerationId, rank: u16) -> bool {
        self.window.set_rank(id, rank) || self.main.set_rank(id, rank)
    }
}

impl Policy for TinyLfu {
    fn on_interest(&mut self, request: &Request, marks: &mut InterestMarks, router: &Router) {
        let id = request.generation.id;
        self.sketch.count_interest(request.generation);
        if self.window.count(request)
            && let Some(member) = self.window.remove(id)
        {
            self.window.push(id, member);
        }
        self.main.on_interest(request, marks, router);
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        let candidate = self.window.first_but(incoming).map(|(id, _)| id);
        let victim = match (candidate, self.main.victim(incoming)) {
            (Some(candidate), Some(resident)) if self.window.packets() >= self.window_packets => {
                if self.requests(candidate) > self.requests(resident) {
                    self.admit(candidate);
                    resident
                } else {
                    candidate
                }
            }
            (candidate, resident) => resident.or(candidate)?,
        };
        Some(Victim::whole(victim, router))
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, _: &Router) {
        if !self.set_rank(generation.id, rank) {
            // In a window smaller than itself, a generation would meet its contest half fetched.
            let lacking = usize::from(generation.size).saturating_sub(self.window_packets);
            let moved = lacking.min(self.main_packets);
            self.window_packets += moved;
            self.main_packets -= moved;
            self.window.push_new(generation.id);
            self.sizes.insert(generation.id, generation.size);
            self.sketch.reserve(self.sizes.len());
        }
        self.main.demote_overflow();
        // Only spare room is had without a contest.
        while self.window.packets() > self.window_packets
            && let Some((id, member)) = self.window.first_but(generation.id)
            && self.main.packets() + usize::from(member.packets()) <= self.main_packets
        {
            self.admit(id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        self.set_rank(generation, rank);
        if rank == 0 {
            self.sizes.remove(&generation);
        }
    }

    fn records(&self) -> usize {
        self.window.len() + self.main.records() + self.sizes.len()
    }
}
