//! The output of the Inet generator, as ns-3's `InetTopologyReader` and FNSS read it: the counts of
//! nodes and links, a line `id x y` for each node, and a line `from to weight` for each link.

use super::builder::Builder;
use super::{DEFAULT_DELAY, DEFAULT_QUEUE, DEFAULT_RATE, Link, Topology, rows};
use crate::units::{self, format_rate, format_time};
use crate::{Error, Result, Text, limits};

/// The lines of title that may stand above the counts.
const TITLE_LINES: usize = 10;

#[derive(Clone, Copy)]
pub(super) struct Header {
    line: usize,
    nodes: u64,
    links: u64,
}

/// The counts, if they are the first numbers in `text`, and three numbers follow.
pub(super) fn header(text: &Text) -> Option<Header> {
    let mut lines = rows::filled(text);
    let (line, counts) = (lines.by_ref().take(TITLE_LINES + 1))
        .find_map(|(number, line)| Some((number, numbers(line)?)))?;
    let [nodes, links] = counts[..] else {
        return None;
    };
    let (nodes, links) = (
        units::parse_count(nodes).ok()?,
        units::parse_count(links).ok()?,
    );
    (numbers(lines.next()?.1)?.len() == 3).then_some(Header { line, nodes, links })
}

fn numbers(line: &str) -> Option<Vec<&str>> {
    let is_numeric = |cell: &&str| cell.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    rows::cells(line).filter(|cells| cells.len() > 1 && cells.iter().all(is_numeric))
}

pub(super) fn parse(text: &Text, header: Header) -> Result<Topology> {
    let body = rows::filled(text).filter(|&(number, _)| number > header.line);
    check_counts(header, body.clone().count()).map_err(|error| error.at_line(header.line))?;

    let mut builder = Builder::new(text);
    builder.warn("format", 0, || {
        let (rate, delay) = (format_rate(DEFAULT_RATE), format_time(DEFAULT_DELAY));
        format!("an Inet file has no rates or delays; links get {rate} and {delay}, and their weight as the metric")
    });
    for (number, line) in rows::filled(text).take_while(|&(number, _)| number < header.line) {
        builder.warn_title(number, line);
    }
    for (index, (number, line)) in (0..).zip(body) {
        let read = if index < header.nodes {
            read_node
        } else {
            read_link
        };
        read(&mut builder, number, line).map_err(|error| error.at_line(number))?;
    }
    builder.finish()
}

/// Only the counts tell nodes from links, so they must be exact.
fn check_counts(Header { nodes, links, .. }: Header, lines: usize) -> Result<()> {
    limits::check("nodes", nodes, limits::NODES)?;
    limits::check("links", links, limits::LINKS)?;
    if lines as u64 == nodes + links {
        return Ok(());
    }
    Err(Error::new(format!(
        "the file starts as Inet's do, with {nodes} nodes and {links} links, but {lines} lines follow and not {}",
        nodes + links
    ))
    .help("if it is from Inet, get the whole file or correct the counts")
    .help("if it only lists links, remove this line and put \"weights\" in the file's name"))
}

fn read_node(builder: &mut Builder, number: usize, line: &str) -> Result<()> {
    let Some(&[id, x, y]) = rows::cells(line).as_deref() else {
        return Err(rows::not_of_the_form(line, "id x y"));
    };
    builder
        .add_node(id, Some(rows::position(x, y)?), number)
        .map(drop)
}

fn read_link(builder: &mut Builder, number: usize, line: &str) -> Result<()> {
    let Some(&[from, to, weight]) = rows::cells(line).as_deref() else {
        return Err(rows::not_of_the_form(line, "from to weight"));
    };
    let (a, b) = (builder.end(from)?, builder.end(to)?);
    builder.add_directed_link(Link {
        line: number,
        metric: units::parse_number(weight).map_err(|error| error.about("weight"))?,
        ..Link::new(a, b, DEFAULT_RATE, DEFAULT_DELAY, DEFAULT_QUEUE)
    })
}
