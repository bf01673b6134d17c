//! Nodes and edges with named attributes, as GraphML and GML both have them, and what those mean.

use std::collections::HashMap;
use std::time::Duration;

use super::builder::Builder;
use super::{DEFAULT_DELAY, DEFAULT_QUEUE, DEFAULT_RATE, Link, Topology, link_line, speed_label};
use crate::text::composed;
use crate::units::{self, format_rate, format_time};
use crate::{Error, Result, Text, limits, quote};

const EARTH_RADIUS_METRES: f64 = 6_371_000.0;
/// Light in fibre, at two thirds of its speed in a vacuum.
const NANOSECONDS_PER_METRE: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Label,
    Latitude,
    Longitude,
    X,
    Y,
    BitsPerSecond,
    Rate,
    Speed,
    SpeedUnit,
    SpeedLabel,
    Delay,
    Metric,
    Queue,
    Loss,
}

/// The attributes that we read, in any letter case.
const FIELDS: [(Field, &[&str]); 14] = [
    (Field::Label, &["label", "name"]),
    (Field::Latitude, &["latitude", "lat"]),
    (Field::Longitude, &["longitude", "lon"]),
    (Field::X, &["x"]),
    (Field::Y, &["y"]),
    (Field::BitsPerSecond, &["LinkSpeedRaw"]),
    (Field::Rate, &["rate", "bandwidth", "capacity"]),
    (Field::Speed, &["LinkSpeed"]),
    (Field::SpeedUnit, &["LinkSpeedUnits"]),
    (Field::SpeedLabel, &["LinkLabel"]),
    (Field::Delay, &["delay", "latency"]),
    (Field::Metric, &["metric", "weight"]),
    (Field::Queue, &["queue"]),
    (Field::Loss, &["loss"]),
];

impl Field {
    fn domain(self) -> Domain {
        match self {
            Self::Label | Self::Latitude | Self::Longitude | Self::X | Self::Y => Domain::Node,
            _ => Domain::Edge,
        }
    }
}

/// What a key is `for`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Domain {
    Node,
    Edge,
    All,
    Other,
}

/// A key that we read, and which of its field's names it has.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key {
    field: Field,
    name: &'static str,
}

impl Key {
    pub fn domain(self) -> Domain {
        self.field.domain()
    }

    pub fn named(given: &str) -> Option<Self> {
        FIELDS.iter().find_map(|&(field, names)| {
            let name = names.iter().find(|name| name.eq_ignore_ascii_case(given))?;
            Some(Self { field, name })
        })
    }
}

/// A node or an edge, with its values.
#[derive(Default)]
pub(super) struct Item {
    pub line: usize,
    /// A node's id, or an edge's source.
    pub id: String,
    pub target: String,
    pub directed: bool,
    pub values: Vec<(Key, String)>,
}

impl Item {
    pub fn set(&mut self, key: Key, value: String) {
        self.values.retain(|(known, _)| *known != key);
        self.values.push((key, value));
    }

    /// The values that are not empty, with the one that counts first.
    fn filled(&self, field: Field) -> impl Iterator<Item = (&'static str, &str)> {
        let own = self
            .values
            .iter()
            .rev()
            .filter(move |(key, _)| key.field == field);
        own.map(|(key, value)| (key.name, value.trim()))
            .filter(|(_, value)| !value.is_empty())
    }

