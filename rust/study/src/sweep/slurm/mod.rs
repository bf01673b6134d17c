//! Runs jobs as a Slurm job array over a shared folder.
//!
//! The command submits and then only watches. If it is stopped, the array goes on, and the next
//! command finds it in the queue and submits none of its runs again.

mod batch;
mod commands;
mod options;
mod queue;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use netcod_input::{Error, Result, Warning, output};
use netcod_sim::sweep::SlurmOptions;

use self::batch::Batch;
pub use self::options::check as check_options;
use self::queue::Queue;
use super::job::{Failures, Job};
use super::progress::Progress;
use super::store::RunStore;
use crate::Frontend;

/// The pause between two looks at the queue is a tenth of the time so far, within these bounds.
/// squeue(1) asks for few calls, since each one loads the controller.
const PAUSES: [Duration; 2] = [Duration::from_secs(1), Duration::from_secs(60)];
/// Looks in a row that may fail, as when the controller restarts.
const MOST_FAILED_LOOKS: usize = 10;
/// A network file system may show a node's files late; NFS caches a folder for up to a minute.
const LATEST_FILES: Duration = Duration::from_secs(60);

/// The batch and the task that hold a run.
type TaskPlace = (usize, usize);

pub fn run(
    jobs: &[&Job],
    store: &RunStore,
    options: &SlurmOptions,
    at_once: Option<usize>,
    frontend: &dyn Frontend,
) -> Result<Failures> {
    let most_tasks = commands::most_tasks()?.min(options.max_tasks.unwrap_or(usize::MAX));
    let parent = Batch::parent(store)?;
    let lock = lock_submission(&parent)?;
    let mut batches = Batch::unfinished(&parent);
    let mut queue = commands::queue(&batches)?;
    retire(&batches, &queue);

    let queued = live_tasks(&batches, &queue);
    let is_new =
        |job: &&&Job| !queued.contains_key(&job.key.id) && store.summary(&job.key).is_err();
    let new: Vec<String> = jobs
        .iter()
        .filter(is_new)
        .map(|job| job.key.id.clone())
        .collect();
    if new.len() < jobs.len() {
        frontend.tell(&format!(
            "Slurm already has {} of them",
            jobs.len() - new.len()
        ));
    }
    if !new.is_empty() {
        let per_task = options.runs_per_task.max(new.len().div_ceil(most_tasks));
        let batch = Batch::create(&parent, new.chunks(per_task).map(Vec::from).collect())?;
        let number = match commands::submit(&batch, options, at_once.or(options.max_running)) {
            Ok(number) => number,
            Err(error) => {
                batch.discard();
                return Err(error);
            }
        };
        let cluster = options::cluster().map(|name| format!("-M {} ", name.display()));
        let cluster = cluster.unwrap_or_default();
        frontend.tell(&format!(
            "Submitted job {number}: {} tasks of up to {} runs; `scancel {cluster}{number}` ends it",
            batch.tasks.len(),
            per_task.min(new.len())
        ));
        queue.add(&batch);
        batches.push(batch);
    }
    drop(lock);
    frontend.tell(&"Ctrl-C leaves the tasks running; the same command then takes up the wait");
    watch(
        jobs,
        store,
        &batches,
        &live_tasks(&batches, &queue),
        frontend,
    )
}

/// Keeps two commands from submitting the same runs at the same moment.
fn lock_submission(parent: &Path) -> Result<File> {
    let path = parent.join(".netcod-lock");
    let file = File::options().append(true).create(true).open(&path);
    let file = file.map_err(|error| Error::io("write", &path, error))?;
    let _ = file.lock();
    Ok(file)
}

/// The runs of the tasks in `queue`, by id.
fn live_tasks(batches: &[Batch], queue: &Queue) -> BTreeMap<String, TaskPlace> {
    let mut tasks = BTreeMap::new();
    for (place, batch) in batches.iter().enumerate() {
        for (task, ids) in batch.tasks.iter().enumerate() {
            if queue.is_live(batch, task) {
                tasks.extend(ids.iter().map(|id| (id.clone(), (place, task))));
            }
        }
    }
    tasks
}

