//! Nodes driven by hand, with no simulator.

mod apps;
mod bench;
mod by_hand;
mod cache;
mod ccp;
mod evictions;
mod fields;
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
mod takeover;
mod textbook;
mod wire;
