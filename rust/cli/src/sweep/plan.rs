//! Checks every point, and finds the runs that are still to do.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::{Error, Result, Warning, limits};
use netcod_sim::sweep::Sweep;
use netcod_sim::{Engine, Experiment};

use super::repeats::Repeats;
use super::store::{Key, Store};
use super::{Place, Point, table};
use crate::{Registry, terminal};

/// Points that can be made on demand, so that a large sweep need not hold them all.
pub trait Points {
    fn count(&self) -> usize;
    fn get(&self, place: usize) -> Result<Point>;
    /// Whether a user listed them, and so may have listed one twice.
    fn may_repeat(&self) -> bool {
        false
    }
}

impl Points for Vec<Point> {
    fn count(&self) -> usize {
        self.len()
    }

    fn get(&self, place: usize) -> Result<Point> {
        Ok(self[place].clone())
    }
}

impl Points for Sweep {
    fn count(&self) -> usize {
        self.runs()
    }

    fn get(&self, place: usize) -> Result<Point> {
        self.point(place)
    }

    fn may_repeat(&self) -> bool {
        true
    }
}

/// One point.
pub struct Row {
    pub labels: Vec<(String, String)>,
    pub seed: u64,
    /// The values of [`table::SETTINGS`].
    pub settings: Vec<String>,
    /// Its place in [`Plan::jobs`].
    pub job: usize,
}

/// One simulation, which identical points share.
pub struct Job {
    pub key: Key,
    /// The first point that needs it.
    pub point: usize,
    pub description: String,
    pub engine: Engine,
    /// The most bytes that it is expected to need.
    pub memory: u64,
    pub simulated_seconds: f64,
}

#[derive(Default)]
pub struct Plan {
    pub rows: Vec<Row>,
    pub jobs: Vec<Job>,
}

impl Plan {
    /// Fails on the first point that cannot run. Writes nothing.
    pub fn new(points: &dyn Points, place: Place, registry: &Registry) -> Result<Self> {
        limits::check("runs", points.count(), limits::SWEEP_RUNS)?;
        netcod_core::coding::check_kernel_request().map_err(Error::new)?;
        let (mut plan, mut repeats) = (Self::default(), Repeats::default());
        let (mut places, mut warned) = (BTreeMap::new(), BTreeSet::new());
        let bar = terminal::progress_bar(points.count() as u64, "runs");
        bar.set_message("checking");
        for point in bar.wrap_iter(0..points.count()) {
            let Point { scenario, labels } = points.get(point)?;
            let in_run = |error: Error| match labels.is_empty() {
                true => error,
                false => error.help(format!("this is in {}", describe(&labels, None))),
            };
            let experiment = Experiment::new(&scenario, registry).map_err(in_run)?;
            let memory = check_memory(&experiment, place).map_err(in_run)?;
            for warning in experiment.warnings().iter().chain(&memory) {
                if warned.insert(warning.to_string()) {
                    bar.suspend(|| terminal::tell(warning));
                }
            }
            let (key, seed) = (Key::new(&experiment).map_err(in_run)?, experiment.seed());
            let job = *places.entry(key.id.clone()).or_insert(plan.jobs.len());
            let is_shared = job < plan.jobs.len();
            if !is_shared {
                plan.jobs.push(Job {
                    key,
                    point,
                    description: describe(&labels, Some(seed)),
                    engine: experiment.engine(),
                    memory: experiment.memory_estimate()[1],
                    simulated_seconds: experiment.duration().as_secs_f64(),
                });
            }
            if points.may_repeat()
                && repeats.is_repeat(&experiment, &labels, &plan.jobs[job], is_shared)
            {
                continue;
            }
            let setting = |(_, key)| experiment.setting(key).unwrap_or_default();
            plan.rows.push(Row {
                labels,
                seed,
                settings: table::SETTINGS.map(setting).into(),
                job,
            });
        }
        bar.finish_and_clear();
        repeats.warnings().for_each(terminal::tell);
        Ok(plan)
    }

    /// Gives the jobs that `store` has no whole result for, and puts their input there, so that
    /// the user's files are free to change once the runs start.
    pub fn prepare(
        &self,
        points: &dyn Points,
        store: &Store,
        registry: &Registry,
    ) -> Result<Vec<&Job>> {
        let mut missing = Vec::new();
        let bar = terminal::progress_bar(self.jobs.len() as u64, "runs");
        bar.set_message("preparing");
        for job in bar.wrap_iter(self.jobs.iter()) {
            let Err(fault) = store.summary(&job.key) else {
                store.remove_input(&job.key);
                continue;
            };
            if store.has_files(&job.key.id) && store.summary(&job.key).is_err() {
                let message = format!("{} is damaged: {}", job.description, fault.message());
                let folder = store.run(&job.key.id);
                let warning = Warning::new(message).in_file(fault.file().unwrap_or(&folder));
                bar.suspend(|| terminal::tell(warning.help("it is run again")));
            }
            let experiment = Experiment::new(&points.get(job.point)?.scenario, registry)?;
            if Key::new(&experiment)? != job.key {
                let message = format!("a file changed while {} was checked", job.description);
                return Err(Error::failure(message).help("start the sweep again"));
            }
            store.write_input(&job.key.id, &experiment.files())?;
            missing.push(job);
        }
        bar.finish_and_clear();
        Ok(missing)
    }
}

/// On Slurm, the memory of the machine that submits says nothing.
fn check_memory(experiment: &Experiment, place: Place) -> Result<Option<Warning>> {
    let Place::Slurm(options, _) = place else {
        return experiment.check_memory();
    };
    let [least, _] = experiment.memory_estimate();
    match options.memory {
        Some(memory) if memory < least => Err(Error::new(format!(
            "a run needs at least {} MB, and slurm.memory is {} MB",
            least.div_ceil(1_000_000),
            memory / 1_000_000
        ))
        .help("ask for more, or set payload = \"coefficients\"")),
        _ => Ok(None),
    }
}

/// Such as "the run with policy = lce-lru, seed = 2".
pub fn describe(labels: &[(String, String)], seed: Option<u64>) -> String {
    let labels = labels.iter().map(|(key, value)| {
        let is_plain = value.len() <= 60 && !value.contains(char::is_control);
        match is_plain {
            true => format!("{key} = {value}"),
            false => format!("{key} = {}", netcod_input::quote(value).escape_debug()),
        }
    });
    let parts: Vec<_> = labels.chain(seed.map(|s| format!("seed = {s}"))).collect();
    format!("the run with {}", parts.join(", "))
}