fn retire(batches: &[Batch], queue: &Queue) {
    let has_ended = |batch: &&Batch| !(0..batch.tasks.len()).any(|task| queue.is_live(batch, task));
    batches.iter().filter(has_ended).for_each(Batch::retire);
}

/// Waits until the tasks that hold `jobs` have left the queue.
fn watch(
    jobs: &[&Job],
    store: &RunStore,
    batches: &[Batch],
    tasks: &BTreeMap<String, TaskPlace>,
    frontend: &dyn Frontend,
) -> Result<Failures> {
    let has_task = |job: &&Job| tasks.contains_key(&job.key.id);
    let jobs: Vec<&Job> = jobs.iter().copied().filter(has_task).collect();
    let (mut open, mut progress) = (jobs.clone(), Progress::new(&jobs, frontend.runs_display()));
    let (started, mut failed_looks, mut ended_at) = (Instant::now(), 0, None);
    let mut failures = Failures::new();
    loop {
        let so_far = ended_at.unwrap_or(started).elapsed();
        thread::sleep((so_far / 10).clamp(PAUSES[0], PAUSES[1]));
        let queue = match commands::queue(batches) {
            Ok(queue) => queue,
            Err(error) if failed_looks < MOST_FAILED_LOOKS => {
                failed_looks += 1;
                frontend.tell(&Warning::new(error.message()));
                continue;
            }
            Err(error) => return Err(error.help("the same command takes up the wait")),
        };
        failed_looks = 0;
        let is_live = |job: &&Job| {
            let (batch, task) = tasks[&job.key.id];
            queue.is_live(&batches[batch], task)
        };
        let is_over = !jobs.iter().any(is_live);
        let may_be_late =
            !is_over || ended_at.get_or_insert_with(Instant::now).elapsed() < LATEST_FILES;
        open.retain(|job| {
            let (id, is_live) = (&job.key.id, is_live(job));
            let (batch, task) = (&batches[tasks[id].0], tasks[id].1);
            let failure = if store.summary(&job.key).is_ok() {
                None
            } else if let Ok(cause) = fs::read_to_string(batch.failure(id)) {
                Some(Error::failure(cause))
            } else if is_live || (may_be_late && queue.state(batch, task) == Some("COMPLETED")) {
                return true;
            } else {
                Some(cut_short(batch, task, &queue))
            };
            progress.finish(job, failure.is_none());
            failures.extend(failure.map(|error| (id.clone(), error)));
            false
        });
        progress.show(0.0);
        if is_over && open.is_empty() {
            retire(batches, &queue);
            return Ok(failures);
        }
    }
}

fn cut_short(batch: &Batch, task: usize, queue: &Queue) -> Error {
    let state = queue.state(batch, task).map(|state| format!(" as {state}"));
    let error = Error::failure(format!(
        "its Slurm task ended{}, with no result",
        state.unwrap_or_default()
    ));
    match batch.log(task) {
        log if log.exists() => error.in_file(log),
        _ => error.help("it left no log: it never started, or its node cannot reach this folder"),
    }
}

/// What one task of an array does, on its node. The job's script asks for it by starting a copy
/// of this program with the arguments `sweep-part task -- DIR TASK`.
pub fn run_task(dir: &Path, task: usize, frontend: &dyn Frontend) -> Result<()> {
    let batch = Batch::read(dir)?;
    let ids = batch.tasks.get(task);
    let ids = ids.ok_or_else(|| Error::new(format!("there is no task {task}")).in_file(dir))?;
    let (store, mut outcome) = (batch.store(), Ok(()));
    let cores = std::env::var("SLURM_CPUS_PER_TASK")
        .ok()
        .and_then(|cores| cores.parse().ok())
        .unwrap_or(1);
    for id in ids {
        // A task that Slurm requeues meets runs that it has finished.
        if !store.folder.scenario(id).exists() {
            continue;
        }
        frontend.tell(&format!("running {id}"));
        if let Err(error) = frontend.launch(&store.folder.root, id, cores, &|_| ()) {
            frontend.tell(&error);
            // The log has the cause too, and a full disk must not stop the other runs.
            let _ = output::write_file(batch.failure(id), error.message());
            outcome = Err(Error::failure("not all of this task's runs succeeded"));
        }
    }
    outcome
}
