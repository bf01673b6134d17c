//! What a node and NCCM's controller tell each other (Wang et al., section 3).
//!
//! Each chunk that the plan puts on a link has a sequence number there. A flow entry says what the
//! chunk with each number is made of. Requests for one number that meet at a router share one Data.
//!
//! Use all this through `netcod_nccm`. It is defined here because `Node` has released methods that
//! need it.

pub mod router;

use std::collections::BTreeMap;

use crate::{FaceId, ObjectId};

/// What requests are counted by: a file, or one representation of a video.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ContentName {
    /// The file's or video's number.
    pub title: u32,
    /// The representation's number; 0 for a file.
    pub representation: u32,
}

impl From<ObjectId> for ContentName {
    fn from(object: ObjectId) -> Self {
        Self {
            title: object.title(),
            representation: object.representation(),
        }
    }
}

/// Where a node gets one chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Input {
    /// Its own store, recoded.
    Store,
    /// The neighbour on this face, under this sequence number.
    Neighbour(FaceId, u16),
    /// A server, by the ordinary routes.
    Server,
}

/// What a node does with each generation of one size in one content.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlowEntry {
    /// The chunks that it caches.
    pub cached: u16,
    /// The Vandermonde rows of those chunks. Any beyond these have random coding vectors.
    pub rows: Vec<u8>,
    /// The chunks of one download by its own users, in order. Empty if the content is not popular here.
    pub local: Vec<Input>,
    /// For each neighbour that it supplies, and each sequence number, the chunks to combine.
    pub supplied: BTreeMap<FaceId, Vec<Vec<Input>>>,
}

/// A node's flow entries, by content and generation size.
pub type FlowTable = BTreeMap<(ContentName, u16), FlowEntry>;

/// Data that a node has sent on one face beyond what the plan foresees.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overhead {
    /// On its way from a server to fill a cache.
    pub fill: u64,
    /// On its way from a server to make up for a chunk that the plan did not bring.
    pub repair: u64,
}

impl Overhead {
    /// From its two counts.
    pub fn new(fill: u64, repair: u64) -> Self {
        Self { fill, repair }
    }
}
