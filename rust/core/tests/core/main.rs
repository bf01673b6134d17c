//! Nodes driven by hand, with no simulator.

mod apps;
mod bench;
mod by_hand;
mod cache;
mod ccp;
mod evictions;
mod forgetting;
mod forwarder;
mod lookahead;
mod media;
mod nacks;
mod one_cache;
mod placements;
mod popnetcod;
mod properties;
mod repair;
mod textbook;
mod wire;
