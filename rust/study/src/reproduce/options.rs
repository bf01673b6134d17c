//! How a published experiment is to be run.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use netcod_input::Result;
use netcod_sim::Scenario;

/// What the user asked for.
#[derive(Clone)]
pub struct Options {
    /// How many seeds each variant runs with.
    pub seeds: u64,
    /// How many runs may go on at once.
    pub jobs: usize,
    /// The page replaces the earlier result in this folder, so runs go under `runs/`.
    pub out: PathBuf,
    /// Upstream's file for `two-tier`.
    pub topology: Option<String>,
    /// Upstream's file for `journal`.
    pub journal_topology: Option<String>,
    /// Each `--set`, as key and value.
    pub settings: Vec<(String, String)>,
}

impl Options {
    /// Says that the user changed the set-up, if they did.
    pub fn notice(&self) -> Option<String> {
        (!self.settings.is_empty()).then(|| {
            format!(
                "The set-up was changed, so these results are not those of the published experiment: {}.",
                self.settings_as_given().join(", ")
            )
        })
    }

    pub(super) fn settings_as_given(&self) -> Vec<String> {
        let settings = self.settings.iter();
        settings
            .map(|(key, value)| format!("{key}={value}"))
            .collect()
    }

    pub(super) fn each_seed(&self) -> RangeInclusive<u64> {
        1..=self.seeds
    }

    /// Such as "5 seeds".
    pub(super) fn seeds_in_words(&self) -> String {
        match self.seeds {
            1 => "one seed".to_owned(),
            count => format!("{count} seeds"),
        }
    }

    /// The folder for the runs of one part of the experiment.
    pub(super) fn runs(&self, part: &str) -> PathBuf {
        self.out.join("runs").join(part)
    }

    /// A built-in scenario, on upstream's topology if the user gave it, with the user's settings.
    pub(super) fn scenario(&self, name: &str) -> Result<Scenario> {
        let mut scenario = Scenario::open(name)?;
        let topology = match name {
            "two-tier" => &self.topology,
            "journal" => &self.journal_topology,
            _ => &None,
        };
        if let Some(path) = topology {
            scenario.set_topology(path)?;
        }
        self.apply(&mut scenario)?;
        Ok(scenario)
    }

    /// Sets the user's keys. Call it again after setting keys that the user may override.
    pub(super) fn apply(&self, scenario: &mut Scenario) -> Result<()> {
        let mut settings = self.settings.iter();
        settings.try_for_each(|(key, value)| scenario.set(key, value))
    }

    /// The same with a third as many seeds, rounded up, for a part that has many variants.
    pub(super) fn with_fewer_seeds(&self) -> Self {
        Self {
            seeds: self.seeds.div_ceil(3),
            ..self.clone()
        }
    }
}
