//! The format of ndnSIM's `AnnotatedTopologyReader`: a `router` section, then a `link` section.

use std::collections::{HashMap, HashSet};
use std::fmt::Write as _;

use super::builder::Builder;
use super::heading::Heading;
use super::words::{Words, spell};
use super::{Topology, link_line};
use crate::units::{self, format_rate, format_time, is_one_of};
use crate::{Error, Result, Text, limits, quote};

const ROUTER: [&str; 5] = ["router", "routers", "[router]", "router:", "routers:"];
const LINK: [&str; 5] = ["link", "links", "[link]", "link:", "links:"];

fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or(line).trim()
}

/// The number of the line that opens a section. ndnSIM's own spelling wins, since a node may be called `Link`.
fn section<'a>(lines: impl Iterator<Item = (usize, &'a str)>, spellings: &[&str]) -> Option<usize> {
    let mut other_spelling = None;
    for (number, line) in lines {
        let word = uncommented(line);
        if word == spellings[0] {
            return Some(number);
        }
        other_spelling = other_spelling.or(is_one_of(word, spellings).then_some(number));
    }
    other_spelling
}

/// The line that opens the router section, if `text` is in this format.
pub(super) fn start(text: &Text) -> Option<usize> {
    section(text.lines(), &ROUTER)
}

/// The line that opens the link section, after the line `routers`.
pub(super) fn links_start(text: &Text, routers: usize) -> Option<usize> {
    section(text.lines().skip(routers), &LINK)
}

pub(super) fn parse(text: &Text, routers: usize) -> Result<Topology> {
    let links = links_start(text, routers).ok_or_else(|| {
        Error::new("the router section is not followed by a line \"link\"")
            .at_line(routers)
            .help("put one above the first link")
    })?;
    let link_lines = text.lines().skip(links);

    let mut builder = Builder::new(text);
    let mut linked = None;
    for (number, line) in text.lines().take(links - 1).skip(routers) {
        let mut words = Words(line);
        let Some(name) = words.name() else { continue };
        let position = position(words);
        // ndnSIM makes a node of any line, such as a comment that lost its `#`.
        if looks_like_prose(&name, words, position.is_some())
            && !linked
                .get_or_insert_with(|| linked_names(link_lines.clone()))
                .contains(&*name)
        {
            builder.warn("stray node", number, || {
                format!("{} is not a node, and is skipped", quote(line.trim()))
            });
            continue;
        }
        builder
            .add_node(&name, position, number)
            .map_err(|error| error.at_line(number))?;
    }
    let comments = (text.lines().take(links))
        .filter_map(|(number, line)| Some((number, line.split_once('#')?.1)));
    let mut heading = comments
        .filter_map(|(number, comment)| Heading::find(number, comment))
        .last();
    for (number, line) in link_lines {
        if is_one_of(uncommented(line), &ROUTER) {
            return Err(Error::new("a second router section")
                .at_line(number)
                .help("list all nodes above the line \"link\""));
        }
        heading = Heading::find(number, line).or(heading);
        link_line::read(&mut builder, number, line, heading)
            .map_err(|error| error.at_line(number))?;
    }
    builder.finish()
}

fn looks_like_prose(name: &str, mut rest: Words, has_position: bool) -> bool {
    let ahead = rest;
    if rest.next() == Some("NA") {
        return false;
    }
    name.starts_with("//")
        || !name.contains(char::is_alphanumeric)
        || (!has_position && ahead.take(3).count() == 3)
}

fn linked_names<'a>(lines: impl Iterator<Item = (usize, &'a str)>) -> HashSet<String> {
    let mut names = HashSet::new();
    for (_, line) in lines {
        let mut words = Words(line);
        names.extend(
            [words.name(), words.name()]
                .into_iter()
                .flatten()
                .map(String::from),
        );
        if names.len() > limits::LINKS {
            break;
        }
    }
    names
}

/// Latitude and longitude are the first two numbers in a row after the city, which may have several words or none.
fn position(words: Words) -> Option<(f64, f64)> {
    let number = |word: &str| {
        units::parse_number(word).ok().or_else(|| {
            word.replace(',', ".")
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
        })
    };
    let numbers: Vec<_> = words.take(12).map(number).collect();
    let after_city = if numbers.len() > 2 {
        &numbers[1..]
    } else {
        &numbers[..]
    };
    after_city
        .windows(2)
        .find_map(|pair| Some((pair[1]?, pair[0]?)))
}

pub(super) fn write(topology: &Topology) -> String {
    let mut text = String::from("router\n# node\tcity\tyPos\txPos\n");
    for node in &topology.nodes {
        let position = node
            .position
            .map(|(x, y)| format!("\t{y}\t{x}"))
            .unwrap_or_default();
        let _ = writeln!(text, "{}\tNA{position}", spell(&node.name));
    }
    text.push_str("\nlink\n# from\tto\trate\tmetric\tdelay\tqueue\tloss\n");
    // Parallel links must all run one way, or they would read back as one.
    let mut directions = HashMap::new();
    for link in topology.links.iter().chain(&topology.loops) {
        let (a, b) = *directions.entry(link.ends()).or_insert((link.a, link.b));
        let (from, to) = (
            spell(&topology.nodes[a].name),
            spell(&topology.nodes[b].name),
        );
        let (rate, delay) = (format_rate(link.rate), format_time(link.delay));
        let _ = write!(
            text,
            "{from}\t{to}\t{rate}\t{}\t{delay}\t{}",
            link.metric, link.queue
        );
        if link.loss > 0.0 {
            let _ = write!(
                text,
                "\tns3::RateErrorModel,ErrorUnit=ERROR_UNIT_PACKET,ErrorRate={}",
                link.loss
            );
        }
        text.push('\n');
    }
    text
}
