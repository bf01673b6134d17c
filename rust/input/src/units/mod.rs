//! Rates, times, counts and sizes, in ns-3's spellings and in those that people type.
//!
//! ```
//! use netcod_input::units;
//!
//! assert_eq!(units::parse_rate("20 Mbps")?, 20_000_000);
//! assert_eq!(units::parse_count("12.5K")?, 12_500);
//! assert!(units::parse_time("5m").is_err()); // minutes or milliseconds?
//! # Ok::<(), netcod_input::Error>(())
//! ```

mod decimal;

use std::time::Duration;

pub(crate) use decimal::{Decimal, Notation};

use crate::{Error, Result, quote};

const SECOND: u64 = 1_000_000_000;

/// Spellings of each unit of time, and its length in nanoseconds as a factor and a power of ten.
const TIME_UNITS: [(&[&str], u64, i32); 10] = [
    (&["", "s", "sec", "secs", "second", "seconds"], 1, 9),
    (
        &["ms", "msec", "msecs", "millisecond", "milliseconds"],
        1,
        6,
    ),
    (
        &[
            "us",
            "µs",
            "μs",
            "usec",
            "usecs",
            "microsecond",
            "microseconds",
        ],
        1,
        3,
    ),
    (&["ns", "nsec", "nanosecond", "nanoseconds"], 1, 0),
    (&["ps"], 1, -3),
    (&["fs"], 1, -6),
    (&["min", "mins", "minute", "minutes"], 60, 9),
    (&["h", "hr", "hrs", "hour", "hours"], 3600, 9),
    (&["d", "day", "days"], 86_400, 9),
    (&["y"], 365 * 86_400, 9),
];

/// A rate in bit/s, from `10Mbps`, `1.5 MB/s`, `64KiB/s`, `20 Mbit/s` or `20M`. A bare number is bit/s.
pub fn parse_rate(text: &str) -> Result<u64> {
    rate(text, Notation::Usual)
}

/// A time, from `10ms`, `1.5 s` or `2min`, to the nearest nanosecond. A bare number is seconds.
pub fn parse_time(text: &str) -> Result<Duration> {
    time(text, Notation::Usual)
}

/// A whole number, from `12500`, `12_500`, `12,500`, `12.5K` or `1e6`.
pub fn parse_count(text: &str) -> Result<u64> {
    count(text, Notation::Usual)
}

/// A size in bytes, from `1250`, `1250B`, `1.5 MB` (powers of 1000) or `64KiB` (powers of 1024).
pub fn parse_bytes(text: &str) -> Result<u64> {
    bytes(text, Notation::Usual)
}

/// A finite number, from `-0.5`, `0,5` or `5e-1`.
pub fn parse_number(text: &str) -> Result<f64> {
    number(text, Notation::Usual)
}

/// A share from 0 to 1, from `0.1` or `10%`.
pub fn parse_share(text: &str) -> Result<f64> {
    let share = match Decimal::split(text, Notation::Usual, "a share")? {
        (number, "") => number.to_f64(),
        (number, "%") => number.shifted(-2).to_f64(),
        _ => None,
    };
    share
        .filter(|share| (0.0..=1.0).contains(share))
        .ok_or_else(|| {
            Error::new(format!("{} is not a share from 0 to 1", quote(text)))
                .help("write 0.1 or 10% for one in ten")
        })
}

/// A rate such as `4.1Mbps`, which [`parse_rate`] reads back exactly.
pub fn format_rate(bits_per_second: u64) -> String {
    format_scaled(
        bits_per_second.into(),
        &[(9, "Gbps"), (6, "Mbps"), (3, "kbps")],
        "bps",
    )
}

/// A time such as `2.28ms`, which [`parse_time`] reads back exactly.
pub fn format_time(time: Duration) -> String {
    let smallest = if time.is_zero() { "s" } else { "ns" };
    format_scaled(time.as_nanos(), &[(9, "s"), (6, "ms"), (3, "us")], smallest)
}

fn format_scaled(value: u128, units: &[(u32, &str)], smallest: &str) -> String {
    let (power, unit) = units
        .iter()
        .copied()
        .find(|&(power, _)| value >= 10_u128.pow(power))
        .unwrap_or((0, smallest));
    let scale = 10_u128.pow(power);
    let fraction = format!(".{:0width$}", value % scale, width = power as usize);
    format!(
        "{}{}{unit}",
        value / scale,
        fraction.trim_end_matches('0').trim_end_matches('.')
    )
}

pub(crate) fn rate(text: &str, notation: Notation) -> Result<u64> {
    const HELP: &str = "write a rate like 20Mbps for bits, or 2.5MB/s for bytes";
    let (number, unit) = unsigned(text, notation, "a rate").map_err(|error| error.help(HELP))?;
    let (multiplier, rest) = split_multiplier(unit);
    let per_second = ["/s", "/sec", "ps"]
        .iter()
        .find_map(|end| strip_suffix_in_any_case(rest, end));
    let bits = match per_second.unwrap_or(rest) {
        "" if per_second.is_none() => 1,
        "b" if per_second.is_some() => 1,
        // In `MBPS`, the capital says nothing.
        "B" if rest.ends_with(['s', 'c']) => 8,
        "B" if per_second.is_some() => {
            return Err(ambiguous(text, "B may stand for bits or bytes").help(HELP));
        }
        word if is_one_of(word, &["bit", "bits"]) => 1,
        word if is_one_of(word, &["byte", "bytes"]) && per_second.is_some() => 8,
        _ => return Err(unknown_unit(text, unit).help(HELP)),
    };
    match number
        .times(multiplier * bits)
        .ok_or_else(|| too_large(text))?
    {
        (0, false) => {
            Err(Error::new(format!("{} is less than one bit per second", quote(text))).help(HELP))
        }
        (rate, _) => Ok(rate),
    }
}

