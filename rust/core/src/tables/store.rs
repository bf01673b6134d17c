//! The coded content store (PopNetCod, section III-C).

use super::generation_map::GenerationMap;
use super::sent::SentCounts;
use super::siblings::SiblingSets;
use crate::coding::{Packet, Recoder, prefetch};
use crate::random::Rng;
use crate::{FaceId, Generation, GenerationId, InterestMarks};

/// A router's coded packets. Policies can read it; only its [`crate::StoreManager`] changes it.
pub struct Store {
    entries: GenerationMap<Entry>,
    occupancy: usize,
    capacity: usize,
    withheld: u64,
}

/// Kept small, because plain NDN has an entry for every packet.
enum Entry {
    /// One plain packet; `None` where payloads are only counted.
    Plain(Option<Packet>),
    Coded(Box<Matrix>),
}

struct Matrix {
    rows: Recoder,
    sent: SentCounts,
}

impl Matrix {
    fn rank(&self) -> u16 {
        self.rows.rank() as u16
    }

    fn sent(&self, face: FaceId) -> u16 {
        self.sent.on(face)
    }

    fn count_sent(&mut self, face: FaceId) {
        self.sent.add(face, self.rank());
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
            entries: GenerationMap::default(),
            occupancy: 0,
            capacity,
            withheld: 0,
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

    /// About how many Interests went upstream only because σ still counted an earlier download.
    pub fn withheld(&self) -> u64 {
        self.withheld
    }

    /// The packets held of one generation.
    pub fn rank(&self, generation: GenerationId) -> u16 {
        self.entries.get(generation).map_or(0, Entry::rank)
    }

    /// A held generation's size in packets.
    pub fn size(&self, generation: GenerationId) -> Option<u16> {
        self.entries.get(generation).map(Entry::size)
    }

    /// Packets made from the store and sent on `face` (σ). Plain packets are not counted.
    pub fn sent(&self, generation: GenerationId, face: FaceId) -> u16 {
        match self.entries.get(generation) {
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
        let entry = self.entries.get(generation);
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

    /// A packet, if the store can make one that is probably innovative on `face`. What was sent to its
    /// `siblings` reaches the same client, and so counts as sent on `face`.
    ///
    /// A generation at full rank always answers: nothing from upstream could add to it.
    pub(crate) fn serve(
        &mut self,
        generation: GenerationId,
        face: FaceId,
        siblings: &SiblingSets,
        asked: &InterestMarks,
        rng: &mut Rng,
    ) -> Option<Packet> {
        match self.entries.get_mut(generation)? {
            Entry::Plain(Some(packet)) => Some(packet.clone()),
            Entry::Plain(None) => Some(Packet::new(&[], None)),
            Entry::Coded(matrix) => {
                let sent = matrix.sent.sent_to_client(face, siblings, asked);
                if !matrix.rows.is_full() && matrix.rows.rank() <= sent {
                    return None;
                }
                matrix.count_sent(face);
                matrix.rows.recode(rng)
            }
        }
    }

    /// A new Interest that does not tell its position has missed. See [`Self::withheld`].
    #[inline]
    pub(crate) fn count_miss(&mut self, generation: GenerationId, face: FaceId) {
        if let Some(Entry::Coded(matrix)) = self.entries.get_mut(generation) {
            let (rank, size) = (matrix.rank(), matrix.rows.size() as u16);
            self.withheld += u64::from(matrix.sent.count_miss(face, rank, size));
        }
    }

    pub(crate) fn count_sent(&mut self, generation: GenerationId, face: FaceId) {
        if let Some(Entry::Coded(matrix)) = self.entries.get_mut(generation) {
            matrix.count_sent(face);
        }
    }

    /// Forgets σ for a face whose number may be used again.
    pub(crate) fn forget(&mut self, generation: Option<GenerationId>, face: FaceId) {
        let forget = |entry: &mut Entry| {
            if let Entry::Coded(matrix) = entry {
                matrix.sent.remove(face);
            }
        };
        match generation {
            Some(generation) => self
                .entries
                .get_mut(generation)
                .into_iter()
                .for_each(forget),
            None => self.entries.values_mut().for_each(forget),
        }
    }

    pub(crate) fn is_innovative(&self, generation: Generation, packet: &Packet) -> bool {
        match self.entries.get(generation.id) {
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
        let recoded = match self.entries.get_mut(generation.id) {
            Some(Entry::Coded(matrix)) => matrix.rows.insert_and_recode(packet, rng).ok()??,
            Some(Entry::Plain(_)) => return None,
            None if generation.is_plain() => {
                let kept = packet.payload_len().map(|_| packet.clone());
                self.entries
                    .get_or_insert_with(generation.id, || Entry::Plain(kept));
                packet.clone()
            }
            None => {
                let mut rows = Recoder::new(generation.size.into());
                let recoded = rows.insert_and_recode(packet, rng).ok()??;
                let matrix = Matrix {
                    rows,
                    sent: SentCounts::default(),
                };
                self.entries
                    .get_or_insert_with(generation.id, || Entry::Coded(Box::new(matrix)));
                recoded
            }
        };
        self.occupancy += 1;
        Some(recoded)
    }

    /// See [`crate::Node::prefetch`].
    #[inline(always)]
    pub(crate) fn prefetch(&self, step: u8, generation: GenerationId) {
        if step == 1 {
            self.entries.prefetch(generation);
        } else if let Some(Entry::Coded(matrix)) = self.entries.get(generation) {
            match step {
                2 => prefetch(&**matrix),
                _ => matrix.rows.prefetch(),
            }
        }
    }

    /// Evicts up to `packets`, leaving a random subspace, and lowers σ by as many on every face.
    pub(crate) fn evict(&mut self, generation: GenerationId, packets: u16, rng: &mut Rng) {
        let Some(entry) = self.entries.get_mut(generation) else {
            return;
        };
        self.occupancy -= usize::from(packets.min(entry.rank()));
        match entry {
            Entry::Coded(matrix) if packets < matrix.rank() => {
                matrix.rows.evict(packets.into(), rng);
                matrix.sent.lower(packets);
            }
            _ => self.entries.remove(generation),
        }
    }
}
