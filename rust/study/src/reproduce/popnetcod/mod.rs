//! Figures 4 to 9 of the PopNetCod paper. Its plots are known only as its text describes them, so the
//! claims are that text's.

mod drafts;

use std::ops::RangeInclusive;

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series, Table, number};
use netcod_sim::results::Summary;

use super::options::Options;
use super::variants::{Variant, VariantRuns, share};
use crate::Context;

const CAPACITIES: [u32; 4] = [5_000, 7_500, 10_000, 12_500];
const LARGEST: u32 = CAPACITIES[3];
const REPRESENTATIONS: [&str; 3] = ["480p", "720p", "1080p"];
const CAPACITY_AXIS: &str = "Content store size (packets)";

/// A policy's name here, and in the paper.
type Policy = (&'static str, &'static str);
const POPNETCOD: Policy = ("popnetcod", "PopNetCod");
const LRU: Policy = ("lce-lru", "LCE+LRU");
const NO_LIMIT: Policy = ("lce-nolimit", "LCE-NoLimit");
const NO_CACHE: Policy = ("no-cache", "NoCache");
/// The centralised rival that the paper names but does not measure. It stands only in the table.
const NCCM: Policy = ("nccm", "NCCM (not in the paper)");
/// PopNetCod as upstream's code evidently had it: it caches everything while there is room.
const FILLING: Policy = ("popnetcod", "PopNetCod, filling free room");
const POLICIES: [Policy; 5] = [POPNETCOD, LRU, NO_LIMIT, NO_CACHE, FILLING];
/// The paper's "up to 10%" is taken to hold between half of that and half as much again.
const UP_TO_TEN: RangeInclusive<f64> = 5.0..=15.0;

type Metric<'a> = &'a dyn Fn(&Summary) -> f64;
const HIT_RATE: Metric = &|summary| summary.hit_rate;
const GOODPUT: Metric = &|summary| summary.goodput_mean_bps / 1e6;
const REDUCTION: Metric = &|summary| 100.0 * summary.source_load_reduction;

/// The two bounds ignore the capacity, so one run of each serves at all four.
fn variant(policy: Policy, capacity: u32) -> Variant {
    let is_bound = policy == NO_LIMIT || policy == NO_CACHE;
    let variant = Variant::of("two-tier")
        .with("policy", policy.0)
        .with("capacity", if is_bound { LARGEST } else { capacity });
    match policy == FILLING {
        true => variant.with("policies.popnetcod.fill_free_room", true),
        false => variant,
    }
}

pub fn run(options: &Options, context: Context) -> Result<Page> {
    let limited = [LRU, POPNETCOD, FILLING]
        .into_iter()
        .flat_map(|policy| CAPACITIES.map(|c| variant(policy, c)));
    let variants = [variant(NCCM, LARGEST), variant(NO_LIMIT, LARGEST)]
        .into_iter()
        .chain(limited)
        .chain([variant(NO_CACHE, LARGEST)]);
    let runs = Runs(VariantRuns::run("two-tier", variants, options, context)?);

    let mut page = Page::new("PopNetCod, reproduced");
    page.paragraph(format!(
        "The experiment of Saltarin, Braun, Bourtsoulaze and Thomos, \"PopNetCod\", section VII, over {} \
         on {}. Bars are 95% intervals, and policies are compared seed by seed.",
        options.seeds_in_words(),
        if options.topology.is_some() { "the given topology" } else { "a topology drawn from each seed" },
    ));
    page.table(runs.table());
    page.figure(runs.by_capacity(
        4,
        "hit-rate",
        "Cache-hit rate at the routers",
        "Hit rate, with aggregation",
        HIT_RATE,
    ));
    page.figure(runs.by_capacity(
        5,
        "goodput",
        "Goodput at the clients",
        "Mean goodput (Mbit/s)",
        GOODPUT,
    ));
    for (number, policy) in [(6, POPNETCOD), (7, LRU), (8, NO_LIMIT)] {
        page.figure(runs.representations(number, policy));
    }
    page.figure(runs.by_capacity(
        9,
        "source-load",
        "Load reduction at the source",
        "Load reduction (%)",
        REDUCTION,
    ));
    for policy in [POPNETCOD, LRU] {
        let title = format!("Hit rate by router: {} at 12,500 packets, seed 1", policy.1);
        if let Some(map) = runs.0.map(
            &variant(policy, LARGEST),
            &format!("map-{}", policy.0),
            &title,
        )? {
            page.map(map);
        }
    }
    for claim in runs.claims() {
        page.claim(claim);
    }
    drafts::add(&mut page, options, context)?;
    Ok(page)
}

struct Runs(VariantRuns);

impl Runs {
    fn sample(&self, policy: Policy, capacity: u32, metric: Metric) -> Sample {
        self.0.sample(&variant(policy, capacity), metric)
    }

    fn series(&self, name: &str, policy: Policy, metric: Metric) -> Series {
        Series::new(
            name,
            CAPACITIES.map(|capacity| (f64::from(capacity), self.sample(policy, capacity, metric))),
        )
    }

