//! CCP: cache everything, and replace the content of least popularity (Ran et al., "On performance
//! of cache policies in Named Data Networking", section IV). docs/ccp.md lists what the paper
//! leaves open.

use hashlink::LinkedHashSet;
use rustc_hash::FxBuildHasher;

use super::ranking::{Ranking, Score};
use super::requests::Requests;
use crate::part::{Context, Description, Role};
use crate::policy::{Policy, Request, Router, Victim};
use crate::{Generation, GenerationId, InterestMarks, Time};

pub(super) fn description() -> Description {
    let summary = "Evict the least popular, by hits in each counting cycle (Ran et al.)";
    Description::new("ccp", Role::Whole, summary, Ccp::new)
        .number(
            "c",
            0.5,
            [0.0, 1000.0],
            "How the latest cycle's weight grows with its length, per second",
        )
        .time("cycle", 8.0, [0.001, 1e6], "The counting cycle, T")
        .flag(
            "running",
            false,
            "Rank by the hits so far, without waiting for the cycle's end",
        )
}

/// The weight of the latest cycle (α, equation 2).
fn weight(c: f64, cycle: Time) -> f64 {
    1.0 + c * cycle.as_secs_f64()
}

/// Popularity at the end of a cycle (equation 1).
fn popularity(previous: f64, hits: u32, weight: f64) -> f64 {
    (f64::from(hits) * weight + previous) / (weight + 1.0)
}

/// A row of the content popularity table.
struct Row {
    /// The popularity when `cycle` began.
    previous: f64,
    /// The hits in `cycle`.
    hits: Requests,
    cycle: u64,
}

struct Ccp {
    /// Ordered by popularity, then by hits in this cycle.
    table: Ranking<(Score, u32), Row>,
    /// The rows with hits in this cycle.
    counted: LinkedHashSet<GenerationId, FxBuildHasher>,
    cycle: u64,
    cycle_length: Time,
    weight: f64,
    running: bool,
}

impl Ccp {
    fn new(context: &Context) -> Self {
        let cycle_length = context.time("cycle");
        Self {
            table: Ranking::new(),
            counted: LinkedHashSet::default(),
            cycle: 0,
            cycle_length,
            weight: weight(context.number("c"), cycle_length),
            running: context.flag("running"),
        }
    }

    /// Ranks a popularity that holds from the start of `cycle`. Each cycle without a hit divides
    /// every popularity by α + 1, which keeps their order. So they are compared as of cycle 0, in
    /// logarithms, and the end of a cycle touches only the rows that had hits.
    fn score(&self, popularity: f64, cycle: u64) -> Score {
        Score(libm::log(popularity) + cycle as f64 * libm::log(self.weight + 1.0))
    }

    fn end_cycle_if_due(&mut self, now: Time) {
        let cycle = now.as_nanos() / self.cycle_length.as_nanos();
        if cycle == self.cycle {
            return;
        }
        while let Some(id) = self.counted.pop_front() {
            if let Some(row) = self.table.record(id) {
                let hits = std::mem::take(&mut row.hits.whole);
                let current = popularity(row.previous, hits, self.weight);
                (row.previous, row.cycle) = (current, self.cycle + 1);
                let score = self.score(current, self.cycle + 1);
                self.table.set_key(id, (score, 0));
            }
        }
        self.cycle = cycle;
    }

    /// Ranks a row that has just had a hit.
    fn rank(&mut self, id: GenerationId) {
        let Some(row) = self.table.record(id) else {
            return;
        };
        let idle_cycles = (self.cycle - row.cycle) as f64;
        row.previous /= libm::pow(self.weight + 1.0, idle_cycles);
        row.cycle = self.cycle;
        let (previous, hits) = (row.previous, row.hits.whole);
        let score = match self.table.key(id) {
            Some((score, _)) if !self.running => score,
            _ => self.score(popularity(previous, hits, self.weight), self.cycle + 1),
        };
        self.table.set_key(id, (score, hits));
        self.counted.insert(id);
    }
}

impl Policy for Ccp {
    fn on_interest(&mut self, request: &Request, _: &mut InterestMarks, router: &Router) {
        self.end_cycle_if_due(router.now);
        let generation = request.generation;
        let row = self.table.record(generation.id);
        if row.is_some_and(|row| row.hits.count(generation)) {
            self.rank(generation.id);
        }
    }

    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        self.end_cycle_if_due(router.now);
        let (victim, _) = self.table.least_but(incoming)?;
        Some(Victim::whole(victim, router))
    }

    /// The request that fetched new content is its first hit. With a popularity of 0 it would rank
    /// below anything that ever had a hit, and be the next victim however stale the store.
    fn after_insert(&mut self, generation: Generation, rank: u16, router: &Router) {
        if rank > 1 {
            return;
        }
        self.end_cycle_if_due(router.now);
        let mut row = Row {
            previous: 0.0,
            hits: Requests::default(),
            cycle: self.cycle,
        };
        row.hits.whole = 1;
        let score = self.score(popularity(0.0, 1, self.weight), self.cycle);
        self.table.insert(generation.id, (score, 1), row);
        self.rank(generation.id);
    }

    fn after_evict(&mut self, generation: GenerationId, rank: u16, _: &Router) {
        if rank == 0 {
            self.table.remove(generation);
            self.counted.remove(&generation);
        }
    }

    fn records(&self) -> usize {
        self.table.len() + self.counted.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn table_one_of_the_paper() {
        let weight = weight(0.5, Time::from_secs(8));
        assert_eq!(weight, 5.0);
        for (previous, hits, current) in
            [(12.08, 20, 18.68), (21.28, 15, 16.05), (22.14, 30, 28.69)]
        {
            assert!((popularity(previous, hits, weight) - current).abs() < 0.005);
        }
    }
}
