//! Divides a network into parts of about equal work, one for each thread. No result depends on it.

use std::time::Duration;

use netcod_core::Time;
use netcod_input::topology::Link;
use netcod_input::{Error, Result, Warning, quote};

use crate::{Engine, Experiment, Role};

/// Threads meet once in each delay of the shortest link between them, so no shorter one is cut.
const SHORTEST_CUT: Duration = Duration::from_micros(50);

/// A thread pays if its clients times that delay come to this much.
const WORK_BETWEEN_MEETINGS: Time = Time::from_millis(50);
const LEAST_CLIENTS: usize = 50;

/// Neighbours are kept together in clusters, of which a part has at least about this many.
const CLUSTERS: f64 = 6.0;

/// The share of its Interests that a router is guessed to pass on.
const PASSED_ON: f64 = 0.7;

/// Which thread has each node. By default one has all.
#[derive(Default)]
pub struct Partition {
    /// By node. Empty if there is one part.
    places: Vec<Place>,
    parts: usize,
    /// The least delay between two parts.
    pub(crate) lookahead: Time,
}

#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub part: u32,
    /// Among the part's nodes, which keep their order.
    pub number: u32,
}

impl Partition {
    /// For so many `threads`. It warns if it has fewer parts, or if a user's part may not bear them.
    pub fn asked(experiment: &Experiment, threads: usize) -> (Self, Option<Warning>) {
        let obstacle = obstacle(experiment);
        let partition = Self::split(experiment, if obstacle.is_some() { 1 } else { threads });
        let warning = (partition.parts() < threads).then(|| {
            let reason = obstacle.unwrap_or_else(|| {
                "the network has no more parts that only links of 50us or more join".to_owned()
            });
            let parts = partition.parts();
            Warning::new(format!(
                "the run takes {parts} of the {threads} threads: {reason}"
            ))
        });
        let doubt = experiment.part_that_may_share_state().map(|(kind, name)| {
            let message = format!(
                "if the instances of {kind} {} share any state, the results will differ from run to run",
                quote(name)
            );
            Warning::new(message).help("if they share none, add sharing_no_state() to its description")
        });
        let doubt = doubt.filter(|_| partition.parts() > 1);
        (partition, doubt.or(warning))
    }

    /// For as many of `cores` as the network can keep busy, if all its parts say that they share no state.
    pub fn within(experiment: &Experiment, cores: impl FnOnce() -> usize) -> Self {
        let clients = experiment.nodes_with(Role::Client).count();
        let is_safe = experiment.part_that_may_share_state().is_none();
        let mut threads = match clients / LEAST_CLIENTS {
            most @ 2.. if is_safe && obstacle(experiment).is_none() => most.min(cores()),
            _ => 1,
        };
        while threads > 1 {
            let partition = Self::split(experiment, threads);
            if partition.lookahead * (clients / threads) as u64 >= WORK_BETWEEN_MEETINGS {
                return partition;
            }
            threads /= 2;
        }
        Self::default()
    }

    /// How many threads it takes.
    pub fn parts(&self) -> usize {
        self.parts.max(1)
    }

    pub(crate) fn place(&self, node: usize) -> Place {
        let alone = Place {
            part: 0,
            number: node as u32,
        };
        self.places.get(node).copied().unwrap_or(alone)
    }

    /// Refuses one that was made for an experiment of another kind.
    pub(crate) fn check(&self, experiment: &Experiment) -> Result<()> {
        let fits = || {
            self.places.len() == experiment.roles().len()
                && obstacle(experiment).is_none()
                && self.least_cut(experiment) == self.lookahead
        };
        match self.parts() == 1 || fits() {
            true => Ok(()),
            false => Err(Error::failure("the partition is another experiment's")),
        }
    }

