//! Figures 2 to 4 of Ran et al., "On performance of cache policies in Named Data Networking".

use netcod_input::Result;
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series};
use netcod_sim::results::Summary;

use super::options::Options;
use super::variants::{Variant, VariantRuns};
use crate::Context;

/// The stores, in objects: 20 to 60% of the 200.
const CAPACITIES: [u64; 5] = [40, 60, 80, 100, 120];
const CCP: &str = "ccp";
const LRU: &str = "lce-lru";
const LFU: &str = "lce-lfu";
const NO_CACHE: &str = "no-cache";
const POLICIES: [(&str, &str); 4] = [
    (CCP, "CCP"),
    (LRU, "LRU"),
    (LFU, "LFU"),
    (NO_CACHE, "No cache"),
];
/// How far from a published saving ours may be, in percent of it.
const TOLERANCE: f64 = 10.0;

/// Each kind of popularity, and its `workload.shift_every`.
const POPULARITIES: [(&str, &str); 2] = [("steady", "0s"), ("shifting", "30s")];

struct Metric {
    figure: u8,
    name: &'static str,
    axis: &'static str,
    of: fn(&Summary) -> f64,
}

const HIT_RATIO: Metric = Metric {
    figure: 2,
    name: "cache hit ratio",
    axis: "Store hits ÷ Interests at routers",
    of: |run| run.store_hit_rate,
};
const THROUGHPUT: Metric = Metric {
    figure: 3,
    name: "network throughput",
    axis: "Traffic on all links (Mbit/s)",
    of: |run| run.link_bytes as f64 * 8e-6 / run.duration_seconds,
};
const SERVER_LOAD: Metric = Metric {
    figure: 4,
    name: "server load",
    axis: "Data from the server (packets/s)",
    of: |run| run.source_packets as f64 / run.duration_seconds,
};

/// All runs under one kind of popularity.
struct Runs {
    popularity: &'static str,
    shift_every: &'static str,
    runs: VariantRuns,
}

fn variant(shift_every: &str, policy: &str, capacity: u64) -> Variant {
    let capacity = if policy == NO_CACHE { 0 } else { capacity };
    Variant::of("ccp")
        .with("workload.shift_every", shift_every)
        .with("policy", policy)
        .with("capacity", capacity)
}

impl Runs {
    fn new(
        (popularity, shift_every): (&'static str, &'static str),
        options: &Options,
        context: Context,
    ) -> Result<Self> {
        let sized =
            [CCP, LRU, LFU].map(|policy| CAPACITIES.map(|size| variant(shift_every, policy, size)));
        let variants = sized
            .into_iter()
            .flatten()
            .chain([variant(shift_every, NO_CACHE, 0)]);
        let runs = VariantRuns::run(popularity, variants, options, context)?;
        Ok(Self {
            popularity,
            shift_every,
            runs,
        })
    }

    fn sample(&self, metric: &Metric, policy: &str, capacity: u64) -> Sample {
        self.runs
            .sample(&variant(self.shift_every, policy, capacity), metric.of)
    }

    /// By how many percent CCP lies below `other`.
    fn saving(&self, metric: &Metric, other: &str, capacity: u64) -> Sample {
        let ratio = self
            .sample(metric, CCP, capacity)
            .over(&self.sample(metric, other, capacity));
        ratio.map(|ratio| 100.0 * (1.0 - ratio))
    }

    fn figure(&self, metric: &Metric) -> Figure {
        let Metric { figure, name, .. } = metric;
        let series = POLICIES.map(|(policy, label)| {
            let point = |capacity| (percent(capacity), self.sample(metric, policy, capacity));
            Series::new(label, CAPACITIES.map(point))
        });
        let slug = format!("figure-{figure}-{}", self.popularity);
        Figure::new(slug, format!("Figure {figure}: {name}"), PlotKind::Lines)
            .axes("Store size (% of 200 objects)", metric.axis)
            .caption(format!(
                "Under {} popularity, with 95% intervals over the seeds.",
                self.popularity
            ))
            .series(series)
    }

    /// At every size, `metric` is greater under the first policy than under the second.
    fn exceeds(&self, says: String, metric: &Metric, [greater, lesser]: [&str; 2]) -> Claim {
        let at = |capacity| {
            let [a, b] = [greater, lesser].map(|policy| self.sample(metric, policy, capacity));
            Claim::exceeds(format!("{}%", percent(capacity)), &a, &b)
        };
        Claim::all(says, CAPACITIES.map(at))
    }

    fn claims(&self) -> Vec<Claim> {
        let under = |says: &str| format!("{says} ({} popularity)", self.popularity);
        let mut claims = Vec::new();
        for (other, label) in [(LRU, "LRU"), (LFU, "LFU")] {
            let says = under(&format!(
                "CCP has a higher hit ratio than {label} at every size"
            ));
            claims.push(self.exceeds(says, &HIT_RATIO, [CCP, other]));
            for metric in [&THROUGHPUT, &SERVER_LOAD] {
                let says = under(&format!(
                    "{label} has a higher {} than CCP at every size",
                    metric.name
                ));
                claims.push(self.exceeds(says, metric, [other, CCP]));
            }
        }
        let says = under("LRU has a higher hit ratio than LFU");
        claims.push(self.exceeds(says, &HIT_RATIO, [LRU, LFU]));

        let [smallest, _, middle, _, largest] = CAPACITIES;
        let says =
            under("CCP lowers network throughput by nearly 47% against no cache; taken at 40%");
        claims.push(Claim::within(
            says,
            &self.saving(&THROUGHPUT, NO_CACHE, middle),
            47.0,
            TOLERANCE,
        ));
        let [small, large] = [smallest, largest].map(|size| self.saving(&SERVER_LOAD, LFU, size));
        let says = under("At 20%, CCP lowers the server load by 42.14% against LFU");
        claims.push(Claim::within(says, &small, 42.14, TOLERANCE));
        let says = under("That saving, in percent, is greater at 20% than at 60%");
        claims.push(Claim::exceeds(says, &small, &large));
        claims
    }
}

fn percent(capacity: u64) -> f64 {
    capacity as f64 / 2.0
}

pub fn run(options: &Options, context: Context) -> Result<Page> {
    let mut page = Page::new("CCP against LRU and LFU");
    page.paragraph(
        "Ran et al., \"On performance of cache policies in Named Data Networking\", Figures 2 to 4: \
         20 routers, one server, 200 objects, 100 Mbit/s, 300 s.",
    );
    page.paragraph(format!(
        "The paper gives no topology, popularity law, request rate or definition of its metrics. \
         Ours is a tree of 2, 6 and 12 routers with a user at each leaf, who asks for 50 objects a \
         second by a Zipf-Mandelbrot law with exponent and plateau 0.7. When popularity shifts, the \
         20 least popular objects become the most popular every 30 s. A claim that fails here may \
         hold in the authors' set-up. A published saving holds if ours is within {TOLERANCE}% of it."
    ));
    for popularity in POPULARITIES {
        let runs = Runs::new(popularity, options, context)?;
        page.heading(format!("Under {} popularity", runs.popularity));
        for metric in [&HIT_RATIO, &THROUGHPUT, &SERVER_LOAD] {
            page.figure(runs.figure(metric));
        }
        for claim in runs.claims() {
            page.claim(claim);
        }
    }
    Ok(page)
}
