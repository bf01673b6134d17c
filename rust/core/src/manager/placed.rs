//! Changes to a store that a takeover has decided, and the policy has no say in.

use super::StoreManager;
use crate::coding::Packet;
use crate::tables::siblings::SiblingSets;
use crate::{FaceId, Generation, GenerationId};

impl StoreManager {
    /// Caches `packet` if there is room and it is innovative, and gives a combination that holds it.
    pub(crate) fn place(&mut self, generation: Generation, packet: &Packet) -> Option<Packet> {
        self.store.insert(generation, packet, &mut self.rng)
    }

    /// Evicts all but a random subspace of `rank` packets.
    pub(crate) fn shrink(&mut self, generation: GenerationId, rank: u16) {
        let excess = self.store.rank(generation).saturating_sub(rank);
        if excess > 0 {
            self.store.evict(generation, excess, &mut self.rng);
        }
    }

    /// A random combination of what is held, whatever has been sent before.
    pub(crate) fn recode(&mut self, generation: GenerationId) -> Option<Packet> {
        let packet = self.store.serve(
            generation,
            FaceId::LOCAL,
            SiblingSets::NONE,
            &Default::default(),
            &mut self.rng,
        );
        self.store.forget(Some(generation), FaceId::LOCAL);
        packet
    }
}
