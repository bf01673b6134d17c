//! What the results need to know of each node, and what does not change during a run.

use netcod_core::Time;

use crate::experiment::{Port, Schedule};
use crate::{Experiment, Role};

pub(super) struct NodeFacts {
    pub name: String,
    pub role: Role,
    /// Empty if it has no store.
    pub policy: String,
    pub capacity: usize,
    pub next_hops: usize,
    pub faces: Vec<FaceFacts>,
}

pub(super) struct FaceFacts {
    pub port: Port,
    pub is_to_client: bool,
    bits_per_second: u64,
    /// In place of that rate, if the link follows a bandwidth trace.
    schedule: Option<Schedule>,
}

impl NodeFacts {
    pub fn new(experiment: &Experiment, node: usize) -> Self {
        let (graph, roles, store) = (
            &experiment.graph,
            experiment.roles(),
            experiment.store(node),
        );
        let face = |port: &Port| FaceFacts {
            port: *port,
            is_to_client: graph.peers(port).any(|peer| roles[peer] == Role::Client),
            bits_per_second: experiment.rate_of(port),
            schedule: experiment.traced_links.by_link.get(&port.link).cloned(),
        };
        Self {
            name: experiment.node_name(node).to_owned(),
            role: roles[node],
            policy: store.map_or("", |(policy, _)| policy.name()).to_owned(),
            capacity: store.map_or(0, |(policy, asked)| policy.capacity(asked)),
            next_hops: experiment.routes(node).len(),
            faces: graph.ports[node].iter().map(face).collect(),
        }
    }
}

impl FaceFacts {
    /// The bits that its link can carry between two times.
    pub fn room(&self, from: Time, to: Time) -> f64 {
        let steady = || self.bits_per_second as f64 * (to - from).as_secs_f64();
        (self.schedule.as_ref()).map_or_else(steady, |schedule| schedule.bits(from, to))
    }
}
