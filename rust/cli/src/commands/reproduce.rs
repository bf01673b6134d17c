//! `netcod reproduce`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use netcod_input::{Error, Result, Topology, assignment};
use netcod_report::Page;
use netcod_study::Context;
use netcod_study::reproduce::{Options, Paper};

use crate::frontend::CommandLine;
use crate::{Registry, terminal};

#[derive(clap::Args)]
pub struct Args {
    /// popnetcod, upstream, ccp, nccm or coding-gain
    name: String,
    /// Seeds for each setting; a verdict takes at least 2
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..=1000))]
    seeds: u64,
    /// Runs at once [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Upstream's two-tier topology, in place of the generated one
    #[arg(long, value_name = "FILE")]
    topology: Option<String>,
    /// Upstream's journal topology, in place of the generated one
    #[arg(long, value_name = "FILE")]
    journal_topology: Option<String>,
    /// Set a key in every run; the report then says that the set-up was changed
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The folder for the report, its figures and the runs
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let paper = Paper::find(&args.name)?;
    let options = options(&args)?;
    let frontend = &CommandLine::default();
    let page = paper.reproduce(&options, Context { registry, frontend })?;

    let place = format!("The report is {}", args.out.join(Page::FILE).display());
    let parts = [page.claims_for_terminal(), options.notice(), Some(place)];
    terminal::print(parts.into_iter().flatten().collect::<Vec<_>>().join("\n\n"))
}

fn options(args: &Args) -> Result<Options> {
    // A file for a later part of the experiment must not fail after the earlier parts have run.
    for path in args.topology.iter().chain(&args.journal_topology) {
        Topology::read(path)?;
    }
    let settings = args.set.iter().map(|setting| {
        let (key, value) = assignment::split("--set", setting)?;
        if key.trim().eq_ignore_ascii_case("seed") {
            return Err(Error::new("--set cannot fix the seed").help("use --seeds N"));
        }
        Ok((key.to_owned(), value.to_owned()))
    });
    let jobs = args.jobs.or(std::thread::available_parallelism().ok());
    Ok(Options {
        seeds: args.seeds,
        jobs: jobs.map_or(1, NonZeroUsize::get),
        out: args.out.clone(),
        topology: args.topology.clone(),
        journal_topology: args.journal_topology.clone(),
        settings: settings.collect::<Result<_>>()?,
    })
}