pub(crate) fn time(text: &str, notation: Notation) -> Result<Duration> {
    const HELP: &str = "write a time like 10ms, 1.5s or 2min";
    let (number, unit) = unsigned(text, notation, "a time").map_err(|error| error.help(HELP))?;
    let Some(&(_, factor, power)) = TIME_UNITS.iter().find(|(names, ..)| is_one_of(unit, names))
    else {
        return Err(match unit {
            "m" | "M" => ambiguous(text, "m may stand for minutes or milliseconds").help(HELP),
            _ => unknown_unit(text, unit).help(HELP),
        });
    };
    // ns-3 keeps time as a signed 64-bit count of nanoseconds.
    match number.shifted(power).times(factor) {
        Some((nanos, _)) if i64::try_from(nanos).is_ok() => {
            Ok(Duration::new(nanos / SECOND, (nanos % SECOND) as u32))
        }
        _ => Err(too_large(text).help("the longest time is 292 years")),
    }
}

pub(crate) fn count(text: &str, notation: Notation) -> Result<u64> {
    const HELP: &str = "write a count like 12500 or 12.5K";
    // Nobody writes a count with a comma and three decimals, unless a multiplier follows.
    let is_grouped = text.contains(',') && text.trim_end().ends_with(|c: char| c.is_ascii_digit());
    let notation = if is_grouped && notation == Notation::Usual {
        Notation::Point
    } else {
        notation
    };
    let (number, unit) = unsigned(text, notation, "a count").map_err(|error| error.help(HELP))?;
    if number.two_readings && notation == Notation::Usual && unit.is_empty() {
        return Err(ambiguous(text, "the point may mark decimals or thousands").help(HELP));
    }
    match split_multiplier(unit) {
        _ if unit == "m" => {
            Err(ambiguous(text, "m may stand for millions or thousandths").help(HELP))
        }
        (multiplier, "") => whole(text, number, multiplier),
        _ => Err(unknown_unit(text, unit).help(HELP)),
    }
}

pub(crate) fn bytes(text: &str, notation: Notation) -> Result<u64> {
    const HELP: &str = "write a size like 1250B, 1.5MB or 64KiB";
    let (number, unit) = unsigned(text, notation, "a size").map_err(|error| error.help(HELP))?;
    match split_multiplier(unit) {
        (1, _) if number.two_readings && notation == Notation::Usual => {
            Err(ambiguous(text, "the point may mark decimals or thousands").help(HELP))
        }
        (_, "b") => Err(ambiguous(text, "b may stand for bits or bytes").help(HELP)),
        (multiplier, word) if is_one_of(word, &["", "B", "byte", "bytes"]) => {
            whole(text, number, multiplier)
        }
        _ => Err(unknown_unit(text, unit).help(HELP)),
    }
}

pub(crate) fn number(text: &str, notation: Notation) -> Result<f64> {
    match Decimal::split(text, notation, "a number")? {
        (number, "") => number.to_f64().ok_or_else(|| too_large(text)),
        _ => Err(Error::new(format!("{} is not a number", quote(text)))),
    }
}

fn unsigned<'a>(text: &'a str, notation: Notation, what: &str) -> Result<(Decimal, &'a str)> {
    let (number, unit) = Decimal::split(text, notation, what)?;
    if number.negative {
        return Err(Error::new(format!(
            "{} is negative, which {what} cannot be",
            quote(text)
        )));
    }
    Ok((number, unit))
}

fn whole(text: &str, number: Decimal, multiplier: u64) -> Result<u64> {
    match number.times(multiplier).ok_or_else(|| too_large(text))? {
        (value, true) => Ok(value),
        _ => Err(Error::new(format!("{} is not a whole number", quote(text)))),
    }
}

/// Splits `k`, `M`, `G` or `T`, or `Ki` and its like, from the front of a unit.
fn split_multiplier(unit: &str) -> (u64, &str) {
    let first = unit.bytes().next().map(|byte| byte.to_ascii_lowercase());
    let Some((power, _)) = (1..)
        .zip(b"kmgt")
        .find(|&(_, &letter)| Some(letter) == first)
    else {
        return (1, unit);
    };
    match unit[1..].strip_prefix(['i', 'I']) {
        Some(rest) => (1024_u64.pow(power), rest),
        None => (1000_u64.pow(power), &unit[1..]),
    }
}

fn strip_suffix_in_any_case<'a>(text: &'a str, suffix: &str) -> Option<&'a str> {
    let (start, end) = text.split_at_checked(text.len().checked_sub(suffix.len())?)?;
    end.eq_ignore_ascii_case(suffix).then_some(start)
}

pub(crate) fn is_one_of(word: &str, spellings: &[&str]) -> bool {
    spellings
        .iter()
        .any(|spelling| word.eq_ignore_ascii_case(spelling))
}

fn ambiguous(text: &str, cause: &str) -> Error {
    Error::new(format!("{} is ambiguous: {cause}", quote(text)))
}

fn unknown_unit(text: &str, unit: &str) -> Error {
    Error::new(format!("unknown unit {} in {}", quote(unit), quote(text)))
}

fn too_large(text: &str) -> Error {
    Error::new(format!("{} is too large", quote(text)))
}
