//! L: the Interests received on each face during the last τ (section VI-B).

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::coding::prefetch;
use crate::node::prefetch::prefetch_next;
use crate::tables::generation_map::GenerationMap;
use crate::{FaceId, GenerationId, Time};

/// One Interest. There are τ's worth of these, so they are kept small.
#[derive(Clone, Copy)]
struct Entry {
    /// The nanoseconds by which it expires after the one before.
    gap: u32,
    tally: u32,
}

/// No Interest: it only adds to the next one's gap.
const PAUSE: Entry = Entry {
    gap: u32::MAX,
    tally: u32::MAX,
};

/// The Interests for one name on one face.
#[derive(Clone, Copy)]
struct Tally {
    generation: GenerationId,
    /// Its place in `Recent::by_face`.
    face: u32,
    count: u32,
}

#[derive(Default)]
pub(super) struct Recent {
    /// All faces' lists, merged, oldest first.
    entries: VecDeque<Entry>,
    /// When the first and the last of them expire.
    span: Option<(Time, Time)>,
    tallies: Vec<Tally>,
    free_tallies: Vec<u32>,
    by_name: GenerationMap<SmallVec<[(FaceId, u32); 4]>>,
    by_face: Vec<(FaceId, u32)>,
}

impl Recent {
    pub fn add(&mut self, expires: Time, generation: GenerationId, face: FaceId) {
        let own = self.by_name.get_or_insert_with(generation, SmallVec::new);
        let known = own
            .iter()
            .find(|(f, _)| *f == face)
            .map(|&(_, tally)| tally);
        let tally = known.unwrap_or_else(|| {
            let place = self.by_face.iter().position(|(f, _)| *f == face);
            let place = place.unwrap_or_else(|| {
                self.by_face.push((face, 0));
                self.by_face.len() - 1
            });
            let fresh = Tally {
                generation,
                face: place as u32,
                count: 0,
            };
            let tally = self.free_tallies.pop().unwrap_or_else(|| {
                self.tallies.push(fresh);
                self.tallies.len() as u32 - 1
            });
            self.tallies[tally as usize] = fresh;
            own.push((face, tally));
            tally
        });
        self.push(expires, tally);
        let tally = &mut self.tallies[tally as usize];
        tally.count += 1;
        self.by_face[tally.face as usize].1 += 1;
    }

    #[inline]
    fn push(&mut self, expires: Time, tally: u32) {
        let (first, last) = self.span.unwrap_or((expires, expires));
        let mut gap = (expires - last).as_nanos();
        while gap > PAUSE.gap.into() {
            self.entries.push_back(PAUSE);
            gap -= u64::from(PAUSE.gap);
        }
        if self.entries.len() == self.entries.capacity() {
            // Doubling would leave a large network's lists a third empty.
            self.entries.reserve_exact(self.entries.len() / 8 + 64);
        }
        let gap = gap as u32;
        self.entries.push_back(Entry { gap, tally });
        self.span = Some((first, expires));
    }

    /// Removes one expired entry, and gives its name.
    #[inline]
    pub fn pop_expired(&mut self, now: Time) -> Option<GenerationId> {
        let (mut first, last) = self.span.filter(|span| span.0 <= now)?;
        let number = self.entries.pop_front()?.tally;
        while self
            .entries
            .front()
            .is_some_and(|next| next.tally == PAUSE.tally)
        {
            self.entries.pop_front();
            first += Time::from_nanos(PAUSE.gap.into());
        }
        let expiry = |next: &Entry| first + Time::from_nanos(next.gap.into());
        self.span = self.entries.front().map(|next| (expiry(next), last));
        let tally = &mut self.tallies[number as usize];
        tally.count -= 1;
        self.by_face[tally.face as usize].1 -= 1;
        if tally.count == 0 {
            self.free_tallies.push(number);
            let own = self.by_name.get_mut(tally.generation)?;
            own.retain(|(_, other)| *other != number);
            if own.is_empty() {
                self.by_name.remove(tally.generation);
            }
        }
        Some(tally.generation)
    }

    /// One face's entry in [`Self::rates`], for many faces at the cost of one look-up.
    pub fn rate_of(&self, generation: GenerationId) -> impl Fn(FaceId) -> Option<f64> {
        let own = self.by_name.get(generation).map_or(&[][..], |own| own);
        move |face| Some(self.rate(own.iter().find(|(f, _)| *f == face)?.1))
    }

    /// The generation's share of each face's Interests (λ, equation 6), where it is above zero.
    pub fn rates(&self, generation: GenerationId) -> impl Iterator<Item = f64> {
        let own = self.by_name.get(generation).into_iter().flatten();
        own.map(|&(_, tally)| self.rate(tally))
    }

    fn rate(&self, tally: u32) -> f64 {
        let Tally { face, count, .. } = self.tallies[tally as usize];
        f64::from(count) / f64::from(self.by_face[face as usize].1)
    }

    /// Whether any face but `face` has asked for the generation.
    pub fn is_asked_beside(&self, generation: GenerationId, face: FaceId) -> bool {
        let mut own = self.by_name.get(generation).into_iter().flatten();
        own.any(|&(other, _)| other != face)
    }

    pub fn contains(&self, generation: GenerationId) -> bool {
        self.by_name.get(generation).is_some()
    }

    #[inline]
    pub fn prefetch(&self, step: u8, generation: GenerationId, is_data: bool) {
        if step == 2 {
            self.by_name.prefetch(generation);
            self.entries.front().into_iter().for_each(prefetch);
            prefetch(&self.by_face[..]);
            prefetch_next(&self.entries);
            return;
        }
        let own = self
            .by_name
            .get(generation)
            .filter(|_| !is_data)
            .into_iter()
            .flatten();
        let oldest = self.entries.front().map(|oldest| oldest.tally);
        let tallies = own.map(|&(_, tally)| tally).chain(oldest);
        tallies
            .filter_map(|tally| self.tallies.get(tally as usize))
            .for_each(prefetch);
    }

    pub fn last_expiry(&self) -> Option<Time> {
        self.span.map(|span| span.1)
    }

    pub fn records(&self) -> usize {
        self.entries.len() + self.by_name.len()
    }
}

#[test]
fn entries_expire_on_time_however_far_apart() {
    let id = crate::ObjectId::new(0, 0, 0)
        .and_then(|object| object.generation(0))
        .unwrap();
    let long = u64::from(u32::MAX);
    let times = [5, 5, 5 + long, 6 + 2 * long, 9 * long].map(Time::from_nanos);
    let mut recent = Recent::default();
    times
        .iter()
        .for_each(|&time| recent.add(time, id, FaceId(0)));
    for time in times {
        assert_eq!(recent.pop_expired(time - Time::from_nanos(1)), None);
        assert_eq!(recent.pop_expired(time), Some(id));
    }
    assert_eq!((recent.records(), recent.last_expiry()), (0, None));
}
