//! Sweep files: a grid over a scenario's keys and seeds. docs/sweeps.md describes them.
//!
//! ```
//! use netcod_input::Text;
//! use netcod_sim::sweep::Sweep;
//!
//! let file = "scenario = 'butterfly'\nseeds = 3\n[grid]\ncapacity = [100, 200]";
//! let sweep = Sweep::parse(&Text::from_str("sweep.toml", file))?;
//! assert_eq!(sweep.runs(), 6);
//! assert_eq!(sweep.point(3)?.labels, [("capacity".into(), "200".into())]);
//! # Ok::<(), netcod_input::Error>(())
//! ```

mod grid;
mod slurm;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;

use netcod_input::{Error, Result, Text, limits, text};
use toml::Value;

use self::grid::{Axis, Grid, Setting};
pub use self::slurm::SlurmOptions;
use crate::Scenario;
use crate::scenario::{Document, Section};

/// The newest version of the sweep format that this release reads.
const FORMAT: u64 = 1;

/// One run of a sweep.
#[derive(Clone, Debug)]
pub struct Point {
    /// The scenario, with the point's keys and seed set.
    pub scenario: Scenario,
    /// The grid's keys and their values at this point, the seed aside.
    pub labels: Vec<(String, String)>,
}

/// A sweep file. [`crate::Experiment::new`] checks each of its points.
#[derive(Debug)]
pub struct Sweep {
    document: Document,
    grids: Vec<Grid>,
    /// By the name that the file gives.
    scenarios: BTreeMap<String, Scenario>,
    slurm: SlurmOptions,
}

impl Sweep {
    /// Reads a sweep file and the scenarios that it names.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&text::read(path)?)
    }

    /// A sweep from its text. Files that it names are found beside the text's path.
    pub fn parse(text: &Text) -> Result<Self> {
        let document = Document::parse_any(text)?;
        Self::read(document).map_err(|error| error.in_file(text.path()))
    }

    fn read(document: Document) -> Result<Self> {
        let (slurm, _) =
            Section::read(&document, &document.defaults, &RefCell::default(), |root| {
                let format = root.count("format", FORMAT, 1..=u64::MAX)?;
                if format > FORMAT {
                    let message =
                        format!("this sweep has format {format}; this netcod reads {FORMAT}");
                    return Err(
                        root.locate("format", Error::new(message).help("use a newer netcod"))
                    );
                }
                for key in ["scenario", "seeds", "set", "grid"] {
                    root.allow(key);
                }
                root.section("slurm", SlurmOptions::read)
            })?;
        let grids = Grid::read_all(&document)?;
        let mut scenarios = BTreeMap::new();
        for setting in grids.iter().flat_map(Grid::settings) {
            let name = plain(&setting.value);
            if setting.key == "scenario" && !scenarios.contains_key(&name) {
                let scenario = open_scenario(&document, &setting.at, &name)?;
                scenarios.insert(name, scenario);
            }
        }
        Ok(Self {
            document,
            grids,
            scenarios,
            slurm,
        })
    }

    /// How many points it has, each seed counted. It is at most [`limits::SWEEP_RUNS`].
    pub fn runs(&self) -> usize {
        self.grids.iter().map(Grid::runs).sum()
    }

    /// The point at `place`, from 0. The grid's first key changes slowest, and the seed fastest.
    pub fn point(&self, mut place: usize) -> Result<Point> {
        for grid in &self.grids {
            match place.checked_sub(grid.runs()) {
                Some(further) => place = further,
                None => return self.point_of(grid, place),
            }
        }
        Err(Error::failure("the sweep has no such point"))
    }

    fn point_of(&self, grid: &Grid, place: usize) -> Result<Point> {
        let (settings, labels) = grid.point(place);
        let (base, settings): (Vec<&Setting>, _) =
            settings.into_iter().partition(|s| s.key == "scenario");
        let base = base.first().ok_or_else(|| {
            Error::new("\"scenario\" is missing")
                .in_file(self.document.path())
                .help("name a built-in or a file, as scenario = \"two-tier\"")
        })?;
        let mut scenario = self.scenarios[&plain(&base.value)].clone();
        for Setting { key, value, at } in settings {
            scenario.document.adopt(key, value, &self.document, at)?;
        }
        Ok(Point { scenario, labels })
    }

    /// The `[slurm]` table.
    pub fn slurm(&self) -> &SlurmOptions {
        &self.slurm
    }
}

fn open_scenario(document: &Document, at: &str, name: &str) -> Result<Scenario> {
    let is_built_in = Scenario::built_in().any(|known| known.eq_ignore_ascii_case(name));
    let path = document.resolve_path(at, name);
    if is_built_in {
        Scenario::open(name)
    } else if path.exists() {
        Scenario::parse(&text::read(path)?)
    } else {
        let message = format!(
            "{} is neither a file nor a built-in scenario",
            path.display()
        );
        let error = Error::new(message).suggest(name, Scenario::built_in());
        Err(document.locate(at, error))
    }
}

/// `seeds = 5` stands for 1 to 5.
fn read_seeds(document: &Document, value: &Value) -> Result<Axis> {
    if let Value::Array(seeds) = value {
        return Axis::read(document, "seed", "seeds", seeds);
    }
    let count = netcod_input::units::parse_count(&plain(value))
        .and_then(|count| limits::check("runs", count, limits::SWEEP_RUNS).map(|()| count))
        .map_err(|error| document.locate("seeds", error.about("seeds")))?;
    let seeds: Vec<Value> = (1..=count as i64).map(Value::from).collect();
    Axis::read(document, "seed", "seeds", &seeds)
}

/// A value as a person would write it: text has no quotation marks.
pub(crate) fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use netcod_core::policies::Registry;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Experiment;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 24,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn points_come_as_from_nested_loops(
            capacities in prop::collection::btree_set(0..9999_u32, 1..4),
            durations in prop::collection::btree_set(1..50_u32, 1..4),
            seeds in 1..4_u64,
        ) {
            let [capacities, durations] = [capacities, durations].map(Vec::from_iter);
            let file = format!(
                "scenario = 'butterfly'\nseeds = {seeds}\n\
                 [grid]\ncapacity = {capacities:?}\nduration = {durations:?}"
            );
            let sweep = Sweep::parse(&Text::from_str("sweep.toml", &file)).unwrap();
            let mut points = (0..sweep.runs()).map(|place| sweep.point(place).unwrap());
            for capacity in capacities.iter().map(u32::to_string) {
                for &duration in &durations {
                    for seed in 1..=seeds {
                        let Point { scenario, labels } = points.next().unwrap();
                        let run = Experiment::new(&scenario, &Registry::builtin()).unwrap();
                        assert_eq!(run.setting("capacity").as_ref(), Some(&capacity));
                        assert_eq!(run.duration().as_secs_f64(), f64::from(duration));
                        assert_eq!(run.seed(), seed);
                        assert_eq!([&labels[0].1, &labels[1].1], [&capacity, &duration.to_string()]);
                    }
                }
            }
            assert!(points.next().is_none());
        }
    }

    #[test]
    fn every_point_of_the_examples_is_valid() {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../scenarios/sweeps");
        for file in std::fs::read_dir(folder).unwrap() {
            let sweep = Sweep::open(file.unwrap().path()).unwrap();
            for place in 0..sweep.runs() {
                let scenario = sweep.point(place).unwrap().scenario;
                Experiment::new(&scenario, &Registry::builtin()).unwrap();
            }
        }
    }
}
