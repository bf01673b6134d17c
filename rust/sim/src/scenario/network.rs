//! The keys that describe the network: `[topology]`, `[[attach]]`, `[links]` and `[[media]]`.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use netcod_input::{Error, Result, bandwidth, limits, quote};

use super::config::MILLISECOND;
use super::{Section, WaxmanShape};
use crate::Role;

const LEAST_RATE: u64 = 1000;
const DELAYS: RangeInclusive<Duration> = Duration::ZERO..=Duration::from_secs(3600);
const QUEUES: RangeInclusive<u64> = 1..=100_000_000;

pub(crate) enum Layout {
    File(PathBuf),
    Inline(String),
    TwoTier(TwoTier),
    Waxman(WaxmanShape),
    /// With the clients at each router that has any.
    Regular(Regular, usize),
}

#[derive(Clone, Copy)]
pub(crate) enum Regular {
    Line { routers: usize },
    Tree { depth: usize, fanout: usize },
    Grid { rows: usize, columns: usize },
}

/// New sources or clients, each on a link of its own to a node of the topology.
pub(crate) struct Attachment {
    pub nodes: Vec<String>,
    pub role: Role,
    /// At each of the nodes.
    pub count: usize,
    pub rate: u64,
    pub delay: Duration,
    pub queue: u32,
}

pub(crate) struct TwoTier {
    pub cores: usize,
    pub edges: usize,
    pub clients: usize,
    pub regions: usize,
    pub edge_links: usize,
    pub client_links: usize,
    pub client_rate_mean: u64,
    pub client_rate_deviation: u64,
    pub client_rate_min: u64,
}

pub(crate) struct LinkOverrides {
    pub router_rate: Option<u64>,
    pub client_rate: Option<u64>,
    pub delay: Option<Duration>,
    pub queue: Option<u32>,
    pub loss: Option<f64>,
    pub client_trace: Option<ClientTrace>,
}

/// The bandwidth traces that the clients' links follow.
pub(crate) struct ClientTrace {
    pub path: PathBuf,
    pub unit: Option<String>,
    /// Whether each link takes a trace, and a place in it, at random.
    pub is_shuffled: bool,
}

/// Nodes that all hear each other, and take turns to send.
pub(crate) struct Medium {
    pub nodes: Vec<String>,
    pub rate: u64,
    pub delay: Duration,
    /// At each sender.
    pub queue: u32,
    /// For each receiver.
    pub loss: f64,
}

/// A file wins over inline text, and that over a generator, so that `--topology` alone replaces
/// the network of any scenario.
pub(super) fn read_layout(section: &mut Section) -> Result<Layout> {
    let file = section.file("file", crate::experiment::TOPOLOGY_COPY)?;
    let read_text = |section: &mut Section| section.optional_text("text");
    let (winner, layout) = match file {
        Some(path) => {
            section.overruled("file", "topology.file gives the network", read_text)?;
            ("file", Layout::File(path))
        }
        None => match read_text(section)? {
            Some(text) => ("text", Layout::Inline(text)),
            None => return read_generator(section),
        },
    };
    let reason = format!("topology.{winner} gives the network");
    section.overruled(winner, &reason, read_generator)?;
    Ok(layout)
}

fn read_generator(section: &mut Section) -> Result<Layout> {
    let generators = ["two-tier", "waxman", "line", "tree", "grid"].map(|name| (name, ()));
    let (generator, ()) = section.choice("generator", &generators)?;
    if generator == "waxman" {
        return WaxmanShape::read(section).map(Layout::Waxman);
    }
    let mut count = |key, default| {
        Ok::<_, Error>(section.count(key, default, 1..=limits::NODES as u64)? as usize)
    };
    let regular = match generator {
        "line" => Some(Regular::Line {
            routers: count("routers", 3)?,
        }),
        "tree" => Some(Regular::Tree {
            depth: count("depth", 3)?,
            fanout: count("fanout", 2)?,
        }),
        "grid" => Some(Regular::Grid {
            rows: count("rows", 3)?,
            columns: count("columns", 3)?,
        }),
        _ => None,
    };
    if let Some(regular) = regular {
        return Ok(Layout::Regular(regular, count("clients", 1)?));
    }
    Ok(Layout::TwoTier(TwoTier {
        cores: count("cores", 10)?,
        edges: count("edges", 35)?,
        clients: count("clients", 123)?,
        regions: count("regions", 16)?,
        edge_links: count("edge_links", 3)?,
        client_links: count("client_links", 2)?,
        client_rate_mean: section.rate("client_rate_mean", 4_000_000, LEAST_RATE)?,
        client_rate_deviation: section.rate("client_rate_deviation", 1_500_000, 0)?,
        client_rate_min: section.rate("client_rate_min", 1_500_000, LEAST_RATE)?,
    }))
}

pub(super) fn read_attachment(section: &mut Section) -> Result<Attachment> {
    let nodes = section.texts("nodes", &[])?;
    section.require("nodes", nodes.first())?;
    let role = section.optional_choice(
        "role",
        &[("source", Role::Source), ("client", Role::Client)],
    )?;
    Ok(Attachment {
        nodes,
        role: section.require("role", role)?.1,
        count: section.count("count", 1, 1..=limits::NODES as u64)? as usize,
        rate: section.rate("rate", 100_000_000, LEAST_RATE)?,
        delay: section.time("delay", MILLISECOND, DELAYS)?,
        queue: section.count("queue", 100, QUEUES)? as u32,
    })
}

pub(super) fn read_links(section: &mut Section) -> Result<LinkOverrides> {
    let client_trace = read_client_trace(section)?;
    if client_trace.is_some() {
        section.ignore("client_rate", "links.client_trace gives the rates");
    }
    Ok(LinkOverrides {
        client_trace,
        router_rate: section.optional_rate("router_rate", LEAST_RATE)?,
        client_rate: section.optional_rate("client_rate", LEAST_RATE)?,
        delay: section.optional_time("delay", DELAYS)?,
        queue: section
            .optional_count("queue", QUEUES)?
            .map(|packets| packets as u32),
        loss: section.optional_share("loss")?,
    })
}

pub(super) fn read_medium(section: &mut Section) -> Result<Medium> {
    let nodes = section.texts("nodes", &[])?;
    section.require("nodes", nodes.first())?;
    let rate = section.optional_rate("rate", LEAST_RATE)?;
    Ok(Medium {
        nodes,
        rate: section.require("rate", rate)?,
        delay: section.time("delay", MILLISECOND, DELAYS)?,
        queue: section.count("queue", 100, QUEUES)? as u32,
        loss: section.optional_share("loss")?.unwrap_or(0.0),
    })
}

fn read_client_trace(section: &mut Section) -> Result<Option<ClientTrace>> {
    let Some(path) = section.file("client_trace", crate::experiment::BANDWIDTH_COPY)? else {
        for key in ["trace_unit", "trace_shuffle"] {
            section.ignore(key, "there is no links.client_trace");
        }
        return Ok(None);
    };
    // The stored copy has its units.
    let unit = section.optional("trace_unit", |unit| match bandwidth::is_rate(unit) {
        true => Ok(unit.to_owned()),
        false => Err(Error::new(format!(
            "{} is not a unit of rates, such as kbps",
            quote(unit)
        ))),
    })?;
    let is_shuffled = section.flag("trace_shuffle", false)?;
    Ok(Some(ClientTrace {
        path,
        unit,
        is_shuffled,
    }))
}
