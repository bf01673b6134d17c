//! A window that keeps a few packets queued at the bottleneck, and no more.
//!
//! Data says how long it has queued. By Little's law, that time at the window's rate is the
//! window's own backlog, which it steers towards a target, as FAST TCP does (Wei, Jin, Low and
//! Hegde, 2006). Windows on one bottleneck see one delay, and so settle at equal rates. Data that met
//! no queue shows spare room, and makes the window grow by a factor.

use crate::part::{Context, Description};
use crate::{Queueing, Time};

const FIRST_SIZE: f64 = 10.0;
const LEAST_SIZE: f64 = 2.0;
/// The share of its distance from the target that the backlog makes up in one round trip.
const GAIN: f64 = 0.5;
/// Below this share of the target, a backlog shows that the path may have room.
const ROOMY: f64 = 0.5;
/// What Data that met no queue adds to the window, at the least and at the most.
const GROWTH: [f64; 2] = [0.02, 1.5];
/// The growth is cut after a round with less room than the first, and doubled above the second.
const ROOM: [f64; 2] = [0.3, 0.6];
/// A packet that a full queue dropped outweighs the room that so many have shown.
const OVERFLOW_WEIGHT: f64 = 4.0;
/// Full queues leave the window at least this share of what the path has just carried.
const KEPT: f64 = 0.9;

#[derive(Clone, Copy)]
pub(crate) struct QueueWindow {
    size: f64,
    backlog_target: f64,
    /// The inverse of the queueing, in seconds, at which the target is 0.
    per_longest_queue: f64,
    shared_weight: f64,
    /// Smoothed, in seconds: the round trip without its queueing, and the queueing.
    base: Option<f64>,
    queueing: f64,
    growth: f64,
    round: Round,
}

/// What the Data of about one round trip has shown.
#[derive(Clone, Copy, Default)]
struct Round {
    ends: Time,
    packets: u32,
    packets_before: u32,
    room: f64,
    overflows: u32,
}

impl QueueWindow {
    pub fn with_parameters<P: ?Sized>(description: Description<P>) -> Description<P> {
        description
            .number(
                "backlog",
                6.0,
                [1.0, 1e4],
                "the packets to keep queued at the bottleneck",
            )
            .time(
                "longest_queue",
                0.05,
                [0.001, 3600.0],
                "the queueing delay at which it wants none queued",
            )
            .number(
                "shared_weight",
                0.1,
                [0.001, 1.0],
                "the weight of queueing on a link where requests are aggregated",
            )
    }

    pub fn new(context: &Context) -> Self {
        Self {
            size: FIRST_SIZE,
            backlog_target: context.number("backlog"),
            per_longest_queue: context.time("longest_queue").as_secs_f64().recip(),
            shared_weight: context.number("shared_weight"),
            base: None,
            queueing: 0.0,
            growth: GROWTH[1],
            round: Round::default(),
        }
    }

    #[inline]
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The smoothed round trip, in seconds.
    #[inline]
    pub fn round_trip(&self) -> Option<f64> {
        Some(self.base? + self.queueing)
    }

    /// By how much the window may grow in the next round trip.
    #[inline]
    pub fn growth(&self) -> f64 {
        self.growth
    }

    /// Whether the bottleneck holds more of this window than it should.
    pub fn is_queueing(&self) -> bool {
        let backlog = self
            .round_trip()
            .map(|time| self.size * self.queueing / time);
        backlog.is_some_and(|backlog| backlog > self.backlog_target)
    }

    /// Data has come, and `in_flight` counts it.
    #[inline]
    pub fn on_data(&mut self, now: Time, round_trip: Time, queued: Queueing, in_flight: u32) {
        // This runs twice for each packet, and divisions are most of its time.
        let seconds = |time: Time| time.as_nanos() as f64 * 1e-9;
        let sample = seconds(round_trip).max(1e-9);
        // Data may have queued before this Interest was sent, if that was aggregated.
        let (total, shared) = (seconds(queued.total), seconds(queued.shared));
        let queued = total.min(0.99 * sample);
        // One that joined a request late has caused less of the queue, and so may catch up with it.
        let own = if total > queued { queued / total } else { 1.0 };
        let needless = total - shared * (1.0 - self.shared_weight * own);
        let weight = 1.0 / self.size.max(8.0);
        let before = self.base.unwrap_or(sample - queued);
        let base = before + weight * (sample - queued - before);
        // A hit and a miss differ in their round trips, so it is the rate that is kept.
        let pace = self.size / (before + self.queueing);
        self.size = pace * (base + self.queueing);
        self.base = Some(base);
        self.queueing += weight * (queued - self.queueing);

        let rate = self.size / (base + self.queueing.max(queued));
        let target = self.backlog_target * (1.0 - needless * self.per_longest_queue).max(0.0);
        let (backlog, roomy) = (rate * queued, ROOMY * target);
        let room = if backlog < roomy {
            1.0 - backlog / roomy
        } else {
            0.0
        };
        let change = GAIN * (target - rate * needless) / self.size + self.growth * room;
        // A window that is not being used has not been tested.
        if change < 0.0 || f64::from(in_flight) >= self.size / 2.0 {
            self.size += change;
        }
        self.size = self.size.max(LEAST_SIZE);
        self.round.packets += 1;
        self.round.room += room;
        if now >= self.round.ends {
            self.end_round(now + Time::from_secs_f64(base + self.queueing));
        }
    }

    /// A full queue has dropped one packet.
    pub fn on_overflow(&mut self) {
        let carried = KEPT * f64::from(self.round.packets.max(self.round.packets_before));
        self.size = (self.size - 1.0)
            .max(carried.min(self.size))
            .max(LEAST_SIZE);
        self.round.overflows += 1;
    }

    /// Nothing has come for a whole timeout.
    pub fn on_outage(&mut self) {
        self.size = self.size.min(FIRST_SIZE);
        self.growth = GROWTH[1];
    }

    fn end_round(&mut self, next_ends: Time) {
        let Round {
            packets,
            room,
            overflows,
            ..
        } = self.round;
        let room =
            room / f64::from(packets) - OVERFLOW_WEIGHT * f64::from(overflows) / f64::from(packets);
        let factor = if room > ROOM[1] {
            2.0
        } else if room > ROOM[0] {
            1.0
        } else {
            0.25
        };
        self.growth = (self.growth * factor).clamp(GROWTH[0], GROWTH[1]);
        self.round = Round {
            ends: next_ends,
            packets_before: packets,
            ..Round::default()
        };
    }
}
