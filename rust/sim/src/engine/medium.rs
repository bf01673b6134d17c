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
    pub fn all(run: &Run) -> Vec<Self> {
        let each = |(number, (faces, delay, loss)): (u64, (&[_], _, _))| Self {
            faces: faces.to_vec(),
            delay,
            loss,
            rng: stream(run.seed(), "medium", number),
        };
        (0..).zip(run.media()).map(each).collect()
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
