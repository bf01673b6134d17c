//! Runs many scenarios into one folder, here or on Slurm. docs/sweeps.md describes the folder.
//!
//! Every point is checked, and named by a hash of all that decides its result (`plan`). Each run
//! that the folder lacks (`store`) gets a process of its own (`pending`), started by `local` or by
//! `slurm`. The index and the `table` are then made from the runs' folders alone, so they do not
//! depend on who ran what, or when.

mod executor;
mod job;
mod local;
mod outcome;
mod pending;
mod plan;
mod points;
mod program;
mod progress;
mod repeats;
mod slurm;
mod store;
mod table;

use std::path::Path;

use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};
use netcod_report::sweep_folder::{Entry, Index, run_folder};
use netcod_sim::Engine;
use netcod_sim::sweep::{Point, Sweep};

pub use self::executor::Executor;
use self::job::{Failures, describe, is_disk_full};
pub use self::outcome::Outcome;
pub use self::pending::PendingRun;
use self::plan::{Row, SweepPlan};
use self::points::Points;
pub use self::program::path as program_path;
pub use self::slurm::run_task;
use self::store::RunStore;
pub use self::table::FILE as TABLE;
use crate::{Context, Frontend};

/// Failures that are spelled out. A sweep in which every run fails must not bury the first.
const FAILURES_SHOWN: usize = 20;

/// Runs the points of a sweep file, and writes sweep.json and results.csv in `out`, in place of the
/// result that is there. Gives their outcomes in order; [`check`] turns failed ones into an error.
pub fn run_file(
    sweep: &Sweep,
    out: &Path,
    executor: Executor,
    context: Context,
) -> Result<Vec<Outcome>> {
    run(sweep, out, executor, context)
}

/// As [`run_file`], for a list of points, on this machine.
pub(crate) fn run_points(
    points: Vec<Point>,
    out: &Path,
    jobs: Option<usize>,
    context: Context,
) -> Result<Vec<Outcome>> {
    run(&points, out, Executor::Local(jobs), context)
}

/// Names the runs that failed, and fails if there are any.
pub fn check(outcomes: &[Outcome], frontend: &dyn Frontend) -> Result<()> {
    let failed: Vec<_> = outcomes
        .iter()
        .filter_map(|outcome| Some((outcome, outcome.summary.as_ref().err()?)))
        .collect();
    for (outcome, error) in failed.iter().take(FAILURES_SHOWN) {
        let run = describe(&outcome.labels, Some(outcome.seed));
        frontend.tell(&(*error).clone().about(run));
    }
    if failed.is_empty() {
        return Ok(());
    }
    let message = format!("{} of {} runs failed", failed.len(), outcomes.len());
    Err(Error::failure(message).help(format!(
        "{TABLE} marks them; the same command runs them again, and no others"
    )))
}

fn run(
    points: &dyn Points,
    out: &Path,
    executor: Executor,
    context: Context,
) -> Result<Vec<Outcome>> {
    let frontend = context.frontend;
    if let Executor::Slurm(options, _) = executor {
        slurm::check_options(options)?
            .iter()
            .for_each(|warning| frontend.tell(warning));
    }
    let plan = SweepPlan::new(points, executor, context)?;
    open_result(out)?;
    let store = RunStore::new(out);
    let missing = plan.prepare(points, &store, context)?;
    let finished = plan.jobs.len() - missing.len();
    frontend.tell(&format!(
        "{} runs: {finished} finished earlier, {} to do",
        plan.jobs.len(),
        missing.len()
    ));
    if missing.iter().any(|job| job.engine != Engine::Embedded) {
        frontend
            .tell(&"If an engine has not been built yet, its first run takes some minutes more");
    }
    let failures = match executor {
        _ if missing.is_empty() => Failures::new(),
        Executor::Local(jobs) => local::run(&missing, &store, jobs, frontend)?,
        Executor::Slurm(options, jobs) => slurm::run(&missing, &store, options, jobs, frontend)?,
    };
    store.tidy();

    let outcomes = collect(&plan, &store, &failures);
    let left = missing
        .iter()
        .filter(|job| !store.folder.has_result(&job.key.id));
    let written = match executor {
        Executor::Local(_) if failures.values().any(is_disk_full) => {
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
            frontend.tell(&error.clone().about(&job.description));
        }
    }
    written.map(|()| outcomes)
}

fn write_result(out: &Path, plan: &SweepPlan, outcomes: &[Outcome]) -> Result<()> {
    let result = open_result(out)?;
    result.write(Index::FILE, index(plan, outcomes).to_json()?)?;
    result.write(TABLE, table::to_csv(plan, outcomes)?)?;
    result.commit().map(drop)
}

fn index(plan: &SweepPlan, outcomes: &[Outcome]) -> Index {
    let runs = plan.rows.iter().zip(outcomes).map(|(row, outcome)| Entry {
        labels: row.labels.clone(),
        seed: row.seed,
        folder: run_folder(&plan.jobs[row.job].key.id).into(),
        failed: outcome.summary.is_err(),
    });
    Index::new(runs.collect())
}

/// Refuses a folder that cannot take the index and the table, or that a newer release wrote.
fn open_result(out: &Path) -> Result<ResultDir> {
    let result = ResultDir::create(out)?;
    result.reserve([Index::FILE, TABLE])?;
    Index::refuse_newer(out)?;
    Ok(result)
}

/// A run's folder has the last word: a process may fail after its result is whole, and another
/// sweep may have done the run.
fn collect(plan: &SweepPlan, store: &RunStore, failures: &Failures) -> Vec<Outcome> {
    let outcome = |row: &Row| {
        let job = &plan.jobs[row.job];
        let stored = store.summary(&job.key);
        let summary = stored.map_err(|fault| failures.get(&job.key.id).cloned().unwrap_or(fault));
        Outcome {
            labels: row.labels.clone(),
            seed: row.seed,
            folder: store.folder.run(&job.key.id),
            summary: summary.and_then(|summary| summary.check_integrity().map(|()| summary)),
        }
    };
    plan.rows.iter().map(outcome).collect()
}
