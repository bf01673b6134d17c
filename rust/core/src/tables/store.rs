//! The coded content store (PopNetCod, section III-C).

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::siblings::Groups;
use crate::coding::{Packet, Recoder};
use crate::random::Rng;
use crate::{FaceId, Generation, GenerationId};

/// A router's coded packets. Policies can read it; only its [`crate::StoreManager`] changes it.
pub struct Store {
    entries: FxHashMap<GenerationId, Entry>,
    occupancy: usize,
    capacity: usize,
}

/// Kept small, because plain NDN has an entry for every packet.
enum Entry {
    /// One plain packet; `None` where payloads are only counted.
    Plain(Option<Packet>),
    Coded(Box<Matrix>),
}

struct Matrix {
    rows: Recoder,
    /// σ, for the faces on which it is above zero. It never exceeds the rank.
    sent: SmallVec<[(FaceId, u16); 6]>,
}

impl Matrix {
    fn rank(&self) -> u16 {
        self.rows.rank() as u16
    }

    fn sent(&self, face: FaceId) -> u16 {
        self.sent
            .iter()
            .find(|(f, _)| *f == face)
            .map_or(0, |&(_, count)| count)
    }

    fn count_sent(&mut self, face: FaceId) {
        let rank = self.rank();
        match self.sent.iter_mut().find(|(f, _)| *f == face) {
            Some((_, count)) => *count = rank.min(*count + 1),
            None => self.sent.push((face, 1)),
        }
    }
}

impl Entry {
    fn rank(&self) -> u16 {
        match self {
            Self::Plain(_) => 1,
            Self::Coded(matrix) => matrix.rank(),
        }
    }

    fn size(&self) -> u16 {
        match self {
            Self::Plain(_) => 1,
            Self::Coded(matrix) => matrix.rows.size() as u16,
        }
    }
}

impl Store {
    pub(crate) fn new(capacity: usize) -> Self {
        Self {
            entries: FxHashMap::default(),
            occupancy: 0,
            capacity,
        }
    }

    /// The most packets that it may hold (M).
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The packets that it holds.
    pub fn occupancy(&self) -> usize {
        self.occupancy
    }

    /// Room left, in packets.
    pub fn free(&self) -> usize {
        self.capacity - self.occupancy
    }

    /// The packets held of one generation.
    pub fn rank(&self, generation: GenerationId) -> u16 {
        self.entries.get(&generation).map_or(0, Entry::rank)
    }

    /// A held generation's size in packets.
    pub fn size(&self, generation: GenerationId) -> Option<u16> {
        self.entries.get(&generation).map(Entry::size)
    }

    /// Packets made from the store and sent on `face` (σ). Plain packets are not counted.
    pub fn sent(&self, generation: GenerationId, face: FaceId) -> u16 {
        match self.entries.get(&generation) {
            Some(Entry::Coded(matrix)) => matrix.sent(face),
            _ => 0,
        }
    }

    /// Packets that are probably still innovative to the neighbour on `face` (ξ, equation 1).
    pub fn unsent_rank(&self, generation: GenerationId, face: FaceId) -> u16 {
        self.unsent_ranks(generation)(face)
    }

    /// [`Self::unsent_rank`], for many faces at the cost of one look-up.
    #[inline]
    pub(crate) fn unsent_ranks(&self, generation: GenerationId) -> impl Fn(FaceId) -> u16 {
        let entry = self.entries.get(&generation);
        move |face| match entry {
            Some(Entry::Coded(matrix)) => matrix.rank() - matrix.sent(face),
            Some(Entry::Plain(_)) => 1,
            None => 0,
        }
    }

    /// Whether what is held under this name, if anything, has this size.
    pub(crate) fn agrees_with(&self, generation: Generation) -> bool {
        self.size(generation.id)
            .is_none_or(|size| size == generation.size)
    }

