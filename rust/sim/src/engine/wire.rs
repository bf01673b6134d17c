//! One direction of a point-to-point link: a rate, a delay, a drop-tail queue, and loss.

use std::collections::VecDeque;

use netcod_core::random::{Rng, stream};
use netcod_core::{FaceId, Time};
use rand::Rng as _;

use crate::Partition;
use crate::experiment::{Network, Port};
use crate::partition::Place;

pub(super) enum Passage {
    Arrives(Time),
    Lost,
    QueueFull,
}

/// Where the packets of one face go.
pub(super) enum Outlet {
    Wire(Wire),
    Medium { number: usize, rank: u32 },
}

/// Those of one shard's nodes, in the order of the shard's faces.
pub(super) struct Outlets {
    pub part: u32,
    pub all: Vec<Outlet>,
    /// By node: the place of its first face's outlet.
    pub firsts: Vec<u32>,
}

impl Outlets {
    pub fn new(network: &Network, partition: &Partition, part: u32) -> Self {
        let (mut all, mut firsts, mut first_rank) = (Vec::new(), Vec::new(), 0);
        for (node, ports) in network.graph.ports.iter().enumerate() {
            if partition.place(node).part == part {
                firsts.push(all.len() as u32);
                all.extend(
                    ports
                        .iter()
                        .zip(first_rank..)
                        .map(|(port, rank)| match port.medium {
                            None => Outlet::Wire(Wire::new(network, partition, port, rank)),
                            Some(number) => Outlet::Medium {
                                number: number as usize,
                                rank,
                            },
                        }),
                );
            }
            first_rank += ports.len() as u32;
        }
        Self { part, all, firsts }
    }

    #[inline]
    pub fn place(&self, node: usize, face: FaceId) -> usize {
        self.firsts[node] as usize + face.0 as usize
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
    fn new(network: &Network, partition: &Partition, port: &Port, rank: u32) -> Self {
        let link = &network.links[port.link];
        Self {
            to: partition.place(port.peer),
            face: port.peer_face,
            rank,
            queued: VecDeque::new(),
            busy_until: Time::ZERO,
            nanos_per_byte: 8e9 / link.rate as f64,
            delay: link.delay.into(),
            queue: (link.queue as usize).max(1),
            loss: link.loss,
            rng: stream(network.seed, "loss", rank.into()),
        }
    }

    /// Queues a packet.
    #[inline]
    pub fn send(&mut self, now: Time, bytes: u32) -> Passage {
        // As in ns-3, the packet that is being sent has left the queue.
        let starts = now.max(self.busy_until);
        if starts > now {
            // Those that have left are only looked for when their room is needed.
            if self.queued.len() >= self.queue.min(self.queued.capacity()) {
                while self.queued.front().is_some_and(|&leaves| leaves <= now) {
                    self.queued.pop_front();
                }
                if self.queued.len() >= self.queue {
                    return Passage::QueueFull;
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
            true => Passage::Arrives(self.busy_until + self.delay),
            false => Passage::Lost,
        }
    }
}
