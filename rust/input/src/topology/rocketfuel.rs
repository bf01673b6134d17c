//! Rocketfuel's maps of ISPs (Spring, Mahajan and Wetherall): routers in `.cch` files, and lists of weights or latencies.

use std::collections::HashSet;

use super::builder::Builder;
use super::{DEFAULT_DELAY, DEFAULT_QUEUE, DEFAULT_RATE, Link, Topology};
use crate::units::{self, format_rate, format_time};
use crate::{Error, Result, Text, quote};

/// The lines that decide the format.
const SAMPLE_LINES: usize = 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    /// `uid @place [+] [bb] (degree) [&external] -> <uid>... {-uid}... =name rN`
    Map,
    /// `from to weight`
    Weights,
    /// `from to milliseconds`
    Latencies,
}

fn data_lines(text: &Text) -> impl Iterator<Item = (usize, &str)> + Clone {
    text.lines()
        .map(|(number, line)| (number, line.trim()))
        .filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

fn is_uid(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// The uid of a router, and what follows its arrow.
fn router(line: &str) -> Option<(&str, &str)> {
    let (before, after) = line.split_once("->")?;
    let mut words = before.split_whitespace();
    let uid = words.next().filter(|uid| is_uid(uid))?;
    words.next()?.starts_with('@').then_some((uid, after))
}

fn is_external(line: &str) -> bool {
    line.split_whitespace()
        .next()
        .and_then(|word| word.strip_prefix('-'))
        .is_some_and(is_uid)
}

fn edge(line: &str) -> Option<[&str; 3]> {
    let mut words = line.split_whitespace();
    let edge = [words.next()?, words.next()?, words.next()?];
    let is_number = edge[2]
        .bytes()
        .all(|byte| byte.is_ascii_digit() || matches!(byte, b'.' | b','));
    (is_number && words.next().is_none_or(|word| word.starts_with('#'))).then_some(edge)
}

fn file_name(text: &Text) -> String {
    let name = text.path().file_name().unwrap_or_default();
    name.to_string_lossy().to_lowercase()
}

/// Rocketfuel names routers after places, and lists each link both ways. Columns of numbers
/// could as well be a request trace, a matrix or coordinates, unless the file's name settles it.
fn check_is_list_of_links(text: &Text) -> Result<()> {
    let edges = data_lines(text).filter_map(|(number, line)| Some((number, edge(line)?)));
    let Some((line, [from, to, value])) = edges.clone().next() else {
        return Ok(());
    };
    let is_number = |word: &&str| units::parse_number(word).is_ok();
    let sample = edges.clone().take(SAMPLE_LINES);
    let numeric = sample
        .clone()
        .filter(|(_, edge)| edge[..2].iter().any(is_number));
    if numeric.count() * 2 <= sample.count()
        || ["weight", "latenc"]
            .iter()
            .any(|word| file_name(text).contains(word))
        || (from != to && edges.skip(1).any(|(_, edge)| edge == [to, from, value]))
    {
        return Ok(());
    }
    Err(Error::new(
        "the file has three columns, mostly of numbers, with no sign that they are links",
    )
    .at_line(line)
    .help("if each line is \"from to number\", put \"weights\" or \"latencies\" in the file's name")
    .help("an Inet file starts with its counts of nodes and links"))
}

/// The format of most of the first lines.
pub(super) fn detect(text: &Text) -> Option<Format> {
    let sample: Vec<_> = data_lines(text)
        .map(|(_, line)| line)
        .take(SAMPLE_LINES)
        .collect();
    let mostly =
        |fits: fn(&str) -> bool| sample.iter().filter(|line| fits(line)).count() * 2 > sample.len();
    if mostly(|line| router(line).is_some() || is_external(line)) {
        Some(Format::Map)
    } else if mostly(|line| edge(line).is_some()) {
        // Only the file's name tells latencies from weights.
        Some(if file_name(text).contains("latenc") {
            Format::Latencies
        } else {
            Format::Weights
        })
    } else {
        None
    }
}

pub(super) fn parse(text: &Text, format: Format) -> Result<Topology> {
    let mut builder = Builder::new(text);
    let (rate, delay) = (format_rate(DEFAULT_RATE), format_time(DEFAULT_DELAY));
    builder.warn("format", 0, || match format {
        Format::Map => format!("a Rocketfuel map has no rates or delays; {rate} and {delay} are used in their place"),
        Format::Weights => format!("the third column is read as the metric, since the file's name lacks \"latenc\"; links get {rate} and {delay}"),
        Format::Latencies => format!("the third column is read as the delay in ms, since the file's name has \"latenc\"; links get {rate}"),
    });
    if format == Format::Map {
        read_map(&mut builder, text)?;
    } else {
        check_is_list_of_links(text)?;
        for (number, line) in data_lines(text) {
            read_edge(&mut builder, format, number, line).map_err(|error| error.at_line(number))?;
        }
    }
    builder.finish()
}

/// Text above the first node is a title. Anywhere else it may be a damaged line.
fn skip_title(builder: &mut Builder, number: usize, line: &str, expected: &str) -> Result<()> {
    if !builder.nodes().is_empty() {
        return Err(Error::new(format!(
            "{} is not of the form {expected}",
            quote(line)
        )));
    }
    builder.warn("title", number, || {
        format!(
            "{} is not of the form {expected}, and is skipped",
            quote(line)
        )
    });
    Ok(())
}

fn node(builder: &mut Builder, name: &str, line: usize) -> Result<usize> {
    builder
        .find(name)
        .map_or_else(|| builder.add_node(name, None, line), Ok)
}

fn link(a: usize, b: usize, line: usize) -> Link {
    Link {
        line,
        ..Link::new(a, b, DEFAULT_RATE, DEFAULT_DELAY, DEFAULT_QUEUE)
    }
}

fn read_edge(builder: &mut Builder, format: Format, number: usize, line: &str) -> Result<()> {
    let Some([from, to, value]) = edge(line) else {
        return skip_title(builder, number, line, "\"from to number\"");
    };
    let mut link = link(
        node(builder, from, number)?,
        node(builder, to, number)?,
        number,
    );
    match format {
        Format::Latencies => link.delay = units::parse_time(&format!("{value}ms"))?,
        _ => link.metric = units::parse_number(value)?,
    }
    builder.add_directed_link(link)
}

fn read_map(builder: &mut Builder, text: &Text) -> Result<()> {
    for (number, line) in data_lines(text) {
        let outcome = match router(line) {
            Some((uid, _)) => builder.add_node(uid, None, number).map(drop),
            None if is_external(line) => {
                builder.warn("external", number, || {
                    "a router of another ISP is left out".into()
                });
                Ok(())
            }
            None => skip_title(
                builder,
                number,
                line,
                "\"uid @place (degree) -> <uid>... =name\"",
            ),
        };
        outcome.map_err(|error| error.at_line(number))?;
    }
    let mut listed = HashSet::new();
    for (number, line) in data_lines(text) {
        let Some((uid, rest)) = router(line) else {
            continue;
        };
        let a = builder.end(uid)?;
        let mut add = |word: &str| {
            let uid = word
                .split_once('>')
                .map(|(uid, _)| uid)
                .filter(|uid| is_uid(uid));
            let uid = uid.ok_or_else(|| {
                Error::new(format!(
                    "{} is not of the form <uid>",
                    quote(&format!("<{word}"))
                ))
            })?;
            let link = link(a, node(builder, uid, number)?, number);
            if listed.insert(link.ends()) {
                builder.add_link(link)
            } else {
                Ok(())
            }
        };
        let neighbours = rest.split('=').next().unwrap_or(rest);
        neighbours
            .split('<')
            .skip(1)
            .try_for_each(&mut add)
            .map_err(|error| error.at_line(number))?;
    }
    Ok(())
}
