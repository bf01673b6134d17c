//! Every key of a scenario, with its default and range. docs/scenarios.md describes them.

use std::cell::RefCell;
use std::time::Duration;

use netcod_core::Protocol;
use netcod_core::registry::{Part, Registry};
use netcod_core::strategy::Strategy;
use netcod_input::{Error, Result, Warning, limits, text, units};
use toml::Table;

use super::network::{self, Attachment, Layout, LinkOverrides, Medium};
use super::policies::Caching;
use super::reader::ParameterFiles;
use super::{Costs, Document, Section, profile, strategy};
use crate::traces::Dialect;
use crate::workload::Workload;

/// The version of the scenario format that this release writes, and the newest that it reads.
const FORMAT: u64 = 1;
pub(super) const MILLISECOND: Duration = Duration::from_millis(1);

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
    pub warmup: Option<Warmup>,
    pub engine: (&'static str, Engine),
    pub forwarding: &'static str,
    pub payload: &'static str,
    pub protocol: Protocol,
    pub caching: Caching,
    pub strategy: Part<dyn Strategy>,
    pub layout: Layout,
    pub attachments: Vec<Attachment>,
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
    pub parameter_files: ParameterFiles,
}

/// The first part of a run, which its totals leave out.
#[derive(Clone, Copy)]
pub(crate) enum Warmup {
    Time(Duration),
    /// Of a trace's requests, or without one of the duration.
    Share(f64),
}

/// The files that are written beyond the usual ones.
pub(crate) struct Output {
    pub traces: Option<Dialect>,
    pub segments: bool,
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
            let warmup = read_warmup(root, duration)?;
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
            let layout = root.section("topology", network::read_layout)?;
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
                warmup,
                engine,
                forwarding,
                payload,
                protocol,
                caching,
                strategy: strategy::read(root, registry, costs)?,
                layout,
                attachments: root
                    .list("attach", network::read_attachment)?
                    .unwrap_or_default(),
                sources,
                clients,
                links: root.section("links", network::read_links)?,
                media: root
                    .list("media", network::read_medium)?
                    .unwrap_or_default(),
                failures: root.list("failures", read_failure)?.unwrap_or_default(),
                mend_delay: root.section("routes", read_routes)?,
                workload: Workload::read(root, registry, &protocol)?,
                costs,
                output: root.section("output", read_output)?,
                parameter_files: std::mem::take(&mut root.parameter_files),
            })
        })
    }
}

fn read_warmup(root: &mut Section, duration: Duration) -> Result<Option<Warmup>> {
    let given = root.optional("warmup", |text| {
        let (warmup, spelt, is_all) = match text.trim().strip_suffix('%') {
            Some(percent) => {
                let (share, percent) = (units::parse_share(text)?, units::parse_number(percent)?);
                (Warmup::Share(share), format!("{percent}%"), share == 1.0)
            }
            None if units::parse_number(text).is_ok_and(|number| number > 0.0 && number < 1.0) => {
                let error = Error::new(format!("{text} could be seconds or a share"));
                return Err(error.help("write a time like 0.1s, or a share like 10%"));
            }
            None => {
                let time = units::parse_time(text)?;
                (
                    Warmup::Time(time),
                    units::format_time(time),
                    time >= duration,
                )
            }
        };
        match is_all {
            true => Err(Error::new(format!(
                "{spelt} is the whole run, and leaves nothing to measure"
            ))),
            false => Ok((warmup, spelt)),
        }
    })?;
    Ok(given.map(|(warmup, spelt)| {
        root.record("warmup", spelt);
        warmup
    }))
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
