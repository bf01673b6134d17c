//! The way of Interests and Data through NetCodNDN's forwarder (PopNetCod, section III-B), in stages
//! that are named as NFD's are. docs/architecture.md has the diagram.

use smallvec::SmallVec;

use super::{Answer, Forwarder, ReadyData};
use crate::link::{Addressee, Missed};
use crate::manager::{Admission, Lookup, Occasion};
use crate::observer::Event;
use crate::packet::Responder;
use crate::policy::{Arrival, Outcome, Request};
use crate::strategy::{Chosen, Dispatch, Reply, Steering, Strategy};
use crate::tables::pit::{Outstanding, Pending};
use crate::tables::siblings::FaceList;
use crate::{Data, DataMarks, FaceId, Generation, Interest, InterestMarks, Packet, Route, Time};

/// What the forwarder did with an Interest.
#[derive(Clone, Copy)]
pub(crate) enum Handling {
    /// The node is its source, and has answered it.
    Encoded,
    /// It was dropped, because its generation is known here with another size.
    Malformed,
    LookedUp(Outcome),
}

/// Interests.
impl Forwarder {
    /// An Interest asks for so many `packets`. Each is looked up in turn.
    // Clients and neighbours share one copy, because a hop's code barely fits the instruction cache.
    #[inline(never)]
    pub fn incoming_interest(
        &mut self,
        steering: &mut Steering,
        now: Time,
        face: FaceId,
        interest: &Interest,
        packets: usize,
    ) {
        if packets > 0 && steering.takes_interest(face, interest, self.actions(now)) {
            return;
        }
        let mut handling = None;
        for _ in 0..packets {
            handling = Some(self.look_up(&mut steering.strategy, now, face, interest));
        }
        // With no packet to send, the Interest has joined others that are being answered.
        let handling = handling.unwrap_or_else(|| match self.is_source_of(interest.generation) {
            true => Handling::Encoded,
            false => Handling::LookedUp(Outcome::Aggregated),
        });
        self.note_interest(face, handling);
    }

