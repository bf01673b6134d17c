//! A run's figures, as upstream's plot scripts define them.

use netcod_report::Sample;
use netcod_sim::results::{Results, SecondRow, median};

use crate::reproduce::variants::share;

pub const TOP: &str = "1080p";

/// One figure of a run, and how near to upstream's it must be to agree.
pub struct Measure {
    pub name: &'static str,
    pub tolerance: Tolerance,
    of: fn(&Results) -> Option<f64>,
}

#[derive(Clone, Copy)]
pub enum Tolerance {
    Percent(f64),
    Absolute(f64),
}

impl Measure {
    pub fn sample(&self, runs: &[Results]) -> Sample {
        by_seed(runs, self.of)
    }
}

pub const SOURCE_PACKETS: Measure = Measure {
    name: "source packets",
    tolerance: Tolerance::Percent(5.0),
    of: |run| Some(run.summary.source_packets as f64),
};
pub const GOODPUT: Measure = Measure {
    name: "median goodput (Mbit/s)",
    tolerance: Tolerance::Percent(5.0),
    of: mean_of_median_goodputs,
};
pub const EDGE_HITS: Measure = Measure {
    name: "edge hit rate",
    tolerance: Tolerance::Absolute(0.05),
    of: |run| steady(run, |row| row.hit_rate_edge_median),
};
pub const CORE_HITS: Measure = Measure {
    name: "core hit rate",
    tolerance: Tolerance::Absolute(0.05),
    of: |run| steady(run, |row| row.hit_rate_core_median),
};
pub const TOP_SHARE: Measure = Measure {
    name: "1080p share",
    tolerance: Tolerance::Absolute(0.05),
    of: |run| Some(share(TOP)(&run.summary)),
};

pub fn by_seed(runs: &[Results], value: impl Fn(&Results) -> Option<f64>) -> Sample {
    let of_run = |run: &Results| Some((run.summary.seed, value(run)?));
    runs.iter().filter_map(of_run).collect()
}

/// Upstream plots each segment's median over the players, and its one value is that curve's mean.
fn mean_of_median_goodputs(run: &Results) -> Option<f64> {
    let segments = run.segments.as_ref()?.iter();
    let medians = segments.filter_map(|row| row.player_goodput_median_bps);
    Some(medians.clone().sum::<f64>() / medians.count() as f64 / 1e6)
}

/// The median over seconds 10 to 60.
fn steady(run: &Results, value: fn(&SecondRow) -> Option<f64>) -> Option<f64> {
    let seconds = run.seconds.iter();
    let seconds = seconds.filter(|row| (10.0..=60.0).contains(&row.second));
    median(seconds.filter_map(value))
}
