//! The rows for single routers, clients and links.

use std::ops::Range;

use netcod_core::{Counters, Time};

use super::RunNode;
use super::tally::{Flight, saved};
use crate::results::{Added, ClientRow, LinkRow, RouterRow};

pub(super) fn wasted(counters: &Counters) -> u64 {
    counters.data_received - counters.data_useful
}

pub(super) fn router_row(router: &RunNode) -> RouterRow {
    let (counters, store) = (router.measured(), router.node.manager().store());
    RouterRow {
        router: router.name.clone(),
        tier: router.role,
        policy: router.policy.clone(),
        capacity: (store.capacity() < usize::MAX).then_some(store.capacity() as u64),
        hit_rate: saved(counters.interests_sent, counters.interests_received),
        interests_received: counters.interests_received,
        interests_sent: counters.interests_sent,
        store_hits: counters.store_hits,
        aggregated: counters.aggregated,
        interests_expired: counters.interests_expired,
        data_received: counters.data_received,
        data_sent: counters.data_sent,
        data_dropped: counters.data_dropped,
        store_packets: store.occupancy() as u64,
    }
}

pub(super) fn client_row(client: &RunNode, representations: &[String]) -> ClientRow {
    let (counters, tally) = (&client.measured(), &client.tally);
    let mut flight = Flight::default();
    flight.add(&client.node.client_totals(), &client.warm_clients);
    ClientRow {
        window_mean: Added(flight.window()),
        round_trip_mean_seconds: Added(flight.round_trip()),
        repeats: flight.repeats.into(),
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
    run_node: &RunNode,
    nodes: &[RunNode],
    measured: &Range<Time>,
) -> impl Iterator<Item = LinkRow> {
    run_node.faces.iter().map(|face| {
        let ((sent, dropped), room) = (face.measured(), face.room(measured.start, measured.end));
        // What still waits in the queue at the end has been counted as sent.
        let utilisation = (8.0 * (sent.bytes() - dropped.bytes) as f64 / room).min(1.0);
        LinkRow {
            from: run_node.name.clone(),
            from_role: run_node.role,
            to: match face.port.medium {
                Some(medium) => LinkRow::medium_name(medium),
                None => nodes[face.port.peer].name.clone(),
            },
            interests: sent.interests.packets,
            data: sent.data.packets,
            bytes: sent.bytes(),
            nacks: sent.nacks.packets.into(),
            queue_drops: dropped.by_queue.into(),
            utilisation: Added((room > 0.0).then_some(utilisation)),
        }
    })
}
