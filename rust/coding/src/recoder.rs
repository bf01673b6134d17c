//! The recoder: a router's store for one generation.

use std::cell::{Ref, RefCell};
use std::fmt;

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::basis::Basis;
use crate::{Error, Packet};

/// Holds a subspace of one generation, and makes random packets of it.
pub struct Recoder {
    size: usize,
    rank: usize,
    state: RefCell<State>,
}

/// Eviction only lowers [`Recoder::rank`], and the basis catches up when next used: most
/// generations that lose one packet lose all before then.
struct State {
    basis: Basis,
    /// Seeded by the first eviction after an insertion. With a stream of its own, the subspace
    /// that is left does not depend on when the basis catches up.
    eviction_rng: Option<Pcg64Mcg>,
}

impl State {
    #[inline]
    fn catch_up(&mut self, rank: usize) -> &mut Basis {
        if let Some(rng) = &mut self.eviction_rng {
            while self.basis.rank() > rank {
                self.basis.evict_one(rng);
            }
        }
        &mut self.basis
    }
}

/// The most payloads held at `rank`. Freeing some costs as much as recoding `rank` packets, so a
/// tighter bound would slow the eviction of a whole generation.
fn payload_limit(rank: usize) -> usize {
    4 * rank + 16
}

impl Recoder {
    /// An empty recoder for a generation of `size` packets.
    ///
    /// # Panics
    /// If `size` is zero or above [`MAX_GENERATION_SIZE`](crate::MAX_GENERATION_SIZE).
    #[track_caller]
    pub fn new(size: usize) -> Self {
        let state = State {
            basis: Basis::new(size),
            eviction_rng: None,
        };
        Self {
            size,
            rank: 0,
            state: RefCell::new(state),
        }
    }

    /// The number of packets in the generation.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of independent packets held.
    #[inline]
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// Whether the whole generation is held.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.rank == self.size
    }

    /// Whether [`insert`](Self::insert) would accept `packet` and raise the rank.
    #[inline]
    pub fn is_innovative(&self, packet: &Packet) -> bool {
        !self.is_full() && self.basis().is_innovative(packet)
    }

    /// Stores `packet` if it is innovative, and returns whether it was.
    ///
    /// # Errors
    /// If its coefficients do not match the size, or its payload does not match those held.
    pub fn insert(&mut self, packet: &Packet) -> Result<bool, Error> {
        let innovative = self.state.get_mut().catch_up(self.rank).insert(packet)?;
        if innovative {
            self.after_insert();
        }
        Ok(innovative)
    }

    /// A uniformly random non-zero packet of the subspace held, or `None` when empty.
    pub fn recode(&self, rng: &mut impl RngCore) -> Option<Packet> {
        self.basis().recode(rng)
    }

    /// Fills `packets` with those that [`recode`](Self::recode) would give, end to end, each as
    /// its coefficients and then any payload. Returns false, and writes nothing, when empty.
    ///
    /// # Errors
    /// If `packets` is not the length of one or more packets like those held.
    pub fn recode_into(&self, packets: &mut [u8], rng: &mut impl RngCore) -> Result<bool, Error> {
        self.basis().recode_into(packets, rng)
    }

    /// Stores `packet` and returns a random packet of all that is now held, in which its weight
    /// is not zero. The result is thus innovative to whoever has only what was held before.
    /// Returns `None`, and draws nothing, if `packet` is not innovative.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    pub fn insert_and_recode(
        &mut self,
        packet: &Packet,
        rng: &mut impl RngCore,
    ) -> Result<Option<Packet>, Error> {
        let basis = self.state.get_mut().catch_up(self.rank);
        let recoded = basis.insert_and_recode(packet, rng)?;
        if recoded.is_some() {
            self.after_insert();
        }
        Ok(recoded)
    }

    /// Lowers the rank by `count`, or to zero, and leaves a random subspace of what was held.
    pub fn evict(&mut self, count: usize, rng: &mut impl RngCore) {
        if count >= self.rank {
            *self = Self::new(self.size);
        } else if count > 0 {
            self.rank -= count;
            let state = self.state.get_mut();
            state
                .eviction_rng
                .get_or_insert_with(|| Pcg64Mcg::seed_from_u64(rng.next_u64()));
            if state.basis.payloads_held() > payload_limit(self.rank).min(2 * self.size) {
                state.catch_up(self.rank).compact();
            }
        }
    }

    /// Starts to bring its coding vectors into the CPU's cache.
    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self) {
        self.state.borrow().basis.prefetch();
    }

    fn after_insert(&mut self) {
        self.rank += 1;
        self.state.get_mut().eviction_rng = None;
    }

    #[inline]
    fn basis(&self) -> Ref<'_, Basis> {
        self.state.borrow_mut().catch_up(self.rank);
        Ref::map(self.state.borrow(), |state| &state.basis)
    }
}

impl fmt::Debug for Recoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Recoder(rank {} of {})", self.rank, self.size)
    }
}
