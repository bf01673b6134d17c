//! The multipath forwarder of NetCodNDN (PopNetCod, section III-B).

mod counters;
mod faces;
mod flows;
mod pit;
mod siblings;

use std::collections::VecDeque;

use smallvec::SmallVec;

pub use self::counters::Counters;
use self::faces::Faces;
pub(crate) use self::flows::Flows;
use self::pit::{Entry, Outstanding, Pending, Pit};
use self::siblings::{FaceList, Siblings};
use crate::apps::Source;
use crate::manager::Admission;
use crate::policy::{Arrival, Outcome, Request};
use crate::random::Rng;
use crate::time::earliest;
use crate::{
    Data, DataMarks, FaceId, Generation, GenerationId, Interest, InterestMarks, Packet,
    StoreManager, Time, coding,
};

/// The PIT is searched for expired Interests at most this often, so heavy loss stays cheap.
const EXPIRY_STEP: Time = Time::from_millis(10);

/// For an app on this node: the answer to one of its Interests, or `None` if that expired.
pub(crate) struct Answer {
    pub app: usize,
    pub generation: GenerationId,
    pub packet: Option<coding::Packet>,
}

pub(crate) struct Forwarder {
    pub manager: StoreManager,
    pub source: Option<Source>,
    pub counters: Counters,
    pub transmits: VecDeque<(FaceId, Packet)>,
    pub answers: VecDeque<Answer>,
    /// Only under a controller.
    pub flows: Option<Box<Flows>>,
    pit: Pit,
    faces: Faces,
    siblings: Siblings,
    has_apps: bool,
    lifetime: Time,
    next_id: u64,
    expiry_at: Option<Time>,
}

impl Forwarder {
    pub fn new(manager: StoreManager, lifetime: Time, number: u32, rng: Rng) -> Self {
        Self {
            manager,
            source: None,
            counters: Counters::default(),
            transmits: VecDeque::new(),
            answers: VecDeque::new(),
            flows: None,
            pit: Pit::default(),
            faces: Faces::new(rng),
            siblings: Siblings::default(),
            has_apps: false,
            lifetime,
            // No two nodes use one id, so a plain NDN router between them merges nothing.
            next_id: u64::from(number) << 40,
            expiry_at: None,
        }
    }

    pub fn has_face(&self, face: FaceId) -> bool {
        self.faces.exists(face)
    }

    pub fn add_face(&mut self) -> FaceId {
        let face = self.faces.add();
        self.update_downstream();
        face
    }

    pub fn note_app(&mut self) {
        if !std::mem::replace(&mut self.has_apps, true) {
            self.update_downstream();
        }
    }

    /// Drops all state of a face, and asks the other next hops for what it still owed.
    pub fn remove_face(&mut self, now: Time, face: FaceId) {
        self.faces.remove(face);
        self.with_flows(|flows, _| flows.remove_face(face));
        self.manager.forget(None, face);
        self.update_downstream();
        for slot in self.pit.occupied() {
            self.pit[slot].remove_face(face);
            self.ask_again(now, slot);
        }
    }

    pub fn set_next_hops(&mut self, title: Option<u32>, hops: &[FaceId]) {
        self.faces.set_next_hops(title, hops);
        if title.is_none() {
            self.update_downstream();
        }
    }

    pub fn rank_next_hops(&mut self) {
        self.faces.ranked = true;
    }

    fn update_downstream(&mut self) {
        if self.manager.store().capacity() > 0 {
            let mut faces = self.faces.downstream();
            faces.extend(self.has_apps.then_some(FaceId::LOCAL));
            self.manager.set_downstream(faces);
        }
    }

    pub fn pit_size(&self) -> usize {
        self.pit.len() + self.flows.as_ref().map_or(0, |flows| flows.pending())
    }

    pub fn records(&self) -> usize {
        self.pit_size() + self.siblings.records() + self.manager.policy_records()
    }

