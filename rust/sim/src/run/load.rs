//! Which links were full, second by second.

use netcod_core::Time;

use super::RunNode;
use crate::limits::Load;
use crate::{Experiment, Role};

/// A link that is busy for this share of a second is full.
const FULL: f64 = 0.9;

pub(super) struct LoadMeter {
    /// Bits per second, by link.
    rates: Vec<f64>,
    /// By face, over all nodes.
    sent_before: Vec<u64>,
    sampled_at: Time,
    /// The seconds with any traffic; with any link full; and with the sources' links full and the
    /// clients' not.
    seconds: [u32; 3],
}

impl LoadMeter {
    pub fn new(experiment: &Experiment) -> Self {
        let links = &experiment.topology().links;
        Self {
            rates: links.iter().map(|link| link.rate as f64).collect(),
            sent_before: vec![0; 2 * links.len()],
            sampled_at: Time::ZERO,
            seconds: [0; 3],
        }
    }

    pub fn sample(&mut self, now: Time, nodes: &[RunNode]) {
        let span = (now - std::mem::replace(&mut self.sampled_at, now)).as_secs_f64();
        let faces = nodes.iter().flat_map(|node| node.faces.iter().map(|face| (node.role, face)));
        // What was sent, and what could have been, on the links that were in use.
        let (mut sources, mut clients, mut busiest) = ((0.0, 0.0), (0.0, 0.0), 0.0_f64);
        for ((role, face), before) in faces.zip(&mut self.sent_before) {
            let bytes = face.sent.bytes();
            let bits = 8.0 * (bytes - std::mem::replace(before, bytes)) as f64;
            if bits == 0.0 {
                continue;
            }
            let room = self.rates[face.port.link] * span;
            busiest = busiest.max(bits / room);
            let add = |sum: (f64, f64)| (sum.0 + bits.min(room), sum.1 + room);
            if role == Role::Source {
                sources = add(sources);
            }
            if nodes[face.port.peer].role == Role::Client {
                clients = add(clients);
            }
        }
        let is_full = |(sent, room): (f64, f64)| sent > FULL * room;
        let seen = [busiest > 0.0, busiest > FULL, is_full(sources) && !is_full(clients)];
        for (seconds, is_seen) in self.seconds.iter_mut().zip(seen) {
            *seconds += u32::from(is_seen);
        }
    }

    pub fn load(&self) -> Load {
        let [active, any, sources] = self.seconds.map(f64::from);
        Load {
            any_link_full: any / active.max(1.0),
            sources_full: sources / active.max(1.0),
        }
    }
}
