//! CUBIC (RFC 9438): the window follows a cubic curve back to its size at the last loss, and beyond.

use super::loss_based::{Growth, LossBased, with_parameters};
use crate::Time;
use crate::part::Description;
use crate::transport::Transport;

/// The curve's scale, in packets for each cubed second.
const C: f64 = 0.4;

pub(super) fn description() -> Description<dyn Transport> {
    let summary = "A window that grows as the cube of the time since the last loss";
    let cubic = Description::transport("cubic", summary, |context| {
        let cubic = Cubic {
            beta: context.number("beta"),
            epoch: Time::ZERO,
            peak: 0.0,
            reno: 0.0,
        };
        LossBased::new(context, cubic)
    });
    with_parameters(cubic, 0.8)
}

struct Cubic {
    beta: f64,
    /// The time of the last loss, and the window then.
    epoch: Time,
    peak: f64,
    /// The window that Reno would have (section 4.3).
    reno: f64,
}

impl Growth for Cubic {
    fn increase(&mut self, now: Time, window: f64, round_trip: f64) -> f64 {
        let back_at_peak = libm::cbrt(self.peak * (1.0 - self.beta) / C);
        let time = (now - self.epoch).as_secs_f64() + round_trip - back_at_peak;
        let target = (self.peak + C * time * time * time).clamp(window, 1.5 * window);
        self.reno += 3.0 * (1.0 - self.beta) / (1.0 + self.beta) / window;
        ((target - window) / window).max(self.reno - window)
    }

    fn before_decrease(&mut self, now: Time, window: f64) {
        (self.epoch, self.peak, self.reno) = (now, window, self.beta * window);
    }
}