    /// Warns of two attributes that give one field different values, as `bandwidth` and `capacity` may.
    fn check_rivals(&self, builder: &mut Builder) {
        for (field, _) in FIELDS {
            let raw = self
                .filled(Field::BitsPerSecond)
                .filter(|_| field == Field::Rate);
            let mut values = self.filled(field).chain(raw);
            if let Some((used, value)) = values.next()
                && let Some((other, _)) = values.find(|(_, other)| *other != value)
            {
                let kind = match field.domain() {
                    Domain::Node => "rivals in a node",
                    _ => "rivals in a link",
                };
                builder.warn(kind, self.line, || {
                    format!("\"{other}\" and \"{used}\" differ; \"{used}\" is used")
                });
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    /// The values of an item that has none of its own.
    pub defaults: Item,
    pub nodes: Vec<Item>,
    pub edges: Vec<Item>,
}

impl Graph {
    pub fn push_node(&mut self, node: Item) -> Result<()> {
        limits::check("nodes", self.nodes.len() + 1, limits::NODES)?;
        self.nodes.push(node);
        Ok(())
    }

    pub fn push_edge(&mut self, edge: Item) -> Result<()> {
        limits::check("links", self.edges.len() + 1, limits::LINKS)?;
        self.edges.push(edge);
        Ok(())
    }

    pub fn build(&self, text: &Text) -> Result<Topology> {
        let mut builder = Builder::new(text);
        let items = self.nodes.iter().chain(&self.edges);
        for item in items.chain([&self.defaults]) {
            item.check_rivals(&mut builder);
        }
        let mut ids = HashMap::new();
        let mut places = Vec::new();
        for node in &self.nodes {
            let located = |error: Error| error.at_line(node.line);
            if ids.insert(node.id.as_str(), places.len()).is_some() {
                return Err(located(Error::new(format!(
                    "two nodes have the id {}",
                    quote(&node.id)
                ))));
            }
            places.push(self.add_node(&mut builder, node).map_err(located)?);
        }
        for edge in &self.edges {
            let end = |id: &str| {
                let ids_in_order = self.nodes.iter().map(|node| &node.id);
                ids.get(id).copied().ok_or_else(|| {
                    Error::new(format!("link to unknown node {}", quote(id)))
                        .suggest(id, ids_in_order)
                })
            };
            let ends = end(&edge.id).and_then(|a| Ok([a, end(&edge.target)?]));
            ends.and_then(|ends| self.add_link(&mut builder, edge, ends, &places))
                .map_err(|error| error.at_line(edge.line))?;
        }
        builder.finish()
    }

    fn value<'a>(&'a self, item: &'a Item, field: Field) -> Option<&'a str> {
        if item.values.iter().any(|(key, _)| key.field == field) {
            return item.filled(field).next().map(|(_, value)| value);
        }
        // A default label would give all nodes one name, and a long default would be parsed for every item.
        let (_, default) = self
            .defaults
            .values
            .iter()
            .rfind(|(key, _)| key.field == field)?;
        let is_usable = field != Field::Label && default.len() <= limits::NAME_BYTES;
        is_usable
            .then(|| default.trim())
            .filter(|value| !value.is_empty())
    }

    /// Returns the node's longitude and latitude, if it has them.
    fn add_node(&self, builder: &mut Builder, node: &Item) -> Result<Option<(f64, f64)>> {
        let pair = |x, y| {
            let number = |field| units::parse_number(self.value(node, field)?).ok();
            number(x).zip(number(y))
        };
        let place = pair(Field::Longitude, Field::Latitude)
            .filter(|(x, y)| x.abs() <= 360.0 && y.abs() <= 90.0);
        let label = self.value(node, Field::Label).unwrap_or(&node.id);
        // A character reference may spell an accent.
        let mut name = composed(label)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        if builder.find(&name).is_some() {
            while builder.find(&name).is_some() {
                name = format!("{name}-{}", node.id);
            }
            builder.warn("label", node.line, || {
                format!(
                    "the label {} is taken, so this node is called {}",
                    quote(label),
                    quote(&name)
                )
            });
        }
        builder.add_node(&name, place.or(pair(Field::X, Field::Y)), node.line)?;
        Ok(place)
    }

    /// The rate that the Topology Zoo gives in words, where it has no `LinkSpeedRaw`.
    fn labelled_rate(&self, builder: &mut Builder, edge: &Item) -> Option<u64> {
        let stated = self
            .value(edge, Field::Speed)
            .zip(self.value(edge, Field::SpeedUnit));
        let stated =
            stated.and_then(|(number, unit)| speed_label::read(&format!("{number} {unit}")));
        if let Some(speed) = stated.filter(|speed| speed.is_exact) {
            return Some(speed.rate);
        }
        let label = self.value(edge, Field::SpeedLabel)?;
        let speed = speed_label::read(label)?;
        let (kind, reading) = match speed.is_exact {
            true => ("speed label", "is read as"),
            false => (
                "vague speed label",
                "gives no single speed, and is read as the greatest that it names,",
            ),
        };
        builder.warn(kind, edge.line, || {
            format!(
                "the link's label {} {reading} {}",
                quote(label),
                format_rate(speed.rate)
            )
        });
        Some(speed.rate)
    }

    /// The Zoo's `LinkSpeedRaw` is that of one circuit where the label is such as `10GEx4`.
    fn check_label(&self, builder: &mut Builder, edge: &Item, raw: u64) {
        if let Some(label) = self.value(edge, Field::SpeedLabel)
            && let Some(speed) = speed_label::read(label)
            && speed.is_exact
            // Maps round: OC-48 is called 2.4 or 2.5 Gbit/s.
            && speed.rate.abs_diff(raw) > raw / 10
        {
            builder.warn("rival speed label", edge.line, || {
                let (labelled, raw) = (format_rate(speed.rate), format_rate(raw));
                format!(
                    "the link's label {} says {labelled}, but its LinkSpeedRaw of {raw} is used",
                    quote(label)
                )
            });
        }
    }

    fn add_link(
        &self,
        builder: &mut Builder,
        edge: &Item,
        [a, b]: [usize; 2],
        places: &[Option<(f64, f64)>],
    ) -> Result<()> {
        let line = edge.line;
        let mut link = Link {
            line,
            ..Link::new(a, b, DEFAULT_RATE, DEFAULT_DELAY, DEFAULT_QUEUE)
        };
        match (
            self.value(edge, Field::Rate),
            self.value(edge, Field::BitsPerSecond),
        ) {
            (Some(rate), _) => link.rate = link_line::read_rate(builder, line, rate)?,
            (None, Some(rate)) => {
                link.rate = units::parse_rate(rate)?;
                self.check_label(builder, edge, link.rate);
            }
            (None, None) => match self.labelled_rate(builder, edge) {
                Some(rate) => link.rate = rate,
                None => builder.warn_missing("rate", line, || format_rate(DEFAULT_RATE)),
            },
        }
        match (self.value(edge, Field::Delay), places[a].zip(places[b])) {
            (Some(delay), _) => link.delay = link_line::read_delay(builder, line, delay)?,
            (None, Some((from, to))) => {
                link.delay = fibre_delay(from, to);
                builder.warn_missing("delay", line, || {
                    "that of fibre along the great circle".into()
                });
            }
            (None, None) => builder.warn_missing("delay, nor a place for each end", line, || {
                format_time(DEFAULT_DELAY)
            }),
        }
        if let Some(metric) = self.value(edge, Field::Metric) {
            link.metric = units::parse_number(metric).map_err(|error| error.about("metric"))?;
        }
        if let Some(queue) = self.value(edge, Field::Queue) {
            link.queue = link_line::read_queue(builder, line, queue)?;
        }
        if let Some(loss) = self.value(edge, Field::Loss) {
            link.loss = link_line::read_loss(builder, line, loss)?;
        }
        if edge.directed {
            builder.add_directed_link(link)
        } else {
            builder.add_link(link)
        }
    }
}

/// The delay of fibre laid along the great circle, by the haversine formula, to the microsecond.
fn fibre_delay(from: (f64, f64), to: (f64, f64)) -> Duration {
    let haversine = |degrees: f64| (1.0 - libm::cos(degrees.to_radians())) / 2.0;
    let parallels = libm::cos(from.1.to_radians()) * libm::cos(to.1.to_radians());
    let chord = haversine(to.1 - from.1) + parallels * haversine(to.0 - from.0);
    let metres = 2.0 * EARTH_RADIUS_METRES * libm::asin(chord.clamp(0.0, 1.0).sqrt());
    Duration::from_micros((metres * NANOSECONDS_PER_METRE / 1000.0).round() as u64)
}
