//! Additive increase and multiplicative decrease, as in TCP Reno: one more Interest each round trip.

use super::loss_based::{Growth, LossBased, with_parameters};
use crate::Time;
use crate::part::Description;
use crate::transport::Transport;

pub(super) fn description() -> Description<dyn Transport> {
    let summary = "One more Interest each round trip, and half as many after a loss";
    let aimd = Description::transport("aimd", summary, |context| LossBased::new(context, Additive));
    with_parameters(aimd, 0.5)
}

struct Additive;

impl Growth for Additive {
    fn increase(&mut self, _: Time, window: f64, _: f64) -> f64 {
        1.0 / window
    }
}
