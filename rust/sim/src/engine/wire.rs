//! One direction of a point-to-point link: a rate, a delay, a drop-tail queue, and loss.

use std::collections::VecDeque;

use netcod_core::random::{Rng, stream};
use netcod_core::{FaceId, Time};
use rand::Rng as _;

use crate::Run;
use crate::experiment::Port;
use crate::partition::Place;

pub(super) enum Fate {
    Arrives(Time),
    Lost,
    QueueFull,
}

/// Where the packets of one face go.
pub(super) enum Way {
    Wire(Wire),
    Medium { number: usize, rank: u32 },
}

/// Those of one part's nodes.
pub(super) struct Ways {
    pub part: u32,
    /// A node's face f has way `firsts[node] + f`.
    pub all: Vec<Way>,
    pub firsts: Vec<u32>,
}

impl Ways {
    /// By part.
    pub fn of(run: &Run) -> Vec<Self> {
        let partition = run.partition();
        let empty = |part| Self {
            part,
            all: Vec::new(),
            firsts: Vec::new(),
        };
        let mut parts: Vec<Self> = (0..partition.parts() as u32).map(empty).collect();
        let mut ranks = 0..;
        for (node, ports) in run.ports().enumerate() {
            let ways = &mut parts[partition.place(node).part as usize];
            ways.firsts.push(ways.all.len() as u32);
            ways.all
                .extend(ports.zip(&mut ranks).map(|(port, rank)| match port.medium {
                    None => Way::Wire(Wire::new(run, port, rank)),
                    Some(number) => Way::Medium {
                        number: number as usize,
                        rank,
                    },
                }));
        }
        parts
    }
}

/// What every packet needs comes first.
#[repr(C, align(64))]
pub(super) struct Wire {
    pub to: Place,
    pub face: FaceId,
    /// Its number in the whole network.
    pub rank: u32,
    busy_until: Time,
    nanos_per_byte: f64,
    delay: Time,
    /// When each packet that may still be in the queue leaves it.
    queued: VecDeque<Time>,
    queue: usize,
    loss: f64,
    rng: Rng,
}

impl Wire {
    fn new(run: &Run, port: Port, rank: u32) -> Self {
        let link = &run.links()[port.link];
        Self {
            to: run.partition().place(port.peer),
            face: port.peer_face,
            rank,
            queued: VecDeque::new(),
            busy_until: Time::ZERO,
            nanos_per_byte: 8e9 / link.rate as f64,
            delay: link.delay.into(),
            queue: (link.queue as usize).max(1),
            loss: link.loss,
            rng: stream(run.seed(), "loss", rank.into()),
        }
    }

    /// Queues a packet.
    #[inline]
    pub fn send(&mut self, now: Time, bytes: u32) -> Fate {
        // As in ns-3, the packet that is being sent has left the queue.
        let starts = now.max(self.busy_until);
        if starts > now {
            // Those that have left are only looked for when their room is needed.
            if self.queued.len() >= self.queue.min(self.queued.capacity()) {
                while self.queued.front().is_some_and(|&leaves| leaves <= now) {
                    self.queued.pop_front();
                }
                if self.queued.len() >= self.queue {
                    return Fate::QueueFull;
                }
            }
            self.queued.push_back(starts);
        } else {
            self.queued.clear();
        }
        // At least a nanosecond, so that time moves on at any rate.
        let nanos = (f64::from(bytes) * self.nanos_per_byte + 0.5) as u64;
        self.busy_until = starts + Time::from_nanos(nanos.max(1));
        match self.loss == 0.0 || self.rng.random::<f64>() >= self.loss {
            true => Fate::Arrives(self.busy_until + self.delay),
            false => Fate::Lost,
        }
    }
}
