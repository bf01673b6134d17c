//! The way of Interests and Data through NetCodNDN's forwarder (PopNetCod, section III-B).

use smallvec::SmallVec;

use super::{Answer, Forwarder, Supply};
use crate::manager::Admission;
use crate::packet::Maker;
use crate::policy::{Arrival, Outcome, Request};
use crate::strategy::{Actions, Chosen, Dispatch, Expiry, Reply, Strategy};
use crate::tables::pit::{Entry, Outstanding, Pending, Waiting};
use crate::tables::siblings::FaceList;
use crate::tables::store::Asker;
use crate::time::earliest;
use crate::{Data, DataMarks, FaceId, Generation, Interest, InterestMarks, Route, Time};

/// The PIT is searched for expired Interests at most this often, so heavy loss stays cheap.
const EXPIRY_STEP: Time = Time::from_millis(10);

/// What became of an Interest.
#[derive(Clone, Copy)]
pub(crate) enum Fate {
    /// The node is its source.
    Encoded,
    /// Its generation is known here with another size.
    Malformed,
    LookedUp(Outcome),
}

/// An Interest arrives.
impl Forwarder {
    // Apps and neighbours share one copy: the way of a hop barely fits the instruction cache.
    #[inline(never)]
    pub fn handle_interest<S: Strategy>(
        &mut self,
        strategy: &mut S,
        now: Time,
        face: FaceId,
        interest: Interest,
    ) {
        if !strategy.take_interest(face, interest, &mut self.actions(now)) {
            let fate = self.process(strategy, now, face, interest);
            self.count(face, fate);
        }
    }

    /// Answers from the source or the store; or else waits in the PIT, and asks upstream if needed.
    pub fn process<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        face: FaceId,
        interest: Interest,
    ) -> Fate {
        let Interest {
            generation,
            id,
            mut marks,
        } = interest;
        if let Some(packet) = self.encode(generation) {
            let marks = DataMarks::answering(marks, Maker::Source);
            self.reply(now, face, id, Supply::local(generation, marks, packet));
            return Fate::Encoded;
        }

        let slot = self.pit.find(generation.id);
        let sizes_agree = slot.is_none_or(|slot| self.pit[slot].generation == generation)
            && self.manager.store().agrees_with(generation);
        if !sizes_agree {
            return Fate::Malformed;
        }
        if marks.token != 0 && !face.is_app() && !generation.is_plain() {
            let title = generation.title();
            self.siblings.observe(now, marks.token, title, face);
        }

        self.face_title(generation.title());
        let request = |outcome| Request {
            generation,
            face,
            outcome,
        };
        if let Some(supply) = self.serve(now, generation, face, marks, true) {
            self.manager
                .on_interest(now, request(Outcome::Hit), &mut marks);
            self.reply(now, face, id, supply);
            return Fate::LookedUp(Outcome::Hit);
        }

        let slot = slot.unwrap_or_else(|| self.pit.insert(generation));
        let entry = &self.pit[slot];
        let demand = entry.pending_on(face) + self.demand_of_siblings(entry, face);
        let outcome = match entry.expected() > demand {
            true => Outcome::Aggregated,
            false => Outcome::Forwarded,
        };
        self.manager.on_interest(now, request(outcome), &mut marks);
        let deadline = now + self.lifetime;
        let pending = Pending {
            id,
            deadline,
            marks: marks.into(),
        };
        self.pit[slot].add_pending(face, pending);
        self.expiry_at.get_or_insert(deadline);
        if outcome == Outcome::Forwarded {
            self.forward(strategy, now, slot, face, marks);
            self.refuse_if_unrouted(now, slot);
        }
        Fate::LookedUp(outcome)
    }

    /// An app's Interest is no traffic, and a look-up only where there is a store.
    #[inline]
    pub fn count(&mut self, face: FaceId, fate: Fate) {
        let counters = &mut self.counters;
        if let Fate::Malformed = fate {
            counters.malformed += 1;
            return;
        }
        counters.interests_received += u64::from(!face.is_app());
        if let Fate::LookedUp(outcome) = fate
            && (!face.is_app() || self.manager.store().capacity() > 0)
        {
            counters.store_hits += u64::from(outcome == Outcome::Hit);
            counters.store_misses += u64::from(outcome != Outcome::Hit);
            counters.aggregated += u64::from(outcome == Outcome::Aggregated);
        }
    }

    /// A packet from the store, if it can make one that is probably innovative on `face`.
    #[inline]
    fn serve(
        &mut self,
        now: Time,
        generation: Generation,
        face: FaceId,
        asked: InterestMarks,
        is_new: bool,
    ) -> Option<Supply> {
        let siblings = self.siblings.of(generation.title(), face);
        let asker = Asker {
            face,
            siblings,
            marks: asked,
            is_new,
        };
        let served = self.manager.serve(now, generation.id, asker);
        served.map(|(packet, marks)| Supply::local(generation, marks, packet))
    }

    /// The face that needs the most distinct packets, and their number.
    #[inline]
    pub(super) fn neediest(&self, slot: usize) -> Option<(usize, &Waiting)> {
        let entry = &self.pit[slot];
        let mut neediest = None;
        for waiting in entry.faces() {
            let demand = waiting.interests.len() + self.demand_of_siblings(entry, waiting.face);
            if neediest.is_none_or(|(most, _)| demand >= most) {
                neediest = Some((demand, waiting));
            }
        }
        neediest
    }

    /// The distinct packets that the siblings of `face` need beyond its own.
    #[inline]
    fn demand_of_siblings(&self, entry: &Entry, face: FaceId) -> usize {
        let siblings = self.siblings.of(entry.generation.title(), face);
        siblings.most(|sibling| entry.pending_on(sibling))
    }
}

