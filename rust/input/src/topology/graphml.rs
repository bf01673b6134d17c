//! GraphML, as the Internet Topology Zoo and NetworkX write it.

use std::collections::HashMap;
use std::time::Duration;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::builder::Builder;
use super::{DEFAULT_DELAY, DEFAULT_QUEUE, DEFAULT_RATE, Link, Topology, link_line};
use crate::text::{composed, count_line_ends};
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
    Delay,
    Metric,
    Queue,
    Loss,
}

/// The values of `attr.name` that we read, in any letter case.
const FIELDS: [(Field, &[&str]); 11] = [
    (Field::Label, &["label", "name"]),
    (Field::Latitude, &["latitude", "lat"]),
    (Field::Longitude, &["longitude", "lon"]),
    (Field::X, &["x"]),
    (Field::Y, &["y"]),
    (Field::BitsPerSecond, &["LinkSpeedRaw"]),
    (Field::Rate, &["rate", "bandwidth", "capacity"]),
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
enum Domain {
    Node,
    Edge,
    All,
    Other,
}

/// A key that we read, and which of its field's names it has.
#[derive(Clone, Copy, PartialEq)]
struct Key {
    field: Field,
    name: &'static str,
}

impl Key {
    fn named(given: &str) -> Option<Self> {
        FIELDS.iter().find_map(|&(field, names)| {
            let name = names.iter().find(|name| name.eq_ignore_ascii_case(given))?;
            Some(Self { field, name })
        })
    }
}

/// A `key`, `node` or `edge`, with the values inside it.
#[derive(Default)]
struct Item {
    line: usize,
    /// A node's id, or an edge's source.
    id: String,
    target: String,
    directed: bool,
    values: Vec<(Key, String)>,
}

impl Item {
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
struct Document {
    keys: HashMap<(String, Domain), Option<Key>>,
    /// The keys' defaults.
    defaults: Item,
    directed: bool,
    graphs: usize,
    nodes: Vec<Item>,
    edges: Vec<Item>,
}

/// An element that has been opened and not yet closed.
#[derive(Clone, Copy)]
enum Open {
    /// A key, if its default is one that we use.
    Key(Option<Key>),
    Node,
    Edge,
    Value,
    Other,
}

pub(super) fn is_xml(text: &Text) -> bool {
    let start = text.as_str().trim_start();
    ["<?xml", "<graphml", "<!"]
        .iter()
        .any(|opening| start.starts_with(opening))
}

pub(super) fn parse(text: &Text) -> Result<Topology> {
    let document = Document::read(text.as_str())?;
    let mut builder = Builder::new(text);
    let items = document.nodes.iter().chain(&document.edges);
    for item in items.chain([&document.defaults]) {
        item.check_rivals(&mut builder);
    }
    let mut ids = HashMap::new();
    let mut places = Vec::new();
    for node in &document.nodes {
        let located = |error: Error| error.at_line(node.line);
        if ids.insert(node.id.as_str(), places.len()).is_some() {
            return Err(located(Error::new(format!(
                "two nodes have the id {}",
                quote(&node.id)
            ))));
        }
        places.push(document.add_node(&mut builder, node).map_err(located)?);
    }
    for edge in &document.edges {
        let end = |id: &str| {
            let ids_in_order = document.nodes.iter().map(|node| &node.id);
            ids.get(id).copied().ok_or_else(|| {
                Error::new(format!("link to unknown node {}", quote(id))).suggest(id, ids_in_order)
            })
        };
        let ends = end(&edge.id).and_then(|a| Ok([a, end(&edge.target)?]));
        ends.and_then(|ends| document.add_link(&mut builder, edge, ends, &places))
            .map_err(|error| error.at_line(edge.line))?;
    }
    builder.finish()
}

fn invalid(error: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "the XML is not well formed: {}",
        quote(&error.to_string())
    ))
}

/// Some attributes of an element, each empty if absent.
fn attributes<const N: usize>(element: &BytesStart, names: [&str; N]) -> Result<[String; N]> {
    let mut values = std::array::from_fn(|_| String::new());
    // The check for repeated attributes takes quadratic time.
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(invalid)?;
        if let Some(index) = names
            .iter()
            .position(|name| name.as_bytes() == attribute.key.as_ref())
        {
            let value = String::from_utf8_lossy(&attribute.value);
            values[index] = composed(&unescape(&value).map_err(invalid)?).into_owned();
        }
    }
    Ok(values)
}

impl Document {
    fn read(xml: &str) -> Result<Self> {
        let mut reader = Reader::from_str(xml);
        reader.config_mut().expand_empty_elements = true;
        let (mut document, mut open) = (Self::default(), Vec::new());
        let (mut line, mut counted) = (1, 0);
        loop {
            let position = (reader.buffer_position() as usize).clamp(counted, xml.len());
            line += count_line_ends(&xml.as_bytes()[counted..position]);
            counted = position;
            let outcome = match reader.read_event().map_err(invalid) {
                Ok(Event::Eof) if open.is_empty() => return Ok(document),
                Ok(event) => document.handle(event, &mut open, line),
                Err(error) => Err(error),
            };
            outcome.map_err(|error| error.at_line(line))?;
        }
    }

