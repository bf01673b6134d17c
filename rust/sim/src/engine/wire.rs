//! One direction of a point-to-point link: a rate, a delay, a drop-tail queue, and loss.

use std::collections::VecDeque;
use std::time::Duration;

use netcod_core::random::Rng;
use netcod_core::{FaceId, Time};
use netcod_input::topology::Link;
use rand::Rng as _;

pub(super) enum Fate {
    Arrives(Time),
    Lost,
    QueueFull,
    /// It goes on this medium.
    Shared(usize),
}

/// What every packet needs comes first, in one cache line.
#[repr(C, align(64))]
pub(super) struct Wire {
    pub node: u32,
    pub face: FaceId,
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
    /// The direction of `link` that ends at `face` of `node`.
    pub fn new(link: &Link, node: usize, face: FaceId, rng: Rng) -> Self {
        Self {
            node: node as u32,
            face,
            queued: VecDeque::new(),
            busy_until: Time::ZERO,
            nanos_per_byte: 8e9 / link.rate as f64,
            delay: link.delay.into(),
            queue: (link.queue as usize).max(1),
            loss: link.loss,
            rng,
        }
    }

    /// A face on a medium. Its `node` is the medium's number, and its `face` is no link's.
    pub fn to_medium(medium: u32) -> Self {
        let unused = Link::new(0, 0, 1, Duration::ZERO, 0);
        Self::new(&unused, medium as usize, FaceId::LOCAL, Rng::new(0))
    }

    /// Queues a packet.
    #[inline]
    pub fn send(&mut self, now: Time, bytes: u32) -> Fate {
        if self.face == FaceId::LOCAL {
            return Fate::Shared(self.node as usize);
        }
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
