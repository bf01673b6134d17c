//! Fetches into the CPU's cache what the next events will need. It changes no result.

use netcod_core::coding::{prefetch, prefetch_line};
use netcod_core::{FaceId, Packet};

use super::agenda::{Agenda, Event};
use super::wire::Outlets;
use crate::run::Shard;

/// Fewer nodes stay in the cache, so fetching them would cost more than it saves.
const LEAST_NODES: usize = 400;

// How many events ahead the event itself is fetched, and then its node. The node's three steps follow,
// one event apart: an event takes longer than a read from memory.
const EVENT_DISTANCE: usize = 9;
const NODE_DISTANCE: usize = 5;

#[inline(always)]
pub(super) fn look_ahead(agenda: &Agenda, shard: &Shard, outlets: &Outlets) {
    let Some(event) = agenda.ahead(NODE_DISTANCE) else {
        return;
    };
    if let Some(Packet::Data(data)) = &event.packet {
        data.coded.prefetch();
    }
    if outlets.firsts.len() >= LEAST_NODES {
        fetch_nodes(event, agenda, shard, outlets);
    }
}

#[inline(never)]
fn fetch_nodes(farthest: &Event, agenda: &Agenda, shard: &Shard, outlets: &Outlets) {
    agenda.ahead(EVENT_DISTANCE).into_iter().for_each(prefetch);
    if (agenda.ahead(NODE_DISTANCE - 1)).is_some_and(|before| before.node != farthest.node) {
        prefetch(&shard.records().0[farthest.node as usize]);
    }
    step::<1>(agenda, shard, outlets);
    step::<2>(agenda, shard, outlets);
    step::<3>(agenda, shard, outlets);
}

#[inline(always)]
fn step<const STEP: u8>(agenda: &Agenda, shard: &Shard, outlets: &Outlets) {
    let Some(event) = agenda.ahead(NODE_DISTANCE - usize::from(STEP)) else {
        return;
    };
    let node = event.node as usize;
    let may_send_on = |face: FaceId| {
        let place = outlets.place(node, face);
        if let Some((counts, outlet)) = shard.records().1.get(place).zip(outlets.all.get(place)) {
            prefetch_line(counts);
            prefetch(outlet);
        }
    };
    if let Some(packet) = &event.packet {
        (shard.node(node)).prefetch::<STEP>(event.face, packet, may_send_on);
    }
}
