//! One line of the annotated format's link section: `from to rate [metric delay queue loss]`.

use std::time::Duration;

use super::builder::Builder;
use super::heading::Heading;
use super::words::Words;
use super::{DEFAULT_QUEUE, Link};
use crate::units::{self, is_one_of};
use crate::{Error, Result, quote};

const COLUMNS: &str =
    "the columns are: from to rate metric delay queue loss, as in \"A B 10Mbps 1 10ms 100\"";
/// The size of a Data packet in NetCodNDN, by which loss per byte becomes loss per packet.
const PACKET_BYTES: f64 = 1455.0;
/// A bare rate below this is more likely a forgotten unit than bits per second.
const SUSPECT_RATE: u64 = 100_000;

pub(super) fn read(
    builder: &mut Builder,
    line: usize,
    text: &str,
    heading: Option<Heading>,
) -> Result<()> {
    let mut words = Words(text);
    let Some(from) = words.name() else {
        return Ok(());
    };
    let to = words.name();
    let ends = [
        builder.find(&from),
        to.as_ref().and_then(|to| builder.find(to)),
    ];
    let [Some(a), Some(b)] = ends else {
        if ends[0].is_none() && has_other_separators(builder, &from) {
            return Err(
                Error::new("the link's columns are not separated by spaces or tabs").help(COLUMNS),
            );
        }
        if is_stray(&from, ends, words) {
            builder.warn("stray link", line, || {
                format!("{} is not a link, and is skipped", quote(text.trim()))
            });
            return Ok(());
        }
        let to = to.ok_or_else(|| Error::new("the link has only one end").help(COLUMNS))?;
        return builder.end(&from).and(builder.end(&to)).map(drop);
    };

    check_grouping(words)?;
    let rate = words
        .quantity(|_| true)
        .ok_or_else(|| Error::new("the link has no rate").help(COLUMNS))?;
    if let Some(heading) = heading.filter(|_| is_bare(rate)) {
        heading.warn_of_bare_rate(builder, line, rate);
    }
    // ndnSIM sets up every link with one helper, which remembers the last delay and queue.
    let (delay, queue) = builder
        .last_link()
        .map_or((Duration::ZERO, DEFAULT_QUEUE), |last| {
            (last.delay, last.queue)
        });
    let mut link = Link {
        line,
        ..Link::new(a, b, read_rate(builder, line, rate)?, delay, queue)
    };
    check_grouping(words)?;
    if let Some(metric) = words.quantity(|both| units::parse_time(both).is_ok()) {
        link.metric =
            units::parse_number(metric).map_err(|error| error.about("metric").help(COLUMNS))?;
    }
    check_grouping(words)?;
    if let Some(delay) = words.quantity(|_| true) {
        link.delay = read_delay(builder, line, delay)?;
    }
    check_grouping(words)?;
    if let Some(queue) =
        words.quantity(|both| packets(both).is_ok() || units::parse_bytes(both).is_ok())
    {
        link.queue = read_queue(builder, line, queue).map_err(|error| error.about("queue"))?;
    }
    let mut after_loss = words;
    let is_loss = |word: &&str| {
        is_class(word) || word.starts_with(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-'))
    };
    if let Some(loss) = after_loss
        .quantity(|both| both.ends_with('%'))
        .filter(is_loss)
    {
        link.loss = read_loss(builder, line, loss).map_err(|error| error.about("loss"))?;
        words = after_loss;
        // What follows a space would be dropped, and the model left with its defaults.
        if is_class(loss) && after_loss.any(|word| word.contains('=')) {
            return Err(Error::new("the loss model has a space in it")
                .help("separate its attributes with commas alone"));
        }
    }
    if let Some(extra) = words.next() {
        if is_class(extra) || words.any(is_class) {
            return Err(
                Error::new(format!("{} stands before the loss model", quote(extra))).help(COLUMNS),
            );
        }
        builder.warn("extra", line, || {
            format!(
                "the text from {} on is not part of a link, and is ignored",
                quote(extra)
            )
        });
    }
    builder.add_directed_link(link)
}

/// Whether `word` is a whole link, as a spreadsheet saves one.
fn has_other_separators(builder: &Builder, word: &str) -> bool {
    const SEPARATORS: [char; 3] = [',', ';', '|'];
    let cells: Vec<_> = word.split(SEPARATORS).take(3).collect();
    let known = cells.iter().take(2).filter_map(|name| builder.find(name));
    // If the router section is saved in the same way, each of its lines was taken for one name.
    let first_node = builder.nodes().first();
    let throughout = first_node.is_some_and(|node| node.name.contains(SEPARATORS));
    let has_rate = cells
        .get(2)
        .is_some_and(|rate| units::parse_rate(rate).is_ok());
    known.count() == 2 || (throughout && has_rate && !word.starts_with("//"))
}

/// Refuses the next two words if they read as one number, as `20 000` does. No column's own value
/// has three digits and starts with 0.
fn check_grouping(mut words: Words) -> Result<()> {
    let Some((head, group)) = words.next().zip(words.next()) else {
        return Ok(());
    };
    let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let is_head = is_digits(head) && head.len() <= 3 && !head.starts_with('0');
    if is_head && is_digits(group) && group.len() == 3 && group.starts_with('0') {
        let message = format!(
            "\"{head} {group}\" is ambiguous: the space may part two columns or group thousands"
        );
        return Err(Error::new(message)
            .help("write each number without spaces, and without zeros before it"));
    }
    Ok(())
}

/// Whether a line whose first words are not both nodes is text, rather than a link with a misspelt end.
fn is_stray(first: &str, ends: [Option<usize>; 2], mut rest: Words) -> bool {
    if first.starts_with("//") || (ends[0].is_none() && !first.contains(char::is_alphanumeric)) {
        return true;
    }
    match rest.next() {
        None => ends == [None, None],
        Some(third) if third.starts_with(|c: char| c.is_ascii_digit()) => false,
        Some(_) => !rest.any(|word| !is_bare(word) && units::parse_rate(word).is_ok()),
    }
}

pub(super) fn is_bare(quantity: &str) -> bool {
    quantity.ends_with(|c: char| c.is_ascii_digit())
}

/// A quantity in a format whose bare numbers are in `unit`.
pub(super) fn with_unit<T>(word: &str, unit: &str, parse: fn(&str) -> Result<T>) -> Result<T> {
    match word.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        true => parse(&format!("{word}{unit}")),
        false => parse(word),
    }
}

