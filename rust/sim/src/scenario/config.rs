//! Every key of a scenario, with its default and range. docs/scenarios.md describes them.

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use netcod_core::Protocol;
use netcod_core::registry::{Part, Registry};
use netcod_core::strategy::Strategy;
use netcod_input::{Error, Result, Warning, limits, text};
use toml::Table;

use super::policies::Caching;
use super::{Costs, Document, Section, WaxmanShape, profile, strategy};
use crate::traces::Dialect;
use crate::workload::Workload;

/// The version of the scenario format that this release writes, and the newest that it reads.
const FORMAT: u64 = 1;
const MILLISECOND: Duration = Duration::from_millis(1);
const LEAST_RATE: u64 = 1000;
const DELAYS: RangeInclusive<Duration> = Duration::ZERO..=Duration::from_secs(3600);
const QUEUES: RangeInclusive<u64> = 1..=100_000_000;

/// The host that runs a scenario.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The built-in event queue and links.
    Embedded,
    /// The user's ndnSIM tree.
    NdnSim,
    /// Stock ns-3.
    Ns3,
}

pub(crate) struct Config {
    pub name: String,
    pub profile: &'static str,
    pub seed: u64,
    pub duration: Duration,
    pub engine: (&'static str, Engine),
    pub forwarding: &'static str,
    pub payload: &'static str,
    pub protocol: Protocol,
    pub caching: Caching,
    pub strategy: Part<dyn Strategy>,
    pub layout: Layout,
    pub sources: Vec<String>,
    pub clients: Vec<String>,
    pub links: LinkOverrides,
    pub media: Vec<Medium>,
    pub failures: Vec<Failure>,
    /// How long routes take to follow a failure or its end; `None` if they never do.
    pub mend_delay: Option<Duration>,
    pub workload: Workload,
    pub costs: Option<Costs>,
    pub output: Output,
}

/// The files that are written beyond the usual ones.
pub(crate) struct Output {
    pub traces: Option<Dialect>,
    pub segments: bool,
}

pub(crate) enum Layout {
    File(PathBuf),
    Inline(String),
    TwoTier(TwoTier),
    Waxman(WaxmanShape),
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

pub(crate) struct Failure {
    pub link: [String; 2],
    pub at: Duration,
    pub until: Option<Duration>,
}

impl Config {
    /// The longest run, and so the longest time that any key takes.
    pub const LONGEST: Duration = Duration::from_secs(1_000_000);

