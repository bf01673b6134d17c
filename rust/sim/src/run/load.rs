//! Samples the links' load.

use netcod_core::Time;

use super::RunNode;
use crate::limits::{LinkLoad, Load};
use crate::{Experiment, Role};

pub(super) struct LoadMeter {
    /// Bits per second, by link.
    rates: Vec<f64>,
    /// By face, over all nodes.
    sent_before: Vec<u64>,
    sampled_at: Time,
    pub load: Load,
}

impl LoadMeter {
    pub fn new(experiment: &Experiment) -> Self {
        let links = &experiment.topology().links;
        Self {
            rates: links.iter().map(|link| link.rate as f64).collect(),
            sent_before: vec![0; 2 * links.len()],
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
        for ((role, face), before) in faces.zip(&mut self.sent_before) {
            let bytes = face.sent.bytes();
            let link = LinkLoad {
                bits: 8.0 * (bytes - std::mem::replace(before, bytes)) as f64,
                room: self.rates[face.port.link] * (now - began).as_secs_f64(),
                is_from_source: role == Role::Source,
                is_to_client: nodes[face.port.peer].role == Role::Client,
            };
            self.load.add(began.as_secs_f64() as usize, link);
        }
    }
}
