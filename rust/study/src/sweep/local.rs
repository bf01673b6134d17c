//! Runs jobs on this machine: as many at once as its cores and its memory allow.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use netcod_input::{Error, Result};
use netcod_sim::Experiment;

use super::job::{Failures, Job, is_disk_full};
use super::progress::Progress;
use super::store::RunStore;
use crate::Frontend;

/// The display is brought up to date at least this often.
const TICK: Duration = Duration::from_secs(1);

enum Event {
    Share(f64),
    End(Result<()>),
}

pub fn run(
    jobs: &[&Job],
    store: &RunStore,
    at_once: Option<usize>,
    frontend: &dyn Frontend,
) -> Result<Failures> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let cores = at_once.unwrap_or_else(cores).max(1);
    // Separate runs use cores best, so a run gets only those that are left over.
    let at_once = cores.min(jobs.len().max(1));
    let memory = Experiment::memory_limit()?.unwrap_or(u64::MAX);
    let largest = jobs.iter().map(|job| job.memory).max().unwrap_or(0);
    if at_once > 1 && largest.saturating_mul(at_once as u64) > memory {
        frontend.tell(&format!(
            "A run may need {} MB of the {} MB here, so fewer than {at_once} may run at once",
            largest / 1_000_000,
            memory / 1_000_000
        ));
    }
    let work = |job: &Job, progress: &dyn Fn(f64)| {
        frontend.launch(&store.folder.root, &job.key.id, cores / at_once, progress)
    };
    let progress = Progress::new(jobs, frontend.runs_display());
    Ok(schedule(jobs, at_once, memory, progress, work))
}

/// Starts jobs in order. One that is too large to share the machine runs alone. A full disk ends the
/// starting, since each further run would be computed and then lost.
fn schedule(
    jobs: &[&Job],
    at_once: usize,
    memory: u64,
    mut progress: Progress,
    work: impl Fn(&Job, &dyn Fn(f64)) -> Result<()> + Sync,
) -> Failures {
    let (mut failures, mut has_space) = (Failures::new(), true);
    let mut waiting = jobs.iter().copied().enumerate().peekable();
    // The share that is done, by the job's index.
    let mut running = BTreeMap::new();
    let (sender, receiver) = mpsc::channel();
    thread::scope(|scope| {
        loop {
            while let Some((index, job)) = waiting.next_if(|(_, job)| {
                let sizes = running.keys().map(|&other: &usize| jobs[other].memory);
                let fits = sizes.fold(job.memory, u64::saturating_add) <= memory;
                has_space && (running.is_empty() || (running.len() < at_once && fits))
            }) {
                running.insert(index, 0.0);
                let (sender, work) = (&sender, &work);
                let tell = move |event| drop(sender.send((index, event)));
                let body = move || tell(Event::End(work(job, &|share| tell(Event::Share(share)))));
                if let Err(error) = thread::Builder::new().spawn_scoped(scope, body) {
                    tell(Event::End(Err(Error::io("start", "a thread", error))));
                }
            }
            if running.is_empty() {
                break;
            }
            match receiver.recv_timeout(TICK).ok() {
                None => {}
                Some((index, Event::Share(share))) => drop(running.insert(index, share)),
                Some((index, Event::End(outcome))) => {
                    running.remove(&index);
                    progress.finish(jobs[index], outcome.is_ok());
                    if let Err(error) = outcome {
                        has_space &= !is_disk_full(&error);
                        failures.insert(jobs[index].key.id.clone(), error);
                    }
                }
            }
            let seconds = |(&index, share): (&usize, &f64)| jobs[index].simulated_seconds * share;
            progress.show(running.iter().map(seconds).sum());
        }
    });
    failures
}

#[cfg(test)]
mod tests {
    use std::sync::{Barrier, Mutex};

    use netcod_core::policies::Registry;
    use netcod_sim::Scenario;

    use super::*;
    use crate::sweep::store::RunKey;

    /// Schedules with no display.
    fn schedule(
        jobs: &[&Job],
        at_once: usize,
        memory: u64,
        work: impl Fn(&Job, &dyn Fn(f64)) -> Result<()> + Sync,
    ) -> Failures {
        super::schedule(
            jobs,
            at_once,
            memory,
            Progress::new(jobs, Box::new(drop)),
            work,
        )
    }

    fn jobs(sizes: &[u64]) -> Vec<Job> {
        let mut scenario = Scenario::open("butterfly").unwrap();
        let job = |(seed, &memory): (usize, _)| {
            scenario.set("seed", &seed.to_string()).unwrap();
            let experiment = Experiment::new(&scenario, &Registry::builtin()).unwrap();
            Job {
                key: RunKey::new(&experiment).unwrap(),
                point: seed,
                description: String::new(),
                engine: experiment.engine(),
                memory,
                simulated_seconds: 1.0,
            }
        };
        sizes.iter().enumerate().map(job).collect()
    }

    #[test]
    fn jobs_at_once_stay_within_the_cores_and_the_memory() {
        let jobs = jobs(&[1, 1, 1, 1, 1, 6, 6, 4, 25, 1, 9, 2]);
        let (running, seen) = (Mutex::new(Vec::new()), Mutex::new(Vec::new()));
        let failures = schedule(&Vec::from_iter(&jobs), 3, 10, |job, _| {
            let mut now = running.lock().unwrap();
            now.push(job.memory);
            seen.lock().unwrap().push(now.clone());
            drop(now);
            thread::sleep(Duration::from_millis(10));
            let mut now = running.lock().unwrap();
            let own = now.iter().position(|&size| size == job.memory);
            now.remove(own.unwrap());
            Ok(())
        });
        let seen = seen.into_inner().unwrap();
        assert!(failures.is_empty() && seen.len() == jobs.len());
        for sizes in seen {
            assert!(sizes == [25] || (sizes.len() <= 3 && sizes.iter().sum::<u64>() <= 10));
        }
    }

    #[test]
    fn only_a_full_disk_keeps_further_jobs_from_starting() {
        let jobs = jobs(&[1; 4]);
        for (number, tried) in [(libc::ENOSPC, 1), (libc::EDQUOT, 1), (libc::EACCES, 4)] {
            let failures = schedule(&Vec::from_iter(&jobs), 1, 9, |_, _| {
                Err(Error::io(
                    "write",
                    "x",
                    std::io::Error::from_raw_os_error(number),
                ))
            });
            assert_eq!(failures.len(), tried);
        }
    }

    #[test]
    fn jobs_that_fit_run_side_by_side() {
        let (jobs, meeting) = (jobs(&[3; 6]), Barrier::new(3));
        let failures = schedule(&Vec::from_iter(&jobs), 3, 9, |_, _| {
            match meeting.wait().is_leader() {
                true => Err(Error::failure("one of each three")),
                false => Ok(()),
            }
        });
        assert_eq!(failures.len(), 2);
    }
}
