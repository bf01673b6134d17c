//! PopNetCod: each router caches as many packets of a generation as its other faces have lately
//! asked for, and tells its neighbours so that one path holds one copy.
//!
//! Saltarin, Braun, Bourtsoulaze and Thomos, "PopNetCod: A Popularity-based Caching Policy for
//! Network Coding enabled Named Data Networking". The defaults follow its text; each flag is one
//! other reading, and docs/popnetcod.md measures them.

mod promised;
mod recent;

use hashlink::LinkedHashSet;
use rustc_hash::FxBuildHasher;

use self::promised::Promised;
use self::recent::Recent;
use crate::part::{Context, Description, Role};
use crate::policy::{Arrival, Outcome, Policy, Request, Router, Victim};
use crate::{DataMarks, Generation, GenerationId, InterestMarks, Time};

pub(super) fn description() -> Description {
    let summary = "Cache by each face's recent popularity, one copy on a path (Saltarin et al.)";
    Description::new("popnetcod", Role::Whole, summary, PopNetCod::new)
        .remembering_interests_for("tau")
        .time(
            "tau",
            10.0,
            [0.001, 3600.0],
            "the observation period τ of equation 6",
        )
        .flag(
            "decide_aggregated",
            false,
            "apply equation 9 to aggregated Interests too",
        )
        .flag(
            "count_flagged",
            false,
            "add Interests marked CachingDown to L too",
        )
        .flag(
            "ignore_caching_down",
            false,
            "treat Interests marked CachingDown like any other",
        )
        .flag(
            "ignore_cached_up",
            false,
            "cache Data marked CachedUp like any other",
        )
        .flag(
            "flag_hits",
            false,
            "mark replies from the store CachedUp too",
        )
        .flag(
            "asking_face",
            false,
            "include the asking face in equation 9",
        )
        .flag("clamp_need", false, "count a negative δ in equation 9 as 0")
        .flag(
            "keep_promises",
            false,
            "let Data leave its entry in A, until the Interest expires",
        )
        .flag(
            "keep_candidates",
            false,
            "leave a name in E until it has left the store",
        )
        .flag(
            "fill_free_room",
            false,
            "cache every packet while the store has room",
        )
        .flag(
            "whole_generations",
            false,
            "round equation 7 up to a whole generation, as it is rounded to a whole plain packet",
        )
}

struct PopNetCod {
    tau: Time,
    interest_lifetime: Time,
    reading: Reading,
    /// L.
    recent: Recent,
    /// A.
    promised: Promised,
    /// E: held generations whose popularity has fallen, each once, oldest first.
    candidates: LinkedHashSet<GenerationId, FxBuildHasher>,
}

struct Reading {
    decide_aggregated: bool,
    count_flagged: bool,
    ignore_caching_down: bool,
    ignore_cached_up: bool,
    flag_hits: bool,
    asking_face: bool,
    clamp_need: bool,
    keep_promises: bool,
    keep_candidates: bool,
    fill_free_room: bool,
    whole_generations: bool,
}

impl PopNetCod {
    fn new(context: &Context) -> Self {
        Self {
            tau: context.time("tau"),
            interest_lifetime: context.interest_lifetime,
            reading: Reading {
                decide_aggregated: context.flag("decide_aggregated"),
                count_flagged: context.flag("count_flagged"),
                ignore_caching_down: context.flag("ignore_caching_down"),
                ignore_cached_up: context.flag("ignore_cached_up"),
                flag_hits: context.flag("flag_hits"),
                asking_face: context.flag("asking_face"),
                clamp_need: context.flag("clamp_need"),
                keep_promises: context.flag("keep_promises"),
                keep_candidates: context.flag("keep_candidates"),
                fill_free_room: context.flag("fill_free_room"),
                whole_generations: context.flag("whole_generations"),
            },
            recent: Recent::default(),
            promised: Promised::default(),
            candidates: LinkedHashSet::default(),
        }
    }

    /// The packets to hold for a face that asks at `rate` (M, equation 7).
    fn target(&self, rate: f64, size: u16, router: &Router) -> f64 {
        match self.reading.whole_generations && rate > 0.0 {
            true => size.into(),
            false => f64::from(size).min(rate * router.store.capacity() as f64),
        }
    }

