//! Bandwidth traces: Sabre's JSON, Mahimahi's delivery times, or a table of times and rates.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::clock::{Clock, power_of, split_unit};
use crate::json::{self, scaled};
use crate::table::{Table, same_name};
use crate::text::unreadable;
use crate::{Error, Result, Text, Warning, limits, text, units};

/// Each of Mahimahi's lines lets 1500 bytes through in one millisecond.
const MAHIMAHI_RATE: u64 = 1500 * 8 * 1000;
const TIMES: [&str; 4] = ["time", "timestamp", "t", "second"];
const RATES: [&str; 6] = [
    "rate",
    "bandwidth",
    "throughput",
    "bitrate",
    "capacity",
    "bw",
];

/// Rates in bit/s, each with how long it holds. Some is above 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Steps(pub Vec<(Duration, u64)>);

impl Steps {
    fn push(&mut self, duration: Duration, rate: u64) -> Result<()> {
        limits::check("bits per second", rate, 1_000_000_000_000_u64)?;
        limits::check("seconds at one rate", duration.as_secs(), 1_000_000)?;
        match self.0.last_mut() {
            _ if duration.is_zero() => {}
            Some((length, last)) if *last == rate && (*length + duration).as_secs() < 1_000_000 => {
                *length += duration
            }
            _ => self.0.push((duration, rate)),
        }
        limits::check("changes of rate", self.0.len(), limits::RATE_STEPS)
    }
}

/// One trace or more.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Traces {
    /// In the order of their files' names.
    pub all: Vec<Steps>,
    /// What was assumed.
    pub warnings: Vec<Warning>,
}

impl Traces {
    /// Reads a file, or each file in a folder. `unit` is that of rates that are bare numbers.
    pub fn read(path: &Path, unit: Option<&str>) -> Result<Self> {
        let mut traces = Self::default();
        for file in files(path)? {
            let own = Self::parse(&text::read_at_most(&file, limits::DESCRIPTION_BYTES)?, unit)?;
            traces.all.extend(own.all);
            let steps: usize = traces.all.iter().map(|steps| steps.0.len()).sum();
            limits::check("changes of rate in the traces", steps, limits::RATE_STEPS)
                .map_err(|error| error.in_file(path))?;
            for warning in own.warnings {
                if traces
                    .warnings
                    .iter()
                    .all(|other| other.message() != warning.message())
                {
                    traces.warnings.push(warning);
                }
            }
        }
        let empty = || Error::new("the folder has no bandwidth trace").in_file(path);
        Some(traces)
            .filter(|traces| !traces.all.is_empty())
            .ok_or_else(empty)
    }

    /// Tells the formats apart by their contents.
    pub fn parse(text: &Text, unit: Option<&str>) -> Result<Self> {
        let mut traces = Self::default();
        let read = match json::is_json(text) {
            true => traces.read_sabre(text),
            false => traces.read_table(text, unit),
        };
        read.map_err(|error| error.in_file(text.path()))?;
        let carries = |steps: &Steps| steps.0.iter().any(|step| step.1 > 0);
        if traces.all.is_empty() || !traces.all.iter().all(carries) {
            return Err(
                Error::new("the bandwidth trace never has a rate above 0").in_file(text.path())
            );
        }
        traces.warnings = traces
            .warnings
            .into_iter()
            .map(|warning| warning.in_file(text.path()))
            .collect();
        Ok(traces)
    }

    /// As a table that [`Self::parse`] reads back exactly.
    pub fn to_csv(&self) -> String {
        let mut table = String::from("trace,duration,rate\n");
        for (number, steps) in (1..).zip(&self.all) {
            for &(duration, rate) in &steps.0 {
                let (duration, rate) = (units::format_time(duration), units::format_rate(rate));
                writeln!(table, "{number},{duration},{rate}").expect("a string takes any text");
            }
        }
        table
    }

