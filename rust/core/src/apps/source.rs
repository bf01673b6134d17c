//! The source: it answers each Interest with a fresh random combination of a whole generation.

use std::rc::Rc;

use hashlink::LruCache;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::coding::{Encoder, Packet, random_packet};
use crate::random::Rng;
use crate::tables::fib::Scope;
use crate::{Content, Generation, GenerationId};

/// Encoders are kept for about this much content, and derived again when needed.
const ENCODER_BYTES: usize = 48 << 20;

pub(crate) struct Source {
    content: Rc<Content>,
    /// What it has.
    scopes: FxHashSet<Scope>,
    encoders: LruCache<(GenerationId, u16), Encoder, FxBuildHasher>,
    rng: Rng,
}

impl Source {
    pub fn new(content: Rc<Content>, scopes: FxHashSet<Scope>, rng: Rng) -> Self {
        let protocol = content.protocol();
        let generation = usize::from(protocol.generation_size) * protocol.packet_size as usize;
        let kept = (ENCODER_BYTES / generation.max(1)).max(1);
        Self {
            content,
            scopes,
            encoders: LruCache::with_hasher(kept, FxBuildHasher),
            rng,
        }
    }

    pub fn serves(&self, generation: Generation) -> bool {
        let title = generation.title();
        self.scopes.contains(&Scope::All) || self.scopes.contains(&Scope::Title(title)) || {
            let names = self.content.names();
            names.is_numbered(title) && self.scopes.contains(&Scope::Prefix(names.prefix(title)))
        }
    }

    pub fn set_serves(&mut self, scope: Scope, serves: bool) {
        match serves {
            true => self.scopes.insert(scope),
            false => self.scopes.remove(&scope),
        };
    }

    pub fn serves_nothing(&self) -> bool {
        self.scopes.is_empty()
    }

    #[inline(never)]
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
