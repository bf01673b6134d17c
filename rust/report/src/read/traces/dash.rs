//! A DASH player's trace: a row for each segment, written when it starts to play.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use netcod_input::{Error, Result};
use netcod_sim::results::median;

use super::{each_row, time};
use crate::Damage;
use crate::measured::Run;
use crate::metric;

const GOODPUT: &str = "SegmentExperiencedBitrate(bit/s)";
const WAITED: &str = "StallingTime(msec)";
const COLUMNS: [&str; 6] = [
    "Time",
    "Node",
    "SegmentNumber",
    "SegmentRepID",
    GOODPUT,
    WAITED,
];

struct Segment {
    time: f64,
    client: String,
    is_first: bool,
    representation: String,
    goodput: f64,
    waited_seconds: f64,
}

pub fn read(path: &Path, run: &mut Run, damage: &mut Damage) -> Result<()> {
    let mut segments = Vec::new();
    // For each client, the time of its last row and the segments that it has played.
    let mut played: BTreeMap<String, (f64, BTreeSet<u64>)> = BTreeMap::new();
    each_row(path, &COLUMNS, &COLUMNS, damage, |row| {
        let (time, client, number) = (time(row)?, row.text("Node")?, row.count("SegmentNumber")?);
        let (before, numbers) = played.entry(client.to_owned()).or_default();
        // Either alone is sound: a client may watch again, and a spreadsheet may have sorted the rows.
        if !numbers.insert(number) && time < *before {
            return Err(row.error("this client goes back in time to a segment that it has played, as if two runs were joined"));
        }
        *before = time;
        segments.push(Segment {
            time,
            client: client.to_owned(),
            is_first: number == 0,
            representation: our_name(row.text("SegmentRepID")?),
            goodput: row.count(GOODPUT)? as f64,
            // Read as a count, so that a spreadsheet's 2.009 is never taken for 2 ms.
            waited_seconds: row.count(WAITED)? as f64 / 1e3,
        });
        Ok(())
    })?;
    if segments.is_empty() {
        return Err(Error::new("the trace has no rows: no segment was played").in_file(path));
    }

    let goodputs = || segments.iter().map(|segment| segment.goodput);
    let waits = |first: bool| {
        let chosen = segments
            .iter()
            .filter(move |segment| segment.is_first == first);
        chosen.map(|segment| segment.waited_seconds)
    };
    let values = [
        (metric::GOODPUT, mean(goodputs())),
        (metric::GOODPUT_MEDIAN, median(goodputs())),
        (metric::STARTUP, mean(waits(true))),
        (
            metric::STALLS,
            Some(waits(false).filter(|&wait| wait > 0.0).count() as f64),
        ),
        (
            metric::STALLED,
            Some(waits(false).fold(0.0, |sum, wait| sum + wait)),
        ),
        (metric::PLAYED, Some(segments.len() as f64)),
    ];
    let known = values
        .into_iter()
        .filter_map(|(metric, value)| Some((metric.key, value?)));
    run.totals.values.extend(known);

    let by_representation = goodputs_by(&segments, |s| {
        (digits(&s.representation), s.representation.clone())
    });
    run.totals.shares = by_representation
        .map(|((_, name), _, count)| (name, count / segments.len() as f64))
        .collect();
    let by_second = goodputs_by(&segments, |segment| segment.time.ceil() as u64);
    let timeline = by_second.map(|(second, mean, _)| (second as f64, mean));
    run.details
        .timelines
        .insert(metric::GOODPUT.key, timeline.collect());
    let by_client = goodputs_by(&segments, |segment| segment.client.clone());
    run.details.clients = by_client.map(|(client, mean, _)| (client, mean)).collect();
    run.details.segments = segments
        .into_iter()
        .map(|s| (s.time, s.representation, 1.0))
        .collect();
    Ok(())
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// Each key in order, with its segments' mean goodput and their number.
fn goodputs_by<K: Ord, F: Fn(&Segment) -> K>(
    segments: &[Segment],
    key: F,
) -> impl Iterator<Item = (K, f64, f64)> + use<K, F> {
    let mut sums: BTreeMap<K, (f64, f64)> = BTreeMap::new();
    for segment in segments {
        let (sum, count) = sums.entry(key(segment)).or_default();
        (*sum, *count) = (*sum + segment.goodput, *count + 1.0);
    }
    sums.into_iter()
        .map(|(key, (sum, count))| (key, sum / count, count))
}

/// Upstream's `3_1080` is our `1080p`.
fn our_name(id: &str) -> String {
    match id.split_once('_') {
        Some(("1", "480") | ("2", "720") | ("3", "1080")) => format!("{}p", &id[2..]),
        _ => id.to_owned(),
    }
}

/// The numbers in a name, so that `720p` sorts before `1080p`.
fn digits(name: &str) -> Vec<u64> {
    let runs = name.split(|c: char| !c.is_ascii_digit());
    runs.filter_map(|run| run.parse().ok()).collect()
}