    /// Answers from the source, or else leads to a store hit or a store miss.
    #[inline]
    pub fn look_up<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        face: FaceId,
        interest: &Interest,
    ) -> Handling {
        let generation = interest.generation;
        if let Some(coded) = self.encode(generation) {
            let marks = DataMarks::answering(&interest.marks, Responder::Source);
            let data = ReadyData { coded, marks };
            self.outgoing_data(now, face, generation, interest.id, data, None);
            return Handling::Encoded;
        }
        let slot = self.pit.find(generation.id);
        let stored_size = self.manager.store().size(generation.id);
        if slot.is_some_and(|slot| self.pit[slot].generation != generation)
            || stored_size.is_some_and(|size| size != generation.size)
        {
            return Handling::Malformed;
        }
        self.siblings.observe(now, face, interest);
        let siblings = self.siblings.of(generation, face);
        let (marks, is_held) = (&interest.marks, stored_size.is_some());
        let found = (self.manager).look_up(generation.id, face, siblings, marks, is_held);
        Handling::LookedUp(match found {
            Lookup::Hit(data) => self.store_hit(now, face, interest, data),
            miss => {
                let slot = slot.unwrap_or_else(|| self.pit.insert(generation));
                let was_declined = matches!(miss, Lookup::Declined);
                self.store_miss(strategy, now, slot, face, interest, was_declined)
            }
        })
    }

    /// The store has made a packet that is probably new to `face`.
    #[inline]
    fn store_hit(&mut self, now: Time, face: FaceId, hit: &Interest, data: ReadyData) -> Outcome {
        self.tell_policy(now, face, hit, Outcome::Hit);
        self.outgoing_data(now, face, hit.generation, hit.id, data, None);
        Outcome::Hit
    }

    /// The Interest waits in the PIT. It goes upstream too, unless enough Data is on its way.
    #[inline]
    fn store_miss<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        slot: usize,
        face: FaceId,
        interest: &Interest,
        was_declined: bool,
    ) -> Outcome {
        let entry = &self.pit[slot];
        let outcome = match entry.expected() > self.siblings.demand(entry, face) {
            true => Outcome::Aggregated,
            false => Outcome::Forwarded,
        };
        let marks = self.tell_policy(now, face, interest, outcome);
        let deadline = now + self.lifetime();
        let pending = Pending::new(interest.id, deadline, &marks, was_declined);
        self.pit[slot].add_pending(face, pending);
        self.watch_pending(deadline);
        if outcome == Outcome::Forwarded {
            self.outgoing_interest(strategy, now, slot, face, &marks);
            self.refuse_if_unrouted(now, slot);
        }
        outcome
    }

    /// Asks the next hops that the strategy chooses for one more packet, on behalf of `asker`.
    fn outgoing_interest<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        slot: usize,
        asker: FaceId,
        marks: &InterestMarks,
    ) {
        let generation = self.pit[slot].generation;
        let (all_routes, others): (_, Vec<Route>);
        all_routes = self.routes(generation);
        // As in NFD, an Interest never goes back on the face that it came from.
        let mut routes = all_routes;
        if routes.iter().any(|route| route.face == asker) {
            others = routes.iter().filter(|r| r.face != asker).copied().collect();
            routes = &others;
        }
        let chosen = self.ask_strategy(strategy, now, generation, Some(slot), asker, routes);
        // Routes that loop would otherwise pass an Interest round for ever.
        let Some(mut onward) = marks.one_hop_further() else {
            return;
        };
        onward.wants_queueing |= self.wants_queueing && all_routes.len() > 1;
        if marks.position != 0 && self.has_store() {
            // What comes back must be new to this node's store too.
            let held = usize::from(self.manager.store().rank(generation.id));
            onward.raise_position(held + self.pit[slot].expected());
        }
        self.watch_outstanding(now, marks);
        for &Chosen { face, is_probe } in &chosen {
            let outstanding =
                Outstanding::new(self.last_interest_id + 1, now, asker, marks, is_probe);
            let awaited = self.pit[slot].add_outstanding(face, outstanding);
            self.links[face].neighbour.outstanding += 1;
            self.send_interest(now, face, generation, onward, Some(awaited));
        }
    }

    /// Sends Interests until enough are outstanding for the face that needs most. Frees an idle entry.
    pub(super) fn ask_for_shortfall<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        slot: usize,
    ) {
        let Some((demand, face)) = self.siblings.neediest(&self.pit[slot]) else {
            return self.pit.remove_if_idle(slot);
        };
        let expected = self.pit[slot].expected();
        if expected < demand
            && let Some(marks) = self.pit[slot].newest_pending(face).map(Pending::marks)
        {
            // Each time, a strategy may send no Interest, or several.
            for _ in expected..demand {
                if self.pit[slot].expected() < demand {
                    self.outgoing_interest(strategy, now, slot, face, &marks);
                }
            }
            self.refuse_if_unrouted(now, slot);
        }
    }

    /// Data on `face` was `missed`. Tells that neighbour again how much is awaited.
    #[cold]
    pub fn repeat_interests(&mut self, now: Time, face: FaceId, missed: Missed) {
        for slot in self.pit.occupied() {
            let entry = &self.pit[slot];
            let is_wanted = missed.includes(entry.generation.id) && entry.has_pending();
            if let Some(newest) = entry.newest_outstanding(face).filter(|_| is_wanted) {
                let marks = newest.marks().one_hop_further().unwrap_or(newest.marks());
                let awaited = Some(entry.outstanding_on(face));
                self.send_interest(now, face, entry.generation, marks, awaited);
            }
        }
    }
}

