//! What a part needs of its host, so that no host has to know a part by its name.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// All that a description declares beyond its parameters. The methods of
/// [`super::Description`] set it, and netcod's own hosts read it.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Needs {
    pub centrality: bool,
    pub future: bool,
    /// A controller that decides for all stores.
    pub controller: bool,
    pub ranked_routes: bool,
    /// A capacity that overrides the scenario's.
    pub capacity: Option<usize>,
    /// Whether it admits every packet, so that its store is sure to fill.
    pub admits_everything: bool,
    /// The time parameter that says how long it keeps a record of each Interest.
    pub interest_memory: Option<&'static str>,
    /// A store in every router, while a choice has this option: the choice, the option, and the cure.
    pub stores_everywhere: Option<[&'static str; 3]>,
    /// Whether a transport's window follows the time that Data has queued.
    pub follows_queues: bool,
    pub shares_no_state: bool,
}

/// What a host knows beyond a router's `Site`. It fills in what the policy needs.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Knowledge {
    pub next_use: Option<NextUse>,
}

/// Tells a policy when the object that is being fetched will next be asked for.
#[derive(Clone, Debug, Default)]
pub struct NextUse(Arc<AtomicU32>);

impl NextUse {
    /// The place in the trace of that request, counting from 0, or `None` if there is none. It
    /// changes as each request starts.
    pub fn place(&self) -> Option<u32> {
        Some(self.0.load(Ordering::Relaxed)).filter(|&place| place != u32::MAX)
    }

    /// For the host, with `u32::MAX` for never.
    #[doc(hidden)]
    pub fn set(&self, place: u32) {
        self.0.store(place, Ordering::Relaxed);
    }
}
