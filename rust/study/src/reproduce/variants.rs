//! Variants of built-in scenarios, each run over all seeds as one resumable sweep.

use netcod_input::{Result, Topology};
use netcod_report::{HitRateMap, Sample};
use netcod_sim::results::{Results, Summary};
use netcod_sim::sweep::Point;

use super::options::Options;
use crate::Context;
use crate::sweep::{self, Outcome};

/// A built-in scenario with some keys set.
#[derive(Clone)]
pub struct Variant {
    scenario: &'static str,
    keys: Vec<(String, String)>,
}

impl Variant {
    pub fn of(scenario: &'static str) -> Self {
        Self {
            scenario,
            keys: Vec::new(),
        }
    }

    pub fn with(mut self, key: &str, value: impl ToString) -> Self {
        self.keys.push((key.to_owned(), value.to_string()));
        self
    }

    fn labels(&self) -> Vec<(String, String)> {
        [("name".to_owned(), self.scenario.to_owned())]
            .into_iter()
            .chain(self.keys.clone())
            .collect()
    }
}

/// The runs of some variants, under every seed.
pub struct VariantRuns {
    outcomes: Vec<Outcome>,
}

impl VariantRuns {
    /// Runs with `coefficients`, which gives the same metrics, unless the user sets `payload`.
    pub fn run(
        part: &str,
        variants: impl IntoIterator<Item = Variant>,
        options: &Options,
        context: Context,
    ) -> Result<Self> {
        let variants: Vec<Variant> = variants.into_iter().collect();
        let mut points = Vec::new();
        for seed in options.each_seed() {
            for variant in &variants {
                let mut scenario = options.scenario(variant.scenario)?;
                scenario.set("payload", "coefficients")?;
                options.apply(&mut scenario)?;
                // What the experiment varies comes last: a figure's labels must stay true.
                variant
                    .keys
                    .iter()
                    .try_for_each(|(key, value)| scenario.set(key, value))?;
                scenario.set("seed", &seed.to_string())?;
                points.push(Point {
                    scenario,
                    labels: variant.labels(),
                });
            }
        }
        let outcomes = sweep::run_points(points, &options.runs(part), Some(options.jobs), context)?;
        sweep::check(&outcomes, context.frontend)?;
        Ok(Self { outcomes })
    }

    /// One figure of a variant's summaries, by seed.
    pub fn sample(&self, variant: &Variant, metric: impl Fn(&Summary) -> f64) -> Sample {
        let summaries = self
            .of(variant)
            .filter_map(|outcome| outcome.summary.as_ref().ok());
        summaries
            .map(|summary| (summary.seed, metric(summary)))
            .collect()
    }

    /// A variant's full results, by seed.
    pub fn results(&self, variant: &Variant) -> Result<Vec<Results>> {
        self.of(variant).map(Outcome::results).collect()
    }

    /// The hit rates of a variant's first seed, on that seed's network.
    pub fn map(&self, variant: &Variant, slug: &str, title: &str) -> Result<Option<HitRateMap>> {
        let draw = |first: &Outcome| {
            let topology = Topology::read(first.folder.join("topology.txt"))?;
            Ok(HitRateMap::hit_rates(
                slug,
                title,
                &topology,
                [&first.results()?],
            ))
        };
        self.of(variant).next().map(draw).transpose()
    }

    fn of(&self, variant: &Variant) -> impl Iterator<Item = &Outcome> {
        let labels = variant.labels();
        self.outcomes
            .iter()
            .filter(move |outcome| outcome.labels == labels)
    }
}

/// The share of segments in the representation of this name.
pub fn share(name: &str) -> impl Fn(&Summary) -> f64 + Copy {
    move |summary| {
        let mut shares = summary.representation_share.iter();
        shares
            .find(|(other, _)| other == name)
            .map_or(f64::NAN, |&(_, share)| share)
    }
}
