//! The states of tasks, as squeue prints them.

use std::collections::BTreeMap;

use super::batch::Batch;

/// From "JOB STATE CODES" in squeue(1). In every other state, a task may still do its runs.
const ENDED: [&str; 9] = [
    "BOOT_FAIL",
    "CANCELLED",
    "COMPLETED",
    "DEADLINE",
    "FAILED",
    "NODE_FAIL",
    "OUT_OF_MEMORY",
    "PREEMPTED",
    "TIMEOUT",
];

/// By the job's name and the task's number.
#[derive(Default)]
pub struct Queue(BTreeMap<(String, usize), String>);

impl Queue {
    /// Reads lines of a name, a task's number and a state.
    pub fn parse(text: &str) -> Self {
        let task = |line: &str| {
            let [name, task, state] = Vec::from_iter(line.split_whitespace()).try_into().ok()?;
            Some(((name.to_owned(), task.parse().ok()?), state.to_owned()))
        };
        Self(text.lines().filter_map(task).collect())
    }

    /// Notes a batch that has just been submitted.
    pub fn add(&mut self, batch: &Batch) {
        let pending = |task| ((batch.name.clone(), task), "PENDING".to_owned());
        self.0.extend((0..batch.tasks.len()).map(pending));
    }

    /// Slurm forgets a task some minutes after its end.
    pub fn state(&self, batch: &Batch, task: usize) -> Option<&str> {
        self.0.get(&(batch.name.clone(), task)).map(String::as_str)
    }

    pub fn is_live(&self, batch: &Batch, task: usize) -> bool {
        self.state(batch, task)
            .is_some_and(|state| !ENDED.contains(&state))
    }
}
