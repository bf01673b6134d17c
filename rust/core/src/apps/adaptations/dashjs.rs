//! dash.js's rule, as in AMuSt-libdash (commit e2cb1cd): a moving average of the segments' goodput.
//!
//! The parameters give other forms of the rule, such as the one that upstream NetCodNDN's log shows.

use crate::Time;
use crate::adaptation::{Adaptation, PlayerState};
use crate::part::{Context, Description};

pub(crate) fn description() -> Description<dyn Adaptation> {
    let summary = "The highest bitrate below a moving average of the segments' goodput";
    Description::adaptation("dashjs", summary, DashJs::new)
        .number(
            "weight",
            0.65,
            [0.01, 1.0],
            "the last segment's weight in the average",
        )
        .flag(
            "start_at_first",
            false,
            "start the average at the first segment's goodput, and not at 0",
        )
        .time(
            "low_buffer",
            0.0,
            [0.0, 3600.0],
            "with less buffered, count 3/4 of the average",
        )
        .time(
            "critical_buffer",
            0.0,
            [0.0, 3600.0],
            "with less buffered, count half of the average",
        )
}

struct DashJs {
    weight: f64,
    low_buffer: Time,
    critical_buffer: Time,
    average: Option<f64>,
}

impl DashJs {
    fn new(context: &Context) -> Self {
        Self {
            weight: context.number("weight"),
            low_buffer: context.time("low_buffer"),
            critical_buffer: context.time("critical_buffer"),
            average: (!context.flag("start_at_first")).then_some(0.0),
        }
    }
}

impl Adaptation for DashJs {
    fn choose(&mut self, state: &PlayerState) -> usize {
        let discount = match state.buffer {
            buffer if buffer < self.critical_buffer => 0.5,
            buffer if buffer < self.low_buffer => 0.75,
            _ => 1.0,
        };
        state.highest_below(self.average.unwrap_or(0.0) * discount)
    }

    fn after_segment(&mut self, goodput: f64) {
        let blend = |average| (1.0 - self.weight) * average + self.weight * goodput;
        self.average = Some(self.average.map_or(goodput, blend));
    }
}
