//! The pending Interest table. Unlike plain NDN's, it counts the Interests on each face.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::{FaceId, Generation, GenerationId, InterestMarks, Time};

/// An Interest that was received and is not yet answered.
#[derive(Clone, Copy)]
pub(crate) struct Pending {
    pub id: u64,
    pub deadline: Time,
    pub marks: InterestMarks,
}

/// An Interest that was sent and is not yet answered.
#[derive(Clone, Copy)]
pub(crate) struct Outstanding {
    pub id: u64,
    pub sent_at: Time,
    pub deadline: Time,
    pub face: FaceId,
    /// The app whose transport has set the deadline.
    pub timed_by: Option<FaceId>,
    pub marks: InterestMarks,
    /// It only tests a face, so nobody relies on its answer.
    pub is_probe: bool,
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
            .position(|o| o.id == id && o.face == face);
        let place = exact.or_else(|| self.outstanding.iter().position(|o| o.face == face))?;
        self.take_outstanding(place)
    }

    pub fn pop_expired(&mut self, now: Time) -> Option<Outstanding> {
        let place = self.outstanding.iter().position(|o| o.deadline <= now)?;
        self.take_outstanding(place)
    }

    pub fn remove_face(&mut self, face: FaceId) {
        self.waiting.retain(|w| w.face != face);
        self.outstanding.retain(|o| o.face != face);
        self.probes = self.outstanding.iter().filter(|o| o.is_probe).count();
    }

    pub fn next_deadline(&self) -> Option<Time> {
        let pending = self
            .waiting
            .iter()
            .filter_map(|w| w.interests.front())
            .map(|p| p.deadline);
        pending
            .chain(self.outstanding.iter().map(|o| o.deadline))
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