    pub fn handle_interest(&mut self, now: Time, face: FaceId, interest: Interest) {
        if self.flows.is_some() {
            return self.with_flows(|flows, node| flows.handle_interest(node, now, face, interest));
        }
        let Interest {
            generation,
            id,
            mut marks,
        } = interest;
        let from_link = face.app().is_none();
        let title = generation.id.object().title();
        if let Some(source) = self.source.as_mut().filter(|source| source.serves(title)) {
            let packet = source.encode(generation);
            let marks = DataMarks {
                hint: marks.hint,
                ..DataMarks::default()
            };
            self.counters.interests_received += u64::from(from_link);
            return self.reply(face, generation, id, marks, packet);
        }

        let slot = self.pit.find(generation.id);
        let sizes_agree = slot.is_none_or(|slot| self.pit[slot].generation == generation)
            && self.manager.store().agrees_with(generation);
        if !sizes_agree {
            self.counters.malformed += 1;
            return;
        }
        self.counters.interests_received += u64::from(from_link);
        let counted = u64::from(from_link || self.manager.store().capacity() > 0);
        if marks.token != 0 && from_link && !generation.is_plain() {
            self.siblings.observe(now, marks.token, title, face);
        }

        let request = |outcome| Request {
            generation,
            face,
            outcome,
        };
        let siblings = self.siblings.of(title, face);
        if let Some((packet, reply)) = self
            .manager
            .serve(now, generation.id, face, siblings, marks)
        {
            self.counters.store_hits += counted;
            self.manager
                .on_interest(now, request(Outcome::Hit), &mut marks);
            return self.reply(face, generation, id, reply, packet);
        }

        self.counters.store_misses += counted;
        let slot = slot.unwrap_or_else(|| self.pit.insert(generation));
        let aggregated = self.pit[slot].expected() > self.demand(slot, face);
        self.counters.aggregated += counted * u64::from(aggregated);
        let outcome = if aggregated {
            Outcome::Aggregated
        } else {
            Outcome::Forwarded
        };
        self.manager.on_interest(now, request(outcome), &mut marks);
        let deadline = now + self.lifetime;
        self.pit[slot].add_pending(
            face,
            Pending {
                id,
                deadline,
                marks,
            },
        );
        self.expiry_at.get_or_insert(deadline);
        if !aggregated {
            self.forward(now, slot, marks);
        }
    }

    pub fn handle_data(&mut self, now: Time, face: FaceId, data: Data) {
        if self.flows.is_some() {
            return self.with_flows(|flows, node| flows.handle_data(node, now, face, data));
        }
        let generation = data.generation;
        let slot = self.pit.find(generation.id);
        if slot.is_some_and(|slot| self.pit[slot].generation != generation) {
            self.counters.malformed += 1;
            return;
        }
        self.counters.data_received += 1;
        self.faces.on_data(face, now);
        let asked = slot.and_then(|slot| Some((slot, self.pit[slot].satisfy(face, data.id)?)));
        let Some((slot, asked)) = asked else {
            self.counters.data_dropped += 1;
            return;
        };
        self.faces.on_answered(face);

        let arrival = Arrival {
            generation,
            marks: data.marks,
            asked: asked.marks,
        };
        match self.manager.offer(now, &arrival, &data.coded) {
            Admission::Redundant => self.counters.data_dropped += 1,
            Admission::Passed => self.answer_each_face(slot, data.marks, data.coded, false),
            Admission::Cached(recoded) => {
                let marks = DataMarks {
                    cached_up: true,
                    ..data.marks
                };
                self.answer_each_face(slot, marks, recoded, true);
                self.answer_from_store(now, slot);
            }
        }
        self.ask_again(now, slot);
    }

    pub fn poll_timeout(&mut self) -> Option<Time> {
        let mut own = earliest(self.expiry_at, self.siblings.poll_timeout());
        if let Some(flows) = &self.flows {
            own = earliest(own, flows.poll_timeout());
        }
        earliest(own, self.manager.poll_timeout())
    }

    pub fn handle_timeout(&mut self, now: Time) {
        self.manager.handle_timeout(now);
        self.siblings.handle_timeout(now);
        self.with_flows(|flows, node| flows.handle_timeout(node, now));
        if self.expiry_at.is_none_or(|at| at > now) {
            return;
        }
        let slots = self.pit.occupied();
        // All faces are judged before any Interest is sent again, so none goes to a dead one.
        for &slot in &slots {
            self.expire(now, slot);
        }
        let mut next = None;
        for slot in slots {
            self.ask_again(now, slot);
            next = earliest(next, self.pit[slot].next_deadline());
        }
        self.expiry_at = next.map(|at| at.max(now + EXPIRY_STEP));
    }

    fn expire(&mut self, now: Time, slot: usize) {
        let entry = &mut self.pit[slot];
        while let Some(expired) = entry.pop_expired(now) {
            self.counters.interests_expired += 1;
            let title = entry.generation.id.object().title();
            self.faces
                .on_expired(expired.face, title, expired.deadline, self.lifetime);
        }
        let generation = entry.generation.id;
        for waiting in &mut entry.waiting {
            while waiting
                .interests
                .front()
                .is_some_and(|pending| pending.deadline <= now)
            {
                waiting.interests.pop_front();
                if let Some(app) = waiting.face.app() {
                    self.answers.push_back(Answer {
                        app,
                        generation,
                        packet: None,
                    });
                }
            }
        }
    }

