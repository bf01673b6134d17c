//! The trait that a caching policy implements, and what it is shown.

use crate::{DataMarks, FaceId, Generation, GenerationId, InterestMarks, Store, Time};

/// Decides what one router caches and evicts.
///
/// A policy only answers questions; the [`crate::StoreManager`] acts, and enforces the capacity.
/// Every hook has a default, which caches everything and evicts nothing. A placement overrides
/// [`Self::should_cache`], an eviction policy [`Self::choose_victim`], and a whole policy both.
#[allow(unused_variables)]
pub trait Policy {
    /// An Interest has arrived, and the forwarder has settled its [`Outcome`]. `marks` are as they
    /// arrived; changes to them travel upstream.
    fn on_interest(&mut self, request: &Request, marks: &mut InterestMarks, router: &Router) {}

    /// Whether the store may answer an Interest that has just come with these marks. If not, the Interest
    /// goes upstream, and gets its Data even if that adds nothing to the store.
    fn may_answer(&mut self, asked: &InterestMarks) -> bool {
        true
    }

    /// The store is answering an Interest, with these marks on the Data.
    fn before_reply(&mut self, marks: &mut DataMarks) {}

    /// Whether to cache an innovative packet.
    fn should_cache(&mut self, arrival: &Arrival, router: &Router) -> bool {
        true
    }

    /// The store is full and a packet of `incoming` is to be cached: what goes? With `None`, the
    /// packet is forwarded uncached. A victim that the store does not hold ends the run.
    fn choose_victim(&mut self, incoming: GenerationId, router: &Router) -> Option<Victim> {
        None
    }

    /// One packet was cached; the generation now has `rank` (1 if it is new to the store).
    fn after_insert(&mut self, generation: Generation, rank: u16, router: &Router) {}

    /// Packets were evicted; the generation now has `rank` (0 if it has left the store).
    fn after_evict(&mut self, generation: GenerationId, rank: u16, router: &Router) {}

    /// When [`Self::handle_timeout`] is next wanted.
    fn poll_timeout(&self) -> Option<Time> {
        None
    }

    /// The time asked for has come. The next one must be later.
    fn handle_timeout(&mut self, router: &Router) {}

    /// See [`crate::Node::prefetch`].
    #[doc(hidden)]
    fn prefetch(&self, step: u8, generation: GenerationId, is_data: bool) {}

    /// How many records the policy keeps, for tests that no table grows without bound.
    fn records(&self) -> usize {
        0
    }
}

/// What a policy can see of its router.
#[non_exhaustive]
pub struct Router<'a> {
    /// The time.
    pub now: Time,
    /// The content store.
    pub store: &'a Store,
    /// The faces that are not next hops for the packet at hand (the paper's F^r).
    pub downstream: &'a [FaceId],
}

/// What became of an Interest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The store answered it.
    Hit,
    /// It waits for Data that was already asked for.
    Aggregated,
    /// It goes upstream.
    Forwarded,
}

/// An Interest that has arrived.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Request {
    /// What it asks for.
    pub generation: Generation,
    /// Where it came from.
    pub face: FaceId,
    /// What became of it.
    pub outcome: Outcome,
}

/// An innovative Data packet that has arrived.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Arrival {
    /// What it is part of.
    pub generation: Generation,
    /// Its marks.
    pub marks: DataMarks,
    /// The marks with which this router asked for it.
    pub asked: InterestMarks,
}

/// What to evict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Victim {
    /// A generation in the store.
    pub generation: GenerationId,
    /// How many of its packets: at least 1, at most its rank.
    pub packets: u16,
}

impl Victim {
    /// One packet of `generation`.
    pub fn one(generation: GenerationId) -> Self {
        Self {
            generation,
            packets: 1,
        }
    }

    /// All that `router` holds of `generation`.
    pub fn whole(generation: GenerationId, router: &Router) -> Self {
        Self {
            generation,
            packets: router.store.rank(generation),
        }
    }
}
