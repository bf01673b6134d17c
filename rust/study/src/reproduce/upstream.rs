//! Our results beside those of upstream NetCodNDN.
//!
//! The published values were read from the coordinates of the plots in Jonnahtan Saltarin's
//! repository jonnahtan/NetCodNDN-scenarios, commit fd7ba91. docs/upstream.md defines them.

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series, Table, number};
use netcod_sim::results::{Results, SecondRow, Summary, median};

use super::options::Options;
use super::variants::{Variant, VariantRuns, share};
use crate::Context;

/// The rates of the links between routers, in Mbit/s, and the one of the headline values.
const RATES: [f64; 8] = [2.5, 5.0, 7.5, 10.0, 12.5, 15.0, 17.5, 20.0];
const HEADLINE_RATE: f64 = 10.0;
/// How near to a published value counts as agreement.
const PERCENT: f64 = 10.0;

/// What upstream published for one system on `journal`.
struct PublishedSystem {
    forwarding: &'static str,
    hit_rate_edge: f64,
    hit_rate_core: f64,
    source_packets: f64,
    goodput_median_mbps: f64,
    share_1080p: [f64; 8],
}

const JOURNAL: [PublishedSystem; 2] = [
    PublishedSystem {
        forwarding: "coded",
        hit_rate_edge: 0.465,
        hit_rate_core: 0.937,
        source_packets: 307_600.0,
        goodput_median_mbps: 7.34,
        share_1080p: [0.024, 0.603, 0.672, 0.676, 0.678, 0.676, 0.684, 0.681],
    },
    PublishedSystem {
        forwarding: "uncoded",
        hit_rate_edge: 0.364,
        hit_rate_core: 0.769,
        source_packets: 831_700.0,
        goodput_median_mbps: 4.14,
        share_1080p: [0.0, 0.001, 0.018, 0.069, 0.23, 0.547, 0.684, 0.691],
    },
];

/// On `two-tier`, only lce-nolimit can be compared: upstream's drafts do not state a capacity.
const TWO_TIER_SOURCE_PACKETS: f64 = 1_099_900.0;
const TWO_TIER_SHARE_1080P: f64 = 0.46;

fn journal(system: &PublishedSystem, rate: f64) -> Variant {
    Variant::of("journal")
        .with("forwarding", system.forwarding)
        .with("links.router_rate", format!("{rate}Mbps"))
}

/// Upstream's five-video scenario program uses the rate-and-buffer logic.
fn two_tier() -> Variant {
    Variant::of("two-tier")
        .with("policy", "lce-nolimit")
        .with("player.adaptation", "rate-and-buffer")
}

fn source_packets(summary: &Summary) -> f64 {
    summary.source_packets as f64
}

/// One of our values with upstream's.
struct Comparison {
    what: String,
    ours: Sample,
    published: f64,
}

pub fn run(options: &Options, context: Context) -> Result<Page> {
    let journals = JOURNAL
        .iter()
        .flat_map(|system| RATES.map(|rate| journal(system, rate)));
    let runs = VariantRuns::run("upstream", journals.chain([two_tier()]), options, context)?;
    let comparisons = compare(&runs)?;

    let mut page = Page::new("netcod beside upstream NetCodNDN");
    let network = |file: &Option<String>| {
        if file.is_some() {
            "the given topology"
        } else {
            "generated topologies"
        }
    };
    page.paragraph(format!(
        "Over {}: journal on {}, and two-tier on {}. Upstream's values were read from the plots in \
         Jonnahtan Saltarin's repository jonnahtan/NetCodNDN-scenarios, commit fd7ba91. Intervals are 95%.",
        options.seeds_in_words(),
        network(&options.journal_topology),
        network(&options.topology),
    ));
    let mut table = Table::new("", ["value", "ours", "upstream", "difference (%)"]);
    for Comparison {
        what,
        ours,
        published,
    } in &comparisons
    {
        let difference = ours.map(|value| 100.0 * (value / published - 1.0));
        table.row([
            what.clone(),
            ours.to_string(),
            number::show(*published),
            difference.to_string(),
        ]);
    }
    page.table(table);
    page.figure(shares(&runs));
    page.figure(source_load(&runs));

    for Comparison {
        what,
        ours,
        published,
    } in &comparisons
    {
        page.claim(Claim::within(
            format!("{what}: within {PERCENT}% of upstream"),
            ours,
            *published,
            PERCENT,
        ));
    }
    for claim in JOURNAL
        .iter()
        .map(|system| shape(&runs, system))
        .chain([coding_gain(&runs)])
    {
        page.claim(claim);
    }
    Ok(page)
}

