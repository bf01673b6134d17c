//! The tables add up to the summary, by the definitions in docs/results.md.

use super::{Verdict, at_most, equal};
use crate::folder::{Folder, Row, sum};
use crate::trial::Trial;

pub fn clients(Trial { result, .. }: &Trial) -> Verdict {
    let clients = result.rows("clients.csv");
    for (key, column) in [
        ("client_packets", "packets"),
        ("client_packets_wasted", "packets_wasted"),
        ("segments_delivered", "segments_delivered"),
        ("segments_verified", "segments_verified"),
        ("segments_corrupt", "segments_corrupt"),
    ] {
        equal(key, result.count(key), sum(&clients, column))?;
    }
    for key in ["stalls", "stall_seconds", "switches"] {
        let total: f64 = clients.iter().filter_map(|row| row.figure(key)).sum();
        let has_video = result.setting("workload.kind") == "video";
        equal(key, result.figure(key), has_video.then_some(total))?;
    }
    let key = "download_mean_seconds";
    equal(
        key,
        result.figure(key),
        mean(&clients, key, "segments_delivered"),
    )?;
    means_of_segments(result, &clients, "segments_delivered")
}

pub fn routers(Trial { result, whole, .. }: &Trial) -> Verdict {
    let routers = result.rows("routers.csv");
    for (key, tier) in [
        ("hit_rate", ""),
        ("hit_rate_edge", "edge"),
        ("hit_rate_core", "core"),
    ] {
        let rows = || routers.iter().filter(|row| row.text("tier").contains(tier));
        let rate = saved(
            sum(rows(), "interests_sent"),
            sum(rows(), "interests_received"),
        );
        equal(key, result.figure(key), rate)?;
    }
    for (key, column) in [
        ("store_hit_rate", "store_hits"),
        ("aggregation_rate", "aggregated"),
    ] {
        let rate = ratio(sum(&routers, column), sum(&routers, "interests_received"));
        equal(key, result.figure(key), rate)?;
        at_most(key, rate.unwrap_or(0.0), 1.0)?;
    }
    let key = "interests_expired";
    let in_tables = sum(&routers, key) + sum(&result.rows("clients.csv"), key);
    // A source has no row, and its own Interests may expire too.
    match a_source_relays(whole) {
        true => at_most(key, in_tables, result.count(key)),
        false => equal(key, result.count(key), in_tables),
    }
}

fn a_source_relays(whole: &Folder) -> bool {
    let is_asking = |row: &Row| row.text("from_role") == "source" && row.count("interests") > 0.0;
    whole.rows("links.csv").iter().any(is_asking)
}

pub fn links(Trial { result, whole, .. }: &Trial) -> Verdict {
    let links = result.rows("links.csv");
    let total = |column| sum(&links, column);
    let from_sources = links.iter().filter(|row| row.text("from_role") == "source");
    for (key, expected) in [
        (
            "packet_hops",
            total("interests") + total("data") + total("nacks"),
        ),
        ("data_hops", total("data")),
        ("link_bytes", total("bytes")),
        ("queue_drops", total("queue_drops")),
    ] {
        equal(key, result.count(key), expected)?;
    }
    let (key, left_sources) = ("source_packets", sum(from_sources, "data"));
    match a_source_relays(whole) {
        true => at_most(key, result.count(key), left_sources)?,
        false => equal(key, result.count(key), left_sources)?,
    }
    // Links also carry repair's reports as Nacks, and the summary also counts Nacks that still wait.
    if whole.setting("protocol.repair") == "false" {
        at_most(
            "Nacks on links",
            sum(&whole.rows("links.csv"), "nacks"),
            whole.count("nacks"),
        )?;
    }
    let key = "source_load_reduction";
    let reduction = saved(
        result.count("source_packets"),
        result.count("client_packets"),
    );
    equal(key, result.figure(key), reduction)
}

