//! A network with its routers coloured by hit rate.

use std::collections::BTreeMap;

use netcod_input::svg::Svg;
use netcod_input::table::text_cell;
use netcod_input::topology::draw::Shape;
use netcod_input::{Result, Topology};
use netcod_sim::Role;
use netcod_sim::results::{LinkRow, Results};

use super::Sample;
use super::measured::Node;

/// A picture of a network, which a page stores as figures/SLUG.svg and figures/SLUG.csv.
#[derive(Clone, Debug)]
pub struct HitRateMap {
    pub(super) slug: String,
    pub(super) title: String,
    pub(super) caption: String,
    pub(super) svg: String,
    pub(super) rows: Vec<Vec<String>>,
}

impl HitRateMap {
    /// Any drawing, such as that of `Topology::draw`. `svg` goes into the page as it is.
    pub(crate) fn new(slug: impl Into<String>, title: impl Into<String>, svg: String) -> Self {
        Self {
            slug: slug.into(),
            title: title.into(),
            caption: String::new(),
            svg,
            rows: Vec::new(),
        }
    }

    /// Each router's hit rate, as the mean over `runs`, which must all have used `topology`.
    pub fn hit_rates<'a>(
        slug: impl Into<String>,
        title: impl Into<String>,
        topology: &Topology,
        runs: impl IntoIterator<Item = &'a Results>,
    ) -> Self {
        let node = |name: &String, role, hit_rate| Node {
            name: name.clone(),
            role,
            hit_rate,
        };
        let nodes = |run: &Results| {
            let linked = run
                .links
                .iter()
                .map(|link| node(&link.from, link.from_role, None));
            let routers = run
                .routers
                .iter()
                .map(|row| node(&row.router, row.tier, row.hit_rate));
            linked.chain(routers).collect()
        };
        let runs: Vec<Vec<Node>> = runs.into_iter().map(nodes).collect();
        Self::of_nodes(slug, title, topology, runs.iter().map(Vec::as_slice))
    }

    pub(super) fn of_nodes<'a>(
        slug: impl Into<String>,
        title: impl Into<String>,
        topology: &Topology,
        runs: impl Iterator<Item = &'a [Node]>,
    ) -> Self {
        let mut known: BTreeMap<&str, (Role, Vec<_>)> = BTreeMap::new();
        for (place, nodes) in (0..).zip(runs) {
            for node in nodes {
                let (_, rates) = known.entry(&node.name).or_insert((node.role, Vec::new()));
                rates.extend(node.hit_rate.map(|rate| (place, rate)));
            }
        }
        let header = ["node", "role", "hit_rate", "ci95_low", "ci95_high", "runs"];
        let mut rows = vec![header.map(str::to_owned).to_vec()];
        let (mut drawing, mut sources) = (topology.draw(), Vec::new());
        for (index, node) in topology.nodes.iter().enumerate() {
            // A name that was read from a table may still bear its guard against spreadsheets.
            let cell = text_cell(&node.name);
            let found = known.get(node.name.as_str()).or(known.get(cell.as_str()));
            let (style, role) = (drawing.node(index), found.map(|(role, _)| role));
            let rate =
                found.and_then(|(_, rates)| rates.iter().copied().collect::<Sample>().estimate());
            match (role, rate) {
                (Some(Role::Source), _) => {
                    sources.push(index);
                    style.shape(Shape::Square).fill(SOURCE).note("source")
                }
                (Some(Role::Client), _) => style.shape(Shape::Diamond).fill(CLIENT).note("client"),
                (None, _) if node.name.starts_with(LinkRow::MEDIUM) => style
                    .shape(Shape::Square)
                    .fill("#fff")
                    .note("shared medium"),
                (_, None) => style.fill("#fff").note("no Interests"),
                (_, Some(rate)) => style
                    .fill(super::plot::ramp(rate.mean))
                    .note(format!("hit rate {rate}")),
            };
            if let (Some(role), Some(rate)) = (role, rate) {
                let names = [cell, role.name().to_owned()];
                rows.push(names.into_iter().chain(rate.cells()).collect());
            }
        }
        if !sources.is_empty() {
            drawing.roots(sources);
        }
        let title = title.into();
        let svg = with_legend(&drawing.to_svg(), &title);
        Self {
            rows,
            ..Self::new(slug, title, svg)
        }
    }

    pub(crate) fn caption(mut self, caption: impl Into<String>) -> Self {
        self.caption = caption.into();
        self
    }

    pub(super) fn to_csv(&self) -> Result<Option<Vec<u8>>> {
        let csv = (!self.rows.is_empty()).then(|| crate::text::to_csv(self.rows.clone()));
        csv.transpose()
    }
}

const SOURCE: &str = "#d55e00";
const CLIENT: &str = "#d9d9d9";

/// Puts a legend above a drawing.
fn with_legend(drawing: &str, title: &str) -> String {
    const LEGEND: (f64, f64) = (620.0, 50.0);
    const STEPS: u8 = 40;
    let size = |name: &str| {
        let (_, rest) = drawing.split_once(&format!(" {name}=\""))?;
        rest.split('"').next()?.parse::<f64>().ok()
    };
    let (inner, height) = (size("width").unwrap_or(0.0), size("height").unwrap_or(0.0));
    let width = inner.max(LEGEND.0);
    // A wide drawing is shown smaller, so its legend starts larger.
    let zoom = (width / 1000.0).max(1.0);
    let mut legend = Svg::default();
    legend.text((110.0, 23.0), "end", "Router's hit rate");
    for step in 0..STEPS {
        let colour = super::plot::ramp((f64::from(step) + 0.5) / f64::from(STEPS));
        let x = 120 + 5 * u32::from(step);
        legend.path(
            format_args!(r#"d="M{x} 12H320v13H{x}z" fill="{colour}""#),
            "",
        );
    }
    legend.stroke("M120 12h200v13h-200z", "#333", 0.7);
    for tick in [0.0, 0.25, 0.5, 0.75, 1.0] {
        legend.text((120.0 + 200.0 * tick, 41.0), "middle", &tick.to_string());
    }
    let keys = [
        (
            352.0,
            "m-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0",
            "#fff",
            "no Interests",
        ),
        (462.0, "m-6-6h12v12h-12z", SOURCE, "source"),
        (542.0, "m0-7l7 7-7 7-7-7z", CLIENT, "client"),
    ];
    for (x, outline, fill, name) in keys {
        legend.path(
            format_args!(r##"d="M{x} 18.5{outline}" fill="{fill}" stroke="#26323d""##),
            "",
        );
        legend.text((x + 12.0, 23.0), "start", name);
    }
    let mut svg = Svg::default();
    let (legend_left, left, top) = (
        (width - LEGEND.0 * zoom) / 2.0,
        (width - inner) / 2.0,
        LEGEND.1 * zoom,
    );
    svg.group(
        format_args!(r#"transform="translate({legend_left:.1} 0) scale({zoom:.3})""#),
        legend,
    );
    svg.group(
        format_args!(r#"transform="translate({left:.1} {top:.1})""#),
        drawing,
    );
    super::plot::finish(svg, (width, height + top), title)
}
