//! The pending Interest table. Unlike plain NDN's, it counts the Interests on each face.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::{FaceId, Generation, GenerationId, InterestMarks, Time};

/// The marks that go upstream with an Interest. The PIT's size is most of a hop's cost, so it keeps
/// no others.
#[derive(Clone, Copy)]
pub(crate) struct KeptMarks {
    token: u32,
    hint: u16,
    pub label: u16,
    position: u16,
    timeout_ms: u16,
    caching_down: bool,
    hops: u8,
    wants_queueing: bool,
}

impl From<InterestMarks> for KeptMarks {
    #[inline]
    fn from(marks: InterestMarks) -> Self {
        Self {
            token: marks.token,
            hint: marks.hint,
            label: marks.label,
            position: marks.position,
            timeout_ms: marks.timeout_ms,
            caching_down: marks.caching_down,
            hops: marks.hops,
            wants_queueing: marks.wants_queueing,
        }
    }
}

impl From<KeptMarks> for InterestMarks {
    #[inline]
    fn from(marks: KeptMarks) -> Self {
        Self {
            token: marks.token,
            hint: marks.hint,
            label: marks.label,
            position: marks.position,
            timeout_ms: marks.timeout_ms,
            caching_down: marks.caching_down,
            hops: marks.hops,
            wants_queueing: marks.wants_queueing,
            nack: None,
            number: 0,
        }
    }
}

/// An Interest that was received and is not yet answered.
#[derive(Clone, Copy)]
pub(crate) struct Pending {
    pub id: u64,
    pub deadline: Time,
    pub marks: KeptMarks,
}

/// An Interest that was sent and is not yet answered.
#[derive(Clone, Copy)]
pub(crate) struct Outstanding {
    pub sent_at: Time,
    /// The low half of its id.
    pub id: u32,
    pub face: FaceId,
    /// The face for which it was sent.
    pub asker: FaceId,
    pub marks: KeptMarks,
    /// It only tests a face, so nobody relies on its answer.
    pub is_probe: bool,
}

impl Outstanding {
    /// The time that the asker's transport waits, if it has a timer of its own.
    pub fn timeout(&self) -> Option<Time> {
        InterestMarks::from(self.marks).timeout()
    }

    pub fn deadline(&self, lifetime: Time) -> Time {
        self.sent_at + self.timeout().map_or(lifetime, |own| own.min(lifetime))
    }
}

/// One face's pending Interests, oldest first.
pub(crate) struct Waiting {
    pub face: FaceId,
    pub interests: VecDeque<Pending>,
}

pub(crate) struct Entry {
    pub generation: Generation,
    /// Queues are kept when they empty, and reused for any face, to spare allocations.
    pub waiting: Vec<Waiting>,
    /// Oldest first.
    outstanding: VecDeque<Outstanding>,
    probes: usize,
}

impl Entry {
    pub fn pending_on(&self, face: FaceId) -> usize {
        self.faces()
            .find(|w| w.face == face)
            .map_or(0, |w| w.interests.len())
    }

    /// The faces that have Interests pending.
    pub fn faces(&self) -> impl Iterator<Item = &Waiting> {
        self.waiting.iter().filter(|w| !w.interests.is_empty())
    }

    /// The Data packets that can be expected from upstream.
    pub fn expected(&self) -> usize {
        self.outstanding.len() - self.probes
    }

    pub fn outstanding_on(&self, face: FaceId) -> usize {
        self.outstanding.iter().filter(|o| o.face == face).count()
    }

    pub fn newest_on(&self, face: FaceId) -> Option<&Outstanding> {
        self.outstanding.iter().rfind(|o| o.face == face)
    }

    /// Takes the oldest Interest that is pending on `face`.
    pub fn pop_pending(&mut self, face: FaceId) -> Option<Pending> {
        let waiting = self.waiting.iter_mut().find(|w| w.face == face)?;
        waiting.interests.pop_front()
    }

