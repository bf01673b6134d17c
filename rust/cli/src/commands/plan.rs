//! `netcod plan`.

use std::path::{Path, PathBuf};

use netcod_input::units::{format_time, parse_count, parse_number, parse_share, parse_time};
use netcod_input::{Error, Result, Warning, output, quote};
use netcod_plan::{Instance, Method, Options, Placement, Plan, Waxman};

use crate::terminal;

#[derive(clap::Args)]
pub struct Args {
    /// An instance: routers, links and contents, as JSON
    #[arg(required_unless_present = "generate")]
    file: Option<PathBuf>,
    /// nccm, nccm-paper, exact, lp, no-cache, random or greedy
    #[arg(long, default_value = "nccm")]
    method: String,
    /// Route and cost the placement in this plan file, in place of choosing one
    #[arg(long, value_name = "PLAN", conflicts_with = "method")]
    placement: Option<PathBuf>,
    /// Print the plan as JSON
    #[arg(long)]
    json: bool,
    /// Draw the plan in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// The most iterations of nccm and nccm-paper
    #[arg(long, value_name = "N", default_value_t = Options::default().iterations,
          value_parser = clap::value_parser!(u32).range(1..))]
    iterations: u32,
    /// Stop each search this close to its bound, such as 1%
    #[arg(
        long,
        value_name = "SHARE",
        default_value = "0",
        allow_hyphen_values = true
    )]
    tolerance: String,
    /// When exact gives its best plan so far, such as 90 or 10min [default: 60s]
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    time_limit: Option<String>,
    /// The seed of random and of --generate
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// Print a random instance on a Waxman graph, and plan nothing. The keys are routers, intensity,
    /// alpha, mu, contents, requests, chunk_size, cache_size, content_size and cache_cost
    #[arg(long, value_name = "KEY=VALUE", num_args = 0..,
          conflicts_with_all = ["file", "method", "placement", "svg", "iterations", "tolerance", "time_limit"])]
    generate: Option<Vec<String>>,
}

pub fn run(args: Args) -> Result<()> {
    let Some(file) = &args.file else {
        let waxman = waxman(args.generate.as_deref().unwrap_or_default())?;
        return terminal::print(waxman.generate(args.seed)?.to_json().trim_end());
    };
    let method: Method = args.method.parse()?;
    let options = options(&args, method)?;
    if let Some(picture) = &args.svg {
        args.file
            .iter()
            .chain(&args.placement)
            .try_for_each(|input| refuse_overwrite(picture, input))?;
    }
    let instance = Instance::read(file)?;
    let (plan, name) = match &args.placement {
        Some(path) => (
            instance.evaluate(&Placement::read(path, &instance)?, &options)?,
            "given",
        ),
        None => (instance.solve(method, &options)?, method.name()),
    };
    if let Some(limit) = options.time_limit.filter(|_| plan.timed_out()) {
        let message = format!(
            "the time limit of {} ended the search, so this plan may not be the best",
            format_time(limit)
        );
        terminal::tell(
            Warning::new(message).help("the gap bounds its excess; --time-limit allows longer"),
        );
    }
    terminal::print(
        if args.json {
            plan.to_json(&instance)
        } else {
            tables(&instance, &plan, name)
        }
        .trim_end(),
    )?;
    args.svg.map_or(Ok(()), |path| {
        output::write_file(path, plan.to_svg(&instance))
    })
}

fn options(args: &Args, method: Method) -> Result<Options> {
    if args.time_limit.is_some() && method != Method::Exact {
        return Err(Error::new("--time-limit applies only to --method exact")
            .help("--tolerance and --iterations shorten the other methods"));
    }
    let time_limit = parse_time(args.time_limit.as_deref().unwrap_or("60s"));
    let mut options = Options::default();
    options.iterations = args.iterations;
    options.seed = args.seed;
    options.tolerance = parse_share(&args.tolerance).map_err(|error| error.about("--tolerance"))?;
    options.time_limit = Some(time_limit.map_err(|error| error.about("--time-limit"))?);
    Ok(options)
}

fn refuse_overwrite(picture: &Path, input: &Path) -> Result<()> {
    match (picture.canonicalize(), input.canonicalize()) {
        (Ok(a), Ok(b)) if a == b => Err(Error::new("the picture would replace an input")
            .in_file(picture)
            .help("give --svg another name")),
        _ => Ok(()),
    }
}

fn waxman(settings: &[String]) -> Result<Waxman> {
    const KEYS: [&str; 10] = [
        "routers",
        "intensity",
        "alpha",
        "mu",
        "contents",
        "requests",
        "chunk_size",
        "cache_size",
        "content_size",
        "cache_cost",
    ];
    let mut waxman = Waxman::default();
    for setting in settings {
        let (key, value) = netcod_input::assignment::split("--generate", setting)?;
        let number = || parse_number(value).map_err(|error| error.about(key));
        let count = || {
            parse_count(value)
                .map(|count| count as usize)
                .map_err(|error| error.about(key))
        };
        match key.trim().to_lowercase().replace('-', "_").as_str() {
            "routers" => waxman.routers = Some(count()?),
            "intensity" => waxman.intensity = number()?,
            "alpha" => waxman.alpha = number()?,
            "mu" => waxman.mu = number()?,
            "contents" => waxman.contents = count()?,
            "requests" => waxman.requests = count()?,
            "chunk_size" => waxman.chunk_size = number()?,
            "cache_size" => waxman.cache_size = number()?,
            "content_size" => waxman.content_size = number()?,
            "cache_cost" => waxman.cache_cost = number()?,
            _ => return Err(Error::new(format!("unknown key {}", quote(key))).suggest(key, KEYS)),
        }
    }
    Ok(waxman)
}

/// Eight significant digits, without trailing zeros.
fn figure(value: f64) -> String {
    format!("{value:.7e}").parse().unwrap_or(value).to_string()
}

fn tables(instance: &Instance, plan: &Plan, method: &str) -> String {
    let network = instance.network();
    let gap = match plan.gap() {
        gap if gap.is_finite() => format!("{:.3}%", 100.0 * gap),
        _ => "infinite".into(),
    };
    let summary = [
        ("method", method.to_owned()),
        ("cost", figure(plan.cost())),
        ("  bandwidth", figure(plan.bandwidth_cost())),
        ("  cache", figure(plan.cache_cost())),
        ("lower bound", figure(plan.lower_bound())),
        ("gap", gap),
    ];
    let mut placement = vec![["router", "content", "chunks"].map(String::from)];
    let mut flows = vec![["router", "content", "asks (chunks)"].map(String::from)];
    for router in network.routers() {
        for entry in plan.flow_table(router) {
            let row = |last| {
                [
                    network.name(router).into(),
                    instance.content(entry.content).name().into(),
                    last,
                ]
            };
            if entry.cached > 0.0 {
                placement.push(row(figure(entry.cached)));
            }
            if !entry.interfaces.is_empty() {
                let ask = |&(neighbour, chunks)| {
                    format!("{} ({})", network.name(neighbour), figure(chunks))
                };
                flows.push(row(entry
                    .interfaces
                    .iter()
                    .map(ask)
                    .collect::<Vec<_>>()
                    .join(", ")));
            }
        }
    }
    let table = |rows: &[[String; 3]]| {
        if rows.len() > 1 {
            terminal::columns(rows)
        } else {
            "empty".into()
        }
    };
    format!(
        "{}\n\nPlacement\n{}\n\nFlow tables\n{}",
        terminal::columns(&summary.map(|(name, value)| [name.to_owned(), value])),
        table(&placement),
        table(&flows),
    )
}
