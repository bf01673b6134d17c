//! A few settings over time, by client and on the map.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::table::text_cell;
use netcod_input::{Error, Topology};

use crate::measured::{Group, Run, distinct, representations};
use crate::metric::{self, Metric, TIMED};
use crate::{Damage, Figure, HitRateMap, Page, PlotKind, Sample, Series, XValue, number, read};

/// Up to this many clients have a bar each.
const NAMED_CLIENTS: usize = 12;
const MOST_MAPS: usize = 4;
/// About how many bars show the representations over time.
const PERIODS: f64 = 10.0;

pub fn add(page: &mut Page, shown: &[&Group], topology: Option<&Topology>, damage: &mut Damage) {
    let timelines = TIMED.iter().filter_map(|metric| match shown {
        [group] if metric.key == metric::HIT_RATE.key => Some(tiers(group)),
        [_] if metric.key.starts_with(metric::HIT_RATE.key) => None,
        _ => Some(timeline(metric, shown)),
    });
    let timelines: Vec<Figure> = timelines.collect();
    for (heading, figures) in [
        ("Over time", timelines),
        ("Clients", vec![shares(shown), goodputs(shown)]),
    ] {
        if figures
            .iter()
            .any(|figure| figure.points().next().is_some())
        {
            page.heading(heading);
        }
        figures
            .into_iter()
            .for_each(|figure| _ = page.figure(figure));
    }
    let maps = shown
        .iter()
        .filter_map(|group| map(group, shown.len() > 1, topology, damage));
    for (place, map) in maps.take(MOST_MAPS).enumerate() {
        if place == 0 {
            page.heading("Network");
        }
        page.map(map);
    }
}

/// A series that stands alone needs no name.
fn series(group: &Group, shown: &[&Group], points: Vec<(impl Into<XValue>, Sample)>) -> Series {
    Series::new(if shown.len() > 1 { &group.name } else { "" }, points)
}

fn over_time(metric: &Metric, group: &Group) -> Vec<(f64, Sample)> {
    let mut times: BTreeMap<u64, Vec<(u64, f64)>> = BTreeMap::new();
    for run in &group.runs {
        for (time, value) in run.details.timelines.get(metric.key).into_iter().flatten() {
            times
                .entry(time.to_bits())
                .or_default()
                .push((run.seed, value / metric.divisor));
        }
    }
    let points = times.into_iter();
    points
        .map(|(time, values)| (f64::from_bits(time), values.into_iter().collect()))
        .collect()
}

fn time_plot(metric: &Metric) -> Figure {
    let figure = Figure::new(format!("time-{}", metric.key), metric.name, PlotKind::Bands);
    figure.axes("Time (s)", metric.label()).y_includes(0.0)
}

fn timeline(metric: &Metric, shown: &[&Group]) -> Figure {
    let caption = match metric.key {
        key if key == metric::GOODPUT.key && shown.iter().any(|group| group.is_trace) => {
            "A run dates a segment by its arrival, and a trace by when it starts to play, which is later."
        }
        key if key == metric::GOODPUT.key => {
            "Over the segments or files that arrived in each second."
        }
        key if key == metric::SOURCE_LOAD.key => "Data packets that the sources sent.",
        key if key == metric::HIT_RATE.key => HIT_RATE_IS,
        _ => "",
    };
    let lines = shown
        .iter()
        .map(|group| series(group, shown, over_time(metric, group)));
    time_plot(metric).caption(caption).series(lines)
}

const HIT_RATE_IS: &str =
    "The share of Interests that routers did not pass on, aggregated ones included.";

fn tiers(group: &Group) -> Figure {
    let tiers = [
        ("all routers", metric::HIT_RATE),
        ("edge", metric::HIT_RATE_EDGE),
        ("core", metric::HIT_RATE_CORE),
    ];
    let lines = tiers.map(|(name, metric)| Series::new(name, over_time(&metric, group)));
    time_plot(&metric::HIT_RATE)
        .caption(HIT_RATE_IS)
        .series(lines)
}

