//! The content store manager (CSM): it asks the policy, and alone changes the store.

mod placed;

use crate::coding::Packet;
use crate::fault::Supervised;
use crate::forwarder::ReadyData;
use crate::packet::Responder;
use crate::policy::{Arrival, Policy, Request, Router};
use crate::random::Rng;
use crate::tables::fib::FibEntry;
use crate::tables::siblings::SiblingSets;
use crate::{DataMarks, FaceId, Fault, GenerationId, InterestMarks, Store, Time};

/// What a policy is shown beside the store, which differs from one packet to the next.
#[derive(Clone, Copy)]
pub(crate) struct Occasion<'a> {
    pub now: Time,
    pub downstream: &'a [FaceId],
}

impl<'a> Occasion<'a> {
    /// For a packet whose routes are those of `entry`.
    #[inline]
    pub fn new(now: Time, entry: &'a FibEntry) -> Self {
        let downstream = &entry.downstream;
        Self { now, downstream }
    }

    #[inline]
    fn router(self, store: &'a Store) -> Router<'a> {
        let Self { now, downstream } = self;
        Router {
            now,
            store,
            downstream,
        }
    }
}

/// The store's answer to an Interest.
pub(crate) enum Lookup {
    Hit(ReadyData),
    Miss,
    /// The policy has kept the store from answering.
    Declined,
}

/// What became of a Data packet that was offered to the store.
pub(crate) enum Admission {
    /// It adds nothing to what is held.
    Redundant,
    /// It is innovative, but was not cached.
    Passed,
    /// It was cached; this recoded packet contains it.
    Cached(Packet),
}

/// A store under a policy. A wrong policy can neither overfill the store nor make it loop: after
/// its first fault it is never asked again, and nothing more is cached.
pub struct StoreManager {
    store: Store,
    policy: Supervised<dyn Policy>,
    last_victim: Option<GenerationId>,
    rng: Rng,
}

impl StoreManager {
    /// A store of `capacity` packets under `policy`. Errors call the policy `name`.
    pub fn new(name: &str, policy: Box<dyn Policy>, capacity: usize, rng: Rng) -> Self {
        Self {
            store: Store::new(capacity),
            policy: Supervised::new("policy", name.into(), (capacity > 0).then_some(policy)),
            last_victim: None,
            rng,
        }
    }

    /// No store at all, as on a client or a source.
    pub fn none() -> Self {
        let policy = Box::new(crate::policies::Everything);
        Self::new("no-cache", policy, 0, Rng::new(0))
    }

    /// The store.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The policy's first fault, if it had one.
    pub fn fault(&self) -> Option<&Fault> {
        self.policy.fault()
    }

    /// How many records the policy keeps.
    pub fn policy_records(&self) -> usize {
        self.policy.get().map_or(0, Policy::records)
    }

    /// Looks up an Interest that has just arrived. The store is searched only if its generation `may_be_held`.
    #[inline(always)]
    pub(crate) fn look_up(
        &mut self,
        generation: GenerationId,
        face: FaceId,
        siblings: &SiblingSets,
        asked: &InterestMarks,
        may_be_held: bool,
    ) -> Lookup {
        if self.policy.ask(|policy| policy.may_answer(asked)) == Some(false) {
            return Lookup::Declined;
        }
        if !may_be_held {
            return Lookup::Miss;
        }
        let served = self.serve(generation, face, siblings, asked);
        if served.is_none() && asked.position == 0 {
            self.store.count_miss(generation, face);
        }
        served.map_or(Lookup::Miss, Lookup::Hit)
    }

    /// A packet from the store, if it can make one that is probably innovative on `face`.
    #[inline]
    pub(crate) fn serve(
        &mut self,
        generation: GenerationId,
        face: FaceId,
        siblings: &SiblingSets,
        asked: &InterestMarks,
    ) -> Option<ReadyData> {
        let coded = (self.store).serve(generation, face, siblings, asked, &mut self.rng)?;
        let mut marks = DataMarks::answering(asked, Responder::Store);
        self.policy.ask(|policy| policy.before_reply(&mut marks));
        Some(ReadyData { coded, marks })
    }

