//! Reads the folder of one of our runs.

use std::path::{Path, PathBuf};

use netcod_input::table::{Row, Table, same_name, text_cell};
use netcod_input::{Error, Result, Topology, text};
use netcod_sim::Role;
use netcod_sim::results::{LinkRow, Results, Summary};

use super::settings;
use crate::Damage;
use crate::measured::{Details, Node, Run, Totals, distinct};
use crate::metric::{self, ALL, TIMED};

const SUMMARY: &str = "summary.json";
const SECONDS: &str = "seconds.csv";
const ROUTERS: &str = "routers.csv";
const CLIENTS: &str = "clients.csv";
const LINKS: &str = "links.csv";
pub(super) const TOPOLOGY: &str = "topology.txt";

pub(super) fn is_run(dir: &Path) -> bool {
    let has = |name| dir.join(name).exists();
    has(SUMMARY) || (has(SECONDS) && has(ROUTERS))
}

/// Whether a run wrote this trace beside its results, which say the same and more.
pub(super) fn is_own_trace(file: &Path) -> bool {
    let is_named = ["rate-trace.txt", "dash-trace.txt"]
        .iter()
        .any(|name| file.ends_with(name));
    let settings = || settings::read(file.parent()?).ok();
    is_named && settings().is_some_and(|keys| settings::get(&keys, "output.traces") == Some("true"))
}

/// A run without its details, and a line that describes it. Gives nothing if none of it can be trusted.
pub(super) fn read(folder: &Path, damage: &mut Damage) -> Option<(Run, String)> {
    let mut run = Run {
        seed: 0,
        folder: folder.to_owned(),
        totals: Totals::default(),
        details: Details::default(),
        damaged: Vec::new(),
    };
    let (results, mut faults) = match Results::salvage(folder) {
        Ok(salvaged) => salvaged,
        Err(error) => {
            damage.0.push(error);
            let keys = settings::read(folder).unwrap_or_default();
            run.seed = settings::get(&keys, "seed")
                .and_then(|seed| seed.parse().ok())
                .unwrap_or(0);
            return (is_run(folder) && !is_newer(folder)).then(|| (run, String::new()));
        }
    };
    let summary = &results.summary;
    damage.note(
        summary
            .check_integrity()
            .map_err(|error| error.in_file(folder.join(SUMMARY))),
    )?;
    for (name, adds_up) in adds_up(&results) {
        let path = folder.join(name);
        let is_known = !path.is_file() || faults.iter().any(|fault| fault.file() == Some(&path));
        if !adds_up && !is_known {
            let message =
                format!("rows are missing or changed: the table does not add up to {SUMMARY}");
            faults.push(Error::new(message).in_file(&path));
        }
        if !adds_up || is_known {
            run.damaged.push(path);
        }
    }
    damage.0.extend(faults);
    (run.seed, run.totals) = (summary.seed, totals(summary));
    let description = summary
        .to_string()
        .lines()
        .next()
        .unwrap_or_default()
        .to_owned();
    Some((run, description))
}

fn is_newer(folder: &Path) -> bool {
    let format = || {
        let text = text::read(folder.join(SUMMARY)).ok()?;
        serde_json::from_str::<serde_json::Value>(text.as_str()).ok()?["format"].as_u64()
    };
    format().is_some_and(|format| format > Summary::FORMAT.into())
}