fn is_class(word: &str) -> bool {
    word.contains("::")
}

pub(super) fn read_rate(builder: &mut Builder, line: usize, word: &str) -> Result<u64> {
    let rate = units::parse_rate(word)?;
    if is_bare(word) && rate < SUSPECT_RATE {
        builder.warn("bare rate", line, || {
            format!(
                "the rate {} has no unit, so it is bits per second, as in ns-3",
                quote(word)
            )
        });
    }
    Ok(rate)
}

pub(super) fn read_delay(builder: &mut Builder, line: usize, word: &str) -> Result<Duration> {
    let delay = units::parse_time(word).map_err(|error| error.about("delay"))?;
    if is_bare(word) && !delay.is_zero() {
        builder.warn("bare delay", line, || {
            format!(
                "the delay {} has no unit, so it is seconds, as in ns-3",
                quote(word)
            )
        });
    }
    Ok(delay)
}

/// An ns-3 class with its attributes: `ns3::Class,Name=value,...`.
struct Object<'a> {
    class: &'a str,
    attributes: Vec<(&'a str, &'a str)>,
}

impl<'a> Object<'a> {
    fn parse(word: &'a str) -> Result<Self> {
        let mut parts = word.split(',').filter(|part| !part.is_empty());
        let class = parts.next().unwrap_or(word);
        let attribute = |part: &'a str| {
            part.split_once('=').ok_or_else(|| {
                Error::new(format!("{} is not of the form Name=value", quote(part)))
                    .help("commas separate attributes, so write decimals with a point")
            })
        };
        Ok(Self {
            class,
            attributes: parts.map(attribute).collect::<Result<_>>()?,
        })
    }

    /// The last value under any of `names`, as ns-3 would keep it.
    fn get(&self, names: &[&str]) -> Option<&'a str> {
        self.attributes
            .iter()
            .rfind(|(name, _)| is_one_of(name, names))
            .map(|&(_, value)| value)
    }
}

fn packets(word: &str) -> Result<u32> {
    let lower = word.to_ascii_lowercase();
    let count = ["packets", "pkts", "p"]
        .iter()
        .find_map(|unit| lower.strip_suffix(unit));
    let count = units::parse_count(count.map_or(word, |count| &word[..count.len()]))?;
    count
        .try_into()
        .map_err(|_| Error::new(format!("{} is too large", quote(word))))
}

