//! Eviction policies: what leaves a full store.
//!
//! `lru` evicts a packet at a time, as the PopNetCod paper does. The others come
//! from caches of whole objects, and treat a generation as one: they evict all of it, and never the
//! one that room is being made for.

pub(super) mod arc;
pub(super) mod clock;
pub(super) mod codingcache;
pub(super) mod fifo;
pub(super) mod lfu;
pub(super) mod lru;
pub(super) mod random;
pub(super) mod s3fifo;
pub(super) mod sieve;
pub(super) mod slru;
pub(super) mod tinylfu;