pub fn seconds(Trial { result, whole, .. }: &Trial) -> Verdict {
    let seconds = whole.rows("seconds.csv");
    let warmup = result.figure("warmup_seconds").unwrap_or(0.0);
    for key in [
        "source_packets",
        "client_packets",
        "client_packets_wasted",
        "segments_delivered",
    ] {
        equal(key, whole.count(key), sum(&seconds, key))?;
        // The second in which the warm-up ends may count wholly, in part, or not at all.
        let after = |time: f64| {
            sum(
                seconds.iter().filter(|row| row.count("second") >= time),
                key,
            )
        };
        at_most(
            &format!("{key} after the warm-up"),
            result.count(key),
            after(warmup),
        )?;
        at_most(
            &format!("{key} in later seconds"),
            after(warmup.floor() + 2.0),
            result.count(key),
        )?;
    }
    let held = sum(&whole.rows("routers.csv"), "store_packets");
    equal(
        "store_packets",
        seconds.last().map(|row| row.count("store_packets")),
        held,
    )?;
    equal(
        "repeats",
        sum(&seconds, "repeats"),
        sum(&whole.rows("clients.csv"), "repeats"),
    )?;
    means_of_segments(whole, &seconds, "segments_delivered")
}

pub fn segments(Trial { result, .. }: &Trial) -> Verdict {
    if result.setting("output.segments") == "false" {
        return Ok(());
    }
    let (segments, key) = (result.rows("segments.csv"), "segments_delivered");
    equal(key, result.count(key), sum(&segments, "delivered"))?;
    means_of_segments(result, &segments, "delivered")
}

pub fn traces(Trial { whole, .. }: &Trial) -> Verdict {
    if whole.setting("output.traces") == "false" {
        return Ok(());
    }
    let of_type = |rows: &[Row], kind, column| {
        sum(rows.iter().filter(|row| row.text("Type") == kind), column)
    };
    let (rates, links) = (whole.rows("rate-trace.txt"), whole.rows("links.csv"));
    for (kind, column) in [
        ("OutInterests", "interests"),
        ("OutData", "data"),
        ("OutNacks", "nacks"),
    ] {
        equal(
            kind,
            of_type(&rates, kind, "PacketRaw"),
            sum(&links, column),
        )?;
    }
    let hits = of_type(&whole.rows("cs-trace.txt"), "CacheHits", "Packets");
    equal(
        "CacheHits",
        hits,
        sum(&whole.rows("routers.csv"), "store_hits"),
    )?;
    let repeats = sum(&whole.rows("transport-trace.txt"), "Repeats");
    equal(
        "Repeats",
        repeats,
        sum(&whole.rows("clients.csv"), "repeats"),
    )?;
    let played = whole.rows("dash-trace.txt").len() as f64;
    at_most("segments played", played, whole.count("segments_delivered"))
}

pub fn costs(Trial { case, result, .. }: &Trial) -> Verdict {
    if case.key("costs.cache").is_none() {
        return Ok(());
    }
    // links.csv has a node's links in the topology's order, so parallel links can be told apart.
    let (rows, mut bandwidth) = (result.rows("links.csv"), 0.0);
    for node in case.nodes(|_| true) {
        let links = case
            .links
            .iter()
            .filter(|link| link.ends.iter().any(|end| end == node));
        for (link, row) in links.zip(rows.iter().filter(|row| row.text("from") == node)) {
            bandwidth += f64::from(link.metric) * row.count("data");
        }
    }
    equal("bandwidth_cost", result.count("bandwidth_cost"), bandwidth)?;
    equal(
        "cost",
        result.count("cost"),
        bandwidth + result.count("cache_cost"),
    )
}

/// The goodput and the representations' shares, from rows that each cover `weight` segments.
fn means_of_segments(folder: &Folder, rows: &[Row], weight: &str) -> Verdict {
    let key = "goodput_mean_bps";
    equal(key, folder.figure(key), mean(rows, key, weight))?;
    for (name, share) in folder.summary()["representation_share"]
        .as_object()
        .unwrap()
    {
        let column = format!("share_{name}");
        equal(
            &column,
            share.as_f64(),
            mean(rows, &column, weight).unwrap_or(0.0),
        )?;
    }
    Ok(())
}

fn mean(rows: &[Row], column: &str, weight: &str) -> Option<f64> {
    let weighted = |row: &Row| row.figure(column).unwrap_or(0.0) * row.count(weight);
    ratio(rows.iter().map(weighted).sum(), sum(rows, weight))
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}

fn saved(passed: f64, whole: f64) -> Option<f64> {
    ratio(passed, whole).map(|share| (1.0 - share).max(0.0))
}