    pub(crate) fn count_sent(&mut self, generation: GenerationId, face: FaceId) {
        self.store.count_sent(generation, face);
    }

    pub(crate) fn forget(&mut self, generation: Option<GenerationId>, face: FaceId) {
        self.store.forget(generation, face);
    }

    #[inline]
    pub(crate) fn on_interest(
        &mut self,
        occasion: Occasion,
        request: Request,
        marks: &mut InterestMarks,
    ) {
        let request = Request {
            face: request.face.min(FaceId::LOCAL),
            ..request
        };
        self.ask(occasion, |policy, router| {
            policy.on_interest(&request, marks, router)
        });
    }

    #[inline]
    pub(crate) fn offer(
        &mut self,
        occasion: Occasion,
        arrival: &Arrival,
        packet: &Packet,
    ) -> Admission {
        let generation = arrival.generation;
        if !self.store.is_innovative(generation, packet) {
            return Admission::Redundant;
        }
        let wanted = self.ask(occasion, |policy, router| {
            policy.should_cache(arrival, router)
        });
        if wanted != Some(true) {
            return Admission::Passed;
        }
        if self.store.free() == 0 {
            self.make_room(occasion, generation.id);
        }
        match self.store.insert(generation, packet, &mut self.rng) {
            Some(recoded) => {
                let rank = self.store.rank(generation.id);
                self.ask(occasion, |policy, router| {
                    policy.after_insert(generation, rank, router)
                });
                Admission::Cached(recoded)
            }
            None => Admission::Passed,
        }
    }

    fn make_room(&mut self, occasion: Occasion, incoming: GenerationId) {
        let chosen = self.ask(occasion, |policy, router| {
            policy.choose_victim(incoming, router)
        });
        let Some(victim) = chosen.flatten() else {
            return;
        };
        let rank = self.store.rank(victim.generation);
        if !(1..=rank).contains(&victim.packets) {
            return self.policy.fail(format!(
                "chose to evict {} packets of {:?}, of which the store holds {rank}",
                victim.packets, victim.generation
            ));
        }
        self.last_victim = Some(victim.generation);
        self.evict(occasion, victim.generation, victim.packets, rank);
    }

    fn evict(&mut self, occasion: Occasion, generation: GenerationId, packets: u16, rank: u16) {
        self.store.evict(generation, packets, &mut self.rng);
        self.ask(occasion, |policy, router| {
            policy.after_evict(generation, rank - packets, router)
        });
    }

    /// The generation that last lost packets to make room. An offer has at most one.
    pub(crate) fn take_victim(&mut self) -> Option<GenerationId> {
        self.last_victim.take()
    }

    /// Removes a generation, and gives the rank that it had.
    pub(crate) fn erase(&mut self, occasion: Occasion, generation: GenerationId) -> u16 {
        let rank = self.store.rank(generation);
        if rank > 0 {
            self.evict(occasion, generation, rank, rank);
        }
        rank
    }

    #[inline]
    pub(crate) fn poll_timeout(&mut self) -> Option<Time> {
        self.policy.ask(|policy| policy.poll_timeout()).flatten()
    }

    pub(crate) fn handle_timeout(&mut self, occasion: Occasion) {
        let router = occasion.router(&self.store);
        (self.policy).run_timer(
            router.now,
            |it| it.poll_timeout(),
            |it| it.handle_timeout(&router),
        );
    }

    /// See [`crate::Node::prefetch`].
    #[inline(always)]
    pub(crate) fn prefetch(&self, step: u8, generation: GenerationId, is_data: bool) {
        self.store.prefetch(step, generation);
        match self.policy.get() {
            Some(policy) if step > 1 => policy.prefetch(step, generation, is_data),
            _ => self.policy.prefetch(),
        }
    }

    /// Puts a question to the policy. `None` if there is no policy, or it panicked.
    #[inline]
    fn ask<T>(
        &mut self,
        occasion: Occasion,
        question: impl FnOnce(&mut dyn Policy, &Router) -> T,
    ) -> Option<T> {
        let router = occasion.router(&self.store);
        self.policy.ask(|policy| question(policy, &router))
    }
}
