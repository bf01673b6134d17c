//! One node of a run, with its workload and what is counted for it.

use std::iter::Peekable;
use std::rc::Rc;

use netcod_core::apps::ClientTotals;
use netcod_core::registry::{Knowledge, NextUse, Site};
use netcod_core::{Content, Counters, Node, StoreManager, Time};
use netcod_input::{Error, Result};

use super::shaper::Shaper;
use super::tally::Tally;
use super::traffic::Flow;
use crate::experiment::{Port, Routing};
use crate::workload::Jobs;
use crate::{Experiment, Partition, Role};

/// What every packet needs comes first, in one cache line.
#[repr(C, align(64))]
pub(super) struct Face {
    pub sent: Flow,
    /// How many of the scenario's failures now cover its link.
    pub failures: u32,
    /// Whether its packets wait in the run: for a turn on a medium, or in its shaper.
    pub is_held: bool,
    pub port: Port,
    pub shaper: Option<Box<Shaper>>,
    bits_per_second: u64,
    pub dropped: Dropped,
    /// Kept only for the rate trace.
    pub received: Flow,
    /// At the end of the warm-up.
    warm: (Flow, Dropped),
}

/// What was handed to a link, and never took its time.
#[derive(Clone, Copy, Default)]
pub(super) struct Dropped {
    pub by_queue: u64,
    /// Also those of a link that has failed.
    pub bytes: u64,
}

impl Face {
    /// The bits that its link can carry between two times.
    pub fn room(&self, from: Time, to: Time) -> f64 {
        let steady = || self.bits_per_second as f64 * (to - from).as_secs_f64();
        self.shaper
            .as_ref()
            .map_or_else(steady, |shaper| shaper.schedule.bits(from, to))
    }

    /// What it has sent and dropped since the warm-up.
    pub fn measured(&self) -> (Flow, Dropped) {
        let (sent, dropped) = self.warm;
        let dropped = Dropped {
            by_queue: self.dropped.by_queue - dropped.by_queue,
            bytes: self.dropped.bytes - dropped.bytes,
        };
        (self.sent.since(&sent), dropped)
    }
}

pub(super) struct RunNode {
    pub node: Node,
    pub faces: Vec<Face>,
    /// The earliest wake-up that the host holds for it.
    pub armed: Time,
    pub next_job: Time,
    /// When one of its shapers has sent a packet.
    pub next_sent: Time,
    pub jobs: Option<Peekable<Jobs>>,
    pub name: String,
    pub role: Role,
    pub policy: String,
    /// The totals at the last sample.
    pub sampled: Counters,
    pub sampled_clients: ClientTotals,
    /// Those at the end of the warm-up.
    warm: Counters,
    pub warm_clients: ClientTotals,
    pub tally: Tally,
}

impl RunNode {
    /// Its totals since the warm-up.
    pub fn measured(&self) -> Counters {
        self.node.counters().since(&self.warm)
    }

    pub fn end_warmup(&mut self) {
        (self.warm, self.warm_clients) = (*self.node.counters(), self.node.client_totals());
        self.tally.restart();
        self.faces
            .iter_mut()
            .for_each(|face| face.warm = (face.sent, face.dropped));
    }
}

/// `next_use` is for a policy that needs the future.
pub(super) fn set_up(
    experiment: &Experiment,
    partition: &Partition,
    next_use: &NextUse,
) -> Result<Vec<RunNode>> {
    let (config, roles) = (&experiment.config, experiment.roles());
    // Parts share no `Rc`.
    let for_part = |_| Content::with_names(config.protocol, experiment.name_table());
    let by_part: Vec<_> = (0..partition.parts()).map(for_part).collect();
    let catalogue = experiment.drawn.catalogue.as_ref();
    let mut centrality = None;
    let mut knowledge = Knowledge::default();
    knowledge.next_use = Some(next_use.clone());
    let is_sequential = experiment.sequential_requests().is_some();
    let mut nodes = Vec::with_capacity(roles.len());
    for (number, &role) in roles.iter().enumerate() {
        let (mut manager, mut policy) = (StoreManager::none(), String::new());
        if let Some((choice, capacity)) = experiment.store(number) {
            let mut site = Site::new(capacity, config.seed, number as u32);
            site.interest_lifetime = config.protocol.interest_lifetime;
            if choice.needs_centrality() {
                site.centrality =
                    centrality.get_or_insert_with(|| experiment.graph.centrality())[number];
            }
            manager = choice
                .build_knowing(&config.caching.settings, site, &knowledge)
                .map_err(Error::failure)?;
            choice.name().clone_into(&mut policy);
        }
        let content = &by_part[partition.place(number).part as usize];
        let mut node = Node::new(content.clone(), manager, config.seed, number as u32);
        let faces = experiment.graph.ports[number].iter().map(|&port| {
            match port.medium {
                Some(_) => node.add_shared_face(),
                None => node.add_face(),
            };
            let schedule = experiment.traced_links.by_link.get(&port.link).cloned();
            let shaper = schedule.map(|schedule| {
                Shaper::new(schedule, experiment.topology().links[port.link].queue)
            });
            Face {
                is_held: port.medium.is_some() || shaper.is_some(),
                port,
                shaper: shaper.map(Box::new),
                bits_per_second: experiment.rate_of(&port),
                failures: 0,
                sent: Flow::default(),
                dropped: Dropped::default(),
                received: Flow::default(),
                warm: Default::default(),
            }
        });
        let faces = faces.collect();
        node.set_routes(experiment.routes(number));
        node.set_strategy(&config.strategy);
        if role == Role::Source {
            node.start_source(experiment.groups_at(number).map(|_| &[][..]));
            for scope in experiment.groups_at(number).into_iter().flatten() {
                node.set_source_of(scope, true);
            }
        }
        let (workload, requests) = (&config.workload, experiment.requests.as_ref());
        let jobs = || match catalogue {
            Some(catalogue) => catalogue.jobs(workload, config.seed, number),
            None => workload.jobs(requests, config.seed, number),
        };
        let mut jobs = (role == Role::Client).then(|| jobs().peekable());
        nodes.push(RunNode {
            node,
            faces,
            armed: Time::MAX,
            next_job: jobs
                .as_mut()
                .filter(|_| !is_sequential)
                .and_then(Peekable::peek)
                .map_or(Time::MAX, |(at, _)| *at),
            next_sent: Time::MAX,
            jobs,
            name: experiment.node_name(number).to_owned(),
            role,
            policy,
            sampled: Counters::default(),
            sampled_clients: ClientTotals::default(),
            warm: Counters::default(),
            warm_clients: ClientTotals::default(),
            tally: Tally::default(),
        });
    }
    if catalogue.is_some() || config.workload.is_spread || !config.media.is_empty() {
        follow(&Routing::new(experiment), &mut nodes);
    }
    Ok(nodes)
}

/// Gives the nodes their routes, also those for single groups of titles, and says who serves a medium.
pub(super) fn follow(routing: &Routing, nodes: &mut [RunNode]) {
    let distances = routing.to_any_source();
    for (run_node, routes) in nodes.iter_mut().zip(routing.routes(&distances)) {
        run_node.node.set_routes(&routes);
    }
    for (node, face, serves) in routing.serving(&distances) {
        nodes[node].node.set_serving(face, serves);
    }
    for (_, groups, distances) in routing.by_group() {
        for (run_node, routes) in nodes.iter_mut().zip(routing.routes(&distances)) {
            groups
                .iter()
                .for_each(|&group| run_node.node.set_routes_for(group, &routes));
        }
    }
}
