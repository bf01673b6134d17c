//! What a study needs of the program that it runs in.

use std::fmt::Display;
use std::path::Path;

use netcod_core::policies::Registry;
use netcod_input::Result;

/// Shows how a study is going, and launches its runs.
///
/// At most one display is in use at a time. It ends when its function is dropped.
pub trait Frontend: Sync {
    /// Passes on a warning, an error or a note, even while a display is in use.
    fn tell(&self, message: &dyn Display);

    /// Starts a display that counts to `total` of some `unit`. Each call of the function adds one.
    fn counter(&self, activity: &str, total: u64, unit: &str) -> Box<dyn Fn() + Sync>;

    /// Starts a display of a sweep's runs. The function is called now and then, with or without news.
    fn runs_display(&self) -> Box<dyn FnMut(RunsStatus)>;

    /// Has a new process complete the [`PendingRun`](crate::sweep::PendingRun) `id` in the folder
    /// `sweep`, on at most so many `cores`, and waits for it. `progress` is told the share of the run
    /// that is done.
    fn launch(&self, sweep: &Path, id: &str, cores: usize, progress: &dyn Fn(f64)) -> Result<()>;
}

/// How far a sweep's runs have come.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunsStatus {
    /// The runs that were to do.
    pub runs: usize,
    /// Those that have ended, well or not.
    pub ended: usize,
    /// Those that have failed.
    pub failed: usize,
    /// Of the simulated time of the runs that have not failed. It is NaN if all have.
    pub share_done: f64,
}

/// The program that a study runs in.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// What its scenarios may name.
    pub registry: &'a Registry,
    /// Its display, and its way to launch a run.
    pub frontend: &'a dyn Frontend,
}
