//! Placements: which packets a router caches. Each packet is decided on its own.

pub(super) mod bernoulli;
pub(super) mod cl4m;
pub(super) mod edge;
pub(super) mod lcd;
pub(super) mod lce;
pub(super) mod probcache;
mod stores;