    /// A packet for `face`, if the store can make one that is probably innovative there.
    ///
    /// What was sent to a face in `siblings` reaches the same client, and so counts against `face`.
    /// A generation at full rank always answers: nothing from upstream could add to it.
    pub(crate) fn serve(
        &mut self,
        generation: GenerationId,
        face: FaceId,
        siblings: &Groups,
        rng: &mut Rng,
    ) -> Option<Packet> {
        match self.entries.get_mut(&generation)? {
            Entry::Plain(Some(packet)) => Some(packet.clone()),
            Entry::Plain(None) => Some(Packet::new(&[], None)),
            Entry::Coded(matrix) => {
                let elsewhere = siblings.most(|sibling| matrix.sent(sibling).into());
                let had = usize::from(matrix.sent(face)) + elsewhere;
                if !matrix.rows.is_full() && matrix.rows.rank() <= had {
                    return None;
                }
                matrix.count_sent(face);
                matrix.rows.recode(rng)
            }
        }
    }

    pub(crate) fn count_sent(&mut self, generation: GenerationId, face: FaceId) {
        if let Some(Entry::Coded(matrix)) = self.entries.get_mut(&generation) {
            matrix.count_sent(face);
        }
    }

    /// Forgets σ for a face whose number may be used again.
    pub(crate) fn forget(&mut self, generation: Option<GenerationId>, face: FaceId) {
        let forget = |entry: &mut Entry| {
            if let Entry::Coded(matrix) = entry {
                matrix.sent.retain(|(f, _)| *f != face);
            }
        };
        match generation {
            Some(generation) => self
                .entries
                .get_mut(&generation)
                .into_iter()
                .for_each(forget),
            None => self.entries.values_mut().for_each(forget),
        }
    }

    pub(crate) fn is_innovative(&self, generation: Generation, packet: &Packet) -> bool {
        match self.entries.get(&generation.id) {
            Some(Entry::Coded(matrix)) => matrix.rows.is_innovative(packet),
            Some(Entry::Plain(_)) => false,
            None => generation.is_plain() || packet.coefficients().iter().any(|&c| c != 0),
        }
    }

    /// Adds an innovative packet, and returns a combination of all that is now held in which it
    /// takes part (Algorithm 3, lines 16 and 17). `None` if it was not added.
    pub(crate) fn insert(
        &mut self,
        generation: Generation,
        packet: &Packet,
        rng: &mut Rng,
    ) -> Option<Packet> {
        if self.free() == 0 {
            return None;
        }
        let recoded = match self.entries.get_mut(&generation.id) {
            Some(Entry::Coded(matrix)) => matrix.rows.insert_and_recode(packet, rng).ok()??,
            Some(Entry::Plain(_)) => return None,
            None if generation.is_plain() => {
                let kept = packet.payload_len().map(|_| packet.clone());
                self.entries.insert(generation.id, Entry::Plain(kept));
                packet.clone()
            }
            None => {
                let mut rows = Recoder::new(generation.size.into());
                let recoded = rows.insert_and_recode(packet, rng).ok()??;
                let matrix = Matrix {
                    rows,
                    sent: SmallVec::new(),
                };
                self.entries
                    .insert(generation.id, Entry::Coded(Box::new(matrix)));
                recoded
            }
        };
        self.occupancy += 1;
        Some(recoded)
    }

    /// Evicts up to `packets`, leaving a random subspace, and lowers σ by as many on every face.
    pub(crate) fn evict(&mut self, generation: GenerationId, packets: u16, rng: &mut Rng) {
        let Some(entry) = self.entries.get_mut(&generation) else {
            return;
        };
        self.occupancy -= usize::from(packets.min(entry.rank()));
        match entry {
            Entry::Coded(matrix) if packets < matrix.rank() => {
                matrix.rows.evict(packets.into(), rng);
                matrix.sent.retain(|(_, count)| {
                    *count = count.saturating_sub(packets);
                    *count > 0
                });
            }
            _ => drop(self.entries.remove(&generation)),
        }
    }
}
