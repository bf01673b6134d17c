//! A coded store under a policy, with no forwarder around it.

use std::fmt;

use crate::coding::{self, Packet};
use crate::manager::{Admission, Lookup, Occasion};
use crate::policy::{Arrival, Outcome, Request};
use crate::tables::siblings::SiblingSets;
use crate::{
    DataMarks, FaceId, Fault, Generation, GenerationId, InterestMarks, Store, StoreManager, Time,
};

/// A content store for a program that does its own forwarding.
///
/// Generations of one packet make it a cache of plain names: their packets have no coefficients,
/// and any payload or none. Its clock never runs backwards: an earlier `now` counts as the latest.
///
/// ```
/// use netcod_core::coding::Packet;
/// use netcod_core::policies::{Registry, Settings, Site};
/// use netcod_core::{Cache, Generation, GenerationId, Time};
///
/// let policy = Registry::builtin().choose("lce-lru")?;
/// let mut cache = Cache::new(policy.build(&Settings::new(), Site::new(1, 7, 0))?, None);
/// let [first, second] = [1, 2].map(GenerationId::from_bits);
/// for id in [first, second] {
///     let (name, packet) = (Generation { id, size: 1 }, Packet::new(&[], None));
///     cache.offer(Time::ZERO, name, &packet, Default::default(), Default::default())?;
/// }
/// assert_eq!(cache.drain_evicted().collect::<Vec<_>>(), [first]);
/// assert_eq!(cache.store().rank(second), 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Cache {
    manager: StoreManager,
    payload_size: Option<usize>,
    now: Time,
    faces: Vec<FaceId>,
    evicted: Option<GenerationId>,
    /// Whether the policy has ever kept the store from answering. A cache has no PIT to say for
    /// which request, so it then takes no packet for redundant.
    has_declined: bool,
}

/// What became of a packet that was offered.
#[derive(Clone, Debug)]
pub enum Offer {
    /// It was cached. This packet, a mix of all that is now held, is the one to send on.
    Cached(Packet),
    /// It is innovative, but the policy did not want it or found nothing to evict.
    Declined,
    /// It adds nothing to what is held.
    Redundant,
}

/// A generation or packet whose size does not match the cache's. Nothing was changed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShapeMismatch(String);

impl fmt::Display for ShapeMismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for ShapeMismatch {}

impl From<coding::Error> for ShapeMismatch {
    fn from(error: coding::Error) -> Self {
        Self(error.to_string())
    }
}

impl Cache {
    /// A cache whose coded packets have payloads of `payload_size` bytes, or none.
    pub fn new(manager: StoreManager, payload_size: Option<usize>) -> Self {
        Self {
            manager,
            payload_size,
            now: Time::ZERO,
            faces: Vec::new(),
            evicted: None,
            has_declined: false,
        }
    }

    /// Names the faces that requests come from. PopNetCod caches nothing with fewer than two.
    pub fn set_faces(&mut self, faces: impl IntoIterator<Item = FaceId>) {
        self.faces = faces.into_iter().collect();
    }

    /// Forgets what was sent on `face`, as when another neighbour takes its number.
    pub fn forget_face(&mut self, face: FaceId) {
        self.manager.forget(None, face);
    }

    /// A packet for `face`, or `None` if nothing held is likely to be innovative there.
    ///
    /// The policy hears of hits and misses alike. After a miss, `marks` are those to ask upstream
    /// with, and to give to [`Self::offer`] with the answer.
    pub fn request(
        &mut self,
        now: Time,
        generation: Generation,
        face: FaceId,
        marks: &mut InterestMarks,
    ) -> Result<Option<(Packet, DataMarks)>, ShapeMismatch> {
        self.check_size(generation)?;
        self.handle_timeout(now);
        let found = (self.manager).look_up(generation.id, face, SiblingSets::NONE, marks, true);
        self.has_declined |= matches!(found, Lookup::Declined);
        let reply = match found {
            Lookup::Hit(data) => Some((data.coded, data.marks)),
            _ => None,
        };
        let outcome = match reply {
            Some(_) => Outcome::Hit,
            None => Outcome::Forwarded,
        };
        let request = Request {
            generation,
            face,
            outcome,
        };
        let (manager, occasion) = self.manager_now();
        manager.on_interest(occasion, request, marks);
        Ok(reply)
    }

