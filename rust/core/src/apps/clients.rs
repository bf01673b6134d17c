//! The clients that are running on one node. Each has a face of its own to the forwarder.

use std::collections::VecDeque;

use rand::{Rng as _, SeedableRng};
use smallvec::SmallVec;

use super::client::Client;
use super::download::Gain;
use super::meter::Meter;
use super::{Job, Report};
use crate::coding::prefetch;
use crate::forwarder::Forwarder;
use crate::observer::Event;
use crate::part::Context;
use crate::random::Rng;
use crate::strategy::Steering;
use crate::{Data, FaceId, Fault, GenerationId, Time};

/// The layer beneath the clients.
pub(crate) struct Forwarding<'a> {
    pub forwarder: &'a mut Forwarder,
    pub steering: &'a mut Steering,
}

#[repr(C, align(64))]
pub(crate) struct Clients {
    /// No later than any client's timeout.
    pub next_timeout: Time,
    /// The first fault of a transport or an adaptation.
    pub fault: Option<Box<Fault>>,
    pub reports: VecDeque<Report>,
    pub meter: Meter,
    /// A slot's number names the client's face. Finished clients leave their slots to new ones.
    slots: SmallVec<[Option<Client>; 1]>,
    free_slots: Vec<usize>,
    tokens: Rng,
    /// Gives each job's transport and adaptation a random stream.
    job_seeds: Rng,
}

impl Clients {
    /// `stream` gives the node's random stream for a purpose.
    pub fn new(stream: impl Fn(&str) -> Rng) -> Self {
        Self {
            next_timeout: Time::MAX,
            fault: None,
            reports: VecDeque::new(),
            meter: Meter::default(),
            slots: SmallVec::new(),
            free_slots: Vec::new(),
            tokens: stream("token"),
            job_seeds: stream("job"),
        }
    }

    pub fn running(&self) -> usize {
        self.slots.len() - self.free_slots.len()
    }

    /// See [`crate::Node::prefetch`]. It fetches for the first client, since most nodes have one.
    #[inline(always)]
    pub fn prefetch(&self, step: u8, generation: GenerationId) {
        if step == 1 {
            prefetch(self);
        } else if let Some(Some(client)) = self.slots.first() {
            client.prefetch(step, generation);
        }
    }

    pub fn current_stall(&self, now: Time) -> Time {
        let all = self.slots.iter().flatten();
        all.fold(Time::ZERO, |sum, client| sum + client.current_stall(now))
    }

    pub fn start(&mut self, below: &mut Forwarding, now: Time, job: Job) -> Result<(), String> {
        if self.running() >= job.most_running {
            self.meter.count_refused(job.tag);
            return Ok(());
        }
        let (protocol, capacity) = (
            below.forwarder.content.protocol(),
            below.forwarder.manager.store().capacity(),
        );
        let token = match protocol.download_tokens {
            true => self.tokens.random_range(1..=u32::MAX),
            false => 0,
        };
        let context = || {
            let rng = Rng::from_rng(&mut self.job_seeds);
            Context::new(capacity, protocol.interest_lifetime, rng)
        };
        let client = Client::new(now, job, token, protocol.generation_size, context)?;
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() - 1
        });
        below.forwarder.add_app();
        self.slots[slot] = Some(client);
        self.send_interests(below, now, slot);
        self.deliver_answers(below, now);
        Ok(())
    }

    pub fn stop(&mut self, below: &mut Forwarding, now: Time, tag: u32) {
        for slot in 0..self.slots.len() {
            if self.slots[slot].as_ref().is_some_and(|it| it.tag == tag) {
                self.abandon(below, now, slot);
            }
        }
    }

    pub fn handle_timeout(&mut self, below: &mut Forwarding, now: Time) {
        if self.next_timeout > now {
            return;
        }
        self.next_timeout = Time::MAX;
        for slot in 0..self.slots.len() {
            if let Some(client) = &mut self.slots[slot] {
                client.handle_timeout(now, &mut self.reports);
                match client.has_given_up() {
                    true => self.abandon(below, now, slot),
                    false => self.send_interests(below, now, slot),
                }
            }
        }
    }

    /// Hands the clients the forwarder's answers, and says whether any of them raised a rank.
    pub fn deliver_answers(&mut self, below: &mut Forwarding, now: Time) -> bool {
        let mut was_any_useful = false;
        while let Some(answer) = &below.forwarder.answers.pop() {
            let slot = answer.face.client_slot().expect("only clients get answers");
            let Some(client) = &mut self.slots[slot] else {
                continue;
            };
            let (meter, reports) = (&mut self.meter, &mut self.reports);
            let gain = client.handle_answer(now, answer, &below.forwarder.content, meter, reports);
            was_any_useful |= gain != Gain::None;
            below.forwarder.observer.note(Event::ClientAnswered {
                now,
                tag: client.tag,
                answer,
                is_useful: gain != Gain::None,
            });
            self.after_packet(below, now, slot, answer.generation, gain);
        }
        was_any_useful
    }

    /// Offers the clients a packet that they have not asked for. It counts as received only if one of
    /// them is fetching its generation.
    #[cold]
    pub fn overhear(&mut self, below: &mut Forwarding, now: Time, data: &Data) {
        let mut was_useful = None;
        for slot in 0..self.slots.len() {
            if let Some(client) = &mut self.slots[slot]
                && let Some(gain) =
                    client.overhear(now, data, &below.forwarder.content, &mut self.reports)
            {
                was_useful = was_useful.max(Some(gain != Gain::None));
                self.after_packet(below, now, slot, data.generation.id, gain);
            }
        }
        if let Some(was_useful) = was_useful {
            below.forwarder.observer.note(Event::DataReceived);
            if was_useful {
                below.forwarder.observer.note(Event::DataUseful);
            }
        }
        self.deliver_answers(below, now);
    }

    #[inline]
    fn after_packet(
        &mut self,
        below: &mut Forwarding,
        now: Time,
        slot: usize,
        generation: GenerationId,
        gain: Gain,
    ) {
        if gain == Gain::GenerationDecoded {
            below
                .forwarder
                .finish_generation(generation, FaceId::of_client(slot));
        }
        self.send_interests(below, now, slot);
    }

    /// Fills a client's window, or frees its slot if it has finished.
    fn send_interests(
        &mut self,
        Forwarding {
            forwarder,
            steering,
        }: &mut Forwarding,
        now: Time,
        slot: usize,
    ) {
        let (Some(client), face) = (&mut self.slots[slot], FaceId::of_client(slot)) else {
            return;
        };
        while let Some(interest) = client.poll_request(now, forwarder.content.protocol()) {
            (forwarder.observer).note(Event::ClientAsked(now, interest.generation.id, face));
            forwarder.incoming_interest(steering, now, face, &interest, 1);
        }
        if let Some(fault) = client.fault() {
            self.fault.get_or_insert_with(|| fault.clone().into());
        }
        if client.is_finished() {
            self.slots[slot] = None;
            self.free_slots.push(slot);
        } else if let Some(due) = client.poll_timeout() {
            self.next_timeout = self.next_timeout.min(due);
        }
    }

    /// Ends a client that may have Interests pending.
    #[cold]
    fn abandon(
        &mut self,
        Forwarding {
            forwarder,
            steering,
        }: &mut Forwarding,
        now: Time,
        slot: usize,
    ) {
        self.slots[slot] = None;
        self.free_slots.push(slot);
        forwarder.remove_face(steering, now, FaceId::of_client(slot));
    }
}
