//! The choice between this machine and a cluster.

use netcod_sim::sweep::SlurmOptions;

/// Where the runs take place.
#[derive(Clone, Copy)]
pub enum Executor<'a> {
    /// On this machine, so many at once; by default one for each core.
    Local(Option<usize>),
    /// In a job array, with so many tasks at once.
    Slurm(&'a SlurmOptions, Option<usize>),
}
