//! Finds which column of a trace is which: by the user's word, by its heading, or by its place.

use std::collections::HashMap;

use super::{Options, Size, Trace};
use crate::clock::{power_of, split_unit};
use crate::table::{Row, Table, same_name};
use crate::{Error, Result, Text, Warning, quote, units};

const TIME: usize = 0;
const OBJECT: usize = 2;
const SIZE: usize = 3;
const PACKETS: &str = "packets";

/// Each column's key, and its headings. The first heading wins over the others.
#[rustfmt::skip]
const HEADINGS: [(&str, &[&str]); 4] = [
    ("time", &["time", "timestamp", "ts", "clock time", "real time", "request time", "arrival", "arrival time", "date", "date time"]),
    ("client", &["client", "client id", "client ip", "user", "user id", "consumer", "receiver", "ip"]),
    ("object", &["object", "obj", "obj id", "object id", "id", "key", "url", "uri", "path", "name", "content", "content id", "content name", "file", "file id", "video", "video id", "item", "item id", "title", "lbn", "lba"]),
    ("size", &[PACKETS, "size", "obj size", "object size", "bytes", "file size", "content length"]),
];

type Places = [Option<usize>; 4];

pub(super) struct Columns {
    pub time: Option<usize>,
    pub client: Option<usize>,
    pub object: usize,
    size: Option<usize>,
    /// What follows a bare size; `None` for packets.
    size_unit: Option<String>,
}

impl Columns {
    pub fn find<'a>(
        text: &'a Text,
        options: &Options,
        trace: &mut Trace,
    ) -> Result<(Table<'a>, Self)> {
        let given = [
            &options.time,
            &options.client,
            &options.object,
            &options.size,
        ]
        .map(Option::as_deref);
        let is_wanted = [!options.ignores_times, true, true, !options.ignores_sizes];
        let (table, places) = match find_header(text, given) {
            Some(table) => {
                let places = by_heading(&table, given, is_wanted, trace)?;
                (table, places)
            }
            None => {
                let (table, skipped) = Table::without_header(text);
                let left_out = |line| {
                    Warning::new(
                        "this line is unlike the rows below it, and is left out with all above",
                    )
                    .at_line(line)
                };
                trace.warnings.extend(skipped.map(left_out));
                let places = by_place(&table, given, trace)?;
                (table, places)
            }
        };
        let [time, client, object, size] =
            std::array::from_fn(|role| places[role].filter(|_| is_wanted[role]));
        let heading = size.map(|place| &*table.columns()[place]);
        trace.size_column = heading.map(str::to_owned);
        let in_bytes = heading.filter(|heading| !same_name(heading, PACKETS));
        let columns = Self {
            time,
            client,
            object: object.ok_or_else(|| unclear(&table, "which column names the object"))?,
            size,
            size_unit: in_bytes.map(|heading| {
                split_heading(SIZE, heading)
                    .1
                    .unwrap_or_default()
                    .to_owned()
            }),
        };
        Ok((table, columns))
    }

    pub fn has_sizes(&self) -> bool {
        self.size.is_some()
    }

    #[inline]
    pub fn size(&self, row: &Row) -> Result<Size> {
        // Web logs have a dash for a reply with no body.
        let Some(place) = self
            .size
            .filter(|&place| !matches!(row.cell(place), "" | "-"))
        else {
            return Ok(Size::Unknown);
        };
        match (self.size_unit.as_deref(), row.cell(place).parse()) {
            (None, _) => match row.parse_at(place, units::count)? {
                0 => Err(row.error("packets must be 1 or more")),
                packets => Ok(Size::Packets(packets)),
            },
            (Some(""), Ok(bytes)) => Ok(Size::Bytes(bytes)),
            (Some(unit), _) => row
                .parse_at(place, |cell, notation| {
                    units::bytes(&format!("{cell}{unit}"), notation)
                })
                .map(Size::Bytes),
        }
    }
}

fn split_heading(role: usize, heading: &str) -> (&str, Option<&str>) {
    split_unit(heading, |unit| match role {
        TIME => power_of(unit).is_some(),
        SIZE => {
            unit.to_lowercase().contains('b') && units::parse_bytes(&format!("1{unit}")).is_ok()
        }
        _ => false,
    })
}

/// The places whose heading is the one `given`, or else one of the role's usual ones.
fn matches(table: &Table, role: usize, given: Option<&str>) -> Vec<usize> {
    let among = |names: &[&str]| -> Vec<usize> {
        let is_named = |heading: &str| {
            names.iter().any(|name| {
                same_name(name, heading) || same_name(name, split_heading(role, heading).0)
            })
        };
        (0..table.columns().len())
            .filter(|&place| is_named(&table.columns()[place]))
            .collect()
    };
    match given.filter(|given| given.parse::<usize>().is_err()) {
        Some(name) => among(&[name]),
        None => Some(among(&HEADINGS[role].1[..1]))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| among(HEADINGS[role].1)),
    }
}

/// The first line that has the most headings. One heading alone may be an object's name, unless it
/// stands at the top.
fn find_header<'a>(text: &'a Text, given: [Option<&str>; 4]) -> Option<Table<'a>> {
    let top = text
        .lines()
        .find(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'))
        .map_or(1, |line| line.0);
    let mut best: Option<(usize, Table)> = None;
    for table in Table::candidates(text)
        .flatten()
        .filter(|table| !table.is_title())
    {
        let found = (0..4)
            .filter(|&role| !matches(&table, role, given[role]).is_empty())
            .count();
        let is_alone = table.columns().len() == 1;
        // A title may be one such word.
        let is_title = is_alone && table.rows().next().is_some_and(|row| row.is_err());
        let is_given = given
            .iter()
            .flatten()
            .any(|name| table.has(name) && name.parse::<usize>().is_err());
        let is_header =
            found > 1 || is_given || (found == 1 && table.header_line() == top && !is_title);
        if is_header && best.as_ref().is_none_or(|(most, _)| found > *most) {
            best = Some((found, table));
        }
    }
    best.map(|(_, table)| table)
}

