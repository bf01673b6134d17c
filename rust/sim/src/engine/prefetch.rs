//! Fetches into the CPU's cache the packets and nodes of the next events. It changes no result.

use netcod_core::Packet;

use super::agenda::{Agenda, Event};
use super::wire::Outlets;
use crate::run::Shard;

/// How many events ahead a node is fetched.
const DISTANCE: usize = 4;

/// A smaller network stays in the cache, so fetching would cost more than it saves.
pub(super) fn least_nodes() -> usize {
    400
}

const CACHE_LINE: usize = 64;

#[inline(always)]
pub(super) fn look_ahead(agenda: &Agenda, shard: &Shard, _: &Outlets) {
    if let (Some(before), Some(event)) = (agenda.ahead(DISTANCE - 1), agenda.ahead(DISTANCE))
        && before.node != event.node
    {
        fetch(&shard.records().0[event.node as usize]);
    }
}

/// Reads the events' coded packets one after another, so that their cache misses overlap.
pub(super) fn packets(events: &[Event]) {
    for event in events {
        if let Some(Packet::Data(data)) = &event.packet {
            data.coded
                .coefficients()
                .iter()
                .step_by(CACHE_LINE)
                .for_each(fetch);
        }
    }
}

/// Asks the CPU for all of `value`, without reading it.
#[inline(always)]
fn fetch<T>(value: &T) {
    for offset in (0..size_of::<T>()).step_by(CACHE_LINE) {
        let _line = std::ptr::from_ref(value).wrapping_byte_add(offset);
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            // SAFETY: every x86-64 CPU has the instruction, and it accepts any address.
            unsafe { _mm_prefetch(_line.cast(), _MM_HINT_T0) };
        }
    }
}
