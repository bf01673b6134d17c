//! `netcod-bench release`: this netcod beside an older one, on one thread, at two sizes of network.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::engine::TEN_TIMES;
use crate::machine::Machine;
use crate::measure::median;
use crate::programs::{children_cpu_seconds, find_netcod, side_by_side};

#[derive(clap::Args)]
pub struct Args {
    /// The older netcod program
    older: PathBuf,
    /// The newer one [default: the one beside this program]
    #[arg(long, value_name = "PATH")]
    netcod: Option<PathBuf>,
    /// Simulated seconds at the paper's size
    #[arg(long, default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    duration: u32,
    /// Simulated seconds at ten times the network
    #[arg(long, default_value_t = 12, value_parser = clap::value_parser!(u32).range(1..))]
    large_duration: u32,
    /// Turns for each side; the median of the turns' ratios is reported
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

pub fn run(args: &Args) -> Result<()> {
    let programs = [
        find_netcod(Some(&args.older))?,
        find_netcod(args.netcod.as_deref())?,
    ];
    let out = &mut std::io::stdout();
    writeln!(out, "{}; CPU time of two-tier", Machine::detect())?;
    let sizes = [
        ("the paper's size", format!("duration={}", args.duration)),
        (
            "ten times",
            format!("duration={} {TEN_TIMES}", args.large_duration),
        ),
    ];
    for (size, keys) in sizes {
        let turns = (0..args.rounds as usize).map(|round| take_turns(&programs, &keys, round));
        let turns = turns.collect::<Result<Vec<_>>>()?;
        let [older, newer] = [0, 1].map(|side| median(turns.iter().map(|it| it[side]).collect()));
        let ratios = Vec::from_iter(turns.iter().map(|[older, newer]| newer / older));
        let least = ratios.iter().copied().fold(f64::MAX, f64::min);
        let most = ratios.iter().copied().fold(0.0, f64::max);
        writeln!(
            out,
            "{size:16}  older {older:.2} s  newer {newer:.2} s  ratio {:.2} ({least:.2} to {most:.2})",
            median(ratios)
        )?;
    }
    Ok(())
}

/// The CPU seconds of one run in each program. The `round` decides which goes first.
fn take_turns(programs: &[PathBuf; 2], keys: &str, round: usize) -> Result<[f64; 2]> {
    let (dir, mut seconds) = (tempfile::tempdir()?, [0.0; 2]);
    let settings = keys.replace(' ', " --set ");
    for side in [round % 2, (round + 1) % 2] {
        let command = format!(
            "run two-tier --payload coefficients --threads 1 --out {side} --set {settings}"
        );
        let before = children_cpu_seconds();
        side_by_side(&programs[side], dir.path(), &[command])?;
        seconds[side] = children_cpu_seconds() - before;
    }
    if packet_hops(&dir.path().join("0"))? != packet_hops(&dir.path().join("1"))? {
        return Err(
            "the two programs send different numbers of packets, so their times do not compare"
                .into(),
        );
    }
    Ok(seconds)
}

fn packet_hops(result: &Path) -> Result<u64> {
    Ok(netcod_sim::results::Results::read(result)?
        .summary
        .packet_hops)
}
