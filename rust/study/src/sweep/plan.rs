//! Checks every point, and finds the runs that are still to do.

use std::collections::{BTreeMap, BTreeSet};

use netcod_input::{Error, Result, Warning, limits};
use netcod_sim::Experiment;
use netcod_sim::sweep::Point;

use super::executor::Executor;
use super::job::{Job, describe};
use super::points::Points;
use super::repeats::Repeats;
use super::store::{RunKey, RunStore};
use crate::Context;

/// The columns of the table that even a failed run has, and the scenario's key for each.
pub const SETTINGS: [(&str, &str); 7] = [
    ("scenario", "name"),
    ("policy", "policy"),
    ("forwarding", "forwarding"),
    ("capacity", "capacity"),
    ("engine", "engine"),
    ("payload", "payload"),
    ("seed", "seed"),
];

/// One point.
pub struct Row {
    pub labels: Vec<(String, String)>,
    pub seed: u64,
    /// The values of [`SETTINGS`].
    pub settings: Vec<String>,
    /// Its index in [`SweepPlan::jobs`].
    pub job: usize,
}

#[derive(Default)]
pub struct SweepPlan {
    pub rows: Vec<Row>,
    pub jobs: Vec<Job>,
}

impl SweepPlan {
    /// Fails on the first point that cannot run. Writes nothing.
    pub fn new(points: &dyn Points, executor: Executor, context: Context) -> Result<Self> {
        let Context { registry, frontend } = context;
        limits::check("runs", points.count(), limits::SWEEP_RUNS)?;
        netcod_core::coding::check_kernel_request().map_err(Error::new)?;
        let (mut plan, mut repeats) = (Self::default(), Repeats::default());
        let (mut job_indices, mut warned) = (BTreeMap::new(), BTreeSet::new());
        let count = frontend.counter("checking", points.count() as u64, "runs");
        for point in (0..points.count()).inspect(|_| count()) {
            let Point { scenario, labels } = points.get(point)?;
            let in_run = |error: Error| match labels.is_empty() {
                true => error,
                false => error.help(format!("this is in {}", describe(&labels, None))),
            };
            let experiment = Experiment::new(&scenario, registry).map_err(in_run)?;
            let memory = check_memory(&experiment, executor).map_err(in_run)?;
            for warning in experiment.warnings().iter().chain(&memory) {
                if warned.insert(warning.to_string()) {
                    frontend.tell(warning);
                }
            }
            let (key, seed) = (RunKey::new(&experiment).map_err(in_run)?, experiment.seed());
            let job = *job_indices.entry(key.id.clone()).or_insert(plan.jobs.len());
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
                settings: SETTINGS.map(setting).into(),
                job,
            });
        }
        drop(count);
        repeats
            .warnings()
            .for_each(|warning| frontend.tell(&warning));
        Ok(plan)
    }

    /// Gives the jobs that `store` has no whole result for, and puts their input there, so that
    /// the user's files are free to change once the runs start.
    pub fn prepare(
        &self,
        points: &dyn Points,
        store: &RunStore,
        context: Context,
    ) -> Result<Vec<&Job>> {
        let Context { registry, frontend } = context;
        let mut missing = Vec::new();
        let count = frontend.counter("preparing", self.jobs.len() as u64, "runs");
        for job in self.jobs.iter().inspect(|_| count()) {
            let Err(fault) = store.summary(&job.key) else {
                store.remove_input(&job.key);
                continue;
            };
            if store.has_files(&job.key.id) && store.summary(&job.key).is_err() {
                let message = format!("{} is damaged: {}", job.description, fault.message());
                let folder = store.folder.run(&job.key.id);
                let warning = Warning::new(message).in_file(fault.file().unwrap_or(&folder));
                frontend.tell(&warning.help("it is run again"));
            }
            let experiment = Experiment::new(&points.get(job.point)?.scenario, registry)?;
            if RunKey::new(&experiment)? != job.key {
                let message = format!("a file changed while {} was checked", job.description);
                return Err(Error::failure(message).help("start the sweep again"));
            }
            store.write_input(&job.key.id, &experiment.inputs())?;
            missing.push(job);
        }
        Ok(missing)
    }
}

/// On Slurm, the memory of the machine that submits says nothing.
fn check_memory(experiment: &Experiment, executor: Executor) -> Result<Option<Warning>> {
    let Executor::Slurm(options, _) = executor else {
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
