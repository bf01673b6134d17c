//! Counts how far a sweep's runs have come.

use super::job::Job;
use crate::RunsStatus;

pub struct Progress {
    display: Box<dyn FnMut(RunsStatus)>,
    runs: usize,
    ended: usize,
    failed: usize,
    /// Simulated seconds, the measure of work: of the runs that have not failed, and that are done.
    seconds: f64,
    seconds_done: f64,
}

impl Progress {
    pub fn new(jobs: &[&Job], display: Box<dyn FnMut(RunsStatus)>) -> Self {
        Self {
            display,
            runs: jobs.len(),
            ended: 0,
            failed: 0,
            seconds: jobs.iter().map(|job| job.simulated_seconds).sum(),
            seconds_done: 0.0,
        }
    }

    pub fn finish(&mut self, job: &Job, succeeded: bool) {
        self.ended += 1;
        if succeeded {
            self.seconds_done += job.simulated_seconds;
        } else {
            self.failed += 1;
            self.seconds -= job.simulated_seconds;
        }
    }

    /// Shows the state, with `seconds_underway` simulated by runs that have not ended.
    pub fn show(&mut self, seconds_underway: f64) {
        (self.display)(RunsStatus {
            runs: self.runs,
            ended: self.ended,
            failed: self.failed,
            share_done: (self.seconds_done + seconds_underway) / self.seconds,
        });
    }
}