/// An Interest goes upstream.
impl Forwarder {
    #[inline]
    pub fn choose<S: Strategy + ?Sized>(
        &self,
        strategy: &mut S,
        now: Time,
        generation: Generation,
        slot: Option<usize>,
        incoming: FaceId,
        routes: &[Route],
    ) -> SmallVec<[Chosen; 2]> {
        let mut dispatch = Dispatch {
            now,
            generation,
            incoming: incoming.min(FaceId::LOCAL),
            routes,
            neighbours: &self.neighbours,
            entry: slot.map(|slot| &self.pit[slot]),
            chosen: SmallVec::new(),
        };
        strategy.forward(&mut dispatch);
        dispatch.chosen
    }

    fn forward<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        slot: usize,
        incoming: FaceId,
        marks: InterestMarks,
    ) {
        let generation = self.pit[slot].generation;
        let (mut routes, others): (_, Vec<Route>);
        routes = self.routes(generation);
        // As in NFD, an Interest never returns on the face that it came from.
        if routes.iter().any(|route| route.face == incoming) {
            others = routes
                .iter()
                .copied()
                .filter(|route| route.face != incoming)
                .collect();
            routes = &others;
        }
        let chosen = self.choose(strategy, now, generation, Some(slot), incoming, routes);
        // Routes that loop would otherwise pass an Interest round for ever.
        let Some(hops) = marks.hops.checked_add(1) else {
            return;
        };
        if let Some(timeout) = marks.timeout() {
            self.expiry_at = earliest(self.expiry_at, Some(now + timeout));
        }
        let mut onward = InterestMarks { hops, ..marks };
        onward.wants_queueing |= self.wants_queueing && self.fib.has_choice(generation.title());
        if marks.position != 0 && self.manager.store().capacity() > 0 {
            // What comes must be new to this store too.
            let own =
                usize::from(self.manager.store().rank(generation.id)) + self.pit[slot].expected();
            onward.position = marks
                .position
                .max(u16::try_from(own + 1).unwrap_or(u16::MAX));
        }
        for &Chosen { face, is_probe } in &chosen {
            let onward = self.with_need(slot, face, onward, 1);
            let id = self.send_interest(now, face, generation, onward);
            self.pit[slot].add_outstanding(Outstanding {
                id: id as u32,
                sent_at: now,
                face,
                asker: incoming,
                marks: marks.into(),
                is_probe,
            });
        }
    }

    /// Sends Interests until enough are outstanding for what is pending, or frees an idle entry.
    pub(super) fn ask_again<S: Strategy + ?Sized>(
        &mut self,
        strategy: &mut S,
        now: Time,
        slot: usize,
    ) {
        let Some((demand, waiting)) = self.neediest(slot) else {
            return self.pit.remove_if_idle(slot);
        };
        let is_short = |_: &&Pending| self.pit[slot].expected() < demand;
        let Some(&newest) = waiting.interests.back().filter(is_short) else {
            return;
        };
        let face = waiting.face;
        // A strategy may send none, or several at a time.
        for _ in self.pit[slot].expected()..demand {
            if self.pit[slot].expected() < demand {
                self.forward(strategy, now, slot, face, newest.marks.into());
            }
        }
        self.refuse_if_unrouted(now, slot);
    }
}