pub(super) fn read_queue(builder: &mut Builder, line: usize, word: &str) -> Result<u32> {
    if !is_class(word) {
        return packets(word)
            .map_err(|error| error.help("a queue's length is a number of packets"));
    }
    let queue = Object::parse(word)?;
    if queue.class.ends_with("ErrorModel") {
        return Err(Error::new("the loss model stands in the queue's column").help(COLUMNS));
    }
    let size = queue.get(&["MaxPackets", "MaxSize", "QueueLimit"]);
    let in_bytes = queue
        .get(&["Mode"])
        .is_some_and(|mode| mode.to_ascii_uppercase().ends_with("BYTES"));
    let bytes = queue
        .get(&["MaxBytes"])
        .or(size)
        .filter(|size| in_bytes || size.ends_with('B'));
    let length = match (bytes, size) {
        (Some(bytes), _) => (units::parse_bytes(bytes)? as f64 / PACKET_BYTES).max(1.0) as u32,
        (None, Some(size)) => packets(size)?,
        (None, None) => DEFAULT_QUEUE,
    };
    let is_drop_tail = is_one_of(
        queue.class,
        &["ns3::DropTailQueue", "ns3::DropTailQueue<Packet>"],
    );
    let all_understood = queue
        .attributes
        .iter()
        .all(|(name, _)| is_one_of(name, &["MaxPackets", "MaxSize", "Mode"]));
    if !is_drop_tail || in_bytes || bytes.is_some() || !all_understood {
        builder.warn("queue", line, || {
            format!("the queue {} is not modelled; a drop-tail queue of {length} packets is used in its place", quote(word))
        });
    }
    Ok(length)
}

pub(super) fn read_loss(builder: &mut Builder, line: usize, word: &str) -> Result<f64> {
    const ATTRIBUTES: [&str; 4] = ["ErrorRate", "ErrorUnit", "IsEnabled", "RanVar"];
    const UNITS: [&str; 3] = ["ERROR_UNIT_PACKET", "ERROR_UNIT_BYTE", "ERROR_UNIT_BIT"];
    if !is_class(word) {
        let loss = units::parse_share(word)?;
        if loss == 1.0 {
            builder.warn("total loss", line, || {
                format!("a loss of {word} means that the link loses every packet")
            });
        }
        return Ok(loss);
    }
    let model = Object::parse(word)?;
    if !is_one_of(model.class, &["ns3::RateErrorModel"]) {
        builder.warn("loss model", line, || {
            format!(
                "the loss model {} is not modelled; a link with no loss is used in its place",
                quote(model.class)
            )
        });
        return Ok(0.0);
    }
    if let Some((name, _)) = model
        .attributes
        .iter()
        .find(|(name, _)| !is_one_of(name, &ATTRIBUTES))
    {
        return Err(
            Error::new(format!("unknown attribute {}", quote(name))).suggest(name, ATTRIBUTES)
        );
    }
    if model
        .get(&["IsEnabled"])
        .is_some_and(|enabled| is_one_of(enabled, &["false", "f", "0"]))
    {
        return Ok(0.0);
    }
    if model.get(&["RanVar"]).is_some() {
        builder.warn("loss variable", line, || {
            "RanVar is not modelled; a uniform variable from 0 to 1 is used in its place".into()
        });
    }
    let rate = model
        .get(&["ErrorRate"])
        .map_or(Ok(0.0), units::parse_share)?;
    // The byte is ns-3's default unit.
    let unit = model.get(&["ErrorUnit"]).unwrap_or(UNITS[1]);
    let (name, per_packet) = match UNITS
        .iter()
        .position(|known| known.eq_ignore_ascii_case(unit))
    {
        Some(0) => return Ok(rate),
        Some(1) => ("byte", PACKET_BYTES),
        Some(_) => ("bit", 8.0 * PACKET_BYTES),
        None => {
            return Err(
                Error::new(format!("unknown ErrorUnit {}", quote(unit))).suggest(unit, UNITS)
            );
        }
    };
    let loss = 1.0 - libm::pow(1.0 - rate, per_packet);
    if loss > 0.0 {
        builder.warn("loss unit", line, || {
            format!("loss per {name} is not modelled; {loss:.4} per packet, that of {PACKET_BYTES} bytes, is used in its place")
        });
    }
    Ok(loss)
}
