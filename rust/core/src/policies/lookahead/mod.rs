//! Lookahead: cache everything, and evict what no viewer is coming to. docs/lookahead.md explains it.
//!
//! A generation's worth is the hits a second that each of its packets can expect: from the viewers
//! that are on their way to it, and from those not yet seen, going by its past requests.

mod audience;
mod viewers;

use hashlink::LinkedHashSet;
use rustc_hash::FxBuildHasher;

use self::audience::Audience;
use self::viewers::{Viewers, segment};
use super::ranking::{Ranking, Score};
use crate::part::{Context, Description, Role};
use crate::policy::{Policy, Request, Router, Victim};
use crate::time::earliest;
use crate::{Generation, GenerationId, InterestMarks, Time};

/// A victim is the least of at most this many generations, each valued afresh.
const CANDIDATES: usize = 16;
/// One more generation is valued for every so many packets evicted.
const PACKETS_PER_TURN: usize = 4;

pub(super) fn description() -> Description {
    let summary = "Evict what no viewer is coming to; without a sequence, what is least in demand";
    Description::new("lookahead", Role::Whole, summary, Lookahead::new)
        .time(
            "history",
            10.0,
            [0.001, 1e6],
            "The time in which a past request's weight falls to 1/e",
        )
        .flag(
            "audience",
            false,
            "Learn how often viewers come, how far they watch and at what quality",
        )
}

/// A held generation's past requests, each weighed down by its age.
struct Past {
    size: u16,
    requests: f64,
    /// When `requests` held, in units of the history.
    at: f64,
}

struct Lookahead {
    viewers: Viewers,
    audience: Option<Box<Audience>>,
    ranking: Ranking<Score, Past>,
    /// Held generations that are new, or that a viewer has reached or left, since the last eviction.
    changed: LinkedHashSet<GenerationId, FxBuildHasher>,
    /// All held generations, the one valued longest ago first.
    rota: LinkedHashSet<GenerationId, FxBuildHasher>,
    history: f64,
}

impl Lookahead {
    fn new(context: &Context) -> Self {
        Self {
            viewers: Viewers::new(),
            audience: context.flag("audience").then(Box::default),
            ranking: Ranking::new(),
            changed: LinkedHashSet::default(),
            rota: LinkedHashSet::default(),
            history: context.number("history"),
        }
    }

    fn clock(&self, now: Time) -> f64 {
        now.as_secs_f64() / self.history
    }

    /// Values a generation afresh. Its score is the logarithm of its worth plus the clock, which
    /// cancels the fading of past requests: with no viewer coming, a score stays true as it stands.
    fn revalue(&mut self, id: GenerationId, router: &Router) -> Option<Score> {
        let clock = self.clock(router.now);
        let past = self.ranking.record(id)?;
        // Viewers not yet seen start at the beginning, so they matter less to a later segment.
        let unseen = past.requests / self.history / f64::from(1 + segment(id.object()));
        let generation = Generation {
            id,
            size: past.size,
        };
        let coming = self.viewers.demand(generation, router);
        let learnt = self
            .audience
            .as_ref()
            .and_then(|audience| audience.rate(router.now, id.object()));
        let score = Score(if let Some(unseen) = learnt {
            libm::log(coming + unseen) + clock
        } else if coming > 0.0 {
            libm::log(coming + unseen * libm::exp(past.at - clock)) + clock
        } else {
            libm::log(unseen) + past.at
        });
        if self.ranking.key(id) != Some(score) {
            self.ranking.set_key(id, score);
        }
        self.rota.to_back(&id);
        Some(score)
    }

    /// Worth mostly rises, as viewers draw near, so the lowest scores are checked until one holds.
    fn least_worth(&mut self, router: &Router) -> Option<GenerationId> {
        let mut least: Option<(Score, GenerationId)> = None;
        for _ in 0..CANDIDATES {
            let (id, old) = self.ranking.iter().next()?;
            if least.is_some_and(|(score, _)| score <= old) {
                break;
            }
            let candidate = (self.revalue(id, router)?, id);
            least = Some(least.map_or(candidate, |least| least.min(candidate)));
        }
        least.map(|(_, id)| id)
    }
}

impl Policy for Lookahead {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, router: &Router) {
        let (id, clock) = (request.generation.id, self.clock(router.now));
        let before = self.viewers.observe(router.now, request.face, id);
        if let (Some(audience), Some(before)) = (&mut self.audience, before)
            && before.object() != id.object()
        {
            audience.count(router.now, before.object());
        }
        if before != Some(id) || request.generation.is_plain() {
            let held = before
                .into_iter()
                .chain([id])
                .filter(|id| self.rota.contains(id));
            self.changed.extend(held);
        }
        if let Some(past) = self.ranking.record(id) {
            past.requests = past.requests * libm::exp(past.at - clock) + 1.0 / f64::from(past.size);
            past.at = clock;
        }
    }

    fn choose_victim(&mut self, _: GenerationId, router: &Router) -> Option<Victim> {
        while let Some(id) = self.changed.pop_front() {
            self.revalue(id, router);
        }
        let victim = Victim::whole(self.least_worth(router)?, router);
        // Worth falls unnoticed when a viewer leaves, or passes by on another path. So the packets
        // evicted pay for valuing others in turn.
        let turns = usize::from(victim.packets).div_ceil(PACKETS_PER_TURN);
        for _ in 0..turns.min(self.rota.len()) {
            let stalest = *self.rota.front()?;
            self.revalue(stalest, router);
        }
        Some(victim)
    }

    fn after_insert(&mut self, generation: Generation, rank: u16, router: &Router) {
        let Generation { id, size } = generation;
        if rank == 1 {
            let at = self.clock(router.now);
            let requests = 1.0 / f64::from(size);
            self.ranking
                .insert(id, Score(at), Past { size, requests, at });
            self.rota.insert(id);
            self.changed.insert(id);
        }
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.ranking.remove(generation);
            self.changed.remove(&generation);
            self.rota.remove(&generation);
        }
    }

    fn poll_timeout(&self) -> Option<Time> {
        let fading = self
            .audience
            .as_ref()
            .and_then(|audience| audience.poll_timeout());
        earliest(self.viewers.poll_timeout(), fading)
    }

    fn handle_timeout(&mut self, router: &Router) {
        self.viewers.forget_silent_titles(router.now);
        if let Some(audience) = &mut self.audience {
            audience.fade(router.now);
        }
    }

    fn records(&self) -> usize {
        self.ranking.len()
            + self.changed.len()
            + self.rota.len()
            + self.viewers.len()
            + self.audience.as_ref().map_or(0, |audience| audience.len())
    }
}
