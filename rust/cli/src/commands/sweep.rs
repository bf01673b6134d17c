//! `netcod sweep`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use netcod_input::Result;
use netcod_sim::sweep::Sweep;
use netcod_study::Context;
use netcod_study::sweep::{self, Executor};

use crate::frontend::CommandLine;
use crate::{Registry, terminal, worker};

#[derive(clap::Args)]
pub struct Args {
    /// A TOML file that names a scenario, seeds, and a grid over the scenario's keys
    file: PathBuf,
    /// The most runs at once [default: one for each core; on Slurm, no limit]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Run as a Slurm job array; DIR must be shared with the nodes
    #[arg(long)]
    slurm: bool,
    /// The folder for the results; runs that it already holds are not repeated
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

/// What a sweep starts this program for. Only the same build calls these, so they may change.
#[derive(clap::Subcommand)]
pub enum Part {
    /// One run
    Run {
        out: PathBuf,
        id: String,
        #[arg(default_value_t = 1)]
        cores: usize,
    },
    /// One task of a job array
    Task { batch: PathBuf, task: usize },
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let file = Sweep::open(&args.file)?;
    let jobs = args.jobs.map(usize::from);
    let executor = match args.slurm {
        true => Executor::Slurm(file.slurm(), jobs),
        false => Executor::Local(jobs),
    };
    let frontend = &CommandLine::default();
    let outcomes = sweep::run_file(&file, &args.out, executor, Context { registry, frontend })?;
    let done = outcomes.iter().filter(|run| run.summary.is_ok()).count();
    terminal::print(format!(
        "{done} of {} runs are in {}",
        outcomes.len(),
        args.out.join(sweep::TABLE).display()
    ))?;
    sweep::check(&outcomes, frontend)
}

pub fn run_part(part: Part, registry: &Registry) -> Result<()> {
    match part {
        Part::Run { out, id, cores } => worker::work(&out, &id, cores, registry),
        Part::Task { batch, task } => sweep::run_task(&batch, task, &CommandLine::default()),
    }
}
