//! The turns that senders take on shared media: first come, first served, with no collisions.

use std::collections::VecDeque;

use netcod_core::{FaceId, Packet, Time};

use crate::Experiment;

struct Turn {
    ends: Time,
    node: usize,
    face: FaceId,
    packet: Packet,
}

struct TurnQueue {
    nanos_per_byte: f64,
    queue: usize,
    turns: VecDeque<Turn>,
    /// By node: its packets among the turns.
    waiting: Vec<usize>,
}

pub(super) struct Media {
    media: Vec<TurnQueue>,
    /// The earliest wake-up that the host holds.
    wake_at: Time,
}

impl Media {
    pub fn new(experiment: &Experiment) -> Option<Self> {
        let media = experiment.config.media.iter();
        let media = media.map(|medium| TurnQueue {
            nanos_per_byte: 8e9 / medium.rate as f64,
            queue: medium.queue as usize,
            turns: VecDeque::new(),
            waiting: vec![0; experiment.roles().len()],
        });
        let media: Vec<TurnQueue> = media.collect();
        (!media.is_empty()).then_some(Self {
            media,
            wake_at: Time::MAX,
        })
    }

    /// Whether `node` may queue one more packet. As on a link, the one being sent has left the queue.
    pub fn has_room(&self, medium: usize, node: usize) -> bool {
        let medium = &self.media[medium];
        let is_sending = medium.turns.front().is_some_and(|turn| turn.node == node);
        medium.waiting[node] - usize::from(is_sending) < medium.queue
    }

    pub fn queue(
        &mut self,
        now: Time,
        medium: usize,
        (node, face): (usize, FaceId),
        packet: Packet,
        bytes: u32,
    ) {
        let medium = &mut self.media[medium];
        let starts = medium.turns.back().map_or(now, |turn| turn.ends.max(now));
        let ends =
            starts + Time::from_nanos((f64::from(bytes) * medium.nanos_per_byte).ceil() as u64);
        medium.waiting[node] += 1;
        medium.turns.push_back(Turn {
            ends,
            node,
            face,
            packet,
        });
    }

    /// A packet whose turn has ended, and its sender.
    pub fn poll_sent(&mut self, now: Time) -> Option<(usize, FaceId, Packet)> {
        let has_ended =
            |medium: &&mut TurnQueue| medium.turns.front().is_some_and(|turn| turn.ends <= now);
        let medium = self.media.iter_mut().find(has_ended)?;
        let Turn {
            node, face, packet, ..
        } = medium.turns.pop_front()?;
        medium.waiting[node] -= 1;
        Some((node, face, packet))
    }

    /// When the next turn ends, unless the host will wake the run by then.
    pub fn poll_wake(&mut self) -> Option<Time> {
        let ends = self
            .media
            .iter()
            .filter_map(|medium| Some(medium.turns.front()?.ends));
        self.wake_at = ends.min().filter(|&at| at < self.wake_at)?;
        Some(self.wake_at)
    }

    pub fn handle_timer(&mut self, now: Time) {
        if self.wake_at <= now {
            self.wake_at = Time::MAX;
        }
    }
}
