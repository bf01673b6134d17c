//! The caching policies.
//!
//! To add one, write a file that has a `description()`, and list it in `builtin`.

mod ccp;
mod combined;
mod eviction;
mod lookahead;
mod nccm;
mod placement;
mod popnetcod;
mod queue;
mod ranking;
mod requests;

pub(crate) use self::combined::Combined;
pub use crate::part::{Context, Description, Kind, NextUse, Parameter, Role, Settings, Value};
use crate::policy::Policy;
// For users, who find all that a policy needs under this path. Nothing in this module uses them.
pub use crate::registry::{Choice, Registry, Site, UnknownPolicy};

pub(crate) fn builtin() -> Vec<Description> {
    vec![
        popnetcod::description(),
        ccp::description(),
        lookahead::description(),
        nccm::description(),
        unlimited(),
        no_cache(),
        placement::lce::description(),
        placement::lcd::description(),
        placement::probcache::description(),
        placement::cl4m::description(),
        placement::bernoulli::description(),
        placement::edge::description(),
        eviction::lru::description(),
        eviction::lfu::description(),
        eviction::fifo::description(),
        eviction::random::description(),
        eviction::slru::description(),
        eviction::sieve::description(),
        eviction::s3fifo::description(),
        eviction::clock::description(),
        eviction::arc::description(),
        eviction::tinylfu::description(),
        eviction::codingcache::description(),
    ]
}

/// The trait's defaults: cache everything, evict nothing.
pub(crate) struct Everything;

impl Policy for Everything {}

fn unlimited() -> Description {
    let summary = "Leave a copy everywhere, in stores without limit";
    Description::new("lce-nolimit", Role::Whole, summary, |_| Everything)
        .with_capacity(usize::MAX)
        .admitting_everything()
}

fn no_cache() -> Description {
    let summary = "No store; Interests are still aggregated";
    Description::new("no-cache", Role::Whole, summary, |_| Everything).with_capacity(0)
}
