//! Builds a shard's nodes from the experiment, on the thread that is to run them.

use std::collections::VecDeque;
use std::rc::Rc;

use netcod_core::hosting::{Endpoint, PrefixId, Scope};
use netcod_core::registry::{Knowledge, NextUse, Site};
use netcod_core::{Content, Node, StoreManager, Time, coding};
use netcod_input::output::ResultDir;
use netcod_input::{Error, Result};

use super::{
    Face, Failures, Media, NodeNotes, PlaybackTrace, Recorder, Rent, Sequence, Shaper, Shard,
    ShardNode,
};
use crate::experiment::{Port, Routing};
use crate::run::control;
use crate::workload::Jobs;
use crate::{Experiment, Partition, Role};

impl Shard {
    /// The nodes of one `part` of the partition. Traces are written in `out`, if it is given.
    pub fn new(
        experiment: &Experiment,
        partition: &Partition,
        part: u32,
        out: Option<&ResultDir>,
    ) -> Result<Self> {
        coding::check_kernel_request().map_err(Error::new)?;
        let (config, next_use) = (&experiment.config, NextUse::default());
        let traced = out.zip(config.output.traces);
        let playback_trace = traced.map(|(out, dialect)| PlaybackTrace::new(out, dialect));
        let mut shard = Self {
            nodes: Vec::new(),
            notes: Vec::new(),
            faces: Vec::new(),
            touched: Vec::new(),
            now: Time::ZERO,
            protocol: config.protocol,
            shaped: VecDeque::new(),
            failures: Failures::new(experiment),
            recorder: Recorder::new(Time::ZERO..experiment.duration(), config.output.segments),
            rent: Rent::new(experiment),
            failure: None,
            media: Media::new(experiment).map(Box::new),
            sequence: Sequence::new(experiment, &next_use)?.map(Box::new),
            controller: None,
            playback_trace: playback_trace.transpose()?.map(Box::new),
        };
        let mut builder = NodeBuilder {
            experiment,
            content: Content::with_names(config.protocol, experiment.name_table()),
            centrality: None,
            knowledge: Knowledge::default(),
        };
        builder.knowledge.next_use = Some(next_use);
        for number in (0..experiment.roles().len()).filter(|&n| partition.place(n).part == part) {
            shard.add_node(experiment, number, builder.build(number)?);
        }
        shard.touched.extend((0..shard.nodes.len()).rev());
        shard.follow_routes(&Routing::new(experiment));
        shard.controller = control::start(experiment, &mut shard.nodes)?;
        if let Some((out, controller)) = out.zip(shard.controller()) {
            out.reserve(controller.file_names().iter().copied())?;
        }
        Ok(shard)
    }

    fn add_node(&mut self, experiment: &Experiment, number: usize, node: Node) {
        let (role, mut endpoint) = (experiment.roles()[number], Endpoint::new(node));
        if role == Role::Client && self.sequence.is_none() {
            endpoint.add_jobs(0, PrefixId::default(), jobs_of(experiment, number));
        }
        let (first_face, ports) = (self.faces.len() as u32, &experiment.graph.ports[number]);
        self.faces
            .extend(ports.iter().map(|port| new_face(experiment, port)));
        self.nodes.push(ShardNode {
            faces: first_face..self.faces.len() as u32,
            next_shaped: Time::MAX,
            endpoint,
        });
        self.notes.push(NodeNotes {
            number,
            name: experiment.node_name(number).to_owned(),
            role,
            tally: Default::default(),
        });
    }

    /// Gives the nodes their routes, also those to single sources, and says who serves each medium.
    pub(super) fn follow_routes(&mut self, routing: &Routing) {
        let to_any = routing.to_any_source();
        for (node, face, serves) in routing.serving(&to_any) {
            self.nodes[node].endpoint.node.set_serving(face, serves);
        }
        let to_one = routing
            .to_each_source()
            .map(|(_, scopes, paths)| (scopes, paths));
        for (scopes, paths) in [(&[Scope::All][..], to_any)].into_iter().chain(to_one) {
            for (own, notes) in self.nodes.iter_mut().zip(&self.notes) {
                let (node, routes) = (&mut own.endpoint.node, routing.routes(notes.number, &paths));
                scopes
                    .iter()
                    .for_each(|&scope| node.set_routes_for(scope, &routes));
            }
        }
    }
}

struct NodeBuilder<'a> {
    experiment: &'a Experiment,
    content: Rc<Content>,
    /// By node. It is computed when a policy first needs it.
    centrality: Option<Vec<f64>>,
    knowledge: Knowledge,
}

impl NodeBuilder<'_> {
    fn build(&mut self, number: usize) -> Result<Node> {
        let (experiment, config) = (self.experiment, &self.experiment.config);
        let store = self.store(number)?;
        let mut node = Node::new(self.content.clone(), store, config.seed, number as u32);
        for port in &experiment.graph.ports[number] {
            match port.medium {
                Some(_) => node.add_shared_face(),
                None => node.add_face(),
            };
        }
        node.set_strategy(&config.strategy);
        if experiment.roles()[number] == Role::Source {
            node.start_source(Some(&[]));
            for scope in experiment.own_content(number).unwrap_or(vec![Scope::All]) {
                node.set_source_of(scope, true);
            }
        }
        Ok(node)
    }

    fn store(&mut self, number: usize) -> Result<StoreManager> {
        let (experiment, config) = (self.experiment, &self.experiment.config);
        let Some((policy, capacity)) = experiment.store(number) else {
            return Ok(StoreManager::none());
        };
        let mut site = Site::new(capacity, config.seed, number as u32);
        site.interest_lifetime = config.protocol.interest_lifetime;
        if policy.needs_centrality() {
            let all = (self.centrality).get_or_insert_with(|| experiment.graph.centrality());
            site.centrality = all[number];
        }
        let built = policy.build_knowing(&config.caching.settings, site, &self.knowledge);
        built.map_err(Error::failure)
    }
}

pub(super) fn jobs_of(experiment: &Experiment, client: usize) -> Jobs {
    let (workload, seed) = (&experiment.config.workload, experiment.seed());
    match &experiment.drawn.catalogue {
        Some(catalogue) => catalogue.jobs(workload, seed, client),
        None => workload.jobs(experiment.requests.as_ref(), seed, client),
    }
}

fn new_face(experiment: &Experiment, port: &Port) -> Face {
    let schedule = experiment.traced_links.by_link.get(&port.link).cloned();
    let shaper = schedule.map(|it| Shaper::new(it, experiment.topology().links[port.link].queue));
    Face {
        failures: 0,
        has_own_queue: port.medium.is_some() || shaper.is_some(),
        counts: Default::default(),
        link: port.link,
        medium: port.medium,
        shaper: shaper.map(Box::new),
    }
}
