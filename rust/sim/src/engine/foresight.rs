//! Fetches into the cache what the next few events will need. It changes no result.

use netcod_core::Packet;
use netcod_core::coding::trail::{self, Trail};

use super::agenda::{Agenda, Event};
use crate::Run;

/// How many events ahead a node and its trail are fetched, and then what those point to.
const FAR: usize = 5;
const NEAR: usize = 2;

/// The trails kept for each node: an Interest's and a Data packet's for a few generations.
const TRAILS: usize = 16;

const LEAST_NODES: usize = 400;

pub(super) struct Foresight {
    trails: Vec<Trail>,
    /// The place of the last event's trail.
    last: usize,
}

impl Foresight {
    /// `None` for a network that stays in the cache, where it would cost more than it saves.
    pub fn new(nodes: usize) -> Option<Self> {
        (nodes >= LEAST_NODES).then(|| Self {
            last: 0,
            trails: vec![Trail::default(); (nodes * TRAILS).next_power_of_two()],
        })
    }

    /// Where the trail of events like this one is kept.
    #[inline(always)]
    fn place(&self, event: &Event) -> usize {
        let (name, kind) = match &event.packet {
            Some(Packet::Interest(interest)) => (interest.generation.id.to_bits(), 0),
            Some(Packet::Data(data)) => (data.generation.id.to_bits(), 1),
            None => (0, 0),
        };
        let key = (name ^ name >> 32).wrapping_add(u64::from(event.node * 2 + kind) << 24);
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize & (self.trails.len() - 1)
    }

    /// Keeps the last event's trail, and fetches for those after `current`.
    #[inline(always)]
    pub fn look_ahead(&mut self, current: &Event, agenda: &Agenda, run: &Run) {
        let last = self.place(current);
        self.trails[std::mem::replace(&mut self.last, last)].renew();
        if let Some(event) = agenda.ahead(FAR) {
            trail::fetch(&self.trails[self.place(event)]);
            if let Some(Packet::Data(data)) = &event.packet {
                trail::fetch_packet(&data.coded);
            }
            if agenda
                .ahead(FAR - 1)
                .is_some_and(|before| before.node != event.node)
            {
                run.prefetch(event.node as usize);
            }
        }
        if let Some(event) = agenda.ahead(NEAR) {
            self.trails[self.place(event)].fetch();
        }
    }
}