/// A table that lost whole rows still parses, so each is checked against a total of the summary.
fn adds_up(results: &Results) -> [(&'static str, bool); 4] {
    fn sum<R>(rows: &[R], count: impl Fn(&R) -> u64) -> u64 {
        rows.iter().map(count).fold(0, u64::saturating_add)
    }
    let Results {
        summary,
        seconds,
        clients,
        routers,
        links,
        ..
    } = results;
    let ends = seconds.last().map_or(0.0, |row| row.second) > summary.duration_seconds - 1.0;
    let by_second = sum(seconds, |row| row.client_packets);
    let linked = links
        .iter()
        .filter(|row| row.from_role.is_router())
        .map(|row| &row.from);
    let received = sum(routers, |row| row.interests_received).max(1) as f64;
    let from_stores = sum(routers, |row| row.store_hits) as f64 / received;
    let aggregated = sum(routers, |row| row.aggregated) as f64 / received;
    let off = (from_stores - summary.store_hit_rate).abs()
        + (aggregated - summary.aggregation_rate).abs();
    [
        (
            SECONDS,
            // Only this table keeps a warm-up.
            ends && (by_second == summary.client_packets
                || (by_second > summary.client_packets && summary.warmup_seconds.is_some())),
        ),
        (
            CLIENTS,
            sum(clients, |row| row.packets) == summary.client_packets,
        ),
        (
            ROUTERS,
            off < 1e-9 && distinct(linked).len() <= routers.len(),
        ),
        (LINKS, sum(links, |row| row.bytes) == summary.link_bytes),
    ]
}

fn totals(summary: &Summary) -> Totals {
    let keys = ALL.iter().map(|metric| metric.key);
    let misses = [
        (metric::MISS_RATIO, &summary.object_hit_ratio),
        (metric::BYTE_MISS_RATIO, &summary.byte_hit_ratio),
    ];
    Totals {
        values: keys
            .filter_map(|key| Some((key, summary.figure(key)?)))
            .chain(
                misses
                    .into_iter()
                    .filter_map(|(metric, hits)| Some((metric.key, 1.0 - (**hits)?))),
            )
            .collect(),
        shares: summary.shares().unwrap_or_default().to_vec(),
        limits: summary.limits.iter().flatten().cloned().collect(),
    }
}

/// Reads what the run's tables hold, even if its summary is lost.
pub fn details(run: &Run, damage: &mut Damage) -> Details {
    let whole = |name| Some(run.folder.join(name)).filter(|path| !run.damaged.contains(path));
    let seconds = whole(SECONDS).and_then(|path| damage.note(seconds(&path, &run.totals)));
    let mut details = seconds.unwrap_or_default();
    let node = |row: &Row, column, role, hit_rate| {
        // A name in a table may bear a guard against spreadsheets.
        let cell = row.text(column)?;
        let name = cell
            .strip_prefix('\'')
            .filter(|name| text_cell(name) == cell);
        Ok(Node {
            name: name.unwrap_or(cell).to_owned(),
            role,
            hit_rate,
        })
    };
    let clients = rows(whole(CLIENTS), "client", damage, |row| {
        Ok((
            node(row, "client", Role::Client, None)?,
            optional(row, metric::GOODPUT.key)?,
        ))
    });
    for (client, goodput) in clients {
        details
            .clients
            .extend(goodput.map(|goodput| (client.name.clone(), goodput)));
        details.nodes.push(client);
    }
    details
        .nodes
        .extend(rows(whole(ROUTERS), "router", damage, |row| {
            let is_edge = row.text("tier")?.eq_ignore_ascii_case(Role::Edge.name());
            let role = if is_edge { Role::Edge } else { Role::Core };
            node(row, "router", role, optional(row, metric::HIT_RATE.key)?)
        }));
    let faces = rows(whole(LINKS), "from_role", damage, |row| {
        let is_source = row
            .text("from_role")?
            .eq_ignore_ascii_case(Role::Source.name());
        let to = row.text("to")?;
        let medium = to.starts_with(LinkRow::MEDIUM).then(|| to.to_owned());
        Ok((node(row, "from", Role::Source, None)?, is_source, medium))
    });
    details.links = faces.iter().filter(|(.., medium)| medium.is_none()).count() / 2;
    for (node, is_source, medium) in faces {
        details
            .on_media
            .extend(medium.map(|medium| (medium, node.name.clone())));
        details.nodes.extend(is_source.then_some(node));
    }
    details
}

fn optional(row: &Row, column: &str) -> Result<Option<f64>> {
    row.has(column).then(|| row.number(column)).transpose()
}

fn rows<T>(
    path: Option<PathBuf>,
    column: &str,
    damage: &mut Damage,
    read: impl Fn(&Row) -> Result<T>,
) -> Vec<T> {
    let all = |path| {
        let text = text::read(path)?;
        Table::new(&text, &[column])?
            .verbatim()
            .rows()
            .map(|row| read(&row?))
            .collect()
    };
    path.and_then(|path| damage.note(all(path)))
        .unwrap_or_default()
}

/// The representation whose share a column holds, spelt as in the summary if that is at hand.
fn representation<'a>(column: &'a str, totals: &'a Totals) -> Option<&'a str> {
    let (prefix, rest) = column.split_at_checked("share".len())?;
    let own = rest.strip_prefix(['_', ' ', '-']);
    let names = || totals.shares.iter().map(|(name, _)| name.as_str());
    let known = names()
        .find(|name| Some(*name) == own)
        .or_else(|| names().find(|name| same_name(name, rest)));
    known.or(own).filter(|_| same_name(prefix, "share"))
}

fn seconds(path: &Path, totals: &Totals) -> Result<Details> {
    let text = text::read(path)?;
    let table = Table::new(&text, &["second", metric::DELIVERED.key])?.verbatim();
    let (mut details, mut before) = (Details::default(), 0.0);
    for row in table.rows() {
        let row = row?;
        let time = row.number("second")?;
        for metric in TIMED {
            let period = if metric.key == metric::SOURCE_LOAD.key {
                time - before
            } else {
                1.0
            };
            let value = optional(&row, metric.key)?.map(|value| (time, value / period));
            details
                .timelines
                .entry(metric.key)
                .or_default()
                .extend(value);
        }
        for column in table.columns() {
            if let Some(name) = representation(column, totals) {
                let count = row.number(column)? * row.number(metric::DELIVERED.key)?;
                details.segments.push((time, name.to_owned(), count));
            }
        }
        before = time;
    }
    Ok(details)
}

/// The network that stands beside a run. A trace need not have one.
pub fn topology(run: &Run, is_trace: bool, damage: &mut Damage) -> Option<Topology> {
    let path = Some(run.folder.join(TOPOLOGY)).filter(|path| !is_trace || path.exists())?;
    let mut topology = damage.note(Topology::read(&path))?;
    let (found, stored) = (topology.links.len(), run.details.links);
    if stored > 0 && found != stored {
        let message = format!("the topology has {found} links, but {LINKS} has {stored}");
        return damage.note(Err(Error::new(message).in_file(path)));
    }
    damage.note(super::media::add(&mut topology, run))?;
    Some(topology)
}
