//! One node of a run, with its workload and what is counted for it.

use std::iter::Peekable;

use netcod_core::apps::ClientTotals;
use netcod_core::policies::Site;
use netcod_core::{Content, Counters, Node, StoreManager, Time};
use netcod_input::{Error, Result};

use super::tally::Tally;
use super::traffic::Flow;
use crate::experiment::{Port, Routing};
use crate::workload::Jobs;
use crate::{Experiment, Role};

/// What every packet needs comes first, in one cache line.
#[repr(C, align(64))]
pub(super) struct Face {
    pub sent: Flow,
    /// How many of the scenario's failures now cover its link.
    pub failures: u32,
    pub medium: Option<u32>,
    pub port: Port,
    pub queue_drops: u64,
    /// Kept only for the rate trace.
    pub received: Flow,
}

pub(super) struct RunNode {
    pub node: Node,
    pub faces: Vec<Face>,
    /// The earliest wake-up that the host holds for it.
    pub armed: Time,
    pub next_job: Time,
    pub jobs: Option<Peekable<Jobs>>,
    pub name: String,
    pub role: Role,
    pub policy: String,
    /// The totals at the last sample.
    pub sampled: Counters,
    pub sampled_clients: ClientTotals,
    pub tally: Tally,
}

pub(super) fn set_up(experiment: &Experiment) -> Result<Vec<RunNode>> {
    let (config, roles) = (&experiment.config, experiment.roles());
    let content = Content::new(config.protocol);
    let catalogue = experiment.drawn.catalogue.as_ref();
    let mut centrality = None;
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
                .build(&config.caching.settings, site)
                .map_err(Error::failure)?;
            choice.name().clone_into(&mut policy);
        }
        let mut node = Node::new(content.clone(), manager, config.seed, number as u32);
        let faces = experiment.graph.ports[number].iter().map(|&port| {
            match port.medium {
                Some(_) => node.add_shared_face(),
                None => node.add_face(),
            };
            Face {
                medium: port.medium,
                port,
                failures: 0,
                sent: Flow::default(),
                queue_drops: 0,
                received: Flow::default(),
            }
        });
        let faces = faces.collect();
        node.set_routes(experiment.routes(number));
        node.set_strategy(&config.strategy);
        if role == Role::Source {
            node.start_source(catalogue.map(|c| c.served_by(number)).as_deref());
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
                .and_then(Peekable::peek)
                .map_or(Time::MAX, |(at, _)| *at),
            jobs,
            name: experiment.node_name(number).to_owned(),
            role,
            policy,
            sampled: Counters::default(),
            sampled_clients: ClientTotals::default(),
            tally: Tally::default(),
        });
    }
    if catalogue.is_some() || !config.media.is_empty() {
        follow(&Routing::new(experiment), &mut nodes);
    }
    Ok(nodes)
}

/// Sets what follows from the routes, beyond each node's own: who serves a medium, and single titles' routes.
pub(super) fn follow(routing: &Routing, nodes: &mut [RunNode]) {
    for (node, face, serves) in routing.serving() {
        nodes[node].node.set_serving(face, serves);
    }
    for (titles, routes) in routing.by_title() {
        for (run_node, routes) in nodes.iter_mut().zip(&routes) {
            for &title in titles {
                run_node.node.set_title_routes(title, routes);
            }
        }
    }
}
