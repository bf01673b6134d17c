//! `netcod-bench plan`: the NCCM planner beside HiGHS on the whole problem.

mod highs;

use std::path::PathBuf;

use netcod_plan::{Instance, Method, Options, Plan, Waxman};
use serde::Serialize;

use crate::machine::Machine;
use crate::{Result, measure};

/// Runs of the planner on each instance; the median is reported.
const RUNS: usize = 3;

#[derive(clap::Args)]
pub struct Args {
    /// Numbers of contents
    #[arg(long, value_delimiter = ',', default_values_t = [100, 300, 1000, 3000, 10_000],
          value_parser = clap::value_parser!(u32).range(50..))]
    contents: Vec<u32>,
    /// How demand and caches grow with the contents
    #[arg(long, value_delimiter = ',', default_values = ["dense", "sparse"])]
    family: Vec<Family>,
    /// Routers in the network
    #[arg(long, default_value_t = 10)]
    routers: usize,
    /// The seed of the instances
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// A Python that has the highspy package
    #[arg(long, default_value = "python3")]
    python: PathBuf,
    /// Seconds that HiGHS may take for each solve
    #[arg(long, default_value_t = 120)]
    time_limit: u32,
    /// Print a JSON list with a row for each instance
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
enum Family {
    /// The paper's defaults, scaled up: each router requests a fifth of the contents, and caches grow
    Dense,
    /// The paper's Figure 13: each router requests a fiftieth, and caches keep their size
    Sparse,
}

#[derive(Serialize)]
struct Row {
    family: Family,
    contents: u32,
    nccm_seconds: f64,
    nccm_cost: f64,
    nccm_gap: f64,
    highs_lp: highs::Answer,
    highs_ilp: Option<highs::Answer>,
}

fn generate(args: &Args, family: Family, contents: u32) -> Result<Instance> {
    let mut waxman = Waxman::default();
    waxman.routers = Some(args.routers);
    waxman.contents = contents as usize;
    match family {
        Family::Dense => {
            (waxman.requests, waxman.cache_size) = (waxman.contents / 5, f64::from(contents) * 10.0)
        }
        Family::Sparse => waxman.requests = waxman.contents / 50,
    }
    Ok(waxman
        .generate(args.seed)
        .map_err(|error| error.message().to_owned())?)
}

/// The plan and its CPU time. A pool of one thread keeps all the work on that thread's clock.
fn time_nccm(instance: &Instance) -> Result<(Plan, f64)> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    let mut plans = Vec::new();
    let times = [(); RUNS].map(|()| {
        pool.install(|| {
            measure::cpu_time(|| plans.push(instance.solve(Method::Nccm, &Options::default())))
        })
    });
    Ok((
        plans
            .remove(0)
            .map_err(|error| error.message().to_owned())?,
        measure::median(times.map(|time| time.as_secs_f64()).into()),
    ))
}

fn compare(args: &Args, family: Family, contents: u32) -> Result<Row> {
    let instance = generate(args, family, contents)?;
    let (plan, nccm_seconds) = time_nccm(&instance)?;
    let model = tempfile::Builder::new().suffix(".lp").tempfile()?;
    highs::write_model(&instance, model.as_file())?;
    let highs_lp = highs::solve(&args.python, model.path(), args.time_limit, true)?;
    // Problem P starts with its relaxation, and HiGHS overruns its limit on large integer programs.
    let highs_ilp = match highs_lp.cost {
        Some(_) => Some(highs::solve(
            &args.python,
            model.path(),
            args.time_limit,
            false,
        )?),
        None => None,
    };
    let (bound, cost) = (plan.lower_bound(), plan.cost());
    if let Some(relaxed) = highs_lp
        .cost
        .filter(|relaxed| (relaxed - bound).abs() > 1e-6 * bound)
    {
        return Err(format!("HiGHS gives the bound {relaxed}, and the planner {bound}").into());
    }
    // HiGHS calls a plan optimal within 0.01% of its own bound.
    if let Some(best) = highs_ilp
        .as_ref()
        .and_then(|answer| answer.cost)
        .filter(|best| !(bound * (1.0 - 1e-6)..=cost * 1.0002).contains(best))
    {
        return Err(format!(
            "HiGHS gives the optimum {best}, outside the planner's {bound} to {cost}"
        )
        .into());
    }
    Ok(Row {
        family,
        contents,
        nccm_seconds,
        nccm_cost: cost,
        nccm_gap: plan.gap(),
        highs_lp,
        highs_ilp,
    })
}

fn print(row: &Row) {
    let peer = |answer: &highs::Answer| {
        let over = if answer.cost.is_some() { "" } else { ">" };
        format!(
            "{over}{:.3} ({over}{:.1}x)",
            answer.seconds,
            answer.seconds / row.nccm_seconds
        )
    };
    let family = if matches!(row.family, Family::Dense) {
        "dense"
    } else {
        "sparse"
    };
    println!(
        "{family:8}{:>9}{:>10.4}{:>12.1}{:>9.4}%{:>22}{:>22}",
        row.contents,
        row.nccm_seconds,
        row.nccm_seconds * 1e6 / f64::from(row.contents),
        100.0 * row.nccm_gap,
        peer(&row.highs_lp),
        row.highs_ilp.as_ref().map_or("not run".into(), peer),
    );
}

pub fn run(args: &Args) -> Result<()> {
    if !args.json {
        println!(
            "CPU seconds on one thread, and as a multiple of nccm's; {}",
            Machine::detect()
        );
        println!(
            "{:8}{:>9}{:>10}{:>12}{:>10}{:>22}{:>22}",
            "family",
            "contents",
            "nccm",
            "µs/content",
            "gap",
            "HiGHS, relaxation",
            "HiGHS, problem P"
        );
    }
    let mut rows = Vec::new();
    for &family in &args.family {
        for &contents in &args.contents {
            let row = compare(args, family, contents)?;
            if !args.json {
                print(&row);
            }
            rows.push(row);
        }
    }
    if args.json {
        println!("{}", serde_json::to_string_pretty(&rows)?);
    }
    Ok(())
}
