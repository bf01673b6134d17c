//! One file for each subcommand.

mod doctor;
mod install;
mod plan;
mod policies;
mod report;
mod reproduce;
mod run;
mod sweep;
mod topology;

use netcod_input::Result;

use crate::Registry;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Run one scenario
    Run(Box<run::Args>),
    /// Run a grid of scenarios and seeds, here or on Slurm
    Sweep(sweep::Args),
    #[command(hide = true, subcommand)]
    SweepPart(sweep::Part),
    /// Run a published experiment again, and check its claims
    Reproduce(reproduce::Args),
    /// Plan coded caches and routes at the least cost
    Plan(plan::Args),
    /// Write an HTML page with plots for a run, a sweep, or upstream's traces
    Report(report::Args),
    /// Check a topology, sum it up and draw it
    Topology(topology::Args),
    /// List the caching policies, strategies, transports and adaptations, with their parameters
    Policies,
    /// Put the module in an ndnSIM tree, or take it out
    Install(install::Args),
    /// Check an ndnSIM tree before you wait for its build
    Doctor(doctor::Args),
}

impl Command {
    pub fn run(self, registry: &Registry) -> Result<()> {
        match self {
            Self::Run(args) => run::run(*args, registry),
            Self::Sweep(args) => sweep::run(args, registry),
            Self::SweepPart(part) => sweep::run_part(part, registry),
            Self::Reproduce(args) => reproduce::run(args, registry),
            Self::Plan(args) => plan::run(args),
            Self::Report(args) => report::run(args),
            Self::Topology(args) => topology::run(args),
            Self::Policies => policies::run(registry),
            Self::Install(args) => install::run(args),
            Self::Doctor(args) => doctor::run(args),
        }
    }
}
