//! The last segment's goodput, discounted while the buffer is low, as in AMuSt-ndnSIM.

use crate::adaptation::{Adaptation, PlayerState};
use crate::part::Description;

pub(crate) fn description() -> Description<dyn Adaptation> {
    let summary = "The last segment's goodput, discounted while the buffer is low";
    Description::adaptation("rate-and-buffer", summary, |_| RateAndBuffer { last: 0.0 })
}

struct RateAndBuffer {
    last: f64,
}

impl Adaptation for RateAndBuffer {
    fn choose(&mut self, state: &PlayerState) -> usize {
        let discount = match state.buffer.as_secs_f64() {
            ..4.0 => 0.25,
            ..8.0 => 0.5,
            ..16.0 => 0.75,
            _ => 1.0,
        };
        state.highest_below(self.last * discount)
    }

    fn after_segment(&mut self, goodput: f64) {
        self.last = goodput;
    }
}
