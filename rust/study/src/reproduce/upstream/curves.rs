//! Figures that lay upstream's curves over ours.

use netcod_report::{Figure, PlotKind, Series};
use netcod_sim::results::{Results, SecondRow, SegmentRow};

use super::measures::{TOP, by_seed};
use super::published::Curve;

/// Something that upstream plots against time or against the segment's number.
pub struct Quantity {
    slug: &'static str,
    title: &'static str,
    axes: [&'static str; 2],
    at: fn(&Results, f64) -> Option<f64>,
}

/// A name, our runs, and upstream's counterpart if it has one.
pub type Line<'a> = (&'a str, &'a [Results], Option<&'a Curve>);

pub const EDGE_HITS: Quantity = Quantity {
    slug: "edge-hit-rate",
    title: "hit rate at the edge",
    axes: ["Time (s)", "Median over the routers"],
    at: |run, time| second(run, time)?.hit_rate_edge_median,
};
pub const CORE_HITS: Quantity = Quantity {
    slug: "core-hit-rate",
    title: "hit rate in the core",
    axes: ["Time (s)", "Median over the routers"],
    at: |run, time| second(run, time)?.hit_rate_core_median,
};
pub const SOURCE_LOAD: Quantity = Quantity {
    slug: "source-load",
    title: "Data sent by the source",
    axes: ["Time (s)", "Packets so far (thousands)"],
    at: |run, time| {
        let past = run.seconds.iter().filter(|row| row.second <= time);
        let packets: u64 = past.map(|row| row.source_packets).sum();
        (time <= run.summary.duration_seconds).then_some(packets as f64 / 1e3)
    },
};
pub const GOODPUT: Quantity = Quantity {
    slug: "goodput",
    title: "goodput, as the players measure it",
    axes: ["Segment", "Median over the players (Mbit/s)"],
    at: |run, number| Some(segment(run, number)?.player_goodput_median_bps? / 1e6),
};
pub const TOP_SHARE: Quantity = Quantity {
    slug: "1080p-by-segment",
    title: "players that take a segment in 1080p",
    axes: ["Segment", "Share of the players"],
    at: |run, number| {
        let mut shares = segment(run, number)?.representation_share.iter();
        Some(shares.find(|(name, _)| name == TOP)?.1)
    },
};

impl Quantity {
    /// Ours are taken at the places where the longest of upstream's curves has values.
    pub fn figure(&self, experiment: &str, lines: &[Line]) -> Figure {
        let curves = lines.iter().filter_map(|&(.., curve)| curve);
        let longest = curves.max_by_key(|curve| curve.points().count());
        let series = lines.iter().flat_map(|&(name, runs, published)| {
            let places = longest.into_iter().flat_map(Curve::points);
            let ours = places.map(|(x, _)| (x, by_seed(runs, |run| (self.at)(run, x))));
            let theirs = published.map(|curve| {
                let series = Series::new(format!("{name}, upstream"), curve.points());
                series.published().like(name)
            });
            [Series::new(name, ours)].into_iter().chain(theirs)
        });
        let (slug, title) = (self.slug, self.title);
        Figure::new(
            format!("{experiment}-{slug}"),
            format!("{experiment}: {title}"),
            PlotKind::Bands,
        )
        .axes(self.axes[0], self.axes[1])
        .series(series)
    }
}

fn second(run: &Results, end: f64) -> Option<&SecondRow> {
    run.seconds.iter().find(|row| row.second == end)
}

fn segment(run: &Results, number: f64) -> Option<&SegmentRow> {
    let mut segments = run.segments.as_ref()?.iter();
    segments.find(|row| row.segment as f64 == number)
}
