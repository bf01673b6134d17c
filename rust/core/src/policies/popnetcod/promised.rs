//! A: the packets that the router has decided to cache when they come (section VI-B).

use std::collections::VecDeque;

use crate::node::prefetch::prefetch_next;
use crate::tables::generation_map::GenerationMap;
use crate::{GenerationId, Time};

#[derive(Default)]
struct Count {
    /// Entries in the queue.
    made: u32,
    /// Of those, the oldest ones, whose packets have come.
    kept: u32,
}

#[derive(Default)]
pub(super) struct Promised {
    /// When each promise's Interest expires, oldest first.
    expiries: VecDeque<(Time, GenerationId)>,
    counts: GenerationMap<Count>,
}

impl Promised {
    pub fn add(&mut self, expires: Time, generation: GenerationId) {
        self.expiries.push_back((expires, generation));
        self.counts
            .get_or_insert_with(generation, Count::default)
            .made += 1;
    }

    /// Uses up the generation's oldest promise, if it has one.
    pub fn take(&mut self, generation: GenerationId) -> bool {
        let open = self
            .counts
            .get_mut(generation)
            .filter(|count| count.kept < count.made);
        open.map(|count| count.kept += 1).is_some()
    }

    pub fn contains(&self, generation: GenerationId) -> bool {
        self.counts.get(generation).is_some()
    }

    pub fn expire(&mut self, now: Time) {
        while let Some(&(_, generation)) = self.expiries.front().filter(|entry| entry.0 <= now) {
            self.expiries.pop_front();
            if let Some(count) = self.counts.get_mut(generation) {
                count.made -= 1;
                count.kept = count.kept.saturating_sub(1);
                if count.made == 0 {
                    self.counts.remove(generation);
                }
            }
        }
    }

    #[inline]
    pub fn prefetch(&self, generation: GenerationId, is_data: bool) {
        self.counts.prefetch(generation);
        for end in [self.expiries.front(), self.expiries.back()]
            .into_iter()
            .flatten()
        {
            crate::coding::prefetch(end);
        }
        if !is_data {
            prefetch_next(&self.expiries);
        }
    }

    pub fn last_expiry(&self) -> Option<Time> {
        self.expiries.back().map(|entry| entry.0)
    }

    pub fn records(&self) -> usize {
        self.expiries.len() + self.counts.len()
    }
}