/// Data.
impl Forwarder {
    /// Data answers an outstanding Interest, is offered to the store, and goes to those who wait.
    pub fn incoming_data(
        &mut self,
        steering: &mut Steering,
        now: Time,
        face: FaceId,
        data: Data,
        addressee: Addressee,
    ) {
        let generation = data.generation;
        let slot = self.pit.find(generation.id);
        if slot.is_some_and(|slot| self.pit[slot].generation != generation) {
            return self.observer.note(Event::Malformed);
        }
        self.observer.note(Event::DataReceived);
        self.links[face].neighbour.on_data(now);
        if steering.takes_data(face, &data, self.actions(now)) {
            return;
        }
        let strategy = &mut steering.strategy;
        let asked = slot.and_then(|slot| self.pit[slot].take_answered(face, data.id));
        self.tell_strategy(
            strategy,
            now,
            face,
            &data,
            asked.as_ref().map(|it| it.sent_at),
        );
        let (Some(slot), Some(asked)) = (slot, asked) else {
            return;
        };
        // Late Data that stands in for another Interest gives no round trip (Karn's rule).
        let is_timed = asked.has_id(data.id) || addressee == Addressee::AllWhoWait;
        let sent_at = is_timed.then_some(asked.sent_at);

        let Data { marks, coded, .. } = data;
        let arrival = Arrival {
            generation,
            marks,
            asked: asked.marks(),
        };
        let occasion = Occasion::new(now, self.fib.look_up(generation, &self.content));
        match self.manager.offer(occasion, &arrival, &coded) {
            Admission::Redundant if !self.pit[slot].has_declined() => {
                self.observer.note(Event::DataDropped);
            }
            Admission::Redundant | Admission::Passed => {
                let data = ReadyData { coded, marks };
                let faces = self.answer_each_face(now, slot, data, sent_at, false);
                self.links.on_answered(face, faces);
            }
            Admission::Cached(coded) => {
                let mut data = ReadyData { coded, marks };
                data.marks.cached_up = true;
                // Later Interests find it in the store, so queueing gains it no further takers.
                self.links.on_answered(face, 1);
                self.answer_each_face(now, slot, data, sent_at, true);
                self.answer_from_store(now, slot);
            }
        }
        self.ask_for_shortfall(strategy, now, slot);
    }

    /// Sends one packet to each waiting face, the longest wait first, and returns how many it sent.
    /// Of the faces that lead to one client, only one gets it.
    #[inline]
    fn answer_each_face(
        &mut self,
        now: Time,
        slot: usize,
        data: ReadyData,
        sent_at: Option<Time>,
        is_from_store: bool,
    ) -> usize {
        if let Some(face) = self.pit[slot].only_waiting_face() {
            self.answer_oldest(now, slot, face, data, sent_at, is_from_store);
            return 1;
        }
        let (generation, mut answered) = (self.pit[slot].generation, FaceList::new());
        for face in self.pit[slot].faces_by_longest_wait() {
            if !self.siblings.of(generation, face).includes_any(&answered) {
                answered.push(face);
                self.answer_oldest(now, slot, face, data.clone(), sent_at, is_from_store);
            }
        }
        answered.len()
    }

    #[inline(always)]
    fn answer_oldest(
        &mut self,
        now: Time,
        slot: usize,
        face: FaceId,
        data: ReadyData,
        sent_at: Option<Time>,
        is_from_store: bool,
    ) {
        let generation = self.pit[slot].generation;
        if is_from_store {
            self.manager.count_sent(generation.id, face);
        }
        if let Some(Pending { id, .. }) = self.pit[slot].pop_pending(face) {
            self.outgoing_data(now, face, generation, id, data, sent_at);
        }
    }

    /// Answers whatever else the store now can, as when it has just reached full rank.
    fn answer_from_store(&mut self, now: Time, slot: usize) {
        let generation = self.pit[slot].generation;
        for face in self.pit[slot].waiting_faces().collect::<FaceList>() {
            while let Some(oldest) = self.pit[slot].oldest_pending(face)
                && let (id, marks) = (oldest.id, oldest.marks())
                && let siblings = self.siblings.of(generation, face)
                && let Some(data) = self.manager.serve(generation.id, face, siblings, &marks)
            {
                self.pit[slot].pop_pending(face);
                self.outgoing_data(now, face, generation, id, data, None);
            }
        }
    }

