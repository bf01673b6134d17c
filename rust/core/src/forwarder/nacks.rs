//! The stages for Nacks: Interests that come back because there is no route, or a queue was full.

use super::{Answer, Forwarder};
use crate::observer::Event;
use crate::strategy::{Refusal, Strategy};
use crate::{FaceId, GenerationId, Interest, Nack, Packet, Route, Time};

impl Forwarder {
    /// An Interest that went on `face` has come back. Another next hop is tried, if one works.
    #[cold]
    pub fn incoming_nack(
        &mut self,
        strategy: &mut dyn Strategy,
        now: Time,
        face: FaceId,
        returned: &Interest,
        reason: Nack,
    ) {
        let generation = returned.generation;
        // An Interest with a label was sent past the PIT, and is left to expire.
        let is_heeded = self.content.protocol().nacks && returned.marks.label == 0;
        let Some(slot) = self.pit.find(generation.id).filter(|_| is_heeded) else {
            return;
        };
        let Some(asked) = self.pit[slot].take_answered(face, returned.id) else {
            return;
        };
        self.links[face].neighbour.on_nacked(reason);
        (self.observer).note(Event::AttemptFailed(generation.id, asked.asker));
        strategy.after_nack(&Refusal {
            now,
            face,
            generation,
            reason,
        });
        let is_silent = |route: &Route| self.links[route.face].neighbour.is_silent;
        // Congestion is passed back to the clients, since only they can ask more slowly.
        if reason == Nack::Congestion || self.routes(generation).iter().all(is_silent) {
            self.outgoing_nacks(now, slot, reason, asked.sent_at);
        }
        self.ask_for_shortfall(strategy, now, slot);
    }

    /// The packet that was polled last did not fit in the queue of `face`. Whoever asked gets a Nack.
    pub fn queue_full(
        &mut self,
        strategy: &mut dyn Strategy,
        now: Time,
        face: FaceId,
        packet: Packet,
    ) {
        let Some(packet) = self.links.handle_queue_full(now, face, packet) else {
            return;
        };
        self.observer.note(Event::QueueDropped);
        match packet {
            Packet::Interest(own) => {
                self.incoming_nack(strategy, now, face, &own, Nack::Congestion)
            }
            Packet::Data(data) if self.content.protocol().nacks => {
                let nack =
                    Interest::nack(data.generation, data.id, data.marks.label, Nack::Congestion);
                (self.links).send_nack_later(now, face, nack, &mut self.observer);
            }
            Packet::Data(_) => {}
        }
    }

    /// Returns an entry's Interests if its only routes lead back to faces that wait for it.
    #[inline]
    pub(super) fn refuse_if_unrouted(&mut self, now: Time, slot: usize) {
        let entry = &self.pit[slot];
        let leads_back = |route: &Route| entry.pending_on(route.face) > 0;
        if self.content.protocol().nacks && self.routes(entry.generation).iter().all(leads_back) {
            self.outgoing_nacks(now, slot, Nack::NoRoute, now);
            self.pit.remove_if_idle(slot);
        }
    }

    /// Returns the pending Interests that those outstanding cannot cover.
    #[cold]
    fn outgoing_nacks(&mut self, now: Time, slot: usize, reason: Nack, sent_at: Time) {
        let generation = self.pit[slot].generation;
        while let Some((demand, face)) = self.siblings.neediest(&self.pit[slot])
            && demand > self.pit[slot].expected()
            && let Some(pending) = self.pit[slot].pop_pending(face)
        {
            if face.is_app() {
                self.fail_client(face, generation.id, Some(reason), Some(sent_at));
            } else {
                let nack = Interest::nack(generation, pending.id, pending.marks().label, reason);
                self.links.send_nack(now, face, nack, &mut self.observer);
            }
        }
    }

    /// If `face` is a client's, tells it that an Interest has failed. A neighbour has its own timer.
    pub fn fail_client(
        &mut self,
        face: FaceId,
        generation: GenerationId,
        nack: Option<Nack>,
        sent_at: Option<Time>,
    ) {
        if face.client_slot().is_some() {
            self.answers.push(Answer {
                face,
                generation,
                outcome: Err(nack),
                sent_at,
            });
        }
    }
}
