//! Congestion marks, by NFD's rule (daemon/face/generic-link-service.cpp): once a link's queue has
//! held more than a threshold for an interval, it marks Data, more and more often, as CoDel drops.
//!
//! NFD reads its device's queue. A node here sees none, so the receiver works out the queue's length
//! from the time that Data has waited, and the rate at which it arrives.

use crate::Time;
use crate::packet::Ticks;

/// NFD's defaults.
pub(super) const THRESHOLD_BYTES: f32 = 65_536.0;
const INTERVAL: Time = Time::from_millis(100);

#[derive(Default)]
pub(super) struct Marker {
    last_arrival: Ticks,
    /// The smoothed time between arrivals, in ticks.
    gap: f32,
    /// While the queue is above the threshold: the ticks until the next mark.
    countdown: f32,
    /// One more than the marks since the queue passed the threshold; 0 below it.
    round: u16,
}

impl Marker {
    /// Whether to mark Data that has `queued` so long, on a link whose threshold is so many packets.
    pub fn marks(&mut self, now: Ticks, queued: Ticks, threshold: f32) -> bool {
        let gap =
            now.0
                .wrapping_sub(std::mem::replace(&mut self.last_arrival, now).0) as f32;
        // A longer gap was idle time, and says nothing of the link's rate.
        if gap <= queued.0 as f32 {
            self.gap += (gap - self.gap) * if self.gap > 0.0 { 0.125 } else { 1.0 };
        }
        if self.gap == 0.0 || queued.0 as f32 <= threshold * self.gap {
            self.round = 0;
            return false;
        }
        let interval = Ticks::at(INTERVAL).0 as f32;
        if self.round == 0 {
            (self.round, self.countdown) = (1, interval + gap);
        }
        self.countdown -= gap;
        let is_due = self.countdown <= 0.0;
        if is_due {
            self.round = self.round.saturating_add(1);
            self.countdown += interval / f32::from(self.round).sqrt();
        }
        is_due
    }
}

#[test]
fn a_long_queue_is_marked_after_an_interval_and_then_ever_more_often() {
    // A packet arrives each millisecond.
    let marked = |queued_ms| {
        let (mut marker, ticks) = (Marker::default(), |ms| Ticks::at(Time::from_millis(ms)));
        let is_marked = |&ms: &u64| marker.marks(ticks(1000 + ms), ticks(queued_ms), 45.0);
        (0..300).filter(is_marked).collect::<Vec<_>>()
    };
    assert_eq!(marked(44), [0; 0]);
    // 100 ms after the second packet, and then 100 ÷ √2, 100 ÷ √3 and 100 ÷ √4 ms apart.
    assert_eq!(marked(46), [101, 172, 230, 280]);
}
