//! A request trace: a CSV file of who asked for what, and when.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use netcod_core::{ObjectId, Time};
use netcod_input::table::{Row, Table, same_name};
use netcod_input::{Error, Result, Warning, limits, quote, text, units};

use super::Item;
use crate::scenario::Config;

const COLUMNS: [&str; 3] = ["time", "client", "object"];

#[derive(Clone, Copy)]
pub(crate) struct Request {
    pub at: Time,
    pub title: u32,
    pub packets: Option<u32>,
}

pub(crate) struct Requests {
    /// By node, in order of time.
    pub by_client: BTreeMap<usize, Arc<[Request]>>,
    pub titles: u32,
    /// The file as decoded, to be stored with the results.
    pub text: String,
}

impl Requests {
    /// Reads the columns `time`, `client`, `object` and, if present, `packets`. Objects are
    /// numbered as they first appear.
    pub fn read(
        path: &Path,
        clients: &BTreeMap<&str, usize>,
        config: &Config,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let text = text::read(path)?;
        let table = Table::new(&text, &COLUMNS)?;
        let mut objects: HashMap<String, (u32, Option<u32>, usize)> = HashMap::new();
        let mut by_client: BTreeMap<usize, Vec<Request>> = BTreeMap::new();
        let mut misplaced = None;
        for row in table.rows() {
            let row = row?;
            let name = row.text("client")?;
            let &client = clients.get(name).ok_or_else(|| {
                row.error(format!("\"{name}\" is not a client"))
                    .suggest(name, clients.keys())
            })?;
            let (object, packets) = (row.text("object")?, read_packets(&row)?);
            if packets.is_none() && row.has_unnamed() {
                misplaced.get_or_insert(row.line());
            }
            let next = (objects.len() as u32, packets, row.line());
            let &mut (title, size, first_line) = objects.entry(object.to_owned()).or_insert(next);
            limits::check("objects", objects.len(), limits::CATALOGUE)
                .map_err(|error| text.locate(row.line(), error))?;
            if size != packets {
                return Err(row.error(format!(
                    "\"{object}\" has another size on line {first_line}"
                )));
            }
            let request = Request {
                at: row.time("time")?.into(),
                title,
                packets,
            };
            by_client.entry(client).or_default().push(request);
        }
        if by_client.is_empty() {
            return Err(Error::new("the trace has no requests").in_file(path));
        }
        let all = || by_client.values().flatten();
        let sizes = check_sizes(&table, all(), misplaced, &config.workload.item);
        let doubts = sizes
            .into_iter()
            .chain(check_times(all(), config.duration.into()));
        warnings.extend(doubts.map(|warning| warning.in_file(path)));
        let sorted = by_client.into_iter().map(|(client, mut requests)| {
            requests.sort_by_key(|request| request.at);
            (client, requests.into())
        });
        Ok(Self {
            by_client: sorted.collect(),
            titles: objects.len() as u32,
            text: text.as_str().to_owned(),
        })
    }

    /// Whether every request gives its file's size.
    pub fn gives_all_sizes(&self) -> bool {
        let mut all = self.by_client.values().flat_map(|requests| requests.iter());
        all.all(|request| request.packets.is_some())
    }
}

/// Warns if sizes that the trace seems to give are not used. The line `misplaced` has no size, but
/// has a cell in an unnamed column.
fn check_sizes<'a>(
    table: &Table,
    mut requests: impl Iterator<Item = &'a Request>,
    misplaced: Option<usize>,
    item: &Item,
) -> Option<Warning> {
    let Item::File(usual) = item else {
        let message = "the column \"packets\" has no effect: the workload's kind is \"video\"";
        let warning = Warning::new(message).help("set workload.kind = \"files\"");
        return requests
            .any(|request| request.packets.is_some())
            .then_some(warning);
    };
    let outcome = format!("so the size is workload.file_packets, {usual}");
    let is_other =
        |name: &&String| !name.is_empty() && !COLUMNS.iter().any(|own| same_name(own, name));
    match table.columns().iter().find(is_other) {
        Some(other) if !table.has("packets") => Some(Warning::new(format!(
            "the column {} is ignored and there is no \"packets\", {outcome}",
            quote(other)
        ))),
        _ => misplaced.filter(|_| table.has("packets")).map(|line| {
            let message =
                format!("\"packets\" is empty and a column with no name is not, {outcome}");
            Warning::new(message).at_line(line)
        }),
    }
}

/// Warns of requests that the run does not reach.
fn check_times<'a>(
    requests: impl Iterator<Item = &'a Request> + Clone,
    duration: Time,
) -> Option<Warning> {
    let late = requests
        .clone()
        .map(|request| request.at)
        .filter(|&at| at >= duration);
    let [first, end] = [late.clone().min()?, duration].map(|time| units::format_time(time.into()));
    let message = format!(
        "{} of {} requests are never made: they start at {first}, and the run ends at {end}",
        late.count(),
        requests.count()
    );
    Some(
        Warning::new(message)
            .help("times count from the start of the run; shift them, or raise the duration"),
    )
}

fn read_packets(row: &Row) -> Result<Option<u32>> {
    if !row.has("packets") {
        return Ok(None);
    }
    match row.count("packets")? {
        packets @ 1.. if packets <= ObjectId::GENERATIONS.into() => Ok(Some(packets as u32)),
        packets => Err(row.error(format!(
            "packets must be 1 to {}, not {packets}",
            ObjectId::GENERATIONS
        ))),
    }
}
