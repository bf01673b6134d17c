//! Mini-NDN's configuration: `name: ...` under `[nodes]` and `[switches]`, and `a:b key=value ...`
//! under `[links]`. The keys are those of Mininet's `TCLink`.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use super::builder::Builder;
use super::link_line::{is_bare, read_queue, with_unit};
use super::{DEFAULT_QUEUE, DEFAULT_RATE, Link, Topology, rows};
use crate::units::{self, format_rate, is_one_of};
use crate::{Error, Result, Text, quote};

const LINK: &str = "a:b delay=10ms bw=100 loss=1";
const WIRELESS: [&str; 3] = ["stations", "accessPoints", "cars"];

fn lines(text: &Text) -> impl Iterator<Item = (usize, &str)> {
    // A semicolon starts a comment too.
    let lines = rows::filled(text).filter(|(_, line)| !line.starts_with(';'));
    lines.map(|(number, line)| (number, rows::unpadded(line)))
}

fn section(line: &str) -> Option<&str> {
    Some(line.strip_prefix('[')?.split_once(']')?.0.trim())
}

/// Each line but the headings, with the name of its section.
fn entries(text: &Text) -> impl Iterator<Item = (Option<&str>, usize, &str)> {
    let mut current = None;
    lines(text).filter_map(move |(number, line)| {
        let heading = section(line);
        current = heading.or(current);
        heading.is_none().then_some((current, number, line))
    })
}

fn has_section(text: &Text, name: &str) -> bool {
    lines(text)
        .filter_map(|(_, line)| section(line))
        .any(|found| found.eq_ignore_ascii_case(name))
}

pub(super) fn detect(text: &Text) -> bool {
    has_section(text, "nodes") || has_section(text, WIRELESS[0])
}

/// Spaces separate words, and so do a spreadsheet's marks, except for a comma inside a number.
fn words(line: &str) -> impl Iterator<Item = &str> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"'));
        let ends = |&(at, c): &(usize, char)| match c {
            ',' => !rest[at + 1..].starts_with(|c: char| c.is_ascii_digit()),
            c => c.is_whitespace() || matches!(c, ';' | '"'),
        };
        let end = rest
            .char_indices()
            .find(ends)
            .map_or(rest.len(), |(at, _)| at);
        let word;
        (word, rest) = rest.split_at(end);
        (!word.is_empty()).then_some(word)
    })
}

struct Reader<'a> {
    builder: Builder<'a>,
    /// Python's `configparser` puts names in lower case, so their case does not count.
    nodes: HashMap<String, usize>,
    linked: HashSet<(usize, usize)>,
}

pub(super) fn parse(text: &Text) -> Result<Topology> {
    let mut reader = Reader {
        builder: Builder::new(text),
        nodes: HashMap::new(),
        linked: HashSet::new(),
    };
    for (section, number, line) in entries(text) {
        reader
            .read_all_but_links(section, number, line)
            .map_err(|error| error.at_line(number))?;
    }
    if !has_section(text, "links") {
        return Err(
            Error::new("the file has Mini-NDN's [nodes], but no [links]")
                .at_line(text.lines().count())
                .help("put a line \"[links]\" above the first link"),
        );
    }
    for (section, number, line) in entries(text) {
        if section.is_some_and(|name| name.eq_ignore_ascii_case("links")) {
            reader
                .read_link(number, line)
                .map_err(|error| error.at_line(number))?;
        }
    }
    reader.builder.finish()
}

