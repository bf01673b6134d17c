//! Jobs end if they can, and none goes missing.

use std::collections::BTreeMap;

use super::{Verdict, equal};
use crate::case::{Case, Link, is_client, is_router, is_source};
use crate::folder::sum;
use crate::trial::{LONG_SECONDS, Trial};

/// A slow job is not a stuck one: with loss and a window of one, a packet can take seconds. So a
/// prolonged run fails only if it has jobs left, and no client learned anything in its second half.
pub fn end(trial: &Trial) -> Verdict {
    let Trial {
        case, prolonged, ..
    } = trial;
    let unfinished = prolonged.count("jobs_unfinished");
    if case.is_endless() || unfinished == 0.0 || !every_client_has_a_path(trial) {
        return Ok(());
    }
    let late = &prolonged.rows("seconds.csv")[LONG_SECONDS / 2..];
    match sum(late, "client_packets") > sum(late, "client_packets_wasted") {
        true => Ok(()),
        false => Err(format!(
            "{unfinished} jobs are unfinished after {LONG_SECONDS} s, with no useful packet in the last {} s",
            late.len()
        )),
    }
}

/// Once all jobs have ended, each was refused or has delivered all its segments.
pub fn are_accounted_for(
    Trial {
        case, prolonged, ..
    }: &Trial,
) -> Verdict {
    let may_leave_early = case.key("player.mean_watch_time").is_some();
    let has_ended = prolonged.count("jobs_unfinished") == 0.0;
    let Some(jobs) = case.jobs().filter(|_| has_ended && !may_leave_early) else {
        return Ok(());
    };
    let segments = match case.key("video.segments") {
        Some(segments) => segments.parse().unwrap(),
        None if case.has_video() => crate::text::VIDEO_SEGMENTS,
        None => 1.0,
    };
    let started = jobs as f64 - prolonged.count("jobs_refused");
    equal(
        "segments_delivered",
        prolonged.count("segments_delivered"),
        started * segments,
    )
}

/// Whether, after the last failure, each client can reach the sources that it may need. Routes that
/// are not mended are only sure to hold the shortest paths, so then one of those must be left.
fn every_client_has_a_path(Trial { case, result, .. }: &Trial) -> bool {
    let mends = result.setting("routes.mend") == "true";
    let sources = case.nodes(is_source);
    let is_spread = case.key("workload.sources") == Some("spread");
    sources
        .chunks(if is_spread { 1 } else { sources.len() })
        .all(|sources| {
            let before = distances(case, sources, |_| true);
            let after = distances(case, sources, |link| !case.stays_down(link));
            let has_path =
                |client| after.contains_key(client) && (mends || after[client] == before[client]);
            case.nodes(is_client).into_iter().all(has_path)
        })
}

/// The metric and the hops from each node to the nearest of `sources`, by way of routers.
fn distances<'a>(
    case: &'a Case,
    sources: &[&'a str],
    is_up: impl Fn(&Link) -> bool,
) -> BTreeMap<&'a str, (u32, u32)> {
    let links = case.links.iter().filter(|link| is_up(link));
    let links = links.map(|link| (&link.ends[..], link.metric));
    let media = case.media.iter().map(|medium| (&medium.nodes[..], 1));
    let channels: Vec<(&[String], u32)> = links.chain(media).collect();

    let mut best = BTreeMap::from_iter(sources.iter().map(|&source| (source, (0, 0))));
    // Bellman and Ford: no shortest path has more steps than there are nodes.
    for _ in case.nodes(|_| true) {
        for &(nodes, metric) in &channels {
            let relays = nodes
                .iter()
                .filter(|node| is_router(node) || sources.contains(&node.as_str()));
            let Some(&(cost, hops)) = relays.filter_map(|node| best.get(node.as_str())).min()
            else {
                continue;
            };
            let offered = (cost + metric, hops + 1);
            for node in nodes {
                let known = best.entry(node).or_insert(offered);
                *known = offered.min(*known);
            }
        }
    }
    best
}
