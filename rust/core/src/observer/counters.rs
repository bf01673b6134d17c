//! What a node counts.

/// A node's totals since the start. Packets are those on its links, not those of its own apps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Interests received.
    pub interests_received: u64,
    /// Interests sent, repeats included.
    pub interests_sent: u64,
    /// Interests that the store answered at once.
    pub store_hits: u64,
    /// Interests that it did not: aggregated or forwarded.
    pub store_misses: u64,
    /// Interests that waited for Data already asked for.
    pub aggregated: u64,
    /// Interests sent that got no answer in time.
    pub interests_expired: u64,
    /// Data received.
    pub data_received: u64,
    /// Data sent.
    pub data_sent: u64,
    /// Data sent that came from upstream, and not from this node's source or store.
    pub data_relayed: u64,
    /// Data received that added nothing to the store's rank, or that nobody was waiting for.
    pub data_dropped: u64,
    /// Data received that raised the rank of a download on this node.
    pub data_useful: u64,
    /// Packets dropped because they broke the protocol.
    pub malformed: u64,
    /// Packets that a full queue of this node dropped, if the host tells it.
    pub queue_drops: u64,
    /// Nacks sent for no route or for congestion.
    pub nacks_sent: u64,
    /// Packets sent again because a link lost them. Interests among them are in no other count.
    pub repairs: u64,
}

impl Counters {
    /// What has been counted since the totals were `before`.
    pub fn since(&self, before: &Self) -> Self {
        macro_rules! each {
            ($($field:ident)*) => { Self { $($field: self.$field - before.$field),* } };
        }
        each! {
            interests_received interests_sent store_hits store_misses aggregated interests_expired data_received
            data_sent data_relayed data_dropped data_useful malformed queue_drops nacks_sent repairs
        }
    }
}
