//! `netcod-bench sweep`: a sweep with two jobs, beside two separate runs side by side.
//!
//! Both sides use two cores, so this measures wall time, and wants an idle machine.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use serde_json::json;

use crate::Result;
use crate::machine::Machine;
use crate::measure::median;
use crate::programs::{children_cpu_seconds, find_netcod, side_by_side};

const SEEDS: [&str; 2] = ["1", "2"];

#[derive(clap::Args)]
pub struct Args {
    /// The netcod program [default: the one beside this program]
    #[arg(long, value_name = "PATH")]
    netcod: Option<PathBuf>,
    /// Simulated seconds of two-tier in each run
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    duration: u32,
    /// Turns for each side; the median is reported
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let netcod = find_netcod(args.netcod.as_deref())?;
    let duration = args.duration;
    let file = format!(
        "scenario = 'two-tier'\nseeds = 2\n[set]\npayload = 'coefficients'\nduration = {duration}"
    );
    let alone = |seed| {
        format!(
            "run two-tier --payload coefficients --duration {duration} --seed {seed} --out {seed}"
        )
    };
    let sides = [
        vec!["sweep sweep.toml --jobs 2 --out sweep".to_owned()],
        SEEDS.map(alone).to_vec(),
    ];

    let (mut wall, mut cpu) = ([vec![], vec![]], [vec![], vec![]]);
    for round in 0..args.rounds as usize {
        let dir = tempfile::tempdir()?;
        fs::write(dir.path().join("sweep.toml"), &file)?;
        for side in [round % 2, (round + 1) % 2] {
            let (started, cpu_before) = (Instant::now(), children_cpu_seconds());
            side_by_side(&netcod, dir.path(), &sides[side])?;
            wall[side].push(started.elapsed().as_secs_f64());
            cpu[side].push(children_cpu_seconds() - cpu_before);
        }
        check_same_results(dir.path())?;
    }

    let (machine, out) = (Machine::detect(), &mut std::io::stdout());
    let times = [("wall", wall.map(median)), ("cpu", cpu.map(median))];
    if args.json {
        let mut report = json!({"machine": machine, "duration": duration});
        for (clock, [sweep, separate]) in times {
            report[format!("{clock}_seconds")] =
                json!({"sweep": sweep, "separate": separate, "ratio": sweep / separate});
        }
        writeln!(out, "{report:#}")?;
    } else {
        writeln!(
            out,
            "{machine}; two runs of two-tier, {duration} simulated s"
        )?;
        for (clock, [sweep, separate]) in times {
            let ratio = sweep / separate;
            writeln!(
                out,
                "{clock:4}  sweep {sweep:.2} s  separate {separate:.2} s  ratio {ratio:.2}"
            )?;
        }
    }
    Ok(())
}

fn check_same_results(dir: &Path) -> Result<()> {
    let index: serde_json::Value =
        serde_json::from_slice(&fs::read(dir.join("sweep/sweep.json"))?)?;
    let summary = |run: PathBuf| fs::read(run.join("summary.json"));
    for (place, seed) in SEEDS.iter().enumerate() {
        let folder = index["runs"][place]["folder"].as_str().unwrap_or_default();
        if summary(dir.join("sweep").join(folder))? != summary(dir.join(seed))? {
            return Err(format!("the two sides differ for seed {seed}").into());
        }
    }
    Ok(())
}