impl Reader<'_> {
    fn read_all_but_links(
        &mut self,
        section: Option<&str>,
        number: usize,
        line: &str,
    ) -> Result<()> {
        match section {
            None => self.builder.warn_title(number, line),
            Some(name) if is_one_of(name, &["links"]) => {}
            Some(name) if is_one_of(name, &["nodes"]) => self.read_node(number, line)?,
            Some(name) if is_one_of(name, &["switches"]) => {
                self.read_node(number, line)?;
                self.builder.warn("switch", number, || {
                    "a switch is not modelled; an NDN node, which may cache, is used in its place".into()
                });
            }
            Some(name) if is_one_of(name, &WIRELESS) => {
                return Err(Error::new(format!(
                    "[{name}] is part of a wireless network, and netcod's links are point-to-point"
                ))
                .help("list the nodes under [nodes], and their links under [links]"));
            }
            Some(name) => self.builder.warn("section", number, || {
                format!("this line of the section {} is ignored", quote(name))
            }),
        }
        Ok(())
    }

    fn read_node(&mut self, number: usize, line: &str) -> Result<()> {
        let mut words = words(line);
        let first = words.next().unwrap_or(line);
        let (name, after) = first.split_once(':').unwrap_or((first, ""));
        let mut settings = words
            .chain([after])
            .filter(|word| !["", "_", ":"].contains(word));
        // What follows the colon at once is the other end of a link that has lost its section.
        let is_link = !["", "_"].contains(&after) && !after.contains('=');
        if is_link
            || name.contains('=')
            || (name == first && !settings.all(|word| word.contains('=')))
        {
            return Err(rows::not_of_the_form(line, "name: _ key=value"));
        }
        if let Some(&first) = self.nodes.get(&name.to_lowercase()) {
            let first = self.builder.nodes()[first].line;
            return Err(
                Error::new(format!("node {} is listed twice", quote(name))).help(format!(
                    "it is also on line {first}, in some letter case; rename or remove one"
                )),
            );
        }
        let index = self.builder.add_node(name, None, number)?;
        self.nodes.insert(name.to_lowercase(), index);
        if self::words(line).any(|word| word.starts_with("cache=")) {
            self.builder.warn("cache", number, || {
                "the node's cache= is ignored; the scenario sets the capacity of stores".into()
            });
        }
        Ok(())
    }

    fn end(&self, name: &str) -> Result<usize> {
        let known = self.nodes.get(&name.to_lowercase());
        known.map_or_else(|| self.builder.end(name), |&index| Ok(index))
    }

    fn read_link(&mut self, number: usize, line: &str) -> Result<()> {
        let malformed = || rows::not_of_the_form(line, LINK);
        let mut words = words(line);
        let ends = words.next().and_then(|word| word.split_once(':'));
        let (from, to) = ends
            .filter(|(from, to)| !from.is_empty() && !to.is_empty())
            .ok_or_else(malformed)?;
        let (a, b) = (self.end(from)?, self.end(to)?);
        let mut link = Link {
            line: number,
            ..Link::new(a, b, DEFAULT_RATE, Duration::ZERO, DEFAULT_QUEUE)
        };
        let builder = &mut self.builder;
        let (mut rate, mut delay) = (None, None);
        for word in words.filter(|&word| word != "_") {
            let (key, value) = word.split_once('=').ok_or_else(malformed)?;
            let about = |error: Error| error.about(key);
            match key.to_ascii_lowercase().as_str() {
                "bw" => rate = Some(with_unit(value, "Mbps", units::parse_rate).map_err(about)?),
                "delay" => delay = Some(read_delay(builder, number, value).map_err(about)?),
                "loss" => link.loss = read_loss(builder, number, value).map_err(about)?,
                "max_queue_size" => {
                    link.queue = read_queue(builder, number, value).map_err(about)?
                }
                _ => builder.warn("key", number, || {
                    format!(
                        "{} is ignored; only bw, delay, loss and max_queue_size are modelled",
                        quote(word)
                    )
                }),
            }
        }
        match rate {
            Some(rate) => link.rate = rate,
            None => builder.warn_missing("rate", number, || format_rate(DEFAULT_RATE)),
        }
        match delay {
            Some(delay) => link.delay = delay,
            None => builder.warn_missing("delay", number, || "0s".into()),
        }
        if !self.linked.insert(link.ends()) {
            builder.warn("parallel", number, || {
                "these nodes already have a link; this is a second one, as in Mininet".into()
            });
        }
        builder.add_link(link)
    }
}

fn read_delay(builder: &mut Builder, line: usize, value: &str) -> Result<Duration> {
    let delay = with_unit(value, "us", units::parse_time)?;
    if is_bare(value) && !delay.is_zero() {
        builder.warn("bare delay", line, || {
            format!(
                "the delay {} has no unit, so it is microseconds, as in Linux's tc",
                quote(value)
            )
        });
    }
    Ok(delay)
}

fn read_loss(builder: &mut Builder, line: usize, value: &str) -> Result<f64> {
    let loss = with_unit(value, "%", units::parse_share).map_err(|_| {
        Error::new(format!(
            "{} is not a percentage from 0 to 100",
            quote(value)
        ))
        .help("write loss=1 for one in a hundred")
    })?;
    if loss == 1.0 {
        builder.warn("total loss", line, || {
            "a loss of 100% means that the link loses every packet".into()
        });
    }
    Ok(loss)
}
