//! dash.js's rule, as in AMuSt-ndnSIM: a moving average of the segments' goodput.

use crate::adaptation::{Adaptation, PlayerState};
use crate::registry::Description;

pub(crate) fn description() -> Description<dyn Adaptation> {
    let summary = "The highest bitrate below a moving average of the segments' goodput";
    Description::adaptation("dashjs", summary, |_| DashJs { average: 0.0 })
}

struct DashJs {
    average: f64,
}

impl Adaptation for DashJs {
    fn choose(&mut self, state: &PlayerState) -> usize {
        state.highest_below(self.average)
    }

    fn after_segment(&mut self, goodput: f64) {
        self.average = 0.35 * self.average + 0.65 * goodput;
    }
}
