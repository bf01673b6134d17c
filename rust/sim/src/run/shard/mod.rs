//! Some of a run's nodes, or all of them, with their workload. It handles their events on one thread.

mod failures;
mod media;
mod recorder;
mod rent;
mod sequence;
mod set_up;
mod shaper;
mod waiting;

use std::collections::VecDeque;
use std::ops::Range;

use netcod_core::apps::Report;
use netcod_core::hosting::Endpoint;
use netcod_core::{FaceId, Fault, Node, Packet, Protocol, Time};
use netcod_input::Error;

use self::failures::Failures;
use self::media::Media;
pub(super) use self::recorder::Recorder;
use self::rent::Rent;
use self::sequence::Sequence;
use self::shaper::Shaper;
use super::control::Controller;
use super::coordinator::PlaybackTrace;
use super::reading::{Checkpoint, FaceCounts, NodeReading, Reading};
use super::tally::Tally;
use super::{Action, Timer};
use crate::Role;
use crate::results::Summary;

/// What every packet needs lies in the first cache line.
#[repr(C, align(64))]
pub(crate) struct Face {
    /// How many of the scenario's failures now cover its link.
    failures: u32,
    /// Whether its packets wait in the shard: for a turn on a medium, or in its shaper.
    has_own_queue: bool,
    counts: FaceCounts,
    link: usize,
    medium: Option<u32>,
    shaper: Option<Box<Shaper>>,
}

#[repr(C, align(64))]
pub(crate) struct ShardNode {
    /// Their places in [`Shard::faces`].
    faces: Range<u32>,
    /// When one of its shapers has next sent a packet.
    next_shaped: Time,
    pub(super) endpoint: Endpoint,
}

/// What is kept of a node and seldom read.
struct NodeNotes {
    /// Its number in the whole network.
    number: usize,
    name: String,
    role: Role,
    tally: Tally,
}

impl NodeNotes {
    #[cold]
    fn failure(&self, fault: &Fault) -> Error {
        let kind = if self.role.is_router() {
            "router"
        } else {
            "node"
        };
        Error::failure(format!("{fault} ({kind} \"{}\")", self.name))
    }
}

/// Its methods number the nodes from 0, in the order that they have in the whole network.
pub(crate) struct Shard {
    nodes: Vec<ShardNode>,
    notes: Vec<NodeNotes>,
    faces: Vec<Face>,
    /// Nodes that may have something for the host; the last is drained first.
    touched: Vec<usize>,
    now: Time,
    protocol: Protocol,
    /// Packets that shapers have sent, and the host has yet to.
    shaped: VecDeque<Action>,
    failures: Failures,
    recorder: Recorder,
    rent: Option<Rent>,
    failure: Option<Error>,
    // A run that has any of the rest has only one shard.
    media: Option<Box<Media>>,
    sequence: Option<Box<Sequence>>,
    controller: Option<Box<dyn Controller>>,
    playback_trace: Option<Box<PlaybackTrace>>,
}

/// Events.
impl Shard {
    #[inline(always)]
    pub fn handle_packet(&mut self, now: Time, node: usize, face: FaceId, packet: Packet) {
        self.now = now;
        if self.playback_trace.is_some()
            && let Some(face) =
                faces_of(&mut self.faces, &self.nodes[node]).get_mut(face.0 as usize)
        {
            face.counts.received.count(&packet, &self.protocol);
        }
        self.nodes[node].endpoint.handle_packet(now, face, packet);
        self.touched.push(node);
    }

    #[inline(never)]
    pub fn handle_timer(&mut self, now: Time, timer: Timer) {
        self.now = now;
        let handled = match (timer, &mut self.media, &mut self.controller) {
            (Timer::MEDIA, Some(media), _) => return media.handle_timer(now),
            (Timer::CONTROL, _, Some(it)) => {
                it.handle_timer(now, &mut self.nodes, &mut self.touched)
            }
            (Timer(node), ..) => {
                let node = node as usize;
                let started = self.nodes[node].endpoint.handle_timer(now);
                self.take_shaped(node);
                self.touched.push(node);
                started.map_err(Error::new)
            }
        };
        handled.unwrap_or_else(|error| self.fail(error));
    }

    /// The next thing for the host to do.
    #[inline(always)]
    pub fn poll(&mut self) -> Option<Action> {
        while let Some(&node) = self.touched.last() {
            let own = &mut self.nodes[node];
            if let Some((face, packet)) = own.endpoint.node.poll_transmit() {
                let state = &mut faces_of(&mut self.faces, own)[face.0 as usize];
                state.counts.sent.count(&packet, &self.protocol);
                if state.failures != 0 {
                    state.counts.dropped_bytes += u64::from(self.protocol.wire_size(&packet));
                } else if state.has_own_queue {
                    self.enqueue(node, face, packet);
                } else {
                    return Some(Action::Send { node, face, packet });
                }
            } else if let Some(at) = self.settle(node) {
                let timer = Timer(node as u32);
                return Some(Action::Wake { timer, at });
            }
        }
        if (self.media.is_some() || !self.shaped.is_empty())
            && let Some(action) = self.poll_queues()
        {
            return Some(action);
        }
        let (timer, at) = (Timer::CONTROL, self.controller.as_mut()?.poll_wake()?);
        Some(Action::Wake { timer, at })
    }

