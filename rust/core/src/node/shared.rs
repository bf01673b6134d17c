//! A node on a shared medium.

use super::Node;
use crate::apps::{Client, Progress};
use crate::link::Reach;
use crate::{Data, FaceId, Time};

impl Node {
    /// Adds a face on a medium where several nodes hear each packet. The node uses what it overhears
    /// there, and answers no Interest until it is told to [serve](Self::set_serving).
    pub fn add_shared_face(&mut self) -> FaceId {
        self.forwarder.add_face(Reach::Shared)
    }

    /// Sets whether the node answers the Interests on a shared face. One node on a medium must.
    pub fn set_serving(&mut self, face: FaceId, serves: bool) {
        if let Some(medium) = self.forwarder.links.medium(face) {
            medium.serves = serves;
        }
    }

    /// Data on a medium counts as received only where it is wanted.
    #[cold]
    pub(super) fn handle_shared_data(&mut self, now: Time, face: FaceId, data: Data) {
        let medium = self.forwarder.links.medium(face);
        let missed = medium.and_then(|medium| medium.on_arrival(data.marks.number));
        if self.forwarder.awaits(face, &data) {
            self.take_data(now, face, data);
        } else {
            self.overhear(now, &data);
        }
        if let Some(missed) = missed {
            self.forwarder.remind(now, face, missed);
        }
    }

    /// Offers the clients a packet that they have not asked for.
    fn overhear(&mut self, now: Time, data: &Data) {
        let mut best = None;
        for slot in 0..self.clients.len() {
            let overhear =
                |client: &mut Client| client.overhear(now, data, &self.content, &mut self.reports);
            if let Some(progress) = self.clients[slot].as_mut().and_then(overhear) {
                best = best.max(Some(progress != Progress::None));
                self.follow_progress(now, slot, data.generation.id, progress);
            }
        }
        let useful = best == Some(true);
        self.forwarder.counters.data_received += u64::from(best.is_some());
        self.forwarder.counters.data_useful += u64::from(useful);
        self.deliver_answers(now);
    }
}
