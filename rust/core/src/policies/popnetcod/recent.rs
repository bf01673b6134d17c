//! L: the Interests received on each face during the last τ (section VI-B).

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{FaceId, GenerationId, Time};

#[derive(Default)]
pub(super) struct Recent {
    /// All faces' lists, merged, oldest first: when each entry expires.
    entries: VecDeque<(Time, GenerationId, FaceId)>,
    by_name: FxHashMap<GenerationId, SmallVec<[(FaceId, u32); 4]>>,
    by_face: FxHashMap<FaceId, u32>,
}

impl Recent {
    pub fn add(&mut self, expires: Time, generation: GenerationId, face: FaceId) {
        self.entries.push_back((expires, generation, face));
        *self.by_face.entry(face).or_default() += 1;
        let counts = self.by_name.entry(generation).or_default();
        match counts.iter_mut().find(|(f, _)| *f == face) {
            Some((_, count)) => *count += 1,
            None => counts.push((face, 1)),
        }
    }

    /// Removes one expired entry, and gives its name.
    pub fn pop_expired(&mut self, now: Time) -> Option<GenerationId> {
        let &(_, generation, face) = self.entries.front().filter(|entry| entry.0 <= now)?;
        self.entries.pop_front();
        *self.by_face.get_mut(&face)? -= 1;
        let counts = self.by_name.get_mut(&generation)?;
        counts.retain(|(f, count)| {
            *count -= u32::from(*f == face);
            *count > 0
        });
        if counts.is_empty() {
            self.by_name.remove(&generation);
        }
        Some(generation)
    }

    /// One face's entry in [`Self::rates`], for many faces at the cost of one look-up.
    pub fn rate_of(&self, generation: GenerationId) -> impl Fn(FaceId) -> Option<f64> {
        let counts = self
            .by_name
            .get(&generation)
            .map_or(&[][..], |counts| counts);
        move |face| {
            let &(_, count) = counts.iter().find(|(f, _)| *f == face)?;
            Some(f64::from(count) / f64::from(self.by_face[&face]))
        }
    }

    /// The generation's share of each face's Interests (λ, equation 6), where it is above zero.
    pub fn rates(&self, generation: GenerationId) -> impl Iterator<Item = f64> {
        let counts = self.by_name.get(&generation).into_iter().flatten();
        counts.map(|&(face, count)| f64::from(count) / f64::from(self.by_face[&face]))
    }

    pub fn contains(&self, generation: GenerationId) -> bool {
        self.by_name.contains_key(&generation)
    }

    pub fn last_expiry(&self) -> Option<Time> {
        self.entries.back().map(|entry| entry.0)
    }

    pub fn records(&self) -> usize {
        self.entries.len() + self.by_name.len()
    }
}