    /// The `packet` of the last [`Action::Send`] did not fit in its link's queue.
    #[cold]
    pub fn handle_queue_full(&mut self, node: usize, face: FaceId, packet: Packet) {
        let own = &mut self.nodes[node];
        let counts = &mut faces_of(&mut self.faces, own)[face.0 as usize].counts;
        if packet.nack().is_some() {
            counts.sent.take_back_nack(&self.protocol);
        } else {
            counts.queue_drops += 1;
            counts.dropped_bytes += u64::from(self.protocol.wire_size(&packet));
        }
        own.endpoint.node.handle_queue_full(self.now, face, packet);
    }

    /// Takes the reports of a node that has sent all its packets, and gives any new wake-up.
    #[inline(always)]
    fn settle(&mut self, node: usize) -> Option<Time> {
        self.touched.pop();
        while let Some(report) = self.nodes[node].endpoint.node.poll_report() {
            self.record(node, &report);
        }
        if self.sequence.is_some() {
            self.follow_sequence(node);
        }
        let own = &mut self.nodes[node];
        if let Some(controller) = &mut self.controller {
            controller.after_event(self.now, node, &mut own.endpoint.node);
        }
        let wake = own.endpoint.poll_wake(self.now, own.next_shaped);
        if let Some(fault) = own.endpoint.node.fault() {
            (self.failure).get_or_insert(self.notes[node].failure(fault));
        }
        wake
    }

    #[inline(never)]
    fn record(&mut self, node: usize, report: &Report) {
        let NodeNotes { name, tally, .. } = &mut self.notes[node];
        self.recorder.record(self.now, report, tally);
        if let (Some(trace), Report::Played(playback)) = (&mut self.playback_trace, report)
            && let Err(error) = trace.write(self.now, name, playback)
        {
            self.fail(error);
        }
    }
}

/// Checkpoints.
impl Shard {
    /// Applies the failures that are due, and reads all nodes.
    pub fn pass(&mut self, checkpoint: Checkpoint) -> Reading {
        self.now = checkpoint.now;
        if !checkpoint.is_last {
            self.apply_failures();
        }
        self.read(checkpoint)
    }

    fn read(&mut self, checkpoint: Checkpoint) -> Reading {
        let mut control = Summary::default();
        if let Some(controller) = &self.controller {
            controller.summarize(&mut control);
        }
        let nodes = (0..self.nodes.len()).map(|node| self.read_node(node, checkpoint));
        Reading {
            checkpoint,
            nodes: nodes.collect(),
            recorder: self.recorder.hand_over(checkpoint),
            control,
        }
    }

    fn read_node(&mut self, node: usize, checkpoint: Checkpoint) -> NodeReading {
        let (own, notes) = (&self.nodes[node], &mut self.notes[node]);
        let (node, store) = (&own.endpoint.node, own.endpoint.node.manager().store());
        let mut tally = Tally::default();
        if checkpoint.is_last {
            tally = std::mem::take(&mut notes.tally);
            let measured = checkpoint.now - self.recorder.measured.start;
            tally.add_stall(node.current_stall(checkpoint.now).min(measured));
        } else if checkpoint.measures_from.is_some() {
            notes.tally.restart();
        }
        let overhead = |face| self.controller.as_ref().map(|it| it.overhead(node, face));
        let read_face = |(number, face): (u32, &Face)| FaceCounts {
            overhead: overhead(FaceId(number)).unwrap_or_default(),
            ..face.counts
        };
        NodeReading {
            number: notes.number,
            counters: *node.counters(),
            clients: node.client_totals(),
            faces: (0..)
                .zip(&*faces_of(&mut self.faces, own))
                .map(read_face)
                .collect(),
            withheld: store.withheld(),
            stored_packets: store.occupancy() as u64,
            rent: self
                .rent
                .as_ref()
                .map_or(0.0, |it| it.of(notes.number, store)),
            pit_entries: node.pit_size() as u64,
            running_jobs: node.running_jobs() as u64,
            tally,
        }
    }
}

impl Shard {
    #[inline]
    pub fn node(&self, node: usize) -> &Node {
        &self.nodes[node].endpoint.node
    }

    pub fn node_mut(&mut self, node: usize) -> &mut Node {
        self.touched.push(node);
        &mut self.nodes[node].endpoint.node
    }

    /// The records of its nodes and of all their faces, for the engine to fetch ahead.
    #[inline]
    pub fn records(&self) -> (&[ShardNode], &[Face]) {
        (&self.nodes, &self.faces)
    }

    pub fn now(&self) -> Time {
        self.now
    }

    /// Whether nodes touch each other only by packets, and nothing records the order in which
    /// different nodes act. A host may then let one node get ahead of another.
    pub fn nodes_are_independent(&self) -> bool {
        self.playback_trace.is_none()
            && self.controller.is_none()
            && self.media.is_none()
            && self.sequence.is_none()
    }

    /// Whether it has failed, or has replayed the last request of a sequential trace.
    #[inline]
    pub fn is_over(&self) -> bool {
        self.failure.is_some() || self.sequence().is_some_and(|it| it.is_done())
    }

    pub fn failure(&self) -> Option<&Error> {
        self.failure.as_ref()
    }

    /// Only the first failure is kept.
    pub fn fail(&mut self, error: Error) {
        self.failure.get_or_insert(error);
    }

    #[inline]
    pub(super) fn sequence(&self) -> Option<&Sequence> {
        self.sequence.as_deref()
    }

    pub(super) fn controller(&self) -> Option<&dyn Controller> {
        self.controller.as_deref()
    }
}

#[inline]
fn faces_of<'a>(all: &'a mut [Face], node: &ShardNode) -> &'a mut [Face] {
    &mut all[node.faces.start as usize..node.faces.end as usize]
}
