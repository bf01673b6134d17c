//! `netcod topology`.

use std::path::PathBuf;

use netcod_input::units::{format_rate, format_time};
use netcod_input::{Error, Result, Topology, output};

use crate::terminal;

/// The version of the JSON.
const FORMAT: u32 = 1;
/// The summary names this many cut-off nodes; the JSON names all.
const NAMED_NODES: usize = 50;
const CUT_OFF_FILL: &str = "#f28e2b";

#[derive(clap::Args)]
pub struct Args {
    /// A topology in ndnSIM's annotated format, GraphML or GML, or from Mini-NDN, BRITE, Inet or Rocketfuel
    file: PathBuf,
    /// Print the summary as JSON
    #[arg(long)]
    json: bool,
    /// Draw the network in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let topology = Topology::read(&args.file)?;
    topology.warnings.iter().for_each(terminal::tell);
    let cut_off = topology.cut_off();

    if let Some(path) = &args.svg {
        if path
            .canonicalize()
            .is_ok_and(|path| args.file.canonicalize().is_ok_and(|file| file == path))
        {
            return Err(Error::new("the drawing would replace the topology")
                .in_file(path)
                .help("give --svg another name"));
        }
        let mut drawing = topology.draw();
        for &node in &cut_off {
            drawing.node(node).fill(CUT_OFF_FILL).note("cut off");
        }
        output::write_file(path, drawing.to_svg())?;
    }

    let cut_off: Vec<_> = cut_off
        .iter()
        .map(|&node| topology.nodes[node].name.as_str())
        .collect();
    terminal::print(if args.json {
        json(&topology, &cut_off)
    } else {
        summary(&topology, &cut_off)
    })
}

fn json(topology: &Topology, cut_off: &[&str]) -> String {
    let warnings = topology
        .warnings
        .iter()
        .map(|warning| serde_json::json!({"message": warning.message(), "line": warning.line()}));
    let json = serde_json::json!({
        "format": FORMAT,
        "nodes": topology.nodes.len(),
        "links": topology.link_count(),
        "loops": topology.loops.len(),
        "cut_off": cut_off,
        "warnings": warnings.collect::<Vec<_>>(),
    });
    format!("{json:#}")
}

fn summary(topology: &Topology, cut_off: &[&str]) -> String {
    let links = || topology.links.iter();
    let lossy = || links().filter(|link| link.loss > 0.0);
    let percent = |loss: f64| format!("{}%", (100.0 * loss) as f32);
    let mut names = cut_off[..cut_off.len().min(NAMED_NODES)].join(", ");
    if cut_off.len() > NAMED_NODES {
        names += &format!(
            " and {} more, which --json lists",
            cut_off.len() - NAMED_NODES
        );
    }
    let rows = [
        ("nodes", Some(topology.nodes.len().to_string())),
        ("links", Some(topology.link_count().to_string())),
        (
            "links per node",
            range(topology.neighbours().iter().map(Vec::len), |count| {
                count.to_string()
            }),
        ),
        ("rate", range(links().map(|link| link.rate), format_rate)),
        ("delay", range(links().map(|link| link.delay), format_time)),
        (
            "metric",
            range(links().map(|link| link.metric), |metric| metric.to_string()),
        ),
        (
            "queue",
            range(links().map(|link| link.queue), |queue| queue.to_string())
                .map(|range| range + " packets"),
        ),
        (
            "loss",
            range(lossy().map(|link| link.loss), percent)
                .map(|range| format!("{range} on {} of the links", lossy().count())),
        ),
        (
            "cut off",
            Some(if cut_off.is_empty() {
                "none".into()
            } else {
                names
            }),
        ),
    ];
    let rows: Vec<_> = rows
        .into_iter()
        .filter_map(|(name, value)| Some([name.to_owned(), value?]))
        .collect();
    terminal::columns(&rows)
}

/// "least to most", or the one value that all have.
fn range<T: Copy + PartialOrd>(
    mut values: impl Iterator<Item = T>,
    show: impl Fn(T) -> String,
) -> Option<String> {
    let first = values.next()?;
    let (least, most) = values.fold((first, first), |(least, most), value| {
        (
            if value < least { value } else { least },
            if value > most { value } else { most },
        )
    });
    Some(if least == most {
        show(least)
    } else {
        format!("{} to {}", show(least), show(most))
    })
}
