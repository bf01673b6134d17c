//! An experiment in motion. Every host drives this one type, so no result depends on logic that
//! only one host has: a host supplies a clock and links, and nothing else.
//!
//! A [`Shard`] holds nodes and handles their events. A [`Coordinator`] stops all shards at
//! checkpoints, and makes the results from their readings. A [`Run`] has one of each; the embedded
//! engine's threads have a shard each.

mod control;
mod coordinator;
mod reading;
mod shard;
mod tally;
mod traffic;

use netcod_core::{FaceId, Node, Packet, Time};
use netcod_input::Result;
use netcod_input::output::ResultDir;
use netcod_plan::{Instance, Plan};

pub(crate) use self::coordinator::Coordinator;
pub(crate) use self::reading::{Checkpoint, Reading};
pub(crate) use self::shard::Shard;
use crate::experiment::Network;
use crate::results::Results;
use crate::{Experiment, Partition};

/// Names a wake-up. A host hands it back when the time comes, and never has to cancel one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timer(pub u32);

impl Timer {
    /// The timer for checkpoints. A node's timer bears the node's number.
    const CHECKPOINT: Self = Self(u32::MAX);
    /// The timer of the controller and its messages.
    const CONTROL: Self = Self(u32::MAX - 1);
    /// The timer of the shared media.
    const MEDIA: Self = Self(u32::MAX - 2);
}

/// Something for the host to do.
#[derive(Debug)]
pub enum Action {
    /// Send a packet on one of a node's links.
    Send {
        /// The sender.
        node: usize,
        /// Its face.
        face: FaceId,
        /// The packet.
        packet: Packet,
    },
    /// Call [`Run::handle_timer`] at a time.
    Wake {
        /// What to hand back.
        timer: Timer,
        /// When; never in the past.
        at: Time,
    },
}

/// An experiment's nodes, workload and metrics.
///
/// Drain [`Self::poll`] at the start and after every `handle_*` call. At the experiment's
/// duration, or as soon as [`Self::is_over`], call [`Self::finish`].
pub struct Run {
    pub(crate) shard: Shard,
    pub(crate) coordinator: Coordinator,
    pub(crate) network: Network,
    /// Whether the host has been told when the next checkpoint is.
    has_checkpoint_timer: bool,
}

impl Run {
    /// Sets up the nodes. With `out`, [`Self::finish`] stores the results there.
    pub fn new(experiment: &Experiment, out: Option<ResultDir>) -> Result<Self> {
        let shard = Shard::new(experiment, &Partition::default(), 0, out.as_ref())?;
        Ok(Self {
            shard,
            coordinator: Coordinator::new(experiment, out)?,
            network: experiment.network(),
            has_checkpoint_timer: false,
        })
    }

    /// A packet has arrived at `node` on `face`.
    pub fn handle_packet(&mut self, now: Time, node: usize, face: FaceId, packet: Packet) {
        self.shard.handle_packet(now, node, face, packet);
    }

    /// The time of an [`Action::Wake`] has come.
    pub fn handle_timer(&mut self, now: Time, timer: Timer) {
        match timer {
            Timer::CHECKPOINT => self.pass_checkpoint(now),
            _ => self.shard.handle_timer(now, timer),
        }
    }

    pub(crate) fn pass_checkpoint(&mut self, now: Time) {
        self.has_checkpoint_timer = false;
        self.take_reading(self.coordinator.checkpoint(now));
    }

    fn take_reading(&mut self, checkpoint: Checkpoint) {
        let reading = self.shard.pass(checkpoint);
        for reading in self
            .shard
            .take_warmup_reading()
            .into_iter()
            .chain([reading])
        {
            if let Err(error) = self.coordinator.record(reading) {
                self.shard.fail(error);
            }
        }
    }

    /// The next thing for the host to do.
    pub fn poll(&mut self) -> Option<Action> {
        self.shard.poll().or_else(|| {
            let is_told = std::mem::replace(&mut self.has_checkpoint_timer, true);
            let (timer, at) = (Timer::CHECKPOINT, self.coordinator.next_checkpoint());
            (!is_told && !self.is_over()).then_some(Action::Wake { timer, at })
        })
    }

    /// The `packet` of the last [`Action::Send`] did not fit in its link's queue. Call this before
    /// polling again.
    pub fn handle_queue_full(&mut self, node: usize, face: FaceId, packet: Packet) {
        self.shard.handle_queue_full(node, face, packet);
    }

    /// A node, to read its counters and tables.
    pub fn node(&self, node: usize) -> &Node {
        self.shard.node(node)
    }

    /// A node, for a host whose faces or routes change, or that could not parse a packet.
    pub fn node_mut(&mut self, node: usize) -> &mut Node {
        self.shard.node_mut(node)
    }

    /// The controller's present plan and the problem that it solves, if there is one.
    pub fn plan(&self) -> Option<(&Instance, &Plan)> {
        self.shard.controller()?.plan()
    }

    /// Whether the disk, or a policy or other part, has failed, so that there is no use in going on.
    pub fn has_failed(&self) -> bool {
        self.shard.failure().is_some()
    }

    /// Whether it has failed, or has replayed the last request of a sequential trace.
    pub fn is_over(&self) -> bool {
        self.shard.is_over()
    }

    /// The time, or what stands for it: see [`Experiment::sequential_requests`].
    #[doc(hidden)]
    pub fn progress(&self) -> Time {
        let share = self.shard.sequence().map_or(0.0, |it| it.share_started());
        let stands_for = share * self.coordinator.duration.as_secs_f64();
        self.shard.now().max(Time::from_secs_f64(stands_for))
    }

    /// Ends the run, and stores its results if it was given a folder.
    pub fn finish(mut self) -> Result<Results> {
        if let Some(end) = self.shard.sequence().and_then(|sequence| sequence.ended_at) {
            self.coordinator.duration = end;
        }
        self.take_reading(self.coordinator.last_checkpoint());
        if let Some(failure) = self.shard.failure() {
            return Err(failure.clone());
        }
        let limit = self.shard.sequence().and_then(|sequence| sequence.limit());
        let files = self
            .shard
            .controller()
            .map(|it| it.files())
            .unwrap_or_default();
        self.coordinator.finish(limit, files)
    }
}