fn by_heading(
    table: &Table,
    given: [Option<&str>; 4],
    is_wanted: [bool; 4],
    trace: &mut Trace,
) -> Result<Places> {
    let (mut places, mut assumed) = (Places::default(), Vec::new());
    let heading = |place: usize| quote(&table.columns()[place]);
    for role in 0..4 {
        places[role] = given[role]
            .map(|given| place_of(table, role, given))
            .transpose()?;
    }
    for role in (0..4).filter(|&role| given[role].is_none() && is_wanted[role]) {
        let (key, mut free) = (HEADINGS[role].0, matches(table, role, None));
        free.retain(|&place| !places.contains(&Some(place)));
        if let [first, second, ..] = free[..] {
            let message = format!(
                "both {} and {} could be the {key}",
                heading(first),
                heading(second)
            );
            return Err(Error::new(message)
                .at_line(table.header_line())
                .help(format!("set workload.columns.{key}")));
        }
        places[role] = free.first().copied();
        let is_guess = |&place: &usize| {
            !same_name(
                split_heading(role, &table.columns()[place]).0,
                HEADINGS[role].1[0],
            )
        };
        let bytes = if role == SIZE {
            ", in bytes unless a unit is given"
        } else {
            ""
        };
        assumed.extend(
            places[role]
                .filter(is_guess)
                .map(|place| format!("{} is the {key}{bytes}", heading(place))),
        );
    }
    if !assumed.is_empty() {
        let warning = Warning::new(format!(
            "the columns are taken by their names: {}",
            assumed.join("; ")
        ));
        trace.warnings.push(warning.help(
            "workload.columns names others, and workload.sizes = \"ignore\" leaves sizes out",
        ));
    }
    let is_other = |&place: &usize| {
        !places.contains(&Some(place))
            && !table.columns()[place].is_empty()
            && !matches(table, TIME, None).contains(&place)
    };
    if let Some(other) = (0..table.columns().len())
        .find(is_other)
        .filter(|_| places[SIZE].is_none() && is_wanted[SIZE])
    {
        trace.doubt = Some((
            format!(
                "the column {} is ignored and there is no \"packets\"",
                heading(other)
            ),
            0,
        ));
    }
    Ok(places)
}

fn place_of(table: &Table, role: usize, given: &str) -> Result<usize> {
    let (key, width) = (
        format!("workload.columns.{}", HEADINGS[role].0),
        table.columns().len(),
    );
    let place = match given.parse::<usize>() {
        Ok(number) if (1..=width).contains(&number) => Ok(number - 1),
        Ok(number) => Err(Error::new(format!(
            "the trace has columns 1 to {width}, and no {number}"
        ))),
        Err(_) => match matches(table, role, Some(given))[..] {
            [place] => Ok(place),
            _ => table
                .index(given)
                .map_err(|error| error.suggest(given, table.columns())),
        },
    };
    place.map_err(|error| error.about(key))
}

/// One column is the ids, and three are webcachesim's, to which LRB's traces add more numbers.
fn by_place(table: &Table, given: [Option<&str>; 4], trace: &mut Trace) -> Result<Places> {
    let mut places = Places::default();
    for role in 0..4 {
        places[role] = given[role]
            .map(|given| place_of(table, role, given))
            .transpose()?;
    }
    if table.columns().len() == 1 {
        places[OBJECT] = Some(0);
    } else if given == [None; 4] && is_webcachesim(table) {
        places = [Some(0), None, Some(1), Some(2)];
        let warning = Warning::new(
            "the trace has no header, and is taken as webcachesim's: a time, an id, and a size in bytes",
        );
        trace.warnings.push(
            warning.help("if it is not, set workload.columns.object, .time, .client and .size"),
        );
    }
    Ok(places)
}

/// Its times mostly rise, and most objects keep their size.
fn is_webcachesim(table: &Table) -> bool {
    let (mut sizes, mut before) = (HashMap::new(), 0.0);
    let (mut rows, mut falls, mut repeats, mut resized) = (0, 0, 0, 0);
    for row in table.rows().take(5000).flatten() {
        let is_number = |place| row.parse_at(place, units::number).is_ok();
        let width = table.columns().len();
        let (Ok(time), true) = (row.parse_at(0, units::number), width >= 3) else {
            return false;
        };
        if !(2..width).all(is_number) || (width > 3 && !is_number(1)) {
            return false;
        }
        rows += 1;
        falls += usize::from(time < std::mem::replace(&mut before, time));
        if let Some(size) = sizes.insert(row.cell(1).to_owned(), row.cell(2).to_owned()) {
            repeats += 1;
            resized += usize::from(size != row.cell(2));
        }
    }
    rows > 0 && 3 * falls <= rows && 2 * resized <= repeats + 1
}

fn unclear(table: &Table, what: &str) -> Error {
    let first = table.rows().flatten().next();
    let line = first.map_or(0, |row| row.line());
    Error::new(format!("cannot tell {what}: the trace has {}", table.columns().len()))
        .at_line(line)
        .help("set workload.columns.object, and .time, .client and .size if it has them, to a column's name or its number from 1")
}
