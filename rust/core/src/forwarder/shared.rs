//! Packets on a shared medium, where all hear all. [`crate::link`] has the rules.

use super::Forwarder;
use super::pipeline::Fate;
use crate::link::{Missed, Need};
use crate::policy::Outcome;
use crate::strategy::Strategy;
use crate::{Data, FaceId, Interest, InterestMarks, Time};

impl Forwarder {
    /// Bystanders stay silent, and the node that serves sends only what is not yet on its way.
    #[cold]
    pub fn handle_shared_interest(
        &mut self,
        strategy: &mut dyn Strategy,
        now: Time,
        face: FaceId,
        mut interest: Interest,
    ) {
        let (generation, need) = (interest.generation, Need::from_bits(interest.marks.number));
        let pending = self
            .pit
            .find(generation.id)
            .map_or(0, |slot| self.pit[slot].pending_on(face));
        let medium = self
            .links
            .medium(face)
            .filter(|medium| medium.serves && interest.marks.nack.is_none());
        let Some(medium) = medium else {
            return;
        };
        // More than one makes up for Interests and Data that were lost.
        let uncovered = medium
            .uncovered(generation.id, need, pending)
            .min(generation.size.into());
        self.links.on_interest(now, face, &mut interest);
        let mut fate = match self.serves(generation) {
            true => Fate::Encoded,
            false => Fate::LookedUp(Outcome::Aggregated),
        };
        for _ in 0..uncovered {
            fate = self.process(strategy, now, face, interest);
        }
        self.count(face, fate);
    }

    /// Whether this node has asked on `face` for what `data` is part of.
    pub fn awaits(&self, face: FaceId, data: &Data) -> bool {
        let slot = self.pit.find(data.generation.id);
        slot.is_some_and(|slot| self.pit[slot].outstanding_on(face) > 0)
    }

    /// Says again how much is awaited of each generation that may have lost a packet.
    pub fn remind(&mut self, now: Time, face: FaceId, missed: Missed) {
        for slot in self.pit.occupied() {
            let entry = &self.pit[slot];
            let is_wanted = missed.includes(entry.generation.id) && entry.faces().next().is_some();
            if let Some(newest) = entry.newest_on(face).filter(|_| is_wanted) {
                let generation = entry.generation;
                let marks = InterestMarks::from(newest.marks);
                let marks = InterestMarks {
                    hops: marks.hops.saturating_add(1),
                    ..marks
                };
                let marks = self.with_need(slot, face, marks, 0);
                self.transmit_interest(now, face, generation, marks);
            }
        }
    }

    /// The marks for `face`. On a medium they count what is outstanding there, and so many `more`.
    #[inline]
    pub(super) fn with_need(
        &mut self,
        slot: usize,
        face: FaceId,
        mut marks: InterestMarks,
        more: usize,
    ) -> InterestMarks {
        if let Some(medium) = self.links.medium(face) {
            marks.number = medium
                .need(self.pit[slot].outstanding_on(face) + more)
                .to_bits();
        }
        marks
    }
}