    fn split(experiment: &Experiment, threads: usize) -> Self {
        if threads <= 1 {
            return Self::default();
        }
        let mut clusters = Clusters::new(loads(experiment));
        let most = clusters.loads.iter().sum::<f64>() / threads as f64 / CLUSTERS;
        let roles = experiment.roles();
        let mut links: Vec<&Link> = experiment.topology().links.iter().collect();
        links.sort_by_key(|link| {
            (
                link.delay,
                ![roles[link.a], roles[link.b]].contains(&Role::Client),
            )
        });
        for link in links {
            let most = if link.delay < SHORTEST_CUT {
                f64::INFINITY
            } else {
                most
            };
            clusters.join(link.a, link.b, most);
        }

        // The largest cluster first, each to the part that has least.
        let mut roots: Vec<usize> = (0..roles.len())
            .filter(|&node| clusters.root(node) == node)
            .collect();
        roots.sort_by(|&a, &b| clusters.loads[b].total_cmp(&clusters.loads[a]));
        let parts = threads.min(roots.len());
        let (mut loads, mut part_of) = (vec![0.0f64; parts], vec![0; roles.len()]);
        for root in roots {
            let least = (0..parts).min_by(|&a, &b| loads[a].total_cmp(&loads[b]));
            part_of[root] = least.unwrap_or(0);
            loads[part_of[root]] += clusters.loads[root];
        }

        let mut sizes = vec![0; parts];
        let place = |node| {
            let part = part_of[clusters.root(node)];
            sizes[part] += 1;
            Place {
                part: part as u32,
                number: sizes[part] - 1,
            }
        };
        let mut partition = Self {
            places: (0..roles.len()).map(place).collect(),
            parts,
            lookahead: Time::ZERO,
        };
        partition.lookahead = partition.least_cut(experiment);
        partition
    }

    fn least_cut(&self, experiment: &Experiment) -> Time {
        let links = experiment.topology().links.iter();
        let cut = links.filter(|link| self.place(link.a).part != self.place(link.b).part);
        cut.map(|link| link.delay.into())
            .fold(experiment.duration(), Time::min)
    }
}

/// Why all nodes must be on one thread.
fn obstacle(experiment: &Experiment) -> Option<String> {
    let config = &experiment.config;
    let has_controller = experiment
        .policies()
        .any(|policy| policy.needs_controller());
    let reasons = [
        (
            experiment.engine() != Engine::Embedded,
            "only the embedded engine has several",
        ),
        (
            config.output.traces.is_some(),
            "traces list all nodes' events in order",
        ),
        (has_controller, "the controller reaches all nodes"),
        (!config.media.is_empty(), "the nodes on a medium take turns"),
        (
            experiment.sequential_requests().is_some(),
            "the trace's requests follow one another",
        ),
    ];
    reasons
        .into_iter()
        .find(|reason| reason.0)
        .map(|reason| reason.1.to_owned())
}

/// A guess at each node's work: the Interests that reach it, if each client sends one.
fn loads(experiment: &Experiment) -> Vec<f64> {
    const NEGLIGIBLE: f64 = 0.01;
    let roles = experiment.roles();
    let mut loads = vec![NEGLIGIBLE; roles.len()];
    let mut flows: Vec<f64> = roles
        .iter()
        .map(|&role| f64::from(role == Role::Client))
        .collect();
    while flows.iter().any(|&flow| flow > NEGLIGIBLE) {
        let mut onward = vec![0.0; roles.len()];
        for (node, &flow) in flows.iter().enumerate() {
            loads[node] += flow;
            let faces = experiment.next_hops(node);
            let passed = if roles[node].is_router() {
                PASSED_ON * flow
            } else {
                flow
            };
            for face in faces {
                onward[experiment.graph.ports[node][face.0 as usize].peer] +=
                    passed / faces.len() as f64;
            }
        }
        flows = onward;
    }
    loads
}

/// Disjoint sets of nodes.
struct Clusters {
    parents: Vec<usize>,
    /// At a root, that of its whole cluster.
    loads: Vec<f64>,
}

impl Clusters {
    fn new(loads: Vec<f64>) -> Self {
        let parents = (0..loads.len()).collect();
        Self { parents, loads }
    }

    fn root(&mut self, mut node: usize) -> usize {
        while self.parents[node] != node {
            self.parents[node] = self.parents[self.parents[node]];
            node = self.parents[node];
        }
        node
    }

    /// Unless their load would be more than `most`.
    fn join(&mut self, a: usize, b: usize, most: f64) {
        let (a, b) = (self.root(a), self.root(b));
        if a != b && self.loads[a] + self.loads[b] <= most {
            self.parents[b] = a;
            self.loads[a] += self.loads[b];
        }
    }
}
