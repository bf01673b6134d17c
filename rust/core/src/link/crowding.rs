//! Notices when Nacks keep all Data out of a link's queue.
//!
//! Each dropped Data packet makes a Nack, which takes the next free place and brings the Interest back.
//! If more Interests go round than the queue has places, the Data behind each Nack is dropped in turn,
//! and that would never end.

use crate::{Packet, Time};

/// Fewer Nacks than this also get into the queue of a link that has all but stopped.
const LEAST_NACKS: u32 = 32;

/// What has got into the queue since Data was last seen to.
#[derive(Default)]
pub(super) struct Crowding {
    since: Option<Time>,
    data: u32,
    nacks: u32,
    is_found: bool,
}

impl Crowding {
    /// `packet` is handed to the queue.
    pub fn on_offered(&mut self, packet: &Packet) {
        if let Some(count) = self.count_of(packet) {
            *count = count.saturating_add(1);
        }
    }

    /// The queue had no room for it.
    pub fn on_dropped(&mut self, packet: &Packet) {
        if let Some(count) = self.count_of(packet) {
            *count = count.saturating_sub(1);
        }
    }

    /// Ask when Data has been dropped: whether Nacks have ever kept it out for a whole `lifetime`.
    pub fn is_found(&mut self, now: Time, lifetime: Time) -> bool {
        if self.data > 0 {
            (self.since, self.data, self.nacks) = (None, 0, 0);
        }
        let since = *self.since.get_or_insert(now);
        self.is_found |= self.nacks >= LEAST_NACKS && now - since >= lifetime;
        self.is_found
    }

    fn count_of(&mut self, packet: &Packet) -> Option<&mut u32> {
        match packet {
            Packet::Data(_) => Some(&mut self.data),
            Packet::Interest(_) => packet.nack().map(|_| &mut self.nacks),
        }
    }
}
