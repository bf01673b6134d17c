//! The stage for Interests that are not answered in time, and the forwarder's other timers.

use super::Forwarder;
use crate::manager::Occasion;
use crate::observer::Event;
use crate::strategy::{Expiry, Steering, Strategy};
use crate::tables::siblings::FaceList;
use crate::{FaceId, GenerationId, InterestMarks, Time};

/// Interests are expired at most this often, so that heavy loss stays cheap.
const EXPIRY_STEP: Time = Time::from_millis(10);

impl Forwarder {
    /// All Interests that are pending have the same lifetime, so a later one never expires sooner.
    #[inline]
    pub(super) fn watch_pending(&mut self, deadline: Time) {
        if self.expiry_at == Time::MAX {
            self.expiry_at = deadline;
        }
    }

    /// An Interest that goes out may have a timeout of its own, from its client's transport.
    #[inline]
    pub(super) fn watch_outstanding(&mut self, now: Time, marks: &InterestMarks) {
        if let Some(timeout) = marks.timeout() {
            self.expiry_at = self.expiry_at.min(now + timeout);
        }
    }

    #[inline]
    pub fn next_timeout(&mut self) -> Time {
        let tables = self.expiry_at.min(self.siblings.next_timeout());
        let policy = self.manager.poll_timeout().unwrap_or(Time::MAX);
        tables.min(self.links.next_timeout()).min(policy)
    }

    pub fn handle_timeout(&mut self, steering: &mut Steering, now: Time) {
        (self.manager).handle_timeout(Occasion::new(now, &self.fib.default));
        self.siblings.handle_timeout(now);
        self.links.handle_timeout(now);
        steering.handle_timeout(self, now);
        if self.expiry_at > now {
            return;
        }
        let (strategy, slots) = (&mut steering.strategy, self.pit.occupied());
        // Every face is judged before any Interest is sent again, so that none goes to a dead one.
        for &slot in &slots {
            self.expiry(strategy, now, slot);
        }
        let mut next = Time::MAX;
        for slot in slots {
            self.ask_for_shortfall(strategy, now, slot);
            next = next.min(self.pit[slot].next_deadline(self.lifetime()));
        }
        self.expiry_at = next.max(now + EXPIRY_STEP);
    }

    /// Removes the Interests of one entry whose time has run out.
    fn expiry(&mut self, strategy: &mut dyn Strategy, now: Time, slot: usize) {
        let (generation, lifetime) = (self.pit[slot].generation, self.lifetime());
        for (face, expired) in self.pit[slot].take_expired(now, lifetime) {
            let expiry = Expiry {
                face,
                generation,
                sent_at: expired.sent_at,
                deadline: expired.deadline(lifetime),
            };
            self.outstanding_expired(strategy, &expiry);
            if expired.is_probe {
                continue;
            }
            (self.observer).note(Event::AttemptFailed(generation.id, expired.asker));
            // A transport that keeps its own timer also decides when to ask again.
            if expired.has_own_timeout() && self.pit[slot].pop_pending(expired.asker).is_some() {
                self.pending_expired(expired.asker, generation.id, expired.sent_at);
            }
        }
        for face in self.pit[slot].waiting_faces().collect::<FaceList>() {
            while let Some(deadline) = self.pit[slot].oldest_pending(face).map(|it| it.deadline)
                && deadline <= now
            {
                self.pit[slot].pop_pending(face);
                self.pending_expired(face, generation.id, deadline - lifetime);
            }
        }
    }

    /// An Interest from `face` has waited in vain since `sent_at`.
    fn pending_expired(&mut self, face: FaceId, generation: GenerationId, sent_at: Time) {
        self.observer.note(Event::PendingExpired(generation, face));
        self.fail_client(face, generation, None, Some(sent_at));
    }

    pub fn outstanding_expired(&mut self, strategy: &mut dyn Strategy, expiry: &Expiry) {
        (self.observer).note(Event::OutstandingExpired(expiry.generation.id, expiry.face));
        if self.links.exists(expiry.face) {
            self.links.on_expired(expiry.face, expiry.sent_at);
            strategy.after_expiry(expiry);
        }
    }
}
