//! What a shard tells the coordinator at a checkpoint. It is plain data, so it can cross threads.

use netcod_core::apps::ClientTotals;
use netcod_core::{Counters, Time};
use netcod_nccm::Overhead;

use super::shard::Recorder;
use super::tally::Tally;
use super::traffic::Flow;
use crate::results::Summary;

/// An instant at which all shards stand still. Links fail and routes mend only then.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub now: Time,
    /// Whether it closes a row of `seconds.csv`.
    pub(super) closes_second: bool,
    /// If the warm-up ends here: the first instant that is measured.
    pub(super) measures_from: Option<Time>,
    pub(super) is_last: bool,
}

pub(crate) struct Reading {
    pub(super) checkpoint: Checkpoint,
    /// In the order of their numbers.
    pub(super) nodes: Vec<NodeReading>,
    /// The deliveries of the second that closes. At the last checkpoint, all the rest too.
    pub(super) recorder: Recorder,
    /// A summary that has only the controller's counts.
    pub(super) control: Summary,
}

impl Reading {
    /// Joins all shards' readings of one checkpoint.
    pub fn of_all(mut readings: Vec<Self>) -> Self {
        let mut all = readings.swap_remove(0);
        for mut other in readings {
            all.nodes.append(&mut other.nodes);
            all.recorder.merge(other.recorder);
        }
        all.nodes.sort_by_key(|node| node.number);
        all
    }
}

#[derive(Clone, Default)]
pub(super) struct NodeReading {
    pub number: usize,
    pub counters: Counters,
    pub clients: ClientTotals,
    pub faces: Vec<FaceCounts>,
    /// See [`netcod_core::Store::withheld`].
    pub withheld: u64,
    pub stored_packets: u64,
    /// What its store's contents cost for one period.
    pub rent: f64,
    pub pit_entries: u64,
    pub running_jobs: u64,
    /// What its clients have done since the warm-up. Only the last reading has it.
    pub tally: Tally,
}

impl NodeReading {
    /// With only what has been counted since `before`. Levels, such as what is stored, stay.
    pub fn since(&self, before: &Self) -> Self {
        let faces = self.faces.iter().zip(&before.faces);
        Self {
            counters: self.counters.since(&before.counters),
            clients: self.clients.since(&before.clients),
            faces: faces.map(|(face, before)| face.since(before)).collect(),
            tally: self.tally.clone(),
            ..*self
        }
    }
}

/// The packets that every send counts come first.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct FaceCounts {
    /// All that was handed to the link, whether or not it was dropped.
    pub sent: Flow,
    /// The bytes that a full queue or a failed link dropped.
    pub dropped_bytes: u64,
    pub queue_drops: u64,
    /// Counted only for the rate trace.
    pub received: Flow,
    /// Since the start.
    pub overhead: Overhead,
}

impl FaceCounts {
    fn since(&self, before: &Self) -> Self {
        Self {
            sent: self.sent.since(&before.sent),
            dropped_bytes: self.dropped_bytes - before.dropped_bytes,
            queue_drops: self.queue_drops - before.queue_drops,
            received: self.received.since(&before.received),
            overhead: self.overhead,
        }
    }
}
