//! One node of a run, with its workload and what is counted for it.

use std::iter::Peekable;

use netcod_core::policies::Site;
use netcod_core::{Content, Counters, Node, Packet, Protocol, StoreManager, Time};
use netcod_input::{Error, Result};

use super::tally::Tally;
use crate::experiment::{Catalogue, Port};
use crate::workload::Jobs;
use crate::{Experiment, Role};

#[derive(Clone, Copy, Default)]
pub(super) struct Traffic {
    pub packets: u64,
    pub bytes: u64,
    /// Without the link layer's headers.
    pub ndn_bytes: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flow {
    pub interests: Traffic,
    pub data: Traffic,
}

impl Flow {
    pub fn count(&mut self, packet: &Packet, protocol: &Protocol) {
        let traffic = match packet {
            Packet::Interest(_) => &mut self.interests,
            Packet::Data(_) => &mut self.data,
        };
        traffic.packets += 1;
        let frame = protocol.wire_size(packet);
        traffic.bytes += u64::from(frame);
        // ndnSIM adds the PPP header and NDNLP's fields, whose two lengths grow with the packet.
        traffic.ndn_bytes += u64::from(frame.saturating_sub(if frame <= 256 { 9 } else { 13 }));
    }
}

pub(super) struct Face {
    pub port: Port,
    /// How many of the scenario's failures now cover its link.
    pub failures: u32,
    pub sent: Flow,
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
    pub sampled: Counters,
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
            node.add_face();
            Face {
                port,
                failures: 0,
                sent: Flow::default(),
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
            tally: Tally::default(),
        });
    }
    if let Some(catalogue) = catalogue {
        route_to_servers(experiment, catalogue, &mut nodes);
    }
    Ok(nodes)
}

fn route_to_servers(experiment: &Experiment, catalogue: &Catalogue, nodes: &mut [RunNode]) {
    for server in experiment.nodes_with(Role::Source) {
        let routes = experiment.routes_to([server].into_iter());
        for title in catalogue.served_by(server) {
            for (run_node, hops) in nodes.iter_mut().zip(&routes) {
                run_node.node.set_title_routes(title, hops);
            }
        }
    }
}