/// Data arrives.
impl Forwarder {
    pub fn handle_data<S: Strategy>(
        &mut self,
        strategy: &mut S,
        now: Time,
        face: FaceId,
        data: Data,
    ) {
        let generation = data.generation;
        let slot = self.pit.find(generation.id);
        if slot.is_some_and(|slot| self.pit[slot].generation != generation) {
            self.counters.malformed += 1;
            return;
        }
        self.counters.data_received += 1;
        self.neighbours.on_data(face, now);
        if strategy.take_data(face, &data, &mut self.actions(now)) {
            return;
        }

        let asked = slot.and_then(|slot| self.pit[slot].satisfy(face, data.id));
        let reply = Reply {
            now,
            face,
            generation,
            round_trip: asked.map(|asked| now - asked.sent_at),
            queued: data.marks.queueing(),
        };
        self.note_reply(strategy, &reply);
        let (Some(slot), Some(asked)) = (slot, asked) else {
            return;
        };

        let arrival = Arrival {
            generation,
            marks: data.marks,
            asked: asked.marks.into(),
        };
        self.face_title(generation.title());
        let admission = self.manager.offer(now, &arrival, &data.coded);
        let mut supply = Supply {
            generation,
            marks: data.marks,
            coded: data.coded,
            // Late Data that stands in for another Interest tells no round trip (Karn's rule). On a
            // medium, standing in is the rule.
            sent_at: (asked.id == data.id as u32 || self.links.medium(face).is_some())
                .then_some(asked.sent_at),
        };
        match admission {
            Admission::Redundant => self.counters.data_dropped += 1,
            Admission::Passed => {
                let faces = self.answer_each_face(now, slot, &supply, false);
                self.links.on_answered(face, faces);
            }
            Admission::Cached(recoded) => {
                supply.marks.cached_up = true;
                supply.coded = recoded;
                // Those who come later find it in the store, so it gains nothing by their waiting.
                self.links.on_answered(face, 1);
                self.answer_each_face(now, slot, &supply, true);
                self.answer_from_store(now, slot);
            }
        }
        self.ask_again(strategy, now, slot);
    }

    #[inline]
    pub fn note_reply<S: Strategy + ?Sized>(&mut self, strategy: &mut S, reply: &Reply) {
        match reply.round_trip {
            Some(round_trip) => self.neighbours.on_answered(reply.face, round_trip),
            None => self.counters.data_dropped += 1,
        }
        if let Some(journal) = self.journal.as_mut().filter(|_| reply.round_trip.is_some()) {
            journal.settle_outstanding(true, reply.generation.id, reply.face);
        }
        strategy.after_data(reply);
    }

    /// Gives one packet to each face that waits, but never to two siblings. Gives their number.
    fn answer_each_face(
        &mut self,
        now: Time,
        slot: usize,
        supply: &Supply,
        from_store: bool,
    ) -> usize {
        let generation = supply.generation;
        let mut queues = SmallVec::<[(Time, usize); 8]>::new();
        for (place, waiting) in self.pit[slot].waiting.iter().enumerate() {
            if let Some(oldest) = waiting.interests.front() {
                queues.push((oldest.deadline, place));
            }
        }
        if queues.len() > 1 {
            sort(&mut queues);
        }
        let (mut answered, mut count) = (FaceList::new(), 0);
        for &(_, place) in &queues {
            let waiting = &mut self.pit[slot].waiting[place];
            let face = waiting.face;
            let siblings = self.siblings.of(generation.title(), face);
            if answered.iter().any(|&other| siblings.contains(other)) {
                continue;
            }
            let Some(pending) = waiting.interests.pop_front() else {
                continue;
            };
            if !siblings.is_empty() {
                answered.push(face);
            }
            if from_store {
                self.manager.count_sent(generation.id, face);
            }
            self.reply(now, face, pending.id, supply.clone());
            count += 1;
        }
        count
    }

