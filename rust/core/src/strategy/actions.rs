//! What a strategy's timer or a takeover can do on its node.

use super::{Chosen, Expiry, Strategy};
use crate::coding::Packet;
use crate::forwarder::{Forwarder, ReadyData};
use crate::packet::Responder;
use crate::{
    Counters, Data, DataMarks, FaceId, Generation, GenerationId, Interest, InterestMarks, Store,
    Time,
};

/// Acts on a node. Where a method takes a `strategy`, that one chooses the next hops and hears the
/// outcome.
pub struct Actions<'a> {
    /// The time.
    pub now: Time,
    pub(crate) forwarder: &'a mut Forwarder,
}

/// The ordinary way.
impl Actions<'_> {
    /// Counts an Interest, and passes it through the store, the PIT and `strategy`.
    pub fn process(&mut self, strategy: &mut dyn Strategy, face: FaceId, interest: Interest) {
        let handling = self.forwarder.look_up(strategy, self.now, face, &interest);
        self.forwarder.note_interest(face, handling);
    }

    /// As [`Self::process`], for an Interest that the caller has counted.
    pub fn resume(&mut self, strategy: &mut dyn Strategy, face: FaceId, interest: Interest) {
        self.forwarder.look_up(strategy, self.now, face, &interest);
    }

    /// The next hops to which `strategy` would send an Interest. Nothing is sent.
    pub fn choose(
        &self,
        strategy: &mut dyn Strategy,
        generation: Generation,
        incoming: FaceId,
    ) -> impl Iterator<Item = Chosen> + use<> {
        let node = &self.forwarder;
        let slot = node.pit.find(generation.id);
        let chosen = node.ask_strategy(
            strategy,
            self.now,
            generation,
            slot,
            incoming,
            node.routes(generation),
        );
        chosen.into_iter()
    }
}

/// Packets that the PIT does not know.
impl Actions<'_> {
    /// Whether the node has this face to a neighbour.
    pub fn has_face(&self, face: FaceId) -> bool {
        self.forwarder.links.exists(face)
    }

    /// Sends an Interest, and gives its id. Call [`Self::answered`] or [`Self::expired`] for it once.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn send_interest(
        &mut self,
        face: FaceId,
        generation: Generation,
        marks: InterestMarks,
    ) -> u64 {
        assert!(self.has_face(face), "there is no face {}", face.0);
        self.forwarder.links[face].neighbour.outstanding += 1;
        (self.forwarder).send_interest(self.now, face, generation, marks, None)
    }

    /// Settles `data` from `face`. `sent_at` is when it was asked for; `None` drops it as unwanted.
    pub fn answered(
        &mut self,
        strategy: &mut dyn Strategy,
        face: FaceId,
        data: &Data,
        sent_at: Option<Time>,
    ) {
        (self.forwarder).tell_strategy(strategy, self.now, face, data, sent_at);
    }

    /// Settles an Interest that was sent on `face` and has outlived its lifetime.
    pub fn expired(
        &mut self,
        strategy: &mut dyn Strategy,
        face: FaceId,
        generation: Generation,
        sent_at: Time,
    ) {
        let expiry = Expiry {
            face,
            generation,
            sent_at,
            deadline: sent_at + self.forwarder.lifetime(),
        };
        self.forwarder.outstanding_expired(strategy, &expiry);
    }

    /// Answers `interest`, which came from `face`, with a packet that has crossed `hops` links.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn reply(&mut self, face: FaceId, interest: Interest, coded: Packet, hops: u8) {
        assert!(
            face.client_slot().is_some() || self.has_face(face),
            "there is no face {}",
            face.0
        );
        let marks = DataMarks {
            hops,
            ..DataMarks::answering(&interest.marks, Responder::Unknown)
        };
        let (data, Interest { generation, id, .. }) = (ReadyData { coded, marks }, interest);
        (self.forwarder).outgoing_data(self.now, face, generation, id, data, None);
    }

    /// Tells the app on `face` that one of its Interests will not be answered. A neighbour is not
    /// told: it has its own timer.
    pub fn give_up(&mut self, face: FaceId, generation: Generation) {
        self.forwarder.fail_client(face, generation.id, None, None);
    }

    /// The node's totals. The actions count what they send, settle and process; an Interest that is
    /// taken over is the takeover's to count.
    pub fn counters(&mut self) -> &mut Counters {
        &mut self.forwarder.observer.counters
    }
}

/// The source, and changes to the store in which its policy has no say.
impl Actions<'_> {
    /// Whether the node is a source of anything.
    pub fn is_source(&self) -> bool {
        self.forwarder.source.is_some()
    }

    /// Whether it is a source of `generation`.
    pub fn serves(&self, generation: Generation) -> bool {
        self.forwarder.is_source_of(generation)
    }

    /// A fresh combination of `generation`, if the node is a source of it.
    pub fn encode(&mut self, generation: Generation) -> Option<Packet> {
        self.forwarder.encode(generation)
    }

    /// The content store.
    pub fn store(&self) -> &Store {
        self.forwarder.manager.store()
    }

    /// Caches `packet` if there is room and it is innovative, and gives a combination that holds it.
    pub fn place(&mut self, generation: Generation, packet: &Packet) -> Option<Packet> {
        self.forwarder.manager.place(generation, packet)
    }

    /// Evicts all of a generation but a random subspace of `rank` packets.
    pub fn shrink(&mut self, generation: GenerationId, rank: u16) {
        self.forwarder.manager.shrink(generation, rank);
    }

    /// A random combination of what is held of `generation`, whatever has been sent before.
    pub fn recode(&mut self, generation: Generation) -> Option<Packet> {
        let manager = &mut self.forwarder.manager;
        let agrees = manager.store().agrees_with(generation);
        agrees.then(|| manager.recode(generation.id)).flatten()
    }
}
