//! GraphML, as the Internet Topology Zoo and NetworkX write it.

use std::collections::HashMap;

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::Topology;
use super::graph::{Domain, Graph, Item, Key};
use crate::text::count_line_ends;
use crate::xml::{attributes, invalid};
use crate::{Error, Result, Text, limits, quote};

#[derive(Default)]
struct Document {
    keys: HashMap<(String, Domain), Option<Key>>,
    directed: bool,
    graphs: usize,
    graph: Graph,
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
    Document::read(text.as_str())?.graph.build(text)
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
                let applies = |key: &Key| domain == Domain::All || domain == key.domain();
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
                let [id] = attributes(element, ["id"])?;
                self.graph.push_node(Item {
                    line,
                    id,
                    ..Item::default()
                })?;
                return Ok(Open::Node);
            }
            (b"edge", _) => {
                let [id, target, directed] = attributes(element, ["source", "target", "directed"])?;
                let directed = if directed.is_empty() {
                    self.directed
                } else {
                    directed == "true"
                };
                self.graph.push_edge(Item {
                    line,
                    id,
                    target,
                    directed,
                    values: Vec::new(),
                })?;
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
        item.set(key, String::new());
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
            Open::Key(_) => Some(&mut self.graph.defaults),
            Open::Node => self.graph.nodes.last_mut(),
            Open::Edge => self.graph.edges.last_mut(),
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
}
