//! The rules that every format shares: limits, distinct names, links listed both ways, warnings.

use std::collections::HashMap;

use super::{Link, Node, Topology};
use crate::{Error, Result, Text, Warning, limits, quote};

/// How a warning of a stand-in begins.
pub(super) const LACKS: &str = "the link has no ";

pub(super) struct Builder<'a> {
    text: &'a Text,
    topology: Topology,
    names: HashMap<String, usize>,
    /// Every link in the order listed, loops included.
    links: Vec<Link>,
    /// The first link from each node to each other, in the direction listed.
    directions: HashMap<(usize, usize), usize>,
    /// The first warning of each kind, and how many more like it there were.
    warnings: Vec<(&'static str, Warning, usize)>,
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a Text) -> Self {
        Self {
            text,
            topology: Topology::default(),
            names: HashMap::new(),
            links: Vec::new(),
            directions: HashMap::new(),
            warnings: Vec::new(),
        }
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.names.get(name).copied()
    }

    /// The node that a link names.
    pub fn end(&self, name: &str) -> Result<usize> {
        self.find(name).ok_or_else(|| {
            Error::new(format!("link to unknown node {}", quote(name)))
                .suggest(name, self.nodes().iter().map(|node| &node.name))
        })
    }

    pub fn nodes(&self) -> &[Node] {
        &self.topology.nodes
    }

    pub fn last_link(&self) -> Option<&Link> {
        self.links.last()
    }

    pub fn add_node(
        &mut self,
        name: &str,
        position: Option<(f64, f64)>,
        line: usize,
    ) -> Result<usize> {
        let index = self.topology.nodes.len();
        limits::check("nodes", index + 1, limits::NODES)?;
        limits::check("bytes in a node's name", name.len(), limits::NAME_BYTES)?;
        if name.is_empty() || name.contains(|c: char| c.is_control() || c == '\u{feff}') {
            return Err(Error::new(format!(
                "the node name {} is empty or holds a control character",
                quote(name)
            )));
        }
        if let Some(first) = self.names.insert(name.to_owned(), index) {
            let help = format!(
                "it is also on line {}; rename or remove one",
                self.nodes()[first].line
            );
            return Err(Error::new(format!("node {} is listed twice", quote(name))).help(help));
        }
        self.topology.nodes.push(Node {
            name: name.to_owned(),
            position,
            line,
        });
        Ok(index)
    }

    /// Adds a link unless it was listed from its other end, which is the rule of ndnSIM's reader.
    pub fn add_directed_link(&mut self, link: Link) -> Result<()> {
        let Some(&first) = self.directions.get(&(link.b, link.a)) else {
            self.directions
                .entry((link.a, link.b))
                .or_insert(self.links.len());
            return self.add_link(link);
        };
        let first = &self.links[first];
        if *first != link {
            let first_line = first.line;
            self.warn("direction", link.line, || {
                format!("this link was listed from its other end with other values; those of line {first_line} are used both ways")
            });
        }
        Ok(())
    }

    pub fn add_link(&mut self, link: Link) -> Result<()> {
        if link.rate == 0 {
            return Err(Error::new("the link's rate is 0, so it can carry nothing")
                .help("give it a rate, or remove it"));
        }
        if link.queue == 0 {
            return Err(
                Error::new("the link's queue is 0, so it drops every packet")
                    .help("give it room for at least 1"),
            );
        }
        if link.metric < 0.0 {
            return Err(Error::new("the link's metric is negative"));
        }
        if link.a == link.b {
            // A second loop is the first one listed from its other end, in every format.
            if *self
                .directions
                .entry((link.a, link.b))
                .or_insert(self.links.len())
                < self.links.len()
            {
                return Ok(());
            }
            let name = quote(&self.nodes()[link.a].name);
            self.warn("loop", link.line, || {
                format!("a link from {name} to itself carries nothing")
            });
        }
        limits::check("links", self.links.len() + 1, limits::LINKS)?;
        self.links.push(link);
        Ok(())
    }

    /// Warns once for each `kind`, so that a habit on every line does not bury the rest.
    pub fn warn(&mut self, kind: &'static str, line: usize, message: impl FnOnce() -> String) {
        match self.warnings.iter_mut().find(|(known, ..)| *known == kind) {
            Some((.., more)) => *more += 1,
            None => self
                .warnings
                .push((kind, Warning::new(message()).at_line(line), 0)),
        }
    }

    /// Warns that a map leaves out the link's `quantity`, and that `stand_in` is used.
    pub fn warn_missing(
        &mut self,
        quantity: &'static str,
        line: usize,
        stand_in: impl FnOnce() -> String,
    ) {
        self.warn(quantity, line, || {
            format!("{LACKS}{quantity}; {} is used in its place", stand_in())
        });
    }

    /// Warns of a line that is no part of the format, above the first that is.
    pub fn warn_title(&mut self, line: usize, text: &str) {
        self.warn("title", line, || {
            format!("{} is taken for a title, and is skipped", quote(text))
        });
    }

    pub fn finish(mut self) -> Result<Topology> {
        if self.topology.nodes.is_empty() {
            return Err(Error::new("the topology has no nodes"));
        }
        self.topology.loops = self.links.extract_if(.., |link| link.a == link.b).collect();
        self.topology.links = self.links;
        self.warnings.sort_by_key(|(_, warning, _)| warning.line());
        for (_, mut warning, more) in self.warnings {
            if more > 0 {
                let message = format!("{} (and {more} more like it)", warning.message());
                warning = Warning::new(message).at_line(warning.line().unwrap_or(0));
            }
            self.topology
                .warnings
                .push(warning.in_file(self.text.path()));
        }
        Ok(self.topology)
    }
}
