//! Jobs end if they can, and none goes missing.

use super::{Verdict, equal};
use crate::folder::sum;
use crate::paths;
use crate::trial::{LONG_SECONDS, Trial};

/// A slow job is not a stuck one: with loss and a window of one, a packet can take seconds. So a
/// prolonged run fails only if it has jobs left, and no client learned anything in its second half.
pub fn end(
    Trial {
        case, prolonged, ..
    }: &Trial,
) -> Verdict {
    let unfinished = prolonged.count("jobs_unfinished");
    if case.is_endless() || unfinished == 0.0 || !paths::every_client_has_one(case, prolonged) {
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
