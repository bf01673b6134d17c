//! Networks, read from ndnSIM's annotated format, GraphML, GML, and the files of Mini-NDN, BRITE, Inet and Rocketfuel.

mod annotated;
mod brite;
mod builder;
pub mod draw;
mod gml;
mod graph;
mod graphml;
mod heading;
mod inet;
mod link_line;
mod minindn;
mod rocketfuel;
mod rows;
mod speed_label;
mod words;

use std::path::Path;
use std::time::Duration;

use crate::{Error, Result, Text, Warning, limits, text};

/// The queue of a link whose file gives none, in packets, as in ns-3's `DropTailQueue`.
const DEFAULT_QUEUE: u32 = 100;
/// The rate of a link in a map that gives none, in bit/s.
const DEFAULT_RATE: u64 = 100_000_000;
/// The delay of a link in a map that gives neither a delay nor places.
const DEFAULT_DELAY: Duration = Duration::from_millis(1);

/// Nodes and the two-way links between them, in the order of their file.
///
/// Two topologies are equal if they describe the same network: lines and warnings do not count.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Topology {
    /// The nodes. Those read from a file have distinct names.
    pub nodes: Vec<Node>,
    /// The links. Two nodes may have several.
    pub links: Vec<Link>,
    /// The file's links from a node to itself, kept apart because they carry nothing.
    pub loops: Vec<Link>,
    /// What the file asked for that was left out or replaced.
    pub warnings: Vec<Warning>,
}

/// A source, router or client.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The name, which may hold any printable character.
    pub name: String,
    /// Where to draw it: x to the right and y up, or longitude and latitude.
    pub position: Option<(f64, f64)>,
    /// The line of its file, or 0.
    pub line: usize,
}

/// A point-to-point link, the same in both directions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Link {
    /// One end, as an index into [`Topology::nodes`].
    pub a: usize,
    /// The other end.
    pub b: usize,
    /// Bits per second; above 0 if read from a file.
    pub rate: u64,
    /// The routing metric; finite and not negative if read from a file.
    pub metric: f64,
    /// The propagation delay.
    pub delay: Duration,
    /// Packets that may wait at each end; above 0 if read from a file.
    pub queue: u32,
    /// The chance that a packet is lost.
    pub loss: f64,
    /// The line of its file, or 0.
    pub line: usize,
}

impl Node {
    /// A node with no position.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            position: None,
            line: 0,
        }
    }
}

impl Link {
    /// A link with metric 1 and no loss.
    pub fn new(a: usize, b: usize, rate: u64, delay: Duration, queue: u32) -> Self {
        Self {
            a,
            b,
            rate,
            metric: 1.0,
            delay,
            queue,
            loss: 0.0,
            line: 0,
        }
    }

    fn ends(&self) -> (usize, usize) {
        (self.a.min(self.b), self.a.max(self.b))
    }
}

impl PartialEq for Topology {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes && self.links == other.links && self.loops == other.loops
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.position == other.position
    }
}

impl PartialEq for Link {
    fn eq(&self, other: &Self) -> bool {
        let values = |link: &Self| {
            (
                link.ends(),
                link.rate,
                link.metric,
                link.delay,
                link.queue,
                link.loss,
            )
        };
        values(self) == values(other)
    }
}

impl Topology {
    /// Drops the warnings that links lack a `quantity`, "rate" or "delay", for a caller that sets all.
    #[doc(hidden)]
    pub fn forget_lack_of(&mut self, quantity: &str) {
        let start = format!("{}{quantity}", builder::LACKS);
        self.warnings
            .retain(|warning| !warning.message().starts_with(&start));
    }

    /// Reads a file in any of the formats.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&text::read_at_most(path.as_ref(), limits::TOPOLOGY_BYTES)?)
    }

    /// Reads text in any of the formats, which it tells apart by their contents.
    pub fn parse(text: &Text) -> Result<Self> {
        parse_any(text).map_err(|error| error.in_file(text.path()))
    }

    /// The network in ndnSIM's annotated format, which [`parse`](Self::parse) reads back as an equal one.
    pub fn to_annotated(&self) -> String {
        annotated::write(self)
    }

    /// How many links ndnSIM counts in the file: those between two nodes, and the loops.
    pub fn link_count(&self) -> usize {
        self.links.len() + self.loops.len()
    }

    /// A picture of the network, to be styled and turned into SVG.
    pub fn draw(&self) -> draw::Drawing<'_> {
        draw::Drawing::new(self)
    }

    /// The index of the node with exactly this name. It searches the whole list.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.nodes.iter().position(|node| node.name == name)
    }

    /// Each node's neighbours, once for each link, in the order of the links.
    pub fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for link in &self.links {
            neighbours[link.a].push(link.b);
            neighbours[link.b].push(link.a);
        }
        neighbours
    }

    /// The nodes that have no path to the largest connected part, in order.
    pub fn cut_off(&self) -> Vec<usize> {
        let mut nodes: Vec<_> = self.parts().into_iter().skip(1).flatten().collect();
        nodes.sort_unstable();
        nodes
    }

    /// The connected parts, largest first, each starting with its first node.
    fn parts(&self) -> Vec<Vec<usize>> {
        let neighbours = self.neighbours();
        let mut hops = vec![None; self.nodes.len()];
        let mut parts = Vec::new();
        for start in 0..self.nodes.len() {
            if hops[start].is_none() {
                parts.push(explore(&neighbours, &[start], &mut hops));
            }
        }
        parts.sort_by_key(|part| std::cmp::Reverse(part.len()));
        parts
    }
}

/// The formats with the plainest signs come first, and Rocketfuel's lists, which have none, last.
fn parse_any(text: &Text) -> Result<Topology> {
    if graphml::is_xml(text) {
        return graphml::parse(text);
    }
    // The line that opens the router section could also be a node of Mini-NDN's, or a key in GML.
    let routers = annotated::start(text);
    if let Some(routers) =
        routers.filter(|&routers| annotated::links_start(text, routers).is_some())
    {
        annotated::parse(text, routers)
    } else if let Some(start) = gml::start(text) {
        gml::parse(text, start)
    } else if minindn::detect(text) {
        minindn::parse(text)
    } else if brite::detect(text) {
        brite::parse(text)
    } else if let Some(routers) = routers {
        annotated::parse(text, routers)
    } else if let Some(header) = inet::header(text) {
        inet::parse(text, header)
    } else if let Some(format) = rocketfuel::detect(text) {
        rocketfuel::parse(text, format)
    } else {
        Err(unknown_format(text))
    }
}

fn unknown_format(text: &Text) -> Error {
    if text.as_str().trim_start().is_empty() {
        return Error::new("the file is empty");
    }
    Error::new("the file has no line \"router\", and is not GraphML, GML, or a file of Mini-NDN, BRITE, Inet or Rocketfuel")
        .help("write a line \"router\", the nodes, a line \"link\" and the links")
}

/// The nodes that `starts` reach, nearest first. Sets their distances in `hops`.
fn explore(neighbours: &[Vec<usize>], starts: &[usize], hops: &mut [Option<usize>]) -> Vec<usize> {
    let mut reached = starts.to_vec();
    starts.iter().for_each(|&start| hops[start] = Some(0));
    let mut next = 0;
    while let Some(&node) = reached.get(next) {
        for &neighbour in &neighbours[node] {
            if hops[neighbour].is_none() {
                hops[neighbour] = hops[node].map(|hops| hops + 1);
                reached.push(neighbour);
            }
        }
        next += 1;
    }
    reached
}