    fn read_sabre(&mut self, text: &Text) -> Result<()> {
        let (periods, mut steps) = (json::parse(text)?, Steps::default());
        let not_a_list =
            || Error::new("the JSON is not a list of periods, as Sabre's networks are");
        let periods = json::list(&periods).ok_or_else(not_a_list)?;
        for (number, period) in (1..).zip(periods) {
            let field = |name, scale| {
                scaled(json::field(period, name), name, scale)
                    .map_err(|error| error.about(format!("period {number}")))
            };
            steps.push(
                Duration::from_nanos(field("duration_ms", 1e6)?),
                field("bandwidth_kbps", 1e3)?,
            )?;
        }
        if periods
            .iter()
            .any(|period| !json::field(period, "latency_ms").is_null())
        {
            let warning =
                Warning::new("the trace's latency_ms is not used: each link keeps its own delay");
            self.warnings.push(warning.help("links.delay sets that"));
        }
        self.all.push(steps);
        Ok(())
    }

    fn read_table(&mut self, text: &Text, unit: Option<&str>) -> Result<()> {
        let is_time = |unit: &str| power_of(unit).is_some();
        let find = |table: &Table, names: &[&str], is_unit: &dyn Fn(&str) -> bool| {
            let is_named = |heading: &String| {
                names
                    .iter()
                    .any(|name| same_name(name, split_unit(heading, is_unit).0))
            };
            table.columns().iter().position(is_named)
        };
        let headed = Table::candidates(text)
            .flatten()
            .filter(|table| !table.is_title())
            .find_map(|table| {
                let (times, durations) = (
                    find(&table, &TIMES, &is_time),
                    find(&table, &["duration"], &is_time),
                );
                let columns = Columns {
                    time: durations.or(times)?,
                    has_durations: durations.is_some(),
                    rate: find(&table, &RATES, &is_rate)?,
                    trace: find(&table, &["trace"], &|_| false),
                };
                Some((table, columns))
            });
        let (table, columns) = match headed {
            Some(found) => found,
            None => {
                let (table, _) = Table::without_header(text);
                match table.columns().len() {
                    1 => return self.read_mahimahi(&table),
                    2 => (
                        table,
                        Columns {
                            time: 0,
                            has_durations: false,
                            rate: 1,
                            trace: None,
                        },
                    ),
                    width => {
                        let error = Error::new(format!(
                            "cannot tell which of {width} columns are the time and the rate"
                        ));
                        return Err(
                            error.help("put a header above them, such as: time (s), rate (Mbps)")
                        );
                    }
                }
            }
        };
        let unit = match unit.or(split_unit(&table.columns()[columns.rate], is_rate).1) {
            Some(unit) => unit,
            None => self.guess_unit(&table, columns.rate)?,
        };
        self.read_rows(&table, &columns, unit)
    }