    /// Whether the other downstream faces' mean need is positive (Δ+ > 0, equation 9). Only its
    /// sign matters, so the sum serves; with no other face it is 0.
    fn is_needed(&self, request: &Request, router: &Router) -> bool {
        let Generation { id, size } = request.generation;
        if !self.reading.asking_face && !self.recent.is_asked_beside(id, request.face) {
            return false;
        }
        let (rate_of, unsent_on) = (self.recent.rate_of(id), router.store.unsent_ranks(id));
        // The packets that a face still needs cached (δ, equation 8).
        let need = |face| {
            let target = rate_of(face).map_or(0.0, |rate| self.target(rate, size, router));
            let need = target - f64::from(unsent_on(face));
            if self.reading.clamp_need {
                need.max(0.0)
            } else {
                need
            }
        };
        let faces = router.downstream.iter().copied();
        let others = faces.filter(|&face| self.reading.asking_face || face != request.face);
        others.map(need).sum::<f64>() > 0.0
    }

    /// The whole packets that no face needs (Δ−, equations 10 and 11).
    fn surplus(&self, id: GenerationId, router: &Router) -> u16 {
        let size = router.store.size(id).unwrap_or(0);
        let targets = self
            .recent
            .rates(id)
            .map(|rate| self.target(rate, size, router));
        (f64::from(router.store.rank(id)) - targets.fold(0.0, f64::max)) as u16
    }

    /// Algorithm 2, and the expiry of A.
    fn update(&mut self, router: &Router) {
        let mut previous = None;
        while let Some(generation) = self.recent.pop_expired(router.now) {
            if previous.replace(generation) != Some(generation) && router.store.rank(generation) > 0
            {
                self.candidates.replace(generation);
            }
        }
        self.promised.expire(router.now);
    }
}

impl Policy for PopNetCod {
    /// Algorithm 1. The forwarder has done lines 3 to 5 and 11 to 14.
    fn on_interest(&mut self, request: &Request, marks: &mut InterestMarks, router: &Router) {
        self.update(router);
        let flagged = marks.caching_down && !self.reading.ignore_caching_down;
        if !flagged || self.reading.count_flagged {
            self.recent
                .add(router.now + self.tau, request.generation.id, request.face);
        }
        let decides = match request.outcome {
            Outcome::Hit => false,
            Outcome::Aggregated => self.reading.decide_aggregated,
            Outcome::Forwarded => true,
        };
        if !flagged && decides && self.is_needed(request, router) {
            self.promised
                .add(router.now + self.interest_lifetime, request.generation.id);
            marks.caching_down = true;
        }
    }

    fn before_reply(&mut self, marks: &mut DataMarks) {
        marks.cached_up = self.reading.flag_hits;
    }

    /// Algorithm 3, lines 1 to 6. The manager does lines 16 to 19.
    fn should_cache(&mut self, arrival: &Arrival, router: &Router) -> bool {
        self.update(router);
        let cached_up = arrival.marks.cached_up && !self.reading.ignore_cached_up;
        let generation = arrival.generation.id;
        let is_promised = match (cached_up, self.reading.keep_promises) {
            (true, _) => false,
            (false, true) => self.promised.contains(generation),
            (false, false) => self.promised.take(generation),
        };
        is_promised || (self.reading.fill_free_room && router.store.free() > 0)
    }

    /// Algorithm 3, lines 7 to 15, in one pass over E. A name that is taken from E comes back when
    /// more of its Interests expire.
    fn choose_victim(&mut self, _: GenerationId, router: &Router) -> Option<Victim> {
        for _ in 0..self.candidates.len() {
            let generation = self.candidates.pop_front()?;
            if self.reading.keep_candidates {
                self.candidates.insert(generation);
            }
            if let packets @ 1.. = self.surplus(generation, router) {
                return Some(Victim {
                    generation,
                    packets,
                });
            }
        }
        None
    }

    fn after_insert(&mut self, generation: Generation, _: u16, _: &Router) {
        // With τ below the round trip a name can leave L before it is cached, and never reach E.
        if !self.recent.contains(generation.id) {
            self.candidates.replace(generation.id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.candidates.remove(&generation);
        }
    }

    /// Packets keep L and A up to date; the timer only empties them when packets stop.
    fn poll_timeout(&self) -> Option<Time> {
        self.recent.last_expiry().max(self.promised.last_expiry())
    }

    fn handle_timeout(&mut self, router: &Router) {
        self.update(router);
    }

    fn prefetch(&self, step: u8, generation: GenerationId, is_data: bool) {
        self.recent.prefetch(step, generation, is_data);
        if step == 2 {
            self.promised.prefetch(generation, is_data);
        }
    }

    fn records(&self) -> usize {
        self.recent.records() + self.promised.records() + self.candidates.len()
    }
}
