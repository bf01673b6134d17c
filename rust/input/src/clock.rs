//! A trace's column of times: numbers in some unit, times since 1970, or dates.

use chrono::{DateTime, NaiveDate, NaiveDateTime, NaiveTime};

use crate::table::Row;
use crate::units::{self, Decimal, Notation};
use crate::{Error, Result, quote};

/// Each unit, and its nanoseconds as a power of ten.
const UNITS: [(&str, i32); 4] = [("s", 9), ("ms", 6), ("us", 3), ("ns", 0)];
/// Between these seconds since 1970 lie the years 1980 and 2100.
const EPOCH: std::ops::Range<f64> = 3.2e8..4.1e9;

const ZONED: [&str; 4] = [
    "%+",
    "%Y-%m-%d %H:%M:%S%.f%#z",
    "%d/%b/%Y:%H:%M:%S %z",
    "%Y-%m-%d %H:%M:%S%.f %z",
];
const LOCAL: [&str; 9] = [
    "%Y-%m-%d %H:%M:%S%.f",
    "%Y-%m-%dT%H:%M:%S%.f",
    "%Y-%m-%d %H:%M:%S%.f UTC",
    "%Y/%m/%d %H:%M:%S%.f",
    "%d.%m.%Y %H:%M:%S%.f",
    "%d/%b/%Y:%H:%M:%S",
    "%Y-%m-%d %H:%M",
    "%Y-%m-%dT%H:%M",
    "%d.%m.%Y %H:%M",
];

/// A heading without its unit, and that unit: `time (ms)`, `time [ms]` and `time_ms` all have one.
pub(crate) fn split_unit(heading: &str, is_unit: impl Fn(&str) -> bool) -> (&str, Option<&str>) {
    let open = heading.trim_end_matches([')', ']']);
    match open.rsplit_once(['(', '[', '_', ' ']) {
        Some((name, unit)) if is_unit(unit.trim()) => {
            (name.trim_end_matches(" in").trim(), Some(unit.trim()))
        }
        _ => (heading, None),
    }
}

/// The nanoseconds in a unit from seconds down, as a power of ten.
pub(crate) fn power_of(unit: &str) -> Option<i32> {
    let nanos = units::parse_time(&format!("1 {unit}"))
        .ok()
        .filter(|_| !unit.is_empty())?
        .as_nanos();
    UNITS
        .iter()
        .map(|unit| unit.1)
        .find(|&power| 10_u128.pow(power as u32) == nanos)
}

pub(crate) struct Clock {
    column: usize,
    /// Of bare numbers.
    power: i32,
    has_dates: bool,
    /// The unit that the numbers' size has suggested, if that is not seconds.
    pub guess: Option<&'static str>,
}

impl Clock {
    /// For the column at this place, in which `first` is the first row. A `unit` wins over the heading's.
    pub fn new(column: usize, heading: &str, unit: Option<&str>, first: &Row) -> Self {
        let stated = unit
            .or(split_unit(heading, |unit| power_of(unit).is_some()).1)
            .and_then(power_of);
        let cell = first.cell(column);
        let size = units::number(cell, Notation::Usual).unwrap_or(0.0);
        let is_epoch =
            |&(_, power): &(_, i32)| EPOCH.contains(&(size * libm::exp10(f64::from(power - 9))));
        let guess = UNITS[1..]
            .iter()
            .copied()
            .find(is_epoch)
            .filter(|_| stated.is_none());
        Self {
            column,
            power: stated.or(guess.map(|unit| unit.1)).unwrap_or(9),
            has_dates: cell.contains([':', '/']) || cell.matches('-').count() == 2,
            guess: guess.map(|unit| unit.0),
        }
    }

    /// A row's time in nanoseconds, which for a date count from 1970.
    #[inline]
    pub fn read(&self, row: &Row) -> Result<u64> {
        let whole = row.cell(self.column).parse::<u64>().ok();
        let nanos = whole.and_then(|number| number.checked_mul(10_u64.pow(self.power as u32)));
        match nanos.filter(|&nanos| i64::try_from(nanos).is_ok()) {
            Some(nanos) => Ok(nanos),
            None if self.has_dates => row.parse_at(self.column, |cell, _| date(cell)),
            None => row.parse_at(self.column, |cell, notation| self.number(cell, notation)),
        }
    }

    fn number(&self, cell: &str, notation: Notation) -> Result<u64> {
        let bare = Decimal::split(cell, notation, "a time")
            .ok()
            .filter(|(number, unit)| unit.is_empty() && !number.negative);
        let nanos =
            bare.and_then(|(number, _)| i64::try_from(number.shifted(self.power).times(1)?.0).ok());
        nanos.map_or_else(
            || Ok(units::time(cell, notation)?.as_nanos() as u64),
            |nanos| Ok(nanos as u64),
        )
    }
}

fn date(cell: &str) -> Result<u64> {
    let text = cell.trim_matches(['[', ']']);
    let local = || {
        LOCAL
            .iter()
            .find_map(|form| NaiveDateTime::parse_from_str(text, form).ok())
    };
    let zoned = || {
        ZONED
            .iter()
            .find_map(|form| Some(DateTime::parse_from_str(text, form).ok()?.naive_utc()))
    };
    let day = || {
        Some(
            NaiveDate::parse_from_str(text, "%Y-%m-%d")
                .ok()?
                .and_time(NaiveTime::MIN),
        )
    };
    let nanos = local()
        .or_else(zoned)
        .or_else(day)
        .and_then(|date| date.and_utc().timestamp_nanos_opt());
    nanos
        .and_then(|nanos| nanos.try_into().ok())
        .ok_or_else(|| {
            Error::new(format!(
                "{} is not a date from 1970 on whose day and month are certain",
                quote(cell)
            ))
            .help("write dates like 2020-03-01 10:00:01")
        })
}
