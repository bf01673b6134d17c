//! A shared medium: each packet reaches all other nodes, unless they miss it.

use netcod_core::random::{Rng, stream};
use netcod_core::{FaceId, Packet, Time};
use rand::Rng as _;

use super::agenda::{Agenda, Event};
use crate::experiment::Network;

pub(super) struct Medium {
    faces: Vec<(usize, FaceId)>,
    delay: Time,
    loss: f64,
    rng: Rng,
}

impl Medium {
    pub fn all(network: &Network) -> Vec<Self> {
        let media = network.graph.media.iter().zip(&network.media).zip(0..);
        let each = |((faces, &(delay, loss)), number): ((&Vec<_>, _), u64)| Self {
            faces: faces.clone(),
            delay,
            loss,
            rng: stream(network.seed, "medium", number),
        };
        media.map(each).collect()
    }

    /// The `sender`'s wire has the number `rank`.
    #[cold]
    pub fn send(
        &mut self,
        agenda: &mut Agenda,
        now: Time,
        (sender, rank): (usize, u32),
        packet: &Packet,
    ) {
        for &(node, face) in self.faces.iter().filter(|&&(node, _)| node != sender) {
            if self.rng.random::<f64>() >= self.loss {
                agenda.add(Event {
                    at: now + self.delay,
                    node: node as u32,
                    rank,
                    face,
                    packet: Some(packet.clone()),
                });
            }
        }
    }
}
