//! What coding gains: coded beside uncoded, and beside what the links allow.

mod medium;
mod networks;

use netcod_input::{Error, Result};
use netcod_report::{Claim, Figure, Page, PlotKind, Sample, Series, Table, number};

use self::networks::{Network, Shape};
use super::options::Options;
use super::variants::{Variant, VariantRuns};
use crate::Context;

/// A line's name, its profile and its forwarding.
type System = (&'static str, &'static str, &'static str);
const CODED: System = ("coded", "modern", "coded-aware");
const UNCODED: System = ("uncoded", "modern", "uncoded");
const PAPER: System = ("coded, profile paper", "paper", "coded");
const SYSTEMS: [System; 3] = [CODED, UNCODED, PAPER];

/// The share of its limit that a coded download should reach.
const NEAR: f64 = 0.8;

/// One figure: a network at each place on its axis.
struct Panel {
    slug: &'static str,
    title: &'static str,
    axis: &'static str,
    networks: Vec<(f64, Network)>,
}

fn panels() -> [Panel; 3] {
    let network = |shape, loss| Network { shape, loss };
    [
        Panel {
            slug: "loss",
            title: "Two links of 10 Mbit/s",
            axis: "Loss on each link (%)",
            networks: [0.0, 1.0, 2.0, 5.0, 10.0]
                .map(|percent| (percent, network(Shape::Line(2), percent / 100.0)))
                .into(),
        },
        Panel {
            slug: "hops",
            title: "A line of 10 Mbit/s links that each lose 5%",
            axis: "Links",
            networks: [1, 2, 4, 6, 8]
                .map(|links| (links.into(), network(Shape::Line(links), 0.05)))
                .into(),
        },
        Panel {
            slug: "paths",
            title: "Clients that share 2 Mbit/s paths, at 1% loss",
            axis: "Paths to each client",
            networks: [1, 2, 3, 4]
                .map(|paths| (paths.into(), network(Shape::Combination(paths), 0.01)))
                .into(),
        },
    ]
}

fn variant(network: Network, (_, profile, forwarding): System) -> Variant {
    Variant::of("download")
        .with("profile", profile)
        .with("forwarding", forwarding)
        .with("links.loss", network.loss)
        .with("workload.file_packets", network.file_packets())
        .with("topology.text", network.topology())
}

pub fn run(options: &Options, context: Context) -> Result<Page> {
    if options.topology.is_some() || options.journal_topology.is_some() {
        return Err(Error::new(
            "coding-gain has networks of its own, and takes no topology",
        ));
    }
    let panels = panels();
    let mut networks = Vec::new();
    for &(_, network) in panels.iter().flat_map(|panel| &panel.networks) {
        if !networks.contains(&network) {
            networks.push(network);
        }
    }
    let variants = networks
        .iter()
        .flat_map(|&network| SYSTEMS.map(|system| variant(network, system)));
    let runs = Runs(VariantRuns::run("download", variants, options, context)?);

    let mut page = Page::new("What coding gains");
    page.paragraph(format!(
        "Each client downloads the same file, for 26 s or more, over {}. Both coded and uncoded run under the \
         profile modern, so both repair losses at each hop. A limit is the min-cut, less losses and headers. \
         Where clients share paths, the source feeds twice as many routers as a client has paths, and each \
         choice of routers has a client. Without coding, every packet must then go to more than half of them.",
        options.seeds_in_words()
    ));
    for panel in &panels {
        page.figure(runs.figure(panel));
        page.table(runs.table(panel));
        page.claim(runs.nears_limit(panel));
    }
    let shared = panels[2].networks.iter().filter(|&&(paths, _)| paths > 1.0);
    page.claim(Claim::all(
        "On shared paths, coding gives more than any uncoded scheme could",
        shared.map(|&(paths, network)| {
            let limit = network.uncoded_limit().into();
            Claim::exceeds(
                format!("with {paths} paths"),
                &runs.goodput(network, CODED),
                &limit,
            )
        }),
    ));
    medium::add(&mut page, options, context)?;
    Ok(page)
}

struct Runs(VariantRuns);

impl Runs {
    /// In Mbit/s.
    fn goodput(&self, network: Network, system: System) -> Sample {
        self.0.sample(&variant(network, system), |summary| {
            summary
                .figure("goodput_mean_bps")
                .map_or(f64::NAN, |rate| rate / 1e6)
        })
    }

    fn figure(&self, panel: &Panel) -> Figure {
        let places = || panel.networks.iter().copied();
        let measured = SYSTEMS.map(|system| {
            Series::new(
                system.0,
                places().map(|(x, network)| (x, self.goodput(network, system))),
            )
        });
        let limit = |name: &str, of: fn(Network) -> Option<f64>| {
            Series::new(
                name,
                places().filter_map(|(x, network)| Some((x, of(network)?))),
            )
            .published()
        };
        let limits = [
            limit("coded limit", |network| Some(network.coded_limit())).like(CODED.0),
            limit("uncoded limit", |network| Some(network.uncoded_limit())).like(UNCODED.0),
        ];
        let is_line = places().all(|(_, network)| network.end_to_end_limit().is_some());
        let end_to_end =
            is_line.then(|| limit("limit without repair", Network::end_to_end_limit).like(PAPER.0));
        Figure::new(
            format!("coding-gain-{}", panel.slug),
            panel.title,
            PlotKind::Lines,
        )
        .axes(panel.axis, "Goodput of a client (Mbit/s)")
        .series(measured.into_iter().chain(limits).chain(end_to_end))
    }

    fn table(&self, panel: &Panel) -> Table {
        let header = [panel.axis, "coded limit", "uncoded limit"];
        let mut table = Table::new("", header.into_iter().chain(SYSTEMS.map(|system| system.0)));
        for &(x, network) in &panel.networks {
            let limits = [network.coded_limit(), network.uncoded_limit()].map(number::show);
            let measured = SYSTEMS.map(|system| self.goodput(network, system).to_string());
            table.row([number::short(x)].into_iter().chain(limits).chain(measured));
        }
        table
    }

    fn nears_limit(&self, panel: &Panel) -> Claim {
        let parts = panel.networks.iter().map(|&(x, network)| {
            let share = self
                .goodput(network, CODED)
                .map(|rate| rate / network.coded_limit());
            Claim::exceeds(format!("at {x}"), &share, &NEAR.into())
        });
        let says = format!(
            "{}: coding reaches {}% of its limit",
            panel.title,
            100.0 * NEAR
        );
        Claim::all(says, parts)
    }
}
