//! The output of the BRITE generator, in its Java and C++ versions. The units are those of ns-3's
//! `BriteTopologyHelper` and FNSS: km, ms and Mbit/s.

use std::time::Duration;

use super::builder::Builder;
use super::link_line::with_unit;
use super::{DEFAULT_QUEUE, Link, Topology, rows};
use crate::units;
use crate::{Error, Result, Text, limits};

const NODE: &str = "id x y in-degree out-degree AS type";
const EDGE: &str = "id from to length delay bandwidth AS AS type direction";
/// BRITE's own delays are lengths at the speed of light in a vacuum.
const KILOMETRES_PER_SECOND: f64 = 299_792.458;

/// A line such as `Nodes: ( 100 )` or `Edges: (200):`.
#[derive(Clone, Copy)]
struct Section {
    line: usize,
    count: u64,
}

fn section(text: &Text, name: &str) -> Option<Section> {
    rows::filled(text).find_map(|(line, words)| {
        let (start, rest) = rows::unpadded(words).split_once(':')?;
        let (count, _) = rows::unpadded(rest).strip_prefix('(')?.split_once(')')?;
        let count = units::parse_count(rows::unpadded(count)).ok()?;
        start
            .trim()
            .eq_ignore_ascii_case(name)
            .then_some(Section { line, count })
    })
}

pub(super) fn detect(text: &Text) -> bool {
    section(text, "Nodes").is_some()
}

pub(super) fn parse(text: &Text) -> Result<Topology> {
    let sections = section(text, "Nodes").zip(section(text, "Edges"));
    let (nodes, edges) = sections
        .filter(|(nodes, edges)| nodes.line < edges.line)
        .ok_or_else(|| {
            Error::new("BRITE's nodes are not followed by a line \"Edges: ( count )\"")
                .at_line(text.lines().count())
                .help("get the whole file, or put that line above the first edge")
        })?;
    let mut builder = Builder::new(text);
    let lines = rows::filled(text);

    let node_lines = lines
        .clone()
        .filter(|&(number, _)| nodes.line < number && number < edges.line);
    nodes.check(
        &mut builder,
        "nodes",
        node_lines.clone().count(),
        limits::NODES,
    )?;
    for (number, line) in node_lines {
        read_node(&mut builder, number, line).map_err(|error| error.at_line(number))?;
    }
    let edge_lines = lines.filter(|&(number, _)| edges.line < number);
    edges.check(
        &mut builder,
        "links",
        edge_lines.clone().count(),
        limits::LINKS,
    )?;
    for (number, line) in edge_lines {
        read_edge(&mut builder, number, line).map_err(|error| error.at_line(number))?;
    }
    builder.finish()
}

impl Section {
    /// More lines than the count are someone's additions. Fewer may be a file that was cut short.
    fn check(
        self,
        builder: &mut Builder,
        what: &'static str,
        lines: usize,
        limit: usize,
    ) -> Result<()> {
        let Self { line, count } = self;
        limits::check(what, count.max(lines as u64), limit).map_err(|error| error.at_line(line))?;
        let message = format!("the section announces {count} {what}, but has {lines}");
        if count > lines as u64 {
            return Err(Error::new(message)
                .at_line(line)
                .help("get the whole file, or correct the count"));
        }
        if count < lines as u64 {
            builder.warn(what, line, || format!("{message}; all are read"));
        }
        Ok(())
    }
}

fn read_node(builder: &mut Builder, number: usize, line: &str) -> Result<()> {
    let Some(&[id, x, y, ..]) = rows::cells(line).as_deref() else {
        return Err(rows::not_of_the_form(line, NODE));
    };
    builder
        .add_node(id, Some(rows::position(x, y)?), number)
        .map(drop)
}

fn read_edge(builder: &mut Builder, number: usize, line: &str) -> Result<()> {
    let cells = rows::cells(line).unwrap_or_default();
    // The type's place shows that no cell before it was lost, or split in two.
    let [
        _,
        from,
        to,
        length,
        delay,
        bandwidth,
        _,
        system,
        kind,
        ref rest @ ..,
    ] = cells[..]
    else {
        return Err(rows::not_of_the_form(line, EDGE));
    };
    if system.starts_with(char::is_alphabetic) || !kind.starts_with(char::is_alphabetic) {
        return Err(rows::not_of_the_form(line, EDGE));
    }
    let (a, b) = (builder.end(from)?, builder.end(to)?);
    let rate = with_unit(bandwidth, "Mbps", units::parse_rate)
        .map_err(|error| error.about("bandwidth"))?;
    // The C++ version writes this for every link between two autonomous systems.
    let delay = if units::parse_number(delay).is_ok_and(|delay| delay == -1.0) {
        builder.warn_missing("delay", number, || {
            "that of light over its length in km".into()
        });
        light_delay(length).map_err(|error| error.about("length"))?
    } else {
        with_unit(delay, "ms", units::parse_time).map_err(|error| error.about("delay"))?
    };
    let link = Link {
        line: number,
        ..Link::new(a, b, rate, delay, DEFAULT_QUEUE)
    };
    match rest.first() {
        Some(direction) if direction.eq_ignore_ascii_case("D") => builder.add_directed_link(link),
        _ => builder.add_link(link),
    }
}

fn light_delay(kilometres: &str) -> Result<Duration> {
    let seconds = units::parse_number(kilometres)? / KILOMETRES_PER_SECOND;
    units::parse_time(&format!("{seconds:e}s"))
}
