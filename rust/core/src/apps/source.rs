//! The source: it answers each Interest with a fresh random combination of a whole generation.

use std::rc::Rc;

use hashlink::LruCache;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::coding::{Encoder, Packet, random_packet};
use crate::random::Rng;
use crate::{Content, Generation, GenerationId};

/// Encoders are kept for about this much content, and derived again when needed.
const ENCODER_BYTES: usize = 48 << 20;

pub(crate) struct Source {
    content: Rc<Content>,
    /// The groups of titles that it has; `None` is all.
    groups: Option<FxHashSet<u32>>,
    encoders: LruCache<(GenerationId, u16), Encoder, FxBuildHasher>,
    rng: Rng,
}

impl Source {
    pub fn new(content: Rc<Content>, groups: Option<&[u32]>, rng: Rng) -> Self {
        let protocol = content.protocol();
        let generation = usize::from(protocol.generation_size) * protocol.packet_size as usize;
        let kept = (ENCODER_BYTES / generation.max(1)).max(1);
        let groups = groups.map(|groups| groups.iter().copied().collect());
        Self {
            content,
            groups,
            encoders: LruCache::with_hasher(kept, FxBuildHasher),
            rng,
        }
    }

    #[inline]
    pub fn serves(&self, group: impl FnOnce() -> u32) -> bool {
        self.groups
            .as_ref()
            .is_none_or(|own| own.contains(&group()))
    }

    pub fn encode(&mut self, generation: Generation) -> Packet {
        let real = self.content.protocol().real_payloads;
        if generation.is_plain() {
            return Packet::new(&[], real.then(|| self.content.bytes(generation)).as_deref());
        }
        if !real {
            return random_packet(generation.size.into(), &mut self.rng);
        }
        let key = (generation.id, generation.size);
        if let Some(encoder) = self.encoders.get(&key) {
            return encoder.encode(&mut self.rng);
        }
        let encoder = Encoder::new(&self.content.bytes(generation), generation.size.into())
            .expect("the node checked the size, and content is a whole number of packets");
        let packet = encoder.encode(&mut self.rng);
        self.encoders.insert(key, encoder);
        packet
    }
}