    /// The distinct packets needed to answer `face` and whichever of its siblings needs most.
    fn demand(&self, slot: usize, face: FaceId) -> usize {
        let entry = &self.pit[slot];
        entry.pending_on(face) + self.demand_of_siblings(entry, face)
    }

    #[inline]
    fn demand_of_siblings(&self, entry: &Entry, face: FaceId) -> usize {
        let siblings = self.siblings.of(entry.generation.id.object().title(), face);
        let elsewhere = siblings
            .iter()
            .map(|&sibling| entry.pending_on(sibling))
            .max();
        elsewhere.unwrap_or(0)
    }

    /// Gives one packet to each face that waits, but never to two siblings.
    fn answer_each_face(
        &mut self,
        slot: usize,
        marks: DataMarks,
        packet: coding::Packet,
        from_store: bool,
    ) {
        let generation = self.pit[slot].generation;
        let waiting = self.pit[slot].waiting.iter().enumerate();
        let mut queues: SmallVec<[(Time, usize); 8]> = waiting
            .filter_map(|(place, w)| Some((w.interests.front()?.deadline, place)))
            .collect();
        queues.sort_unstable();
        let mut answered = FaceList::new();
        for (_, place) in queues {
            let waiting = &mut self.pit[slot].waiting[place];
            let face = waiting.face;
            let siblings = self.siblings.of(generation.id.object().title(), face);
            if siblings.iter().any(|sibling| answered.contains(sibling)) {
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
            self.reply(face, generation, pending.id, marks, packet.clone());
        }
    }

    /// Answers whatever else the store now can, as when it has just reached full rank.
    fn answer_from_store(&mut self, now: Time, slot: usize) {
        let generation = self.pit[slot].generation;
        for place in 0..self.pit[slot].waiting.len() {
            let face = self.pit[slot].waiting[place].face;
            while let Some(&pending) = self.pit[slot].waiting[place].interests.front() {
                let siblings = self.siblings.of(generation.id.object().title(), face);
                let served = self
                    .manager
                    .serve(now, generation.id, face, siblings, pending.marks);
                let Some((packet, marks)) = served else {
                    break;
                };
                self.pit[slot].waiting[place].interests.pop_front();
                self.reply(face, generation, pending.id, marks, packet);
            }
        }
    }

    /// Sends Interests until enough are outstanding for what is pending, or frees an idle entry.
    fn ask_again(&mut self, now: Time, slot: usize) {
        let entry = &self.pit[slot];
        let needs = entry.faces().map(|w| {
            (
                w.interests.len() + self.demand_of_siblings(entry, w.face),
                w.interests.back(),
            )
        });
        match needs.max_by_key(|&(demand, _)| demand) {
            Some((demand, Some(&Pending { marks, .. }))) => {
                for _ in entry.expected()..demand {
                    self.forward(now, slot, marks);
                }
            }
            _ => self.pit.remove_if_idle(slot),
        }
    }

    fn forward(&mut self, now: Time, slot: usize, marks: InterestMarks) {
        let title = self.pit[slot].generation.id.object().title();
        if let Some((hop, silent)) = self.faces.choose(title) {
            self.send_interest(now, slot, hop, marks, false);
            if let Some(silent) = silent {
                self.send_interest(now, slot, silent, marks, true);
            }
        }
    }

    fn send_interest(
        &mut self,
        now: Time,
        slot: usize,
        face: FaceId,
        marks: InterestMarks,
        probe: bool,
    ) {
        // Routes that loop would otherwise pass an Interest round for ever.
        let Some(hops) = marks.hops.checked_add(1) else {
            return;
        };
        self.next_id += 1;
        let (id, deadline) = (self.next_id, now + self.lifetime);
        let entry = &mut self.pit[slot];
        entry.add_outstanding(Outstanding {
            id,
            deadline,
            face,
            marks,
            probe,
        });
        self.faces.on_sent(face);
        self.counters.interests_sent += 1;
        let marks = InterestMarks { hops, ..marks };
        let interest = Interest {
            generation: entry.generation,
            id,
            marks,
        };
        self.transmits.push_back((face, Packet::Interest(interest)));
    }

    fn reply(
        &mut self,
        face: FaceId,
        generation: Generation,
        id: u64,
        marks: DataMarks,
        coded: coding::Packet,
    ) {
        if let Some(app) = face.app() {
            self.answers.push_back(Answer {
                app,
                generation: generation.id,
                packet: Some(coded),
            });
        } else {
            self.counters.data_sent += 1;
            let marks = DataMarks {
                hops: marks.hops.saturating_add(1),
                ..marks
            };
            self.transmits.push_back((
                face,
                Packet::Data(Data {
                    generation,
                    id,
                    marks,
                    coded,
                }),
            ));
        }
    }
}
