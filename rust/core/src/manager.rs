//! The content store manager (CSM): it asks the policy, and alone changes the store.

mod placed;

use crate::coding::Packet;
use crate::fault::Supervised;
use crate::packet::Maker;
use crate::policy::{Arrival, Policy, Request, Router};
use crate::random::Rng;
use crate::tables::store::Asker;
use crate::{DataMarks, FaceId, Fault, Generation, GenerationId, InterestMarks, Store, Time};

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
    downstream: Vec<FaceId>,
    last_victim: Option<GenerationId>,
    /// Whether the policy has ever kept the store from answering.
    has_declined: bool,
    rng: Rng,
}

impl StoreManager {
    /// A store of `capacity` packets under `policy`. Errors call the policy `name`.
    pub fn new(name: &str, policy: Box<dyn Policy>, capacity: usize, rng: Rng) -> Self {
        Self {
            store: Store::new(capacity),
            policy: Supervised::new("policy", name.into(), (capacity > 0).then_some(policy)),
            downstream: Vec::new(),
            last_victim: None,
            has_declined: false,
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

    pub(crate) fn set_downstream(&mut self, faces: Vec<FaceId>) {
        self.downstream = faces;
    }

    pub(crate) fn serve(
        &mut self,
        now: Time,
        generation: GenerationId,
        asker: Asker,
    ) -> Option<(Packet, DataMarks)> {
        if asker.is_new && self.policy.ask(|policy| policy.may_answer(&asker.marks)) == Some(false)
        {
            self.has_declined = true;
            return None;
        }
        let packet = self.store.serve(generation, asker, &mut self.rng)?;
        let mut marks = DataMarks::answering(asker.marks, Maker::Store);
        self.ask(now, |policy, _| policy.before_reply(&mut marks));
        Some((packet, marks))
    }

    pub(crate) fn count_sent(&mut self, generation: GenerationId, face: FaceId) {
        self.store.count_sent(generation, face);
    }

    pub(crate) fn forget(&mut self, generation: Option<GenerationId>, face: FaceId) {
        self.store.forget(generation, face);
    }

    pub(crate) fn on_interest(&mut self, now: Time, request: Request, marks: &mut InterestMarks) {
        let request = Request {
            face: request.face.min(FaceId::LOCAL),
            ..request
        };
        self.ask(now, |policy, router| {
            policy.on_interest(&request, marks, router)
        });
    }

    pub(crate) fn offer(&mut self, now: Time, arrival: &Arrival, packet: &Packet) -> Admission {
        let generation = arrival.generation;
        if !self.store.is_innovative(generation, packet) {
            // An Interest that the store has declined needs the packet, though the store does not.
            return match self.has_declined {
                true => Admission::Passed,
                false => Admission::Redundant,
            };
        }
        let wanted = self.ask(now, |policy, router| policy.should_cache(arrival, router));
        if wanted != Some(true) {
            return Admission::Passed;
        }
        if self.store.free() == 0 {
            self.make_room(now, generation.id);
        }
        match self.store.insert(generation, packet, &mut self.rng) {
            Some(recoded) => {
                self.after_insert(now, generation);
                Admission::Cached(recoded)
            }
            None => Admission::Passed,
        }
    }

    fn after_insert(&mut self, now: Time, generation: Generation) {
        let rank = self.store.rank(generation.id);
        self.ask(now, |policy, router| {
            policy.after_insert(generation, rank, router)
        });
    }

    fn make_room(&mut self, now: Time, incoming: GenerationId) {
        let chosen = self.ask(now, |policy, router| policy.choose_victim(incoming, router));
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
        self.evict(now, victim.generation, victim.packets, rank);
    }

    fn evict(&mut self, now: Time, generation: GenerationId, packets: u16, rank: u16) {
        self.store.evict(generation, packets, &mut self.rng);
        self.ask(now, |policy, router| {
            policy.after_evict(generation, rank - packets, router)
        });
    }

    /// The generation that last lost packets to make room. An offer has at most one.
    pub(crate) fn take_victim(&mut self) -> Option<GenerationId> {
        self.last_victim.take()
    }

    /// Removes a generation, and gives the rank that it had.
    pub(crate) fn erase(&mut self, now: Time, generation: GenerationId) -> u16 {
        let rank = self.store.rank(generation);
        if rank > 0 {
            self.evict(now, generation, rank, rank);
        }
        rank
    }

    pub(crate) fn poll_timeout(&mut self) -> Option<Time> {
        self.ask(Time::ZERO, |policy, _| policy.poll_timeout())
            .flatten()
    }

    pub(crate) fn handle_timeout(&mut self, now: Time) {
        let is_due = |manager: &mut Self| manager.poll_timeout().is_some_and(|at| at <= now);
        if is_due(self) {
            self.ask(now, |policy, router| policy.handle_timeout(router));
            if is_due(self) {
                self.policy
                    .fail("asked again for a timeout that has passed".to_owned());
            }
        }
    }

    /// Puts a question to the policy. `None` if there is no policy, or it panicked.
    #[inline]
    fn ask<T>(
        &mut self,
        now: Time,
        question: impl FnOnce(&mut dyn Policy, &Router) -> T,
    ) -> Option<T> {
        let router = Router {
            now,
            store: &self.store,
            downstream: &self.downstream,
        };
        self.policy.ask(|policy| question(policy, &router))
    }
}