    /// Gives the settings, and the scenario with every default filled in.
    pub fn read(
        document: &Document,
        registry: &Registry,
        warnings: &RefCell<Vec<Warning>>,
    ) -> Result<(Self, Table)> {
        let mut defaults = profile::keys(document)?;
        profile::underlay(&mut defaults, &document.defaults);
        Section::read(document, &defaults, warnings, |root| {
            let format = root.count("format", FORMAT, 1..=u64::MAX)?;
            if format > FORMAT {
                let message =
                    format!("this scenario has format {format}; this netcod reads {FORMAT}");
                return Err(root.locate("format", Error::new(message).help("use a newer netcod")));
            }
            let stem = document
                .path()
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy();
            let name = root.text("name", &text::composed(&stem))?;
            let profile = profile::read(root, document)?;
            let seed = root.count("seed", 1, 0..=u64::MAX)?;
            let duration = root.time(
                "duration",
                Duration::from_secs(200),
                MILLISECOND..=Self::LONGEST,
            )?;
            let engines = [
                ("embedded", Engine::Embedded),
                ("ndnsim", Engine::NdnSim),
                ("ns3", Engine::Ns3),
            ];
            let engine = root.choice("engine", &engines)?;
            let forwardings = [("coded", ()), ("coded-aware", ()), ("uncoded", ())];
            let (forwarding, ()) = root.choice("forwarding", &forwardings)?;
            let (payload, real) =
                root.choice("payload", &[("real", true), ("coefficients", false)])?;
            let caching = Caching::read(root, registry)?;

            let mut protocol = root.section("protocol", read_protocol)?;
            protocol.real_payloads = real;
            protocol.download_tokens = forwarding == "coded-aware";
            if forwarding == "uncoded" {
                protocol.generation_size = 1;
            }
            let layout = root.section("topology", read_layout)?;
            root.allow("costs");
            let costs = (root.has("costs") || matches!(layout, Layout::Waxman(_)))
                .then(|| root.section("costs", Costs::read))
                .transpose()?;
            let (sources, clients) = root.section("nodes", |nodes| {
                Ok((
                    nodes.texts("sources", &["auto"])?,
                    nodes.texts("clients", &["auto"])?,
                ))
            })?;
            Ok(Self {
                name,
                profile,
                seed,
                duration,
                engine,
                forwarding,
                payload,
                protocol,
                caching,
                strategy: strategy::read(root, registry, costs)?,
                layout,
                sources,
                clients,
                links: root.section("links", read_links)?,
                media: root.list("media", read_medium)?.unwrap_or_default(),
                failures: root.list("failures", read_failure)?.unwrap_or_default(),
                mend_delay: root.section("routes", read_routes)?,
                workload: Workload::read(root, registry, &protocol)?,
                costs,
                output: root.section("output", read_output)?,
            })
        })
    }
}

fn read_protocol(section: &mut Section) -> Result<Protocol> {
    let mut protocol = Protocol::default();
    protocol.packet_size = section.bytes("packet_size", protocol.packet_size, 1..=65_536)?;
    let sizes = 1..=limits::GENERATION_SIZE as u64;
    protocol.generation_size =
        section.count("generation_size", protocol.generation_size.into(), sizes)? as u16;
    let lifetimes = MILLISECOND..=Duration::from_secs(3600);
    protocol.interest_lifetime = section
        .time(
            "interest_lifetime",
            protocol.interest_lifetime.into(),
            lifetimes,
        )?
        .into();
    protocol.interest_size = section.bytes("interest_size", protocol.interest_size, 1..=8800)?;
    protocol.data_overhead = section.bytes("data_overhead", protocol.data_overhead, 0..=8800)?;
    protocol.repair = section.flag("repair", false)?;
    protocol.nacks = section.flag("nacks", false)?;
    protocol.forget_downloads = section.flag("forget_downloads", false)?;
    Ok(protocol)
}

/// A file wins over inline text, and that over a generator, so that `--topology` alone replaces
/// the network of any scenario.
fn read_layout(section: &mut Section) -> Result<Layout> {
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
    let (_, is_waxman) = section.choice("generator", &[("two-tier", false), ("waxman", true)])?;
    if is_waxman {
        return WaxmanShape::read(section).map(Layout::Waxman);
    }
    let mut count = |key, default| {
        Ok::<_, Error>(section.count(key, default, 1..=limits::NODES as u64)? as usize)
    };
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

fn read_output(section: &mut Section) -> Result<Output> {
    let has_traces = section.flag("traces", false)?;
    let dialects = [("ndnsim", Dialect::NdnSim), ("upstream", Dialect::Upstream)];
    let (_, dialect) = section.choice("dialect", &dialects)?;
    if !has_traces && dialect == Dialect::Upstream {
        section.warn_unused("dialect", "there are no traces; add --traces");
    }
    Ok(Output {
        traces: has_traces.then_some(dialect),
        segments: section.flag("segments", false)?,
    })
}

fn read_links(section: &mut Section) -> Result<LinkOverrides> {
    Ok(LinkOverrides {
        router_rate: section.optional_rate("router_rate", LEAST_RATE)?,
        client_rate: section.optional_rate("client_rate", LEAST_RATE)?,
        delay: section.optional_time("delay", DELAYS)?,
        queue: section
            .optional_count("queue", QUEUES)?
            .map(|packets| packets as u32),
        loss: section.optional_share("loss")?,
    })
}

fn read_medium(section: &mut Section) -> Result<Medium> {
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

fn read_routes(section: &mut Section) -> Result<Option<Duration>> {
    if !section.flag("mend", false)? {
        section.ignore("delay", "routes.mend is false");
        return Ok(None);
    }
    let any_time = Duration::ZERO..=Config::LONGEST;
    section.time("delay", 100 * MILLISECOND, any_time).map(Some)
}

fn read_failure(section: &mut Section) -> Result<Failure> {
    let link = <[String; 2]>::try_from(section.texts("link", &[])?).map_err(|_| {
        section.invalid(
            "link",
            Error::new("expected the link's two ends, as [\"A\", \"B\"]"),
        )
    })?;
    let at = section.time("at", Duration::ZERO, Duration::ZERO..=Config::LONGEST)?;
    Ok(Failure {
        link,
        at,
        until: section.optional_time("until", at..=Config::LONGEST)?,
    })
}