    /// Offers a packet that arrived with `marks`, in answer to an Interest with the marks `asked`.
    pub fn offer(
        &mut self,
        now: Time,
        generation: Generation,
        packet: &Packet,
        marks: DataMarks,
        asked: InterestMarks,
    ) -> Result<Offer, ShapeMismatch> {
        self.check_size(generation)?;
        self.check_packet(generation, packet)?;
        self.handle_timeout(now);
        let arrival = Arrival {
            generation,
            marks,
            asked,
        };
        let (manager, occasion) = self.manager_now();
        let admission = manager.offer(occasion, &arrival, packet);
        let victim = self.manager.take_victim();
        self.evicted = victim.filter(|&id| self.store().rank(id) == 0);
        Ok(match admission {
            Admission::Cached(recoded) => Offer::Cached(recoded),
            Admission::Redundant if !self.has_declined => Offer::Redundant,
            Admission::Redundant | Admission::Passed => Offer::Declined,
        })
    }

    /// Notes that the packet of an [`Offer::Cached`] was sent on `face`, so that
    /// [`Self::request`] does not send the same information there again.
    pub fn count_sent(&mut self, generation: GenerationId, face: FaceId) {
        self.manager.count_sent(generation, face);
    }

    /// The generations that left the store to make room for the last offer.
    pub fn drain_evicted(&mut self) -> impl Iterator<Item = GenerationId> + use<> {
        self.evicted.take().into_iter()
    }

    /// Removes a generation, and gives the number of packets that were held of it.
    pub fn erase(&mut self, now: Time, generation: GenerationId) -> u16 {
        self.handle_timeout(now);
        let (manager, occasion) = self.manager_now();
        manager.erase(occasion, generation)
    }

    /// The store, for its ranks, occupancy and capacity.
    pub fn store(&self) -> &Store {
        self.manager.store()
    }

    /// When the policy next wants [`Self::handle_timeout`].
    pub fn poll_timeout(&mut self) -> Option<Time> {
        self.manager.poll_timeout()
    }

    /// Moves the clock, and runs the policy's timer if it is due. Every call that takes the time
    /// does this first, so a host needs timers only to free the policy's records when idle.
    pub fn handle_timeout(&mut self, now: Time) {
        self.now = self.now.max(now);
        let (manager, occasion) = self.manager_now();
        manager.handle_timeout(occasion);
    }

    /// The policy's first fault. After it, what is held is still served, and all else declined.
    pub fn fault(&self) -> Option<&Fault> {
        self.manager.fault()
    }

    fn manager_now(&mut self) -> (&mut StoreManager, Occasion<'_>) {
        let (now, downstream) = (self.now, &self.faces);
        (&mut self.manager, Occasion { now, downstream })
    }

    fn check_size(&self, generation: Generation) -> Result<(), ShapeMismatch> {
        let size = usize::from(generation.size);
        if !(1..=coding::MAX_GENERATION_SIZE).contains(&size) {
            return Err(coding::Error::GenerationSize { size }.into());
        }
        match self.store().size(generation.id) {
            Some(held) if held != generation.size => Err(ShapeMismatch(format!(
                "the store holds this generation with a size of {held}, not {size}"
            ))),
            _ => Ok(()),
        }
    }

    fn check_packet(&self, generation: Generation, packet: &Packet) -> Result<(), coding::Error> {
        let (expected, found) = (generation.coefficients(), packet.coefficients().len());
        if found != expected {
            return Err(coding::Error::CoefficientLength { expected, found });
        }
        match (self.payload_size, packet.payload_len()) {
            (expected, found) if expected == found || generation.is_plain() => Ok(()),
            (Some(expected), Some(found)) => Err(coding::Error::PayloadLength { expected, found }),
            _ => Err(coding::Error::MixedPayloads),
        }
    }
}
