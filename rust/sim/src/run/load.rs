//! Samples the links' load.

use netcod_core::Time;

use super::RunNode;
use crate::limits::{LinkLoad, Load};
use crate::{Experiment, Role};

#[derive(Default)]
pub(super) struct LoadMeter {
    /// By face, over all nodes.
    faces: Vec<Sampled>,
    sampled_at: Time,
    pub load: Load,
}

struct Sampled {
    is_to_client: bool,
    sent_before: u64,
}

impl LoadMeter {
    pub fn new(experiment: &Experiment) -> Self {
        let (graph, roles) = (&experiment.graph, experiment.roles());
        let faces = graph.ports.iter().flatten().map(|port| Sampled {
            is_to_client: graph.peers(port).any(|peer| roles[peer] == Role::Client),
            sent_before: 0,
        });
        Self {
            faces: faces.collect(),
            sampled_at: Time::ZERO,
            load: Load::default(),
        }
    }

    /// Closes the second that ends at `now`.
    pub fn sample(&mut self, now: Time, nodes: &[RunNode]) {
        let began = std::mem::replace(&mut self.sampled_at, now);
        let faces = nodes
            .iter()
            .flat_map(|node| node.faces.iter().map(|face| (node.role, face)));
        for ((role, face), sampled) in faces.zip(&mut self.faces) {
            let bytes = face.sent.bytes();
            let link = LinkLoad {
                bits: 8.0 * (bytes - std::mem::replace(&mut sampled.sent_before, bytes)) as f64,
                room: face.room(began, now),
                is_from_source: role == Role::Source,
                is_to_client: sampled.is_to_client,
            };
            self.load.add(began.as_secs_f64() as usize, link);
        }
    }
}
