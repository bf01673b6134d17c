//! `netcod run`.

use std::path::PathBuf;

use netcod_input::Result;
use netcod_sim::{Experiment, Partition, Scenario};

use crate::execute::{execute, free_cores};
use crate::{Registry, terminal};

/// Values stay text here, so that a flag is read and checked exactly as its key in a file is.
#[derive(clap::Args)]
#[command(allow_negative_numbers = true, args_override_self = true)]
pub struct Args {
    /// A TOML file, or a built-in: two-tier, journal, butterfly, download, medium, ccp, nccm, replay
    scenario: PathBuf,
    /// A set of defaults: paper, upstream or modern
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// The caching policy; `netcod policies` lists them
    #[arg(long, value_name = "P")]
    policy: Option<String>,
    /// Each router's store: packets, bytes such as 10MB, or a share of the catalogue such as 1%
    #[arg(long, value_name = "SIZE")]
    capacity: Option<String>,
    /// A request trace, in place of the scenario's requests
    #[arg(long, value_name = "FILE")]
    trace: Option<String>,
    /// What the totals leave out: a time, or a share such as 10%
    #[arg(long, value_name = "TIME")]
    warmup: Option<String>,
    /// The seed of every random draw
    #[arg(long, value_name = "N")]
    seed: Option<String>,
    /// coded, coded-aware or uncoded
    #[arg(long)]
    forwarding: Option<String>,
    /// Which next hop gets an Interest; `netcod policies` lists them
    #[arg(long, value_name = "S")]
    strategy: Option<String>,
    /// What decides a client's Interests in flight; `netcod policies` lists them
    #[arg(long, value_name = "T")]
    transport: Option<String>,
    /// A topology file, in place of the scenario's network
    #[arg(long, value_name = "FILE")]
    topology: Option<String>,
    /// The simulated time
    #[arg(long, value_name = "SECONDS")]
    duration: Option<String>,
    /// real, or coefficients for the same metrics in less time
    #[arg(long)]
    payload: Option<String>,
    /// embedded, ndnsim or ns3
    #[arg(long)]
    engine: Option<String>,
    /// Threads for the embedded engine; results are the same [default: by the network and the free cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Also write ndnSIM's rate, cache and DASH traces
    #[arg(long)]
    traces: bool,
    /// Set any key of the scenario, such as workload.videos=50
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// The folder for the results [default: results/SCENARIO-POLICY-N, with the first free N]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(args: Args, registry: &Registry) -> Result<()> {
    let experiment = Experiment::new(&scenario(&args)?, registry)?;
    let memory = experiment.check_memory()?;
    let (partition, fewer) = match args.threads {
        Some(threads) => Partition::asked(&experiment, threads.into()),
        None => (Partition::within(&experiment, free_cores), None),
    };
    experiment
        .warnings()
        .iter()
        .chain(&memory)
        .chain(&fewer)
        .for_each(terminal::tell);
    let out = args.out.unwrap_or_else(|| experiment.default_folder());

    let seconds = experiment.duration().as_secs_f64();
    let requests = experiment.sequential_requests().map(f64::from);
    let (length, unit) =
        requests.map_or((seconds, "simulated s"), |requests| (requests, "requests"));
    let bar = terminal::progress_bar(length.ceil() as u64, unit);
    bar.set_message(experiment.name().to_owned());
    let results = execute(&experiment, partition, &out, |now| {
        bar.set_position((now.as_secs_f64() * (length / seconds)) as u64)
    });
    bar.finish_and_clear();
    let summary = results?.summary;
    terminal::print(format!("{summary}\n\nResults are in {}", out.display()))?;
    summary.check_integrity()
}

fn scenario(args: &Args) -> Result<Scenario> {
    let mut scenario = Scenario::open(&args.scenario)?;
    for setting in &args.set {
        scenario.assign(setting)?;
    }
    let flags = [
        ("profile", &args.profile),
        ("strategy", &args.strategy),
        ("transport", &args.transport),
        ("policy", &args.policy),
        ("capacity", &args.capacity),
        ("seed", &args.seed),
        ("forwarding", &args.forwarding),
        ("duration", &args.duration),
        ("warmup", &args.warmup),
        ("payload", &args.payload),
        ("engine", &args.engine),
    ];
    for (key, value) in flags {
        if let Some(value) = value {
            scenario.set_from(key, value, &format!("--{key}"))?;
        }
    }
    if let Some(path) = &args.topology {
        scenario.set_topology(path)?;
    }
    if let Some(path) = &args.trace {
        scenario.set_trace(path)?;
    }
    if args.traces {
        scenario.set("output.traces", "true")?;
    }
    Ok(scenario)
}