    fn handle(&mut self, event: Event, open: &mut Vec<Open>, line: usize) -> Result<()> {
        match event {
            Event::Start(element) => {
                limits::check("levels of nesting", open.len() + 1, limits::NESTING)?;
                let opened = self.start(&element, open.last().copied(), line)?;
                open.push(opened);
            }
            Event::End(_) => drop(open.pop()),
            Event::Text(text) => self.append(open, &text.decode().map_err(invalid)?),
            Event::CData(text) => self.append(open, &text.decode().map_err(invalid)?),
            Event::GeneralRef(name) if matches!(open.last(), Some(Open::Value)) => {
                let reference = format!("&{};", name.decode().map_err(invalid)?);
                self.append(open, &unescape(&reference).map_err(invalid)?);
            }
            Event::Eof => {
                return Err(Error::new(
                    "the file ends inside an element, so it is cut short",
                ));
            }
            _ => {}
        }
        Ok(())
    }

    fn start(&mut self, element: &BytesStart, parent: Option<Open>, line: usize) -> Result<Open> {
        let name = element.local_name();
        let Some(parent) = parent else {
            if name.as_ref() == b"graphml" {
                return Ok(Open::Other);
            }
            let root = quote(&String::from_utf8_lossy(name.as_ref()));
            return Err(Error::new(format!(
                "the file is not GraphML: its first element is {root}"
            )));
        };
        let key = match (name.as_ref(), parent) {
            (b"key", _) => {
                let [id, name, domain] = attributes(element, ["id", "attr.name", "for"])?;
                let domain = match domain.to_ascii_lowercase().as_str() {
                    "node" => Domain::Node,
                    "edge" => Domain::Edge,
                    "all" | "" => Domain::All,
                    _ => Domain::Other,
                };
                let key = Key::named(&name);
                self.keys.insert((id, domain), key);
                let applies = |key: &Key| domain == Domain::All || domain == key.field.domain();
                return Ok(Open::Key(key.filter(applies)));
            }
            (b"graph", _) => {
                self.graphs += 1;
                if self.graphs > 1 {
                    return Err(Error::new("the file holds a second graph")
                        .help("keep one graph, with no groups in it"));
                }
                self.directed = attributes(element, ["edgedefault"])?[0] == "directed";
                None
            }
            (b"node", _) => {
                limits::check("nodes", self.nodes.len() + 1, limits::NODES)?;
                let [id] = attributes(element, ["id"])?;
                self.nodes.push(Item {
                    line,
                    id,
                    ..Item::default()
                });
                return Ok(Open::Node);
            }
            (b"edge", _) => {
                limits::check("links", self.edges.len() + 1, limits::LINKS)?;
                let [id, target, directed] = attributes(element, ["source", "target", "directed"])?;
                let directed = if directed.is_empty() {
                    self.directed
                } else {
                    directed == "true"
                };
                self.edges.push(Item {
                    line,
                    id,
                    target,
                    directed,
                    values: Vec::new(),
                });
                return Ok(Open::Edge);
            }
            (b"hyperedge", _) => {
                return Err(Error::new("a hyperedge is not a point-to-point link"));
            }
            (b"data", Open::Node) => self.key(element, Domain::Node)?,
            (b"data", Open::Edge) => self.key(element, Domain::Edge)?,
            (b"default", Open::Key(key)) => key,
            _ => None,
        };
        let Some((key, item)) = key.zip(self.item(parent)) else {
            return Ok(Open::Other);
        };
        item.values.retain(|(known, _)| *known != key);
        item.values.push((key, String::new()));
        Ok(Open::Value)
    }

    /// The key that `data` names. Some writers give a node's key and an edge's the same id.
    fn key(&self, data: &BytesStart, within: Domain) -> Result<Option<Key>> {
        let [id] = attributes(data, ["key"])?;
        let domains = [
            within,
            Domain::All,
            Domain::Node,
            Domain::Edge,
            Domain::Other,
        ];
        let found = domains
            .into_iter()
            .find_map(|domain| self.keys.get(&(id.clone(), domain)));
        Ok(found.copied().flatten())
    }

    fn item(&mut self, open: Open) -> Option<&mut Item> {
        match open {
            Open::Key(_) => Some(&mut self.defaults),
            Open::Node => self.nodes.last_mut(),
            Open::Edge => self.edges.last_mut(),
            Open::Value | Open::Other => None,
        }
    }

    fn append(&mut self, open: &[Open], text: &str) {
        if let [.., parent, Open::Value] = *open
            && let Some((_, value)) = self.item(parent).and_then(|item| item.values.last_mut())
        {
            value.push_str(text);
        }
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
            (None, Some(rate)) => link.rate = units::parse_rate(rate)?,
            (None, None) => builder.warn_missing("rate", line, || format_rate(DEFAULT_RATE)),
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
