//! Our own transport. Its window follows the time that Data has queued, which random loss does not
//! change. It paces its Interests, and asks for spare packets at the end of a lossy download.

use crate::part::Description;
use crate::queue_window::QueueWindow;
use crate::transport::{Answered, Lost, Transport};
use crate::{Nack, Time};

/// The Interests that may go at once.
const BURST: u64 = 4;
/// How much faster than its window's rate it may send, beyond what the window's growth needs: by a
/// share, and by a number of Interests in each round trip.
const PACING_MARGIN: f64 = 0.02;
const PACING_SPARE: f64 = 8.0;
const LEAST_TIMEOUT: Time = Time::from_millis(200);
/// The weight of each packet in the loss rate.
const LOSS_WEIGHT: f64 = 1.0 / 128.0;

pub(super) fn description() -> Description<dyn Transport> {
    let summary = "A paced window that keeps queues short, and is not cut by random loss";
    QueueWindow::with_parameters(Description::transport("adaptive", summary, |context| {
        Adaptive {
            window: QueueWindow::new(context),
            next_send: Time::ZERO,
            longest_round_trip: 0.0,
            last_data: Time::ZERO,
            last_outage: Time::ZERO,
            loss: 0.0,
        }
    }))
    .following_queues()
}

struct Adaptive {
    window: QueueWindow,
    next_send: Time,
    /// In seconds. It fades slowly, so that a miss after many hits is not taken for a loss.
    longest_round_trip: f64,
    last_data: Time,
    last_outage: Time,
    loss: f64,
}

impl Transport for Adaptive {
    fn window(&self) -> u32 {
        self.window.size().ceil() as u32
    }

    fn next_send(&self) -> Time {
        self.next_send
    }

    fn timeout(&self) -> Option<Time> {
        let timeout = Time::from_secs_f64(3.0 * self.longest_round_trip).max(LEAST_TIMEOUT);
        self.window.round_trip().map(|_| timeout)
    }

    fn spare(&self, missing: u32) -> u32 {
        // The losses to expect, and one standard deviation more.
        let expected = self.loss * f64::from(missing);
        (expected + expected.sqrt() + 0.4).round() as u32
    }

    fn wants_queueing(&self) -> bool {
        true
    }

    fn on_sent(&mut self, now: Time, _: u32) {
        if let Some(round_trip) = self.window.round_trip() {
            let size = self.window.size();
            let per_round = size * (1.0 + self.window.growth() + PACING_MARGIN) + PACING_SPARE;
            let gap = Time::from_secs_f64(round_trip / per_round);
            self.next_send = self.next_send.max(now - gap * (BURST - 1)) + gap;
        }
    }

    fn on_data(&mut self, answered: &Answered) {
        let &Answered { now, queued, .. } = answered;
        self.last_data = now;
        self.loss += LOSS_WEIGHT * (f64::from(u8::from(answered.was_repaired)) - self.loss);
        if let Some(round_trip) = answered.round_trip {
            let faded = self.longest_round_trip * (1.0 - 0.01 / self.window.size());
            self.longest_round_trip = faded.max(round_trip.as_secs_f64());
            self.window
                .on_data(now, round_trip, queued, answered.in_flight + 1);
        }
    }

    fn on_loss(&mut self, lost: &Lost) {
        if lost.nack == Some(Nack::Congestion) {
            self.window.on_overflow();
        } else if lost.sent_at >= self.last_data {
            if lost.sent_at >= self.last_outage && lost.nack.is_none() {
                self.last_outage = lost.now;
                self.longest_round_trip = (2.0 * self.longest_round_trip).clamp(0.2, 3600.0);
            }
            self.window.on_outage();
        } else if self.window.is_queueing() {
            self.window.on_overflow();
        } else {
            self.loss += LOSS_WEIGHT * (1.0 - self.loss);
        }
    }
}