    /// Links of under 200 kbit/s or over 100 Gbit/s are too rare to matter. Between them lies doubt.
    fn guess_unit(&mut self, table: &Table, column: usize) -> Result<&'static str> {
        let bare: Vec<f64> = table
            .rows()
            .flatten()
            .filter_map(|row| row.parse_at(column, units::number).ok())
            .collect();
        let mean = bare.iter().sum::<f64>() / bare.len() as f64;
        let unit = match mean {
            _ if bare.is_empty() => return Ok("bps"),
            ..200.0 => "Mbps",
            ..1e5 => {
                let error = Error::new(format!(
                    "the rates have no unit, and their mean of {mean:.0} could be kbit/s or Mbit/s"
                ));
                return Err(error.help("set links.trace_unit, as to \"kbps\""));
            }
            _ => "bps",
        };
        let warning = Warning::new(format!(
            "the rates have no unit, and by their size are taken as {unit}"
        ));
        self.warnings
            .push(warning.help("if they are not, set links.trace_unit"));
        Ok(unit)
    }

    /// A rate holds until the next row's time, and the last for as long as the one before it.
    fn read_rows(&mut self, table: &Table, columns: &Columns, unit: &str) -> Result<()> {
        let (mut clock, mut name, mut rows) = (None, None, Vec::<Vec<(u64, u64, usize)>>::new());
        for row in table.rows() {
            let row = row?;
            let own = columns.trace.map(|column| row.cell(column).to_owned());
            if name.replace(own.clone()) != Some(own) {
                rows.push(Vec::new());
            }
            let start = || Clock::new(columns.time, &table.columns()[columns.time], None, &row);
            let time = clock.get_or_insert_with(start).read(&row)?;
            let rate = row.parse_at(columns.rate, |cell, notation| {
                match cell.ends_with(|c: char| c.is_ascii_digit()) {
                    true => units::rate(&format!("{cell} {unit}"), notation),
                    false => units::rate(cell, notation),
                }
            })?;
            rows.last_mut()
                .expect("one was added")
                .push((time, rate, row.line()));
        }
        for rows in rows {
            let (mut steps, mut length) = (Steps::default(), 1_000_000_000);
            for (place, &(time, rate, line)) in rows.iter().enumerate() {
                length = match rows.get(place + 1) {
                    _ if columns.has_durations => time,
                    Some(next) => next
                        .0
                        .checked_sub(time)
                        .ok_or_else(|| runs_backwards(next.2))?,
                    None => length,
                };
                steps
                    .push(Duration::from_nanos(length), rate)
                    .map_err(|error| error.at_line(line))?;
            }
            self.all.push(steps);
        }
        Ok(())
    }

    /// The trace repeats after its last line's time, so a line of 0 belongs with that one.
    fn read_mahimahi(&mut self, table: &Table) -> Result<()> {
        let mut counts: Vec<(u64, u64)> = Vec::new();
        for row in table.rows() {
            let row = row?;
            let millisecond = row.cell(0).parse().map_err(|_| {
                let help = "Mahimahi's lines are whole milliseconds; rates need a column of times beside them";
                row.error(format!("{} is not a whole number", crate::quote(row.cell(0)))).help(help)
            })?;
            match counts.last_mut() {
                Some((last, count)) if *last == millisecond => *count += 1,
                Some((last, _)) if *last > millisecond => return Err(runs_backwards(row.line())),
                _ => counts.push((millisecond, 1)),
            }
        }
        if let [(0, first), .., (_, last)] = &mut counts[..] {
            *last += *first;
        }
        let (mut steps, mut now) = (Steps::default(), 0);
        for (millisecond, count) in counts.into_iter().filter(|entry| entry.0 > 0) {
            steps.push(Duration::from_millis(millisecond - 1 - now), 0)?;
            steps.push(Duration::from_millis(1), count * MAHIMAHI_RATE)?;
            now = millisecond;
        }
        self.all.push(steps);
        Ok(())
    }
}

struct Columns {
    time: usize,
    /// Whether that column says how long each rate holds, and not from when.
    has_durations: bool,
    rate: usize,
    /// Tells the traces of one file apart.
    trace: Option<usize>,
}

/// Whether it is a unit of rates, such as `kbps`.
pub fn is_rate(unit: &str) -> bool {
    unit.len() > 2
        && unit.starts_with(char::is_alphabetic)
        && units::parse_rate(&format!("1 {unit}")).is_ok()
}

fn runs_backwards(line: usize) -> Error {
    Error::new("the time is earlier than the one above it").at_line(line)
}

/// A folder's files but for hidden ones and its README; or else `path` itself.
fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| unreadable(path, error))?;
    files.retain(|file| {
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .to_lowercase();
        let others = [
            ".",
            "readme",
            "license",
            "makefile",
            "thumbs.db",
            "desktop.ini",
        ];
        file.is_file() && !others.iter().any(|start| name.starts_with(start))
    });
    files.sort();
    Ok(files)
}
