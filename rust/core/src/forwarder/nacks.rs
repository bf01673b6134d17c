//! Nacks: Interests that come back because there is no route, or a queue was full.

use super::{Answer, Forwarder};
use crate::strategy::{Refusal, Strategy};
use crate::tables::pit::Waiting;
use crate::{FaceId, Interest, Nack, Packet, Route, Time};

impl Forwarder {
    /// The neighbour on `face` has returned an Interest.
    #[cold]
    pub fn handle_nack(
        &mut self,
        strategy: &mut dyn Strategy,
        now: Time,
        face: FaceId,
        nack: Interest,
        reason: Nack,
    ) {
        if reason == Nack::Gap {
            return self.links.resend(now, face, nack.id, &mut self.counters);
        }
        // A labelled Interest is a strategy's own, and is in no PIT. It is left to expire.
        let is_heeded = self.nacks && nack.marks.label == 0;
        let Some(slot) = self.pit.find(nack.generation.id).filter(|_| is_heeded) else {
            return;
        };
        let Some(asked) = self.pit[slot].satisfy(face, nack.id) else {
            return;
        };
        self.neighbours.on_nacked(face, reason);
        if let Some(journal) = &mut self.journal {
            journal.on_failure(asked.asker, nack.generation.id);
        }
        strategy.after_nack(&Refusal {
            now,
            face,
            generation: nack.generation,
            reason,
        });
        let mut routes = self.routes(nack.generation).iter();
        // Congestion goes back to the clients, who alone can ask more slowly.
        if reason == Nack::Congestion || routes.all(|route| self.neighbours[route.face].silent) {
            self.refuse(now, slot, reason, asked.sent_at);
        }
        self.ask_again(strategy, now, slot);
    }

    /// The packet that was polled last did not fit in the queue of `face`.
    pub fn handle_queue_full(
        &mut self,
        strategy: &mut dyn Strategy,
        now: Time,
        face: FaceId,
        packet: Packet,
    ) {
        self.links.on_dropped(face, &packet);
        self.counters.queue_drops += u64::from(packet.nack().is_none());
        match packet {
            Packet::Interest(nack) if nack.marks.nack.is_some() => self.links.owe(now, face, nack),
            Packet::Interest(interest) => {
                self.handle_nack(strategy, now, face, interest, Nack::Congestion);
            }
            Packet::Data(data) if self.nacks && self.links.medium(face).is_none() => {
                let label = data.marks.label;
                let nack = Interest::refusal(data.generation, data.id, label, Nack::Congestion);
                self.counters.nacks_sent += 1;
                self.links.owe(now, face, nack);
            }
            Packet::Data(_) => {}
        }
    }

    /// If an entry has no route but back to those who wait, returns its Interests, and frees it if it is then idle.
    #[inline]
    pub(super) fn refuse_if_unrouted(&mut self, now: Time, slot: usize) {
        let entry = &self.pit[slot];
        let leads_back = |route: &Route| entry.pending_on(route.face) > 0;
        if self.nacks && self.routes(entry.generation).iter().all(leads_back) {
            self.refuse(now, slot, Nack::NoRoute, now);
            self.pit.remove_if_idle(slot);
        }
    }

    /// Returns the pending Interests that those outstanding cannot cover.
    #[cold]
    fn refuse(&mut self, now: Time, slot: usize, reason: Nack, sent_at: Time) {
        let generation = self.pit[slot].generation;
        while let Some((demand, &Waiting { face, .. })) = self.neediest(slot)
            && demand > self.pit[slot].expected()
            && let Some(pending) = self.pit[slot].pop_pending(face)
        {
            if let Some(answer) = Answer::failed(face, generation.id, Some(sent_at)) {
                let nack = Some(reason);
                self.answers.push_back(Answer { nack, ..answer });
            } else if self.links.medium(face).is_none() {
                // A Nack on a medium would reach all who listen, and NFD sends none there either.
                let nack = Interest::refusal(generation, pending.id, pending.marks.label, reason);
                self.counters.nacks_sent += 1;
                self.links.send(now, face, Packet::Interest(nack));
            }
        }
    }
}
