//! The embedded engine against itself: what real payloads, a larger network, a longer run and a
//! larger catalogue cost, and what a second thread gains. Each run has a process of its own, so that
//! its peak memory is its own.

use std::process::Command;
use std::time::Instant;

use netcod_core::policies::Registry;
use netcod_sim::{Experiment, Partition, Scenario, engine};
use serde::{Deserialize, Serialize};

use crate::{Result, machine, measure};

#[derive(clap::Args)]
pub struct Args {
    /// Which comparisons to make [default: all but `unlimited`, which needs 8 GB]
    #[arg(value_parser = COMPARISONS.map(|comparison| comparison.name))]
    comparisons: Vec<String>,
    /// Simulated seconds, where the comparison does not fix them
    #[arg(long, default_value_t = 20.0)]
    duration: f64,
    /// Turns for each side; the fastest counts
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Run `two-tier` once with these keys, and print what it cost
    #[arg(long, hide = true)]
    worker: Option<String>,
}

/// Two runs of `two-tier`, as keys that both set and keys for each side.
struct Comparison {
    name: &'static str,
    both: &'static str,
    sides: [&'static str; 2],
}

pub const TEN_TIMES: &str =
    "topology.cores=100 topology.edges=350 topology.clients=1230 topology.regions=160";

/// `threads` is the benchmark's own key.
const COMPARISONS: [Comparison; 7] = [
    Comparison {
        name: "payload",
        both: "",
        sides: ["", "payload=real"],
    },
    Comparison {
        name: "network",
        both: "",
        sides: ["", TEN_TIMES],
    },
    Comparison {
        name: "threads",
        both: TEN_TIMES,
        sides: ["", "threads=2"],
    },
    Comparison {
        name: "two-cores",
        both: "threads=2",
        sides: ["", "payload=real"],
    },
    Comparison {
        name: "time",
        both: "capacity=2000 topology.cores=3 topology.edges=4 topology.clients=12 topology.regions=2 \
               video.segments=10 workload.videos=50 workload.arrivals=poisson workload.rate=0.01",
        sides: ["duration=200", "duration=2000"],
    },
    Comparison {
        name: "catalogue",
        both: "policy=lce-lru capacity=500 workload.kind=files workload.arrivals=poisson workload.zipf=0.8 workload.rate=50",
        sides: ["workload.files=10000", "workload.files=1000000"],
    },
    Comparison {
        name: "unlimited",
        both: "policy=lce-nolimit duration=200",
        sides: ["", "payload=real"],
    },
];

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Cost {
    cpu_seconds: f64,
    wall_seconds: f64,
    packet_hops: u64,
    peak_bytes: u64,
}

impl Cost {
    fn hop_nanos(self) -> f64 {
        self.wall_seconds * 1e9 / self.packet_hops as f64
    }
}

pub fn run(args: &Args) -> Result<()> {
    if let Some(keys) = &args.worker {
        println!("{}", serde_json::to_string(&work(keys)?)?);
        return Ok(());
    }
    eprintln!("{}", machine::Machine::detect());
    let is_wanted = |name: &str| match args.comparisons.is_empty() {
        true => name != "unlimited",
        false => args.comparisons.iter().any(|wanted| wanted == name),
    };
    let mut rows = Vec::new();
    for comparison in COMPARISONS
        .iter()
        .filter(|comparison| is_wanted(comparison.name))
    {
        let [base, other] = compare(comparison, args)?;
        let (hop, memory) = (
            other.hop_nanos() / base.hop_nanos(),
            other.peak_bytes as f64 / base.peak_bytes as f64,
        );
        if !args.json {
            println!(
                "{:10} a hop: {:.0} and {:.0} ns ({hop:.2}x)   memory: {:.0} and {:.0} MB ({memory:.2}x)",
                comparison.name,
                base.hop_nanos(),
                other.hop_nanos(),
                base.peak_bytes as f64 / 1e6,
                other.peak_bytes as f64 / 1e6,
            );
        }
        rows.push(serde_json::json!({
            "comparison": comparison.name, "base": base, "other": other, "hop_ratio": hop, "memory_ratio": memory,
        }));
    }
    if args.json {
        println!("{}", serde_json::to_string_pretty(&rows)?);
    }
    Ok(())
}

fn compare(comparison: &Comparison, args: &Args) -> Result<[Cost; 2]> {
    let turn = |side: &str| -> Result<Cost> {
        let keys = format!(
            "payload=coefficients duration={} {} {side}",
            args.duration, comparison.both
        );
        let output = Command::new(std::env::current_exe()?)
            .args(["engine", "--worker", &keys])
            .output()?;
        if !output.status.success() {
            return Err(format!(
                "the run with {keys} failed: {}",
                String::from_utf8_lossy(&output.stderr)
            )
            .into());
        }
        Ok(serde_json::from_slice(&output.stdout)?)
    };
    let mut best = [turn(comparison.sides[0])?, turn(comparison.sides[1])?];
    for _ in 1..args.rounds {
        for (best, side) in best.iter_mut().zip(comparison.sides) {
            let cost = turn(side)?;
            if cost.wall_seconds < best.wall_seconds {
                *best = cost;
            }
        }
    }
    Ok(best)
}

fn work(keys: &str) -> Result<Cost> {
    let mut scenario = Scenario::open("two-tier")?;
    let mut threads = 1;
    for assignment in keys.split_whitespace() {
        match assignment.strip_prefix("threads=") {
            Some(number) => threads = number.parse()?,
            None => scenario.assign(assignment)?,
        }
    }
    let experiment = Experiment::new(&scenario, &Registry::builtin())?;
    let (partition, _) = Partition::asked(&experiment, threads);
    let (began, cpu_before) = (Instant::now(), measure::process_cpu_time());
    let results = engine::run_in_parts(&experiment, None, &partition, &mut |_| ());
    let (wall, cpu) = (began.elapsed(), measure::process_cpu_time() - cpu_before);
    let summary = results?.summary;
    summary.check_integrity()?;

    let status = std::fs::read_to_string("/proc/self/status")?;
    let peak = status
        .split_once("VmHWM:")
        .and_then(|(_, rest)| rest.split_whitespace().next());
    let kibibytes: u64 = peak
        .ok_or("this system does not report peak memory")?
        .parse()?;
    Ok(Cost {
        cpu_seconds: cpu.as_secs_f64(),
        wall_seconds: wall.as_secs_f64(),
        packet_hops: summary.packet_hops,
        peak_bytes: kibibytes * 1024,
    })
}
