//! The pending Interest table. Unlike plain NDN's, it counts the Interests on each face.

mod records;

use std::collections::VecDeque;

use smallvec::SmallVec;

pub(crate) use self::records::{Outstanding, Pending};
use super::generation_map::GenerationMap;
use super::siblings::FaceList;
use crate::coding::prefetch;
use crate::{FaceId, Generation, GenerationId, Time};

/// One face's Interests, oldest first.
pub(crate) struct FaceQueue<R> {
    pub face: FaceId,
    pub records: VecDeque<R>,
}

/// A queue is kept when it empties, and is then used for any face, which spares allocations.
pub(crate) struct FaceQueues<R>(pub SmallVec<[FaceQueue<R>; 2]>);

impl<R> FaceQueues<R> {
    #[inline]
    pub fn on(&self, face: FaceId) -> Option<&VecDeque<R>> {
        Some(&self.0.iter().find(|queue| queue.face == face)?.records)
    }

    #[inline]
    fn on_mut(&mut self, face: FaceId) -> Option<&mut VecDeque<R>> {
        Some(&mut self.0.iter_mut().find(|queue| queue.face == face)?.records)
    }

    #[inline]
    pub fn in_use(&self) -> impl Iterator<Item = &FaceQueue<R>> {
        self.0.iter().filter(|queue| !queue.records.is_empty())
    }

    /// Returns how many the face then has.
    #[inline(always)]
    fn push(&mut self, face: FaceId, record: R) -> usize {
        let own = self.0.iter().position(|queue| queue.face == face);
        let place = own.or_else(|| self.0.iter().position(|queue| queue.records.is_empty()));
        let place = place.unwrap_or_else(|| {
            let records = VecDeque::new();
            self.0.push(FaceQueue { face, records });
            self.0.len() - 1
        });
        let queue = &mut self.0[place];
        queue.face = face;
        queue.records.push_back(record);
        queue.records.len()
    }
}

/// All Interests for one generation.
#[repr(C, align(64))]
pub(crate) struct Entry {
    pub generation: Generation,
    /// The outstanding Interests that are not probes.
    expected: u32,
    pub pending: FaceQueues<Pending>,
    pub outstanding: FaceQueues<Outstanding>,
}

/// The Interests that the node has received.
impl Entry {
    #[inline]
    pub fn add_pending(&mut self, face: FaceId, pending: Pending) {
        self.pending.push(face, pending);
    }

    #[inline]
    pub fn pending_on(&self, face: FaceId) -> usize {
        self.pending.on(face).map_or(0, VecDeque::len)
    }

    #[inline]
    pub fn has_pending(&self) -> bool {
        self.pending.in_use().next().is_some()
    }

    /// Whether any pending Interest is one that the policy kept the store from answering.
    pub fn has_declined(&self) -> bool {
        let mut all = self.pending.0.iter().flat_map(|queue| &queue.records);
        all.any(|pending| pending.was_declined)
    }

    #[inline]
    pub fn waiting_faces(&self) -> impl Iterator<Item = FaceId> {
        self.pending.in_use().map(|queue| queue.face)
    }

    #[inline]
    pub fn only_waiting_face(&self) -> Option<FaceId> {
        let mut faces = self.waiting_faces();
        faces.next().filter(|_| faces.next().is_none())
    }

    pub fn faces_by_longest_wait(&self) -> FaceList {
        let mut faces: FaceList = self.waiting_faces().collect();
        faces.sort_by_key(|&face| self.oldest_pending(face).map(|oldest| oldest.deadline));
        faces
    }

    #[inline]
    pub fn oldest_pending(&self, face: FaceId) -> Option<&Pending> {
        self.pending.on(face)?.front()
    }

    pub fn newest_pending(&self, face: FaceId) -> Option<&Pending> {
        self.pending.on(face)?.back()
    }

    /// Takes the oldest Interest that is pending on `face`.
    #[inline]
    pub fn pop_pending(&mut self, face: FaceId) -> Option<Pending> {
        self.pending.on_mut(face)?.pop_front()
    }

    pub fn clear_pending(&mut self, face: FaceId) {
        self.pending
            .on_mut(face)
            .into_iter()
            .for_each(VecDeque::clear);
    }
}

/// The Interests that the node has sent.
impl Entry {
    /// Returns how many are then outstanding on `face`.
    #[inline(always)]
    pub fn add_outstanding(&mut self, face: FaceId, outstanding: Outstanding) -> usize {
        self.expected += u32::from(!outstanding.is_probe);
        self.outstanding.push(face, outstanding)
    }

    /// The Data packets that can be expected from upstream.
    #[inline]
    pub fn expected(&self) -> usize {
        self.expected as usize
    }

    #[inline]
    pub fn outstanding_on(&self, face: FaceId) -> usize {
        self.outstanding.on(face).map_or(0, VecDeque::len)
    }

