//! One direction of a link that follows a bandwidth trace. Packets wait here, and the host's link
//! takes no time for them.

use std::collections::VecDeque;

use netcod_core::{Packet, Time};

use crate::experiment::Schedule;

pub(super) struct Shaper {
    schedule: Schedule,
    queue: usize,
    /// With the time at which each has been sent.
    packets: VecDeque<(Time, Packet)>,
}

impl Shaper {
    pub fn new(schedule: Schedule, queue: u32) -> Self {
        Self {
            schedule,
            queue: queue as usize,
            packets: VecDeque::new(),
        }
    }

    /// As on any link, the packet that is being sent has left the queue.
    pub fn has_room(&self) -> bool {
        self.packets.len() <= self.queue
    }

    pub fn queue(&mut self, now: Time, packet: Packet, bytes: u32) {
        let start = self.packets.back().map_or(now, |last| last.0.max(now));
        self.packets
            .push_back((self.schedule.finish(start, bytes), packet));
    }

    pub fn next_due(&self) -> Time {
        self.packets.front().map_or(Time::MAX, |first| first.0)
    }

    pub fn poll_sent(&mut self, now: Time) -> Option<Packet> {
        (self.next_due() <= now)
            .then(|| self.packets.pop_front())?
            .map(|first| first.1)
    }
}