/// A bar for each setting, or for each period if there is one setting.
fn shares(shown: &[&Group]) -> Figure {
    let figure = Figure::new("representations", "Representations", PlotKind::Stacked);
    let names = representations(shown.iter().copied()).into_iter();
    let runs = shown.iter().flat_map(|group| &group.runs);
    let segments = runs
        .flat_map(|run| &run.details.segments)
        .filter(|(_, _, count)| *count > 0.0);
    let end = segments.map(|(time, ..)| *time).fold(0.0, f64::max);
    let ([group], true) = (shown, end > 0.0) else {
        let bars = |name| {
            shown
                .iter()
                .map(move |group| (group.name.as_str(), group.share(name)))
        };
        return figure
            .axes("", "Segments (%)")
            .series(names.map(|name| Series::new(name, bars(name))));
    };
    let period = (end / PERIODS).ceil();
    let share = |run: &Run, name: &str, until: f64| {
        let within = run
            .details
            .segments
            .iter()
            .filter(|(time, ..)| (until - period < *time) && *time <= until);
        let own = within.clone().filter(|(_, own, _)| own == name);
        Some(100.0 * own.fold(0.0, |sum, s| sum + s.2) / within.map(|s| s.2).sum::<f64>())
    };
    let bars = |name| {
        let ends = (1..=(end / period).ceil() as u64).map(|place| place as f64 * period);
        ends.map(move |until| (until, group.each(|run| share(run, name, until))))
    };
    figure
        .axes("Time (s)", "Segments (%)")
        .caption(format!(
            "Each bar shows the {} s up to its time.",
            number::short(period)
        ))
        .series(names.map(|name| Series::new(name, bars(name))))
}

fn goodputs(shown: &[&Group]) -> Figure {
    let figure = |kind, x_label| {
        Figure::new("client-goodput", "Goodput by client", kind)
            .axes(x_label, metric::GOODPUT.label())
    };
    let runs = shown.iter().flat_map(|group| &group.runs);
    let names = runs
        .flat_map(|run| &run.details.clients)
        .map(|(name, _)| name.as_str());
    let names = distinct(names);
    if names.len() <= NAMED_CLIENTS {
        let goodput = |run: &Run, name: &str| {
            let (_, goodput) = run.details.clients.iter().find(|(own, _)| own == name)?;
            Some(goodput / metric::GOODPUT.divisor)
        };
        return figure(PlotKind::Bars, "").series(shown.iter().map(|group| {
            let bars = names
                .iter()
                .map(|&name| (name, group.each(|run| goodput(run, name))));
            series(group, shown, bars.collect())
        }));
    }
    let lines = shown.iter().map(|group| {
        let sorted = |run: &Run| {
            let mut goodputs: Vec<f64> = run
                .details
                .clients
                .iter()
                .map(|(_, goodput)| *goodput)
                .collect();
            goodputs.sort_by(f64::total_cmp);
            (run.seed, goodputs)
        };
        let runs: Vec<_> = group.runs.iter().map(sorted).collect();
        let at = |percent: usize| {
            let values = runs.iter().filter_map(|(seed, goodputs)| {
                let rank = (percent * goodputs.len()).div_ceil(100).saturating_sub(1);
                Some((*seed, goodputs.get(rank)? / metric::GOODPUT.divisor))
            });
            (percent as f64, values.collect())
        };
        series(group, shown, (0..=100).map(at).collect())
    });
    figure(
        PlotKind::Bands,
        "Clients, from the slowest to the fastest (%)",
    )
    .caption("Percentiles of the clients' mean goodputs.")
    .y_includes(0.0)
    .series(lines)
}

fn map(
    group: &Group,
    is_named: bool,
    given: Option<&Topology>,
    damage: &mut Damage,
) -> Option<HitRateMap> {
    let has_rates = |run: &&Run| run.details.nodes.iter().any(|node| node.hit_rate.is_some());
    let network = |run| match given.filter(|_| group.is_trace) {
        Some(given) => Some((run, given.clone())),
        None => Some((run, read::topology(run, group.is_trace, damage)?)),
    };
    let mut networks = group.runs.iter().filter(has_rates).filter_map(network);
    let (first, topology) = networks.next()?;
    let names: BTreeSet<String> = topology
        .nodes
        .iter()
        .flat_map(|node| [node.name.clone(), text_cell(&node.name)])
        .collect();
    if first
        .details
        .nodes
        .iter()
        .any(|node| !names.contains(&node.name))
    {
        let message = format!(
            "{} has no map, as its nodes are not those of the topology",
            group.name
        );
        return damage.note(Err(Error::new(message).in_file(&first.folder)));
    }
    // A generated network differs from seed to seed, and then its routers are not the same routers.
    let text = topology.to_annotated();
    let alike = networks
        .filter(|(_, other)| other.to_annotated() == text)
        .map(|(run, _)| run);
    let runs: Vec<&Run> = [first].into_iter().chain(alike).collect();
    let caption = match runs.len() {
        1 if group.runs.len() == 1 => String::new(),
        1 => format!("The network and hit rates of seed {}. ", first.seed),
        count => format!("The mean of {count} seeds. "),
    };
    let (slug, title) = match is_named {
        true => (
            format!("map {}", group.name),
            format!("Hit rate by router: {}", group.name),
        ),
        false => ("map".to_owned(), "Hit rate by router".to_owned()),
    };
    let map = HitRateMap::of_nodes(
        slug,
        title,
        &topology,
        runs.iter().map(|run| &run.details.nodes[..]),
    );
    Some(map.caption(caption + "Point at a node or a link for its figures."))
}
