//! The rows for single routers, clients and links.

use std::ops::Range;

use netcod_core::{Counters, Time};

use super::{NodeFacts, NodeReading, Period};
use crate::results::{Added, ClientRow, LinkRow, RouterRow};
use crate::run::tally::{mean_round_trip, mean_window, saved};

pub(super) fn wasted(counters: &Counters) -> u64 {
    counters.data_received - counters.data_useful
}

pub(super) fn router_row((router, reading): &(&NodeFacts, NodeReading)) -> RouterRow {
    let counters = &reading.counters;
    RouterRow {
        router: router.name.clone(),
        tier: router.role,
        policy: router.policy.clone(),
        capacity: (router.capacity < usize::MAX).then_some(router.capacity as u64),
        hit_rate: saved(counters.interests_sent, counters.interests_received),
        interests_received: counters.interests_received,
        interests_sent: counters.interests_sent,
        store_hits: counters.store_hits,
        aggregated: counters.aggregated,
        interests_expired: counters.interests_expired,
        data_received: counters.data_received,
        data_sent: counters.data_sent,
        data_dropped: counters.data_dropped,
        store_packets: reading.stored_packets,
    }
}

pub(super) fn client_row(
    (client, reading): &(&NodeFacts, NodeReading),
    representations: &[String],
) -> ClientRow {
    let (counters, tally) = (&reading.counters, &reading.tally);
    ClientRow {
        window_mean: Added(mean_window(&reading.clients)),
        round_trip_mean_seconds: Added(mean_round_trip(&reading.clients)),
        repeats: reading.clients.repeats.into(),
        bitrate_mean_bps: Added(tally.bitrate()),
        switches: Added(tally.bitrate().map(|_| tally.switches)),
        stall_share: Added(tally.stall_share()),
        client: client.name.clone(),
        segments_delivered: tally.deliveries.count,
        segments_verified: tally.verified,
        segments_corrupt: tally.corrupt,
        goodput_mean_bps: tally.deliveries.goodput(),
        download_mean_seconds: tally.download_seconds(),
        startup_mean_seconds: tally.startup_seconds(),
        stalls: tally.stalls,
        stall_seconds: tally.stalled.as_secs_f64(),
        interests_sent: counters.interests_sent,
        interests_expired: counters.interests_expired,
        packets: counters.data_received,
        packets_wasted: wasted(counters),
        representation_share: tally.deliveries.shares(representations),
    }
}

pub(super) fn link_rows(
    (node, reading): &(&NodeFacts, NodeReading),
    nodes: &Period,
    measured: &Range<Time>,
) -> impl Iterator<Item = LinkRow> {
    node.faces.iter().zip(&reading.faces).map(|(face, counts)| {
        let (sent, room) = (counts.sent, face.room(measured.start, measured.end));
        // What still waits in the queue at the end has been counted as sent.
        let utilisation = (8.0 * (sent.bytes() - counts.dropped_bytes) as f64 / room).min(1.0);
        LinkRow {
            from: node.name.clone(),
            from_role: node.role,
            to: match face.port.medium {
                Some(medium) => LinkRow::medium_name(medium),
                None => nodes[face.port.peer].0.name.clone(),
            },
            interests: sent.interests.packets,
            data: sent.data.packets,
            bytes: sent.bytes(),
            nacks: sent.nacks.packets.into(),
            queue_drops: counts.queue_drops.into(),
            utilisation: Added((room > 0.0).then_some(utilisation)),
        }
    })
}