    /// Answers whatever else the store now can, as when it has just reached full rank.
    fn answer_from_store(&mut self, now: Time, slot: usize) {
        let generation = self.pit[slot].generation;
        for place in 0..self.pit[slot].waiting.len() {
            let face = self.pit[slot].waiting[place].face;
            while let Some(&pending) = self.pit[slot].waiting[place].interests.front()
                && let Some(supply) = self.serve(now, generation, face, pending.marks.into(), false)
            {
                self.pit[slot].waiting[place].interests.pop_front();
                self.reply(now, face, pending.id, supply);
            }
        }
    }
}

#[inline(never)]
fn sort(queues: &mut [(Time, usize)]) {
    queues.sort_unstable();
}

/// Time passes.
impl Forwarder {
    #[inline]
    pub fn poll_timeout(&mut self) -> Option<Time> {
        let own = earliest(self.expiry_at, self.siblings.poll_timeout());
        earliest(
            earliest(own, self.links.poll_timeout()),
            self.manager.poll_timeout(),
        )
    }

    pub fn handle_timeout<S: Strategy>(&mut self, strategy: &mut S, now: Time) {
        self.manager.handle_timeout(now);
        self.siblings.handle_timeout(now);
        self.links.handle_timeout(now);
        strategy.handle_timeout(&mut self.actions(now));
        if self.expiry_at.is_none_or(|at| at > now) {
            return;
        }
        let slots = self.pit.occupied();
        // All faces are judged before any Interest is sent again, so none goes to a dead one.
        for &slot in &slots {
            self.expire(strategy, now, slot);
        }
        let mut next = None;
        for slot in slots {
            self.ask_again(strategy, now, slot);
            next = earliest(next, self.pit[slot].next_deadline(self.lifetime));
        }
        self.expiry_at = next.map(|at| at.max(now + EXPIRY_STEP));
    }

    fn expire<S: Strategy>(&mut self, strategy: &mut S, now: Time, slot: usize) {
        let generation = self.pit[slot].generation;
        while let Some(expired) = self.pit[slot].pop_expired(now, self.lifetime) {
            let expiry = Expiry {
                face: expired.face,
                generation,
                sent_at: expired.sent_at,
                deadline: expired.deadline(self.lifetime),
            };
            self.note_expiry(strategy, &expiry);
            if let Some(journal) = self.journal.as_mut().filter(|_| !expired.is_probe) {
                journal.on_failure(expired.asker, generation.id);
            }
            // A transport that keeps its own timer also decides when to ask again.
            if expired.timeout().is_some()
                && !expired.is_probe
                && self.pit[slot].pop_pending(expired.asker).is_some()
            {
                self.time_out(expired.asker, generation, expired.sent_at);
            }
        }
        for place in 0..self.pit[slot].waiting.len() {
            while let Waiting { face, interests } = &mut self.pit[slot].waiting[place]
                && let Some(&pending) = interests.front().filter(|p| p.deadline <= now)
            {
                interests.pop_front();
                let face = *face;
                self.time_out(face, generation, pending.deadline - self.lifetime);
            }
        }
    }

    /// An Interest from `face` has waited in vain since `sent_at`.
    fn time_out(&mut self, face: FaceId, generation: Generation, sent_at: Time) {
        if let Some(journal) = &mut self.journal {
            journal.settle_pending(false, generation.id, face);
        }
        let answer = Answer::failed(face, generation.id, Some(sent_at));
        self.answers.extend(answer);
    }

    pub fn note_expiry<S: Strategy + ?Sized>(&mut self, strategy: &mut S, expiry: &Expiry) {
        self.counters.interests_expired += 1;
        if let Some(journal) = &mut self.journal {
            journal.settle_outstanding(false, expiry.generation.id, expiry.face);
        }
        if self.neighbours.exists(expiry.face) {
            self.neighbours.on_expired(expiry.face, expiry.sent_at);
            if let Some(medium) = self.links.medium(expiry.face) {
                medium.on_timeout();
            }
            strategy.after_expiry(expiry);
        }
    }

    #[inline]
    pub fn actions(&mut self, now: Time) -> Actions<'_> {
        Actions {
            now,
            forwarder: self,
        }
    }
}
