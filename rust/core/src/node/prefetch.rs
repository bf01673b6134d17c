//! Tells the CPU what memory a packet will touch on this node. It changes no result.
//!
//! In a large network a node's state has left the CPU's cache by the time of its next event, and a
//! hop would spend its time waiting for one pointer after another. So the embedded engine goes through
//! these steps some events ahead. Each reads only what the steps before it have fetched.

use super::Node;
use crate::coding::{prefetch, prefetch_line};
use crate::{FaceId, Packet};

impl Node {
    /// Takes one `STEP`, from 1 to 3, for a `packet` that will arrive on `face`. The caller has fetched
    /// the node itself. `may_send_on` is told the faces on which packets may then leave.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch<const STEP: u8>(
        &self,
        face: FaceId,
        packet: &Packet,
        mut may_send_on: impl FnMut(FaceId),
    ) {
        let (forwarder, generation) = (&self.forwarder, packet.generation());
        let (id, is_data) = (generation.id, matches!(packet, Packet::Data(_)));
        let (links, pit, manager) = (&forwarder.links, &forwarder.pit, &forwarder.manager);
        let mut will_send_on = |face: FaceId| {
            links.prefetch(face);
            may_send_on(face);
        };
        if let Some(clients) = &self.clients {
            clients.prefetch(STEP, id);
        }
        if forwarder.has_store() {
            manager.prefetch(STEP, id, is_data);
        }
        if STEP == 1 {
            pit.prefetch_index(id);
            self.steering.strategy.prefetch();
            links.prefetch(face);
            prefetch_line(forwarder.fib.default.routes.as_ptr());
            return;
        }
        let slot = pit.find(id);
        if STEP == 2 {
            pit.prefetch_entry(slot);
            // A client answers Data with an Interest.
            if !is_data || self.clients.is_some() {
                (forwarder.fib.default.routes.iter()).for_each(|route| will_send_on(route.face));
            }
            if !is_data {
                prefetch(&*forwarder.fib.default.downstream);
                will_send_on(face);
            }
        } else if let Some(entry) = slot.map(|slot| &pit[slot]) {
            for queue in &entry.pending.0 {
                if is_data && let Some(oldest) = queue.records.front() {
                    prefetch(oldest);
                    will_send_on(queue.face);
                }
                if queue.face == face || queue.face.is_app() {
                    prefetch_next(&queue.records);
                }
            }
            for queue in &entry.outstanding.0 {
                if is_data && queue.face == face {
                    queue.records.front().into_iter().for_each(prefetch);
                }
                if !is_data || self.clients.is_some() {
                    prefetch_next(&queue.records);
                }
            }
        }
    }
}

/// Fetches the place at which a queue will most likely take its next item.
#[inline(always)]
pub(crate) fn prefetch_next<T>(queue: &std::collections::VecDeque<T>) {
    let (front, back) = queue.as_slices();
    let next = if back.is_empty() { front } else { back }
        .as_ptr_range()
        .end;
    prefetch_line(next);
    prefetch_line(next.wrapping_add(1).wrapping_byte_sub(1));
}