    fn by_capacity(
        &self,
        number: u32,
        slug: &str,
        title: &str,
        axis: &str,
        metric: Metric,
    ) -> Figure {
        Figure::new(
            format!("figure-{number}-{slug}"),
            format!("Figure {number}: {title}"),
            PlotKind::Lines,
        )
        .axes(CAPACITY_AXIS, axis)
        .series(POLICIES.map(|policy| self.series(policy.1, policy, metric)))
    }

    fn representations(&self, number: u32, policy: Policy) -> Figure {
        let title = format!(
            "Figure {number}: Representations delivered with {}",
            policy.1
        );
        let series = REPRESENTATIONS
            .map(|name| self.series(name, policy, &|summary| 100.0 * share(name)(summary)));
        Figure::new(
            format!("figure-{number}-{}", policy.0),
            title,
            PlotKind::Stacked,
        )
        .axes(CAPACITY_AXIS, "Segments (%)")
        .y_range(0.0, 100.0)
        .series(series)
    }

    fn table(&self) -> Table {
        let columns: [(&str, Metric); 6] = [
            ("hit rate", HIT_RATE),
            ("goodput (Mbit/s)", GOODPUT),
            ("1080p share", &share("1080p")),
            ("load reduction (%)", REDUCTION),
            ("source packets", &|summary| summary.source_packets as f64),
            ("wasted (%)", &|summary| {
                100.0 * summary.client_packets_wasted as f64 / summary.client_packets as f64
            }),
        ];
        let mut table = Table::new(
            "At 12,500 packets",
            ["policy"].into_iter().chain(columns.map(|(name, _)| name)),
        );
        for policy in POLICIES.into_iter().chain([NCCM]) {
            let cells = columns.map(|(_, metric)| self.sample(policy, LARGEST, metric).to_string());
            table.row([policy.1.to_owned()].into_iter().chain(cells));
        }
        table
    }

    /// `higher` exceeds `lower` at every capacity.
    fn always_exceeds(&self, says: &str, higher: Policy, lower: Policy, metric: Metric) -> Claim {
        let parts = CAPACITIES.map(|capacity| {
            let [a, b] = [higher, lower].map(|policy| self.sample(policy, capacity, metric));
            Claim::exceeds(format!("at {}", number::short(capacity.into())), &a, &b)
        });
        Claim::all(says, parts)
    }

    fn claims(&self) -> Vec<Claim> {
        let largest = |policy, metric| self.sample(policy, LARGEST, metric);
        let beats_lru = |says, metric| self.always_exceeds(says, POPNETCOD, LRU, metric);
        // Each limited policy is taken where it comes nearest to the bound.
        let bounded = |bound: Policy, capacity| {
            [POPNETCOD, LRU].map(|policy| {
                let [limit, value] =
                    [bound, policy].map(|policy| self.sample(policy, capacity, HIT_RATE));
                let label = format!("{} at {}", policy.1, number::short(capacity.into()));
                if bound == NO_LIMIT {
                    Claim::exceeds(label, &limit, &value)
                } else {
                    Claim::exceeds(label, &value, &limit)
                }
            })
        };
        let top_share = share("1080p");
        vec![
            beats_lru(
                "Figure 4: PopNetCod has a higher hit rate than LCE+LRU",
                HIT_RATE,
            ),
            Claim::all(
                "Figure 4: LCE-NoLimit is an upper bound on the hit rate",
                bounded(NO_LIMIT, LARGEST),
            ),
            Claim::all(
                "Figure 4: NoCache is a lower bound on the hit rate",
                bounded(NO_CACHE, CAPACITIES[0]),
            ),
            Claim::exceeds(
                "Figure 4: aggregation gives NoCache a hit rate above 0",
                &largest(NO_CACHE, HIT_RATE),
                &0.0.into(),
            ),
            beats_lru(
                "Figure 5: PopNetCod gives more goodput (Mbit/s) than LCE+LRU",
                GOODPUT,
            ),
            beats_lru(
                "Figures 6 and 7: PopNetCod delivers a larger share in 1080p than LCE+LRU",
                &top_share,
            ),
            self.always_exceeds(
                "Figure 8: LCE-NoLimit delivers a larger share in 1080p than LCE+LRU",
                NO_LIMIT,
                LRU,
                &top_share,
            ),
            Claim::compare(
                "Figure 9: at 12,500 packets PopNetCod reduces the source's load (%) by up to 10% more than LCE+LRU, \
                 which we take as 5 to 15 points",
                &largest(POPNETCOD, REDUCTION),
                &largest(LRU, REDUCTION),
                UP_TO_TEN,
            ),
            self.always_exceeds(
                "With free room filled, PopNetCod gives more goodput (Mbit/s) than LCE+LRU",
                FILLING,
                LRU,
                GOODPUT,
            ),
            Claim::exceeds(
                "Figure 9: aggregation gives NoCache a load reduction (%) above 0",
                &largest(NO_CACHE, REDUCTION),
                &0.0.into(),
            ),
        ]
    }
}