    /// Answers the Interest `id` from `face`. `sent_at` is when this node asked for the packet.
    #[inline]
    pub fn outgoing_data(
        &mut self,
        now: Time,
        face: FaceId,
        generation: Generation,
        id: u64,
        data: ReadyData,
        sent_at: Option<Time>,
    ) {
        (self.observer).note(Event::PendingAnswered(generation.id, face));
        if face.is_app() {
            return self.answers.push(Answer {
                face,
                generation: generation.id,
                outcome: Ok(data),
                sent_at,
            });
        }
        let ReadyData { coded, mut marks } = data;
        marks.hops = marks.hops.saturating_add(1);
        self.observer.note(Event::DataSent { hops: marks.hops });
        let data = Data {
            generation,
            id,
            marks,
            coded,
        };
        self.links.send(now, face, Packet::Data(data));
    }
}

/// What the stages tell the policy, the strategy, the observer and the links.
impl Forwarder {
    /// Returns the marks with which the Interest goes on, which the policy may have changed.
    #[inline(always)]
    fn tell_policy(
        &mut self,
        now: Time,
        face: FaceId,
        interest: &Interest,
        outcome: Outcome,
    ) -> InterestMarks {
        let (generation, mut marks) = (interest.generation, interest.marks);
        let request = Request {
            generation,
            face,
            outcome,
        };
        let occasion = Occasion::new(now, self.fib.look_up(generation, &self.content));
        self.manager.on_interest(occasion, request, &mut marks);
        marks
    }

    #[inline(always)]
    pub fn ask_strategy<S: Strategy + ?Sized>(
        &self,
        strategy: &mut S,
        now: Time,
        generation: Generation,
        slot: Option<usize>,
        asker: FaceId,
        routes: &[Route],
    ) -> SmallVec<[Chosen; 2]> {
        let mut next_hops = SmallVec::<[_; 4]>::new();
        for route in routes {
            next_hops.push(self.links[route.face].neighbour.as_next_hop(route));
        }
        let mut dispatch = Dispatch {
            now,
            generation,
            incoming: asker.min(FaceId::LOCAL),
            next_hops: &next_hops,
            entry: slot.map(|slot| &self.pit[slot]),
            chosen: SmallVec::new(),
        };
        strategy.forward(&mut dispatch);
        dispatch.chosen
    }

    /// `data` answers the Interest that went at `sent_at`, or with `None` no Interest at all.
    #[inline]
    pub fn tell_strategy<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        face: FaceId,
        data: &Data,
        sent_at: Option<Time>,
    ) {
        let (generation, round_trip) = (data.generation, sent_at.map(|at| now - at));
        if let Some(round_trip) = round_trip {
            self.links[face].neighbour.on_answered(round_trip);
            (self.observer).note(Event::OutstandingAnswered(generation.id, face));
        } else {
            self.observer.note(Event::DataDropped);
        }
        strategy.after_data(&Reply {
            now,
            face,
            generation,
            round_trip,
            queued: data.marks.queueing(),
        });
    }

    #[inline]
    pub fn note_interest(&mut self, face: FaceId, handling: Handling) {
        self.observer.note(Event::InterestReceived {
            face,
            handling,
            has_store: self.manager.store().capacity() > 0,
        });
    }

    /// Returns the Interest's id. The node then awaits so many packets of the generation on `face`.
    #[inline(always)]
    pub fn send_interest(
        &mut self,
        now: Time,
        face: FaceId,
        generation: Generation,
        marks: InterestMarks,
        awaited: Option<usize>,
    ) -> u64 {
        self.last_interest_id += 1;
        self.observer.note(Event::InterestSent);
        let interest = Interest {
            generation,
            id: self.last_interest_id,
            marks,
        };
        self.links.send_interest(now, face, interest, awaited);
        self.last_interest_id
    }
}
