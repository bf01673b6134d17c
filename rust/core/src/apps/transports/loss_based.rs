//! What `aimd` and `cubic` share: slow start, one decrease for each round of losses or congestion
//! marks, and the retransmission timer of RFC 6298. The defaults are those of ndnSIM's ConsumerPcon.

use crate::Time;
use crate::part::{Context, Description};
use crate::transport::{Answered, Lost, Transport};

/// Added to the timer, in seconds: ndnSIM's consumers look for timeouts only this often.
const GRANULARITY: f64 = 0.05;

/// How a window grows once slow start is over.
pub(super) trait Growth {
    /// What one Data adds to `window`.
    fn increase(&mut self, now: Time, window: f64, round_trip: f64) -> f64;

    /// The window is about to be cut from `window`.
    fn before_decrease(&mut self, _now: Time, _window: f64) {}
}

pub(super) fn with_parameters(
    description: Description<dyn Transport>,
    beta: f64,
) -> Description<dyn Transport> {
    description
        .number(
            "beta",
            beta,
            [0.01, 0.99],
            "the share of the window that a loss leaves",
        )
        .time(
            "least_timeout",
            0.2,
            [0.001, 3600.0],
            "the shortest retransmission timer",
        )
        .flag("marks", true, "take a congestion mark as a loss")
}

pub(super) struct LossBased<G> {
    growth: G,
    beta: f64,
    least_timeout: Time,
    heeds_marks: bool,
    window: f64,
    threshold: f64,
    /// Losses of Interests from before this time belong to a round that has had its decrease.
    decreased_at: Option<Time>,
    /// The smoothed round trip and its variation, in seconds.
    round_trip: Option<(f64, f64)>,
    backoff: f64,
}

impl<G: Growth> LossBased<G> {
    pub fn new(context: &Context, growth: G) -> Self {
        Self {
            growth,
            beta: context.number("beta"),
            least_timeout: context.time("least_timeout"),
            heeds_marks: context.flag("marks"),
            window: 1.0,
            threshold: f64::INFINITY,
            decreased_at: None,
            round_trip: None,
            backoff: 1.0,
        }
    }

    /// Cuts the window for an Interest that went at `sent_at`, unless its round has had its decrease.
    fn decrease(&mut self, now: Time, sent_at: Time) -> bool {
        if self.decreased_at.is_some_and(|at| sent_at < at) {
            return false;
        }
        // As ConsumerPcon does, it lets half a round more pass.
        let round_trip = self.round_trip.map_or(0.0, |(mean, _)| mean);
        self.decreased_at = Some(now + Time::from_secs_f64(round_trip / 2.0));
        self.growth.before_decrease(now, self.window);
        self.window = (self.window * self.beta).max(1.0);
        self.threshold = self.window;
        true
    }
}

impl<G: Growth> Transport for LossBased<G> {
    fn window(&self) -> u32 {
        self.window as u32
    }

    fn timeout(&self) -> Option<Time> {
        let (mean, variation) = self.round_trip?;
        let timeout = (mean + 4.0 * variation).max(self.least_timeout.as_secs_f64());
        Some(Time::from_secs_f64(timeout * self.backoff + GRANULARITY))
    }

    fn wants_queueing(&self) -> bool {
        self.heeds_marks
    }

    fn on_data(&mut self, answered: &Answered) {
        let Some(sample) = answered.round_trip.map(Time::as_secs_f64) else {
            return;
        };
        let (mean, variation) =
            self.round_trip
                .map_or((sample, sample / 2.0), |(mean, variation)| {
                    (
                        0.875 * mean + 0.125 * sample,
                        0.75 * variation + 0.25 * (sample - mean).abs(),
                    )
                });
        (self.round_trip, self.backoff) = (Some((mean, variation)), 1.0);
        // A window that is not being used has not been tested (RFC 7661).
        let is_used = f64::from(answered.in_flight + 1) >= self.window / 2.0;
        if answered.is_marked && self.heeds_marks {
            self.decrease(answered.now, answered.now - Time::from_secs_f64(sample));
        } else if is_used {
            self.window += match self.window < self.threshold {
                true => 1.0,
                false => self.growth.increase(answered.now, self.window, mean),
            };
        }
    }

    fn on_loss(&mut self, lost: &Lost) {
        if self.decrease(lost.now, lost.sent_at) && lost.nack.is_none() {
            self.backoff = (2.0 * self.backoff).min(64.0);
        }
    }
}