fn compare(runs: &VariantRuns) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    let mut add = |what: String, ours, published| {
        comparisons.push(Comparison {
            what,
            ours,
            published,
        })
    };
    for system in &JOURNAL {
        let variant = journal(system, HEADLINE_RATE);
        let results = runs.results(&variant)?;
        let label = |metric| format!("journal, {}: {metric}", system.forwarding);
        add(
            label("source packets"),
            runs.sample(&variant, source_packets),
            system.source_packets,
        );
        let goodput = runs.sample(&variant, |summary| summary.goodput_median_bps / 1e6);
        add(
            label("median goodput (Mbit/s)"),
            goodput,
            system.goodput_median_mbps,
        );
        add(
            label("edge hit rate"),
            steady(&results, |s| s.hit_rate_edge_median),
            system.hit_rate_edge,
        );
        add(
            label("core hit rate"),
            steady(&results, |s| s.hit_rate_core_median),
            system.hit_rate_core,
        );
    }
    let label = |metric| format!("two-tier, lce-nolimit: {metric}");
    add(
        label("source packets"),
        runs.sample(&two_tier(), source_packets),
        TWO_TIER_SOURCE_PACKETS,
    );
    add(
        label("1080p share"),
        runs.sample(&two_tier(), share("1080p")),
        TWO_TIER_SHARE_1080P,
    );
    Ok(comparisons)
}

/// The median over seconds 10 to 60, as upstream's hit rates are defined.
fn steady(runs: &[Results], value: impl Fn(&SecondRow) -> Option<f64>) -> Sample {
    let of_run = |run: &Results| {
        let seconds = run
            .seconds
            .iter()
            .filter(|row| (10.0..=60.0).contains(&row.second));
        Some((run.summary.seed, median(seconds.filter_map(&value))?))
    };
    runs.iter().filter_map(of_run).collect()
}

fn top_share(runs: &VariantRuns, system: &PublishedSystem, rate: f64) -> Sample {
    runs.sample(&journal(system, rate), share("1080p"))
}

fn shares(runs: &VariantRuns) -> Figure {
    let series = JOURNAL.iter().flat_map(|system| {
        let ours = RATES.map(|rate| {
            (
                rate,
                top_share(runs, system, rate).map(|share| 100.0 * share),
            )
        });
        let published = RATES
            .into_iter()
            .zip(system.share_1080p.map(|share| 100.0 * share));
        let name = format!("{}, upstream", system.forwarding);
        [
            Series::new(system.forwarding, ours),
            Series::new(name, published)
                .published()
                .like(system.forwarding),
        ]
    });
    Figure::new(
        "share-1080p",
        "journal: segments delivered in 1080p",
        PlotKind::Lines,
    )
    .axes(
        "Rate of the links between routers (Mbit/s)",
        "Segments in 1080p (%)",
    )
    .series(series)
}

fn source_load(runs: &VariantRuns) -> Figure {
    let ours = JOURNAL.each_ref().map(|system| {
        (
            system.forwarding,
            runs.sample(&journal(system, HEADLINE_RATE), |s| source_packets(s) / 1e3),
        )
    });
    let published = JOURNAL
        .each_ref()
        .map(|system| (system.forwarding, system.source_packets / 1e3));
    Figure::new(
        "source-packets",
        "journal: Data sent by the source, at 10 Mbit/s",
        PlotKind::Bars,
    )
    .axes("", "Packets (thousands)")
    .series([
        Series::new("netcod", ours),
        Series::new("upstream", published).published(),
    ])
}

/// A curve has upstream's shape if it starts and ends as that does, and takes off at the same rate.
fn shape(runs: &VariantRuns, system: &PublishedSystem) -> Claim {
    let ours = RATES.map(|rate| top_share(runs, system, rate));
    let means = ours
        .each_ref()
        .map(|sample| sample.estimate().map_or(f64::NAN, |estimate| estimate.mean));
    let half_way = |shares: [f64; 8]| shares.iter().position(|&share| share > shares[7] / 2.0);
    let rate =
        |place: Option<usize>| place.map_or("none".to_owned(), |place| RATES[place].to_string());
    let (at, published_at) = (half_way(means), half_way(system.share_1080p));
    let end = |place: usize| {
        let published = system.share_1080p[place];
        let label = format!("within 0.1 at {} Mbit/s", RATES[place]);
        Claim::compare(label, &ours[place], &published.into(), -0.1..=0.1)
    };
    let takes_off = Claim::fact(
        "passes half its final value within one step",
        format!("at {} Mbit/s against {}", rate(at), rate(published_at)),
        at.zip(published_at)
            .is_some_and(|(a, b)| a.abs_diff(b) <= 1),
    );
    let says = format!(
        "journal, {}: the 1080p share over router rates has upstream's shape",
        system.forwarding
    );
    Claim::all(says, [end(0), takes_off, end(7)])
}

fn coding_gain(runs: &VariantRuns) -> Claim {
    let [coded, uncoded] = JOURNAL
        .each_ref()
        .map(|system| top_share(runs, system, HEADLINE_RATE));
    Claim::exceeds(
        "journal: at 10 Mbit/s, coding delivers a larger share in 1080p than plain NDN",
        &coded,
        &uncoded,
    )
}