    pub fn newest_outstanding(&self, face: FaceId) -> Option<&Outstanding> {
        self.outstanding.on(face)?.back()
    }

    /// Removes the Interest that a reply with this `id` answers. Any packet of a generation serves as
    /// well as another, so a reply to an Interest that has expired stands in for the oldest on its face.
    #[inline(always)]
    pub fn take_answered(&mut self, face: FaceId, id: u64) -> Option<Outstanding> {
        let queue = self.outstanding.on_mut(face)?;
        let answered = match queue.iter().position(|sent| sent.has_id(id)) {
            Some(place @ 1..) => queue.remove(place),
            _ => queue.pop_front(),
        }?;
        self.expected -= u32::from(!answered.is_probe);
        Some(answered)
    }

    /// Removes those whose time has run out, and gives them in the order in which they were sent.
    pub fn take_expired(&mut self, now: Time, lifetime: Time) -> Vec<(FaceId, Outstanding)> {
        let mut expired = Vec::new();
        for FaceQueue { face, records } in &mut self.outstanding.0 {
            while let Some(place) = records.iter().position(|it| it.deadline(lifetime) <= now) {
                expired.extend(records.remove(place).map(|record| (*face, record)));
            }
        }
        self.expected -= expired.iter().filter(|(_, sent)| !sent.is_probe).count() as u32;
        expired.sort_unstable_by_key(|(_, sent)| (sent.sent_at, sent.id));
        expired
    }
}

impl Entry {
    pub fn remove_face(&mut self, face: FaceId) {
        let sent = self.outstanding.on(face).into_iter().flatten();
        self.expected -= sent.filter(|sent| !sent.is_probe).count() as u32;
        self.pending.0.retain(|queue| queue.face != face);
        self.outstanding.0.retain(|queue| queue.face != face);
    }

    /// [`Time::MAX`] if it has no Interest.
    pub fn next_deadline(&self, lifetime: Time) -> Time {
        let oldest = self.pending.in_use().map(|queue| queue.records[0].deadline);
        let sent = self.outstanding.0.iter().flat_map(|queue| &queue.records);
        let deadlines = oldest.chain(sent.map(|sent| sent.deadline(lifetime)));
        deadlines.min().unwrap_or(Time::MAX)
    }

    #[inline]
    fn is_idle(&self) -> bool {
        !self.has_pending() && self.outstanding.in_use().next().is_none()
    }
}

/// Entries live in slots that are reused together with their queues, which a slab would drop.
#[derive(Default)]
pub(crate) struct Pit {
    index: GenerationMap<u32>,
    slots: Vec<Entry>,
    free: Vec<u32>,
}

impl Pit {
    pub fn len(&self) -> usize {
        self.index.len()
    }

    #[inline]
    pub fn find(&self, generation: GenerationId) -> Option<usize> {
        self.index.get(generation).map(|&slot| slot as usize)
    }

    #[inline]
    pub fn get(&self, generation: GenerationId) -> Option<&Entry> {
        Some(&self.slots[self.find(generation)?])
    }

    pub fn insert(&mut self, generation: Generation) -> usize {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(Entry {
                generation,
                expected: 0,
                pending: FaceQueues(SmallVec::new()),
                outstanding: FaceQueues(SmallVec::new()),
            });
            self.slots.len() as u32 - 1
        });
        self.slots[slot as usize].generation = generation;
        self.index.get_or_insert_with(generation.id, || slot);
        slot as usize
    }

    #[inline]
    pub fn remove_if_idle(&mut self, slot: usize) {
        if self.slots[slot].is_idle() {
            self.index.remove(self.slots[slot].generation.id);
            self.free.push(slot as u32);
        }
    }

    #[inline]
    pub fn prefetch_index(&self, generation: GenerationId) {
        self.index.prefetch(generation);
        self.free.last().into_iter().for_each(prefetch);
    }

    /// With no `slot`, fetches the one that a new entry would take.
    #[inline]
    pub fn prefetch_entry(&self, slot: Option<usize>) {
        let slot = slot.or(self.free.last().map(|&free| free as usize));
        slot.into_iter()
            .for_each(|slot| prefetch(&self.slots[slot]));
    }

    /// The slots in use, in an order that is the same on every machine.
    pub fn occupied(&self) -> Vec<usize> {
        let all = 0..self.slots.len();
        all.filter(|&slot| !self.slots[slot].is_idle()).collect()
    }
}

impl std::ops::Index<usize> for Pit {
    type Output = Entry;
    #[inline]
    fn index(&self, slot: usize) -> &Entry {
        &self.slots[slot]
    }
}

impl std::ops::IndexMut<usize> for Pit {
    #[inline]
    fn index_mut(&mut self, slot: usize) -> &mut Entry {
        &mut self.slots[slot]
    }
}
