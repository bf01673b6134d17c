//! A shared medium: each packet reaches all other nodes, unless they miss it.

use netcod_core::random::{Rng, stream};
use netcod_core::{FaceId, Packet, Time};
use rand::Rng as _;

use super::agenda::{Agenda, Event};
use crate::Run;

pub(super) struct Medium {
    faces: Vec<(usize, FaceId)>,
    delay: Time,
    loss: f64,
    rng: Rng,
}

impl Medium {
    pub fn new(run: &Run, number: u32) -> Self {
        let (faces, delay, loss) = run.medium(number);
        Self {
            faces: faces.collect(),
            delay,
            loss,
            rng: stream(run.seed(), "medium", number.into()),
        }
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