    pub fn add_pending(&mut self, face: FaceId, pending: Pending) {
        let own = self.waiting.iter().position(|w| w.face == face);
        let place = own.or_else(|| self.waiting.iter().position(|w| w.interests.is_empty()));
        let place = place.unwrap_or_else(|| {
            self.waiting.push(Waiting {
                face,
                interests: VecDeque::new(),
            });
            self.waiting.len() - 1
        });
        self.waiting[place].face = face;
        self.waiting[place].interests.push_back(pending);
    }

    pub fn add_outstanding(&mut self, outstanding: Outstanding) {
        self.probes += usize::from(outstanding.is_probe);
        self.outstanding.push_back(outstanding);
    }

    /// Removes the Interest that Data `id` from `face` answers. Any packet of a generation serves
    /// as well as another, so late Data stands in for the oldest Interest on its face.
    pub fn satisfy(&mut self, face: FaceId, id: u64) -> Option<Outstanding> {
        let exact = self
            .outstanding
            .iter()
            .position(|o| o.id == id as u32 && o.face == face);
        let place = exact.or_else(|| self.outstanding.iter().position(|o| o.face == face))?;
        self.take_outstanding(place)
    }

    pub fn pop_expired(&mut self, now: Time, lifetime: Time) -> Option<Outstanding> {
        let place = self
            .outstanding
            .iter()
            .position(|o| o.deadline(lifetime) <= now)?;
        self.take_outstanding(place)
    }

    pub fn clear_pending(&mut self, face: FaceId) {
        let own = self.waiting.iter_mut().filter(|w| w.face == face);
        own.for_each(|w| w.interests.clear());
    }

    pub fn remove_face(&mut self, face: FaceId) {
        self.waiting.retain(|w| w.face != face);
        self.outstanding.retain(|o| o.face != face);
        self.probes = self.outstanding.iter().filter(|o| o.is_probe).count();
    }

    pub fn next_deadline(&self, lifetime: Time) -> Option<Time> {
        let pending = self
            .waiting
            .iter()
            .filter_map(|w| w.interests.front())
            .map(|p| p.deadline);
        pending
            .chain(self.outstanding.iter().map(|o| o.deadline(lifetime)))
            .min()
    }

    fn take_outstanding(&mut self, place: usize) -> Option<Outstanding> {
        let outstanding = self.outstanding.remove(place)?;
        self.probes -= usize::from(outstanding.is_probe);
        Some(outstanding)
    }

    fn is_idle(&self) -> bool {
        self.outstanding.is_empty() && self.faces().next().is_none()
    }
}

/// Entries live in slots that are reused with their buffers, which a slab would drop.
#[derive(Default)]
pub(crate) struct Pit {
    index: FxHashMap<GenerationId, usize>,
    slots: Vec<Entry>,
    free: Vec<usize>,
}

impl Pit {
    pub fn len(&self) -> usize {
        self.index.len()
    }

    pub fn find(&self, generation: GenerationId) -> Option<usize> {
        self.index.get(&generation).copied()
    }

    pub fn insert(&mut self, generation: Generation) -> usize {
        let slot = self.free.pop().unwrap_or_else(|| {
            let (waiting, outstanding) = Default::default();
            self.slots.push(Entry {
                generation,
                waiting,
                outstanding,
                probes: 0,
            });
            self.slots.len() - 1
        });
        self.slots[slot].generation = generation;
        self.index.insert(generation.id, slot);
        slot
    }

    pub fn remove_if_idle(&mut self, slot: usize) {
        if self.slots[slot].is_idle() {
            self.index.remove(&self.slots[slot].generation.id);
            self.free.push(slot);
        }
    }

    /// The slots in use, in an order that is the same on every machine.
    pub fn occupied(&self) -> Vec<usize> {
        (0..self.slots.len())
            .filter(|&slot| !self.slots[slot].is_idle())
            .collect()
    }
}

impl std::ops::Index<usize> for Pit {
    type Output = Entry;
    fn index(&self, slot: usize) -> &Entry {
        &self.slots[slot]
    }
}

impl std::ops::IndexMut<usize> for Pit {
    fn index_mut(&mut self, slot: usize) -> &mut Entry {
        &mut self.slots[slot]
    }
}
