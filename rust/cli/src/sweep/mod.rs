//! Runs many scenarios into one folder, here or on Slurm. docs/sweeps.md describes the folder.
//!
//! Every point is checked, and named by a hash of all that decides its result ([`plan`]). Each run
//! that the folder lacks ([`store`]) gets a process of its own ([`worker`]), started by [`local`]
//! or by [`slurm`]. The [`index`] and the [`table`] are then made from the runs' folders alone, so
//! they do not depend on who ran what, or when.

mod index;
mod local;
mod plan;
mod program;
mod progress;
mod repeats;
mod slurm;
mod store;
mod table;
mod worker;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};
use netcod_sim::Engine;
use netcod_sim::results::{Results, Summary};
pub use netcod_sim::sweep::Point;
use netcod_sim::sweep::{SlurmOptions, Sweep};

pub use self::index::Index;
use self::plan::{Plan, Points};
pub use self::slurm::run_task;
pub use self::store::Store;
pub use self::table::FILE as TABLE;
pub use self::worker::work;
use crate::{Registry, terminal};

/// Failures that are spelled out. A sweep in which every run fails must not bury the first.
const FAILURES_SHOWN: usize = 20;

/// Why each run that failed did so, by its id.
type Failures = BTreeMap<String, Error>;

/// Where the runs take place.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    /// On this machine, so many at once; by default one for each core.
    Here(Option<usize>),
    /// In a job array, with so many tasks at once.
    Slurm(&'a SlurmOptions, Option<usize>),
}

/// What became of one point.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub labels: Vec<(String, String)>,
    pub seed: u64,
    /// The run's folder, inside the sweep's.
    pub folder: PathBuf,
    pub summary: Result<Summary>,
}

impl Outcome {
    /// Reads the run's tables.
    pub fn results(&self) -> Result<Results> {
        self.summary.as_ref().map_err(Error::clone)?;
        Results::read(&self.folder)
    }
}

/// Runs `points` on this machine, and writes sweep.json and results.csv in `out`, in place of the
/// result that is there. Gives their outcomes in order; [`check`] turns failed ones into an error.
pub fn run_points(
    points: Vec<Point>,
    out: &Path,
    jobs: Option<usize>,
    registry: &Registry,
) -> Result<Vec<Outcome>> {
    run(&points, out, Place::Here(jobs), registry)
}

/// As [`run_points`], for a sweep file, whose points are made one at a time.
pub fn run_file(
    sweep: &Sweep,
    out: &Path,
    place: Place,
    registry: &Registry,
) -> Result<Vec<Outcome>> {
    run(sweep, out, place, registry)
}

/// Names the runs that failed, and fails if there are any.
pub fn check(outcomes: &[Outcome]) -> Result<()> {
    let failed: Vec<_> = outcomes
        .iter()
        .filter_map(|outcome| Some((outcome, outcome.summary.as_ref().err()?)))
        .collect();
    for (outcome, error) in failed.iter().take(FAILURES_SHOWN) {
        let run = plan::describe(&outcome.labels, Some(outcome.seed));
        terminal::tell((*error).clone().about(run));
    }
    if failed.is_empty() {
        return Ok(());
    }
    let message = format!("{} of {} runs failed", failed.len(), outcomes.len());
    Err(Error::failure(message).help(format!(
        "{TABLE} marks them; the same command runs them again, and no others"
    )))
}

fn run(points: &dyn Points, out: &Path, place: Place, registry: &Registry) -> Result<Vec<Outcome>> {
    if let Place::Slurm(options, _) = place {
        slurm::check_options(options)?
            .iter()
            .for_each(terminal::tell);
    }
    let plan = Plan::new(points, place, registry)?;
    open_result(out)?;
    let store = Store::new(out);
    let missing = plan.prepare(points, &store, registry)?;
    let finished = plan.jobs.len() - missing.len();
    terminal::tell(format!(
        "{} runs: {finished} finished earlier, {} to do",
        plan.jobs.len(),
        missing.len()
    ));
    if missing.iter().any(|job| job.engine != Engine::Embedded) {
        terminal::tell(
            "If an engine has not been built yet, its first run takes some minutes more",
        );
    }
    let failures = match place {
        _ if missing.is_empty() => Failures::new(),
        Place::Here(jobs) => local::run(&missing, &store, jobs)?,
        Place::Slurm(options, jobs) => slurm::run(&missing, &store, options, jobs)?,
    };
    store.tidy();

    let outcomes = collect(&plan, &store, &failures);
    let left = missing.iter().filter(|job| !store.has_result(&job.key.id));
    let written = match place {
        Place::Here(_) if failures.values().any(worker::is_disk_full) => {
            let message = format!(
                "the disk is full, so the sweep stops with {} of {} runs to do",
                left.count(),
                plan.jobs.len()
            );
            Err(Error::failure(message).help("make room; the same command repeats no finished run"))
        }
        _ => write_result(out, &plan, &outcomes),
    };
    if written.is_err() {
        let failed = missing
            .iter()
            .filter_map(|job| Some((job, failures.get(&job.key.id)?)));
        for (job, error) in failed.take(FAILURES_SHOWN) {
            terminal::tell(error.clone().about(&job.description));
        }
    }
    written.map(|()| outcomes)
}

fn write_result(out: &Path, plan: &Plan, outcomes: &[Outcome]) -> Result<()> {
    let result = open_result(out)?;
    result.write(index::FILE, Index::new(plan, outcomes).to_json()?)?;
    result.write(TABLE, table::to_csv(plan, outcomes)?)?;
    result.commit().map(drop)
}

/// Refuses a folder that cannot take the index and the table, or that a newer release wrote.
fn open_result(out: &Path) -> Result<ResultDir> {
    let result = ResultDir::create(out)?;
    result.reserve([index::FILE, TABLE])?;
    Index::refuse_newer(out)?;
    Ok(result)
}

/// A run's folder has the last word: a process may fail after its result is whole, and another
/// sweep may have done the run.
fn collect(plan: &Plan, store: &Store, failures: &Failures) -> Vec<Outcome> {
    let outcome = |row: &plan::Row| {
        let job = &plan.jobs[row.job];
        let stored = store.summary(&job.key);
        let summary = stored.map_err(|fault| failures.get(&job.key.id).cloned().unwrap_or(fault));
        Outcome {
            labels: row.labels.clone(),
            seed: row.seed,
            folder: store.run(&job.key.id),
            summary: summary.and_then(|summary| summary.check_integrity().map(|()| summary)),
        }
    };
    plan.rows.iter().map(outcome).collect()
}
